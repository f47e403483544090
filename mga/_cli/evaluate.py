"""`mga evaluate`: measure a given sequence."""

from __future__ import annotations

import argparse

from mga._cli import answer, source
from mga._cli.parser import Commands
from mga._readers.order import read_schedule
from mga._solution.schedule import Schedule
from mga._solution.summary import Summary


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "evaluate",
        help="measure the file's own sequence, or another",
        usage="%(prog)s SHOP [options]",
        description="Measure a sequence of the jobs: the file's own, unless --order gives another.",
    )
    source.add_shop(parser)
    parser.add_argument("--order", help=source.ORDER_HELP)
    answer.add_arguments(parser)
    source.add_reading_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    shop = source.read_shop(args)
    if args.order is None:
        schedule = Schedule(shop, range(shop.n_jobs))
    else:
        with source.blaming("--order"):
            schedule = read_schedule(args.order, shop)
    reply = answer.Answer(args, shop, args.order)
    source.note_ignored_data(shop, args.objective)
    return reply.give(Summary(schedule, args.objective, tie_break=args.tie_break))
