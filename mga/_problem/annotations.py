"""What an `Instance` knows for showing a plan, and no search looks at."""

from __future__ import annotations

import math
from collections.abc import Mapping
from datetime import date, datetime, time
from types import MappingProxyType
from typing import Any

import numpy as np

from mga._base import checks
from mga._problem.labels import Axis

#: The seconds in each unit of time.
UNIT_SECONDS = {"us": 1e-6, "ms": 1e-3, "s": 1, "min": 60, "h": 3600, "d": 86400, "wk": 604800}

Cell = str | int | float | None


def checked_annotations(start: Any, time_unit: Any, columns: Any, jobs: Axis) -> dict[str, Any]:
    if time_unit is not None:
        checks.choice("time_unit", time_unit, UNIT_SECONDS)
    elif start is not None:
        raise ValueError("start needs time_unit, to tell which date a time stands for")
    return {
        "start": None if start is None else _moment(start),
        "time_unit": time_unit,
        "job_columns": None if columns is None else _columns(columns, jobs),
    }


def _moment(start: Any) -> datetime:
    if isinstance(start, str):
        try:
            return datetime.fromisoformat(start.strip())
        except ValueError:
            raise ValueError(
                f"start is {checks.show(start)}; write it like 2030-03-04 06:00"
            ) from None
    if isinstance(start, datetime):
        return datetime.combine(start.date(), start.timetz())
    if isinstance(start, date):
        return datetime.combine(start, time())
    raise TypeError(f"start must be a datetime, not {checks.show(start)}")


def _columns(columns: Any, jobs: Axis) -> Mapping[str, tuple[Cell, ...]]:
    if not isinstance(columns, Mapping) and not hasattr(columns, "columns"):
        raise TypeError(f"job_columns must be a dict of columns, not {checks.show(columns)}")
    return MappingProxyType(
        {
            str(title): _cells(jobs.arrange(f"job_columns[{title!r}]", cells, None))
            for title, cells in columns.items()
        }
    )


def _cells(values: Any) -> tuple[Cell, ...]:
    cells = tuple(values)
    return cells if set(map(type, cells)) <= {str, int, type(None)} else tuple(map(_cell, cells))


def _cell(value: Any) -> Cell:
    if type(value) is str:
        return value
    value = value.item() if isinstance(value, np.generic) else value
    if value is None or type(value) is int:
        return value
    if type(value) is float and not math.isinf(value):
        return None if math.isnan(value) else value
    return str(value)
