"""The search over whole timetables, from the incumbent's on."""

from __future__ import annotations

from mga._methods.context import SearchContext
from mga._methods.timetables.lists import ListPopulation, list_plant
from mga._methods.timetables.lots import Lots
from mga._methods.timetables.population import TimetablePopulation, saturation_of, size_of
from mga._methods.timetables.remaining import NO_COSTS, Costs, Remaining
from mga._methods.timetables.start import load_first
from mga._methods.timetables.tuning import Footprint, Levels, Lists, Phases, Runners, Work
from mga._problem.models import whole_data
from mga._search.timetable.bound import positional_bound
from mga._search.timetable.plant import Plant, Sequences
from mga._search.timetable.timetable import Timetable


def applies(context: SearchContext) -> bool:
    return context.model.traits.has_timetable_search and _most_timetables(context) > 0


def search(context: SearchContext, first_progress: float = 0) -> None:
    """Spend what is left of the budget. A good incumbent calls for a cooler beginning."""
    opening = Work.OPENING_PER_OPERATION * whole_data(context.model).times.size
    if context.fraction_for(opening, 1) >= context.budget.left:
        return
    remaining = Remaining(context)
    context.budget.spend(opening)
    if remaining.plant is None:
        context.incumbent.prove(context.incumbent.cost)  # Everything has started.
        return
    if remaining.plant.data.tie_break is None:
        context.incumbent.prove(positional_bound(remaining.plant, remaining.sunk[1]))
    if not context.budget.over:
        TimetableSearch(context, remaining, remaining.plant, first_progress).run()


class TimetableSearch:
    def __init__(
        self, context: SearchContext, remaining: Remaining, plant: Plant, first_progress: float
    ) -> None:
        self._context, self._remaining = context, remaining
        self._first = max(first_progress, Levels.AFTER_LOTS * (plant.data.tie_break is not None))
        self._most = _most_timetables(context)
        #: The best timetable so far.
        self._best = Timetable(plant)
        self._least: Costs | None = None

    def run(self) -> None:
        context, budget, best = self._context, self._context.budget, self._best
        if not load_first(context, best, self._remaining.incumbent, self._remaining.sunk):
            return
        self._take(best.sequences(), best.costs(self._remaining.sunk))
        self._repair()
        if context.stability is not None:  # Small changes are the likeliest to pay.
            span = Phases.STRICT_POLISH_FROM, 1
            self._population(best).anneal(Phases.STEADY_FRACTION * budget.left, span, self._take)
        saturation = saturation_of(best)
        if context.affordable(Phases.QUICK_FRACTION) >= Phases.LEAST_QUICK_WORK * size_of(best):
            self._anneal(best, context.fraction_for(saturation, Phases.QUICK_FRACTION))
        polish, polish_from = Phases.POLISH_FRACTION, Phases.POLISH_FROM
        if best.plant.data.penalty or context.stability is not None:
            polish, polish_from = Phases.STRICT_POLISH_FRACTION, Phases.STRICT_POLISH_FROM
        longest = context.fraction_for(saturation * Runners.MOST, 1)
        for left in range(max(int(budget.left / longest), 1), 0, -1):
            if not budget.over:
                self._anneal(best, budget.left / left * (1 - polish))
        while not budget.over:
            self._population(best).anneal(budget.left, (polish_from, 1), self._take)

    def _repair(self) -> None:
        """Look for any plan that keeps the rules."""
        budget, fraction = self._context.budget, Phases.FIRST_REPAIR * self._context.budget.left
        end = budget.left * (1 - Phases.REPAIRS)
        while self._is_broken and budget.left - end > fraction / 2 and not budget.over:
            self._anneal(self._best, min(fraction, budget.left - end), is_repairing=True)
            fraction *= Phases.REPAIR_GROWTH
            if len(self._best.plant.visits) >= Phases.REPAIRED_JOBS and not self._is_broken:
                self._first = max(self._first, Phases.AFTER_REPAIR)

    @property
    def _is_broken(self) -> bool:
        return self._least is not None and self._least[0] > 0

    def _anneal(self, start: Timetable, fraction: float, is_repairing: bool = False) -> Sequences:
        """Anneal a plant from hot to cold. A quicker search does the hot part if it can."""
        budget, is_whole, first = self._context.budget, start is self._best, self._first
        end = budget.left - fraction
        if first == 0 and self._context.stability is None:
            outline = self._outline(start, fraction, is_repairing)
            if outline is not None and (timetable := Timetable(start.plant)).load(outline[0]):
                start, first = timetable, outline[1]
        if not is_whole:
            population = TimetablePopulation(
                self._context, start, self._most, NO_COSTS, is_repairing
            )
            return population.anneal(budget.left - end, (first, Levels.END))
        self._take(start.sequences(), start.costs(self._remaining.sunk))
        population = self._population(start, is_repairing)
        return population.anneal(budget.left - end, (first, 1), self._take)

    def _outline(
        self, start: Timetable, fraction: float, is_repairing: bool
    ) -> tuple[Sequences, float] | None:
        """By lists, or else by lots. Also, the progress that the annealing goes on from."""
        context, is_whole = self._context, start is self._best
        work = context.affordable(Lists.FRACTION * fraction)
        lots, makespan = Lots.of(start), start.completions().max()
        least = Lists.SWEEPS_BESIDE_LOTS if is_whole and lots else Lists.LEAST_SWEEPS
        if listed := list_plant(context, start.plant, makespan, work, least):
            sunk, on_best = (self._remaining.sunk, self._take) if is_whole else (NO_COSTS, None)
            lists = ListPopulation(context, start, listed, self._most, sunk, is_repairing)
            return lists.anneal(Lists.FRACTION * fraction, (0, 1), on_best), Lists.AFTERWARDS
        if lots is None:
            return None
        coarse = Timetable(lots.plant)
        context.budget.spend(Work.LOTS_PER_OPERATION * start.plant.visits.size)
        load_first(context, coarse, lots.of_lots(start.sequences()), NO_COSTS)
        share = Levels.FRACTION if is_whole else Levels.LATER_FRACTION
        return lots.of_jobs(self._anneal(coarse, share * fraction, is_repairing)), Levels.AFTER_LOTS

    def _population(self, start: Timetable, is_repairing: bool = False) -> TimetablePopulation:
        sunk = self._remaining.sunk
        return TimetablePopulation(self._context, start, self._most, sunk, is_repairing)

    def _take(self, sequences: Sequences, costs: Costs) -> None:
        if self._least is None or costs < self._least:
            kept, self._least = self._best.sequences(), costs
            if not self._best.load(
                sequences
            ):  # Timed from the beginning, it may take too many turns.
                self._best.load(kept)
            planned = self._best.plant.planned
            self._remaining.offer(
                sequences, planned.cost * self._best.n_displaced if planned else 0
            )
            self._context.budget.spend(Work.OFFER + Work.OFFER_PER_OPERATION * sequences.turn.size)


def _most_timetables(context: SearchContext) -> int:
    """How many may anneal at once."""
    data = whole_data(context.model)
    places = len(data.times) * len(data.all_rules().ready)
    each = Footprint.PER_OPERATION * data.times.size + Footprint.PER_PLACE * places
    return int(context.memory_limit / each) - Footprint.OTHER_TIMETABLES
