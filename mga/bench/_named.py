"""The shops that a name stands for: Taillard's or generated ones, with what "+" adds to them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from mga._evaluators.objectives import OBJECTIVES
from mga._problem.generate import DUE_DATES, generate
from mga._problem.instance import Instance
from mga._problem.taillard import is_taillard_name, taillard, taillard_classes
from mga.bench._digest import size_of

#: Additions that change the line, as arguments of `Instance`.
RULES: dict[str, dict[str, Any]] = {
    "blocking": {"buffers": 0},
    "no-wait": {"max_waits": 0},
    "no-idle": {"no_idle": True},
}
_PARALLEL = re.compile(r"parallel(\d+(?:-\d+)*)")
#: Additions that only a generator can draw.
_DRAWN = (*DUE_DATES, "weights", "release")
_NAME = re.compile(r"([\w-]+)((?:\+[\w-]+)*)")
_GENERATED = re.compile(r"([a-z][a-z-]*)-(\d+)x(\d+)(?:-(\d+))?")


def is_name(text: str) -> bool:
    match = _NAME.fullmatch(text)
    return match is not None and bool(taillard_names(match[1]) or _GENERATED.fullmatch(match[1]))


def taillard_names(text: str) -> list[str]:
    classes = taillard_classes()
    if text == "all":
        return [name for names in classes.values() for name in names]
    return [text] if is_taillard_name(text) else classes.get(text, [])


def named_shops(text: str, objectives: tuple[str, ...], count: int) -> list[tuple[Instance, str]]:
    """Each shop with its class. `count` is the size of a generated class."""
    stem, *additions = text.split("+")
    suffix = text.removeprefix(stem)
    try:
        if match := _GENERATED.fullmatch(stem):
            shops = _generated(match, additions, objectives, count)
        else:
            rules = _rules(additions)
            shops = ((s.replace(**rules), size_of(s)) for s in map(taillard, taillard_names(stem)))
        return [(shop.replace(name=f"{shop.name}{suffix}"), kin + suffix) for shop, kin in shops]
    except ValueError as error:
        raise ValueError(f"{text}: {error}") from None


def _rules(additions: list[str], others: tuple[str, ...] = ()) -> dict[str, Any]:
    """The arguments of `Instance` for those additions that are not among `others`."""
    rules: dict[str, Any] = {}
    for addition in additions:
        if match := _PARALLEL.fullmatch(addition):
            if "machines_per_stage" in rules:
                raise ValueError("it asks for parallel machines twice")
            counts = [int(count) for count in match[1].split("-")]
            rules["machines_per_stage"] = counts if len(counts) > 1 else counts[0]
        elif addition in RULES:
            rules |= RULES[addition]
        elif addition not in others:
            known = ", ".join([*others, *RULES, "parallelN (such as parallel3)"])
            raise ValueError(f"unknown addition {addition!r}; choose from {known}")
    return rules


def _generated(
    match: re.Match[str], additions: list[str], objectives: tuple[str, ...], count: int
) -> Iterator[tuple[Instance, str]]:
    kind, n_jobs, n_machines, only_seed = match.groups()
    rules = _rules(additions, _DRAWN)
    needs = {field for objective in objectives for field in OBJECTIVES[objective].needs}
    due_dates = [addition for addition in additions if addition in DUE_DATES]
    if len(due_dates) > 1:
        raise ValueError("it asks for due dates twice")
    due_dates += ["tight"] * ("due_dates" in needs)
    stem = f"{kind}-{n_jobs}x{n_machines}"
    for seed in [int(only_seed)] if only_seed else range(1, count + 1):
        shop = generate(
            int(n_jobs),
            int(n_machines),
            kind,
            seed,
            weights="weights" in needs or "weights" in additions,
            due_dates=due_dates[0] if due_dates else None,
            release_dates="release" in additions,
            machines_per_stage=rules.get("machines_per_stage"),  # The dates depend on it.
        )
        yield shop.replace(name=f"{stem}-{seed}", **rules), stem
