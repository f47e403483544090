"""The rules that a replanned timetable can break, since what has started cannot give way."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mga._base.checks import show
from mga._evaluators.progress import STARTED, Array, Progress
from mga._solution.checker import Checker
from mga._solution.dates import Timebase
from mga._solution.schedule import Schedule, queues_of

#: Times that differ by less than this fraction of the makespan count as equal.
_ROUNDING = 1e-11


def contradictions(schedule: Schedule) -> Iterator[str]:
    """The operations that have started, and by the shop's present data could not have."""
    progress, when = _progress(schedule), Timebase.of(schedule.instance).when
    slack, has_started = tolerance(schedule), progress.status == STARTED

    def fault(job: int, stage: int, reason: str) -> str:
        begun = when(progress.begun[job, stage].item())
        return f"{_operation(schedule, job, stage)} started at {begun}, but {reason}"

    for job, stage in np.argwhere(has_started & ~schedule.visits):
        yield fault(job, stage, "now skips that stage")
    if progress.reported is not None:  # They overrule the shop, and were made to fit each other.
        return
    for job, stage in np.argwhere(has_started & (schedule.start > progress.begun + slack)):
        yield fault(job, stage, "the machine is now closed then")
    for job, stage in np.argwhere(has_started[:, 1:] & (_waits(schedule) < -slack)):
        yield fault(job, stage + 1, "its work at the stage before now ends later")
    for queue in queues_of(schedule):
        start, leave = queue.of(schedule.start), queue.of(schedule.leave)
        is_next_batch = np.diff(queue.of(schedule.batch)) != 0
        for turn in np.flatnonzero(is_next_batch & (start[1:] < leave[:-1] - slack)):
            other = show(schedule.instance.job_names[queue.jobs[turn]])
            reason = f"{other} is now there until {when(leave[turn].item())}"
            yield fault(queue.jobs[turn + 1], queue.stage, reason)


def broken_rules(schedule: Schedule) -> Iterator[str]:
    """The rules that would need an operation to be put off which has started already."""
    rules, slack = schedule._timed._rules, tolerance(schedule)
    assert rules is not None
    for queue in queues_of(schedule) if rules.uses("no_idle") else []:
        needed = queue.of(schedule.start) - queue.of(schedule.setup)
        gaps = needed[1:] - queue.of(schedule.end)[:-1]
        if rules.no_idle[queue.stage] and (gaps > slack).any():
            yield f"{show(queue.name)} is running already and has to stand still, despite no_idle"
    for broken in () if rules.can_be_broken else schedule.violations:
        where = f"{show(broken.job)} on {show(broken.stage)}"
        yield f"{where} has to wait for longer than its max_waits"


def resumed(schedule: Schedule) -> Iterator[str]:
    """The operations under way that a breakdown stops for longer than they may pause."""
    if "max_pauses" in schedule._timed._rule_names:
        is_open = schedule.end > _progress(schedule).now
        too_long = Checker(schedule._timed, schedule._claim).long_pauses()
        for job, stage in np.argwhere((too_long > 0) & is_open):
            stopped = _operation(schedule, job, stage)
            yield f"{stopped} is stopped for longer than max_pauses allows, and resumes afterwards"


def tolerance(schedule: Schedule) -> float:
    return float(_ROUNDING * schedule.end.max())


def _progress(schedule: Schedule) -> Progress:
    assert schedule._progress is not None
    return schedule._progress


def _waits(schedule: Schedule) -> Array:
    """Before each stage but the first. A skipped stage carries the end of the one before it."""
    return np.asarray(schedule.start[:, 1:] - schedule.end[:, :-1])


def _operation(schedule: Schedule, job: int, stage: int) -> str:
    shop = schedule.instance
    return f"{show(shop.job_names[job])} on {show(shop.machine_names[stage])}"
