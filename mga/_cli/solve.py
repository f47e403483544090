"""`mga solve`: find a good plan."""

from __future__ import annotations

import argparse
import math
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from mga._api.solve import solve
from mga._cli import answer, objective, replanning, search, settings, source, terminal
from mga._cli.parser import Commands
from mga._cli.progress import progress_bar
from mga._methods import METHODS, check_applies
from mga._methods.context import DEFAULT_MEMORY
from mga._problem.instance import Instance
from mga._readers.order import read_order, read_schedule
from mga._solution.dates import Timebase
from mga._solution.result import Interrupted, Result, summary_of

#: The arguments that `solve` takes just as they are parsed.
_PASSED_ON = ("method", "target", "memory_limit")
_MEGABYTE = 10**6
_SIZE = re.compile(r"(\d*\.?\d+(?:e\d+)?) ?(?:([kmgt])(i?))?b?")


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "solve",
        help="find a good sequence of the jobs",
        usage="%(prog)s SHOP [options]",
        description="Find a good sequence of the jobs. Ctrl-C stops the search and keeps its best.",
    )
    source.add_shop(parser)
    answer.add_arguments(parser)
    _add_search_arguments(parser)
    _add_replanning_arguments(parser)
    source.add_reading_options(parser)
    settings.add_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    options = search.from_arguments(args) | {name: getattr(args, name) for name in _PASSED_ON}
    options["settings"] = settings.from_arguments(args)
    for name in objective.goals(args):
        check_applies(args.method, name)
    if (args.replan is None) != (args.now is None):
        raise ValueError("--replan and --now go together: a plan, and how far it has come")
    if args.replan is None and (args.actuals or args.stability is not None):
        raise ValueError("--actuals and --stability need --replan and --now")
    shop, find = _plain_search(args) if args.replan is None else _replanning(args)
    options |= _sequences(args, shop)
    reply = answer.Answer(args, shop, args.initial, args.frozen, args.replan, *args.actuals)
    source.note_ignored_data(shop, args.objective)
    try:
        with progress_bar(args.objective, Timebase.of(shop), args.time_limit) as callback:
            goals = ",".join(objective.goals(args))
            result, status = find(objective=goals, callback=callback, **options), 0
    except Interrupted as interrupt:
        result, status = interrupt.result, terminal.INTERRUPTED
        terminal.note("Interrupted: this is the best plan so far.")
    verdict = reply.give(summary_of(result))
    return status or verdict


def _plain_search(args: argparse.Namespace) -> tuple[Instance, Callable[..., Result]]:
    shop = source.read_shop(args)
    return shop, partial(solve, shop)


def _replanning(args: argparse.Namespace) -> tuple[Instance, Callable[..., Result]]:
    so_far = replanning.from_arguments(args)
    return so_far.shop, partial(so_far.run, stability=args.stability or "free")


def _sequences(args: argparse.Namespace, shop: Instance) -> dict[str, Any]:
    """The frozen jobs, and the plan to start from, or its sequence with those at its front."""
    found: dict[str, Any] = {}
    if args.frozen is not None:
        with source.blaming("--frozen"):
            found["frozen"] = read_order(args.frozen, shop, is_whole=False)
    if args.initial is not None and not found:
        with source.blaming("--initial"):
            found["initial"] = read_schedule(args.initial, shop)
    elif args.initial is not None:
        with source.blaming("--initial"):
            jobs = [*found["frozen"], *read_order(args.initial, shop)]
        found["initial"] = [*dict.fromkeys(jobs)]
    return found


def _add_replanning_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("replanning")
    add = group.add_argument
    add("--frozen", metavar="JOBS", help="jobs that come first, in this sequence, such as A,B")
    replanning.add_arguments(group)
    add(
        "--stability",
        type=replanning.number_or_text,
        metavar="HOW",
        help="keep: planned work keeps its machines and order; a number: the price of moving a "
        "job; free: plan the rest anew (default)",
    )


def _add_search_arguments(parser: argparse.ArgumentParser) -> None:
    add = search.add_arguments(parser).add_argument
    add(
        "--method",
        choices=list(METHODS),
        default="auto",
        metavar="NAME",
        help="%(choices)s (default: %(default)s)",
    )
    add("--target", type=float, metavar="VALUE", help="stop at this value or below")
    add("--initial", metavar="ORDER", help=f"a plan or sequence to start from: {source.ORDER_HELP}")
    add(
        "--memory-limit",
        type=_bytes,
        default=DEFAULT_MEMORY,
        metavar="SIZE",
        help=f"for the search, such as 500MB (default: {DEFAULT_MEMORY / 1e9:.0f}GB)",
    )


def _bytes(text: str) -> float:
    size = _SIZE.fullmatch(text.lower())
    if size is None:
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 500MB or 2GB")
    if not size[2] and float(size[1]) < _MEGABYTE:
        raise argparse.ArgumentTypeError(f"{text} bytes is too little; give a unit, as in 500MB")
    power = "kmgt".index(size[2]) + 1 if size[2] else 0
    return float(size[1]) * math.pow(1024 if size[3] else 1000, power)
