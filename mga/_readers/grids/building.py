"""From rows of values to a `Grid`."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np

from mga._base.checks import MAX_JOBS, MAX_OPERATIONS
from mga._readers.errors import ReadError
from mga._readers.grids import cells
from mga._readers.grids.grid import Grid, Merge, Origin
from mga._readers.log import ReadLog
from mga._readers.workbook.coded_rows import Coded, coded

_MAX_CELLS = MAX_OPERATIONS + 10 * MAX_JOBS
_MAX_ROWS = 10 * MAX_JOBS


def grid_of(
    rows: Iterable[Sequence[object]], log: ReadLog, *, points_are_decimal: bool = False
) -> Grid:
    try:
        found = coded(rows, _MAX_ROWS, _MAX_CELLS)
    except OverflowError as error:
        raise ReadError(f"the table is too large: {error}") from None
    return grid_of_coded(found, log, points_are_decimal=points_are_decimal)


def grid_of_coded(
    rows: Coded,
    log: ReadLog,
    *,
    points_are_decimal: bool = False,
    corner: tuple[int, int] = (0, 0),
    merges: Iterable[Merge] = (),
) -> Grid:
    """The first cell has `corner` rows above and columns before it."""
    values, flat, lengths = rows
    codes = np.zeros((len(lengths), np.max(lengths, initial=0)), dtype=np.intc)
    codes[np.arange(codes.shape[1]) < np.array(lengths)[:, None]] = flat
    distinct = cells.all_plain(values)
    # Nearly all distinct cells of a large table are names or floats, and need no parsing.
    numbers = np.array([cell if type(cell) is float else math.nan for cell in distinct])
    kinds = np.where(np.isnan(numbers), cells.TEXT, cells.NUMBER).astype(np.int8)
    places = cells.other_than_names_and_floats(distinct)
    others = [distinct[at] for at in places]
    mark = log.options.decimal or cells.decimal_mark(others, points_are_decimal)
    if mark == ",":
        log.note("decimal commas")
    kinds[places], numbers[places] = zip(*(cells.parse(cell, mark) for cell in others), strict=True)
    return Grid(
        np.asfortranarray(codes),
        distinct,
        kinds,
        # Whatever lies beyond is refused as too large, and must not overflow before then.
        np.clip(numbers, -cells.EXACT_LIMIT, cells.EXACT_LIMIT),
        np.arange(codes.shape[0]) + corner[0] + 1,
        np.arange(codes.shape[1]) + corner[1] + 1,
        Origin(log.meanings),
        merges=tuple(merges),
    )
