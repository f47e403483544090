"""The simpler shops that are searched in a line's place."""

import line_reference as lines
import numpy as np
import pytest
from shops import line_and_reference, random_line, random_orders

import mga
from mga._problem.compiled import compiled
from mga._problem.space import SearchSpace
from mga._problem.surrogate import surrogate

CASES = [
    ("", "flowtime", [5, 1, 9]),
    ("families initial", "flowtime", [2]),
    ("blocking setups", "makespan", [3, 4]),
    ("no-wait", "flowtime", [0, 8]),
    ("breaks", "flowtime", []),
    ("no-idle skip", "flowtime", []),
    ("families initial", "setup-time", []),
    ("setups", "setup-time", [6]),
    ("buffers min-waits families", "weighted-tardiness", []),
]


def space_of(shop, objective, frozen):
    return SearchSpace(compiled(shop, objective).model, np.array(frozen, np.int32))


@pytest.mark.parametrize(
    ("mix", "objective", "frozen"),
    [
        ("release", "flowtime", [5, 1, 9]),
        ("families initial ready", "weighted-flowtime", [2]),
        ("blocking setups", "makespan", [3, 4]),
        ("no-wait setups", "flowtime", [0, 8]),
        ("families initial", "setup-time", []),
        ("setups initial", "setup-time", [6, 2]),
    ],
)
def test_some_differ_from_their_line_by_a_constant(mix, objective, frozen):
    shop, line = line_and_reference(1, 12, 3, mix)
    space = space_of(shop, objective, frozen)
    orders = random_orders(0, 8, space.model.n_jobs)
    expected = [lines.values_of(line, space.whole(order))[objective] for order in orders]
    assert np.ptp(expected) > 0
    assert np.ptp(expected - surrogate(space.model, 0).evaluate(orders)) == 0


@pytest.mark.parametrize(("mix", "objective", "frozen"), CASES)
def test_a_long_line_gains_from_its_surrogate(mix, objective, frozen):
    shop, line = line_and_reference(1, 80, 4, mix)
    assert surrogate(space_of(shop, objective, frozen).model, 0) is not None
    result = mga.solve(shop, objective, work_limit=3e7, frozen=frozen)
    assert result.value == lines.checked_values(line, result.schedule)[objective]
    assert result.sequence[: len(frozen)].tolist() == frozen
    assert result.value < mga.solve(shop, objective, "neh", frozen=frozen).value


@pytest.mark.parametrize("mix", ["", "blocking"])
def test_a_target_is_heard_while_the_surrogate_is_searched(mix):
    shop = mga.Instance(**random_line(1, 60, 5, mix))
    target = mga.solve(shop, method="neh", frozen=[4]).value
    result = mga.solve(shop, work_limit=3e8, frozen=[4], target=target)
    assert result.stop_reason == "target"
    assert result.work < 1e8


def test_an_error_in_a_callback_is_raised_from_the_search_of_a_surrogate():
    shop = mga.Instance(**random_line(1, 40, 4, ""))
    start = mga.solve(shop, method="neh", frozen=[4]).value
    with pytest.raises(ZeroDivisionError):
        mga.solve(shop, work_limit=1e7, frozen=[4], callback=lambda r: 0 / (r.value >= start))


@pytest.mark.parametrize("mix", ["families", "breaks", "parallel"])
def test_a_second_objective_is_lowered_at_no_cost_to_the_first(mix):
    arguments = random_line(1, 40, 3, mix) | {"due_dates": [10**4] * 40}
    shop, line = mga.Instance(**arguments), lines.line_of(**arguments)
    result = mga.solve(shop, ("late-jobs", "flowtime"), work_limit=2e7)
    found = lines.checked_values(line, result.schedule)
    assert (found["late-jobs"], result.value, result.optimal) == (0, 0, True)
    assert found["flowtime"] < mga.solve(shop, "flowtime", "neh").value


def test_dates_count_on_the_clock_of_the_stage_that_needs_longest():
    """The first stage has the most work, but the second is closed for half of each day."""
    nights = [(day * 20 + 10, day * 20 + 20) for day in range(10)]
    shop = mga.Instance([[6, 5]] * 4, due_dates=[15, 25, 35, 45], breaks=[[], nights])
    simpler = surrogate(compiled(shop, "tardiness").model, 0)
    assert simpler.due.tolist() == [10, 15, 20, 25]
