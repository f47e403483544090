"""The arguments of `Instance` that describe its line, checked and put in one form each."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mga._base import checks
from mga._problem.fields import FIELDS, LINE_FIELDS, Field, Kind, Per
from mga._problem.labels import Axis
from mga._problem.line import shapes
from mga._problem.line.changeovers import checked_changeovers
from mga._problem.line.machines import checked_machines, unit_axes
from mga._problem.line.pins import checked_pins
from mga._problem.line.unequal import checked_unequal

#: A field of answers or numbers along these axes is checked by its row in `FIELDS` alone.
_PLAIN_AXES = ((), (Per.JOB,), (Per.STAGE,), (Per.GAP,), (Per.JOB, Per.GAP))
_PLAIN_FIELDS = tuple(
    own
    for own in map(FIELDS.__getitem__, LINE_FIELDS)
    if own.axes in _PLAIN_AXES and own.kind not in (Kind.NAME, Kind.PERIODS)
    if own.name != "machines_per_stage"  # It gives the other fields an axis, that of the machines.
)


def checked_line(given: Mapping[str, Any], jobs: Axis, stages: Axis) -> dict[str, Any]:
    """A value for each of `LINE_FIELDS`, which is None if it was not given."""
    if all(given[field] is None for field in LINE_FIELDS):
        return dict.fromkeys(LINE_FIELDS)
    names = stages.given_names and stages.given_names[:-1]
    gaps = Axis("gap", stages.count - 1, names, stages.prefix)
    axes = {Per.JOB: jobs, Per.STAGE: stages, Per.GAP: gaps}
    plain = {
        own.name: None
        if given[own.name] is None
        else _checked(own, given[own.name], [axes[per] for per in own.axes])
        for own in _PLAIN_FIELDS
    }
    machines = checked_machines(given, stages)
    units = unit_axes(machines, stages)
    return {
        **plain,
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


def _checked(own: Field, values: Any, axes: list[Axis]) -> Any:
    if own.kind is Kind.FLAG:
        return _answers(own, values, *axes) if axes else checks.flag(own.name, values)
    if own.kind is Kind.COUNT:
        return _counts(own, values, *axes)
    return _numbers(own, values, axes)


def _answers(own: Field, values: Any, axis: Axis) -> NDArray[Any]:
    flags = [
        checks.flag(f"{own.name}[{at}]", bool(flag) if _is_bit(flag) else flag)
        for at, flag in enumerate(shapes.each(own.name, values, axis, own.neutral))
    ]
    return checks.frozen(np.array(flags), np.bool_)


def _is_bit(value: object) -> bool:
    return checks.is_number(value) and value in (0, 1)


def _counts(own: Field, values: Any, axis: Axis) -> NDArray[Any]:
    if not axis.count and shapes.depth(values) == 0:
        checks.real(own.name, values, 0)
    counts = _numbers(own, values, [axis])
    for at, count in enumerate(counts.tolist()):
        if count is not None and count != int(count):
            raise ValueError(f"{own.name}[{at}] ({axis.of(at)}) is {count}: it must be whole")
    return counts


def _numbers(own: Field, values: Any, axes: list[Axis]) -> NDArray[Any]:
    """Of two axes, the jobs' may be left out. A field whose neutral value is None is a limit."""
    is_limit = own.neutral is None
    values = shapes.with_blanks_open(values) if is_limit else values
    if len(axes) > 1 and shapes.depth(values) > 1:
        values = shapes.table(own.name, values, axes[0], axes[1], own.neutral)
    else:
        values, axes = shapes.each(own.name, values, axes[-1], own.neutral), axes[-1:]
    return (shapes.limits if is_limit else shapes.numbers)(own.name, values, *axes)
