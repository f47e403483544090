"""`Summary`: what is said about an order, the same in the terminal, in files and in a notebook."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mga._base.text import label, number, percent
from mga._evaluators.objectives import OBJECTIVES
from mga._problem.instance import Instance
from mga._solution.changes import Changes
from mga._solution.dates import Timebase, tidy
from mga._solution.machine_times import USES, MachineTime, bottleneck, machine_times
from mga._solution.queues import Queue, queues_of

if TYPE_CHECKING:
    from mga._solution.result import Result
    from mga._solution.schedule import Schedule

#: Each measure's key in JSON, and its title.
_TITLES = {
    "total_flowtime": OBJECTIVES["flowtime"].title,
    "mean_flowtime": "Mean flowtime",
    **{objective.key: objective.title for objective in OBJECTIVES.values()},
}
#: A bound that is further off than this says nothing about the plan.
_LARGEST_GAP_SHOWN = 0.25
_ENDINGS = {
    "time-limit": "stopped at the time limit",
    "work-limit": "stopped at the work limit",
    "target": "reached the target",
    "callback": "stopped by the callback",
    "interrupted": "interrupted",
    "running": "still running",
}


class Comparison(NamedTuple):
    """One measure of the order, beside that of the order in which the shop lists its jobs."""

    title: str
    value: float
    given: float

    def texts(self) -> list[str]:
        decimals = 2 if self.title == _TITLES["mean_flowtime"] else 4
        change = ""
        if self.given and self.value != self.given:
            sign = "-" if self.value < self.given else "+"
            change = sign + percent(self.value / self.given - 1)
        return [self.title, number(self.value, decimals), number(self.given, decimals), change]


@dataclass(frozen=True)
class Summary:
    schedule: Schedule
    objective: str = "flowtime"
    #: None for an order that was not searched for.
    result: Result | None = None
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
    def changes(self) -> Changes | None:
        return None if self.result is None else self.result.changes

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
        """The summary of the order in which the shop lists its jobs."""
        return Summary(self.schedule._as_listed(), self.objective)

    @property
    def gain(self) -> float | None:
        """The fraction of the given order's value that is saved; None for a loss against zero."""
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
        return {key: found[key] for key in _TITLES if key in found}

    @property
    def title(self) -> str:
        shop = self.shop
        n_machines = sum(map(len, shop.machines))
        size = f"{_count(shop.n_jobs, 'job')} on {_count(n_machines, 'machine')}"
        if n_machines > shop.n_machines:
            size += f" in {_count(shop.n_machines, 'stage')}"
        return f"{label(shop.name)}: {size}" if shop.name else size

    @property
    def headline(self) -> str:
        """The few figures that go above a chart."""
        wanted = (OBJECTIVES[self.objective].key, "mean_flowtime", "makespan", "n_late_jobs")
        keys = [key for key in dict.fromkeys(wanted) if key in self.measures]
        return "  ·  ".join(f"{_TITLES[key]} {self._measure(key, 2)}" for key in keys)

    def comparisons(self) -> list[Comparison]:
        given = self.given.measures
        return [Comparison(_TITLES[key], value, given[key]) for key, value in self.measures.items()]

    def measure_table(self) -> list[list[str]]:
        """A header and a row per measure, with the given order's beside it where there is one."""
        rows = [["", "This order", "Given order", "Change"]]
        rows += [comparison.texts() for comparison in self.comparisons()]
        return rows if self.is_compared else [row[:2] for row in rows]

    def verdicts(self) -> dict[str, str]:
        """How good the order is, and how it was found."""
        goals = [OBJECTIVES[name] for name in self.objectives]
        values = [f"{goal.title.lower()} {self._measure(goal.key)}" for goal in goals]
        lines = {"Objective": ", then ".join(values)}
        if self.is_compared:
            lines["Gain"] = self._gain_text()
        if (result := self.result) is not None:
            bound = f"{percent(result.gap)} to the lower bound of {number(result.lower_bound)}"
            proof = "none: this order is optimal"
            if self.tie_break is not None and result.stop_reason != "optimal":
                proof += " in the first objective"
            if result.gap <= _LARGEST_GAP_SHOWN:
                lines["Gap"] = proof if result.optimal else bound
            ending = [_ENDINGS[result.stop_reason]] if result.stop_reason in _ENDINGS else []
            lines["Search"] = ", ".join([result.method, f"{result.seconds:.2f} s", *ending])
        return lines

    def circumstances(self) -> dict[str, str]:
        """What the times stand for, and what holds the line up."""
        timebase, (stage, share) = self.timebase, self.bottleneck
        lines = {"Times": timebase.description}
        if timebase.start is not None:
            lines["Ends"] = timebase.when(self.measures["makespan"])
        if (now := self.schedule._replanned_at) is not None:
            started = _count(len(self.schedule._started_jobs()), "job")
            lines["Replanned"] = f"at {timebase.when(now)}, when {started} had started"
        lines["Bottleneck"] = f"{label(stage)}, busy for {share:.0%} of its open time"
        return {title: text for title, text in lines.items() if text is not None}

    def moves(self) -> dict[str, list[str]]:
        """The jobs under each kind of change that a replanning has made."""
        if (changes := self.changes) is None:
            return {}
        kinds = ("new", "cancelled", "finished", "kept", "earlier", "later", "newly_late")
        found = {column_title(kind): self._named(getattr(changes, kind)) for kind in kinds}
        return {title: jobs for title, jobs in found.items() if jobs}

    def late_names(self) -> list[str]:
        names = self.shop.job_names
        return self._named({names[job]: by for job, by in self.late_jobs.items()})

    def machine_table(self) -> list[list[str]]:
        """A header, and each machine's shares of its open time."""
        rows = [["Machine", *map(column_title, USES)]]
        for time in self.machine_times:
            rows.append([label(time.machine), *(f"{share:.0%}" for share in time.shares())])
        return rows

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
            "due_date": shop.due_dates,
            "tardiness": schedule.tardiness,
        }
        return {key: each[schedule.sequence] for key, each in columns.items() if each is not None}

    @property
    def is_compared(self) -> bool:
        return self.result is not None or self.schedule != self.given.schedule

    def _measure(self, key: str, decimals: int = 4) -> str:
        value = self.measures[key]
        return number(value) if key == "n_late_jobs" else self.timebase.length(value, decimals)

    def _named(self, jobs: tuple[str, ...] | dict[str, float]) -> list[str]:
        if isinstance(jobs, tuple):
            return [*map(label, jobs)]
        return [f"{label(name)} by {self.timebase.delay(by)}" for name, by in jobs.items()]

    def _gain_text(self) -> str:
        """The second objective decides where the first is equal, and only there."""
        if self.tie_break is None or self.value != self.given.value:
            return _gain_in(self.value, self.given.value)
        value, given = (own.schedule.measures[self.tie_break] for own in (self, self.given))
        if value == given:
            return _gain_in(value, given)
        first, second = (objective_title(name).lower() for name in self.objectives)
        return f"{_gain_in(value, given, f' in {second}')}; equal in {first}"


def _tidied(times: NDArray[Any]) -> NDArray[Any]:
    return np.array([*map(tidy, times.tolist())], times.dtype)


def _gain_in(value: float, given: float, measure: str = "") -> str:
    if value == given:
        return "none: the given order is as good"
    if given == 0:
        return f"none: worse than the given order{measure}, which has 0"
    change = percent(1 - value / given)
    if value > given:
        return f"none: {change} worse than the given order{measure}"
    return f"{change} better than the given order{measure}"


def objective_title(objective: str) -> str:
    return OBJECTIVES[objective].title


def column_title(key: str) -> str:
    return key.replace("_", " ").capitalize()


def ignored_data(shop: Instance, objective: str) -> tuple[list[str], str]:
    """The shop's data that an objective ignores, and the objective that would use all of it."""
    rule = OBJECTIVES[objective]
    has_due_dates, has_weights = shop.due_dates is not None, shop.weights is not None
    ignored = ["due dates"] * (has_due_dates and rule.dates != "due_dates")
    ignored += ["weights"] * (has_weights and not rule.weighted)
    return ignored, "weighted-" * has_weights + ("tardiness" if has_due_dates else "flowtime")


def _count(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
