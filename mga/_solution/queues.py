"""A timetable as each machine sees it: its jobs in turn, and the times at which it is closed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from mga._evaluators.rules import Array, Rules
from mga._problem.instance import Instance

#: By stage and machine, rows of (from, to).
Closed = tuple[tuple[Array, ...], ...]


@dataclass(frozen=True, eq=False)
class Queue:
    stage: int
    name: str
    jobs: Array
    #: Rows of (from, to), sorted and apart.
    breaks: Array
    ready: float

    def of(self, table: Array) -> Array:
        """The machine's cells of a table by job and stage."""
        return np.asarray(table[self.jobs, self.stage])

    def working_time(self, until: Any) -> Any:
        """From time zero."""
        if not len(self.breaks):
            return until
        return until - np.interp(until, self.breaks.ravel(), self._closed.repeat(2)[1:-1])

    def after_working(self, start: Array, work: Array) -> Array:
        worked = self.working_time(start) + work
        passed = np.searchsorted(self.breaks[:, 0] - self._closed[:-1], worked)
        return np.asarray(np.maximum(worked + self._closed[passed], start))

    @property
    def _closed(self) -> Array:
        """The length of the first 0, 1, 2, ... breaks."""
        return np.concatenate([[0], np.cumsum(self.breaks[:, 1] - self.breaks[:, 0])])


def closed_times(shop: Instance) -> Closed:
    rules = shop._rules or Rules.neutral(*shop.times.shape)
    by_stage = np.split(rules.calendar_of, np.cumsum(rules.machines)[:-1])
    return tuple(tuple(rules.calendars[index] for index in own) for own in by_stage)
