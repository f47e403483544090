"""The pairwise beam, and the tours of no-wait lines."""

import math

import line_reference as lines
import numpy as np
import pytest
from shops import TIES, WIDTHS, every_order, line_and_reference, random_line, random_orders

import mga
from mga._problem.compiled import compiled
from mga._problem.models import pairwise_model
from mga._search.runtime.budget import Budget
from mga._search.tour.tours import Delays, EdgeAssembly, TourAnnealer

PAIRWISE = ["setups", "families initial ready", "blocking", "blocking setups initial", "no-wait"]
TOURS = ["no-wait", "no-wait setups initial ready", "fixed-waits families"]
OBJECTIVES = ["makespan", "flowtime", "weighted-flowtime", "weighted-tardiness"]


def beam(shop, objective):
    return mga.solve(shop, objective, "beam", work_limit=3e6, settings=mga.BeamSettings(width=128))


@pytest.mark.parametrize("mix", PAIRWISE + TIES)
@pytest.mark.parametrize("scale", WIDTHS.values())
def test_a_beam_wider_than_the_tree_finds_the_optimum(backend, mix, scale):
    for n_jobs in range(1, 6):
        shop = mga.Instance(
            **random_line(n_jobs, n_jobs, (1 + n_jobs % 4) + (mix in TIES), mix, scale)
        )
        for objective in OBJECTIVES:
            best = mga.evaluate(shop, every_order(n_jobs), objective).min()
            assert beam(shop, objective).value == best


@pytest.mark.parametrize("mix", PAIRWISE + TIES)
@pytest.mark.parametrize(
    "change",
    [
        pytest.param(lambda times: 0 * times, id="zeros"),
        pytest.param(lambda times: times[[0] * len(times)], id="identical"),
        pytest.param(lambda times: times * [1, 10**4, 1], id="32-bit"),
        pytest.param(lambda times: times * 10**11, id="64-bit"),
        pytest.param(lambda times: times / 8, id="floats"),
    ],
)
def test_odd_times_give_true_values(mix, change):
    arguments = random_line(1, 25, 3, mix)
    arguments["times"] = change(np.array(arguments["times"])).tolist()
    shop, line = mga.Instance(**arguments), lines.line_of(**arguments)
    for objective in ("makespan", "flowtime", "weighted-tardiness"):
        for result in (beam(shop, objective), mga.solve(shop, objective, work_limit=2e6)):
            assert result.value == lines.checked_values(line, result.schedule)[objective]


def tour_of(shop, objective):
    model = compiled(shop, objective).model
    return model, Delays(pairwise_model(model), Budget(), (math.inf, math.inf))


@pytest.mark.parametrize("mix", TOURS)
def test_the_assignment_bound_holds_and_breeding_finds_the_shortest_tour(mix):
    for seed in range(14):
        n_jobs = 1 + seed % 7
        shop = mga.Instance(**random_line(seed, n_jobs, 2 + seed % 4, mix))
        best = mga.evaluate(shop, every_order(n_jobs), "makespan").min()
        _, delays = tour_of(shop, "makespan")
        order = np.arange(n_jobs, dtype=np.int32)
        EdgeAssembly(delays, Budget(), 12).run(order, seed, (math.inf, 1e7))
        assert delays.bound <= best == mga.evaluate(shop, order, "makespan")


@pytest.mark.parametrize("mix", TOURS)
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_annealing_a_tour_finds_the_optimum(mix, objective):
    for n_jobs in range(1, 8):
        shop = mga.Instance(**random_line(n_jobs, n_jobs, 3, mix))
        _, delays = tour_of(shop, objective)
        order = np.arange(n_jobs, dtype=np.int32)
        TourAnnealer(delays, Budget()).run(order, 0, (math.inf, 1e6), 30, 0.3)
        best = mga.evaluate(shop, every_order(n_jobs), objective).min()
        assert mga.evaluate(shop, order, objective) == best


@pytest.mark.parametrize("mix", TOURS)
@pytest.mark.parametrize("scale", [1, 4, 1000, 10**5, 10**10])
def test_the_table_of_delays_is_exact_at_every_width(mix, scale):
    shop, line = line_and_reference(1, 70, 3, mix, scale)
    order = random_orders(0, 1, 70)[0]
    assert pairwise_model(compiled(shop, "flowtime").model).n_machines == 1
    expected = lines.checked_values(line, mga.Schedule(shop, order))["flowtime"]
    assert mga.evaluate(shop, order) == expected


@pytest.mark.parametrize("mix", TOURS)
def test_annealing_a_tour_counts_the_jobs_that_cross_their_due_dates(mix):
    """So cold that it only descends, it would keep a worse order if it misjudged a move."""
    for seed in (1, 2, 4, 5):
        shop, line = line_and_reference(seed, 40, 3, mix)
        _, delays = tour_of(shop, "weighted-tardiness")
        order, values = np.arange(40, dtype=np.int32), []
        for turn in range(6):
            values.append(lines.values_of(line, order.tolist())["weighted-tardiness"])
            TourAnnealer(delays, Budget()).run(order, turn, (math.inf, 1), 1e-9, 1e-9)
        assert values == sorted(values, reverse=True)
        assert values[-1] < values[0]
        assert delays.ends(order).tolist() == mga.Schedule(shop, order).end[order, -1].tolist()


def dated_line(n_jobs, **rule):
    shop = mga.generate(n_jobs, 5).replace(**rule)
    shares = np.random.default_rng(0).uniform(0.2, 0.9, n_jobs)
    return shop.replace(due_dates=(shares * mga.solve(shop, "makespan", "neh").value).astype(int))


@pytest.mark.parametrize(
    "rule",
    [
        {"buffers": 0},
        {"max_waits": 50},
        {"setup_times": np.random.default_rng(0).integers(1, 50, (5, 150, 150))},
    ],
    ids=["blocking", "maximum waits", "changeovers"],
)
def test_with_due_dates_the_beam_beats_annealing_by_far(rule):
    shop = dated_line(150, **rule)
    auto, anneal = (
        mga.solve(shop, "tardiness", method, work_limit=1e8).value for method in ("auto", "anneal")
    )
    assert auto < 0.9 * anneal


def test_a_long_makespan_is_as_tight_as_a_short_one():
    """A moving window that saw the jobs in a sorted order would find none that fit together."""
    short, long = (
        mga.solve(mga.generate(n, 5).replace(buffers=0), "makespan", work_limit=1.5e5 * n).value / n
        for n in (200, 2000)
    )
    assert long < 1.06 * short
