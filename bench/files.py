"""Writing a large plant's plan in each format, and replanning from it with the command.

The workbook is to take under 5 s, and replanning from it at most twice as long as from JSON.
"""

import argparse
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from tables import best_seconds, print_table

import mga
from mga._writers import formats

FORMATS = ("json", "csv", "xlsx")
N_FAMILIES, ROUNDS = 14, 3


def plant(n_jobs: int, n_stages: int) -> mga.Instance:
    """With parallel machines, changeovers, skipped stages, due dates and two shifts."""
    rng = np.random.default_rng(0)
    machines, families = rng.integers(1, 5, n_stages), rng.integers(N_FAMILIES, size=n_jobs)
    times = rng.integers(10, 80, (n_jobs, n_stages)) * machines
    times[:, 1:] *= (rng.random((N_FAMILIES, n_stages - 1)) > 0.15)[families]
    setups = rng.integers(10, 120, (n_stages, N_FAMILIES, N_FAMILIES))
    shop = mga.Instance(
        times,
        machines_per_stage=machines,
        families=families,
        setup_times=setups * (1 - np.eye(N_FAMILIES, dtype=int)),
        skip_zeros=True,
        due_dates=rng.integers(1000, 150 * n_jobs + 1000, n_jobs),
        start="2030-03-04 06:00",
        time_unit="min",
    )
    return mga.with_shifts(shop, "Mon-Fri 06:00-22:00")


def replan(shop: Path, plan: Path, now: float) -> None:
    words = ["solve", shop, "--replan", plan, "--now", now, "--objective", "tardiness"]
    command = [sys.executable, "-m", "mga", *map(str, words), "--time-limit", "1"]
    subprocess.run(command, check=True, capture_output=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=2000)
    parser.add_argument("--stages", type=int, default=8)
    options = parser.parse_args()
    shop = plant(options.jobs, options.stages)
    result = mga.solve(shop, "tardiness", time_limit=1)
    with tempfile.TemporaryDirectory() as folder:
        shop_file = Path(folder, "shop.json")
        formats.SHOP.prepare(shop_file, shop)(shop)
        plans = [Path(folder, f"plan.{kind}") for kind in FORMATS]
        writes = [partial(mga.write_timetable, result, plan) for plan in plans]
        replans = [partial(replan, shop_file, plan, result.makespan // 3) for plan in plans]
        written, again = (best_seconds(*calls, rounds=ROUNDS) for calls in (writes, replans))
    ratios = [f"{seconds / again[0]:.2f}×" for seconds in again]
    header = ["Format", "Writing, s", "Replanning with `--time-limit 1`, s", "Beside JSON"]
    print_table(header, zip(FORMATS, written, again, ratios, strict=True), digits=1)


if __name__ == "__main__":
    main()
