"""`Roster`: when one machine works. Days are ordinals, as in `date`."""

from __future__ import annotations

import bisect
import math
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from mga._problem.shifts import spans
from mga._problem.shifts.shift import DAY, Dates, Shift, weekday_of
from mga._problem.shifts.spans import Spans
from mga._problem.shifts.weekdays import EVERY_DAY


@dataclass(frozen=True)
class Roster:
    #: The machine's shifts, its stage's and those for all, up to the first with a week of its own.
    levels: tuple[tuple[Shift, ...], ...]
    added: tuple[Shift, ...]

    @classmethod
    def of(cls, shifts: Sequence[Shift], stage: str, machine: str, repeats_back: bool) -> Roster:
        names = dict.fromkeys((machine, stage, None))
        added = tuple(s._replace(machine=None) for s in shifts if s.is_added and s.machine in names)
        levels: list[tuple[Shift, ...]] = []
        for name in names:
            own = [s._replace(machine=None) for s in shifts if s.machine == name and not s.is_added]
            levels += [tuple(own)] * bool(own)
            if any(not shift.is_dated and not shift.is_pause for shift in own):
                return cls(tuple(levels), added)
        return cls((*levels, _week_for(levels, repeats_back)), added)

    def time_off(self, first: int, into_the_day: float, length: float) -> Spans:
        """In seconds from a moment of the day `first`."""
        days = range(first - 1, first + math.ceil(length / DAY) + 1)  # Last night may still run.
        usual = [
            [s for own in self.levels for s in own if not s.is_dated and weekday in s.days]
            for weekday in range(7)
        ]
        dated = [_by_date(own, days) for own in self.levels]
        added = _by_date(map(_dated_for_ever, self.added), days)
        found: dict[tuple[bool, bool], Spans] = {
            (is_added, is_pause): [] for is_added in (False, True) for is_pause in (False, True)
        }
        for day in days:
            midnight = (day - first) * DAY - into_the_day
            own = _most_particular(dated, day)
            for shift in _on_day(usual[weekday_of(day)], own, added.get(day, [])):
                span = (midnight + shift.begin, midnight + shift.end)
                found[shift.is_added, shift.is_pause].append(span)
        pauses = spans.union(found[False, True])
        working = spans.gaps(spans.gaps(found[False, False], length) + pauses, length)
        working += [part for span in found[True, False] for part in _around(span, pauses)]
        return spans.union(spans.gaps(working, length) + spans.clipped(found[True, True], length))


def _dated_for_ever(shift: Shift) -> Shift:
    days = shift.days
    return shift if isinstance(days, Dates) else shift._replace(days=Dates(0, sys.maxsize, days))


def _by_date(shifts: Iterable[Shift], days: range) -> dict[int, list[Shift]]:
    """Only within `days`, so that a period of any length costs the same."""
    found: dict[int, list[Shift]] = {}
    for shift in shifts:
        if isinstance(dates := shift.days, Dates):
            for day in range(max(dates.first, days.start), min(dates.last + 1, days.stop)):
                if weekday_of(day) in dates.weekdays:
                    found.setdefault(day, []).append(shift)
    return found


def _most_particular(levels: list[dict[int, list[Shift]]], day: int) -> list[Shift]:
    found: list[Shift] = []
    for level in levels:
        found += level.get(day, ())
        if not all(shift.is_pause for shift in found):
            break
    return found


def _on_day(usual: list[Shift], dated: list[Shift], added: list[Shift]) -> list[Shift]:
    """A date's hours replace the usual ones, even of a day that is closed, but keep its breaks."""
    if not all(shift.is_pause for shift in dated):
        usual = [s for s in usual if s.is_pause and 0 < s.end - s.begin < DAY]
    own = usual + dated
    if any(shift.is_day_off for shift in own):
        own = [shift for shift in own if shift.is_pause]
    for shift in added:
        own = [s for s in own if s.is_pause] if shift.is_day_off else [*own, shift]
    return own


def _around(added: tuple[float, float], pauses: Spans) -> Spans:
    """Added hours keep the breaks that lie within them, and override any other time off."""
    begin, end = added
    near = pauses[bisect.bisect(pauses, (begin, math.inf)) : bisect.bisect(pauses, (end,))]
    edges = [begin, *(edge for pause in near if pause[1] < end for edge in pause), end]
    return list(zip(edges[::2], edges[1::2], strict=True))


def _week_for(levels: list[tuple[Shift, ...]], repeats_back: bool) -> tuple[Shift, ...]:
    """Without weekly shifts: round the clock, or else no work until the last dates repeat."""
    dates = [s.days for own in levels for s in own if isinstance(s.days, Dates) and not s.is_pause]
    if not dates:
        return (Shift(EVERY_DAY, 0, DAY),)
    first, last = min(own.first for own in dates), max(own.last for own in dates)
    week = range(last - 6, last + 1)
    dated = [_by_date(own, week) for own in levels]
    repeated = [
        shift._replace(days=frozenset({weekday_of(day)}))
        for day in week
        for shift in _most_particular(dated, day)
        if not shift.is_pause
    ]
    idle = Shift(Dates(first if repeats_back else 0, last, EVERY_DAY), 0, 0)
    if repeats_back:
        return (*repeated, idle)
    # The last week's breaks repeat with it, but only from then on.
    breaks = [
        shift._replace(days=Dates(last + 1, sys.maxsize, frozenset({weekday_of(day)})))
        for day in week
        for shift in _most_particular(dated, day)
        if shift.is_pause and 0 < shift.end - shift.begin < DAY
    ]
    return (*repeated, *breaks, idle)
