"""The sizes of a line's times and changeovers, to which guides and critics are scaled."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mga._core import Model
from mga._evaluators.rules import UNLIMITED
from mga._problem.line.gaps import leeway

#: The changeovers of this many families stand for all.
_SAMPLE = 100
#: A job that can wait on its machine is as good as so many places in a buffer.
_BLOCKED = 0.5


class LineStatistics(NamedTuple):
    #: The standard deviation of an operation with its changeover, about its machine's mean.
    spread: float
    longest_step: float
    longest_job: float
    #: By machine: the mean time, and about what a changeover takes in a good order.
    mean_times: list[float]
    mean_setups: list[float]
    #: The changeovers' share in the spread, from 0 to 1.
    setup_share: float
    #: From 0 if jobs may wait freely between the machines, to 1 if they cannot wait at all.
    tightness: float


def line_statistics(model: Model) -> LineStatistics:
    rules = model.data.all_rules()
    loads, spread, longest_job = model.statistics()
    step = max(len(rules.setups) // _SAMPLE, 1)
    setups = rules.setups[::step, ::step].astype(float)
    setup_spread = float(np.sqrt(setups.var(axis=(0, 1)).mean()))
    total = max(float(np.hypot(spread, setup_spread)), 0.01 * model.mean_time, 1e-9)
    longest_setup = float(rules.longest_setups().max())
    # With few families, most jobs follow one of their own.
    typical = setups.mean(axis=(0, 1)) * len(rules.setups) / model.n_jobs
    return LineStatistics(
        spread=total,
        longest_step=float(model.times.max()) + longest_setup,
        longest_job=longest_job + longest_setup + float(np.ptp(rules.ready)),
        mean_times=[load / model.n_jobs for load in loads],
        mean_setups=np.broadcast_to(typical, model.n_machines).tolist(),
        setup_share=setup_spread / total,
        tightness=tightness_of(model),
    )


def tightness_of(model: Model) -> float:
    """It falls with the number of jobs that can wait between two machines."""
    rules = model.data.all_rules()
    if not rules.uses("buffers", "max_waits"):
        return 0
    places = np.where(rules.buffers == UNLIMITED, np.inf, rules.buffers + _BLOCKED)
    waiting = np.minimum(leeway(rules)[:_SAMPLE] / max(model.mean_time, 1e-9), places)
    return float((1 / (1 + waiting[:, :-1])).mean())
