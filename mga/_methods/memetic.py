"""The default solver's population: the MGA loop over a few orders, each one improved first."""

from __future__ import annotations

import math
import statistics

from mga._methods.annealing import Annealing, AnnealTask
from mga._methods.beams.base import Beams
from mga._methods.beams.second import SecondBeams
from mga._methods.context import SearchContext
from mga._methods.diversity import distances, survivors
from mga._methods.settings import AutoSettings, GeneticSettings
from mga._methods.tuning import Population
from mga._problem.orders import Order
from mga._search.genetic.evolution import Evolution
from mga._search.genetic.orders import MemeticOrders


class MemeticSearch:
    def __init__(
        self, context: SearchContext, settings: AutoSettings, beams: Beams, annealing: Annealing
    ) -> None:
        self._context, self._settings, self._beams, self._annealing = (
            context,
            settings,
            beams,
            annealing,
        )
        self._second = SecondBeams(context)
        work, least = beams.breeding.passes * beams.least_work, beams.breeding.size
        each = context.fraction_for(work, Population.GENERATION_FRACTION) / least
        # A longer run gets both more generations and more orders. Pairs keep two threads busy.
        size = 2 * round(Population.GROWTH / math.sqrt(max(each, 1e-9)) / 2)
        self._size = min(max(size, least), Population.LARGEST)
        #: The fraction of the budget for one generation.
        self._generation = each * self._size
        #: The expected share of the children that a beam search rebuilds.
        self._rebuilding = max(Population.REBUILT, beams.breeding.rebuilt[0]) * settings.beam
        self._is_starting = True
        self._parents: list[Order] = []
        #: How far apart survivors must be.
        self._gap = 0.0

    def initial_population(self) -> list[Order]:
        """Orders from beam searches with perturbed guides."""
        orders = [self._context.best for _ in range(self._size)]
        if self._settings.beam:
            self._rebuild(orders, Population.INITIAL_BEAMS * self._generation, are_children=False)
        return orders

    def start(self, initial_population: list[Order]) -> None:
        context = self._context
        settings = GeneticSettings(
            population_size=self._size,
            selection="uniform",
            crossover="two-point",
            mutation_probability=0,
            filtering=True,
            cultivating=self._settings.annealing,
            cultivation_start=0,
            patience=1,
        )
        representation = MemeticOrders(context.incumbent, settings, self._improve, self._cultivate)
        self._evolution = Evolution(representation, settings, math.inf, context.next_seed())
        self._is_starting = True
        self._evolution.start(initial_population)
        self._is_starting = False

    def admit(self, order: Order) -> None:
        self._is_starting = True
        self._evolution.admit([order])
        self._is_starting = False

    def evolve(self, until: float) -> None:
        """Breed until only this fraction of the budget is left, as the gap shrinks to nothing."""
        budget = self._context.budget
        span, widest = budget.left - until, Population.GAP * distances(self._parents).mean()
        while budget.left > until and not budget.over:
            self._gap = widest * (budget.left - until) / span
            self._evolution.run(1)
            budget.spend(Population.WORK_PER_MEMBER * self._size)
        # It calls back into this object, and that cycle would hold on to the run's memory.
        del self._evolution

    def _improve(self, children: list[Order]) -> None:
        each = self._generation / self._size
        if self._is_starting:
            self._anneal(children, Population.INITIAL_ANNEALING * each, Population.HEAT)
            self._parents += [order.copy() for order in children]
            return
        # An even count keeps two threads busy.
        count = 2 * int(self._rebuilding * len(children) / 2 + self._context.random.random())
        rebuilt, annealed = children[:count], children[count:]
        if rebuilt:
            self._rebuild(rebuilt, Population.REBUILD * each * count, are_children=True)
        self._anneal(rebuilt, Population.AFTER_REBUILD * each, Population.HEAT_AFTER_REBUILD)
        self._anneal(annealed, each, Population.HEAT)
        if children and self._settings.beam:
            self._beams.tighten(children, Population.TIGHTENING * self._generation)
        if rebuilt and annealed:
            self._reward(self._median_cost(rebuilt), self._median_cost(annealed))
        self._survive(children)

    def _rebuild(self, orders: list[Order], fraction: float, are_children: bool) -> None:
        if self._second.take_turn():
            self._second.rebuild(orders, fraction, are_children)
        else:
            self._beams.rebuild(orders, fraction, Population.LEAN if are_children else 0)

    def _survive(self, children: list[Order]) -> None:
        """Put the next generation in their place: the best of them and their parents."""
        pool = self._parents + [order.copy() for order in children]
        costs = [self._context.incumbent.offer(order) for order in pool]
        self._parents = [pool[at] for at in survivors(pool, costs, len(children), self._gap)]
        children[:] = self._parents

    def _anneal(self, orders: list[Order], each: float, hottest: float) -> None:
        if self._settings.annealing:
            tasks = [AnnealTask(order, self._annealing.random_heat(hottest)) for order in orders]
            self._annealing.anneal(tasks, each * len(orders))

    def _median_cost(self, orders: list[Order]) -> float:
        return statistics.median(map(self._context.incumbent.offer, orders))

    def _reward(self, rebuilt: float, annealed: float) -> None:
        """Shift the next children towards the part that made the better ones. Neither dies out."""
        least, most = self._beams.breeding.rebuilt
        shift = Population.REBUILT_STEP * ((rebuilt < annealed) - (rebuilt > annealed))
        self._rebuilding = min(max(self._rebuilding + shift, least), most)

    def _cultivate(self, order: Order) -> None:
        self._annealing.cultivate(order, Population.CULTIVATION * self._generation)
