"""Users' names in Matplotlib: as plain text, and on the bars that have room for them."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from functools import cache
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.font_manager import fontManager
from matplotlib.text import Text
from numpy.typing import NDArray

from mga._writers.gantt import style

#: Matplotlib's own font has no Chinese, Japanese, Korean or Thai.
_FALLBACK_FONTS = (
    *("Noto Sans CJK SC", "Noto Sans CJK JP", "Noto Sans Thai", "Arial Unicode MS"),
    *("Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "Leelawadee UI"),
)
#: Font sizes, in points.
_LARGE, _SMALL, _TINY = 9, 7, 6


def literal() -> dict[str, Any]:
    """The properties of text that holds a user's words: a dollar sign starts no formula."""
    installed = set(fontManager.get_font_names())
    fonts = [*mpl.rcParams["font.family"], *(f for f in _FALLBACK_FONTS if f in installed)]
    return {"parse_math": False, "usetex": False, "fontfamily": fonts}


def part_of(span: tuple[Any, Any], slot: Any, slots: Any) -> tuple[Any, Any]:
    """The top and bottom of a job's part of a bar, which the jobs of a batch share."""
    height = (span[1] - span[0]) / slots
    return span[0] + slot * height, span[0] + (slot + 1) * height


class BarLabels(Artist):
    """Names on bars, fitted anew at each size and zoom.

    `bars` has rows of (lane, start, end, index into `wordings`, slot, slots). The first wording
    that fits is drawn.
    `span` is the top and bottom of the room for text, counted from the middle of a machine's row.
    If it `is_crowded`, a label spans many bars and gets a light ground.
    """

    zorder = 4

    def __init__(
        self,
        ax: Axes,
        wordings: list[tuple[str, ...]],
        bars: NDArray[Any],
        span: tuple[float, float],
        is_crowded: bool = False,
    ) -> None:
        super().__init__()
        self._ax, self._wordings, self._span = ax, wordings, span
        self._bars = bars
        self._text = Text(ha="center", va="center", color=style.INK, **literal())
        if is_crowded:
            self._text.set_bbox({"facecolor": "white", "alpha": 0.7, "pad": 0.5, "linewidth": 0})
        self._text.set_figure(ax.figure)
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        point = float(np.asarray(renderer.points_to_pixels(1.0)))

        @cache
        def extent(text: str, size: int, angle: int) -> tuple[float, float]:
            self._text.set(text=text, fontsize=size, rotation=angle)
            box = self._text.get_window_extent(renderer)
            return box.width + point * (0 if angle else 2), box.height

        for row, middle, width, height in self._bars_in_view(_TINY * point):
            for text, size, angle in _forms(self._wordings[row]):
                across, up = extent(text, size, angle)
                if across <= width and up <= height:
                    self._text.set(text=text, fontsize=size, rotation=angle, position=middle)
                    self._text.draw(renderer)
                    break

    def _bars_in_view(
        self, least: float
    ) -> Iterator[tuple[int, tuple[float, float], float, float]]:
        """Each bar's row, middle, width and height in pixels, if it is large enough."""
        frame = self._ax.bbox
        lane, start, end, row, slot, slots = self._bars.T
        top, bottom = part_of(self._span, slot, slots)
        to_pixels = self._ax.transData.transform
        left, upper = to_pixels(np.column_stack([start, lane + top])).T
        right, lower = to_pixels(np.column_stack([end, lane + bottom])).T
        left, right = left.clip(frame.x0, frame.x1), right.clip(frame.x0, frame.x1)
        width, height, y = right - left, abs(upper - lower), (upper + lower) / 2
        shown = (width >= least) & (height >= least) & (frame.y0 < y) & (y < frame.y1)
        for bar in np.flatnonzero(shown):
            yield int(row[bar]), (left[bar] + width[bar] / 2, y[bar]), width[bar], height[bar]


def _forms(wordings: tuple[str, ...]) -> Iterator[tuple[str, int, int]]:
    """Ways to label a bar, best first: the text, its size and its angle."""
    for whole in wordings:
        wrapped = "\n".join(textwrap.wrap(whole, len(whole) * 2 // 3 + 1, break_long_words=False))
        for size, angle in ((_LARGE, 0), (_SMALL, 0), (_SMALL, 90), (_TINY, 90)):
            yield whole, size, angle
            yield wrapped, size, angle
