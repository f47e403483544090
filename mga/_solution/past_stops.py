"""The times in which machines stood still before a replanning, which the new plan must keep."""

from __future__ import annotations

import numpy as np

from mga._evaluators.rules import Array
from mga._problem.instance import Instance
from mga._problem.shifts import spans
from mga._solution.queues import closed_times
from mga._solution.record import Record


def with_past_stops(shop: Instance, plan: Record, now: float) -> Instance:
    """The shop, with downtime wherever only the plan had a machine closed before `now`.

    Otherwise a job that a breakdown has held up would seem to have ended long ago.
    """
    if plan.closed is None:
        return shop
    forgotten = [
        [_forgotten(*both, now) for both in zip(planned, stated, strict=True)]
        for planned, stated in zip(plan.closed, closed_times(shop), strict=True)
    ]
    if not any(map(any, forgotten)):
        return shop
    bare = shop._round_the_clock or shop
    for own, known in zip(forgotten, bare.downtime or (), strict=False):
        for stops, others in zip(own, known, strict=True):
            stops[:] = spans.union([*stops, *others])
    bare = bare.replace(downtime=forgotten)
    return bare._on(shop._calendar) if shop._calendar else bare


def _forgotten(planned: Array, stated: Array, now: float) -> spans.Spans:
    planned, stated = (rows[rows[:, 0] < now] for rows in (planned, stated))
    if np.array_equal(planned, stated):
        return []
    was_open = spans.gaps(map(tuple, planned.tolist()), now)
    return spans.gaps([*was_open, *map(tuple, stated.tolist())], now)
