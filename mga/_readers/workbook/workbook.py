"""Workbooks: xlsx, xlsm, xlsb, xls and ods.

On a damaged or very sparse file, calamine can panic, or abort the process for want of memory.
So it runs in a child process, `workbook_child`, whose death is only a refusal. A frozen or
embedding application has no Python to start, and runs the same code itself.
"""

from __future__ import annotations

import io
import os
import pickle
import subprocess
import sys
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from mga._readers.errors import ReadError, pick
from mga._readers.grids.building import grid_of_coded
from mga._readers.grids.grid import Grid, Merge
from mga._readers.log import ReadLog
from mga._readers.source import MAX_BYTES
from mga._readers.workbook import workbook_child
from mga._readers.workbook.coded_rows import Coded
from mga._readers.workbook.workbook_child import BARE, MARKED, UNGUARDED

Rows = list[list[Any]]

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_TIMEOUT_SECONDS = 120
_SCRIPT = Path(__file__).with_name("workbook_child.py")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_sheets(data: bytes, log: ReadLog) -> dict[str, Grid]:
    """The sheet that was asked for, or else every visible one."""
    wanted = None
    if log.options.sheet is not None:
        names = list(_ask(data, [], (), log))
        wanted = [names[pick("sheet", log.options.sheet, names)]]
    return _grids(_ask(data, wanted, (MARKED,), log), log)


def read_cells(data: bytes, wanted: list[str], log: ReadLog) -> dict[str, Rows]:
    """These sheets, bare and much sooner. A faulty cell may come as blank."""
    return _rows(_ask(data, wanted, (BARE,), log))


def read_both(data: bytes, log: ReadLog) -> tuple[dict[str, Rows], Callable[[], dict[str, Grid]]]:
    """The visible sheets' bare cells and, from the same parse, a way to get their grids."""
    sheets = _ask(data, None, (BARE, MARKED), log)
    return _rows(sheets), partial(_grids, sheets, log)


def _rows(sheets: dict[str, Any]) -> dict[str, Rows]:
    return {name: own[BARE] for name, own in sheets.items() if own is not None}


def _grids(sheets: dict[str, Any], log: ReadLog) -> dict[str, Grid]:
    return {name: _grid(own[MARKED], log.fork()) for name, own in sheets.items() if own is not None}


def _grid(sheet: tuple[tuple[int, int], Coded, list[Merge]], log: ReadLog) -> Grid:
    corner, rows, merges = sheet
    from_one = [(top + 1, left + 1, bottom + 1, right + 1) for top, left, bottom, right in merges]
    return grid_of_coded(rows, log, corner=corner, merges=from_one)


def _check_unpacked_size(data: bytes) -> None:
    try:
        size = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise ReadError("the workbook is damaged or cut short") from None
    if size > MAX_BYTES:
        raise ReadError(
            f"the workbook unpacks to {size >> 20:,} MiB; the limit is {MAX_BYTES >> 20} MiB"
        )


def _ask(
    data: bytes, wanted: list[str] | None, forms: tuple[str, ...], log: ReadLog
) -> dict[str, Any]:
    if data.startswith(_ZIP):
        _check_unpacked_size(data)
    if _can_start_python():
        answer = _ask_child(data, wanted, forms)
    else:
        answer = workbook_child.answer(data, wanted, forms, UNGUARDED)
    if answer is None:
        raise ReadError(
            "the workbook is damaged, or a sheet spans too many cells; delete stray cells far "
            f"from the table, or choose one sheet with {log.spell('sheet')}"
        )
    if isinstance(answer, str):
        raise ReadError(f"the workbook cannot be opened: {answer[:200]!r}")
    return answer


def _can_start_python() -> bool:
    program = Path(sys.executable or "")
    is_python = program.name.casefold().startswith(("python", "pypy")) and program.is_file()
    return is_python and not getattr(sys, "frozen", False) and _SCRIPT.is_file()


def _ask_child(
    data: bytes, wanted: list[str] | None, forms: tuple[str, ...]
) -> dict[str, Any] | str | None:
    try:
        child = subprocess.run(
            [sys.executable, "-P", str(_SCRIPT)],
            input=pickle.dumps((data, wanted, forms)),
            capture_output=True,
            env=os.environ
            | {"PYTHONPATH": os.pathsep.join(filter(None, map(str, [*sys.path, _SCRIPT.parent])))},
            timeout=_TIMEOUT_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise ReadError(f"the workbook was not read within {_TIMEOUT_SECONDS} seconds") from None
    except OSError as error:
        raise ReadError(f"cannot start the process that reads workbooks: {error}") from error
    return None if child.returncode else pickle.loads(child.stdout)
