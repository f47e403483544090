"""Shifts, holidays and downtime as text: "Mon-Fri 06:00-14:00; Oven: daily 00:00-24:00"."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from datetime import date, datetime, time, timedelta
from typing import Any

from mga._base.checks import is_list, show
from mga._problem.shifts.calendar import Closure
from mga._problem.shifts.grammar import clauses_of
from mga._problem.shifts.hours import THROUGH
from mga._problem.shifts.meaning import shifts_of
from mga._problem.shifts.nights import with_breaks_placed
from mga._problem.shifts.shift import Shift
from mga._problem.shifts.tokens import DATE

_MOMENT = rf"({DATE})(?:[ T](\d\d?:\d\d(?::\d\d)?))?"
_PERIOD = re.compile(rf"{_MOMENT}(?:(?:{THROUGH}|/)(?:{_MOMENT}|(\d\d?:\d\d)))?")
_MACHINE = re.compile(r"(.+?)(?:(?<!\d):|:(?!\d\d)|=)(.*)", re.DOTALL)
_FOR_ALL = ("*", "all", "default", "")


def shifts_in(given: Any, known: tuple[Shift, ...] = ()) -> tuple[Shift, ...]:
    """From text, a list of texts, or a dict of either by machine. Breaks may be in `known` ones."""
    clauses = []
    for machine, entry in _entries("shifts", given, None):
        if not isinstance(entry, str):
            raise TypeError(f"shifts must be text like 'Mon-Fri 06:00-14:00', not {show(entry)}")
        clauses += clauses_of(entry, machine)
    if not clauses:
        raise ValueError("shifts is empty; write them like 'Mon-Fri 06:00-14:00'")
    return with_breaks_placed(shifts_of(clauses), known)


def closures_in(field: str, given: Any) -> tuple[Closure, ...]:
    """From dates, pairs of them, or text such as "2030-12-24..2030-12-26", also by machine."""
    return tuple(
        Closure(*_period(field, part), machine)
        for machine, entry in _entries(field, given, None)
        for part in (entry.split(",") if isinstance(entry, str) else [entry])
    )


def day_after(day: datetime) -> datetime:
    return day + min(timedelta(days=1), datetime.max - day)


def _entries(field: str, given: Any, machine: str | None) -> Iterator[tuple[str | None, Any]]:
    if isinstance(given, Mapping):
        for name, own in given.items():
            yield from _entries(field, own, _machine(name))
    elif isinstance(given, str):
        for entry in filter(str.strip, re.split(r"[;\n]", given)):
            named = _MACHINE.fullmatch(entry)
            yield (_machine(named[1]), named[2]) if named else (machine, entry)
    elif is_list(given) and not (field != "shifts" and _is_pair(given)):
        for item in given:
            yield from _entries(field, item, machine)
    else:
        yield machine, given


def _is_pair(given: Any) -> bool:
    return isinstance(given, tuple) and len(given) == 2 and not any(map(is_list, given))


def _machine(name: object) -> str | None:
    return None if name is None or str(name).strip().casefold() in _FOR_ALL else str(name).strip()


def _period(field: str, given: Any) -> tuple[datetime, datetime]:
    """A last date without a time of day counts in full."""
    text = "..".join(map(_written, given if isinstance(given, tuple) else [given]))
    found = _PERIOD.fullmatch(text)
    try:
        if found is None:
            raise ValueError(text)
        first, since, last, until, same_day = found.groups()
        begin, end = _moment(first, since), _moment(last or first, until or same_day)
    except (ValueError, OverflowError):
        raise ValueError(
            f"{field} has {show(text)}; write it like 2030-12-25, 2030-12-24..2030-12-26 or "
            "'Oven: 2030-03-05 08:00..2030-03-05 12:00'"
        ) from None
    if not (until or same_day) or (same_day and end <= begin):
        end = day_after(end)
    if end < begin:
        raise ValueError(f"{field} has {show(text)}, which ends before it begins")
    return begin, end


def _written(moment: object) -> str:
    """A datetime keeps its time of day, on its own wall clock, even if that is midnight."""
    if isinstance(moment, datetime):
        return moment.replace(tzinfo=None).isoformat(" ", "seconds")
    return str(moment).strip()


def _moment(day: str, clock: str | None) -> datetime:
    hours, minutes, seconds = map(int, [*(clock or "0:0").split(":"), "0"][:3])
    midnight = datetime.combine(date.fromisoformat(day), time())
    if (hours, minutes, seconds) == (24, 0, 0):
        return day_after(midnight)
    return midnight.replace(hour=hours, minute=minutes, second=seconds)
