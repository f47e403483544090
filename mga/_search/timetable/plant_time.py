"""`PlantTime`: a clock that stops while every machine is closed.

On it, a job that is put off by a minute ends a minute later, and never a night later. Most plants
have one calendar, and their timetables then need no arithmetic of breaks at all.
"""

from __future__ import annotations

from dataclasses import replace
from functools import reduce

import numpy as np

from mga._evaluators.breaks import closed_totals, working_time
from mga._evaluators.data import ShopData
from mga._evaluators.rules import Array, Rules

_NEVER = 2**62
_NO_BREAKS = np.zeros((0, 2), np.int64)
_BUCKETS_PER_BREAK = 4


class PlantTime:
    """Moments are in ticks, *on the wall* or in plant time."""

    def __init__(self, data: ShopData, stops: bool = True) -> None:
        rules = data.all_rules()
        # A visit of no length can take place in a break, and would lose its moment.
        has_instant_visits = not rules.skip_zeros and not data.times.all()
        # Maximum waits run on through the breaks, and are kept by moments on the wall.
        stops = stops and not has_instant_visits and not rules.uses("max_waits")
        breaks = reduce(_overlaps, rules.calendars) if stops else _NO_BREAKS
        self.has_breaks = len(breaks) > 0
        #: The wall time of the first 0, 1, 2, ... breaks.
        self.closed = closed_totals(breaks)
        #: Where each break begins in plant time. A last one never comes.
        self.begin = np.append(breaks[:, 0], _NEVER) - self.closed
        self._breaks = breaks
        self._latest = self.begin + rules.drift
        last = int(self.begin[-2]) if self.has_breaks else 0
        #: On average.
        self.closed_per_tick = float(self.closed[-1] / max(last, 1))
        #: For compiled code: how many breaks are over at each multiple of ``2**bucket_bits``.
        self.bucket_bits = (last // (_BUCKETS_PER_BREAK * len(self.begin))).bit_length()
        edges = np.arange((last >> self.bucket_bits) + 1) << self.bucket_bits
        self.buckets = np.searchsorted(self._latest, edges)

    def from_wall(self, times: Array) -> Array:
        return np.array(working_time(self._breaks, times))

    def closed_before(self, times: Array) -> Array:
        """What a plant time lacks of the first moment on the wall that has it."""
        return np.asarray(self.closed[np.searchsorted(self._latest, times)])

    def rules_in(self, rules: Rules) -> Rules:
        """With the breaks that not all machines share. Waits stay on the wall."""
        calendars = [self.from_wall(breaks) for breaks in rules.calendars]
        return replace(
            rules,
            calendars=tuple(_merged(breaks[breaks[:, 0] < breaks[:, 1]]) for breaks in calendars),
            ready=self.from_wall(rules.ready),
            pinned_starts=self.from_wall(rules.pinned_starts),
            given_stops=[(self.from_wall(stops), machines) for stops, machines in rules.stops],
            progress=None,
        )


def _overlaps(one: Array, other: Array) -> Array:
    """The times that two lists of breaks have in common."""
    edges = np.union1d(one, other)
    is_in_both = np.ones(len(edges), bool)
    for breaks in (one, other):
        is_in_both &= np.searchsorted(breaks.ravel(), edges, "right") % 2 == 1
    at = np.flatnonzero(is_in_both)
    return np.column_stack([edges[at], edges[at + 1]])


def _merged(breaks: Array) -> Array:
    """Those that touch become one."""
    is_apart = breaks[1:, 0] > breaks[:-1, 1]
    keep = np.concatenate([[True], is_apart.repeat(2), [True]])[: breaks.size]
    return np.reshape(breaks.ravel()[keep], (-1, 2))
