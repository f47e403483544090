"""`replan`: a new plan for a shop that has changed, in which what has started stays."""

from __future__ import annotations

import warnings
from dataclasses import replace
from datetime import datetime
from time import perf_counter
from typing import Any

import numpy as np

from mga._api.solve import as_objectives, as_plan, check_callback, solve
from mga._base import checks
from mga._problem.fields import FIELDS
from mga._problem.instance import Instance
from mga._problem.orders import as_partial_order
from mga._problem.shifts.calendar import Calendar, Closure, loosely, reaching
from mga._solution.changes import Changes
from mga._solution.conflicts import broken_rules, contradictions, resumed, tolerance
from mga._solution.dates import Timebase, as_number, tidy
from mga._solution.past_stops import with_past_stops
from mga._solution.record import Record
from mga._solution.result import Improvement, Interrupted, Result, summary_of
from mga._solution.schedule import Schedule
from mga._solution.snapshot import Snapshot

#: What it takes for each operation to check the new plan and to compare it with the old one.
_SETTLING_SECONDS = 5e-7
#: The search gets this share of a time limit, even if preparing it took longer than the rest.
_LEAST_SEARCH = 0.02


def replan(
    shop: Instance,
    plan: Result | Schedule,
    now: float | datetime | str,
    objective: str | tuple[str, str] | None = None,
    **options: Any,
) -> Result:
    """Plan anew, after a job has come or gone, a time has changed or a machine has broken down.

    An operation that had started before `now` keeps its start and its machine. Nothing else starts
    before `now`, and no changeover does either, unless it was under way. The search puts the jobs
    that have started first. If it finds nothing better than to carry on, the old plan stays.

    Parameters
    ----------
    shop : Instance
        The shop as it is now. Its jobs and stages are matched with the plan's by name. A finished
        job may be left out, unless a machine is still set up for it. If it states no `start`
        or `time_unit`, the plan's hold. If it states others, the plan's times are converted.
    plan : Result or Schedule
        The plan that has been followed so far.
    now : number, datetime or ISO 8601 text
        A time in the shop's units, or a date and time if there is a `start`.
    objective : str, or a pair of them, optional
        By default the plan's own.
    **options
        As in `solve`. Jobs in `frozen` come right after those that have started.

    Returns
    -------
    Result
        Its timetable has every operation, the past ones included, and `changes` says what moved.

    Raises
    ------
    ValueError
        If the shop contradicts what has happened, as when a job on a machine is missing from it.

    Warns
    -----
    UserWarning
        If what has started leaves no way that was found to keep `no_idle` or `max_waits`.

    Examples
    --------
    >>> import mga
    >>> plan = mga.solve(mga.Instance([[3, 2], [4, 4]], job_names=["A", "B"]))
    >>> rush = mga.Instance([[3, 2], [4, 4], [1, 1]], job_names=["A", "B", "Rush"])
    >>> mga.replan(rush, plan, now=2).job_names
    ('A', 'Rush', 'B')
    """
    if not isinstance(shop, Instance):
        raise TypeError(f"shop must be a mga.Instance, not {checks.show(shop)}")
    if now is None:
        raise TypeError("now must be a number or a date and time, not None")
    began, summary = perf_counter(), summary_of(plan)
    record = Record.of(summary.schedule, summary.objectives)
    replanning = Replanning(shop, record, now)
    replanning.previous = Snapshot.of(summary)
    if dropped := dropped_rules(summary.shop, shop, now):
        message = f"the plan allowed for {', '.join(dropped)}, which the shop now lacks"
        warnings.warn(message, stacklevel=2)
    return replanning.run(objective or record.objectives, began=began, **options)


class Replanning:
    """A shop, with the part of an earlier plan that has happened. It is checked on being made.

    A `now` of None stands for the time at which that plan was made by replanning.
    """

    #: The earlier plan as it was shown, for the outputs to compare the new one with.
    previous: Snapshot | None = None

    def __init__(self, shop: Instance, plan: Record, now: float | datetime | str | None) -> None:
        shop = _with_clock(shop, plan.timebase)
        self._plan = plan = plan.for_shop(shop)
        self._now = _as_time(plan.replanned_at if now is None else now, Timebase.of(shop))
        self.shop = shop = with_past_stops(reaching(shop, self._now), plan, self._now)
        _check_times(shop, plan, self._now)
        _check_machines(shop, plan, self._now)
        _check_dropped(shop, plan, self._now)
        self.timed = shop._after(plan.progress(shop, self._now))
        self._carried_on = plan.carried_on(self.timed)
        self._started = self._carried_on._started_jobs()
        planned = Schedule(self.timed, _led_by(self._started, self._carried_on.sequence))
        if fault := next(contradictions(planned), None):
            raise ValueError(
                f"the shop contradicts what has happened: {fault}; replan from the time at which "
                "the plan could no longer be followed"
            )

    def run(
        self, objective: str | tuple[str, ...], began: float | None = None, **options: Any
    ) -> Result:
        """A time limit counts from `began`, on the clock of `perf_counter`."""
        n_jobs, callback = self.shop.n_jobs, options.get("callback")
        wanted, initial = options.get("frozen"), options.get("initial")
        wanted = as_partial_order(() if wanted is None else wanted, n_jobs, "frozen")
        frozen = _led_by(self._started, wanted)
        plan = self._carried_on if initial is None else as_plan(initial, self.timed)
        is_kept = initial is None and frozen == self._started and not any(contradictions(plan))
        order = np.array(_led_by(frozen, plan.sequence))
        initial = Schedule._of(self.timed, order, plan._routing if is_kept else None)
        options |= {"frozen": frozen, "initial": initial}
        check_callback(callback)
        if (limit := options.get("time_limit")) is not None:
            limit = checks.positive("time_limit", limit)
            spent = 0 if began is None else perf_counter() - began
            settling = _SETTLING_SECONDS * self.shop.times.size
            options["time_limit"] = max(limit - spent - settling, limit * _LEAST_SEARCH)
        if callback is not None:
            options["callback"] = lambda result: callback(self._with_changes(result))
        try:
            result = solve(self.timed, ",".join(as_objectives(objective)), **options)
        except Interrupted as interrupt:
            raise Interrupted(self._settled(interrupt.result, frozen)) from None
        return self._settled(result, frozen)

    def _settled(self, result: Result, frozen: list[int]) -> Result:
        """The search's plan, unless it breaks a rule or carrying on is as good."""
        objectives, old = result._summary().objectives, self._carried_on
        is_allowed = frozen == self._started or old.sequence[: len(frozen)].tolist() == frozen
        plans = [old] * (is_allowed and not any(contradictions(old))) + [result.schedule]
        if any(broken_rules(result.schedule)):
            plans += self._compromises(result.schedule, frozen)
        best = min(plans, key=lambda plan: (any(broken_rules(plan)), *plan._rank(objectives)))
        for fault in (*broken_rules(best), *resumed(best)):
            warnings.warn(fault, stacklevel=4)
        return self._with_changes(result if best is result.schedule else _with_plan(result, best))

    def _compromises(self, found: Schedule, frozen: list[int]) -> list[Schedule]:
        """Ever more of the old sequence, which kept the rules, and then the jobs as found."""
        old = _led_by(frozen, self._carried_on.sequence)
        lengths = [len(frozen) + 2**power for power in range(len(old).bit_length() + 1)]
        return [Schedule(self.timed, _led_by(old[:size], found.sequence)) for size in lengths]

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
        changes = Changes(
            now=self._now,
            started=tuple(names[job] for job in self._started),
            new=tuple(name for name in after if name not in before),
            cancelled=tuple(name for name in gone if before[name] > self._now),
            finished=tuple(name for name in gone if before[name] <= self._now),
            kept=tuple(name for name, move in moves.items() if abs(move) <= slack),
            earlier={name: tidy(-moves[name]) for name in largest if moves[name] < -slack},
            later={name: tidy(moves[name]) for name in largest if moves[name] > slack},
            newly_late=tuple(name for name in late if not was_late.get(name, True)),
        )
        return replace(result, changes=changes._since(self.previous))


def dropped_rules(planned: Instance, shop: Instance, now: float | datetime | str) -> list[str]:
    """What the shop of a plan had, and the shop that is planned anew lacks."""
    lost = [
        field.replace("_", " ")
        for field in planned._line()
        if FIELDS[field].is_lasting
        and field in planned._rule_names
        and getattr(shop, field) is None
    ]
    before, after = (own._calendar or Calendar() for own in (planned, shop))
    if planned._calendar is None:
        return lost + ["breaks"] * bool(planned.breaks and not (shop.breaks or shop.downtime))
    timebase = Timebase.of(_with_clock(shop, Timebase.of(planned)))
    moment = timebase.moment(_as_time(now, timebase)) or datetime.min
    stops = [
        f"the stop of {checks.show(stop.machine) if stop.machine else 'all machines'} "
        f"from {stop.begin:%Y-%m-%d %H:%M}"
        for stop in before.closures
        if stop.end > moment.replace(tzinfo=None) and not _is_among(stop, after.closures)
    ]
    return lost + ["shifts"] * bool(before.shifts and not after.shifts) + stops


def _is_among(stop: Closure, others: tuple[Closure, ...]) -> bool:
    """A stop that has only become longer or shorter is still there."""
    name = loosely(stop.machine or "")
    return any(
        own.begin < stop.end and stop.begin < own.end and loosely(own.machine or "") in ("", name)
        for own in others
    )


def _led_by(first: list[int], rest: Any) -> list[int]:
    return list(dict.fromkeys([*first, *rest.tolist()]))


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


def _with_clock(shop: Instance, plan: Timebase) -> Instance:
    start, unit = shop.start or plan.start, shop.time_unit or plan.unit
    is_same = (start, unit) == (shop.start, shop.time_unit)
    return shop if is_same else shop.replace(start=start, time_unit=unit)


def _as_time(now: Any, timebase: Timebase) -> float:
    if not isinstance(now, datetime | str):
        return as_number(now if type(now) is int and now >= 0 else checks.real("now", now, 0))
    try:
        moment = datetime.fromisoformat(now.strip()) if isinstance(now, str) else now
    except ValueError:
        raise ValueError(
            f"now must be a number or a time like 2030-03-04 06:00, not {checks.show(now)}"
        ) from None
    if timebase.start is None:
        raise ValueError("now must be a number, since neither the shop nor the plan has a start")
    if (time := timebase.time_at(moment)) < 0:
        raise ValueError(f"now must not be before the start, {timebase.when(0)}")
    return time


def _check_times(shop: Instance, plan: Record, now: float) -> None:
    when = Timebase.of(shop).when
    if plan.replanned_at is not None and now < plan.replanned_at:
        raise ValueError(f"now must not be before the last replanning, {when(plan.replanned_at)}")
    positions, _ = plan.shared_with(shop)
    for position in positions[plan.started(0)[positions].any(axis=1)]:
        raise ValueError(
            f"the plan starts {checks.show(plan.job_names[position])} before the shop's start "
            f"of {when(0)}; give the shop the plan's start, {plan.timebase.when(0)}"
        )


def _check_machines(shop: Instance, plan: Record, now: float) -> None:
    positions, _ = plan.shared_with(shop)
    for index, stage in np.argwhere((plan.started(now) & (plan.machine < 0))[positions]):
        raise ValueError(
            f"{checks.show(plan.job_names[positions[index]])} has started on a machine of "
            f"{checks.show(plan.stages[stage])} that the shop no longer has; keep the machine, "
            "and give it downtime"
        )


def _check_dropped(shop: Instance, plan: Record, now: float) -> None:
    """A job that the shop no longer has must have left no trace on the machines."""
    has_started = plan.started(now) & (plan.machine >= 0)
    for job in np.delete(np.arange(len(plan.job_names)), plan.shared_with(shop)[0]):
        for stage in np.flatnonzero(has_started[job]).tolist():
            machine = plan.machine[job, stage]
            starts = plan.start[has_started[:, stage] & (plan.machine[:, stage] == machine), stage]
            is_there = plan.leave[job, stage] > now
            if is_there or (plan.start[job, stage] == starts.max() and _changes_over(shop, stage)):
                name, where = plan.job_names[job], shop.machines[stage][machine]
                state = "is still on" if is_there else "was the last job on"
                raise ValueError(
                    f"{checks.show(name)} {state} {checks.show(where)}, and what has started "
                    "stays: keep it in the shop"
                )


def _changes_over(shop: Instance, stage: int) -> bool:
    return shop._rules is not None and bool(shop._rules.longest_setups()[:, stage].any())
