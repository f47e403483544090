"""An instance under one objective, in the form that the searches work on."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mga._base import checks
from mga._core import Model
from mga._evaluators.data import ShopData
from mga._evaluators.objectives import OBJECTIVES, TARDINESS, TOTAL_COMPLETION, Objective
from mga._evaluators.rules import Rules
from mga._problem.exact import ExactEvaluator
from mga._problem.instance import Instance
from mga._problem.models import model_of
from mga._problem.ticks import Ticks


class CompiledProblem:
    """An instance under one objective: the compiled model, and its link to the user's units.

    The searches compare costs. A cost plus ``model.base`` is a total, in ticks; a total over
    `scale` is a value. The base is `fixed_base`, plus `job_base` for each job in the order.
    """

    def __init__(self, shop: Instance, objective: Objective) -> None:
        ticks = shop._ticks(objective)
        self.exact = ExactEvaluator(shop, objective)
        self.is_exact = self.exact.is_exact
        self.scale = 1 if objective.kind.is_count else ticks.time_scale * ticks.weight_scale
        data, self.fixed_base, self.job_base = shop_data(ticks, objective)
        self.model = model_of(data)
        #: The most by which rounding to ticks can have moved a total.
        self.rounding = 0
        if not ticks.exact_times and not objective.kind.is_count:
            self.rounding = (ticks.drift + 2) * (int(data.weight.sum()) + shop.n_jobs)
        if not ticks.exact_weights:
            overdue = 0 if ticks.due_dates is None else max(0, -int(ticks.due_dates.min()))
            self.rounding += shop.n_jobs * (ticks.horizon + overdue)

    @cached_property
    def search_model(self) -> Model:
        """In which a plan that breaks a rule costs more than any that does not."""
        data = self.model.data.strict()
        return model_of(data) if data.penalty else self.model

    def value(self, total: Any) -> Any:
        """A total in ticks, or an array of them, in the user's units."""
        return total if self.scale == 1 and self.is_exact else total / float(self.scale)

    def cost_at_most(self, value: float) -> int:
        """The highest cost whose value is sure to be at most `value`; negative if none is."""
        total = math.floor(Fraction(repr(value)) * self.scale)
        total += (total + 1) / self.scale == value  # The float for a third is less than a third.
        return max(-1, min(total - self.rounding - self.model.base, checks.MAX_TOTAL))


def shop_data(ticks: Ticks, objective: Objective) -> tuple[ShopData, int, NDArray[np.int64]]:
    """The data for an evaluator, and the fixed and per-job parts of its base."""
    kind, zeros = objective.kind, np.zeros(len(ticks.times), dtype=np.int64)
    release = zeros if ticks.release_dates is None else ticks.release_dates
    weight = zeros + 1 if ticks.weights is None or not objective.weighted else ticks.weights
    origin, rules = _from_first_release(int(release.min()), ticks.rules)
    release, horizon = release - origin, ticks.horizon - origin
    due, job_base, fixed_base = zeros, zeros, 0
    if objective.dates is None:  # Ends count from time zero: in each term, or once in the largest.
        shift = origin * kind.is_timed
        job_base, fixed_base = (weight * shift, 0) if kind.is_sum else (zeros, shift)
    elif objective.dates == "release_dates":
        job_base = -weight * release
    elif ticks.due_dates is not None:
        due = np.minimum(ticks.due_dates - origin + ticks.drift * kind.is_count, horizon)
        if kind.is_classic:  # Lanes hold no negative date.
            due, job_base = np.maximum(due, 0), weight * np.maximum(-due, 0)
    if kind is TARDINESS and not due.any() and (weight == 1).all():
        kind = TOTAL_COMPLETION
    base = fixed_base + int(job_base.sum())
    return (
        ShopData(ticks.times, release, due, weight, kind, base, horizon, rules),
        fixed_base,
        job_base,
    )


def _from_first_release(first: int, rules: Rules | None) -> tuple[int, Rules | None]:
    """Where time counts from, so that timestamps need neither wide lanes nor a float's digits."""
    if rules is None:
        return first, None
    if rules.uses("breaks", "replanning", "deadlines", "pins"):
        return 0, rules
    origin = max(first - int(rules.initial_setups.max()), 0)
    return origin, replace(rules, ready=np.maximum(rules.ready - origin, 0))


def compiled(shop: Instance, objective: str) -> CompiledProblem:
    """The shop compiled for an objective, which is made once and kept with the shop."""
    known: CompiledProblem | None = (
        shop._compiled.get(objective) if type(objective) is str else None
    )
    if known is None:
        rule = OBJECTIVES[checks.choice("objective", objective, OBJECTIVES)]
        if missing := shop._lacks(rule):
            wanted = " and ".join(missing)
            raise ValueError(f"the objective {objective!r} needs {wanted}, and the shop has none")
        known = shop._compiled.setdefault(objective, CompiledProblem(shop, rule))
    return known
