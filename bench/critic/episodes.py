"""For each critic, the shops that it learns on and the passes that the solver would run on them."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

import mga
from critic.lessons import Notebook
from mga._core import Model
from mga._methods.annealing import cooling_for
from mga._methods.tuning import Passes
from mga._problem.compiled import compiled
from mga._problem.line_statistics import line_statistics
from mga._problem.models import as_pairwise, mirrored, model_of
from mga._search.beam.base import Beam
from mga._search.beam.bidirectional import BidirectionalBeam
from mga._search.beam.constants import BIDIRECTIONAL, FORWARD, constants_for
from mga._search.beam.duals import AssignmentDuals
from mga._search.beam.forward import ForwardBeam
from mga._search.beam.forward_guide import ForwardGuide
from mga._search.beam.pairwise import PairwiseBeam
from mga._search.beam.pairwise_constants import constants_for_line
from mga._search.construct.heuristics import neh, sorted_jobs
from mga._search.critic.critic import Critic
from mga._search.local.anneal import Annealer
from mga._search.runtime.budget import Budget
from mga._search.runtime.incumbent import Incumbent

UNLIMITED = (math.inf, math.inf)
MEMORY = 1e9
SWEEPS = 40
SCOUT_WIDTH = 12
ANNEAL_WORK_PER_PAIR = 600
#: A finished order's merit falls by a factor of e with each so many spreads of its cost.
TOLERANCE = 0.1
#: Mostly the kinds on which a beam does the solver's work.
KINDS = [
    *["uniform"] * 16,
    *["exponential", "zero-times", "bottleneck"] * 2,
    *["job-correlated", "machine-correlated", "product-mix"],
]


@dataclass
class Pupil:
    """A critic as it stands, which runs passes and takes notes on them."""

    parameters: np.ndarray
    shortlist: int
    width: int
    rng: np.random.Generator
    notebook: Notebook

    def join(self, beam: Beam, model: Model, jobs: np.ndarray | None) -> None:
        """With no `jobs` to place, it takes no notes."""
        beam.consult(Critic(model, line_statistics(model), self.parameters, self.shortlist))
        if jobs is not None:
            self.notebook.watch(beam, jobs, model.n_jobs)

    def conclude(self, model: Model, order: np.ndarray, span: tuple[int, int]) -> None:
        paths = self.notebook.paths()
        orders = np.tile(order, (len(paths), 1))
        orders[:, slice(*span)] = paths
        costs = np.asarray(model.evaluate(orders))
        unit = TOLERANCE * line_statistics(model).spread * model.weight.mean()
        self.notebook.conclude(np.exp((costs.min() - costs) / unit))


def forward_pass(pupil: Pupil, model: Model, guide: ForwardGuide) -> np.ndarray:
    order = np.arange(model.n_jobs, dtype=np.int32)
    beam = ForwardBeam(guide, Budget(), UNLIMITED, pupil.width)
    pupil.join(beam, model, order)
    beam.run(order, MEMORY)
    pupil.conclude(model, order, (0, model.n_jobs))
    return order


def by_duals(pupil: Pupil, model: Model) -> None:
    """Three passes, each with the duals of the best order so far."""
    constants = constants_for(model.n_machines, FORWARD) | {"pairs": Passes.TRUST_IN_DUALS}
    ranks, incumbent = ForwardGuide(model, constants).sizes(True), Incumbent(model, Budget(), -1)
    order = sorted_jobs(np.maximum(model.due, ranks) * ranks / model.weight)
    allowance = math.inf, ANNEAL_WORK_PER_PAIR * model.n_jobs**2
    cooling = cooling_for(model, mga.AnnealSettings(hot=2))
    Annealer(incumbent).run(order, 1, allowance, cooling, None, False)
    for _ in range(3):
        if incumbent.offer(order) > 0:
            duals = AssignmentDuals(incumbent)
            duals.learn(incumbent.order, ranks, UNLIMITED)
            order = forward_pass(pupil, model, ForwardGuide(model, constants, duals))


def from_both_ends(pupil: Pupil, model: Model) -> None:
    """Narrow passes bring the ceiling down, so that the others run where they may just fail."""
    constants = constants_for(model.n_machines, BIDIRECTIONAL)
    best, spread = model.evaluate(neh(model, Budget())), line_statistics(model).spread
    for width, n_passes, aim in (SCOUT_WIDTH, 5, 2), (pupil.width, 4, pupil.rng.uniform(0.3, 1.2)):
        is_scout = width == SCOUT_WIDTH
        for _ in range(n_passes):
            beam = BidirectionalBeam(model, Budget(), constants, UNLIMITED, width)
            pupil.join(beam, model, None if is_scout else np.arange(model.n_jobs))
            order = beam.run(MEMORY, int(best - aim * spread))
            best, aim = (best, aim / 2) if order is None else (model.evaluate(order), aim)
            if not is_scout:
                pupil.notebook.conclude()


def by_windows(pupil: Pupil, model: Model) -> None:
    """The whole order, and then windows of it, which for a makespan go back and forth."""
    model = as_pairwise(model.data) if model.traits.has_plain_fronts else model
    rng, n_jobs, is_sum = pupil.rng, model.n_jobs, model.cost_kind.is_sum
    order, span = np.arange(n_jobs, dtype=np.int32), (0, n_jobs)
    for _ in range(2 if is_sum else 3):
        line = line_statistics(model)
        constants = constants_for_line(model, line)
        beam = PairwiseBeam(model, Budget(), constants, UNLIMITED, pupil.width)
        pupil.join(beam, model, order[slice(*span)])
        beam.run(order, span, line, None, SWEEPS * bool(constants["price"]), 1, MEMORY)
        pupil.conclude(model, order, span)
        if not is_sum:
            model, order = model_of(mirrored(model.data)), order[::-1].copy()
        spare = n_jobs - int(n_jobs * rng.uniform(0.4, 0.95))
        start = int(rng.choice([0, spare, rng.integers(spare + 1)]))
        span = start, start + n_jobs - spare


def as_drawn(shop: mga.Instance, _: np.random.Generator) -> mga.Instance:
    return shop


def with_blocking(shop: mga.Instance, _: np.random.Generator) -> mga.Instance:
    return shop.replace(buffers=0)


def with_changeovers(shop: mga.Instance, rng: np.random.Generator) -> mga.Instance:
    shape = shop.n_machines, shop.n_jobs, shop.n_jobs
    return shop.replace(setup_times=rng.integers(1, rng.choice([10, 50, 100, 125]), shape))


def with_dates(shop: mga.Instance, rng: np.random.Generator) -> mga.Instance:
    """Potts and Van Wassenhove's dates, by a tardiness factor and a range. Some have weights."""
    times = shop.times
    ends = times.cumsum(axis=1)
    paths = (ends - times).min(axis=0) + times.sum(axis=0) + (ends[:, -1:] - ends).min(axis=0)
    factor, width = rng.choice([0.2, 0.2, 0.4, 0.6]), rng.choice([0.2, 0.6, 1])
    due = max(paths.max(), ends.max()) * (1 - factor + width * (rng.random(len(times)) - 0.5))
    is_weighted = rng.random() < 0.3
    return shop.replace(
        due_dates=due.clip(0).round() * (not is_weighted or rng.random() < 0.5),
        weights=rng.integers(1, 11, len(times)) if is_weighted else np.ones(len(times)),
    )


@dataclass(frozen=True)
class Course:
    objective: str
    episode: Callable[[Pupil, Model], None]
    dress: Callable[[mga.Instance, np.random.Generator], mga.Instance] = as_drawn
    machines: tuple[int, ...] = (4, 6, 10, 20, 20)
    jobs: tuple[int, ...] = (20, 35, 50, 70, 100, 150)
    #: The jobs and machines of the shops that it is scored on.
    exam: tuple[int, int] = (100, 10)

    def fresh_shop(self, rng: np.random.Generator) -> Model:
        n_jobs, n_machines = int(rng.choice(self.jobs)), int(rng.choice(self.machines))
        shop = self.dress(mga.generate(n_jobs, n_machines, str(rng.choice(KINDS)), rng), rng)
        model = compiled(shop, self.objective).model
        return model.inner or model


COURSES = {
    "duals": Course(
        "weighted-tardiness",
        by_duals,
        with_dates,
        machines=(5, 10, 20, 30, 50),
        jobs=(30, 50, 50, 70, 100, 160),
        exam=(100, 20),
    ),
    "both-ends": Course(
        "makespan",
        from_both_ends,
        machines=(10, 20, 20, 20, 30),
        jobs=(25, 50, 50, 70, 100, 100, 150),
        exam=(100, 20),
    ),
    "plain-makespan": Course("makespan", by_windows, machines=(10, 20, 40, 60), exam=(60, 35)),
    "blocking-makespan": Course("makespan", by_windows, with_blocking),
    "changeovers-makespan": Course("makespan", by_windows, with_changeovers),
    "changeovers-flowtime": Course("flowtime", by_windows, with_changeovers),
}
