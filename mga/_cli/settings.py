"""Flags for the methods' own settings."""

from __future__ import annotations

import argparse
from dataclasses import dataclass
from typing import Any

from mga._methods import METHODS
from mga._methods.settings import (
    AnnealSettings,
    AutoSettings,
    BeamSettings,
    GeneticSettings,
    GreedySettings,
    Settings,
)
from mga._search.genetic import crossover, mutation, selection
from mga._search.local import cultivation


@dataclass(frozen=True)
class _Flag:
    name: str
    form: dict[str, Any]
    help: str

    @property
    def dest(self) -> str:
        return self.form.get("dest") or self.name.replace("-", "_")

    @property
    def field(self) -> str:
        return self.dest.removeprefix("no_")


_WHOLE = {"type": int, "metavar": "N"}
_REAL = {"type": float, "metavar": "X"}
_EITHER = {"action": argparse.BooleanOptionalAction}
_OFF = {"action": "store_false", "default": None}

FLAGS: dict[type[Settings], list[_Flag]] = {
    AutoSettings: [
        _Flag("no-beam", _OFF, "leave out the beam search"),
        _Flag("no-crossover", _OFF, "leave out crossover and the population"),
        _Flag("no-annealing", _OFF, "leave out annealing and local search"),
        _Flag("no-exact", _OFF, "leave out branch and bound"),
        _Flag("no-critics", _OFF, "leave out the networks that correct the beams' guides"),
    ],
    GeneticSettings: [
        _Flag("generations", _WHOLE, "by default 1,000, or as many as fit a limit"),
        _Flag("population-size", _WHOLE, "orders in each generation"),
        _Flag("crossover-probability", _REAL, "for each pair of parents"),
        _Flag("mutation-probability", _REAL, "for each child"),
        _Flag("selection", {"choices": selection.KINDS}, "how parents are drawn"),
        _Flag("crossover", {"choices": crossover.KINDS}, "how parents are combined"),
        _Flag("mutation", {"choices": mutation.KINDS}, "how a child is changed"),
        _Flag("cultivation", {"choices": cultivation.KINDS}, "the local search"),
        _Flag("patience", _WHOLE, "generations without a gain before cultivating"),
        _Flag("cultivation-start", _REAL, "the fraction of the run before any cultivating"),
        _Flag("filtering", _EITHER, "on for mga, off for ga"),
        _Flag("cultivating", _EITHER, "on for mga, off for ga"),
        _Flag("heuristic-start", _EITHER, "on for mga, off for ga"),
    ],
    BeamSettings: [
        _Flag("beam-width", _WHOLE | {"dest": "width"}, "by default as wide as the budget allows")
    ],
    AnnealSettings: [
        _Flag("hot", _REAL, "the first temperature, in mean operation times"),
        _Flag("cold", _REAL, "the last temperature"),
        _Flag("reach", _WHOLE, "the most positions that a job moves at once"),
    ],
    GreedySettings: [
        _Flag("removed", _WHOLE, "the jobs that each iteration takes out and inserts again"),
        _Flag("temperature", _REAL, "in tenths of the mean operation time"),
    ],
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for kind, flags in FLAGS.items():
        group, defaults = parser.add_argument_group(f"settings of {_methods(kind)}"), kind()
        for flag in flags:
            default = getattr(defaults, flag.field)
            shown = "" if default is None or default is True else f" (default: {default})"
            group.add_argument(f"--{flag.name}", help=flag.help + shown, **flag.form)


def from_arguments(args: argparse.Namespace) -> Settings | None:
    """The chosen method's settings, if any were given. Another method's are refused."""
    settings = None
    for kind, flags in FLAGS.items():
        given = [flag for flag in flags if getattr(args, flag.dest) is not None]
        if given and kind is not METHODS[args.method].settings:
            flag = given[0]
            no = "no-" * (flag.form is _EITHER and not getattr(args, flag.dest))
            raise ValueError(f"--{no}{flag.name} is for {_methods(kind)}, not for {args.method}")
        if given:
            settings = kind(**{flag.field: getattr(args, flag.dest) for flag in given})
    return settings


def _methods(kind: type[Settings]) -> str:
    return "--method " + " or ".join(name for name, m in METHODS.items() if m.settings is kind)
