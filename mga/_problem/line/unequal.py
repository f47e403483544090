"""Machines of one stage that differ: in their times, speeds and the jobs that they can run."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from mga._base import checks
from mga._evaluators.rules import NONE, Array
from mga._problem.labels import Axis
from mga._problem.line import shapes
from mga._problem.line.machines import by_stage, for_each_machine


def checked_unequal(
    given: Mapping[str, Any], jobs: Axis, stages: Axis, units: list[Axis]
) -> dict[str, Any]:
    """The attributes `machine_times`, `machine_speeds` and `allowed_machines`."""
    times, speeds, allowed = (
        given[field] for field in ("machine_times", "machine_speeds", "allowed_machines")
    )
    return {
        "machine_times": None if times is None else _times(times, given, jobs, stages, units),
        "machine_speeds": None if speeds is None else _speeds(speeds, stages, units),
        "allowed_machines": None if allowed is None else _allowed(allowed, jobs, units),
    }


def times_by_machine(line: Mapping[str, Any], jobs: Axis, stages: Axis, units: list[Axis]) -> Array:
    """[job][machine] over all stages, with NONE where it cannot run. Empty if all are alike."""
    times, counts = line["times"], [own.count for own in units]
    pins = [pin for pin in line["pins"] or () if pin[2] is not None]
    fields = ("machine_times", "machine_speeds", "allowed_machines")
    if not pins and all(line[field] is None for field in fields):
        return np.zeros((0, 0), np.int64)
    if (cells := jobs.count * sum(counts)) > checks.MAX_OPERATIONS:
        raise ValueError(
            f"unequal machines need a time for each job and machine, which are {cells:,}; the "
            f"limit is {checks.MAX_OPERATIONS:,}"
        )
    parts = []
    for stage, own in enumerate(units):
        table, can_run = _of_stage(line, stage, own)
        visits = (times[:, stage] != 0) | (not line["skip_zeros"])
        _check_runs(
            visits & ~can_run.any(axis=1), jobs, f"no machine of {stages.of(stage)} can run"
        )
        is_free = line["skip_zeros"] and visits & (can_run & (table == 0)).any(axis=1)
        _check_runs(is_free, jobs, f"machine_times is 0 on {stages.of(stage)}, which is visited by")
        for job, _, machine, _ in (pin for pin in pins if pin[1] == stage):
            if not can_run[job, machine]:
                raise ValueError(
                    f"pins puts {jobs.of(job)} on {own.of(machine)}, which cannot run it"
                )
            can_run[job] = np.arange(own.count) == machine
        parts.append(np.where(visits[:, None], np.where(can_run, table, NONE), 0))
    table = np.hstack(parts)
    is_alike = np.array_equal(table, times.repeat(counts, axis=1))
    return table[:0, :0] if is_alike else table


def _check_runs(is_faulty: Any, jobs: Axis, fault: str) -> None:
    for job in np.flatnonzero(is_faulty)[:1]:
        raise ValueError(f"{fault} {jobs.of(job)}")


def _of_stage(line: Mapping[str, Any], stage: int, own: Axis) -> tuple[Array, Array]:
    """By job and machine: the time, and whether it can run there."""
    table = line["times"][:, stage, None].repeat(own.count, axis=1)
    can_run = np.ones(table.shape, bool)
    if line["machine_times"] is not None and line["machine_times"][stage] is not None:
        table, can_run = shapes.limited(line["machine_times"][stage])
    if line["machine_speeds"] is not None and set(line["machine_speeds"][stage]) != {1}:
        table = table / np.array(line["machine_speeds"][stage])
    for job, names in enumerate(line["allowed_machines"] or ()):
        if names and not set(names).isdisjoint(own.names):
            can_run[job] &= [name in names for name in own.names]
    return table, can_run


def _times(
    values: Any, given: Mapping[str, Any], jobs: Axis, stages: Axis, units: list[Axis]
) -> tuple[Array | None, ...]:
    found: list[Array | None] = []
    for stage, item in enumerate(by_stage("machine_times", values, stages, units)):
        field, own = f"machine_times[{stage}]", units[stage]
        if item is None:
            found.append(None)
            continue
        nominal, item = given["times"][:, stage], shapes.with_blanks_open(item)
        if isinstance(item, Mapping) and set(map(str, item)) <= set(own.names):
            item = _by_job(field, item, jobs, own, nominal)
        elif isinstance(item, Mapping):  # A job that is left out has its usual time.
            rows = jobs.arrange(field, item, ...)
            item = [time if row is ... else row for row, time in zip(rows, nominal, strict=True)]
        rows = shapes.each(field, item, jobs)
        found.append(shapes.limits(field, shapes.table(field, rows, jobs, own, None), jobs, own))
    return tuple(found)


def _by_job(field: str, by_machine: Any, jobs: Axis, own: Axis, nominal: Array) -> list[Any]:
    """A machine that is left out has the usual times, and a job that is left out cannot run."""
    columns = [
        nominal
        if column is ...
        else shapes.each(field, shapes.with_blanks_open(column), jobs, None)
        for column in own.arrange(field, by_machine, ...)
    ]
    return list(zip(*columns, strict=True))


def _speeds(values: Any, stages: Axis, units: list[Axis]) -> tuple[tuple[float, ...], ...]:
    speeds = for_each_machine("machine_speeds", values, stages, units, 1)
    for own, row in zip(units, speeds, strict=True):
        if 0 in row:
            raise ValueError(f"machine_speeds is 0 for {own.of(row.index(0))}: it must be above 0")
    return speeds


def _allowed(values: Any, jobs: Axis, units: list[Axis]) -> tuple[tuple[str, ...] | None, ...]:
    known = dict.fromkeys(name for own in units for name in own.names)
    found: list[tuple[str, ...] | None] = []
    for job, names in enumerate(jobs.arrange("allowed_machines", values, None)):
        names = [names] if isinstance(names, str) else names
        if names is not None and not (checks.is_list(names) or isinstance(names, set | frozenset)):
            raise TypeError(
                f"allowed_machines of {jobs.of(job)} must list names, not {checks.show(names)}"
            )
        own = set(map(str, () if names is None else names))
        if unknown := sorted(own - known.keys()):
            raise ValueError(
                f"allowed_machines of {jobs.of(job)} names {checks.show(unknown[0])}, which is no "
                f"machine: they are {checks.show([*known])}"
            )
        found.append(tuple(name for name in known if name in own) or None)
    return tuple(found)
