"""`promise`: the date that a new order can be given."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import numpy as np

from mga._api.replan import replanning_of
from mga._api.replanning import Replanning
from mga._api.stability import FITTING_IN, KEEP, share_of
from mga._base.text import label
from mga._problem.instance import Instance
from mga._solution.dates import Timebase, tidy
from mga._solution.floor.actuals import Actual
from mga._solution.result import Result
from mga._solution.schedule import Schedule
from mga._solution.words import in_words

_MOST_NAMED = 8
#: Only the new jobs have a weight. The others' flowtime keeps the rest of the plan tidy.
_NEW_JOBS_FIRST = ("weighted-flowtime", "flowtime")


@dataclass(frozen=True)
class Promise:
    """When the new jobs can be finished. `print` gives it in sentences.

    Attributes
    ----------
    ends : mapping
        By the name of each new job, its end in the shop's units.
    plan : Result
        A plan that keeps all of these ends together.

    Examples
    --------
    >>> import mga
    >>> plan = mga.solve(mga.Instance([[4], [4]], job_names=["A", "B"], due_dates=[4, 20]))
    >>> shop = mga.Instance([[4], [4], [3]], job_names=["A", "B", "C"], due_dates=[4, 20, 9])
    >>> print(mga.promise(shop, plan, now=0, work_limit=2e7))
    C can be finished by 7, which is 2 before its due date.
    No other job becomes late, or later still.
    Ending later than planned: B.
    """

    ends: Mapping[str, float] = field(hash=False)
    plan: Result

    @property
    def dates(self) -> dict[str, datetime | None]:
        """The ends as dates, or None in a shop without a `start`."""
        moment = Timebase.of(self.plan.schedule.instance).moment
        return {name: moment(end) for name, end in self.ends.items()}

    def __str__(self) -> str:
        assert self.plan.changes is not None
        later = [label(name) for name in self.plan.changes.later]
        named = in_words(later[:_MOST_NAMED], len(later)) if later else ""
        lines = [*map(self._sentence, self.ends), "No other job becomes late, or later still."]
        return "\n".join(lines + [f"Ending later than planned: {named}."] * bool(later))

    def _sentence(self, name: str) -> str:
        shop, end = self.plan.schedule.instance, self.ends[name]
        timebase, text = Timebase.of(shop), f"{label(name)} can be finished by "
        if timebase.unit and not timebase.shows_seconds:  # What is shown must not be too early.
            end = tidy(math.ceil(tidy(end * timebase.seconds / 60)) * 60 / timebase.seconds)
        due = np.inf if shop.due_dates is None else shop.due_dates[shop.job_names.index(name)]
        if due in (np.inf, end):
            return f"{text}{timebase.when(end)}."
        gap, side = (
            timebase.duration(tidy(float(abs(due - end)))),
            "before" if end < due else "after",
        )
        return f"{text}{timebase.when(end)}, which is {gap} {side} its due date."


def promise(
    shop: Instance,
    plan: Result | Schedule,
    now: float | datetime | str,
    *,
    actuals: Iterable[Actual] | None = None,
    **options: Any,
) -> Promise:
    """Find early ends for the jobs that are not in the plan, which add to no other's tardiness.

    The other jobs may move, but each ends by its due date, or else no later than it would if the
    plan were carried on. Several new jobs are promised together, with the least sum of their ends.

    Parameters
    ----------
    shop, plan, now, actuals
        As in `replan`.
    **options
        As in `solve`: `time_limit`, `work_limit`, `seed`, `threads` and `memory_limit`.

    Returns
    -------
    Promise

    Raises
    ------
    ValueError
        If the shop has no job that the plan lacks.

    Examples
    --------
    >>> import mga
    >>> plan = mga.solve(mga.Instance([[4], [4]], job_names=["A", "B"], due_dates=[4, 8]))
    >>> shop = mga.Instance([[4], [4], [3]], job_names=["A", "B", "C"], due_dates=[4, 8, 9])
    >>> mga.promise(shop, plan, now=0, work_limit=2e7).ends
    {'C': 11}
    """
    return promised(replanning_of(shop, plan, now, actuals), None, **options)


def promised(replanning: Replanning, objective: str | None, **options: Any) -> Promise:
    """`objective` only labels the plan. By default it is the old plan's."""
    shop, old, is_new = replanning.shop, replanning.carried_on, replanning.is_new
    if not is_new.any():
        raise ValueError("every job of the shop is in the plan; add the new order to the shop")
    due = np.full(shop.n_jobs, np.inf) if shop.due_dates is None else shop.due_dates
    limits = np.where(is_new, np.inf, np.maximum(due, old.end[:, -1]))
    if "no_idle" in shop._rule_names:  # Such a line takes no deadlines.
        goal = replanning.towards(shop.replace(weights=is_new * 1, due_dates=limits))
        objectives = ("tardiness", _NEW_JOBS_FIRST[0])
    else:
        if shop.deadlines is not None:
            own = np.array([np.inf if time is None else time for time in shop.deadlines], float)
            limits = np.minimum(limits, np.where(is_new, np.inf, np.maximum(own, old.end[:, -1])))
        deadlines = [tidy(limit) if limit < np.inf else None for limit in limits.tolist()]
        goal = replanning.towards(shop.replace(weights=is_new * 1, deadlines=deadlines))
        objectives = _NEW_JOBS_FIRST
    fitted = goal.run(objectives, stability=KEEP, **share_of(options, FITTING_IN))
    free = goal.run(objectives, initial=fitted, **share_of(options, 1 - FITTING_IN))
    deciding = objectives[: objectives.index(_NEW_JOBS_FIRST[0]) + 1]
    best = min(fitted.schedule, free.schedule, key=lambda plan: plan._rank(deciding))
    plan = Schedule(replanning.timed, best.sequence)
    plan = plan._following((best.start, best.end, best.leave), best.machine, best.setup > 0)
    result = replanning.result_for(plan, objective)
    ends = result.schedule.end[:, -1].tolist()
    return Promise({shop.job_names[job]: ends[job] for job in np.flatnonzero(is_new)}, result)
