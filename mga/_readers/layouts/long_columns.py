"""Whether a table has a row per operation, and its columns for job, machine and time."""

from __future__ import annotations

import itertools

import numpy as np
from numpy.typing import NDArray

from mga._problem.fields import Field, Kind
from mga._readers.errors import ReadError
from mga._readers.grids.table import Table, is_count
from mga._readers.headers import words
from mga._readers.headers.words import Role
from mga._readers.layouts import job_rules, unit_columns
from mga._readers.layouts.columns import Columns
from mga._readers.layouts.machines import no_times
from mga._readers.log import ReadLog

Indices = NDArray[np.intp]

#: Wider tables are not searched for a job and a machine column by their cells.
_MOST_COLUMNS = 12
#: Two jobs on two machines.
_FEWEST_ROWS = 4
_TIME_ROLES = (Role.TIME, Role.MACHINE, Role.PROCESS, None)


def is_long(table: Table, log: ReadLog) -> bool:
    if log.options.time_column is not None:
        return True
    if any(label.is_numbered_machine for label in table.labels):
        return False
    repeats = any(len(table.numbered(job)[1]) < len(table.body.rows) for job in _job_columns(table))
    stages = [column for column in table.with_role(Role.PROCESS) if table.is_numeric(column)]
    is_one_time = len(stages) == 1 and table.labels[stages[0]].is_timed
    if headed(table, Role.MACHINE, Role.STEP) and repeats and (not stages or is_one_time):
        return True
    if len(table.body.rows) < _FEWEST_ROWS:
        return False
    if len(table.headers) != 3:
        return len(stages) < 2 and _crossing(table) is not None
    (first, jobs_found), (second, machines_found) = table.numbered(0), table.numbered(1)
    n, m = len(jobs_found), len(machines_found)
    return (
        _cross(first, second)
        or _crossing(table) is not None
        or (not table.is_numeric(0) and not table.is_numeric(1) and max(n, m) < len(first))
    )


def headed(table: Table, *roles: Role) -> list[int]:
    """The columns headed with these roles, with names before numbers."""
    found = [c for role in roles for c in table.with_role(role) if not table.labels[c].numbered]
    return sorted(found, key=table.is_numeric) if Role.MACHINE in roles else found


def _job_columns(table: Table) -> list[int]:
    """With "Job type" after "Job", and the numbers of the rows themselves last."""
    kinds = [c for c in table.with_role(Role.OTHER) if Role.JOB in table.labels[c].roles]
    found = headed(table, Role.JOB, Role.ID)
    found += kinds if not headed(table, Role.JOB) else []
    return sorted(
        found,
        key=lambda c: (
            not table.is_told(c, "job"),
            len(table.numbered(c)[1]) == len(table.body.rows),
        ),
    )


def _stage_columns(table: Table) -> list[int]:
    """Names before numbers. One with another name in each row, as "Operation ID", comes last."""
    found = headed(table, Role.MACHINE, Role.STEP)
    if found and not table.repeats(found[0]) and table.body.filled[:, found[0]].all():
        kinds = [c for c in table.with_role(Role.OTHER) if Role.MACHINE in table.labels[c].roles]
        found = sorted(kinds + found, key=lambda c: (not table.repeats(c), table.is_numeric(c)))
    return sorted(found, key=lambda column: not table.is_told(column, "stage"))


def _cross(first: Indices, second: Indices) -> bool:
    """Whether every pair of their names is there exactly once."""
    n, m = first.max() + 1, second.max() + 1
    return bool(min(n, m) > 1 and n * m == len(first) == len(np.unique(first * m + second)))


def _crossing(table: Table) -> tuple[int, int] | None:
    """In any language, the job and machine columns: they cross, and leave one column of times."""
    if len(table.headers) > _MOST_COLUMNS:
        return None
    every = range(len(table.headers))
    numeric = [column for column in every if table.is_numeric(column)]
    keys = [
        c
        for c in every
        if table.labels[c].role not in (Role.TIME, Role.DUE, Role.WEIGHT) and table.repeats(c)
    ]
    if len(keys) < 2 or (not any(table.headers) and len(numeric) == len(every)):
        return None
    found = {column: table.numbered(column)[0] for column in every}
    if any(
        found[c].max() + 1 == len(found[c])
        for c in table.with_role(Role.JOB, None)
        if c not in numeric or table.labels[c].role
    ):
        return None
    for pair in itertools.combinations(sorted(keys, key=table.is_numeric), 2):
        if not _cross(found[pair[0]], found[pair[1]]):
            continue
        rest = [c for c in numeric if c not in pair and table.labels[c].role in _TIME_ROLES]
        rest = [c for c in rest if not any(follows(found[c], found[key]) for key in pair)]
        rest = [c for c in rest if not is_count(table.body.numbers[:, c])]
        is_named = all(
            c not in numeric or is_count(np.unique(table.body.numbers[:, c])) for c in pair
        )
        if is_named and (len(rest) == 1 or sum(table.labels[c].is_timed for c in rest) == 1):
            job, machine = sorted(pair, key=lambda c: (_is_like_machines(table, c), c))
            return job, machine
    return None


def follows(values: Indices, key: Indices) -> bool:
    """Whether the key alone decides the values."""
    of_key = np.zeros(key.max() + 1, np.intp)
    of_key[key] = values
    return bool((of_key[key] == values).all())


def _is_like_machines(table: Table, column: int) -> bool:
    first = words.label(table.body.text(0, column))
    is_headed = bool(table.labels[column].roles & {Role.MACHINE, Role.STEP})
    return is_headed or first.is_numbered_machine or first.role is Role.PROCESS


def choose(table: Table, log: ReadLog) -> tuple[Columns, set[int], dict[int, Field]]:
    """The columns, and those among the rest that state units and rules."""
    columns, spell = Columns(table, log), log.spell
    columns.choose_per_job()
    columns.choose("job_column", _job_columns(table))
    columns.machines = columns.machines or columns.free(_stage_columns(table))[:1]
    numeric = [c for c in columns.free() if table.is_numeric(c) and c not in columns.machines]
    timed = [c for c in numeric if table.labels[c].is_timed and table.labels[c].role in _TIME_ROLES]
    timed.sort(key=lambda c: (not table.told[c], c in table.times_of_day, not table.labels[c].sure))
    columns.choose("time_column", timed)
    settled = {"job_column", "time_column"} <= set(columns.chosen) and columns.machines
    if not settled:
        _choose_by_cells(columns, numeric)
    if "time_column" not in columns.chosen and log.options.time_column is None:
        raise no_times(columns)
    remedy = f"{spell('job_column')}, {spell('machine_columns')} and {spell('time_column')}"
    if len(columns.machines) != 1 or not {"job_column", "time_column"} <= set(columns.chosen):
        raise ReadError(
            "a row per operation needs one column each for job, machine and time; "
            f"name them with {remedy}"
        )
    job, time = columns.chosen["job_column"], columns.chosen["time_column"]
    if not settled and log.options.time_column is None:
        job_name, machine_name, time_name = map(table.name, (job, columns.machines[0], time))
        log.assume(
            f"column {job_name} holds jobs, {machine_name} machines and {time_name} times",
            f"otherwise {log.spell_meaning('HEADER', 'job')}, and likewise 'stage' and 'time'",
        )
    stating_units = unit_columns.find(columns)
    claimed = job_rules.claim(columns, lambda own: own.is_per_operation or own.kind is Kind.COUNT)
    for column in filter(table.is_numeric, columns.free(table.with_role(Role.QUANTITY))):
        columns.doubt_quantity(column)
    log.use(table, job, "product" if log.per_product else "job")
    log.use(table, columns.machines[0], "stage")
    return columns, stating_units, claimed


def _choose_by_cells(columns: Columns, numeric: list[int]) -> None:
    table = columns.table
    crossing = list(_crossing(table) or ())
    if crossing:
        columns.choose("job_column", [c for c in crossing if c not in columns.machines])
        columns.machines = columns.machines or columns.free(crossing)[-1:]
    found = [table.numbered(column)[0] for column in crossing]
    unknown = [c for c in numeric[::-1] if table.labels[c].role is None and c not in crossing]
    unknown.sort(key=lambda c: any(follows(table.numbered(c)[0], key) for key in found))
    columns.choose("time_column", unknown)
    rest = [column for column in columns.free() if column not in columns.machines]
    rest.sort(key=lambda column: _is_like_machines(table, column))
    columns.choose("job_column", rest)
    columns.machines = columns.machines or columns.free(rest)[:1]
