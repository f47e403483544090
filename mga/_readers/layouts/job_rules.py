"""Rules and details that stand beside each job's times: setups, waits, its family, its customer."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from mga._readers.account import ReadError
from mga._readers.grids import cells
from mga._readers.grids.table import Table
from mga._readers.grids.values import Floats, Values
from mga._readers.headers import terms
from mga._readers.headers.names import Stages
from mga._readers.headers.words import Role
from mga._readers.layouts import left_out, setups, stage_rules
from mga._readers.layouts.columns import Columns
from mga._readers.layouts.stage_rules import Rules

PER_OPERATION = ("setup_times", "min_waits", "max_waits")


def claim(columns: Columns, rules: Sequence[str] = PER_OPERATION) -> dict[int, str]:
    """Take the columns of numbers that state one of these rules."""
    table, found = columns.table, {}
    for column in columns.free(table.with_role(Role.SETUP, Role.RULE, Role.PARALLEL)):
        rule = stage_rules.rule_of(table.headers[column])
        rule = rule or stage_rules.rule_of(table.groups[column] if table.groups else "")
        if (
            rule is not None
            and rule in rules
            and table.is_numeric(column)
            and column not in columns.machines
        ):
            found[column] = rule
    columns.take(found)
    return dict(sorted(found.items()))


def from_columns(claimed: dict[int, str], values: Values) -> Rules:
    """For a table with a row per job. A column finds its stage by name, or else by its place."""
    table, machines = values.table, values.time_columns
    rules: Rules = {}
    for rule in dict.fromkeys(claimed.values()):
        own = [column for column in claimed if claimed[column] == rule]
        count = len(machines) - (rule != "setup_times")
        numbers = np.full((len(table.body.rows), count), np.nan)
        kinds = np.full(numbers.shape, setups.NEVER_SHARED)
        for column in own:
            stages = [at for at in _stages_of(column, own, count, values) if 0 <= at < count]
            if not stages:
                left_out.tell_column(table, column, values.account)
                continue
            given, known = values.span(column)[:, None], numbers[:, stages]
            total = np.where(np.isnan(known), given, known + np.nan_to_num(given))
            numbers[:, stages] = np.fmin(known, given) if rule == "max_waits" else total
            if rule != "setup_times":
                values.account.note(f"{rule.replace('_', ' ')} from {table.name(column)}")
                continue
            shared = setups.kinds_of_rows(values, column)[:, None]
            if ((kinds[:, stages] != shared) & ~np.isnan(known)).any():
                raise ReadError(
                    f"{table.title(column)} is not needed as often as another setup of its stage; "
                    "add the one for every job to the times"
                )
            kinds[:, stages] = shared
        if rule == "setup_times":
            rules |= setups.as_rules(numbers, kinds, values.account.per_product)
        else:
            rules |= per_operation(rule, numbers)
    return rules


def _stages_of(column: int, own: list[int], count: int, values: Values) -> Iterable[int]:
    """The stages that a column of setups is for, or those after which a column's waits lie."""
    table, machines = values.table, values.time_columns
    header, is_setup = table.headers[column], count == len(machines)
    if named := Stages(table.headers[machine] for machine in machines).named_in(header):
        is_into = terms.BEFORE.is_in(header) or terms.TO.position(header) is not None
        is_before = not is_setup and len(named) == 1 and is_into and "after" not in header.lower()
        return [named[0] - is_before]
    if Role.PROCESS in table.labels[column].roles:  # "Transfer moulding" is no wait.
        return []
    before = sum(machine < column for machine in machines)
    is_between = 0 < before < len(machines)
    if len(own) == count and (is_setup or not is_between):
        return [own.index(column)]
    if is_between or (len(own) > 1 and not is_setup):
        return [before - (not is_setup)] if is_between else _by_number(header)
    if len(own) > 1 or table.labels[column].numbered:
        return [before] if column + 1 in machines else _by_number(header)
    if count and np.nan_to_num(table.body.numbers[:, column]).any():
        values.account.assume(
            f"{table.title(column)} holds {'at every stage' if is_setup else 'between all stages'}",
            "otherwise name its stage in the header",
        )
    return range(count)


def _by_number(header: str) -> list[int]:
    digits = "".join(letter if letter.isdecimal() else " " for letter in header).split()
    return [int(number) - 1 for number in digits[:1] if len(number) < 6]


def per_operation(rule: str, numbers: Floats) -> Rules:
    """From setups by job and stage, or waits by job and gap, with NaN for none."""
    if rule == "max_waits":
        return {} if np.isnan(numbers).all() else {rule: np.nan_to_num(numbers, nan=np.inf)}
    if rule == "setup_times":
        return setups.as_rules(numbers)
    return {rule: np.nan_to_num(numbers)} if np.nan_to_num(numbers).any() else {}


def with_families(rules: Rules, details: Mapping[str, Sequence[Any]] | None) -> Rules:
    """A changeover with one length per stage is only needed between different families."""
    titles = [title for title in details or () if terms.FAMILY.is_in(title)]
    if (
        not details
        or not titles
        or np.ndim(rules.get("setup_times", 0)) != 1
        or "families" in rules
    ):
        return rules
    if None in (families := details[titles[0]]):
        raise ReadError(f"the changeovers need each job's {titles[0]!r}, and one is blank")
    return rules | {"families": list(map(str, families))}


def carried(table: Table, columns: Iterable[int]) -> dict[str, list[Any]]:
    """Columns for `job_columns`. Text stays as it is written, so 007 is not 7."""
    body, found = table.body, {}
    for column in columns:
        if table.headers[column] and body.filled[:, column].any():
            codes = body.codes[:, column].tolist()
            value = {code: _value(body.distinct[code]) for code in set(codes)}
            found[table.headers[column]] = [value[code] for code in codes]
    return found


def _value(cell: cells.Cell) -> cells.Cell | None:
    text = str(cells.text_of(cell))
    kind, number = cells.parse(text, ".")
    if kind == cells.NUMBER and cells.text_of(number) == text and abs(number) < cells.EXACT_LIMIT:
        return int(number) if number.is_integer() else number
    return text or None
