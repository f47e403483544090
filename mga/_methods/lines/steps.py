"""The steps of a race that anneal: job by job, run by run, or on a tour."""

from __future__ import annotations

import math

import numpy as np

from mga._core import Model
from mga._evaluators.objectives import TARDINESS
from mga._methods.annealing import cooling_for, delay_weight, random_heat
from mga._methods.context import SearchContext
from mga._methods.lines.race import Step, Turn
from mga._methods.lines.tuning import Dated, Heat, Insertions, Runs, Tour
from mga._methods.settings import AnnealSettings
from mga._problem.models import is_dated
from mga._problem.orders import Order
from mga._search.local.anneal import Annealer, InsertionAnnealer, RunAnnealer
from mga._search.tour.tours import Delays, TourAnnealer


class JobAnnealing(Step):
    def __init__(self, context: SearchContext) -> None:
        self._incumbent, self._model = context.incumbent, context.model
        # A short order settles again quickly, so one step can afford to start hotter.
        shortness = max(Heat.SHORT_JOBS / context.model.n_jobs, 1)
        self._unit = shortness * cooling_for(context.model, AnnealSettings(hot=1, cold=1e-9))[0]

    def create(self, order: Order, turn: Turn) -> float:
        return self.anneal(order, turn, Heat.HOTTEST, None)

    def improve(self, order: Order, turn: Turn) -> float:
        n_jobs, random = len(order), turn.random
        length = int(turn.work / (Heat.WORK_PER_JOB * self._model.job_work))
        if self._model.cost_kind.is_sum:  # What one stretch gains from a reheat, another may lose.
            length = min(length, int(n_jobs * random.uniform(*Heat.SUM_WINDOW)))
        length = min(max(length, Heat.LEAST_WINDOW), n_jobs)
        start = min(max(random.randint(-length // 4, n_jobs - 3 * length // 4), 0), n_jobs - length)
        return self.anneal(order, turn, Heat.HOTTEST, (start, start + length))

    def anneal(
        self, order: Order, turn: Turn, hottest: float, span: tuple[int, int] | None
    ) -> float:
        settings = random_heat(turn.random, hottest)
        hot = settings.hot * self._unit
        cooling = hot, hot * Heat.COOLING, cooling_for(self._model, settings)[2]
        return Annealer(self._incumbent).run(
            order, turn.seed(), turn.allowance, cooling, span, False
        )


class DatedAnnealing(JobAnnealing):
    """With due dates, it is a slow cooling that decides which jobs are given up as late."""

    def __init__(self, context: SearchContext) -> None:
        super().__init__(context)
        model = context.model
        self.least_work = Dated.CREATION_WORK * model.n_jobs**3 * model.job_work

    @staticmethod
    def applies(model: Model) -> bool:
        """Of the dated costs, a lone tardiness that is more than a flowtime."""
        is_tardiness = model.cost_kind is TARDINESS and model.data.tie_break is None
        return is_tardiness and bool((model.due > model.release).any())

    def create(self, order: Order, turn: Turn) -> float:
        unit = self._model.mean_time * float(self._model.weight.mean())
        cooling = Dated.HOT * unit, Dated.COLD * unit, Dated.REACH
        return Annealer(self._incumbent).run(
            order, turn.seed(), turn.allowance, cooling, None, False
        )


class InsertionAnnealing(Step):
    def __init__(self, context: SearchContext) -> None:
        model = context.model
        self._incumbent = context.incumbent
        has_dates = DatedAnnealing.applies(model)
        delayed = Insertions.DELAYED_WITH_DATES if has_dates else Insertions.DELAYED
        self._unit = model.mean_time * delay_weight(model, delayed)
        is_sum = model.cost_kind.is_sum
        scans = Insertions.CREATION_SCANS_FOR_SUM if is_sum else Insertions.CREATION_SCANS
        self.least_work = scans * model.n_jobs * model.scan_work

    def create(self, order: Order, turn: Turn) -> float:
        return self._anneal(order, turn, Insertions.HOT)

    def improve(self, order: Order, turn: Turn) -> float:
        hot = Insertions.HOT * math.exp(-Insertions.HEAT_RANGE * turn.random.random())
        return self._anneal(order, turn, hot)

    def _anneal(self, order: Order, turn: Turn, hot: float) -> float:
        annealer = InsertionAnnealer(self._incumbent)
        cooling = hot * self._unit, min(Insertions.COLD, hot) * self._unit, len(order)
        return annealer.run(order, turn.seed(), turn.allowance, cooling, None, False)


class RunAnnealing(Step):
    """First hot enough to change the runs of the families, and then for the jobs within them."""

    def __init__(self, context: SearchContext) -> None:
        model = self._model = context.model
        self._incumbent = context.incumbent
        rules = model.data.all_rules()
        self._families = np.ascontiguousarray(rules.family, np.int32)
        changeover = float(rules.setups.mean(dtype=float))
        self._hot = Runs.HOT * changeover * delay_weight(model, Runs.DELAYED)
        self.least_work = Runs.CREATION_WORK * model.n_jobs**3 * model.job_work
        self._moves = Runs.FOR_SUM if model.cost_kind.is_sum else Runs.FOR_MAKESPAN
        self._job_hot = cooling_for(model, AnnealSettings(hot=Runs.JOB_HEAT))[0]

    @staticmethod
    def applies(model: Model) -> bool:
        rules = model.data.rules
        has_setups = rules is not None and bool(rules.setups.any())
        return (
            has_setups
            and 1 < len(model.data.all_rules().setups) <= model.n_jobs / Runs.JOBS_PER_FAMILY
        )

    def create(self, order: Order, turn: Turn) -> float:
        return self._anneal(order, turn, self._hot)

    def improve(self, order: Order, turn: Turn) -> float:
        return self._anneal(
            order, turn, self._hot * math.exp(-Runs.HEAT_RANGE * turn.random.random())
        )

    def _anneal(self, order: Order, turn: Turn, hot: float) -> float:
        annealer = RunAnnealer(self._incumbent)
        annealer.use_families(self._families)
        _, cold, reach = cooling_for(self._model, AnnealSettings())
        far = max(min(len(order), Runs.REACH), reach)
        near = max(min(far, self._moves.later_reach // len(order)), reach)
        between = max(min(self._moves.cold * self._hot, hot), cold)
        work = 0.0
        for part, share_of_runs, cooling in (
            (Runs.PART, self._moves.share, (max(hot, between), between, far)),
            (1 - Runs.PART, self._moves.later_share, (max(self._job_hot, cold), cold, near)),
        ):
            annealer.share_of_runs = share_of_runs
            work += annealer.run(
                order, turn.seed(), turn.part(part).allowance, cooling, None, False
            )
        return work


class TourAnnealing(Step):
    def __init__(self, context: SearchContext, delays: Delays) -> None:
        self._budget, self._model, self._delays = context.budget, context.model, delays

    def create(self, order: Order, turn: Turn) -> float:
        return self._anneal(order, turn, Tour.HOT)

    def improve(self, order: Order, turn: Turn) -> float:
        return self._anneal(
            order, turn, Tour.HOT * math.exp(-Tour.HEAT_RANGE * turn.random.random())
        )

    def _anneal(self, order: Order, turn: Turn, hot: float) -> float:
        annealer = TourAnnealer(self._delays, self._budget)
        unit = self._delays.spread * self._delayed_weight(order)
        return annealer.run(order, turn.seed(), turn.allowance, hot * unit, Tour.COLD * unit)

    def _delayed_weight(self, order: Order) -> float:
        model = self._model
        if not is_dated(model):
            return delay_weight(model, Tour.DELAYED)
        is_late = self._delays.ends(order) > model.due[order]
        weight = model.weight[order][is_late].sum() + Tour.NEARLY_LATE * model.weight.mean()
        return Tour.LATE_FACTOR * float(weight) + 1e-9
