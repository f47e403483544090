import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import reference
from reference import OBJECTIVES, inserted, swapped, valuer
from shops import WIDTHS, random_orders, random_shop

import mga
from mga import operators

CROSSOVERS = {
    "pmx": reference.pmx,
    "order": reference.order_crossover,
    "two-point": reference.two_point,
}


@pytest.mark.parametrize("kind", CROSSOVERS)
def test_crossover_matches_its_definition_at_every_pair_of_cuts(kind):
    for n_jobs in (1, 2, 7):
        firsts, seconds = random_orders(1, 6, n_jobs), random_orders(2, 6, n_jobs)
        for cuts in itertools.combinations(range(n_jobs + 1), 2):
            children = operators.crossover(firsts, seconds, kind, cuts=cuts)
            pairs = list(zip(firsts.tolist(), seconds.tolist(), strict=True))
            assert children[0].tolist() == [CROSSOVERS[kind](a, b, *cuts) for a, b in pairs]
            assert children[1].tolist() == [CROSSOVERS[kind](b, a, *cuts) for a, b in pairs]


def test_pmx_gives_goldbergs_example():
    first, second = [9, 8, 4, 5, 6, 7, 1, 3, 2, 10], [8, 7, 1, 2, 3, 10, 9, 5, 4, 6]
    children = operators.crossover(np.subtract(first, 1), np.subtract(second, 1), cuts=(3, 6))
    assert (np.array(children) + 1).tolist() == [
        [8, 10, 1, 5, 6, 7, 9, 2, 4, 3],
        [9, 8, 4, 2, 3, 10, 1, 6, 5, 7],
    ]


@pytest.mark.parametrize("kind", CROSSOVERS)
def test_random_cuts_reach_every_segment(kind):
    first, second = [0, 1, 2, 3, 4], [3, 4, 0, 2, 1]
    children, _ = operators.crossover([first] * 500, [second] * 500, kind, seed=1)
    possible = {
        tuple(CROSSOVERS[kind](first, second, *c)) for c in itertools.combinations(range(6), 2)
    }
    assert set(map(tuple, children.tolist())) == possible


def test_mutation_reaches_every_neighbour_and_nothing_else():
    order, pairs = list(range(5)), list(itertools.permutations(range(5), 2))
    shifts = {tuple(inserted(order[:a] + order[a + 1 :], b, a)) for a, b in pairs}
    for kind, expected in (("swap", {tuple(swapped(order, *p)) for p in pairs}), ("shift", shifts)):
        assert set(map(tuple, operators.mutate([order] * 500, kind, seed=1).tolist())) == expected
    assert operators.mutate([0]).tolist() == [0]


def test_seeds_repeat_generators_advance_and_arguments_stay():
    orders = random_orders(1, 20, 30).astype(np.int32)
    before, rng = orders.copy(), np.random.default_rng(0)
    assert (operators.mutate(orders, seed=3) == operators.mutate(orders, seed=3)).all()
    assert (operators.mutate(orders, seed=rng) != operators.mutate(orders, seed=rng)).any()
    assert (operators.mutate(orders, probability=0) == orders).all()
    operators.crossover(orders, orders[::-1])
    operators.descend(mga.generate(30, 3), orders)
    assert (orders == before).all()


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("bits", WIDTHS)
def test_every_insertion_and_swap_matches_plain_python(backend, bits, objective):
    for seed, (n, m) in enumerate([(1, 2), (2, 1), (15, 3), (16, 2), (17, 4), (34, 3)]):
        shop = random_shop(seed, n, m, release=seed % 2, scale=WIDTHS[bits])
        value, order = valuer(shop, objective), random_orders(seed, 1, n)[0].tolist()
        job, others = order[0], order[1:]
        for given, rest in ((order, others), (others, others), (others[::2], others[::2])):
            expected = [value(inserted(rest, at, job)) for at in range(len(rest) + 1)]
            assert operators.insertion_costs(shop, given, job, objective).tolist() == expected
        if n < 20:
            expected = [[value(swapped(order, a, b)) for b in range(n)] for a in range(n)]
            assert operators.swap_costs(shop, order, objective).tolist() == expected


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("release", [False, True])
def test_cultivation_matches_plain_python(backend, objective, release):
    shop, order = random_shop(2, 19, 4, release), random_orders(3, 1, 19)[0].tolist()
    value = valuer(shop, objective)
    step = operators.cultivate(shop, order, "insertion", objective)
    assert step.tolist() == reference.insertion_pass(value, order)
    step = operators.cultivate(shop, order, "swap", objective)
    assert (step != order).sum() == 2
    assert value(step) == operators.swap_costs(shop, order, objective).min()


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_descent_ends_at_a_local_optimum(objective):
    shop, order = random_shop(1, 25, 4, release=True), range(25)
    low = operators.descend(shop, order, "insertion", objective)
    best = min(operators.insertion_costs(shop, low, job, objective).min() for job in order)
    assert best == mga.evaluate(shop, low, objective) < mga.evaluate(shop, order, objective)
    low = operators.descend(shop, order, "swap", objective)
    assert operators.swap_costs(shop, low, objective).min() == mga.evaluate(shop, low, objective)


def test_costs_are_in_the_users_units():
    assert operators.insertion_costs([[0.1], [0.2]], [0], 1).tolist() == [0.5, 0.4]


def test_threads_share_one_instance():
    shop, orders = mga.generate(60, 8), random_orders(1, 64, 60)

    def work(seed):
        children = operators.mutate(
            operators.crossover(orders, orders[::-1], seed=seed)[0], seed=seed
        )
        solved = mga.solve(shop, work_limit=3e6, seed=seed).value
        return solved, mga.evaluate(shop, operators.cultivate(shop, children[:4])).tolist()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(16))) == list(map(work, range(16)))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: operators.crossover([0, 1], [0, 1, 2]), "second has 3 jobs"),
        (lambda: operators.crossover([[0, 1]], [0, 1]), "shape"),
        (lambda: operators.crossover([0, 0], [0, 1]), "first is not a permutation"),
        (lambda: operators.crossover([0, 1], [0, 1], cuts=(1, 3)), "second cut"),
        (lambda: operators.mutate([]), "length of orders"),
        (lambda: operators.mutate([0, 1], "invert"), "unknown mutation"),
        (lambda: operators.insertion_costs([[1], [2]], [0], 2), "job must be at most 1"),
        (lambda: operators.insertion_costs([[1], [2]], [0, 0], 1), "job 0 is repeated"),
        (lambda: operators.filter_parents([[0, 1]], [1], [0, 1], [0, 1]), r"selected\[1\] is 1"),
        (lambda: operators.filter_parents([[0, 1]], [np.nan], [0, 0], [0, 1]), "NaN"),
        (lambda: operators.construct([[1]], "lr", "makespan"), "not for makespan"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
