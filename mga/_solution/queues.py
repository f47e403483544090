"""A timetable as each machine sees it: its jobs in turn, and the times at which it is closed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from mga._evaluators.breaks import after_working, working_time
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
        return working_time(self.breaks, until)

    def after_working(self, start: Array, work: Array) -> Array:
        return after_working(self.breaks, start, work)


def closed_times(shop: Instance) -> Closed:
    rules = shop._rules or Rules.neutral(*shop.times.shape)
    by_stage = np.split(rules.calendar_of, np.cumsum(rules.machines)[:-1])
    return tuple(tuple(rules.calendars[index] for index in own) for own in by_stage)
