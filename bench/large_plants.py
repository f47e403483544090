"""Large plants: quality, memory and a move's time, hard rules at 300 orders, and time limits.

python bench/large_plants.py                   # about a minute
python bench/large_plants.py size --seconds 100
"""

import argparse
import resource
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from plant_shops import plant
from tables import print_table

import mga
from mga._methods.context import SearchContext
from mga._methods.timetables.guide import Guides
from mga._methods.timetables.remaining import Remaining
from mga._methods.timetables.start import load_first
from mga._problem.compiled import compiled
from mga._search.runtime.budget import Budget
from mga._search.timetable.timetable import Timetable, TimetableAnnealer

SECONDS_PER_OPERATION = 0.01
#: In minutes: the longest operation, which fits a working day, and the longest wait.
LONGEST, SHELF_LIFE = 900, 600
OVEN_PLACES, N_PINS = 4, 5
#: Half of the jobs get a deadline, this much after their end in a plan for flowtime.
LEEWAY = 1.1, 480
#: Moves are timed at these points of the cooling, each after so much work there.
PROGRESSES, WARMING_UP = (0.3, 0.6, 0.9), 3e8


def size(options: argparse.Namespace) -> None:
    shop, rows = mga.Instance(**plant(2000, 8, options.seed)), []
    for objective in options.objective or ("flowtime", "tardiness"):
        result = mga.solve(shop, objective, time_limit=options.seconds)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
        rows.append([objective, f"{result.value:,}", f"{result.seconds:.1f}", f"{peak:.0f}"])
    print_table(["2,000×8", "Value", "Seconds", "Peak memory, MB"], rows)


def moves(options: argparse.Namespace) -> None:
    """From a first plan, at three points of the cooling."""
    rows = []
    for n_jobs in (125, 500, 2000, 8000):
        shop = mga.Instance(**plant(n_jobs, 8, options.seed))
        model = compiled(shop, "flowtime").model
        context = SearchContext(model, Budget(work_limit=1e11), options.seed)
        remaining = Remaining(context)
        timetable, row = Timetable(remaining.plant), [f"{n_jobs:,}"]
        load_first(context, timetable, remaining.incumbent, remaining.sunk)
        annealer = TimetableAnnealer(timetable, context.budget, options.seed, remaining.sunk)
        for progress in PROGRESSES:
            guide = Guides(timetable.plant).at(progress, timetable.costs(remaining.sunk))
            annealer.run(guide, (np.inf, WARMING_UP), False)
            before, began = timetable.n_moves, time.process_time()
            annealer.run(guide, (np.inf, WARMING_UP / 4), False)
            row.append(1e6 * (time.process_time() - began) / (timetable.n_moves - before))
        rows.append(row)
    print_table(["Jobs; µs for a move at", *(f"{at:.0%}" for at in PROGRESSES)], rows, 1)


def with_all_rules(seed: int) -> mga.Instance:
    """With deadlines and pins that some plan keeps. That plan is for another objective."""
    rng, arguments = np.random.default_rng(seed), plant(300, 4, seed, unequal=True)
    arguments["machine_times"] = [
        [[time and min(time * (1 + (stage == 2)), LONGEST) for time in row] for row in table]
        for stage, table in enumerate(arguments["machine_times"])
    ]
    shop = mga.Instance(
        **arguments,
        batch_capacities=[None, None, OVEN_PLACES, None],
        job_sizes=rng.integers(1, 3, 300),
        max_pauses=[0, None, 0, None],
        max_waits=[SHELF_LIFE, None, None],
    )
    plan = mga.solve(shop, work_limit=5e8).schedule
    if not plan.feasible:
        raise SystemExit(f"No plan was found from which to draw the deadlines of seed {seed}.")
    ends = (plan.end[:, -1] * LEEWAY[0] + LEEWAY[1]).astype(int)
    pinned = rng.permutation(np.argwhere(plan.visits))[:N_PINS].tolist()
    return shop.replace(
        deadlines=np.where(rng.random(300) < 0.5, ends, None).tolist(),
        pins=[(j, s, plan.machine[j, s].item(), plan.start[j, s].item()) for j, s in pinned],
    )


def rules(options: argparse.Namespace) -> None:
    rows = []
    for seed in range(options.seed, options.seed + options.shops):
        shop = with_all_rules(seed)
        limit = SECONDS_PER_OPERATION * shop.times.size
        result = mga.solve(shop, "tardiness", time_limit=limit, callback=lambda own: own.feasible)
        n_broken = len(mga.check_timetable(shop, result))
        rows.append([str(seed), str(n_broken), f"{result.seconds:.1f}", f"{limit:.0f}"])
    print_table(["300×4, all rules: seed", "Broken rules", "Seconds", "Budget"], rows)


def limits(options: argparse.Namespace) -> None:
    arguments = plant(20_000, 8, options.seed, shifts=False)
    shop = mga.Instance(**arguments, time_unit="min")
    shop = mga.with_shifts(shop, "Mon-Fri 06:00-22:00", start="2030-03-04 06:00")

    def timed(run: Callable[..., mga.Result], *given: Any) -> tuple[mga.Result, str]:
        began = time.perf_counter()
        return run(*given, time_limit=1), f"{time.perf_counter() - began:.2f}"

    plan, solving = timed(mga.solve, shop, "tardiness")
    _, replanning = timed(mga.replan, shop, plan, plan.makespan // 10)
    print_table(
        ["20,000×8 with a limit of 1 s", "solve", "replan"], [["Took", solving, replanning]]
    )


PARTS = {"size": size, "moves": moves, "rules": rules, "limits": limits}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", nargs="?", choices=PARTS, help="default: all")
    parser.add_argument("--seed", type=int, default=1, help="of the plants")
    parser.add_argument("--seconds", type=float, default=10, help="for the part on size")
    parser.add_argument("--objective", action="append", help="for the part on size")
    parser.add_argument("--shops", type=int, default=3, help="for the part on rules")
    options = parser.parse_args()
    for name in [options.part] if options.part else PARTS:
        PARTS[name](options)


if __name__ == "__main__":
    main()
