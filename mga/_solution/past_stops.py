"""The times in which machines stood still before a replanning, which the new plan must keep."""

from __future__ import annotations

from dataclasses import replace
from datetime import datetime

import numpy as np

from mga._evaluators.rules import Array
from mga._problem.instance import Instance
from mga._problem.shifts import spans
from mga._solution.dates import Timebase
from mga._solution.queues import Closed, closed_times
from mga._solution.record import NOISE, Record


def with_past_stops(shop: Instance, plan: Record, now: float) -> Instance:
    """The shop, with downtime wherever only the plan had a machine closed before `now`.

    Otherwise a job that a breakdown has held up would seem to have ended long ago. Shifts that
    differ from the plan's hold from `now` on, while a further stop in the past is news, and stays.
    """
    if plan.closed is None:
        return shop
    stated = closed_times(shop)
    if shop._calendar and shop._calendar.shifts and any(map(any, _only(stated, plan.closed, now))):
        moment = Timebase.of(shop).moment(now) or datetime.max
        later = shop._on(replace(shop._calendar, since=moment.replace(tzinfo=None)))
        if _only(closed_times(later), plan.closed, now) != _only(stated, plan.closed, now):
            shop, stated = later, closed_times(later)
    forgotten = _only(plan.closed, stated, now)
    if not any(map(any, forgotten)):
        return shop
    bare = shop._round_the_clock or shop
    for own, known in zip(forgotten, bare.downtime or (), strict=False):
        for stops, others in zip(own, known, strict=True):
            stops[:] = spans.union([*stops, *others])
    bare = bare.replace(downtime=forgotten)
    return bare._on(shop._calendar) if shop._calendar else bare


def _only(closed: Closed, other: Closed, now: float) -> list[list[spans.Spans]]:
    """By stage and machine, the times before `now` that are in `closed` and not in `other`."""
    return [
        [_without(*both, now) for both in zip(*stage, strict=True)]
        for stage in zip(closed, other, strict=True)
    ]


def _without(closed: Array, other: Array, now: float) -> spans.Spans:
    closed, other = (rows[rows[:, 0] < now] for rows in (closed, other))
    if np.array_equal(closed, other):
        return []
    was_open = spans.gaps(map(tuple, closed.tolist()), now)
    rest = spans.gaps([*was_open, *map(tuple, other.tolist())], now)
    return [(begin, end) for begin, end in rest if end - begin > NOISE * now]
