import numpy as np
from numpy.typing import NDArray

from mga._search.beam.base import Beam
from mga._search.beam.forward_guide import ForwardGuide
from mga._search.runtime.budget import Budget
from mga._search.runtime.thread_pool import ThreadPool

def node_work(n_children: float, n_machines: float) -> float: ...

class ForwardBeam(Beam):
    def __init__(
        self,
        guide: ForwardGuide,
        budget: Budget,
        allowance: tuple[float, float],
        width: int = 0,
        threads: ThreadPool | None = None,
    ) -> None: ...
    def run(
        self,
        order: NDArray[np.int32],
        memory: float,
        window: int = 0,
        span: tuple[int, int] | None = None,
    ) -> None: ...
