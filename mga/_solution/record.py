"""`Record`: a timetable as it was handed out, to be laid on a shop that has changed since."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mga._base import checks
from mga._base.fractions import snapped
from mga._evaluators.progress import CHANGING_OVER, OPEN, STARTED, Array, Past, Progress, Reported
from mga._problem.instance import Instance
from mga._problem.timing import builder_of
from mga._solution.dates import Timebase, tidy
from mga._solution.queues import Closed, closed_times
from mga._solution.schedule import Schedule
from mga._solution.summary import Summary

TIME_TABLES = ("setup_start", "start", "end", "leave")
#: Converting a plan to another unit, or a file's digits, moves a time by less than this share of
#: the last end. Plans that were made in rounded ticks are that far off too.
NOISE = 1e-9


@dataclass(frozen=True, eq=False, kw_only=True)
class Record:
    """Jobs are in their sequence, and tables are by position and stage."""

    job_names: tuple[str, ...]
    stages: tuple[str, ...]
    machines: tuple[tuple[str, ...], ...]
    setup_start: Array
    start: Array
    end: Array
    leave: Array
    machine: Array
    visits: Array
    late: Array
    timebase: Timebase
    replanned_at: float | None
    #: Empty if they are not known.
    objectives: tuple[str, ...] = ()
    #: When each machine was closed. None if that is not known.
    closed: Closed | None = None
    #: Where reports have settled an end, the working time that was left at `replanned_at`, and NaN
    #: elsewhere. None without reports.
    work_left: Array | None = None

    @classmethod
    def of(cls, schedule: Schedule, objectives: tuple[str, ...] = ()) -> Record:
        shop, jobs = schedule.instance, schedule.sequence
        return cls(
            job_names=schedule.job_names,
            stages=shop.machine_names,
            machines=shop.machines,
            **{name: getattr(schedule, name)[jobs] for name in (*TIME_TABLES, "machine", "visits")},
            late=Summary(schedule).late,
            timebase=Timebase.of(shop),
            replanned_at=schedule._replanned_at,
            objectives=objectives,
            closed=closed_times(shop),
            work_left=None if schedule._work_left is None else schedule._work_left[jobs],
        )

    def started(self, now: float) -> Array:
        is_reported = self.work_left is not None and ~np.isnan(self.work_left)
        return np.asarray(self.visits & ((self.start < now) | is_reported))

    def by_job(self, shop: Instance) -> Record:
        """With a row for each of the shop's jobs, in its order. A new job visits no stage."""
        positions, jobs = self.shared_with(shop)
        rows = np.zeros(shop.n_jobs, int)
        rows[jobs] = positions
        record = self.of_positions(rows)
        left = None if self.work_left is None else self._on(shop, self.work_left, np.nan)
        visits = self._on(shop, self.visits, False)
        return replace(record, job_names=shop.job_names, visits=visits, work_left=left)

    def of_positions(self, rows: Array) -> Record:
        keys = (*TIME_TABLES, "machine", "visits", "late", "work_left")
        tables = {key: table[rows] for key in keys if (table := getattr(self, key)) is not None}
        return replace(self, **tables, job_names=tuple(self.job_names[row] for row in rows))

    def shared_with(self, shop: Instance) -> tuple[Array, Array]:
        """The positions of the jobs that the shop has too, and their indices there."""
        names, jobs = vars(self).get("_last_match", (None, None))
        if names is not shop.job_names:
            job_of = {name: job for job, name in enumerate(shop.job_names)}
            jobs = np.array([job_of.get(name, -1) for name in self.job_names])
            vars(self)["_last_match"] = shop.job_names, jobs
        return np.flatnonzero(jobs >= 0), jobs[jobs >= 0]

    def for_shop(self, shop: Instance) -> Record:
        """In the shop's time, and with its machines' numbers. One that it lacks becomes -1."""
        if self.stages != shop.machine_names:
            raise ValueError(
                f"the plan has the stages {checks.show(self.stages)}, but the shop has "
                f"{checks.show(shop.machine_names)}"
            )
        numbers = [_numbers(*names) for names in zip(self.machines, shop.machines, strict=True)]
        machine = np.column_stack([new[self.machine[:, at]] for at, new in enumerate(numbers)])
        record = self._converted(shop)
        closed = record.closed and tuple(map(_by_number, record.closed, numbers, shop.machines))
        return replace(record, machine=machine, closed=closed)

    def progress(self, shop: Instance, now: float) -> Progress:
        """What has happened by `now`. The record must be `for_shop`."""
        has_started = self.started(now)
        is_changing = self.visits & (self.setup_start < np.minimum(self.start, now))
        is_changing &= self.setup_start >= 0
        status = np.select([has_started, is_changing], [STARTED, CHANGING_OVER], OPEN)
        status[self.machine < 0] = OPEN
        begun = np.select([has_started, is_changing], [self.start, self.setup_start], now)
        was_blocked = has_started & (self.leave > self.end) & (self.end < now)
        # In a batch, the job that has the changeover leads.
        follows = (self.setup_start >= self.start) & ("batch_capacities" in shop._rule_names)
        keys = follows.T, self.leave.T, self.start.T, self.end.T
        past = Past(
            setup_begun=np.where(has_started, self.setup_start.clip(0), 0),
            blocked_until=np.where(was_blocked, np.minimum(self.leave, now), 0),
            turn=np.argsort(np.lexsort(keys), axis=1).T * has_started,
        )

        def checked(table: Array) -> Array:
            return checks.number_array(self._on(shop, table, 0), 2, lambda *_: "a time of the plan")

        return Progress(
            checks.number_array([now], 1, lambda _: "now"),
            checked(status),
            checked(begun),
            checked(self.machine.clip(0)),
            Past(*map(checked, past)),
            None
            if self.work_left is None
            else Reported(*map(checked, self._reported(has_started))),
        )

    def _reported(self, has_started: Array) -> Reported:
        assert self.work_left is not None
        assert self.replanned_at is not None
        is_reported = has_started & ~np.isnan(self.work_left)
        as_of = np.minimum(self.end, self.replanned_at) * is_reported
        return Reported(is_reported.astype(int), as_of, np.where(is_reported, self.work_left, 0))

    def carried_on(self, shop: Instance, order: list[int] | None = None) -> Schedule:
        """The shop's timetable in which every machine keeps its queue, and new jobs come last."""
        known = self.shared_with(shop)[1].tolist()
        order = order or list(dict.fromkeys([*known, *range(shop.n_jobs)]))
        dispatched = Schedule(shop, self._furthest_first(shop, order))
        if shop._rules is None or not shop._rules.has_routings:
            return dispatched
        is_planned = self._is_planned(shop)
        if dispatched._has_started is not None:
            is_planned |= dispatched._has_started
        behind = np.array([dispatched.start, dispatched.end, dispatched.leave])
        behind = behind + self.leave.max() + 1
        start, end, leave, machine = (
            np.where(is_planned, self._on(shop, table, 0), otherwise)
            for table, otherwise in zip(
                (self.start, self.end, self.leave, self.machine),
                (*behind, dispatched.machine),
                strict=True,
            )
        )
        leads = self._on(shop, self.setup_start < self.start, False)
        return dispatched._following((start, end, leave), machine, leads)

    def has_place_in(self, shop: Instance) -> Array:
        """By the shop's jobs: whether all of its operations can run where the plan has them."""
        is_settled = self._is_planned(shop) | ~shop._visits
        if shop._rules is not None and shop._rules.progress is not None:
            is_settled |= shop._rules.progress.status == STARTED
        return np.asarray(is_settled.all(axis=1))

    def _is_planned(self, shop: Instance) -> Array:
        is_planned = self._on(shop, self.visits & (self.machine >= 0), False)
        if shop._rules is not None:
            is_planned &= shop._rules.can_run(self._on(shop, self.machine.clip(0), 0))
        return is_planned

    def _furthest_first(self, shop: Instance, order: list[int]) -> list[int]:
        """Where jobs have overtaken each other, and dispatching places each job whole.

        A job then knows when the machines ahead of it are free only if the jobs on them come first.
        """
        rules = shop._rules
        if rules is None or rules.progress is None:
            return order
        is_whole = rules.uses("machines_per_stage") and not rules.dispatches_by_stage
        has_started, jobs = rules.progress.status == STARTED, np.array(order)
        if not is_whole and (
            rules.uses("machines_per_stage") or _is_in_order(rules.progress, shop._visits, jobs)
        ):
            return order
        stages = np.where(has_started, np.arange(shop.n_machines), -1).max(axis=1)
        left = self._on(shop, self.leave, 0)[np.arange(shop.n_jobs), stages]
        is_through = (self._on(shop, self.visits, True) <= has_started).all(axis=1)
        is_under_way = (stages >= 0) & ~is_through
        keys = (left * is_under_way, -np.where(is_through, shop.n_machines, stages))
        return [*jobs[np.lexsort([key[jobs] for key in keys])].tolist()]

    def _on(self, shop: Instance, table: Array, fill: float) -> Array:
        """A table by the shop's jobs."""
        positions, jobs = self.shared_with(shop)
        new = np.full(shop.times.shape, fill, table.dtype)
        new[jobs] = table[positions]
        return new

    def _converted(self, shop: Instance) -> Record:
        """A unit or a start that only one side states holds for both."""
        old, new = self.timebase, Timebase.of(shop)
        before, after = (old.seconds, new.seconds) if old.unit and new.unit else (1, 1)
        shift = new.time_at(old.start) if old.start and new.start else 0
        noise = NOISE * (abs(self.end.max()) * before / after + abs(shift))
        builder = builder_of(shop)

        def converted(times: Array) -> Array:
            if (before, shift) != (after, 0):
                times = times * float(before) / after + shift
            is_rounded = (
                times.dtype.kind == "f" and builder.is_exact and noise * builder.scale < 0.5
            )
            return np.asarray(snapped(times, builder.scale, noise)) if is_rounded else times

        times: dict[str, Any] = {key: converted(getattr(self, key)) for key in TIME_TABLES}
        closed = self.closed and tuple(tuple(map(converted, own)) for own in self.closed)
        at = self.replanned_at
        if at is not None and (before, shift) != (after, 0):
            at = tidy(at * before / after + shift)
        left = None if self.work_left is None else self.work_left * before / after
        return replace(self, **times, closed=closed, replanned_at=at, work_left=left)


def _is_in_order(progress: Progress, visits: Array, jobs: Array) -> bool:
    """Whether a line has started its jobs in this order. Only reports can say otherwise."""
    if progress.reported is None:
        return True
    starts = np.where(progress.status == STARTED, progress.begun, progress.now + 1)[jobs]
    queues = (own[is_there] for own, is_there in zip(starts.T, visits[jobs].T, strict=True))
    return all((np.diff(queue) >= 0).all() for queue in queues)


def _by_number(
    closed: tuple[Array, ...], numbers: Array, names: tuple[str, ...]
) -> tuple[Array, ...]:
    """A stage's closed times, for the machines that it has now."""
    known = dict(zip(numbers.tolist(), closed, strict=True))
    return tuple(known.get(number, np.zeros((0, 2))) for number in range(len(names)))


def _numbers(old: tuple[str, ...], new: tuple[str, ...]) -> Array:
    """Machines are matched by name, or by place if all of a stage's names have changed."""
    if set(old).isdisjoint(new):
        return np.array([index if index < len(new) else -1 for index in range(len(old))])
    number_of = {name: index for index, name in enumerate(new)}
    return np.array([number_of.get(name, -1) for name in old])
