"""`mga promise`: the date that a new order can be given."""

from __future__ import annotations

import argparse

from mga._api.info import n_cores
from mga._api.promise import Promise, promised
from mga._cli import answer, replanning, source, terminal
from mga._cli.parser import Commands
from mga._solution.result import summary_of

_PASSED_ON = ("time_limit", "work_limit", "seed", "threads")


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
    add = parser.add_argument_group("search", "With no limit, it takes a few seconds.").add_argument
    add("--time-limit", type=float, metavar="SECONDS", help="stop after this long")
    add("--work-limit", type=float, metavar="UNITS", help="stop after this much work, repeatably")
    add("--seed", type=int, default=0, metavar="N", help="of the random choices (default: 0)")
    add("--threads", type=int, default=n_cores(), metavar="N", help="by default, one per core")
    source.add_reading_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    so_far = replanning.from_arguments(args)
    reply = answer.Answer(args, so_far.shop, args.replan, *args.actuals)
    options = {name: getattr(args, name) for name in _PASSED_ON}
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
