"""Improving orders: annealing and local search, each within a fraction of the budget."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

import numpy as np

from mga._core import Model
from mga._methods.context import SearchContext
from mga._methods.settings import AnnealSettings
from mga._methods.tuning import Memory, Reheat, cooling_scale
from mga._problem.orders import Order
from mga._search.local import cultivation
from mga._search.local.anneal import Annealer
from mga._search.local.neighbourhood import Neighbourhood


@dataclass(frozen=True)
class AnnealTask:
    order: Order
    settings: AnnealSettings
    #: The positions that may change, if not all.
    span: tuple[int, int] | None = None


def cooling_for(model: Model, settings: AnnealSettings) -> tuple[float, float, int]:
    """The temperatures in costs, and the reach. With a second cost, they are for that one."""
    second = model.data.tie_break
    kind, weight = (
        (model.cost_kind, model.weight) if second is None else (second.kind, second.weight)
    )
    unit = 1 if kind.is_count else model.mean_time * float(weight.mean())
    unit = max(unit / 2 ** (0 if second is None else second.shift), 1e-9)
    scale = cooling_scale(kind)
    cold = scale.cold * (settings.cold * unit)
    return max(scale.hot * settings.hot * unit, cold), cold, scale.reach * settings.reach


def delay_weight(model: Model, share: float) -> float:
    """What a tick's delay of this share of the jobs adds to the cost."""
    second = model.data.tie_break
    kind, weight = (
        (model.cost_kind, model.weight) if second is None else (second.kind, second.weight)
    )
    per_tick = 1 / max(model.mean_time, 1) if kind.is_count else 1
    jobs = share * float(weight.sum()) if kind.is_sum and kind.is_timed else 1
    return max(math.ldexp(per_tick * jobs, 0 if second is None else -second.shift), 1e-9)


def random_heat(random: Random, hottest: float) -> AnnealSettings:
    """No one schedule suits every shop: repeat orders need it hot, correlated times cool."""
    hot = hottest * math.exp(-Reheat.HEAT_RANGE * random.random())
    reach = round(Reheat.REACH * Reheat.REACH_RANGE ** random.random())
    return AnnealSettings(hot=hot, cold=min(hot, Reheat.COLD), reach=reach)


class Annealing:
    def __init__(self, context: SearchContext) -> None:
        self._context, self._model = context, context.model
        self._annealers: dict[int, Annealer] = {}
        self.threads = context.threads_for(context.model.cache_bytes, Memory.ANNEALING)
        self._cultivations = 0

    def anneal(self, tasks: Sequence[AnnealTask], fraction: float) -> None:
        """Anneal each task's order in place, and offer it."""
        context = self._context
        if not tasks:
            return
        allowance = context.allowance(fraction, len(tasks), self.threads)
        seeded = [(task, context.next_seed()) for task in tasks]
        alone = len(tasks) == 1

        def work_on(worker: int, item: tuple[AnnealTask, int]) -> float:
            task, seed = item
            if context.budget.over:
                return 0
            if worker not in self._annealers:
                self._annealers[worker] = Annealer(context.incumbent)
            cooling = cooling_for(self._model, task.settings)
            return self._annealers[worker].run(
                task.order, seed, allowance, cooling, task.span, alone
            )

        works = context.pool.map(work_on, seeded, self.threads)
        context.budget.spend(sum(works))
        for task, work in zip(tasks, works, strict=False):
            if work:
                context.incumbent.offer(task.order)

    def random_heat(self, hottest: float) -> AnnealSettings:
        return random_heat(self._context.random, hottest)

    def warm_up(self, fraction: float, heat: float = Reheat.WARM_UP_HEAT) -> None:
        """Anneal the best order once."""
        self.anneal([AnnealTask(self._context.best, AnnealSettings(hot=heat))], fraction)

    def warm_up_briefly(self, work_per_pair: float, at_most: float) -> None:
        """With this much work for each pair of jobs, and at most this fraction of the budget."""
        work = work_per_pair * self._context.model.n_jobs**2
        self.warm_up(self._context.fraction_for(work, at_most))

    def cultivate(self, order: Order, fraction: float) -> None:
        """Improve an order in place, by reheats and by an insertion pass."""
        self.reheat_windows(order, fraction, Reheat.CULTIVATION_HEAT)
        if self._cultivations % Reheat.POLISH_EVERY == 0:
            self._polish(order, fraction / 2)
        self._cultivations += 1

    def reheat_windows(self, order: Order, fraction: float, hottest: float) -> None:
        """Anneal an order's windows apart, and keep each one that gains.

        What one stretch of a long order gains from a reheat, another loses. Judged window by
        window, the gains add up.
        """
        context = self._context
        spans = self._random_windows()
        tasks = [AnnealTask(order.copy(), self.random_heat(hottest), span) for span in spans]
        cost = context.incumbent.offer(order)
        self.anneal(tasks, fraction)
        for task, (start, stop) in zip(tasks, spans, strict=True):
            trial = np.concatenate([order[:start], task.order[start:stop], order[stop:]])
            if not np.array_equal(trial, order) and (new := context.incumbent.offer(trial)) <= cost:
                order[:], cost = trial, new

    def _random_windows(self) -> list[tuple[int, int]]:
        """An even number of spans, which are either apart or all the whole order."""
        n_jobs = self._model.n_jobs
        count = min(2 * round(n_jobs / Reheat.WINDOW_JOBS / 2), Reheat.MAX_WINDOWS)
        if self._model.times.size > Reheat.HUGE:
            count = 2
        if n_jobs < 2 * Reheat.WINDOW_JOBS or not self._model.cost_kind.is_sum:
            return [(0, n_jobs)] * 2
        shift = self._context.random.uniform(-0.5, 0.5)
        cuts = [round((cut + shift) * n_jobs / count) for cut in range(1, count)]
        return list(itertools.pairwise([0, *cuts, n_jobs]))

    def _polish(self, order: Order, fraction: float) -> None:
        """Move each job to its best position, if the fraction pays for that."""
        context, model = self._context, self._model
        if model.n_jobs * model.scan_work < context.affordable(fraction):
            work = cultivation.improve(
                Neighbourhood(model, context.budget), order, "insertion", False
            )
            context.budget.spend(work)
            context.incumbent.offer(order)
