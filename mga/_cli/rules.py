"""Flags for the rules of a line that take no table. Each replaces what the file says."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import Any

from mga._base.checks import show
from mga._problem.instance import Instance
from mga._readers.account import counted, listed
from mga._readers.grids.scale import Cell, Scale, typed
from mga._readers.headers.names import Stages
from mga._readers.layouts import job_rules
from mga._readers.layouts.stage_rules import Rules

_LISTS = {
    "machines_per_stage": ("COUNTS", "identical machines side by side, such as 2,3,1"),
    "buffers": ("PLACES", "places after each stage but the last, such as 2,0,none; 0 is blocking"),
    "min_waits": ("TIMES", "the least time from a job's end at a stage to its start at the next"),
    "max_waits": ("TIMES", "the most such time, or none"),
    "setup_times": ("TIMES", "the changeover between any two jobs, or two different families"),
    "ready_times": ("TIMES", "until when each stage, or each machine, is busy"),
}
_FOR_GAPS = ("buffers", "min_waits", "max_waits")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "rules of the line",
        "Give one value for all stages, one for each, or some by name, as in Oven=2,Pack=0. "
        "A time may have a unit, as in 30min.",
    ).add_argument
    for rule, (metavar, text) in _LISTS.items():
        add(_flag(rule), metavar=metavar, help=text)
    add("--blocking", action="store_true", help="no buffers at all: --buffers 0")
    add("--no-wait", action="store_true", help="no job waits between stages: --max-waits 0")
    add("--no-idle", action="store_true", help="no machine stands still between two jobs")
    add("--no-idle-stages", metavar="NAMES", help="the same for these stages only")
    add("--skip-zeros", action="store_true", help="a job skips a stage where its time is 0")
    add(
        "--non-anticipatory",
        action="store_true",
        help="a changeover needs its job at the machine, and cannot be done in advance",
    )
    add("--breaks", metavar="SPANS", help="when all work stops, such as 240-270,480-960")


def from_arguments(args: argparse.Namespace, shop: Instance, scale: Scale) -> Rules:
    """Arguments for `shop.replace`."""
    rules: Rules = {}
    bare = shop._round_the_clock or shop
    for rule in _LISTS:
        if (text := getattr(args, rule)) is not None:
            so_far = bare.replace(**rules) if rules else bare
            rules[rule] = _values(rule, text, so_far, scale)
    for switch, rule in (("blocking", "buffers"), ("no_wait", "max_waits")):
        if getattr(args, switch) and rules.setdefault(rule, 0) != 0:
            raise ValueError(f"{_flag(switch)} and {_flag(rule)} contradict each other")
    if args.no_idle or args.no_idle_stages:
        named = (args.no_idle_stages or "").split(",")
        rules["no_idle"] = args.no_idle or {_stage("no_idle_stages", n, shop): True for n in named}
    if args.skip_zeros:
        rules["skip_zeros"] = True
    if args.non_anticipatory:
        rules["anticipatory"] = False
    if args.breaks is not None:
        rules["breaks"] = [_break(text, scale) for text in args.breaks.split(",")]
    return rules if shop.families is not None else job_rules.with_families(rules, shop.job_columns)


def _flag(rule: str) -> str:
    return f"--{rule.replace('_', '-')}"


def _values(rule: str, text: str, shop: Instance, scale: Scale) -> Any:
    read, parts = _reader(rule, scale), [part.strip() for part in text.split(",")]

    def value(part: str) -> Any:
        if not part:
            raise ValueError(f"{_flag(rule)} has an empty value in {show(text)}")
        return read(typed(part, f"a value of {_flag(rule)}"))

    if all("=" in part for part in parts):
        pairs = (part.rpartition("=") for part in parts)
        return _by_name(rule, {_stage(rule, name, shop): value(v) for name, _, v in pairs}, shop)
    needed = shop.n_machines - (rule in _FOR_GAPS)
    n_units = sum(map(len, shop.machines)) if rule == "ready_times" else needed
    if len(parts) not in (1, needed, n_units):
        each = "gap between two stages" if rule in _FOR_GAPS else "stage"
        raise ValueError(
            f"{_flag(rule)} has {counted(len(parts), 'value')}; give one for all, or {needed}: "
            f"one for each {each}"
        )
    return value(parts[0]) if len(parts) == 1 else list(map(value, parts))


def _by_name(rule: str, named: dict[str, Any], shop: Instance) -> dict[str, Any]:
    """The stages that are not named keep what the file gives them."""
    known = getattr(shop, rule)
    if rule in _FOR_GAPS and shop.machine_names[-1] in named:
        raise ValueError(f"{_flag(rule)} names {show(shop.machine_names[-1])}, the last stage")
    if known is None:
        return named
    if getattr(known, "ndim", None) != 1:
        raise ValueError(
            f"{_flag(rule)} must give every stage a value, to replace the file's table"
        )
    is_unit = not named.keys() <= set(shop.machine_names)
    homes = {
        s for s, own in zip(shop.machine_names, shop.machines, strict=True) if named.keys() & own
    }
    kept = zip(shop.machine_names, known.tolist(), strict=False)
    return {stage: old for stage, old in kept if not (is_unit and stage in homes)} | named


def _reader(rule: str, scale: Scale) -> Callable[[Cell], Any]:
    readers: dict[str, Callable[[Cell], Any]] = {
        "machines_per_stage": lambda cell: cell.count(1),
        "buffers": lambda cell: None if cell.is_unlimited else cell.count(0),
        "max_waits": scale.limit,
        "ready_times": scale.moment,
    }
    return readers.get(rule, scale.span)


def _stage(rule: str, name: str, shop: Instance) -> str:
    names = list(shop.machine_names)
    if rule == "ready_times":
        names += [machine for own in shop.machines for machine in own]
    if (found := Stages(names).find(name.strip())) is None:
        known = listed(map(show, dict.fromkeys(names)))
        raise ValueError(f"{_flag(rule)} names {show(name)}, which is no stage: they are {known}")
    return names[found]


def _break(text: str, scale: Scale) -> tuple[float, float]:
    ends = text.split(".." if ".." in text else "-")
    if len(ends) != 2 or not all(map(str.strip, ends)):
        raise ValueError(f"--breaks has {show(text)}; write it like 240-270")
    begin, end = (scale.moment(typed(part, "an end of --breaks")) for part in ends)
    return begin, end
