"""JSON: the summary that `--json` prints, and the saved plan, which is that and more."""

from __future__ import annotations

import json
import math
from typing import Any, BinaryIO

from mga import _checks
from mga._instance import Instance
from mga._report import Report
from mga._result import Improvement, Result
from mga._schedule import Schedule
from mga._writers import tables

#: It rises only when a key goes or changes its meaning. New keys may come without that.
VERSION = 1

Document = dict[str, Any]

_NUMBER = (int, float)
#: The fields of a Result that are saved as they are, and their types in JSON.
_RUN: dict[str, tuple[type, ...]] = {
    "method": (str,),
    "lower_bound": _NUMBER,
    "optimal": (bool,),
    "stop_reason": (str,),
    "seconds": _NUMBER,
    "work": (int,),
}


def summary(report: Report) -> Document:
    shop, result = report.shop, report.result
    document = {
        "version": VERSION,
        "name": shop.name,
        "n_jobs": shop.n_jobs,
        "n_machines": shop.n_machines,
        "objective": report.objective,
        "value": report.value,
        **report.measures,
        "given_order": {"value": report.given.value, **report.given.measures},
        "gain": report.gain,
    }
    if result is not None:
        document |= {field: getattr(result, field) for field in (*_RUN, "gap")}
    return document | {
        "sequence": report.schedule.sequence.tolist(),
        "job_names": report.schedule.job_names,
    }


def write_timetable(report: Report, file: BinaryIO) -> None:
    document = summary(report) | {"instance": _shop_fields(report.shop)}
    if report.result is not None:
        document["history"] = [improvement._asdict() for improvement in report.result.history]
    # A line per operation, so that millions of them are never in memory together.
    file.write(f'{{\n{_members(document)},\n "timetable": ['.encode())
    rows = tables.timetable_rows(report)
    header = next(rows)
    for index, row in enumerate(rows):
        operation = json.dumps(dict(zip(header, row, strict=True)))
        file.write(f"{',' if index else ''}\n  {operation}".encode())
    file.write(b"\n ]\n}\n")


def write_shop(shop: Instance, file: BinaryIO) -> None:
    file.write(f"{{\n{_members({'version': VERSION} | _shop_fields(shop))}\n}}\n".encode())


def job_names_in(text: str) -> list[str]:
    """The order in a summary, a saved plan or a bare list of names."""
    value = _parsed(text)
    names = value if isinstance(value, list) else _checked(value)["job_names"]
    if not isinstance(names, list):
        raise ValueError(f"job_names is {_checks.show(names)}, not a list")
    return [str(name) for name in names]


def result_in(content: bytes) -> Result:
    document = _checked(_parsed(content))
    if "history" not in document:
        raise ValueError("this is no whole result, such as `mga solve --output plan.json` saves")
    try:
        return _result(document)
    except KeyError as error:
        raise ValueError(f"the key {error} is missing") from None
    except (TypeError, OverflowError) as error:
        raise ValueError(f"the saved result is damaged: {error}") from None


def _parsed(content: bytes | str) -> object:
    try:
        return json.loads(content)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"this is not valid JSON: {error}") from None


def _checked(document: object) -> Document:
    """A summary or a saved plan, of a version that is known."""
    if not isinstance(document, dict) or not {"version", "job_names"} <= document.keys():
        raise ValueError("this JSON is not a plan that mga wrote")
    if document["version"] != VERSION:
        raise ValueError(
            f"its format has version {_checks.show(document['version'])}, and this mga reads "
            f"version {VERSION}; upgrade mga"
        )
    return document


def _result(document: Document) -> Result:
    saved = _typed(document, "instance", (dict,))
    fields = {field: saved[field] for field in ("times", "job_names", "machine_names", "name")}
    shop = Instance(**fields, **{field: saved.get(field) for field in tables.PER_JOB})
    schedule = Schedule(shop, document["sequence"])
    objective = _checks.choice("objective", document["objective"], schedule.measures)
    value, actual = _typed(document, "value", _NUMBER), schedule.measures[objective]
    if not math.isclose(value, actual, rel_tol=1e-12):
        raise ValueError(f"its value is {value}, but its sequence and times give {actual}")
    if document["job_names"] != list(schedule.job_names):
        raise ValueError("its job_names and its sequence give different orders")
    history = tuple(
        Improvement(*(_typed(step, field, _NUMBER) for field in Improvement._fields))
        for step in document["history"]
    )
    run = {field: _typed(document, field, types) for field, types in _RUN.items()}
    return Result(schedule=schedule, objective=objective, value=value, history=history, **run)


def _typed(document: Document, key: str, types: tuple[type, ...]) -> Any:
    if type(document[key]) not in types:
        raise TypeError(f"{key} is {_checks.show(document[key])}")
    return document[key]


def _shop_fields(shop: Instance) -> Document:
    names = {"name": shop.name, "job_names": shop.job_names, "machine_names": shop.machine_names}
    return {**names, "times": shop.times.tolist(), **tables.per_job(shop)}


def _members(document: Document) -> str:
    return ",\n".join(f' "{key}": {json.dumps(value)}' for key, value in document.items())
