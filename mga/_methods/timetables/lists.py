"""Annealing of job lists, which finds a timetable's outline far sooner than its own moves do."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mga._evaluators import choice
from mga._methods.context import Allowance, SearchContext
from mga._methods.timetables.guide import Guide, Guides
from mga._methods.timetables.population import Population
from mga._methods.timetables.remaining import Costs
from mga._methods.timetables.tuning import Footprint, ListCooling, Lists, Work
from mga._problem.models import whole_data
from mga._search.listing.annealer import ListAnnealer, ListPlant
from mga._search.listing.tables import ListTables
from mga._search.timetable.plant import Plant, Sequences
from mga._search.timetable.timetable import Timetable


def serve_with_ties(context: SearchContext) -> bool:
    """Whether a run's shop, which has buffers or maximum waits, will get lists."""
    data, n_jobs = whole_data(context.model), context.model.n_jobs
    least = Lists.LEAST_SWEEPS * Work.TIED_SWEEP * n_jobs**2 * data.times.size
    return (
        data is context.model.data
        and ListTables.knows(data.all_rules())
        and context.affordable(Lists.FRACTION * context.budget.left) >= least
    )


def list_plant(
    context: SearchContext,
    plant: Plant,
    makespan: int,
    work: float,
    least_sweeps: float = Lists.LEAST_SWEEPS,
) -> ListPlant | None:
    """None if list scheduling does not serve the plant, or if so much work is too little."""
    rules, n_jobs = plant.rules, len(plant.visits)
    n_setups = len(rules.setups) ** 2 * len(rules.ready)
    n_clocks = sum(len(own) > 0 for own in rules.calendars) + len(rules.stops)
    packing = Work.LISTS + Work.LISTS_PER_OPERATION * plant.visits.size
    packing += Work.LISTS_PER_SETUP * n_setups + Work.LISTS_PER_CLOCK * n_clocks
    size = Footprint.LISTS + Footprint.LISTS_PER_SETUP * n_setups + Footprint.CLOCK * n_clocks
    n_sweeps = least_sweeps * n_jobs
    if (
        work < max(Lists.LEAST_WORK * packing, n_sweeps * Work.SWEEP * n_jobs * plant.visits.size)
        or size > context.memory_limit
        or (tables := ListTables.of(plant, makespan)) is None
    ):
        return None
    context.budget.spend(packing)
    listed = ListPlant(tables, choice.list_kernel())
    return listed if work >= n_sweeps * listed.sweep_work else None


def runs_with(
    plant: ListPlant, guide: Guide, hot: float
) -> Callable[[ListAnnealer, Allowance], float]:
    """Annealing under a guide, from this temperature to its own."""
    terms, warped = plant.tables.in_units(guide.terms)
    cooling = hot / plant.tables.unit, guide.temperature / plant.tables.unit
    return lambda annealer, allowance: annealer.run(
        terms, warped, guide.setup_price, cooling, allowance
    )


class ListPopulation(Population[ListAnnealer]):
    def __init__(
        self,
        context: SearchContext,
        start: Timetable,
        plant: ListPlant,
        most: int,
        sunk: Costs,
        is_repairing: bool,
    ) -> None:
        super().__init__(context, start, most, sunk, Guides(start.plant, is_repairing, ListCooling))
        self._plant, self._order = plant, np.argsort(start.completions(), kind="stable")
        self._timetable = Timetable(start.plant)
        self._found: tuple[Costs, Sequences] | None = None
        self.saturation = Lists.SATURATION * len(self._order) * plant.sweep_work

    def _runner(self) -> ListAnnealer:
        context = self._context
        weight = Lists.SETUP_WEIGHT * Lists.WEIGHT_RANGE ** context.random.triangular(-1, 1)
        order = self._order.astype(np.int32)
        return ListAnnealer(self._plant, order, weight, context.budget, context.next_seed())

    def _run(
        self, runners: list[ListAnnealer], guide: Guide, each: Allowance, watch: bool
    ) -> float:
        run = runs_with(self._plant, guide, guide.temperature)
        return sum(self._context.pool.map(lambda _, one: run(one, each), runners))

    def _best(self, ranked: list[ListAnnealer]) -> tuple[Costs, Callable[[], Sequences]]:
        """A list's own times are rounded, so the leader's timetable is timed again."""
        sequences = ranked[0].sequences(ranked[0].best_order)
        self._context.budget.spend(Work.OFFER + Work.DISPATCH_PER_OPERATION * sequences.turn.size)
        plant = self._start.plant
        if plant.rules.can_run(sequences.machine)[plant.visits].all() and (
            self._timetable.load(sequences)
        ):
            costs = self._timetable.costs(self._sunk)
            if self._found is None or costs < self._found[0]:
                self._found = costs, sequences
            return costs, lambda: sequences
        return self._least, self._start.sequences

    def _follow(self, runner: ListAnnealer, leader: ListAnnealer) -> None:
        runner.take_on(leader.order, leader.setup_weight)

    def _outcome(self, leader: ListAnnealer) -> Sequences:
        return self._start.sequences() if self._found is None else self._found[1]
