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
from datetime import datetime
from functools import cache
from operator import getitem
from typing import IO
from xml.sax.saxutils import escape

from mga._base.text import encodable
from mga._readers.saved.fingerprint import PROPERTIES, Fingerprint, seal_of
from mga._writers import tables

#: Excel counts days from here, and has no true dates up to the end of 1900.
_DAY_ZERO, _FIRST_YEAR = datetime(1899, 12, 30), 1901
_DAY = 86_400
#: It stands for the seal, until the parts are packed.
UNSEALED = "unsealed"
#: What XML cannot hold is written like _x001B_, and so is the "_" of a text that looks like that.
_SPELLED_OUT = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")
_CELLS = re.compile(rb"(?<=<sheetData>).*(?=</sheetData>)", re.DOTALL)
_YES, _NO = map(tables.yes_or_no, (True, False))
#: The rows that are turned into XML together, and zlib's level, which is a quick one.
_BATCH, _COMPRESSION = 5_000, 1


class Style(dict[tables.Cell, str]):
    """The numbers of two cell formats in the workbook. Most cells recur, so it keeps their XML."""

    def __init__(self, usual: int, date: int) -> None:
        self.usual, self.date = usual, date

    def __missing__(self, cell: tables.Cell) -> str:
        if len(self) > _BATCH:
            self.clear()
        xml = self[cell] = _content(_as_held(cell), self)
        return xml


class SheetData:
    """Rows are added from the top down, and wait in `store`."""

    def __init__(self, store: IO[bytes]) -> None:
        self.store = store
        self.fingerprint = Fingerprint()
        self.height = self.width = 0
        self._waiting: list[tuple[tables.Row, Sequence[Style], str]] = []

    def add(self, row: tables.Row, styles: Sequence[Style], points: float = 0) -> None:
        """`points` is the row's height, if it is not to be the usual one."""
        row = [_YES if cell is True else _NO if cell is False else cell for cell in row]
        self._waiting.append((row, styles, f' ht="{points}" customHeight="1"' if points else ""))
        self.height, self.width = self.height + 1, max(self.width, len(row))
        if len(self._waiting) == _BATCH:
            self.flush()

    def flush(self) -> None:
        from xlsxwriter.utility import xl_col_to_name  # type: ignore[import-untyped]

        openings = [
            f'<c r="{xl_col_to_name(column)}{{0}}"{{{column + 2}}}' for column in range(self.width)
        ]
        line = cache(lambda width: f'<row r="{{0}}"{{1}}>{"".join(openings[:width])}</row>'.format)
        first = self.height - len(self._waiting) + 1
        lines = [
            line(len(row))(str(number), height, *map(getitem, styles, row))
            for number, (row, styles, height) in enumerate(self._waiting, first)
        ]
        self.store.write("".join(lines).encode())
        self.fingerprint.add([row for row, *_ in self._waiting], _as_held)
        self._waiting.clear()


def pack(layout: bytes, sheets: Sequence[SheetData], file: IO[bytes]) -> None:
    """Copy a workbook, with these cells in place of its own."""
    parts = {f"xl/worksheets/sheet{number}.xml": data for number, data in enumerate(sheets, 1)}
    with (
        zipfile.ZipFile(io.BytesIO(layout)) as old,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=_COMPRESSION) as new,
    ):
        for part in old.infolist():
            if part.filename == PROPERTIES:
                continue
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
        if PROPERTIES in old.namelist():
            properties = old.read(PROPERTIES).decode()
            new.writestr(PROPERTIES, properties.replace(f">{UNSEALED}<", f">{seal_of(new)}<"))


def _as_held(cell: tables.Cell) -> tables.Cell:
    """Excel's dates have no zone, and end with milliseconds."""
    if not isinstance(cell, datetime):
        return cell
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
        return f' s="{style.date}"><v>{(cell - _DAY_ZERO).total_seconds() / _DAY}</v></c>'
    return f' s="{style.usual}"/>' if cell is None else f' s="{style.usual}"><v>{cell}</v></c>'
