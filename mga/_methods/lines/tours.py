"""A line that comes down to one machine without release dates, whose orders are tours."""

from __future__ import annotations

import numpy as np

from mga._methods.context import SearchContext
from mga._methods.lines.tuning import Tour
from mga._problem.models import pairwise_model
from mga._problem.orders import Order
from mga._search.tour.tours import Delays, EdgeAssembly


def delays_of(context: SearchContext) -> Delays | None:
    """The arcs of such a line, if the budget pays for them. Their bound goes to the incumbent."""
    core = pairwise_model(context.model)
    if core is None or core.n_machines > 1 or core.release.any():
        return None
    n_arcs, fraction = core.n_jobs**2, Tour.ASSIGNMENT_FRACTION
    if (
        n_arcs * Tour.WORK_PER_ARC > context.affordable(fraction)
        or n_arcs * Tour.BYTES_PER_ARC > context.memory_limit
        or core.n_jobs > Tour.MAX_JOBS
    ):
        return None
    delays = Delays(core, context.budget, context.allowance(fraction))
    context.budget.spend(delays.work)
    if not core.cost_kind.is_sum:
        context.incumbent.prove(delays.bound)
    return delays


def evolve(context: SearchContext, delays: Delays) -> None:
    """Breed fresh populations side by side, until the budget is spent."""
    while not context.budget.over:
        _breed(context, delays)


def _breed(context: SearchContext, delays: Delays) -> None:
    left, n_jobs = context.budget.left, context.model.n_jobs
    allowance = context.allowance(left, Tour.POPULATIONS)
    affordable = context.affordable(left / Tour.POPULATIONS) / (Tour.MEMBER_WORK * n_jobs)
    size = int(np.clip(min(affordable, Tour.MEMBERS_PER_JOB * n_jobs), *Tour.POPULATION))

    def breed(_: int, task: tuple[Order, int]) -> float:
        return EdgeAssembly(delays, context.budget, size).run(*task, allowance)

    tasks = [(context.best, context.next_seed()) for _ in range(Tour.POPULATIONS)]
    context.budget.spend(sum(context.pool.map(breed, tasks)))
    for order, _ in tasks:
        context.incumbent.offer(order)
