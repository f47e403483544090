from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from mga._core import Model
from mga._search.critic.critic import Critic
from mga._search.runtime.budget import Budget
from mga._search.runtime.thread_pool import ThreadPool

class Beam:
    merges: bool
    watcher: Callable[[], None] | None
    def __init__(
        self,
        model: Model,
        budget: Budget,
        allowance: tuple[float, float],
        width: int,
        threads: ThreadPool | None,
    ) -> None: ...
    @property
    def work(self) -> float: ...
    @property
    def critic(self) -> Critic | None: ...
    def consult(self, critic: Critic | None) -> None: ...
    def survivor_table(self) -> NDArray[np.float64]: ...
    def survivor_inputs(self, first: int) -> NDArray[np.float32]: ...
