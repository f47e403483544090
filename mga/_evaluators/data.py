"""One shop under one objective, in ticks: all that an evaluator is made from."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from mga._evaluators.objectives import CostKind
from mga._evaluators.rules import Array, Rules

INFEASIBLE = 2**62
#: A tick by which a rule is broken counts as much as delaying all jobs by so many.
_PENALTY = 16


@dataclass(frozen=True, eq=False)
class TieBreak:
    """A second cost. The whole cost is then

    ``(clip(first - reference, -reach, reach) + reach) * factor + (second >> shift)``.
    """

    kind: CostKind
    due: Array
    weight: Array
    reference: int
    reach: int
    factor: int
    shift: int = 0


@dataclass(frozen=True, eq=False)
class ShopData:
    times: Array  # [job][stage]
    release: Array
    due: Array
    weight: Array
    kind: CostKind
    #: The part of the objective that no sequence changes.
    base: int
    #: No job ends later.
    horizon: int
    #: None for the textbook shop.
    rules: Rules | None = None
    tie_break: TieBreak | None = None
    #: If not 0, a plan that breaks a rule costs INFEASIBLE more, and this for each tick of that.
    penalty: int = 0

    def of_jobs(self, jobs: Array) -> ShopData:
        """The shop of these jobs, numbered anew."""
        second = self.tie_break
        if second is not None:
            second = replace(second, due=second.due[jobs], weight=second.weight[jobs])
        return replace(
            self,
            times=self.times[jobs],
            release=self.release[jobs],
            due=self.due[jobs],
            weight=self.weight[jobs],
            rules=None if self.rules is None else self.rules.of_jobs(jobs),
            tie_break=second,
        )

    @property
    def goals(self) -> list[ShopData | TieBreak]:
        """What has a kind of cost, due dates and weights: the first objective, and any second."""
        return [self] if self.tie_break is None else [self, self.tie_break]

    def strict(self) -> ShopData:
        """For a search, which must prefer any plan that keeps the rules to one that does not."""
        if self.rules is None or not self.rules.can_be_broken:
            return self
        return replace(self, penalty=min(_PENALTY * max(int(self.weight.sum()), 1), 2**40))

    def all_rules(self) -> Rules:
        return self.rules or Rules.neutral(*self.times.shape)

    def job_columns(self) -> list[Array]:
        """What tells jobs apart beside their times, dates and weights."""
        columns = [] if self.rules is None else self.rules.job_columns()
        if self.tie_break is not None:
            columns += [self.tie_break.due[:, None], self.tie_break.weight[:, None]]
        return columns

    @property
    def lane_bytes(self) -> int:
        """The narrowest lanes that no number and no end can overflow."""
        largest = max(self.horizon, self.weight.max(), 0 if self.due.min() >= 0 else 2**31)
        return 2 if largest < 2**16 else 4 if largest < 2**31 else 8

    def empty_rows(self, *shape: int) -> Array:
        """Zeros in those lanes. A row is a job's times and Fields, padded to whole 16 bytes."""
        dtype = {2: np.uint16, 4: np.int32, 8: np.int64}[self.lane_bytes]
        per_load = 16 // self.lane_bytes
        return np.zeros((*shape, -(-(self.times.shape[1] + 3) // per_load) * per_load), dtype)
