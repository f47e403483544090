"""Several files, or a folder of them, as the parts of one shop."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from mga._readers.errors import ReadError

#: In a folder, other files are pictures, documents and the like.
_SUFFIXES = (".csv", ".tsv", ".txt", ".json", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
#: Hidden files, and those by which a spreadsheet marks a workbook as open.
_PASSED_OVER = (".", "~$", "readme")
MOST_FILES = 1000


class Found(str):
    """The path of a file that was not named, but found in a folder."""


def _is_folder(source: Any) -> bool:
    return isinstance(source, str | os.PathLike) and os.path.isdir(source)


def parts_of(source: Any) -> list[Any] | None:
    """The sources that a list or a folder stands for, or None if it is a single one."""
    if isinstance(source, list | tuple):
        if not source or any(isinstance(part, list | tuple | int | float) for part in source):
            raise TypeError(
                "source must be a path, a file object, bytes, a DataFrame or a list of those; "
                "mga.Instance takes a matrix of times"
            )
        return [file for part in source for file in parts_of(part) or [part]]
    if not _is_folder(source):
        return None
    try:
        files = sorted(path for path in Path(os.fsdecode(source)).iterdir() if _is_table(path))
    except OSError as error:
        raise ReadError(f"cannot be read: {error.strerror}") from error
    if not 0 < len(files) <= MOST_FILES:
        raise ReadError(
            f"the folder has {len(files):,} tables, workbooks or JSON files, and a shop is in 1 to "
            f"{MOST_FILES:,}"
        )
    return list(map(Found, files))


def _is_table(path: Path) -> bool:
    is_named = path.suffix.lower() in _SUFFIXES and not path.name.lower().startswith(_PASSED_OVER)
    return is_named and path.is_file()
