"""`mga template`: write a filled-in workbook to start from."""

from __future__ import annotations

import argparse
from pathlib import Path

from mga._cli import terminal
from mga._cli.parser import Commands
from mga._writers.template import write_template
from mga._writers.template_plant import OBJECTIVE


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "template",
        help="write an example workbook to fill in",
        description="Write a small plant as a workbook: orders, products, stages, changeovers, "
        "shifts, holidays and downtime. It explains itself, and can be solved as it is.",
    )
    parser.add_argument("file", metavar="FILE", help="the workbook to write, such as plant.xlsx")
    parser.add_argument("--force", action="store_true", help="replace the file if it exists")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    path = Path(args.file)
    if path.suffix.lower() != ".xlsx":
        raise ValueError(f"cannot write {path}: the name of a template ends in .xlsx")
    # By now it may hold a real plant.
    if path.is_file() and path.stat().st_size and not args.force:
        raise ValueError(f"{path} exists; choose another name, or replace it with --force")
    write_template(path)
    terminal.note(f"Wrote {path}. Next: mga solve {path} --objective {OBJECTIVE} -o plan.xlsx")
    return 0
