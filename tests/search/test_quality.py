"""Work-bounded runs, so these hold on a slow or busy machine too."""

import math

import numpy as np
import pytest

import mga
from mga._methods.beams.second import SecondBeams
from mga._methods.context import SearchContext
from mga._methods.tuning import Second
from mga._problem.compiled import compiled
from mga._search.runtime.budget import Budget

pytestmark = pytest.mark.slow


def gap(name, objective="flowtime", **arguments):
    result = mga.solve(mga.taillard(name), objective, **arguments)
    return 100 * (result.value / getattr(mga.best_known(name), objective) - 1)


def test_a_beam_of_width_256_matches_the_best_published_values():
    settings = mga.BeamSettings(width=256)
    assert (
        np.mean([gap(number, method="beam", settings=settings) for number in range(81, 91)]) < 0.1
    )


def test_twenty_jobs_reach_the_best_published_value():
    for number in (3, 15, 24):
        target = mga.best_known(number).flowtime
        assert gap(number, target=target) == 0


def test_makespan_beats_neh_by_far():
    assert gap("ta082", "makespan", work_limit=4e8) < 2 < 4 < gap("ta082", "makespan", method="neh")


@pytest.mark.parametrize("objective", ["weighted-flowtime", "tardiness", "weighted-tardiness"])
@pytest.mark.parametrize("release", [False, True])
def test_the_default_beats_annealing_and_the_papers_mga(objective, release):
    shop = mga.generate(100, 10, weights=True, due_dates="tight", release_dates=release)
    auto, *others = (
        mga.solve(shop, objective, m, work_limit=2e8).value for m in ("auto", "anneal", "mga")
    )
    assert auto < min(others)


def test_identical_jobs_do_not_crowd_the_beam():
    shop = mga.generate(100, 10, "repeat-orders")
    beam = mga.solve(shop, method="beam", settings=mga.BeamSettings(width=64))
    assert beam.value < 1.02 * mga.solve(shop, method="anneal", work_limit=1e8).value


def test_a_long_order_is_built_window_by_window():
    result = mga.solve(mga.generate(6000, 5), work_limit=3e8)
    assert sorted(result.sequence) == list(range(6000))
    assert result.gap < 0.02
    assert result.value < 0.98 * result.history[0].value


def test_a_memory_limit_narrows_the_beam():
    shop, wide = mga.taillard("ta081"), mga.BeamSettings(width=2000)
    works = [
        mga.solve(shop, method="beam", settings=wide, memory_limit=cap).work for cap in (1e6, 1e9)
    ]
    assert works[0] < works[1] / 4


@pytest.mark.parametrize("objective", ["flowtime", "tardiness"])
def test_the_second_beam_alone_builds_good_orders(objective, monkeypatch):
    shop = mga.generate(40, 10, due_dates="tight")
    best = mga.solve(shop, objective, work_limit=1e8).value
    monkeypatch.setattr(Second, "CHANCE", 1)
    context = SearchContext(compiled(shop, objective).model, Budget(math.inf, 1e8), seed=0)
    second, orders = SecondBeams(context), [context.best, context.best[::-1].copy()]
    assert second.take_turn()
    assert mga.evaluate(shop, orders, objective).min() > 1.15 * best
    second.rebuild(orders, 0.1, are_children=False)
    assert mga.evaluate(shop, orders, objective).max() < 1.05 * best


def test_bare_generations_spend_the_budget():
    settings = mga.AutoSettings(beam=False, annealing=False, exact=False)
    result = mga.solve(mga.generate(7, 3), work_limit=4e7, time_limit=60, settings=settings)
    assert result.stop_reason == "work-limit"
