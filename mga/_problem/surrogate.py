"""A simpler shop that vector lanes can evaluate, and whose good orders suit a given one."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from mga._core import Model
from mga._evaluators.breaks import after_working, working_time
from mga._evaluators.data import ShopData
from mga._evaluators.general import scalar
from mga._evaluators.objectives import MAKESPAN, TARDINESS, TOTAL_COMPLETION
from mga._evaluators.rules import UNLIMITED, Rules
from mga._problem.line.gaps import leeway
from mga._problem.models import general_model, model_of, whole_data

KEY_BITS = 31
_LEAST_TICKS = 4


def surrogate(model: Model, short_wait: float) -> Model | None:
    """None if the model is as simple as that already, or if nothing simpler resembles it.

    A line whose maximum waits are all within `short_wait` of its minimum ones becomes no-wait.
    """
    whole = whole_data(model)
    is_frozen = len(whole.times) > model.n_jobs
    if (model.traits.has_lanes and not is_frozen) or not model.traits.orders_cover_all_timetables:
        return None
    data = _with_classic_cost(model.data)
    rules = _simplified(data.all_rules(), short_wait)
    if is_frozen:
        rules = _after_frozen(rules, whole, model.n_jobs)
    data, rules = _in_working_time(data, rules, whole.all_rules())
    if not model.cost_kind.is_timed and model.data.tie_break is None:
        data, rules = _changeovers_alone(data, rules)
    horizon = int(rules.horizon(data.times, data.release.max())) + 1
    due = data.due.clip(0, horizon)
    simpler = replace(
        data, due=due, horizon=horizon, rules=rules if rules.in_force else None, base=0
    )
    found = model_of(simpler)
    return found if found.traits.has_lanes else None


def parallel_surrogate(data: ShopData) -> tuple[ShopData, bool]:
    """The parallel machines without the other rules, in ticks that fit the dispatching kernel.

    Also, whether that is the very same shop.
    """
    rules, n_jobs = data.all_rules(), len(data.times)
    neutral = Rules.neutral(n_jobs, len(rules.machines))
    zeros = np.zeros_like(rules.ready)
    bare = replace(neutral, machines=rules.machines, ready=zeros, calendar_of=zeros)
    simple, _ = _in_working_time(_with_classic_cost(data), bare, rules)
    # Once all jobs have come to a stage, it needs its mean load and one more job at the most.
    span = (simple.times.sum(axis=0) / rules.machines + simple.times.max(axis=0)).sum()
    room = 2 ** (KEY_BITS - n_jobs.bit_length()) - (n_jobs + 1) * len(rules.machines)
    tick = max(math.ceil((span + simple.release.max()) / room), 1)
    times = (simple.times // tick).clip(1)
    is_same = rules.uses_only("machines_per_stage") and data.kind.is_classic and tick == 1
    coarse = replace(
        simple,
        times=times,
        release=simple.release // tick,
        due=simple.due.clip(0) // tick,
        rules=bare,
    )
    return coarse, is_same and bool(data.times.all())


def fits_the_dispatching_kernel(n_jobs: int, n_stages: int) -> bool:
    """Whether its keys have room for times of some precision beside the jobs' numbers."""
    return bool(2 ** (KEY_BITS - n_jobs.bit_length()) > _LEAST_TICKS * n_jobs * n_stages)


def _with_classic_cost(data: ShopData) -> ShopData:
    """Tardiness stands for the other costs of being late, and a second cost for the whole."""
    if (second := data.tie_break) is not None:
        data = replace(data, kind=second.kind, due=second.due, weight=second.weight, tie_break=None)
    if data.kind.is_classic:
        return data
    return replace(data, kind=TARDINESS if data.kind.is_timed else MAKESPAN)


def _simplified(rules: Rules, short_wait: float) -> Rules:
    neutral = Rules.neutral(len(rules.family), len(rules.machines))
    simple = replace(
        neutral,
        family=rules.family,
        setups=rules.setups,
        initial_setups=rules.initial_setups,
        ready=rules.ready,
    )
    is_short = leeway(rules) <= short_wait
    if is_short.size > len(is_short) and is_short[:, :-1].all():
        waits = np.broadcast_to(rules.min_waits, is_short.shape)
        return replace(simple, min_waits=waits, max_waits=waits, has_max_wait=is_short)
    is_tight = ((rules.buffers == 0) | is_short.all(axis=0))[:-1]
    if 2 * is_tight.sum() > len(is_tight):
        return replace(simple, buffers=np.append(0 * is_tight, UNLIMITED))
    return simple


def _after_frozen(rules: Rules, whole: ShopData, n_free: int) -> Rules:
    """The frozen jobs leave the machines busy, and set up for the last of them."""
    frozen = whole.of_jobs(np.arange(n_free, len(whole.times)))
    model = general_model(frozen)
    leave = scalar.timetable(model.capsule, np.arange(model.n_jobs, dtype=np.int32), None)[0].leave
    initial = np.broadcast_to(
        rules.setups[frozen.all_rules().family[-1]], rules.initial_setups.shape
    )
    return replace(rules, ready=np.maximum(rules.ready, leave.max(axis=0)), initial_setups=initial)


def _in_working_time(data: ShopData, rules: Rules, full: Rules) -> tuple[ShopData, Rules]:
    """Dates on a clock that stops for the breaks of the stage whose work takes longest."""
    now = 0 if full.progress is None else full.progress.now.item()
    calendars = [full.calendars[index] for index in full.calendar_of[full.first_machine]]
    loads = data.times.sum(axis=0) / full.machines
    ends = [after_working(own, now, load) for own, load in zip(calendars, loads, strict=True)]
    breaks = calendars[np.argmax(ends)]
    ready = working_time(breaks, np.maximum(rules.ready, now))
    origin = ready.min()
    is_dated = data.kind is not TOTAL_COMPLETION and data.due.any()
    due = working_time(breaks, data.due) - origin if is_dated else data.due
    release = (working_time(breaks, data.release) - origin).clip(0)
    return replace(data, due=due, release=release), replace(rules, ready=ready - origin)


def _changeovers_alone(data: ShopData, rules: Rules) -> tuple[ShopData, Rules]:
    """One machine that makes every stage's changeovers, and has nothing else to do."""
    n_jobs, n_stages = data.times.shape
    zeros = np.zeros(n_jobs, np.int64)
    one_machine = replace(
        Rules.neutral(n_jobs, 1),
        family=rules.family,
        setups=rules.setups.sum(axis=2, keepdims=True) * (n_stages // rules.setups.shape[2]),
        initial_setups=rules.initial_setups.sum(axis=1, keepdims=True),
    )
    return replace(data, times=zeros[:, None] + 1, release=zeros, due=zeros), one_machine
