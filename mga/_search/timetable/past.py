"""A plant without the operations that have started, as it is at the time of a replanning."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mga._evaluators.progress import CHANGING_OVER, STARTED, Progress
from mga._evaluators.rules import NONE, UNLIMITED, Array
from mga._evaluators.tables import Tables
from mga._search.timetable.plant import Origins, Outset, Plant, Sequences


def from_now_on(plant: Plant, progress: Progress, sequences: Sequences, times: Tables) -> Plant:
    """`sequences` and `times` are of any timetable that keeps the progress."""
    rules, clock, now = plant.rules, plant.clock, progress.now.item()
    done, units = plant.visits & (progress.status == STARTED), plant.units(sequences)
    last_stage = np.where(done, np.arange(done.shape[1]), NONE).max(axis=1)
    last, has_started = (np.arange(len(done)), last_stage), last_stage != NONE

    def after_last(by_gap: Array) -> Array:
        return np.asarray(np.broadcast_to(by_gap, done.shape)[last])

    arrival = np.maximum(times.end[last] + rules.lags[last], now) * has_started
    goes_on = has_started & (plant.visits & ~done).any(axis=1)
    at_buffer = goes_on & (rules.buffers[last_stage] != UNLIMITED)
    is_inside = _in_last_batch(plant, done, sequences)
    holds_machine = np.zeros_like(done)
    holds_machine[last] = at_buffer & is_inside[last]
    wait_left = (times.end[last] + after_last(rules.max_waits) - arrival).clip(0)
    origins = Origins(
        stage=np.where(at_buffer, last_stage, NONE),
        machine=np.where(holds_machine[last], units[last], NONE),
        end=clock.from_wall(np.maximum(times.end[last], now)),
        wait_left=np.where(goes_on & after_last(rules.has_max_wait), wait_left, NONE),
    )
    free, family = plant.outset.free.copy(), plant.outset.family.copy()
    free[units[is_inside]], family[units[is_inside]] = 0, rules.family[np.nonzero(is_inside)[0]]
    left = np.where(holds_machine, times.end, times.leave)
    np.maximum.at(free, units[is_inside], clock.from_wall(left[is_inside]))
    release = np.maximum(plant.data.release, clock.from_wall(np.maximum(arrival, now)))
    return replace(
        plant,
        data=replace(plant.data, release=release),
        visits=plant.visits & ~done,
        outset=_outset(plant, progress, free, family),
        origins=origins,
    )


def _in_last_batch(plant: Plant, done: Array, sequences: Sequences) -> Array:
    """By job and stage: whether it is among the last that its machine has started."""
    cells, found = plant.in_turn(sequences, done), np.zeros_like(done)
    units, batches = plant.units(sequences)[cells], np.cumsum(~sequences.joins[cells])
    found[cells] = batches == batches[np.searchsorted(units, units, "right") - 1]
    return found


def _outset(plant: Plant, progress: Progress, free: Array, family: Array) -> Outset:
    """Nothing begins before the replanning, but a changeover that is under way goes on."""
    now, rules = plant.clock.from_wall(progress.now).item(), plant.rules
    changing_to, changed_over = np.full_like(free, NONE), np.zeros_like(free)
    for job, stage in np.argwhere((progress.status == CHANGING_OVER) & plant.visits):
        unit = rules.first_machine[stage] + progress.machine[job, stage]
        begun = max(plant.clock.from_wall(progress.begun[job, stage]), free[unit])
        closed = np.diff(rules.calendars[rules.calendar_of[unit]].clip(begun, now)).sum()
        changing_to[unit], changed_over[unit] = job, max(now - begun - closed, 0)
    return Outset(np.maximum(free, now), family, changing_to, changed_over)
