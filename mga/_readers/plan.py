"""The saved plan, a JSON document: its format, and `read_result`."""

from __future__ import annotations

import contextlib
import json
import math
import os
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path
from typing import Any

from mga._base import checks
from mga._problem.fields import LINE_FIELDS
from mga._problem.instance import NEWEST_VERSION, PER_JOB, Instance
from mga._problem.shifts.saved import CALENDAR_KEY, from_saved
from mga._readers.errors import ReadError
from mga._readers.saved.edits import Edits, tell
from mga._readers.saved.exported import Exported
from mga._solution.changes import Changes
from mga._solution.record import NOISE, Record
from mga._solution.result import Improvement, Result
from mga._solution.schedule import Schedule, restored
from mga._solution.snapshot import Snapshot

#: A document has the lowest version whose readers cannot take it for something else. Version 2
#: has a line's rules, routings, replanning, and objectives beyond the classic five. Version 3 has
#: jobs without a due date, unequal machines, pauses, batches, and rules that a plan can break.
VERSION = NEWEST_VERSION
#: A shop with rules lists them under this key. Readers of version 1 look at no version when they
#: read a shop, but they refuse a key that speaks of setups.
RULES_KEY = "setups_or_other_rules"
PREVIOUS_KEY = "previous_plan"

Document = dict[str, Any]

_NUMBER = (int, float)
_MOST_DECIMALS = 6
_OPTIONAL_FIELDS = (*PER_JOB, *LINE_FIELDS, "start", "time_unit", "job_columns")
#: The fields of a Result that are saved as they are, and their types in JSON.
RUN_FIELDS: dict[str, tuple[type, ...]] = {
    "method": (str,),
    "lower_bound": _NUMBER,
    "optimal": (bool,),
    "stop_reason": (str,),
    "seconds": _NUMBER,
    "work": (int,),
}


def read_result(path: str | os.PathLike[str]) -> Result:
    """Open a result that was saved as JSON, by `write_timetable` or ``mga solve --output``.

    Parameters
    ----------
    path : str or path

    Returns
    -------
    Result
        Equal to the one that was saved, with its shop and its history.

    Raises
    ------
    ReadError
        If the file is no saved result, is of a newer format, or contradicts itself.

    Warns
    -----
    ReadWarning
        If its `timetable` has been edited. The result is made from its shop and its sequence.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import mga
    >>> result = mga.solve([[3, 2], [1, 4]])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "plan.json")
    ...     mga.write_timetable(result, path)
    ...     mga.read_result(path) == result
    True
    """
    file = Path(path)
    try:
        return _result_in(str(file), file.read_bytes())
    except OSError as error:
        raise ReadError(f"{file}: cannot be read: {error.strerror}") from error
    except ValueError as error:
        raise ReadError(f"{file}: {error}") from None


def document_in(text: str) -> Document:
    """A summary or a saved plan. A bare list of names stands for a summary."""
    value = _parsed(text)
    return {"job_names": value} if isinstance(value, list) else _checked(value)


def job_names_in(document: Document) -> list[str]:
    names = document["job_names"]
    if not isinstance(names, list):
        raise ValueError(f"job_names is {checks.show(names)}, not a list")
    return [str(name) for name in names]


def schedule_in(document: Document) -> Schedule:
    with _telling_damage():
        return _schedule(document)


def record_in(document: Document, schedule: Schedule) -> Record:
    with _telling_damage():
        return Record.of(schedule, _objectives(document, schedule))


def name_edits(path: str, document: Document, schedule: Schedule) -> None:
    """Warn where the names or the timetable differ from the schedule, which is not made of them."""
    if document["job_names"] != list(schedule.job_names):
        tell(path, "its job_names and its sequence give different orders")
    if not (operations := document.get("timetable")):
        return
    try:
        titles = [*dict.fromkeys(title for operation in operations for title in operation)]
        table = Exported([titles, *([row.get(title) for title in titles] for row in operations)])
        edits = Edits(path, table, schedule.instance)
        edits.check()
        edits.check_whole()
        edits.check_against(schedule, is_replanning=False)
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        reason = f" ({error})" * isinstance(error, ValueError)
        tell(path, f"its timetable has been edited{reason}, and does not count")


def _result_in(path: str, content: bytes) -> Result:
    document = _checked(_parsed(content))
    if "history" not in document:
        raise ValueError("this is no whole result, such as `mga solve --output plan.json` saves")
    with _telling_damage():
        result = _result(path, document)
    name_edits(path, document, result.schedule)
    return result


@contextlib.contextmanager
def _telling_damage() -> Iterator[None]:
    try:
        yield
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
    if document["version"] not in range(1, VERSION + 1):
        raise ValueError(
            f"its format has version {checks.show(document['version'])}, and this mga reads "
            f"versions up to {VERSION}; upgrade mga"
        )
    return document


def _shop(document: Document) -> Instance:
    saved = _typed(document, "instance", (dict,))
    given = {field: saved[field] for field in ("times", "job_names", "machine_names", "name")}
    shop = Instance(**given, **{field: saved.get(field) for field in _OPTIONAL_FIELDS})
    return shop._on(from_saved(saved[CALENDAR_KEY])) if CALENDAR_KEY in saved else shop


def _schedule(document: Document) -> Schedule:
    return restored(_shop(document), document["sequence"], document)


def _objectives(document: Document, schedule: Schedule) -> tuple[str, ...]:
    keys = ["objective", *["tie_break"] * ("tie_break" in document)]
    return tuple(checks.choice(key, document[key], schedule.measures) for key in keys)


def _changes(document: Document) -> Changes:
    saved = _typed(document, "changes", (dict,))
    moves = {key: _typed(saved, key, (dict,)) for key in ("earlier", "later")}
    for jobs in moves.values():
        for name in jobs:
            _typed(jobs, name, _NUMBER)
    others = [field.name for field in fields(Changes) if field.name not in (*moves, "now")]
    names: dict[str, Any] = {key: tuple(map(str, _typed(saved, key, (list,)))) for key in others}
    previous = Snapshot.from_plain(document[PREVIOUS_KEY]) if PREVIOUS_KEY in document else None
    return Changes(now=_typed(saved, "now", _NUMBER), **moves, **names)._since(previous)


def _result(path: str, document: Document) -> Result:
    schedule = _schedule(document)
    objective, *second = _objectives(document, schedule)
    value, actual = _typed(document, "value", _NUMBER), schedule.measures[objective]
    if not math.isclose(value, actual, rel_tol=NOISE):
        fault = f"its value is {value}, but its sequence and times give {actual}"
        if document["version"] == VERSION or not _has_recurring_decimals(schedule.instance):
            raise ValueError(fault)
        tell(path, f"{fault}, since times such as a third are no longer rounded")
        value = actual
    if document["job_names"] != list(schedule.job_names):
        raise ValueError("its job_names and its sequence give different orders")
    history = tuple(
        Improvement(*(_typed(step, field, _NUMBER) for field in Improvement._fields))
        for step in document["history"]
    )
    run = {field: _typed(document, field, types) for field, types in RUN_FIELDS.items()}
    run["tie_break"] = second[0] if second else None
    run["changes"] = _changes(document) if "changes" in document else None
    return Result(schedule=schedule, objective=objective, value=value, history=history, **run)


def _has_recurring_decimals(shop: Instance) -> bool:
    """Such times were rounded in plans of versions 1 and 2, which could make a job seem late."""
    dates = [own for own in (shop.due_dates, shop.release_dates) if own is not None]
    tables = [shop.times, *dates, *(shop._rules.times() if shop._rules else ())]
    return any((table.round(_MOST_DECIMALS) != table).any() for table in tables)


def _typed(document: Document, key: str, types: tuple[type, ...]) -> Any:
    if type(document[key]) not in types:
        raise TypeError(f"{key} is {checks.show(document[key])}")
    return document[key]
