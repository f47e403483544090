"""Survival by distance as well as by cost."""

import numpy as np
from shops import random_orders

import mga
from mga._methods import memetic
from mga._methods.diversity import distances, survivors


def footrule(one, other):
    return sum(abs(one.index(job) - other.index(job)) for job in one) / len(one)


def test_a_distance_is_the_mean_shift_of_the_jobs():
    orders = random_orders(0, 6, 11)
    lists = orders.tolist()
    assert np.allclose(distances(orders), [[footrule(a, b) for b in lists] for a in lists])


def test_a_near_copy_of_the_best_gives_way_to_a_worse_but_distant_order():
    best, copy, distant = np.array([[0, 1, 2, 3], [1, 0, 2, 3], [3, 2, 1, 0]])
    orders, costs = [copy, distant, best], [11, 20, 10]
    assert survivors(orders, costs, 2, 0) == [2, 0]
    assert survivors(orders, costs, 2, 1) == [2, 1]


def test_if_none_is_far_enough_the_most_remote_survive():
    orders = np.array([[0, 1, 2, 3], [0, 1, 2, 3], [1, 0, 2, 3], [2, 1, 0, 3]])
    assert survivors(orders, [1, 2, 3, 4], 9, 50) == [0, 3, 2, 1]


def test_a_longer_run_has_more_orders_and_lets_them_close_in(monkeypatch):
    def sizes_and_gaps(work):
        seen = []
        monkeypatch.setattr(
            memetic, "survivors", lambda *given: seen.append(given[2:]) or survivors(*given)
        )
        mga.solve(mga.generate(24, 4), work_limit=work, settings=mga.AutoSettings(exact=False))
        return np.transpose(seen)

    (few, _), (many, gaps) = sizes_and_gaps(1e8), sizes_and_gaps(1.2e9)
    assert many[0] > few[0]
    assert (np.diff(gaps) < 0).all()
    assert gaps[-1] < gaps[0] / 4
