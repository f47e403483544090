"""The default solver: the MGA framework with stronger parts.

    first population    beam searches with perturbed guides
    crossover           two-point, with the paper's filtering, over eight orders
    each child          annealed, or first rebuilt by a beam search that leans towards it
    cultivation         reheats of the best order's windows, and an insertion pass

The numbers here are fractions of the whole budget. docs/algorithms.md gives the reasons.
"""

from __future__ import annotations

import math
import statistics

from mga._methods.annealing import Annealing, AnnealTask
from mga._methods.beams import Beams
from mga._methods.run import Run
from mga._orders import Order
from mga._search.evolution import Evolution
from mga._search.exact import ExactSearch
from mga._search.memetic import TendedOrders
from mga._settings import AutoSettings, GeneticSettings

_POPULATION = 8
#: Shops with this many jobs go to the exact search first, and with that many, last.
_SURELY_EXACT, _PERHAPS_EXACT = 13, 40
#: Beyond this many jobs, orders are too long for a population to pay.
_LONG = 1000
#: The beam alone decides the result as long as annealing gains less than this on it.
_DECISIVE_GAIN = 0.0007


def search(run: Run, settings: AutoSettings) -> None:
    Portfolio(run, settings).search()


class Portfolio:
    def __init__(self, run: Run, settings: AutoSettings) -> None:
        self._run, self._settings = run, settings
        self._beams, self._annealing = Beams(run), Annealing(run)
        self._n_jobs = run.model.n_jobs
        self._exact: ExactSearch | None = None
        #: The chance that a child is rebuilt by a beam search.
        self._rebuilding = 0.5 if settings.beam else 0.0

    def search(self) -> None:
        run, settings = self._run, self._settings
        self._quick_start()
        self._prove(first=True)
        if not run.budget.over and self._is_too_large_to_breed():
            self._search_large()
        elif not run.budget.over:
            self._breed()
        while settings.annealing and not run.budget.over:
            self._cultivate(0.03)

    def _quick_start(self) -> None:
        run = self._run
        self._beams.dispatch()
        if self._beams.needs_incumbent and self._settings.annealing:
            self._annealing.warm_up(run.fraction_for(300 * self._n_jobs**2, at_most=0.02))
        if self._settings.beam and self._n_jobs <= _LONG:
            self._beams.wide(0.05, width=16)
        self._bounds = run.find_bound()

    def _prove(self, first: bool) -> None:
        """Give a small shop's exact search its turn."""
        run = self._run
        if not self._settings.exact or self._n_jobs > _PERHAPS_EXACT or run.budget.over:
            return
        if first and self._settings.annealing:  # The better the incumbent, the smaller the tree.
            self._annealing.warm_up(run.fraction_for(2000 * self._n_jobs**2, at_most=0.02))
        if first and run.charge == "makespan" and self._settings.beam:
            self._beams.wide(run.fraction_for(2e8, at_most=0.15))
        if run.budget.over:
            return
        if self._exact is None:
            self._exact = ExactSearch(run.incumbent, self._bounds, run.memory_limit / 8)
        if first:
            fraction = 0.8 if self._n_jobs <= _SURELY_EXACT else 0.04
        else:
            fraction = 0.9 * run.budget.left if self._n_jobs <= 22 else 0.03
        run.budget.spend(self._exact.run(run.share(fraction)))

    def _is_too_large_to_breed(self) -> bool:
        """Whether the budget is too small for the size to raise a whole population."""
        return self._n_jobs > _LONG or self._run.affordable(0.007) < self._beams.least_work

    def _search_large(self) -> None:
        """Try annealing briefly, and give the beam what annealing has not earned."""
        run, settings = self._run, self._settings
        if settings.beam and self._n_jobs > _LONG:
            self._beams.choose_window(0.25)
        elif settings.beam and self._beams.needs_incumbent:
            for fraction in (0.05, 0.1, 0.15):
                self._beams.wide(fraction)
        elif settings.beam:
            self._beams.wide(0.08)
        before = run.incumbent.cost
        if settings.annealing:
            self._annealing.warm_up(0.04, heat=0.4)
        self._widen(before, 3 * _DECISIVE_GAIN)
        if settings.annealing and run.budget.left > 0.3:
            self._annealing.reheat_windows(0.9 * run.budget.left, hottest=0.8)

    def _breed(self) -> None:
        run, settings = self._run, self._settings
        if settings.beam and self._beams.needs_incumbent:
            self._beams.wide(0.01)
        before = self._beams.wide(0.025) if settings.beam else math.inf
        if not settings.crossover:
            self._cultivate(0.04)
            self._widen(before, _DECISIVE_GAIN)
            return
        evolution = self._first_population()
        if self._widen(before, _DECISIVE_GAIN):
            evolution.admit([run.best])
        # Small shops are settled soon, and large ones gain most from cultivation at the end.
        until = 0.5 if self._n_jobs <= 22 and settings.exact else 0.3 * min(self._n_jobs / 200, 1)
        while run.budget.left > until and not run.budget.over:
            evolution.run(1)
        self._prove(first=False)

    def _first_population(self) -> Evolution:
        run = self._run
        settings = GeneticSettings(
            population_size=_POPULATION,
            selection="uniform",
            crossover="two-point",
            mutation_probability=0,
            patience=1,
            cultivation_start=0,
            filtering=True,
            cultivating=self._settings.annealing,
        )
        species = TendedOrders(run.incumbent, settings, self._tend, self._cultivate_best)
        evolution = Evolution(species, settings, math.inf, run.next_seed())
        founders = [run.best for _ in range(_POPULATION)]
        if self._settings.beam:
            self._beams.rebuild(founders[1:], 0.015, lean=0)
        self._is_founding = True
        evolution.start(founders)
        self._is_founding = False
        return evolution

    def _widen(self, before: float, decisive: float) -> bool:
        """Run one wide pass, the longer the less the other parts have gained since `before`."""
        run = self._run
        if not self._settings.beam or run.budget.over:
            return False
        gain = (before - run.incumbent.cost) / max(run.incumbent.cost + run.model.base, 1)
        if self._beams.needs_incumbent:
            decisive *= 20 if run.model.due.any() else 4
        # Width pays for longer in a large shop. In a small one, many narrow passes do better.
        share = min(self._n_jobs / 130, 0.93) * (1 - gain / decisive)
        if run.charge == "makespan":  # A pass finds nothing until it is wide enough to win.
            share = min(self._n_jobs / 80, 0.85)
        if not self._settings.annealing and not self._settings.crossover:
            share = 0.97
        if share < 0.1:
            return False
        self._beams.wide(share * run.budget.left)
        return True

    def _tend(self, children: list[Order]) -> None:
        """Improve one generation, and shift the odds towards the part with the better children."""
        run = self._run
        fraction = 0.025 if self._is_founding else 0.05
        # An even count keeps two threads busy.
        count = 2 * int(self._rebuilding * len(children) / 2 + run.random.random())
        count *= not self._is_founding
        rebuilt, annealed = children[:count], children[count:]
        each = fraction / len(children)
        if rebuilt:
            self._beams.rebuild(rebuilt, 0.8 * each * count, lean=0.6)
        if self._settings.annealing:
            for orders, share, hottest in ((rebuilt, 0.2, 1), (annealed, 1, 2)):
                tasks = [
                    AnnealTask(order, self._annealing.random_heat(hottest)) for order in orders
                ]
                self._annealing.anneal(tasks, share * each * len(orders))
        if rebuilt and annealed:
            self._reward(rebuilt, annealed)

    def _reward(self, rebuilt: list[Order], annealed: list[Order]) -> None:
        medians = [statistics.median(map(self._run.model.evaluate, o)) for o in (rebuilt, annealed)]
        shift = 0.25 * ((medians[0] < medians[1]) - (medians[0] > medians[1]))
        self._rebuilding = min(max(self._rebuilding + shift, 0.06), 0.8)

    def _cultivate(self, fraction: float) -> None:
        self._annealing.reheat_windows(fraction, hottest=3)
        self._annealing.polish(fraction / 2)

    def _cultivate_best(self) -> Order:
        self._cultivate(0.02)
        return self._run.best
