"""Replanning that stays close to the plan that the floor has."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mga._api.run import SteadyStart
from mga._base import checks
from mga._solution.extras import routing_of
from mga._solution.schedule import Schedule

FREE, KEEP = "free", "keep"
#: Of a limit, for fitting new jobs into the kept plan before a freer search is tried.
FITTING_IN = 0.3


def as_stability(value: Any) -> str | float:
    """`FREE`, `KEEP` or a price above 0."""
    if isinstance(value, str):
        if value not in (FREE, KEEP):
            raise ValueError(
                f"stability must be {FREE!r}, {KEEP!r} or the price of moving a job, "
                f"not {checks.show(value)}"
            )
        return value
    return checks.real("stability", value, 0) or FREE


def check_options(options: dict[str, Any]) -> None:
    given = [key for key in ("frozen", "initial") if options.get(key) is not None]
    given += ["method"] * (options.get("method", "auto") != "auto")
    for key in given:
        raise ValueError(f"{key} cannot be given with a stability, which starts from the plan")


def led_by(first: list[int], rest: Any) -> list[int]:
    return list(dict.fromkeys([*first, *rest.tolist()]))


def steady_options(start: SteadyStart) -> dict[str, Any]:
    """For `solve`."""
    plan, frozen = start.plan, _front_of(start.plan)
    routing = plan._routing
    if routing is None:
        times = plan.start, plan.end, plan.leave
        leads = (plan.setup > 0) & ("batch_capacities" in plan.instance._rule_names)
        routing = routing_of(plan._timed, plan._order, times, plan.machine, leads)
    initial = Schedule._of(plan._timed, np.array(led_by(frozen, plan.sequence)), routing)
    return {"frozen": frozen, "initial": replace(start, plan=initial)}


def _front_of(plan: Schedule) -> list[int]:
    """The jobs that have started. On a line, whatever is ahead of one has to stay there too."""
    started, order = plan._started_jobs(), plan.sequence.tolist()
    if started and max(map(len, plan.instance.machines)) == 1:
        return [*order[: order.index(started[-1]) + 1]]
    return started


def fitted_in(start: SteadyStart, objectives: Sequence[str]) -> Schedule:
    """Each new job at its best place in the sequence, for lines that have no timetable search."""
    plan = start.plan
    first = len(_front_of(plan))
    for job in np.setdiff1d(np.flatnonzero(~start.is_planned), plan._started_jobs()).tolist():
        others = [other for other in plan.sequence.tolist() if other != job]
        orders = ([*others[:at], job, *others[at:]] for at in range(first, len(others) + 1))
        tried = (Schedule(plan._timed, order) for order in orders)
        plan = min(plan, *tried, key=lambda each: each._rank(objectives))
    return plan


def share_of(options: dict[str, Any], share: float) -> dict[str, Any]:
    """The options of `solve`, with a part of their limits."""
    limits = (key for key in ("time_limit", "work_limit") if options.get(key) is not None)
    return options | {key: options[key] * share for key in limits}


def priced_rank(start: SteadyStart, plan: Schedule, objectives: Sequence[str]) -> list[float]:
    """As `Schedule._rank`, with the price of each planned job that has another end or machine."""
    differs = (plan.end != start.plan.end) | (plan.machine != start.plan.machine)
    n_moved = int(((differs & plan.visits).any(axis=1) & start.is_planned).sum())
    broken, first, *second = plan._rank(objectives)
    return [broken, first + (start.price or 0) * n_moved, *second]
