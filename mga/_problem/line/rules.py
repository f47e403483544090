"""An instance's rules spelled out in full, and the mixes of them that cannot be kept."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from mga._base.checks import MAX_TOTAL
from mga._base.fractions import common_denominator
from mga._evaluators.rules import NONE, Array, Rules
from mga._problem.fields import RULE_FIELDS
from mga._problem.labels import Axis
from mga._problem.line import gaps, shapes
from mga._problem.line.changeovers import check_cells
from mga._problem.line.machines import unit_axes
from mga._problem.line.pins import pinned_starts
from mga._problem.line.unequal import times_by_machine

#: The searches keep every buffer's places for every position of a sequence.
MAX_BUFFER_CELLS = 50_000_000

#: A no-idle machine is kept busy by putting its operations off, which these rules could then undo.
_AGAINST_NO_IDLE = (
    *("breaks", "machines_per_stage", "buffers", "max_waits"),
    *("batch_capacities", "deadlines", "pins"),
)
#: Sizes that have no common denominator up to this are rounded.
_FINEST_SIZE = 10**9


def rules_of(line: Mapping[str, Any], jobs: Axis, stages: Axis) -> Rules | None:
    """The rules of an instance's attributes, or None if they leave it the textbook shop."""
    if all(line[field] is None for field in RULE_FIELDS):
        return None
    times, units = line["times"], unit_axes(line, stages)
    rules = Rules.neutral(*times.shape)
    if line["machines_per_stage"] is not None:
        rules = replace(rules, machines=line["machines_per_stage"])
    batches = _batches(line, jobs, stages)
    rules = replace(
        rules,
        **_changeovers(line, jobs, rules.machines, needs_families=bool(batches)),
        **gaps.spelled_out(line, jobs.count, stages.count),
        **_calendars(line, rules.machines),
        **batches,
        max_pauses=_or_none(line["max_pauses"]),
        deadlines=_or_none(line["deadlines"]),
        anticipatory=line["anticipatory"] is not False,
        no_idle=rules.no_idle if line["no_idle"] is None else line["no_idle"],
        ready=_ready(line["ready_times"], rules.machines),
        skip_zeros=bool(line["skip_zeros"]) and not times.all(),
        machine_times=times_by_machine(line, jobs, stages, units),
        pinned_starts=pinned_starts(line["pins"], times.shape),
    )
    _check_mix(rules)
    gaps.check_waits(rules, times, jobs, stages)
    return rules if rules.in_force else None


def within_shifts(rules: Rules, times: Array, jobs: Axis, stages: Axis) -> Rules:
    """For breaks that repeat for ever, though they are listed only as far as plans should reach.

    No operation may then count on the time after the last one.
    """
    if not rules.uses("max_pauses", "max_waits") or not rules.uses("breaks"):
        return rules
    known_until = max(breaks[-1:, 0] for breaks in rules.calendars if len(breaks))
    rules = replace(rules, known_until=known_until)
    usual = times.repeat(rules.machines, axis=1)
    table = rules.machine_times if rules.uses("machine_times") else usual
    fits = table <= rules.longest_runs()
    can_run = np.logical_or.reduceat(fits & (table >= 0), rules.first_machine, axis=1)
    for job, stage in np.argwhere(~can_run):
        raise ValueError(
            f"{jobs.of(job)} takes longer on {stages.of(stage)} than any shift there, and "
            f"max_pauses lets it stop only for breaks of up to {rules.max_pauses[stage]:g}"
        )
    return rules if fits.all() else replace(rules, machine_times=np.where(fits, table, NONE))


def _or_none(limits: Array | None) -> Array:
    if limits is None:
        return np.zeros(0, np.int64)
    values, is_given = shapes.limited(limits)
    return np.where(is_given, values, NONE)


def _batches(line: Mapping[str, Any], jobs: Axis, stages: Axis) -> dict[str, Any]:
    """In whole numbers. A stage at which no two jobs fit together has no batches."""
    if line["batch_capacities"] is None:
        return {}
    capacities, is_given = shapes.limited(line["batch_capacities"])
    sizes = np.ones(jobs.count, np.int64) if line["job_sizes"] is None else line["job_sizes"]
    visits = (line["times"] != 0) | (not line["skip_zeros"])
    for job, stage in np.argwhere(visits & is_given & (sizes[:, None] > capacities)):
        raise ValueError(
            f"{jobs.of(job)} has a size of {sizes[job]:g}, and a batch of {stages.of(stage)} has "
            f"room for {capacities[stage]:g}"
        )
    sizes = np.minimum(sizes, capacities.max())
    capacities = np.minimum(capacities, sizes.sum(dtype=float))
    finest = min(_FINEST_SIZE, MAX_TOTAL / 2 / max(capacities.max(), 1))
    scale = common_denominator(np.append(sizes, capacities), finest) or finest
    sizes, capacities = (
        np.rint(own * float(scale)).astype(np.int64) for own in (sizes, capacities)
    )
    takes_two = is_given & (capacities >= np.sort(sizes)[:2].sum()) & (jobs.count > 1)
    found = {"batch_capacities": np.where(takes_two, capacities, NONE), "job_sizes": sizes}
    return found if takes_two.any() else {}


def _changeovers(
    line: Mapping[str, Any], jobs: Axis, machines: Array, needs_families: bool
) -> dict[str, Any]:
    """The tables of the families that occur. Without families, each job is its own."""
    setups, initial, families = line["setup_times"], line["initial_setups"], line["families"]
    own_tables = [table for own in line["machine_setup_times"] or () for table in own]
    has_own = any(table is not None for table in own_tables)
    if setups is None and initial is None and not has_own and not needs_families:
        return {}
    setups = np.zeros(1, np.int64) if setups is None else setups
    if families is None:
        is_constant = all(np.ndim(table) <= 1 for table in (setups, *own_tables))
        rows = _alike(initial, jobs.count) if is_constant else np.arange(jobs.count)
    elif line["family_names"] is None:
        rows = families
    else:
        row_of = {name: row for row, name in enumerate(line["family_names"])}
        rows = np.array([row_of[str(family)] for family in families.tolist()])
    used, family = np.unique(rows, return_inverse=True)
    if families is None and needs_families and len(used) > 1:
        raise ValueError("batch_capacities needs families if the changeovers differ by job")
    table = _between(setups, used, has_families=families is not None)
    found = {"family": family.astype(np.int32), "setups": table}
    if has_own:
        check_cells(len(used), len(own_tables), "job" if families is None else "family")
        usual = np.broadcast_to(table, (*table.shape[:2], len(machines))).repeat(machines, axis=2)
        by_machine = np.dstack(
            [
                usual[:, :, at]
                if own is None
                else _between(np.atleast_1d(own), used, families is not None)
                for at, own in enumerate(own_tables)
            ]
        )
        least = np.minimum.reduceat(by_machine, np.cumsum(machines) - machines, axis=2)
        found |= {"setups": least, "machine_setups": by_machine}
    no_initial = np.zeros((len(used), len(machines)), np.int64)
    return found | {"initial_setups": no_initial if initial is None else initial.T[used]}


def _between(setups: Array, used: Array, has_families: bool) -> Array:
    """[before][after][stage] for the rows that are used, with one stage if they share a table."""
    if setups.ndim == 1:  # The same for every change of family, or else of job.
        check_cells(len(used), len(setups), "family" if has_families else "job")
        return np.asarray(
            (1 - np.eye(len(used), dtype=np.int64) * has_families)[:, :, None] * setups
        )
    setups = np.moveaxis(setups.reshape(-1, *setups.shape[-2:]), 0, -1)[np.ix_(used, used)]
    if not has_families:  # No job follows itself, so whatever marks that is no time.
        setups[used, used] = 0
    return np.asarray(setups)


def _alike(initial_setups: Array | None, n_jobs: int) -> Array:
    """For each job, the first that has the same initial changeovers."""
    if initial_setups is None:
        return np.zeros(n_jobs, np.int64)
    _, first, kind = np.unique(initial_setups.T, axis=0, return_index=True, return_inverse=True)
    return first[kind.ravel()]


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
    for other in _AGAINST_NO_IDLE if rules.uses("no_idle") else ():
        if rules.uses(other):
            note = " (parallel machines)" if other == "machines_per_stage" else ""
            raise ValueError(f"no_idle cannot be combined with {other}{note}")
    if (cells := len(rules.family) * int(rules.buffers.clip(0).sum())) > MAX_BUFFER_CELLS:
        raise ValueError(
            f"the buffers' places times the jobs come to {cells:,}, and the limit is "
            f"{MAX_BUFFER_CELLS:,}; give None for a buffer that never fills"
        )
