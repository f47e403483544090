"""The rows of each table that is written, whatever the format. The first row is the header."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cache
from typing import Any

import numpy as np

from mga._evaluators.rules import Array
from mga._problem.instance import PER_JOB, Instance
from mga._readers.saved.closed import CLOSED, closed_cells
from mga._readers.saved.edits import OWN_SUFFIX, TITLES
from mga._solution.machine_times import MachineTime
from mga._solution.queues import Queue
from mga._solution.summary import Summary

Cell = str | float | bool | datetime | None
Row = list[Cell]
Rows = Iterator[Row]
Columns = dict[str, Sequence[Any]]

#: The operations whose cells are in memory together.
_BATCH = 20_000
#: The titles that the jobs' own columns must leave to ours.
_RESERVED = {
    *TITLES,
    *("flowtime", "weight", "release_date", "turn", "family", "done", "changeover"),
}


def timetable_rows(summary: Summary) -> Rows:
    """A row per operation, job by job in sequence order."""
    schedule, step = summary.schedule, max(_BATCH // summary.shop.n_machines, 1)
    closed = _closed_cells(summary)
    for first in range(0, summary.shop.n_jobs, step):
        positions, stages = np.nonzero(schedule.visits[schedule.sequence[first : first + step]])
        columns = _operation_columns(summary, positions + first, stages, closed)
        yield from rows_of(columns, has_header=not first)


def job_rows(summary: Summary) -> Rows:
    """A row per job, in sequence order."""
    shop, numbers = summary.shop, summary.job_columns()
    columns: Columns = {"position": range(1, shop.n_jobs + 1), "job": summary.schedule.job_names}
    columns |= {key: or_none(values) for key, values in numbers.items()}
    if "due_date" in columns:
        columns["late"] = summary.late.tolist()
    columns |= _dates(summary, columns, "start", "end", "due_date")
    return rows_of(columns | own_columns(shop, summary.schedule.sequence))


def late_rows(summary: Summary) -> Rows:
    """A row per late job, the worst first."""
    shop, jobs = summary.shop, np.array([*summary.late_jobs])
    assert shop.due_dates is not None
    columns: Columns = {
        "job": _picked(shop.job_names, jobs),
        "tardiness": [*summary.late_jobs.values()],
        "due_date": _shown(summary, shop.due_dates[jobs]),
        "end": _shown(summary, summary.schedule.end[jobs, -1]),
    }
    return rows_of(columns | own_columns(shop, jobs))


def machine_rows(summary: Summary) -> Rows:
    yield [*MachineTime._fields, "bottleneck"]
    for time in summary.machine_times:
        yield [*time, time.stage == summary.bottleneck[0]]


def change_rows(summary: Summary) -> Rows:
    """A row per job of either plan, after a replanning."""
    changes = summary.changes
    assert changes is not None
    newly_late = set(changes.newly_late)
    yield ["job", "change", "by", "newly_late"]
    for kind in ("new", "cancelled", "later", "earlier", "kept", "finished"):
        jobs = getattr(changes, kind)
        for name in jobs:
            yield [name, kind, jobs[name] if isinstance(jobs, dict) else None, name in newly_late]


def work_columns(summary: Summary, queue: Queue) -> Columns:
    """What the people at one machine need to know of its jobs."""
    shop, schedule, jobs = summary.shop, summary.schedule, queue.jobs
    columns: Columns = {"turn": range(1, len(jobs) + 1), "job": _picked(shop.job_names, jobs)}
    if shop.families is not None:
        columns["family"] = _picked(family_labels(shop), jobs)
    if _uses(shop, "setup_times", "initial_setups"):
        setups, begins = queue.of(schedule.setup).tolist(), queue.of(schedule.setup_start)
        columns["changeover"] = [setup or None for setup in setups]
        columns["changeover_from"] = [
            at if setup else None for at, setup in zip(_shown(summary, begins), setups, strict=True)
        ]
    for key in ("start", "end", "leave")[: 2 + _uses(shop, "buffers")]:
        columns[key] = _shown(summary, queue.of(getattr(schedule, key)))
    if shop.due_dates is not None and schedule.tardiness is not None:
        columns["due_date"] = _shown(summary, shop.due_dates[jobs])
        columns["late"] = (schedule.tardiness[jobs] > 0).tolist()
    return columns | own_columns(shop, jobs) | {"done": [None] * len(jobs)}


def shop_rows(shop: Instance) -> Rows:
    """A row per job, as `mga.read` takes them."""
    columns = {PER_JOB[field]: values for field, values in per_job(shop).items()}
    yield ["job", *shop.machine_names, *columns]
    for name, times, *more in zip(shop.job_names, shop.times, *columns.values(), strict=True):
        yield [name, *times.tolist(), *more]


def rows_of(columns: Columns, has_header: bool = True) -> Rows:
    if has_header:
        yield [*columns]
    yield from map(list, zip(*columns.values(), strict=True))


def own_columns(shop: Instance, jobs: Array) -> Columns:
    """The jobs' own columns, under titles that none of ours has."""
    columns: Columns = {}
    for title, cells in (shop.job_columns or {}).items():
        while title.casefold() in _RESERVED or title in columns:
            title += OWN_SUFFIX
        columns[title] = _picked(cells, jobs)
    return columns


def family_labels(shop: Instance) -> list[str]:
    """By job."""
    assert shop.families is not None
    return [str(family) for family in shop.families.tolist()]


def users_words(shop: Instance) -> list[str]:
    """Every text of the shop that can come to stand in a timetable."""
    own = [cell for title, cells in (shop.job_columns or {}).items() for cell in (title, *cells)]
    machines = [name for names in shop.machines for name in names]
    return [
        *shop.job_names,
        *shop.machine_names,
        *machines,
        *(c for c in own if isinstance(c, str)),
    ]


def per_job(shop: Instance) -> dict[str, list[float | None]]:
    """The optional fields that the shop has."""
    fields = {field: getattr(shop, field) for field in PER_JOB}
    return {field: or_none(values) for field, values in fields.items() if values is not None}


def or_none(values: Array) -> list[Any]:
    """With None for infinity, which is the due date of a job that has none."""
    if not np.isinf(values).any():
        return [*values.tolist()]
    return [None if math.isinf(v) else int(v) if v.is_integer() else v for v in values.tolist()]


def yes_or_no(flag: bool) -> str:
    return "yes" if flag else "no"


def _closed_cells(summary: Summary) -> dict[tuple[int, int], str]:
    """By job and stage."""
    leave, until = summary.schedule.leave, summary.measures["makespan"]
    return {
        (queue.jobs[turn].item(), queue.stage): cell
        for queue in summary.queues
        for turn, cell in closed_cells(queue.name, queue.breaks, queue.of(leave), until).items()
    }


def _operation_columns(
    summary: Summary, positions: Array, stages: Array, closed: dict[tuple[int, int], str]
) -> Columns:
    shop, schedule = summary.shop, summary.schedule
    jobs = schedule.sequence[positions]
    first_machine = np.cumsum([0, *map(len, shop.machines)])
    machines = first_machine[stages] + schedule.machine[jobs, stages]
    columns: Columns = {
        "job": _picked(shop.job_names, jobs),
        "machine": _picked([name for names in shop.machines for name in names], machines),
        "start": schedule.start[jobs, stages].tolist(),
        "end": schedule.end[jobs, stages].tolist(),
    }
    if shop.due_dates is not None and schedule.tardiness is not None:
        columns["due_date"] = or_none(shop.due_dates[jobs])
        columns["tardiness"] = schedule.tardiness[jobs].tolist()
        columns["late"] = summary.late[positions].tolist()
    if not shop._line() and shop.start is None and schedule._progress is None:
        return columns  # Programs that read the textbook shop's timetable count on its columns.
    columns |= _dates(summary, columns, "start", "end", "due_date")
    columns["position"] = (positions + 1).tolist()
    columns |= _line_columns(summary, jobs, stages) | own_columns(shop, jobs)
    columns[CLOSED] = [*map(closed.get, zip(jobs.tolist(), stages.tolist(), strict=True))]
    return columns


def _line_columns(summary: Summary, jobs: Array, stages: Array) -> Columns:
    shop, schedule, now = summary.shop, summary.schedule, summary.schedule._replanned_at
    columns: Columns = {}
    if has_own_machines(shop):
        columns["stage"] = _picked(shop.machine_names, stages)
    keys = ["setup_start", "setup"] * _uses(shop, "setup_times", "initial_setups")
    for key in keys + ["leave"] * _uses(shop, "buffers"):
        columns[key] = getattr(schedule, key)[jobs, stages].tolist()
    if now is not None:
        columns["started"] = (schedule.start[jobs, stages] < now).tolist()
        columns["replanned_at"] = [now] * len(jobs)
    if shop.time_unit is not None:
        columns["unit"] = [shop.time_unit] * len(jobs)
    return columns


def has_own_machines(shop: Instance) -> bool:
    """Whether a machine can have another name than its stage."""
    return shop.machines != tuple((name,) for name in shop.machine_names)


def _dates(summary: Summary, columns: Columns, *keys: str) -> Columns:
    if summary.shop.start is None:
        return {}
    moment = cache(summary.timebase.moment)
    return {
        f"{key.removesuffix('_date')}_at": [
            None if time is None else moment(time) for time in columns[key]
        ]
        for key in keys
        if key in columns
    }


def _shown(summary: Summary, times: Array) -> list[Any]:
    """As dates if there is a clock."""
    moment = summary.timebase.moment
    return [None if time is None else moment(time) or time for time in or_none(times)]


def _picked(values: Sequence[Any], indices: Array) -> list[Any]:
    return [values[index] for index in indices.tolist()]


def _uses(shop: Instance, *rules: str) -> bool:
    return shop._rules is not None and shop._rules.uses(*rules)
