"""One timetable as a chart draws it: the plan, the given sequence, or the previous plan.

In all of them a job is known by its position in the plan.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mga._evaluators.rules import Array
from mga._solution import measures
from mga._solution.batches import Batches
from mga._solution.breaks import BreaksByCause, breaks_by_cause
from mga._solution.queues import Queue
from mga._solution.snapshot import TRACK_TIMES, Snapshot, Track
from mga._solution.summary import Summary


class Lane(NamedTuple):
    """One machine's row. The arrays up to `closed` have an item per operation, in turn."""

    name: str
    stage: int
    job: Array
    setup_start: Array
    setup_end: Array
    start: Array
    end: Array
    leave: Array
    #: The jobs of a batch share the row's height: this is each one's part, and how many there are.
    slot: Array
    slots: Array
    #: The longest piece of the operation between two nights or breakdowns, which bears its name.
    named_from: Array
    named_to: Array
    #: Rows of (from, to): whenever it does not work, and of that the short breaks and the downtime.
    closed: Array
    pause: Array
    down: Array
    #: The breaks that lie within an operation.
    split: Array


class Panel(NamedTuple):
    title: str
    headline: str
    lanes: list[Lane]
    #: By position in the plan: the job's place in this timetable's own sequence, its end and its
    #: tardiness. The end is NaN for a job that it lacks.
    places: Array
    finish: Array
    tardiness: Array
    #: None for the previous plan, whose shop is not known.
    summary: Summary | None


def panel_of(own: Summary, plan: Summary, title: str, span: tuple[float, float]) -> Panel:
    schedule, jobs = own.schedule, plan.schedule.sequence
    position, lanes = np.argsort(jobs), []
    for queue, breaks in zip(
        own.queues, breaks_by_cause(own.shop, own.queues, span[1]), strict=True
    ):
        batches = Batches.of(schedule, queue)
        operations = position[queue.jobs], own.times_on(queue), batches
        lanes.append(_lane(own.short_names[queue.name], queue, operations, breaks, span))
    tardiness = np.zeros(len(jobs)) if schedule.tardiness is None else schedule.tardiness[jobs]
    places = np.argsort(schedule.sequence)[jobs]
    return Panel(title, own.headline, lanes, places, schedule.end[jobs, -1], tardiness, own)


def previous_panel(previous: Snapshot, plan: Summary, span: tuple[float, float]) -> Panel:
    """On the plan's machines, and without the jobs that have gone since."""
    position_of = {name: position for position, name in enumerate(plan.schedule.job_names)}
    position = np.array([position_of.get(name, -1) for name in previous.job_names])
    tracks = {(track.stage, track.machine): track for track in previous.tracks}
    shop, queues, operations = plan.shop, [], []
    for queue in plan.queues:
        unused = Track("", "", np.zeros(0, int), np.zeros((0, len(TRACK_TIMES))), queue.breaks)
        track = tracks.get((shop.machine_names[queue.stage], queue.name), unused)
        is_kept = position[track.jobs] >= 0
        jobs, times = position[track.jobs][is_kept], track.times[is_kept]
        breaks = _continued(track, queue.breaks)
        queues.append(Queue(queue.stage, queue.name, jobs, breaks, queue.ready))
        start, end = times[:, 2], times[:, 3]
        joins = (np.diff(start, prepend=np.nan) == 0) & (np.diff(end, prepend=np.nan) == 0)
        operations.append((jobs, times, Batches.beginning(~joins | (end == start))))
    lanes = [
        _lane(plan.short_names[queue.name], queue, own, breaks, span)
        for queue, own, breaks in zip(
            queues, operations, breaks_by_cause(shop, queues, span[1]), strict=True
        )
    ]
    finish, tardiness = np.full(shop.n_jobs, np.nan), np.zeros(shop.n_jobs)
    is_kept = position >= 0
    finish[position[is_kept]] = previous.ends[is_kept]
    tardiness[position[is_kept]] = previous.tardiness[is_kept]
    headline = measures.headline(previous.measures, plan.timebase, plan.objective)
    headline = "INFEASIBLE  ·  " * bool(previous.faults) + headline
    return Panel("Previous plan", headline, lanes, np.arange(shop.n_jobs), finish, tardiness, None)


def _continued(track: Track, breaks: Array) -> Array:
    """A saved table has a machine's breaks only up to the plan's end. Today's follow them."""
    known = max(track.breaks.max(initial=0), track.times.max(initial=0))
    return np.vstack([track.breaks, breaks[breaks[:, 0] > known]])


def _lane(
    name: str,
    queue: Queue,
    operations: tuple[Array, Array, Batches],
    breaks: BreaksByCause,
    span: tuple[float, float],
) -> Lane:
    jobs, times, batches = operations
    setup_start, setup_end, start, end, leave = times.T
    closed = np.vstack([[0, queue.ready], np.maximum(queue.breaks, queue.ready)])
    long_stops = np.sort(np.vstack([breaks.closed, breaks.down]), axis=0)
    named_from, named_to = _longest_pieces(start, end, long_stops)
    return Lane(
        name,
        queue.stage,
        jobs,
        setup_start,
        setup_end,
        start,
        end,
        leave,
        slot=np.arange(len(jobs)) - batches.first[batches.number],
        slots=batches.size[batches.number],
        named_from=named_from,
        named_to=named_to,
        closed=_within(span, closed),
        pause=_within(span, breaks.pause),
        down=_within(span, breaks.down),
        split=_inside(start, end, queue.breaks),
    )


def _within(span: tuple[float, float], periods: Array) -> Array:
    periods = periods.clip(*span)
    return np.asarray(periods[periods[:, 1] > periods[:, 0]])


def _inside(start: Array, end: Array, breaks: Array) -> Array:
    under_way = np.searchsorted(start, breaks[:, 0])
    return np.asarray(breaks[np.concatenate([[-np.inf], end])[under_way] > breaks[:, 1]])


def _longest_pieces(start: Array, end: Array, stops: Array) -> tuple[Array, Array]:
    first, last = np.searchsorted(stops[:, 1], start, "right"), np.searchsorted(stops[:, 0], end)
    found = np.column_stack([start, end]).astype(float)
    for turn in np.flatnonzero(last > first).tolist():
        edges = [start[turn], *stops[first[turn] : last[turn]].ravel(), end[turn]]
        pieces = np.reshape(edges, (-1, 2))
        found[turn] = pieces[np.diff(pieces).argmax()]
    return found[:, 0], found[:, 1]
