"""Which way a table lies: jobs as rows, jobs as columns, or long form."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from mga._readers.grids.finding import find_table
from mga._readers.grids.grid import Grid
from mga._readers.grids.table import Table, is_count, table_of
from mga._readers.headers import units, words
from mga._readers.headers.words import Role
from mga._readers.layouts import long, long_columns, other_tables, wide
from mga._readers.log import ReadLog
from mga._readers.resolving.draft import Draft

_SAMPLE = 200
PER_JOB_ROLES = (Role.DUE, Role.RELEASE, Role.WEIGHT, Role.PRIORITY, Role.QUANTITY)


def read_table(grid: Grid, log: ReadLog) -> Draft:
    return read_found(find_table(grid, log), log)


def read_found(table: Table, log: ReadLog) -> Draft:
    table = replace(table, stages=log.stages)
    log = other_tables.heed_titles(
        (*table.titles, *table.headers[:1] * (not table.is_numeric(0))), log
    )
    jobs = log.options.jobs
    if log.options.machine_columns is None:
        other_tables.refuse_changeovers(table)
        if (
            jobs in (None, "rows")
            and (paired := other_tables.without_pairs(table, log)) is not table
        ):
            return wide.read_wide(paired, log)
    if jobs == "long" or (jobs is None and long_columns.is_long(table, log)):
        return long.read_long(table, log)
    if (jobs or _guess(table, log)) == "rows":
        return wide.read_wide(table, log)
    if table.with_header is not None:
        log = log.with_defaults(job_column=int(table.with_header.rows[0]))
    log.note("jobs as columns")
    turned, job_units = _turned(table, log)
    return wide.read_wide(turned, log, job_units)


def leaning(names: Iterable[str]) -> float:
    """From 1 if the names are those of jobs, to -1 if they are what a job has, such as machines."""
    labels = [words.label(name) for name in names]
    jobs = sum(label.role is Role.JOB and label.numbered for label in labels)
    others = sum(
        label.is_numbered_machine or (label.sure and label.role in (Role.PROCESS, *PER_JOB_ROLES))
        for label in labels
    )
    return (jobs - others) / max(len(labels), 1)


def _guess(table: Table, log: ReadLog) -> str:
    names = _name_column(table)
    across = leaning(h for c, h in enumerate(table.headers[:_SAMPLE]) if c != names)
    down = 0.0 if names is None else leaning(table.body.take(slice(_SAMPLE)).column_texts(names))
    # Products may be called M8 and M10, or "Drill": it takes most of the names to count.
    down = down if abs(down) > 0.5 else 0
    # "Job \ Machine" names the rows first, but is written the other way round often enough.
    corner = words.label(table.headers[names or 0])
    parts = words.corner_parts(table.headers[names or 0])
    role = parts[0] if parts else None if corner.numbered else corner.role
    says = {Role.JOB: 1, Role.MACHINE: -1, Role.STEP: -1}.get(role or Role.ID, 0)
    votes = (0 if parts and (down or abs(across) > 0.5) else says, -across, down)
    jobs = "columns" if sum(votes) < 0 else "rows"
    settled = (min(votes) >= 0 or max(votes) <= 0) and any(votes)
    options = log.options
    if any(table.is_told(c, "job", "time", "product") for c in range(len(table.headers))):
        return "rows"
    if options.job_column or options.machine_columns is not None:
        return jobs if settled else "rows"
    if not settled:
        other = log.spell("jobs", "rows" if jobs == "columns" else "columns")
        log.assume(f"jobs are {jobs}", f"otherwise {other}")
    return jobs


def _name_column(table: Table) -> int | None:
    """The column that names the rows."""
    first = range(min(len(table.headers), 3))
    for column in first:
        is_text = not table.is_numeric(column) and not _states_units(table, column)
        if is_text and table.body.filled[:, column].any():
            return column
    corner = table.labels[0]
    if corner.role in (Role.MACHINE, Role.STEP, Role.ID, Role.JOB) and not corner.numbered:
        return 0
    unnamed = table.with_header is not None and not table.headers[0]
    numbered = len(table.body.rows) > 3 and is_count(table.body.numbers[:, 0])
    return 0 if unnamed or (numbered and not corner.numbered) else None


def _states_units(table: Table, column: int) -> bool:
    """As against naming the rows: a plant's machines may also be its "units"."""
    texts = table.distinct_texts(column) if table.labels[column].role is Role.UNIT else []
    return any(map(units.is_unit, texts))


def _turned(table: Table, log: ReadLog) -> tuple[Table, dict[int, str]]:
    """The table with a row per job, and the units that the jobs' headers state, by their number."""
    names = _name_column(table)
    table = replace(table, body=table.body.filled_down())
    headers = [""] * len(table.body.rows) if names is None else table.body.column_texts(names)
    jobs, rules = [], []
    for column in range(len(table.headers)):
        if column != names and _is_unit_column(table, column):
            stated = table.body.column_texts(column)
            log.use(table, column, "unit")
            headers = units.added(headers, stated)
        elif column != names and _is_rule(table, column):
            rules.append(column)
        elif column != names and _is_job(table, column):
            jobs.append(column)
        elif words.of_machines(table.headers[column]).role is Role.PARALLEL:
            log.use(table, column if table.is_numeric(column) else None, "machine")
    whole = table.body
    if table.with_header is not None:
        whole, headers = table.with_header, ["", *headers]
    job_units = {int(whole.columns[c]): unit for c in jobs if (unit := table.labels[c].unit)}
    log.use(table, names, "stage")
    log.ledger.covered.append(kept := whole.take(columns=jobs + rules))
    return table_of(kept.turned(), headers), job_units


def _is_unit_column(table: Table, column: int) -> bool:
    if table.is_numeric(column):
        return False
    texts = table.distinct_texts(column)
    is_headed = Role.UNIT in table.labels[column].roles
    return bool(texts) and (is_headed or all(map(units.is_unit, texts)))


def _is_rule(table: Table, column: int) -> bool:
    """Whether it states a rule for each stage, and so becomes a row below the jobs."""
    label, numbers = words.of_machines(table.headers[column]), table.body.numbers[:, column]
    if not label.sure or label.numbered or not table.is_numeric(column):
        return False
    # Under "Machine", they may be numbered within the line, or within a stage that is repeated.
    is_repeated = (names := _name_column(table)) is not None and table.repeats(names)
    if label.role is Role.PARALLEL and (is_count(numbers) or is_repeated):
        return False
    return table.field(column) is not None


def _is_job(table: Table, column: int) -> bool:
    """Whether a column beside the machines' names is a job, as against more about the machines."""
    label, body = words.of_machines(table.headers[column]), table.body
    is_text = body.filled[:, column].any() and not body.numeric[:, column].any()
    describes = label.sure and not label.numbered and label.role not in (Role.TOTAL, Role.JOB)
    return not is_text and not describes
