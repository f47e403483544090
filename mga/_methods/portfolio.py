"""The default solver."""

from __future__ import annotations

from mga._methods.parts import Parts
from mga._methods.run import Run
from mga._search.exact import ExactSearch
from mga._settings import AnnealSettings, AutoSettings


def search(run: Run, settings: AutoSettings) -> None:
    parts = Parts(run)
    parts.dispatch()
    parts.beam(0.02, 16)
    mix = run.find_bound()
    if run.model.n_jobs <= 14:
        run.budget.spend(ExactSearch(run.incumbent, mix, run.memory_limit).run(run.share(1)))
    if not run.budget.over:
        parts.beam(0.7)
    while not run.budget.over:
        parts.anneal(0.1, AnnealSettings())
