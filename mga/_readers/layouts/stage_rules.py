"""Rules with a value per stage, as a row below the times or a column of a list of stages."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from mga._base.checks import show
from mga._readers.account import ReadError
from mga._readers.grids.scale import Cell, Scale
from mga._readers.headers import terms, words
from mga._readers.headers.words import Role

#: Arguments of `Instance`.
Rules = dict[str, Any]


def rule_of(header: str, *, of_stages: bool = False) -> str | None:
    """The argument that a header stands for, or "no_wait". More words count `of_stages`."""
    label = words.label(header)
    if terms.BUFFER.is_in(header):
        return None if label.is_timed else "buffers"
    if terms.NO_IDLE.is_in(header):
        return "no_idle"
    if terms.NO_WAIT.is_in(header):
        return "no_wait"
    if of_stages and terms.COUNT.is_in(header) and not label.is_timed and not label.stated.name:
        return "machines_per_stage"
    if label.role in (Role.MEASURE, Role.RATE) or label.roles & {Role.MEASURE, Role.RATE}:
        return None
    if Role.SETUP in label.roles or (of_stages and terms.SETUP.is_in(header)):
        return None if terms.FAMILY.is_in(terms.PER.sub("", header)) else "setup_times"
    if terms.SHELF_LIFE.is_in(header):
        return "max_waits"
    if terms.WAIT.is_in(header) or (of_stages and terms.RESTING.is_in(header)):
        return "max_waits" if terms.MOST.is_in(header) else "min_waits"
    is_count = words.of_machines(header).role is Role.PARALLEL
    if is_count or (of_stages and label.role is Role.QUANTITY and label.sure):
        return "machines_per_stage"
    return "ready_times" if terms.BUSY.is_in(header) else None


def by_stage(
    rule: str, header: str, row: Sequence[Cell], scale: Scale, unit: str | None = None
) -> Rules:
    """The rule from a cell for each stage, or nothing if they leave the line as it is."""
    unit = words.label(header).unit or unit
    values: list[Any]
    if rule in ("buffers", "min_waits", "max_waits", "no_wait"):
        row = _for_gaps(rule, header, row, scale)
    if rule == "machines_per_stage":
        values, neutral = [1 if cell.is_blank else cell.count(1) for cell in row], 1
    elif rule == "buffers":
        values, neutral = [_places(cell, header, scale) for cell in row], None
    elif rule == "max_waits":
        values, neutral = [scale.limit(cell, unit) for cell in row], None
    elif rule == "no_wait":
        rule, values, neutral = "max_waits", [0 if cell.answer() else None for cell in row], None
    elif rule == "no_idle":
        values, neutral = [cell.answer() for cell in row], False
    else:
        read = scale.moment if rule == "ready_times" else scale.span
        values, neutral = [read(cell, unit) for cell in row], 0
    return {} if all(value == neutral for value in values) else {rule: values}


def _places(cell: Cell, header: str, scale: Scale) -> int | None:
    """A buffer's size. "None" is no buffer, unless the header asks for its limit."""
    if not terms.ABSENT.is_all_of(cell.text):
        return None if cell.is_unlimited else cell.count(0)
    is_limit = terms.LIMIT.is_in(header) or terms.MOST.is_in(header)
    scale.account.assume(
        f"{show(cell.text)} for a buffer means {'no limit' if is_limit else 'no place'}",
        "write 0 for no place, and 'unlimited' for no limit",
    )
    return None if is_limit else 0


def _for_gaps(rule: str, header: str, row: Sequence[Cell], scale: Scale) -> Sequence[Cell]:
    """A stage's cell is for the gap after it, unless the header says before."""
    is_before = terms.BEFORE.is_in(header) and not terms.TO.is_in(header)
    if not is_before and row[0].is_blank and not row[-1].is_unlimited and row[-1].number != 0:
        is_before = True
        scale.account.assume(
            f"{show(header)} is for the way into each stage", "otherwise clear the last stage's"
        )
    spare = row[0] if is_before else row[-1]
    if rule == "min_waits" and spare.number > 0:
        scale.account.assume(f"{spare.place} can be left out", "waits lie between two stages")
    return row[1:] if is_before else row[:-1]


def add(rules: Rules, more: Rules, place: str) -> None:
    """Minimum waits add up, as transport and cooling do, and the lower of two maximums holds."""
    for rule, values in more.items():
        if rule not in rules:
            rules[rule] = values
        elif rule == "min_waits":
            rules[rule] = np.add(rules[rule], values)
        elif rule == "max_waits":
            both = (np.array(waits, dtype=float) for waits in (rules[rule], values))
            rules[rule] = np.nan_to_num(np.fmin(*both), nan=np.inf, posinf=np.inf)
        elif not np.array_equal(np.array(rules[rule], object), np.array(values, object)):
            raise ReadError(f"{place} gives {rule.replace('_', ' ')} a second time")


def describe(rules: Rules) -> str:
    return ", ".join(rule.replace("_", " ") for rule in rules)
