"""Where each job's time goes, from the beginning of the plan to the job's end.

A job's wait for a machine is cut at the moments at which one obstacle after another falls away.
Each piece goes to that obstacle, less the time in it that the machine is closed or changes over.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from mga._evaluators.rules import Array, Rules
from mga._problem.line import gaps
from mga._solution.batches import Batches
from mga._solution.queues import Queue
from mga._solution.schedule import Schedule

#: Work that ends just as a shift does must not seem to reach into the night.
_ALL_BUT_NOISE = 1 - 1e-9


@dataclass(frozen=True)
class Waits:
    """The time that some of one machine's jobs spend on each cause, until they end there."""

    queue: Queue
    turns: Array
    times: dict[str, Array]
    #: For each, the range of the turns that it has to wait for.
    ahead: tuple[Array, Array]


class TimeSpent:
    def __init__(self, schedule: Schedule, queues: list[Queue]) -> None:
        self._schedule, self._queues = schedule, queues
        shop = self._shop = schedule.instance
        self._rules = shop._rules or Rules.neutral(*shop.times.shape)
        self._pinned_starts = np.full(shop.times.shape, np.nan)
        for job, stage, _, start in shop.pins or ():
            self._pinned_starts[job, stage] = np.nan if start is None else start
        #: By job. One that had not begun at a replanning could not be given the time before it.
        self.since = np.full(shop.n_jobs, float(schedule._replanned_at or 0))
        self.since[schedule._started_jobs()] = 0
        self.since = np.minimum(self.since, schedule.end[:, -1])
        released = 0 if shop.release_dates is None else shop.release_dates
        self.released = np.maximum(self.since, released)

    def waits(self, is_wanted: Array, downtime: list[Array]) -> Iterator[Waits]:
        """Machine by machine. With `released` less `since`, a job's times lead up to its end."""
        ended, arrival = self.released.copy(), self.released.copy()
        for queue, down in zip(self._queues, downtime, strict=True):
            if len(turns := np.flatnonzero(is_wanted[queue.jobs])):
                yield self._waits(queue, turns, ended[queue.jobs], arrival[queue.jobs], down)
            ended[queue.jobs] = queue.of(self._schedule.end)
            arrival[queue.jobs] = gaps.arrival(
                self._rules, ended[queue.jobs], queue.jobs, queue.stage
            )

    def alone(self, jobs: Array) -> Array:
        """The earliest that each could end with the shop to itself, and with no changeover."""
        ended = onward = self.released[jobs]
        for stage in range(self._shop.n_machines):
            arrival = np.fmax(onward, self._pinned_starts[jobs, stage])
            machines = [at for at, queue in enumerate(self._queues) if queue.stage == stage]
            end = np.min([self._end_alone(at, jobs, arrival) for at in machines], axis=0)
            visits = self._schedule.visits[jobs, stage]
            ended = np.where(visits, end, ended)
            onward = np.where(visits, gaps.arrival(self._rules, end, jobs, stage), onward)
        return np.asarray(np.minimum(ended, self._schedule.end[jobs, -1]))

    def _end_alone(self, machine: int, jobs: Array, arrival: Array) -> Array:
        queue = self._queues[machine]
        work = self._shop.times[jobs, queue.stage]
        if self._rules.uses("machine_times"):
            work = self._rules.machine_times[jobs, machine]
        start = self._fitting_start(machine, np.maximum(arrival, queue.ready), work.clip(0))
        return np.where(work < 0, np.inf, queue.after_working(start, work.clip(0)))

    def _fitting_start(self, machine: int, start: Array, work: Array) -> Array:
        """The first from which the work meets no stop for which it may not pause."""
        queue = self._queues[machine]
        stops = next((own for own, machines in self._rules.stops if machine in machines), None)
        if stops is None:
            return start
        begins, ends = np.vstack([stops, [np.inf, np.inf]]).T
        while True:
            following = np.searchsorted(ends, start, "right")
            end = queue.after_working(start, work * _ALL_BUT_NOISE)
            is_cut = (end > begins[following]) & (work > 0)
            if not is_cut.any():
                return start
            start = np.where(is_cut, ends[following], start)

    def _waits(
        self, queue: Queue, turns: Array, ended: Array, arrival: Array, down: Array
    ) -> Waits:
        schedule, batches = self._schedule, Batches.of(self._schedule, queue)
        start, end, work = map(queue.of, (schedule.start, schedule.end, schedule.work))
        arrival = np.minimum(arrival, start)
        left = batches.largest(queue.of(schedule.leave))
        free = np.concatenate([[0], left])[batches.number]
        times = {"min-wait": arrival - ended, "work": work, "changeover": np.zeros(len(start))}
        changed_over = _Changeovers(schedule, queue)
        before = arrival
        for cause, moment in self._obstacles(queue, batches, arrival, free, changed_over):
            after = np.clip(moment, before, start)
            opened = queue.working_time(before), queue.working_time(after)
            changing = changed_over.until(opened[1]) - changed_over.until(opened[0])
            times[cause] = times.get(cause, 0) + opened[1] - opened[0] - changing
            times["changeover"] += changing
            before = after
        times["downtime"] = _stopped(replace(queue, breaks=down), arrival, end)
        times["closed"] = _stopped(queue, arrival, end) - times["downtime"]
        first = np.append(batches.first, len(start))[np.searchsorted(left, arrival, "right")]
        ahead = first[turns], batches.first[batches.number[turns]]
        return Waits(queue, turns, {cause: time[turns] for cause, time in times.items()}, ahead)

    def _obstacles(
        self, queue: Queue, batches: Batches, arrival: Array, free: Array, setups: _Changeovers
    ) -> Iterator[tuple[str, Array | float]]:
        """Each cause, and until when it holds each of the machine's jobs."""
        schedule, rules = self._schedule, self._rules
        start, now = queue.of(schedule.start), schedule._replanned_at or 0
        is_pinned = queue.of(self._pinned_starts) >= start
        yield "pin", np.where(is_pinned, start, 0)
        yield "ready", queue.ready
        yield "queue", free
        yield "replanning", now
        yield "batch", (gathered := batches.largest(arrival)[batches.number])
        if rules.uses("max_pauses"):
            prepared = batches.largest(setups.ends)[batches.number]
            earliest = np.maximum.reduce([gathered, free, prepared]).clip(max(now, queue.ready))
            work, machine = queue.of(schedule.work), self._queues.index(queue)
            yield "shift", self._fitting_start(machine, earliest, work)
        if rules.no_idle[queue.stage]:
            yield "no-idle", start
        if rules.uses("max_waits"):
            has_limit = np.broadcast_to(rules.has_max_wait, schedule.start.shape)
            yield "max-wait", np.where(queue.of(has_limit), start, 0)
        yield "held", start


class _Changeovers:
    """One machine's, on the scale of its working time."""

    def __init__(self, schedule: Schedule, queue: Queue) -> None:
        begins, lengths = queue.of(schedule.setup_start), queue.of(schedule.setup)
        #: By turn, on the plan's own scale. It is 0 for an operation without one.
        self.ends = np.where(lengths > 0, queue.after_working(begins, lengths), 0)
        begins, lengths = queue.working_time(begins)[lengths > 0], lengths[lengths > 0]
        self._edges = np.maximum.accumulate(np.column_stack([begins, begins + lengths]).ravel())
        self._totals = np.concatenate([[0], lengths.cumsum()]).repeat(2)[1:-1]

    def until(self, worked: Array) -> Array:
        if not len(self._edges):
            return np.zeros(len(worked))
        return np.asarray(np.interp(worked, self._edges, self._totals))


def _stopped(queue: Queue, begin: Array, end: Array) -> Array:
    return np.asarray(end - begin - (queue.working_time(end) - queue.working_time(begin)))
