"""A second opinion on a short order's sum: the pairwise beam, whose guide errs in other ways.

However its constants are perturbed, one guide tends to miss the same orders in every pass.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from random import Random

from mga._methods.context import SearchContext
from mga._methods.lines.race import Turn
from mga._methods.lines.windows import WindowBeams, window_beams
from mga._methods.tuning import Memory, Second
from mga._problem.models import as_pairwise
from mga._problem.orders import Order


class SecondBeams:
    def __init__(self, context: SearchContext) -> None:
        self._context, model = context, context.model
        self._applies = (
            model.cost_kind.is_sum
            and model.n_jobs in Second.JOBS
            and model.n_machines >= Second.LEAST_MACHINES
            and WindowBeams.applies(model)
        )

    def take_turn(self) -> bool:
        return self._applies and self._context.random.random() < Second.CHANCE

    def rebuild(self, orders: Sequence[Order], fraction: float, are_children: bool) -> None:
        """Rebuild each order in place. Of a child, it is mostly a window."""
        context, windows = self._context, self._windows
        allowance = context.allowance(Second.WORK * fraction, len(orders))
        memory = context.memory_limit * Memory.BEAM * Memory.NARROW_BEAM
        turns = [Turn(allowance, Random(context.next_seed()), memory) for _ in orders]

        def rebuild(_: int, index: int) -> float:
            order, turn = orders[index], turns[index]
            if are_children and turn.random.random() < Second.WINDOW_CHANCE:
                return windows.improve(order, turn)
            return windows.rebuild(order, turn)

        context.budget.spend(sum(context.pool.map(rebuild, range(len(orders)))))
        for order in orders:
            context.incumbent.offer(order)

    @cached_property
    def _windows(self) -> WindowBeams:
        return window_beams(self._context, as_pairwise(self._context.model.data), None)
