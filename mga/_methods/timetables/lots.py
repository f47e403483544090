"""A smaller plant in which a few like jobs are one: a *lot*.

Most of a large plant's cost is decided by which families run where and when. Lots settle that at a
fraction of the work, as there are fewer of them and each move is quicker.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from mga._evaluators.data import ShopData
from mga._evaluators.objectives import TARDINESS, TOTAL_COMPLETION
from mga._evaluators.rules import LOCAL, NONE, Array, Rules
from mga._methods.lines.priority_rules import keys_for
from mga._methods.timetables.tuning import Levels
from mga._search.timetable.plant import Plant, Sequences
from mga._search.timetable.plant_time import PlantTime
from mga._search.timetable.timetable import Timetable

#: The rules that lots can stand for, or may leave out.
_KNOWN = (*LOCAL, "deadlines")


class Lots:
    def __init__(self, plant: Plant, keys: Array, size: int) -> None:
        """A lot has up to `size` jobs of one family and route, which are neighbours by `keys`."""
        self._jobs, self._size = plant, size
        is_alone = plant.fixing.any(axis=1)
        traits = [plant.rules.family, is_alone * (1 + np.arange(len(keys))), *plant.visits.T]
        traits += [
            *(plant.rules.machine_times < 0).T,
            *np.atleast_2d(plant.rules.deadlines < 0)[: plant.rules.uses("deadlines")],
        ]
        kind = np.unique(np.column_stack(traits), axis=0, return_inverse=True)[1].ravel()
        self._order = np.lexsort((keys, kind))
        counts = np.bincount(kind)
        rank = np.arange(len(keys)) - (np.cumsum(counts) - counts).repeat(counts)
        n_lots = -(-counts // size)
        lot = rank * n_lots.repeat(counts) // counts.repeat(counts) + (
            np.cumsum(n_lots) - n_lots
        ).repeat(counts)
        self._firsts = np.flatnonzero(np.diff(lot, prepend=-1))
        self._counts = np.diff(self._firsts, append=len(lot))
        self._lot, self._place = np.empty((2, len(lot)), np.int64)
        self._lot[self._order] = lot
        self._place[self._order] = np.arange(len(lot)) - self._firsts[lot]
        self.plant = self._merged()

    @classmethod
    def of(cls, timetable: Timetable) -> Lots | None:
        """None if lots would not help, or if a rule depends on the single jobs."""
        plant = timetable.plant
        n_jobs = len(plant.visits)
        if n_jobs < Levels.FROM_JOBS or plant.has_one_order or not plant.rules.uses_only(*_KNOWN):
            return None
        # The jobs take the timetable's completions in the order of their urgency.
        ends = np.sort(timetable.completions())
        ranks = np.argsort(
            np.argsort(
                [*keys_for(plant.model)][
                    -1 if plant.rules.uses("deadlines") else bool(plant.data.due.any())
                ]
            )
        )
        size = min(math.ceil(n_jobs / Levels.FEWEST_LOTS), Levels.LARGEST_LOT)
        lots = cls(plant, np.maximum(ends[ranks], plant.data.release), size)
        return lots if len(lots.plant.visits) <= (1 - Levels.LEAST_SAVING) * n_jobs else None

    def of_lots(self, sequences: Sequences) -> Sequences:
        """Each lot goes where its first job is."""
        return sequences.of_jobs(self._order[self._firsts])

    def of_jobs(self, sequences: Sequences) -> Sequences:
        own = sequences.of_jobs(self._lot)
        return Sequences(own.machine, own.turn * self._size + self._place[:, None], own.joins)

    def _total(self, values: Array) -> Array:
        return np.add.reduceat(values[self._order], self._firsts)

    def _mean(self, values: Array) -> Array:
        return np.asarray((self._total(values.astype(float)).T / self._counts).T.astype(np.int64))

    def _merged(self) -> Plant:
        jobs = self._jobs
        plant, times = jobs.of_jobs(self._order[self._firsts]), self._total(jobs.data.times)
        # A lot's first job goes on while the others are still there.
        others = times - self._mean(jobs.data.times)
        overlap, following = np.zeros_like(times), np.zeros(len(times), np.int64)
        for stage in reversed(range(times.shape[1])):
            overlap[:, stage] = np.minimum(others[:, stage], following)
            following = np.where(plant.visits[:, stage], others[:, stage], following)
        waits = self._mean(jobs.rules.lags) - overlap
        last = np.where(plant.visits, np.arange(times.shape[1]), NONE).argmax(axis=1)
        lead = others[np.arange(len(times)), last] // 2
        data = replace(
            self._goal(jobs.data, plant.data, lead),
            times=times,
            release=np.maximum.reduceat(jobs.data.release[self._order], self._firsts),
            rules=replace(self._rules(plant.rules), min_waits=waits),
            kind=TARDINESS if jobs.data.kind is TOTAL_COMPLETION else jobs.data.kind,
        )
        return replace(plant, data=data, clock=PlantTime(data, stops=False))

    def _rules(self, merged: Rules) -> Rules:
        """A lot may stop for any break."""
        rules, none = self._jobs.rules, merged.known_until[:0]
        merged = replace(merged, max_pauses=none, given_stops=None, known_until=none)
        if rules.uses("machine_times"):
            merged = replace(merged, machine_times=self._total(rules.machine_times))
        if rules.uses("deadlines"):
            in_plant = self._jobs.clock.from_wall(rules.deadlines)[self._order]
            merged = replace(merged, deadlines=np.minimum.reduceat(in_plant, self._firsts))
        return merged

    def _goal(self, goal: ShopData, merged: ShopData, lead: Array) -> ShopData:
        """A lot's jobs are complete, on average, `lead` before it is."""
        due = self._mean(self._jobs.clock.from_wall(goal.due))
        is_dated = goal.due.any()
        return replace(merged, due=(due + lead) * is_dated, weight=self._total(goal.weight))
