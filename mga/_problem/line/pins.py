"""`pins`: operations whose machine or start is settled."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from mga._base import checks
from mga._evaluators.rules import NONE, Array
from mga._problem.labels import Axis

#: The job, the stage, the machine within the stage or None, and the start or None.
Pin = tuple[int, int, int | None, float | None]


def checked_pins(given: Mapping[str, Any], jobs: Axis, stages: Axis, units: list[Axis]) -> Any:
    """One pin for each operation that has any, with indices in place of names."""
    if not checks.is_list(pins := given["pins"]):
        raise TypeError(f"pins must list (job, stage, machine, start), not {checks.show(pins)}")
    found: dict[tuple[int, int], tuple[Any, ...]] = {}
    for index, pin in enumerate(pins.to_numpy() if hasattr(pins, "columns") else pins):
        field = f"pins[{index}]"
        if not checks.is_list(pin) or len(pin) != len(Pin.__args__):  # type: ignore[attr-defined]
            raise ValueError(f"{field} is {checks.show(pin)}, not (job, stage, machine, start)")
        job, stage = jobs.index_of(field, pin[0]), stages.index_of(field, pin[1])
        where = f"{jobs.of(job)} on {stages.of(stage)}"
        if given["skip_zeros"] and given["times"][job, stage] == 0:
            raise ValueError(f"{field} is for {where}, which it skips")
        new = (
            None if pin[2] is None else units[stage].index_of(field, pin[2]),
            None if pin[3] is None else _start(field, pin[3]),
        )
        both = [*zip(found.get((job, stage), new), new, strict=True)]
        if any(None not in pair and pair[0] != pair[1] for pair in both):
            raise ValueError(f"{field} contradicts an earlier pin of {where}")
        found[job, stage] = tuple(old if value is None else value for old, value in both)
    return tuple((*operation, *settled) for operation, settled in found.items())


def pinned_starts(pins: tuple[Pin, ...] | None, shape: tuple[int, ...]) -> Array:
    """By job and stage, with NONE for a free start. Empty if all are free."""
    timed = [pin for pin in pins or () if pin[3] is not None]
    if not timed:
        return np.zeros((0, 0), np.int64)
    jobs, stages, _, starts = map(list, zip(*timed, strict=True))
    table = np.full(shape, NONE, np.array(starts).dtype)
    table[jobs, stages] = starts
    return table


def _start(field: str, value: Any) -> Any:
    return checks.number_array([value], 1, lambda _: f"the start of {field}").item()
