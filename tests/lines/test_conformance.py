"""Every evaluator, on every backend and width of lane, against the plain-Python references."""

from functools import lru_cache

import line_reference as lines
import numpy as np
import pytest
from reference import inserted, swapped
from shops import MIXES, PARALLEL_MIXES, WIDTHS, random_line, random_orders

import mga
from mga._core import Model
from mga._evaluators import choice
from mga._evaluators.objectives import OBJECTIVES
from mga._problem.compiled import compiled
from mga._problem.models import with_frozen
from mga._search.local.neighbourhood import Neighbourhood
from mga._search.runtime.budget import Budget

ALL_MIXES = [*MIXES, *PARALLEL_MIXES]


def models(mix, n_jobs, scale=1, seed=1):
    arguments = random_line(seed, n_jobs, 1 + (seed + 2) % 5, mix, scale)
    shop = mga.Instance(**arguments)
    for name, objective in OBJECTIVES.items():
        if not shop._lacks(objective):
            yield name, shop, arguments, compiled(shop, name).model


@lru_cache(maxsize=1)
def general_form(model):
    return Model(model.data, choice.general(model.data))


def costs_of(model, orders):
    """By the general evaluator, one whole order at a time. test_timetables.py vouches for that."""
    return (general_form(model).evaluate(np.array(orders, np.int32)) - model.base).tolist()


def check_moves(model, order, cost_of, rng):
    n, neighbourhood = len(order), Neighbourhood(model, Budget())
    job, others = order[0], order[1:]
    found = neighbourhood.insertion_costs(np.array(others, np.int32), job)
    assert found.tolist() == cost_of([inserted(others, at, job) for at in range(n)])
    found = neighbourhood.swap_costs(np.array(order, np.int32))
    assert found[n // 3].tolist() == cost_of([swapped(order, n // 3, at) for at in range(n)])
    for _ in range(12):
        span = int(rng.integers(2, n + 1))
        count, start = int(rng.integers(1, span)), int(rng.integers(n - span + 1))
        starts = range(start, min(start + 16, n - span + 1))
        moved = [
            order[:at] + order[at + count : at + span] + order[at : at + count] + order[at + span :]
            for at in starts
        ]
        cost, *costs = cost_of([order, *moved])
        threshold = max(int(rng.choice(costs)) - cost - int(rng.integers(2)), 0)
        accepted = [at for at, new in zip(starts, costs, strict=True) if new - cost <= threshold]
        array = np.array(order, np.int32)
        found = neighbourhood.first_accepted_rotation(array, span, count, start, threshold)
        assert found == (accepted[0] if accepted else -1)


@pytest.mark.parametrize("mix", ALL_MIXES)
def test_every_slot_agrees_with_whole_evaluations(backend, mix):
    for seed, (n_jobs, bits) in enumerate([(2, 16), (21, 16), (37, 16), (19, 32), (18, 64)]):
        rng, orders = np.random.default_rng(seed), random_orders(seed, 19, n_jobs)
        for _, _, _, model in models(mix, n_jobs, WIDTHS[bits], seed):
            if backend != "baseline" and not model.traits.has_lanes:
                continue
            expected = costs_of(model, orders)
            assert (model.evaluate(orders) - model.base).tolist() == expected
            assert model.evaluate(orders[0]) - model.base == expected[0]
            check_moves(model, orders[0].tolist(), lambda each, m=model: costs_of(m, each), rng)


@pytest.mark.parametrize("mix", ALL_MIXES)
def test_frozen_jobs_come_before_every_order(mix):
    rng, frozen = np.random.default_rng(0), np.array([7, 2, 11])
    for _, _, _, whole in models(mix, 22):
        model, free = with_frozen(whole.data, frozen)

        def cost_of(orders, whole=whole, free=free):
            return costs_of(whole, [[*frozen, *free[order]] for order in orders])

        orders = random_orders(0, 5, len(free))
        assert (model.evaluate(orders) - model.base).tolist() == cost_of(orders)
        check_moves(model, orders[0].tolist(), cost_of, rng)


@pytest.mark.parametrize("mix", MIXES)
def test_a_partial_order_costs_what_its_jobs_alone_would(mix):
    for objective, shop, arguments, _ in models(mix, 8):
        line, others = lines.line_of(**arguments), [5, 0, 3]
        expected = [lines.values_of(line, inserted(others, at, 6))[objective] for at in range(4)]
        assert mga.operators.insertion_costs(shop, others, 6, objective).tolist() == expected


@pytest.mark.parametrize("mix", ALL_MIXES)
def test_the_traits_and_the_horizon_are_true(mix):
    for seed in range(4):
        for objective, shop, _, model in models(mix, 10, seed=seed):
            orders = random_orders(seed, 20, 10)
            if model.traits.plain_bounds_hold:
                plain = mga.Instance(shop.times, **{f: getattr(shop, f) for f in PER_JOB})
                assert (model.evaluate(orders) >= mga.evaluate(plain, orders, objective)).all()
            if objective != "makespan":
                continue
            assert model.evaluate(orders).max() - model.base <= model.horizon
            if model.traits.prefix_costs_are_final:
                one, other = orders[0], np.concatenate([orders[0, :5], orders[0, :4:-1]])
                ends = [mga.Schedule(shop, order).end[one[:5]] for order in (one, other)]
                assert np.array_equal(*ends)


PER_JOB = ("weights", "due_dates", "release_dates")


@pytest.mark.parametrize(
    ("mix", "name"),
    [
        ("", "plain"),
        ("blocking setups", "pairwise"),
        ("no-wait", "delegate"),
        ("never-idle min-waits release", "no-idle"),
        ("breaks", "general"),
    ],
)
def test_each_evaluator_is_in_use(mix, name):
    assert next(models(mix, 9))[3].evaluator.name == name


def test_rules_at_their_neutral_values_leave_the_textbook_shop():
    plain = mga.generate(30, 4)
    neutral = plain.replace(
        setup_times=np.zeros((30, 30)),
        buffers=[None, 30, None],
        min_waits=0,
        max_waits=[None] * 3,
        no_idle=False,
        ready_times=0,
        skip_zeros=True,
        breaks=[(5, 5)],
        machines_per_stage=1,
    )
    assert compiled(neutral, "flowtime").model.evaluator.name == "plain"
    results = [mga.solve(shop, work_limit=1e7) for shop in (plain, neutral)]
    assert results[0].sequence.tolist() == results[1].sequence.tolist()
