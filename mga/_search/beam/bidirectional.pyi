from collections.abc import Sequence
from typing import final

import numpy as np
from numpy.typing import NDArray

from mga._core import Model
from mga._search.beam.base import Beam
from mga._search.runtime.budget import Budget
from mga._search.runtime.thread_pool import ThreadPool

@final
class BidirectionalBeam(Beam):
    def __init__(
        self,
        model: Model,
        budget: Budget,
        constants: dict[str, float],
        allowance: tuple[float, float],
        width: int = 0,
        threads: ThreadPool | None = None,
    ) -> None: ...
    @property
    def proved(self) -> int: ...
    def run(
        self, memory: float, ceiling: int, ends: tuple[Sequence[int], Sequence[int]] = ...
    ) -> NDArray[np.int32] | None: ...
