"""First orders for a line with rules, each from one sort."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mga._core import Model
from mga._evaluators.rules import Array, Rules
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
    if (rules := model.data.all_rules()).uses("deadlines", "pins"):
        yield latest_starts(model.times, rules)


def latest_starts(times: Array, rules: Rules) -> Array:
    """When each job must enter the line to keep its deadline and its pins, or else after all."""
    latest, heads = np.full(len(times), np.inf), np.cumsum(times, axis=1, dtype=float)
    if rules.uses("deadlines"):
        latest = np.where(rules.deadlines >= 0, rules.deadlines - heads[:, -1], latest)
    if rules.uses("pins"):
        pins = np.where(rules.pinned_starts >= 0, rules.pinned_starts - heads + times, np.inf)
        latest = np.minimum(latest, pins.min(axis=1))
    is_bound = np.isfinite(latest)
    return np.where(is_bound, latest, latest.max(where=is_bound, initial=0) + 1)


def chained(setups: Array, means: Array) -> Array:
    """Each family's place: from the one with the least mean key, on to the nearest each time."""
    place, family = np.full(len(means), -1), int(means.argmin())
    for turn in range(len(means)):
        place[family] = turn
        family = int(np.where(place < 0, setups[family].sum(axis=1, dtype=float), np.inf).argmin())
    return place
