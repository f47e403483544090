"""The shop in whole numbers. The search counts time in ticks, so that it compares exactly."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mga._base.checks import MAX_TOTAL, show
from mga._base.fractions import common_denominator
from mga._evaluators.rules import Rules

_EXACT_IN_FLOAT = 2**52
#: The 62 bits of a total are shared about evenly when neither times nor weights are exact.
_ROUNDED_WEIGHT_TOTAL = 2**30
#: The odd part of a week's seconds. With this factor, even rounded ticks hold whole seconds.
_CLOCK_FACTOR = 3**3 * 5**2 * 7

_Column = NDArray[Any] | None


@dataclass(frozen=True)
class Ticks:
    """An instance's numbers as int64: each is the user's number times its scale."""

    times: NDArray[np.int64]
    release_dates: NDArray[np.int64] | None
    due_dates: NDArray[np.int64] | None
    weights: NDArray[np.int64] | None
    time_scale: int
    weight_scale: int
    #: Whether every time and date is whole in ticks.
    exact_times: bool
    exact_weights: bool
    #: No job ends later than this, in any order.
    horizon: int
    rules: Rules | None
    #: The most by which rounding can have moved an end.
    drift: int


def check_totals(
    times: NDArray[Any], release: _Column, due: _Column, weights: _Column, rules: Rules | None
) -> float:
    """Refuse a shop whose totals could overflow. Returns the longest that a job can be charged."""
    span = _horizon(times, release, rules, float) + (
        0 if due is None else max(0, -float(due.min()))
    )
    total_weight = _total(weights)
    # Rounding can add up to a tick to every time on a critical path.
    if (span + sum(times.shape)) * (total_weight + len(times)) > 0.999 * MAX_TOTAL:
        raise _overflow(times, span, total_weight)
    return span


def to_ticks(
    times: NDArray[Any], release: _Column, due: _Column, weights: _Column, rules: Rules | None
) -> Ticks:
    """Scale by a common denominator where one fits, and otherwise as finely as fits."""
    span, total_weight = check_totals(times, release, due, weights, rules), _total(weights)
    due_given = None if due is None else due[np.isfinite(due)]
    dates = [column for column in (times, release, due_given) if column is not None]
    dates += [] if rules is None else rules.times()

    def scale_times(weight_ticks: float) -> tuple[int, bool]:
        return _scale(dates, MAX_TOTAL / 2 / (len(times) + weight_ticks), span)

    time_scale, exact_times = scale_times(total_weight)
    weight_scale, exact_weights = 1, True
    if weights is not None and weights.dtype.kind == "f":
        # Exact times keep the bits that they need, and the weights get the rest.
        room = MAX_TOTAL / 4 / (span + sum(times.shape))
        left = room / time_scale if exact_times else 0
        limit = max(left, min(room, _ROUNDED_WEIGHT_TOTAL))
        weight_scale, exact_weights = _scale([weights], limit, total_weight)
        time_scale, exact_times = scale_times(total_weight * weight_scale)

    time_ticks = _scaled(times, time_scale)
    release_ticks = None if release is None else _scaled(release, time_scale)
    drift = 0 if exact_times else sum(times.shape) if rules is None else 2 * times.size
    if rules is not None:
        at_most = min(int(span * time_scale + 2 * drift + 1), MAX_TOTAL)
        rules = rules.scaled(lambda values: _scaled(values, time_scale, at_most))
        rules = replace(rules, drift=drift)
    horizon = int(_horizon(time_ticks, release_ticks, rules, int))
    # A due date beyond the horizon is never missed, however far off it is.
    due_ticks = None if due is None else _scaled(due, time_scale, at_most=2 * horizon)
    weight_ticks = None if weights is None else _scaled(weights, weight_scale)
    return Ticks(
        time_ticks,
        release_ticks,
        due_ticks,
        weight_ticks,
        time_scale,
        weight_scale,
        exact_times,
        exact_weights,
        horizon,
        rules,
        drift,
    )


def _horizon(
    times: NDArray[Any], release: _Column, rules: Rules | None, kind: type[float]
) -> float:
    """A bound on every completion time.

    A completion time is a release date plus a path through the table. Each step of the path enters
    a new job or a new machine, so it costs at most that job's or that machine's longest time.
    """
    if rules is not None:  # In floats, so it is rounded up.
        bound = rules.horizon(times, 0 if release is None else release.max())
        return bound * (1 + 1e-9) if bound > _EXACT_IN_FLOAT else bound
    dtype = np.int64 if kind is int else np.float64
    longest = times.max(axis=1).sum(dtype=dtype) + times.max(axis=0).sum(dtype=dtype)
    if times.sum(dtype=float) < 1.01 * float(longest):  # So the exact sum cannot overflow.
        longest = min(longest, times.sum(dtype=dtype))
    return kind(longest) + (0 if release is None else kind(release.max()))


def _total(weights: _Column) -> float:
    return 0.0 if weights is None else float(weights.sum(dtype=np.float64))


def _scale(columns: list[NDArray[Any]], limit: float, total: float) -> tuple[int, bool]:
    """A scale that keeps `total` within `limit`, and whether it makes every value whole."""
    most = min(limit, _EXACT_IN_FLOAT) / max(total, 1e-100)
    # Column by column, so that the scale of some columns divides that of all.
    needed = [common_denominator(column, most) for column in columns]
    if None not in needed and (scale := math.lcm(*filter(None, needed))) <= max(most, 1):
        return scale, True
    factor = _CLOCK_FACTOR if most > _CLOCK_FACTOR else 1
    return factor * 2 ** max(0, math.floor(math.log2(most / factor))), False


def _scaled(values: NDArray[Any], scale: int, at_most: int = MAX_TOTAL) -> NDArray[np.int64]:
    if scale == 1 and values.dtype.kind == "i":
        return values
    scaled = values * float(scale)
    ticks: NDArray[np.int64] = np.rint(np.minimum(scaled, at_most, out=scaled)).astype(np.int64)
    return ticks


def _overflow(times: NDArray[Any], span: float, total_weight: float) -> ValueError:
    job, machine = np.unravel_index(times.argmax(), times.shape)
    weights = f" and the weights add up to {total_weight:.3g}" if total_weight else ""
    return ValueError(
        f"totals would overflow 2**62: the {len(times)} jobs can span {span:.3g}{weights}. "
        f"The longest time is {show(times[job, machine])}, of job {job} on machine {machine}. "
        "Use a larger unit"
    )
