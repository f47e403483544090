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
from mga._readers.saved.edits import OWN_SUFFIX, TITLES, rule_titles
from mga._readers.saved.exported import WORK_LEFT
from mga._solution.batches import Batches, takes_batches
from mga._solution.machine_times import MachineTime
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
#: The files give reasons for this many late jobs. `explain` has them for all.
MOST_REASONS = 500


def timetable_rows(summary: Summary) -> Rows:
    """A row per operation, job by job in sequence order."""
    for at, columns in enumerate(timetable_batches(summary)):
        yield from rows_of(columns, has_header=not at)


def timetable_batches(summary: Summary) -> Iterator[Columns]:
    """The same rows, as the columns of some jobs at a time."""
    schedule, step = summary.schedule, max(_BATCH // summary.shop.n_machines, 1)
    closed, batches = _closed_cells(summary), _batch_numbers(summary)
    for first in range(0, summary.shop.n_jobs, step):
        positions, stages = np.nonzero(schedule.visits[schedule.sequence[first : first + step]])
        columns = _operation_columns(summary, positions + first, stages, closed)
        columns |= _rule_columns(summary, schedule.sequence[positions + first], stages, batches)
        yield columns


def job_rows(summary: Summary) -> Rows:
    """A row per job, in sequence order."""
    shop, numbers = summary.shop, summary.job_columns()
    columns: Columns = {"position": range(1, shop.n_jobs + 1), "job": summary.schedule.job_names}
    columns |= {key: or_none(values) for key, values in numbers.items()}
    if "due_date" in columns:
        columns["late"] = summary.late.tolist()
    columns |= _dates(summary, columns, "start", "end", "due_date")
    jobs, slack = summary.schedule.sequence, summary.lateness.slack
    added: Columns = {}
    if slack:
        tight = summary.lateness.just_on_time()
        added["slack"] = [*map(slack.get, jobs.tolist())]
        added["just_on_time"] = [job in tight for job in jobs.tolist()]
    return rows_of(_appended(columns | own_columns(shop, jobs), added))


def late_rows(summary: Summary) -> Rows:
    """A row per late job, the worst first."""
    shop, jobs = summary.shop, np.array([*summary.late_jobs])
    assert shop.due_dates is not None
    columns: Columns = {
        "job": picked(shop.job_names, jobs),
        "tardiness": [*summary.late_jobs.values()],
        "due_date": moments(summary, shop.due_dates[jobs]),
        "end": moments(summary, summary.schedule.end[jobs, -1]),
    }
    reasons = {reason.job: reason.message for reason in summary.lateness.reasons(MOST_REASONS)}
    added: Columns = {"reason": [*map(reasons.get, columns["job"])]}
    return rows_of(_appended(columns | own_columns(shop, jobs), added))


def violation_rows(summary: Summary) -> Rows:
    yield ["job", "stage", "rule", "reason"]
    for fault in summary.violations:
        yield [fault.job, fault.stage, fault.rule, fault.message]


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
    reserved = _RESERVED | rule_titles(shop)
    for title, cells in (shop.job_columns or {}).items():
        while title.casefold() in reserved or title in columns:
            title += OWN_SUFFIX
        columns[title] = picked(cells, jobs)
    return columns


def facts_by_job(shop: Instance) -> Columns:
    """The jobs' own columns and their families, for people to read. None of them says the same."""
    columns: Columns = dict(shop.job_columns or {})
    said = [[*map(str, cells)] for cells in (shop.job_names, *columns.values())]
    if shop.families is not None and family_labels(shop) not in said:
        columns[free_title("Family", {title.casefold() for title in columns})] = family_labels(shop)
    return {title: cells for title, cells in columns.items() if tuple(cells) != shop.job_names}


def free_title(title: str, taken: set[str]) -> str:
    """One that is not among those taken, which it then joins."""
    while title.casefold() in taken:
        title += OWN_SUFFIX
    taken.add(title.casefold())
    return title


def _appended(columns: Columns, added: Columns) -> Columns:
    """One of the jobs' own columns keeps its title and its place."""
    return columns | {title + " (plan)" * (title in columns): own for title, own in added.items()}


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
        "job": picked(shop.job_names, jobs),
        "machine": picked([name for names in shop.machines for name in names], machines),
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
        columns["stage"] = picked(shop.machine_names, stages)
    keys = ["setup_start", "setup"] * _uses(
        shop, "setup_times", "initial_setups", "machine_setup_times"
    )
    for key in keys + ["leave"] * _uses(shop, "buffers"):
        columns[key] = getattr(schedule, key)[jobs, stages].tolist()
    if now is not None:
        columns["started"] = (schedule.start[jobs, stages] < now).tolist()
        columns["replanned_at"] = [now] * len(jobs)
    if (left := schedule._work_left) is not None:
        columns[WORK_LEFT] = or_none(np.nan_to_num(left[jobs, stages], nan=np.inf))
    if shop.time_unit is not None:
        columns["unit"] = [shop.time_unit] * len(jobs)
    return columns


def _batch_numbers(summary: Summary) -> Array | None:
    """By job and stage. Each machine that takes batches counts them from 1; elsewhere it is 0."""
    if "batch" not in rule_titles(summary.shop):
        return None
    numbers = np.zeros(summary.shop.times.shape, int)
    for queue in (queue for queue in summary.queues if takes_batches(summary.shop, queue.stage)):
        numbers[queue.jobs, queue.stage] = Batches.of(summary.schedule, queue).number + 1
    return numbers


def _rule_columns(summary: Summary, jobs: Array, stages: Array, batches: Array | None) -> Columns:
    titles, operations = rule_titles(summary.shop), zip(jobs.tolist(), stages.tolist(), strict=True)
    columns: Columns = {}
    if "run_time" in titles:
        columns["run_time"] = summary.schedule.work[jobs, stages].tolist()
    if batches is not None:
        columns["batch"] = [number or None for number in batches[jobs, stages].tolist()]
    if "deadline" in titles:
        columns["deadline"] = or_none(summary.deadlines[jobs])
    cells = [*operations] if "pinned" in titles or summary.violations else []
    if "pinned" in titles:
        columns["pinned"] = [*map(summary.pins.get, cells)]
    if summary.violations:
        columns["feasible"] = [False] * len(jobs)
        columns["violation"] = [*map(summary.faults.get, cells)]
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


def moments(summary: Summary, times: Array) -> list[Any]:
    """As dates if there is a clock."""
    moment = summary.timebase.moment
    return [None if time is None else moment(time) or time for time in or_none(times)]


def picked(values: Sequence[Any], indices: Array) -> list[Any]:
    return [values[index] for index in indices.tolist()]


def _uses(shop: Instance, *rules: str) -> bool:
    return shop._rules is not None and shop._rules.uses(*rules)
