"""The keys of a JSON object that stand beside its times: units, rules, and what is left out."""

from __future__ import annotations

import json
import re
from typing import Any

from mga._base.checks import show
from mga._readers.errors import ReadError
from mga._readers.headers import matching, units, words
from mga._readers.headers.units import Kind
from mga._readers.headers.words import Role
from mga._readers.layouts.other_tables import JOB_SHOP
from mga._readers.ledger import NOT_USED, Use
from mga._readers.log import ReadLog

PER_JOB = (Role.WEIGHT, Role.PRIORITY, Role.DUE, Role.RELEASE)
_MAX_DEPTH = 4


def counts_stages(key: str) -> bool:
    """Whether a key such as "n_machines" gives the size of the shop."""
    return not re.search("(?i)per|each|parallel|server", key)


def are_machine_counts(value: Any) -> bool:
    """Whether a list under "machines" counts them stage by stage, as against numbering them."""
    if type(value) is not list or not all(type(item) is int for item in value):
        return False
    is_small = all(0 < item <= words.MOST_PARALLEL for item in value)
    return is_small and value != sorted(set(value))


def heed(keys: dict[str, Any], log: ReadLog, depth: int = 0) -> ReadLog:
    """Refuse or tell of the rules among the keys, and take up a unit of time."""
    for key, value in keys.items():
        label = words.label(key)
        if (
            Role.UNIT in label.roles and label.role in (Role.UNIT, Role.TIME)
        ) or key.casefold() == "units":
            log = _with_unit(key, value, log) if isinstance(value, str) else log
        elif label.role is Role.MACHINE and _is_nested(value, list):
            _check_routes(key, value, log)
        elif label.role in words.RULES or (
            label.role is Role.MACHINE and are_machine_counts(value)
        ):
            _check_rule(key, value, label.role, log)
        elif isinstance(value, dict) and depth < _MAX_DEPTH:
            log = heed(value, log, depth + 1)
    return log


def account_for(keys: dict[str, Any], log: ReadLog) -> None:
    """The keys that are left beside the times. Those that name jobs, stages and units are used."""
    for key, value in keys.items():
        label = words.label(key)
        if label.role in PER_JOB:
            is_used = label.sure and isinstance(value, list | dict)
        elif label.role in (Role.JOB, Role.MACHINE):
            is_used = not _is_nested(value, dict) or not _has_numbers(value)
        else:
            is_used = key in ("n", "m") or Role.UNIT in label.roles or label.role in words.RULES
        if is_used:
            continue
        is_data = isinstance(value, list | dict) or label.role in PER_JOB
        matters = (
            is_data
            and _has_numbers(value)
            and not words.is_result(key)
            and label.role is not Role.ID
        )
        topic = matching.topic_of(key) if value else None
        why = matching.not_planned(topic) if topic else "the plan does not allow for it"
        use = Use(NOT_USED, why) if matters or topic else Use(is_settled=True)
        log.ledger.others.append((None, key, use))


def _has_numbers(value: Any) -> bool:
    pending = [value]
    while pending:
        item = pending.pop()
        if type(item) in (int, float):
            return True
        if isinstance(item, dict):
            pending += [v for key, v in item.items() if words.label(key).role is not Role.ID]
        elif isinstance(item, list):
            pending += item
    return False


def _is_nested(value: Any, kind: type) -> bool:
    return type(value) is list and bool(value) and all(type(item) is kind for item in value)


def _with_unit(key: str, text: str, log: ReadLog) -> ReadLog:
    unit = units.named(text)
    if unit.kind is Kind.TIME:
        return log.with_unit(unit.name)
    if unit.kind in (Kind.RATE, Kind.MEASURE):
        raise ReadError(f"{show(key)} is {show(text)}, so the numbers are not times")
    if unit.kind is Kind.UNKNOWN or log.options.time_unit:
        log.assume("the numbers are all times", f"{show(text)} is no unit of time of known length")
    return log


def _check_routes(key: str, routes: list[list[Any]], log: ReadLog) -> None:
    if len({json.dumps(sorted(map(str, route))) for route in routes}) > 1:
        raise ReadError(
            f"{show(key)} gives jobs or stages their own machines: a job shop or parallel machines"
        )
    if any(route != routes[0] for route in routes):
        raise ReadError(f"{show(key)} gives a route for each job: {JOB_SHOP}")
    if list(map(str, routes[0])) != sorted(map(str, routes[0]), key=lambda text: (len(text), text)):
        log.assume(
            f"the times stand in the order of the route in {show(key)}", "otherwise reorder them"
        )


def _check_rule(key: str, value: Any, role: Role | None, log: ReadLog) -> None:
    if role is Role.ROUTE and _is_nested(value, list):
        return _check_routes(key, value, log)
    role = Role.PARALLEL if role is Role.MACHINE else role
    items = (
        list(value.values())
        if isinstance(value, dict)
        else value
        if type(value) is list
        else [value]
    )
    if role in (Role.PARALLEL, Role.FACTORY):
        is_size = role is Role.PARALLEL and type(value) is int and counts_stages(key)
        is_name = role is Role.FACTORY and (len(items) == 1 and type(value) is not int)
        if is_size or is_name or all(item in (1, None) for item in items):
            return None
    elif value is None or value is False or value == [] or (role is Role.SETUP and not value):
        return None
    if role is Role.FACTORY and re.search("(?i)factories|plants|lines", key):
        raise ReadError(f"{show(key)} gives {words.RULES[role]}, but a shop has one")
    if role in (Role.PARALLEL, Role.SETUP):
        raise ReadError(f"{show(key)} gives {words.RULES[role]}; put it beside the times")
    why = words.in_no_known_form(role)
    return log.ledger.others.append((None, key, Use(NOT_USED, why)))
