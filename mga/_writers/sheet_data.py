"""A sheet's cells as XML, and putting them into the workbook that XlsxWriter has laid out.

XlsxWriter takes several times as long over a cell, and rounds a number to 16 digits, which can move
a start to just before the time of a replanning. So it makes all but the cells.
"""

from __future__ import annotations

import io
import re
import shutil
import zipfile
from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import cache
from typing import IO, NamedTuple
from xml.sax.saxutils import escape

from mga._base.text import encodable
from mga._readers.fingerprint import Fingerprint
from mga._writers import tables

#: Excel counts days from here, and has no true dates up to the end of 1900.
_DAY_ZERO, _FIRST_YEAR = datetime(1899, 12, 30), 1901
_DAY = timedelta(days=1)
#: What XML cannot hold is written like _x001B_, and so is the "_" of a text that looks like that.
_SPELLED_OUT = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")
_CELLS = re.compile(rb"(?<=<sheetData>).*(?=</sheetData>)", re.DOTALL)
_CONVERTED = (bool, datetime)
#: The rows that are turned into XML together, and zlib's level, which is a quick one.
_BATCH, _COMPRESSION = 5_000, 3


class Style(NamedTuple):
    """The numbers of two cell formats in the workbook."""

    usual: int
    date: int


class SheetData:
    """Rows are added from the top down, and wait in `store`."""

    def __init__(self, store: IO[bytes]) -> None:
        self.store = store
        self.fingerprint = Fingerprint()
        self.height = self.width = 0
        self._waiting: list[tuple[tables.Row, Sequence[Style]]] = []

    def add(self, row: tables.Row, styles: Sequence[Style]) -> None:
        self._waiting.append((row, styles))
        self.height, self.width = self.height + 1, max(self.width, len(row))
        if len(self._waiting) == _BATCH:
            self.flush()

    def flush(self) -> None:
        from xlsxwriter.utility import xl_col_to_name  # type: ignore[import-untyped]

        openings = [f'<c r="{xl_col_to_name(column)}' for column in range(self.width)]
        first, held, lines = self.height - len(self._waiting) + 1, [], []
        content = cache(_content)  # Most cells recur, such as a job's name and its due date.
        for number, (row, styles) in enumerate(self._waiting, first):
            held.append(cells := [_as_held(c) if isinstance(c, _CONVERTED) else c for c in row])
            place = f'{number}"'
            xml = [
                f"{opening}{place}{content(cell, style)}"
                for opening, cell, style in zip(openings, cells, styles, strict=False)
                if cell is not None or style.usual
            ]
            lines.append(f'<row r="{number}">{"".join(xml)}</row>')
        self.store.write("".join(lines).encode())
        self.fingerprint.add(held)
        self._waiting.clear()


def pack(layout: bytes, sheets: Sequence[SheetData], file: IO[bytes]) -> None:
    """Copy a workbook, with these cells in place of its own."""
    parts = {f"xl/worksheets/sheet{number}.xml": data for number, data in enumerate(sheets, 1)}
    with (
        zipfile.ZipFile(io.BytesIO(layout)) as old,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=_COMPRESSION) as new,
    ):
        for part in old.infolist():
            if (data := parts.get(part.filename)) is None:
                new.writestr(part, old.read(part))
                continue
            before, after = _CELLS.split(old.read(part))
            is_huge = len(before) + data.store.tell() + len(after) > zipfile.ZIP64_LIMIT
            data.store.seek(0)
            with new.open(part.filename, "w", force_zip64=is_huge) as sheet:
                sheet.write(before)
                shutil.copyfileobj(data.store, sheet)
                sheet.write(after)


def _as_held(cell: bool | datetime) -> tables.Cell:
    if isinstance(cell, bool):
        return tables.yes_or_no(cell)
    if cell.year < _FIRST_YEAR:
        return cell.isoformat()
    if cell.tzinfo is None and not cell.microsecond:
        return cell
    return cell.replace(tzinfo=None, microsecond=min(round(cell.microsecond, -3), 999_000))


def _content(cell: tables.Cell, style: Style) -> str:
    """The rest of a cell's element. Text is always text, and never a formula or a link."""
    if isinstance(cell, str):
        text = _SPELLED_OUT.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(encodable(cell)))
        return f' s="{style.usual}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
    if isinstance(cell, datetime):
        return f' s="{style.date}"><v>{(cell - _DAY_ZERO) / _DAY}</v></c>'
    return f' s="{style.usual}"/>' if cell is None else f' s="{style.usual}"><v>{cell}</v></c>'
