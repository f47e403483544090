"""The line's rules in a table with a row per operation."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mga._problem.fields import FIELDS, Field
from mga._readers.grids.converter import cell_at, typed
from mga._readers.grids.values import Values
from mga._readers.headers.words import Role
from mga._readers.layouts import job_rules
from mga._readers.layouts.columns import Columns
from mga._readers.layouts.long_columns import Indices, follows, headed
from mga._readers.resolving.draft import ByJob, ByStage
from mga._readers.resolving.setups import NEVER_SHARED


def from_columns(
    claimed: dict[int, Field], values: Values, job_of: Indices, stage_of: Indices
) -> Iterator[ByJob | ByStage]:
    table, shape = values.table, (job_of.max() + 1, stage_of.max() + 1)
    for column, own in claimed.items():
        header, place = table.headers[column], table.title(column)
        values.log.use_as(table, column, own, unit=values.unit)
        if not own.is_per_operation:
            rows = np.unique(
                np.c_[stage_of, table.body.codes[:, column]], axis=0, return_index=True
            )[1]
            cells = [cell_at(table.body, row, column) for row in np.sort(rows)]
            yield ByStage(own, place, cells, stage_of[np.sort(rows)].tolist(), header)
            continue
        numbers, shared = np.full(shape, np.nan), np.full(shape, NEVER_SHARED)
        spans = values.span(column)
        np.fmax.at(numbers, (job_of, stage_of), spans)
        if (spans < numbers[job_of, stage_of]).any():
            remedy = "a job's rows for one stage differ in it"
            values.log.assume(f"the longest in {place} holds for all of a stage's machines", remedy)
        if own.name == "setup_times":
            shared[job_of, stage_of] = job_rules.shared_by(values, column)
        yield ByJob(own, place, numbers, range(shape[1]), None, header, shared)


def machine_column(columns: Columns, steps: int | None, stage_of: Indices) -> int | None:
    """Beside a column of stages, another may name the machines that stand side by side."""
    table = columns.table
    for column in columns.free(headed(table, Role.MACHINE)):
        within, names = table.numbered(column)
        is_plain = table.labels[column].sure and (
            len(names) < len(within) or (not table.is_numeric(column) and table.told[column])
        )
        if not is_plain or column in columns.machines or follows(within, stage_of):
            continue
        if column != steps or len(names) > stage_of.max() + 1:
            return column
    return None


def parallel_machines(columns: Columns, column: int, stage_of: Indices) -> ByStage:
    table, place = columns.table, columns.table.title(column)
    within, names = table.numbered(column)
    own = [np.unique(within[stage_of == stage]) for stage in range(stage_of.max() + 1)]
    columns.log.use(table, column, "machine")
    if table.is_numeric(column) or sum(map(len, own)) != len(names):
        counts = [typed(len(machines), place) for machines in own]
        return ByStage(FIELDS["machines_per_stage"], place, counts, range(len(own)))
    cells = [typed(names[at], place) for machines in own for at in machines]
    stages = [stage for stage, machines in enumerate(own) for _ in machines]
    return ByStage(FIELDS["unit_names"], place, cells, stages)
