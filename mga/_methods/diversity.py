"""Survival by diversity as well as by cost, so that a search does not end in its first basin."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mga._problem.orders import Order


def distances(orders: Sequence[Order]) -> NDArray[np.float64]:
    """For each two orders, the mean number of places between a job's two positions."""
    places = np.argsort(orders, axis=1)
    return np.array([np.abs(places - own).mean(axis=1) for own in places])


def survivors(orders: Sequence[Order], costs: Sequence[float], count: int, gap: float) -> list[int]:
    """The best orders that are more than `gap` apart, and if those are too few the most remote."""
    between, ranked = distances(orders), np.argsort(costs, kind="stable")
    nearest = np.full(len(orders), np.inf)
    chosen: list[int] = []
    while len(chosen) < min(count, len(orders)):
        is_apart = nearest[ranked] > gap
        chosen.append(int(ranked[is_apart.argmax()] if is_apart.any() else nearest.argmax()))
        nearest = np.minimum(nearest, between[chosen[-1]])
        nearest[chosen] = -1
    return chosen
