"""The line's rules and its clock in JSON, under the names of `Instance`'s arguments."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from typing import Any

from mga._api.shifts import amended
from mga._base.checks import show
from mga._problem.fields import LINE_FIELDS
from mga._problem.instance import PER_JOB, Instance
from mga._problem.line import shapes
from mga._problem.shifts.calendar import Calendar
from mga._problem.shifts.saved import CALENDAR_KEY, from_saved
from mga._readers.account import Account, ReadError, as_read_errors, build
from mga._readers.grids import cells
from mga._readers.grids.scale import Scale, assume_unit, typed
from mga._readers.headers import terms, words
from mga._readers.headers.names import Stages
from mga._readers.layouts import job_rules, left_out, stage_rules
from mga._readers.layouts.stage_rules import Rules
from mga._readers.options import moment
from mga._readers.plan import RULES_KEY, VERSION
from mga._readers.text import json_keys

_OWN_KEYS = (*LINE_FIELDS, "start", "job_columns", "shifts", "holidays", "no_wait", "blocking")
_SPANS = ("setup_times", "initial_setups", "min_waits", "max_waits")
_MOMENTS = ("ready_times", "breaks", "downtime")
_BY_STAGE = (*_SPANS, *_MOMENTS, "buffers", "no_idle", "machines_per_stage", "unit_names")
_ALSO_WRITTEN = ("times", "job_names", "machine_names", "name", "version", "time_unit", RULES_KEY)
_MAX_DEPTH = 8


def check_version(node: dict[str, Any]) -> None:
    version = node.get("version")
    if type(version) is int and version > VERSION and "job_names" in node:
        raise ReadError(
            f"its format has version {show(version)}, and this mga reads up to version "
            f"{VERSION}; upgrade mga"
        )


def fields_in(keys: dict[str, Any]) -> dict[str, str]:
    """For each key that states a rule, which."""
    found = {key: _field(key, value) for key, value in keys.items()}
    return {key: field for key, field in found.items() if field}


def _field(key: str, value: Any) -> str | None:
    if key == "start":
        return key if type(value) is str and typed(value, "").kind == cells.DATE else None
    if key in _OWN_KEYS:
        return key
    label = words.label(key)
    if terms.FAMILY.is_in(key) and type(value) is list and not terms.SETUP.is_in(key):
        return "families"
    if label.role is words.Role.MACHINE and not label.numbered:
        return "machines_per_stage" if json_keys.are_machine_counts(value) else None
    rule = stage_rules.rule_of(key) if label.role in left_out.RULES or label.role is None else None
    if rule == "machines_per_stage" and type(value) is int and json_keys.counts_stages(key):
        return None
    if rule == "setup_times" and terms.INITIAL.is_in(key):
        return "initial_setups"
    return None if type(value) is str else rule


def n_stages(given: dict[str, tuple[str, Any]]) -> int | None:
    _, counts = given.get("machines_per_stage", ("", None))
    return len(counts) if type(counts) is list else None


def exact(node: dict[str, Any], account: Account) -> Instance | None:
    """A shop as mga writes it, whose names are names whatever they look like."""
    times, jobs, machines = (node.get(key) for key in ("times", "job_names", "machine_names"))
    options = account.options
    if not all(type(value) is list and value for value in (times, jobs, machines)):
        return None
    if options.describe_a_table or options.jobs == "columns" or options.blanks_as_zero:
        return None
    is_converted = account.unit and options.time_unit not in (None, account.unit)
    given = {field: node[field] for field in PER_JOB if node.get(field) is not None}
    is_known = node.keys() <= {*_OWN_KEYS, *PER_JOB, *_ALSO_WRITTEN, CALENDAR_KEY}
    if is_converted or not is_known:
        return None
    try:
        unit = options.time_unit or account.unit
        return build(times, job_names=jobs, machine_names=machines, time_unit=unit, **given)
    except ReadError:
        return None  # Its cells may be durations or dates, and if not, a table says what is wrong.


def applied(shop: Instance, given: dict[str, tuple[str, Any]], account: Account) -> Instance:
    """`given` has each rule's key and value. Times in it may be durations or dates."""
    scale = Scale(account, shop.time_unit)
    if account.options.start is not None:
        scale.unit = scale.unit or assume_unit(account)
    values = {field: value for field, (_, value) in given.items() if value is not None}
    on_clock = {f: values.pop(f, None) for f in ("shifts", "holidays")}
    on_clock["downtime"] = values.pop("downtime") if _is_text(values.get("downtime")) else None
    _doubt_start(values.pop("start", None), values, account)
    rules: Rules = {}
    with as_read_errors():
        for field, value in values.items():
            rules |= _rule(field, given[field][0], value, shop, scale)
        if rules:
            account.note(stage_rules.describe(rules))
        rules = _with_columns(rules, shop)
        shop = shop.replace(**rules, time_unit=scale.unit, start=account.options.start)
        if not any(on_clock.values()):
            return shop
        scale.start_for(
            typed("", "shifts")._replace(text=str(next(filter(None, on_clock.values()))))
        )
        return shop._on(amended(Calendar(), *(value or None for value in on_clock.values())))


def on_saved_calendar(shop: Instance, saved: Any) -> Instance:
    """Keys that were added by hand count as flags do: shifts replace, and time off adds."""
    with as_read_errors():
        calendar, own = from_saved(saved), shop._calendar or Calendar()
        closures = calendar.closures + own.closures
        return shop._on(replace(own if own.shifts else calendar, closures=closures, now=0))


def _doubt_start(start: datetime | None, values: Rules, account: Account) -> None:
    has_moments = any(values.get(field) for field in _MOMENTS)
    if start and has_moments and moment(account.options.start or start) != moment(start):
        remedy = f"they were counted from {start}"
        account.assume("breaks and ready times in numbers count from the new start", remedy)


def _is_text(value: Any) -> bool:
    """Whether downtime is written like "Oven: 2030-03-05 08:00..12:00", and not in pairs."""
    items = list(value.values()) if type(value) is dict else value
    if type(value) is dict and all(type(item) is list and len(item) == 2 for item in items):
        return all(".." in str(part) and type(part) is str for item in items for part in item)
    return type(value) is str or (type(items) is list and bool(items) and all(map(_is_line, items)))


def _is_line(item: Any) -> bool:
    return type(item) is str or (type(item) is list and len(item) == 1 and type(item[0]) is str)


def _rule(field: str, key: str, value: Any, shop: Instance, scale: Scale) -> Rules:
    if field in ("no_wait", "blocking"):
        is_on = typed(value, show(key)).answer()
        return {"max_waits" if field == "no_wait" else "buffers": 0} if is_on else {}
    unit = words.label(key).unit
    if field in (*_SPANS, *_MOMENTS):
        read = scale.moment if field in _MOMENTS else scale.span
        read_cell = scale.limit if field == "max_waits" else read
        is_as_given = (unit or scale.account.unit) in (None, scale.unit)
        value = _converted(value, lambda v: read_cell(typed(v, show(key)), unit), is_as_given)
    if field in _BY_STAGE and type(value) is dict:
        stages = Stages(shop.machine_names)
        found = {name: stages.find(name) for name in value}
        if field != "setup_times" or shapes.depth(value) != 2:
            value = {n if at is None else stages.names[at]: value[n] for n, at in found.items()}
    if field == "setup_times" and _is_per_operation(value, shop):
        return job_rules.per_operation(field, shop.replace(times=value).times.astype(float))
    if field == "machines_per_stage" and key != field and set(_leaves(value)) == {1}:
        return {}
    return {field: value}


def _is_per_operation(value: Any, shop: Instance) -> bool:
    """A table of the shape of the times, which no changeover matrix has."""
    is_table = type(value) is list and all(type(row) is list for row in value)
    shape = (len(value), len(value[0])) if is_table and value else None
    return shape == shop.times.shape and shop.n_jobs != shop.n_machines and shapes.depth(value) == 2


def _leaves(value: Any) -> list[Any]:
    items = list(value.values()) if type(value) is dict else value
    return (
        [repr(i) if type(i) in (list, dict) else i for i in items]
        if type(items) is list
        else [items]
    )


def _converted(value: Any, read: Callable[[Any], Any], is_as_given: bool, depth: int = 0) -> Any:
    if depth > _MAX_DEPTH:
        raise ReadError("the JSON is nested too deeply")
    if type(value) is dict:
        return {key: _converted(v, read, is_as_given, depth + 1) for key, v in value.items()}
    if type(value) is list:
        if is_as_given and set(map(type, value)) <= {int, float}:
            return value
        return [_converted(item, read, is_as_given, depth + 1) for item in value]
    is_number = type(value) in (int, float) and not is_as_given
    return read(value) if type(value) is str or is_number else value


def _with_columns(rules: Rules, shop: Instance) -> Rules:
    """Jobs that are records have their family, like their other details, among their own keys."""
    columns = dict(shop.job_columns or {})
    if type(rules.get("job_columns")) is dict:
        rules["job_columns"] = columns | rules["job_columns"]
    titles = [title for title in columns if terms.FAMILY.is_in(title)]
    has_tables = "setup_times" in rules or "initial_setups" in rules
    if titles and has_tables:
        if "families" in rules and len(set(map(str, rules["families"]))) == len(rules["families"]):
            rules["family_names"] = rules.pop("families")
        rules.setdefault("families", columns[titles[0]])
    return rules
