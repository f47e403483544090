"""The line's rules and its clock in JSON, under the names of `Instance`'s arguments."""

from __future__ import annotations

from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from mga._api.shifts import amended
from mga._base import checks
from mga._base.checks import show
from mga._problem.fields import FIELDS, Field, Kind
from mga._problem.instance import PER_JOB
from mga._problem.labels import named_axis
from mga._problem.line import shapes
from mga._problem.shifts.calendar import Calendar
from mga._problem.shifts.saved import CALENDAR_KEY, from_saved
from mga._readers.errors import ReadError, as_read_errors
from mga._readers.grids import cells
from mga._readers.grids.converter import Converter, TimeAxis, typed
from mga._readers.headers import matching, terms, words
from mga._readers.ledger import USED, Use
from mga._readers.log import ReadLog
from mga._readers.options import moment
from mga._readers.plan import RULES_KEY, VERSION
from mga._readers.resolving.draft import ByJob, Draft, Given
from mga._readers.resolving.resolve import counts_first
from mga._readers.text import json_keys
from mga._readers.text.json_shapes import is_matrix

_FIELDS = tuple(name for name in FIELDS if name not in PER_JOB)
_OWN_KEYS = (*_FIELDS, "start", "job_columns", "shifts", "holidays")
_ALSO_WRITTEN = ("times", "job_names", "machine_names", "name", "version", "time_unit", RULES_KEY)
_NEWER_KEYS = {
    *("version", "machine_speeds", "allowed_machines", "machine_setup_times", "max_pauses"),
    *("machine_times", "batch_capacities", "job_sizes", "pins"),
}


def check_version(node: dict[str, Any]) -> None:
    version = node.get("version")
    if type(version) is int and version > VERSION and "job_names" in node:
        raise ReadError(
            f"its format has version {show(version)}, and this mga reads up to version "
            f"{VERSION}; upgrade mga"
        )


def with_soft_deadlines(node: dict[str, Any], log: ReadLog) -> dict[str, Any]:
    """As in a table, "deadlines" alone are due dates, unless the shop is plainly a newer one."""
    others = node.keys() - {"deadlines"}
    has_due_dates = any(words.label(key).role is words.Role.DUE for key in others)
    is_newer = others & _NEWER_KEYS or others >= {"times", "job_names", "machine_names", "name"}
    if node.get("deadlines") is None or has_due_dates or is_newer:
        return node
    log.effects.append(
        "'deadlines' as due dates, which a plan may miss (the key 'hard_deadlines' makes them hard)"
    )
    return {"due_dates" if key == "deadlines" else key: value for key, value in node.items()}


def fields_in(keys: dict[str, Any]) -> dict[str, str]:
    """For each key that states a rule, which."""
    found = {key: _field(key, value) for key, value in keys.items()}
    return {key: field for key, field in found.items() if field}


def _field(key: str, value: Any) -> str | None:
    if key == "start":
        return key if type(value) is str and typed(value, "").kind == cells.DATE else None
    if key == "machine_times" and is_matrix(value):  # It then gives the times themselves.
        return None
    if key in ("hard_deadlines", "hard_deadline"):
        return "deadlines"
    if key in _OWN_KEYS:
        return key
    label = words.label(key)
    if terms.FAMILY.is_in(key) and type(value) is list and not terms.SETUP.is_in(key):
        return "families"
    if label.role is words.Role.MACHINE and not label.numbered:
        return "machines_per_stage" if json_keys.are_machine_counts(value) else None
    own = matching.line_field(key) if label.role in words.RULES or label.role is None else None
    is_size = (
        own is FIELDS["machines_per_stage"] and type(value) is int and json_keys.counts_stages(key)
    )
    return own.name if own and own.axes and not is_size and type(value) is not str else None


def n_stages(given: dict[str, tuple[str, Any]]) -> int | None:
    _, counts = given.get("machines_per_stage", ("", None))
    return len(counts) if type(counts) is list else None


def exact(node: dict[str, Any], log: ReadLog) -> Draft | None:
    """A shop as mga writes it, whose names are names whatever they look like."""
    times, jobs, machines = (node.get(key) for key in ("times", "job_names", "machine_names"))
    options = log.options
    if not all(type(value) is list and value for value in (times, jobs, machines)):
        return None
    if options.describe_a_table or options.jobs == "columns" or options.blanks_as_zero:
        return None
    is_converted = log.unit and options.time_unit not in (None, log.unit)
    given = {field: node[field] for field in PER_JOB if node.get(field) is not None}
    is_known = node.keys() <= {*_OWN_KEYS, *PER_JOB, *_ALSO_WRITTEN, CALENDAR_KEY}
    if is_converted or not is_known:
        return None
    try:  # Its cells may be durations or dates, and if not, a table says what is wrong.
        n_jobs, n_stages = checks.matrix_shape(times)
        numbers = checks.number_array(times, 2, lambda *_: "")
        jobs = named_axis("job", "J", n_jobs, jobs, None).names
        machines = named_axis("machine", "M", n_stages, machines, None).names
    except (ValueError, TypeError):
        return None
    if not all(_is_exact(FIELDS[name], own, n_jobs) for name, own in given.items()):
        return None
    log.ledger.others.extend(
        (None, key, Use(USED, key.replace("_", " "))) for key in ("times", *given)
    )
    draft = Draft(numbers, jobs, machines, TimeAxis(options.time_unit or log.unit))
    return draft.state(log, *(Given(FIELDS[name], show(name), own) for name, own in given.items()))


def _is_exact(own: Field, values: Any, n_jobs: int) -> bool:
    kinds = {int, float, type(own.neutral)}
    is_plain = type(values) is list and len(values) == n_jobs and set(map(type, values)) <= kinds
    return is_plain and (own.neutral is None or min(values) >= 0)


def state(shop: Draft, given: dict[str, tuple[str, Any]], log: ReadLog) -> Draft:
    """`given` has each field's key and value. Times in it may be durations or dates."""
    shop.time_axis.follow(log)
    values = {name: value for name, (_, value) in given.items() if value is not None}
    log.ledger.others.extend(
        (None, given[name][0], Use(USED, name.replace("_", " "))) for name in values
    )
    on_clock = {name: values.pop(name, None) for name in ("shifts", "holidays")}
    on_clock["downtime"] = values.pop("downtime") if _is_text(values.get("downtime")) else None
    _doubt_start(values.pop("start", None), values, log)
    if type(columns := values.pop("job_columns", {})) is not dict:
        raise ReadError(f"job_columns must be a dict of columns, not {show(columns)}")
    _add_families(values, shop, log)
    shop.labels |= columns
    stated = [
        _statement(FIELDS[name], given.get(name, (name,))[0], value, log)
        for name, value in values.items()
    ]
    for own in counts_first([own for own in stated if own]):
        shop.state(log, _by_operation(own, shop, log) or own)
    if text := next(filter(None, on_clock.values()), None):
        Converter(log, shop.time_axis).start_for(typed("", "shifts")._replace(text=str(text)))
        with as_read_errors():
            shop.calendar = amended(
                shop.calendar or Calendar(), *(v or None for v in on_clock.values())
            )
    return shop


def on_saved_calendar(shop: Draft, saved: Any) -> Draft:
    """Keys that were added by hand count as flags do: shifts replace, and time off adds."""
    with as_read_errors():
        calendar, own = from_saved(saved), shop.calendar or Calendar()
    closures = calendar.closures + own.closures
    shop.calendar = replace(own if own.shifts else calendar, closures=closures, now=0)
    return shop


def _doubt_start(start: datetime | None, values: dict[str, Any], log: ReadLog) -> None:
    kinds = {FIELDS[name].kind for name in _FIELDS if values.get(name)}
    is_moved = start and moment(log.options.start or start) != moment(start)
    if is_moved and kinds & {Kind.MOMENT, Kind.PERIODS}:
        remedy = f"they were counted from {start}"
        log.assume("breaks and ready times in numbers count from the new start", remedy)


def _is_text(value: Any) -> bool:
    """Whether downtime is written like "Oven: 2030-03-05 08:00..12:00", and not in pairs."""
    items = list(value.values()) if type(value) is dict else value
    if type(value) is dict and all(type(item) is list and len(item) == 2 for item in items):
        return all(".." in str(part) and type(part) is str for item in items for part in item)
    return type(value) is str or (type(items) is list and bool(items) and all(map(_is_line, items)))


def _is_line(item: Any) -> bool:
    return type(item) is str or (type(item) is list and len(item) == 1 and type(item[0]) is str)


def _statement(own: Field, key: str, value: Any, log: ReadLog) -> Given | None:
    if key != own.name and not matching.is_whole(own, key):
        log.assume(f"{show(key)} gives {own.title}", f"otherwise {log.spell_meaning(key)}")
    is_idle = own.name == "machines_per_stage" and key != own.name and set(_leaves(value)) == {1}
    return None if is_idle else Given(own, show(key), value, words.label(key).unit)


def _by_operation(own: Given, shop: Draft, log: ReadLog) -> ByJob | None:
    """Setups in a table of the shape of the times, which no changeover matrix has."""
    value, (n_jobs, n_stages) = own.value, shop.times.shape
    is_table = type(value) is list and all(
        type(row) is list and len(row) == n_stages for row in value
    )
    if (
        own.field.name != "setup_times"
        or not is_table
        or not len(value) == n_jobs != n_stages
        or shapes.depth(value) != 2
    ):
        return None
    converter = Converter(log, shop.time_axis)
    numbers = [[converter.span(typed(item, own.place), own.unit) for item in row] for row in value]
    return ByJob(own.field, own.place, np.array(numbers, float), range(n_stages))


def _leaves(value: Any) -> list[Any]:
    items = list(value.values()) if type(value) is dict else value
    return (
        [repr(i) if type(i) in (list, dict) else i for i in items]
        if type(items) is list
        else [items]
    )


def _add_families(values: dict[str, Any], shop: Draft, log: ReadLog) -> None:
    """Jobs that are records have their family, like their other details, among their own keys."""
    titles = [title for title in shop.labels if terms.FAMILY.is_in(title)]
    if titles and ("setup_times" in values or "initial_setups" in values):
        given = values.get("families")
        if type(given) is list and len(set(map(str, given))) == len(given):
            values["family_names"] = values.pop("families")
        values.setdefault("families", shop.labels[titles[0]])
        log.ledger.promote(titles[0], "family")
