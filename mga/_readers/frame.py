"""DataFrames, read without importing pandas."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from mga._readers.grids.building import grid_of
from mga._readers.grids.grid import Grid
from mga._readers.headers import units, words
from mga._readers.layouts import orientation
from mga._readers.log import ReadLog
from mga._readers.resolving.draft import Draft


def is_frame(source: object) -> bool:
    return hasattr(source, "iloc") and hasattr(source, "columns")


def read_frame(frame: Any, log: ReadLog) -> Draft:
    grid, has_header = grid_of_frame(frame, log)
    return orientation.read_table(grid, log.with_defaults(header=has_header))


def grid_of_frame(frame: Any, log: ReadLog) -> tuple[Grid, bool]:
    """The sheet that it would be saved as, and whether its row 1 is a header."""
    header = [_header_of(name) for name in frame.columns]
    has_header = header != list(range(len(header)))
    columns = [_values(frame.iloc[:, column]) for column in range(len(header))]
    index = frame.index
    # An unnamed index of whole numbers is what sorting and filtering leave behind.
    if any(index.names) or index.dtype.kind not in "iu":
        header[:0] = index.names
        columns[:0] = [_values(index.get_level_values(level)) for level in range(index.nlevels)]
    rows = [header] * has_header + list(map(list, zip(*columns, strict=True)))
    return grid_of(rows, log, points_are_decimal=True), has_header


def _header_of(name: object) -> object:
    """The last level of a header with several, and what the others add to its meaning."""
    if type(name) is not tuple:
        return name
    *upper, last = [level for level in name if level != ""] or [""]
    if upper and units.is_unit(str(last)):
        return f"{upper[-1]} ({last})"
    for level in map(str, upper):
        if words.label(level).role in words.NOT_TIMES:
            return (
                f"{level} {last}" if words.label(level).role in words.RULES else f"{last} {level}"
            )
        if (unit := words.label(level).unit) and not words.label(str(last)).unit:
            return f"{last} ({unit})"
    return last


def _values(series: Any) -> list[object]:
    if (
        str(series.dtype).casefold().startswith(("float32", "float["))
    ):  # Widened as it is, 0.1 would become 0.10000000149.
        series = series.astype("float32").astype(str).astype(float)
    return [
        None if missing else value if isinstance(value, Hashable) else str(value)
        for value, missing in zip(series.tolist(), series.isna().tolist(), strict=True)
    ]
