from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from mga._search.incumbent import Incumbent
from mga._search.orders import Orders
from mga._settings import GeneticSettings

class TendedOrders(Orders):
    def __init__(
        self,
        incumbent: Incumbent,
        settings: GeneticSettings,
        tend: Callable[[list[NDArray[np.int32]]], None],
        cultivator: Callable[[NDArray[np.int32]], None],
    ) -> None: ...
