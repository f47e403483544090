"""Checksums of a sheet's cells, which a saved workbook keeps so that any edit can be told.

They stay the same if the rows are sorted, or if another program saves the workbook again.
"""

from __future__ import annotations

import io
import itertools
import re
import zipfile
import zlib
from collections.abc import Callable, Sequence
from datetime import date, datetime
from typing import Any
from xml.etree import ElementTree

import numpy as np

#: A sheet's fingerprint is a property of the document, whose name is this and the sheet's.
PROPERTY = "mga fingerprint of "
#: The part with the properties. One of them is the seal, a checksum of all other parts.
PROPERTIES, SEAL = "docProps/custom.xml", "mga seal"
#: A property holds 255 letters. Further columns count only in the sum of the rows.
_MOST_COLUMNS, _DIGITS = 35, 6
#: Programs round the last digits of a number, and change blanks and control characters.
_SIGNIFICANT = 9
_UNSTABLE = re.compile(r"[\s\x00-\x1f\ufffe\uffff]+|_x00[01][0-9A-F]_")
_EPOCH = datetime(1900, 1, 1)
#: Of the properties.
_MOST_BYTES = 2**20
#: What is raised if they are missing or damaged. Reading the sheets names any other damage.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ElementTree.ParseError,
    ValueError,
    RuntimeError,
    EOFError,
    LookupError,
    OSError,
)


class Fingerprint:
    """A sum for the rows, which tells if cells were swapped, and then one for each column."""

    def __init__(self) -> None:
        self._rows = 0
        self._columns = [0] * _MOST_COLUMNS

    def add(
        self, rows: Sequence[Sequence[Any]], as_held: Callable[[Any], object] = lambda cell: cell
    ) -> Fingerprint:
        """`as_held` gives what the sheet holds for a cell."""
        codes, mixed = _Codes(as_held), np.zeros(len(rows), np.uint64)
        for index, cells in enumerate(itertools.zip_longest(*rows)):
            column = np.fromiter(map(codes.__getitem__, cells), np.uint64, len(rows))
            mixed += column * np.uint64(2 * index + 1)
            if index < _MOST_COLUMNS:
                self._columns[index] += int(column.sum())
        self._rows += int((mixed * mixed).sum())
        return self

    def __str__(self) -> str:
        return " ".join(f"{total % 16**_DIGITS:x}" for total in (self._rows, *self._columns))

    def changed_columns(self, saved: str) -> list[int]:
        pairs = zip(str(self).split()[1:], saved.split()[1:], strict=False)
        return [index for index, (now, before) in enumerate(pairs) if now != before]


def seal_of(parts: zipfile.ZipFile) -> str:
    sums = sorted((part.filename, part.CRC) for part in parts.infolist())
    return f"{zlib.crc32(ascii([each for each in sums if each[0] != PROPERTIES]).encode()):08x}"


def saved_in(workbook: bytes) -> tuple[dict[str, str], bool]:
    """The fingerprints by sheet, and whether the workbook is just as it was written.

    Older plans have no fingerprints, and some programs drop them.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(workbook)) as parts, parts.open(PROPERTIES) as file:
            root, seal = ElementTree.fromstring(file.read(_MOST_BYTES)), seal_of(parts)
    except _DAMAGE:
        return {}, False
    found = {each.get("name", ""): "".join(each.itertext()).strip() for each in root}
    sheets = {name: text for name, text in found.items() if name.startswith(PROPERTY)}
    return {name.removeprefix(PROPERTY): text for name, text in sheets.items()}, found.get(
        SEAL
    ) == seal


class _Codes(dict[object, int]):
    """Each distinct cell's code, which is 0 for a blank."""

    def __init__(self, as_held: Callable[[Any], object]) -> None:
        self._as_held = as_held

    def __missing__(self, cell: object) -> int:
        text = _stable_text(self._as_held(cell))
        code = self[cell] = zlib.crc32(text.encode(errors="backslashreplace"))
        return code


def _stable_text(cell: object) -> str:
    if isinstance(cell, int | float):
        is_long = abs(cell) >= 10**_SIGNIFICANT
        return f"{cell:.0f}" if is_long else f"{cell + 0.0:.{_SIGNIFICANT}g}"
    if isinstance(cell, date):
        moment = cell if isinstance(cell, datetime) else datetime(cell.year, cell.month, cell.day)
        return f"{(moment - _EPOCH).total_seconds():.3f} s"
    return "" if cell is None else _UNSTABLE.sub("", str(cell))
