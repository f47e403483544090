"""Which steps enter a shop's race, and which of them makes its first orders."""

from __future__ import annotations

from collections.abc import Iterator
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
from mga._methods.lines.tuning import (
    Dated,
    DatedWindow,
    Insertions,
    Listing,
    RacePlan,
    Racing,
    Runs,
    Window,
)
from mga._methods.lines.windows import Span, WindowBeams, window_beams
from mga._methods.settings import AutoSettings
from mga._problem.orders import Order
from mga._search.tour.tours import Delays

#: A step, and the plan of a race whose first orders it makes.
Entry = tuple[Step, RacePlan]


def race(
    context: SearchContext,
    settings: AutoSettings,
    delays: Delays | None,
    core: Model | None,
    beam_plan: RacePlan,
) -> None:
    """`core` is the shop as the pairwise beam sees it, if it can."""
    entries = _general_entries(context, settings, delays, core, beam_plan)
    entries += _special_entries(context) if settings.annealing else ()
    if entries:
        steps, plan = [step for step, _ in entries], entries[-1][1]
        Race(context, steps, plan if settings.crossover else replace(plan, sizes=(1,))).run()


def _general_entries(
    context: SearchContext,
    settings: AutoSettings,
    delays: Delays | None,
    core: Model | None,
    beam_plan: RacePlan,
) -> list[Entry]:
    """An annealing and a beam. The one that is better at first orders comes last."""
    is_dated = DatedAnnealing.applies(context.model)
    jobs = DatedAnnealing(context) if is_dated else JobAnnealing(context)
    annealing: Step = jobs if delays is None else TourAnnealing(context, delays)

    def polish(order: Order, turn: Turn, span: Span) -> float:
        if annealing is not jobs:
            return annealing.improve(order, turn)
        return jobs.anneal(order, turn, Window.HEAT, span)

    entries = [(annealing, Dated.PLAN if is_dated else Racing.ANNEALING)] * settings.annealing
    if settings.beam and core is not None and WindowBeams.applies(core):
        beams = window_beams(context, core, polish if settings.annealing else None)
        plan = DatedWindow.PLAN if is_dated else beam_plan
        # Through a moving window, a beam cannot choose which jobs to give up as late.
        work = context.affordable(plan.creation * context.budget.left)
        entries.insert(len(entries) * (not is_dated or beams.can_build_whole(work)), (beams, plan))
    return entries


def _special_entries(context: SearchContext) -> Iterator[Entry]:
    model, traits = context.model, context.model.traits
    if traits.has_quick_insertions:
        plan = Insertions.PLAN_FOR_SUM if model.cost_kind.is_sum else Insertions.PLAN
        yield InsertionAnnealing(context), plan
    if not traits.has_lanes and (listing := ListAnnealing.of(context)) is not None:
        yield listing, Listing.PLAN
    if RunAnnealing.applies(model):
        yield RunAnnealing(context), Runs.PLAN
