"""Settings: a name with one value beside it, such as the plan's start or the unit of time."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

import numpy as np

from mga._base.checks import show
from mga._problem.fields import FIELDS, Field
from mga._readers.grids import cells, dates
from mga._readers.grids.converter import Cell, cell_at, typed
from mga._readers.grids.grid import Grid, Origin
from mga._readers.headers import matching, terms, units, vocabulary, words
from mga._readers.headers.words import Role
from mga._readers.ledger import NOT_USED, USED, Use
from mga._readers.log import ReadLog
from mga._readers.options import SECONDS
from mga._readers.plant.sheet import Sheet
from mga._readers.resolving.draft import ByStage

#: A name, its value and a remark.
_MOST_CELLS = 3
_MOST_ROWS = 60
_BESIDE_START = units.folded(
    f"{vocabulary.DATE} {vocabulary.TIME} {vocabulary.FILLER} plan planning schedule scheduling "
    "horizon production zero planung produktion planification planificación producción"
)


@dataclass
class Settings:
    start: datetime | None = None
    unit: str | None = None
    due_time: str | None = None
    #: By field, the name that states it and its value.
    rules: dict[str, tuple[str, Cell]] = field(default_factory=dict)
    #: The text of "shifts" and "holidays".
    calendar: dict[str, Cell] = field(default_factory=dict)
    #: For the ledger: what became of each setting, and the cells that they stand in.
    uses: list[tuple[Origin | None, str, Use]] = field(default_factory=list)
    grids: list[Grid] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.start or self.unit or self.due_time or self.rules or self.calendar)

    def take_from(self, sheet: Sheet) -> Sheet | None:
        """The sheet without its settings, or None if it holds nothing else."""
        ways = [sheet, sheet.turned()] if _may_lie_across(sheet) else [sheet]
        if terms.SETTINGS.is_in(sheet.name, *sheet.table.headers[:1]):  # Whatever stands beside.
            ways.append(replace(sheet, grid=sheet.grid.trimmed().take(columns=slice(2))))
        for way in ways:
            pairs = _pairs(way)
            if _is_of_settings(way, pairs):
                self._take_all(way, pairs)
                self.grids.append(way.grid.trimmed().take(columns=slice(2)))
                self._add_time_of_day(list(pairs.values()))
                return None
        starts = {row: pair for row, pair in _pairs(sheet).items() if _is_start(*pair)}
        self._take_all(sheet, starts)
        self.grids += [sheet.grid.take(list(starts))] if starts else []
        kept = np.delete(np.arange(len(sheet.grid.rows)), list(starts))
        return replace(sheet, grid=sheet.grid.take(kept)) if starts else sheet

    def _take_all(self, sheet: Sheet, pairs: dict[int, tuple[str, Cell]]) -> None:
        for name, value in pairs.values():
            if meaning := self._take(name, value):
                self.uses.append((sheet.grid.origin, name, Use(USED, meaning)))
            elif (
                value.kind > cells.TEXT
                or matching.topic_of(name)
                or terms.YES.is_all_of(value.text)
            ):
                use = Use(NOT_USED, "it is no known setting", None, name in ("Note", "Ignore"))
                self.uses.append((sheet.grid.origin, name, use))

    def _take(self, name: str, value: Cell) -> str | None:
        """Returns what the setting means, if that is known."""
        if _is_start(name, value):
            start = dates.parse_dates([value.text], value.place)[0]
            if self.start not in (None, start):
                raise value.fault(f"differs from the start that is given elsewhere, {self.start}")
            self.start = start
            return "start"
        if _is_unit(name, value):
            self.unit = units.of_time(value.text)
            return "time unit"
        if _is_due_time(name, value):
            minutes, seconds = divmod(round(value.number), 60)
            self.due_time = f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}".removesuffix(":00")
            return "due time"
        is_shifts = terms.SHIFT.is_in(name) and value.kind == cells.TEXT
        is_shifts = is_shifts and _rule_of(name) is not FIELDS["within_shift"]
        if is_shifts or (terms.HOLIDAY.is_in(name) and value.text[0].isdigit()):
            self.calendar["shifts" if is_shifts else "holidays"] = value
            return "shifts" if is_shifts else "holidays"
        if own := _rule_of(name):
            self.rules[own.name] = (name, value)
            return own.header.lower()
        return "start" if _is_time_of_start(name, value) else None

    def _add_time_of_day(self, pairs: list[tuple[str, Cell]]) -> None:
        for name, value in pairs:
            if self.start and _is_time_of_start(name, value):
                midnight = datetime.combine(self.start, datetime.min.time())
                self.start = midnight + timedelta(seconds=value.number)

    def applied_to(self, log: ReadLog) -> ReadLog:
        log.ledger.others.extend(self.uses)
        log.ledger.covered.extend(self.grids)
        return log.with_unit(self.unit).with_defaults(start=self.start, due_time=self.due_time)

    def statements(self, log: ReadLog) -> Iterator[ByStage]:
        for own, (name, value) in self.rules.items():
            if FIELDS[own].axes and not matching.is_whole(FIELDS[own], name):
                remedy = f"otherwise {log.spell_meaning(name)}"
                log.assume(f"{show(name)} gives the {FIELDS[own].header.lower()}", remedy)
            yield ByStage(FIELDS[own], value.place, [value], None, name, words.label(name).unit)


def _may_lie_across(sheet: Sheet) -> bool:
    """Names above one row of values, unless that row is a stop with a start of its own."""
    headers = sheet.table.headers
    is_period = any(t.is_in(*headers) for t in (terms.END, terms.TO, terms.LENGTH, terms.STOP))
    return (
        len(sheet.rows) == 1 and not is_period and not sheet.table.with_role(Role.MACHINE, Role.JOB)
    )


def _pairs(sheet: Sheet) -> dict[int, tuple[str, Cell]]:
    """By row: a text and the cell after it, or the two sides of "Start: 2030-03-04"."""
    top, found = sheet.grid.take(slice(_MOST_ROWS)), {}
    for row in range(len(top.rows)):
        own = [cell_at(top, row, c, sheet.place) for c in np.flatnonzero(top.filled[row])[:4]]
        if not 0 < len(own) <= _MOST_CELLS or own[0].kind != cells.TEXT:
            continue
        name, colon, value = own[0].text.partition(": ")
        if len(own) == 1 and colon and value.strip("-–—: "):
            found[row] = (name, typed(value, own[0].place))
        elif len(own) > 1 and (len(own) == 2 or own[2].kind == cells.TEXT):
            found[row] = (own[0].text, own[1])
    meanings = sheet.grid.origin.meanings
    return {row: (meanings.read(name, sheet.name), value) for row, (name, value) in found.items()}


def _is_of_settings(sheet: Sheet, pairs: dict[int, tuple[str, Cell]]) -> bool:
    grid = sheet.grid
    others = np.delete(grid.kinds, list(pairs), axis=0)
    if (others > cells.TEXT).any() or (others.astype(bool).sum(axis=1) > _MOST_CELLS).any():
        return False
    is_named = terms.SETTINGS.is_in(sheet.name, *sheet.table.headers[:1])
    has_rule = is_named and any(_rule_of(n) or _is_due_time(n, v) for n, v in pairs.values())
    n_dates = sum(value.kind == cells.DATE for _, value in pairs.values())
    is_list_of_dates = n_dates > 1 and terms.HOLIDAY.is_in(sheet.name)
    states = any(_is_start(*pair) or _is_unit(*pair) for pair in pairs.values())
    has_hours = any(_has_shifts(*pair) for pair in pairs.values())
    return (has_rule or states) and not is_list_of_dates and not has_hours


def _has_shifts(name: str, value: Cell) -> bool:
    """Whether it is a row of a list of shifts, as against the setting of that name."""
    return value.kind == cells.TEXT and value.text[0].isdigit() and not terms.SHIFT.is_in(name)


def _rule_of(name: str) -> Field | None:
    own = matching.line_field(name)
    # "Machines: 5" is the size of the shop.
    is_size = own is FIELDS["machines_per_stage"] and not terms.PER.search(name.replace("_", " "))
    return own if own and not is_size and (own.is_per_stage or not own.axes) else None


def _names_the_start(name: str) -> bool:
    parts = units.fold(name).split()
    known = _BESIDE_START | terms.START.words
    return terms.START.is_in(name) and (len(parts) == 1 or known.issuperset(parts))


def _is_start(name: str, value: Cell) -> bool:
    return value.kind == cells.DATE and _names_the_start(name)


def _is_time_of_start(name: str, value: Cell) -> bool:
    return (
        cells.is_clock(value.text) and 0 <= value.number < SECONDS["d"] and _names_the_start(name)
    )


def _is_due_time(name: str, value: Cell) -> bool:
    is_of_day = cells.is_clock(value.text) and 0 <= value.number <= SECONDS["d"]
    return is_of_day and Role.DUE in words.label(name).roles


def _is_unit(name: str, value: Cell) -> bool:
    roles = words.label(name).roles
    is_named = Role.UNIT in roles or Role.TIME in roles or name.casefold() == "units"
    return is_named and value.kind == cells.TEXT and units.of_time(value.text) is not None
