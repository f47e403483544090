"""`Schedule`: when everything happens under one order, and every measure of it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property, singledispatch
from itertools import groupby
from types import MappingProxyType
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mga._base.checks import frozen
from mga._evaluators.objectives import OBJECTIVES
from mga._evaluators.progress import STARTED, Progress
from mga._evaluators.rules import Array, Rules
from mga._problem.exact import ExactEvaluator
from mga._problem.instance import Instance, as_instance
from mga._problem.orders import Order, as_order
from mga._problem.routings import Routing, turns_in
from mga._problem.timing import OperationTimes, builder_of
from mga._solution.checker import Checker, Claim
from mga._solution.extras import extras_of, fault_of, read_extras, routing_of
from mga._solution.machine_sequences import order_and_routing
from mga._solution.queues import Queue, closed_times
from mga._solution.violations import Violation


class Schedule:
    """The timetable of one sequence, with every operation as early as the shop's rules allow.

    With parallel machines, the sequence is the order in which jobs enter the line. Each later stage
    takes them as they arrive, on the machine where they end first. With finite buffers, maximum
    waits or pinned starts, every stage takes them in the sequence instead. A job joins the last
    batch of its machine if that changes nothing for the others. `solve` mostly does better.

    Parameters
    ----------
    shop : Instance or matrix of times
    order : sequence of int
        0-based job indices.

    Attributes
    ----------
    instance : Instance
    sequence : ndarray
        The order, read-only.

    Examples
    --------
    >>> import mga
    >>> schedule = mga.Schedule([[3, 2], [1, 4]], [1, 0])
    >>> schedule.start.tolist(), schedule.end.tolist()
    ([[1, 5], [0, 1]], [[4, 7], [1, 5]])
    >>> dict(schedule.measures)
    {'flowtime': 12, 'makespan': 7}
    """

    instance: Instance
    sequence: NDArray[np.int64]
    _order: NDArray[np.int32]
    #: What each machine does and in which batches, if that is not what dispatching would give.
    _routing: Routing | None
    #: The instance, or a copy of it that knows what had happened before it was planned anew.
    _timed: Instance

    def __init__(self, shop: Instance | ArrayLike, order: ArrayLike) -> None:
        shop = as_instance(shop)
        jobs = as_order(order, shop.n_jobs)
        vars(self).update(
            instance=shop._before or shop,
            sequence=frozen(jobs, np.int64),
            _order=jobs,
            _routing=None,
            _timed=shop,
        )

    @classmethod
    def from_machine_sequences(cls, shop: Instance | ArrayLike, sequences: Any) -> Schedule:
        """The earliest timetable in which each machine does the given jobs in turn.

        Jobs get the places of a finite buffer in the order in which they end.

        Parameters
        ----------
        shop : Instance or matrix of times
        sequences : ``[stage][machine]`` lists of jobs, or a dict of lists by machine name
            A job is its index or its name. Each stage lists every job that visits it once. A list
            of jobs in place of one is a batch.

        Raises
        ------
        ValueError
            If a job is missing, or if the sequences cannot be kept: as they block each other at a
            buffer, or as a job overtakes another on a line with one machine at every stage.

        Examples
        --------
        >>> import mga
        >>> shop = mga.Instance([[2, 4], [1, 1]], machines_per_stage=[1, 2])
        >>> plan = mga.Schedule.from_machine_sequences(shop, [[[0, 1]], [[1, 0], []]])
        >>> plan.end.tolist(), plan.machine_sequences
        ([[2, 8], [3, 4]], (((0, 1),), ((1, 0), ())))
        """
        shop = as_instance(shop)
        return cls._of(shop, *order_and_routing(shop, sequences))

    @cached_property
    def machine_sequences(self) -> tuple[tuple[tuple[Any, ...], ...], ...]:
        """``machine_sequences[stage][machine]``: its jobs in turn, with a tuple for a batch."""
        stages = groupby(queues_of(self), lambda queue: queue.stage)
        return tuple(tuple(map(self._in_batches, own)) for _, own in stages)

    def _in_batches(self, queue: Queue) -> tuple[Any, ...]:
        batches = np.split(queue.jobs, np.flatnonzero(np.diff(queue.of(self.batch))) + 1)
        return tuple(b.item() if len(b) == 1 else tuple(b.tolist()) for b in batches if len(b))

    @property
    def start(self) -> NDArray[Any]:
        """``start[job][stage]``, in the shop's units."""
        return self._timetable.start

    @property
    def end(self) -> NDArray[Any]:
        """``end[job][stage]``. The last column is each job's completion."""
        return self._timetable.end

    @property
    def leave(self) -> NDArray[Any]:
        """When the job leaves its machine, which is after `end` only while it is blocked."""
        return self._timetable.leave

    @property
    def machine(self) -> NDArray[np.int64]:
        """Which of the stage's machines does the operation, from 0."""
        return self._timetable.machine

    @property
    def visits(self) -> NDArray[np.bool_]:
        """Whether the job visits the stage. If not, its times there are its latest end before."""
        return self._timetable.visits

    @property
    def setup(self) -> NDArray[Any]:
        """The working time of the changeover before each operation."""
        return self._timetable.setup

    @property
    def work(self) -> NDArray[Any]:
        """The working time from `start` to `end`: the job's time on its machine, or its batch's."""
        return self._timetable.work

    @property
    def batch(self) -> NDArray[np.int64]:
        """A number that is the same, within a stage, for the jobs of one batch; -1 for no visit.

        Without batches, every operation has its own. A batch's changeover is its first job's.
        """
        return self._timetable.batch

    @cached_property
    def violations(self) -> tuple[Violation, ...]:
        """The deadlines, pins and maximum waits that it does not keep."""
        rules = self._timed._rules
        if rules is None or not (rules.can_be_broken or rules.uses_all("replanning", "max_waits")):
            return ()
        return tuple(Checker(self._timed, self._claim).limits())

    @property
    def feasible(self) -> bool:
        """Whether there are no `violations`."""
        return not self.violations

    @property
    def setup_start(self) -> NDArray[Any]:
        """When that changeover begins, as early as it can. Without one, this is `start`."""
        return self._timetable.setup_start

    @cached_property
    def job_names(self) -> tuple[str, ...]:
        """The jobs' labels, in sequence order."""
        names = self.instance.job_names
        return tuple(names[job] for job in self._order.tolist())

    @cached_property
    def measures(self) -> Mapping[str, float]:
        """The total of every objective that the shop has the data for."""
        usable = [name for name, goal in OBJECTIVES.items() if not self.instance._lacks(goal)]
        return MappingProxyType({name: self._value(name) for name in usable})

    @cached_property
    def tardiness(self) -> NDArray[Any] | None:
        """How long after its due date each job ends, or 0; None without due dates."""
        if self.instance.due_dates is None:
            return None
        evaluator = ExactEvaluator(self._timed, OBJECTIVES["tardiness"])
        return _read_only(evaluator.lateness(self._totals[0]))

    @property
    def _turn(self) -> NDArray[Any]:
        """By job and stage: of two operations at one moment on one machine, the lower is first."""
        routing = np.array([[self._order]]) if self._routing is None else self._routing
        return np.broadcast_to(turns_in(routing), self.instance.times.shape)

    @property
    def _is_reported(self) -> NDArray[np.bool_] | None:
        """By job and stage: whether reports have settled its times, and not the shop."""
        return None if self._work_left is None else ~np.isnan(self._work_left)

    @property
    def _work_left(self) -> NDArray[Any] | None:
        """Of those, the working time after the replanning. It is NaN for the others."""
        if self._progress is None or (reported := self._progress.reported) is None:
            return None
        return np.where(reported.is_reported, reported.work_left, np.nan)

    @property
    def _has_started(self) -> NDArray[np.bool_] | None:
        """By job and stage, before the replanning."""
        return None if self._progress is None else np.asarray(self._progress.status == STARTED)

    def _rank(self, objectives: Iterable[str]) -> list[float]:
        """The lower, the better the plan."""
        return [sum(broken.amount for broken in self.violations), *map(self._value, objectives)]

    @property
    def _claim(self) -> Claim:
        return Claim(
            self.start,
            self.machine,
            self.end,
            self.leave,
            self._turn,
            self.batch,
            self._has_started,
            self._is_reported,
        )

    @property
    def _progress(self) -> Progress | None:
        return None if self._timed._rules is None else self._timed._rules.progress

    @property
    def _replanned_at(self) -> float | None:
        return None if self._progress is None else self._progress.now.item()

    def _started_jobs(self) -> list[int]:
        """Those that had begun before the replanning, in their sequence."""
        if self._has_started is None:
            return []
        has_started = np.asarray(self._has_started.any(axis=1))
        return [job for job in self._order.tolist() if has_started[job]]

    def _value(self, objective: str) -> float:
        return ExactEvaluator(self._timed, OBJECTIVES[objective]).value_of(*self._totals)

    @cached_property
    def _totals(self) -> tuple[NDArray[Any], Any]:
        return builder_of(self._timed).totals(self._order, self._routing)

    @cached_property
    def _timetable(self) -> OperationTimes:
        timetable = builder_of(self._timed).timetable(self._order, self._routing)
        return OperationTimes(*map(_read_only, vars(timetable).values()))

    @classmethod
    def _of(cls, shop: Instance, order: Order, routing: Routing | None) -> Schedule:
        schedule = cls(shop, order)
        vars(schedule).update(_routing=routing)
        return schedule

    def _following(self, times: tuple[Any, Any, Any], machine: Any, leads: Any = None) -> Schedule:
        """The earliest timetable in which each machine does what it does in a given one.

        `times` are that timetable's `start`, `end` and `leave`. This schedule stays if it is the
        same, or if the shop has changed so much that its machines would block each other. `leads`
        marks the operations that have a changeover, which come first in their batch.
        """
        has_batches = leads is not None and "batch_capacities" in self._timed._rule_names
        leads = leads if has_batches else self.setup > 0
        has_same_leads = (leads == (self.setup > 0))[self.visits].all()
        is_same = ((self.start == times[0]) & (self.machine == machine))[self.visits].all()
        if is_same and has_same_leads:
            return self
        routing = routing_of(
            self._timed, self._order, times, np.asarray(machine), leads & has_batches
        )
        if routing is None or fault_of(self._timed, routing):
            return self
        followed = self._of(self._timed, self._order, routing)
        return self if followed == self and has_same_leads else followed

    @property
    def _version(self) -> int:
        """Of the oldest stored format that holds it."""
        if self._is_reported is not None:
            return 3
        rules = self._timed._rules
        is_new = self._routing is not None or (self._progress and self._progress.past)
        if rules and is_new and rules.uses_all("machines_per_stage", "buffers"):
            return 3
        return max(self.instance._version, 1 + (self._progress is not None))

    def _extras(self) -> dict[str, Any]:
        """What fixes this timetable beside the shop and the sequence, in the types of JSON."""
        return extras_of(self._timed, self._routing)

    def __reduce__(self) -> tuple[Any, ...]:
        if extras := self._extras():
            return restored, (self.instance, self.sequence, extras)
        return Schedule, (self.instance, self.sequence)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Schedule is immutable")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Schedule):
            return NotImplemented
        if not np.array_equal(self._order, other._order) or self.instance != other.instance:
            return False
        is_dispatched = all(own._routing is None is own._progress for own in (self, other))
        return is_dispatched or (
            np.array_equal(self.start, other.start) and np.array_equal(self.machine, other.machine)
        )

    def __hash__(self) -> int:
        return hash(self._order.tobytes())

    def __repr__(self) -> str:
        shop = self.instance
        return f"<Schedule: {shop.n_jobs} jobs × {shop.n_machines} machines>"

    def _as_listed(self) -> Schedule:
        """The jobs as the shop lists them, behind those that have started."""
        listed = np.arange(self.instance.n_jobs)
        started = np.array(self._started_jobs(), listed.dtype)
        return Schedule(self._timed, np.concatenate([started, np.delete(listed, started)]))

    def _repr_html_(self) -> str | None:
        return notebook_view(self)


@singledispatch
def notebook_view(plan: object) -> str | None:
    """A report is made from a schedule, so html.py lies above this module and registers one."""
    return None


def restored(shop: Instance, order: ArrayLike, extras: dict[str, Any]) -> Schedule:
    """A schedule from its `_extras`. Pickles name this function."""
    timed, routing = read_extras(shop, extras)
    return Schedule._of(timed, as_order(order, shop.n_jobs), routing)


def queues_of(schedule: Schedule) -> list[Queue]:
    """Stage by stage."""
    shop = schedule.instance
    rules = shop._rules or Rules.neutral(*shop.times.shape)
    queues: list[Queue] = []
    closed = closed_times(shop)
    for stage, names in enumerate(shop.machines):
        for index, jobs in enumerate(_jobs_by_machine(schedule, stage, len(names))):
            ready = rules.ready[len(queues)].item()
            queues.append(Queue(stage, names[index], jobs, closed[stage][index], ready))
    return queues


def _jobs_by_machine(schedule: Schedule, stage: int, count: int) -> list[Array]:
    jobs, rules = schedule.sequence, schedule.instance._rules
    if rules is None:
        return [jobs]
    jobs = jobs[schedule.visits[jobs, stage]]
    if not rules.has_routings:
        return [jobs]
    machine = schedule.machine[jobs, stage]
    keys = (schedule._turn, schedule.setup == 0, schedule.batch)
    turns = np.lexsort([key[jobs, stage] for key in keys])
    return np.split(jobs[turns], np.cumsum(np.bincount(machine, minlength=count))[:-1])


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array
