"""`families`, `setup_times` and `initial_setups`, checked and put in the order of one axis."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mga._base import checks
from mga._problem.labels import Axis, distinct_names
from mga._problem.line import shapes
from mga._problem.line.machines import by_stage

MAX_SETUP_CELLS = 50_000_000


def checked_changeovers(
    given: Mapping[str, Any], jobs: Axis, stages: Axis, units: list[Axis]
) -> dict[str, Any]:
    """The attributes `families` and `family_names`, and the three kinds of changeovers."""
    own_tables = _by_machine(given["machine_setup_times"], stages, units)
    setup_times, initial_setups = given["setup_times"], given["initial_setups"]
    families, names, axis = None, None, jobs
    if given["families"] is not None:
        labels = _family_labels(given["families"], jobs)
        tables = [table for own in own_tables for table in own if shapes.depth(table) == 2]
        leading = tables[0] if tables and shapes.depth(setup_times) < 2 else setup_times
        axis = _family_axis(labels, given["family_names"], leading, initial_setups)
        families, names = _families(labels, axis, jobs), axis.given_names
    elif given["family_names"] is not None:
        raise ValueError("family_names needs families, which says each job's family")
    if setup_times is not None:
        setup_times = _setup_times(setup_times, axis, stages)
    if initial_setups is not None:
        initial_setups = _initial_setups(initial_setups, axis, stages)
    return {
        "families": families,
        "family_names": names,
        "setup_times": setup_times,
        "initial_setups": initial_setups,
        "machine_setup_times": _machine_setup_times(own_tables, axis, units) or None,
    }


def _by_machine(values: Any, stages: Axis, units: list[Axis]) -> list[list[Any]]:
    """By stage and machine: a table, a number, or None for the stage's changeovers."""
    field = "machine_setup_times"
    items = [] if values is None else by_stage(field, values, stages, units)
    is_named = isinstance(values, Mapping)
    return [
        # A stage of one machine has that machine's name.
        [item]
        if is_named and own.count == 1 and not _names_only(item, own)
        else list(shapes.each(f"{field}[{stage}]", item, own, None))
        for stage, (item, own) in enumerate(zip(items, units, strict=False))
    ]


def _names_only(item: Any, own: Axis) -> bool:
    return isinstance(item, Mapping) and set(map(str, item)) <= set(own.names)


def _machine_setup_times(tables: list[list[Any]], axis: Axis, units: list[Axis]) -> Any:
    def checked(field: str, table: Any) -> Any:
        if shapes.depth(table) == 0:
            return (
                None if table is None else checks.number_array([table], 1, lambda _: field).item()
            )
        check_cells(axis.count, sum(own.count for own in units), axis.noun)
        return shapes.numbers(field, _matrix(field, table, axis), axis, axis)

    return tuple(
        tuple(checked(f"machine_setup_times[{stage}][{at}]", table) for at, table in enumerate(own))
        for stage, own in enumerate(tables)
    )


def check_cells(n_families: int, n_tables: int, noun: str) -> None:
    if (cells := n_families**2 * n_tables) > MAX_SETUP_CELLS:
        advice = "; group the jobs into families" if noun == "job" else ""
        raise ValueError(
            f"setup_times would have {cells:,} cells, and the limit is {MAX_SETUP_CELLS:,}{advice}"
        )


def _family_labels(families: Any, jobs: Axis) -> list[int | str]:
    labels: list[int | str] = []
    for job, family in enumerate(jobs.arrange("families", families)):
        if checks.is_number(family) and checks.as_float(family).is_integer():
            labels.append(int(family))
        elif isinstance(family, str) or (checks.is_number(family) and family == family):
            labels.append(str(family))
        else:
            raise TypeError(
                f"families[{job}], of {jobs.of(job)}, is {checks.show(family)}; a family is a "
                "name, or an index from 0"
            )
    return labels


def _family_axis(labels: list[int | str], names: Any, setup_times: Any, initial: Any) -> Axis:
    """The families in the order of the tables' rows. It has no names if they go by position."""
    pairs = _first_of_depth(setup_times, 2)
    table = _first_of_depth(initial, 1) if pairs is None else pairs
    if names is not None:
        count = len(names) if checks.is_list(names) else 0
        return Axis("family", count, distinct_names("family_names", names, count, "family"))
    names = _labels_of(table)
    by_position = all(isinstance(label, int) and label >= 0 for label in labels)
    if names is None and by_position and table is not None:
        return Axis("family", len(table), first_number=0)
    if names is None and table is not None:
        job, label = next((j, f) for j, f in enumerate(labels) if isinstance(f, str) or f < 0)
        raise ValueError(
            f"families[{job}] is {checks.show(label)}, but the changeovers have no labels to find "
            "it by; give them as a dict or a DataFrame, or list their rows in family_names"
        )
    names = list(map(str, labels if names is None else names))
    # Initial changeovers may leave families out. Beside a name that no job has, that is a typo.
    if pairs is None and set(names) <= set(map(str, labels)):
        names += map(str, labels)
    distinct = tuple(dict.fromkeys(names))
    return Axis("family", len(distinct), distinct)


def _first_of_depth(values: Any, wanted: int) -> Any:
    """`values` if it has that many axes, or else the first stage's part that has."""
    if shapes.depth(values) <= wanted:
        return values if shapes.depth(values) == wanted else None
    if hasattr(values, "columns"):
        return values.iloc[0] if len(values) else None
    parts = values.values() if isinstance(values, Mapping) else values
    return next((part for part in parts if shapes.depth(part) == wanted), None)


def _labels_of(table: Any) -> list[Any] | None:
    if isinstance(table, Mapping):
        return [label for key in table for label in (key if isinstance(key, tuple) else [key])]
    if hasattr(table, "iloc") and list(table.index) != list(range(len(table))):
        return list(table.index)
    return None


def _families(labels: list[int | str], axis: Axis, jobs: Axis) -> NDArray[Any]:
    known = set(axis.given_names or ())
    for job, label in enumerate(labels):
        if str(label) not in known and (known or not 0 <= int(label) < axis.count):
            listed = checks.show(axis.given_names) if known else f"0 to {axis.count - 1}"
            raise ValueError(
                f"families[{job}], of {jobs.of(job)}, is {checks.show(label)}, an unknown family: "
                f"the changeovers are for {listed}"
            )
    if all(isinstance(label, int) and abs(label) < checks.MAX_TOTAL for label in labels):
        return checks.frozen(np.array(labels), np.int64)
    array = np.array([str(label) for label in labels], dtype=object)
    array.flags.writeable = False
    return array


def _setup_times(values: Any, axis: Axis, stages: Axis) -> NDArray[Any]:
    """[stage] for a constant, [before][after], or [stage][before][after]."""
    field, n_axes = "setup_times", shapes.depth(values)
    if n_axes <= 1:
        return shapes.numbers(field, shapes.each(field, values, stages, 0), stages)
    if n_axes > 3:
        raise ValueError("setup_times must be [stage][before][after] or [before][after]")
    check_cells(axis.count, 1 if n_axes == 2 else stages.count, axis.noun)
    if n_axes == 2:
        return shapes.numbers(field, _matrix(field, values, axis), axis, axis)
    if getattr(values, "shape", None) != (stages.count, axis.count, axis.count):
        parts = stages.arrange(field, values, None)
        values = [_matrix(f"{field}[{stage}]", part, axis) for stage, part in enumerate(parts)]
    return shapes.numbers(field, values, stages, axis, axis)


def _matrix(field: str, values: Any, axis: Axis) -> Any:
    if shapes.depth(values) == 0:
        constant = 0 if values is None else checks.real(field, values, 0)
        return constant * (1 - np.eye(axis.count, dtype=np.int64))
    if isinstance(values, Mapping):
        values = _with_diagonal(field, values)
    return shapes.table(field, values, axis, axis)


def _with_diagonal(field: str, values: Mapping[Any, Any]) -> dict[Any, Any]:
    """A dict of dicts, in which no changeover from a family to itself means 0."""
    rows: dict[Any, Any] = dict(values)
    if any(isinstance(key, tuple) for key in values):
        rows = {}
        for key, time in values.items():
            if not isinstance(key, tuple) or len(key) != 2:
                raise ValueError(f"{field} has the key {checks.show(key)} among (before, after)")
            rows.setdefault(key[0], {})[key[1]] = time
    return {
        before: {before: 0, **row} if isinstance(row, Mapping) else row
        for before, row in rows.items()
    }


def _initial_setups(values: Any, axis: Axis, stages: Axis) -> NDArray[Any]:
    field = "initial_setups"
    if shapes.depth(values) <= 1:
        rows = [shapes.each(field, values, axis, 0)] * stages.count
    else:
        rows = shapes.table(field, values, stages, axis, 0)
    return shapes.numbers(field, rows, stages, axis)
