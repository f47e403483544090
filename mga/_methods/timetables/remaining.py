"""`Remaining`: the part of a run's shop that is still open, and the way back to its incumbent."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mga._core import total_cost
from mga._evaluators.general import scalar
from mga._evaluators.progress import CHANGING_OVER, STARTED, Progress
from mga._evaluators.rules import Array
from mga._methods.context import SearchContext
from mga._problem.models import general_model, whole_data
from mga._problem.routings import cost_and_entries, routing_by_turn, turns_in, with_places_given
from mga._search.timetable.plant import NONE, Plant, Sequences, Times


class Remaining:
    """The frozen jobs' first operations stay where dispatching puts them."""

    def __init__(self, context: SearchContext) -> None:
        self._context, data = context, whole_data(context.model)
        self._model, whole = general_model(data), Plant.of(data)
        progress = data.all_rules().progress
        self._done = whole.visits & (progress is not None and progress.status == STARTED)
        is_frozen = np.arange(len(data.times)) >= context.model.n_jobs
        is_first = whole.visits & (np.cumsum(whole.visits, axis=1) == 1)
        self._is_fixed = is_first & is_frozen[:, None] & ~self._done
        setup, start, end, leave, self._whole = self._incumbent_tables()
        plant = replace(whole, is_fixed=self._is_fixed)
        if progress is not None:
            times = Times(*map(whole.clock.from_wall, (start, end, leave)))
            plant = _from_now_on(plant.after_doing(self._done, self._whole, times), progress)
        is_open = np.asarray(plant.visits.any(axis=1))
        self._jobs = np.flatnonzero(is_open)
        self.plant = plant.of_jobs(self._jobs) if is_open.any() else None
        #: Each objective's cost of what is over.
        self.sunk = self._cost_of(~is_open, end, (setup * self._done).sum(axis=1))

    def incumbent(self) -> Sequences:
        return self._incumbent_tables()[-1].of_jobs(self._jobs)

    def offer(self, sequences: Sequences) -> None:
        assert self.plant is not None
        is_open, whole = self.plant.visits, self._whole
        turn, machine = whole.turn - len(whole.turn), whole.machine.copy()
        turn[self._jobs] = np.where(is_open, sequences.turn, turn[self._jobs])
        machine[self._jobs] = np.where(is_open, sequences.machine, machine[self._jobs])
        try:
            routing = with_places_given(self._model, routing_by_turn(turn, machine))
            cost, entries = cost_and_entries(self._model, routing)
        except ValueError:  # Jobs that end together can get a buffer's last place in either order.
            return
        order = np.argsort(entries[: self._context.model.n_jobs], kind="stable")
        self._context.incumbent.offer_routed(order.astype(np.int32), routing, cost)

    def _incumbent_tables(self) -> tuple[Array, Array, Array, Array, Sequences]:
        context, n_free = self._context, self._context.model.n_jobs
        order = np.append(np.arange(n_free, self._model.n_jobs), context.best).astype(np.int32)
        routing = context.incumbent.routing
        _, setup, start, end, leave, machine = scalar.timetable(self._model.capsule, order, routing)
        ties = turns_in(np.array([[order]]) if routing is None else routing)
        rank = np.where(self._done, 0, np.where(self._is_fixed, 1, 2))
        keys = np.broadcast_arrays(ties, leave, start, rank)
        turn = np.argsort(np.lexsort([key.T for key in keys]), axis=1).T
        return setup.clip(0), start, end, leave, Sequences(machine.clip(0), turn)

    def _cost_of(self, is_over: Array, end: Array, setups: Array) -> tuple[int, int]:
        data = self._model.data
        ends = np.maximum(end.max(axis=1), data.release)
        costs = [0, 0]
        for index, goal in enumerate(data.goals):
            columns = np.array([ends, setups, goal.due, goal.weight])
            counted = np.ascontiguousarray(columns[:, is_over] if goal.kind.is_timed else columns)
            costs[index] = int(total_cost(counted, goal.kind)) if counted.size else 0
        return costs[0], costs[1]


def _from_now_on(plant: Plant, progress: Progress) -> Plant:
    """Nothing begins before the replanning, but a changeover that is under way goes on."""
    now, rules = plant.clock.from_wall(progress.now), plant.rules
    changing_to, changed_over = np.full_like(plant.changing_to, NONE), 0 * plant.changed_over
    units = plant.units(Sequences(progress.machine, progress.machine))
    for job, stage in np.argwhere((progress.status == CHANGING_OVER) & plant.visits):
        unit = units[job, stage]
        begun = max(plant.clock.from_wall(progress.begun[job, stage]), plant.before.time[unit])
        closed = np.diff(rules.calendars[rules.calendar_of[unit]].clip(begun, now)).sum()
        changing_to[unit], changed_over[unit] = job, max(now.item() - begun - closed, 0)
    return replace(
        plant,
        data=replace(plant.data, release=np.maximum(plant.data.release, now)),
        before=replace(plant.before, time=np.maximum(plant.before.time, now)),
        origins=replace(plant.origins, end=np.maximum(plant.origins.end, now)),
        changing_to=changing_to,
        changed_over=changed_over,
    )
