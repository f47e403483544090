"""mga at the plant budget, beside PyJobShop on CP-SAT with 30 times as long and eight workers.

    python bench/plants_side_by_side.py --size 12x3 --size 25x4       # about two minutes

PyJobShop lets a changeover run while its machine is closed, and ours needs working time. So its
machines' sequences are timed by our rules, and it is also given its own, more lenient value.
"""

import argparse
import itertools
import math

import numpy as np
import pyjobshop
from plant_shops import plant
from plants import OBJECTIVES, SECONDS_PER_OPERATION
from published import positive, shop_size
from side_by_side import TIME_FACTOR, WEIGHTS
from tables import print_table

import mga


def model_of(shop: mga.Instance, objective: str, horizon: int) -> pyjobshop.Model:
    """Its tasks are the visits, job by job, and its machines go stage by stage."""
    model, tasks = pyjobshop.Model(), {}
    machines = [
        [
            model.add_machine([(a, b) for a, b in np.array(breaks).tolist() if a < horizon])
            for _ in own
        ]
        for own, breaks in zip(shop.machines, shop.breaks, strict=True)
    ]
    for index, times in enumerate(shop.times.tolist()):
        release, due = int(shop.release_dates[index]), int(shop.due_dates[index])
        job, route = model.add_job(release_date=release, due_date=due), np.flatnonzero(times)
        for stage in route:
            tasks[index, stage] = model.add_task(job, latest_end=horizon, allow_breaks=True)
            for machine in machines[stage]:
                model.add_mode(tasks[index, stage], machine, times[stage])
        for stage, following in itertools.pairwise(route):
            model.add_end_before_start(tasks[index, stage], tasks[index, following])
    for (before, stage), (after, other) in itertools.permutations(tasks, 2):
        setup = shop.setup_times[stage][shop.families[before], shop.families[after]]
        for machine in machines[stage] if stage == other and setup else ():
            model.add_setup_time(machine, tasks[before, stage], tasks[after, stage], int(setup))
    model.set_objective(**{WEIGHTS[objective]: 1})
    return model


def timed_by_our_rules(shop: mga.Instance, solution: pyjobshop.Solution) -> mga.Schedule:
    queues = [[] for own in shop.machines for _ in own]
    visits = zip(np.nonzero(shop.times)[0].tolist(), solution.tasks, strict=True)
    for job, task in sorted(visits, key=lambda visit: visit[1].start):
        queues[task.resources[0]].append(job)
    in_turn = iter(queues)
    sequences = [[next(in_turn) for _ in own] for own in shop.machines]
    return mga.Schedule.from_machine_sequences(shop, sequences)


def race(size: tuple[int, int], objective: str, options: argparse.Namespace) -> list[str]:
    shop = mga.Instance(**plant(*size, options.seed))
    seconds = SECONDS_PER_OPERATION * shop.times.size
    ours = mga.solve(shop, objective, time_limit=seconds)
    model = model_of(shop, objective, 2 * int(ours.makespan))
    theirs = model.solve(
        time_limit=TIME_FACTOR * seconds, display=False, num_workers=options.workers
    )
    cells = ["no solution found", "-"]
    if math.isfinite(theirs.objective):
        value = timed_by_our_rules(shop, theirs.best).measures[objective]
        cells = [f"{value:,}", f"{theirs.best.objective:,}"]
    return ["{}×{}".format(*size), objective, f"{ours.value:,}", *cells]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--size", type=shop_size, action="append", required=True)
    parser.add_argument("--objective", choices=OBJECTIVES, action="append")
    parser.add_argument("--seed", type=int, default=1, help="of the plants")
    parser.add_argument("--workers", type=positive, default=8, help="CP-SAT's; mga has one thread")
    options = parser.parse_args()
    cases = itertools.product(options.size, options.objective or OBJECTIVES)
    rows = [race(size, objective, options) for size, objective in cases]
    print_table(["Size", "Objective", "mga", "PyJobShop", "With changeovers in closed time"], rows)


if __name__ == "__main__":
    main()
