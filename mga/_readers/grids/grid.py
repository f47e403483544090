"""`Grid`: a sheet's cells, whatever kind of file they came from."""

from __future__ import annotations

import string
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from mga._readers.grids import cells
from mga._readers.headers.meanings import Meanings

#: A merged cell: the file's numbers of its first row and column, and of its last.
Merge = tuple[int, int, int, int]
Index = slice | Sequence[int] | NDArray[Any]


@dataclass(frozen=True, eq=False)
class Origin:
    """The sheet or file that a grid is cut from."""

    meanings: Meanings
    name: str = ""
    #: For messages, such as "sheet 'Orders'". It is empty for the only table of a source.
    place: str = ""


@dataclass(frozen=True)
class Grid:
    """Each distinct cell is parsed once, and `codes[row, column]` says which one stands where."""

    #: Column after column in memory, where NumPy goes through a long table ten times as fast.
    codes: NDArray[np.intc]
    distinct: list[cells.Cell]
    distinct_kinds: NDArray[np.int8]
    distinct_numbers: NDArray[np.float64]
    #: The file's own numbers, from 1, of the rows and columns that are left.
    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    origin: Origin
    #: What the file's reader calls this grid's rows and columns: turning the grid swaps them.
    row_word: str = "row"
    column_word: str = "column"
    merges: tuple[Merge, ...] = ()

    @cached_property
    def kinds(self) -> NDArray[np.int8]:
        return self.distinct_kinds[self.codes]

    @cached_property
    def numbers(self) -> NDArray[np.float64]:
        return self.distinct_numbers[self.codes]

    @cached_property
    def numeric(self) -> NDArray[np.bool_]:
        return self.kinds >= cells.NUMBER

    @cached_property
    def filled(self) -> NDArray[np.bool_]:
        return self.kinds > cells.BLANK

    def text(self, row: int, column: int) -> str:
        return cells.text_of(self.distinct[self.codes[row, column]])

    def row_texts(self, row: int) -> list[str]:
        return [cells.text_of(self.distinct[code]) for code in self.codes[row].tolist()]

    def column_texts(self, column: int) -> list[str]:
        return self.texts_of(self.codes[:, column])

    def texts_of(self, codes: NDArray[Any]) -> list[str]:
        found = list(map(self.distinct.__getitem__, codes.tolist()))
        if float in (kinds := set(map(type, found))) or int in kinds:
            return list(map(cells.text_of, found))
        return cast("list[str]", found)

    def distinct_codes(self, column: int) -> NDArray[np.intc]:
        """Those of the column's filled cells, each once."""
        codes = np.sort(self.codes[self.filled[:, column], column])
        return np.concatenate([codes[:1], codes[1:][codes[1:] != codes[:-1]]])

    def address(self, row: int, column: int) -> str:
        """A cell's place as a spreadsheet shows it, and in numbers for those who read CSV."""
        down, across = int(self.rows[row]), int(self.columns[column])
        down, across = (down, across) if self.row_word == "row" else (across, down)
        letters, rest = "", across
        while rest:
            rest, letter = divmod(rest - 1, len(string.ascii_uppercase))
            letters = string.ascii_uppercase[letter] + letters
        return f"cell {letters}{down} (row {down}, column {across})"

    def with_cells(self, where: NDArray[np.bool_], values: Sequence[cells.Cell]) -> Grid:
        """With other values in some cells, row by row."""
        codes = self.codes.copy("F")
        codes[where] = len(self.distinct) + np.arange(len(values))
        parsed = [cells.parse(value, ".") for value in values]
        return replace(
            self,
            codes=codes,
            distinct=[*self.distinct, *values],
            distinct_kinds=np.append(self.distinct_kinds, [p[0] for p in parsed]).astype(np.int8),
            distinct_numbers=np.append(self.distinct_numbers, [p[1] for p in parsed]),
        )

    def named(self, name: str, place: str) -> Grid:
        return replace(self, origin=Origin(self.origin.meanings, name, place))

    def take(self, rows: Index = slice(None), columns: Index = slice(None)) -> Grid:
        codes = self.codes[rows][:, columns]
        codes = codes if isinstance(rows, slice) else np.asfortranarray(codes)
        return replace(self, codes=codes, rows=self.rows[rows], columns=self.columns[columns])

    def trimmed(self) -> Grid:
        """Without empty rows and columns."""
        return self._trimmed or self

    @cached_property
    def _trimmed(self) -> Grid | None:
        kept = [self.filled.any(axis=axis) for axis in (1, 0)]
        return None if all(own.all() for own in kept) else self.take(*map(np.flatnonzero, kept))

    def turned(self) -> Grid:
        return replace(
            self,
            codes=self.codes.T,
            rows=self.columns,
            columns=self.rows,
            row_word=self.column_word,
            column_word=self.row_word,
            merges=tuple((left, top, right, bottom) for top, left, bottom, right in self.merges),
        )

    def filled_down(self) -> Grid:
        """With each merged cell's value in all of its rows."""
        if not self.merges:
            return self
        codes = self.codes.copy("F")
        for top, left, bottom, _ in self.merges:
            first, end = np.searchsorted(self.rows, [top, bottom + 1])
            if first < end and self.rows[first] == top:
                column = self.columns == left
                codes[first:end, column] = codes[first, column]
        return replace(self, codes=codes)
