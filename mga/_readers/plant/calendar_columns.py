"""Whether a sheet lists shifts, holidays or downtime, and what each of its columns holds."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from datetime import time
from itertools import cycle

from mga._problem.shifts import weekdays
from mga._problem.shifts.hours import HOURS
from mga._readers.grids import cells, dates
from mga._readers.headers import terms
from mga._readers.headers.words import Role
from mga._readers.plant.sheet import Sheet

_ROWS_SAMPLED = 200
#: Smaller numbers are hours or spans, and not a spreadsheet's days.
_LONGEST_SPAN = 10_000
_OF_JOBS = (Role.DUE, Role.WEIGHT, Role.PRIORITY, Role.QUANTITY)


@dataclass
class Layout:
    sheet: Sheet
    language: weekdays.Language
    machine: int | None = None
    #: The columns of weekdays such as Mon-Fri, of dates, of times of day, and of whole ranges.
    days: list[int] = field(default_factory=list)
    dates: list[int] = field(default_factory=list)
    clocks: list[int] = field(default_factory=list)
    hours: list[int] = field(default_factory=list)
    #: Those of bare numbers under "From" and "To", and that of a stop's length.
    numbers: list[int] = field(default_factory=list)
    length: int | None = None
    #: Those headed by days, which hold a mark or hours.
    by_day: dict[int, frozenset[int]] = field(default_factory=dict)
    #: That of yes and no, under a header such as "Working".
    switch: int | None = None
    #: One of yes and no that says something else, of each machine.
    aside: int | None = None
    words: list[int] = field(default_factory=list)

    @property
    def texts(self) -> tuple[str, ...]:
        return (*self.sheet.titles, *self.sheet.table.headers)

    @property
    def is_of_stops(self) -> bool:
        """Whether the sheet as a whole lists time off."""
        for text in (*self.sheet.titles, *self.sheet.table.headers[:1]):
            if terms.SHIFT.is_in(text) or is_stop(text):
                return not terms.SHIFT.is_in(text) or terms.HOLIDAY.is_all_of(text)
        return False

    @property
    def is_of_shifts(self) -> bool:
        is_weekly = bool(self.by_day or (self.days and not self.dates))
        return not self.is_of_stops and (is_weekly or terms.SHIFT.is_in(*self.texts))

    @property
    def is_announced(self) -> bool:
        """Whether anything but the dates themselves says that they are days off."""
        return self.machine is not None or self.is_named

    @property
    def is_named(self) -> bool:
        """Whether words say so, and not only a machine beside the dates."""
        words = (text for c in self.words for text in self.sheet.table.distinct_texts(c))
        is_period = len(self.dates + self.clocks) > 1 and any(
            map(_is_end, self.sheet.table.headers)
        )
        return is_period or is_stop(*self.texts, *words)

    @property
    def has_hours(self) -> bool:
        """Whether a row's hours have columns of their own, apart from its dates."""
        ends = len(self.clocks + self.numbers)
        return bool(self.hours or ends > 1 or (ends and self.length is not None))

    @property
    def used(self) -> dict[int | None, str]:
        table = self.sheet.table
        # Beside its two ends, a shift's length says nothing new.
        spare = [
            c
            for c in self.sheet.time_columns
            if table.labels[c].role is Role.TIME and table.labels[c].sure
        ]
        found: dict[int | None, str] = dict.fromkeys(
            spare * bool(self.hours or self.clocks[1:]), "length"
        )
        found.update(dict.fromkeys([*self.days, *self.by_day], "days"))
        found.update(dict.fromkeys(self.hours, "hours"))
        for own in (self.dates, self.clocks, self.numbers):
            found |= zip(own, cycle(("from", "to")), strict=False)
        return found | {self.machine: "machine", self.length: "length", self.switch: "yes or no"}


def is_stop(*texts: str) -> bool:
    return terms.STOP.is_in(*texts) or terms.HOLIDAY.is_in(*texts)


def names_a_switch(header: str) -> bool:
    """Whether all of it asks if a row is worked: "Working day" does, and "Paid break" does not."""
    for term in (terms.HOLIDAY, terms.STOP, terms.SHIFT, terms.OPEN, terms.DAYS):
        header = term.rest_of(header)
    return not header


def recognised(sheet: Sheet) -> Layout | None:
    table = sheet.table
    is_of_jobs = any(
        label.role in _OF_JOBS
        or (label.role is Role.JOB and label.sure and not terms.SHIFT.is_in(h))
        for h, label in zip(table.headers, table.labels, strict=True)
    )
    rules = (table.field(column) for column in sheet.columns if table.is_numeric(column))
    is_of_rules = (
        any(own and own.is_per_operation for own in rules)
        and not is_stop(sheet.name)
        and not terms.SHIFT.is_in(sheet.name)
    )
    if is_of_jobs or is_of_rules or not sheet.rows:
        return None
    sheet = _with_serial_dates(sheet)
    table = sheet.table
    samples = [table.distinct_texts(column)[:_ROWS_SAMPLED] for column in sheet.columns]
    worded = [t for texts in (table.headers, *samples) for t in texts if not t[:1].isdigit()]
    layout = Layout(sheet, weekdays.language_of(worded))
    for column, texts in enumerate(samples):
        _sort_column(layout, column, texts)
    _drop_strangers(layout)
    is_of_machines = layout.machine is not None and not (layout.days or layout.dates)
    if (
        layout.switch is not None
        and is_of_machines
        and not names_a_switch(table.headers[layout.switch])
    ):
        layout.aside, layout.switch = layout.switch, None
    for columns in (layout.dates, layout.clocks, layout.numbers, layout.days):
        if len(columns) == 2 and _is_end(table.headers[columns[0]]):
            columns.sort(key=lambda column: _is_end(table.headers[column]))
    unknown = [c for c in sheet.time_columns if c not in layout.used]
    has_hours = bool(layout.hours or len(layout.clocks) > 1)
    is_weekly = bool(layout.days or layout.by_day)
    is_named = layout.is_of_stops or layout.is_of_shifts
    if len(layout.numbers) + (layout.length is not None) > 1 and not layout.dates:
        return layout if is_named else None
    if layout.by_day and (layout.hours or _have_hours(layout)):
        return layout
    is_sure = (has_hours and is_weekly) or (bool(layout.dates) and layout.is_announced and is_named)
    if len(unknown) > is_named and not is_sure:
        return None
    is_spelled_out = any(_has_days_and_hours(text) for c in layout.hours for text in samples[c])
    return (
        layout
        if layout.dates or is_spelled_out or (has_hours and (is_weekly or is_named))
        else None
    )


def _drop_strangers(layout: Layout) -> None:
    """Where known headers give the dates or the hours, an unknown one holds something else."""
    table = layout.sheet.table

    def is_known(column: int) -> bool:
        header, label = table.headers[column], table.labels[column]
        words = (terms.FROM, terms.TO, terms.START, terms.END, terms.SHIFT, terms.DAYS)
        is_of_time = label.role in (Role.DATE, Role.TIME) or label.unit is not None
        return not header or any(t.is_in(header) for t in words) or is_stop(header) or is_of_time

    has_ends = sum(map(is_known, layout.clocks + layout.numbers)) > 1
    says_when = has_ends or any(map(is_known, layout.dates + layout.hours))
    is_weekly = bool(layout.days or layout.by_day)
    for own in (layout.dates, layout.clocks, layout.hours):
        is_replaced = is_weekly if own is layout.dates else has_ends or bool(layout.dates)
        if (is_replaced and says_when) or any(map(is_known, own)):
            own[:] = filter(is_known, own)


def _is_end(header: str) -> bool:
    return terms.TO.is_in(header) or terms.END.is_in(header)


def _with_serial_dates(sheet: Sheet) -> Sheet:
    """With dates where a spreadsheet has left its numbers for them."""
    grid = sheet.grid
    where = (grid.kinds == cells.NUMBER) & (grid.numbers > _LONGEST_SPAN)
    is_named = is_stop(*sheet.titles, *sheet.table.headers) or any(
        map(_is_end, sheet.table.headers)
    )
    moments = dates.from_numbers(grid.numbers[where].tolist(), 0) if is_named else None
    if not moments or any(sheet.table.labels[column].unit for column in sheet.columns):
        return sheet
    is_timed = any(moment.time() != time() for moment in moments)
    texts = [cells.Dated(moment if is_timed else moment.date()) for moment in moments]
    return replace(sheet, grid=grid.with_cells(where, texts))


def _have_hours(layout: Layout) -> bool:
    table = layout.sheet.table
    return any(has_hours(text) for c in layout.by_day for text in table.distinct_texts(c))


def has_hours(text: str) -> bool:
    return bool(HOURS.search(text))


def _has_days_and_hours(text: str) -> bool:
    days = HOURS.split(text)[0]
    return ":" in text and weekdays.days_in(days, weekdays.language_of([days])) is not None


def _sort_column(layout: Layout, column: int, texts: list[str]) -> None:
    table = layout.sheet.table
    header, label = table.headers[column], table.labels[column]
    kinds = set(table.body.kinds[:, column].tolist())
    is_end = any(t.is_in(header) for t in (terms.FROM, terms.TO, terms.START, terms.END))
    days = None if header[:1].isdigit() else weekdays.days_in(header, layout.language)
    is_of_days = terms.DAYS.is_in(header) and cells.DATE not in kinds
    if table.is_told(column, "label"):
        return
    if cells.DATE in kinds:
        layout.dates.append(column)
    elif _mostly([_are_days(text, layout, is_of_days) for text in texts]) and not (
        layout.days and any(map(terms.ALL.is_all_of, texts))
    ):
        layout.days.append(column)
    elif days is not None and not (is_end and len(days) == 1 and len(header) < 3):
        layout.by_day[column] = days
    elif texts and all(terms.YES.is_all_of(t) or terms.NO.is_all_of(t) for t in texts):
        if layout.switch is None or not names_a_switch(table.headers[layout.switch]):
            layout.switch = column
    elif label.role in (Role.MACHINE, Role.FACTORY, Role.STEP) and not label.numbered:
        layout.machine = column if layout.machine is None or texts else layout.machine
    elif not is_end and label.is_timed and table.is_numeric(column) and not layout.clocks[1:]:
        is_length = terms.LENGTH.is_in(header) or label.unit
        if is_length:
            layout.length = column
        elif _mostly(list(map(cells.is_clock, texts))):
            layout.clocks.append(column)
    elif _mostly(list(map(cells.is_clock, texts))) and (is_end or not label.is_timed):
        layout.clocks.append(column)
    elif is_end and table.is_numeric(column):
        layout.numbers.append(column)
    elif any(map(has_hours, texts)) and (terms.SHIFT.is_in(header) or ":" in "".join(texts)):
        layout.hours.append(column)
    elif not table.is_numeric(column):
        layout.words.append(column)


def _are_days(text: str, layout: Layout, is_headed: bool) -> bool:
    if text[:1].isdigit():
        return is_headed and weekdays.days_in(text, weekdays.language_of([text])) is not None
    return weekdays.days_in(text, layout.language) is not None


def _mostly(answers: list[bool]) -> bool:
    return bool(answers) and 2 * sum(answers) >= len(answers)
