from typing import final

import numpy as np
from numpy.typing import NDArray

from mga._search.listing.tables import ListTables
from mga._search.runtime.budget import Budget
from mga._search.timetable.plant import Sequences

@final
class ListPlant:
    @property
    def tables(self) -> ListTables: ...
    @property
    def sweep_work(self) -> float: ...
    def __new__(cls, tables: ListTables, kernel: object) -> ListPlant: ...

@final
class ListAnnealer:
    @property
    def mean_cost(self) -> float: ...
    @property
    def setup_weight(self) -> float: ...
    @property
    def cost(self) -> float: ...
    @property
    def order(self) -> NDArray[np.int32]: ...
    @property
    def best_order(self) -> NDArray[np.int32]: ...
    def __new__(
        cls,
        plant: ListPlant,
        order: NDArray[np.int32],
        setup_weight: float,
        budget: Budget,
        seed: int,
    ) -> ListAnnealer: ...
    def take_on(self, order: NDArray[np.int32], setup_weight: float) -> None: ...
    def run(
        self,
        terms: NDArray[np.float32],
        warped: NDArray[np.float32] | None,
        setup_price: float,
        cooling: tuple[float, float],
        allowance: tuple[float, float],
    ) -> float: ...
    def sequences(self, order: NDArray[np.int32]) -> Sequences: ...
