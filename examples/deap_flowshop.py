"""A DEAP genetic algorithm that takes its evaluation, operators and local search from mga.

pip install deap
python examples/deap_flowshop.py
"""

import random

import numpy as np
from deap import base, creator, tools

import mga
from mga import operators

creator.create("Flowtime", base.Fitness, weights=(-1.0,))
creator.create("Order", list, fitness=creator.Flowtime)


def individuals(shop, orders):
    """One call evaluates the whole population, which is what makes it fast."""
    population = [creator.Order(order) for order in orders.tolist()]
    for individual, value in zip(population, mga.evaluate(shop, orders).tolist(), strict=True):
        individual.fitness.values = (value,)
    return population


def search(shop, generations=100, size=80, seed=0, cultivate=True):
    random.seed(seed)
    rng = np.random.default_rng(seed)
    population = individuals(shop, np.array([rng.permutation(shop.n_jobs) for _ in range(size)]))
    best = tools.HallOfFame(1)
    for _ in range(generations):
        parents = np.array(tools.selTournament(population, size, tournsize=3))
        children = np.vstack(
            operators.crossover(parents[::2], parents[1::2], "two-point", seed=rng)
        )
        children = operators.mutate(children, "shift", probability=0.5, seed=rng)
        if cultivate:
            children[0] = operators.cultivate(shop, children[0])
        population = individuals(shop, children)
        best.update(population)
    return best[0]


if __name__ == "__main__":
    shop = mga.taillard("ta031")
    for cultivate in (False, True):
        flowtime = mga.evaluate(shop, search(shop, cultivate=cultivate))
        print(f"{'With' if cultivate else 'Without'} cultivation: {flowtime}")
