"""`Ledger`: what has become of each column so far. One that has no entry is not used."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from mga._readers.grids.grid import Grid, Origin
from mga._readers.grids.table import Table

USED, LABEL, NOT_USED = "used", "label", "not used"


class Use(NamedTuple):
    status: str = NOT_USED
    #: What it is used as, or why it is not.
    meaning: str = ""
    unit: str | None = None
    #: Whether there is nothing left to warn of, though it is not used.
    is_settled: bool = False


ANOTHER_INSTANCE = Use(NOT_USED, "another instance", is_settled=True)


@dataclass
class Ledger:
    """A column is known by its place in the file, as layouts turn tables and rewrite headers."""

    #: All that the source holds, and the tables that layouts have read from them.
    sheets: list[Grid] = field(default_factory=list)
    tables: dict[int, Table] = field(default_factory=dict)
    #: What is no column, such as a setting, a row of rules or a key of JSON.
    others: list[tuple[Origin | None, str, Use]] = field(default_factory=list)
    #: Cells that are accounted for in another way than by their columns.
    covered: list[Grid] = field(default_factory=list)
    _uses: dict[object, tuple[tuple[Table, Use], ...]] = field(default_factory=dict)

    def copy(self) -> Ledger:
        return Ledger(*(part.copy() for part in vars(self).values()))

    def enter(self, table: Table, column: int, use: Use) -> None:
        """A later entry for the same column takes the place of an earlier one."""
        if id(table) not in self.tables and table.is_turned and table.with_header is not None:
            self.covered.append(table.with_header)
        self.tables[id(table)] = table
        place = table.identity(column)
        self._uses[place] = ((table, use), *self._uses.get(place, ()))

    def find(self, table: Table, column: int) -> Use | None:
        entries = self._uses.get(table.identity(column), ())
        return next((use for other, use in entries if other.overlaps(table)), None)

    def enter_whole(self, grid: Grid, use: Use, name: str = "") -> None:
        self.covered.append(grid)
        self.others.append((grid.origin, name, use))

    def _titled(self, title: str) -> list[tuple[Table, int]]:
        tables = self.tables.values()
        return [(t, c) for t in tables for c in range(len(t.headers)) if t.caption(c) == title]

    def labels_titled(self, title: str) -> list[tuple[Table, int]]:
        """The columns that are only carried along under this title."""
        return [own for own in self._titled(title) if (self.find(*own) or Use()).status == LABEL]

    def is_free(self, title: str) -> bool:
        """Whether a label comes from a column, which the user has not called a mere label."""
        found = self._titled(title)
        return bool(found) and not any(table.is_told(column, "label") for table, column in found)

    def promote(self, title: str, meaning: str) -> None:
        """A column that was carried along as a label turns out to matter."""
        for table, column in self.labels_titled(title):
            self.enter(table, column, Use(USED, meaning))
