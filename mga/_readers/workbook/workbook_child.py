"""The script that `workbook` runs. It imports nothing of the package, so that it starts quickly.

In comes a pickle of the file's bytes, the names of the sheets wanted (None: the visible ones), and
the forms in which their cells are wanted. Out goes a pickle of a message, or of {name: {form:
cells}} with None for a sheet not wanted.
"""

from __future__ import annotations

import contextlib
import datetime
import gc
import io
import pickle
import sys
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING or __package__:
    from mga._readers.workbook import coded_rows
    from mga._readers.workbook import workbook_marks as marks
else:
    import coded_rows
    import workbook_marks as marks

#: The forms: calamine's own rows, and with the marks the corner, `coded_rows.Coded` and merges.
BARE, MARKED = "bare", "marked"
#: What guards against a sheet that takes all memory: nothing but measuring it first, a process of
#: its own, or that process's limit too.
UNGUARDED, APART, LIMITED = "unguarded", "apart", "limited"
_MAX_MEMORY = 2**31
_MAX_CELLS = 20_000_000
#: A spreadsheet holds 25:00 as a moment early in its calendar. No real date is before this year.
_FIRST_REAL_YEAR = 1910
_MARCH_1900 = datetime.datetime(1900, 3, 1)


def _limit_resources() -> bool:
    """Returns whether memory is limited, as it is on Linux."""
    if sys.platform != "win32":
        import resource

        for kind, limit in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, _MAX_MEMORY)):
            with contextlib.suppress(ValueError, OSError):  # A lower limit is in force already.
                resource.setrlimit(kind, (limit, limit))
    return sys.platform == "linux"


def _is_span(value: Any) -> bool:
    return isinstance(value, datetime.date) and value.year < _FIRST_REAL_YEAR


def _span(value: object, from_1904: bool) -> datetime.timedelta:
    moment = datetime.datetime.fromisoformat(str(value))
    if from_1904:
        return moment - datetime.datetime(1904, 1, 1)
    return moment - datetime.datetime(1899, 12, 31 if moment < _MARCH_1900 else 30)


def _cells(sheet: Any, found: marks.SheetMarks, from_1904: bool) -> tuple[marks.Place, Any]:
    """The first cell's place and the rows, with spans for early dates and with the faults."""
    rows, start = sheet.to_python(), sheet.start or found.first
    for r, c in found.leap_days.keys() | found.midnights:
        row, at = rows[r - start[0]] if 0 <= r - start[0] < len(rows) else [], c - start[1]
        value = row[at] if 0 <= at < len(row) else None
        if _is_span(value) and (r, c) in found.leap_days:
            row[at] = datetime.timedelta(milliseconds=round(found.leap_days[r, c] * 86_400_000))
        elif type(value) is datetime.date and (r, c) in found.midnights:
            row[at] = datetime.datetime.combine(value, datetime.time())
    top, left = (min(place[axis] for place in (start, *found.faults)) for axis in (0, 1))
    if found.faults:
        rows = [[] for _ in range(start[0] - top)] + [[""] * (start[1] - left) + r for r in rows]
    for (r, c), fault in found.faults.items():
        rows.extend([] for _ in range(r - top + 1 - len(rows)))
        rows[r - top].extend([""] * (c - left + 1 - len(rows[r - top])))
        rows[r - top][c - left] = fault
    values, codes, lengths = coded_rows.coded(rows, _MAX_CELLS, _MAX_CELLS)
    values = [_span(value, from_1904) if _is_span(value) else value for value in values]
    return (top, left), (values, codes, lengths)


def _sheets(
    data: bytes, wanted: list[str] | None, forms: tuple[str, ...], guard: str
) -> dict[str, Any]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    needs_marks = MARKED in forms or guard == UNGUARDED
    found = marks.marks_of(data, measure=guard != LIMITED) if needs_marks else marks.Marks()
    # Calamine aborts where it cannot allocate, and lays out every sheet of these on opening.
    if found.is_read_whole and sum(sheet.n_cells for sheet in found.sheets.values()) > _MAX_CELLS:
        raise MemoryError
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    if wanted is None:
        shown = (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible)
        wanted = [s.name for s in book.sheets_metadata if (s.typ, s.visible) == shown]
    sheets: dict[str, Any] = dict.fromkeys(book.sheet_names)
    room = _MAX_CELLS
    for name in wanted:
        own = found.sheets.get(name, marks.SheetMarks())
        if own.n_cells > room:
            raise MemoryError
        sheet = book.get_sheet_by_name(name)
        room -= max(sheet.height * sheet.width, own.n_cells)
        if room < 0:
            raise MemoryError
        sheets[name] = {BARE: sheet.to_python()} if BARE in forms else {}
        if MARKED in forms:
            sheets[name][MARKED] = (*_cells(sheet, own, found.from_1904), own.merges)
    return sheets


def answer(
    data: bytes, wanted: list[str] | None, forms: tuple[str, ...], guard: str
) -> dict[str, Any] | str | None:
    """The sheets, or why they cannot be read, or None if they take too much memory."""
    try:
        return _sheets(data, wanted, forms, guard)
    except (MemoryError, OverflowError):
        return None
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine is no Exception.
        return None if str(error).startswith("Cell limit") else str(error)


def _main() -> None:
    gc.disable()  # It would only go through millions of cells again and again.
    guard = LIMITED if _limit_resources() else APART
    data, wanted, forms = pickle.load(sys.stdin.buffer)
    pickle.dump(answer(data, wanted, forms, guard), sys.stdout.buffer)


if __name__ == "__main__":
    _main()
