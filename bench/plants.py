"""The default solver on generated plants, where parallel machines, changeovers and shifts meet.

    python bench/plants.py                  # about 90 seconds
    python bench/plants.py --unequal
    python bench/plants.py --seed 2 --values

Each run gets the *plant budget* of 10·n·m ms on one thread. A gap is the percentage above the value
in plant_references.csv, which has seed 1. Those come from another annealer of machine sequences,
mostly with three times the budget on a 2.0 GHz Xeon. A tardiness may be near zero, so its gap is
taken of that value plus an hour for each job. Every plan goes through `mga.check_timetable`.
"""

import argparse
import csv
import statistics
from pathlib import Path

from plant_shops import SIZES, plant
from tables import print_table

import mga

OBJECTIVES = ("flowtime", "tardiness", "makespan")
SECONDS_PER_OPERATION = 0.01
MINUTES_PER_JOB = 60


def references(seed: int, unequal: bool) -> dict[tuple[int, int, str], int]:
    with Path(__file__).with_name("plant_references.csv").open() as file:
        return {
            (int(row["jobs"]), int(row["stages"]), row["objective"]): int(row["best"])
            for row in csv.DictReader(file)
            if (int(row["seed"]), int(row["unequal"])) == (seed, unequal)
        }


def value_of(shop: mga.Instance, objective: str, options: argparse.Namespace) -> float:
    seconds = options.budget * SECONDS_PER_OPERATION * shop.times.size
    result = mga.solve(shop, objective, time_limit=seconds, threads=options.threads)
    if violations := mga.check_timetable(shop, result):
        raise SystemExit(f"The plan breaks a rule: {violations[0]}")
    return result.value


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--seed", type=int, default=1, help="of the plants")
    parser.add_argument("--unequal", action="store_true", help="with machines that differ")
    parser.add_argument("--budget", type=float, default=1, help="in plant budgets")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--values", action="store_true", help="print values in place of gaps")
    options = parser.parse_args()
    best = {} if options.values else references(options.seed, options.unequal)
    shops = [mga.Instance(**plant(*size, options.seed, options.unequal)) for size in SIZES]
    rows = []
    for objective in OBJECTIVES:
        cells = [value_of(shop, objective, options) for shop in shops]
        for index, (jobs, stages) in enumerate(SIZES if best else ()):
            reference = best[jobs, stages, objective]
            base = reference + MINUTES_PER_JOB * jobs * (objective == "tardiness")
            cells[index] = 100 * (cells[index] - reference) / base
        digits = 1 if best else 0
        rows.append([objective, *(f"{c:.{digits}f}" for c in (*cells, statistics.mean(cells)))])
    print_table(["Gap %" if best else "Value", *(f"{n}×{m}" for n, m in SIZES), "Mean"], rows)


if __name__ == "__main__":
    main()
