"""Each rule under each objective: the default solver beside our best with ten times as long.

    python bench/sweep.py                        # about three minutes
    python bench/sweep.py --jobs 30 --beside-neh
    python bench/sweep.py --improve auto anneal ig

The lines have one machine a stage. A gap is the percentage above the value in sweep_references.csv,
at the standard budget of 2·n·m ms. `--improve` runs methods with ten budgets, and stores what beats
that file. A tardiness may be near zero, so its gap is taken of that value plus one mean operation
for each job. `--beside-neh` gives the gap to NEH instead, at a twentieth of the budget.
"""

import argparse
import csv
import itertools
from pathlib import Path

from line_shops import RULES, line
from tables import print_table

import mga

REFERENCES = Path(__file__).with_name("sweep_references.csv")
FIELDS = ("rule", "objective", "jobs", "value", "method")
OBJECTIVES = ("flowtime", "makespan", "tardiness")
N_MACHINES, SEED, MEAN_TIME = 5, 1, 50
SECONDS_PER_OPERATION = 0.002
LONG, SHORT = 10, 1 / 20
#: The runs for the references have a seed of their own.
LONG_SEED = 1

Cell = tuple[str, str, int]


def stored() -> dict[Cell, tuple[int, str]]:
    with REFERENCES.open() as file:
        rows = list(csv.reader(file))[1:]
    return {(rule, goal, int(jobs)): (int(value), by) for rule, goal, jobs, value, by in rows}


def value_of(cell: Cell, budgets: float, method: str = "auto", seed: int = 0) -> int:
    rule, objective, n_jobs = cell
    shop = line(rule, n_jobs, N_MACHINES, SEED)
    seconds = None if method == "neh" else budgets * SECONDS_PER_OPERATION * shop.times.size
    return int(mga.solve(shop, objective, method, time_limit=seconds, seed=seed).value)


def improve(cell: Cell, method: str) -> None:
    found, best = (value_of(cell, LONG, method, LONG_SEED), method), stored()
    best[cell] = min(best.get(cell, found), found, key=lambda entry: entry[0])
    with REFERENCES.open("w", newline="") as file:
        rows = ((*key, *entry) for key, entry in sorted(best.items()))
        csv.writer(file, lineterminator="\n").writerows([FIELDS, *rows])


def gap(cell: Cell, is_beside_neh: bool) -> float:
    reference = value_of(cell, 0, "neh") if is_beside_neh else stored()[cell][0]
    base = reference + MEAN_TIME * cell[2] * (cell[1] == "tardiness")
    return 100 * (value_of(cell, SHORT if is_beside_neh else 1) - reference) / base


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--jobs", type=int, nargs="+", default=(30, 100, 300))
    parser.add_argument("--rules", nargs="+", choices=RULES, default=list(RULES))
    parser.add_argument("--objectives", nargs="+", choices=OBJECTIVES, default=OBJECTIVES)
    parser.add_argument("--improve", nargs="+", metavar="METHOD", default=())
    parser.add_argument("--beside-neh", action="store_true")
    options = parser.parse_args()
    columns = list(itertools.product(options.objectives, options.jobs))
    for method, rule, column in itertools.product(options.improve, options.rules, columns):
        improve((rule, *column), method)
    if not options.improve:
        rows = [
            [rule, *(gap((rule, *column), options.beside_neh) for column in columns)]
            for rule in options.rules
        ]
        print_table(["Gap %", *(f"{goal} {jobs}" for goal, jobs in columns)], rows, 2)


if __name__ == "__main__":
    main()
