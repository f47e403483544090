"""An instance's rules spelled out in full, and the mixes of them that cannot be kept."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from mga._evaluators.rules import UNLIMITED, Array, Rules
from mga._problem.fields import RULE_FIELDS
from mga._problem.labels import Axis
from mga._problem.line import shapes
from mga._problem.line.changeovers import check_cells

#: The searches keep every buffer's places for every position of a sequence.
MAX_BUFFER_CELLS = 50_000_000

#: Each of the first two puts operations off, which the rules beside it could then undo.
_INCOMPATIBLE = {
    "max_waits": ("breaks", "machines_per_stage"),
    "no_idle": ("breaks", "machines_per_stage", "buffers", "max_waits"),
}


def rules_of(line: Mapping[str, Any], times: Array, jobs: Axis, stages: Axis) -> Rules | None:
    """The rules of an instance's attributes, or None if they leave it the textbook shop."""
    if all(line[field] is None for field in RULE_FIELDS):
        return None
    rules = Rules.neutral(*times.shape)
    if line["machines_per_stage"] is not None:
        rules = replace(rules, machines=line["machines_per_stage"])
    rules = replace(
        rules,
        **_changeovers(line, jobs, stages),
        **_gaps(line, jobs.count, stages.count),
        **_calendars(line, rules.machines),
        anticipatory=line["anticipatory"] is not False,
        no_idle=rules.no_idle if line["no_idle"] is None else line["no_idle"],
        ready=_ready(line["ready_times"], rules.machines),
        skip_zeros=bool(line["skip_zeros"]) and not times.all(),
    )
    _check_mix(rules)
    _check_waits(rules, times, jobs, stages)
    return rules if rules.in_force else None


def _changeovers(line: Mapping[str, Any], jobs: Axis, stages: Axis) -> dict[str, Any]:
    """The tables of the families that occur. Without families, each job is its own."""
    setups, initial, families = line["setup_times"], line["initial_setups"], line["families"]
    if setups is None and initial is None:
        return {}
    if families is None:
        rows = np.arange(jobs.count)
    elif line["family_names"] is None:
        rows = families
    else:
        row_of = {name: row for row, name in enumerate(line["family_names"])}
        rows = np.array([row_of[str(family)] for family in families.tolist()])
    setups = np.zeros(1, np.int64) if setups is None else setups
    if families is None and setups.ndim == 1:
        rows = _alike(initial, jobs.count)
    used, family = np.unique(rows, return_inverse=True)
    if setups.ndim == 1:  # The same for every change of family, or else of job.
        check_cells(len(used), len(setups), "job" if families is None else "family")
        changes = 1 - np.eye(len(used), dtype=np.int64) * (families is not None)
        setups = changes[:, :, None] * setups
    else:
        setups = np.moveaxis(setups.reshape(-1, *setups.shape[-2:]), 0, -1)[np.ix_(used, used)]
        if families is None:  # No job follows itself, so whatever marks that is no time.
            setups[used, used] = 0
    initial = np.zeros((len(used), stages.count), np.int64) if initial is None else initial.T[used]
    return {"family": family.astype(np.int32), "setups": setups, "initial_setups": initial}


def _alike(initial_setups: Array | None, n_jobs: int) -> Array:
    """For each job, the first that has the same initial changeovers."""
    if initial_setups is None:
        return np.zeros(n_jobs, np.int64)
    _, first, kind = np.unique(initial_setups.T, axis=0, return_index=True, return_inverse=True)
    return first[kind.ravel()]


def _gaps(line: Mapping[str, Any], n_jobs: int, n_stages: int) -> dict[str, Any]:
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


def _ready(ready_times: Any, machines: Array) -> Array:
    if isinstance(ready_times, tuple):
        return np.array([time for stage in ready_times for time in stage])
    return np.repeat(np.zeros_like(machines) if ready_times is None else ready_times, machines)


def _calendars(line: Mapping[str, Any], machines: Array) -> dict[str, Any]:
    index_of: dict[Any, int] = {}
    by_identity: dict[tuple[int, int], int] = {}  # It saves hashing a long calendar many times.
    calendar_of = []
    for stage, count in enumerate(machines.tolist()):
        breaks = () if line["breaks"] is None else line["breaks"][stage]
        for own in [()] * count if line["downtime"] is None else line["downtime"][stage]:
            if (key := (id(breaks), id(own))) not in by_identity:
                by_identity[key] = index_of.setdefault(breaks + own, len(index_of))
            calendar_of.append(by_identity[key])
    return {"calendars": tuple(map(_merged, index_of)), "calendar_of": np.array(calendar_of)}


def _merged(breaks: tuple[tuple[float, float], ...]) -> Array:
    """Sorted, with those that overlap or touch made one, and none of no length."""
    merged: list[list[float]] = []
    for begin, end in sorted(breaks):
        if merged and begin <= merged[-1][1]:
            merged[-1][1] = max(merged[-1][1], end)
        elif end > begin:
            merged.append([begin, end])
    return np.array(merged) if merged else np.zeros((0, 2), np.int64)


def _check_mix(rules: Rules) -> None:
    for rule, others in _INCOMPATIBLE.items():
        for other in others:
            if rules.uses(rule) and rules.uses(other):
                note = " (parallel machines)" if other == "machines_per_stage" else ""
                raise ValueError(f"{rule} cannot be combined with {other}{note}")
    if (cells := len(rules.family) * int(rules.buffers.clip(0).sum())) > MAX_BUFFER_CELLS:
        raise ValueError(
            f"the buffers' places times the jobs come to {cells:,}, and the limit is "
            f"{MAX_BUFFER_CELLS:,}; give None for a buffer that never fills"
        )


def _check_waits(rules: Rules, times: Array, jobs: Axis, stages: Axis) -> None:
    if not rules.uses("max_waits"):
        return
    room = np.where(rules.has_max_wait, rules.max_waits - rules.min_waits, np.inf)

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
