"""Why a machine is closed: for a short break, outside its shifts, or because it is down."""

from __future__ import annotations

from dataclasses import replace
from datetime import time
from typing import NamedTuple

import numpy as np

from mga._evaluators.rules import Array
from mga._problem.instance import Instance
from mga._problem.shifts import spans
from mga._problem.shifts.calendar import Closure
from mga._solution.dates import Timebase
from mga._solution.queues import Queue

#: In seconds. A regular stop that is longer is the time between two shifts.
_LONGEST_PAUSE = 2 * 3600


class BreaksByCause(NamedTuple):
    """Rows of (from, to), which together make up a machine's breaks."""

    closed: Array
    pause: Array
    #: Only as far as it takes working hours away.
    down: Array


def breaks_by_cause(shop: Instance, queues: list[Queue], until: float) -> list[BreaksByCause]:
    """For each machine, up to a time."""
    timebase, found = Timebase.of(shop), []
    longest = _LONGEST_PAUSE / timebase.seconds if timebase.unit else 0
    for queue, usual in zip(queues, _usual_breaks(shop, until), strict=True):
        breaks = [*map(tuple, queue.breaks[queue.breaks[:, 0] < until].tolist())]
        end = max([until, *(stop for _, stop in breaks[-1:])])
        opened = spans.gaps(breaks, end)
        down = spans.gaps([*opened, *usual], end)
        regular, down_rows = (
            np.reshape(s, (-1, 2)) for s in (spans.gaps(opened + down, end), down)
        )
        # A stop at time zero is the end of one whose length is not known.
        is_short = (regular[:, 1] - regular[:, 0] <= longest) & (regular[:, 0] > 0)
        found.append(BreaksByCause(regular[~is_short], regular[is_short], down_rows))
    return found


def _usual_breaks(shop: Instance, until: float) -> list[spans.Spans]:
    """By machine, when it would be closed if nothing were ever down."""
    breaks, own_hours = shop.breaks, None
    if shop._calendar is not None and shop._round_the_clock is not None:
        # Downtime also holds the nights that are past, if the shifts have changed in a replanning.
        holidays = tuple(filter(_is_holiday, shop._calendar.closures))
        calendar = replace(shop._calendar, closures=holidays, since=None, now=until)
        bare = shop._round_the_clock
        laid_out = calendar.laid_out(bare.replace(downtime=None) if bare.downtime else bare)
        breaks, own_hours = laid_out["breaks"], laid_out["downtime"]
    return [
        [*(breaks[stage] if breaks else ()), *(own_hours[stage][index] if own_hours else ())]
        for stage, names in enumerate(shop.machines)
        for index in range(len(names))
    ]


def _is_holiday(closure: Closure) -> bool:
    return closure.machine is None and closure.begin.time() == closure.end.time() == time()
