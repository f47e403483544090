"""The step of a race that rebuilds a window of an order with the pairwise beam."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import cast

import numpy as np
from numpy.typing import NDArray

from mga._core import Model
from mga._evaluators.rules import LAGS
from mga._methods.context import SearchContext
from mga._methods.lines.race import Step, Turn
from mga._methods.lines.tuning import DatedWindow, RacePlan, Racing, Window
from mga._problem.line_statistics import line_statistics
from mga._problem.models import beam_model, has_mirror_image, is_dated, mirrored, model_of
from mga._problem.orders import Order
from mga._search.beam.pairwise import LONGEST_WINDOW, PairwiseBeam, node_work, sweep_work
from mga._search.beam.pairwise_constants import STEPS, constants_for_line, guide_name
from mga._search.beam.urgency import urgency_work
from mga._search.critic.trained import critic_named

Span = tuple[int, int]
Polish = Callable[[Order, Turn, Span], float]


class WindowBeams(Step):
    """`polish` anneals what a beam has built, within a span."""

    is_parallel = True
    _tuning = Window.USUAL

    def __init__(self, context: SearchContext, model: Model, polish: Polish | None) -> None:
        loose = max(self._tuning.loose_jobs, Window.LOOSE_JOBS_PER_MACHINE * model.n_machines)
        self._looseness = min(loose / model.n_jobs, Window.LOOSEST)
        self._noise = max(self._looseness, self._tuning.least_noise)
        self._budget, self._model, self._polish = context.budget, model, polish
        self._line = line_statistics(model)
        self._constants = constants_for_line(model, self._line)
        self._mirror = _mirror_of(model)
        self._lines = {model: self._line}
        if self._mirror is not None:
            self._lines[self._mirror] = line_statistics(self._mirror)
        self._guide, self._has_critic = guide_name(model), context.has_critics
        self._sweeps = Window.SWEEPS if self._constants["price"] else (0, 0)
        is_free = not model.data.all_rules().is_blocking
        self._last_jobs = Window.LAST_JOBS * model.n_machines * is_free
        fitting = math.isqrt(int(min(context.memory_limit, 2**40) * Window.CELLS_PER_BYTE))
        self._longest = min(max(fitting, Window.LEAST_JOBS), LONGEST_WINDOW)
        whole = self._least_work(min(model.n_jobs, self._longest))
        self.least_work = whole * self._tuning.creation_work

    @staticmethod
    def applies(model: Model) -> bool:
        """The guide knows no release dates."""
        return not model.release.any()

    @property
    def plan(self) -> RacePlan:
        is_sum = self._model.cost_kind.is_sum
        wide_from = Racing.WIDE_FROM_JOBS_FOR_SUM if is_sum else Racing.WIDE_FROM_JOBS
        return Racing.WIDE_BEAMS if self._model.n_jobs >= wide_from else Racing.BEAMS

    def can_create(self, work: float) -> bool:
        """Whether so much work pays for a first order, through a window that is long enough."""
        n_jobs, work = self._model.n_jobs, work * (1 - self._looseness)
        rules = self._model.data.all_rules()
        if rules.uses(*LAGS) and rules.uses_only(*LAGS) and n_jobs < Window.LEAST_WITH_LAGS:
            return False
        length = self._affordable(n_jobs, work, n_jobs)
        is_long_enough = length >= min(n_jobs, self._tuning.least_creating)
        return is_long_enough and self._covering_work(length, n_jobs) <= work

    def create(self, order: Order, turn: Turn) -> float:
        """A beam leaves its last jobs to chance, so a short pass the other way chooses them."""
        n_jobs, is_mirrored = len(order), self._is_mirrored(turn)
        n_last = min(int(self._last_jobs * turn.random.uniform(0.5, 1.5)), n_jobs // 3)
        if self._mirror is None or n_last == 0:
            return self._with_polish(order, turn, (0, n_jobs), is_mirrored)
        work = self.build(
            order, turn.part(Window.OTHER_END), (0, n_jobs), 0, not is_mirrored, self._noise
        )
        span = (n_last, n_jobs) if is_mirrored else (0, n_jobs - n_last)
        return work + self._with_polish(order, turn.part(1 - Window.OTHER_END), span, is_mirrored)

    def rebuild(self, order: Order, turn: Turn) -> float:
        return self._with_polish(order, turn, (0, len(order)), False)

    def improve(self, order: Order, turn: Turn) -> float:
        n_jobs, random, is_mirrored = len(order), turn.random, self._is_mirrored(turn)
        length = int(min(n_jobs, Window.JOBS) * random.uniform(*Window.SHARE))
        length = self._affordable(min(max(length, Window.LEAST_JOBS), n_jobs), turn.work)
        start = random.randint(0, n_jobs - length)
        if random.random() < Window.TO_THE_END * min(Window.JOBS / n_jobs, 1):
            start = 0 if is_mirrored else n_jobs - length
        return self._with_polish(order, turn, (start, start + length), is_mirrored)

    def build(
        self,
        order: Order,
        turn: Turn,
        span: Span,
        width: int = 0,
        is_mirrored: bool = False,
        noise: float = 0,
    ) -> float:
        """Rebuild a span. One that is too long for a pass is rebuilt through a moving window."""
        n_jobs, (start, stop) = len(order), span
        model, jobs = self._model, order
        peers = turn.peers
        if is_mirrored and self._mirror is not None:
            peers = [peer[::-1] for peer in peers]
            model, jobs, start, stop = (
                self._mirror,
                order[::-1].copy(),
                n_jobs - stop,
                n_jobs - start,
            )
        length = self._affordable(stop - start, turn.work, stop - start)
        if stop - start > max(length, Window.JOBS) and not model.cost_kind.is_sum:
            # A window needs jobs of all kinds, which a sorted order would deny it.
            jobs[start:stop] = turn.random.sample(jobs[start:stop].tolist(), stop - start)
        starts = [*range(start, stop - length, (length + 1) // 2), stop - length]
        constants = {
            name: value + noise * STEPS[name] * turn.random.gauss()
            for name, value in self._constants.items()
        }
        work, each = 0.0, replace(turn.part(1 / len(starts)), peers=peers)
        for first in starts:
            if not self._budget.over and work <= Window.OVERRUN * turn.work:
                work += self._pass(model, jobs, (first, first + length), constants, each, width)
        order[:] = jobs[::-1] if jobs is not order else jobs
        return work

    def _pass(
        self,
        model: Model,
        order: Order,
        span: Span,
        constants: dict[str, float],
        turn: Turn,
        width: int,
    ) -> float:
        sweeps = Window.LEARNING * turn.work / sweep_work(span[1] - span[0], model.n_machines)
        beam = PairwiseBeam(model, self._budget, constants, turn.allowance, width, turn.threads)
        if self._has_critic and self._can_afford_critic(span, turn, width):
            beam.consult(critic_named(self._guide, model, self._lines[model]))
        self._vary(beam, turn)
        n_sweeps = int(np.clip(sweeps, *self._sweeps))
        novelty = self._novelty(order[slice(*span)], turn)
        beam.run(order, span, self._lines[model], novelty, n_sweeps, turn.seed(), turn.memory)
        return beam.work

    def _vary(self, beam: PairwiseBeam, turn: Turn) -> None:
        """Make one pass differ from another, beyond its constants."""

    def _can_afford_critic(self, span: Span, turn: Turn, width: int) -> bool:
        length = span[1] - span[0]
        affordable = turn.work / (length * node_work(length / 2, self._model.n_machines))
        return min(affordable, width or affordable) >= Window.CRITIC_WIDTH

    def _novelty(self, jobs: Order, turn: Turn) -> NDArray[np.float32] | None:
        """A delay for each two jobs that are no neighbours in the population's orders.

        Good orders share most of their neighbours, so the beam then recombines them.
        """
        if len(turn.peers) < Window.LEAST_PEERS:
            return None
        place = np.full(self._model.n_jobs, len(jobs))
        place[jobs] = np.arange(len(jobs))
        places = place[np.array(turn.peers)]
        share = np.zeros((len(jobs) + 1, len(jobs) + 1), np.float32)
        np.add.at(share, (places[:, :-1], places[:, 1:]), 1 / len(places))
        share[-1] = 1
        delay = self._line.spread * Window.NOVELTY * Window.NOVELTY_RANGE ** -turn.random.random()
        familiarity = np.sqrt(np.minimum(share[:, :-1] / Window.FAMILIAR, 1))
        return np.ascontiguousarray(delay * (1 - familiarity), np.float32)

    def _with_polish(self, order: Order, turn: Turn, span: Span, is_mirrored: bool) -> float:
        annealing = 0 if self._polish is None else self._looseness
        work = self.build(order, turn.part(1 - annealing), span, 0, is_mirrored, self._noise)
        if self._polish is None:
            return work
        around = max(span[0] - Window.MARGIN, 0), min(span[1] + Window.MARGIN, len(order))
        return work + self._polish(order, turn.part(annealing), around)

    def _is_mirrored(self, turn: Turn) -> bool:
        return self._mirror is not None and turn.random.random() < 0.5

    def _least_work(self, length: int) -> float:
        n_machines = self._model.n_machines
        nodes = Window.LEAST_WIDTH * length * node_work(length / 2, n_machines)
        return nodes + self._sweeps[0] * sweep_work(length, n_machines)

    def _covering_work(self, length: int, covered: int) -> float:
        """The least for windows of this length to cover so many jobs."""
        setting_up = Window.WORK_PER_OPERATION * self._model.times.size
        return (self._least_work(length) + setting_up) * max(2 * covered / length - 1, 1)

    def _affordable(self, length: int, work: float, covered: int = 0) -> int:
        """The longest window, up to `length`, with which so much work covers so many jobs."""
        work /= self._tuning.long_headroom if covered > Window.JOBS else self._tuning.headroom
        if length > self._longest or self._covering_work(length, covered) > work:
            length = min(length, self._longest, self._tuning.moving_jobs)
        while length > Window.LEAST_JOBS:
            shorter = max(length * 3 // 4, Window.LEAST_JOBS)
            needed, instead = (self._covering_work(one, covered) for one in (length, shorter))
            if needed <= max(work, instead):
                break
            length = shorter
        return length


class DatedBeams(WindowBeams):
    """With due dates, a pass learns what is at stake from the order that it rebuilds."""

    _tuning = DatedWindow.PASSES

    @property
    def plan(self) -> RacePlan:
        return DatedWindow.PLAN

    def create(self, order: Order, turn: Turn) -> float:
        """Narrow passes find the order that a wide one learns from."""
        work, left = 0.0, 1.0
        shortest = min(len(order), self._tuning.least_creating)
        least = self._tuning.headroom * self._covering_work(shortest, len(order))
        for usual in DatedWindow.SCOUTS:
            share = max(usual, least / (turn.work + 1))
            if share <= left / DatedWindow.LEFT_PER_SCOUT:
                trial, left = order.copy(), left - share
                work += self.rebuild(trial, turn.part(share))
                order[:] = min(order, trial, key=self._cost)
        return work + self.rebuild(order, turn.part(left))

    def _cost(self, order: Order) -> int:
        return cast(int, self._model.evaluate(order))

    def _vary(self, beam: PairwiseBeam, turn: Turn) -> None:
        beam.size_noise = turn.random.uniform(*DatedWindow.SIZE_NOISE)

    def _least_work(self, length: int) -> float:
        return super()._least_work(length) + urgency_work(length)


def _mirror_of(model: Model) -> Model | None:
    """A makespan is the same on the line run backwards, where a beam errs in other ways."""
    if model.cost_kind.is_sum or not has_mirror_image(model.data.all_rules()):
        return None
    mirror = model_of(mirrored(model.data))
    return mirror if beam_model(mirror) is mirror else None


def window_beams(context: SearchContext, model: Model, polish: Polish | None) -> WindowBeams:
    return (DatedBeams if is_dated(model) else WindowBeams)(context, model, polish)
