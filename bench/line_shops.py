"""Generated lines with one machine a stage and one rule each. Times are uniform on 1 to 99."""

import numpy as np

import mga

SHIFT, DAY = 960, 1440
N_FAMILIES = 8


def _families(rng, n_jobs, n_machines):
    setups = rng.integers(10, 120, (n_machines, N_FAMILIES, N_FAMILIES))
    setups[:, range(N_FAMILIES), range(N_FAMILIES)] = 0
    return {"families": rng.integers(N_FAMILIES, size=n_jobs), "setup_times": setups}


def _nights(n_jobs, n_machines, length=SHIFT):
    return [(day * DAY + length, (day + 1) * DAY) for day in range(n_jobs + n_machines)]


RULES = {
    "changeovers": lambda rng, n, m: {"setup_times": rng.integers(1, 50, (m, n, n))},
    "families": _families,
    "attached changeovers": lambda rng, n, m: _families(rng, n, m) | {"anticipatory": False},
    "blocking": lambda rng, n, m: {"buffers": 0},
    "buffers": lambda rng, n, m: {"buffers": rng.integers(1, 3, m - 1).tolist()},
    "no-wait": lambda rng, n, m: {"max_waits": 0},
    "minimum waits": lambda rng, n, m: {"min_waits": rng.integers(0, 100, (n, m - 1))},
    "maximum waits": lambda rng, n, m: {"max_waits": rng.integers(20, 100, m - 1).tolist()},
    "no-idle": lambda rng, n, m: {"no_idle": True},
    "some no-idle": lambda rng, n, m: {"no_idle": [stage % 3 == 1 for stage in range(m)]},
    "skipped stages": lambda rng, n, m: {"skip_zeros": True},
    "shifts": lambda rng, n, m: {"breaks": [_nights(n, m)] * m},
    "shifts by stage": lambda rng, n, m: {
        "breaks": [_nights(n, m, SHIFT + 120 * (stage % 3)) for stage in range(m)]
    },
    "release dates": lambda rng, n, m: {"release_dates": rng.integers(0, 35 * n, n)},
}


def line(rule: str, n_jobs: int, n_machines: int, seed: int) -> mga.Instance:
    """Its due dates lie between 20% and 90% of NEH's makespan."""
    rng = np.random.default_rng([n_jobs, n_machines, seed])
    times = rng.integers(1, 100, (n_jobs, n_machines))
    if rule == "skipped stages":
        is_skipped = rng.random(times.shape) < 0.25
        is_skipped[range(n_jobs), rng.integers(n_machines, size=n_jobs)] = False
        times[is_skipped] = 0
    shop = mga.Instance(times, **RULES[rule](rng, n_jobs, n_machines))
    makespan = mga.solve(shop, "makespan", "neh").value
    return shop.replace(due_dates=(rng.uniform(0.2, 0.9, n_jobs) * makespan).astype(int))
