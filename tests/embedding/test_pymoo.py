import copy

import numpy as np
import pytest
from shops import random_orders

import mga

pytest.importorskip("pymoo")

from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.optimize import minimize
from pymoo.problems.single.flowshop_scheduling import create_random_flowshop_problem

from mga import pymoo as ours

SHOP = mga.generate(30, 5, weights=True, due_dates="tight")


def algorithm(heuristics=(), **options):
    return GA(
        pop_size=20,
        sampling=ours.FlowshopSampling(heuristics),
        crossover=ours.PermutationCrossover("order"),
        mutation=ours.PermutationMutation("shift", prob=0.5),
        **options,
    )


def run(problem, algorithm, seed=1):
    return minimize(problem, algorithm, ("n_gen", 8), seed=seed, save_history=True)


@pytest.mark.parametrize("objective", ["flowtime", "makespan", "weighted-tardiness"])
def test_pymoo_reports_true_values_and_cultivation_helps(objective):
    problem = ours.FlowshopProblem(SHOP, objective)
    plain, repaired = (
        run(problem, algorithm()),
        run(problem, algorithm(repair=ours.CultivationRepair())),
    )
    for found in (plain, repaired):
        assert (mga.evaluate(SHOP, found.pop.get("X"), objective) == found.pop.get("F")[:, 0]).all()
    assert repaired.F < plain.F < plain.history[0].opt[0].F


def test_pymoos_seed_decides_the_run_although_it_copies_the_operators():
    problem, shared = ours.FlowshopProblem(SHOP), algorithm()
    first, again, other = (
        run(copy.deepcopy(problem), shared, seed).X.tolist() for seed in (1, 1, 2)
    )
    assert first == again != other


def test_sampling_includes_the_heuristics():
    orders = ours.FlowshopSampling(["lr", "neh"]).do(ours.FlowshopProblem(SHOP), 5).get("X")
    assert orders[1].tolist() == mga.operators.construct(SHOP, "neh").tolist()
    assert len(np.unique(orders, axis=0)) == 5


def test_pymoos_own_flowshop_is_machines_by_jobs_with_float_times():
    theirs = create_random_flowshop_problem(n_machines=4, n_jobs=9, seed=1)
    orders = random_orders(0, 5, 9)
    converted = ours.FlowshopProblem.from_pymoo(theirs)
    assert converted.evaluate(orders) == pytest.approx(theirs.evaluate(orders), rel=1e-12)
    found = run(theirs, algorithm(["neh"], repair=ours.CultivationRepair()))
    assert found.F[0] <= mga.solve(converted.shop, "makespan", "neh").value * (1 + 1e-12)
