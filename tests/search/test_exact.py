import itertools
import math

import numpy as np
import pytest
from reference import OBJECTIVES, brute_force
from shops import random_shop

import mga
from mga._problem.compiled import compiled
from mga._problem.generate import KINDS
from mga._search.beam.bidirectional import BidirectionalBeam
from mga._search.beam.constants import BIDIRECTIONAL, constants_for
from mga._search.exact.branch_and_bound import BranchAndBound
from mga._search.exact.lower_bound import LowerBound
from mga._search.runtime.budget import Budget
from mga._search.runtime.incumbent import Incumbent

UNLIMITED = (math.inf, math.inf)


def small_shops(release):
    for seed in range(36):
        longest, scale = (3, 9, 99)[seed % 3], 10**12 if seed % 5 == 0 else 1
        yield random_shop(seed // 2, 3 + seed % 4, 1 + seed % 7, release, scale, longest)


@pytest.mark.parametrize("release", [False, True])
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_bound_the_exact_search_and_the_solver_agree_with_brute_force(objective, release):
    for shop in small_shops(release):
        best, model = brute_force(shop, objective), compiled(shop, objective).model
        # From a poor order, so that the search itself must find the best one.
        incumbent = Incumbent(model, Budget())
        incumbent.offer(np.arange(shop.n_jobs, dtype=np.int32))
        bounds = LowerBound(incumbent)
        bounds.run(UNLIMITED)
        assert incumbent.bound + model.base <= best
        search = BranchAndBound(incumbent, bounds, 1e6)
        while incumbent.bound < incumbent.cost:
            search.run((math.inf, 100))
        assert incumbent.cost + model.base == best
        result = mga.solve(shop, objective)
        assert (result.value, result.lower_bound, result.optimal) == (best, best, True)


@pytest.mark.parametrize("release", [False, True])
def test_an_unpruned_bidirectional_beam_proves_the_shortest_makespan(backend, release):
    proofs = 0
    for shop in small_shops(release):
        model = compiled(shop, "makespan").model
        best = brute_force(shop, "makespan") - model.base
        constants = constants_for(shop.n_machines, BIDIRECTIONAL)
        for ceiling, width in ((model.horizon + 1, 1000), (best, 1000), (model.horizon + 1, 2)):
            beam = BidirectionalBeam(model, Budget(), constants, UNLIMITED, width)
            order = beam.run(1e8, ceiling)
            assert beam.proved in (0, best)
            if beam.proved:
                proofs += 1
                assert (
                    order is None if ceiling == best else model.evaluate(order) == best + model.base
                )
    assert proofs > 50


@pytest.mark.parametrize("kind", KINDS)
def test_twelve_jobs_are_proved_and_nothing_else_finds_better(kind):
    shop = mga.generate(12, 10, kind)
    result = mga.solve(shop)
    assert result.stop_reason == "optimal"
    assert result.value <= mga.solve(shop, method="anneal", work_limit=2e7).value


@pytest.mark.parametrize("objective", ["flowtime", "weighted-flowtime", "makespan"])
def test_one_machine_is_proved_at_any_size(objective):
    assert mga.solve(mga.generate(2000, 1, weights=True), objective).optimal


@pytest.mark.parametrize("name", ["ta001", "ta021", "ta041", "ta061", "ta081", "ta111"])
def test_bounds_lie_a_little_below_the_best_published_values(name):
    for objective in ("flowtime", "makespan"):
        bound = mga.solve(mga.taillard(name), objective, "cds").lower_bound
        assert 0.8 < bound / getattr(mga.best_known(name), objective) <= 1


@pytest.mark.parametrize("span", [(0, 5), (2, 7), (4, 9), (3, 4)])
@pytest.mark.parametrize("seed", range(4))
def test_a_wide_beam_from_both_ends_finds_the_best_window(span, seed):
    """It proves nothing of other orders, and keeps the jobs on both sides."""
    (start, stop), shop = span, mga.generate(9, 4, "repeat-orders" if seed else "uniform", seed)
    model = compiled(shop, "makespan").model
    order = np.random.default_rng(seed).permutation(9).tolist()
    first, last = order[:start], order[stop:]
    orders = [[*first, *middle, *last] for middle in itertools.permutations(order[start:stop])]
    best = mga.evaluate(shop, orders, "makespan").min()

    def below(ceiling):
        constants = constants_for(4, BIDIRECTIONAL)
        beam = BidirectionalBeam(model, Budget(), constants, UNLIMITED, 512)
        found = beam.run(1e8, ceiling, (first, last))
        assert beam.proved == 0
        return found

    assert below(best) is None
    assert below(best + 1).tolist() in orders
    assert mga.evaluate(shop, below(best + 1), "makespan") == best
