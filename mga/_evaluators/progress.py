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
#: In place of a family: the operation before is of the same batch.
JOINED = -2

Array = NDArray[Any]


class Past(NamedTuple):
    """What else is settled about the operations that have started."""

    setup_begun: Array
    #: Until when the job has stayed on the machine after its end, or else 0.
    blocked_until: Array
    #: Rises from each operation of a machine to its next.
    turn: Array


class Reported(NamedTuple):
    """Ends that follow from reports, whatever the shop's times say."""

    #: Whether the operation ends `work_left` of working time after `as_of`.
    is_reported: Array
    as_of: Array
    work_left: Array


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
    reported: Reported | None = None

    def times(self) -> list[Array]:
        return [self.now, self.begun, *(self.past or ())[:2], *(self.reported or ())[1:]]

    def scaled(self, scale: Callable[[Array], Array]) -> Progress:
        past = self.past and Past(scale(self.past[0]), scale(self.past[1]), self.past.turn)
        reported = self.reported and Reported(self.reported[0], *map(scale, self.reported[1:]))
        now, begun = scale(self.now), scale(self.begun)
        return Progress(now, self.status, begun, self.machine, past, reported)

    def of_jobs(self, jobs: Array) -> Progress:
        past = self.past and Past(*(table[jobs] for table in self.past))
        reported = self.reported and Reported(*(table[jobs] for table in self.reported))
        status, begun, machine = self.status[jobs], self.begun[jobs], self.machine[jobs]
        return Progress(self.now, status, begun, machine, past, reported)

    def batches(self, family: Array, work: Array, has_batches: Array) -> tuple[Array, Array, Array]:
        """Three tables for the started operations, each of which may be a batch of its own.

        They are its machine's family before, whether another batch followed, and its batch's work.
        """
        assert self.past is not None
        jobs, stages = np.nonzero(self.status == STARTED)
        turns = np.lexsort((self.past.turn[jobs, stages], self.machine[jobs, stages], stages))
        jobs, stages = cells = jobs[turns], stages[turns]
        follows = (np.diff(stages, prepend=-1) == 0) & (
            np.diff(self.machine[cells], prepend=0) == 0
        )
        joins = follows & has_batches[stages] & (np.diff(self.begun[cells], prepend=0) == 0)
        joins &= np.diff(family[jobs], prepend=0) == 0
        firsts, batch = np.flatnonzero(~joins), np.cumsum(~joins) - 1
        family_before, is_followed = np.full(self.status.shape, -1), np.zeros_like(self.status)
        family_before[cells] = np.select([joins, follows], [JOINED, np.roll(family[jobs], 1)], -1)
        is_followed[cells] = np.append(follows[firsts[1:]], False)[batch]
        work = work.copy()
        work[cells] = np.maximum.reduceat(work[cells], firsts)[batch]
        return family_before, is_followed, work
