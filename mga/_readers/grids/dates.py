"""Calendar dates, as seconds after a start."""

from __future__ import annotations

import datetime
import re

from mga._base.checks import show
from mga._readers.errors import ReadError
from mga._readers.grids.cells import EAST_ASIAN_DAY, Dated

#: A spreadsheet's numbers for the days from 2000 to 2060.
_SERIAL_DAYS = (36526, 58441)
_SERIAL_ZERO = datetime.datetime(1899, 12, 30)
_PARTS = re.compile(
    r"(\d+)([-/. ])(\w+)\2(\d+)(?:(?:,? |T)(\d+)(?::(\d+)(?::(\d+)(?:\.\d+)?)?)?"
    r"\s?(?:([ap])\.?\s?m\.?|uhr)?)?",
    re.IGNORECASE,
)
_OFFSET = re.compile(r"(?<=[\dMm]) ?(?:Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?)$")
_DIGITS = re.compile(r"(20\d\d)(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d)?)?")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


def from_numbers(numbers: list[float], horizon: float) -> list[datetime.datetime] | None:
    """Numbers that no job could reach as a spreadsheet's days, or as digits such as 20300305."""
    if not numbers or min(numbers) <= horizon:
        return None
    if _SERIAL_DAYS[0] <= min(numbers) and max(numbers) <= _SERIAL_DAYS[1]:
        return [_SERIAL_ZERO + datetime.timedelta(seconds=round(days * 86400)) for days in numbers]
    found = [_DIGITS.fullmatch(f"{number:.15g}") for number in numbers]
    try:
        moments = [datetime.datetime(*map(int, parts.groups("0"))) for parts in found if parts]  # type: ignore[arg-type]
    except ValueError:
        return None
    return moments if all(found) else None


def parse_dates(texts: list[str], place: str) -> list[datetime.datetime]:
    """A column's dates. Day and month must be in one order, which some date has to show."""
    if len(offsets := {offset_of(text): text for text in texts if offset_of(text)}) > 1:
        both = " and ".join(map(show, list(offsets.values())[:2]))
        raise ReadError(f"{place} has {both}; write all in the plant's local time")
    readings = [[_parse(text, day_first) for text in texts] for day_first in (True, False)]
    whole = [[date for date in dates if date] for dates in readings if all(dates)]
    if not whole:
        faulty = texts[max(dates.index(None) for dates in readings)]
        raise ReadError(f"{place} has {show(faulty)}; write dates like 2030-01-31 08:00")
    for text, one, other in zip(texts, whole[0], whole[-1], strict=True):
        if one != other:
            raise ReadError(
                f"{place} has {show(text)}, whose day and month could be either way round; "
                "write dates like 2030-01-31"
            )
    return whole[0]


def offset_of(text: str) -> str:
    """Its offset from UTC, such as "+0100", or "". The time before it is the wall clock's."""
    found = _OFFSET.search(text) if ":" in text and not isinstance(text, Dated) else None
    return "" if found is None else (re.sub(r"[^\d+-]", "", found[0]) or "+").ljust(5, "0")


def is_date(text: str) -> bool:
    return any(_parse(text, day_first) for day_first in (True, False))


def _parse(text: str, day_first: bool) -> datetime.datetime | None:
    if isinstance(text, Dated):
        return text.moment
    text = EAST_ASIAN_DAY.sub(r"\1-\2-\3 ", text).strip()
    found = _PARTS.fullmatch(_OFFSET.sub("", text) if ":" in text else text)
    if not found:
        return None
    day, mark, month, year, *clock, half = found.groups("0")
    if len(day) == 4:
        year, day = day, year
    elif month[:3].casefold() in _MONTHS:
        month = str(_MONTHS.index(month[:3].casefold()) + 1)
    elif not day_first and mark != ".":
        day, month = month, day
    try:
        hour, minute, second = map(int, clock)
        if half != "0" and hour <= 12:
            hour = hour % 12 + 12 * (half in "pP")
        full_year = int(year) + 2000 * (len(year) == 2)
        return datetime.datetime(full_year, int(month), int(day), hour, minute, second)
    except (ValueError, OverflowError):
        return None
