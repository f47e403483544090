"""What an annealing of timetables minimises, and how hot it is, from its beginning to its end.

The objective alone would be a poor guide. Nights make steps in it, and most moves leave a makespan
or a tardiness as it is. So the guide begins smooth, with a little flowtime and a price on
changeovers, and turns into the objective as the annealing cools.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mga._evaluators.data import ShopData, TieBreak
from mga._evaluators.rules import Array, Rules
from mga._methods.timetables.remaining import Costs
from mga._methods.timetables.tuning import Caution, Cooling, Course, Late, Moves, Span
from mga._search.timetable.plant import Plant

#: From an end at the first number on, a job's term rises by the second for each tick.
Hinge = tuple[Array, Array | float]


@dataclass(frozen=True)
class Guide:
    """See state.pxd."""

    terms: Array
    setup_price: float
    excess_price: float
    move_price: float
    softness: float
    closed_per_tick: float
    temperature: float
    #: 0 if estimates are not to turn a move down at all.
    caution: float
    #: How often each kind of move is tried.
    shares: list[float]


@dataclass(frozen=True)
class _Part:
    """What one objective adds to a guide."""

    slope: Array | float = 0
    hinges: tuple[Hinge, ...] = ()
    setup_price: float = 0


def between(span: Span, progress: float) -> float:
    first, last = span
    return float(first * (last / first) ** progress)


class Guides:
    def __init__(
        self, plant: Plant, is_repairing: bool = False, cooling: type[Cooling] = Cooling
    ) -> None:
        """While it `is_repairing`, nothing counts but by how much the rules are broken."""
        self._plant, self.is_repairing, data = plant, is_repairing, plant.data
        self.n_jobs = len(data.times)
        self._goal = data.tie_break or data
        self._course = cooling.REPAIR if is_repairing else _course_of(self._goal, cooling)
        #: The unit of all tuned times: how often a job leaves a stage that has work enough.
        self._pace = float((data.times / _at_once(plant.rules))[plant.visits].mean())
        if self._course is cooling.CHANGEOVERS:
            self._pace = float(plant.rules.longest_setups().mean(dtype=float)) / 2
        self._pace = max(self._pace, 1)
        # Prices know nothing of blocking or of the old plan, and a tiny shop is soon retimed.
        is_estimated = self.n_jobs >= Caution.FROM_JOBS and not plant.rules.uses("buffers")
        is_estimated = is_estimated and plant.planned is None
        caution = min((self.n_jobs / Caution.JOBS) ** Caution.POWER, Caution.MOST)
        self._caution = caution * is_estimated

    def at(self, progress: float, least: Costs, heat: float = 1) -> Guide:
        """`least` are the best costs so far, and `heat` is a factor on the first temperature."""
        data, course, rules = self._plant.data, self._course, self._plant.rules
        share = 1 if data.tie_break else float(np.interp(progress, course.nights, (0, 1)))
        temperature = self.temperature(progress, heat)
        setup_price = self.n_jobs * between(course.setup_price, progress)
        parts = [_Part(between(course.flowtime, progress), setup_price=setup_price)]
        excess_price = 1.0
        if not self.is_repairing:
            margin = self._pace * between(course.margin, progress)
            parts.append(self._part(self._goal, least[len(data.goals)], margin, share, 1))
            excess_price = between(Late.EXCESS_PRICE, progress) * (1 + course.pull * self.n_jobs)
        if data.tie_break and not self.is_repairing:
            # The first objective stays as cold as its own search has left it.
            first = _course_of(data, Cooling)
            weight = Cooling.FIRST_OBJECTIVE * temperature / (first.cold * self._pace)
            margin = self._pace * first.margin[1] * data.kind.is_count
            parts.append(self._part(data, least[1], margin, share, weight))
            excess_price *= max(weight, 1)
        if rules.uses("deadlines"):
            weights = excess_price * (rules.deadlines >= 0)
            parts.append(_Part(hinges=((self._warped(rules.deadlines, share), weights),)))
        return Guide(
            terms=self._terms(parts, share),
            setup_price=sum(part.setup_price for part in parts),
            excess_price=excess_price,
            move_price=self._move_price(),
            softness=Cooling.SOFTNESS * self._pace,
            closed_per_tick=self._plant.clock.closed_per_tick,
            temperature=temperature,
            caution=self._caution,
            shares=self._shares(progress),
        )

    def temperature(self, progress: float, heat: float = 1) -> float:
        course = self._course
        hot = max(heat * course.hot * max(self.n_jobs, Cooling.LEAST_JOBS), course.cold)
        return self._pace * between((hot, course.cold), progress)

    def _move_price(self) -> float:
        planned, data = self._plant.planned, self._plant.data
        if planned is None or self.is_repairing:
            return 0
        if data.kind.is_count:
            return planned.cost * Late.JOB * self._pace
        return float(planned.cost / max(data.weight.mean(), 1e-9))

    def _shares(self, progress: float) -> list[float]:
        shares = [between(span, progress) for span in zip(Moves.HOT, Moves.COLD, strict=True)]
        return [*shares, Moves.REGROUP * self._plant.rules.uses("batch_capacities")]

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
            steep = weight * Late.JOB * self._pace / (width := max(margin, 1))
            return _Part(hinges=((due, steep), (due + width, Late.BEYOND * weight - steep)))
        return _Part(hinges=((due, weights),)) if goal.due.any() else _Part(weights)

    def _warped(self, on_wall: Array, closed_share: float) -> Array:
        in_plant = self._plant.clock.from_wall(on_wall)
        return np.asarray(in_plant + closed_share * (on_wall - in_plant))

    def _terms(self, parts: list[_Part], closed_share: float) -> Array:
        hinges = [hinge for part in parts for hinge in part.hinges]
        terms = np.zeros((self.n_jobs + len(self._plant.outset.free), 2 + 2 * len(hinges)))
        own = terms[: self.n_jobs]
        own[:, 0], own[:, 1] = closed_share, sum(part.slope for part in parts)
        for index, (begin, slope) in enumerate(hinges):
            own[:, 2 + 2 * index], own[:, 3 + 2 * index] = begin, slope
        # The more the nights count, the less each tick does: the temperature keeps its unit.
        own[:, 1::2] /= 1 + closed_share * self._plant.clock.closed_per_tick
        return terms


def _at_once(rules: Rules) -> Array:
    """By stage, about how many jobs it works on."""
    if not rules.uses("batch_capacities"):
        return rules.machines
    per_batch = rules.batch_capacities / max(rules.job_sizes.mean(), 1)
    return np.asarray(rules.machines * per_batch.clip(1, max(len(rules.family) / 4, 1)))


def _course_of(goal: ShopData | TieBreak, cooling: type[Cooling]) -> Course:
    if not goal.kind.is_timed:
        return cooling.CHANGEOVERS
    if not goal.kind.is_sum:
        return cooling.WORST
    if goal.kind.is_count:
        return cooling.LATE_JOBS
    return cooling.TARDINESS if goal.due.any() else cooling.FLOWTIME
