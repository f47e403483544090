"""The passes that ask late jobs to end sooner, against trying every order."""

import itertools

import numpy as np
import pytest
import reference

import mga
from mga._methods.beams import deadlines
from mga._methods.context import SearchContext
from mga._problem.compiled import compiled
from mga._search.runtime.budget import Budget


def context_for(shop):
    return SearchContext(compiled(shop, "tardiness").model, Budget(work_limit=1e8), seed=1)


def ends_of(times, order):
    ends = reference.end_times(times, order)
    return np.array([ends[job][-1] for job in range(len(times))])


@pytest.mark.parametrize("seed", range(4))
def test_deadlines_are_met_exactly_when_some_order_meets_them(seed):
    shop, rng = mga.generate(6, 4, seed=seed, due_dates="loose"), np.random.default_rng(seed)
    times, context = shop.times.tolist(), context_for(shop)
    all_ends = np.array([ends_of(times, order) for order in itertools.permutations(range(6))])
    verdicts = set()
    for _ in range(20):
        limits = rng.choice(all_ends) + rng.integers(-20, 70, 6)
        order = deadlines.meet(context, limits, 0.02)
        assert (order is not None) == (all_ends <= limits).all(axis=1).any()
        assert order is None or (ends_of(times, order) <= limits).all()
        verdicts.add(order is None)
    assert verdicts == {False, True}


def test_tightening_packs_the_jobs_before_the_late_ones():
    shop = mga.generate(30, 6, seed=1)
    order = np.arange(30, dtype=np.int32)
    ends = ends_of(shop.times.tolist(), order)
    shop = shop.replace(due_dates=np.full(30, ends[-5]))
    before = mga.evaluate(shop, order, "tardiness")
    deadlines.tighten(context_for(shop), order, 0.5)
    assert mga.evaluate(shop, order, "tardiness") < 0.8 * before
