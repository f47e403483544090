"""A table with a row per job and a column per machine."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from mga._base.checks import show
from mga._problem.instance import Instance
from mga._readers.account import (
    BRIEFLY,
    Account,
    ReadError,
    build,
    check_shop_size,
    counted,
    listed,
)
from mga._readers.grids.scale import Scale, cell_at
from mga._readers.grids.table import Table
from mga._readers.grids.values import Values
from mga._readers.headers import words
from mga._readers.layouts import (
    job_rules,
    left_out,
    other_tables,
    stage_rules,
    totals,
    unit_columns,
)
from mga._readers.layouts.columns import Columns
from mga._readers.layouts.left_out import ParameterRow
from mga._readers.layouts.machines import choose_machines
from mga._readers.layouts.per_job import per_job
from mga._readers.layouts.stage_rules import Rules


def read_wide(table: Table, account: Account, job_units: dict[int, str] | None = None) -> Instance:
    check_shop_size(len(table.body.rows), len(table.headers), "the table")
    if account.options.time_column is not None:
        raise ReadError(f"{account.spell('time_column')} needs {account.spell('jobs', 'long')}")
    table, parameters = left_out.without_parameter_rows(table, account)
    table = totals.without_total_rows(table, account)
    table = replace(table, body=table.body.filled_down(), stages=account.stages)
    if account.options.machine_columns is None:
        other_tables.check_written_routes(table, account)
    columns = Columns(table, account)
    columns.choose_per_job()
    stating_units = unit_columns.find(columns)
    columns.choose_job(stating_units)
    claimed = job_rules.claim(columns)
    choose_machines(columns, stating_units)
    if any(table.headers):
        account.note(f"machines {listed(map(table.name, columns.machines), BRIEFLY)}")
    columns.describe([*stating_units, *claimed])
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
    machines = distinct([table.headers[column] for column in columns.machines], "M")
    details = job_rules.carried(table, columns.others(stating_units)) or None
    scale = Scale(values.account, values.unit)
    rules = _rules(columns, parameters, scale, job_rules.from_columns(claimed, values))
    return build(
        times,
        job_names=jobs,
        machine_names=machines,
        time_unit=scale.unit,
        job_columns=details,
        **per_job(values, times.sum()),
        **job_rules.with_families(rules, details),
    )


def _rules(columns: Columns, parameters: list[ParameterRow], scale: Scale, rules: Rules) -> Rules:
    """With those of the rows that describe the machines, and of stages that are repeated."""
    if columns.twins:
        counts = Counter(columns.twins.values())
        rules["machines_per_stage"] = [1 + counts[column] for column in columns.machines]
        columns.account.note("a repeated stage as parallel machines")
    for rule, name, place, grid in parameters:
        row = [cell_at(grid, 0, column) for column in columns.machines]
        units = {columns.table.labels[column].unit for column in columns.machines}
        if len(units) > 1 and rule.endswith(("times", "waits")) and not words.label(name).unit:
            scale.account.assume(f"{place} is in {scale.unit}", "otherwise state its unit")
        unit = units.pop() if len(units) == 1 and rule != "ready_times" else None
        found = stage_rules.by_stage(rule, name, row, scale, unit)
        stage_rules.add(rules, found, place)
        columns.account.note(f"{rule.replace('_', ' ')} from {place}")
    return rules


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
    remedy = f"{account.spell('job_column')} takes the names from elsewhere"
    word = table.body.row_word
    if counts.pop("", 0):
        row = table.body.rows[table.body.filled[:, job].argmin()]
        account.assume(f"{word} {row} is a job, though it has no name", remedy)
    if repeated := [name for name, count in counts.items() if count > 1]:
        account.assume(
            f"{word}s with the same name, such as {show(repeated[0])}, are separate jobs",
            f"{remedy}, and {account.spell('jobs', 'long')} reads a {word} per operation",
        )


def distinct(names: list[str], prefix: str) -> list[str]:
    """The names with blanks filled in, and repeats numbered: A, A (2), A (3)."""
    taken, seen = set(names), Counter[str]()
    distinct = []
    for index, given in enumerate(names):
        base = name = given or f"{prefix}{index + 1}"
        if given and not seen[given]:
            seen[given] = 1
        else:
            while name in taken:
                seen[base] = max(seen[base], 1) + 1
                name = f"{base} ({seen[base]})"
            taken.add(name)
        distinct.append(name)
    return distinct
