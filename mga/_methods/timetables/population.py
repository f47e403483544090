"""One annealing of a plant: a few timetables side by side, of which the worse give way in turns."""

from __future__ import annotations

import math
from collections.abc import Callable

from mga._methods.context import SearchContext
from mga._methods.timetables.guide import Guide, Guides
from mga._methods.timetables.remaining import Costs
from mga._methods.timetables.tuning import Runners, Span, Work
from mga._search.timetable.plant import Sequences
from mga._search.timetable.timetable import Timetable, TimetableAnnealer


class Population:
    def __init__(
        self,
        context: SearchContext,
        start: Timetable,
        most: int,
        sunk: Costs,
        is_repairing: bool = False,
    ) -> None:
        """Memory allows `most` timetables. `sunk` are the costs of what is not in the plant."""
        self._context, self._start, self._most, self._sunk = context, start, most, sunk
        self._guides, self._least = Guides(start.plant, is_repairing), start.costs(sunk)
        self._is_repairing = is_repairing
        self._size = size_of(start)

    def anneal(
        self, fraction: float, span: Span, on_best: Callable[[Sequences, Costs], None] | None = None
    ) -> Sequences:
        """Go through a span of the cooling, and return the timetable that leads at its end."""
        context, budget = self._context, self._context.budget
        end, work = budget.left - fraction, context.affordable(fraction)
        annealers = [self._annealer() for _ in range(self._count(work))]
        each = work * self._threads() / len(annealers)
        heat = min(each / (Runners.FULL_HEAT_WORK * self._size), 1) ** Runners.HEAT_POWER
        least_step = Work.ROUND + Work.ROUND_PER_OPERATION * self._start.plant.visits.size
        n_rounds = int(min(max(each / least_step / Runners.LEAST_STEP, 2), Runners.ROUNDS))
        n_steps = math.ceil(
            work / n_rounds / max(Runners.STEP_WORK, Runners.LEAST_STEP * least_step)
        )
        for left in reversed(range(total := n_rounds * n_steps)):
            if budget.over or (self._is_repairing and not self._least[0]):
                break
            progress = span[1] - (span[1] - span[0]) * left / (total - 1)
            guide = self._guides.at(progress, self._least, heat if span[0] else 1)
            self._step(annealers, guide, progress, (budget.left - end) / (left + 1), on_best)
            budget.spend(least_step * len(annealers))
            annealers.sort(key=lambda annealer: annealer.mean_cost)
            if left and left % n_steps == 0:
                self._replace_worst(annealers)
        return annealers[0].timetable.sequences()

    def _threads(self) -> int:
        """Under a work limit, the steps must not depend on their number."""
        return self._context.pool.size if self._context.budget.work_limit == math.inf else 1

    def _count(self, work: float) -> int:
        each = min(max(round(work / saturation_of(self._start)), 1), Runners.MOST)
        least = Runners.LEAST if self._context.budget.work_limit < math.inf else 1
        return min(max(each * self._threads(), least), self._most)

    def _annealer(self) -> TimetableAnnealer:
        context, timetable = self._context, Timetable(self._start.plant)
        timetable.copy(self._start)
        context.budget.spend(
            Work.TIMETABLE + Work.TIMETABLE_PER_OPERATION * self._start.plant.visits.size
        )
        return TimetableAnnealer(timetable, context.budget, context.next_seed(), self._sunk)

    def _step(
        self,
        annealers: list[TimetableAnnealer],
        guide: Guide,
        progress: float,
        fraction: float,
        on_best: Callable[[Sequences, Costs], None] | None,
    ) -> None:
        context = self._context
        allowance = context.allowance(fraction, len(annealers))
        is_small = self._guides.n_jobs <= Runners.WATCHFUL_JOBS
        is_watchful = on_best is not None and (is_small or progress >= Runners.WATCHFUL)
        works = context.pool.map(
            lambda _, annealer: annealer.run(guide, allowance, is_watchful), annealers
        )
        context.budget.spend(sum(works))
        leader = min(annealers, key=lambda annealer: annealer.least_costs)
        if leader.least_costs < self._least:
            self._least = leader.least_costs
            if on_best is not None:
                on_best(leader.best_sequences(), self._least)

    def _replace_worst(self, ranked: list[TimetableAnnealer]) -> None:
        count = int(Runners.TURNOVER * len(ranked) + self._context.random.random())
        for rank in range(min(count, len(ranked) // 2)):
            ranked[-1 - rank].timetable.copy(ranked[rank].timetable)


def saturation_of(timetable: Timetable) -> float:
    """The work beyond which a further timetable gains more than a longer annealing."""
    return max(Runners.SATURATION * size_of(timetable), Runners.LEAST_SATURATION)


def size_of(timetable: Timetable) -> int:
    """What the work of a good annealing grows with."""
    visits = timetable.plant.visits
    return int(visits.sum()) * len(visits)
