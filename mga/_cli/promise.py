"""`mga promise`: the date that a new order can be given."""

from __future__ import annotations

import argparse

from mga._api.promise import Promise, promised
from mga._cli import answer, replanning, search, source, terminal
from mga._cli.parser import Commands
from mga._solution.result import summary_of


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "promise",
        help="find the date that a new order can be given",
        usage="%(prog)s SHOP --replan PLAN --now TIME [options]",
        description="For each job that is not in the plan, find the earliest end that adds to no "
        "other job's tardiness. --output and --gantt write a plan that keeps those ends.",
    )
    source.add_shop(parser)
    replanning.add_arguments(parser.add_argument_group("the plan"), is_required=True)
    answer.add_arguments(parser)
    search.add_arguments(parser)
    source.add_reading_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    so_far = replanning.from_arguments(args)
    reply = answer.Answer(args, so_far.shop, args.replan, *args.actuals)
    options = search.from_arguments(args)
    found = promised(so_far, ",".join(args.objectives) or None, **options)

    def say() -> None:
        if args.json:
            terminal.say_json(_document(found))
        else:
            terminal.say(*str(found).splitlines())

    return reply.give(summary_of(found.plan), say)


def _document(found: Promise) -> dict[str, object]:
    dates = {name: date and date.isoformat() for name, date in found.dates.items()}
    jobs = [{"job": name, "end": end, "end_at": dates[name]} for name, end in found.ends.items()]
    return {"version": 1, "promises": jobs, "feasible": found.plan.feasible}
