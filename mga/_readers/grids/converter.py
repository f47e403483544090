"""Single cells that state a rule, read as counts, answers, or times in the shop's unit."""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mga._base.checks import show
from mga._problem.fields import Field, Kind
from mga._readers.errors import ReadError
from mga._readers.grids import cells, dates
from mga._readers.grids.grid import Grid
from mga._readers.headers import terms
from mga._readers.log import ReadLog
from mga._readers.options import SECONDS, moment

_DECIMALS = 9
_DAY = SECONDS["d"]
#: A number is a spreadsheet's date only if that is this close to the start.
_NEAR = timedelta(days=60)


class Cell(NamedTuple):
    text: str
    kind: int
    #: A duration is in seconds.
    number: float
    place: str

    def fault(self, problem: str) -> ReadError:
        value = f" is {show(self.text)}, which" if self.text else " is blank, and"
        return ReadError(f"{self.place}{value} {problem}")

    @property
    def is_blank(self) -> bool:
        return self.kind == cells.BLANK

    @property
    def is_unlimited(self) -> bool:
        return self.is_blank or self.text == "∞" or terms.UNLIMITED.is_all_of(self.text)

    def count(self, least: int) -> int:
        if self.kind != cells.NUMBER or self.number < least or self.number % 1:
            raise self.fault(f"is not a whole number from {least} up")
        return int(self.number)

    def answer(self) -> bool:
        if self.is_blank or self.number == 0 or terms.NO.is_all_of(self.text):
            return False
        if self.number == 1 or self.text in "✓✔☑" or terms.YES.is_all_of(self.text):
            return True
        raise self.fault("is neither yes nor no")


def cell_at(grid: Grid, row: int, column: int, sheet: str = "") -> Cell:
    place = f"{sheet}, " * bool(sheet) + grid.address(row, column)
    kind, number = int(grid.kinds[row, column]), float(grid.numbers[row, column])
    return Cell(grid.text(row, column), kind, number, place)


def typed(value: object, place: str) -> Cell:
    """A value from a flag or from JSON."""
    cell = cells.plain(value)
    return Cell(cells.text_of(cell), *cells.parse(cell, "."), place)


def assume_unit(log: ReadLog, unit: str = "min") -> str:
    remedy = f"{log.spell('time_unit')} names another unit"
    log.assume(f"the times are in {'minutes' if unit == 'min' else unit}", remedy)
    return unit


def tidy(numbers: Any) -> NDArray[np.float64]:
    """Without the noise of a product: 1.1 h is 66 min, not 66.00000000000001."""
    short = np.round(numbers, _DECIMALS)
    if np.array_equal(short, numbers):
        return np.asarray(short)
    return np.asarray(np.where(np.isclose(short, numbers, rtol=1e-14, atol=0), short, numbers))


def since(start: datetime, times_of_day: Any) -> Any:
    """In seconds. A time up to 12 hours before the start is past, and an earlier one tomorrow."""
    seconds = times_of_day - (start - datetime.combine(start, datetime.min.time())).total_seconds()
    return seconds + _DAY * (seconds < -_DAY / 2)


@dataclass
class TimeAxis:
    #: The shop's unit. If it has none, it takes the first that a cell needs.
    unit: str | None = None
    start: datetime | None = None

    def follow(self, log: ReadLog) -> None:
        """Take the start that is in force, and a unit to count dates in."""
        options = log.options
        self.unit = self.unit or options.time_unit or log.unit
        self.start = self.start if options.start is None else moment(options.start)
        if self.start is not None:
            self.unit = self.unit or assume_unit(log)


@dataclass
class Converter:
    log: ReadLog
    time_axis: TimeAxis

    @property
    def unit(self) -> str | None:
        return self.time_axis.unit

    def value(self, field: Field, cell: Cell, stated: str | None = None) -> float:
        """What a cell says of a field: NaN for a blank, and infinity for no limit."""
        if cell.is_blank:
            return math.nan
        if field.kind is Kind.FLAG:
            return cell.answer()
        if field.neutral is None and cell.is_unlimited:
            return math.inf
        if field.kind is Kind.COUNT:
            return cell.count(field.neutral or 0)
        if field.kind is Kind.NUMBER:
            if cell.text.endswith("%"):
                share = typed(cell.text[:-1].strip().replace(",", "."), cell.place)
                cell = cell._replace(kind=share.kind, number=share.number / 100)
            if cell.kind != cells.NUMBER or cell.number < 0:
                raise cell.fault("is not a number from 0 up")
            return cell.number
        return (self.span if field.kind is Kind.SPAN else self.moment)(cell, stated)

    def span(self, cell: Cell, stated: str | None = None) -> float:
        """A length of time, whose header states this unit. A blank is none."""
        if cell.is_blank:
            return 0
        if cell.kind == cells.AMBIGUOUS:
            raise cell.fault(f"reads two ways; give {self.log.spell('decimal')}")
        if cell.kind not in (cells.NUMBER, cells.DURATION):
            raise cell.fault("is not a length of time")
        if cell.number < 0:
            raise cell.fault("is negative")
        own = "s" if cell.kind == cells.DURATION else stated or self.log.unit
        if cell.kind == cells.DURATION and stated in ("s", "min") and cell.text.count(":") == 1:
            self.log.assume(f"{show(cell.text)} and its like are m:ss", "or write h:mm:ss")
            return self._from_seconds(cell.number / 60, stated)
        if own is None or own == self.unit:
            return cell.number
        return self._from_seconds(cell.number * SECONDS[own], stated)

    def moment(self, cell: Cell, stated: str | None = None) -> float:
        """The time since time zero: a span, a date, or with a start a time of the first day."""
        if self.log.options.start and cell.kind == cells.NUMBER and not stated:
            days = dates.from_numbers([cell.number], 0)
            if days and abs(days[0] - self.start_for(cell)) < _NEAR:
                self.log.assume(f"{cell.place} is the date {days[0]}", "or state its unit")
                cell = cell._replace(text=str(days[0]), kind=cells.DATE)
        is_of_day = self.log.options.start and cells.is_clock(cell.text) and not stated
        if cell.kind != cells.DATE and not (is_of_day and 0 <= cell.number <= SECONDS["d"]):
            return self.span(cell, stated)
        start = self.start_for(cell)
        if cell.kind == cells.DATE:
            seconds = (dates.parse_dates([cell.text], cell.place)[0] - start).total_seconds()
        else:
            seconds = since(start, cell.number)
        return self._from_seconds(max(seconds, 0), None)

    def start_for(self, cell: Cell) -> datetime:
        if self.log.options.start is None:
            raise cell.fault(f"needs the plan's start; give {self.log.spell('start')}")
        return moment(self.log.options.start)

    def _from_seconds(self, seconds: float, stated: str | None) -> float:
        self.time_axis.unit = self.unit or assume_unit(self.log, stated or "min")
        exact = seconds / SECONDS[self.time_axis.unit]
        return exact if exact.is_integer() else float(tidy(exact))
