"""The batches in a machine's queue. Where there are none, each operation is a batch of its own."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mga._evaluators.rules import Array
from mga._problem.instance import Instance
from mga._solution.queues import Queue
from mga._solution.schedule import Schedule


class Batches(NamedTuple):
    #: By turn, the number of the operation's batch on this machine, from 0.
    number: Array
    #: By batch, the turn of its first operation, and how many it has.
    first: Array
    size: Array

    @classmethod
    def of(cls, schedule: Schedule, queue: Queue) -> Batches:
        is_first = np.ones(len(queue.jobs), bool)
        if takes_batches(schedule.instance, queue.stage):
            is_first[1:] = np.diff(queue.of(schedule.batch)) != 0
        return cls.beginning(is_first)

    @classmethod
    def beginning(cls, is_first: Array) -> Batches:
        first = np.flatnonzero(is_first)
        return cls(is_first.cumsum() - 1, first, np.diff(first, append=len(is_first)))

    def largest(self, values: Array) -> Array:
        """By batch, of values by turn."""
        return np.maximum.reduceat(values, self.first) if len(values) else values


def takes_batches(shop: Instance, stage: int) -> bool:
    rules = shop._rules
    return bool(rules and rules.uses("batch_capacities") and rules.batch_capacities[stage] > 0)
