"""The default method: which searches a shop gets, and in what order."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from mga._core import Model
from mga._methods import portfolio
from mga._methods.annealing import Annealing
from mga._methods.context import SearchContext
from mga._methods.lines import entries, parallel, priority_rules, tours
from mga._methods.lines.both_ends import BothEndsWindows
from mga._methods.lines.steps import RunAnnealing
from mga._methods.lines.tuning import LineProof, Parallel, Surrogate, Textbook
from mga._methods.lines.windows import WindowBeams
from mga._methods.settings import AutoSettings
from mga._methods.timetables import lists
from mga._methods.timetables import search as timetables
from mga._methods.timetables.tuning import Phases
from mga._methods.tuning import Memory, WithoutPopulation
from mga._problem.line_statistics import tightness_of
from mga._problem.models import as_pairwise, beam_model
from mga._problem.surrogate import surrogate
from mga._search.exact.line_search import LineBranchAndBound


def search(context: SearchContext, settings: AutoSettings) -> None:
    """The default method, for any shop."""
    context.has_critics = settings.critics
    if context.stability is not None:
        context.find_bound()
        timetables.search(context)
        return
    if context.model.traits.has_plain_fronts:
        _search_textbook_shop(context, settings)
        return
    priority_rules.offer_for_line(context)
    context.find_bound()
    if settings.exact:
        _try_to_prove(context, settings)
    if settings.annealing and timetables.applies(context):
        _search_timetables(context, settings)
    else:
        _search_orders(context, settings)


def _search_timetables(context: SearchContext, settings: AutoSettings) -> None:
    """Three kinds of shop have a quicker search that gives the timetables a good start."""
    model, first_progress = context.model, 0.0
    if parallel.applies(context) and not context.budget.over:
        parallel.ParallelSearch(context).run()
        first_progress = Parallel.AFTERWARDS
    elif (
        model.data.all_rules().uses("buffers", "max_waits")
        and model.n_jobs >= Phases.ORDER_FROM_JOBS
        and not lists.serve_with_ties(context)
    ):
        has_waits = model.data.all_rules().uses("max_waits")
        fraction = Phases.ORDER_FRACTION_WITH_WAITS if has_waits else Phases.ORDER_FRACTION
        with _passing_on(context, model, fraction) as inner:
            _search_orders(inner, settings)
        first_progress = Phases.AFTER_ORDER
    elif model.data.all_rules().uses("breaks") and model.n_jobs in Phases.SMALL_JOBS:
        with _passing_on(context, model, Phases.SMALL_ORDER_FRACTION) as inner:
            _search_orders(inner, settings)
    if not context.budget.over:
        timetables.search(context, first_progress)
    if model.data.penalty and not context.budget.over:  # It has found no timetable to start from.
        _search_orders(context, settings)


def _search_orders(context: SearchContext, settings: AutoSettings) -> None:
    context.offer_neh()
    if not context.budget.over:
        _solve_surrogate(context, settings)
    if context.budget.over:
        return
    delays = tours.delays_of(context)
    if delays is not None and settings.crossover and not context.model.cost_kind.is_sum:
        tours.evolve(context, delays)
    else:
        entries.race(context, settings, delays, beam_model(context.model))


def _search_textbook_shop(context: SearchContext, settings: AutoSettings) -> None:
    """With many machines, a makespan gains more from a race than from the memetic search."""
    model, textbook = context.model, portfolio.Portfolio(context, settings)
    if (
        model.cost_kind.is_sum
        or not WindowBeams.applies(model)
        or not Textbook.LEAST_JOBS <= model.n_jobs <= WithoutPopulation.LONG_JOBS
        or model.n_machines < Textbook.LEAST_MACHINES
        or not settings.beam
        or textbook.can_afford_proof()
    ):
        textbook.search()
        return
    room = min(model.n_jobs / model.n_machines / Textbook.BEAM_JOBS_PER_MACHINE, 1)
    enough = Textbook.BEAM_SATURATION * model.n_jobs**4 * model.n_machines
    share = min(Textbook.BEAM * room**2, max(context.fraction_for(enough, 1), Textbook.LEAST_BEAM))
    has_both_ends = model.n_machines <= Textbook.BEAM_MACHINES
    textbook.open(share * has_both_ends)
    if not context.budget.over:
        steps = [BothEndsWindows(context)] * has_both_ends
        entries.race(context, settings, None, as_pairwise(model.data), Textbook.PLAN, steps)


def _try_to_prove(context: SearchContext, settings: AutoSettings) -> None:
    n_jobs = context.model.n_jobs
    if n_jobs > LineProof.TRIAL_JOBS or not context.model.traits.orders_cover_all_timetables:
        return
    if settings.annealing:  # The better the incumbent, the smaller the tree.
        Annealing(context).warm_up_briefly(
            LineProof.ANNEAL_WORK_PER_PAIR, LineProof.ANNEAL_FRACTION
        )
    if not context.budget.over:
        memory = context.memory_limit * Memory.EXACT
        exact = LineBranchAndBound(context.incumbent, context.line_bound, memory)
        fraction = (
            LineProof.SURE_FRACTION if n_jobs <= LineProof.SURE_JOBS else LineProof.TRIAL_FRACTION
        )
        context.budget.spend(exact.run(context.allowance(fraction)))


def _solve_surrogate(context: SearchContext, settings: AutoSettings) -> None:
    model = context.model
    simpler = surrogate(model, Surrogate.NO_WAIT * model.mean_time)
    if simpler is None:
        return
    with _passing_on(context, simpler, _surrogate_share(context, simpler, settings)) as inner:
        search(inner, settings)


def _surrogate_share(context: SearchContext, simpler: Model, settings: AutoSettings) -> float:
    model = context.model
    if _ranks_alike(context, simpler):
        return Surrogate.EXACT_FRACTION
    has_runs, tightness = RunAnnealing.applies(model), tightness_of(model)
    if tightness < Surrogate.LOOSE and (has_runs or tightness > 0):
        return Surrogate.CLOSE_FRACTION
    has_beam = settings.beam and model.traits.has_tied_fronts and WindowBeams.applies(model)
    return Surrogate.BEFORE_BEAMS if has_beam and not has_runs else Surrogate.FRACTION


@contextmanager
def _passing_on(context: SearchContext, model: Model, share: float) -> Iterator[SearchContext]:
    """A run on a model, with a share of what is left. Its best orders go to the main run."""

    def pass_on() -> bool:
        """At once, so that a target, a callback or Ctrl-C finds the best order so far."""
        context.incumbent.offer(inner.best)
        return context.budget.over

    with context.aside(model, share * context.budget.left) as inner:
        inner.incumbent.offer(context.best)
        inner.budget.on_improvement = pass_on
        yield inner


def _ranks_alike(context: SearchContext, other: Model) -> bool:
    n_jobs = other.n_jobs
    orders = np.array(
        [context.random.sample(range(n_jobs), n_jobs) for _ in range(Surrogate.TRIALS)]
    )
    return bool(np.ptp(np.asarray(context.model.evaluate(orders)) - other.evaluate(orders)) == 0)
