"""`Instance`: a flowshop's data, checked once and then frozen."""

from __future__ import annotations

import contextlib
import dataclasses
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mga._base import checks
from mga._evaluators.objectives import Objective
from mga._evaluators.progress import Progress
from mga._evaluators.rules import Rules
from mga._problem.annotations import Cell, checked_annotations
from mga._problem.fields import LINE_FIELDS, RULE_FIELDS
from mga._problem.labels import Axis, named_axis
from mga._problem.line import shapes
from mga._problem.line.arguments import as_plain, checked_line
from mga._problem.line.machines import Breaks, default_unit_names
from mga._problem.line.pins import Pin
from mga._problem.line.rules import rules_of, within_shifts
from mga._problem.shifts import recount
from mga._problem.shifts.calendar import Calendar
from mga._problem.shifts.saved import CALENDAR_KEY, as_saved, from_saved
from mga._problem.ticks import Ticks, check_totals, to_ticks

#: The optional fields with a number per job, and what one such number is called.
PER_JOB = {"weights": "weight", "due_dates": "due_date", "release_dates": "release_date"}
#: Of pickles, saved plans and JSON shops.
NEWEST_VERSION = 3
_FIELDS_OF_VERSION_3 = (
    *("machine_times", "machine_speeds", "allowed_machines", "machine_setup_times", "max_pauses"),
    *("batch_capacities", "job_sizes", "deadlines", "pins"),
)


class Instance:
    """A flowshop: jobs go through a line of stages, each a column of `times`, in one sequence.

    A scalar stands for every stage or gap. A dict, Series or DataFrame is matched by its labels,
    and a gap goes by the name of the stage before it.

    Parameters
    ----------
    times : array, nested lists or DataFrame
        ``times[job][machine]``, not negative. A DataFrame's index and columns give the names. Every
        column counts as a machine: `mga.read` sorts out a table that has other columns too.
    job_names, machine_names : sequence, optional
        Distinct labels, kept as text. The defaults are J1, J2, ... and M1, M2, ...
    weights : sequence of numbers, optional
        Each job's priority in the weighted objectives, not negative.
    due_dates : sequence of numbers, optional
        When each job should be finished. A negative one is overdue from the start. A job with None
        or infinity has no due date, and is never late. The attribute holds infinity for it.
    release_dates : sequence of numbers, optional
        When each job may start on the first machine, not negative.
    name : str, optional
        A label for reports.
    setup_times : table, optional
        The changeover between two jobs that follow each other on a machine, as
        ``[stage][before][after]``, or ``[before][after]`` for all stages. A number, or one per
        stage, is the changeover between any two jobs, or between any two different families.
    families : sequence, optional
        Each job's family. The changeovers are then indexed by family: by position for integers
        from 0, and by label if they are dicts or DataFrames.
    family_names : sequence, optional
        The families that the rows of changeover tables without labels stand for.
    initial_setups : table, optional
        The changeover before a machine's first job, as ``[stage][job or family]``.
    anticipatory : bool, optional
        Whether a changeover may run before its job has arrived, which is the default.
    buffers : int or one per gap, optional
        The places between a stage and the next, or None for no limit. With no place free, a
        finished job blocks its machine. 0 is the blocking flowshop.
    min_waits, max_waits : number, one per gap, or ``[job][gap]``, optional
        Limits on the time from a job's end at a stage to its start at the next that it visits.
        None is no maximum, and ``max_waits=0`` is the no-wait flowshop.
    no_idle : bool or one per stage, optional
        The machine never stands still between its first job and its last, changeovers apart.
    ready_times : number, one per stage, or one per machine, optional
        The machine is busy until then.
    skip_zeros : bool, optional
        A job does not visit a stage where its time is 0. By default that is a visit of no length.
    breaks : list of (from, to), or one list per stage, optional
        Work stops, changeovers included, and then resumes. Waits run on.
    downtime : ``[stage][machine]`` lists of (from, to), or a dict by machine name, optional
        Further breaks of single machines.
    machines_per_stage : int or one per stage, optional
        Machines side by side. A job takes one of them.
    machine_times : ``[stage][job][machine]``, optional
        A job's time on each machine of a stage, or None where it cannot run. None for a whole
        stage leaves its machines alike. `times` still says which stages a job skips.
    machine_speeds : one per machine, or a dict by machine name, optional
        A machine of speed 2 takes half the time.
    allowed_machines : a list of machine names per job, optional
        At each stage of which a job's list names a machine, it may only use those named.
    machine_setup_times : ``[stage][machine]``, or a dict by machine name, optional
        A table or a number, as in `setup_times`, that takes the place of its stage's.
    max_pauses : number or one per stage, optional
        An operation may stop only for a break of at most this length. None is any.
    batch_capacities : number or one per stage, optional
        A machine takes jobs of one family at once, up to this room. They start together, and all
        end after the longest one's time. None is a stage without batches.
    job_sizes : one per job, optional
        The room that each takes in a batch, which is 1 by default.
    deadlines : one per job, optional
        The job must be complete by then. None is no deadline.
    pins : list of (job, stage, machine, start), optional
        That operation runs on that machine, or starts exactly then, or both. None leaves either
        free. Jobs, stages and machines are indices or names.
    unit_names : one list of names per stage, optional
        The names of those machines.
    start : datetime or ISO 8601 text, optional
        The date and time that 0 stands for. Timetables then show dates too. It needs `time_unit`.
    time_unit : {"us", "ms", "s", "min", "h", "d", "wk"}, optional
        The unit of every time in the shop.
    job_columns : dict, optional
        Further text or numbers per job, such as the customer, which outputs carry along.

    Attributes
    ----------
    times, weights, due_dates, release_dates : ndarray
        Read-only; int64 when every value is whole, and float64 otherwise. None if not given.
    n_jobs, n_machines : int
    job_names, machine_names : tuple of str
    setup_times, families, buffers, ...
        Each rule in its full form, in the order of the jobs and stages. None if not given.

    Examples
    --------
    >>> import mga
    >>> shop = mga.Instance([[3, 2], [1, 4], [2, 2]], job_names=["A", "B", "C"])
    >>> shop
    <Instance: 3 jobs × 2 machines>
    """

    times: NDArray[Any]
    n_jobs: int
    n_machines: int
    weights: NDArray[Any] | None
    due_dates: NDArray[Any] | None
    release_dates: NDArray[Any] | None
    name: str | None
    setup_times: NDArray[Any] | None
    families: NDArray[Any] | None
    family_names: tuple[str, ...] | None
    initial_setups: NDArray[Any] | None
    anticipatory: bool | None
    buffers: NDArray[Any] | None
    min_waits: NDArray[Any] | None
    max_waits: NDArray[Any] | None
    no_idle: NDArray[np.bool_] | None
    ready_times: NDArray[Any] | tuple[tuple[float, ...], ...] | None
    skip_zeros: bool | None
    breaks: tuple[Breaks, ...] | None
    downtime: tuple[tuple[Breaks, ...], ...] | None
    machines_per_stage: NDArray[np.int64] | None
    machine_times: tuple[NDArray[Any] | None, ...] | None
    machine_speeds: tuple[tuple[float, ...], ...] | None
    allowed_machines: tuple[tuple[str, ...] | None, ...] | None
    machine_setup_times: tuple[tuple[NDArray[Any] | float | None, ...], ...] | None
    max_pauses: NDArray[Any] | None
    batch_capacities: NDArray[Any] | None
    job_sizes: NDArray[Any] | None
    deadlines: NDArray[Any] | None
    pins: tuple[Pin, ...] | None
    unit_names: tuple[tuple[str, ...], ...] | None
    start: datetime | None
    time_unit: str | None
    job_columns: Mapping[str, tuple[Cell, ...]] | None
    #: None for the textbook shop.
    _rules: Rules | None
    #: In a copy made by `_after`, the instance that it was made from.
    _before: Instance | None = None
    #: In a copy made by `_on`, its calendar, and the instance without the breaks that this gave.
    _calendar: Calendar | None = None
    _round_the_clock: Instance | None = None
    _jobs: Axis
    _machines: Axis
    _known_ticks: dict[tuple[bool, bool], Ticks]
    #: The compiled form for each objective that has been asked for.
    _compiled: dict[str, Any]
    _builder: Any = None

    def __init__(
        self,
        times: ArrayLike,
        *,
        job_names: Iterable[object] | None = None,
        machine_names: Iterable[object] | None = None,
        weights: ArrayLike | None = None,
        due_dates: ArrayLike | None = None,
        release_dates: ArrayLike | None = None,
        name: str | None = None,
        setup_times: Any = None,
        families: Any = None,
        family_names: Iterable[object] | None = None,
        initial_setups: Any = None,
        anticipatory: bool | None = None,
        buffers: Any = None,
        min_waits: Any = None,
        max_waits: Any = None,
        no_idle: Any = None,
        ready_times: Any = None,
        skip_zeros: bool | None = None,
        breaks: Any = None,
        downtime: Any = None,
        machines_per_stage: Any = None,
        machine_times: Any = None,
        machine_speeds: Any = None,
        allowed_machines: Any = None,
        machine_setup_times: Any = None,
        max_pauses: Any = None,
        batch_capacities: Any = None,
        job_sizes: Any = None,
        deadlines: Any = None,
        pins: Any = None,
        unit_names: Any = None,
        start: datetime | str | None = None,
        time_unit: str | None = None,
        job_columns: Mapping[str, Any] | None = None,
    ) -> None:
        given = locals()
        n_jobs, n_machines = checks.matrix_shape(times)
        if name is not None and not isinstance(name, str):
            raise TypeError(f"name must be text, not {checks.show(name)}")
        columns = getattr(times, "columns", None) if hasattr(times, "index") else None
        index = None if columns is None else getattr(times, "index")  # noqa: B009
        jobs = named_axis("job", "J", n_jobs, job_names, index)
        machines = named_axis("machine", "M", n_machines, machine_names, columns)

        def cell(job: int, machine: int) -> str:
            return f"the time of {jobs.of(job)} on {machines.of(machine)}"

        fields = vars(self)
        fields.update(
            times=checks.number_array(times, 2, cell),
            n_jobs=n_jobs,
            n_machines=n_machines,
            weights=_per_job("weights", weights, jobs),
            due_dates=_due_dates(due_dates, jobs),
            release_dates=_per_job("release_dates", release_dates, jobs),
            name=name,
            _jobs=jobs,
            _machines=machines,
            _known_ticks={},
            _compiled={},
        )
        fields.update(checked_line(given | {"times": self.times}, jobs, machines))
        fields.update(checked_annotations(start, time_unit, job_columns, jobs))
        fields["_rules"] = rules_of(fields, jobs, machines)
        check_totals(self.times, self.release_dates, self.due_dates, self.weights, self._rules)

    @property
    def job_names(self) -> tuple[str, ...]:
        return self._jobs.names

    @property
    def machine_names(self) -> tuple[str, ...]:
        return self._machines.names

    @property
    def machines(self) -> tuple[tuple[str, ...], ...]:
        """The names of each stage's machines: `unit_names`, or else made from the stage's name."""
        counts = self.machines_per_stage
        sizes = [1] * self.n_machines if counts is None else counts.tolist()
        return self.unit_names or default_unit_names(self.machine_names, sizes)

    def replace(self, **changes: Any) -> Instance:
        """A copy with some of the constructor's arguments changed.

        Parameters
        ----------
        **changes
            Any arguments of `Instance`. None takes an optional one away.

        Examples
        --------
        >>> import mga
        >>> mga.Instance([[3, 2], [1, 4]]).replace(due_dates=[5, 9])
        <Instance: 2 jobs × 2 machines, with due dates>
        """
        is_relaid = not {"breaks", "downtime"} & changes.keys() and changes.get("start", True)
        if self._calendar and self._round_the_clock and is_relaid:  # More work needs more shifts.
            changed = self._round_the_clock.replace(**changes)
            return changed._on(recount.calendar_for(self, changed))
        arguments = self._arguments()
        tables = [field for field in ("setup_times", "initial_setups") if field in arguments]
        if changes.get("families", ()) is None or all(_has_labels(changes.get(f)) for f in tables):
            arguments.pop("family_names", None)  # They were read from the tables that go.
        return Instance(**(arguments | recount.arguments_for(self, changes)))

    def _ticks(self, *objectives: Objective) -> Ticks:
        """The shop in whole numbers. Columns that are not needed must not cost it its exactness."""
        needs = {field for objective in objectives for field in objective.needs}
        due, weighted = "due_dates" in needs, "weights" in needs
        if (due, weighted) not in self._known_ticks:
            self._known_ticks[due, weighted] = to_ticks(
                self.times if self._rules is None else self._rules.least_times(self.times),
                self.release_dates,
                self.due_dates if due else None,
                self.weights if weighted else None,
                self._rules,
            )
        return self._known_ticks[due, weighted]

    @property
    def _visits(self) -> NDArray[np.bool_]:
        """By job and stage."""
        return np.asarray((self.times != 0) | (not self.skip_zeros))

    @property
    def _rule_names(self) -> tuple[str, ...]:
        """The rules that make it more than the textbook shop."""
        return () if self._rules is None else self._rules.in_force

    def _after(self, progress: Progress) -> Instance:
        """A copy for which some operations have happened already."""
        shop, rules = object.__new__(Instance), self._rules or Rules.neutral(*self.times.shape)
        vars(shop).update(vars(self), _known_ticks={}, _compiled={}, _builder=None)
        vars(shop).update(_rules=dataclasses.replace(rules, progress=progress), _before=self)
        return shop

    def _on(self, calendar: Calendar) -> Instance:
        """A copy that works by this calendar, in place of any other."""
        bare = self._round_the_clock or self
        if bare.start is None:
            raise ValueError("shifts need start, the date and time that 0 stands for")
        shop = bare.replace(**calendar.laid_out(bare))
        vars(shop).update(_calendar=calendar, _round_the_clock=bare)
        if calendar.shifts and shop._rules is not None:
            vars(shop)["_rules"] = within_shifts(
                shop._rules, shop.times, shop._jobs, shop._machines
            )
        return shop

    def _lacks(self, objective: Objective) -> list[str]:
        if not objective.kind.is_timed:
            return ["setup_times"] * (self.setup_times is None and self.initial_setups is None)
        return [field for field in objective.needs if getattr(self, field) is None]

    def _arguments(self) -> dict[str, Any]:
        names = ("times", "job_names", "machine_names", *PER_JOB, "name")
        return {name: getattr(self, name) for name in names} | self._line() | self._annotations()

    def _line(self) -> dict[str, Any]:
        """The arguments that describe the line, as far as they were given."""
        return {f: value for f in LINE_FIELDS if (value := getattr(self, f)) is not None}

    def _annotations(self) -> dict[str, Any]:
        """The arguments that only change how a plan is shown, as far as they were given."""
        columns = None if self.job_columns is None else dict(self.job_columns)
        given = {"start": self.start, "time_unit": self.time_unit, "job_columns": columns}
        return {field: value for field, value in given.items() if value is not None}

    @property
    def _version(self) -> int:
        """Of the oldest stored format that holds all that can change its timetables."""
        lacks_a_due_date = self.due_dates is not None and np.isinf(self.due_dates).any()
        has_new_fields = not self._line().keys().isdisjoint(_FIELDS_OF_VERSION_3)
        has_new_mix = self._rules is not None and self._rules.can_be_broken
        has_new_shifts = self._calendar is not None and self._calendar.since
        if lacks_a_due_date or has_new_fields or has_new_mix or has_new_shifts:
            return 3
        return 2 if self._line() else 1

    def __getstate__(self) -> dict[str, Any]:
        state = {
            "version": max(self._version, 1 + bool(self._annotations())),
            "arguments": (self._round_the_clock or self)._arguments(),
        }
        return state | ({CALENDAR_KEY: as_saved(self._calendar)} if self._calendar else {})

    def __setstate__(self, state: dict[str, Any]) -> None:
        checks.pickle_version("Instance", state, NEWEST_VERSION)
        Instance.__init__(self, **state["arguments"])
        if CALENDAR_KEY in state:
            vars(self).update(vars(self.replace()._on(from_saved(state[CALENDAR_KEY]))))

    def __deepcopy__(self, memo: object) -> Instance:
        return self

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"an Instance is immutable; use replace() to change {name}")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"an Instance is immutable; use replace() to drop {name}")

    def __eq__(self, other: object) -> bool:
        """Equal data and labels. `name`, and what else only shows a plan, does not count."""
        if not isinstance(other, Instance):
            return NotImplemented
        fields = ("job_names", "machine_names", "times", *PER_JOB, *LINE_FIELDS)
        pairs = ((getattr(self, field), getattr(other, field)) for field in fields)
        return all(one is another or _are_equal(one, another) for one, another in pairs)

    def __hash__(self) -> int:
        return hash((self.times.shape, tuple(self.times[0].tolist())))

    def __repr__(self) -> str:
        label = "" if self.name is None else f" {self.name!r}"
        given = [
            field.replace("_", " ")
            for field in (*PER_JOB, *RULE_FIELDS)
            if getattr(self, field) is not None
        ]
        extras = f", with {', '.join(given)}" if given else ""
        return f"<Instance{label}: {self.n_jobs} jobs × {self.n_machines} machines{extras}>"


def as_instance(shop: Instance | ArrayLike) -> Instance:
    """A bare matrix works wherever an Instance does."""
    return shop if isinstance(shop, Instance) else Instance(shop)


def _has_labels(table: Any) -> bool:
    parts = table if isinstance(table, list | tuple) else [table]
    return any(isinstance(part, Mapping) or hasattr(part, "iloc") for part in parts)


def _are_equal(one: Any, other: Any) -> bool:
    if isinstance(one, np.ndarray) and isinstance(other, np.ndarray):
        return np.array_equal(one, other)
    if isinstance(one, tuple) and isinstance(other, tuple):
        with contextlib.suppress(ValueError):  # The quick way, unless they hold arrays.
            return bool(one == other)
    return bool(as_plain(one) == as_plain(other))


def _per_job(field: str, values: Any, jobs: Axis) -> NDArray[Any] | None:
    if values is None:
        return None

    def cell(job: int) -> str:
        return f"{field}[{job}], of {jobs.of(job)},"

    return checks.number_array(jobs.arrange(field, values), 1, cell, signed=field == "due_dates")


def _due_dates(values: Any, jobs: Axis) -> NDArray[Any] | None:
    if values is None:
        return None
    values = jobs.arrange("due_dates", values)
    is_open = shapes.where_open(values)
    if not is_open.any():
        return _per_job("due_dates", values, jobs)
    cells = zip(values, is_open.tolist(), strict=True)
    given = _per_job("due_dates", [0 if is_none else due for due, is_none in cells], jobs)
    assert given is not None
    return checks.frozen(np.where(is_open, np.inf, given), np.float64)
