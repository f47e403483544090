import numpy as np
from numpy.typing import NDArray

table: object

def timetable(
    shop_capsule: object,
    order: NDArray[np.int32],
    routing: NDArray[np.int32] | None,
    places_as_they_end: bool = False,
) -> NDArray[np.int64]: ...
def cost_of_totals(
    shop_capsule: object, ends: NDArray[np.int64], setups: NDArray[np.int64]
) -> int: ...
