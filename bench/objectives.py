"""Weighted flowtime and tardiness: the default solver beside the paper's MGA and plain annealing.

python bench/objectives.py             # at equal time, on generated shops of 50 to 350 jobs
python bench/objectives.py --cp-sat    # beside CP-SAT with ten times the time, on a sample
"""

import argparse

from tables import print_table

import mga

CASES = [
    ("weighted-flowtime", None),
    ("tardiness", "loose"),
    ("tardiness", "tight"),
    ("weighted-tardiness", "loose"),
    ("weighted-tardiness", "tight"),
]
#: No setting of the solver was chosen on shops with seeds this high.
FIRST_SEED = 1000


def rows(sizes, rivals):
    for objective, due_dates in CASES:
        for n, m in sizes:
            shop = mga.generate(n, m, seed=FIRST_SEED + n, weights=True, due_dates=due_dates)
            seconds = 0.002 * n * m
            values = [mga.solve(shop, objective, time_limit=seconds).value]
            for rival in rivals.values():
                values.append(mga.evaluate(shop, rival(shop, objective, seconds), objective))
            yield [objective, due_dates or "", f"{n}x{m}", *(f"{value:,}" for value in values)]


def method(name):
    return lambda shop, objective, seconds: (
        mga.solve(shop, objective, name, time_limit=seconds).sequence
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cp-sat", action="store_true")
    if parser.parse_args().cp_sat:
        from rivals import cp_sat

        sizes = [(50, 10)]
        rivals = {"CP-SAT, 10×": lambda shop, goal, seconds: cp_sat(shop, goal, 10 * seconds, 0, 8)}
    else:
        sizes = [(50, 10), (150, 10), (350, 10)]
        rivals = {"Annealing": method("anneal"), "Paper's MGA": method("mga")}
    print_table(["Objective", "Due dates", "Size", "Default", *rivals], rows(sizes, rivals))


if __name__ == "__main__":
    main()
