"""A saved plan's cell, which is text in CSV and has a type in a workbook or in JSON."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from typing import Any

import numpy as np

from mga._base.checks import show
from mga._base.text import guarded
from mga._evaluators.rules import Array

Cell = Any
#: A spreadsheet that saves CSV keeps about ten digits.
_RELATIVE_ERROR = 2e-9
_GUARD = re.compile(r"""(?:\A|(?<=[;\t\r\n]))'(?=['"\s]*[-=+@\t\r])""")
#: Dates are written to the second.
_DATE_ERROR = timedelta(seconds=1)


def text_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return "" if cell is None else str(cell).removesuffix(".0")


def number_of(cell: Cell) -> float:
    """NaN if it is none."""
    try:
        return float(cell.replace(",", ".") if isinstance(cell, str) else cell)
    except (ValueError, TypeError, OverflowError):
        return math.nan


def numbers_of(column: Sequence[Cell]) -> Array:
    try:
        return np.fromiter(map(float, column), float)
    except (ValueError, TypeError, OverflowError):
        return np.array([*map(number_of, column)])


def moment_of(cell: Cell) -> datetime | None:
    if isinstance(cell, datetime):
        return cell
    if not isinstance(cell, str | date):
        return None
    try:
        return datetime.fromisoformat(str(cell))
    except ValueError:
        return None


def is_blank(cell: Cell) -> bool:
    return cell is None or cell == ""


def are_close(one: Any, other: Any, scale: Any = 0) -> Array:
    """`scale` is the size of the numbers that these were worked out from."""
    size = np.maximum(np.maximum(np.abs(one), np.abs(other)), scale)
    is_whole = (one == np.floor(one)) & (other == np.floor(other))
    return np.asarray(np.abs(one - other) <= np.where(is_whole, 0, _RELATIVE_ERROR * size))


def is_same(cell: Cell, expected: Cell) -> bool:
    """Whether a cell says what is expected, in the way of any of the formats."""
    if cell == expected:
        return True
    if isinstance(expected, date):
        found, wanted = moment_of(cell), moment_of(expected)
        if found is None or wanted is None:
            return False
        return abs(found.replace(tzinfo=None) - wanted.replace(tzinfo=None)) < _DATE_ERROR
    text = text_of(expected)
    if _loosely(text_of(cell)) in (_loosely(text), _loosely(guarded(text))):
        return True
    return math.isclose(number_of(cell), number_of(expected), rel_tol=_RELATIVE_ERROR)


def shown(cell: Cell) -> str:
    if is_blank(cell):
        return "blank"
    if isinstance(cell, float):
        return f"{cell:.12g}"
    return show(text_of(cell)) if math.isnan(number_of(cell)) or cell is bool(cell) else str(cell)


def unguarded(texts: Sequence[str], known: Iterable[str]) -> list[str]:
    """Names as the shop has them, if CSV has put apostrophes before them."""
    plain = {name: name for name in known}
    in_csv = {guarded(name): name for name in plain}
    found = max(plain, in_csv, key=lambda names: len(names.keys() & set(texts)))
    return [found.get(text, text) for text in texts]


def without_guards(texts: Sequence[str]) -> list[str]:
    """The same where no shop is at hand, for names that are known to come from CSV."""
    plain = {text: _GUARD.sub("", text) for text in set(texts)}
    return [plain[text] if guarded(plain[text]) == text else text for text in texts]


def _loosely(text: str) -> str:
    return "".join(filter(str.isprintable, "".join(unicodedata.normalize("NFC", text).split())))
