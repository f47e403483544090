"""What has happened in a shop by the time at which it is planned anew."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

#: In `Progress.status`: the operation has not begun; its changeover has; it has not, but must keep
#: its machine, which only plans of version 2 say; or it has begun itself.
OPEN, CHANGING_OVER, ASSIGNED, STARTED = range(4)

Array = NDArray[Any]


class Past(NamedTuple):
    """What else is settled about the operations that have started."""

    setup_begun: Array
    #: Until when the job has stayed on the machine after its end, or else 0.
    blocked_until: Array
    #: Rises from each operation of a machine to its next.
    turn: Array


@dataclass(frozen=True, eq=False)
class Progress:
    """What has happened by `now`. Nothing else may begin before then. Arrays are [job][stage]."""

    now: Array  # of one number
    status: Array
    #: When the operation began, or else its changeover, or else `now`; and on which machine.
    begun: Array
    machine: Array
    #: Plans of version 2 lack it.
    past: Past | None = None

    def times(self) -> list[Array]:
        return [self.now, self.begun, *(self.past[:2] if self.past else ())]

    def scaled(self, scale: Callable[[Array], Array]) -> Progress:
        past = self.past and Past(scale(self.past[0]), scale(self.past[1]), self.past.turn)
        return Progress(scale(self.now), self.status, scale(self.begun), self.machine, past)

    def of_jobs(self, jobs: Array) -> Progress:
        past = self.past and Past(*(table[jobs] for table in self.past))
        return Progress(self.now, self.status[jobs], self.begun[jobs], self.machine[jobs], past)

    def neighbours(self, family: Array) -> tuple[Array, Array]:
        """Of each started operation: its machine's family before, and whether another followed."""
        assert self.past is not None
        jobs, stages = np.nonzero(self.status == STARTED)
        turns = np.lexsort((self.past.turn[jobs, stages], self.machine[jobs, stages], stages))
        jobs, stages = jobs[turns], stages[turns]
        follows = (np.diff(stages) == 0) & (np.diff(self.machine[jobs, stages]) == 0)
        family_before, is_followed = np.full(self.status.shape, -1), np.zeros_like(self.status)
        family_before[jobs[1:], stages[1:]] = np.where(follows, family[jobs[:-1]], -1)
        is_followed[jobs[:-1], stages[:-1]] = follows
        return family_before, is_followed
