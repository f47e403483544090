from typing import final

import numpy as np
from numpy.typing import NDArray

from mga._core import Model
from mga._search.runtime.budget import Budget

@final
class Delays:
    def __new__(cls, model: Model, budget: Budget, allowance: tuple[float, float]) -> Delays: ...
    def ends(self, order: NDArray[np.int32]) -> NDArray[np.int64]: ...
    @property
    def bound(self) -> int: ...
    @property
    def spread(self) -> float: ...
    @property
    def work(self) -> float: ...

@final
class TourAnnealer:
    def __new__(cls, delays: Delays, budget: Budget) -> TourAnnealer: ...
    def run(
        self,
        order: NDArray[np.int32],
        seed: int,
        allowance: tuple[float, float],
        hot: float,
        cold: float,
    ) -> float: ...

@final
class EdgeAssembly:
    def __new__(cls, delays: Delays, budget: Budget, size: int) -> EdgeAssembly: ...
    def run(self, order: NDArray[np.int32], seed: int, allowance: tuple[float, float]) -> float: ...
