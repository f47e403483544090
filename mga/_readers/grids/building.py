"""From rows of values to a `Grid`."""

from __future__ import annotations

import itertools
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from mga._base.checks import MAX_JOBS, MAX_OPERATIONS
from mga._readers.errors import ReadError
from mga._readers.grids import cells
from mga._readers.grids.grid import Grid, Merge, Origin
from mga._readers.log import ReadLog

_MAX_CELLS = MAX_OPERATIONS + 10 * MAX_JOBS
_MAX_ROWS = 10 * MAX_JOBS
_ROWS_AT_ONCE = 64


def grid_of(
    rows: Iterable[Sequence[object]],
    log: ReadLog,
    *,
    points_are_decimal: bool = False,
    corner: tuple[int, int] = (0, 0),
    merges: Iterable[Merge] = (),
) -> Grid:
    """The grid of `rows`, whose first cell has `corner` rows above and columns before it."""
    codes, values = _factorise(rows)
    distinct = [value if type(value) is float else cells.plain(value) for value in values]
    mark = log.options.decimal or cells.decimal_mark(distinct, points_are_decimal)
    if mark == ",":
        log.note("decimal commas")
    kinds, numbers = zip(*(cells.parse(cell, mark) for cell in distinct), strict=True)
    return Grid(
        codes,
        distinct,
        np.array(kinds, dtype=np.int8),
        # Whatever lies beyond is refused as too large, and must not overflow before then.
        np.clip(np.array(numbers, dtype=np.float64), -cells.EXACT_LIMIT, cells.EXACT_LIMIT),
        np.arange(codes.shape[0]) + corner[0] + 1,
        np.arange(codes.shape[1]) + corner[1] + 1,
        Origin(log.meanings),
        merges=tuple(merges),
    )


def _factorise(rows: Iterable[Sequence[object]]) -> tuple[NDArray[np.intc], list[object]]:
    # Code 0 is the blank that pads short rows.
    code_of: dict[object, int] = defaultdict(itertools.count(1).__next__, {"": 0})
    flat, lengths, width = array("i"), array("i"), 0
    pending = iter(rows)
    while batch := list(itertools.islice(pending, _ROWS_AT_ONCE)):
        lengths.extend(map(len, batch))
        width = max(width, *map(len, batch))
        if len(lengths) * width > _MAX_CELLS or len(lengths) > _MAX_ROWS:
            raise ReadError(
                f"the table is too large: over {len(lengths):,} rows of {width:,} cells"
            )
        values = list(itertools.chain.from_iterable(batch))
        if bool in set(map(type, values)):  # As a key, True is the number 1.
            values = [str(value) if isinstance(value, bool) else value for value in values]
        flat.fromlist(list(map(code_of.__getitem__, values)))
    codes = np.zeros((len(lengths), width), dtype=np.intc)
    codes[np.arange(width) < np.array(lengths)[:, None]] = flat
    return codes, list(code_of)
