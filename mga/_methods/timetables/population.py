"""One annealing of a plant: a few runners side by side, of which the worse give way in turns."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Generic, Protocol, TypeVar

from mga._methods.context import Allowance, SearchContext
from mga._methods.timetables.guide import Guide, Guides
from mga._methods.timetables.remaining import Costs
from mga._methods.timetables.tuning import Runners, Span, Work
from mga._search.timetable.plant import Sequences
from mga._search.timetable.timetable import Timetable, TimetableAnnealer

OnBest = Callable[[Sequences, Costs], None]


class _Runner(Protocol):
    @property
    def mean_cost(self) -> float: ...


Runner = TypeVar("Runner", bound=_Runner)


class Population(ABC, Generic[Runner]):
    #: The work beyond which a further runner gains more than a longer annealing.
    saturation: float

    def __init__(
        self, context: SearchContext, start: Timetable, most: int, sunk: Costs, guides: Guides
    ) -> None:
        """Memory allows `most` runners. `sunk` are the costs of what is not in the plant."""
        self._context, self._start, self._most, self._sunk = context, start, most, sunk
        self._guides, self._least = guides, start.costs(sunk)

    @abstractmethod
    def _runner(self) -> Runner: ...

    @abstractmethod
    def _run(self, runners: list[Runner], guide: Guide, each: Allowance, watch: bool) -> float:
        """Returns the work done. If they `watch`, they look at every timetable that they pass."""

    @abstractmethod
    def _best(self, ranked: list[Runner]) -> tuple[Costs, Callable[[], Sequences]]: ...

    @abstractmethod
    def _follow(self, runner: Runner, leader: Runner) -> None: ...

    @abstractmethod
    def _outcome(self, leader: Runner) -> Sequences: ...

    def anneal(self, fraction: float, span: Span, on_best: OnBest | None = None) -> Sequences:
        """Go through a span of the cooling, and return the timetable that leads at its end."""
        context, budget = self._context, self._context.budget
        end, work = budget.left - fraction, context.affordable(fraction)
        runners = [self._runner() for _ in range(self._count(work))]
        each = work * self._threads() / len(runners)
        heat = min(each / (Runners.FULL_HEAT_WORK * size_of(self._start)), 1) ** Runners.HEAT_POWER
        least_step = Work.ROUND + Work.ROUND_PER_OPERATION * self._start.plant.visits.size
        n_rounds = int(min(max(each / least_step / Runners.LEAST_STEP, 2), Runners.ROUNDS))
        n_steps = math.ceil(
            work / n_rounds / max(Runners.STEP_WORK, Runners.LEAST_STEP * least_step)
        )
        for left in reversed(range(total := n_rounds * n_steps)):
            if budget.over or (self._guides.is_repairing and not self._least[0]):
                break
            progress = span[1] - (span[1] - span[0]) * left / (total - 1)
            guide = self._guides.at(progress, self._least, heat if span[0] else 1)
            self._step(runners, guide, progress, (budget.left - end) / (left + 1), on_best)
            budget.spend(least_step * len(runners))
            if left and left % n_steps == 0:
                self._replace_worst(runners)
        return self._outcome(runners[0])

    def _threads(self) -> int:
        """Under a work limit, the steps must not depend on their number."""
        return self._context.pool.size if self._context.budget.work_limit == math.inf else 1

    def _count(self, work: float) -> int:
        each = min(max(round(work / self.saturation), 1), Runners.MOST)
        least = Runners.LEAST if self._context.budget.work_limit < math.inf else 1
        return min(max(each * self._threads(), least), self._most)

    def _step(
        self,
        runners: list[Runner],
        guide: Guide,
        progress: float,
        fraction: float,
        on_best: OnBest | None,
    ) -> None:
        context = self._context
        is_small = self._guides.n_jobs <= Runners.WATCHFUL_JOBS
        watch = on_best is not None and (is_small or progress >= Runners.WATCHFUL)
        context.budget.spend(
            self._run(runners, guide, context.allowance(fraction, len(runners)), watch)
        )
        runners.sort(key=lambda runner: runner.mean_cost)
        costs, sequences = self._best(runners)
        if costs < self._least:
            self._least = costs
            if on_best is not None:
                on_best(sequences(), costs)

    def _replace_worst(self, ranked: list[Runner]) -> None:
        count = int(Runners.TURNOVER * len(ranked) + self._context.random.random())
        for rank in range(min(count, len(ranked) // 2)):
            self._follow(ranked[-1 - rank], ranked[rank])


class TimetablePopulation(Population[TimetableAnnealer]):
    def __init__(
        self,
        context: SearchContext,
        start: Timetable,
        most: int,
        sunk: Costs,
        is_repairing: bool = False,
    ) -> None:
        super().__init__(context, start, most, sunk, Guides(start.plant, is_repairing))
        self.saturation = saturation_of(start)

    def _runner(self) -> TimetableAnnealer:
        context, timetable = self._context, Timetable(self._start.plant)
        timetable.copy(self._start)
        context.budget.spend(
            Work.TIMETABLE + Work.TIMETABLE_PER_OPERATION * self._start.plant.visits.size
        )
        return TimetableAnnealer(timetable, context.budget, context.next_seed(), self._sunk)

    def _run(
        self, runners: list[TimetableAnnealer], guide: Guide, each: Allowance, watch: bool
    ) -> float:
        return sum(self._context.pool.map(lambda _, one: one.run(guide, each, watch), runners))

    def _best(self, ranked: list[TimetableAnnealer]) -> tuple[Costs, Callable[[], Sequences]]:
        leader = min(ranked, key=lambda runner: runner.least_costs)
        return leader.least_costs, leader.best_sequences

    def _follow(self, runner: TimetableAnnealer, leader: TimetableAnnealer) -> None:
        runner.timetable.copy(leader.timetable)

    def _outcome(self, leader: TimetableAnnealer) -> Sequences:
        return leader.timetable.sequences()


def saturation_of(timetable: Timetable) -> float:
    return max(Runners.SATURATION * size_of(timetable), Runners.LEAST_SATURATION)


def size_of(timetable: Timetable) -> int:
    """What the work of a good annealing grows with."""
    visits = timetable.plant.visits
    return int(visits.sum()) * len(visits)
