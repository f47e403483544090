"""Rows of cells as their distinct values, so that each is sent and parsed only once.

Like `workbook_child`, this imports nothing of the package.
"""

from __future__ import annotations

import itertools
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence

_ROWS_AT_ONCE = 256

#: The distinct values, each cell's index among them row after row, and the rows' lengths.
Coded = tuple[list[object], "array[int]", "array[int]"]


def coded(rows: Iterable[Sequence[object]], most_rows: int, most_cells: int) -> Coded:
    """Code 0 is the blank. An OverflowError comes as soon as the rows would fill too many cells."""
    code_of: dict[object, int] = defaultdict(itertools.count(1).__next__, {"": 0})
    codes, lengths, width = array("i"), array("i"), 0
    pending = iter(rows)
    while batch := list(itertools.islice(pending, _ROWS_AT_ONCE)):
        lengths.extend(map(len, batch))
        width = max(width, *lengths[-len(batch) :])
        if len(lengths) * width > most_cells or len(lengths) > most_rows:
            raise OverflowError(f"over {len(lengths):,} rows of {width:,} cells")
        values = list(itertools.chain.from_iterable(batch))
        if bool in set(map(type, values)):  # As a key, True is the number 1.
            values = [str(value) if isinstance(value, bool) else value for value in values]
        codes.fromlist(list(map(code_of.__getitem__, values)))
    return list(code_of), codes, lengths
