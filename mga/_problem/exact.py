"""An objective's value in the user's units, from the numbers as they were given."""

from __future__ import annotations

from typing import Any

import numpy as np

from mga import _core
from mga._evaluators.objectives import Objective
from mga._evaluators.rules import Array
from mga._problem.instance import Instance
from mga._problem.orders import Order
from mga._problem.routings import Routing
from mga._problem.timing import builder_of, column


class ExactEvaluator:
    """An objective applied to one shop. It adds up ticks, or floats where ticks are rounded."""

    def __init__(self, shop: Instance, objective: Objective) -> None:
        ticks = shop._ticks(objective)
        self._builder, self._kind = builder_of(shop), objective.kind
        self.is_exact = ticks.exact_times and ticks.exact_weights and self._builder.is_exact
        source, dtype = (ticks, np.int64) if self.is_exact else (shop, np.float64)
        dates = None if objective.dates is None else getattr(source, objective.dates)
        weights = source.weights if objective.weighted else None
        self._dates = column(dates, 0, shop.n_jobs, dtype)
        self._weight = column(weights, 1, shop.n_jobs, dtype)
        self._time_scale = ticks.time_scale if self.is_exact else 1
        self._scale = ticks.time_scale * ticks.weight_scale if self.is_exact else 1

    def value(self, order: Order, routing: Routing | None = None) -> float:
        return self.value_of(*self._builder.totals(order, routing))

    def value_of(self, ends: Array, setups: Any) -> float:
        """From the builder's totals."""
        columns = np.empty((4, len(ends)), self._dates.dtype)
        columns[0], columns[1] = self._rescaled(ends), self._rescaled(setups)
        columns[2], columns[3] = self._dates, self._weight
        total = _core.total_cost(columns, self._kind)
        if self._kind.is_count:
            return int(total)
        return total if self._scale == 1 else total / float(self._scale)

    def lateness(self, ends: Array) -> Array:
        """By how much each job ends after its date."""
        lateness: Array = np.maximum(self._rescaled(ends) - self._dates, 0)
        return lateness if self._time_scale == 1 else lateness / self._time_scale

    def _rescaled(self, times: Any) -> Any:
        if self.is_exact:  # Due dates can have more decimals than the times.
            return times * (self._time_scale // self._builder.scale)
        return self._builder.in_units(times)
