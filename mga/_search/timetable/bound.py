"""A lower bound that knows the calendar and the past, from how soon the k-th job can end."""

from __future__ import annotations

import numpy as np

from mga._core import total_cost
from mga._evaluators.rules import Array
from mga._search.timetable.plant import Plant


def positional_bound(plant: Plant, sunk: int) -> int:
    """`sunk` is the cost of the jobs that are over."""
    data = plant.data
    if not data.kind.is_timed:
        return sunk
    alone, by_position = (ends + plant.clock.closed_before(ends) for ends in _earliest_ends(plant))

    def cost(ends: Array, due: Array, weight: Array) -> int:
        return int(total_cost(np.array([ends, 0 * ends, due, weight]), data.kind))

    least = cost(alone, data.due, data.weight)
    # The earliest due date for the earliest end is best, unless late jobs are only counted.
    if not data.kind.is_count:
        common = np.full_like(data.weight, data.weight.min())
        rest = cost(alone, data.due, data.weight - common) if data.kind.is_sum else 0
        least = max(least, cost(by_position, np.sort(data.due), common) + rest)
    return sunk + least if data.kind.is_sum else max(sunk, least)


def _earliest_ends(plant: Plant) -> tuple[Array, Array]:
    """In plant time: each job's if it were alone, and that of the first, second, ... job to end."""
    data, times = plant.data, plant.data.times * plant.visits
    tails = np.cumsum(times[:, ::-1], axis=1)[:, ::-1] - times
    frees = np.split(plant.outset.free, np.cumsum(plant.rules.machines)[:-1])
    rules, at_once = plant.rules, np.ones(len(frees), np.int64)
    if rules.uses("batch_capacities"):
        smallest = np.cumsum(np.sort(rules.job_sizes))
        at_once = np.searchsorted(smallest, rules.batch_capacities, "right").clip(1)
    alone, by_position = data.release.copy(), np.zeros_like(data.release)
    for stage, free in enumerate(frees):
        here = plant.visits[:, stage]
        if not here.any():
            continue
        alone[here] = np.maximum(alone[here], free.min())
        # The machines share the shortest jobs at best evenly. Jobs that skip the stage end first.
        ends = alone[here].min() + np.cumsum(np.sort(times[here, stage])) // (
            len(free) * at_once[stage]
        )
        last = by_position[len(here) - len(ends) :]
        np.maximum(last, ends + tails[here, stage].min(), out=last)
        alone += times[:, stage]
    return alone, np.maximum(by_position, np.sort(alone))
