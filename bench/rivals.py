"""What a Python user would otherwise write or install: a Numba loop, pymoo, DEAP and CP-SAT.

The solvers have the signature that `mga.bench` calls. The two GAs get a compiled evaluator, and the
operators that their documentation uses for permutations.
"""

import itertools
import random
import time

import numba
import numpy as np
from deap import algorithms, base, creator, tools
from ortools.sat.python import cp_model
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.optimize import minimize
from pymoo.termination.max_time import TimeBasedTermination

import mga
from mga import pymoo as ours

POPULATION = 80
TIMES = numba.types.Array(numba.int64, 2, "C", readonly=True)


@numba.njit(numba.int64(TIMES, numba.int64[::1]))
def numba_flowtime(times, order):
    free = np.zeros(times.shape[1], dtype=np.int64)
    total = 0
    for job in order:
        end = 0
        for machine in range(times.shape[1]):
            end = max(end, free[machine]) + times[job, machine]
            free[machine] = end
        total += end
    return total


@numba.njit(numba.int64[::1](TIMES, numba.int64[:, ::1]))
def numba_flowtimes(times, orders):
    totals = np.empty(len(orders), dtype=np.int64)
    for row in range(len(orders)):
        totals[row] = numba_flowtime(times, orders[row])
    return totals


@numba.njit(numba.int64[::1](TIMES, numba.int64[:, ::1]))
def tuned_flowtimes(times, orders):
    """Numba compiles `max` to a branch, which random orders mispredict. This has none."""
    totals, free = np.zeros(len(orders), dtype=np.int64), np.empty(times.shape[1], dtype=np.int64)
    for row in range(len(orders)):
        free[:] = 0
        for job in orders[row]:
            end = 0
            for machine in range(times.shape[1]):
                wait = free[machine] - end
                end += (wait & ~(wait >> 63)) + times[job, machine]
                free[machine] = end
            totals[row] += end
    return totals


@numba.njit(numba.int64[::1](TIMES, numba.int64[::1]))
def numba_insertions(times, order):
    """The flowtime with the first job at each position."""
    order, totals = order.copy(), np.empty(len(order), dtype=np.int64)
    for position in range(len(order)):
        if position:
            order[position - 1], order[position] = order[position], order[position - 1]
        totals[position] = numba_flowtime(times, order)
    return totals


class NumbaProblem(Problem):
    def __init__(self, shop):
        super().__init__(n_var=shop.n_jobs, n_obj=1, xl=0, xu=shop.n_jobs - 1, vtype=int)
        self.shop = shop

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = numba_flowtimes(self.shop.times, np.ascontiguousarray(x, dtype=np.int64))


def pymoo_algorithm(eliminate_duplicates=True):
    return GA(
        pop_size=POPULATION,
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(),
        mutation=InversionMutation(),
        eliminate_duplicates=eliminate_duplicates,
    )


def pymoo_ga(shop, objective, time_limit, seed):
    stop = TimeBasedTermination(time_limit)
    return minimize(NumbaProblem(shop), pymoo_algorithm(), stop, seed=seed).X


def pymoo_algorithm_with_our_parts(cultivate):
    return GA(
        pop_size=POPULATION,
        sampling=ours.FlowshopSampling(["neh"] * cultivate),
        crossover=ours.PermutationCrossover("two-point"),
        mutation=ours.PermutationMutation("shift", prob=0.9),
        repair=ours.CultivationRepair() if cultivate else None,
    )


creator.create("LeastFlowtime", base.Fitness, weights=(-1.0,))
creator.create("JobOrder", list, fitness=creator.LeastFlowtime)


def deap_ga(shop, objective, time_limit, seed, generations=None):
    """DEAP's travelling salesman example, with the flowtime as its cost."""
    started, n = time.perf_counter(), shop.n_jobs
    random.seed(seed)
    toolbox = base.Toolbox()
    toolbox.register("evaluate", lambda order: (numba_flowtime(shop.times, np.array(order)),))
    toolbox.register("mate", tools.cxPartialyMatched)
    toolbox.register("mutate", tools.mutShuffleIndexes, indpb=2 / n)
    toolbox.register("select", tools.selTournament, tournsize=3)
    toolbox.register("clone", clone)
    population = [creator.JobOrder(random.sample(range(n), n)) for _ in range(POPULATION)]
    best = tools.HallOfFame(1)
    for _ in itertools.count() if generations is None else range(generations):
        algorithms.eaSimple(population, toolbox, 0.7, 0.2, 1, halloffame=best, verbose=False)
        if time.perf_counter() - started > time_limit:
            break
    return list(best[0])


def clone(order):
    """DEAP's default, deepcopy, would take most of its time."""
    twin = creator.JobOrder(order)
    twin.fitness.values = order.fitness.values
    return twin


def cp_sat(shop, objective, time_limit, seed, workers=1):
    """Intervals that do not overlap, and one precedence for each two jobs, with NEH as a hint.

    Building the model counts against the time. If CP-SAT finds nothing, the hint is its answer.
    """
    started = time.perf_counter()
    hint = mga.solve(shop, objective, "neh").schedule
    model, starts = cp_sat_model(shop, objective, hint)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(time_limit - (time.perf_counter() - started), 0.01)
    solver.parameters.num_workers, solver.parameters.random_seed = workers, seed
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return hint.sequence
    return sorted(range(shop.n_jobs), key=lambda job: [solver.value(s) for s in starts[job]])


def cp_sat_model(shop, objective, hint):
    model, times = cp_model.CpModel(), shop.times.tolist()
    jobs, machines = range(shop.n_jobs), range(shop.n_machines)
    horizon = 2 * int(hint.measures["makespan"])
    starts = [[model.new_int_var(0, horizon, "") for _ in machines] for _ in jobs]
    ends = [[starts[j][i] + times[j][i] for i in machines] for j in jobs]
    for i in machines:
        model.add_no_overlap(
            model.new_fixed_size_interval_var(starts[j][i], times[j][i], "") for j in jobs
        )
        for j in jobs:
            model.add(starts[j][i] >= (ends[j][i - 1] if i else 0))
            model.add_hint(starts[j][i], int(hint.start[j, i]))
    position = np.argsort(hint.sequence)
    for a, b in itertools.combinations(jobs, 2):
        a_first = model.new_bool_var("")
        model.add_hint(a_first, bool(position[a] < position[b]))
        for i in machines:
            model.add(starts[b][i] >= ends[a][i]).only_enforce_if(a_first)
            model.add(starts[a][i] >= ends[b][i]).only_enforce_if(~a_first)
    charges = [ends[j][-1] for j in jobs]
    if "tardiness" in objective:
        charges = [model.new_int_var(0, horizon, "") for _ in jobs]
        for j in jobs:
            model.add(charges[j] >= ends[j][-1] - int(shop.due_dates[j]))
            model.add_hint(charges[j], int(hint.tardiness[j]))
    weights = shop.weights.tolist() if "weighted" in objective else [1] * shop.n_jobs
    model.minimize(cp_model.LinearExpr.weighted_sum(charges, weights))
    return model, starts
