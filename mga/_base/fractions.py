"""Floats that stand for simple fractions, as 20 minutes do when they are counted in hours."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

_MAX_DECIMALS = 9
#: A second is 1/604,800 of a week.
_MAX_DENOMINATOR = 10**6
#: A fraction that took a few products and quotients to compute is off by at most this share.
_NOISE = 4 * np.finfo(float).eps
#: So many values turn most denominators down, and save a pass over a large table.
_SAMPLE = 64


def common_denominator(values: NDArray[Any], at_most: float) -> int | None:
    """A number up to `at_most` that makes all values whole, and a power of ten if one does."""
    values = values.ravel()
    if values.dtype.kind != "f":
        return 1
    for scale in (10**decimals for decimals in range(_MAX_DECIMALS + 1)):
        if scale > max(at_most, 1):
            break
        if all((np.rint(part * scale) / scale == part).all() for part in _sample_first(values)):
            return int(scale)
    scale = 1
    for part in _sample_first(values):
        while (value := _first_fraction(part, scale)) is not None:
            needed = Fraction(value).limit_denominator(_MAX_DENOMINATOR).denominator
            if scale % needed == 0 or (scale := math.lcm(scale, needed)) > at_most:
                return None
    return scale


def snapped(values: Any, denominator: float, noise: Any) -> Any:
    """Each value that is within `noise` of a multiple of 1 / `denominator` becomes that."""
    nearest = np.rint(values * denominator) / denominator
    return np.where(np.abs(nearest - values) <= noise, nearest, values)


def _sample_first(values: NDArray[Any]) -> tuple[NDArray[Any], ...]:
    return (values[:_SAMPLE], values) if len(values) > _SAMPLE else (values,)


def _first_fraction(values: NDArray[Any], scale: int) -> float | None:
    """The first value that `scale` does not make whole."""
    is_off = np.abs(np.rint(values * scale) / scale - values) > _NOISE * np.abs(values)
    return float(values[is_off.argmax()]) if is_off.any() else None
