"""Passes for an order with few late jobs, which ask that those end a little sooner.

The jobs before them cost nothing, so a guide for sums says little about how tightly they are
packed. To meet a deadline for every job is a makespan problem: on the line run backwards, deadlines
are release dates. The beam from both ends is made for that, and starts where the deadlines bite.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from mga._evaluators.objectives import MAKESPAN
from mga._evaluators.plain.timetable import completions
from mga._methods.context import SearchContext
from mga._methods.tuning import Deadlines, Memory
from mga._problem.models import model_of
from mga._problem.orders import Order
from mga._search.beam.bidirectional import BidirectionalBeam
from mga._search.beam.constants import BIDIRECTIONAL, constants_for


def tighten(context: SearchContext, order: Order, fraction: float) -> None:
    """Improve an order in place, within a fraction of the budget. It needs no release dates."""
    model, cost = context.model, context.incumbent.offer(order)
    for _ in range(Deadlines.PASSES):
        ends = completions(model.times, model.release, order)
        late = order[(ends > model.due)[order]]
        if not 0 < len(late) <= Deadlines.MOST_LATE or context.budget.over:
            return
        deadlines = model.due.copy()
        deadlines[late] = np.maximum(ends[late] - _gains(context, len(late)), model.due[late])
        found = meet(context, deadlines, fraction / Deadlines.PASSES)
        if found is not None and (new := context.incumbent.offer(found)) <= cost:
            order[:], cost = found, new


def _gains(context: SearchContext, n_late: int) -> NDArray[np.int64]:
    """How much sooner each late job must end. Some may end later, if the others make up for it."""
    random, unit = context.random, context.model.mean_time
    drift = np.cumsum([random.gauss() for _ in range(n_late)]) * random.uniform(0, Deadlines.DRIFT)
    gains = unit * (drift - drift.mean() + random.uniform(0, Deadlines.GAIN))
    return np.array(np.ceil(gains), np.int64)


def meet(context: SearchContext, deadlines: NDArray[np.int64], fraction: float) -> Order | None:
    """An order in which no job ends after its deadline, if one pass finds one."""
    data = context.model.data
    deadlines = np.minimum(deadlines, data.horizon)
    last = int(deadlines.max())
    backwards = replace(
        data,
        times=np.ascontiguousarray(data.times[:, ::-1]),
        release=last - deadlines,
        due=np.zeros_like(data.due),
        weight=np.ones_like(data.weight),
        kind=MAKESPAN,
        horizon=data.horizon + last,
    )
    constants = constants_for(context.model.n_machines, BIDIRECTIONAL)
    allowance = context.allowance(fraction)
    beam = BidirectionalBeam(model_of(backwards), context.budget, constants, allowance)
    order = beam.run(context.memory_limit * Memory.BEAM, last + 1)
    context.budget.spend(beam.work + Deadlines.PASS_WORK)
    return None if order is None else order[::-1].copy()
