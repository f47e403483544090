"""The Gantt chart in Matplotlib. Only this module imports it at the top."""

from __future__ import annotations

import math
import warnings
from functools import cache
from typing import Any, BinaryIO

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.patches import Patch
from matplotlib.text import Text
from numpy.typing import NDArray

from mga._instance import Instance
from mga._report import Report
from mga._text import label, number
from mga._writers import chart

#: A machine's row is 1 high. These are the top and bottom of a bar and of its mark for lateness.
_BAR, _LATE_MARK = (-0.4, 0.4), (0.27, 0.4)
_MOST_MACHINES_NAMED = 60
_MOST_VECTOR_BARS = 20_000
#: Matplotlib's own font has no Chinese, Japanese, Korean or Thai.
_FALLBACK_FONTS = (
    *("Noto Sans CJK SC", "Noto Sans CJK JP", "Noto Sans Thai", "Arial Unicode MS"),
    *("Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "Leelawadee UI"),
)


def figure_size(shop: Instance) -> tuple[float, float]:
    """In inches."""
    width = min(max(0.27 * (shop.n_jobs + shop.n_machines), 11), 18)
    return width, min(1.5 + 0.55 * shop.n_machines, 13)


def save(report: Report, file: BinaryIO, extension: str) -> None:
    # Without pyplot, no window opens and the caller's current figure stays as it is.
    with mpl.rc_context({"svg.fonttype": "none", "text.usetex": False}), warnings.catch_warnings():
        if extension == "svg":  # The viewer's fonts will draw the text.
            warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figure_size(report.shop), layout="constrained")
        draw_gantt(report, figure.add_subplot())
        figure.savefig(file, format=extension, dpi=130)


def draw_gantt(report: Report, ax: Axes) -> None:
    schedule = report.schedule
    start, end = schedule.start[schedule.sequence], schedule.end[schedule.sequence]
    run = chart.jobs_per_colour(report.shop.n_jobs)
    colours = to_rgba_array(list(chart.COLOURS))[np.arange(len(start)) // run % len(chart.COLOURS)]
    style: dict[str, Any]
    style = {"linewidths": 0.5 if run == 1 else 0, "edgecolors": "white", "antialiased": run == 1}
    fill = colours.repeat(report.shop.n_machines, axis=0)
    ax.add_collection(_bars(start, end, _BAR, facecolors=fill, gid="operations", **style))
    if report.late.any():
        late = _bars(start[report.late], end[report.late], _LATE_MARK, gid="late", **style)
        late.set_facecolor(chart.LATE)
        ax.add_collection(late)
        mark = Patch(color=chart.LATE, label="Late job")
        place: dict[str, Any] = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0}
        ax.legend(handles=[mark], frameon=False, handleheight=0.2, **place)
    ax.add_artist(_JobLabels(ax, schedule.job_names, start, end))
    _draw_frame(report, ax)
    ax.set_xlabel("Time" if run == 1 else f"Time (each colour is a run of {run:,} jobs)")


def _bars(
    start: NDArray[Any], end: NDArray[Any], span: tuple[float, float], **style: Any
) -> PolyCollection:
    top, bottom = (np.indices(start.shape)[1] + edge for edge in span)
    corners: Any = np.stack([start, top, end, top, end, bottom, start, bottom], axis=-1)
    return PolyCollection(
        corners.reshape(-1, 4, 2), rasterized=start.size > _MOST_VECTOR_BARS, **style
    )


def _draw_frame(report: Report, ax: Axes) -> None:
    names = report.shop.machine_names
    named = range(0, len(names), math.ceil(len(names) / _MOST_MACHINES_NAMED))
    ax.set_yticks(named, [label(names[machine], 28) for machine in named], **_literal())
    ax.set_ylim(len(names) - 0.5, -0.5)
    ax.set_xlim(0, 1.005 * report.measures["makespan"] or 1)
    ax.xaxis.set_major_formatter(lambda time, _: number(float(time)))
    ax.set_title(f"{report.title}\n{report.headline}", loc="left", fontsize=11, **_literal())
    ax.tick_params(axis="y", length=0)
    ax.grid(axis="x", color="#e3e7ec")
    ax.set_axisbelow(True)
    ax.spines[["top", "right", "left"]].set_visible(False)


def _literal() -> dict[str, Any]:
    """The properties of text that holds a user's words: a dollar sign starts no formula."""
    installed = set(fontManager.get_font_names())
    fonts = [*mpl.rcParams["font.family"], *(f for f in _FALLBACK_FONTS if f in installed)]
    return {"parse_math": False, "usetex": False, "fontfamily": fonts}


class _JobLabels(Artist):
    """The jobs' names on the bars that have room, decided anew at each size and zoom."""

    zorder = 3

    def __init__(
        self, ax: Axes, names: tuple[str, ...], start: NDArray[Any], end: NDArray[Any]
    ) -> None:
        super().__init__()
        self._ax, self._names, self._start, self._end = ax, names, start, end
        self._text = Text(ha="center", va="center", color=chart.INK, **_literal())
        self._text.set_figure(ax.figure)
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        if not self.get_visible():
            return
        frame = self._ax.bbox
        (x0, y0), (x1, y1) = self._ax.transData.transform([(0, 0), (1, 1)])
        left, right = (
            np.clip(x0 + (x1 - x0) * times, frame.x0, frame.x1)
            for times in (self._start, self._end)
        )
        middles = y0 + (y1 - y0) * (np.arange(left.shape[1]) + (_BAR[0] + _LATE_MARK[0]) / 2)
        height = abs(y1 - y0) * (_LATE_MARK[0] - _BAR[0])
        point = float(np.asarray(renderer.points_to_pixels(1.0)))
        roomy = (right - left >= 7 * point) & (frame.y0 < middles) & (middles < frame.y1)

        @cache
        def length(name: str, size: int) -> float:
            self._text.set(text=name, fontsize=size, rotation=0)
            return self._text.get_window_extent(renderer).width

        for position, machine in np.argwhere(roomy & (height >= 7 * point)):
            low, high = left[position, machine], right[position, machine]
            name = label(self._names[position], 24)
            for size, angle in ((9, 0), (7, 0), (7, 90), (6, 90)):
                along, across = (height, high - low) if angle else (high - low - 2 * point, height)
                if length(name, size) <= along and size * point <= across:
                    middle = ((low + high) / 2, middles[machine])
                    self._text.set(text=name, fontsize=size, rotation=angle, position=middle)
                    self._text.draw(renderer)
                    break
