"""A table with a row per job and a column per machine."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from mga._base.checks import show
from mga._problem.fields import FIELDS, Kind
from mga._readers.account import (
    Account,
    ReadError,
    check_shop_size,
    counted,
)
from mga._readers.grids.scale import Clock, cell_at, typed
from mga._readers.grids.table import Table
from mga._readers.grids.values import Values
from mga._readers.headers import words
from mga._readers.headers.names import distinct
from mga._readers.layouts import job_rules, other_tables, parameter_rows, totals, unit_columns
from mga._readers.layouts.columns import Columns
from mga._readers.layouts.machines import choose_machines
from mga._readers.layouts.parameter_rows import ParameterRow
from mga._readers.layouts.per_job import per_job
from mga._readers.resolving.draft import ByStage, Draft


def read_wide(table: Table, account: Account, job_units: dict[int, str] | None = None) -> Draft:
    check_shop_size(len(table.body.rows), len(table.headers), "the table")
    if account.options.time_column is not None:
        raise ReadError(f"{account.spell('time_column')} needs {account.spell('jobs', 'long')}")
    table, parameters = parameter_rows.without_parameter_rows(table, account)
    table = totals.without_total_rows(table, account)
    table = replace(table, body=table.body.filled_down(), stages=account.stages)
    if account.options.machine_columns is None:
        other_tables.check_written_routes(table, account)
    columns = Columns(table, account)
    columns.choose_per_job()
    stating_units = unit_columns.find(columns)
    columns.choose_job(stating_units)
    claimed = job_rules.claim(columns, lambda own: own.is_per_operation)
    choose_machines(columns, stating_units)
    _refuse_ragged(table, columns.machines, account)
    row_units = unit_columns.by_row(columns, stating_units, columns.machines)
    if job_units:
        stated = [job_units.get(row, "") for row in table.body.rows.tolist()]
        row_units = dict.fromkeys(columns.machines, stated) | row_units
    values = Values(table, account, columns.machines, columns.chosen, row_units).on_the_clock()
    times = values.times()
    other_tables.doubt_pattern(times, account)
    job = columns.chosen.get("job_column")
    jobs = None if job is None else distinct(table.body.column_texts(job), "J")
    if job is not None:
        _doubt_names(table, job, account)
    account.use(table, job, "product" if account.per_product else "job")
    stages = distinct([table.headers[column] for column in columns.machines], "M")
    labels = columns.carried(columns.others(stating_units))
    draft = Draft(times, jobs, stages, Clock(values.unit), labels)
    draft.state(
        values.account, *per_job(values, times.sum()), *job_rules.from_columns(claimed, values)
    )
    return draft.state(values.account, *_by_stage(columns, parameters, values.unit))


def _by_stage(
    columns: Columns, parameters: list[ParameterRow], finest: str | None
) -> Iterator[ByStage]:
    """What stages that are repeated say, and the rows that describe the machines."""
    table, account, stages = columns.table, columns.account, range(len(columns.machines))
    if columns.twins:
        counts = Counter(columns.twins.values())
        own = [typed(1 + counts[column], table.title(column)) for column in columns.machines]
        yield ByStage(FIELDS["machines_per_stage"], "a repeated stage", own, stages)
    for twin in columns.twins:
        account.use(table, twin, "a further machine of its stage")
    units = {table.labels[column].unit for column in columns.machines}
    for field, name, place, grid in parameters:
        unit = words.label(name).unit
        if field.kind is Kind.SPAN and not unit and len(units) > 1:
            account.assume(f"{place} is in {finest}", "otherwise state its unit")
        elif field.kind is Kind.SPAN and not unit:
            unit = next(iter(units))
        row = [cell_at(grid, 0, column) for column in columns.machines]
        yield ByStage(field, place, row, stages, name, unit)


def _refuse_ragged(table: Table, machines: list[int], account: Account) -> None:
    """Bare numbers in rows of many lengths are some other problem's data, not blank times."""
    body = table.body
    if any(table.headers) or account.options.blanks_as_zero or len(machines) < len(body.columns):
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


def _doubt_names(table: Table, job: int, account: Account) -> None:
    counts = Counter(table.body.column_texts(job))
    remedy = f"{account.spell_meaning('HEADER', 'job')} takes the names from elsewhere"
    word = table.body.row_word
    if counts.pop("", 0):
        row = table.body.rows[table.body.filled[:, job].argmin()]
        account.assume(f"{word} {row} is a job, though it has no name", remedy)
    if repeated := [name for name, count in counts.items() if count > 1]:
        account.assume(
            f"{word}s with the same name, such as {show(repeated[0])}, are separate jobs",
            f"{remedy}, and {account.spell('jobs', 'long')} reads a {word} per operation",
        )
