"""Checking any timetable against a shop's rules.

It works from the wording in docs/lines.md, and on purpose shares no arithmetic with the evaluators.
"""

from __future__ import annotations

import graphlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from typing import Any

import numpy as np

from mga._base.checks import show
from mga._evaluators.rules import UNLIMITED, Array, Rules
from mga._problem.instance import Instance
from mga._solution.dates import Timebase, tidy
from mga._solution.violations import Violation

#: Floats that differ by less than this share of the last time count as equal.
_ROUNDING = 1e-9
#: What a report does not excuse.
_LIMITS = ("deadlines", "pins", "max_waits")


@dataclass(frozen=True)
class Claim:
    """A timetable as it is given, by job and stage."""

    start: Array
    machine: Array
    end: Array | None = None
    leave: Array | None = None
    #: Among operations of no length at one moment, the lower goes first.
    turn: Array | None = None
    #: Equal within a batch. By default, operations that start together on a machine are one.
    batch: Array | None = None
    #: Those that had begun at a replanning, and that a breakdown may therefore stop.
    has_started: Array | None = None
    #: Those that went as they were reported, which the shop's times and rules did not decide.
    is_reported: Array | None = None


class _Machine:
    """One machine's operations in turn, and its working time."""

    def __init__(self, stage: int, unit: int, jobs: Array, breaks: Array, keys: Array) -> None:
        """`keys` are equal for the operations of a batch."""
        self.is_first = np.append(True, keys[1:] != keys[:-1])
        self.firsts, self.batch = np.flatnonzero(self.is_first), np.cumsum(self.is_first) - 1
        self.stage, self.unit, self.jobs, self.cells = stage, unit, jobs, (jobs, stage)
        self._begins, self._ends = np.append(0, breaks[:, 0]), np.append(0, breaks[:, 1])
        self._closed = np.cumsum(self._ends - self._begins)

    def of_batch(self, combine: np.ufunc, table: Array) -> Array:
        """For each operation, its batch's cells of a table combined."""
        return np.asarray(combine.reduceat(table[self.cells], self.firsts)[self.batch])

    def longest_pause(self, start: Array, end: Array) -> Array:
        first, stop = (
            np.searchsorted(self._ends, start, "right"),
            np.searchsorted(self._begins, end),
        )
        lengths = np.append(self._ends - self._begins, 0)
        longest = np.maximum.reduceat(lengths, np.column_stack([first, stop]).ravel())[::2]
        return np.where(first < stop, longest, 0)

    def worked(self, times: Array) -> Array:
        """From time zero."""
        last = (np.searchsorted(self._begins, times, "right") - 1).clip(0)
        return np.asarray(np.maximum(times, self._ends[last]) - self._closed[last])

    def moment(self, worked: Array, side: Any) -> Array:
        """The first or the last at which so much has been worked, by `side` "left" or "right"."""
        passed = (np.searchsorted(self._ends - self._closed, worked, side) - 1).clip(0)
        return np.asarray(worked + self._closed[passed])


class Checker:
    def __init__(self, shop: Instance, claim: Claim) -> None:
        self._shop, self._claim, self._start = shop, claim, claim.start
        self._rules = shop._rules or Rules.neutral(*shop.times.shape)
        self._visits = shop._visits
        self._jobs = np.arange(shop.n_jobs)[:, None]
        numbers = [shop.times, claim.start, *self._rules.times()]
        is_whole = all(table.dtype.kind == "i" for table in numbers)
        self._slack = 0 if is_whole else _ROUNDING * float(claim.start.max() + shop.times.max())

    def violations(self) -> list[Violation]:
        if wrong := [*self._machines_exist()]:
            return wrong
        checks = (self._lengths, self._arrivals, self._turns, self._batches, self._buffers)
        return [
            broken for check in (*checks, self._one_sequence, self.limits) for broken in check()
        ]

    def limits(self) -> Iterator[Violation]:
        """The rules that even the earliest timetable of some sequences breaks."""
        rules, is_last = self._rules, self._visits & ~self._goes_on
        if rules.uses("deadlines"):
            deadlines = rules.deadlines[:, None]
            late = (self._end - deadlines) * (is_last & (deadlines >= 0))
            yield from self._report("deadlines", late, "ends {} after its deadline")
        if rules.uses("pins"):
            delay = (self._start - rules.pinned_starts) * (rules.pinned_starts >= 0)
            yield from self._report("pins", delay, "starts {} after its pinned start")
            yield from self._report("pins", -delay, "starts {} before its pinned start")
        is_limited = (self._stage_before >= 0) & self._from_before(rules.has_max_wait)
        excess = self._start - self._from_before(self._end + rules.max_waits)
        yield from self._report("max_waits", excess * is_limited, "has waited {} too long")
        for until in rules.known_until:
            text = "ends {} after the time up to which the shifts are laid out"
            yield from self._report("breaks", (self._end - until) * is_last, text)

    def long_pauses(self) -> Array:
        """By how much each operation's longest pause is too long."""
        most = self._rules.max_pauses
        start, end = self._start + self._slack, self._end - self._slack
        longest = self._table(lambda m: m.longest_pause(start[m.cells], end[m.cells]))
        return np.asarray((longest - most - self._slack) * (most >= 0))

    def _batches(self) -> Iterator[Violation]:
        rules, shop = self._rules, self._shop
        if shop.batch_capacities is None or not rules.uses("batch_capacities"):
            return
        given = np.ones(shop.n_jobs, int) if shop.job_sizes is None else shop.job_sizes
        sizes, family = (
            np.broadcast_to(own[:, None], shop.times.shape) for own in (given, rules.family)
        )
        load = self._table(lambda m: m.of_batch(np.add, sizes) * m.is_first)
        room = np.where(rules.has_batches, shop.batch_capacities, np.inf).astype(float)
        lacking = np.where(load > room * (1 + _ROUNDING), load - room, 0)
        yield from self._report("batch_capacities", lacking, "is in too large a batch", False)
        is_mixed = self._table(lambda m: m.of_batch(np.minimum, family) != family[m.cells]) > 0
        yield from self._report("families", is_mixed, "is in a batch with another family")

    def _machines_exist(self) -> Iterator[Violation]:
        machine = self._claim.machine
        is_wrong = (machine < 0) | (machine >= self._rules.machines) | (machine % 1 != 0)
        yield from self._report("machines_per_stage", is_wrong, "is on a machine that is not there")
        if not (is_wrong & self._visits).any():
            can_run = self._rules.can_run(self._units - self._rules.first_machine) | self._is_past
            yield from self._report(
                "machine_times", ~can_run, "is on a machine that it may not use"
            )

    def _lengths(self) -> Iterator[Violation]:
        worked = self._table(
            lambda m: m.worked(self._end[m.cells]) - m.worked(self._start[m.cells])
        )
        yield from self._report("times", self._times - worked, "has {} too little working time")
        yield from self._report("times", worked - self._times, "has {} too much working time")
        yield from self._report("times", self._end - self._leave, "leaves {} before its end")
        if self._rules.uses("max_pauses"):
            too_long = self.long_pauses() * ~self._is_past
            yield from self._report("max_pauses", too_long, "pauses for {} too long")

    def _arrivals(self) -> Iterator[Violation]:
        is_first, wait = self._stage_before < 0, self._start - self._from_before(self._end)
        early = (self._arrival - self._start) * is_first
        yield from self._report("release_dates", early, "starts {} before its release")
        overlap = (self._from_before(np.maximum(self._leave, self._end)) - self._start) * ~is_first
        yield from self._report("route", overlap, "starts {} before it has left the stage before")
        lacking = (self._arrival - self._start) * (~is_first & (wait >= 0))
        yield from self._report("min_waits", lacking, "has waited {} too little")

    def _turns(self) -> Iterator[Violation]:
        start, free = self._start, self._table(self._free)
        is_first = self._table(lambda machine: machine.batch == 0) > 0
        early = free - start
        yield from self._report("ready_times", early * is_first, "starts {} before it is ready")
        yield from self._report(
            "overlap", early * ~is_first, "starts {} before the job before has left"
        )
        begins = free if self._rules.anticipatory else np.maximum(free, self._arrival)
        room = self._table(lambda m: m.worked(start[m.cells]) - m.worked(begins[m.cells]))
        lacking = (self._setups - room) * (room >= -self._slack)
        yield from self._report("setup_times", lacking, "lacks {} for its changeover")
        idle = (start - self._setups - free) * (~is_first & self._rules.no_idle)
        yield from self._report("no_idle", idle, "lets the machine stand still for {}")

    def _buffers(self) -> Iterator[Violation]:
        excess = np.zeros(self._start.shape, int)
        for stage in np.flatnonzero(self._rules.buffers != UNLIMITED):
            comes, goes = self._leave[:, stage] + self._slack, self._next_start[:, stage]
            stays = self._goes_on[:, stage] & (comes < goes)
            present = [
                np.searchsorted(np.sort(at[stays]), comes[stays], "right") for at in (comes, goes)
            ]
            excess[stays, stage] = present[0] - present[1] - self._rules.buffers[stage]
        yield from self._report("buffers", excess, "finds no place in the buffer after it", False)

    def _one_sequence(self) -> Iterator[Violation]:
        """With one machine at every stage, no job overtakes another."""
        if self._rules.uses("machines_per_stage"):
            return
        graph: graphlib.TopologicalSorter[int] = graphlib.TopologicalSorter()
        stage_of = {}
        for machine in self._machines:
            for earlier, later in pairwise(np.split(machine.jobs, machine.firsts[1:])):
                for before, job in product(earlier.tolist(), later.tolist()):
                    graph.add(job, before)
                    stage_of[before, job] = machine.stage
        try:
            graph.prepare()
        except graphlib.CycleError as error:
            job, other = max(pairwise(error.args[1]), key=stage_of.__getitem__)
            text = f"overtakes {show(self._shop.job_names[other])}"
            yield self._violation("sequence", job, stage_of[job, other], 1, text)

    @cached_property
    def _units(self) -> Array:
        return np.asarray(
            self._rules.first_machine + self._claim.machine.astype(int) * self._visits
        )

    @cached_property
    def _times(self) -> Array:
        """Each operation's working time, which in a batch is its longest job's."""
        return self._table(lambda machine: machine.of_batch(np.maximum, self._own_times))

    @cached_property
    def _own_times(self) -> Array:
        return self._rules.times_on(self._units - self._rules.first_machine, self._shop.times)

    @property
    def _is_past(self) -> Array:
        given = self._claim.has_started
        return np.zeros_like(self._visits) if given is None else given

    @cached_property
    def _machines(self) -> list[_Machine]:
        rules, found, turn = self._rules, [], self._claim.turn
        if turn is None:
            turn = np.broadcast_to(
                (self._start * self._visits).sum(axis=1)[:, None], self._start.shape
            )
        batches = self._start if self._claim.batch is None else self._claim.batch
        for stage in range(self._shop.n_machines):
            keys = (turn, self._own_times > 0, batches, self._units)
            jobs = np.lexsort([key[:, stage] for key in keys])
            jobs = jobs[self._visits[jobs, stage]]
            units, firsts = np.unique(self._units[jobs, stage], return_index=True)
            for unit, own in zip(units, np.split(jobs, firsts[1:]), strict=False):
                breaks = rules.calendars[rules.calendar_of[unit]]
                labels = batches[own, stage] if rules.has_batches[stage] else own
                found.append(_Machine(stage, unit, own, breaks, labels))
        return found

    def _table(self, values_of: Any) -> Array:
        """By job and stage, from a function that gives a machine's values in turn."""
        parts = [values_of(machine) for machine in self._machines]
        table = np.zeros(self._start.shape, np.result_type(int, *{part.dtype for part in parts}))
        for machine, values in zip(self._machines, parts, strict=True):
            table[machine.cells] = values
        return table

    @cached_property
    def _end(self) -> Array:
        if self._claim.end is not None:
            return self._claim.end
        due = self._table(lambda m: m.worked(self._start[m.cells]) + self._times[m.cells])
        ends = self._table(lambda m: m.moment(due[m.cells] - self._slack, "left") + self._slack)
        return np.where(self._times > 0, ends, self._start)

    @cached_property
    def _leave(self) -> Array:
        """If it is not given, a job stays on its machine for as long as nothing needs that."""
        if self._claim.leave is not None:
            return self._claim.leave

        def needed_by(machine: _Machine) -> Array:
            start, setup = self._start[machine.cells], self._setups[machine.cells]
            begins = np.minimum(
                machine.moment(machine.worked(start) - setup + self._slack, "right"), start
            )
            return np.asarray(
                np.append(begins[machine.firsts], self._start.max())[machine.batch + 1]
            )

        latest = np.minimum(self._table(needed_by), self._next_start).clip(self._end)
        return np.where(self._goes_on & (self._rules.buffers != UNLIMITED), latest, self._end)

    def _free(self, machine: _Machine) -> Array:
        left = np.maximum.reduceat(self._leave[machine.cells], machine.firsts)
        return np.asarray(np.append(self._rules.ready[machine.unit], left)[machine.batch])

    @cached_property
    def _setups(self) -> Array:
        rules = self._rules

        def setups(machine: _Machine) -> Array:
            """Every job of a batch waits for its changeover."""
            family = rules.family[machine.jobs[machine.firsts]]
            table = rules.setups[:, :, min(machine.stage, rules.setups.shape[2] - 1)]
            if rules.uses("machine_setup_times"):
                table = rules.machine_setups[:, :, machine.unit]
            first = rules.initial_setups[family[0], machine.stage]
            return np.asarray(np.append(first, table[family[:-1], family[1:]])[machine.batch])

        return self._table(setups)

    @cached_property
    def _stage_before(self) -> Array:
        """The last that the job has visited, or -1."""
        visited = np.where(self._visits, np.arange(self._shop.n_machines), -1)
        return np.insert(np.maximum.accumulate(visited, axis=1)[:, :-1], 0, -1, axis=1)

    def _from_before(self, table: Array) -> Array:
        return np.broadcast_to(table, self._start.shape)[self._jobs, self._stage_before]

    @cached_property
    def _arrival(self) -> Array:
        release = 0 if self._shop.release_dates is None else self._shop.release_dates[:, None]
        onward = self._from_before(self._end + self._rules.min_waits)
        return np.where(self._stage_before < 0, release, onward)

    @cached_property
    def _goes_on(self) -> Array:
        return np.asarray(self._visits & (np.cumsum(self._visits[:, ::-1], axis=1)[:, ::-1] > 1))

    @cached_property
    def _next_start(self) -> Array:
        jobs, stages = np.nonzero(self._visits & (self._stage_before >= 0))
        table = np.zeros_like(self._start)
        table[jobs, self._stage_before[jobs, stages]] = self._start[jobs, stages]
        return table

    def _report(
        self, rule: str, amounts: Array, text: str, is_time: bool = True
    ) -> Iterator[Violation]:
        is_broken = self._visits & (amounts > 2 * self._slack * (is_time and amounts.dtype != bool))
        if self._claim.is_reported is not None and rule not in _LIMITS:
            is_broken &= ~self._claim.is_reported
        for job, stage in np.argwhere(is_broken).tolist():
            amount = tidy(amounts[job, stage].item() + 0)
            length = Timebase.of(self._shop).duration(amount)
            yield self._violation(rule, job, stage, amount, text.format(length))

    def _violation(self, rule: str, job: int, stage: int, amount: float, text: str) -> Violation:
        name, where = self._shop.job_names[job], self._shop.machine_names[stage]
        message = f"{show(name)} on {show(where)} {text}"
        return Violation(rule=rule, job=name, stage=where, amount=amount, message=message)
