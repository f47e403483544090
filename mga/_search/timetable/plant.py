"""`Plant`: the operations that a search may move, and what it feels of those that have started."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mga._core import Model
from mga._evaluators.data import ShopData
from mga._evaluators.rules import NONE, Array, Rules
from mga._problem.models import general_model
from mga._search.timetable.plant_time import PlantTime

#: An operation keeps its machine and its order among all that do, or stays ahead of the others.
KEPT, IN_FRONT = 1, 2


@dataclass(frozen=True, eq=False)
class Sequences:
    """What each machine does. All are [job][stage]."""

    #: Within the stage.
    machine: Array
    #: Rises from each operation of a machine to its next.
    turn: Array
    #: Whether it is in one batch with the operation before it.
    joins: Array

    def of_jobs(self, jobs: Array) -> Sequences:
        return Sequences(self.machine[jobs], self.turn[jobs], self.joins[jobs])


@dataclass(frozen=True, eq=False)
class Outset:
    """How each machine is when the search's operations begin."""

    free: Array
    #: Of its last job, or NONE.
    family: Array
    #: The job whose changeover is under way or NONE, and how much of that is done.
    changing_to: Array
    changed_over: Array


@dataclass(frozen=True, eq=False)
class Origins:
    """By job: how it waits for its first operation that is still open."""

    #: The stage that it comes from if that has a finite buffer, or else NONE.
    stage: Array
    #: The machine that it is on there, over all stages, or NONE if it is in the buffer.
    machine: Array
    end: Array
    #: How much longer than its release it may wait, or NONE.
    wait_left: Array

    def of_jobs(self, jobs: Array) -> Origins:
        return Origins(self.stage[jobs], self.machine[jobs], self.end[jobs], self.wait_left[jobs])


@dataclass(frozen=True, eq=False)
class Planned:
    """A job costs so much if any of its operations ends otherwise, or on another machine."""

    #: By [job][stage], in plant time. NONE for a job that may move for nothing.
    end: Array
    unit: Array
    cost: int


@dataclass(frozen=True, eq=False)
class Plant:
    #: In plant time, except for the due dates, the deadlines and the waits. A job's release date
    #: is its arrival for its first operation here.
    data: ShopData
    clock: PlantTime
    #: By [job][stage]: whether the search sees the operation, and 0, KEPT or IN_FRONT.
    visits: Array
    fixing: Array
    outset: Outset
    origins: Origins
    planned: Planned | None = None

    @classmethod
    def of(cls, data: ShopData) -> Plant:
        """All operations of a shop, as if none had started."""
        clock = PlantTime(data)
        rules = clock.rules_in(data.all_rules())
        nobody = np.full_like(rules.ready, NONE)
        visits = (data.times != 0) | (not rules.skip_zeros)
        return cls(
            data=replace(data, release=clock.from_wall(data.release), rules=rules),
            clock=clock,
            visits=visits,
            fixing=np.zeros(visits.shape, np.int64),
            outset=Outset(rules.ready, nobody, nobody, 0 * nobody),
            origins=Origins(*np.full((4, len(visits)), NONE)),
        )

    @property
    def rules(self) -> Rules:
        return self.data.all_rules()

    @cached_property
    def model(self) -> Model:
        return general_model(self.data)

    @property
    def has_one_order(self) -> bool:
        """With one machine at every stage, no job overtakes another."""
        return not self.rules.uses("machines_per_stage")

    @property
    def is_in_front(self) -> Array:
        return np.asarray(self.visits & (self.fixing == IN_FRONT))

    def units(self, sequences: Sequences) -> Array:
        """Each operation's machine, counted over all stages."""
        return np.asarray(self.rules.first_machine + sequences.machine)

    def in_turn(self, sequences: Sequences, cells: Array) -> tuple[Array, Array]:
        """The jobs and stages of some operations, machine by machine and each in its turn."""
        jobs, stages = np.nonzero(cells)
        order = np.lexsort((sequences.turn[cells], self.units(sequences)[cells]))
        return jobs[order], stages[order]

    def limits(self) -> tuple[Array, Array]:
        """By job and stage: the longest wait before the operation, and its pin, or NONE."""
        rules, shape = self.rules, self.visits.shape
        after = np.broadcast_to(np.where(rules.has_max_wait, rules.max_waits, NONE), shape)
        waits, coming = np.empty(shape, np.int64), self.origins.wait_left
        for stage in range(shape[1]):
            waits[:, stage] = coming
            coming = np.where(self.visits[:, stage], after[:, stage], coming)
        return waits, rules.pinned_starts.clip(NONE) if rules.uses("pins") else np.full(shape, NONE)

    def of_jobs(self, jobs: Array) -> Plant:
        """The plant of these jobs, numbered anew."""
        number = np.full(len(self.visits) + 1, NONE)
        number[jobs] = np.arange(len(jobs))
        return replace(
            self,
            data=self.data.of_jobs(jobs),
            visits=self.visits[jobs],
            fixing=self.fixing[jobs],
            planned=self.planned
            and Planned(self.planned.end[jobs], self.planned.unit[jobs], self.planned.cost),
            outset=replace(self.outset, changing_to=number[self.outset.changing_to]),
            origins=self.origins.of_jobs(jobs),
        )
