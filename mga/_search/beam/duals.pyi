import numpy as np
from numpy.typing import NDArray

from mga._search.runtime.incumbent import Incumbent

class AssignmentDuals:
    def __new__(cls, incumbent: Incumbent, can_soften: bool = True) -> AssignmentDuals: ...
    def learn(
        self, order: NDArray[np.int32], sizes: NDArray[np.float64], allowance: tuple[float, float]
    ) -> tuple[bool, float]: ...
