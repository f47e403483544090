"""The workbook of `mga template`."""

from __future__ import annotations

from datetime import date, datetime, time
from pathlib import Path
from typing import Any

from mga._writers import target
from mga._writers.sheets import HEADER, Buffer
from mga._writers.template_plant import INTRODUCTION, TABLES, Table

_NUMBER_FORMATS = {datetime: "yyyy-mm-dd hh:mm", date: "yyyy-mm-dd", time: "hh:mm"}
#: In letters: the room around a column's longest cell, and the widths of the guide's columns.
_MARGIN = 3
_GUIDE_WIDTHS = (18, 28, 100)


def write_template(path: Path) -> None:
    from xlsxwriter import Workbook  # type: ignore[import-untyped]

    target.check_writable(path)
    packed = Buffer()
    with Workbook(packed, {"in_memory": True}) as book:
        _add_guide(book)
        for table in TABLES:
            _add_table(book, table)
    with target.replacing(path) as file:
        file.write(packed.getvalue())


def _add_guide(book: Any) -> None:
    sheet, header = book.add_worksheet("Read me"), book.add_format(HEADER)
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    for column, width in enumerate(_GUIDE_WIDTHS):
        sheet.set_column(column, column, width)
    sheet.write_column(0, 0, INTRODUCTION)
    row = len(INTRODUCTION)
    for table in TABLES:
        sheet.write_row(row + 1, 0, [table.name, "", table.about], header)
        for below, explained in enumerate(table.columns.items(), row + 2):
            sheet.write_row(below, 1, explained, wrapped)
        row += 1 + len(table.columns)
    sheet.hide_gridlines(2)


def _add_table(book: Any, table: Table) -> None:
    sheet, header = book.add_worksheet(table.name), book.add_format(HEADER)
    formats = {
        kind: book.add_format({"num_format": code, "align": "left"})
        for kind, code in _NUMBER_FORMATS.items()
    }
    for column, (title, meaning) in enumerate(table.columns.items()):
        values = [row[column] if column < len(row) else None for row in table.rows]
        # The column's own format is for the rows that are yet to be typed.
        kinds = {type(value) for value in values if value is not None}
        usual = formats.get(kinds.pop()) if len(kinds) == 1 else None
        sheet.set_column(
            column, column, max(len(str(v)) for v in (title, *values)) + _MARGIN, usual
        )
        sheet.write_string(0, column, title, header)
        sheet.write_comment(0, column, meaning, {"x_scale": 2})
        for row, value in enumerate(values, 1):
            sheet.write(row, column, value, formats.get(type(value)))
    sheet.freeze_panes(1, 0)
