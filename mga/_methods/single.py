"""Methods that are one part on its own."""

from __future__ import annotations

import math
from collections.abc import Callable
from random import Random

from mga._core import Model
from mga._methods.annealing import Annealing, AnnealTask, delay_weight
from mga._methods.beams import beams_for
from mga._methods.context import SearchContext
from mga._methods.lines import priority_rules
from mga._methods.lines.race import Turn
from mga._methods.lines.windows import WindowBeams, window_beams
from mga._methods.settings import AnnealSettings, BeamSettings, GreedySettings
from mga._methods.tuning import Greedy, Memory, Passes, QuickStart, WidePass
from mga._problem.models import beam_model
from mga._problem.orders import Order
from mga._search.construct.heuristics import neh
from mga._search.local.iterated_greedy import IteratedGreedy
from mga._search.runtime.budget import Budget


def construct(build: Callable[[Model, Budget], Order], context: SearchContext, _: None) -> None:
    context.incumbent.offer(build(context.model, context.budget))
    context.find_bound()


def has_beam(model: Model | None) -> bool:
    core = None if model is None else beam_model(model)
    is_plain = model is not None and model.traits.has_plain_fronts
    return is_plain or (core is not None and WindowBeams.applies(core))


def beam(context: SearchContext, settings: BeamSettings) -> None:
    if (core := beam_model(context.model)) is not None:
        _pairwise_beam(context, core, settings.width or 0)
        return
    beams = beams_for(context)
    beams.offer_priority_rules()
    if settings.width is None or beams.needs_incumbent:
        beams.wide(Passes.ALONE_FIRST, QuickStart.BEAM_WIDTH)
    context.find_bound()
    if beams.needs_incumbent:
        beams.wide(Passes.ALONE_SECOND, width=settings.width or 0)
    beams.wide(WidePass.ALONE * context.budget.left, width=settings.width or 0)


def _pairwise_beam(context: SearchContext, core: Model, width: int) -> None:
    priority_rules.offer_for_line(context)
    context.find_bound()
    order, allowance = context.best, context.allowance(WidePass.ALONE * context.budget.left)
    memory = context.memory_limit * Memory.BEAM
    turn = Turn(allowance, Random(context.next_seed()), memory, context.pool)
    context.budget.spend(
        window_beams(context, core, None).build(order, turn, (0, len(order)), width)
    )
    context.incumbent.offer(order)


def anneal(context: SearchContext, settings: AnnealSettings) -> None:
    if context.model.traits.has_plain_fronts:
        beams_for(context).offer_priority_rules()
    else:
        priority_rules.offer_for_line(context)
    context.find_bound()
    annealing = Annealing(context)
    n_chains = annealing.threads if context.budget.work_limit == math.inf else 1
    annealing.anneal([AnnealTask(context.best, settings) for _ in range(n_chains)], 1)


def iterated_greedy(context: SearchContext, settings: GreedySettings) -> None:
    construct(neh, context, None)
    unit = context.model.mean_time * delay_weight(context.model, Greedy.DELAYED)
    temperature = settings.temperature * Greedy.TEMPERATURE_UNIT * unit
    search = IteratedGreedy(context.incumbent)
    search.run(context.best, context.next_seed(), settings.removed, temperature)
