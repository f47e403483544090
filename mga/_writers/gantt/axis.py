"""Matplotlib's time axis: numbers, or dates with the closed times folded."""

from __future__ import annotations

import math
from datetime import date, datetime
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import Formatter, Locator

from mga._base.text import number
from mga._evaluators.rules import Array
from mga._solution.dates import Timebase
from mga._writers.gantt import style
from mga._writers.gantt.chart import Chart

#: Labels longer than this would run into each other at the usual number of ticks.
_LONGEST_TICK, _FEW_TICKS = 9, 5
_INCHES_PER_DATE = 0.6
_MINUTE, _DAY, _WEEK = 60, 86_400, 604_800
_MARGIN = 1.005


def set_time_axis(chart: Chart, ax: Axes) -> None:
    (first, last), timebase = chart.span, chart.summary.timebase
    if len(chart.folds):
        times, places = _knots(chart.folds)
        ax.set_xscale(
            "function", functions=(partial(_map, times, places), partial(_map, places, times))
        )
    ax.set_xlim(first, last if len(chart.folds) else first + _MARGIN * (last - first))
    if timebase.moment(last) is not None:
        ticks = _DateTicks(ax, timebase, chart.folds)
        ax.xaxis.set_major_locator(ticks)
        ax.xaxis.set_major_formatter(_DateLabels(timebase, ticks))
        return
    if len(number(last)) > _LONGEST_TICK:
        ax.locator_params(axis="x", nbins=_FEW_TICKS)
    ax.xaxis.set_major_formatter(lambda time, _: number(float(time)))


def _knots(folds: Array) -> tuple[Array, Array]:
    saved = np.concatenate([[0], np.cumsum(folds[:, 1] - folds[:, 0] - folds[:, 2])])
    times = folds[:, :2].ravel()
    return times, times - saved.repeat(2)[1:-1]


def _map(old: Array, new: Array, values: Any) -> Any:
    """From knot to knot, and with a slope of 1 outside them."""
    return values + np.interp(values, old, new - old)


class _DateTicks(Locator):
    """Round times, as close together as their labels allow."""

    def __init__(self, ax: Axes, timebase: Timebase, folds: Array) -> None:
        self._ax, self._timebase, self._folds = ax, timebase, folds
        #: The seconds between the ticks that were given last.
        self.step: float = _DAY

    def __call__(self) -> list[float]:
        """Chosen as on the page: see `dateTicks` in time.js."""
        first, last = sorted(self._ax.get_xlim())
        least = (last - first) * self._timebase.seconds / style.MOST_TICKS_TRIED
        found = None
        for step in (step for step in style.DATE_STEPS if step >= least):
            ticks = self._round_times(first, last, step)
            kept = self._spaced_out(ticks)
            gaps = np.abs(np.diff(self._pixels([first, *kept, last])))
            if len(kept) > 1 and gaps.max() <= style.MOST_BARE * gaps.sum():
                found = step, kept
                if len(kept) >= style.TICKS_KEPT * len(ticks):
                    break
        self.step, kept = found or self._even_ticks(first, last)
        return kept

    @property
    def _room(self) -> float:
        return _INCHES_PER_DATE * self._ax.figure.dpi

    def _pixels(self, times: Any) -> Array:
        return self._ax.transData.transform(np.column_stack([times, np.zeros(len(times))]))[:, 0]

    def _spaced_out(self, ticks: Array) -> list[float]:
        kept, before = [], -math.inf
        for tick, pixel in zip(ticks.tolist(), self._pixels(ticks), strict=True):
            if abs(pixel - before) >= self._room:
                kept.append(tick)
                before = pixel
        return kept

    def _even_ticks(self, first: float, last: float) -> tuple[float, list[float]]:
        scale = self._ax.xaxis.get_transform()
        left, right = scale.transform(np.array([first, last]))
        count = max(int(self._ax.bbox.width / (2 * self._room)), 2)
        step = float(right - left) / count
        ticks = scale.inverted().transform(left + step * (np.arange(count) + 0.5))
        return step * self._timebase.seconds, self._spaced_out(ticks)

    def _round_times(self, first: float, last: float, seconds: int) -> Array:
        """In a fold, a day's tick moves on to the start of work, and an hour's is left out."""
        step = seconds / self._timebase.seconds
        monday = self._timebase.time_at(style.A_MONDAY)
        counts = np.arange(math.floor((first - monday) / step), (last - monday) // step + 1)
        ticks = monday + step * counts
        if seconds >= _DAY > (first - ticks[0]) * self._timebase.seconds:
            ticks[0] = first  # The first day has its tick, although its midnight is out of view.
        for begin, end, _ in self._folds:
            is_folded = (begin <= ticks) & (ticks < end)
            ticks = np.where(is_folded, end, ticks) if seconds >= _DAY else ticks[~is_folded]
        return np.unique(ticks[(first <= ticks) & (ticks <= last)])


class _DateLabels(Formatter):
    """The time of day, with the date below it where that changes; or else just days."""

    def __init__(self, timebase: Timebase, ticks: _DateTicks) -> None:
        self._timebase, self._ticks = timebase, ticks

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self._timebase.when(float(x))

    def format_ticks(self, values: Any) -> list[str]:
        moments = [self._timebase.moment(value) for value in values]
        days = [None, *(moment and moment.date() for moment in moments)]
        return [self._label(*each) for each in zip(moments, days, strict=False)]

    def _label(self, moment: datetime | None, day_before: date | None) -> str:
        if moment is None:
            return ""
        day, step = f"{moment.day} {moment:%b}", self._ticks.step
        if step >= _DAY:
            return f"{day}\n{moment:%a}" if step <= _WEEK else f"{day}\n{moment:%Y}"
        time = f"{moment:%H:%M}" + f":{moment:%S}" * (step < _MINUTE)
        return time if moment.date() == day_before else f"{time}\n{moment:%a} {day}"
