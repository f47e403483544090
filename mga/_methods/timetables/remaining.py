"""`Remaining`: the part of a run's shop that is still open, and the way back to its incumbent."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mga._core import total_cost
from mga._evaluators.general import scalar
from mga._evaluators.progress import STARTED
from mga._evaluators.rules import NONE, Array
from mga._evaluators.tables import Tables
from mga._methods.context import SearchContext, Stability
from mga._problem import routings
from mga._problem.models import general_model, whole_data
from mga._search.timetable.past import from_now_on
from mga._search.timetable.plant import IN_FRONT, KEPT, Planned, Plant, Sequences

#: All by which rules are broken, the first objective's cost, and the second's.
Costs = tuple[int, int, int]
NO_COSTS = (0, 0, 0)


class Remaining:
    """The frozen jobs stay ahead: at their first stage, or at all if no job can overtake."""

    def __init__(self, context: SearchContext) -> None:
        self._context, data = context, whole_data(context.model)
        self._model, whole = general_model(data), Plant.of(data)
        progress = data.all_rules().progress
        done = whole.visits & (progress is not None and progress.status == STARTED)
        is_frozen = np.arange(len(data.times)) >= context.model.n_jobs
        is_ahead = whole.has_one_order | (np.cumsum(whole.visits, axis=1) == 1)
        plant = replace(whole, fixing=IN_FRONT * (is_ahead & is_frozen[:, None] & ~done))
        times, self._whole = self._incumbent(plant, done)
        if context.stability is not None:
            plant = _kept_steady(plant, context.stability, times, self._whole)
        if progress is not None:
            plant = from_now_on(plant, progress, self._whole, times)
        is_open = np.asarray(plant.visits.any(axis=1))
        self._jobs = np.flatnonzero(is_open)
        self.plant = plant.of_jobs(self._jobs) if is_open.any() else None
        self.incumbent = self._whole.of_jobs(self._jobs)
        #: The costs of what is over.
        self.sunk = self._cost_of(~is_open, times.end, (times.setup * done).sum(axis=1))

    def offer(self, sequences: Sequences, surcharge: int = 0) -> None:
        """`surcharge` is the price of the jobs that it moves."""
        assert self.plant is not None
        incumbent, whole, n_free = self._context.incumbent, self._whole, self._context.model.n_jobs
        tables = whole.turn - len(whole.turn), whole.machine.copy(), whole.joins.copy()
        for table, own in zip(
            tables, (sequences.turn, sequences.machine, sequences.joins), strict=True
        ):
            table[self._jobs] = np.where(self.plant.visits, own, table[self._jobs])
        by_turn = np.argsort(tables[0][:n_free].max(axis=1), kind="stable").astype(np.int32)
        if not self.plant.rules.has_routings:
            order = np.append(np.arange(n_free, len(whole.turn)), by_turn).astype(np.int32)
            _, cost = scalar.timetable(self._model.capsule, order, None)
            incumbent.offer_routed(by_turn, None, cost + surcharge)
            return
        try:
            routing = routings.with_places_given(self._model, routings.routing_by_turn(*tables))
            times, cost = routings.timetable_of(self._model, routing)
        except ValueError:  # Jobs that end together can get a buffer's last place in either order.
            return
        by_entry = np.argsort(times.entries[:n_free], kind="stable").astype(np.int32)
        incumbent.offer_routed(
            by_turn if self.plant.has_one_order else by_entry, routing, cost + surcharge
        )

    def _incumbent(self, plant: Plant, done: Array) -> tuple[Tables, Sequences]:
        context, n_free = self._context, self._context.model.n_jobs
        order = np.append(np.arange(n_free, self._model.n_jobs), context.best).astype(np.int32)
        routing = context.incumbent.routing
        times, _ = scalar.timetable(self._model.capsule, order, routing)
        turn = np.broadcast_to(np.argsort(order)[:, None], done.shape)
        if not plant.has_one_order:
            ties = turn if routing is None else routings.turns_in(routing)
            keys = (ties, times.leave, times.start, ~plant.is_in_front, ~done)
            turn = np.argsort(np.lexsort([key.T for key in keys]), axis=1).T
        joins = routings.joins_by_time(plant.rules, turn, times.start, times.end, times.machine)
        return times, Sequences(times.machine.clip(0), turn, joins)

    def _cost_of(self, is_over: Array, end: Array, setups: Array) -> Costs:
        data = self._model.data
        ends = np.maximum(end.max(axis=1), data.release)
        costs = [0, 0]
        for index, goal in enumerate(data.goals):
            columns = np.array([ends, setups, goal.due, goal.weight])
            counted = np.ascontiguousarray(columns[:, is_over] if goal.kind.is_timed else columns)
            costs[index] = int(total_cost(counted, goal.kind)) if counted.size else 0
        return 0, costs[0], costs[1]


def _kept_steady(plant: Plant, stability: Stability, times: Tables, sequences: Sequences) -> Plant:
    is_planned = stability.is_planned[:, None]
    if stability.cost is None:
        return replace(plant, fixing=np.maximum(plant.fixing, KEPT * is_planned))
    end = np.where(is_planned, plant.clock.from_wall(times.end), NONE)
    return replace(plant, planned=Planned(end, plant.units(sequences), stability.cost))
