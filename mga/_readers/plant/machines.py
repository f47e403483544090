"""The stage or machine that a cell names."""

from __future__ import annotations

import re

from mga._base.checks import show
from mga._readers.errors import listed
from mga._readers.grids.converter import Cell
from mga._readers.headers.names import Names, Stages, is_for_all
from mga._readers.resolving.draft import Draft
from mga._readers.resolving.resolve import machines_of

_SEPARATORS = re.compile(r"\s*[,;+&]\s*")

#: A stage, and one of its machines or None for all.
Place = tuple[int, str | None]


class Machines:
    def __init__(self, shop: Draft) -> None:
        self.stages = Stages(shop.stage_names)
        machines = machines_of(shop)
        self.units = Names(name for own in machines for name in own)
        self._stage_of = [stage for stage, own in enumerate(machines) for _ in own]
        self.each = list(zip(self._stage_of, self.units.names, strict=True))

    def named(self, cell: Cell) -> list[tuple[int, str]] | None:
        """The stage and the name of each that the cell lists, or None for all."""
        if found := self.find(cell.text):
            return [found]
        if is_for_all(cell.text):
            return None
        parts = [self.find(part) for part in _SEPARATORS.split(cell.text)]
        if not all(parts):
            known = listed(map(show, dict.fromkeys([*self.stages.names, *self.units.names])))
            raise cell.fault(f"is no stage or machine: they are {known}")
        return list(filter(None, parts))

    def find(self, name: str) -> tuple[int, str] | None:
        stage, unit = self.stages.find(name), self.units.find(name)
        if unit is not None and (stage is None or self.units.names[unit] == name):
            is_alone = self._stage_of.count(self._stage_of[unit]) == 1
            stage = self._stage_of[unit]
            return stage, self.stages.names[stage] if is_alone else self.units.names[unit]
        return None if stage is None else (stage, self.stages.names[stage])

    def places(self, cell: Cell) -> list[Place]:
        found = self.named(cell) or []
        return [(at, None if name == self.stages.names[at] else name) for at, name in found]

    def parallel_in(self, text: str) -> list[Place]:
        """The machines that a text names, where their stages have others too."""
        named = Stages(self.units.names).named_in(text)
        places = ((self._stage_of[at], self.units.names[at]) for at in named)
        return [place for place in places if self._stage_of.count(place[0]) > 1]

    def stages_of_units_in(self, text: str) -> list[int]:
        units = Stages(self.units.names).named_in(text)
        return list(dict.fromkeys(self._stage_of[unit] for unit in units))
