"""One run's state, and the parts that its method can spend the budget on."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mga._core import Model
from mga._evaluators.rules import Array
from mga._methods.tuning import Bound, Neh
from mga._problem.models import general_model, whole_data
from mga._problem.orders import Order
from mga._search.construct.heuristics import neh
from mga._search.exact.line_bound import LineBound
from mga._search.exact.lower_bound import LowerBound
from mga._search.runtime.budget import Budget
from mga._search.runtime.incumbent import Incumbent
from mga._search.runtime.thread_pool import ThreadPool

DEFAULT_MEMORY = 10**9
WORK_PER_SECOND = 1e9

#: Seconds and work, of which either may be infinite.
Allowance = tuple[float, float]


def work_in(allowance: Allowance) -> float:
    """The work that one thread can expect to do within it."""
    seconds, work = allowance
    return min(seconds * WORK_PER_SECOND, work)


@dataclass(frozen=True)
class Stability:
    """How close a search must stay to its initial plan."""

    #: By job, the frozen ones last: whether that plan's place for it counts.
    is_planned: Array
    #: Of moving such a job. None if it must keep its machines and its order.
    cost: int | None


@dataclass
class SearchContext:
    model: Model
    budget: Budget
    seed: int
    threads: int = 1
    memory_limit: float = DEFAULT_MEMORY
    initial: Order | None = None
    target: int = -1
    stability: Stability | None = None
    has_critics: bool = True

    def __post_init__(self) -> None:
        self.incumbent = Incumbent(self.model, self.budget, self.target)
        self.pool = ThreadPool(self.threads, self.budget)
        self.random = random.Random(self.seed)

    @contextmanager
    def aside(self, model: Model, fraction: float) -> Iterator[SearchContext]:
        """A run on another model, which takes a fraction of this one's budget."""
        budget = Budget(*self.budget.allowance(fraction))
        inner = SearchContext(model, budget, self.next_seed(), self.pool.size, self.memory_limit)
        inner.has_critics = self.has_critics
        try:
            yield inner
        finally:
            budget.on_improvement = None
            inner.pool.close()
            self.budget.spend(budget.work)
        budget.raise_signals()

    def finish(self) -> None:
        """See that there is an order, even after no time at all, and a reason if a limit is met."""
        _ = self.best, self.budget.over

    @property
    def is_limited(self) -> bool:
        return min(self.budget.time_limit, self.budget.work_limit) < math.inf

    @property
    def best(self) -> Order:
        """A copy of the best order. Until there is one, the shop's own order stands in."""
        if (order := self.incumbent.order) is None:
            order = np.arange(self.model.n_jobs, dtype=np.int32)
            self.incumbent.offer(order)
        return order

    def next_seed(self) -> int:
        return self.random.getrandbits(64)

    def allowance(self, fraction: float, n_tasks: int = 1, threads: int = 0) -> Allowance:
        """The seconds and work for each of `n_tasks`, which the threads take in turns."""
        seconds, work = self.budget.allowance(fraction)
        threads = min(threads or self.pool.size, self.pool.size)
        return seconds / math.ceil(n_tasks / threads), work / n_tasks

    def threads_for(self, bytes_each: float, memory_fraction: float) -> int:
        """How many threads can each have so much, within a fraction of the memory limit."""
        return max(1, min(self.pool.size, int(memory_fraction * self.memory_limit / bytes_each)))

    def affordable(self, fraction: float) -> float:
        """The work that one thread can expect to do in a fraction of the budget."""
        return work_in(self.allowance(fraction))

    def fraction_for(self, work: float, at_most: float) -> float:
        """The fraction of the budget that this much work should take."""
        whole = min(self.budget.time_limit * WORK_PER_SECOND, self.budget.work_limit)
        return min(work / whole, at_most)

    def offer_neh(self) -> None:
        """If the budget has room for it. A short run seldom does better in its time."""
        work = Neh.SCANS_PER_JOB * self.model.n_jobs * self.model.scan_work
        most = Neh.SHORT_FRACTION if work < Neh.SHORT_WORK else Neh.FRACTION
        if self.fraction_for(work, 1) <= most * self.budget.left and not self.budget.over:
            self.incumbent.offer(neh(self.model, self.budget))

    @cached_property
    def line_bound(self) -> LineBound:
        return LineBound(general_model(whole_data(self.model)))

    def _bound_the_line(self) -> None:
        work = Bound.LINE_WORK_PER_OPERATION * whole_data(self.model).times.size
        if not self.budget.over and self.fraction_for(work, 1) <= Bound.LINE_FRACTION:
            self.incumbent.prove(self.line_bound.at_start(self.model.n_jobs))
            self.budget.spend(work)

    def find_bound(self) -> LowerBound:
        """Raise the lower bound, and return the tables that branch and bound can use again."""
        bounds = LowerBound(self.incumbent)
        if self.model.traits.line_bounds_hold and not self.model.traits.has_plain_fronts:
            self._bound_the_line()
        if self.model.traits.plain_bounds_hold and not self.budget.over:
            fraction = max(
                self.fraction_for(Bound.WORK, at_most=Bound.FRACTION),
                self.fraction_for(Bound.LEAST_STEPS * bounds.step_work, Bound.LEAST_STEPS_FRACTION),
            )
            allowance = self.allowance(fraction) if self.is_limited else (math.inf, Bound.WORK)
            self.budget.spend(bounds.run(allowance))
        return bounds
