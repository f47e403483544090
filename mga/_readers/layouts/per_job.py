"""Weights, release dates and due dates, which may be spans, times of day or calendar dates."""

from __future__ import annotations

import datetime
from dataclasses import replace

import numpy as np

from mga._problem.fields import FIELDS, Field, Kind
from mga._readers.errors import ReadError
from mga._readers.grids import cells, dates
from mga._readers.grids.converter import since, typed
from mga._readers.grids.values import Floats, Values
from mga._readers.headers import matching, terms
from mga._readers.layouts.columns import HARD, PER_JOB
from mga._readers.log import ReadLog
from mga._readers.options import SECONDS, moment, time_of_day
from mga._readers.resolving.draft import ByJob

_DUE, _DEADLINES = FIELDS["due_dates"], FIELDS["deadlines"]
_DAY = SECONDS["d"]
#: Dates this many times beyond all the work, and this large, are codes such as 300305 or 203011.
_FAR_BEYOND, _SMALLEST_CODE = 20, 10_000


def per_job(values: Values, total_time: float) -> list[ByJob]:
    """With a value for each of the table's rows."""
    table, log, found = values.table, values.log, []
    for option, own in PER_JOB.items():
        if (column := values.chosen.get(option)) is None:
            continue
        explicit = getattr(log.options, option, None) is not None
        if own.kind is Kind.MOMENT:
            numbers = _dates(values, own, column, explicit, total_time)
        else:
            numbers = values.span(column) if own.kind is Kind.SPAN else values.plain(column)
        if numbers is None:
            continue
        named = matching.job_field(table.headers[column], table.labels[column])
        if explicit or named is not own or own.name == "fixed_starts":
            log.use(table, column, own.header.lower())
        else:
            log.use_as(table, column, own, unit=values.unit)
        # A job may be overdue from the start, but is not released before it.
        numbers = numbers if own.neutral is None else np.maximum(numbers, 0)
        place = table.body.origin.place or table.title(column)
        found.append(ByJob(own, place, numbers, header=table.headers[column]))
    return _with_deadlines(found, values)


def _with_deadlines(found: list[ByJob], values: Values) -> list[ByJob]:
    """Due dates that are marked as hard are deadlines too."""
    table, log = values.table, values.log
    due = next((own for own in found if own.field is _DUE), None)
    if (column := values.chosen.get(HARD)) is not None and due:
        says = {text: _says_hard(text) for text in ("", *table.distinct_texts(column))}
        is_hard = np.array([says[text] for text in table.body.column_texts(column)])
        values.refuse(column, is_hard & np.isnan(due.numbers), "needs a due date")
        found.append(replace(due, field=_DEADLINES, numbers=np.where(is_hard, due.numbers, np.nan)))
        log.use(table, column, "whether the due date is hard")
    elif column is not None:
        log.leave(table, column, "it says which due dates are hard, but none are read")
    # A deadline that is past can only be missed.
    return [
        replace(s, numbers=np.maximum(s.numbers, 0)) if s.field is _DEADLINES else s for s in found
    ]


def _says_hard(text: str) -> bool:
    return matching.says_hard(text) or (not terms.SOFT.is_all_of(text) and typed(text, "").answer())


def _dates(
    values: Values, own: Field, column: int, explicit: bool, total_time: float
) -> Floats | None:
    values.refuse_faults(column)
    body, options = values.table.body, values.log.options
    kinds, numbers = (array[body.filled[:, column], column] for array in (body.kinds, body.numbers))
    moments = None
    if (kinds == cells.NUMBER).all() and not (explicit and options.start is None):
        moments = dates.from_numbers(numbers.tolist(), total_time)
    if moments or (kinds == cells.DATE).any():
        return _calendar(values, own, column, moments, explicit)
    if _is_like_a_clock(values, column, total_time):
        if options.start is not None and numbers.max() <= _DAY:
            return _times_of_day(values, column)
        remedy = f"for times of day, below 24:00, give {_needed(values)}"
        if values.unit is None:
            raise ReadError(f"{values.table.title(column)} holds hours and minutes; {remedy}")
        values.log.assume(f"{values.table.title(column)} holds spans from time zero", remedy)
    spans = values.span(column, signed=own.neutral is None)
    is_far = len(numbers) and np.nanmin(spans) > _FAR_BEYOND * total_time
    if (
        is_far
        and not explicit
        and (kinds == cells.NUMBER).all()
        and numbers.min() >= _SMALLEST_CODE
    ):
        values.log.assume(
            f"{values.table.title(column)} is in the unit of the times",
            "its numbers look like calendar dates or timestamps; write those like 2030-01-31 08:00",
        )
    return spans


def _is_like_a_clock(values: Values, column: int, total_time: float) -> bool:
    """Whether cells such as 08:45 may be times of day."""
    table = values.table
    is_span = table.labels[column].unit and ":" not in table.headers[column]
    is_span = is_span or not (table.body.kinds[:, column] == cells.DURATION).any()
    if is_span or not any(map(cells.is_clock, table.distinct_texts(column))):
        return False
    if values.log.options.start is not None:
        return True
    seconds = table.body.numbers[table.body.filled[:, column], column]
    if not (seconds <= _DAY).all():
        return False
    # Beside times that are written the same way, they are spans unless no job could reach them.
    alike = any(
        map(cells.is_clock, (t for c in values.time_columns[:1] for t in table.distinct_texts(c)))
    )
    return not alike or seconds.min() > total_time * SECONDS[values.unit or "min"]


def _needed(values: Values) -> str:
    names = ["start", "time_unit"] if values.unit is None else ["start"]
    return " and ".join(map(values.log.spell, names))


def _times_of_day(values: Values, column: int) -> Floats:
    table, log = values.table, values.log
    title, start = table.title(column), moment(log.options.start or "")
    assert values.unit is not None
    if (table.body.filled[:, column] & (table.body.kinds[:, column] != cells.DURATION)).any():
        raise ReadError(f"{title} mixes times of day with other values; write all like 08:45")
    log.note(f"{table.name(column)} counts from {start:%H:%M}")
    if (table.body.numbers[:, column] < -since(start, _DAY) % _DAY).any():
        log.assume(
            f"a time in {title} up to 12 hours before the start is past, "
            "and an earlier one is on the next day",
            "otherwise write the day too, like 2030-01-31 08:00",
        )
    return np.asarray(since(start, table.body.numbers[:, column]) / SECONDS[values.unit])


def _calendar(
    values: Values, own: Field, column: int, moments: list[datetime.datetime] | None, explicit: bool
) -> Floats | None:
    table, log = values.table, values.log
    title, filled = table.title(column), table.body.filled[:, column]
    if log.options.start is None or values.unit is None:
        problem, remedy = f"{title} holds calendar dates", f"to use them, give {_needed(values)}"
        if explicit or table.told[column]:
            raise ReadError(f"{problem}; {remedy}")
        log.assume(f"{problem}, which are left out", remedy)
        log.leave(table, column, f"it needs {log.spell('start')}", is_settled=True)
        return None
    codes, first, index = np.unique(
        table.body.codes[filled, column], return_index=True, return_inverse=True
    )
    texts = table.body.texts_of(codes)
    moments = [moments[row] for row in first] if moments else dates.parse_dates(texts, title)
    if own in (_DUE, _DEADLINES):
        moments = _at_due_time(moments, texts, title, log)
    start = moment(log.options.start)
    if dates.offset_of(texts[0]) == "+0000":
        log.assume(f"the plant's clock is UTC, as in {title}", "otherwise write local times")
    numbers = np.full(len(filled), np.nan)
    seconds = np.array([(date - start).total_seconds() for date in moments])
    numbers[filled] = seconds[index] / SECONDS[values.unit]
    return numbers


def _at_due_time(
    moments: list[datetime.datetime], texts: list[str], title: str, log: ReadLog
) -> list[datetime.datetime]:
    """A date alone is 00:00 unless an option says otherwise, since files rely on that."""
    # A DataFrame and its exports spell every date with 00:00:00.
    is_padded = all(text.endswith("00:00:00") for text in texts)
    alone = [
        date.time() == datetime.time() and (is_padded or ":" not in text)
        for date, text in zip(moments, texts, strict=True)
    ]
    if not any(alone):
        return moments
    if (due_time := log.options.due_time) is None:
        log.assume(
            f"a date alone in {title} means 00:00, so a job that ends on its due day is late",
            f"{log.spell('due_time', '24:00')} allows the whole day",
        )
        return moments
    log.note(f"a date alone is due at {due_time}")
    later = time_of_day("due_time", due_time)
    # The calendar's last day stands for "no date" in many exports, and has no end.
    last = datetime.datetime.max - later
    return [
        min(date, last) + later if own else date for date, own in zip(moments, alone, strict=True)
    ]
