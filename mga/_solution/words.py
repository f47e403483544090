"""Counts, lists and machines' names, as they are said to a planner."""

from __future__ import annotations

import re
from collections.abc import Sequence

from mga._problem.instance import Instance

_TIME = r"(?:[smhd]|(?i:[mu]?secs?|ms|mins?|hrs?|std|wk|(?:second|minute|hour|day|week)[ns]?))\.?"
_PER = r"(?:/|\bper\b|\beach\b)"
#: Such as "(min)", "[h per batch]" or "(pcs/h)". In "Line (D)", the capital is no unit.
_UNIT = re.compile(
    rf"\s*[(\[](?:(?:in )?{_TIME}\s*(?:{_PER}[^)\]]*)?|[^)\]]*{_PER}\s*{_TIME})[)\]]"
)


def in_words(items: Sequence[str], total: int = 0) -> str:
    """Such as "A, B and C", or "A, B and 3 more" if they are only some of `total`."""
    *most, last = [*items, *[f"{total - len(items):,} more"] * (total > len(items))]
    return f"{', '.join(most)} and {last}" if most else last


def column_title(key: str) -> str:
    return key.replace("_", " ").capitalize()


def pins_in_words(shop: Instance) -> dict[tuple[int, int], str]:
    """By job and stage, what is fixed: "machine", "start" or "machine and start"."""
    found = {
        (job, stage): ["machine"] * (machine is not None) + ["start"] * (start is not None)
        for job, stage, machine, start in shop.pins or ()
    }
    return {operation: " and ".join(fixed) for operation, fixed in found.items() if fixed}


def short_names(shop: Instance) -> dict[str, str]:
    """Each stage and machine without the unit of its column, unless that tells it from another."""
    names = {*shop.machine_names, *(name for own in shop.machines for name in own)}
    short = {name: _UNIT.sub("", name).strip() or name for name in names}
    are_distinct = len(set(short.values())) == len(names)
    return short if are_distinct else {name: name for name in names}
