"""The timetable that an annealing starts from."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mga._evaluators.rules import NONE
from mga._methods.context import SearchContext
from mga._methods.lines.priority_rules import chained, keys_for
from mga._methods.timetables.remaining import Costs
from mga._methods.timetables.tuning import Dispatching, Work
from mga._problem.orders import Order
from mga._search.timetable.plant import Plant, Sequences
from mga._search.timetable.timetable import Timetable


def load_first(context: SearchContext, timetable: Timetable, given: Sequences, sunk: Costs) -> bool:
    """Load the best of the given sequences and some dispatched orders. False if all deadlock."""
    plant, budget = timetable.plant, context.budget
    best = (timetable.costs(sunk), given) if timetable.load(given) else None
    is_steady = context.stability is not None
    until = budget.left - Dispatching.FRACTION
    for order, setup_weight in _trials(plant):
        if best is not None and (is_steady or budget.left < until or budget.over):
            break
        budget.spend(Work.DISPATCH + Work.DISPATCH_PER_OPERATION * plant.visits.size)
        if timetable.dispatch(order, given, setup_weight):
            costs = timetable.costs(sunk)
            if best is None or costs < best[0]:
                best = costs, timetable.sequences()
    return best is not None and timetable.load(best[1])


def _trials(plant: Plant) -> Iterator[tuple[Order, float]]:
    rules, n_jobs = plant.rules, len(plant.visits)
    has_runs = 1 < len(rules.setups) < n_jobs
    ranks = [np.argsort(np.argsort(key, kind="stable")) for key in keys_for(plant.model)][::-1]
    family = chained(rules.setups, np.zeros(len(rules.setups)))[rules.family] if has_runs else 0
    # A job that holds a machine or a buffer's place goes before those that wait for it.
    is_held = plant.origins.stage != NONE
    holding = (plant.origins.end * is_held, plant.origins.machine != NONE, -plant.origins.stage)
    for setup_weight in Dispatching.SETUP_WEIGHTS if rules.uses("setup_times") else (0,):
        for length in Dispatching.RUN_LENGTHS if has_runs else (1,):
            for rank in ranks:
                group = rank // (length * len(rules.setups)) if length > 1 else rank
                order = np.lexsort(np.broadcast_arrays(rank, family, group, *holding))
                yield order.astype(np.int32), setup_weight
