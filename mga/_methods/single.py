"""Methods that are one part on its own."""

from __future__ import annotations

from collections.abc import Callable

from mga._core import Model
from mga._methods.parts import Parts
from mga._methods.run import Run
from mga._orders import Order
from mga._search.budget import Budget
from mga._settings import AnnealSettings, BeamSettings


def construct(build: Callable[[Model, Budget], Order], run: Run, _: None) -> None:
    run.incumbent.offer(build(run.model, run.budget))
    run.find_bound()


def beam(run: Run, settings: BeamSettings) -> None:
    parts = Parts(run)
    parts.dispatch()
    run.find_bound()
    parts.beam(0.97, settings.width or 0)


def anneal(run: Run, settings: AnnealSettings) -> None:
    parts = Parts(run)
    parts.dispatch()
    run.find_bound()
    parts.anneal(1, settings)
