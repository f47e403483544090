"""The Gantt chart in Matplotlib. This module is imported only once a chart is to be drawn."""

from __future__ import annotations

import math
import textwrap
import warnings
from typing import Any, BinaryIO

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from mga._base.text import label, printable
from mga._solution.machine_times import USES
from mga._solution.summary import Summary
from mga._solution.words import in_words
from mga._writers.gantt import style
from mga._writers.gantt.chart import Chart
from mga._writers.gantt.labels import literal
from mga._writers.gantt.panel import FITS_ANY_BAR, bars, draw_panel, frame_lanes

_MOST_LISTED, _MOST_LATE_NAMED = 120, 12
#: In inches: the chart's width, the shares beside it, a machine's row and all rows together.
_WIDTH, _SHARES, _ROW, _ALL_ROWS = (11, 18), 1.7, 0.55, 9
_INCHES_PER_JOB, _INCHES_PER_LETTER, _INCHES_PER_LINE, _FRAME = 0.27, 0.075, 0.2, 1.2
#: The height of the given sequence's rows, as a share of the plan's, and the least in inches.
_GIVEN_SCALE, _LEAST_ROW = 0.5, 0.16
#: In inches, with the space around it.
_KEY_PATCH = 0.6
_SHARE_BAR = (-0.3, 0.3)


def save(summary: Summary, file: BinaryIO, extension: str) -> None:
    # Without pyplot, no window opens and the caller's current figure stays as it is.
    with mpl.rc_context({"svg.fonttype": "none", "text.usetex": False}), warnings.catch_warnings():
        if extension == "svg":  # The viewer's fonts will draw the text.
            warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(layout="constrained")
        fill_figure(summary, figure)
        figure.savefig(file, format=extension, dpi=130)


def fill_figure(summary: Summary, figure: Figure) -> Axes:
    """Size the figure for the shop, and draw all that there is to show. Returns the plan's axes."""
    chart, shop, n_lanes = Chart(summary), summary.shop, len(summary.queues)
    width = float(np.clip(_INCHES_PER_JOB * (shop.n_jobs + shop.n_machines), *_WIDTH))
    rows = min(_ROW * n_lanes, _ALL_ROWS)
    heights = [rows, max(_GIVEN_SCALE * rows, min(_LEAST_ROW * n_lanes, rows))][: len(chart.panels)]
    grid = figure.add_gridspec(
        len(heights), 2, height_ratios=heights, width_ratios=[width, _SHARES]
    )
    axes = [figure.add_subplot(grid[0, 0])]
    axes += [figure.add_subplot(grid[1, 0], sharex=axes[0]) for _ in heights[1:]]
    for index, (panel, ax) in enumerate(zip(chart.panels, axes, strict=True)):
        draw_panel(chart, panel, ax)
        if panel.summary is not None:
            _draw_shares(panel.summary, figure.add_subplot(grid[index, 1]))
    footer = _draw_footer(chart, axes[-1], figure, width)
    figure.set_size_inches(width + _SHARES, sum(heights) + _FRAME * len(heights) + footer)
    figure.sca(axes[0])
    return axes[0]


def draw_gantt(summary: Summary, ax: Axes) -> None:
    chart = Chart(summary, is_compared=False)
    draw_panel(chart, chart.panels[0], ax)


def _draw_shares(panel: Summary, ax: Axes) -> None:
    """Beside each machine's row, what it does with its open time."""
    shares = np.array([time.shares() for time in panel.machine_times])
    before = shares.cumsum(axis=1) - shares
    for index, use in enumerate(USES):
        edges = before[:, index], before[:, index] + shares[:, index]
        ax.add_collection(
            bars(np.arange(len(shares)), *edges, _SHARE_BAR, color=style.USES[use], lw=0)
        )
    frame_lanes(ax, len(shares))
    ax.set(xlim=(0, 1), yticks=[])
    ax.set_xticks([0, 0.5, 1], ["0", "50%", "100%"], fontsize=8)
    stage, share = panel.bottleneck
    title = f"Bottleneck:\n{label(panel.short_names[stage], 18)}, {share:.0%} busy"
    ax.set_title(title, loc="left", fontsize=9, **literal())
    ax.set_xlabel("Open time (blue is work)", fontsize=8)


def _draw_footer(chart: Chart, ax: Axes, figure: Figure, width: float) -> float:
    """The broken rules, the late jobs and a key to long names. Returns their inches."""
    late, names = chart.summary.late_names(), chart.summary.schedule.job_names
    faults = [fault.message for fault in chart.summary.violations]
    texts = [
        f"{title}: {printable(in_words(items[:_MOST_LATE_NAMED], len(items)))}"
        for title, items in {"Broken rules": faults, "Late in the plan": late}.items()
        if items
    ]
    room = int((width - _SHARES) / _INCHES_PER_LETTER)
    if lines := [line for text in texts for line in textwrap.wrap(text, room)]:
        look: dict[str, Any] = {"color": style.LATE, "fontsize": 9, "va": "top", **literal()}
        place: dict[str, Any] = {
            "xycoords": ("axes fraction", ax.xaxis.label),
            "textcoords": "offset points",
        }
        ax.annotate("\n".join(lines), (0, 0), (0, -6), **place, **look)
    needs_key = len(names) <= _MOST_LISTED and max(map(len, names)) > FITS_ANY_BAR
    return _INCHES_PER_LINE * (
        len(lines) + (_draw_job_key(chart, figure, width) if needs_key else 0)
    )


def _draw_job_key(chart: Chart, figure: Figure, width: float) -> int:
    """List the jobs below the chart, and return the lines that this takes."""
    names = chart.summary.schedule.job_names
    entries = [f"#{place}  {label(name)}" for place, name in enumerate(names, 1)]
    n_columns = int(width / (_KEY_PATCH + _INCHES_PER_LETTER * max(map(len, entries))))
    patches = [Patch(color=style.COLOURS[index]) for index in chart.colours]
    key = figure.legend(patches, entries, loc="outside lower left", ncols=n_columns, frameon=False)
    for text in key.get_texts():
        text.set(fontsize=8, **literal())
    return math.ceil(len(names) / n_columns)
