"""A `Calendar` in lists, text and numbers, as saved plans and pickles hold it."""

from __future__ import annotations

from datetime import date, datetime
from typing import Any

from mga._base import checks
from mga._problem.shifts.calendar import Calendar, Closure
from mga._problem.shifts.shift import DAY, Dates, Days, Shift, dates_between, one_date

#: Its key among a shop's arguments, whose `breaks` and `downtime` then lack those that it gives.
CALENDAR_KEY = "saved_calendar"
#: Version 1 states none. It has no periods, days off or added shifts, and `repeats_back`.
_VERSION = 2


def as_saved(calendar: Calendar) -> dict[str, Any]:
    shifts = list(map(_saved_shift, calendar.shifts))
    closures = [
        {"begin": begin.isoformat(), "end": end.isoformat(), "machine": machine}
        for begin, end, machine in calendar.closures
    ]
    saved: dict[str, Any] = {"shifts": shifts, "closures": closures, "now": float(calendar.now)}
    saved |= {"since": calendar.since.isoformat()} if calendar.since else {}
    return saved if calendar.repeats_back else saved | {"version": _VERSION}


def from_saved(saved: Any) -> Calendar:
    version = saved.get("version", 1) if isinstance(saved, dict) else 1
    if version not in (1, _VERSION):
        raise ValueError(f"{CALENDAR_KEY} is of version {checks.show(version)}; upgrade mga")
    try:
        return Calendar(
            tuple(_shift(**shift) for shift in saved["shifts"]),
            tuple(_closure(**closure) for closure in saved["closures"]),
            checks.real("now", saved["now"], 0),
            repeats_back=version == 1,
            since=_moment(saved["since"]) if "since" in saved else None,
        )
    except KeyError as error:
        raise ValueError(f"{CALENDAR_KEY} lacks the key {error}") from None
    except (TypeError, ValueError) as error:
        raise ValueError(f"{CALENDAR_KEY} is damaged: {error}") from None


def _saved_shift(shift: Shift) -> dict[str, Any]:
    saved = shift._asdict() | {"days": _saved_days(shift.days)}
    return {key: value for key, value in saved.items() if key != "is_added" or value}


def _saved_days(days: Days) -> Any:
    if not isinstance(days, Dates):
        return sorted(days)
    first, last = (date.fromordinal(day).isoformat() for day in (days.first, days.last))
    period = {"first": first, "last": last, "weekdays": sorted(days.weekdays)}
    return first if first == last else period


def _days(saved: Any) -> Days:
    if isinstance(saved, str):
        return one_date(date.fromisoformat(saved))
    weekdays = frozenset(saved["weekdays"] if isinstance(saved, dict) else saved)
    if not weekdays <= set(range(7)):
        raise ValueError("weekdays count from 0 to 6")
    if not isinstance(saved, dict):
        return weekdays
    first, last = date.fromisoformat(saved["first"]), date.fromisoformat(saved["last"])
    if (dates := dates_between(first, last, weekdays)) is None:
        raise ValueError(f"there are no such days from {first} to {last}")
    return dates


def _shift(
    days: Any, begin: Any, end: Any, machine: Any, is_pause: Any, is_added: Any = False
) -> Shift:
    if not 0 <= begin <= end <= 8 * DAY:
        raise ValueError(f"a shift cannot last from second {begin} to {end}")
    return Shift(_days(days), begin, end, _name(machine), bool(is_pause), bool(is_added))


def _closure(begin: Any, end: Any, machine: Any) -> Closure:
    return Closure(_moment(begin), _moment(end), _name(machine))


def _moment(text: Any) -> datetime:
    return datetime.fromisoformat(text).replace(tzinfo=None)


def _name(machine: Any) -> str | None:
    return None if machine is None else str(machine)
