"""What holds between a stage and the next: buffers, and the least and the longest wait."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from mga._evaluators.rules import UNLIMITED, Array, Rules
from mga._problem.labels import Axis
from mga._problem.line import shapes


def arrival(rules: Rules, end: Any, job: Any, stage: Any) -> Any:
    """When a job that ends at a stage can start at its next, at the earliest. Arrays broadcast."""
    return end + rules.lags[job, stage]


def leeway(rules: Rules) -> Array:
    """By job and stage, how long after that arrival it may still start."""
    return np.where(rules.has_max_wait, rules.max_waits - rules.min_waits, np.inf)


def spelled_out(line: Mapping[str, Any], n_jobs: int, n_stages: int) -> dict[str, Any]:
    """Buffers and waits, with a column for the gap that the last stage does not have."""

    def padded(values: Array, last: Any = 0) -> Array:
        rows = np.atleast_2d(values)
        return np.hstack([rows, np.full((len(rows), 1), last)])

    found = {}
    if n_stages > 1 and line["buffers"] is not None:
        places, is_finite = shapes.limited(line["buffers"])
        places = np.where(is_finite & (places < n_jobs), places, UNLIMITED)  # Or it never fills.
        found["buffers"] = padded(places.astype(np.int64), UNLIMITED)[0]
    if n_stages > 1 and line["min_waits"] is not None:
        found["min_waits"] = padded(line["min_waits"])
    if n_stages > 1 and line["max_waits"] is not None:
        waits, is_given = shapes.limited(line["max_waits"])
        found["max_waits"], found["has_max_wait"] = padded(waits), padded(is_given, False)
    return found


def check_waits(rules: Rules, times: Array, jobs: Axis, stages: Axis) -> None:
    if not rules.uses("max_waits"):
        return
    room = leeway(rules)

    def place(job: int, gap: int, is_per_job: bool) -> str:
        return f"{f'of {jobs.of(job)} ' if is_per_job else ''}after {stages.of(gap)}"

    if (room < 0).any():
        job, gap = np.argwhere(room < 0)[0]
        most, least = (np.broadcast_to(w, room.shape) for w in (rules.max_waits, rules.min_waits))
        raise ValueError(
            f"max_waits {place(job, gap, len(room) > 1)} is {most[job, gap]}, which is below its "
            f"min_waits of {least[job, gap]}"
        )
    if rules.uses("anticipatory=False"):
        needed = _next_setups(rules, times)
        if (too_long := needed > room * (1 + 1e-12)).any():
            job, gap = np.argwhere(too_long)[0]
            raise ValueError(
                f"max_waits cannot be combined with anticipatory=False here: the wait "
                f"{place(job, gap, True)} has no room for a changeover of {needed[job, gap]:g}"
            )


def _next_setups(rules: Rules, times: Array) -> Array:
    """The longest changeover at the stage that each job visits next after each stage."""
    longest = rules.longest_setups()[rules.family]
    visits = times != 0 if rules.skip_zeros else np.ones(times.shape, bool)
    needed, coming = np.zeros(times.shape), np.zeros(len(times))
    for stage in reversed(range(times.shape[1])):
        needed[:, stage] = coming * visits[:, stage]
        coming = np.where(visits[:, stage], longest[:, stage], coming)
    return needed
