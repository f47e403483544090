"""The methods that `solve` offers, each assembled from the compiled parts."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from mga._core import Model
from mga._evaluators.objectives import OBJECTIVES
from mga._methods import genetic, single
from mga._methods.auto import search as default_search
from mga._methods.context import SearchContext
from mga._methods.settings import (
    AnnealSettings,
    AutoSettings,
    BeamSettings,
    GeneticSettings,
    GreedySettings,
)
from mga._problem.models import whole_data
from mga._search.construct import gupta, heuristics, miyazaki

_CLASSIC = tuple(name for name, objective in OBJECTIVES.items() if objective.kind.is_classic)


def _any_line(model: Model | None) -> bool:
    return True


def _always_feasible(model: Model | None) -> bool:
    """For a method that cannot work its way out of plans that break a rule."""
    return model is None or not whole_data(model).penalty


def _textbook_only(model: Model | None) -> bool:
    return model is not None and model.traits.has_plain_fronts


@dataclass(frozen=True)
class MethodSpec:
    search: Callable[[SearchContext, Any], None]
    settings: type | None = None
    objectives: tuple[str, ...] = tuple(OBJECTIVES)
    #: Whether it would go on for ever, and so takes the default budget when given none.
    is_anytime: bool = False
    #: Whether it honours all of a model's rules. None stands for one with a second objective.
    serves: Callable[[Model | None], bool] = _any_line


HEURISTICS = {
    "rajendran": (heuristics.rajendran, ("flowtime",), _always_feasible),
    "ho-chang": (heuristics.ho_chang, ("flowtime", "makespan"), _textbook_only),
    "cds": (heuristics.cds, ("flowtime", "makespan"), _textbook_only),
    "neh": (heuristics.neh, tuple(OBJECTIVES), _any_line),
    "lr": (heuristics.liu_reeves, ("flowtime",), _textbook_only),
    "gupta": (gupta.gupta, ("flowtime", "makespan"), _textbook_only),
    "miyazaki": (miyazaki.miyazaki, ("flowtime",), _textbook_only),
}

METHODS = {
    "auto": MethodSpec(default_search, AutoSettings, is_anytime=True),
    "mga": MethodSpec(partial(genetic.search, "mga"), GeneticSettings, serves=_always_feasible),
    "ga": MethodSpec(partial(genetic.search, "ga"), GeneticSettings, serves=_always_feasible),
    "beam": MethodSpec(
        single.beam, BeamSettings, _CLASSIC, is_anytime=True, serves=single.has_beam
    ),
    "anneal": MethodSpec(single.anneal, AnnealSettings, is_anytime=True),
    "ig": MethodSpec(single.iterated_greedy, GreedySettings, is_anytime=True),
    **{
        name: MethodSpec(partial(single.construct, build), objectives=objectives, serves=serves)
        for name, (build, objectives, serves) in HEURISTICS.items()
    },
}


def check_applies(name: str, objective: str) -> None:
    if objective not in METHODS[name].objectives:
        others = [other for other, method in METHODS.items() if objective in method.objectives]
        raise ValueError(
            f"the method {name!r} is for {' and '.join(METHODS[name].objectives)}, not for "
            f"{objective}; choose from {', '.join(others)}"
        )


def check_serves(name: str, rules: Sequence[str], model: Model | None = None) -> None:
    """`rules` are the words for what the model has beyond the textbook shop."""
    if not METHODS[name].serves(model):
        others = [other for other, method in METHODS.items() if method.serves(model)]
        raise ValueError(
            f"the method {name!r} cannot honour {' with '.join(rules)}; choose from "
            f"{', '.join(others)}"
        )
