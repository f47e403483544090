"""The default solver's parts, each behind one call that spends a fraction of the budget."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mga._methods.run import Run
from mga._search.anneal import Annealer
from mga._search.bidirectional import BidirectionalBeam
from mga._search.constants import BIDIRECTIONAL, FORWARD, constants_for
from mga._search.forward import ForwardBeam
from mga._search.guide import Guide
from mga._settings import AnnealSettings


class Parts:
    def __init__(self, run: Run) -> None:
        self.run = run
        self._annealers: dict[int, Annealer] = {}

    @cached_property
    def sizes(self) -> NDArray[np.float64]:
        return Guide(self.run.model, constants_for(self.run.model.n_machines, FORWARD)).sizes()

    def dispatch(self) -> None:
        self.run.incumbent.offer(np.argsort(self.sizes, kind="stable").astype(np.int32))

    def beam(self, fraction: float, width: int = 0) -> None:
        run = self.run
        order = np.argsort(self.sizes, kind="stable").astype(np.int32)
        if run.charge == "makespan":
            beam = BidirectionalBeam(
                run.model,
                run.budget,
                constants_for(run.model.n_machines, BIDIRECTIONAL),
                run.share(fraction),
                width,
                run.crew,
            )
            order = beam.run(run.memory_limit, run.incumbent.cost)
        else:
            beam = ForwardBeam(
                Guide(run.model, constants_for(self.run.model.n_machines, FORWARD)),
                run.budget,
                run.share(fraction),
                width,
                run.crew,
            )
            beam.run(order, run.memory_limit)
        run.budget.spend(beam.work)
        if order is not None:
            run.incumbent.offer(order)

    def anneal(self, fraction: float, settings: AnnealSettings) -> None:
        run = self.run
        unit = run.model.times.mean() + 1e-9
        heat = (settings.hot * unit, settings.cold * unit)
        _, work = Annealer(run.incumbent).run(
            run.best, run.next_seed(), run.share(fraction), heat, settings.reach, None, True
        )
        run.budget.spend(work)
