"""A shop's Model, through an equivalent shop that is quicker to evaluate where there is one."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mga._base.checks import MAX_TOTAL
from mga._core import Model
from mga._evaluators import choice
from mga._evaluators.data import ShopData, TieBreak
from mga._evaluators.rules import LAGS, Array, Rules
from mga._problem.line.gaps import leeway

#: A no-wait line is reduced to a table of delays while making it takes no more steps than this.
_MAX_DELAY_STEPS = 10**8
_DELAY_ROWS = 64
_TIE_BREAK_BITS = 44


def model_of(data: ShopData) -> Model:
    reduced = _as_one_machine(data)
    if reduced is None:
        return Model(data, choice.choose(data))
    inner = Model(reduced, choice.choose(reduced))
    return Model(data, choice.delegating(data, inner.evaluator), inner)


def with_frozen(data: ShopData, frozen: Array) -> tuple[Model, Array]:
    """A model of the other jobs, in which `frozen` go before them. Also, which jobs they are."""
    free = np.setdiff1d(np.arange(len(data.times)), frozen).astype(np.int32)
    whole = model_of(data.of_jobs(np.concatenate([free, frozen])))
    rest = data.of_jobs(free)
    return Model(rest, choice.delegating(rest, whole.evaluator), whole), free


def whole_data(model: Model) -> ShopData:
    """The data of the model's jobs, and then of its frozen ones."""
    is_frozen = model.inner is not None and model.inner.n_jobs > model.n_jobs
    return model.inner.data if model.inner is not None and is_frozen else model.data


def pairwise_model(model: Model) -> Model | None:
    """The model with pairwise fronts that `model` is or leaves all its work to, if any."""
    is_reduced = model.inner is not None and model.inner.n_jobs == model.n_jobs
    core = model.inner if model.inner is not None and is_reduced else model
    return core if core.traits.has_pairwise_fronts else None


def beam_model(model: Model) -> Model | None:
    """The model on which the pairwise beam can build orders for this one, if any."""
    return model if model.traits.has_tied_fronts else pairwise_model(model)


def as_pairwise(data: ShopData) -> Model:
    """The textbook shop as a line whose rules are all off, for the pairwise beam."""
    data = replace(data, rules=data.all_rules())
    return Model(data, choice.pairwise(data))


def is_dated(model: Model) -> bool:
    """Whether its cost is a sum in which due dates count."""
    return model.cost_kind.is_sum and bool(model.due.any())


def general_model(data: ShopData) -> Model:
    return Model(data, choice.general(data))


def with_tie_break(first: ShopData, second: ShopData, reference: int) -> ShopData:
    """`first`, with `second` deciding among orders that tie in it. `reference` is a low cost."""
    # A tick of the second cost is kept, unless that would leave too few bits for the first.
    terms = max(int(second.weight.sum()), len(second.all_rules().ready))
    each = 1 if second.kind.is_count else second.horizon + max(-int(second.due.min()), 0)
    most = each * terms
    shift = max(most.bit_length() - _TIE_BREAK_BITS, 0)
    factor = (most >> shift) + 1
    reach = MAX_TOTAL // 4 // factor
    tie_break = TieBreak(second.kind, second.due, second.weight, reference, reach, factor, shift)
    return replace(first, tie_break=tie_break)


def _as_one_machine(data: ShopData) -> ShopData | None:
    """A no-wait line as one machine with changeovers, or None for any other line.

    A job that never waits is a rigid shape, so the time from its predecessor's end to its own
    depends on those two alone. The machine's times are the least such delays into each job.
    """
    rules = data.rules
    if rules is None or not _is_no_wait(rules) or not data.kind.is_classic or data.tie_break:
        return None
    end = np.cumsum(data.times + rules.lags, axis=1) - rules.lags
    shapes = np.column_stack([rules.family, data.times, end])
    _, first, shape = np.unique(shapes, axis=0, return_index=True, return_inverse=True)
    if len(first) ** 2 * max(data.times.shape[1], 8) > _MAX_DELAY_STEPS:
        return None
    delays, initial = _delays(rules, rules.family[first], data.times[first], end[first])
    least, shape = np.minimum(delays.min(axis=0), initial), shape.ravel()
    one_machine = replace(
        Rules.neutral(len(shape), 1),
        family=shape.astype(np.int32),
        setups=(delays - least)[:, :, None],
        initial_setups=(initial - least)[:, None],
    )
    times = least[shape][:, None]
    release = np.where(data.release > 0, data.release + end[:, -1] - times[:, 0], 0)
    horizon = max(data.horizon, int(one_machine.horizon(times, release.max())))
    reduced = replace(data, times=times, release=release, horizon=horizon, rules=one_machine)
    return reduced if choice.is_pairwise(one_machine) and horizon <= 2 * data.horizon else None


def _is_no_wait(rules: Rules) -> bool:
    """Whether every wait is fixed, and nothing else parts a job from the one before it."""
    others = ("setup_times", "initial_setups", "ready_times")
    return (
        rules.uses("max_waits")
        and not leeway(rules)[:, :-1].any()
        and any(rules.uses_only("max_waits", *one, *others) for one in (LAGS, ["buffers"]))
    )


def _delays(rules: Rules, family: Array, times: Array, end: Array) -> tuple[Array, Array]:
    """From one shape's end to the next one's, and from time 0 to the first one's."""
    after_end = end[:, -1:] - end
    from_start = after_end + times
    # No time limit can cut this short, so it runs in narrow numbers, on blocks that stay in cache.
    narrow = np.min_scalar_type(-1 - int(rules.setups.max()) - int(from_start.max()))
    delays = np.zeros((len(family), len(family)), narrow)
    for stage in range(times.shape[1]):
        setups = rules.setups[:, :, min(stage, rules.setups.shape[2] - 1)].astype(narrow)
        into = setups.take(family, axis=1) + from_start[:, stage].astype(narrow)
        out_of = after_end[:, stage, None].astype(narrow)
        for first in range(0, len(family), _DELAY_ROWS):
            rows = slice(first, first + _DELAY_ROWS)
            np.maximum(delays[rows], into[family[rows]] - out_of[rows], out=delays[rows])
    return delays, (rules.ready + rules.initial_setups[family] + from_start).max(axis=1)


def has_mirror_image(rules: Rules) -> bool:
    """Backwards, these would hold a job on the wrong side of its operation."""
    return not rules.uses("anticipatory=False") and not rules.uses_all("buffers", *LAGS)


def mirrored(data: ShopData) -> ShopData:
    """The line run backwards, on which a reversed order has the same makespan.

    Release dates, ready times and initial changeovers have no mirror image, and are left out.
    """
    rules = data.all_rules()
    n_stages = len(rules.machines)
    gaps = np.roll(np.arange(n_stages)[::-1], -1)
    backwards = replace(
        Rules.neutral(*data.times.shape),
        machines=rules.machines[::-1],
        family=rules.family,
        setups=rules.setups.transpose(1, 0, 2)[:, :, ::-1],
        initial_setups=np.zeros_like(rules.initial_setups),
        buffers=rules.buffers[gaps],
        min_waits=rules.min_waits[:, gaps],
        max_waits=rules.max_waits[:, gaps],
        has_max_wait=rules.has_max_wait[:, gaps],
        ready=np.zeros_like(rules.ready),
        calendar_of=np.zeros_like(rules.calendar_of),
    )
    times = np.ascontiguousarray(data.times[:, ::-1])
    return replace(data, times=times, release=np.zeros_like(data.release), rules=backwards)
