"""A plan whose past is corrected by the floor's reports."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from mga._base.checks import show
from mga._evaluators.rules import Array, Rules
from mga._problem.instance import Instance
from mga._solution.floor.actuals import Reports
from mga._solution.floor.firm import line_up
from mga._solution.floor.replay import Replay
from mga._solution.floor.work import NEVER, Machine, Step
from mga._solution.queues import closed_times
from mga._solution.record import TIME_TABLES, Record

#: The planned start and end of an operation that the plan lacks.
_NEW = NEVER, NEVER


def happened(shop: Instance, plan: Record, now: float, reports: Reports) -> Record:
    """The plan must be `for_shop`. It loses the jobs that are gone, and gains the reported ones."""
    rules = shop._rules or Rules.neutral(*shop.times.shape)
    jobs = [*dict.fromkeys([*plan.shared_with(shop)[1].tolist(), *(job for job, _ in reports.of)])]
    plan, machines = plan.by_job(shop), _machines(shop, rules)
    steps = _steps(shop, plan, jobs, reports)
    for stage in reversed(range(shop.n_machines)):
        line_up(steps[stage], machines[stage], reports, now)
    replay = Replay(shop, rules, plan, machines, now)
    replay.run([step for own in steps for step in own if step.before is None])
    record = _record(replace(plan, visits=shop._visits), plan.visits, steps, replay, now)
    if record.visits.all():  # Then the first stage tells the sequence of what has started.
        jobs.sort(key=np.minimum(record.start[:, 0], now + 1).__getitem__)
    return record.of_positions(np.array(jobs, int))


def inferred(shop: Instance, plan: Record, past: Record, reports: Reports) -> list[str]:
    """The operations without a report that `happened` has had to cut short or to squeeze in."""
    if past is plan:
        return []
    before, after = (own.by_job(shop).work_left for own in (plan, past))
    assert after is not None
    cells = np.argwhere(~np.isnan(after) & (before is None or np.isnan(before))).tolist()
    return [
        f"{show(shop.job_names[job])} on {show(shop.machine_names[stage])}"
        for job, stage in cells
        if (job, stage) not in reports.of
    ]


def _machines(shop: Instance, rules: Rules) -> list[list[Machine]]:
    def machine(stage: int, number: int, breaks: Array) -> Machine:
        unit, name = int(rules.first_machine[stage]) + number, shop.machines[stage][number]
        times = rules.machine_times[:, unit] if rules.machine_times.size else shop.times[:, stage]
        return Machine(name, unit, breaks, bool(rules.has_batches[stage]), times)

    by_stage = enumerate(closed_times(shop))
    return [[machine(stage, *own) for own in enumerate(closed)] for stage, closed in by_stage]


def _steps(shop: Instance, plan: Record, jobs: list[int], reports: Reports) -> list[list[Step]]:
    """By stage."""
    steps: list[list[Step]] = [[] for _ in range(shop.n_machines)]
    visits, was_started = shop._visits, plan.started(plan.replanned_at or 0)
    for job in jobs:
        before = None
        for stage in np.flatnonzero(visits[job]).tolist():
            cell, is_planned = (job, stage), plan.visits[job, stage]
            step = Step(
                *cell,
                machine=plan.machine[cell].item() if is_planned else -1,
                planned=(plan.start[cell].item(), plan.end[cell].item()) if is_planned else _NEW,
                settled=math.nan if plan.work_left is None else plan.work_left[cell].item(),
                is_old=bool(was_started[cell]),
                report=reports.of.get(cell),
                before=before,
                work=shop.times[cell].item(),
            )
            if before is not None:
                before.after = step
            steps[stage].append(before := step)
    return steps


def _record(
    plan: Record, is_planned: Array, steps: list[list[Step]], replay: Replay, now: float
) -> Record:
    # What has not started keeps its order, but moves out of the past.
    times: dict[str, Any] = {key: getattr(plan, key).clip(0) + (now + 1.0) for key in TIME_TABLES}
    machine, left = np.where(is_planned, plan.machine, -1), np.full(is_planned.shape, math.nan)
    for own in steps:
        own.sort(key=lambda step: (step.machine, step.start, step.end, step.planned))
        for _, queue in itertools.groupby(own, lambda step: step.machine):
            for step, begun, gone in _stays([*queue], plan, replay, now):
                cell = step.job, step.stage
                times["setup_start"][cell] = begun
                if step.start < NEVER:
                    times["start"][cell], times["end"][cell] = step.start, step.end
                    times["leave"][cell] = gone
                    machine[cell], left[cell] = step.machine, step.work_left
    return replace(plan, **times, machine=machine, work_left=left, replanned_at=now)


def _stays(
    queue: list[Step], plan: Record, replay: Replay, now: float
) -> Iterator[tuple[Step, float, float]]:
    """The work that has taken a machine, with when its changeover began and when it left."""
    free = 0.0
    for step, following in itertools.zip_longest(queue, queue[1:]):
        planned = plan.setup_start[step.job, step.stage].item()
        begun = min(max(planned, free), step.start)
        if step.start == NEVER:
            if planned < step.planned[0] < NEVER and begun < now:
                yield step, begun, NEVER
            return
        until = following.start if following and following.start >= step.end else NEVER
        free = max(step.end, min(replay.leave(step), until, now))
        yield step, begun, free
