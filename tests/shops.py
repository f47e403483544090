"""Seeded shops for the tests."""

import itertools
from functools import cache

import line_reference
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


#: Mixes of rules. Each of the first few has an evaluator of its own, or a path within one.
MIXES = [
    "",
    "setups",
    "families initial ready release",
    "blocking",
    "blocking setups initial ready",
    "blocking families release",
    "no-wait",
    "no-wait setups initial ready release",
    "fixed-waits families",
    "ready",
    "buffers",
    "buffers skip families",
    "setups attached initial release",
    "min-waits max-waits",
    "min-waits max-waits buffers skip setups release",
    "wide-max-waits families attached",
    "no-idle",
    "never-idle",
    "never-idle min-waits release",
    "no-idle min-waits skip families initial ready attached release",
    "breaks",
    "breaks families initial ready min-waits release",
    "breaks buffers skip setups attached",
    "skip release",
]
TIES = [
    "min-waits",
    "max-waits min-waits",
    "buffers min-waits ready",
    "blocking min-waits",
    "setups initial attached",
    "families attached buffers",
    "setups buffers max-waits min-waits",
]
PARALLEL_MIXES = [
    "parallel",
    "parallel release ready",
    "parallel families initial",
    "parallel families attached min-waits skip breaks downtime ready release",
    "parallel blocking",
    "parallel buffers families min-waits skip breaks release",
]


def random_line(seed, n, m, mix, scale=1):
    """The arguments of a shop with these rules, as lists in their fullest form."""
    rng, rules, span = np.random.default_rng(seed), set(mix.split()), 6 * (n + m)

    def draw(high, *shape, low=0):
        return (rng.integers(low, high + 1, shape) * scale).tolist()

    def some_breaks():
        return [(at, at + length) for at, length in zip(draw(span, 4), draw(7, 4), strict=True)]

    times = np.array(draw(9, n, m, low=int("parallel" in rules)))
    times *= rng.random((n, m)) > 0.3 * ("skip" in rules)
    if seed % 3 == 0:
        times[n // 2 :] = times[: n - n // 2]
    size = 3 if "families" in rules else n
    counts = rng.integers(1, 4, m).tolist() if "parallel" in rules else [1] * m
    counts[seed % m] += "parallel" in rules and max(counts) == 1
    least = np.array(draw(3, n, m - 1)).reshape(n, m - 1)
    room = np.where(
        rng.random((n, m - 1)) < 0.3, None, least + np.reshape(draw(4, n, m - 1), least.shape)
    )
    options = {
        "release": {"release_dates": draw(span // 2, n, low=seed % 3)},
        "setups": {"setup_times": draw(8, m, size, size)},
        "families": {
            "setup_times": draw(8, m, size, size),
            "families": rng.integers(0, 3, n).tolist(),
        },
        "initial": {"initial_setups": draw(6, m, size)},
        "attached": {"anticipatory": False},
        "ready": {
            "ready_times": [draw(15, k) for k in counts] if "parallel" in rules else draw(15, m)
        },
        "blocking": {"buffers": [0] * (m - 1)},
        "buffers": {"buffers": [[0, 1, 2, None][k] for k in rng.integers(0, 4, m - 1)]},
        "no-wait": {"max_waits": (0 * least).tolist()},
        "fixed-waits": {"min_waits": least.tolist(), "max_waits": least.tolist()},
        "min-waits": {"min_waits": least.tolist()},
        "max-waits": {"max_waits": room.tolist()},
        "wide-max-waits": {"max_waits": (least + 8 * scale).tolist()},
        "no-idle": {"no_idle": (rng.random(m) < 0.7).tolist()},
        "never-idle": {"no_idle": [True] * m},
        "skip": {"skip_zeros": True},
        "breaks": {"breaks": [some_breaks() for _ in range(m)]},
        "downtime": {"downtime": [[some_breaks() for _ in range(k)] for k in counts]},
        "parallel": {"machines_per_stage": counts},
    }
    arguments = {"times": times.tolist(), "weights": [1] * n, "due_dates": [span // 3 * scale] * n}
    if seed % 3:
        arguments |= {"weights": rng.integers(0, 5, n).tolist(), "due_dates": draw(span, n, low=-3)}
    for rule in rules:
        arguments |= options[rule]
    return arguments


def line_and_reference(seed, n, m, mix, scale=1):
    """A shop with these rules, and the same for line_reference."""
    arguments = random_line(seed, n, m, mix, scale)
    return mga.Instance(**arguments), line_reference.line_of(**arguments)


def objectives_of(shop):
    return list(mga.Schedule(shop, range(shop.n_jobs)).measures)


def every_order(n_jobs, frozen=()):
    return _every_order(n_jobs, tuple(map(int, frozen))).copy()


@cache
def _every_order(n_jobs, frozen):
    free = [job for job in range(n_jobs) if job not in frozen]
    return np.array([[*frozen, *order] for order in itertools.permutations(free)])


#: Mixes with the rules that only `plant_reference` knows.
PLANT_MIXES = [
    "parallel unequal",
    "parallel unequal own-setups families initial skip breaks downtime",
    "pauses breaks families release",
    "parallel unequal pauses breaks downtime min-waits families attached",
    "batches families",
    "batches sizes families buffers breaks skip",
    "parallel batches sizes unequal families initial pauses breaks release",
    "parallel batches families blocking",
    "deadlines families",
    "parallel deadlines pins unequal breaks ready",
    "pins skip buffers",
    "min-waits max-waits breaks families",
    "parallel no-wait",
    "parallel min-waits max-waits unequal pauses breaks families skip",
    "parallel min-waits max-waits buffers batches families",
    "parallel unequal pauses batches sizes deadlines pins min-waits max-waits breaks families skip",
]
_PLANT_RULES = {"unequal", "own-setups", "pauses", "batches", "sizes", "deadlines", "pins"}


def random_plant(seed, n, m, mix):
    """As `random_line`. No visit is of no length, and every job has one."""
    rng, rules = np.random.default_rng([seed, 1]), set(mix.split())
    arguments = random_line(seed, n, m, " ".join(sorted(rules - _PLANT_RULES)))
    times = np.array(arguments["times"]).clip(int("skip" not in rules))
    times[:, seed % m] += ~times.any(axis=1)
    counts, span = arguments.get("machines_per_stage", [1] * m), 5 * (n + m)

    def some(values, share):
        return np.where(rng.random(np.shape(values)) < share, values, None).tolist()

    def unequal(count):
        table = rng.integers(1, 10, (n, count))
        can_run = (rng.random(table.shape) < 0.7) | (table == table.max(axis=1, keepdims=True))
        return np.where(can_run, table, None).tolist()

    tables = [unequal(count) if "unequal" in rules else None for count in counts]

    def pin(job):
        stage = int(rng.choice(np.flatnonzero(times[job])))
        row = [1] * counts[stage] if tables[stage] is None else tables[stage][job]
        machine = int(rng.choice(np.flatnonzero(np.not_equal(row, None))))
        return (job, stage, *some([machine, int(rng.integers(6 * stage, span))], 0.7))

    options = {
        "unequal": {"machine_times": tables},
        "own-setups": {
            "machine_setup_times": [
                [rng.integers(0, 9, (3, 3)).tolist() if k else None for k in range(count)]
                for count in counts
            ]
        },
        "pauses": {"max_pauses": some(rng.integers(0, 4, m), 0.8)},
        "batches": {
            "batch_capacities": [
                3 if i == seed % m else c for i, c in enumerate(some([2] * m, 0.3))
            ]
        },
        "sizes": {"job_sizes": rng.integers(1, 3, n).tolist()},
        "deadlines": {"deadlines": some(rng.integers(span // 2, span + 10, n), 0.5)},
        "pins": {"pins": [pin(job) for job in range(min(n, 2))]},
    }
    for rule in rules & _PLANT_RULES:
        arguments |= options[rule]
    return arguments | {"times": times.tolist()}
