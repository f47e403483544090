"""`Replanning`: a shop with the past of an earlier plan, and the searches that go on from there."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime
from time import perf_counter
from typing import Any

import numpy as np

from mga._api.run import SteadyStart
from mga._api.solve import as_objectives, as_plan, check_callback, solve
from mga._api.stability import (
    FITTING_IN,
    FREE,
    as_stability,
    check_options,
    fitted_in,
    led_by,
    priced_rank,
    share_of,
    steady_options,
)
from mga._base import checks
from mga._base.warning import warn
from mga._evaluators.rules import Array
from mga._problem.instance import Instance
from mga._problem.orders import as_partial_order
from mga._problem.shifts.calendar import reaching
from mga._solution.changes import Changes
from mga._solution.conflicts import broken_rules, contradictions, resumed, tolerance
from mga._solution.dates import Timebase, tidy
from mga._solution.floor.actuals import Actual, Reports
from mga._solution.floor.happened import happened, inferred
from mga._solution.leftovers import check_machines, check_times, forgotten_stops, traces
from mga._solution.past_stops import with_past_stops
from mga._solution.record import Record
from mga._solution.result import Improvement, Interrupted, Result
from mga._solution.schedule import Schedule
from mga._solution.snapshot import Snapshot

#: What it takes for each operation to check the new plan and to compare it with the old one.
_SETTLING_SECONDS = 5e-7
#: The search gets this share of a time limit, even if preparing it took longer than the rest.
_LEAST_SEARCH = 0.02


class Replanning:
    """A shop, with the part of an earlier plan that has happened. It is checked on being made.

    A `now` of None stands for the time at which that plan was made by replanning.
    """

    #: The earlier plan as it was shown, for the outputs to compare the new one with.
    previous: Snapshot | None = None

    def __init__(
        self,
        shop: Instance,
        plan: Record,
        now: float | datetime | str | None,
        actuals: Iterable[Actual] | None = None,
        closed: Mapping[str, bool] | None = None,
    ) -> None:
        """`closed` has the orders that were left out for their status, and whether each is done."""
        shop = with_clock(shop, plan.timebase)
        self._plan = self.past = plan = plan.for_shop(shop)
        self._now = Timebase.of(shop).time_of(plan.replanned_at if now is None else now, "now")
        shop = with_past_stops(reaching(shop, self._now), plan, self._now)
        check_times(shop, plan, self._now)
        reports = Reports(() if actuals is None else actuals, shop, self._now, plan.job_names)
        if reports.of or (plan.work_left is not None and now is not None):
            self.past = happened(shop, plan, self._now, reports)
        #: The operations without a report whose times had to be guessed to fit the others'.
        self.inferred = inferred(shop, plan, self.past, reports)
        check_machines(shop, self.past, self._now)
        self._closed = closed = closed or {}
        left = reports.left | dict.fromkeys(closed, shop.n_machines)
        #: Of the closed orders: the machines that are set up for one, which the new plan forgets.
        self.traces = [*traces(shop, plan, self.past, self._now, left)]
        for trace in (trace for trace in self.traces if trace.job not in closed):
            raise ValueError(f"{trace}, and what has started stays: keep it in the shop")
        self._lay_on(shop)
        planned = Schedule(self.timed, led_by(self._started, self.carried_on.sequence))
        if fault := next(contradictions(planned), None):
            raise ValueError(
                f"the shop contradicts what has happened: {fault}; give the actuals, or replan "
                "from the time at which the plan could no longer be followed"
            )
        for doubt in forgotten_stops(self.past, self.carried_on, self._now):
            warn(doubt)

    @property
    def is_new(self) -> Array:
        """By job."""
        return np.isin(
            np.arange(self.shop.n_jobs), self._plan.shared_with(self.shop)[1], invert=True
        )

    def towards(self, shop: Instance) -> Replanning:
        """The same for a shop that differs only in its goals."""
        other = copy.copy(self)
        other._lay_on(shop)
        return other

    def run(
        self,
        objective: str | tuple[str, ...] | None,
        stability: str | float = FREE,
        began: float | None = None,
        **options: Any,
    ) -> Result:
        """A time limit counts from `began`, on the clock of `perf_counter`."""
        objectives = as_objectives(objective or self._plan.objectives)
        check_callback(callback := options.get("callback"))
        if (limit := options.get("time_limit")) is not None:
            limit = checks.positive("time_limit", limit)
            spent = 0 if began is None else perf_counter() - began
            settling = _SETTLING_SECONDS * self.shop.times.size
            options["time_limit"] = max(limit - spent - settling, limit * _LEAST_SEARCH)
        if callback is not None:
            options["callback"] = lambda result: callback(self._with_changes(result))
        if (stability := as_stability(stability)) == FREE:
            return self._search(objectives, options | self._free_options(options))
        check_options(options)
        start = SteadyStart(self.carried_on, self.past.has_place_in(self.timed), None)
        if isinstance(stability, str):
            return self._kept(start, objectives, options)
        return self._priced(replace(start, price=stability), objectives, options)

    def result_for(self, plan: Schedule, objective: str | tuple[str, ...] | None) -> Result:
        """For a plan that needs no search."""
        goals = ",".join(as_objectives(objective or self._plan.objectives or "flowtime"))
        result = solve(self.timed, goals, frozen=self._started, work_limit=1)
        return self._finished(replace(_with_plan(result, plan), stop_reason="completed"))

    def _lay_on(self, shop: Instance) -> None:
        self.shop, self.timed = shop, shop._after(self.past.progress(shop, self._now))
        self.carried_on = self.past.carried_on(self.timed)
        self._started = self.carried_on._started_jobs()

    def _free_options(self, options: dict[str, Any]) -> dict[str, Any]:
        wanted, initial = options.get("frozen"), options.get("initial")
        wanted = as_partial_order(() if wanted is None else wanted, self.shop.n_jobs, "frozen")
        frozen = led_by(self._started, wanted)
        plan = self.carried_on if initial is None else as_plan(initial, self.timed)
        is_same_past = initial is None or plan._timed is self.timed
        is_kept = is_same_past and frozen == self._started and not any(contradictions(plan))
        order = np.array(led_by(frozen, plan.sequence))
        initial = Schedule._of(self.timed, order, plan._routing if is_kept else None)
        return {"frozen": frozen, "initial": initial}

    def _search(self, objectives: tuple[str, ...], options: dict[str, Any]) -> Result:
        try:
            result = solve(self.timed, ",".join(objectives), **options)
        except Interrupted as interrupt:
            raise Interrupted(self._settled(interrupt.result, options["frozen"])) from None
        return self._settled(result, options["frozen"])

    def _kept(
        self, start: SteadyStart, objectives: tuple[str, ...], options: dict[str, Any]
    ) -> Result:
        if start.is_planned.all():
            return self.result_for(self.carried_on, objectives)
        if "no_idle" in self.shop._rule_names:
            return self.result_for(fitted_in(start, objectives), objectives)
        return self._search(objectives, options | steady_options(start))

    def _priced(
        self, start: SteadyStart, objectives: tuple[str, ...], options: dict[str, Any]
    ) -> Result:
        """The search with a price knows no second objective, so it has to beat the kept plan."""
        share = FITTING_IN * (not start.is_planned.all())
        kept = self._kept(replace(start, price=None), objectives, share_of(options, share))
        options = share_of(options, 1 - share)
        if "no_idle" in self.shop._rule_names:  # Such a line's searches know no price either.
            others = [self.result_for(self.carried_on, objectives)]
            others.append(self._search(objectives, options | self._free_options(options)))
        else:
            others = [self._search(objectives, options | steady_options(start))]
        return min(kept, *others, key=lambda own: priced_rank(start, own.schedule, objectives))

    def _settled(self, result: Result, frozen: list[int]) -> Result:
        """The search's plan, unless it breaks a rule or carrying on is as good."""
        objectives, old = result._summary().objectives, self.carried_on
        is_allowed = frozen == self._started or old.sequence[: len(frozen)].tolist() == frozen
        plans = [old] * (is_allowed and not any(contradictions(old))) + [result.schedule]
        if any(broken_rules(result.schedule)):
            plans += self._compromises(result.schedule, frozen)
        best = min(plans, key=lambda plan: (any(broken_rules(plan)), *plan._rank(objectives)))
        return self._finished(result if best is result.schedule else _with_plan(result, best))

    def _finished(self, result: Result) -> Result:
        for fault in (*broken_rules(result.schedule), *resumed(result.schedule)):
            warn(fault)
        return self._with_changes(result)

    def _compromises(self, found: Schedule, frozen: list[int]) -> list[Schedule]:
        """Ever more of the old sequence, which kept the rules, and then the jobs as found."""
        old = led_by(frozen, self.carried_on.sequence)
        lengths = [len(frozen) + 2**power for power in range(len(old).bit_length() + 1)]
        return [Schedule(self.timed, led_by(old[:size], found.sequence)) for size in lengths]

    def _with_changes(self, result: Result) -> Result:
        plan, schedule, names = self._plan, result.schedule, self.shop.job_names
        before = dict(zip(plan.job_names, plan.end.max(axis=1).tolist(), strict=True))
        ends = schedule.end[schedule.sequence, -1].tolist()
        after = dict(zip(schedule.job_names, ends, strict=True))
        moves = {name: end - before[name] for name, end in after.items() if name in before}
        largest, slack = sorted(moves, key=lambda name: -abs(moves[name])), tolerance(schedule)
        was_late = dict(zip(plan.job_names, plan.late.tolist(), strict=True))
        late = [names[job] for job in result._summary().late_jobs]
        gone = [name for name in before if name not in after]
        is_finished = {name: self._closed.get(name, before[name] <= self._now) for name in gone}
        changes = Changes(
            now=self._now,
            started=tuple(names[job] for job in self._started),
            new=tuple(name for name in after if name not in before),
            cancelled=tuple(name for name in gone if not is_finished[name]),
            finished=tuple(name for name in gone if is_finished[name]),
            kept=tuple(name for name, move in moves.items() if abs(move) <= slack),
            earlier={name: tidy(-moves[name]) for name in largest if moves[name] < -slack},
            later={name: tidy(moves[name]) for name in largest if moves[name] > slack},
            newly_late=tuple(name for name in late if not was_late.get(name, True)),
        )
        return replace(result, changes=changes._since(self.previous))


def _with_plan(result: Result, plan: Schedule) -> Result:
    """The result of a search, for a plan that was found beside it."""
    value = plan._value(result.objective)
    optimal = value <= result.lower_bound and plan.feasible
    is_unproved = result.stop_reason == "optimal" and not optimal
    steps = [step for step in result.history if step.value > value]
    return replace(
        result,
        schedule=plan,
        value=value,
        lower_bound=min(result.lower_bound, value),
        optimal=optimal,
        stop_reason="completed" if is_unproved else result.stop_reason,
        history=(*steps, Improvement(result.seconds, value)),
    )


def with_clock(shop: Instance, plan: Timebase) -> Instance:
    start, unit = shop.start or plan.start, shop.time_unit or plan.unit
    is_same = (start, unit) == (shop.start, shop.time_unit)
    return shop if is_same else shop.replace(start=start, time_unit=unit)
