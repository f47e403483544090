"""Finding one table's names in another, where they may be spelled a little differently."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import filterfalse, groupby
from typing import NamedTuple

from mga._readers.headers import terms, units, vocabulary, words
from mga._readers.headers.units import Kind

_ASIDE = re.compile(r"\s*[(\[{]([^()\[\]{}]*)[)\]}]")
_PER_PIECE = re.compile(r"(?i)(?:/|[ _](?:per|pro|je|par|por)[ _])")
_WORD = re.compile(r"[^\W_]+")
#: What tells two machines of a kind apart, beside a number or a letter.
_SIDES = (
    "north|south|east|west|left|right|old|new|big|large|small|nord|süd|sud|sur|norte|ost|est|ouest|"
    "este|oeste|links|rechts|gauche|droite|alt|neu|groß|klein"
)
_SERIAL = re.compile(
    rf"(.*?[^\W\d_])(?:[ _#.-]*\d+|[ _#-]+(?:[A-Z]|[IV]{{2,3}}|\(?(?i:{_SIDES})\)?))"
)
#: A longer series of one name is a way to number the stages, and so is one of a shorter name.
_MOST_NAMESAKES, _SHORTEST_NAME = 3, 4
#: Of those that are not there to the letter, so many are looked up.
_NAMES_SAMPLED = 1000
#: In a list this many times as long, a sample without any match stands for all of it.
_FEWEST_STEPS = 10
_OF_A_TIME = units.folded(f"{vocabulary.TIME} {vocabulary.RATE} {vocabulary.PER} cycle run in")


def key(name: str) -> str:
    """What is left of a name without its letter case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


def letters(name: str) -> str:
    """And without its punctuation, so that "Oven 2" is "Oven #2"."""
    return "".join(_WORD.findall(key(name)))


class Home(NamedTuple):
    """A machine, and the stage at which it stands."""

    stage: str
    machine: str
    #: If not, its list may as well give the departments that the stages belong to.
    is_sure: bool = True


@units.remembered
def stage_name(header: str) -> str:
    """Such as "Mixing" for "Mixing (min/piece)", "Mixing time" or "mixing_pcs_per_hour"."""
    text = _ASIDE.sub(lambda aside: "" if _is_unit(aside[1]) else aside[0], header)
    parts = list(_WORD.finditer(text))
    has_unit = text == header and units.split(header)[1].kind in (Kind.TIME, Kind.RATE)
    has_unit = has_unit or bool(_PER_PIECE.search(text))
    kept = [word for word in parts if not _describes_time(word[0], has_unit)]
    if not any(any(map(str.isalpha, word[0])) for word in kept):
        return text.strip() or header
    begin = 0 if kept[0] is parts[0] else kept[0].start()
    return text[begin : len(text) if kept[-1] is parts[-1] else kept[-1].end()].strip()


def _is_unit(aside: str) -> bool:
    return units.named(aside).kind in (Kind.TIME, Kind.RATE) or terms.PIECE.is_in(aside)


def _describes_time(word: str, has_unit: bool) -> bool:
    is_amount = terms.PIECE.is_all_of(word) or terms.BATCH.is_all_of(word) or word == "order"
    is_unit = units.of_time(word) or is_amount
    return units.fold(word) in _OF_A_TIME or bool(has_unit and is_unit)


def is_for_all(text: str) -> bool:
    return not text.strip("*-–— ") or terms.ALL.is_all_of(text)


def namesakes(stages: Sequence[str]) -> dict[str, list[int]]:
    """The groups such as "Filler 1" and "Filler 2", which may be machines of one stage."""
    groups, written = defaultdict(list), dict[str, str]()
    for index, name in enumerate(stages):
        if serial := _SERIAL.fullmatch(stage_name(name)):
            groups[key(serial[1])].append(index)
            written.setdefault(key(serial[1]), serial[1])

    def is_a_name(stem: str) -> bool:
        label = words.label(f"{stem} 1")
        if label.is_numbered_machine or label.role is words.Role.STEP:
            return False
        is_short = len(stages) <= _MOST_NAMESAKES and len(stem) >= _SHORTEST_NAME
        return len(groups[stem]) < len(stages) or is_short

    return {written[s]: own for s, own in groups.items() if len(own) > 1 and is_a_name(s)}


def of_one_make(stages: Sequence[str]) -> list[list[int]]:
    """Neighbours such as "Filler Krones" and "Filler Tetra": one noun, and a proper name each."""

    def kind_of(at: int) -> str | None:
        kind, *rest = stage_name(stages[at]).split() or [""]
        is_named = len(rest) == 1 and rest[0].isalpha() and rest[0][0].isupper()
        is_noun = len(kind) >= _SHORTEST_NAME and is_named and not words.label(rest[0]).roles
        return key(kind) if is_noun else None

    runs = (list(own) for kind, own in groupby(range(len(stages)), kind_of) if kind)
    return [own for own in runs if 1 < len(own) < len(stages)]


def distinct(names: list[str], prefix: str) -> list[str]:
    """The names with blanks filled in, and repeats numbered: A, A (2), A (3)."""
    taken, seen = set(names), Counter[str]()
    if len(taken) == len(names) and "" not in taken:
        return names
    distinct = []
    for index, given in enumerate(names):
        base = name = given or f"{prefix}{index + 1}"
        if given and not seen[given]:
            seen[given] = 1
        else:
            while name in taken:
                seen[base] = max(seen[base], 1) + 1
                name = f"{base} ({seen[base]})"
            taken.add(name)
        distinct.append(name)
    return distinct


class Names:
    """A list of names in which to look others up."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = list(names)
        self._exact: dict[str, int] = {}
        for index, name in enumerate(self.names):
            self._exact.setdefault(name, index)

    @cached_property
    def _loose(self) -> dict[str, int]:
        return {key(name): index for name, index in reversed(self._exact.items())}

    def find(self, name: str) -> int | None:
        found = self._exact.get(name)
        return self._loose.get(key(name)) if found is None else found

    def share_of(self, names: Iterable[str]) -> float:
        """How many of the distinct names are among these."""
        names = list(filter(None, names))
        step = len(names) // _NAMES_SAMPLED
        if step >= _FEWEST_STEPS and all(self.find(name) is None for name in names[::step]):
            return 0
        distinct = dict.fromkeys(names)
        others = list(filterfalse(self._exact.__contains__, distinct))
        sample = others[:: 1 + len(others) // _NAMES_SAMPLED]
        missing = (
            sum(self.find(name) is None for name in sample) / max(len(sample), 1) * len(others)
        )
        return (len(distinct) - round(missing)) / max(len(distinct), 1)


class Stages(Names):
    """Stages, whose names may carry a unit, and which may stand inside longer texts."""

    def __init__(self, names: Iterable[str]) -> None:
        super().__init__(names)
        self._bare = Names(map(stage_name, self.names))

    def find(self, name: str) -> int | None:
        found = super().find(name)
        found = self._bare.find(stage_name(name)) if found is None else found
        return self._numbered.get(name) if found is None else found

    @cached_property
    def _numbered(self) -> dict[str, int]:
        """Other sheets may call "M2" or "Stage 2" by its number alone."""
        is_series = words.order_by_number(self.names) is not None if self.names else False
        numbers = (re.sub(r"\D", "", name).lstrip("0") or "0" for name in self._bare.names)
        return {number: index for index, number in enumerate(numbers)} if is_series else {}

    def named_in(self, text: str) -> list[int]:
        """In the order of the text. "Oven 2" does not also name "Oven"."""
        rest, found = key(text), {}
        for index, name in sorted(enumerate(self._bare.names), key=lambda item: -len(item[1])):
            if at := re.search(rf"(?<![a-z0-9]){re.escape(key(name))}(?![a-z0-9])", rest):
                found[at.start()] = index
                rest = rest[: at.start()] + "\0" * len(at[0]) + rest[at.end() :]
        return [found[at] for at in sorted(found)]
