from typing import Any

import numpy as np
from numpy.typing import NDArray

class Model:
    times: NDArray[np.int64]
    release: NDArray[np.int64]
    due: NDArray[np.int64]
    weight: NDArray[np.int64]
    kind: NDArray[np.int32]
    def __init__(
        self,
        times: NDArray[np.int64],
        release: NDArray[np.int64],
        due: NDArray[np.int64],
        weight: NDArray[np.int64],
        charge: str,
        base: int,
        horizon: int,
        backend: str,
    ) -> None: ...
    @property
    def backend(self) -> str: ...
    @property
    def n_jobs(self) -> int: ...
    @property
    def n_machines(self) -> int: ...
    @property
    def horizon(self) -> int: ...
    @property
    def mean_time(self) -> float: ...
    @property
    def base(self) -> int: ...
    @property
    def lane_bits(self) -> int: ...
    def statistics(self) -> tuple[list[float], float, float]: ...
    def evaluate(self, orders: object) -> int | NDArray[np.int64] | None: ...

def checked_copy(orders: NDArray[np.int64], n_jobs: int) -> tuple[NDArray[np.int32], int]: ...
def checked_others(
    order: NDArray[np.int64], n_jobs: int, without: int
) -> NDArray[np.int32] | None: ...
def end_times(
    times: NDArray[Any], release: NDArray[Any], order: NDArray[np.int32], every_machine: bool
) -> NDArray[Any]: ...
def total_charge(
    ends: NDArray[Any], dates: NDArray[Any], weight: NDArray[Any], charge: str
) -> float: ...
