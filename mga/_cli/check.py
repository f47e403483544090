"""`mga check`: show how every sheet and column is read, without solving."""

from __future__ import annotations

import argparse

from mga._cli import source, terminal
from mga._cli.parser import Commands
from mga._readers.errors import ReadError
from mga._readers.headers.meanings import MEANINGS
from mga._readers.reading import table_of


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "check",
        help="show how every sheet and column is read",
        usage="%(prog)s SHOP [options]",
        description="Show what every sheet and column is used as, and in which unit, without "
        f"solving. Correct a reading with --column. Its meanings are: {', '.join(MEANINGS)}.",
    )
    source.add_shop(parser)
    parser.add_argument("--json", action="store_true", help="print the account as one object")
    source.add_reading_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    try:
        reading = source.read(args)
    except ReadError as error:
        if not args.json and (columns := error._so_far()):
            terminal.say("Read up to the error:", "", *table_of(columns), "")
        raise
    if args.json:
        terminal.say_json(reading.as_dict())
    else:
        terminal.say(*str(reading).split("\n"))
    return 0
