"""Tune a beam search's guide by CMA-ES, and print its table for mga/_search/beam/.

Every generation is judged on freshly generated shops, so there is no fixed set to overfit, and
Taillard's instances are never seen. Candidates are ranked shop by shop, which keeps the kinds with
large errors from drowning out the rest.

    python bench/tune_guide.py flowtime --generations 150 --width 64
"""

import argparse
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import cma
import numpy as np

import mga
from mga._core import Model
from mga._problem.compiled import compiled
from mga._problem.generate import KINDS
from mga._problem.line_statistics import line_statistics
from mga._search.beam import constants
from mga._search.beam import pairwise_constants as lines
from mga._search.beam.bidirectional import BidirectionalBeam
from mga._search.beam.forward import ForwardBeam
from mga._search.beam.forward_guide import ForwardGuide
from mga._search.beam.pairwise import PairwiseBeam
from mga._search.construct.heuristics import neh
from mga._search.critic.trained import critic_named
from mga._search.runtime.budget import Budget

UNLIMITED = (math.inf, math.inf)
MEMORY = 1e9
SWEEPS = 40
FAIR_WIDTH = 64

# A change of this size makes about the same difference in every constant.
FORWARD_STEPS = {
    "idle": 0.15, "idle_late": 0.4, "idle_early": 0.4, "idle_load": 0.1, "idle_load_late": 0.25,
    "idle_linear": 0.3, "idle_linear_late": 0.8, "idle_linear_early": 0.8, "idle_quadratic": 1.2,
    "last_machine": 0.1, "pairs": 0.08, "size_discount": 0.3, "size_load": 0.15, "size_linear": 0.4,
    "size_spread": 0.2, "size_quadratic": 1.5, "slack": 0.03, "slack_late": 0.8, "slack_early": 0.8,
    "slack_gap": 0.3, "slack_gap_load": 0.2, "slack_gap_linear": 0.6, "work": 0.04,
    "work_load": 0.04, "work_linear": 0.15, "work_linear_late": 0.4, "work_linear_early": 0.4,
}  # fmt: skip
BIDIRECTIONAL_STEPS = {
    "softness": 0.4, "softness_power": 0.15, "softness_early": 0.8, "load": 0.2, "quadratic": 1,
    "work": 0.4, "work_early": 0.4, "work_late": 0.4, "unevenness": 0.25, "unevenness_late": 0.6,
    "slack": 0.15, "slack_early": 1, "slack_late": 1, "slack_gap": 0.4, "bound": 0.8,
    "bound_late": 0.4,
}  # fmt: skip


Constants = dict[str, float]
Table = Mapping[str, tuple[float, ...]]
#: A table's later terms move by these shares of a step.
TERM_STEPS = (1, 0.7, 1.4, 2.5)


def forward_beam(model: Model, table: Table, width: int) -> int:
    order = np.arange(model.n_jobs, dtype=np.int32)
    guide = ForwardGuide(model, constants.constants_for(model.n_machines, table))
    ForwardBeam(guide, Budget(), UNLIMITED, width).run(order, MEMORY)
    return model.evaluate(order)


def bidirectional_beam(model: Model, table: Table, width: int) -> int:
    # As in the solver, a quick order prunes the search and steers its choice of ends.
    ceiling = quick_makespan(model)
    beam = BidirectionalBeam(
        model, Budget(), constants.constants_for(model.n_machines, table), UNLIMITED, width
    )
    order = beam.run(MEMORY, ceiling)
    return ceiling if order is None else model.evaluate(order)


@lru_cache(maxsize=32)
def quick_makespan(model: Model) -> int:
    return model.evaluate(neh(model, Budget()))


def pairwise_beam(model: Model, table: Table, width: int) -> int:
    return model.evaluate(rebuilt(model, np.arange(model.n_jobs, dtype=np.int32), table, width))


def dated_beam(model: Model, table: Table, width: int) -> int:
    return model.evaluate(rebuilt(model, fair_order(model), table, width))


@lru_cache(maxsize=32)
def fair_order(model: Model) -> np.ndarray:
    """With due dates, a pass learns from the order that it rebuilds."""
    orders = [neh(model, Budget())]
    for _ in range(2):
        orders.append(rebuilt(model, orders[-1], None, FAIR_WIDTH))
    return min(orders, key=model.evaluate)


def rebuilt(model: Model, order: np.ndarray, table: Table | None, width: int) -> np.ndarray:
    order, line = order.copy(), line_statistics(model)
    guide = lines.constants_for_line(model, line, table)
    beam = PairwiseBeam(model, Budget(), guide, UNLIMITED, width)
    beam.consult(critic_named(lines.guide_name(model), model, line))
    beam.run(order, (0, model.n_jobs), line, None, SWEEPS * bool(guide["price"]), 1, MEMORY)
    return order


def of_kinds(*kinds: str) -> Callable:
    return lambda rng, n, m: mga.generate(n, m, str(rng.choice(kinds)), rng)


def with_changeovers(rng: np.random.Generator, n: int, m: int) -> mga.Instance:
    setups = rng.integers(1, rng.choice([10, 50, 100, 125]), (m, n, n))
    return mga.generate(n, m, seed=rng).replace(setup_times=setups)


def with_rule(**rule: object) -> Callable:
    return lambda rng, n, m: mga.generate(n, m, seed=rng).replace(**rule)


def with_ties(rng: np.random.Generator, n: int, m: int) -> mga.Instance:
    """Maximum waits or small buffers. Some shops have lags or changeovers too."""
    shop = with_changeovers(rng, n, m) if rng.random() < 0.2 else mga.generate(n, m, seed=rng)
    lags = rng.integers(0, rng.choice([1, 1, 1, 1, 60]), (n, m - 1))
    if rng.random() < 0.45:
        return shop.replace(min_waits=lags, buffers=rng.choice([0, 1, 1, 1, 2, 2], m - 1).tolist())
    waits = rng.integers(1, rng.choice([40, 100, 100, 200]), m - 1)
    return shop.replace(min_waits=lags, max_waits=lags + waits)


def with_dates(shop: Callable) -> Callable:
    """Tight and loose ones, close together and far apart. A third of the shops have weights."""

    def dated(rng: np.random.Generator, n: int, m: int) -> mga.Instance:
        line = shop(rng, n, m)
        shares = rng.uniform(0.35, 0.75) + rng.uniform(0.2, 1) * (rng.random(n) - 0.5)
        due = shares.clip(0) * mga.solve(line, "makespan", "neh").value
        weights = rng.integers(1, rng.choice([2, 2, 10]), n)
        return line.replace(due_dates=due.astype(int), weights=weights)

    return dated


@dataclass(frozen=True)
class Task:
    objective: str
    table: Table
    steps: Constants
    beam: Callable[[Model, Table, int], int]
    sizes: list[tuple[int, int]]
    #: Makes a shop of a size, of the kinds on which the beam does most of the solver's work.
    shop: Callable[[np.random.Generator, int, int], mga.Instance]

    @property
    def n_terms(self) -> int:
        return sum(map(len, self.table.values()))

    def table_at(self, point: np.ndarray) -> Table:
        changes = iter(point)
        return {
            name: tuple(
                round(float(term + next(changes) * share * self.steps[name]), 3)
                for term, share in zip(terms, TERM_STEPS, strict=False)
            )
            for name, terms in self.table.items()
        }

    def values(self, point: np.ndarray, shops: list[Model], width: int) -> list[int]:
        table = self.table_at(point)
        return [self.beam(shop, table, width) for shop in shops]

    def fresh_shops(self, rng: np.random.Generator) -> list[Model]:
        models = [compiled(self.shop(rng, *size), self.objective).model for size in self.sizes]
        return [model.inner or model for model in models]


def pairwise_task(objective: str, table: Table, shop: Callable) -> Task:
    sizes = [(50, 5), (50, 10), (50, 20), (40, 20), (60, 10), (90, 5), (90, 15)]
    return Task(objective, table, lines.STEPS, pairwise_beam, sizes, shop)


def dated_task(table: Table, shop: Callable) -> Task:
    sizes = [(50, 5), (50, 10), (50, 20), (80, 4), (80, 10), (160, 5)]
    return Task("weighted-tardiness", table, lines.STEPS, dated_beam, sizes, with_dates(shop))


TASKS = {
    "flowtime": Task(
        "flowtime",
        constants.FORWARD,
        FORWARD_STEPS,
        forward_beam,
        [(n, m) for n in (50, 50, 50, 100, 100) for m in (5, 10, 20)] + [(200, 15)],
        of_kinds(*["uniform"] * 20, *["exponential", "zero-times", "bottleneck"] * 3, *KINDS),
    ),
    "long-flowtime": Task(
        "flowtime",
        constants.FORWARD_LONG,
        FORWARD_STEPS,
        forward_beam,
        [(150, 10), (150, 20), (250, 10), (250, 20), (450, 20)],
        of_kinds("uniform"),
    ),
    "makespan": Task(
        "makespan",
        constants.BIDIRECTIONAL,
        BIDIRECTIONAL_STEPS,
        bidirectional_beam,
        [(50, 10), (50, 10), (50, 20), (50, 20), (100, 10), (100, 20), (150, 20)],
        of_kinds(*["uniform"] * 20, *["exponential", "zero-times"] * 3, *KINDS),
    ),
    "plain-makespan": Task(
        "makespan",
        lines.PLAIN_MAKESPAN,
        lines.STEPS,
        pairwise_beam,
        [(50, 20), (50, 20), (100, 12), (100, 20), (100, 40), (100, 60), (200, 30)],
        with_rule(ready_times=1),
    ),
    "changeovers-makespan": pairwise_task("makespan", lines.CHANGEOVERS_MAKESPAN, with_changeovers),
    "changeovers-flowtime": pairwise_task("flowtime", lines.CHANGEOVERS_SUM, with_changeovers),
    "blocking-makespan": pairwise_task("makespan", lines.BLOCKING_MAKESPAN, with_rule(buffers=0)),
    "blocking-flowtime": pairwise_task("flowtime", lines.BLOCKING_SUM, with_rule(buffers=0)),
    "no-wait-flowtime": pairwise_task("flowtime", lines.ONE_MACHINE, with_rule(max_waits=0)),
    "changeovers-tardiness": dated_task(lines.CHANGEOVERS_DATED, with_changeovers),
    "no-wait-tardiness": dated_task(lines.ONE_MACHINE_DATED, with_rule(max_waits=0)),
    "tied-makespan": pairwise_task("makespan", lines.TIED_MAKESPAN, with_ties),
    "tied-flowtime": pairwise_task("flowtime", lines.TIED_SUM, with_ties),
    "plain-tardiness": dated_task(lines.PLAIN_DATED, with_rule(ready_times=1)),
}


def tune(task: Task, generations: int, width: int, seed: int, sigma: float) -> Table:
    rng, start = np.random.default_rng(seed), np.zeros(task.n_terms)
    options = {"popsize": 24, "seed": seed + 1, "verbose": -9, "minstd": sigma / 2}
    strategy = cma.CMAEvolutionStrategy(start, sigma, options)
    means, gains = [], []
    for generation in range(1, generations + 1):
        points, shops = strategy.ask(), task.fresh_shops(rng)
        values = np.array([task.values(point, shops, width) for point in points])
        ranks = (values[:, None] > values).sum(axis=1) + (values[:, None] == values).sum(axis=1) / 2
        strategy.tell(points, ranks.mean(axis=1).tolist())
        means.append(strategy.mean.copy())
        new, old = (np.array(task.values(point, shops, width)) for point in (strategy.mean, start))
        gains.append(100 * np.mean((old - new) / np.maximum(old, new).clip(1)))
        if generation % 10 == 0:
            print(f"# generation {generation}: {np.mean(gains[-10:]):+.3f}% gained", flush=True)
    # The mean wanders with the noise, so its recent average is better than its last value.
    return task.table_at(np.mean(means[-max(generations // 3, 1) :], axis=0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("task", choices=TASKS)
    parser.add_argument("--generations", type=int, default=150)
    parser.add_argument("--width", type=int, default=64)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--sigma", type=float, default=0.5, help="the first step, in steps")
    options = vars(parser.parse_args())
    for name, terms in tune(TASKS[options.pop("task")], **options).items():
        print(f'    "{name}": {terms},')


if __name__ == "__main__":
    main()
