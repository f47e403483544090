"""Rows above or below the jobs that describe the machines, such as their buffers."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mga._base.checks import show
from mga._problem.fields import Field
from mga._readers.grids import cells
from mga._readers.grids.grid import Grid
from mga._readers.grids.table import Table
from mga._readers.headers import matching, terms, vocabulary, words
from mga._readers.headers.units import fold, folded
from mga._readers.headers.words import MOST_PARALLEL, NOT_TIMES, Label, Role
from mga._readers.ledger import NOT_USED, USED, Use
from mga._readers.log import ReadLog

#: How many times larger than such counts the jobs' times must be, to set a row apart.
_CONTRAST = 5
_FEWEST_JOBS_TO_COMPARE = 3
_ANSWERS = terms.UNLIMITED.words | terms.YES.words | terms.NO.words
_PHRASES = folded("""
busy_until available_from free_from belegt_bis buffer_after buffer_before buffer_size wait_after
""")


class ParameterRow(NamedTuple):
    field: Field
    name: str
    place: str
    cells: Grid


def without_parameter_rows(table: Table, log: ReadLog) -> tuple[Table, list[ParameterRow]]:
    """Take out rows at the top or the bottom that describe the machines, and are no jobs."""
    body, parameters = table.body, list[ParameterRow]()
    if not len(body.columns):
        return table, parameters
    keep = np.ones(len(body.rows), dtype=bool)
    found: dict[int, Label] = {}
    for rows in (range(len(keep)), reversed(range(len(keep)))):
        for row in rows:
            if (label := _parameter_in(table, row)) is None:
                break
            found[row] = label
    if len(found) == len(keep):
        return table, parameters
    usual = np.nan_to_num(np.delete(body.numbers, list(found), axis=0)).mean() if found else 0
    for row, label in found.items():
        written = body.text(row, int(body.filled[row].argmax()))
        place, origin = f"{body.row_word} {body.rows[row]} ({show(written)})", body.origin
        is_told = origin.meanings.of(written, origin.name) is not None
        # A product may be called "Buffer" or "Fuel".
        is_small = 2 * np.nan_to_num(body.numbers[row]).mean() < usual
        is_clear = label.role in (Role.PARALLEL, Role.SETUP) or label.is_timed
        rule = matching.stage_field(name := _name_of(table, row))
        is_clear = (
            is_clear or is_told or bool(label.stated.name or (rule and len(name.split()) > 1))
        )
        keep[row] = label.role not in NOT_TIMES or not (is_clear or is_small)
        if keep[row]:
            log.assume(f"{place} is a job", f"otherwise {log.spell_meaning(written)}")
        elif rule is not None:
            parameters.append(ParameterRow(rule, name, place, body.take([row])))
            log.ledger.others.append((origin, place, Use(USED, rule.header.lower())))
        else:
            why = words.in_no_known_form(label.role)
            log.ledger.others.append((origin, place, Use(NOT_USED, why)))
    table = replace(table, body=body.take(keep)) if found else table
    _doubt_small_row(table, log)
    return table, parameters


def _name_of(table: Table, row: int) -> str:
    body = table.body
    return body.origin.meanings.read(
        body.text(row, int(body.filled[row].argmax())), body.origin.name
    )


def _parameter_in(table: Table, row: int) -> Label | None:
    # A job has its other details filled in, such as its customer.
    worded = np.flatnonzero(table.body.kinds[row] == cells.TEXT).tolist()
    texts = [table.body.text(row, column) for column in worded]
    if not texts or not all(text == "∞" or _ANSWERS & {fold(text)} for text in texts[1:]):
        return None
    name = _name_of(table, row)
    label = words.of_machines(name)
    is_plain = label.sure or len(label.roles) > 1
    if label.role is Role.RELEASE:  # The machines' ready times.
        label = label._replace(role=Role.RULE)
    elif fold(name) in _PHRASES:
        label, is_plain = label._replace(role=Role.RULE), True
    is_name = (
        label.numbered
        or name.casefold() in vocabulary.SYMBOLS
        or label.roles & {Role.UNIT, Role.FACTORY}
    )
    describes = label.role in NOT_TIMES or label.role is Role.DUE
    return label if describes and is_plain and not is_name else None


def _doubt_small_row(table: Table, log: ReadLog) -> None:
    """In any language, a row of small whole numbers beside long times may count machines."""
    body = table.body
    if len(body.rows) <= _FEWEST_JOBS_TO_COMPARE:
        return
    for row in (0, len(body.rows) - 1):
        given, name = body.kinds[row] == cells.NUMBER, _name_of(table, row)
        numbers = body.numbers[row, given]
        if len(numbers) < 2 or given[body.filled[row].argmax()] or any(map(str.isdigit, name)):
            continue
        others = np.nan_to_num(np.delete(body.numbers[:, given], row, axis=0))
        are_counts = np.isin(numbers, np.arange(1, MOST_PARALLEL + 1)).all()
        if are_counts and others.mean(axis=1).min() > _CONTRAST * numbers.mean():
            log.assume(
                f"{body.row_word} {body.rows[row]} ({show(name)}) is a job",
                f"if it counts parallel machines, {log.spell_meaning(name, 'machines')}",
            )
