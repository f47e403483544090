"""A whole timetable from the general evaluator."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mga._evaluators.rules import Array


class Tables(NamedTuple):
    """In ticks, by job and stage. Each is -1 where the job skips the stage."""

    setup_start: Array
    setup: Array
    start: Array
    end: Array
    leave: Array
    machine: Array
    #: The working time from its start to its end.
    work: Array
    #: Whether it is in one batch with the operation before it on its machine.
    joins: Array

    @property
    def entries(self) -> Array:
        """When each job starts its first operation."""
        return np.asarray(self.start[np.arange(len(self.start)), (self.start >= 0).argmax(axis=1)])
