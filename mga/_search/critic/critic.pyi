from typing import final

import numpy as np
from numpy.typing import NDArray

from mga._core import Model
from mga._problem.line_statistics import LineStatistics

@final
class Critic:
    def __init__(
        self,
        model: Model,
        line: LineStatistics,
        parameters: NDArray[np.float32],
        shortlist: int,
        trust: float = 1,
    ) -> None: ...
    @property
    def shortlist(self) -> int: ...
    @property
    def gain(self) -> float: ...
    def level_context(self) -> NDArray[np.float32]: ...
    def job_inputs(self, jobs: NDArray[np.int32]) -> NDArray[np.float32]: ...
