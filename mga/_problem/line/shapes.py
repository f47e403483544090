"""The shapes that a rule's values may come in: a scalar for all, a list, or labelled."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mga._base import checks
from mga._problem.labels import REQUIRED, Axis

_DEEPEST = 4


def depth(values: Any, limit: int = _DEEPEST) -> int:
    """How many axes `values` has. A dict whose keys are pairs spans two."""
    if hasattr(values, "columns") or (hasattr(values, "ndim") and values.dtype != object):
        return int(values.ndim)
    if isinstance(values, Mapping):
        own = 2 if any(isinstance(key, tuple) for key in values) else 1
        items = list(values.values())
    elif checks.is_list(values):
        own, items = 1, values
    else:
        return 0
    if not limit or _are_numbers(items):
        return own
    if set(map(type, items)) <= {tuple, list} and _are_numbers(chain.from_iterable(items)):
        return own + 1  # A calendar's many pairs need no call each.
    return own + max(depth(item, limit - 1) for item in items)


def _are_numbers(items: Any) -> bool:
    return set(map(type, items)) <= {int, float}


def each(field: str, values: Any, axis: Axis, default: Any = REQUIRED) -> Any:
    """An item for each position of an axis, for all of which a scalar stands."""
    if not isinstance(values, Mapping) and not checks.is_list(values):
        return [values] * axis.count
    return axis.arrange(field, values, default)


def table(field: str, values: Any, rows: Axis, columns: Axis, default: Any = REQUIRED) -> Any:
    """Rows of equal length, each in the order of its axis."""
    if isinstance(values, np.ndarray) and values.shape == (rows.count, columns.count):
        return values
    arranged = rows.arrange(field, values, default)
    if hasattr(arranged, "columns"):
        arranged = [arranged.iloc[at] for at in range(rows.count)]
    return [each(f"{field}[{at}]", row, columns, default) for at, row in enumerate(arranged)]


def numbers(field: str, values: Any, *axes: Axis) -> NDArray[Any]:
    """Numbers that are not negative. An error names its cell on every axis."""
    if not all(axis.count for axis in axes):
        return checks.frozen(np.zeros([axis.count for axis in axes]), np.int64)

    def cell(*index: int) -> str:
        where = ", ".join(axis.of(at) for axis, at in zip(axes, index, strict=True))
        return f"{field}{''.join(f'[{at}]' for at in index)} ({where})"

    return checks.number_array(values, len(axes), cell)


def limits(field: str, values: Any, *axes: Axis) -> NDArray[Any]:
    """Numbers as above, or None or infinity for no limit. With a None, the array holds objects."""
    if getattr(values, "dtype", None) == np.dtype(np.int64):
        return numbers(field, values, *axes)
    cells = np.empty([axis.count for axis in axes], dtype=object)
    for index, row in enumerate(values.to_numpy() if hasattr(values, "columns") else values):
        for column, cell in enumerate(row if len(axes) == 2 else [row]):
            cells[(index, column)[: len(axes)]] = cell
    is_open = _where_open(cells)
    cells[is_open] = 0
    checked = numbers(field, cells, *axes)
    if not is_open.any():
        return checked
    cells = checked.astype(object)
    cells[is_open] = None
    cells.flags.writeable = False
    return cells


def with_blanks_open(values: Any) -> Any:
    """pandas turns None into NaN, so there alone NaN also stands for no limit."""
    return values.astype(object).where(values.notna(), None) if hasattr(values, "iloc") else values


def limited(values: NDArray[Any]) -> tuple[NDArray[Any], NDArray[np.bool_]]:
    """The numbers of `limits`, with 0 for None, and where there is one."""
    if values.dtype != object:
        return values, np.ones(values.shape, bool)
    is_given = ~_where_open(values)
    return np.array(np.where(is_given, values, 0).tolist()), is_given


def where_open(values: Any) -> NDArray[np.bool_]:
    """Which items of a list stand for no limit."""
    if getattr(getattr(values, "dtype", None), "kind", "O") in "iuf" and values.ndim == 1:
        numbers = np.asarray(values, float)
        return np.asarray((numbers == np.inf) | (np.isnan(numbers) & hasattr(values, "iloc")))
    items = with_blanks_open(values)
    return np.fromiter(map(_is_open, items), bool, len(items))


def _where_open(cells: NDArray[Any]) -> NDArray[np.bool_]:
    return np.fromiter(map(_is_open, cells.flat), bool, cells.size).reshape(cells.shape)


def _is_open(cell: object) -> bool:
    return cell is None or (checks.is_number(cell) and checks.as_float(cell) == np.inf)
