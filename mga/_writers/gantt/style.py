"""What the Gantt charts share: their colours, their limit, and the door to Matplotlib."""

from __future__ import annotations

import importlib
from datetime import datetime

from mga._problem.instance import Instance

#: Light enough for dark text, and without red, which means late.
COLOURS = (
    *("#8fbce6", "#f7c46c", "#8fd1a4", "#c3aee6", "#e8e08a"),
    *("#7fd3d6", "#d9b99b", "#b9c2cc", "#c2de8c", "#ecc0e4"),
)
LATE = "#c1121f"
INK = "#1d2733"
CLOSED = "#e4e7eb"
#: A short break, and downtime with its hatching.
PAUSE, DOWN, DOWN_LINES = "#b4bcc7", "#ffdfdc", "#d6453d"
#: Around an operation that breaks a rule.
BROKEN = "#d000b0"
NOW = "#0b57d0"
#: What a machine does with its time.
USES = {"work": "#5b9bd5", "changeover": "#4a5563", "blocked": "#e8710a", "idle": "#eef1f4"}

#: The seconds that may lie between two ticks of a date axis, which count from a Monday's midnight.
DATE_STEPS = (
    *(1, 5, 15, 30),
    *(60 * minutes for minutes in (1, 5, 15, 30, 60, 120, 240, 360)),
    *(86_400 * days for days in (1, 2, 7, 14, 28, 91, 364, 3640)),
)
A_MONDAY = datetime(2001, 1, 1)
#: A step is taken if this share of its ticks have room for a label.
TICKS_KEPT = 0.85
#: A step is passed over if it leaves more than this share of the axis without a tick.
MOST_BARE = 0.5
MOST_TICKS_TRIED = 300

_MAX_OPERATIONS = 1_000_000
_MOST_TOLD_APART = 120


def jobs_per_colour(n_jobs: int) -> int:
    """Where bars are too thin to follow one job, runs of jobs share a colour to show the flow."""
    if n_jobs <= _MOST_TOLD_APART:
        return 1
    round_sizes = (int(step * 10**power) for power in range(1, 7) for step in (1, 2, 5))
    return next(size for size in round_sizes if n_jobs <= 25 * size)


def check_size(shop: Instance) -> None:
    if shop.times.size > _MAX_OPERATIONS:
        raise ValueError(
            f"a chart holds {_MAX_OPERATIONS:,} operations, and the shop has {shop.times.size:,}"
        )


def require_matplotlib() -> None:
    try:
        importlib.import_module("matplotlib")
    except ImportError as error:
        raise ModuleNotFoundError(
            "plots and PNG, SVG or PDF charts need Matplotlib: run `pip install matplotlib`, or "
            '`pip install ".[plot]"` in a clone of mga. An .html chart needs nothing more',
            name="matplotlib",
        ) from error
