"""`replan`: a new plan for a shop that has changed, in which what has started stays."""

from __future__ import annotations

import os
from collections.abc import Iterable
from datetime import datetime
from time import perf_counter
from typing import Any

from mga._api.replanning import Replanning, with_clock
from mga._base import checks
from mga._base.warning import warn
from mga._problem.fields import FIELDS
from mga._problem.instance import Instance
from mga._problem.shifts.calendar import Calendar, Closure, loosely
from mga._solution.dates import Timebase
from mga._solution.floor.actuals import Actual
from mga._solution.record import Record
from mga._solution.result import Result, summary_of
from mga._solution.schedule import Schedule
from mga._solution.snapshot import Snapshot


def replan(
    shop: Instance,
    plan: Result | Schedule,
    now: float | datetime | str,
    objective: str | tuple[str, str] | None = None,
    *,
    actuals: Iterable[Actual] | None = None,
    stability: str | float = "free",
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
    actuals : iterable of Actual, optional
        What has really happened, such as `read_actuals` gives. It overrules the plan. Work without
        a report is taken to have gone as planned, as far as the reports allow.
    stability : "free", "keep" or number
        With "keep", planned work keeps its machines and its order, and new jobs are fitted in. A
        number is the price of moving a job, in the unit of the objective's total. A job has moved
        if one of its operations has another machine or time than carrying on would give it.
    **options
        As in `solve`. Jobs in `frozen` come right after those that have started.

    Returns
    -------
    Result
        Its timetable has every operation, the past ones included, and `changes` says what moved.

    Raises
    ------
    ValueError
        If the shop contradicts what has happened, as when a job on a machine is missing from it,
        or if the `actuals` contradict each other.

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
    began = perf_counter()
    replanning = replanning_of(shop, plan, now, actuals)
    return replanning.run(objective, stability, began=began, **options)


def replanning_of(
    shop: Instance,
    plan: Result | Schedule,
    now: float | datetime | str,
    actuals: Iterable[Actual] | None,
) -> Replanning:
    """From a public function's arguments."""
    if not isinstance(shop, Instance):
        raise TypeError(f"shop must be a mga.Instance, not {checks.show(shop)}")
    if now is None:
        raise TypeError("now must be a number or a date and time, not None")
    if isinstance(actuals, str | os.PathLike):
        raise TypeError("actuals must be reports, such as mga.read_actuals(path, shop) gives")
    summary = summary_of(plan)
    replanning = Replanning(shop, Record.of(summary.schedule, summary.objectives), now, actuals)
    replanning.previous = Snapshot.of(summary)
    if dropped := dropped_rules(summary.shop, shop, now):
        message = f"the plan allowed for {', '.join(dropped)}, which the shop now lacks"
        warn(message)
    return replanning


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
    timebase = Timebase.of(with_clock(shop, Timebase.of(planned)))
    moment = timebase.moment(timebase.time_of(now, "now")) or datetime.min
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
