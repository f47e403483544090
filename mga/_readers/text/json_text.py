"""JSON: a matrix, an object around one, or records. Each becomes rows for the table readers."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from mga._base.checks import show
from mga._problem.shifts.saved import CALENDAR_KEY
from mga._readers.errors import ReadError, listed
from mga._readers.grids import dates
from mga._readers.grids.building import grid_of
from mga._readers.grids.grid import Grid
from mga._readers.headers import words
from mga._readers.headers.words import Role
from mga._readers.layouts import orientation, other_tables
from mga._readers.log import ReadLog
from mga._readers.plan import RULES_KEY
from mga._readers.plant import assembly
from mga._readers.plant.sheet import Sheet
from mga._readers.plant.survey import survey
from mga._readers.resolving.draft import Draft, Entry
from mga._readers.text import json_keys, json_rules, json_sheets
from mga._readers.text.json_keys import PER_JOB
from mga._readers.text.json_shapes import (
    Rows,
    are_operations,
    as_operations,
    is_flat,
    is_matrix,
    is_record,
    role_of,
    with_machines,
)

_START = re.compile(r'\s*(?://.*\s+)*(?:\{\s*(?:["}\']|\Z)|\[\s*(?:[\[\]{"-]|\d[\d.]*\s*[,\]]|\Z))')
_COMMENT_LINE = re.compile(r"^[ \t]*//.*", re.MULTILINE)
#: Objects under these keys only group the shop's other keys.
_GROUPS = ("rules", "constraints", "settings", "calendar")
_MAX_DEPTH = 5


def is_json(text: str) -> bool:
    return bool(_START.match(text))


def grid_of_records(text: str, log: ReadLog) -> Grid | None:
    """A file that is only a list of records may be any one of a plant's tables."""
    node = _parse(_COMMENT_LINE.sub("", text))
    is_records = type(node) is list and all(type(item) is dict and is_record(item) for item in node)
    sheet = json_sheets.sheet_of("", node, [], log) if is_records else None
    return sheet.grid if sheet else None


def read_entries(text: str) -> list[Entry]:
    entries = _entries(_parse(_COMMENT_LINE.sub("", text)), None, 0)
    if not entries:
        raise ReadError('the JSON holds no table of times, such as {"times": [[3, 2], [1, 4]]}')
    return entries


def _parse(text: str) -> Any:
    decoder, documents = json.JSONDecoder(object_pairs_hook=_object), []
    at = len(text) - len(text.lstrip())
    try:
        while at < len(text):  # JSON Lines has a document on each line.
            document, at = decoder.raw_decode(text, at)
            documents.append(document)
            while at < len(text) and text[at].isspace():
                at += 1
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise ReadError(f"{place} is not valid JSON: {error.msg}") from None
    except RecursionError:
        raise ReadError("the JSON is nested too deeply") from None
    except ReadError:
        raise
    except ValueError:
        raise ReadError("the JSON holds a number that is too long") from None
    return documents[0] if len(documents) == 1 else documents


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any] | str:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise ReadError(f"the JSON gives the key {show(key)} twice in one object")
        found[key] = value
    if found.keys() == {"value", "unit"} and type(found["value"]) in (int, float):
        return f"{found['value']} {found['unit']}"
    return found


def _entries(node: Any, name: str | None, depth: int) -> list[Entry]:
    if not isinstance(node, list | dict) or not node or depth > _MAX_DEPTH:
        return []
    if is_matrix(node):
        return [Entry(name, lambda log: _read_rows(node, log))]
    if (records := as_operations(node)) is not None:
        return [Entry(name, lambda log: _read_records(records, {}, log))]
    if isinstance(node, list):
        if all(map(is_record, node)):
            return [Entry(name, lambda log: _read_records(node, {}, log))]
        return [entry for item in node for entry in _entries(item, None, depth + 1)]
    name = node["name"] if isinstance(node.get("name"), str) else name
    json_rules.check_version(node)
    if "timetable" in node and isinstance(node.get("instance"), dict):  # A saved plan.
        return _entries({"version": node.get("version")} | node["instance"], name, depth + 1)
    if times := _table_key(node):
        return [Entry(name, partial(_read_shop, node, times))]
    for key, value in node.items():
        if (
            role_of(key) in words.NOT_TIMES
            and is_matrix(value)
            and not depth
            and not any(isinstance(v, dict) for v in node.values())
        ):
            raise ReadError(
                "the JSON holds no processing times: "
                f"{show(key)} gives {words.NOT_TIMES[role_of(key)]}"
            )
    if _is_labelled_table(node):
        return [Entry(name, lambda log: _read_labelled(node, log))]
    inner = {
        key: _entries(item, key, depth + 1)
        for key, item in node.items()
        if role_of(key) not in words.NOT_TIMES or role_of(key) is Role.FACTORY
    }
    around = {key: item for key, item in node.items() if not inner.get(key)}
    return [
        Entry(entry.name, partial(_read_within, entry, around))
        for entries in inner.values()
        for entry in entries
    ]


def _read_within(entry: Entry, around: dict[str, Any], log: ReadLog) -> Draft:
    return _with_rules(around, lambda rest, own: entry.read(json_keys.heed(rest, own)), log)


def _with_rules(
    keys: dict[str, Any], read: Callable[[dict[str, Any], ReadLog], Draft], log: ReadLog
) -> Draft:
    """`read` makes the shop from the keys that state no rule, and is no list of a plant's."""
    if CALENDAR_KEY in keys:
        others = {key: value for key, value in keys.items() if key != CALENDAR_KEY}
        return json_rules.on_saved_calendar(_with_rules(others, read, log), keys[CALENDAR_KEY])
    keys = keys | {
        k: v for key in _GROUPS if type(keys.get(key)) is dict for k, v in keys[key].items()
    }
    keys = {log.meanings.read(key): value for key, value in keys.items()}
    keys = {key: value for key, value in keys.items() if key not in ("Ignore", "Note")}
    stages = _stage_names(keys)
    tables = {key: json_sheets.sheet_of(key, value, stages, log) for key, value in keys.items()}
    sheets = {key: sheet for key, sheet in tables.items() if sheet}
    fields = json_rules.fields_in({k: v for k, v in keys.items() if k not in sheets})
    given = {field: (key, keys[key]) for key, field in fields.items()}
    if len(given) < len(fields):
        raise ReadError(f"two of {listed(map(show, fields))} state the same rule")
    if "start" in given:
        start = dates.parse_dates([keys["start"]], "'start'")[0]
        log, given["start"] = log.with_defaults(start=start), ("start", start)
    rest = {k: v for k, v in keys.items() if k not in (*fields, *sheets, *_GROUPS)}
    log = json_keys.heed({k: v for k, v in rest.items() if type(v) is str}, log)
    if (counts := json_rules.n_stages(given)) is not None:
        rest.setdefault("m", counts)
    shop = _plant(list(sheets.values()), partial(read, rest), log)
    return json_rules.state(shop, given, log) if given else shop


def _stage_names(keys: dict[str, Any]) -> list[Any]:
    for key, value in keys.items():
        if role_of(key) is Role.MACHINE and isinstance(value, list | dict) and value:
            names = [v.get("name", v.get("stage")) if type(v) is dict else v for v in value]
            if all(type(name) is str for name in names):
                return names
    return []


def _plant(sheets: list[Sheet], read: Callable[[ReadLog], Draft], log: ReadLog) -> Draft:
    log.ledger.sheets.extend(own.grid for own in sheets if not words.is_result(own.name))
    found = assembly.entries(sheets, [Entry(None, read)], orientation.read_table, log)
    return found[0].read(log) if found else read(log)


def _is_labelled_table(node: Any) -> bool:
    if not isinstance(node, dict) or not node:
        return False
    return all(map(is_flat, node.values())) or all(map(is_record, node.values()))


def _table_key(node: dict[str, Any]) -> str | None:
    """The key of the times, if the object describes one shop."""
    tables = [
        key
        for key, value in node.items()
        if role_of(key) not in words.NOT_TIMES
        and not json_rules.fields_in({key: value})
        and (
            is_matrix(value)
            or (
                as_operations(value) is not None
                and role_of(key) in (Role.TIME, Role.JOB, Role.MACHINE)
            )
            or (type(value) is list and value and all(map(is_record, value)))
            or (_is_labelled_table(value) and role_of(key) in (Role.TIME, Role.JOB))
        )
    ]
    for role in (Role.TIME, Role.JOB):
        if named := [k for k in tables if role_of(k) is role and not words.label(k).numbered]:
            return named[0]
    return tables[0] if len(tables) == 1 else None


def _read_shop(node: dict[str, Any], key: str, log: ReadLog) -> Draft:
    node = json_rules.with_soft_deadlines(node, log)

    def read(rest: dict[str, Any], own: ReadLog) -> Draft:
        return json_rules.exact(node, own) or _read_times(node, key, rest, own)

    stages = _stage_names(node)
    tables = [json_sheets.sheet_of(k, v, stages, log) for k, v in node.items()]
    is_joined = survey(list(filter(None, tables)), log, beside_times=False).orders
    keys = {other: value for other, value in node.items() if other != key or is_joined}
    keys.pop(RULES_KEY, None)
    return _with_rules(keys, read, log)


def _read_times(node: dict[str, Any], key: str, rest: dict[str, Any], log: ReadLog) -> Draft:
    log.note(f"times from {show(key)}")
    log = json_keys.heed(rest, other_tables.heed_titles((key,), log))
    table = node[key]
    if is_matrix(table) and key == "data" and is_flat(node.get("columns")):
        return _read_rows([list(node["columns"]), *table], log.with_defaults(header=True))
    json_keys.account_for(rest, log)
    per_job = {
        k: v
        for k, v in rest.items()
        if role_of(k) in PER_JOB and words.label(k).sure and is_flat(v) and v
    }
    if is_matrix(table):
        return _read_matrix(table, rest, per_job, log)
    if per_job:
        log.assume(f"{listed(map(show, per_job))} is not needed", "otherwise put it in each job")
    if (records := as_operations(table)) is not None:
        return _read_records(records, {}, log)
    if isinstance(table, dict):
        return _read_labelled(table, log)
    return _read_records(table, rest, log)


def _find(node: dict[str, Any], role: Role) -> Any:
    """The list under a key with this role, or failing that a count."""
    values = [v for key, v in node.items() if role_of(key) is role and words.label(key).sure]
    if role is Role.MACHINE:
        values += [
            v
            for key, v in node.items()
            if role_of(key) is Role.PARALLEL and type(v) is int and json_keys.counts_stages(key)
        ]
        values = [v for v in values if not json_keys.are_machine_counts(v)]
    symbol = {Role.JOB: "n", Role.MACHINE: "m"}.get(role)
    values += [node[symbol]] if symbol in node else []
    lists = [value for value in values if type(value) is list and is_flat(value)]
    return next(iter(lists + [value for value in values if type(value) is int]), None)


def _read_matrix(
    matrix: Rows, rest: dict[str, Any], per_job: dict[str, Any], log: ReadLog
) -> Draft:
    jobs, machines = _find(rest, Role.JOB), _find(rest, Role.MACHINE)
    per_job = {key: _by_job(key, values, jobs) for key, values in per_job.items()}
    sizes = [(0, value) for value in (jobs, *per_job.values())] + [(1, machines)]
    counts = {(axis, len(v) if type(v) is list else v) for axis, v in sizes if v is not None}
    if not counts:
        return _read_rows(matrix, log)
    matrix = _job_rows(matrix, counts, log)
    n_machines = len(matrix[0])
    names = machines if type(machines) is list else [f"M{k + 1}" for k in range(n_machines)]
    labels = jobs if type(jobs) is list else [f"J{job + 1}" for job in range(len(matrix))]
    rows = [["job", *names, *per_job]]
    rows += [[labels[j], *row, *(v[j] for v in per_job.values())] for j, row in enumerate(matrix)]
    known = log.with_defaults(header=True, first_row=1, job_column="job")
    if log.options.ignore_columns is None:
        known = known.with_defaults(machine_columns=range(2, n_machines + 2))
    return _read_rows(rows, known.settled(jobs="rows", keep_totals=True))


def _by_job(key: str, values: Any, jobs: Any) -> list[Any]:
    if isinstance(values, list):
        return values
    if type(jobs) is not list or set(values) - set(map(str, jobs)):
        raise ReadError(f"{show(key)} names jobs that no list of job names has")
    return [values.get(str(job)) for job in jobs]


def _job_rows(matrix: Rows, counts: set[tuple[int, int]], log: ReadLog) -> Rows:
    """The matrix with a row per job, by the numbers of jobs (axis 0) and machines (axis 1)."""
    shape = (len(matrix), len(matrix[0]))
    for index, row in enumerate(matrix):
        if len(row) != shape[1]:
            raise ReadError(
                f"row {index + 1} of the times has {len(row)}, and row 1 has {shape[1]}"
            )
    fitting = [
        jobs
        for jobs, sizes in (("rows", shape), ("columns", shape[::-1]))
        if all(sizes[axis] == count for axis, count in counts) and log.options.jobs in (None, jobs)
    ]
    if not fitting:
        stated = listed(
            f"{show(count)} {('jobs', 'machines')[axis]}" for axis, count in sorted(counts)
        )
        raise ReadError(f"the times are {shape[0]} × {shape[1]}, but the other keys give {stated}")
    if len(fitting) > 1:
        log.assume("jobs are rows", f"otherwise {log.spell('jobs', 'columns')}")
    if fitting[0] == "rows":
        return matrix
    log.note("a list per machine, turned")
    return [list(row) for row in zip(*matrix, strict=True)]


def _read_labelled(node: dict[str, Any], log: ReadLog) -> Draft:
    """An object with a list or an object for each job, machine or column."""
    values = list(node.values())
    if all(type(value) is list for value in values):
        if orientation.leaning(node) < 0 or any(
            role_of(key) is Role.JOB for key in node if key.isalpha()
        ):
            depth = max(map(len, values))
            columns = [[key, *value, *[None] * (depth - len(value))] for key, value in node.items()]
            return _read_rows([list(row) for row in zip(*columns, strict=True)], log)
        return _read_rows([[key, *value] for key, value in node.items()], log)
    if not all(type(value) is dict for value in values):
        raise ReadError("the JSON mixes lists and objects where a table of times belongs")
    return _read_records([{"": key} | value for key, value in node.items()], {}, log)


def _read_records(records: list[dict[str, Any]], shop: dict[str, Any], log: ReadLog) -> Draft:
    machines = _find(shop, Role.MACHINE)
    names = machines if type(machines) is list else []
    flat = [row for job, record in enumerate(records) for row in _flattened(record, job, names)]
    header = list(dict.fromkeys(key for row in flat for key in row))
    rows = (
        [row.get(key) for key in header] for row in [dict(zip(header, header, strict=True)), *flat]
    )
    grid = grid_of(rows, log, points_are_decimal=True)
    return orientation.read_table(grid, log.with_defaults(header=True, first_row=1))


def _flattened(record: dict[str, Any], job: int, machines: list[Any]) -> list[dict[str, Any]]:
    """A record as a row, or as a row for each of its operations."""
    row: dict[str, Any] = {}
    operations = []
    lists = [key for key, value in record.items() if type(value) is list]
    lists = [key for key in lists if role_of(key) not in words.NOT_TIMES]
    times = next((key for key in lists if role_of(key) is Role.TIME), lists[0] if lists else None)
    for key, value in record.items():
        if are_operations(key, value):
            operations = value
        elif key == times:
            names = machines if len(machines) == len(value) else range(1, len(value) + 1)
            unit = f" ({words.label(key).unit})" * bool(words.label(key).unit)
            row |= {
                (n if type(n) is str else f"M{n}") + unit: t
                for n, t in zip(names, value, strict=True)
            }
        elif isinstance(value, dict) and role_of(key) in (None, Role.TIME, Role.MACHINE):
            row |= value
        else:
            row[key] = json.dumps(value) if isinstance(value, list | dict) else value
    if operations and not any(role_of(key) in (Role.JOB, Role.ID) for key in row):
        row["job"] = row.pop("", f"J{job + 1}")
    return with_machines(operations, row) or [row]


def _read_rows(rows: Rows, log: ReadLog) -> Draft:
    if not any(isinstance(value, str) for value in rows[0]):
        # A bare matrix has no titles and no spacing: each row and each null counts.
        null = 0 if log.options.blanks_as_zero else "null"
        rows = [[null if v is None else v for v in row] if None in row else row for row in rows]
        log = log.with_defaults(header=False, first_row=1)
    return orientation.read_table(grid_of(rows, log, points_are_decimal=True), log)
