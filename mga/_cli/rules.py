"""A flag for each field of the line that takes no table. Each replaces what the file says."""

from __future__ import annotations

import argparse
from typing import Any

from mga._base.checks import show
from mga._problem.fields import FIELDS, Field, Kind, Per
from mga._readers.resolving.draft import Given

_FLAGS = [field for field in FIELDS.values() if field.has_flag]
_METAVARS = {Kind.COUNT: "COUNTS", Kind.PERIODS: "SPANS", Kind.NUMBER: "NUMBERS"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "rules of the line",
        "Give one value for all stages, one for each, or some by name, as in Oven=2,Pack=0. "
        "A time may have a unit, as in 30min.",
    ).add_argument
    for flag, metavar, text in described():
        text = text.replace("%", "%%")  # argparse formats its help.
        add(flag, help=text, **({"metavar": metavar} if metavar else {"action": "store_true"}))  # type: ignore[arg-type]


def described() -> list[tuple[str, str, str]]:
    """Each flag, what follows it, and its help."""
    found = []
    for field in _FLAGS:
        metavar = "" if field.kind is Kind.FLAG else _METAVARS.get(field.kind, "TIMES")
        limit = "; none is no limit" * (field.neutral is None)
        found.append((_flag(field.name), metavar, field.help + limit))
        if _takes_stages(field):
            found.append((_flag(f"{field.name}_stages"), "NAMES", "the same for these stages only"))
    return found


def statements(args: argparse.Namespace) -> list[Given]:
    found = []
    for field in _FLAGS:
        flag, value = _flag(field.name), getattr(args, field.name)
        if not value and _takes_stages(field) and (names := getattr(args, f"{field.name}_stages")):
            flag, value = f"{flag}-stages", {name.strip(): True for name in names.split(",")}
        if isinstance(value, str):
            value = _periods(flag, value) if field.kind is Kind.PERIODS else _parts(flag, value)
        if value and field.stands_for:
            name, meant = field.stands_for
            if getattr(args, name, None) not in (None, str(meant)):
                raise ValueError(f"{flag} and {_flag(name)} contradict each other")
        if value:
            found.append(Given(field, flag, value, is_typed=True))
    return found


def _takes_stages(field: Field) -> bool:
    return field.kind is Kind.FLAG and field.axes == (Per.STAGE,)


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _parts(flag: str, text: str) -> Any:
    """One text for all stages, a list of them, or a dict by name."""
    parts = [part.strip() for part in text.split(",")]
    if not all(part.rpartition("=")[2] for part in parts):
        raise ValueError(f"{flag} has an empty value in {show(text)}")
    if all("=" in part for part in parts):
        return {name.strip(): value for name, _, value in (part.rpartition("=") for part in parts)}
    return parts[0] if len(parts) == 1 else parts


def _periods(flag: str, text: str) -> list[list[str]]:
    periods = {part: part.split(".." if ".." in part else "-") for part in text.split(",")}
    for part, ends in periods.items():
        if len(ends) != 2 or not all(map(str.strip, ends)):
            raise ValueError(f"{flag} has {show(part)}; write it like 240-270")
    return list(periods.values())
