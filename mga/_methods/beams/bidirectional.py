"""Beams that grow an order from both ends, for a cost that is its longest path."""

from __future__ import annotations

import math
from random import Random
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from mga._methods.beams.base import Beams, Outcome, Resources, Variant
from mga._methods.context import SearchContext
from mga._methods.tuning import Descent, Passes, WidePass
from mga._problem.orders import Order
from mga._search.beam.bidirectional import BidirectionalBeam
from mga._search.beam.constants import BIDIRECTIONAL, constants_for
from mga._search.critic.critic import Critic


class BidirectionalBeams(Beams):
    needs_incumbent = True
    can_prove = True
    _critic = "both-ends"
    _short_jobs = Passes.SHORT_JOBS_UNDER_CEILING

    def __init__(self, context: SearchContext) -> None:
        super().__init__(context, constants_for(context.model.n_machines, BIDIRECTIONAL))

    def wide_share(self, gain: float, scout: float, most: float) -> float:
        if self.is_short:
            return WidePass.CEILING_SHORT
        return min(self._model.n_jobs / WidePass.CEILING_JOBS_FOR_ALL, WidePass.CEILING_MOST)

    def descend(self, fraction: float) -> None:
        """Spend a fraction on ever wider passes, which aim below the best makespan.

        A pass prunes only what reaches its ceiling, and its makespan tends to end just below
        that. A much better order therefore needs a lower ceiling.
        """
        context = self._context
        end = context.budget.left - fraction
        for phase in Descent.PHASES:
            share = phase.share * (context.budget.left - end)
            is_last = phase is Descent.PHASES[-1]
            if is_last or context.affordable(share / phase.passes) > self.least_work:
                self._bisect(share, share / phase.passes, phase.aim * self._line.spread)

    def _bisect(self, fraction: float, each: float, aim: float) -> None:
        """After a pass that aimed too low, the next aims half as low."""
        context, incumbent = self._context, self._context.incumbent
        end = context.budget.left - fraction
        while (
            left := context.budget.left - end
        ) > each * Descent.LEAST and not context.budget.over:
            ceiling = max(incumbent.cost - int(aim), incumbent.bound + 1)
            variant = Variant(self._perturbed_constants(), ceiling=ceiling)
            if self._wide(variant, min(each, left)) == math.inf:
                aim /= 2

    def shorten(
        self, order: Order, span: tuple[int, int], resources: Resources, random: Random
    ) -> float:
        """Rebuild a span in place, if a pass finds one that is no worse. Returns the work."""
        aim = int(random.random() * (Descent.WINDOW_AIM * self._line.spread + 1))
        ceiling = cast(int, self._model.evaluate(order)) + 1 - aim
        variant = Variant(
            self._perturbed_constants(random), ceiling=ceiling, order=order, span=span
        )
        outcome = self._pass(variant, resources)
        if outcome.order is not None:
            order[:] = outcome.order
        return outcome.work

    def _critic_for(self, variant: Variant, resources: Resources) -> Critic | None:
        """It needs a ceiling to go by. A pass that does not merge wants its width for a proof."""
        if variant.ceiling > self._model.horizon or not variant.merges:
            return None
        return super()._critic_for(variant, resources)

    def _priority_keys(self) -> list[NDArray[Any]]:
        model = self._model
        # Palmer's slope: jobs that grow along the line go first.
        slope = np.einsum("ji,i", model.times, np.linspace(1, -1, model.n_machines))
        return [slope, model.release] if model.release.any() else [slope]

    def _perturbed(self, order: Order, lean: float) -> Variant:
        return Variant(self._perturbed_constants(), ceiling=self._model.horizon + 1)

    def _pass(self, variant: Variant, resources: Resources) -> Outcome:
        beam = BidirectionalBeam(
            self._model,
            self._context.budget,
            variant.constants,
            resources.allowance,
            resources.width,
            resources.threads,
        )
        self._equip(beam, variant, resources)
        first: list[int] = []
        last: list[int] = []
        if variant.order is not None and variant.span is not None:
            start, stop = variant.span
            first, last = variant.order[:start].tolist(), variant.order[stop:].tolist()
        order = beam.run(resources.memory, variant.ceiling, (first, last))
        return Outcome(order, beam.work, beam.proved)
