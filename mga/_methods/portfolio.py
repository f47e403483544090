"""The default solver on the textbook shop: the MGA framework with stronger parts.

    first population    beam searches with perturbed guides
    crossover           two-point, with the paper's filtering, over a few orders
    each child          annealed, or first rebuilt by a beam search that leans towards it
    survival            of parents and children, by cost and by distance from each other
    cultivation         reheats of the best order's windows, and an insertion pass

tuning.py has each step's fraction of the budget, and docs/algorithms.md gives the reasons.
"""

from __future__ import annotations

import math

from mga._methods.annealing import Annealing
from mga._methods.beams import beams_for
from mga._methods.context import SearchContext
from mga._methods.memetic import MemeticSearch
from mga._methods.settings import AutoSettings
from mga._methods.tuning import Memory, Population, Proof, QuickStart, WidePass, WithoutPopulation
from mga._search.exact.branch_and_bound import BranchAndBound


class Portfolio:
    def __init__(self, context: SearchContext, settings: AutoSettings) -> None:
        self._context, self._settings = context, settings
        self._beams, self._annealing = beams_for(context), Annealing(context)
        self._n_jobs = context.model.n_jobs
        self._is_long = self._n_jobs > WithoutPopulation.LONG_JOBS

    def search(self) -> None:
        context = self._context
        self._quick_start()
        trial = self._try_to_prove()
        if context.budget.over:
            return
        pass_work = context.affordable(WithoutPopulation.PASS_FRACTION)
        if self._is_long or pass_work < self._beams.least_work:
            self._search_without_population()
        else:
            finish = Population.FINISH * min(self._n_jobs / Population.FINISH_JOBS, 1) ** 2
            self._breed(until=Proof.LAST_FRACTION if trial else finish)
        if trial and not context.budget.over:
            context.budget.spend(trial.run(context.allowance(1)))
        while self._settings.annealing and not context.budget.over:
            self._annealing.cultivate(context.best, Population.FINISH_STEP)

    def open(self, share: float) -> None:
        """Only the quick start, a try at a proof, and beams with this share of the rest."""
        self._quick_start()
        self._try_to_prove()
        if share > 0:
            self._beams.descend(share * self._context.budget.left)

    def _quick_start(self) -> None:
        context, beams = self._context, self._beams
        beams.offer_priority_rules()
        if beams.needs_incumbent:
            if context.model.cost_kind.is_sum:
                context.offer_neh()
            self._warm_up(QuickStart.ANNEAL_WORK_PER_PAIR, QuickStart.ANNEAL_FRACTION)
        if self._settings.beam and not self._is_long:
            work = QuickStart.BEAM_PASSES * beams.least_work
            beams.wide(context.fraction_for(work, QuickStart.BEAM_FRACTION), QuickStart.BEAM_WIDTH)
        self._bounds = context.find_bound()

    def _warm_up(self, work_per_pair: float, at_most: float) -> None:
        if self._settings.annealing:
            self._annealing.warm_up_briefly(work_per_pair, at_most)

    def _try_to_prove(self) -> BranchAndBound | None:
        """Start a small shop's exact search. Returns it if it may finish given more time."""
        context, settings = self._context, self._settings
        if not settings.exact or self._n_jobs > Proof.TRIAL_JOBS:
            return None
        is_small = self._n_jobs <= Proof.SURE_JOBS
        # The better the incumbent, the smaller the tree.
        self._warm_up(Proof.ANNEAL_WORK_PER_PAIR, Proof.ANNEAL_FRACTION)
        if settings.beam and self._beams.can_prove:  # It often proves more.
            trial = context.fraction_for(Proof.TRIAL_BEAM_WORK, Proof.TRIAL_BEAM_FRACTION)
            self._beams.wide(Proof.SURE_BEAM_FRACTION if is_small else trial)
        if context.budget.over:
            return None
        exact = BranchAndBound(context.incumbent, self._bounds, context.memory_limit * Memory.EXACT)
        fraction = Proof.SURE_FRACTION * context.budget.left if is_small else Proof.TRIAL_FRACTION
        context.budget.spend(exact.run(context.allowance(fraction)))
        return exact if self.can_afford_proof() else None

    def can_afford_proof(self) -> bool:
        if not self._settings.exact or self._n_jobs > Proof.TRIAL_JOBS:
            return False
        growth = Proof.GROWTH ** (self._n_jobs - Proof.HOPEFUL_JOBS)
        hopeful = Proof.HOPEFUL_WORK * self._context.model.n_machines * growth
        return self._context.affordable(Proof.LAST_FRACTION) > hopeful

    def _search_without_population(self) -> None:
        """Try annealing briefly. The less it gains, the more of the budget goes to the beam."""
        context, settings, tuning = self._context, self._settings, WithoutPopulation
        if settings.beam:
            self._scout_without_population()
        before = context.incumbent.cost
        if settings.annealing:
            self._annealing.warm_up(tuning.ANNEAL_FRACTION, tuning.ANNEAL_HEAT)
        self._widen(before, tuning.SCOUT, WidePass.MOST)
        if settings.annealing and context.budget.left > tuning.REHEAT_FROM:
            fraction = tuning.REHEAT_PART * context.budget.left
            self._annealing.reheat_windows(context.best, fraction, tuning.REHEAT_HEAT)

    def _scout_without_population(self) -> None:
        beams, scout = self._beams, WithoutPopulation.SCOUT
        if self._is_long:
            beams.choose_window(WithoutPopulation.WINDOW_TRIAL)
        elif beams.needs_incumbent:
            for fraction in (scout, 2 * scout):
                beams.wide(fraction)
        elif self._context.affordable(scout) > 2 * beams.least_work:
            beams.wide(scout)

    def _breed(self, until: float) -> None:
        """Evolve populations until only this fraction of the budget is left."""
        context, settings, beams = self._context, self._settings, self._beams
        if settings.beam:
            self._answer_early()
            if beams.needs_incumbent:
                beams.wide(Population.FIRST_SCOUT)
        before = beams.wide(Population.SCOUT) if settings.beam else math.inf
        most = min(self._n_jobs / WidePass.JOBS_FOR_ALL, WidePass.MOST)
        if not settings.crossover:
            self._annealing.cultivate(context.best, Population.ALONE_FRACTION)
            self._widen(before, Population.SCOUT, most)
            return
        memetic = MemeticSearch(context, settings, beams, self._annealing)
        orders = memetic.initial_population()
        orders[0] = context.best
        if not beams.needs_incumbent:
            before = context.incumbent.cost
        memetic.start(orders)
        if self._widen(before, Population.SCOUT, most):
            memetic.admit(context.best)
        memetic.evolve(until)

    def _answer_early(self) -> None:
        """A pass has no order until it ends, so a long run's scout follows ever wider ones."""
        context, work = self._context, QuickStart.GROWTH * self._beams.least_work
        last = Population.SCOUT / QuickStart.GROWTH
        while (fraction := context.fraction_for(work, 1)) <= last and not context.budget.over:
            self._beams.wide(fraction)
            work *= QuickStart.GROWTH

    def _widen(self, before: float, scout: float, most: float) -> bool:
        """Run one wide pass, unless annealing has gained too much since the cost was `before`."""
        context, settings = self._context, self._settings
        if not settings.beam or context.budget.over:
            return False
        cost = context.incumbent.cost
        gain = (before - cost) / max(cost + context.model.base, 1)
        share = self._beams.wide_share(gain, scout, most)
        if not settings.annealing and not settings.crossover:
            share = WidePass.ALONE
        if share < WidePass.LEAST:
            return False
        self._beams.descend(share * context.budget.left)
        return True
