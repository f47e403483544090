"""Seeded, work-limited runs of the searches, which a refactoring must not change.

After a change that is meant to alter a search, record them again: python tests/recorded.py
"""

import json
import zlib
from pathlib import Path

import numpy as np
from shops import random_line

import mga

RECORD = Path(__file__).with_name("recorded.json")
OBJECTIVES = ("flowtime", "weighted-flowtime", "makespan", "tardiness", "weighted-tardiness")
SEARCHES = ("auto", "mga", "ga", "beam", "anneal", "neh")
HEURISTICS = {"flowtime": ("rajendran", "lr", "ho-chang", "cds"), "makespan": ("ho-chang", "cds")}
PARTS = ("beam", "crossover", "annealing", "exact")


def generated(n_jobs, n_machines, kind="uniform", release=False, scale=1):
    """A shop from Taillard's times, which no version of NumPy changes."""
    times = np.resize(mga.taillard("ta111").times, (n_jobs, n_machines + 3))
    if kind == "repeats":
        times = times[np.arange(n_jobs) % 7]
    span = n_jobs + n_machines
    return mga.Instance(
        times[:, 3:] * scale,
        weights=1 + times[:, 0] % 9,
        due_dates=times[:, 1] * span // 2 * scale,
        release_dates=times[:, 2] * span // 4 * scale if release else None,
    )


#: Each takes another path through the default solver: its shop's arguments, and its work limit.
SHOPS = {
    "proved": ((9, 4), 2e7),
    "small": ((17, 3), 6e7),
    "bred": ((30, 5), 4e8),
    "two beams": ((30, 8), 1e8),
    "long": ((110, 4), 3e7),
    "repeats": ((45, 5, "repeats"), 3e7),
    "released": ((40, 6, "uniform", True), 3e7),
    "wide-lanes": ((25, 5, "uniform", True, 10**9), 1e7),
    "inexact": ((25, 5, "uniform", False, 1 / np.pi), 1e7),
    "windows": ((1100, 3), 4e7),
}
#: The same for lines: the number of jobs and of stages, the rules, and the work limit.
LINES = {
    "line proved": (8, 3, "buffers skip families", 1e7),
    "changeovers": (30, 4, "setups initial", 6e7),
    "blocking": (24, 4, "blocking", 6e7),
    "runs of families": (40, 3, "families release", 4e7),
    "no-wait": (30, 4, "no-wait", 3e7),
    "ties": (30, 4, "buffers max-waits min-waits", 3e7),
    "no-idle": (22, 3, "no-idle", 1e7),
    "shifts": (25, 3, "breaks families initial ready min-waits release", 2e7),
    "like machines": (25, 3, "parallel", 2e7),
    "plant": (25, 3, "parallel families attached min-waits skip breaks downtime release", 2e7),
    "buffered plant": (20, 3, "parallel buffers families skip", 2e7),
}
LINE_OBJECTIVES = ("flowtime", "makespan", "tardiness", "late-jobs", "max-tardiness,flowtime")
LINE_SEARCHES = ("auto", "anneal", "ig", "mga", "neh")


def outcome(shop, objective, method, work, settings=None):
    result = mga.solve(shop, objective, method, work_limit=work, seed=7, settings=settings)
    sequence = zlib.crc32(result.sequence.astype("<i8").tobytes())
    return [result.value, result.lower_bound, result.work, result.stop_reason, sequence]


def line_outcomes(n_jobs, n_stages, rules, work):
    shop = mga.Instance(**random_line(1, n_jobs, n_stages, rules))
    return {
        f"{objective} {method}": outcome(shop, objective, method, work if method == "auto" else 2e6)
        for objective in LINE_OBJECTIVES
        for method in LINE_SEARCHES
    }


def outcomes(name):
    if name in LINES:
        return line_outcomes(*LINES[name])
    arguments, work = SHOPS[name]
    shop, found = generated(*arguments), {}
    for objective in OBJECTIVES:
        for method in (*SEARCHES, *HEURISTICS.get(objective, ())):
            limit = work if method == "auto" else min(work, 1e7)
            found[f"{objective} {method}"] = outcome(shop, objective, method, limit)
    for objective in OBJECTIVES[::2]:
        for part in PARTS:
            settings = mga.AutoSettings(**{part: False})
            found[f"{objective} no {part}"] = outcome(shop, objective, "auto", work / 2, settings)
    return found


if __name__ == "__main__":
    rows = [
        f'"{name}: {run}": {json.dumps(found)}'
        for name in SHOPS | LINES
        for run, found in outcomes(name).items()
    ]
    RECORD.write_text("{\n" + ",\n".join(rows) + "\n}\n")
