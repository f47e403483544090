"""Lists of records in JSON, such as "orders" and "stages", as the sheets of a plant."""

from __future__ import annotations

import json
from typing import Any

from mga._base.checks import show
from mga._readers.grids.building import grid_of
from mga._readers.headers import matching, terms, words
from mga._readers.headers.words import Role
from mga._readers.log import ReadLog
from mga._readers.plant.sheet import Sheet
from mga._readers.text.json_shapes import is_flat, role_of

#: These hold objects too, which are no records.
_OWN_SHAPES = ("machine_times", "machine_setup_times", "machine_speeds", "pins")


def sheet_of(key: str, value: Any, stages: list[Any], log: ReadLog) -> Sheet | None:
    records = _records(key, value)
    if not records:
        return None
    rows = [_flat(record, stages) for record in records]
    header = list(dict.fromkeys(name for row in rows for name in row))
    grid = grid_of(
        [header, *([row.get(name) for name in header] for row in rows)],
        log,
        points_are_decimal=True,
    )
    return Sheet(grid.named(key, show(key)))


def _records(key: str, value: Any) -> list[dict[str, Any]] | None:
    """From a list of objects, or from an object of products or stages by name."""
    if key in _OWN_SHAPES:
        return None
    role = role_of(key)
    name = "stage" if role in (Role.MACHINE, Role.STEP) else "product"
    if type(value) is list and all(type(item) is dict for item in value):
        is_named = role is Role.MACHINE or terms.PRODUCT.is_in(key)
        return [
            {
                name if is_named and k == "name" and name not in item else k: v
                for k, v in item.items()
            }
            for item in value
        ]
    is_by_name = role in (Role.MACHINE, Role.JOB, Role.TIME, Role.RATE)
    if is_by_name and type(value) is dict and all(type(item) is dict for item in value.values()):
        name = "order" if role is Role.JOB and not terms.PRODUCT.is_in(key) else name
        return [{name: own} | item for own, item in value.items()]
    if terms.PRODUCT.is_in(key) and type(value) is dict and all(map(is_flat, value.values())):
        return [{name: own, "times": times} for own, times in value.items()]
    return None


def _flat(record: dict[str, Any], stages: list[Any]) -> dict[str, Any]:
    """With a key for each stage in place of "times", "rates" or "setups"."""
    row: dict[str, Any] = {}
    for key, value in record.items():
        label = words.label(key)
        own_field = matching.stage_field(key)
        is_by_stage = label.role in (Role.TIME, Role.RATE) or (
            own_field and own_field.is_per_operation
        )
        if not isinstance(value, list | dict):
            row[key] = value
        elif is_by_stage and is_flat(value):
            numbered = [f"M{number + 1}" for number in range(len(value))]
            names = stages if len(stages) == len(value) else numbered
            own = value if type(value) is dict else dict(zip(names, value, strict=True))
            is_bare = label.role is Role.TIME and not label.unit
            row |= {
                str(n) if is_bare else f"{n} {key.replace('_', ' ')}": v for n, v in own.items()
            }
        elif type(value) is list and is_flat(value):
            row[key] = ", ".join(map(str, value))
        else:
            row[key] = json.dumps(value)
    return row
