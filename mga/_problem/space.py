"""What one search works on: a model of the jobs that are free, and the way back to the shop."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mga._core import Model
from mga._evaluators.data import ShopData
from mga._evaluators.objectives import OBJECTIVES
from mga._problem.compiled import shop_data
from mga._problem.instance import Instance
from mga._problem.models import model_of, with_frozen, with_tie_break
from mga._problem.orders import Order
from mga._problem.routings import Routing


class SearchSpace:
    def __init__(self, model: Model, frozen: Order) -> None:
        # With all jobs frozen, the last one has no choice left anyway.
        self._frozen = frozen[: model.n_jobs - 1]
        self.model, self._free = model, np.arange(model.n_jobs, dtype=np.int32)
        if len(self._frozen):
            self.model, self._free = with_frozen(model.data, self._frozen)

    @property
    def jobs(self) -> Order:
        """The shop's numbers of the model's jobs, and then of its frozen ones."""
        return np.concatenate([self._free, self._frozen])

    def whole(self, order: Order) -> Order:
        return np.concatenate([self._frozen, self._free[order]])

    def part(self, whole: Order) -> Order:
        """The model's order for one that begins with the frozen jobs."""
        return np.searchsorted(self._free, whole[len(self._frozen) :]).astype(np.int32)

    def part_routing(self, routing: Routing) -> Routing:
        """The other way round from `whole_routing`."""
        jobs = self.jobs
        return np.array([np.argsort(jobs)[routing[0]], *routing[1:, :, jobs]], np.int32, order="C")

    def whole_routing(self, routing: Routing | None) -> Routing | None:
        """A routing of the model's jobs and then its frozen ones, in the shop's numbers."""
        if routing is None:
            return None
        jobs = self.jobs
        return np.ascontiguousarray([jobs[routing[0]], *routing[1:, :, np.argsort(jobs)]])


def tie_break_model(shop: Instance, objectives: tuple[str, ...], good_order: Order) -> Model:
    """A model whose cost ranks orders by one objective, and then by another."""
    goals = [OBJECTIVES[name] for name in objectives]
    ticks = shop._ticks(*goals)
    one, other = (shop_data(ticks, goal)[0] for goal in goals)
    reference = _cost(one, good_order)
    return model_of(replace(with_tie_break(one, other, reference), base=0).strict())


def _cost(data: ShopData, order: Order) -> int:
    total = model_of(data).evaluate(order)
    assert isinstance(total, int)
    return total - data.base
