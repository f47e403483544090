"""The flags of every command that searches: its limits, its seed and its threads."""

from __future__ import annotations

import argparse
from typing import Any

from mga._api.info import n_cores

_PASSED_ON = ("time_limit", "work_limit", "seed", "threads")


def add_arguments(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    """Returns their group, for a command's further flags."""
    group = parser.add_argument_group("search", "With no limit, it takes a few seconds.")
    add = group.add_argument
    add("--time-limit", type=float, metavar="SECONDS", help="stop after this long")
    add(
        "--work-limit",
        type=float,
        metavar="UNITS",
        help="stop after this much work, repeatably; 1e9 is about a second on one core",
    )
    add("--seed", type=int, default=0, metavar="N", help="of the random choices (default: 0)")
    add("--threads", type=int, default=n_cores(), metavar="N", help="by default, one per core")
    return group


def from_arguments(args: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(args, name) for name in _PASSED_ON}
