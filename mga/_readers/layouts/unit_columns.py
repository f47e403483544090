"""Columns that give the unit of each row's numbers."""

from __future__ import annotations

from mga._base.checks import show
from mga._readers.errors import ReadError
from mga._readers.headers import units
from mga._readers.headers.units import Kind
from mga._readers.headers.words import Role
from mga._readers.layouts.columns import Columns

_MOST_UNITS = 20
_DATES = {"due_column": Role.DUE, "release_column": Role.RELEASE}


def find(columns: Columns) -> set[int]:
    """They are known by their header or, in any language, by their cells."""
    table, found = columns.table, set()
    for column in columns.free():
        label = table.labels[column]
        is_names = not column and Role.UNIT not in label.roles
        if is_names or column in columns.machines or table.is_numeric(column):
            continue
        texts = table.distinct_texts(column)[:_MOST_UNITS]
        kinds = [units.named(text).kind if units.is_unit(text) else None for text in texts]
        is_headed = Role.UNIT in label.roles or label.role in (Role.QUANTITY, Role.TIME)
        # Sizes and grades are also called "S" and "D".
        by_cells = label.role is None and any(
            text.islower() or len(text) > 1 or not text.isascii() for text in texts
        )
        of_quantity = table.labels[column - 1].role in (Role.QUANTITY, Role.MEASURE)
        by_cells = by_cells and 2 * kinds.count(None) <= len(kinds)
        unusable = is_headed and not of_quantity and {Kind.RATE, Kind.UNFIXED} & set(kinds)
        if unusable or (Kind.TIME in kinds and (is_headed or by_cells)):
            found.add(column)
        elif (
            label.role in (Role.UNIT, Role.TIME)
            and Role.UNIT in label.roles
            and None in kinds
            and not of_quantity
        ):
            remedy = (
                f"{table.title(column)} has {show(texts[kinds.index(None)])}, no known unit of time"
            )
            columns.log.assume("all times are in one unit", remedy)
    return found


def by_row(columns: Columns, found: set[int], times: list[int]) -> dict[int, list[str]]:
    """For each column of times or dates that has one, the unit in every row, or ""."""
    dates = {columns.chosen[o]: role for o, role in _DATES.items() if o in columns.chosen}
    stated: dict[int, list[str]] = {}
    for column in sorted(found):
        roles = columns.table.labels[column].roles
        served = [date for date, role in dates.items() if role in roles]
        if not served and len(found) > 1:
            served = [column - 1] if column - 1 in [*times, *dates] else []
        elif not served:
            served = [c for c in times if not columns.table.labels[c].unit] or times
            served += [column - 1] * (
                column - 1 in dates and not columns.table.labels[column - 1].unit
            )
        if served:
            columns.log.use(columns.table, column, "unit")
            stated |= dict.fromkeys(served, _units_in(columns, column))
    return stated


def _units_in(columns: Columns, column: int) -> list[str]:
    table = columns.table
    texts = table.body.column_texts(column)
    known = {text: units.named("min" if text == "m" else text) for text in dict.fromkeys(texts)}
    if len(known) == 1 and known[texts[0]].kind is Kind.UNFIXED:
        return [""] * len(texts)
    for text, unit in known.items():
        if unit.kind not in (Kind.TIME, Kind.NONE):
            what = (
                "a rate, not a time"
                if unit.kind is Kind.RATE
                else "no unit of time of known length"
            )
            row = f"{table.body.row_word} {table.body.rows[texts.index(text)]}"
            raise ReadError(f"{row}, {table.title(column)} is {show(text)}, which is {what}")
    return [known[text].name for text in texts]
