from typing import final

import numpy as np
from numpy.typing import NDArray

from mga._core import Model
from mga._problem.line_statistics import LineStatistics
from mga._search.beam.base import Beam
from mga._search.runtime.budget import Budget
from mga._search.runtime.thread_pool import ThreadPool

LONGEST_WINDOW: int

def node_work(n_children: float, n_machines: float) -> float: ...
def sweep_work(n_jobs: float, n_machines: float) -> float: ...

@final
class PairwiseBeam(Beam):
    size_noise: float
    def __init__(
        self,
        model: Model,
        budget: Budget,
        constants: dict[str, float],
        allowance: tuple[float, float],
        width: int = 0,
        threads: ThreadPool | None = None,
    ) -> None: ...
    def run(
        self,
        order: NDArray[np.int32],
        span: tuple[int, int],
        line: LineStatistics,
        novelty: NDArray[np.float32] | None,
        n_sweeps: int,
        seed: int,
        memory: float,
    ) -> bool: ...
