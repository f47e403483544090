"""`mga compare`: two saved plans, side by side."""

from __future__ import annotations

import argparse

from mga._cli import terminal
from mga._cli.answer import check_is_no_input
from mga._cli.parser import Commands
from mga._readers.saved.compare import compare
from mga._writers import comparison, formats


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "compare",
        help="set two saved plans side by side",
        description="Show two plans' measures, and the jobs that gain and lose from A to B.",
    )
    add = parser.add_argument
    add("first", metavar="A", help="a file from --output: .xlsx, .csv or .json")
    add("second", metavar="B", help="another, such as the plan with one more shift or machine")
    text = "write the comparison: .html for one page, or .json"
    add("-o", "--output", action="append", default=[], metavar="FILE", help=text)
    add("--json", action="store_true", help="print one JSON object")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    for path in args.output:
        check_is_no_input(path, args.first, args.second)
    files = {path: formats.COMPARISON.prepare(path) for path in args.output}
    found = compare(args.first, args.second)
    try:
        if args.json:
            terminal.say_json(comparison.as_document(found))
        else:
            terminal.say_report(found._report())
    finally:  # The files are wanted even if nobody reads the summary.
        for path, write in files.items():
            write(found)
            terminal.note(f"Wrote {path}")
    return 0
