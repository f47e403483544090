"""The `mga` command: parsing and printing only.

A subcommand is a module in `_COMMANDS`. Its `register(commands)` adds a parser whose `run` default
takes the parsed arguments and returns the exit status. It reports bad input by raising ValueError
or OSError, prints through `terminal`, and imports anything heavy only when it runs.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from mga._cli import (
    bench,
    check,
    compare,
    evaluate,
    generate,
    info,
    promise,
    solve,
    template,
    terminal,
)
from mga._cli.parser import Parser
from mga._version import __version__

_COMMANDS = (solve, check, evaluate, compare, promise, template, generate, bench, info)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    try:
        with terminal.warnings_as_notes():
            return _run(argv)
    except BrokenPipeError:
        return terminal.PIPE_CLOSED
    except KeyboardInterrupt:
        terminal.note("Interrupted.")
        return terminal.INTERRUPTED
    except (ValueError, OSError, ModuleNotFoundError, MemoryError) as error:
        terminal.note_error(error)
        return terminal.BAD_INPUT


def _run(argv: Sequence[str] | None) -> int:
    parser = _parser()
    try:
        args = parser.parse_args(argv)
    except SystemExit:  # After --help or --version; the parser's errors are ValueErrors.
        return 0
    if "run" not in args:
        parser.print_help()
        return terminal.BAD_INPUT
    try:
        status: int = args.run(args)
    except ValueError as error:
        raise ValueError(args.parser.respell(str(error))) from error
    return status


@cache  # It takes longer to build than a small shop takes to solve.
def _parser() -> Parser:
    parser = Parser(
        prog="mga",
        description="Sequence the jobs of a permutation flowshop.",
        epilog="Start with: mga template plant.xlsx, and then: mga solve plant.xlsx -o plan.xlsx",
    )
    parser.add_argument("--version", action="version", version=f"mga {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for command in _COMMANDS:
        command.register(commands)
    return parser
