"""From columns of cells to checked numbers, all in one unit of time."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mga._base.checks import show
from mga._readers.errors import ReadError
from mga._readers.grids import cells
from mga._readers.grids.converter import assume_unit, tidy
from mga._readers.grids.table import Table
from mga._readers.headers import words
from mga._readers.headers.units import Kind
from mga._readers.headers.words import Role
from mga._readers.log import ReadLog
from mga._readers.options import SECONDS
from mga._readers.workbook.workbook_marks import UNSAVED

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Values:
    table: Table
    log: ReadLog
    time_columns: list[int]
    #: The other columns in use, by the name of their option.
    chosen: dict[str, int]
    #: For the columns whose unit is stated row by row, those units, with "" for none.
    row_units: dict[int, list[str]]
    #: The columns of times that may have blanks.
    gappy: frozenset[int] = frozenset()

    def on_the_clock(self) -> Values:
        """With a unit if there is a start, as dates cannot be counted without one."""
        if self.unit is not None or self.log.options.start is None:
            return self
        stated = (self.table.labels[column].unit for column in self.chosen.values())
        unit = assume_unit(self.log, next(filter(None, stated), "min"))
        return replace(self, log=self.log.settled(time_unit=unit))

    def times(self) -> Floats:
        """A row for each of the table's, and a column for each of `time_columns`."""
        self._check_other_units()
        times = np.column_stack([self._time(column) for column in self.time_columns])
        is_plain = [column not in self.gappy for column in self.time_columns]
        if blanks := int(np.isnan(times)[:, is_plain].sum()):
            self.log.note(f"blank times read as zero: {blanks:,}")
        for column in self.time_columns:
            unit = self.table.labels[column].unit or self._implied_unit or self.unit
            self.log.use(self.table, column, "time", "by row" if column in self.row_units else unit)
        if "quantity_column" in self.chosen:
            column = self.chosen["quantity_column"]
            self.refuse(column, ~self.table.body.filled[:, column], "is blank")
            self.log.use(self.table, column, "quantity")
            times = tidy(times * self.plain(column)[:, None])
        return np.nan_to_num(times)

    @cached_property
    def _column_units(self) -> set[str]:
        """The units that headers, titles and columns of units state for the times."""
        stated = {self.table.labels[column].unit for column in self.time_columns}
        if None in stated:
            stated.add(self.log.unit)
        stated.update(*(self.row_units.get(column, ()) for column in self.time_columns))
        return {unit for unit in stated if unit}

    @cached_property
    def _stated_units(self) -> set[str]:
        """Those, and minutes for cells such as 1:30."""
        labels = self.table.labels
        unstated = [c for c in self.time_columns if not labels[c].unit and not self.log.unit]
        has_durations = (self.table.body.kinds[:, unstated] == cells.DURATION).any()
        return self._column_units | ({"min"} if has_durations else set())

    @cached_property
    def unit(self) -> str | None:
        finest = min(self._stated_units, key=SECONDS.__getitem__, default=None)
        return self.log.options.time_unit or finest

    @cached_property
    def _implied_unit(self) -> str | None:
        """The unit of bare numbers under a header that states none."""
        agreed = len(self._stated_units) == 1 and self._stated_units == self._column_units
        return self.log.unit or self.log.options.time_unit or (self.unit if agreed else None)

    def _check_other_units(self) -> None:
        """A unit that cannot be converted does no harm only if everything is in it."""
        dates = [self.chosen[o] for o in ("due_column", "release_column") if o in self.chosen]
        stated = {c: self.table.labels[c].stated for c in (*self.time_columns, *dates)}
        names = Counter(unit.name.casefold() for unit in stated.values() if unit.name)
        differ = bool(self.unit) or len(names) > 1
        is_shared = not differ and all(stated[column].name for column in self.time_columns)
        for column, unit in stated.items():
            title, name = self.table.title(column), show(unit.name)
            if unit.kind is Kind.UNFIXED and differ:
                raise ReadError(
                    f"{title} is in {name}, which has no fixed length; "
                    "write it in the unit of the other times"
                )
            is_alone = names[unit.name.casefold()] == 1 and column not in dates and not self.unit
            is_unknown = unit.kind is Kind.UNKNOWN and not _is_remark(unit.name, is_alone)
            if is_unknown or (unit.kind is Kind.UNFIXED and not is_shared):
                what = "the numbers are times" if is_shared else f"{title} is in the others' unit"
                why = f"{name} is no unit of time of known length"
                meaning = "time (UNIT)" if column in self.time_columns else "MEANING (UNIT)"
                self.log.doubt(self.table, column, what, meaning, why)

    def _time(self, column: int) -> Floats:
        if not self.log.options.blanks_as_zero and column not in self.gappy:
            option = self.log.spell("blanks_as_zero", True)
            remedy = f"is blank; {option} reads blanks as zero, if all jobs keep one route"
            self.refuse(column, ~self.table.body.filled[:, column], remedy)
        is_bare = not self.table.labels[column].stated.name and column not in self.row_units
        is_bare = is_bare and (self.table.body.kinds[:, column] == cells.NUMBER).all()
        if is_bare and self._implied_unit and not (self.log.options.time_unit or self.log.unit):
            what = f"{self.table.title(column)} is a machine, with times in {self.unit} too"
            why = f"{self.log.spell('time_unit')} gives the unit of bare numbers"
            self.log.doubt(self.table, column, what, why=why)
        return self.span(column)

    def span(self, column: int, *, signed: bool = False) -> Floats:
        """A column of lengths of time in the shop's unit, with NaN for blanks."""
        numbers = self._checked(column, cells.DURATION, signed=signed)
        is_duration = self.table.body.kinds[:, column] == cells.DURATION
        stated = self.table.labels[column].unit
        remedy = f"give the unit of bare numbers with {self.log.spell('time_unit')}"
        if self.unit is None:
            if stated:
                self.log.assume(f"the times are in {stated} too", remedy)
            self.refuse(column, is_duration, f"has a unit, while the times have none; {remedy}")
            return numbers
        own = stated or self._implied_unit
        factors: Any = SECONDS.get(own or "", np.nan)
        if column in self.row_units:
            factors = np.array([SECONDS.get(unit, factors) for unit in self.row_units[column]])
        elif own == self.unit and not is_duration.any():
            return numbers
        problem = f"has no unit, while other times have; {remedy}"
        self.refuse(column, np.isnan(factors) & ~is_duration & (np.abs(numbers) > 0), problem)
        if stated in ("s", "min") and is_duration.any():
            numbers = self._minutes_and_seconds(column, numbers)
        seconds = np.where(is_duration, numbers, numbers * np.nan_to_num(factors))
        return tidy(seconds / SECONDS[self.unit])

    def _minutes_and_seconds(self, column: int, seconds: Floats) -> Floats:
        """Under "Cut (min)" or "Cut (mm:ss)", 1:30 is a minute and a half."""
        short = np.array([text.count(":") == 1 for text in self.table.body.column_texts(column)])
        if short.any() and "m:ss" not in self.table.headers[column].casefold():
            self.log.assume(f"{self.table.title(column)} is in m:ss", "otherwise write h:mm:ss")
        return np.where(short, seconds / 60, seconds)

    def plain(self, column: int) -> Floats:
        return self._checked(column, cells.NUMBER, signed=False)

    def _checked(self, column: int, last_kind: int, *, signed: bool) -> Floats:
        body, spell = self.table.body, self.log.spell
        kinds, numbers = body.kinds[:, column], body.numbers[:, column]
        marks = f"{spell('decimal', ',')} or {spell('decimal', '.')}"
        self.refuse(column, kinds == cells.AMBIGUOUS, f"reads two ways; give {marks}")
        self.refuse_faults(column)
        wrong = (kinds != cells.BLANK) & ((kinds < cells.NUMBER) | (kinds > last_kind))
        self.refuse(column, wrong, "is not a number")
        self.refuse(column, (numbers < 0) & (not signed), "is negative")
        self.refuse(column, np.abs(numbers) >= cells.EXACT_LIMIT, "is too large")
        return numbers

    def refuse_faults(self, column: int) -> None:
        body = self.table.body
        for row in np.flatnonzero(body.kinds[:, column] == cells.FAULT)[:1].tolist():
            if body.text(row, column) == UNSAVED:
                raise ReadError(
                    f"{self._place(row, column)} is a formula with no saved value; "
                    "open the workbook in a spreadsheet, recalculate it and save it"
                )
        self.refuse(column, body.kinds[:, column] == cells.FAULT, "is not a number")

    def _place(self, row: int, column: int) -> str:
        body = self.table.body
        place = f"{body.row_word} {body.rows[row]}"
        if (job := self.chosen.get("job_column")) is not None and body.filled[row, job]:
            place += f" ({show(body.text(row, job))})"
        place = f"{place}, {self.table.title(column)}"
        cell = body.address(row, column).partition(" (")[0]
        return f"{place} ({cell})" if self.log.in_plant else place

    def refuse(self, column: int, faulty: NDArray[Any], problem: str) -> None:
        if not faulty.any():
            return
        body, row = self.table.body, int(faulty.argmax())
        value = f" is {show(body.text(row, column))}, which" if body.filled[row, column] else ""
        raise ReadError(f"{self._place(row, column)}{value} {problem}")


def _is_remark(aside: str, is_alone: bool) -> bool:
    """Whether brackets describe a machine, as in "M1 (Saw)". Units recur, or are in lower case."""
    is_name = aside[0].isupper() or any(map(str.isdigit, aside))
    return (is_alone and is_name) or bool(words.label(aside).roles - {Role.OTHER})
