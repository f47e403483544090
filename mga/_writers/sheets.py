"""Cells and tables in an Excel workbook, with their formats."""

from __future__ import annotations

import contextlib
import io
import itertools
import re
import tempfile
from collections.abc import Iterator
from functools import cache
from typing import Any, BinaryIO, NamedTuple

from mga._base.text import printable
from mga._readers.saved.fingerprint import PROPERTY, SEAL
from mga._solution.dates import Timebase
from mga._writers import tables
from mga._writers.sheet_data import UNSEALED, SheetData, Style, pack

HEADER = {"bold": True, "bg_color": "#E8ECF1", "bottom": 1}
TITLE = {"bold": True}
ALARM = {"bold": True, "font_color": "#C1121F"}
LATE = {"font_color": "#9C0006", "bg_color": "#FFE3E3"}
#: The columns whose numbers are in the shop's unit.
_TIMES = {
    *("start", "end", "leave", "setup", "setup_start", "due_date", "release_date", "tardiness"),
    *("flowtime", "replanned_at", "changeover", "by", "run_time", "deadline", "slack"),
    *("work", "blocked", "idle", "closed"),
}
#: The columns of sentences, which are wrapped.
_PROSE = {"reason": {"text_wrap": True, "valign": "top"}}
#: A cell keeps its whole number, and shows no more digits than a planner needs.
_DIGITS = {"min": "#,##0", "h": "#,##0.00", "d": "#,##0.00", "wk": "#,##0.00"}
#: Excel's number for the paper, and the height of a line in points.
_A4, _LINE = 9, 15
_ROWS_MEASURED = 500
#: In letters. The margin leaves room for a filter's button.
_MARGIN, _WIDEST = 5, 70
_LONGEST_SHEET_NAME = 31
_NOT_IN_SHEET_NAMES = re.compile(r"[][:*?/\\']")
#: The bytes of a sheet that are kept in memory. More go to a temporary file.
_MOST_IN_MEMORY = 2**24


class Buffer(io.BytesIO):
    """For XlsxWriter to write to. If it is cut short, its archive ends itself here much later."""

    def close(self) -> None:
        """Stay open, or the archive would print a traceback when it is collected."""


class Sheet(NamedTuple):
    #: XlsxWriter's worksheet, for widths, filters and printing.
    layout: Any
    data: SheetData


@contextlib.contextmanager
def new_book(file: BinaryIO, timebase: Timebase, is_plan: bool) -> Iterator[Book]:
    """A workbook that is written to `file` when it is complete. A plan has fingerprints."""
    from xlsxwriter import Workbook  # type: ignore[import-untyped]

    packed = Buffer()
    layout = Workbook(packed, {"in_memory": True})
    with contextlib.ExitStack() as stores:
        yield (book := Book(layout, timebase, stores))
        for sheet, data in book.sheets:
            data.flush()
            # From these corners, XlsxWriter works out the range that the sheet uses.
            sheet.write_number(0, 0, 0)
            sheet.write_number(data.height - 1, data.width - 1, 0)
            if is_plan:
                layout.set_custom_property(PROPERTY + sheet.name, str(data.fingerprint), "text")
        if is_plan:
            layout.set_custom_property(SEAL, UNSEALED, "text")
        layout.close()
        pack(packed.getvalue(), [sheet.data for sheet in book.sheets], file)


class Book:
    """A workbook whose sheets are written row by row."""

    def __init__(self, book: Any, timebase: Timebase, stores: contextlib.ExitStack) -> None:
        self._book, self._timebase, self._stores = book, timebase, stores
        self._formats: dict[tuple[Any, ...], int] = {(): 0}
        self._styles = cache(Style)
        self._names = {"history"}  # Excel keeps this one for itself.
        self.sheets: list[Sheet] = []

    def add_sheet(self, wanted: str) -> Sheet:
        """With the nearest name that Excel allows."""
        stem = _NOT_IN_SHEET_NAMES.sub("_", printable(wanted)).strip() or "_"
        endings = itertools.chain([""], (f" ({count})" for count in itertools.count(2)))
        names = (_cut(stem, _LONGEST_SHEET_NAME - len(ending)) + ending for ending in endings)
        name = next(name for name in names if name.casefold() not in self._names)
        self._names.add(name.casefold())
        layout = self._book.add_worksheet(name)
        layout.set_landscape()
        layout.set_paper(_A4)
        layout.fit_to_pages(1, 0)
        layout.set_footer("&L&A&RPage &P of &N")
        store = self._stores.enter_context(tempfile.SpooledTemporaryFile(_MOST_IN_MEMORY))  # noqa: SIM115
        self.sheets.append(Sheet(layout, SheetData(store)))
        return self.sheets[-1]

    def add_table(self, name: str, rows: tables.Rows) -> Sheet:
        sheet, top = self.add_sheet(name), list(itertools.islice(rows, _ROWS_MEASURED))
        self._fit_columns(sheet, top)
        self.add_row(sheet, top[0], HEADER)
        self._add_body(sheet, top[0], itertools.chain(top[1:], rows))
        sheet.layout.autofilter(0, 0, sheet.data.height - 1, len(top[0]) - 1)
        sheet.layout.freeze_panes(1, 0)
        sheet.layout.repeat_rows(0)
        return sheet

    def _fit_columns(self, sheet: Sheet, rows: list[tables.Row]) -> None:
        for column, cells in enumerate(zip(*rows[:_ROWS_MEASURED], strict=True)):
            longest = max(map(len, map(str, set(cells))))
            sheet.layout.set_column(column, column, min(longest + _MARGIN, _WIDEST))

    def _add_body(self, sheet: Sheet, keys: tables.Row, rows: tables.Rows) -> None:
        """Add the rows under a header, those of late jobs in red."""
        flags = [column for column, key in enumerate(keys) if key in ("late", "newly_late")]
        styles = [
            [self.style(look | _PROSE.get(str(key), {}), key in _TIMES) for key in keys]
            for look in ({}, LATE)
        ]
        prose = [column for column, key in enumerate(keys) if key in _PROSE]
        for row in rows:
            lines = sum(len(str(row[column])) // _WIDEST + 1 for column in prose)
            sheet.data.add(row, styles[True in map(row.__getitem__, flags)], _LINE * lines)

    def add_row(
        self, sheet: Sheet, row: tables.Row, look: dict[str, Any], points: float = 0
    ) -> None:
        sheet.data.add(row, [self.style(look, is_time=False)] * len(row), points)

    def style(self, look: dict[str, Any], is_time: bool, dates: str | None = None) -> Style:
        """`dates` is the format for dates, up to their minutes."""
        unit, start = self._timebase.unit, self._timebase.start
        times = {"num_format": f'{_DIGITS.get(unit or "", "General")}" {unit}"'}
        seconds = ":ss" * (start is not None and self._timebase.shows_seconds)
        date = {"num_format": (dates or "ddd yyyy-mm-dd hh:mm") + seconds}
        usual = look | times if is_time and unit else look
        return self._styles(self._format(usual), self._format(look | date))

    def _format(self, look: dict[str, Any]) -> int:
        key = tuple(look.items())
        if key not in self._formats:
            # XlsxWriter saves only the formats that have been asked for their number.
            self._formats[key] = self._book.add_format(look)._get_xf_index()
        return self._formats[key]


def _cut(text: str, length: int) -> str:
    """Excel counts letters in UTF-16."""
    return text.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore")
