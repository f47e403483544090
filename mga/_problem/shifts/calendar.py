"""`Calendar`: shifts and closures, laid out as the breaks of one shop.

All times are the plant's wall clock, in which every day has 24 hours.
"""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple, Protocol, Self, TypeVar

import numpy as np

from mga._base.checks import show
from mga._problem.annotations import UNIT_SECONDS
from mga._problem.line import gaps
from mga._problem.line.machines import Breaks
from mga._problem.shifts import spans
from mga._problem.shifts.roster import Roster
from mga._problem.shifts.shift import DAY, Dates, Shift
from mga._problem.shifts.shop import Shop
from mga._problem.shifts.spans import Spans

_WEEK = 7 * DAY
_MOST_YEARS = 500
#: The shifts that begin on a day are over after this many.
_DAYS_OF_A_SHIFT = 2
_ASIDE = re.compile(r"\s*[(\[].*[)\]](?=(?: #\d+)?$)")


class Closure(NamedTuple):
    begin: datetime
    end: datetime
    machine: str | None = None


@dataclass(frozen=True)
class Calendar:
    shifts: tuple[Shift, ...] = ()
    closures: tuple[Closure, ...] = ()
    #: The latest moment at which the shop is planned anew, in its own units.
    now: float = 0
    #: Whether shifts that are only given by date also repeat before the first, and without their
    #: breaks. Calendars that were saved with no version mean that.
    repeats_back: bool = False
    #: If the shifts were changed in a replanning: its moment, before which they close nothing.
    since: datetime | None = None

    def laid_out(self, shop: Shop) -> dict[str, Any]:
        """The `breaks` and `downtime` of a shop with a start, as far as any sequence can reach."""
        assert shop.start is not None
        assert shop.time_unit is not None
        start, unit = shop.start.replace(tzinfo=None), UNIT_SECONDS[shop.time_unit]
        shifts, closures = self.with_names_of(shop)
        hours = [
            [Roster.of(shifts, stage, name, self.repeats_back) for name in own]
            for stage, own in zip(shop.machine_names, shop.machines, strict=True)
        ]
        closed: dict[str | None, Spans] = {}
        for begin, end, name in closures:
            since, until = ((moment - start).total_seconds() for moment in (begin, end))
            closed.setdefault(name, []).append((max(since, 0), until))
        odd = [span for own in closed.values() for span in own]
        reach = _reach(shop, hours, _eras(shifts), odd, self.now) if shifts else 0
        off = {own: own.time_off(*_day_and_second(start), reach) for own in _distinct(hours)}
        if self.since is not None:
            first = (self.since - start).total_seconds()
            off = {own: [(max(b, first), e) for b, e in off[own] if e > first] for own in off}

        @cache  # Most stages share one long calendar.
        def in_units(roster: Roster | None, stops: Breaks, given: Breaks) -> Spans:
            seconds = [*stops, *(() if roster is None else off[roster])]
            return spans.union([*given, *((begin / unit, end / unit) for begin, end in seconds)])

        breaks, downtime = [], []
        for at, (stage, names) in enumerate(zip(shop.machine_names, shop.machines, strict=True)):
            common = hours[at][0] if len(set(hours[at])) == 1 else None
            stops = (*closed.get(None, ()), *closed.get(stage, ()))
            breaks.append(in_units(common, stops, shop.breaks[at] if shop.breaks else ()))
            downtime.append(
                [
                    in_units(
                        own if common is None else None,
                        tuple(closed.get(name, ())) * (name != stage),
                        shop.downtime[at][k] if shop.downtime else (),
                    )
                    for k, (name, own) in enumerate(zip(names, hours[at], strict=True))
                ]
            )
        return {
            "breaks": breaks if any(breaks) else None,
            "downtime": downtime if any(map(any, downtime)) else None,
        }

    def with_names_of(self, shop: Shop) -> tuple[list[Shift], list[Closure]]:
        """With each machine spelled as the shop has it: "oven" may stand for "Oven (min)"."""
        names = dict.fromkeys([*shop.machine_names, *(n for own in shop.machines for n in own)])

        def spelled(field: str, name: str | None) -> str | None:
            if name is None or name in names:
                return name
            found = [n for n in names if name.casefold() == n.casefold()]
            found = found or [
                n for n in names if loosely(name) == loosely(n) and not _ASIDE.search(name)
            ]
            if len(found) != 1:
                raise ValueError(
                    f"{field} names {show(name)}, which is no machine: they are {show(list(names))}"
                )
            return found[0]

        return (
            [s._replace(machine=spelled("shifts", s.machine)) for s in self.shifts],
            [c._replace(machine=spelled("downtime", c.machine)) for c in self.closures],
        )


class ShopOnCalendar(Shop, Protocol):
    _calendar: Calendar | None

    def _on(self, calendar: Calendar) -> Self: ...


_S = TypeVar("_S", bound=ShopOnCalendar)


def reaching(shop: _S, now: float) -> _S:
    """The shop, with shifts that also reach far enough for a plan that is made at `now`."""
    calendar = shop._calendar
    if calendar is None or now <= calendar.now:
        return shop
    return shop._on(replace(calendar, now=now))


def loosely(machine: str) -> str:
    """The same for "oven 2" as for "Oven (min) #2"."""
    return "".join(_ASIDE.sub("", machine).replace("#", "").casefold().split())


def _distinct(hours: list[list[Roster]]) -> set[Roster]:
    return {own for row in hours for own in row}


def _day_and_second(moment: datetime) -> tuple[int, float]:
    midnight = datetime.combine(moment, datetime.min.time())
    return moment.toordinal(), (moment - midnight).total_seconds()


def _eras(shifts: list[Shift]) -> Spans:
    """The runs of days in which one week is like another. The last has no end."""
    dates = [shift.days for shift in shifts if isinstance(shift.days, Dates)]
    edges = sorted({day for own in dates for day in (own.first, own.last + 1)})
    return [(first + _DAYS_OF_A_SHIFT, end) for first, end in pairwise([0, *edges, math.inf])]


def _reach(shop: Shop, hours: list[list[Roster]], eras: Spans, odd: Spans, now: float) -> float:
    """The second by which every sequence has ended: in the first era with weeks enough for it."""
    assert shop.start is not None
    unit, rules = UNIT_SECONDS[shop.time_unit or ""], shop._rules
    fixed = [now, 0 if shop.release_dates is None else shop.release_dates.max()]
    if rules is not None:
        fixed += [rules.ready.max(), rules.pinned_starts.max(initial=0)]
        odd = odd + [(b * unit, e * unit) for own in rules.calendars for b, e in own.tolist()]
    today, second = _day_and_second(shop.start.replace(tzinfo=None))
    for first, last in eras:
        begin = max(float(max(fixed)) * unit, (first - today) * DAY - second)
        limit = (last - today) * DAY - second
        if limit - begin < _WEEK:
            continue
        off = {own: own.time_off(int(first), 0, _WEEK) for own in _distinct(hours)}
        weekly = [min(_WEEK - spans.length(off[own]) for own in row) for row in hours]
        if all(weekly):
            end = _after_whole_weeks(begin, _weeks_needed(shop, hours, off, weekly), odd)
            if end <= limit:
                break
    else:
        stage = shop.machine_names[weekly.index(0)]
        raise ValueError(f"shifts leave no working hours for a machine of {show(stage)}")
    if end > _MOST_YEARS * 365 * DAY:
        raise ValueError(
            f"shifts would have to be laid out for over {_MOST_YEARS} years; check their dates, "
            f"and that the times are in {shop.time_unit}"
        )
    return end


def _after_whole_weeks(begin: float, weeks: float, odd: Spans) -> float:
    """A week with a stop in it counts for nothing."""
    touched = [
        (max((since - begin) // _WEEK, 0), (until - begin) // _WEEK + 1) for since, until in odd
    ]
    for first, last in spans.union(touched):
        weeks += (last - first) * (first < weeks)
    return begin + weeks * _WEEK


def _lost_to_fitting(times: Any, hours: list[list[Roster]], off: dict[Roster, Spans]) -> Any:
    """By stage, the working time that may pass unused while operations wait for a shift that fits.

    One that fits every shift loses less than its length, and a longer one at most a week's work.
    """
    lost = np.zeros(len(hours))
    for stage, row in enumerate(hours):
        shifts = [spans.gaps(off[own], _WEEK) for own in row]
        shortest = min(end - begin for own in shifts for begin, end in own)
        is_long = times[:, stage] > shortest
        lost[stage] = times[~is_long, stage].sum() + is_long.sum() * max(map(spans.length, shifts))
    return lost


def _weeks_needed(
    shop: Shop, hours: list[list[Roster]], off: dict[Roster, Spans], weekly: list[float]
) -> float:
    """The lesser of two upper bounds on the weeks that any sequence's critical path takes.

    The first gives each stage's work the weeks that it needs alone, and adds a week for each time
    that the path may change machines. The second counts only the hours that all machines share.
    """
    unit, rules = UNIT_SECONDS[shop.time_unit or ""], shop._rules
    times = shop.times if rules is None else rules.longest_times(shop.times)
    work, waits = times.sum(axis=0, dtype=float) * unit, 0.0
    if shop.max_pauses is not None or shop.max_waits is not None:
        work += _lost_to_fitting(times * unit, hours, off)
    if rules is not None:
        counts = np.bincount(rules.family, minlength=len(rules.setups)).astype(float)
        work += counts @ rules.longest_setups().astype(float) * unit
        jobs, stages = np.arange(shop.n_jobs)[:, None], np.arange(shop.n_machines)
        waits = gaps.arrival(rules, 0.0, jobs, stages).sum() * unit
    zigzags = any(len(set(row)) > 1 for row in hours) or (rules and rules.uses("buffers"))
    passes = shop.times.size if zigzags else shop.n_machines
    weeks = float((work / weekly).sum()) + waits / _WEEK + passes
    if common := _WEEK - spans.length(spans.union(s for own in off.values() for s in own)):
        weeks = min(weeks, (float(work.sum()) + waits) / common)
    return math.floor(weeks) + 1
