"""The column that says when machines were closed, in cells like "Oven: 480..960 1920..2400".

A period stands in the row of the first operation that leaves the machine after it begins. The cell
names the machine, so that it stays true if its operation is given to another.
"""

from __future__ import annotations

import math

import numpy as np

from mga._evaluators.rules import Array

CLOSED = "machine_closed"
#: More periods than this might not fit into Excel's cell. The mark says that some are missing.
_MOST_PERIODS, _CUT = 600, "..."

Period = tuple[float, float]


def closed_cells(machine: str, breaks: Array, leaves: Array, until: float) -> dict[int, str]:
    """The cells of one machine that are not blank, by the turn of their operation."""
    if not len(leaves):
        return {}
    breaks = breaks[breaks[:, 0] < until]
    turns = np.searchsorted(leaves, breaks[:, 0], "right").clip(max=len(leaves) - 1)
    texts: dict[int, list[str]] = {}
    for turn, period in zip(turns.tolist(), breaks.tolist(), strict=True):
        texts.setdefault(turn, []).append("..".join(str(t).removesuffix(".0") for t in period))
    return {
        turn: " ".join([f"{machine}:", *own[:_MOST_PERIODS], *[_CUT] * (len(own) > _MOST_PERIODS)])
        for turn, own in texts.items()
    }


def is_cut(cell: str) -> bool:
    return cell.endswith(f" {_CUT}")


def periods_in(cell: str) -> tuple[str, list[Period]]:
    """The machine's name, which may be left out, and the periods. ValueError if it is neither."""
    machine, _, rest = cell.removesuffix(f" {_CUT}").rpartition(":")
    periods = []
    for word in rest.split():
        begin, end = map(float, word.rstrip(",;").split(".."))
        if not 0 <= begin <= end < math.inf:
            raise ValueError(word)
        periods.append((begin, end))
    return machine, periods


def merged(periods: list[Period]) -> Array:
    """Rows of (from, to), sorted and apart."""
    rows: list[list[float]] = []
    for begin, end in sorted(periods):
        if rows and begin <= rows[-1][1]:
            rows[-1][1] = max(rows[-1][1], end)
        elif begin < end:
            rows.append([begin, end])
    return np.array(rows, float).reshape(-1, 2)
