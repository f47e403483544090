import numpy as np
import pytest
from reference import OBJECTIVES, as_written, valuer
from shops import WIDTHS, random_orders, random_shop

import mga
from mga._evaluators import objectives
from mga._problem.compiled import compiled


def check_against_plain_python(shop, objective, count=19):
    orders = random_orders(0, count, shop.n_jobs)
    expected = list(map(valuer(shop, objective), orders))
    assert mga.evaluate(shop, orders, objective).tolist() == expected
    assert mga.evaluate(shop, orders[0], objective) == expected[0]


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("bits", WIDTHS)
def test_every_backend_and_width_matches_plain_python(backend, bits, objective):
    sizes = [(1, 1), (1, 6), (7, 1), (2, 2), (5, 5), (9, 7), (6, 8), (4, 9), (18, 13), (3, 33)]
    for seed, size in enumerate(sizes * 2):
        shop = random_shop(seed, *size, release=seed >= len(sizes), scale=WIDTHS[bits])
        model = compiled(shop, objective).model
        assert (model.evaluator.backend, model.lane_bits) == (backend, bits)
        check_against_plain_python(shop, objective)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize(
    ("makespan", "bits"),
    [(2**15, 16), (2**16 - 1, 16), (2**16, 32), (2**31 - 1, 32), (2**31, 64), (2**56, 64)],
)
def test_the_edges_of_each_width(backend, makespan, bits, objective):
    # One order runs these jobs one after the other, so its makespan is the sum of all times.
    third = makespan // 3
    times = np.diag([third, third, makespan - 2 * third])
    shop = mga.Instance(times, weights=[3, 1, 2], due_dates=[0, makespan - 1, 5])
    times[:, :] = 0
    times[0] = third, third, makespan - 2 * third
    for edge in (shop, shop.replace(times=times)):
        assert compiled(edge, objective).model.lane_bits == bits
        check_against_plain_python(edge, objective)
    assert mga.evaluate(edge, [[0, 1, 2]] * 4, "makespan").tolist() == [makespan] * 4


@pytest.mark.parametrize(("weight", "bits"), [(2**16 - 1, 16), (2**16, 32), (2**31, 64)])
def test_a_large_weight_widens_the_lanes(backend, weight, bits):
    shop = mga.Instance([[30000, 2], [3, 30000], [1, 1]], weights=[weight, 1, weight])
    assert compiled(shop, "weighted-flowtime").model.lane_bits == bits
    check_against_plain_python(shop, "weighted-flowtime")


@pytest.mark.parametrize("count", [0, 1, 2, 3, 15, 16, 17, 33])
def test_any_number_of_orders(backend, count):
    shop, orders = random_shop(1, 11, 4), random_orders(1, count, 11)
    assert mga.evaluate(shop, orders).tolist() == list(map(valuer(shop), orders))


def test_a_zero_time_keeps_its_place_in_the_queue(backend):
    assert mga.evaluate([[1, 5], [1, 0]], [[0, 1]] * 3).tolist() == [12] * 3
    assert mga.evaluate(np.zeros((3, 2)), [2, 1, 0]) == 0


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_decimals_are_exact(objective):
    whole = random_shop(4, 30, 4, release=True, longest=999)
    shop = mga.Instance(
        whole.times / 100,
        weights=whole.weights / 10,
        due_dates=whole.due_dates / 100,
        release_dates=whole.release_dates / 1000,
    )
    orders = random_orders(2, 5, 30)
    expected = [float(valuer(shop, objective, as_written)(order)) for order in orders]
    assert mga.evaluate(shop, orders, objective).tolist() == expected
    assert mga.evaluate([[0.1], [0.2]], [0, 1], "makespan") == 0.3


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("unit", [1e-200, 1e-7, 1, 1e9])
def test_floats_with_no_decimal_form_are_used_as_given(objective, unit):
    rng = np.random.default_rng(5)
    weights, due, release = rng.random((3, 8))
    times = rng.random((8, 3)) * unit
    shop = mga.Instance(times, weights=weights, due_dates=due * unit, release_dates=release * unit)
    orders = random_orders(3, 4, 8)
    expected = pytest.approx(list(map(valuer(shop, objective), orders)), rel=1e-14, abs=0)
    assert mga.evaluate(shop, orders, objective).tolist() == expected


def test_a_column_that_the_objective_ignores_does_not_spoil_exactness():
    shop = mga.Instance([[0.1, 0.2]], due_dates=[1 / 3], weights=[1 / 7])
    assert mga.evaluate(shop, [0]) == 0.3
    assert compiled(shop, "flowtime").model.lane_bits == 16


def test_orders_come_in_any_integer_form():
    shop, orders = mga.taillard("ta001"), random_orders(4, 6, 20)
    expected = list(map(valuer(shop), orders))
    unaligned = np.frombuffer(b"\0" + orders.tobytes(), orders.dtype, offset=1).reshape(6, 20)
    forms = [orders.astype(dtype) for dtype in ("i1", "u2", "i4", ">i4", ">i8", "u8", "f8", "O")]
    for form in [*forms, orders.tolist(), np.asfortranarray(orders), unaligned]:
        assert mga.evaluate(shop, form).tolist() == expected
    assert mga.evaluate(shop, orders[::-2]).tolist() == expected[::-2]
    assert mga.evaluate(shop, range(20)) == 18286
    assert type(mga.evaluate(shop, orders[0])) is int


@pytest.mark.parametrize(
    ("order", "error", "message"),
    [
        ([0, 1], ValueError, "has 2 jobs, but there are 3: job 2 is missing"),
        ([], ValueError, "has 0 jobs"),
        ([0, 1, 1], ValueError, "job 1 is repeated, at positions 1 and 2, and job 2 is missing"),
        ([0, 1, 3], ValueError, "job 3 at position 2 is out of range"),
        ([0, -1, 2], ValueError, "job -1 at position 1"),
        (np.array([0, 1, 2 + 2**32]), ValueError, "position 2 is out of range"),
        ([0, 1, 10**30], ValueError, r"order\[2\]"),
        ([0, 1.5, 2], ValueError, r"order\[1\] is 1.5"),
        ([0, float("nan"), 2], ValueError, r"order\[1\] is nan"),
        (["A", "B", "C"], TypeError, "0-based index"),
        ([[0, 1, 2], [0, 1]], ValueError, "ragged: row 1"),
        (np.zeros((1, 1, 3), dtype=int), ValueError, "shape"),
        (np.array(2), TypeError, "list of job indices"),
        ({0, 1, 2}, TypeError, "list of job indices"),
    ],
)
def test_a_bad_order_is_explained(order, error, message):
    with pytest.raises(error, match=message):
        mga.evaluate([[1], [2], [3]], order)


@pytest.mark.parametrize("row", [0, 15, 16, 39])
@pytest.mark.parametrize("dtype", [np.int32, np.int64])
@pytest.mark.parametrize("job", [-1, 20, 5])
def test_a_fault_is_found_in_any_row(row, dtype, job):
    orders = np.tile(np.arange(20, dtype=dtype), (40, 1))
    orders[row, 7] = job
    with pytest.raises(ValueError, match=f"row {row} of order.*job {job}"):
        mga.evaluate(mga.taillard("ta001"), orders)


@pytest.mark.parametrize(
    ("objective", "message"),
    [
        ("tardiness", "needs due_dates"),
        ("weighted-flowtime", "needs weights"),
        ("weighted-tardiness", "needs due_dates and weights"),
        ("speed", "unknown objective 'speed'; choose from flowtime"),
    ],
)
def test_an_objective_needs_its_data(objective, message):
    with pytest.raises(ValueError, match=message):
        mga.evaluate([[1]], [0], objective)


def test_a_new_sum_with_no_dates_counts_each_end_from_time_zero(monkeypatch):
    row = objectives.Objective(objectives.TARDINESS, "total_completion", "Total completion")
    monkeypatch.setitem(objectives.OBJECTIVES, "completion", row)
    shop = mga.Instance([[2, 3], [4, 1]], release_dates=[100, 101])
    assert mga.evaluate(shop, [0, 1], objective="completion") == 105 + 107
