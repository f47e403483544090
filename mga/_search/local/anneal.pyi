import numpy as np
from numpy.typing import NDArray

from mga._search.runtime.incumbent import Incumbent

class Annealer:
    def __new__(cls, incumbent: Incumbent) -> Annealer: ...
    def run(
        self,
        order: NDArray[np.int32],
        seed: int,
        allowance: tuple[float, float],
        cooling: tuple[float, float, int],
        span: tuple[int, int] | None,
        reports: bool,
    ) -> float: ...

class RunAnnealer(Annealer):
    share_of_runs: float
    def use_families(self, families: NDArray[np.int32]) -> None: ...

class InsertionAnnealer(Annealer): ...
