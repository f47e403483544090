"""The shop that a command works on: its arguments, and reading it."""

from __future__ import annotations

import argparse
import contextlib
import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields, replace
from functools import partial
from typing import Any

from mga._cli import objective, rules, terminal
from mga._problem.instance import Instance
from mga._problem.taillard import is_taillard_name, taillard
from mga._readers import Options, Overrides, ReadError, Reading, load, load_built_in, several
from mga._readers.errors import listed
from mga._readers.options import CLOCK_OPTIONS
from mga._solution.dates import Timebase
from mga._solution.summary import ignored_data

STANDARD_INPUT = "-"
ORDER_HELP = "job names separated by commas, or a file that lists them, such as one from --output"

#: How each kind of reading option is typed.
_KINDS: dict[str, dict[str, Any]] = {
    "switch": {"action": "store_true"},
    "either": {"action": argparse.BooleanOptionalAction},
    "row": {"type": int, "metavar": "ROW"},
    "key": {"metavar": "NAME"},
    "keys": {"metavar": "NAMES"},
    "moment": {"metavar": "DATE"},
    "clock": {"metavar": "HH:MM"},
    "meanings": {"action": "append", "metavar": "HEADER=MEANING"},
    "text": {"metavar": "TEXT"},
    "calendar": {"action": "append", "metavar": "TEXT"},
}


def add_shop(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "shop",
        metavar="SHOP",
        help="a workbook, CSV, JSON or benchmark file; - for standard input; or ta001 to ta120",
    )
    parser.add_argument(
        "more_files",
        nargs="*",
        default=[],
        metavar="FILE",
        help="further parts of the shop, such as its products or shifts; or give their folder",
    )
    objective.add_argument(parser)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    rules.add_arguments(parser)
    clock = parser.add_argument_group("the clock")
    reading = parser.add_argument_group("reading", "Each overrides one guess about the file.")
    for option in fields(Options):
        group = clock if option.name in CLOCK_OPTIONS else reading
        about = option.metadata
        form = {"choices": about["choices"]} if about["choices"] else _KINDS[about["kind"]]
        flag = "column" if about["kind"] == "meanings" else option.name.replace("_", "-")
        group.add_argument(f"--{flag}", dest=option.name, help=about["help"], **form)


def is_taillard(args: argparse.Namespace) -> bool:
    """A file of the same name comes first."""
    return is_taillard_name(args.shop) and not os.path.isfile(args.shop) and not args.more_files


def paths(args: argparse.Namespace) -> list[str]:
    """The files that the shop is read from, which no output may replace."""
    return [str(path) for path in several.parts_of([args.shop, *args.more_files]) or ()]


def read_shop(args: argparse.Namespace) -> Instance:
    return accepted(args, read(args))


def accepted(args: argparse.Namespace, reading: Reading) -> Instance:
    """Say how the shop was read, and check that it suits the objective."""
    if not is_taillard(args):
        names = (
            "standard input" if n == STANDARD_INPUT else n for n in (args.shop, *args.more_files)
        )
        terminal.note(f"Read {listed(names)}: {reading.summary}")
    for note in (*reading.effects, *(f"assumed {doubt}" for doubt in reading.doubts)):
        terminal.note(f"Note: {note}")
    objective.check_data(reading.instance, args)
    return reading.instance


def read(
    args: argparse.Namespace, clock: Timebase | None = None, kept: Iterable[str] = ()
) -> Reading:
    """`clock` is that of an earlier plan. Its unit holds, and its start does if the shop has none.

    The orders that are `kept` are read even if they are done.
    """
    options = Options(**{option.name: getattr(args, option.name) for option in fields(Options)})
    overrides = Overrides(rules.statements(args), getattr(args, "now", None), frozenset(kept))
    names, clock = [args.shop, *args.more_files], clock or Timebase()
    if not is_taillard(args):
        load_with = partial(_read_files, names, _piped(names), overrides=overrides)
    elif options == Options(**{name: getattr(options, name) for name in CLOCK_OPTIONS}):
        load_with = partial(load_built_in, taillard(args.shop), overrides=overrides)
    else:
        raise ValueError(f"{args.shop} is built in, so the options for reading a file do not apply")
    return _on_clock(load_with, replace(options, time_unit=options.time_unit or clock.unit), clock)


def note_ignored_data(shop: Instance, objective: str) -> None:
    ignored, better = ignored_data(shop, objective)
    if ignored:
        terminal.note(
            f"Note: the objective {objective} ignores the {' and '.join(ignored)}; "
            f"--objective {better} uses them."
        )


@contextlib.contextmanager
def blaming(flag: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{flag}: {error}") from None


def _on_clock(read: Callable[[Options], Reading], options: Options, clock: Timebase) -> Reading:
    """Only reading tells whether a shop has a start, and without one its dates cannot be read."""
    if clock.start is None or options.start is not None:
        return read(options)
    with contextlib.suppress(ReadError):
        if (reading := read(options)).instance.start is not None:
            return reading
    return read(replace(options, start=clock.start.replace(tzinfo=None)))


def _piped(names: list[str]) -> bytes | str:
    """Standard input, if it is wanted. It is kept, as it may be read twice."""
    if STANDARD_INPUT not in names:
        return b""
    if sys.stdin is None:
        raise ValueError("standard input is closed")
    content: bytes | str = getattr(sys.stdin, "buffer", sys.stdin).read()
    return content


def _read_files(
    names: list[str], piped: bytes | str, options: Options, overrides: Overrides
) -> Reading:
    stream: Any = io.BytesIO(piped) if isinstance(piped, bytes) else io.StringIO(piped)
    stream.name = "<stdin>"
    parts = [stream if name == STANDARD_INPUT else name for name in names]
    return load(parts if len(parts) > 1 else parts[0], options, flags=True, overrides=overrides)
