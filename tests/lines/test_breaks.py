"""The arithmetic of breaks, against the reference's counting."""

import line_reference
import numpy as np
import pytest

from mga._evaluators.breaks import after_working, last_resumption, working_time

MOMENTS = np.arange(40)


@pytest.fixture(params=range(6))
def breaks(request):
    edges = np.random.default_rng(request.param).choice(30, 2 * request.param, replace=False)
    return np.sort(edges).reshape(-1, 2)


def test_working_time(breaks):
    expected = [line_reference.working_time(breaks.tolist(), 0, moment) for moment in MOMENTS]
    assert working_time(breaks, MOMENTS).tolist() == expected
    assert working_time(breaks, np.inf) == np.inf


def test_large_ticks_stay_exact():
    assert working_time(np.array([[1, 3]]), np.array([2**60 + 3])).tolist() == [2**60 + 1]


@pytest.mark.parametrize("work", [0, 1, 7])
def test_after_working(breaks, work):
    expected = [line_reference.after_working(breaks.tolist(), start, work) for start in MOMENTS]
    assert after_working(breaks, MOMENTS, work).tolist() == expected


@pytest.mark.parametrize("slack", [0, 2])
def test_last_resumption(breaks, slack):
    expected = [max([0, *(end for begin, end in breaks if begin <= at + slack)]) for at in MOMENTS]
    assert last_resumption(breaks, MOMENTS, slack).tolist() == expected
