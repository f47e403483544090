"""Successive halving: a few orders are improved, and after each phase the worse half drops out."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from random import Random

from mga._methods.context import Allowance, SearchContext, work_in
from mga._methods.diversity import distances, survivors
from mga._methods.lines import tuning
from mga._methods.tuning import Memory
from mga._problem.orders import Order
from mga._search.runtime.thread_pool import ThreadPool


@dataclass(frozen=True)
class Turn:
    """What one step may use. Several run at once, each on an order of its own."""

    allowance: Allowance
    random: Random
    memory: float
    #: All the threads, for a step that runs alone.
    threads: ThreadPool | None = None
    #: The population's orders.
    peers: Sequence[Order] = ()

    @property
    def work(self) -> float:
        return work_in(self.allowance)

    def part(self, share: float) -> Turn:
        seconds, work = self.allowance
        return replace(self, allowance=(share * seconds, share * work))

    def seed(self) -> int:
        return self.random.getrandbits(64)


class Step(ABC):
    """One way to improve an order in place. Both methods return the work done."""

    #: The least work for which `create` is any good.
    least_work = 0.0
    #: Whether a step can use several threads.
    is_parallel = False

    @abstractmethod
    def create(self, order: Order, turn: Turn) -> float:
        """Make a good order that owes little to the given one."""

    @abstractmethod
    def improve(self, order: Order, turn: Turn) -> float: ...


@dataclass
class Member:
    cost: float
    order: Order


class Race:
    def __init__(
        self, context: SearchContext, steps: Sequence[Step], plan: tuning.RacePlan
    ) -> None:
        """The last of `steps` makes the first population."""
        self._context, self._steps = context, steps
        self._plan = plan
        self._members: list[Member] = []
        self._success = dict.fromkeys(steps, 1.0)
        self._threads = context.threads_for(context.model.cache_bytes, Memory.ANNEALING)

    def run(self) -> None:
        """Spend what is left of the budget: on one race, or on several and then a final."""
        context, model = self._context, self._context.model
        if self._plan.quick_start and not self._is_rushed(self._plan.quick_start):
            self._create(1, self._plan.quick_start)
        enough = tuning.Racing.SATURATION * model.n_jobs**3 * model.job_work
        n_races = max(int(context.budget.left / context.fraction_for(enough, 1)), 1)
        final = tuning.Racing.FINAL * context.budget.left * (n_races >= tuning.Racing.HEATS)
        finalists: list[Member] = []
        for left in range(n_races, 0, -1):
            if not context.budget.over:
                self._race((context.budget.left - final) / left, has_incumbent=left == 1)
                finalists = self._most_varied(finalists + self._members) if final else []
        if final and not context.budget.over:
            self._members = finalists
            self._halve(self._plan.sizes, 0, self._step(context.budget.left))
        while not context.budget.over:
            self._improve([self._incumbent()], self._plan.step)

    def _race(self, fraction: float, has_incumbent: bool) -> None:
        end, step = self._context.budget.left - fraction, self._step(fraction)
        sizes = self._sizes(fraction, step)
        self._members = []
        incumbent = self._incumbent()
        creation = max(self._plan.creation, tuning.Racing.CREATION_ALONE / sizes[0]) * fraction
        members = [] if self._is_rushed(creation) else self._create(sizes[0], creation)
        members += [incumbent] * (has_incumbent or not members)
        self._members = members
        self._halve(sizes, end, step)

    def _is_rushed(self, creation: float) -> bool:
        least = tuning.Racing.RUSHED * self._steps[-1].least_work
        return self._context.affordable(creation) < least

    def _step(self, fraction: float) -> float:
        model = self._context.model
        least = tuning.Racing.LEAST_ORDERS * model.n_jobs * model.job_work
        return max(self._plan.step * fraction, self._context.fraction_for(least, fraction / 4))

    def _most_varied(self, members: list[Member]) -> list[Member]:
        orders, costs = [one.order for one in members], [one.cost for one in members]
        gap = tuning.Racing.GAP * distances(orders).mean()
        return [members[at] for at in survivors(orders, costs, tuning.Racing.FINALISTS, gap)]

    def _halve(self, sizes: Sequence[int], end: float, step: float) -> None:
        """Improve ever fewer of the members, until only `end` of the budget is left."""
        context, members = self._context, self._members
        for phase, size in enumerate(sizes):
            members.sort(key=lambda member: member.cost)
            until = end + (context.budget.left - end) * (1 - 1 / (len(sizes) - phase))
            while context.budget.left > until + step / 2 and not context.budget.over:
                self._improve(members[:size], step)

    def _incumbent(self) -> Member:
        """Its order may cost more than the incumbent does, if that has a routing."""
        order = self._context.best
        return Member(self._context.incumbent.offer(order), order)

    def _sizes(self, fraction: float, step: float) -> Sequence[int]:
        work = self._context.affordable(self._plan.creation * fraction)
        most = min(
            fraction / step / self._plan.steps_per_member,
            work / (self._steps[-1].least_work + 1),
        )
        # Two tries keep two threads busy, and under a work limit their number must not matter.
        is_alone = self._threads == 1 and self._context.budget.work_limit == math.inf
        least = 1 if self._steps[-1].is_parallel or is_alone else 2
        return [size for size in self._plan.sizes if size <= max(most, least)]

    def _create(self, count: int, fraction: float) -> list[Member]:
        orders = [self._context.best for _ in range(count)]
        costs = self._take_turns("create", [self._steps[-1]] * count, orders, fraction)
        return [Member(cost, order) for cost, order in zip(costs, orders, strict=False)]

    def _improve(self, members: list[Member], each: float) -> None:
        chances = [self._success[step] + tuning.Racing.LEAST_CHANCE for step in self._steps]
        steps = self._context.random.choices(self._steps, chances, k=len(members))
        if len(members) == 1 and not steps[0].is_parallel:
            members, steps = members * 2, steps * 2
        orders = [member.order.copy() for member in members]
        costs = self._take_turns("improve", steps, orders, each * len(members))
        for member, step, order, cost in zip(members, steps, orders, costs, strict=False):
            memory = tuning.Racing.MEMORY
            self._success[step] = memory * self._success[step] + (1 - memory) * (cost < member.cost)
            if cost <= member.cost:
                member.cost, member.order = cost, order

    def _take_turns(
        self, action: str, steps: Sequence[Step], orders: list[Order], fraction: float
    ) -> list[int]:
        """Run a step on each order, offer them, and return their costs."""
        context, is_alone = self._context, len(orders) == 1
        allowance = context.allowance(fraction, len(orders), self._threads)
        memory = context.memory_limit * Memory.BEAM / len(orders)
        threads = context.pool if is_alone else None
        peers = [member.order for member in self._members]
        turns = [
            Turn(allowance, Random(context.next_seed()), memory, threads, peers) for _ in orders
        ]

        def take(_: int, index: int) -> float:
            if context.budget.over:
                return 0
            return float(getattr(steps[index], action)(orders[index], turns[index]))

        if is_alone:
            works = [take(0, 0)]
        else:
            works = context.pool.map(take, range(len(orders)), self._threads)
        model = context.model
        context.budget.spend(
            sum(works) + len(works) * (tuning.Racing.TURN_WORK + 4 * model.n_jobs * model.job_work)
        )
        return [context.incumbent.offer(order) for order in orders[: len(works)]]
