"""`Summary`: the facts of a plan, the same for the terminal, for files and for a notebook."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mga._base.text import counted, label
from mga._evaluators.objectives import OBJECTIVES
from mga._evaluators.rules import Array
from mga._problem.instance import Instance
from mga._problem.line import shapes
from mga._solution import measures
from mga._solution.breaks import BreaksByCause, breaks_by_cause
from mga._solution.changes import Changes
from mga._solution.dates import Timebase, tidy
from mga._solution.machine_times import MachineTime, bottleneck, machine_times
from mga._solution.outcome import Outcome
from mga._solution.queues import Queue
from mga._solution.reasons import Lateness
from mga._solution.schedule import Schedule, queues_of
from mga._solution.snapshot import Snapshot
from mga._solution.violations import Violation
from mga._solution.words import pins_in_words, short_names


class Baseline(NamedTuple):
    """What a plan is compared with."""

    title: str
    measures: dict[str, float]


@dataclass(frozen=True)
class Summary:
    schedule: Schedule
    objective: str = "flowtime"
    #: None for a plan that was not searched for.
    result: Outcome | None = None
    tie_break: str | None = None

    @property
    def shop(self) -> Instance:
        return self.schedule.instance

    @property
    def objectives(self) -> tuple[str, ...]:
        return (self.objective,) if self.tie_break is None else (self.objective, self.tie_break)

    @property
    def is_textbook(self) -> bool:
        """Whether it needs no rule, no replanning and no objective beyond the classic five."""
        is_classic = OBJECTIVES[self.objective].kind.is_classic and self.tie_break is None
        return is_classic and not self.shop._line() and self.schedule._progress is None

    @property
    def version(self) -> int:
        """Of the oldest stored format that holds the plan with its objectives."""
        return max(self.schedule._version, 1 if self.is_textbook else 2)

    @property
    def changes(self) -> Changes | None:
        return None if self.result is None else self.result.changes

    @property
    def violations(self) -> tuple[Violation, ...]:
        return self.schedule.violations

    @property
    def warning(self) -> str:
        """What every output of an infeasible plan says first."""
        breaks = counted(len(self.violations), "rule")
        return f"INFEASIBLE: this plan breaks {breaks}, and cannot be carried out as it is."

    @cached_property
    def faults(self) -> dict[tuple[int, int], str]:
        """The violations in words, by job and stage."""
        jobs, stages = (
            {name: index for index, name in enumerate(names)}
            for names in (self.shop.job_names, self.shop.machine_names)
        )
        found: dict[tuple[int, int], list[str]] = {}
        for fault in self.violations:
            found.setdefault((jobs[fault.job], stages[fault.stage]), []).append(fault.message)
        return {operation: "; ".join(messages) for operation, messages in found.items()}

    @cached_property
    def deadlines(self) -> Array:
        return deadlines_of(self.shop)

    @cached_property
    def pins(self) -> dict[tuple[int, int], str]:
        return pins_in_words(self.shop)

    @cached_property
    def lateness(self) -> Lateness:
        return Lateness(self)

    @cached_property
    def short_names(self) -> dict[str, str]:
        return short_names(self.shop)

    @cached_property
    def breaks(self) -> list[BreaksByCause]:
        return breaks_by_cause(self.shop, self.queues, self.measures["makespan"])

    @cached_property
    def timebase(self) -> Timebase:
        return Timebase.of(self.shop)

    @cached_property
    def queues(self) -> list[Queue]:
        return queues_of(self.schedule)

    @cached_property
    def machine_times(self) -> list[MachineTime]:
        return machine_times(self.schedule, self.queues)

    @cached_property
    def bottleneck(self) -> tuple[str, float]:
        return bottleneck(self.machine_times)

    @property
    def value(self) -> float:
        return self.schedule.measures[self.objective]

    @cached_property
    def given(self) -> Summary:
        """The summary of the sequence in which the shop lists its jobs."""
        return Summary(self.schedule._as_listed(), self.objective)

    @cached_property
    def previous(self) -> Snapshot | None:
        """After a replanning, the plan before it."""
        previous = self.changes and self.changes._previous
        return previous.completed_by(self.shop) if previous else None

    @cached_property
    def baseline(self) -> Baseline | None:
        if self.previous is not None:
            count = len(self.previous.job_names)
            title = "Previous plan" + f" ({counted(count, 'job')})" * (count != self.shop.n_jobs)
            title += " (infeasible)" * bool(self.previous.faults)
            return Baseline(title, self.previous.measures)
        if self.result is None and self.schedule == self.given.schedule:
            return None
        title = "Given sequence" + " (infeasible)" * bool(self.given.violations)
        return Baseline(title, self.given.measures)

    @property
    def gain(self) -> float | None:
        """The share of the given sequence's value that is saved.

        It is None for a loss against zero, and for an infeasible plan.
        """
        if self.violations:
            return None
        if self.given.value == 0:
            return None if self.value else 0.0
        return 1 - self.value / self.given.value

    @cached_property
    def late(self) -> NDArray[np.bool_]:
        """Whether each job ends after its due date, in sequence order."""
        tardiness = self.schedule.tardiness
        if tardiness is None:
            return np.zeros(self.shop.n_jobs, dtype=np.bool_)
        return np.asarray(tardiness[self.schedule.sequence] > 0)

    @cached_property
    def late_jobs(self) -> dict[int, float]:
        """Each late job's tardiness, the worst first."""
        jobs, tardiness = self.schedule.sequence[self.late], self.schedule.tardiness
        if tardiness is None:
            return {}
        jobs = jobs[np.argsort(-tardiness[jobs], kind="stable")]
        return dict(zip(jobs.tolist(), tardiness[jobs].tolist(), strict=True))

    @cached_property
    def measures(self) -> dict[str, float]:
        """Every measure that the data allows."""
        found = {OBJECTIVES[name].key: total for name, total in self.schedule.measures.items()}
        found["mean_flowtime"] = found["total_flowtime"] / self.shop.n_jobs
        return {key: found[key] for key in measures.TITLES if key in found}

    @property
    def title(self) -> str:
        shop = self.shop
        n_machines = sum(map(len, shop.machines))
        size = f"{counted(shop.n_jobs, 'job')} on {counted(n_machines, 'machine')}"
        if n_machines > shop.n_machines:
            size += f" in {counted(shop.n_machines, 'stage')}"
        return f"{label(shop.name)}: {size}" if shop.name else size

    @property
    def headline(self) -> str:
        """The few figures that go above a chart."""
        figures = measures.headline(self.measures, self.timebase, self.objective)
        return "INFEASIBLE  ·  " * bool(self.violations) + figures

    def late_names(self) -> list[str]:
        names = self.shop.job_names
        return self.named({names[job]: by for job, by in self.late_jobs.items()})

    def named(self, jobs: tuple[str, ...] | dict[str, float]) -> list[str]:
        if isinstance(jobs, tuple):
            return [*map(label, jobs)]
        return [f"{label(name)} by {self.timebase.duration(by)}" for name, by in jobs.items()]

    def times_on(self, queue: Queue) -> Array:
        """A row for each of a machine's operations, with the columns of `TRACK_TIMES`."""
        schedule = self.schedule
        tables = schedule.setup_start, schedule.start, schedule.end, schedule.leave
        begin, start, end, leave = map(queue.of, tables)
        done = np.minimum(queue.after_working(begin, queue.of(schedule.setup)), start)
        return np.column_stack([begin, np.where(begin < start, done, start), start, end, leave])

    def job_columns(self) -> dict[str, NDArray[Any]]:
        """What there is to say about each job, in sequence order."""
        shop, schedule = self.shop, self.schedule
        end = schedule.end[:, -1]
        columns = {
            "start": schedule.start[np.arange(shop.n_jobs), schedule.visits.argmax(axis=1)],
            "end": end,
            "flowtime": end if shop.release_dates is None else _tidied(end - shop.release_dates),
            "weight": shop.weights,
            "release_date": shop.release_dates,
            "deadline": None if shop.deadlines is None else self.deadlines,
            "due_date": shop.due_dates,
            "tardiness": schedule.tardiness,
        }
        return {key: each[schedule.sequence] for key, each in columns.items() if each is not None}


def deadlines_of(shop: Instance) -> Array:
    """By job, and infinite for one that has none."""
    if shop.deadlines is None:
        return np.full(shop.n_jobs, np.inf)
    dates, is_given = shapes.limited(shop.deadlines)
    return dates if is_given.all() else np.where(is_given, dates, np.inf)


def _tidied(times: NDArray[Any]) -> NDArray[Any]:
    return np.array([*map(tidy, times.tolist())], times.dtype)


def objective_title(objective: str) -> str:
    return OBJECTIVES[objective].title


def ignored_data(shop: Instance, objective: str) -> tuple[list[str], str]:
    """The shop's data that an objective ignores, and the objective that would use all of it."""
    rule = OBJECTIVES[objective]
    has_due_dates, has_weights = shop.due_dates is not None, shop.weights is not None
    ignored = ["due dates"] * (has_due_dates and rule.dates != "due_dates")
    ignored += ["weights"] * (has_weights and not rule.weighted)
    return ignored, "weighted-" * has_weights + ("tardiness" if has_due_dates else "flowtime")
