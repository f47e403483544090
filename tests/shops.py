"""Seeded shops for the tests."""

import numpy as np

import mga

#: Factors on times of up to 9 that call for each width of lane.
WIDTHS = {16: 1, 32: 10**5, 64: 10**10}


def random_shop(seed, n_jobs, n_machines, release=False, scale=1, longest=9):
    """A shop with weights and due dates, in which zeros, ties and identical jobs are common."""
    rng = np.random.default_rng(seed)
    times = rng.integers(0, longest + 1, (n_jobs, n_machines))
    times[0, 0] = longest
    span = longest * (n_jobs + n_machines) // 2 + 1
    weights, due_dates = rng.integers(0, 5, n_jobs), rng.integers(-3, span, n_jobs)
    release_dates = rng.integers(0, span, n_jobs) * 2 // 3 + seed % 4
    jobs = np.arange(n_jobs)
    if seed % 3 == 0:
        jobs[n_jobs // 2 :] = rng.integers(0, n_jobs // 2 + 1, n_jobs - n_jobs // 2)
    return mga.Instance(
        times[jobs] * scale,
        weights=weights[jobs],
        due_dates=due_dates[jobs] * scale,
        release_dates=release_dates[jobs] * scale if release else None,
    )


def random_orders(seed, count, n_jobs):
    return np.random.default_rng(seed).permuted(np.tile(np.arange(n_jobs), (count, 1)), axis=1)
