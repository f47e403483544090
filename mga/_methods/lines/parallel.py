"""The search beyond sequences for parallel machines: an order of its own at every stage.

Dispatching fits the first operations of a plan together well, and the last ones only by chance. On
the line run backwards it is the other way round. So the search turns the plan round again and
again, and each time anneals the order at one stage, while the stages before it stay and those after
it are dispatched.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mga._evaluators import choice
from mga._evaluators.rules import LAGS, Array
from mga._methods.context import Allowance, SearchContext
from mga._methods.lines.tuning import Parallel
from mga._methods.tuning import Memory
from mga._problem.models import general_model, mirrored
from mga._problem.orders import Order
from mga._problem.routings import timetable_of
from mga._problem.surrogate import fits_the_dispatching_kernel, parallel_surrogate
from mga._search.local.entry_anneal import EntryAnnealer, assign_machines

#: The plans that it finds without these rules are still a good start with them.
_LEFT_OUT = ("breaks", "ready_times", *LAGS, "initial_setups", "anticipatory=False")


@dataclass(frozen=True)
class StageOrders:
    """Each stage's order, on the line or on its mirror image, and what that gives."""

    is_mirrored: bool
    orders: Order  # [stage][position]
    machines: Order  # [stage][job]
    ends: Array  # [stage][job]
    cost: int


@dataclass(frozen=True)
class StageTask:
    plan: StageOrders
    stage: int
    cooling: tuple[float, float]
    seed: int


def applies(context: SearchContext) -> bool:
    model = context.model
    return (
        model.data.all_rules().uses("machines_per_stage")
        and model.inner is None
        and model.data.tie_break is None
        and model.data.all_rules().uses_only("machines_per_stage", *_LEFT_OUT)
        and model.cost_kind.is_timed
        and fits_the_dispatching_kernel(model.n_jobs, model.n_machines)
        and Parallel.BYTES_PER_OPERATION * model.times.size < context.memory_limit
    )


class ParallelSearch:
    def __init__(self, context: SearchContext) -> None:
        self._context = context
        data, self._is_exact = parallel_surrogate(context.model.data)
        self._models = {False: general_model(data)}
        if not data.kind.is_sum and not data.release.any():
            self._models[True] = general_model(mirrored(data))
        self._annealers: dict[tuple[int, bool], EntryAnnealer] = {}
        self._least = np.inf
        each = Parallel.BYTES_PER_OPERATION * data.times.size
        self._threads = context.threads_for(each, Memory.BEAM)
        # Under a work limit, the steps must not depend on the number of threads.
        self._n_tasks = self._threads if context.budget.work_limit == np.inf else 2
        scale = Parallel.SUM_HEAT * float(data.weight.mean()) if data.kind.is_sum else 1
        self._unit = self._models[False].mean_time * scale

    def run(self) -> None:
        context = self._context
        saturation = Parallel.SATURATION * context.model.n_jobs * context.model.times.size
        most = context.budget.left * (1 if self._is_exact else Parallel.INEXACT_FRACTION)
        fraction = context.fraction_for(saturation, most)
        end = context.budget.left - fraction
        step_work = Parallel.STEP_WORK * context.model.times.size
        steps_per_job = context.affordable(fraction) / step_work / context.model.n_jobs
        self._unit *= min(steps_per_job / Parallel.STEPS_PER_JOB, 1) ** 0.5
        can_turn = len(self._models) > 1
        current = self._first_plan(
            fraction * (Parallel.FIRST if can_turn else Parallel.FIRST_ALONE)
        )
        span = max(context.budget.left - end, 1e-9)
        least = context.fraction_for(Parallel.LEAST_STEPS * step_work * self._n_tasks, span)
        while (left := context.budget.left - end) > 0 and not context.budget.over:
            hot, cold = Parallel.LATER_HEAT
            heat = self._unit * cold * (hot / cold) ** (left / span)
            current = self._step(current, heat, min(max(span / Parallel.ROUNDS, least), left))

    def _first_plan(self, fraction: float) -> StageOrders:
        context = self._context
        hot, cold = (self._unit * heat for heat in Parallel.FIRST_HEAT)
        tasks = []
        for index in range(max(self._n_tasks, len(self._models))):
            is_mirrored = index % len(self._models) == 1
            order = context.best[:: -1 if is_mirrored else 1]
            plan = self._plan(is_mirrored, np.tile(order, (context.model.n_machines, 1)))
            tasks.append(StageTask(plan, 0, (hot, cold), context.next_seed()))
        return self._best_of(tasks, fraction)

    def _step(self, current: StageOrders, heat: float, fraction: float) -> StageOrders:
        context, random = self._context, self._context.random
        current = self._turned(current) if len(self._models) > 1 else current
        self._offer(current)
        n_stages, cooling = context.model.n_machines, (heat, heat * Parallel.COOLING)
        chance = Parallel.LATER_STAGE if len(self._models) > 1 else 1
        tasks = [
            StageTask(current, stage, cooling, context.next_seed())
            for _ in range(self._n_tasks)
            for is_later in [n_stages > 1 and random.random() < chance]
            for stage in [random.randrange(1, n_stages) if is_later else 0]
        ]
        found = self._best_of(tasks, fraction)
        slack = Parallel.SLACK * heat * random.expovariate(1) * (len(self._models) > 1)
        return found if found.cost <= current.cost + slack else current

    def _best_of(self, tasks: list[StageTask], fraction: float) -> StageOrders:
        context = self._context
        allowance = context.allowance(fraction, len(tasks), self._threads)
        outcomes = context.pool.map(
            lambda worker, task: self._anneal(worker, task, allowance), tasks, self._threads
        )
        context.budget.spend(sum(work for _, work in outcomes))
        best = min(
            (plan for plan, _ in outcomes), key=lambda plan: plan.cost, default=tasks[0].plan
        )
        self._offer(best)
        return best

    def _anneal(
        self, worker: int, task: StageTask, allowance: Allowance
    ) -> tuple[StageOrders, float]:
        context, plan, stage = self._context, task.plan, task.stage
        model, key = self._models[plan.is_mirrored], (worker, plan.is_mirrored)
        if key not in self._annealers:
            kernel, bits = choice.dispatching_kernel(), model.n_jobs.bit_length()
            self._annealers[key] = EntryAnnealer(model, context.budget, kernel, bits)
        arrivals = plan.ends[stage - 1] if stage else model.release
        goal = context.incumbent.goal_cost if self._is_exact else -1
        orders, work = self._annealers[key].run(
            stage, plan.orders[stage], arrivals, task.seed, allowance, task.cooling, goal
        )
        work += Parallel.ROUND_WORK + Parallel.ROUND_WORK_PER_OPERATION * model.times.size
        return self._plan(plan.is_mirrored, np.vstack([plan.orders[:stage], orders])), work

    def _plan(self, is_mirrored: bool, orders: Order) -> StageOrders:
        model, orders = self._models[is_mirrored], np.ascontiguousarray(orders, np.int32)
        machines, ends = assign_machines(model, orders)
        late = (ends[-1] - model.due).clip(0)
        cost = late @ model.weight if model.cost_kind.is_sum else ends[-1].max()
        return StageOrders(is_mirrored, orders, machines, ends, int(cost))

    def _turned(self, plan: StageOrders) -> StageOrders:
        """The same plan seen from its other end, which is never longer."""
        orders = np.argsort(-plan.ends[::-1], axis=1, kind="stable")
        return self._plan(not plan.is_mirrored, orders.astype(np.int32))

    def _offer(self, plan: StageOrders) -> None:
        if plan.cost >= self._least:
            return
        self._least = plan.cost
        plan = self._turned(plan) if plan.is_mirrored else plan
        routing = np.array([plan.orders, plan.machines, 0 * plan.machines])
        incumbent, (_, cost) = self._context.incumbent, timetable_of(self._context.model, routing)
        incumbent.offer(plan.orders[0])  # If dispatching is as good, the plain sequence is kept.
        incumbent.offer_routed(plan.orders[0], routing, cost)
