import numpy as np
from numpy.typing import NDArray

from mga._evaluators.tables import Tables

table: object

def timetable(
    shop_capsule: object,
    order: NDArray[np.int32],
    routing: NDArray[np.int32] | None,
    places_as_they_end: bool = False,
) -> tuple[Tables, int]: ...
