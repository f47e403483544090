"""The unit that a header states: one of time, a rate, another measure, or one unknown to us."""

from __future__ import annotations

import enum
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from mga._readers.headers import vocabulary

_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_NO_DECOMPOSITION = str.maketrans("łđıø", "ldio")
_SIGNS = re.compile("[$€£¥₹₽%°]")
_LONGEST_UNIT = 40
#: Outside brackets, shorter units count only at the end: "Min wait" is not in minutes.
_SHORTEST_SPELLED_OUT = 5

#: For what depends on a text alone, as every layout asks the same of the same few headers.
remembered = lru_cache(maxsize=2**14)


class Kind(enum.Enum):
    NONE = enum.auto()
    TIME = enum.auto()
    #: Of time, but with no fixed length, as months and shifts are.
    UNFIXED = enum.auto()
    RATE = enum.auto()
    MEASURE = enum.auto()
    UNKNOWN = enum.auto()


class Unit(NamedTuple):
    kind: Kind = Kind.NONE
    #: For a TIME its key in `SECONDS`, and otherwise the header's own words.
    name: str = ""


@remembered
def fold(text: str) -> str:
    """Lower-case words without accents, digits or punctuation."""
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_NO_DECOMPOSITION)
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W\d_]+", bare))


def folded(words: str) -> frozenset[str]:
    return frozenset(map(fold, words.split()))


_OF_TIME = {word: unit for unit, words in vocabulary.UNITS.items() for word in folded(words)}
_UNFIXED, _MEASURES = folded(vocabulary.UNFIXED_UNITS), folded(vocabulary.OTHER_UNITS)
_REMARKS = folded(vocabulary.REMARKS)
_PER, _AMOUNTS = folded(vocabulary.PER), _MEASURES | folded(vocabulary.QUANTITY)
#: Without brackets these are mostly nouns or abbreviations: "Order week", "Sales US".
_ONLY_IN_BRACKETS = folded(vocabulary.OTHER + "us tag sn gg jam perc dak")
_MEASURES_WITHOUT_BRACKETS = _MEASURES - folded(vocabulary.QUANTITY + "g t l pc ml mm mw bar")


@remembered
def of_time(text: str) -> str | None:
    """The unit of time that is all of `text`, such as "min" for "[Minutes]"."""
    return _OF_TIME.get(fold(text[:_LONGEST_UNIT]).removeprefix("in "))


@remembered
def named(text: str) -> Unit:
    """The unit in a header's brackets, or in a cell that holds only a unit."""
    text = text[:_LONGEST_UNIT].strip()
    words = fold(text).split()
    # "200 t" and "180°C" describe a machine.
    measure = Unit() if text[:1].isdigit() else Unit(Kind.MEASURE, text)
    if _SIGNS.search(text):
        return measure
    if _ends_per_time(fold(text.replace("/", " per ")).split()):
        return Unit(Kind.RATE, text)
    if _REMARKS.issuperset(words):
        return Unit()
    if {words[0], " ".join(words[-2:])} & _UNFIXED:
        return Unit(Kind.UNFIXED, text)
    first = fold(text.split("/")[0]).split()
    unit = of_time(" ".join(first)) or next((_OF_TIME[w] for w in first if _is_long(w)), None)
    if unit:  # "0.1 h" is not an hour.
        return Unit(Kind.UNFIXED, text) if text[0].isdigit() else Unit(Kind.TIME, unit)
    return measure if _MEASURES.intersection(words) else Unit(Kind.UNKNOWN, text)


def is_unit(text: str) -> bool:
    """Whether a cell is a unit, as against a name that has one: "Cut (min)"."""
    is_short = len(fold(re.split("/| per ", text)[0]).split()) < 2 or bool(of_time(text))
    has_number = any(map(str.isdigit, text))
    return is_short and not has_number and named(text).kind not in (Kind.NONE, Kind.UNKNOWN)


def split(header: str) -> tuple[str, Unit]:
    """A header's folded words and its unit: "Cut (min)", "cut_min" and "Cut, min/pc"."""
    outside = _BRACKETED.sub(" ", header)
    asides = [unit for text in _BRACKETED.findall(header) if (unit := named(text)).name]
    if known := [unit for unit in asides if unit.kind is not Kind.UNKNOWN]:
        return fold(outside), min(known, key=lambda unit: unit.kind.value)
    words, unit = _without_brackets(outside)
    return words, asides[0] if asides and not unit.name else unit


def added(headers: list[str], stated: list[str]) -> list[str]:
    """With the units that stand in a row or a column of their own, unless they have them."""
    return [
        f"{header} ({unit})" if unit and f"({unit.strip('()[]')})" not in header else header
        for header, unit in zip(headers, stated, strict=True)
    ]


class Amount(NamedTuple):
    """A unit of quantity."""

    #: A key of `vocabulary.AMOUNTS`, or else the thing that is counted.
    measure: str
    size: float = 1

    @property
    def is_physical(self) -> bool:
        return self.measure in vocabulary.AMOUNTS


_OF_QUANTITY = {
    word: Amount(measure, size)
    for measure, sizes in vocabulary.AMOUNTS.items()
    for words, size in sizes.items()
    for word in folded(words)
}


def amount(word: str) -> Amount:
    return _OF_QUANTITY.get(fold(word)) or Amount(fold(word).removesuffix("s"))


def size_in(header: str, wanted: Amount) -> float | None:
    """How many of the wanted unit one of the header's is, if the two measure the same."""
    named = map(amount, fold(re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", header)).split())
    return next((own.size / wanted.size for own in named if own.measure == wanted.measure), None)


def _is_long(word: str) -> bool:
    return len(word) > 1 and word in _OF_TIME


def _ends_per_time(words: list[str]) -> bool:
    return len(words) > 1 and words[-2] in _PER and (words[-1] in _OF_TIME or words[-1] in _UNFIXED)


def _without_brackets(text: str) -> tuple[str, Unit]:
    words = fold(text).split()
    whole = " ".join(words)
    if _SIGNS.search(text):
        return whole, Unit(Kind.MEASURE, text)
    # "Cut/min" is how physicists write minutes, but "pieces/min" is a rate.
    if _ends_per_time(words) or (
        len(words) > 1 and words[-2] in _AMOUNTS and words[-1] in _OF_TIME and "/" in text
    ):
        return whole, Unit(Kind.RATE, text)
    if len(words) < 2 or of_time(whole):
        return whole, Unit()
    for at, word in reversed(list(enumerate(words))):
        rest = " ".join(words[:at] + words[at + 1 :])
        is_last = at == len(words) - 1
        if is_last and {word, " ".join(words[-2:])} & _UNFIXED and word not in _ONLY_IN_BRACKETS:
            return rest, Unit(Kind.UNFIXED, word)
        if word in _OF_TIME and word not in _ONLY_IN_BRACKETS:
            # A lone letter is more often a name, as in "Station D".
            if is_last and (len(word) > 1 or re.search("(?:[_/,]| in) ?[hs]$", text)):
                return rest, Unit(Kind.TIME, _OF_TIME[word])
            if at and len(word) > 1 and not is_last and (words[at + 1] in _PER or "/" in text):
                return " ".join(words[:at]), Unit(Kind.TIME, _OF_TIME[word])
            if len(word) >= _SHORTEST_SPELLED_OUT and word.endswith("s"):
                return rest, Unit(Kind.TIME, _OF_TIME[word])
    if words[-1] in _MEASURES_WITHOUT_BRACKETS:
        return whole, Unit(Kind.MEASURE, words[-1])
    is_period = words[-1] in _OF_TIME or words[-1] in _UNFIXED
    return whole, Unit(Kind.UNKNOWN, words[-1]) if is_period and len(words[-1]) > 1 else Unit()
