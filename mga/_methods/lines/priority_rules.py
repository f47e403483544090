"""First orders for a line with rules, each from one sort."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mga._core import Model
from mga._evaluators.rules import Array
from mga._methods.context import SearchContext


def offer_for_line(context: SearchContext) -> None:
    for order in _orders(context.model):
        context.incumbent.offer(order.astype(np.int32))
        context.budget.spend(context.model.n_jobs * (context.model.job_work + 100))
        if context.budget.over:
            return


def _orders(model: Model) -> Iterator[Array]:
    """By each key: once job by job, and once with every family in one run."""
    rules = model.data.all_rules()
    for key in keys_for(model):
        yield np.argsort(key, kind="stable")
        if 1 < len(rules.setups) < model.n_jobs:
            counts = np.bincount(rules.family, minlength=len(rules.setups)).clip(1)
            means = np.bincount(rules.family, key, len(counts)) / counts
            yield np.lexsort((key, chained(rules.setups, means)[rules.family]))


def keys_for(model: Model) -> Iterator[Array]:
    totals = model.times.sum(axis=1, dtype=float)
    if model.cost_kind.is_sum:
        yield totals / np.maximum(model.weight, 1e-9)
    else:
        # Palmer's slope: jobs that grow along the line go first.
        yield np.einsum("ji,i", model.times, np.linspace(1, -1, model.n_machines))
    if model.due.any():
        yield model.due.astype(float)
    if model.release.any():
        yield model.release.astype(float)


def chained(setups: Array, means: Array) -> Array:
    """Each family's place: from the one with the least mean key, on to the nearest each time."""
    place, family = np.full(len(means), -1), int(means.argmin())
    for turn in range(len(means)):
        place[family] = turn
        family = int(np.where(place < 0, setups[family].sum(axis=1, dtype=float), np.inf).argmin())
    return place
