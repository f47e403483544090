"""`Plant`: the operations that a search may move, and what it feels of all others."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mga._core import Model
from mga._evaluators.data import ShopData
from mga._evaluators.rules import UNLIMITED, Array, Rules
from mga._problem.models import general_model
from mga._search.timetable.plant_time import PlantTime

NONE = -1


@dataclass(frozen=True, eq=False)
class Sequences:
    """What each machine does. Both are [job][stage]."""

    #: Within the stage.
    machine: Array
    #: Rises from each operation of a machine to its next.
    turn: Array

    def of_jobs(self, jobs: Array) -> Sequences:
        return Sequences(self.machine[jobs], self.turn[jobs])


@dataclass(frozen=True, eq=False)
class Times:
    """In plant time, by [job][stage]."""

    start: Array
    end: Array
    leave: Array


@dataclass(frozen=True, eq=False)
class Edge:
    """What each machine does right before the plant's operations, or right after them."""

    #: Of that job, or NONE.
    family: Array
    #: When the machine is free of the job before, or when the job after arrives.
    time: Array


@dataclass(frozen=True, eq=False)
class Origins:
    """By job: where it waits for its first operation, if that is at a finite buffer."""

    stage: Array  # or NONE
    #: Over all stages. NONE if the job has left it for the buffer.
    machine: Array
    end: Array


@dataclass(frozen=True, eq=False)
class Plant:
    #: In plant time, except for the due dates and the waits. A job's release date is its arrival
    #: for its first operation here.
    data: ShopData
    clock: PlantTime
    #: By [job][stage]: whether the search sees the operation, and whether it must leave it in its
    #: place at the front of its machine.
    visits: Array
    is_fixed: Array
    before: Edge
    after: Edge
    origins: Origins
    #: By machine: the job whose changeover is under way or NONE, and how much of that is done.
    changing_to: Array
    changed_over: Array

    @classmethod
    def of(cls, data: ShopData) -> Plant:
        """All operations of a shop, as if none had started."""
        clock, (n_jobs, _) = PlantTime(data), data.times.shape
        rules = clock.rules_in(data.all_rules())
        zeros = np.zeros_like(rules.ready)
        visits = (data.times != 0) | (not rules.skip_zeros)
        return cls(
            data=replace(data, release=clock.from_wall(data.release), rules=rules),
            clock=clock,
            visits=visits,
            is_fixed=np.zeros_like(visits),
            before=Edge(zeros + NONE, rules.ready),
            after=Edge(zeros + NONE, zeros),
            origins=Origins(*np.full((3, n_jobs), NONE)),
            changing_to=zeros + NONE,
            changed_over=zeros,
        )

    @property
    def rules(self) -> Rules:
        return self.data.all_rules()

    @cached_property
    def model(self) -> Model:
        return general_model(self.data)

    def units(self, sequences: Sequences) -> Array:
        """Each operation's machine, counted over all stages."""
        return np.asarray(self.rules.first_machine + sequences.machine)

    def in_turn(self, sequences: Sequences, cells: Array) -> tuple[Array, Array]:
        """The jobs and stages of some operations, machine by machine and each in its turn."""
        jobs, stages = np.nonzero(cells)
        order = np.lexsort((sequences.turn[cells], self.units(sequences)[cells]))
        return jobs[order], stages[order]

    def arrivals(self, times: Times) -> Array:
        """When each job comes to each stage, and in a last column when it is complete."""
        clock, waits = self.clock, self.rules.min_waits
        onward = clock.from_wall(times.end + clock.closed_before(times.end) + waits)
        later = np.maximum.accumulate(np.where(self.visits, onward, 0), axis=1)
        release = self.data.release[:, None]
        return np.hstack([release, np.maximum(later, release)])

    def after_doing(self, done: Array, sequences: Sequences, times: Times) -> Plant:
        """Without some operations, all of whose predecessors are among them."""
        jobs, stages = self.in_turn(sequences, done)
        units = self.units(sequences)[jobs, stages]
        is_last = np.append(units[1:] != units[:-1], True)[: len(units)]
        jobs, stages, units = jobs[is_last], stages[is_last], units[is_last]
        holds = np.zeros_like(done)
        holds[jobs, stages] = True
        origins = self._origins(done, holds, sequences, times)
        family, free = self.before.family.copy(), self.before.time.copy()
        family[units] = self.rules.family[jobs]
        is_held = origins.machine[jobs] == units
        free[units] = np.where(is_held, times.end[jobs, stages], times.leave[jobs, stages])
        changing_to = self.changing_to.copy()
        changing_to[units] = NONE
        n_passed = _last_stage(done) + 1
        release = np.take_along_axis(self.arrivals(times), n_passed[:, None], axis=1)[:, 0]
        return replace(
            self,
            data=replace(self.data, release=release),
            visits=self.visits & ~done,
            before=Edge(family, free),
            origins=origins,
            changing_to=changing_to,
        )

    def of_jobs(self, jobs: Array) -> Plant:
        """The plant of these jobs, numbered anew."""
        number = np.full(len(self.visits) + 1, NONE)
        number[jobs] = np.arange(len(jobs))
        origins = self.origins
        return replace(
            self,
            data=self.data.of_jobs(jobs),
            visits=self.visits[jobs],
            is_fixed=self.is_fixed[jobs],
            origins=Origins(origins.stage[jobs], origins.machine[jobs], origins.end[jobs]),
            changing_to=number[self.changing_to],
        )

    def _origins(self, done: Array, holds: Array, sequences: Sequences, times: Times) -> Origins:
        """`holds` marks the last operation that is done on each machine."""
        old, jobs, stage = self.origins, np.arange(len(done)), _last_stage(done)
        goes_on = (self.visits & ~done).any(axis=1)
        is_limited = (stage != NONE) & goes_on & (self.rules.buffers[stage] != UNLIMITED)
        units = self.units(sequences)
        machine = np.where(is_limited & holds[jobs, stage], units[jobs, stage], NONE)
        # A machine that has done another job since cannot be blocked any more.
        still_held = np.where(np.isin(old.machine, units[holds]), NONE, old.machine)
        is_unmoved = stage == NONE
        return Origins(
            np.where(is_unmoved, old.stage, np.where(is_limited, stage, NONE)),
            np.where(is_unmoved, still_held, machine),
            np.where(is_unmoved, old.end, times.end[jobs, stage]),
        )


def _last_stage(cells: Array) -> Array:
    """By job, or NONE."""
    return np.asarray(np.where(cells, np.arange(cells.shape[1]), NONE).max(axis=1))
