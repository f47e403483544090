"""The arguments of `Instance` that describe its line, checked and put in one form each."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mga._base import checks
from mga._problem.fields import LINE_FIELDS
from mga._problem.labels import Axis
from mga._problem.line import shapes
from mga._problem.line.changeovers import checked_changeovers
from mga._problem.line.machines import checked_machines, unit_axes
from mga._problem.line.pins import checked_pins
from mga._problem.line.unequal import checked_unequal


def checked_line(given: Mapping[str, Any], jobs: Axis, stages: Axis) -> dict[str, Any]:
    """A value for each of `LINE_FIELDS`, which is None if it was not given."""
    if all(given[field] is None for field in LINE_FIELDS):
        return dict.fromkeys(LINE_FIELDS)
    names = stages.given_names and stages.given_names[:-1]
    gaps = Axis("gap", stages.count - 1, names, stages.prefix)
    checkers: dict[str, Callable[[str, Any], Any]] = {
        "anticipatory": checks.flag,
        "skip_zeros": checks.flag,
        "no_idle": lambda _, values: _no_idle(values, stages),
        "buffers": lambda _, values: _buffers(values, gaps),
        "min_waits": lambda field, values: shapes.numbers(*_waits(field, values, jobs, gaps, 0)),
        "max_waits": lambda field, values: shapes.limits(
            *_waits(field, shapes.with_blanks_open(values), jobs, gaps, None)
        ),
        "max_pauses": lambda field, values: _limits(field, values, stages),
        "batch_capacities": lambda field, values: _limits(field, values, stages),
        "job_sizes": lambda field, values: shapes.numbers(
            field, shapes.each(field, values, jobs, 1), jobs
        ),
        "deadlines": lambda field, values: _limits(field, values, jobs),
    }
    simple = {
        field: None if given[field] is None else check(field, given[field])
        for field, check in checkers.items()
    }
    machines = checked_machines(given, stages)
    units = unit_axes(machines, stages)
    return {
        **simple,
        **machines,
        **checked_changeovers(given, jobs, stages, units),
        **checked_unequal(given, jobs, stages, units),
        "pins": None if given["pins"] is None else checked_pins(given, jobs, stages, units),
    }


def as_plain(value: Any) -> Any:
    """An attribute in the lists and numbers of JSON, which `Instance` takes back."""
    if isinstance(value, np.ndarray):
        return value.tolist()
    return [as_plain(item) for item in value] if isinstance(value, tuple) else value


def _limits(field: str, values: Any, axis: Axis) -> NDArray[Any]:
    return shapes.limits(
        field, shapes.each(field, shapes.with_blanks_open(values), axis, None), axis
    )


def _no_idle(values: Any, stages: Axis) -> NDArray[Any]:
    flags = [
        checks.flag(f"no_idle[{stage}]", bool(flag) if _is_bit(flag) else flag)
        for stage, flag in enumerate(shapes.each("no_idle", values, stages, False))
    ]
    return checks.frozen(np.array(flags), np.bool_)


def _is_bit(value: object) -> bool:
    return checks.is_number(value) and value in (0, 1)


def _buffers(values: Any, gaps: Axis) -> NDArray[Any]:
    if not gaps.count and shapes.depth(values) == 0:
        checks.real("buffers", values, 0)
    buffers = _limits("buffers", values, gaps)
    for gap, places in enumerate(buffers.tolist()):
        if places is not None and places != int(places):
            raise ValueError(f"buffers[{gap}] ({gaps.of(gap)}) is {places}: it must be whole")
    return buffers


def _waits(field: str, values: Any, jobs: Axis, gaps: Axis, default: Any) -> tuple[Any, ...]:
    """The arguments for `shapes`: waits by gap, or by job and gap."""
    if shapes.depth(values) <= 1:
        return field, shapes.each(field, values, gaps, default), gaps
    return field, shapes.table(field, values, jobs, gaps, default), jobs, gaps
