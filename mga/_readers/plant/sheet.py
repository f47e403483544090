"""`Sheet`: one of a plant's tables, which unlike a table of times may hold no number at all."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mga._problem.fields import FIELDS, Kind
from mga._problem.shifts.hours import HOURS
from mga._readers.errors import as_read_errors
from mga._readers.grids import cells
from mga._readers.grids.converter import Cell, cell_at
from mga._readers.grids.grid import Grid
from mga._readers.grids.table import Table, is_count, table_of
from mga._readers.headers import matching, units, words
from mga._readers.headers.meanings import OF_SHEETS
from mga._readers.headers.words import Role
from mga._readers.log import ReadLog

_HEADER_SEARCH_ROWS = 30
#: With more empty rows than this, they only space out one table.
_MOST_PIECES = 200
_OF_TIME = (
    "changeover",
    "length",
    *(f.header.lower() for f in FIELDS.values() if f.kind is Kind.SPAN),
)
_TIMES = (None, Role.PROCESS, Role.MACHINE, Role.TIME, Role.RATE)


@dataclass(frozen=True, eq=False)
class Sheet:
    grid: Grid
    #: Titles that stand above the whole sheet, where this is only a piece of it.
    above: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """Or what the user says that it means."""
        origin = self.grid.origin
        told = origin.meanings.of(origin.name)
        return told.meaning if told and told.meaning in OF_SHEETS else origin.name

    @property
    def place(self) -> str:
        return self.grid.origin.place or "the table"

    @cached_property
    def table(self) -> Table:
        grid = self.grid.trimmed()
        header, start = _header_of(grid)
        titles = tuple(" ".join(filter(None, grid.row_texts(row))) for row in range(header))
        headers = [""] * len(grid.columns)
        if header < start:
            headers = [" ".join(text.split()) for text in grid.row_texts(header)]
        if header < start < len(grid.rows) and _are_units(stated := grid.row_texts(start)):
            headers = units.added(headers, stated)
            start += 1
        used = np.flatnonzero(grid.filled[header:].any(axis=0))
        whole = grid.take(slice(header, None), used)
        body = whole.take(slice(start - header, None)).filled_down()
        return table_of(_without_notes(body), [headers[c] for c in used], whole, titles)

    @property
    def columns(self) -> range:
        return range(len(self.table.headers))

    @property
    def rows(self) -> range:
        return range(len(self.table.body.rows))

    @property
    def titles(self) -> tuple[str, ...]:
        """The nearest first."""
        return (*reversed(self.table.titles), self.name)

    @cached_property
    def time_columns(self) -> list[int]:
        """Those that could hold processing times."""
        table = self.table
        per_piece = [c for c in table.with_role(Role.JOB, Role.QUANTITY) if table.labels[c].unit]
        found = [c for c in table.with_role(*_TIMES) + per_piece if table.is_numeric(c)]
        found = [column for column in found if column not in table.times_of_day]
        found = [c for c in found if not matching.job_field(table.headers[c], table.labels[c])]
        return sorted(c for c in found if c or not is_count(table.body.numbers[:, 0]))

    def turned(self) -> Sheet:
        assert self.table.with_header is not None
        return replace(self, grid=self.table.with_header.turned(), above=self.titles + self.above)

    def cell(self, row: int, column: int) -> Cell:
        return cell_at(self.table.body, row, column, self.place)

    def header(self, column: int) -> Cell:
        assert self.table.with_header is not None
        cell = cell_at(self.table.with_header, 0, column, self.place)
        return cell._replace(text=self.table.headers[column])

    def texts(self, column: int) -> list[str]:
        return self.table.body.column_texts(column)

    def has_dates(self, column: int) -> bool:
        return self.table.has_dates(column)

    def unit(self, column: int) -> str | None:
        """The unit of time that the column's header states, or else a title."""
        texts = (self.table.headers[column], *self.table.headers[:1], *self.titles, *self.above)
        return next(filter(None, (words.label(text).unit for text in texts)), None)

    def use(self, log: ReadLog, meanings: Mapping[int | None, str]) -> None:
        for column, meaning in meanings.items():
            is_time = column is not None and meaning in _OF_TIME
            unit = self.unit(column or 0) or log.unit if is_time else None
            log.use(self.table, column, meaning, unit)

    def naming(self) -> contextlib.AbstractContextManager[None]:
        return as_read_errors(self.place)

    def pieces(self) -> list[Sheet]:
        """The tables that empty rows and columns set apart."""
        whole = self.grid.trimmed()
        grids = [part for band in _bands(whole) for part in _side_by_side(band)]
        if not 1 < len(grids) <= _MOST_PIECES:
            return [self]
        first = replace(self, grid=grids[0])
        return [first, *(replace(self, grid=g, above=first.table.titles[:1]) for g in grids[1:])]


def first_of(*candidates: list[int]) -> int | None:
    """The first column of the first list that has any."""
    return next((column for columns in candidates for column in columns), None)


def _header_of(grid: Grid) -> tuple[int, int]:
    """The header's row and the body's first, which are the same if there is no header."""
    top = grid.take(slice(_HEADER_SEARCH_ROWS))
    widths = top.filled.sum(axis=1)
    rows = range(len(widths))
    is_wide = 2 * widths > widths.max(initial=0)
    with_values = [r for r in rows if is_wide[r] and _has_values(top, r) and not _is_remark(top, r)]
    first = with_values[0] if with_values else len(widths)
    worded = [
        row
        for row in rows[:first]
        if is_wide[row] and not _has_values(top, row) and not _are_units(top.row_texts(row))
    ]
    if worded:
        header = max(worded[::-1] if widths.max() == 1 else worded, key=widths.__getitem__)
        return header, header + 1
    if not with_values:
        return 0, 0
    is_numbered = top.numeric[first, 1:].all() and not top.numeric[first, 0] and widths[first] > 2
    is_corner = not top.filled[first, 0] or words.label(top.text(first, 0)).role or is_numbered
    return first, first + bool(is_corner and (top.kinds[first, 1:] == cells.NUMBER).all())


def _has_values(grid: Grid, row: int) -> bool:
    has_hours = any(":" in text and HOURS.search(text) for text in grid.row_texts(row))
    is_title = grid.filled[row].sum() < grid.filled.sum(axis=1).max() / 2
    # Among words, "None" and "N/A" are names, such as that of the family with no allergen.
    is_value = (grid.kinds[row] > cells.TEXT) & (grid.kinds[row] != cells.FAULT)
    return bool(is_value.any()) or (has_hours and not is_title)


def _is_remark(grid: Grid, row: int) -> bool:
    """Such as "Week: 12" above the table."""
    return grid.text(row, int(grid.filled[row].argmax())).endswith(":")


def _are_units(texts: list[str]) -> bool:
    stated = [text.strip("()[]") for text in texts[1:] if text]
    return (
        bool(stated)
        and all(len(text) > 1 or text.islower() for text in stated)
        and (
            all(map(units.is_unit, stated))
            and (not texts[0] or words.label(texts[0]).role is Role.UNIT)
        )
    )


def _without_notes(body: Grid) -> Grid:
    """Without rows of totals, and without the sentences that stand alone below the table."""
    if not body.codes.size:
        return body
    keep = np.asarray(body.filled.any(axis=1))
    for row in np.flatnonzero(keep)[::-1].tolist():
        text = body.text(row, int(body.filled[row].argmax()))
        label, is_text = words.label(text), body.kinds[row] == cells.TEXT
        is_total = label.role is Role.TOTAL and label.sure and is_text.sum() == 1
        is_alone = body.filled[row].sum() == is_text.sum() == 1 < len(body.columns)
        if not is_total and not (is_alone and len(text.split()) > 2):
            break
        keep[row] = False
    return body.take(keep)


def _bands(grid: Grid) -> list[Grid]:
    """After an empty row, words start a new table, unless there were only titles so far."""
    after_gaps = np.flatnonzero(np.diff(grid.rows) > 1) + 1
    starts = [0]
    for row in after_gaps.tolist() if len(after_gaps) <= _MOST_PIECES else ():
        has_table = (grid.kinds[starts[-1] : row] > cells.TEXT).any() or (
            (grid.filled[starts[-1] : row].sum(axis=1) > 1).sum() > 1
        )
        if has_table and np.isin(grid.kinds[row], (cells.BLANK, cells.TEXT, cells.FAULT)).all():
            starts.append(row)
    return [grid.take(slice(*rows)) for rows in zip(starts, [*starts[1:], None], strict=True)]


def _side_by_side(band: Grid) -> list[Grid]:
    band = band.trimmed()
    starts = [0, *(np.flatnonzero(np.diff(band.columns) > 1) + 1).tolist()]
    ends = [*starts[1:], len(band.columns)]
    if any(end - start < 2 for start, end in zip(starts, ends, strict=True)):
        return [band]
    return [band.take(columns=slice(*own)).trimmed() for own in zip(starts, ends, strict=True)]
