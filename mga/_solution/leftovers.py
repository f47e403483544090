"""What a plan's past asks of the shop that is planned anew: its clock, machines and jobs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from mga._base import checks
from mga._evaluators.rules import Rules
from mga._problem.instance import Instance
from mga._solution.dates import Timebase
from mga._solution.record import NOISE, Record
from mga._solution.schedule import Schedule


class Trace(NamedTuple):
    """A job that the shop no longer has, and a machine that it holds or that is set up for it."""

    job: str
    machine: str
    is_there: bool

    def __str__(self) -> str:
        state = "is still on" if self.is_there else "was the last job on"
        return f"{checks.show(self.job)} {state} {checks.show(self.machine)}"


def check_times(shop: Instance, plan: Record, now: float) -> None:
    when = Timebase.of(shop).when
    if plan.replanned_at is not None and now < plan.replanned_at:
        raise ValueError(f"now must not be before the last replanning, {when(plan.replanned_at)}")
    positions, _ = plan.shared_with(shop)
    for position in positions[(plan.visits & (plan.start < 0))[positions].any(axis=1)]:
        raise ValueError(
            f"the plan starts {checks.show(plan.job_names[position])} before the shop's start "
            f"of {when(0)}; give the shop the plan's start, {plan.timebase.when(0)}"
        )


def check_machines(shop: Instance, plan: Record, now: float) -> None:
    positions, _ = plan.shared_with(shop)
    for index, stage in np.argwhere((plan.started(now) & (plan.machine < 0))[positions]):
        raise ValueError(
            f"{checks.show(plan.job_names[positions[index]])} has started on a machine of "
            f"{checks.show(plan.stages[stage])} that the shop no longer has; keep the machine, "
            "and give it downtime"
        )


def forgotten_stops(plan: Record, carried_on: Schedule, now: float) -> Iterator[str]:
    """An older table does not say when machines were closed, but its ends may show it."""
    if plan.closed is not None:
        return
    shop, before = carried_on.instance, plan.by_job(carried_on.instance)
    is_sooner = before.started(now) & (carried_on.end < before.end * (1 - NOISE))
    for job, stage in np.argwhere(is_sooner)[:1].tolist():
        yield (
            f"{checks.show(shop.job_names[job])} now ends sooner on "
            f"{checks.show(shop.machine_names[stage])} than in the plan, whose file does not hold "
            "the machines' stops; if one held it up, give that downtime again"
        )


def traces(
    shop: Instance, plan: Record, past: Record, now: float, left: Mapping[str, int]
) -> Iterator[Trace]:
    """`past` is the plan as the reports have corrected it, and `left` has their last stages.

    A job that has left them all is closed. Its family may be missing from the shop's changeovers.
    """
    is_gone = np.ones(len(plan.job_names), bool)
    is_gone[plan.shared_with(shop)[0]] = False
    has_started = plan.started(now) & (plan.machine >= 0) & is_gone[:, None]
    last = [np.full(len(own), -np.inf) for own in shop.machines]
    for record, counts in ((past, past.started(now) & (past.machine >= 0)), (plan, has_started)):
        for stage, jobs in enumerate(counts.T):
            np.maximum.at(last[stage], record.machine[jobs, stage], record.start[jobs, stage])
    setups = (shop._rules or Rules.neutral(*shop.times.shape)).longest_setups()
    changes_over = setups.max(axis=0) > 0
    changed_over = np.asarray((plan.visits & (plan.setup_start < plan.start)).any(axis=0))
    for job, stage in np.argwhere(has_started).tolist():
        name, machine = plan.job_names[job], plan.machine[job, stage]
        is_there = plan.leave[job, stage] > now and left.get(name, -1) < stage
        is_felt = changes_over[stage] or (changed_over[stage] and left.get(name) == shop.n_machines)
        if is_there or (is_felt and plan.start[job, stage] == last[stage][machine]):
            yield Trace(name, shop.machines[stage][machine], bool(is_there))
