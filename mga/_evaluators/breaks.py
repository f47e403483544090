"""The arithmetic of breaks on arrays of moments. calendar.pxd has it for compiled code.

`breaks` are rows of (from, to), sorted and apart. Whole numbers stay whole.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray


def closed_totals(breaks: NDArray[Any]) -> NDArray[Any]:
    """The length of the first 0, 1, 2, ... breaks."""
    return np.append(0, np.cumsum(breaks[:, 1] - breaks[:, 0]))


def working_time(breaks: NDArray[Any], until: Any) -> Any:
    """The time outside the breaks, from zero until each moment."""
    if not len(breaks):
        return until
    n_over = np.searchsorted(breaks[:, 1], until, "right")
    next_begin = breaks[:, 0].take(n_over, mode="clip")
    last_worked = np.where(n_over < len(breaks), np.minimum(until, next_begin), until)
    return last_worked - closed_totals(breaks)[n_over]


def after_working(breaks: NDArray[Any], start: Any, work: Any) -> NDArray[Any]:
    """The first moment by which this much work can be done since `start`."""
    worked, closed = working_time(breaks, start) + work, closed_totals(breaks)
    n_passed = np.searchsorted(breaks[:, 0] - closed[:-1], worked)
    return np.asarray(np.maximum(worked + closed[n_passed], start))


def last_resumption(breaks: NDArray[Any], moments: Any, slack: float = 0) -> NDArray[Any]:
    """The end of the last break that has begun by `slack` after each moment, or 0."""
    n_begun = np.searchsorted(breaks[:, 0] - slack, moments, "right")
    return np.asarray(np.append(0, breaks[:, 1])[n_begun])
