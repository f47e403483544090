"""A table with a row per job and a column per machine."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mga._base.checks import show
from mga._base.text import counted
from mga._problem.fields import FIELDS, Kind
from mga._readers.errors import ReadError, check_shop_size
from mga._readers.grids.converter import TimeAxis, cell_at, typed
from mga._readers.grids.table import Table
from mga._readers.grids.values import Values
from mga._readers.headers import words
from mga._readers.headers.names import distinct
from mga._readers.layouts import (
    job_rules,
    other_tables,
    parameter_rows,
    side_by_side,
    status,
    totals,
    unit_columns,
)
from mga._readers.layouts.columns import Columns
from mga._readers.layouts.machines import choose_machines
from mga._readers.layouts.parameter_rows import ParameterRow
from mga._readers.layouts.per_job import per_job
from mga._readers.layouts.side_by_side import Stage
from mga._readers.log import ReadLog
from mga._readers.resolving.draft import ByStage, Draft, Given


def read_wide(table: Table, log: ReadLog, job_units: dict[int, str] | None = None) -> Draft:
    check_shop_size(len(table.body.rows), len(table.headers), "the table")
    if log.options.time_column is not None:
        raise ReadError(f"{log.spell('time_column')} needs {log.spell('jobs', 'long')}")
    table, parameters = parameter_rows.without_parameter_rows(table, log)
    table = totals.without_total_rows(table, log)
    table = replace(table, body=table.body.filled_down(), stages=log.stages)
    if not (is_open := status.open_rows(table, log)).all():
        table = table.take_rows(is_open)
    if log.options.machine_columns is None:
        other_tables.check_written_routes(table, log)
    columns = Columns(table, log)
    columns.choose_per_job()
    stating_units = unit_columns.find(columns)
    columns.choose_job(stating_units)
    claimed = job_rules.claim(columns, lambda own: own.is_per_operation)
    choose_machines(columns, stating_units)
    table = columns.table
    _refuse_ragged(table, columns.machines, log)
    row_units = unit_columns.by_row(columns, stating_units, columns.machines)
    if job_units:
        stated = [job_units.get(row, "") for row in table.body.rows.tolist()]
        row_units = dict.fromkeys(columns.machines, stated) | row_units
    titles = distinct([table.headers[column] for column in columns.machines], "M")
    homes = {columns.machines.index(column): home for column, home in columns.homes.items()}
    stages = side_by_side.stages_of(titles, homes)
    gappy, skips = _gappy(columns, stages)
    values = Values(table, log, columns.machines, columns.chosen, row_units, gappy).on_the_clock()
    place = table.body.origin.place or "the table"
    times, by_machine = side_by_side.folded(values.times(), titles, stages, place)
    other_tables.doubt_pattern(times, log)
    job = columns.chosen.get("job_column")
    jobs = None if job is None else distinct(table.body.column_texts(job), "J")
    if job is not None:
        _doubt_names(table, job, log)
    log.use(table, job, "product" if log.per_product else "job")
    labels = columns.carried(columns.others(stating_units))
    draft = Draft(times, jobs, [stage.name for stage in stages], TimeAxis(values.unit), labels)
    draft.state(values.log, *by_machine, *skips, *per_job(values, times.sum()))
    draft.state(values.log, *job_rules.from_columns(claimed, values, stages))
    return draft.state(values.log, *_by_stage(columns, parameters, stages, values.unit))


def _gappy(columns: Columns, stages: list[Stage]) -> tuple[frozenset[int], list[Given]]:
    """The columns that may have blanks: machines side by side, and stages that a sheet lists."""
    table, log, skips = columns.table, columns.log, list[Given]()
    found = set(columns.homes)
    for stage in stages if not log.options.blanks_as_zero else ():
        own = [columns.machines[at] for at in stage.members]
        skipping = np.flatnonzero(~table.body.filled[:, own].any(axis=1))
        if len(skipping) and (stage.machines or table.is_listed_stage(own[0])) and not skips:
            log.assume_skips("job", f"in {cell_at(table.body, skipping[0], own[0]).place}")
            skips.append(Given(FIELDS["skip_zeros"], table.title(own[0]), True))
        if len(skipping) and table.is_listed_stage(own[0]):
            found.update(own)
    return frozenset(found), skips


def _by_stage(
    columns: Columns, parameters: list[ParameterRow], found: list[Stage], finest: str | None
) -> Iterator[ByStage]:
    """What stages that are repeated say, and the rows that describe the machines."""
    table, log = columns.table, columns.log
    stage_of = {member: at for at, stage in enumerate(found) for member in stage.members}
    stages = [stage_of[at] for at in range(len(columns.machines))]
    if columns.twins:
        counts = Counter(columns.twins.values())
        own = [typed(1 + counts[column], table.title(column)) for column in columns.machines]
        yield ByStage(FIELDS["machines_per_stage"], "a repeated stage", own, stages)
    for twin in columns.twins:
        log.use(table, twin, "a further machine of its stage")
    units = {table.labels[column].unit for column in columns.machines}
    for field, name, place, grid in parameters:
        unit = words.label(name).unit
        if field.kind is Kind.SPAN and not unit and len(units) > 1:
            log.assume(f"{place} is in {finest}", "otherwise state its unit")
        elif field.kind is Kind.SPAN and not unit:
            unit = next(iter(units))
        row = [cell_at(grid, 0, column) for column in columns.machines]
        yield ByStage(field, place, row, stages, name, unit)


def _refuse_ragged(table: Table, machines: list[int], log: ReadLog) -> None:
    """Bare numbers in rows of many lengths are some other problem's data, not blank times."""
    body = table.body
    if any(table.headers) or log.options.blanks_as_zero or len(machines) < len(body.columns):
        return
    lengths = len(machines) - body.filled[:, ::-1].argmax(axis=1)
    if (lengths != lengths[0]).any():
        row = int((lengths != lengths[0]).argmax())
        raise ReadError(
            f"the {body.row_word}s differ in length: {body.row_word} {body.rows[0]} has "
            f"{counted(lengths[0], 'value')} and {body.row_word} {body.rows[row]} has "
            f"{lengths[row]}. A flowshop has a time for every job on every machine, so this may be "
            "another problem's data; if it is not, write the missing times as zeros"
        )


def _doubt_names(table: Table, job: int, log: ReadLog) -> None:
    counts = Counter(table.body.column_texts(job))
    remedy = f"{log.spell_meaning('HEADER', 'job')} takes the names from elsewhere"
    word = table.body.row_word
    if counts.pop("", 0):
        row = table.body.rows[table.body.filled[:, job].argmin()]
        log.assume(f"{word} {row} is a job, though it has no name", remedy)
    if repeated := [name for name, count in counts.items() if count > 1]:
        log.assume(
            f"{word}s with the same name, such as {show(repeated[0])}, are separate jobs",
            f"{remedy}, and {log.spell('jobs', 'long')} reads a {word} per operation",
        )
