"""Beams that grow an order from the front, for a cost that is a sum over the jobs."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mga._evaluators.plain.timetable import completions
from mga._methods.beams import deadlines
from mga._methods.beams.base import Beams, Outcome, Resources, Variant
from mga._methods.context import SearchContext
from mga._methods.tuning import Deadlines, Passes, Population, WidePass
from mga._problem.orders import Order
from mga._search.beam.constants import FORWARD, constants_by_length, constants_for
from mga._search.beam.duals import AssignmentDuals
from mga._search.beam.forward import ForwardBeam
from mga._search.beam.forward_guide import ForwardGuide
from mga._search.beam.urgency import urgency_work
from mga._search.construct.heuristics import by_weighted_total, sorted_jobs


class ForwardBeams(Beams):
    _windows = (0, Passes.SHORT_WINDOW)

    @cached_property
    def _sizes(self) -> NDArray[np.float64]:
        return ForwardGuide(self._model, self._constants).sizes()

    @cached_property
    def _ranks(self) -> NDArray[np.float64]:
        return ForwardGuide(self._model, self._constants).sizes(ranked=True)

    def _random_span(self) -> tuple[int, int]:
        """A pass errs less in a span, and keeps the child's choice of the jobs at both ends."""
        random, n_jobs = self._context.random, self._model.n_jobs
        spare = int(n_jobs * (1 - random.uniform(*Passes.SPAN)))
        start = min(max(random.randint(-spare // 2, spare + spare // 2), 0), spare)
        return start, start + n_jobs - spare

    def _build(
        self, order: Order, duals: AssignmentDuals | None, variant: Variant, resources: Resources
    ) -> Outcome:
        """Rebuild the variant's order, or else this one. Jobs become candidates as they stand."""
        order = order if variant.order is None else variant.order
        guide = ForwardGuide(self._model, variant.constants, duals, variant.bias)
        beam = ForwardBeam(
            guide, self._context.budget, resources.allowance, resources.width, resources.threads
        )
        self._equip(beam, variant, resources)
        beam.run(order, resources.memory, self._window, variant.span)
        return Outcome(order, beam.work)


class RankedBeams(ForwardBeams):
    """Where every job's delay costs the same, its size says when it is best placed."""

    def __init__(self, context: SearchContext) -> None:
        super().__init__(context, constants_by_length(context.model))
        self.breeding = Population.SHORT if self.is_short else Population.USUAL

    def wide_share(self, gain: float, scout: float, most: float) -> float:
        return super().wide_share(gain, scout, min(most, WidePass.SHORT) if self.is_short else most)

    def _priority_keys(self) -> list[NDArray[Any]]:
        return [self._sizes]

    def _perturbed(self, order: Order, lean: float) -> Variant:
        random, constants = self._context.random, self._perturbed_constants()
        spread = Passes.NOISE * self._ranks.std() * min(1, Passes.NOISE_JOBS / len(order))
        if self.is_short:
            spread /= Passes.NOISE_RANGE ** random.random()
        noise, merges = spread * self._noise(), random.random() < Passes.MERGING_CHANCE
        if lean and self.is_short and random.random() < Passes.SPAN_CHANCE:
            span = self._random_span()
            return Variant(constants, merges, bias=noise, order=order.copy(), span=span)
        variant = Variant(constants, merges, bias=lean * self._pull_towards(order) + noise)
        return self._with_opener(variant, order)

    def _pull_towards(self, order: Order) -> NDArray[np.float64]:
        """What would make the ranks sort the jobs as this order has them."""
        pull, job_class = np.empty(len(order)), self._model.job_class
        pull[order] = np.sort(self._ranks) - self._ranks[order]
        return np.bincount(job_class, pull)[job_class] / np.bincount(job_class)[job_class]

    def _with_opener(self, variant: Variant, order: Order) -> Variant:
        """Some of a short order's passes must open with a likely job. Noise seldom changes that."""
        random, n_jobs = self._context.random, len(order)
        if not self.is_short or n_jobs < 2 or random.random() < 1 - Passes.OPENER_CHANCE:
            return variant
        rank = int(random.expovariate(1 / Passes.OPENER_RANK)) % n_jobs
        is_other = order != by_weighted_total(self._model)[rank]
        return replace(variant, order=order[np.argsort(is_other, kind="stable")], span=(1, n_jobs))

    def _pass(self, variant: Variant, resources: Resources) -> Outcome:
        return self._build(sorted_jobs(self._ranks), None, variant, resources)


class DualBeams(ForwardBeams):
    """With weights or dates, duals learned from the best order say when a job is best placed."""

    needs_incumbent = True
    _critic = "duals"

    def __init__(self, context: SearchContext) -> None:
        constants = constants_for(context.model.n_machines, FORWARD)
        super().__init__(context, constants | {"pairs": Passes.TRUST_IN_DUALS})
        self.breeding = Population.SHORT_WITH_DUALS if self.is_short else Population.WITH_DUALS
        self._duals: AssignmentDuals | None = None
        self._learned_at = -1
        n_jobs = context.model.n_jobs
        self._can_soften = (
            context.affordable(1) >= Passes.SOFT_BUDGET * urgency_work(n_jobs)
            and context.memory_limit >= Passes.SOFT_BYTES * n_jobs**2
        )

    def _priority_keys(self) -> list[NDArray[Any]]:
        model = self._model
        ratio = self._sizes / np.maximum(model.weight, 1e-9)
        dates = np.maximum(model.due, model.release + self._sizes)
        return [ratio, dates, ratio * dates]

    def _promise(self) -> float:
        has_due_dates = self._model.due.any()
        return WidePass.PROMISE_WITH_DUE_DATES if has_due_dates else WidePass.PROMISE_WITH_DUALS

    def wide_share(self, gain: float, scout: float, most: float) -> float:
        is_rugged = self.is_short and self._model.due.any()
        return super().wide_share(
            gain, scout, min(most, WidePass.SHORT_DATED) if is_rugged else most
        )

    def tighten(self, orders: Sequence[Order], fraction: float) -> None:
        if self._model.due.any() and not self._model.release.any():
            best = min(orders, key=self._context.incumbent.offer)
            deadlines.tighten(self._context, best, fraction)

    def _softens(self, order: Order) -> bool:
        """With few late jobs, sharp duals give up other jobs than soft ones, so both get turns."""
        model = self._model
        if not self._can_soften:
            return False
        n_late = (completions(model.times, model.release, order) > model.due).sum()
        return (
            bool(n_late > Deadlines.MOST_LATE) or self._context.random.random() < Passes.SOFT_CHANCE
        )

    def _learn(self, fraction: float) -> float:
        context = self._context
        if self._learned_at == context.incumbent.cost or context.budget.over:
            return 0
        left = context.budget.left
        duals = AssignmentDuals(context.incumbent, self._softens(context.best))
        finished, work = duals.learn(context.best, self._ranks, context.allowance(fraction))
        context.budget.spend(work)
        if finished:
            self._duals, self._learned_at = duals, context.incumbent.cost
        return min(left - context.budget.left, fraction)

    def _perturbed(self, order: Order, lean: float) -> Variant:
        """The noise goes into the pass's own duals, where it changes which jobs are given up."""
        random = self._context.random
        spread = self._line.spread * random.uniform(*Passes.NOISE_WITH_DUALS)
        bias = spread * min(1, Passes.NOISE_JOBS / len(order)) * self._noise()
        span = self._random_span() if lean and random.random() < Passes.SPAN_CHANCE else None
        constants, softens = self._perturbed_constants(), self._softens(order)
        return Variant(constants, bias=bias, order=order.copy(), span=span, softens=softens)

    def _pass(self, variant: Variant, resources: Resources) -> Outcome:
        if self._duals is None:
            return Outcome()
        if variant.order is None or variant.bias is None:
            return self._build(self._context.best, self._duals, variant, resources)
        started = time.perf_counter()
        duals = AssignmentDuals(self._context.incumbent, variant.softens)
        seconds, work = resources.allowance
        allowance = Passes.LEARNING * seconds, Passes.LEARNING * work
        finished, spent = duals.learn(variant.order, self._ranks + variant.bias, allowance)
        rest = replace(resources, allowance=(seconds - time.perf_counter() + started, work - spent))
        duals = duals if finished else self._duals
        outcome = self._build(variant.order, duals, replace(variant, bias=None), rest)
        return replace(outcome, work=outcome.work + spent)
