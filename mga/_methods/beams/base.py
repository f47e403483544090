"""What every kind of beam search does for a method, each time within a fraction of the budget."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from random import Random
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mga._methods.context import Allowance, SearchContext, work_in
from mga._methods.tuning import Memory, Passes, Population, WidePass, WithoutPopulation
from mga._problem.line_statistics import LineStatistics, line_statistics
from mga._problem.orders import Order
from mga._search.beam.base import Beam
from mga._search.beam.forward import node_work
from mga._search.construct.heuristics import sorted_jobs
from mga._search.critic.critic import Critic
from mga._search.critic.trained import critic_named
from mga._search.runtime.thread_pool import ThreadPool


@dataclass(frozen=True)
class Variant:
    """How one pass differs from another."""

    constants: dict[str, float]
    merges: bool = True
    #: Only orders that cost less are sought, by a beam that can prune.
    ceiling: int = 0
    #: Added to each job's rank, or with duals to its size.
    bias: NDArray[np.float64] | None = None
    #: An order, of which only this span is rebuilt.
    order: Order | None = None
    span: tuple[int, int] | None = None
    #: Whether the duals that it learns for itself may be soft.
    softens: bool = False


@dataclass(frozen=True)
class Resources:
    allowance: Allowance
    memory: float
    width: int = 0
    threads: ThreadPool | None = None


@dataclass(frozen=True)
class Outcome:
    order: Order | None = None
    work: float = 0
    #: No order costs less.
    bound: int = 0


class Beams(ABC):
    #: Whether a pass is only as good as the best order that it starts from.
    needs_incumbent = False
    #: Whether a pass that drops no child is a proof.
    can_prove = False
    #: The population that suits these passes.
    breeding = Population.USUAL
    #: The name of the critic that corrects the guide.
    _critic: str | None = None
    _short_jobs = Passes.SHORT_JOBS
    #: The numbers of candidates that are worth a trial in a long order; 0 is as many as fit.
    _windows: tuple[int, ...] = (0,)

    def __init__(self, context: SearchContext, constants: dict[str, float]) -> None:
        self._context, self._model, self._constants = context, context.model, constants
        self._window = 0
        n_jobs, n_machines = self._model.times.shape
        self.is_short = n_jobs <= self._short_jobs
        #: About the least work for which a pass still has every job to choose from.
        self.least_work = Passes.LEAST_WIDTH * n_jobs * node_work(n_jobs / 2, n_machines)

    @abstractmethod
    def _priority_keys(self) -> list[NDArray[Any]]:
        """For each priority rule, the key to sort the jobs by."""

    @abstractmethod
    def _perturbed(self, order: Order, lean: float) -> Variant:
        """A random variant, which leans towards `order` by 0 to 1 if it can."""

    @abstractmethod
    def _pass(self, variant: Variant, resources: Resources) -> Outcome:
        """Run one pass. Several may run at once, so this changes nothing."""

    def _learn(self, fraction: float) -> float:
        """Get ready for passes, and return the fraction of the budget that it took."""
        return 0

    def _promise(self) -> float:
        """A factor on what a wide pass is expected to gain."""
        return 1

    def offer_priority_rules(self) -> None:
        for key in self._priority_keys():
            self._context.incumbent.offer(sorted_jobs(key))
            if self._context.budget.over:
                return

    def wide(self, fraction: float, width: int = 0) -> float:
        """One pass on all threads, as wide as the fraction pays for, or `width` if less.

        Returns the cost of its order, which is infinite if it found none.
        """
        context = self._context
        fraction -= self._learn(Passes.LEARNING * fraction)
        # Merging by guide can drop the node that would have won. A short order has room for both,
        # unless identical jobs multiply them.
        merges = not self.is_short or self._model.has_duplicates
        return self._wide(Variant(self._constants, merges, context.incumbent.cost), fraction, width)

    def descend(self, fraction: float) -> None:
        """Spend a large fraction as well as this kind of beam can."""
        self.wide(fraction)

    def tighten(self, orders: Sequence[Order], fraction: float) -> None:  # noqa: B027
        """Improve the best of these in place, if this kind of beam has a way of its own."""

    def _wide(self, variant: Variant, fraction: float, width: int = 0) -> float:
        context = self._context
        memory = context.memory_limit * Memory.BEAM
        resources = Resources(context.allowance(fraction), memory, width, context.pool)
        return self._keep(self._pass_in_time(variant, resources))

    def wide_share(self, gain: float, scout: float, most: float) -> float:
        """The part of what is left that one wide pass deserves, up to `most`.

        It is the less, the larger the relative `gain` of annealing over a pass of the fraction
        `scout`. The narrower that pass was, the more a wide one can be expected to gain.
        """
        room = max(self._context.affordable(scout) / self.least_work, WidePass.LEAST_ROOM)
        promise = WidePass.PROMISE / math.pow(room, WidePass.PROMISE_DECAY) * self._promise()
        return most * (1 - min(gain / promise, 1) ** 2)

    def choose_window(self, fraction: float) -> None:
        """Try a long order with few candidates at a time and with many, and keep to the better.

        Few leave time for a wider beam, but some shops need jobs from far ahead to fill their
        gaps.
        """
        costs = {}
        for window in self._windows:
            self._window = window
            costs[window] = self.wide(fraction / 2)
        self._window = min(costs, key=costs.__getitem__)

    def rebuild(self, orders: Sequence[Order], fraction: float, lean: float) -> None:
        """Replace each order with that of a perturbed pass, which leans towards it by 0 to 1."""
        context = self._context
        least = context.fraction_for(len(orders) * self.least_work, Passes.REBUILD_FRACTION)
        fraction = max(fraction, least)
        fraction -= self._learn(Passes.LEARNING * fraction)
        memory = context.memory_limit * Memory.BEAM * Memory.NARROW_BEAM
        threads = context.threads_for(self._least_bytes(), Memory.BEAM)
        resources = Resources(context.allowance(fraction, len(orders), threads), memory)
        variants = [self._perturbed(order, lean) for order in orders]
        outcomes = context.pool.map(
            lambda _, each: self._pass_in_time(each, resources), variants, threads
        )
        for order, outcome in zip(orders, outcomes, strict=False):
            self._keep(outcome)
            if outcome.order is not None:
                order[:] = outcome.order

    @cached_property
    def _line(self) -> LineStatistics:
        return line_statistics(self._model)

    def _equip(self, beam: Beam, variant: Variant, resources: Resources) -> None:
        critic = self._critic_for(variant, resources)
        beam.consult(critic)
        # With a critic, only nodes with nearly the same front merge, which loses little.
        beam.merges = variant.merges or critic is not None

    def _critic_for(self, variant: Variant, resources: Resources) -> Critic | None:
        """None for a narrow pass, which it would slow down most, or for what it never saw."""
        width = Passes.LEAST_WIDTH * work_in(resources.allowance) / self.least_work
        if (
            self._critic is None
            or not self._context.has_critics
            or min(width, resources.width or width) < Passes.CRITIC_WIDTH
            or self._model.n_jobs > WithoutPopulation.LONG_JOBS
            or self._model.release.any()
        ):
            return None
        return critic_named(self._critic, self._model, self._line)

    def _least_bytes(self) -> int:
        """About the memory of the narrowest pass: its tables of the jobs, and a few blocks."""
        n_jobs, n_machines = self._model.n_jobs, self._model.n_machines
        return n_machines * (Passes.BYTES_PER_OPERATION * n_jobs + Passes.BYTES_PER_MACHINE)

    def _perturbed_constants(self, random: Random | None = None) -> dict[str, float]:
        factor, spread = (random or self._context.random).lognormvariate, Passes.PERTURBATION
        return {
            name: value * factor(0, spread) if name in Passes.PERTURBED else value
            for name, value in self._constants.items()
        }

    def _noise(self) -> NDArray[np.float64]:
        """A normal draw for each job. Identical jobs share one, which keeps them together."""
        gauss = self._context.random.gauss
        return np.array([gauss() for _ in range(self._model.n_jobs)])[self._model.job_class]

    def _pass_in_time(self, variant: Variant, resources: Resources) -> Outcome:
        return Outcome() if self._context.budget.over else self._pass(variant, resources)

    def _keep(self, outcome: Outcome) -> float:
        context = self._context
        context.budget.spend(outcome.work)
        cost = math.inf if outcome.order is None else context.incumbent.offer(outcome.order)
        context.incumbent.prove(outcome.bound)
        return cost
