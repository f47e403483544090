"""The line's rules in a table with a row per operation."""

from __future__ import annotations

import numpy as np

from mga._readers.grids.scale import Scale, cell_at
from mga._readers.grids.values import Floats, Values
from mga._readers.headers import terms
from mga._readers.headers.words import Role
from mga._readers.layouts import job_rules, setups, stage_rules
from mga._readers.layouts.columns import Columns
from mga._readers.layouts.long_columns import Indices, follows, groups, headed
from mga._readers.layouts.stage_rules import Rules


def from_columns(
    claimed: dict[int, str], values: Values, job_of: Indices, stage_of: Indices
) -> Rules:
    table, rules = values.table, Rules()
    for column, rule in claimed.items():
        if rule in job_rules.PER_OPERATION:
            numbers = np.full((job_of.max() + 1, stage_of.max() + 1), np.nan)
            numbers[job_of, stage_of] = values.span(column)
        if rule == "setup_times":
            kinds = np.full(numbers.shape, setups.NEVER_SHARED)
            kinds[job_of, stage_of] = setups.kinds_of_rows(values, column)
            found = setups.as_rules(numbers, kinds, values.account.per_product)
            stage_rules.add(rules, found, table.title(column))
            continue
        if rule in job_rules.PER_OPERATION:
            found = job_rules.per_operation(rule, _in_gaps(numbers, column, values))
        else:
            found = _one_per_stage(rule, column, values, stage_of)
        stage_rules.add(rules, found, table.title(column))
        values.account.note(f"{rule.replace('_', ' ')} from {table.name(column)}")
    return rules


def _in_gaps(waits: Floats, column: int, values: Values) -> Floats:
    """A wait follows its row's operation, unless the header or the empty first stage says not."""
    first, last = (bool(np.nan_to_num(waits[:, end]).any()) for end in (0, -1))
    is_before = terms.BEFORE.is_in(values.table.headers[column]) or (last and not first)
    if first if is_before else last:
        values.account.assume(
            f"{values.table.title(column)} can be left out {'before' if is_before else 'after'} "
            f"the {'first' if is_before else 'last'} stage",
            "waits lie between two stages",
        )
    return waits[:, 1:] if is_before else waits[:, :-1]


def _one_per_stage(rule: str, column: int, values: Values, stage_of: Indices) -> Rules:
    body, row = values.table.body, []
    for stage in range(stage_of.max() + 1):
        rows = np.flatnonzero(stage_of == stage)
        rows = rows[body.filled[rows, column]] if body.filled[rows, column].any() else rows
        row.append(cell_at(body, rows[0], column))
        for other in rows[body.codes[rows, column] != body.codes[rows[0], column]][:1]:
            raise cell_at(body, other, column).fault(f"differs from its stage's {row[-1].place}")
    scale = Scale(values.account, values.unit)
    return stage_rules.by_stage(rule, values.table.headers[column], row, scale)


def machine_column(columns: Columns, steps: int | None, stage_of: Indices) -> int | None:
    """Beside a column of stages, another may name the machines that stand side by side."""
    table = columns.table
    for column in columns.free(headed(table, Role.MACHINE)):
        within, names = groups(table, column)
        is_plain = table.labels[column].sure and len(names) < len(within)
        if not is_plain or column in columns.machines or follows(within, stage_of):
            continue
        if column != steps or len(names) > stage_of.max() + 1:
            return column
    return None


def parallel_machines(columns: Columns, column: int, job_of: Indices, stage_of: Indices) -> Rules:
    table = columns.table
    within, names = groups(table, column)
    own = [np.unique(within[stage_of == stage]) for stage in range(stage_of.max() + 1)]
    if len(job_of) < (job_of.max() + 1) * sum(map(len, own)):
        columns.account.assume(
            f"{table.title(column)} names parallel machines, and a job may take any of its stage",
            f"otherwise {columns.account.spell('ignore_columns')}",
        )
    rules: Rules = {"machines_per_stage": list(map(len, own))}
    if not table.is_numeric(column) and sum(map(len, own)) == len(names):
        rules["unit_names"] = [[names[at] for at in machines] for machines in own]
    return rules
