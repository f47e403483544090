"""Weights, release dates and due dates, which may be spans, times of day or calendar dates."""

from __future__ import annotations

import datetime

import numpy as np

from mga._readers.account import Account, ReadError
from mga._readers.grids import cells, dates
from mga._readers.grids.values import Floats, Values
from mga._readers.options import SECONDS, moment, time_of_day

_DAY = SECONDS["d"]
#: Dates this many times beyond all the work, and this large, are codes such as 300305 or 203011.
_FAR_BEYOND, _SMALLEST_CODE = 20, 10_000


def per_job(values: Values, total_time: float) -> dict[str, Floats]:
    """As `Instance` takes them, with a value for each of the table's rows."""
    found = {}
    if (column := values.chosen.get("weight_column")) is not None:
        found["weights"] = _filled_in(values, column, values.plain(column), 1, "1")
    if (release := _dates(values, "release_column", total_time)) is not None:
        column = values.chosen["release_column"]
        found["release_dates"] = _filled_in(values, column, np.maximum(release, 0), 0, "0")
    if (due := _dates(values, "due_column", total_time)) is not None:
        column = values.chosen["due_column"]
        found["due_dates"] = _filled_in(values, column, due, np.inf, "no due date")
    return found


def _filled_in(
    values: Values, column: int, numbers: Floats, default: float, meaning: str
) -> Floats:
    if np.isnan(numbers).any():
        values.account.note(f"a blank in {values.table.name(column)} is {meaning}")
    return np.where(np.isnan(numbers), default, numbers)


def _dates(values: Values, option: str, total_time: float) -> Floats | None:
    column = values.chosen.get(option)
    if column is None:
        return None
    values.refuse_faults(column)
    body, options = values.table.body, values.account.options
    kinds, numbers = (array[body.filled[:, column], column] for array in (body.kinds, body.numbers))
    explicit = getattr(options, option) is not None
    moments = None
    if (kinds == cells.NUMBER).all() and not (explicit and options.start is None):
        moments = dates.from_numbers(numbers.tolist(), total_time)
    if moments or (kinds == cells.DATE).any():
        return _calendar(values, column, moments, explicit)
    if _is_like_a_clock(values, column, total_time):
        if options.start is not None and numbers.max() <= _DAY:
            return _times_of_day(values, column)
        remedy = f"for times of day, below 24:00, give {_needed(values)}"
        if values.unit is None:
            raise ReadError(f"{values.table.title(column)} holds hours and minutes; {remedy}")
        values.account.assume(f"{values.table.title(column)} holds spans from time zero", remedy)
    spans = values.span(column, signed=option == "due_column")
    is_far = len(numbers) and np.nanmin(spans) > _FAR_BEYOND * total_time
    if (
        is_far
        and not explicit
        and (kinds == cells.NUMBER).all()
        and numbers.min() >= _SMALLEST_CODE
    ):
        values.account.assume(
            f"{values.table.title(column)} is in the unit of the times",
            "its numbers look like calendar dates or timestamps; write those like 2030-01-31 08:00",
        )
    return spans


def _is_like_a_clock(values: Values, column: int, total_time: float) -> bool:
    """Whether cells such as 08:45 may be times of day."""
    table = values.table
    is_span = table.labels[column].unit and ":" not in table.headers[column]
    if is_span or not any(map(cells.is_clock, table.distinct_texts(column))):
        return False
    if values.account.options.start is not None:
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
    return " and ".join(map(values.account.spell, names))


def _times_of_day(values: Values, column: int) -> Floats:
    table, account = values.table, values.account
    title, start = table.title(column), moment(account.options.start or "")
    assert values.unit is not None
    if (table.body.filled[:, column] & (table.body.kinds[:, column] != cells.DURATION)).any():
        raise ReadError(f"{title} mixes times of day with other values; write all like 08:45")
    midnight = datetime.datetime.combine(start, datetime.time())
    seconds = table.body.numbers[:, column] - (start - midnight).total_seconds()
    account.note(f"{table.name(column)} counts from {start:%H:%M}")
    if (seconds < 0).any():
        account.assume(
            f"a time in {title} up to 12 hours before the start is past, "
            "and an earlier one is on the next day",
            "otherwise write the day too, like 2030-01-31 08:00",
        )
    return np.where(seconds < -_DAY / 2, seconds + _DAY, seconds) / SECONDS[values.unit]


def _calendar(
    values: Values, column: int, moments: list[datetime.datetime] | None, explicit: bool
) -> Floats | None:
    table, account = values.table, values.account
    title, filled = table.title(column), table.body.filled[:, column]
    if account.options.start is None or values.unit is None:
        problem, remedy = f"{title} holds calendar dates", f"to use them, give {_needed(values)}"
        if explicit:
            raise ReadError(f"{problem}; {remedy}")
        account.assume(f"{problem}, which are left out", remedy)
        return None
    texts = table.body.take(filled).column_texts(column)
    moments = moments or dates.parse_dates(texts, title)
    if column == values.chosen.get("due_column"):
        moments = _at_due_time(moments, texts, title, account)
    start = moment(account.options.start)
    account.note(f"{table.name(column)} counts round the clock from {start}")
    numbers = np.full(len(filled), np.nan)
    numbers[filled] = [(date - start).total_seconds() / SECONDS[values.unit] for date in moments]
    return numbers


def _at_due_time(
    moments: list[datetime.datetime], texts: list[str], title: str, account: Account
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
    if (due_time := account.options.due_time) is None:
        account.assume(
            f"a date alone in {title} means 00:00, so a job that ends on its due day is late",
            f"{account.spell('due_time', '24:00')} allows the whole day",
        )
        return moments
    account.note(f"a date alone is due at {due_time}")
    later = time_of_day("due_time", due_time)
    # The calendar's last day stands for "no date" in many exports, and has no end.
    last = datetime.datetime.max - later
    return [
        min(date, last) + later if own else date for date, own in zip(moments, alone, strict=True)
    ]
