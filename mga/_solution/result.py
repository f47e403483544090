"""`Result`: what a run found."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mga._base import checks
from mga._problem.instance import NEWEST_VERSION, Instance
from mga._solution.changes import Changes
from mga._solution.html import notebook_html
from mga._solution.schedule import Schedule
from mga._solution.summary import Summary
from mga._solution.violations import Violation

_NAMES_SHOWN = 10


class Improvement(NamedTuple):
    """A new best value, and when the run found it.

    Attributes
    ----------
    seconds : float
        Since the run began.
    value : number
        In the shop's units.
    """

    seconds: float
    value: float


@dataclass(frozen=True, repr=False, kw_only=True)
class Result:
    """The best order that `solve` found.

    Attributes
    ----------
    schedule : Schedule
        The timetable: ``schedule.start`` and ``schedule.end``, by job and machine.
    objective, method : str
    value : number
        The objective's total, in the shop's units.
    lower_bound : number
        No order has a lower value.
    optimal : bool
        Whether the order is proved best.
    stop_reason : str
        "optimal", "time-limit", "work-limit", "target", "callback", "interrupted", or "completed"
        when the method came to its own end. A callback sees "running".
    seconds : float
    work : int
        What the run spent, in the units of ``work_limit``.
    history : tuple of Improvement
    tie_break : str or None
        The second objective, which decided among plans that are equal in the first.
    changes : Changes or None
        From `replan`: what has moved since the plan before.

    Examples
    --------
    >>> import mga
    >>> result = mga.solve([[3, 2], [1, 4], [2, 2]])
    >>> result.value, result.optimal, result.makespan
    (21, True, 9)
    """

    schedule: Schedule
    objective: str
    method: str
    value: float
    lower_bound: float
    optimal: bool
    stop_reason: str
    seconds: float
    work: int
    history: tuple[Improvement, ...]
    tie_break: str | None = None
    changes: Changes | None = None

    @property
    def instance(self) -> Instance:
        """The shop that was solved."""
        return self.schedule.instance

    @property
    def sequence(self) -> NDArray[np.int64]:
        """The order, as read-only 0-based job indices."""
        return self.schedule.sequence

    @property
    def job_names(self) -> tuple[str, ...]:
        """The jobs' labels, in sequence order."""
        return self.schedule.job_names

    @property
    def feasible(self) -> bool:
        """Whether the plan keeps every deadline, pin and maximum wait."""
        return self.schedule.feasible

    @property
    def violations(self) -> tuple[Violation, ...]:
        """Those that it does not keep, and by how much."""
        return self.schedule.violations

    @property
    def measures(self) -> Mapping[str, float]:
        """The total of every objective that the shop has the data for."""
        return self.schedule.measures

    @property
    def total_flowtime(self) -> float:
        """The sum of the jobs' flowtimes, whatever the objective."""
        return self.measures["flowtime"]

    @property
    def mean_flowtime(self) -> float:
        """The total flowtime over the number of jobs."""
        return self.total_flowtime / self.instance.n_jobs

    @property
    def makespan(self) -> float:
        """When the last job ends, whatever the objective."""
        return self.measures["makespan"]

    @property
    def gap(self) -> float:
        """The most that any order could still save, as a fraction of `value`."""
        return 1 - self.lower_bound / self.value if self.value else 0.0

    def __getstate__(self) -> dict[str, Any]:
        return {"version": self._summary().version, "fields": vars(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        checks.pickle_version("Result", state, NEWEST_VERSION)
        vars(self).update(state["fields"])

    def __repr__(self) -> str:
        names = self.instance.job_names
        shown = [repr(names[job]) for job in self.sequence[:_NAMES_SHOWN]]
        shown += ["..."] * (len(names) > _NAMES_SHOWN)
        proof = "optimal" if self.optimal else f"at most {self.gap:.1%} from optimal"
        proof = proof if self.feasible else f"NOT FEASIBLE: {self.violations[0]}"
        return (
            f"<Result: {self.objective} {self.value}, {proof}, by {self.method} in "
            f"{self.seconds:.2f} s; order {', '.join(shown)}>"
        )

    def _summary(self) -> Summary:
        return Summary(self.schedule, self.objective, self, self.tie_break)

    def _repr_html_(self) -> str:
        return notebook_html(self._summary())


def summary_of(plan: Result | Schedule) -> Summary:
    if not isinstance(plan, Result | Schedule):
        raise TypeError(f"plan must be a mga.Result or a mga.Schedule, not {checks.show(plan)}")
    return plan._summary() if isinstance(plan, Result) else Summary(plan)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a run. `result` is what the run would have returned had it ended then.

    Parameters
    ----------
    result : Result or Minimum
        The best so far. It is an attribute too.

    Examples
    --------
    >>> import mga
    >>> try:
    ...     result = mga.solve(mga.taillard("ta001"), time_limit=0.01)
    ... except mga.Interrupted as interrupt:
    ...     result = interrupt.result
    """

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result
