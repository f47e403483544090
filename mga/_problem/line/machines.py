"""What is said of stages and their machines: how many, their names, when they are free."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from mga._base import checks
from mga._problem.labels import Axis, distinct_names
from mga._problem.line import shapes

MAX_BREAKS = 1_000_000

Breaks = tuple[tuple[float, float], ...]


def checked_machines(given: Mapping[str, Any], stages: Axis) -> dict[str, Any]:
    """The attributes `machines_per_stage`, `unit_names`, `ready_times`, `breaks` and `downtime`."""
    counts = None if given["machines_per_stage"] is None else _counts(given, stages)
    sizes = [1] * stages.count if counts is None else counts.tolist()
    names = None if given["unit_names"] is None else _unit_names(given["unit_names"], stages, sizes)
    units = unit_axes({"machines_per_stage": counts, "unit_names": names}, stages)
    ready, breaks, downtime = given["ready_times"], given["breaks"], given["downtime"]
    return {
        "machines_per_stage": counts,
        "unit_names": names,
        "ready_times": None if ready is None else _ready_times(ready, stages, units),
        "breaks": None if breaks is None else _breaks(breaks, stages),
        "downtime": None if downtime is None else _downtime(downtime, stages, units),
    }


def unit_axes(line: Mapping[str, Any], stages: Axis) -> list[Axis]:
    """Each stage's machines, from checked attributes."""
    counts = line["machines_per_stage"]
    sizes = [1] * stages.count if counts is None else counts.tolist()
    names = line["unit_names"] or default_unit_names(stages.names, sizes)
    return [Axis("machine", len(own), own) for own in names]


def default_unit_names(stages: Sequence[str], counts: Sequence[int]) -> tuple[tuple[str, ...], ...]:
    return tuple(
        (stage,) if count == 1 else tuple(f"{stage} #{unit + 1}" for unit in range(count))
        for stage, count in zip(stages, counts, strict=True)
    )


def _counts(given: Mapping[str, Any], stages: Axis) -> Any:
    field = "machines_per_stage"
    counts = shapes.numbers(field, shapes.each(field, given[field], stages, 1), stages)
    for stage, count in enumerate(counts.tolist()):
        if count < 1 or count != int(count):
            raise ValueError(
                f"{field}[{stage}] ({stages.of(stage)}) is {count}: it must be 1, 2, 3, ..."
            )
    if counts.sum(dtype=float) > checks.MAX_MACHINES:
        raise ValueError(f"{field} adds up to more than {checks.MAX_MACHINES:,} machines")
    return counts


def _unit_names(values: Any, stages: Axis, counts: list[int]) -> tuple[tuple[str, ...], ...]:
    defaults = default_unit_names(stages.names, counts)
    return tuple(
        defaults[stage]
        if own is None
        else distinct_names(f"unit_names[{stage}]", own, counts[stage], "machine")
        for stage, own in enumerate(stages.arrange("unit_names", values, None))
    )


def by_stage(field: str, values: Any, stages: Axis, units: list[Axis]) -> list[Any]:
    """An item per stage. A dict may also name single machines, which a dict then stands for."""
    if hasattr(values, "iloc") and all(isinstance(label, str) for label in values.index):
        values = dict(values.items())
    if not isinstance(values, Mapping):
        return list(shapes.each(field, values, stages, None))
    grouped: dict[Any, Any] = {}
    for key, value in values.items():
        homes = [stage for stage, own in enumerate(units) if str(key) in own.names]
        if str(key) in stages.names or len(homes) != 1:
            grouped[key] = value
        elif isinstance(own := grouped.setdefault(stages.names[homes[0]], {}), dict):
            own[key] = value
        else:
            raise ValueError(f"{field} names both the machine {checks.show(key)} and its stage")
    return list(stages.arrange(field, grouped, None))


def for_each_machine(
    field: str, values: Any, stages: Axis, units: list[Axis], default: float
) -> tuple[tuple[float, ...], ...]:
    """A number by stage and machine."""
    return tuple(
        tuple(shapes.numbers(name, shapes.each(name, item, own, default), own).tolist())
        for stage, (item, own) in enumerate(
            zip(_items(field, values, stages, units, default), units, strict=True)
        )
        for name in [f"{field}[{stage}]"]
    )


def _items(field: str, values: Any, stages: Axis, units: list[Axis], default: float) -> list[Any]:
    """By stage, also from one flat list of all machines."""
    starts = np.cumsum([0] + [own.count for own in units])
    is_flat = isinstance(values, Sequence | np.ndarray) and shapes.depth(values) == 1
    if is_flat and stages.count != len(values) == starts[-1]:
        values = [values[first:stop] for first, stop in pairwise(starts)]
    return [default if item is None else item for item in by_stage(field, values, stages, units)]


def _ready_times(values: Any, stages: Axis, units: list[Axis]) -> Any:
    """An array by stage, or a tuple by stage of tuples by machine."""
    field = "ready_times"
    if shapes.depth(items := _items(field, values, stages, units, 0)) == 1:
        return shapes.numbers(field, items, stages)
    return for_each_machine(field, values, stages, units, 0)


def _breaks(values: Any, stages: Axis) -> tuple[Breaks, ...]:
    if _is_empty(values) or _holds_pairs(values):
        return (_pairs("breaks", values),) * stages.count
    parts = stages.arrange("breaks", values, None)
    found: list[Breaks] = []
    before = None
    for at, own in enumerate(parts):  # Stages mostly share one long calendar.
        is_shared = at > 0 and own is before
        found.append(found[-1] if is_shared else _pairs(f"breaks[{at}] ({stages.of(at)})", own))
        before = own
    return tuple(found)


def _downtime(values: Any, stages: Axis, units: list[Axis]) -> tuple[tuple[Breaks, ...], ...]:
    found = []
    for stage, item in enumerate(by_stage("downtime", values, stages, units)):
        field, own = f"downtime[{stage}]", units[stage]
        is_for_all = item is None or _is_empty(item) or _holds_pairs(item)
        parts = [item] * own.count if is_for_all else own.arrange(field, item, None)
        found.append(tuple(_pairs(f"{field}[{at}]", part) for at, part in enumerate(parts)))
    return tuple(found)


def _is_empty(item: Any) -> bool:
    return checks.is_list(item) and not len(item)


def _holds_pairs(item: Any) -> bool:
    is_two_deep = checks.is_list(item) and shapes.depth(item) == 2
    return is_two_deep and not all(part is None or _is_empty(part) for part in item)


def _pairs(field: str, values: Any) -> Breaks:
    if values is None or _is_empty(values):
        return ()
    if not checks.is_list(values):
        raise TypeError(f"{field} must be a list of (from, to), not {checks.show(values)}")
    if len(values) > MAX_BREAKS:
        raise ValueError(f"{field} has {len(values):,} breaks, and the limit is {MAX_BREAKS:,}")
    rows = values.to_numpy() if hasattr(values, "columns") else values
    are_plain = set(map(type, rows)) <= {tuple, list} and set(map(len, rows)) == {2}
    for index, pair in enumerate(() if are_plain else rows):
        if not checks.is_list(pair) or len(pair) != 2:
            raise ValueError(f"break {index} of {field} is {checks.show(pair)}, not (from, to)")
    pairs = checks.number_array(
        rows, 2, lambda index, side: f"the {('start', 'end')[side]} of break {index} of {field}"
    )
    if (backwards := pairs[:, 1] < pairs[:, 0]).any():
        index = int(backwards.argmax())
        raise ValueError(
            f"break {index} of {field} ends at {pairs[index, 1]}, before it begins at "
            f"{pairs[index, 0]}"
        )
    return tuple(map(tuple, pairs.tolist()))
