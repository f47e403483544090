"""What the floor reports, and the checks that the reports do not contradict each other."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NoReturn

from mga._base import checks
from mga._base.checks import show
from mga._problem.instance import Instance
from mga._problem.shifts.calendar import loosely
from mga._solution.dates import Timebase

#: A job and a stage, by their indices.
Operation = tuple[int, int]


@dataclass(frozen=True)
class Actual:
    """What has happened to one operation. `replan` takes it over the plan.

    Attributes
    ----------
    job : str
    stage : str or None
        It can be left out if `machine` is given.
    start, end : number, datetime, ISO 8601 text or None
        A start without an end says that the operation is still running.
    machine : str or None
        By default, the planned one.
    done : float or None
        The share of its work that is done, from 0 to 1. The rest takes its planned time.
    cells : mapping
        For messages: where in a file each of the other attributes was found.

    Examples
    --------
    >>> import mga
    >>> shop = mga.Instance([[3, 2], [4, 4]], job_names=["A", "B"], machine_names=["Cut", "Sew"])
    >>> overrun = mga.Actual("A", "Cut", start=0, end=5)
    >>> mga.replan(shop, mga.solve(shop), now=6, actuals=[overrun]).schedule.end.tolist()
    [[5, 7], [9, 13]]
    """

    job: str
    stage: str | None = None
    start: float | datetime | str | None = None
    end: float | datetime | str | None = None
    machine: str | None = None
    done: float | None = None
    cells: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)


@dataclass
class Report:
    """All that is said of one operation, in the shop's time and numbers."""

    #: For messages.
    name: str
    start: float | None = None
    end: float | None = None
    machine: int | None = None
    done: float | None = None
    cells: dict[str, str] = field(default_factory=dict)

    @property
    def moments(self) -> list[tuple[str, float]]:
        known = {"start": self.start, "end": self.end}
        return [(key, time) for key, time in known.items() if time is not None]

    @property
    def is_unfinished(self) -> bool:
        """Whether it says in so many words that work is left."""
        return self.end is None and self.done is not None and self.done < 1

    def span(self, now: float) -> tuple[float, float]:
        """When it surely held its machine."""
        times = [time for _, time in self.moments] + [now] * self.is_unfinished
        return (times[0], times[-1]) if times else (-math.inf, -math.inf)

    def clashes_with(self, other: Report, now: float) -> bool:
        (start, end), (other_start, other_end) = self.span(now), other.span(now)
        is_overlap = start < other_end and other_start < end
        return is_overlap or (
            self.start == other.start is not None and self._lasts and other._lasts
        )

    @property
    def _lasts(self) -> bool:
        return self.end != self.start


class Reports:
    """By operation. It is a ValueError if they cannot all be true."""

    def __init__(
        self, actuals: Iterable[Actual], shop: Instance, now: float, gone: Iterable[str] = ()
    ) -> None:
        """The jobs that are `gone` from the shop may have reports too."""
        self._shop, self._now, self._timebase = shop, now, Timebase.of(shop)
        self._visits = shop._visits
        self._jobs = dict.fromkeys(gone, -1) | {name: j for j, name in enumerate(shop.job_names)}
        self.of: dict[Operation, Report] = {}
        #: The jobs that are gone, and the last stage at which each is said to have ended.
        self.left: dict[str, int] = {}
        for index, actual in enumerate(actuals):
            if not isinstance(actual, Actual):
                raise TypeError(f"actuals[{index}] must be a mga.Actual, not {show(actual)}")
            self._add(actual, defaultdict(f"actuals[{index}]".__str__, actual.cells))
        for _, route in itertools.groupby(sorted(self.of), key=lambda operation: operation[0]):
            self._check_route([self.of[operation] for operation in route])

    def check_machine(self, reports: Sequence[Report], machine: str) -> None:
        """For one that runs one job at a time."""
        in_turn = sorted(reports, key=lambda report: report.span(self._now))
        for one, other in itertools.pairwise(in_turn):
            if one.clashes_with(other, self._now):
                key, last = _first_key(other), "done" if one.is_unfinished else one.moments[-1][0]
                both = f"{self._said(other, key)}, but {self._said(one, last, has_cell=True)}"
                _refuse(other.cells[key], f"{both}; {show(machine)} runs one job at a time")

    def _add(self, actual: Actual, cells: Mapping[str, str]) -> None:
        if not isinstance(actual.job, str) or actual.job not in self._jobs:
            _refuse(cells["job"], f"neither the shop nor the plan has a job {show(actual.job)}")
        job, (stage, machine) = self._jobs[actual.job], self._place(actual, cells)
        said: dict[str, Any] = {
            key: self._time(actual, key, cells[key]) for key in ("start", "end")
        }
        said["done"] = None if actual.done is None else _share(actual.done, cells["done"])
        if job < 0:
            if said["end"] is not None:
                self.left[actual.job] = max(stage, self.left.get(actual.job, 0))
            return
        if said["start"] is None and said["end"] is None and not said["done"]:
            return
        name = f"{show(actual.job)} on {show(self._shop.machine_names[stage])}"
        if not self._visits[job, stage]:
            _refuse(cells["stage"], f"the shop has no time for {name}; give it one")
        report = self.of.setdefault((job, stage), Report(name))
        for key, value in (said | {"machine": machine}).items():
            if value is not None:
                self._enter(report, key, value, cells[key])

    def _enter(self, report: Report, key: str, value: float, cell: str) -> None:
        known = getattr(report, key)
        if key == "done" and known is not None and known > value:
            return  # A count from earlier in the week.
        if key != "done" and known not in (None, value):
            _refuse(cell, f"the {key} of {report.name} is another than in {report.cells[key]}")
        setattr(report, key, value)
        report.cells[key] = cell

    def _place(self, actual: Actual, cells: Mapping[str, str]) -> tuple[int, int | None]:
        """The stage, and the machine's number there."""
        names, stages = self._shop.machine_names, range(self._shop.n_machines)
        if actual.stage is not None:
            if len(found := _matches(actual.stage, names)) != 1:
                known = f"its stages are {show(names)}"
                _refuse(cells["stage"], f"the shop has no stage {show(actual.stage)}; {known}")
            stages = range(found[0], found[0] + 1)
            if actual.machine is None:
                return found[0], None
        elif actual.machine is None:
            _refuse(cells["stage"], "it names neither a stage nor a machine")
        places = [(s, at) for s in stages for at in range(len(self._shop.machines[s]))]
        machines = tuple(self._shop.machines[stage][at] for stage, at in places)
        if len(found := _matches(actual.machine, machines)) != 1:
            where = "the shop" if actual.stage is None else show(actual.stage)
            known = f"its machines are {show(machines)}"
            _refuse(cells["machine"], f"{where} has no machine {show(actual.machine)}; {known}")
        return places[found[0]]

    def _time(self, actual: Actual, key: str, cell: str) -> float | None:
        if (value := getattr(actual, key)) is None:
            return None
        time = self._timebase.time_of(value, f"{cell}: the {key}")
        if time > self._now:
            when, now = map(self._timebase.when, (time, self._now))
            _refuse(cell, f"the {key} of {show(actual.job)} is {when}, which is after now, {now}")
        return time

    def _check_route(self, reports: list[Report]) -> None:
        """One job's, stage by stage."""
        steps = [(report, key, time) for report in reports for key, time in report.moments]
        for (earlier, its_key, before), (report, key, time) in itertools.pairwise(steps):
            if time < before:
                other = self._said(earlier, its_key, has_cell=True)
                _refuse(report.cells[key], f"{self._said(report, key)}, but {other}")
        for earlier, report in itertools.pairwise(reports):
            if earlier.is_unfinished:
                key, other = _first_key(report), self._said(earlier, "done", has_cell=True)
                _refuse(report.cells[key], f"{self._said(report, key)}, but {other}")

    def _said(self, report: Report, key: str, has_cell: bool = False) -> str:
        value, cell = getattr(report, key), f" ({report.cells[key]})" * has_cell
        if key == "done":
            return f"{report.name} is {value:.0%} done{cell}"
        return f"{report.name} {key}ed at {self._timebase.when(value)}{cell}"


def _first_key(report: Report) -> str:
    return report.moments[0][0] if report.moments else "done"


def _matches(name: object, names: Sequence[str]) -> list[int]:
    exact = [index for index, own in enumerate(names) if own == name]
    return exact or [index for index, own in enumerate(names) if loosely(own) == loosely(str(name))]


def _share(value: Any, cell: str) -> float:
    share = checks.real(f"{cell}: done", value, 0)
    if share > 1:
        _refuse(cell, f"done is a share from 0 to 1, not {show(value)}")
    return share


def _refuse(cell: str, reason: str) -> NoReturn:
    raise ValueError(f"{cell}: {reason}")
