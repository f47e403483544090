"""What a Gantt chart shows, be it a page or a picture."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mga._evaluators.rules import Array
from mga._solution.snapshot import Snapshot
from mga._solution.summary import Summary
from mga._writers import tables
from mga._writers.gantt import style
from mga._writers.gantt.panels import Lane, Panel, panel_of, previous_panel

#: Another timetable is drawn beside the plan up to this many operations.
_MOST_COMPARED = 200_000
#: The share of the time axis that may lie before the first operation.
_MOST_EMPTY = 0.2
#: Times when every machine is closed are folded once they take this share of the axis.
_FOLD_FROM = 0.25
#: The width of one fold and of all together, as shares of the open time.
_FOLD, _ALL_FOLDS = 0.012, 0.1


class Marks(NamedTuple):
    """Rows of (lane, turn) in the plan's own panel."""

    pinned: Array
    broken: Array
    #: The last operation of each job that has a deadline.
    deadline: Array


@dataclass(frozen=True)
class Chart:
    summary: Summary
    is_compared: bool = True

    @cached_property
    def panels(self) -> list[Panel]:
        """The plan, and below it the previous plan, or else the given sequence if that differs."""
        summary, other = self.summary, self._other
        panels = [panel_of(summary, summary, "", self.span)]
        if isinstance(other, Snapshot):
            panels.append(previous_panel(other, summary, self.span))
        elif other is not None:
            panels.append(panel_of(other, summary, "Given sequence", self.span))
        return panels

    @cached_property
    def _other(self) -> Snapshot | Summary | None:
        summary = self.summary
        if not self.is_compared or summary.shop.times.size > _MOST_COMPARED:
            return None
        if summary.previous is not None:
            return summary.previous
        return None if summary.schedule == summary.given.schedule else summary.given

    @cached_property
    def span(self) -> tuple[float, float]:
        """From zero, unless the work would be squeezed, as when release dates are timestamps."""
        other = self._other
        schedules = [own.schedule for own in (self.summary, other) if isinstance(own, Summary)]
        first = min(schedule.setup_start.min().item() for schedule in schedules)
        last = max(schedule.end.max().item() for schedule in schedules)
        last = max(last, other.ends.max().item()) if isinstance(other, Snapshot) else last
        first = first if first > _MOST_EMPTY * last else 0
        return first, last if last > first else first + 1

    @cached_property
    def families(self) -> list[str]:
        """Those that colour the bars, which they do if there are enough colours."""
        shop = self.summary.shop
        names = [] if shop.families is None else sorted(set(tables.family_labels(shop)))
        return names if 1 < len(names) <= len(style.COLOURS) else []

    @cached_property
    def colours(self) -> Array:
        """By position, an index into `style.COLOURS`, and into `families` if there are any."""
        if not self.families:
            return np.arange(self.summary.shop.n_jobs) // self.jobs_per_colour % len(style.COLOURS)
        labels = np.array(tables.family_labels(self.summary.shop))
        return np.asarray(np.searchsorted(self.families, labels)[self.summary.schedule.sequence])

    @property
    def jobs_per_colour(self) -> int:
        return 1 if self.families else style.jobs_per_colour(self.summary.shop.n_jobs)

    @cached_property
    def folds(self) -> Array:
        """Rows of (from, to, width): the nights and weekends that the axis draws narrow."""
        first, last = self.span
        closed = _common([_off_shift(lane) for lane in self.panels[0].lanes])
        lengths = closed[:, 1] - closed[:, 0]
        opened = last - first - lengths.sum()
        if self.summary.shop.start is None or lengths.sum() < _FOLD_FROM * (last - first):
            return np.zeros((0, 3))
        width = (opened or last - first) * min(_FOLD, _ALL_FOLDS / len(closed))
        return np.column_stack([closed, np.full(len(closed), width)])[lengths > width]

    @cached_property
    def marks(self) -> Marks:
        summary, visits = self.summary, self.summary.schedule.visits
        last = visits.shape[1] - 1 - visits[:, ::-1].argmax(axis=1)
        due = [(job, last[job]) for job in np.flatnonzero(summary.deadlines < np.inf).tolist()]
        return Marks(self._located(summary.pins), self._located(summary.faults), self._located(due))

    def _located(self, operations: Iterable[tuple[int, int]]) -> Array:
        is_marked = np.zeros(self.summary.shop.times.shape, bool)
        for operation in operations:
            is_marked[operation] = True
        found = [
            (lane, turn)
            for lane, queue in enumerate(self.summary.queues)
            for turn in np.flatnonzero(queue.of(is_marked)).tolist()
        ]
        return np.array(found, int).reshape(-1, 2)


def _off_shift(lane: Lane) -> Array:
    """A breakdown or a lunch is never folded away, even if it stops every machine."""
    kept = np.sort(np.vstack([lane.down, lane.pause]), axis=0)
    return _common([lane.closed, np.concatenate([[-1], kept.ravel(), [np.inf]]).reshape(-1, 2)])


def _common(calendars: list[Array]) -> Array:
    """The periods that lie in all of them."""
    edges, index = np.unique(np.concatenate(calendars).ravel(), return_inverse=True)
    steps = np.bincount(index, np.tile([1, -1], len(index) // 2), len(edges))
    is_inside = np.cumsum(steps) == len(calendars)
    return np.asarray(edges[np.diff(is_inside, prepend=False)].reshape(-1, 2))
