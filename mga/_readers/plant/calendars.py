"""Shifts, holidays and downtime, row by row. One sheet may mix them."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from functools import cached_property

from mga._problem.shifts import text, weekdays
from mga._problem.shifts.calendar import Closure
from mga._problem.shifts.hours import HOURS, hours_of, overnight
from mga._problem.shifts.shift import DAY, Days, Shift, dates_between, day_off, one_date
from mga._readers.errors import as_read_errors
from mga._readers.grids import cells, dates
from mga._readers.grids.converter import Cell, Converter, TimeAxis
from mga._readers.headers import terms
from mga._readers.options import SECONDS
from mga._readers.plant.calendar_columns import Layout, has_hours, is_stop, names_a_switch
from mga._readers.plant.machines import Machines
from mga._readers.plant.sheet import first_of

#: From and to in seconds since midnight, and whether they are a pause.
Hours = tuple[int, int, bool]


@dataclass
class Entries:
    shifts: list[Shift] = field(default_factory=list)
    closures: list[Closure] = field(default_factory=list)
    #: Stops in the shop's own units, by machine, which need no start.
    stops: list[tuple[str | None, float, float]] = field(default_factory=list)


@dataclass
class Reader:
    layout: Layout
    machines: Machines
    converter: Converter
    entries: Entries

    def read(self) -> None:
        sheet, log = self.layout.sheet, self.converter.log
        n_shifts = len(self.entries.shifts)
        for row in sheet.rows:
            named = None
            if (column := self._machine_column) is not None:
                named = self.machines.named(sheet.cell(row, column))
            for machine in [name for _, name in named or ()] or self._machines_of_sheet:
                self._read_row(row, machine)
        names = {c: "shift or time off" for c in self.layout.words if self._names_shifts(c)}
        sheet.use(log, dict([*names.items(), *self.layout.used.items()]))
        sheet.use(log, {self._machine_column: "machine"})
        self._doubt_answers()
        added = self.entries.shifts[n_shifts:]
        log.note(f"{'shifts' if added else 'time off'} from {sheet.place}")

    def _doubt_answers(self) -> None:
        table, log, column = self.layout.sheet.table, self.converter.log, self.layout.switch
        if column is not None and not names_a_switch(table.headers[column]):
            log.doubt(table, column, f"{table.title(column)} says which rows are worked", "ignore")
        if self.layout.aside is not None:
            log.leave(table, self.layout.aside, "its answers are to no question that is known")

    def _names_shifts(self, column: int) -> bool:
        table = self.layout.sheet.table
        texts = [table.headers[column], *table.distinct_texts(column)]
        return is_stop(*texts) or terms.SHIFT.is_in(*texts)

    @cached_property
    def _machine_column(self) -> int | None:
        """By its header or, in any language, by its cells."""
        table = self.layout.sheet.table
        found = [
            c for c in self.layout.words if any(map(self.machines.find, table.distinct_texts(c)))
        ]
        return first_of(found) if self.layout.machine is None else self.layout.machine

    @cached_property
    def _machines_of_sheet(self) -> list[str | None]:
        stages = self.machines.stages
        named = [] if self._machine_column is not None else stages.named_in(self.layout.sheet.name)
        return [stages.names[stage] for stage in named] or [None]

    @cached_property
    def _moments(self) -> dict[str, datetime]:
        """Any of the sheet's dates may show whether the day or the month comes first."""
        sheet = self.layout.sheet
        own = (sheet.cell(row, column) for column in self.layout.dates for row in sheet.rows)
        found = {cell.text: cell for cell in own if cell.kind == cells.DATE}
        for cell in found.values():
            if not dates.is_date(cell.text):
                raise cell.fault("is no date; write it like 2030-01-31 08:00")
        return dict(zip(found, dates.parse_dates(list(found), sheet.place), strict=True))

    @cached_property
    def _are_all_padded(self) -> bool:
        """Whether midnight may be no more than how a DataFrame and its exports spell a date."""
        return all(text.endswith("00:00:00") for text in self._moments)

    def _filled(self, row: int, columns: list[int]) -> list[Cell]:
        own = (self.layout.sheet.cell(row, column) for column in columns)
        return [cell for cell in own if not cell.is_blank]

    def _read_row(self, row: int, machine: str | None) -> None:
        layout = self.layout
        said = [cell.text for cell in self._filled(row, layout.words)]
        is_off = is_stop(*said) or (layout.is_of_stops and not terms.SHIFT.is_in(*said))
        given = self._filled(row, layout.dates)
        if layout.switch is not None:
            header = layout.sheet.table.headers[layout.switch]
            says_closed = is_stop(header) or (layout.is_of_stops and not terms.SHIFT.is_in(header))
            is_off = layout.sheet.cell(row, layout.switch).answer() == says_closed
            is_void = not is_off if layout.is_of_stops else is_off and not given
            if is_void or (given and not is_off and not self._hours(row)):
                return
        dated = [cell for cell in given if cell.kind == cells.DATE]
        spelled = [cell for cell in given if cell.kind != cells.DATE]
        if dated and spelled:
            raise spelled[0].fault("is no date; write it like 2030-01-31 08:00")
        if dated:
            is_work = not is_off and (layout.is_of_shifts or terms.SHIFT.is_in(*said))
            self._read_dated(row, dated, machine, is_work)
        elif layout.numbers and not (layout.days or layout.by_day or layout.is_of_shifts):
            self._read_stop(row, machine)
        else:
            self._read_weekly(row, spelled, machine, is_off)

    def _read_stop(self, row: int, machine: str | None) -> None:
        sheet, columns = self.layout.sheet, [*self.layout.numbers, self.layout.length]
        begin, end = (
            self.converter.span(sheet.cell(row, c), sheet.unit(c))
            for c in columns[:2]
            if c is not None
        )
        end += begin * (len(self.layout.numbers) == 1)
        if end < begin:
            raise sheet.cell(row, self.layout.numbers[1]).fault("is before the stop begins")
        self.entries.stops.append((machine, begin, end))

    def _read_weekly(
        self, row: int, spelled: list[Cell], machine: str | None, is_off: bool
    ) -> None:
        layout = self.layout
        is_cut_up = any(not layout.sheet.table.headers[c] for c in layout.hours)
        if is_cut_up and any(is_stop(cell.text) for cell in self._filled(row, layout.hours)):
            # A line such as "Mon-Fri break 10:00-10:30", which was split at its spaces.
            parts = self._filled(row, sorted(layout.days + layout.hours))
            self.add_text(parts[0]._replace(text=" ".join(cell.text for cell in parts)), machine)
            return
        hours = self._hours(row)
        for cell in self._filled(row, layout.hours):
            if has_hours(cell.text) and not cell.text[0].isdigit():  # It says the days too.
                self.add_text(cell, machine)
        days = self._days([*self._filled(row, layout.days), *spelled])
        for column, own in layout.by_day.items():
            cell = layout.sheet.cell(row, column)
            if has_hours(cell.text):
                breaks = [each for each in hours if each[2]]
                self._add(own, _ranges(cell, is_pause=False) + breaks, machine, is_off, cell)
            elif not is_stop(cell.text) and cell.answer():
                days |= own
        if hours and not days and not layout.by_day:
            if layout.days or layout.dates:
                raise layout.sheet.cell(row, (layout.days or layout.dates)[0]).fault("needs days")
            remedy = "otherwise add a column of days, such as Mon-Fri"
            self.converter.log.assume(f"the hours of {layout.sheet.place} hold every day", remedy)
            days = weekdays.EVERY_DAY
        if days and not hours and (layout.is_of_stops or self._says_only_off(row)):
            self.converter.start_for(layout.sheet.cell(row, 0))
            self.entries.shifts.append(day_off(days, machine))
        self._add(days, hours, machine, is_off, layout.sheet.cell(row, 0))

    def _says_only_off(self, row: int) -> bool:
        """As "Fri, off" does, while "Late shift, Fri, off" leaves that day's other shifts alone."""
        layout = self.layout
        columns = [*layout.words, *layout.hours, *layout.clocks, *layout.numbers]
        said = self._filled(row, [c for c in columns if c != self._machine_column])
        return bool(said) and not layout.by_day and all(is_stop(cell.text) for cell in said)

    def add_text(self, cell: Cell, machine: str | None) -> None:
        self.entries.shifts += shifts_in(cell, machine, self.converter)

    def _add(
        self,
        days: Days | None,
        hours: list[Hours],
        machine: str | None,
        is_off: bool,
        cell: Cell,
    ) -> None:
        if not days:
            return
        for begin, end, is_pause in hours:
            self.converter.start_for(cell)
            self.entries.shifts.append(Shift(days, begin, end, machine, is_pause or is_off))

    def _days(self, given: list[Cell]) -> frozenset[int]:
        """Two columns of single days are the first and the last."""
        found = []
        for cell in given:
            is_number = cell.text[0].isdigit()
            language = weekdays.language_of([cell.text]) if is_number else self.layout.language
            if (days := weekdays.days_in(cell.text, language)) is None:
                raise cell.fault("is neither days such as Mon-Fri nor a date such as 2030-01-31")
            found.append(days)
        if [len(days) for days in found] == [1, 1]:
            first, last = map(min, found)
            return frozenset((first + step) % 7 for step in range((last - first) % 7 + 1))
        return frozenset().union(*found)

    def _hours(self, row: int) -> list[Hours]:
        sheet, found = self.layout.sheet, list[Hours]()
        headers, ends = sheet.table.headers, self.layout.clocks + self.layout.numbers
        ends = sorted(ends) if self.layout.clocks and self.layout.numbers else ends
        for column in self.layout.hours:
            cell = sheet.cell(row, column)
            if cell.text[:1].isdigit():
                found += _ranges(cell, self._is_pause(column))
            elif not (cell.is_blank or has_hours(cell.text) or is_stop(cell.text)):
                raise cell.fault("is not hours such as 06:00-14:00")
        for columns in _paired(ends, [terms.STOP.is_in(headers[column]) for column in ends]):
            own = [sheet.cell(row, column) for column in columns]
            if all(cell.is_blank or is_stop(cell.text) for cell in own):
                continue
            begin = _time_of_day(own[0])
            if len(own) == 1 and self.layout.length is None:
                raise own[0].fault("has no end beside it")
            end = _time_of_day(own[1]) if len(own) > 1 else begin + round(self._length(row))
            _check_half_of_day(own)
            found.append((*overnight(begin, end), self._is_pause(columns[0])))
        return found

    def _is_pause(self, column: int) -> bool:
        return terms.STOP.is_in(self.layout.sheet.table.headers[column])

    def _length(self, row: int) -> float:
        """In seconds."""
        sheet, column = self.layout.sheet, self.layout.length
        assert column is not None
        cell, unit = sheet.cell(row, column), sheet.unit(column)
        if cell.is_blank:
            raise cell.fault("the stop has no end")
        if cell.kind == cells.NUMBER and unit is None:
            raise cell.fault("has no unit; state one in its header, as in 'Duration (h)'")
        return Converter(self.converter.log, TimeAxis("s")).span(cell, unit)

    def _read_dated(self, row: int, dated: list[Cell], machine: str | None, is_work: bool) -> None:
        self.converter.start_for(dated[0])
        if len(dated) > 2:
            raise dated[2].fault("is a third date in its row")
        first, last = self._moments[dated[0].text], self._moments[dated[-1].text]
        is_timed = self._is_timed(row, dated)
        hours = [] if is_timed else self._hours(row)
        if last < first:
            raise dated[-1].fault("is before the date beside it")
        if hours and is_work:
            only = self._days(self._filled(row, self.layout.days)) if last > first else None
            days = dates_between(first, last, only or weekdays.EVERY_DAY)
            self._add(days, hours, machine, False, dated[0])
            return
        try:
            periods = self._periods(row, dated, hours, is_timed)
        except OverflowError:
            raise dated[0].fault("begins a period that ends beyond the calendar") from None
        for begin, end in periods:
            if is_timed and is_work:
                midnight = datetime.combine(begin, time())
                since, until = (round((m - midnight).total_seconds()) for m in (begin, end))
                if until > 2 * DAY:
                    raise dated[-1].fault("ends a shift of over a day; give each day a row")
                self._add(one_date(begin), [(since, until, False)], machine, False, dated[0])
            else:
                self.entries.closures.append(Closure(begin, end, machine))

    def _is_timed(self, row: int, dated: list[Cell]) -> bool:
        """Whether the row's dates are moments, as against whole days."""
        layout, moments = self.layout, [self._moments[cell.text] for cell in dated]
        if any(moment.time() != time() for moment in moments):
            return True
        if ":" not in dated[-1].text or layout.has_hours:
            return False
        if moments[0] == moments[-1]:
            ends = [column for column in (*layout.clocks, layout.length) if column is not None]
            return len(dated) == 1 and bool(self._filled(row, ends))
        said = [cell.text for cell in self._filled(row, layout.words)]
        if self._are_all_padded and terms.HOLIDAY.is_in(*layout.texts, *said):
            self.converter.log.note(
                f"the last day of a holiday in {layout.sheet.place} counts in full"
            )
            return False
        return True

    def _periods(
        self, row: int, dated: list[Cell], hours: list[Hours], is_timed: bool
    ) -> list[tuple[datetime, datetime]]:
        first, last = self._moments[dated[0].text], self._moments[dated[-1].text]
        if hours:
            return [
                (first + timedelta(seconds=begin), last + timedelta(seconds=end - night))
                for begin, end, _ in hours
                for night in [DAY * (last > first and end > DAY)]
            ]
        length = self.layout.length
        if len(dated) == 1 and length is not None and self._filled(row, [length]):
            return [(first, first + timedelta(seconds=self._length(row)))]
        if not is_timed:
            return [(first, text.day_after(last))]
        if len(dated) == 2:
            return [(first, last)]
        ends = self._filled(row, self.layout.clocks)
        if not ends:
            raise dated[0].fault("has no end beside it")
        end = datetime.combine(first, time()) + timedelta(seconds=_time_of_day(ends[-1]))
        return [(first, end if end > first else text.day_after(end))]


def shifts_in(cell: Cell, machine: str | None, converter: Converter) -> tuple[Shift, ...]:
    converter.start_for(cell)
    with as_read_errors(cell.place):
        return text.shifts_in({machine: cell.text})


def _paired(columns: list[int], are_pauses: list[bool]) -> list[list[int]]:
    """From and to, first for the shifts and then for the pauses in them."""
    groups = [
        [column for column, is_pause in zip(columns, are_pauses, strict=True) if is_pause == wanted]
        for wanted in (False, True)
    ]
    return [own[at : at + 2] for own in groups for at in range(0, len(own), 2)]


def _ranges(cell: Cell, is_pause: bool) -> list[Hours]:
    if any(map(str.isalnum, HOURS.sub("", cell.text))):
        raise cell.fault("is not hours such as 06:00-14:00")
    with as_read_errors(cell.place):
        return [(*hours_of(found)[:2], is_pause) for found in HOURS.finditer(cell.text)]


def _check_half_of_day(ends: list[Cell]) -> None:
    """From 9 to 5 reads two ways in two cells, as it does in one."""
    texts = (c.text.replace(".5", ":30") if c.kind == cells.NUMBER else c.text for c in ends)
    is_fraction = any(cell.kind == cells.NUMBER and cell.number < 1 for cell in ends)
    if not is_fraction and (found := HOURS.fullmatch("-".join(texts))):
        with as_read_errors(ends[-1].place):
            hours_of(found)


def _time_of_day(cell: Cell) -> int:
    """In seconds. A bare number is the hour, or below 1 a spreadsheet's fraction of the day."""
    seconds = cell.number
    if cell.kind == cells.NUMBER and (cell.number < 1 or cell.number % 1 in (0, 0.5)):
        seconds *= SECONDS["d" if cell.number < 1 else "h"]
    elif cell.kind != cells.DURATION:
        seconds = -1
    if not 0 <= seconds <= DAY:
        raise cell.fault("is not a time of day such as 06:00")
    return round(seconds)
