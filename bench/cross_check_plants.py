"""Tiny plants with the rules mixed, against CP-SAT on a model that shares no code with the solver.

    python bench/cross_check_plants.py               # about four minutes
    python bench/cross_check_plants.py --shops 64 --first 1000

The shops have unequal machines, limited pauses, batches, deadlines, pins, and maximum waits beside
breaks and parallel machines. Each plan goes through the tests' own checker. The exit status is 1 if
a plan breaks a rule unawares, a bound or a proof is false, or a possible shop gets no plan.
"""

import argparse
import itertools
import sys
from collections import Counter
from types import SimpleNamespace

import numpy as np
from cross_check import DEPOT, OBJECTIVES, RulesModel, merged  # It puts the tests on the path.
from ortools.sat.python.cp_model import INFEASIBLE, OPTIMAL, CpSolver, IntVar
from published import positive
from tables import print_table

import mga

# isort: split
import plant_reference
import shops

JOBS, STAGES = (4, 5, 6), (2, 3)
SECONDS = 0.5
#: With its changeover, in the shops that the tests make.
LONGEST_OPERATION = 18
LATEST_PIN = 50
#: In CP-SAT's deterministic seconds.
EFFORT = 1.0


class PlantModel(RulesModel):
    """A machine's circuit goes through its batches, each of which is named by its first job."""

    def __init__(self, line: SimpleNamespace) -> None:
        # The usual times hold on no machine. The horizon then needs room for the work and the pins.
        self.extra_time = LONGEST_OPERATION * np.size(line.times) + LATEST_PIN
        super().__init__(
            SimpleNamespace(**vars(line) | {"times": (0 * np.array(line.times)).tolist()})
        )
        for (job, stage), (_, start) in line.pins.items():
            if start is not None:
                self.model.add(self.start[job, stage] == start)
        for job, deadline in enumerate(line.deadlines):
            if deadline is not None:
                self.model.add(self.end[job, line.routes[job][-1]] <= deadline)

    def new_time(self) -> IntVar:
        return self.model.new_int_var(0, self.horizon + self.extra_time, "")

    def add_stage(self, stage: int) -> None:
        line, model = self.line, self.model
        jobs = [job for job, route in enumerate(line.routes) if stage in route]
        places: dict[int, list[IntVar]] = {job: [] for job in jobs}
        for machine in range(line.counts[stage]):
            own = [job for job in jobs if line.time(job, stage, machine) is not None]
            batches = {first: self.new_batch(stage, machine, first, own) for first in own}
            for job, is_in in (
                item for batch in batches.values() for item in batch.members.items()
            ):
                places[job].append(is_in)
            self.add_batches(stage, machine, batches)
        for choices in places.values():
            model.add_exactly_one(choices)
        for a, b in itertools.permutations(jobs if self.precedes else [], 2):
            model.add(self.start[b, stage] >= self.start[a, stage]).only_enforce_if(
                self.precedes[a, b]
            )

    def new_batch(self, stage: int, machine: int, first: int, jobs: list[int]) -> SimpleNamespace:
        line, model, room = self.line, self.model, self.line.capacities[stage]
        mates = [
            job for job in jobs if room and job > first and line.family[job] == line.family[first]
        ]
        members = {job: model.new_bool_var("") for job in (first, *mates)}
        batch = SimpleNamespace(members=members, arrival=self.new_time(), leave=self.new_time())
        start, end = self.start[first, stage], self.end[first, stage]
        for job, is_in in members.items():
            model.add_implication(is_in, members[first])
            for constraint in (
                self.start[job, stage] == start,
                self.end[job, stage] == end,
                batch.arrival >= self.arrival[job, stage],
                batch.leave >= self.leave[job, stage],
            ):
                model.add(constraint).only_enforce_if(is_in)
        if room:
            model.add(sum(line.sizes[job] * is_in for job, is_in in members.items()) <= room)
        work = self.latest(
            *(line.time(job, stage, machine) * is_in for job, is_in in members.items())
        )
        self.add_work(stage, machine, (start, end), work, members[first])
        return batch

    def add_work(
        self, stage: int, machine: int, span: tuple[IntVar, IntVar], work: IntVar, is_used: IntVar
    ) -> None:
        model, most, (start, end) = self.model, self.line.max_pauses[stage], span
        breaks = merged(self.line.breaks(stage, machine))
        done = self.worked(breaks, end) - self.worked(breaks, start)
        model.add(done == work).only_enforce_if(is_used)
        for begin, until in (pair for pair in breaks if pair[0] < pair[1]):
            ways = [(end <= begin,), (start >= until,)]
            ways += [(start < begin, end > until)] * (most is None or until - begin <= most)
            chosen = [model.new_bool_var("") for _ in ways]
            model.add_bool_or(~is_used, *chosen)
            for is_chosen, constraints in zip(chosen, ways, strict=True):
                for constraint in constraints:
                    model.add(constraint).only_enforce_if(is_chosen)

    def add_batches(self, stage: int, machine: int, batches: dict[int, SimpleNamespace]) -> None:
        line, model = self.line, self.model
        breaks, arcs = merged(line.breaks(stage, machine)), [(DEPOT, DEPOT, model.new_bool_var(""))]
        for job, batch in batches.items():
            model.add_implication(batch.members[job], ~arcs[0][2])
            arcs += [(job, job, ~batch.members[job]), (job, DEPOT, model.new_bool_var(""))]
            for before in (other for other in (None, *batches) if other != job):
                arcs.append(
                    (DEPOT if before is None else before, job, chosen := model.new_bool_var(""))
                )
                setup, start = line.setup_on(stage, machine, before, job), self.start[job, stage]
                free = line.ready(stage, machine) if before is None else batches[before].leave
                for since in [free] if line.anticipatory else [free, batch.arrival]:
                    model.add(start >= since).only_enforce_if(chosen)
                    room = self.worked(breaks, start) - self.worked(breaks, since)
                    model.add(room >= setup).only_enforce_if(chosen)
                self.setups.append(setup * chosen)
        model.add_circuit([(a - DEPOT, b - DEPOT, chosen) for a, b, chosen in arcs])


def case(seed: int) -> tuple[str, dict, str]:
    rng, mix = np.random.default_rng(seed), shops.PLANT_MIXES[seed % len(shops.PLANT_MIXES)]
    n, m, objective = (rng.choice(among).item() for among in (JOBS, STAGES, OBJECTIVES))
    arguments = shops.random_plant(seed, n, m, mix)
    is_lacking = objective == "setup-time" and "setup_times" not in arguments
    return mix, arguments, "makespan" if is_lacking else objective


def optimum_of(arguments: dict, objective: str) -> float | None:
    """Infinite for an impossible shop, and None if CP-SAT proves nothing."""
    rules, solver = PlantModel(plant_reference.plant_of(**arguments)), CpSolver()
    rules.model.minimize(rules.cost(objective))
    solver.parameters.num_workers, solver.parameters.max_deterministic_time = 1, EFFORT
    solver.parameters.linearization_level = 0
    status = solver.solve(rules.model)
    return round(solver.objective_value) if status == OPTIMAL else {INFEASIBLE: np.inf}.get(status)


def verdict(arguments: dict, objective: str, optimum: float | None) -> str:
    """One that begins with "FAULT" is a disagreement."""
    target = optimum if optimum not in (None, np.inf) else None
    result = mga.solve(mga.Instance(**arguments), objective, time_limit=SECONDS, target=target)
    broken, values = plant_reference.check(plant_reference.plant_of(**arguments), result.schedule)
    if result.feasible != (broken == 0) or result.value != values[objective]:
        return "FAULT: the plan is not what the result says"
    if optimum is None:
        return "not settled by CP-SAT"
    if optimum == np.inf:
        return "FAULT: the model has missed a plan" if result.feasible else "impossible, called so"
    if not result.feasible:
        return "FAULT: no feasible plan"
    if not result.lower_bound <= optimum <= result.value:
        return "FAULT: a false bound, proof or value"
    return "optimal" if result.value == optimum else "feasible, above the optimum"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--shops", type=positive, default=10 * len(shops.PLANT_MIXES), metavar="N")
    parser.add_argument("--first", type=int, default=0, metavar="SEED", help="of the first shop")
    options = parser.parse_args()
    counts: Counter[str] = Counter()
    for seed in range(options.first, options.first + options.shops):
        mix, arguments, objective = case(seed)
        counts[found := verdict(arguments, objective, optimum_of(arguments, objective))] += 1
        if found.startswith(("FAULT", "feasible")):
            print(f"Shop {seed} ({objective}, {mix}): {found}", file=sys.stderr)
    print_table(["Outcome", "Shops"], counts.most_common())
    sys.exit(any(found.startswith("FAULT") for found in counts))


if __name__ == "__main__":
    main()
