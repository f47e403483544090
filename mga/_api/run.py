"""One checked call of `solve`: a search for each objective, and the result in the user's units."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mga._base.checks import MAX_TOTAL
from mga._evaluators.data import INFEASIBLE
from mga._evaluators.rules import Array
from mga._methods import METHODS, check_applies, check_serves
from mga._methods.context import SearchContext, Stability
from mga._methods.tuning import FIRST_OBJECTIVE_FRACTION
from mga._problem.compiled import compiled
from mga._problem.instance import Instance
from mga._problem.models import general_model, whole_data
from mga._problem.orders import Order
from mga._problem.routings import timetable_of
from mga._problem.space import SearchSpace, tie_break_model
from mga._search.runtime.budget import Budget
from mga._solution.result import Improvement, Result
from mga._solution.schedule import Schedule

MIN_MEMORY = 10**6
_MEMORY_RETREAT = 8
#: A proof on rounded numbers counts only if the rounding is below this fraction of the value.
_NEGLIGIBLE = 1e-5
#: The user has ended the run, so no second objective is taken up.
_FINAL_REASONS = ("target", "callback", "interrupted")


@dataclass(frozen=True)
class SteadyStart:
    """An initial plan that a search must stay close to."""

    plan: Schedule
    #: By job: whether its place in the plan counts.
    is_planned: Array
    #: Of moving such a job, in the objective's unit. None if it keeps its machines and its order.
    price: float | None


@dataclass(frozen=True)
class Request:
    shop: Instance
    objectives: tuple[str, ...]
    method: str
    settings: Any
    seed: int
    threads: int
    memory_limit: float
    frozen: Order
    initial: Schedule | None
    target: float | None
    callback: Callable[[Result], object] | None
    steady: SteadyStart | None = None

    @property
    def is_priced(self) -> bool:
        """Whether a plan's cost has the price of the jobs that it moves."""
        return self.steady is not None and self.steady.price is not None

    def __post_init__(self) -> None:
        for objective in self.objectives:
            compiled(self.shop, objective)
            check_applies(self.method, objective)
        initial, frozen = self.initial, self.frozen
        if initial is not None and not np.array_equal(initial.sequence[: len(frozen)], frozen):
            raise ValueError("initial must begin with the frozen jobs, in their order")


def run(request: Request, budget: Budget) -> Result:
    if len(request.objectives) == 1 or request.is_priced:
        return FirstSearch(request, budget).run()
    check_serves(request.method, [f"the second objective {request.objectives[1]!r}"])
    whole = budget.time_limit, budget.work_limit
    budget.time_limit *= FIRST_OBJECTIVE_FRACTION
    budget.work_limit *= FIRST_OBJECTIVE_FRACTION
    first = FirstSearch(request, budget).run()
    left = whole[0] - budget.seconds, whole[1] - budget.work
    if first.stop_reason in _FINAL_REASONS or min(left) <= 0:
        return first
    return TieBreakSearch(request, Budget(*left), first).run()


def _stability(request: Request, space: SearchSpace) -> Stability | None:
    if (steady := request.steady) is None:
        return None
    cost = None
    if steady.price is not None:
        ticks = steady.price * compiled(request.shop, request.objectives[0]).scale
        cost = math.ceil(min(ticks, MAX_TOTAL // 4 // request.shop.n_jobs))
    return Stability(steady.is_planned[space.jobs], cost)


class Search:
    """One run of the request's method on one model."""

    def __init__(self, request: Request, budget: Budget, space: SearchSpace, target: int) -> None:
        self._request, self._budget, self._space = request, budget, space
        initial = None if request.initial is None else space.part(request.initial._order)
        self._context = SearchContext(
            space.model,
            budget,
            request.seed,
            request.threads,
            request.memory_limit,
            initial,
            target,
            _stability(request, space),
        )

    def run(self) -> Result:
        context, budget, callback = self._context, self._budget, self._request.callback
        if callback is not None:
            budget.on_improvement = lambda: callback(self.result("running"))
        try:
            if context.initial is not None:
                self._offer_initial(context.initial)
            if context.initial is None or not budget.over:
                self._search()
            context.finish()
        except KeyboardInterrupt:
            budget.interrupt()
        finally:
            budget.on_improvement = None
            context.pool.close()
        budget.raise_pending()
        return self.result(budget.reason or "completed")

    def result(self, stop_reason: str) -> Result:
        raise NotImplementedError

    def _offer_initial(self, order: Order) -> None:
        incumbent, space, plan = self._context.incumbent, self._space, self._request.initial
        if plan is None or plan._routing is None:
            incumbent.offer(order)
            return
        routing = space.part_routing(plan._routing)
        _, cost = timetable_of(general_model(whole_data(space.model)), routing)
        incumbent.offer_routed(order, routing, cost)

    def _search(self) -> None:
        """If the system has less memory than the limit, go on alone and with less."""
        context = self._context
        while True:
            try:
                return METHODS[self._request.method].search(context, self._request.settings)
            except MemoryError:
                if context.memory_limit <= MIN_MEMORY:
                    raise
            context.pool.close()
            context.memory_limit = max(context.memory_limit / _MEMORY_RETREAT, MIN_MEMORY)

    def _schedule(self) -> Schedule:
        order = self._space.whole(self._context.best)
        routing = self._space.whole_routing(self._context.incumbent.routing)
        return Schedule._of(self._request.shop, order, routing)


class FirstSearch(Search):
    def __init__(self, request: Request, budget: Budget) -> None:
        self._objective = request.objectives[0]
        self._compiled = compiled(request.shop, self._objective)
        self._history: list[Improvement] = []
        self._n_valueless = 0
        beyond_textbook = [*request.shop._rule_names, *["frozen"] * bool(len(request.frozen))]
        space = SearchSpace(self._compiled.search_model, request.frozen)
        check_serves(request.method, beyond_textbook, space.model)
        target = -1 if request.target is None else self._compiled.cost_at_most(request.target)
        super().__init__(request, budget, space, target)

    def result(self, stop_reason: str) -> Result:
        request, incumbent, costs = self._request, self._context.incumbent, self._compiled
        schedule, base = self._schedule(), costs.model.base
        value = costs.value(incumbent.cost + base)
        if request.is_priced:
            value = schedule._value(self._objective)
        elif not costs.is_exact or costs.search_model is not costs.model:
            # Of orders that rounding cannot tell apart, the initial one may be the better.
            given = [] if request.initial is None else [request.initial]
            schedule = min([schedule, *given], key=lambda each: each._rank([self._objective]))
            value = schedule._value(self._objective)
        is_fine = costs.value(costs.rounding) <= _NEGLIGIBLE * value
        is_proved = value == 0 or (is_fine and incumbent.cost <= incumbent.bound)
        optimal = is_proved and not (costs.search_model.data.penalty and schedule.violations)
        bound = costs.value(max(incumbent.bound + base - costs.rounding, 0))
        return Result(
            schedule=schedule,
            objective=self._objective,
            method=request.method,
            value=value,
            lower_bound=value if optimal else min(bound, value),
            optimal=optimal,
            stop_reason="completed" if stop_reason == "optimal" and not optimal else stop_reason,
            seconds=self._budget.seconds,
            work=round(self._budget.work),
            history=self._history_to(value),
            tie_break=request.objectives[1] if len(request.objectives) > 1 else None,
        )

    def _history_to(self, value: float) -> tuple[Improvement, ...]:
        """The record is in doubles, and of ticks that may be rounded, so its end is replaced."""
        for seconds, total in self._budget.history(len(self._history)):
            self._history.append(Improvement(seconds, self._compiled.value(int(total))))
            self._n_valueless += self._request.is_priced or total >= INFEASIBLE + 2 * min(
                self._compiled.model.base, 0
            )
        first = min(
            self._n_valueless, len(self._history) - 1
        )  # Their costs hold more than a value.
        history = self._history[first:-1]
        while history and history[-1].value <= value:
            history.pop()
        return (*history, Improvement(self._history[first + len(history)].seconds, value))


class TieBreakSearch(Search):
    """From the first search's result, for the second objective at no cost to the first."""

    def __init__(self, request: Request, budget: Budget, first: Result) -> None:
        self._first = self._best = first
        model = tie_break_model(request.shop, request.objectives, first.schedule._order)
        space = SearchSpace(model, request.frozen)
        super().__init__(replace(request, initial=first.schedule), budget, space, target=-1)

    def result(self, stop_reason: str) -> Result:
        first, best, objectives = self._first, self._best, self._request.objectives
        schedule = min(best.schedule, self._schedule(), key=lambda each: each._rank(objectives))
        value, seconds = schedule._value(objectives[0]), first.seconds + self._budget.seconds
        is_proved = stop_reason == "optimal" and compiled(first.instance, objectives[0]).is_exact
        optimal = first.optimal or (is_proved and self._is_in_reach()) or value <= first.lower_bound
        optimal = optimal and not (self._space.model.data.penalty and schedule.violations)
        history = [step for step in best.history if step.value >= value]
        if not history or history[-1].value > value:
            history.append(Improvement(seconds, value))
        self._best = replace(
            first,
            schedule=schedule,
            value=value,
            lower_bound=value if optimal else min(first.lower_bound, value),
            optimal=optimal,
            stop_reason="completed" if stop_reason == "optimal" and not optimal else stop_reason,
            seconds=seconds,
            work=first.work + round(self._budget.work),
            history=tuple(history),
        )
        return self._best

    def _is_in_reach(self) -> bool:
        """Whether the cost still tells the first objective's values apart. See `TieBreak`."""
        second = self._space.model.data.tie_break
        return second is not None and self._context.incumbent.cost >= second.factor
