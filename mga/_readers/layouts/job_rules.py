"""Rules that stand beside each job's times, such as its setups and waits."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from mga._problem.fields import Field, Per
from mga._readers.errors import ReadError
from mga._readers.grids.values import Values
from mga._readers.headers import matching, terms
from mga._readers.headers.names import Stages
from mga._readers.headers.words import Role
from mga._readers.layouts.columns import Columns
from mga._readers.layouts.side_by_side import Stage
from mga._readers.log import ReadLog
from mga._readers.resolving.draft import ByJob
from mga._readers.resolving.setups import NEVER_SHARED

WHEN_NEEDED = {
    "job": "before every job",
    "product": "only when the product changes",
    "family": "only when the family changes",
}


def claim(columns: Columns, fits: Callable[[Field], bool]) -> dict[int, Field]:
    """Take the columns of numbers that state a rule which fits the layout."""
    table, found = columns.table, {}
    for column in columns.free():
        own = table.field(column) or matching.stage_field(
            "".join(table.groups[column : column + 1])
        )
        is_rule = table.labels[column].role in (Role.SETUP, Role.RULE, Role.PARALLEL)
        is_named = is_rule or (own and table.told[column])
        if own and is_named and fits(own) and table.is_numeric(column):
            found[column] = own
    columns.take(found)
    return found


def from_columns(claimed: dict[int, Field], values: Values, found: list[Stage]) -> Iterator[ByJob]:
    """For a table with a row per job. A column finds its stage by name, or else by its place."""
    table, log = values.table, values.log
    names = Stages(stage.name for stage in found)
    singles = Stages(name for stage in found if stage.machines[1:] for name in stage.machines)
    firsts = [values.time_columns[stage.members[0]] for stage in found]
    for column, own in claimed.items():
        is_gap, header = Per.GAP in own.axes, table.headers[column]
        if singles.named_in(header):
            log.leave(
                table,
                column,
                "it is for one machine; name its stage, or use a sheet of changeovers",
            )
            continue
        named = names.named_in(header) or names.named_in(table.written[column])
        is_before = is_gap and len(named) == 1 and matching.lies_before(header, names_a_stage=True)
        alike = [other for other in claimed if claimed[other] is own]
        stages = (
            [named[0] - is_before]
            if named
            else _by_place(column, alike, is_gap, replace(values, time_columns=firsts))
        )
        stages = [at for at in stages if 0 <= at < len(names.names) - is_gap]
        if not stages:
            log.leave(table, column, f"it is for no {'gap between stages' if is_gap else 'stage'}")
            continue
        log.use_as(table, column, own, names.names, values.unit)
        shared = shared_by(values, column)[:, None] if own.name == "setup_times" else None
        yield ByJob(own, table.title(column), values.span(column)[:, None], stages, shared=shared)


def _by_place(column: int, alike: list[int], is_gap: bool, values: Values) -> Sequence[int]:
    """The stages that a column is for, or for a gap those before it."""
    table, machines = values.table, values.time_columns
    header, count = table.headers[column], len(machines) - is_gap
    if Role.PROCESS in table.labels[column].roles:  # It names a stage that the table lacks.
        return []
    before = sum(machine < column for machine in machines)
    is_between = 0 < before < len(machines)
    if len(alike) == count and not (is_gap and is_between):
        return [alike.index(column)]
    if is_between or (len(alike) > 1 and is_gap):
        return [before - is_gap] if is_between else _by_number(header)
    if len(alike) > 1 or table.labels[column].numbered:
        return [before] if column + 1 in machines else _by_number(header)
    if count and np.nan_to_num(table.body.numbers[:, column]).any():
        where = "between all stages" if is_gap else "at every stage"
        values.log.doubt(table, column, f"{table.title(column)} holds {where}", "MEANING STAGE")
    return range(count)


def _by_number(header: str) -> list[int]:
    digits = "".join(letter if letter.isdecimal() else " " for letter in header).split()
    return [int(number) - 1 for number in digits[:1] if len(number) < 6]


def needed_per(log: ReadLog, *texts: str, default: str = "job") -> str:
    return log.options.setups_per or matching.setups_per(*texts) or default


def shared_by(values: Values, column: int) -> NDArray[np.intp]:
    """For a column of setups: a number for each row, the same for rows that share a setup."""
    table, log = values.table, values.log
    per = needed_per(log, table.headers[column], table.written[column])
    log.note(f"setup times from {table.name(column)}, {WHEN_NEEDED[per]}")
    if per == "job":
        return np.full(len(table.body.rows), NEVER_SHARED)
    if per == "product" and log.per_product:
        return np.unique(table.body.rows, return_inverse=True)[1]
    term = terms.FAMILY if per == "family" else terms.PRODUCT
    named = [c for c, title in enumerate(table.headers) if term.is_in(title)]
    named = [c for c in named if table.labels[c].role is not Role.SETUP]
    named.sort(key=lambda c: terms.FAMILY.is_in(table.headers[c]))
    if not named:
        raise ReadError(f"{table.title(column)} is per {per}, but no column is {per.title()!r}")
    values.refuse(named[0], ~table.body.filled[:, named[0]], "is blank")
    log.use(table, named[0], per)
    texts = [text.casefold() for text in table.body.column_texts(named[0])]
    return np.unique(texts, return_inverse=True)[1]
