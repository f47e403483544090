"""Which steps enter a shop's race, and which of them makes its first orders."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from mga._core import Model
from mga._methods.context import SearchContext
from mga._methods.lines.lists import ListAnnealing
from mga._methods.lines.race import Race, Step, Turn
from mga._methods.lines.steps import (
    DatedAnnealing,
    InsertionAnnealing,
    JobAnnealing,
    RunAnnealing,
    TourAnnealing,
)
from mga._methods.lines.tuning import Dated, Insertions, Listing, RacePlan, Racing, Runs, Window
from mga._methods.lines.windows import Polish, Span, WindowBeams, window_beams
from mga._methods.settings import AutoSettings
from mga._problem.models import is_dated
from mga._problem.orders import Order
from mga._search.tour.tours import Delays

#: A step, and the plan of a race whose first orders it makes.
Entry = tuple[Step, RacePlan]


def race(
    context: SearchContext,
    settings: AutoSettings,
    delays: Delays | None,
    core: Model | None,
    beam_plan: RacePlan | None = None,
    other_steps: Sequence[Step] = (),
) -> None:
    """`core` is the shop as the pairwise beam sees it, if it can.

    The entries are listed so that the one that is best at first orders comes last.
    """
    annealing, polish = _order_annealing(context, delays) if settings.annealing else (None, None)
    entries = [] if annealing is None else _with_quicker_annealing(context, annealing)
    if settings.beam and core is not None and WindowBeams.applies(core):
        beams = window_beams(context, core, polish)
        plan = beam_plan or beams.plan
        if beams.can_create(context.affordable(plan.creation * context.budget.left)):
            entries.append((beams, plan))
        else:
            entries.insert(0, (beams, plan))
    if settings.annealing and RunAnnealing.applies(context.model):
        entries.append((RunAnnealing(context), Runs.PLAN))
    if entries:
        steps, plan = [*other_steps, *(step for step, _ in entries)], entries[-1][1]
        Race(context, steps, plan if settings.crossover else replace(plan, sizes=(1,))).run()


def _order_annealing(context: SearchContext, delays: Delays | None) -> tuple[Entry, Polish]:
    """The annealing that serves any line, and how it follows a beam."""
    if delays is not None:
        tours = TourAnnealing(context, delays)
        return (tours, Racing.ANNEALING), lambda order, turn, _: tours.improve(order, turn)
    has_dates = DatedAnnealing.applies(context.model)
    jobs = DatedAnnealing(context) if has_dates else JobAnnealing(context)

    def polish(order: Order, turn: Turn, span: Span) -> float:
        return jobs.anneal(order, turn, Window.HEAT, span)

    return (jobs, Dated.PLAN if has_dates else Racing.ANNEALING), polish


def _with_quicker_annealing(context: SearchContext, annealing: Entry) -> list[Entry]:
    model, traits = context.model, context.model.traits
    if traits.has_quick_insertions:
        plan = Insertions.PLAN_FOR_SUM if model.cost_kind.is_sum else Insertions.PLAN
        insertions = InsertionAnnealing(context), plan
        needs_swaps = is_dated(model) and model.n_machines < Insertions.DATED_MACHINES
        return [insertions, annealing] if needs_swaps else [annealing, insertions]
    if not traits.has_lanes and (listing := ListAnnealing.of(context)) is not None:
        return [annealing, (listing, Listing.PLAN)]
    return [annealing]
