"""What fuzzing has turned up."""

import warnings

import numpy as np
import pytest

import mga


@pytest.fixture(autouse=True)
def no_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        yield


def test_a_due_date_far_beyond_tiny_times():
    shop = mga.Instance([[1e-30 / 3], [1e-30]], due_dates=[1, 0])
    assert mga.solve(shop, "tardiness").sequence.tolist() == [1, 0]


def test_an_empty_complex_order():
    with pytest.raises(ValueError, match="has 0 jobs"):
        mga.evaluate([[1]], np.array([], dtype=complex))
