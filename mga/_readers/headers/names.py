"""Finding one table's names in another, where they may be spelled a little differently."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from mga._readers.headers import terms, units, vocabulary
from mga._readers.headers.units import Kind

_ASIDE = re.compile(r"\s*[(\[{]([^()\[\]{}]*)[)\]}]")
_PER_PIECE = re.compile(r"(?i)(?:/|[ _](?:per|pro|je|par|por)[ _])")
_WORD = re.compile(r"[^\W_]+")
_OF_A_TIME = units.folded(f"{vocabulary.TIME} {vocabulary.RATE} {vocabulary.PER} cycle run in")


def key(name: str) -> str:
    """What is left of a name without its letter case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


def stage_name(header: str) -> str:
    """Such as "Mixing" for "Mixing (min/piece)", "Mixing time" or "mixing_pcs_per_hour"."""
    text = _ASIDE.sub(lambda aside: "" if _is_unit(aside[1]) else aside[0], header)
    words = list(_WORD.finditer(text))
    has_unit = text == header and units.split(header)[1].kind in (Kind.TIME, Kind.RATE)
    has_unit = has_unit or bool(_PER_PIECE.search(text))
    kept = [word for word in words if not _describes_time(word[0], has_unit)]
    if not any(any(map(str.isalpha, word[0])) for word in kept):
        return text.strip() or header
    begin = 0 if kept[0] is words[0] else kept[0].start()
    return text[begin : len(text) if kept[-1] is words[-1] else kept[-1].end()].strip()


def _is_unit(aside: str) -> bool:
    return units.named(aside).kind in (Kind.TIME, Kind.RATE) or terms.PIECE.is_in(aside)


def _describes_time(word: str, has_unit: bool) -> bool:
    is_amount = terms.PIECE.is_all_of(word) or terms.BATCH.is_all_of(word) or word == "order"
    is_unit = units.of_time(word) or is_amount
    return units.fold(word) in _OF_A_TIME or bool(has_unit and is_unit)


class Names:
    """A list of names in which to look others up."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = list(names)
        self._exact: dict[str, int] = {}
        self._loose: dict[str, int] = {}
        for index, name in enumerate(self.names):
            self._exact.setdefault(name, index)
            self._loose.setdefault(key(name), index)

    def find(self, name: str) -> int | None:
        return self._exact.get(name, self._loose.get(key(name)))

    def share_of(self, names: Iterable[str]) -> float:
        """How many of the distinct names are among these."""
        distinct = set(filter(None, names))
        return sum(self.find(name) is not None for name in distinct) / max(len(distinct), 1)


class Stages(Names):
    """Stages, whose names may carry a unit, and which may stand inside longer texts."""

    def __init__(self, names: Iterable[str]) -> None:
        super().__init__(names)
        self._bare = Names(map(stage_name, self.names))

    def find(self, name: str) -> int | None:
        found = super().find(name)
        return self._bare.find(stage_name(name)) if found is None else found

    def named_in(self, text: str) -> list[int]:
        """In the order of the text. "Oven 2" does not also name "Oven"."""
        rest, found = key(text), {}
        for index, name in sorted(enumerate(self._bare.names), key=lambda item: -len(item[1])):
            if at := re.search(rf"(?<![a-z0-9]){re.escape(key(name))}(?![a-z0-9])", rest):
                found[at.start()] = index
                rest = rest[: at.start()] + "\0" * len(at[0]) + rest[at.end() :]
        return [found[at] for at in sorted(found)]
