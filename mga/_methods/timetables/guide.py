"""What an annealing of timetables minimises, and how hot it is, from its beginning to its end.

The objective alone would be a poor guide. Nights make steps in it, and most moves leave a makespan
or a tardiness as it is. So the guide begins smooth, with a little flowtime and a price on
changeovers, and turns into the objective as the annealing cools.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mga._evaluators.data import ShopData, TieBreak
from mga._evaluators.rules import Array
from mga._methods.timetables.tuning import Caution, Cooling, Course, Late, Moves, Span
from mga._search.timetable.plant import Plant

#: From an end at the first number on, a job's term rises by the second for each tick.
Hinge = tuple[Array, Array | float]


@dataclass(frozen=True)
class Guide:
    """See state.pxd."""

    terms: Array
    setup_price: float
    softness: float
    closed_per_tick: float
    temperature: float
    #: 0 if estimates are not to turn a move down at all.
    caution: float


@dataclass(frozen=True)
class _Part:
    """What one objective adds to a guide."""

    slope: Array | float = 0
    hinges: tuple[Hinge, ...] = ()
    setup_price: float = 0


def between(span: Span, progress: float) -> float:
    first, last = span
    return float(first * (last / first) ** progress)


def move_shares(progress: float) -> list[float]:
    return [between(span, progress) for span in zip(Moves.HOT, Moves.COLD, strict=True)]


class Guides:
    def __init__(self, plant: Plant) -> None:
        self._plant, data = plant, plant.data
        self.n_jobs = len(data.times)
        #: The unit of all tuned times: how often a job leaves a stage that has work enough.
        self.pace = max(float((data.times / plant.rules.machines)[plant.visits].mean()), 1)
        self._goal = data.tie_break or data
        self.course = _course_of(self._goal)
        if not self._goal.kind.is_timed:
            self.pace = max(float(plant.rules.setups.mean(dtype=float)), 1)
        #: Prices know nothing of blocking, and a tiny shop is retimed as quickly as estimated.
        is_estimated = self.n_jobs >= Caution.FROM_JOBS and not plant.rules.uses("buffers")
        self._caution = is_estimated * min(
            (self.n_jobs / Caution.JOBS) ** Caution.POWER, Caution.MOST
        )
        clock = plant.clock
        self._closed_per_tick = (
            clock.closed[-1] / max(clock.begin[-2], 1) if clock.has_breaks else 0
        )

    def at(self, progress: float, least: tuple[int, int], heat: float = 1) -> Guide:
        """`least` are the best costs so far, and `heat` is a factor on the first temperature."""
        data, course = self._plant.data, self.course
        closed_share = (
            float(np.interp(progress, course.nights, (0, 1))) if not data.tie_break else 1
        )
        cold = course.cold
        hot = max(heat * course.hot * max(self.n_jobs, Cooling.LEAST_JOBS), cold)
        temperature = between((hot, cold), progress)
        margin = self.pace * between(course.margin, progress)
        parts = [
            self._part(self._goal, least[data.tie_break is not None], margin, closed_share, 1),
            _Part(
                between(course.flowtime, progress),
                setup_price=self.n_jobs * between(course.setup_price, progress),
            ),
        ]
        if data.tie_break:  # The first objective stays as cold as its own search has left it.
            first = _course_of(data)
            weight = Cooling.FIRST_OBJECTIVE * temperature / first.cold
            margin = self.pace * first.margin[1] * data.kind.is_count
            parts.append(self._part(data, least[0], margin, closed_share, weight))
        return Guide(
            self._terms(parts, closed_share),
            sum(part.setup_price for part in parts),
            Cooling.SOFTNESS * self.pace,
            self._closed_per_tick,
            temperature * self.pace,
            self._caution,
        )

    def _part(
        self, goal: ShopData | TieBreak, least: int, margin: float, share: float, weight: float
    ) -> _Part:
        kind, weights = goal.kind, weight * goal.weight / max(goal.weight.mean(), 1e-9)
        if not kind.is_timed:
            return _Part(setup_price=weight)
        if not kind.is_sum:  # The jobs that come near the worst value count as late.
            worst = self._warped(goal.due + least, share)
            return _Part(hinges=tuple((worst - at * margin, weight * by) for at, by in Late.WORST))
        due = self._warped(goal.due, share)
        if kind.is_count:  # Being late by more than the margin costs little more.
            steep = weight * Late.JOB * self.pace / (width := max(margin, 1))
            return _Part(hinges=((due, steep), (due + width, Late.BEYOND * weight - steep)))
        return _Part(hinges=((due, weights),)) if goal.due.any() else _Part(weights)

    def _warped(self, on_wall: Array, closed_share: float) -> Array:
        in_plant = self._plant.clock.from_wall(on_wall)
        return np.asarray(in_plant + closed_share * (on_wall - in_plant))

    def _terms(self, parts: list[_Part], closed_share: float) -> Array:
        hinges = [hinge for part in parts for hinge in part.hinges]
        terms = np.zeros((self.n_jobs + len(self._plant.before.time), 2 + 2 * len(hinges)))
        own = terms[: self.n_jobs]
        own[:, 0], own[:, 1] = closed_share, sum(part.slope for part in parts)
        for index, (begin, slope) in enumerate(hinges):
            own[:, 2 + 2 * index], own[:, 3 + 2 * index] = begin, slope
        # The more the nights count, the less each tick does: the temperature keeps its unit.
        own[:, 1::2] /= 1 + closed_share * self._closed_per_tick
        return terms


def _course_of(goal: ShopData | TieBreak) -> Course:
    if not goal.kind.is_timed:
        return Cooling.CHANGEOVERS
    if not goal.kind.is_sum:
        return Cooling.WORST
    if goal.kind.is_count:
        return Cooling.LATE_JOBS
    return Cooling.TARDINESS if goal.due.any() else Cooling.FLOWTIME
