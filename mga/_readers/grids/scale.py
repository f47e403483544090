"""Single cells that state a rule, read as counts, answers, or times in the shop's unit."""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from mga._base.checks import show
from mga._readers.account import Account, ReadError
from mga._readers.grids import cells, dates
from mga._readers.grids.grid import Grid
from mga._readers.headers import terms
from mga._readers.options import SECONDS, moment

_DECIMALS = 9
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


def assume_unit(account: Account, unit: str = "min") -> str:
    remedy = f"{account.spell('time_unit')} names another unit"
    account.assume(f"the times are in {'minutes' if unit == 'min' else unit}", remedy)
    return unit


@dataclass
class Scale:
    account: Account
    #: The shop's. If it has none, it takes the first that a cell needs.
    unit: str | None

    def span(self, cell: Cell, stated: str | None = None) -> float:
        """A length of time, whose header states this unit. A blank is none."""
        if cell.is_blank:
            return 0
        if cell.kind == cells.AMBIGUOUS:
            raise cell.fault(f"reads two ways; give {self.account.spell('decimal')}")
        if cell.kind not in (cells.NUMBER, cells.DURATION):
            raise cell.fault("is not a length of time")
        if cell.number < 0:
            raise cell.fault("is negative")
        own = "s" if cell.kind == cells.DURATION else stated or self.account.unit
        if cell.kind == cells.DURATION and stated in ("s", "min") and cell.text.count(":") == 1:
            self.account.assume(f"{show(cell.text)} and its like are m:ss", "or write h:mm:ss")
            return self._from_seconds(cell.number / 60, stated)
        if own is None or own == self.unit:
            return cell.number
        return self._from_seconds(cell.number * SECONDS[own], stated)

    def limit(self, cell: Cell, stated: str | None = None) -> float | None:
        return None if cell.is_unlimited else self.span(cell, stated)

    def moment(self, cell: Cell, stated: str | None = None) -> float:
        """The time since time zero: a span, a date, or with a start a time of the first day."""
        if self.account.options.start and cell.kind == cells.NUMBER and not stated:
            days = dates.from_numbers([cell.number], 0)
            if days and abs(days[0] - self.start_for(cell)) < _NEAR:
                self.account.assume(f"{cell.place} is the date {days[0]}", "or state its unit")
                cell = cell._replace(text=str(days[0]), kind=cells.DATE)
        is_of_day = self.account.options.start and cells.is_clock(cell.text) and not stated
        if cell.kind != cells.DATE and not (is_of_day and 0 <= cell.number <= SECONDS["d"]):
            return self.span(cell, stated)
        start = self.start_for(cell)
        if cell.kind == cells.DATE:
            seconds = (dates.parse_dates([cell.text], cell.place)[0] - start).total_seconds()
        else:
            midnight = datetime.combine(start, datetime.min.time())
            seconds = cell.number - (start - midnight).total_seconds()
            seconds += SECONDS["d"] * (seconds < -SECONDS["d"] / 2)
        return self._from_seconds(max(seconds, 0), None)

    def start_for(self, cell: Cell) -> datetime:
        if self.account.options.start is None:
            raise cell.fault(f"needs the plan's start; give {self.account.spell('start')}")
        return moment(self.account.options.start)

    def _from_seconds(self, seconds: float, stated: str | None) -> float:
        self.unit = self.unit or assume_unit(self.account, stated or "min")
        exact = seconds / SECONDS[self.unit]
        short = round(exact, _DECIMALS)
        return short if math.isclose(short, exact, rel_tol=1e-14) else exact
