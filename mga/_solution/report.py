"""`Report`: what is said of a plan or of two, and its layout as lines of text."""

from __future__ import annotations

import re
import textwrap
from typing import Any, NamedTuple

from mga._base.text import printable

_MARGIN = 12
#: The most names that are listed in full, and how many are kept of the start and end of more.
_SEQUENCE_LIMITS, _OTHER_LIMITS = (120, 20, 5), (30, 8, 0)
SEQUENCE = "Sequence"
_DURATION = re.compile(r"\d+ (?:d|h|min|s)\b(?: \d+ (?:h|min|s)\b)*")


class Lines(NamedTuple):
    """Under each title, a sentence or a list of names."""

    items: dict[str, str | list[str]]


class Sentences(NamedTuple):
    heading: str
    items: list[str]
    #: Whether nobody may overlook it.
    is_alarm: bool = False


class Table(NamedTuple):
    """The first row is the header."""

    rows: list[list[str]]


Block = str | Lines | Sentences | Table
Report = list[Block]


def as_text(report: Report, width: int) -> list[str]:
    paragraphs = (_paragraph(block, width) for block in report)
    return [line for paragraph in paragraphs if paragraph for line in ("", *paragraph)][1:]


def abridged(title: str, names: list[str]) -> list[str]:
    most, first, last = _SEQUENCE_LIMITS if title == SEQUENCE else _OTHER_LIMITS
    if len(names) <= most:
        return names
    return [*names[:first], f"… {len(names) - first - last:,} more …", *names[len(names) - last :]]


def _paragraph(block: Block, width: int) -> list[str]:
    if isinstance(block, str):
        return [block]
    if isinstance(block, Table):
        return _aligned(block.rows)
    if isinstance(block, Lines):
        return [line for item in block.items.items() for line in _titled(*item, width)]
    lines = [line for item in block.items for line in _bulleted(printable(item), width)]
    return lines and [block.heading, *lines]


def _bulleted(sentence: str, width: int) -> list[str]:
    """No line ends within a duration. The sentence is printable, so it has no NUL of its own."""
    look: dict[str, Any] = {"initial_indent": "- ", "subsequent_indent": "  "}
    joined = _DURATION.sub(lambda found: found[0].replace(" ", "\0"), sentence)
    lines = textwrap.wrap(joined, width, break_long_words=False, break_on_hyphens=False, **look)
    return [line.replace("\0", " ") for line in lines]


def _titled(title: str, content: str | list[str], width: int) -> list[str]:
    """Lines that break between names, never at a space or a hyphen inside one."""
    names = [content] if isinstance(content, str) else abridged(title, content)
    rows: list[str] = []
    for index, name in enumerate(names, 1):
        word = name + "," * (index < len(names))
        if rows and len(rows[-1]) + 1 + len(word) < width - _MARGIN:
            rows[-1] += f" {word}"
        else:
            rows.append(word)
    return [f"{'' if index else title:<{_MARGIN - 1}} {row}" for index, row in enumerate(rows)]


def _aligned(rows: list[list[str]]) -> list[str]:
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    return [
        "   ".join([title.ljust(first), *map(str.rjust, cells, others)]).rstrip()
        for title, *cells in rows
    ]
