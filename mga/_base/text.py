"""Names and numbers as people read them."""

from __future__ import annotations

import re

#: What a terminal obeys, XML forbids, UTF-8 cannot hold, or turns the rest of a line round.
_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
#: Apostrophes that are there already get one more, so that no two names are written alike.
#: A spreadsheet that splits on semicolons or tabs starts a cell after each, quoted or not.
_FORMULA = re.compile(r"""\A(?='*[\t\r])|(?:\A|(?<=[;\t\r\n]))(?=(?:['"]|[^\S\t\r\n])*[-=+@])""")


def printable(text: str) -> str:
    """The text on one line, with control characters spelled out as Python does."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def guarded(name: str) -> str:
    """A name that a spreadsheet will not run as a formula."""
    return _FORMULA.sub("'", encodable(name))


def encodable(text: str) -> str:
    """The text with lone surrogates, which no file's encoding can hold, spelled out."""
    return text.encode(errors="backslashreplace").decode()


def label(name: str, longest: int = 40) -> str:
    """A printable name. A long one loses its middle, as names tend to differ at their ends."""
    text = printable(name)
    if len(text) <= longest:
        return text
    tail = longest // 3
    return f"{text[: longest - tail - 1]}…{text[-tail:]}"


def number(value: float, decimals: int = 4) -> str:
    """With thousands marked, and no trailing zeros."""
    if isinstance(value, int):
        return f"{value:,}"
    if abs(value) < 1:
        return f"{value:.4g}"
    return f"{value:,.{decimals}f}".rstrip("0").rstrip(".")


def percent(fraction: float) -> str:
    """The size of a fraction, which shows as 0.0% only if it is zero."""
    size = abs(fraction)
    return "<0.01%" if 0 < size < 1e-4 else f"{size:.{2 if 0 < size < 0.01 else 1}%}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
