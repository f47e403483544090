"""The step of a race that anneals the order by list scheduling, in vector lanes under any rule."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from mga._evaluators.general import scalar
from mga._methods.context import SearchContext
from mga._methods.lines.race import Step, Turn
from mga._methods.lines.tuning import Listing
from mga._methods.timetables.guide import Guides
from mga._methods.timetables.lists import list_plant, runs_with
from mga._methods.timetables.tuning import LineCooling
from mga._problem.models import whole_data
from mga._problem.orders import Order
from mga._search.listing.annealer import ListAnnealer, ListPlant
from mga._search.timetable.plant import Plant


class ListAnnealing(Step):
    def __init__(self, context: SearchContext, plant: ListPlant) -> None:
        self._context, self._plant = context, plant
        self._guides = Guides(plant.tables.plant, cooling=LineCooling)
        self.least_work = Listing.CREATION_SWEEPS * context.model.n_jobs * plant.sweep_work

    @classmethod
    def of(cls, context: SearchContext) -> ListAnnealing | None:
        data = whole_data(context.model)
        if data is not context.model.data or data.tie_break or data.all_rules().has_routings:
            return None
        plant = Plant.of(data)
        ends = scalar.timetable(context.model.capsule, context.best, None)[0].end
        makespan = int(plant.clock.from_wall(ends.max()))
        listed = list_plant(context, plant, makespan, context.affordable(context.budget.left))
        return listed and cls(context, listed)

    def create(self, order: Order, turn: Turn) -> float:
        return self._anneal(order, turn, 0)

    def improve(self, order: Order, turn: Turn) -> float:
        return self._anneal(order, turn, turn.random.uniform(*Listing.REHEAT))

    def _anneal(self, order: Order, turn: Turn, first: float) -> float:
        """From this progress of the cooling to its end, under a few guides in turn."""
        annealer = ListAnnealer(self._plant, order, 0, self._context.budget, turn.seed())
        least = 0, self._context.incumbent.cost, 0
        count = int(np.clip(turn.work / Listing.WORK_PER_GUIDE, 1, Listing.GUIDES * (1 - first)))
        marks, work = np.linspace(first, 1, max(count, 1) + 1).tolist(), 0.0
        for begin, end in pairwise(marks):
            guide, hot = self._guides.at(end, least), self._guides.temperature(begin)
            run = runs_with(self._plant, guide, hot)
            work += run(annealer, turn.part(1 / (len(marks) - 1)).allowance) + Listing.GUIDE_WORK
        order[:] = annealer.best_order
        return work
