"""JSON: the summary that `--json` prints, and the saved plan, which is that and more."""

from __future__ import annotations

import json
from dataclasses import asdict
from datetime import datetime
from typing import BinaryIO

from mga._problem.instance import Instance
from mga._problem.line.arguments import as_plain
from mga._problem.shifts.saved import CALENDAR_KEY, as_saved
from mga._readers.plan import (
    PREVIOUS_KEY,
    RULES_KEY,
    RUN_FIELDS,
    Document,
)
from mga._solution.summary import Summary
from mga._writers import tables


def overview(summary: Summary) -> Document:
    shop, result = summary.shop, summary.result
    document: Document = {
        "version": summary.version,
        "feasible": not summary.violations,
        "violations": [*map(asdict, summary.violations)],
        "name": shop.name,
        "n_jobs": shop.n_jobs,
        "n_machines": shop.n_machines,
        "objective": summary.objective,
        **({} if summary.tie_break is None else {"tie_break": summary.tie_break}),
        "value": summary.value,
        **summary.measures,
        "given_order": {"value": summary.given.value, **summary.given.measures},
        "gain": summary.gain,
    }
    if summary.given.violations:
        document["given_order"]["feasible"] = False
    if result is not None:
        document |= {field: getattr(result, field) for field in (*RUN_FIELDS, "gap")}
    return (
        document
        | _findings(summary)
        | {
            "sequence": summary.schedule.sequence.tolist(),
            "job_names": summary.schedule.job_names,
        }
    )


def write_timetable(summary: Summary, file: BinaryIO) -> None:
    document = overview(summary) | {"instance": _shop_fields(summary.shop)}
    document |= summary.schedule._extras()
    if summary.result is not None:
        document["history"] = [improvement._asdict() for improvement in summary.result.history]
    if summary.changes is not None and summary.changes._previous is not None:
        document[PREVIOUS_KEY] = summary.changes._previous.as_plain()
    # A line per operation, so that millions of them are never in memory together.
    file.write(f'{{\n{_members(document)},\n "timetable": ['.encode())
    for at, lines in enumerate(filter(None, map(_objects, tables.timetable_batches(summary)))):
        file.write(("," * bool(at) + ",".join(lines)).encode())
    file.write(b"\n ]\n}\n")


def _objects(columns: tables.Columns) -> list[str]:
    """A line for each row. One call encodes a whole column, as JSON's text holds no line break."""
    keys = (json.dumps(key).replace("%", "%%") for key in columns)
    line = "\n  {" + ", ".join(f"{key}: %s" for key in keys) + "}"
    encoded = (
        json.dumps([*cells], separators=("\n", ":"), default=datetime.isoformat)[1:-1].splitlines()
        for cells in columns.values()
    )
    return [line % row for row in zip(*encoded, strict=True)]


def write_shop(shop: Instance, file: BinaryIO) -> None:
    file.write(f"{shop_text(shop)}\n".encode())


def shop_text(shop: Instance) -> str:
    return f"{{\n{_members({'version': shop._version} | _shop_fields(shop))}\n}}"


def _findings(summary: Summary) -> Document:
    shop, timebase = summary.shop, summary.timebase
    found: Document = {} if shop.time_unit is None else {"time_unit": shop.time_unit}
    for key, time in (("start_at", 0), ("end_at", summary.measures["makespan"])):
        if (moment := timebase.moment(time)) is not None:
            found[key] = moment.isoformat()
    if shop.due_dates is not None:
        found["late_jobs"] = {shop.job_names[job]: by for job, by in summary.late_jobs.items()}
    if summary.lateness.late or summary.lateness.slack:
        found |= _lateness(summary)
    if summary.changes is not None:
        found["changes"] = asdict(summary.changes)
    if summary.previous is not None:
        found["previous_measures"] = summary.previous.measures
    times = [time._asdict() for time in summary.machine_times]
    return found | {"bottleneck": summary.bottleneck[0], "machine_times": times}


def _lateness(summary: Summary) -> Document:
    lateness, names = summary.lateness, summary.shop.job_names
    reasons = lateness.reasons(tables.MOST_REASONS)
    return {
        "reasons": [vars(own) | {"parts": [*map(vars, own.parts)]} for own in reasons],
        "slack": {names[job]: time for job, time in lateness.slack.items()},
        "just_on_time": {names[job]: time for job, time in lateness.just_on_time().items()},
    }


def _shop_fields(shop: Instance) -> Document:
    names = {"name": shop.name, "job_names": shop.job_names, "machine_names": shop.machine_names}
    bare = shop._round_the_clock or shop
    line = {field: as_plain(value) for field, value in bare._line().items()}
    fields = {**names, "times": shop.times.tolist(), **tables.per_job(shop), **line}
    fields |= shop._annotations() | (
        {} if shop.start is None else {"start": shop.start.isoformat()}
    )
    if shop._calendar is not None:
        fields[CALENDAR_KEY] = as_saved(shop._calendar)
    return fields | ({RULES_KEY: [*shop._line()]} if shop._line() else {})


def _members(document: Document) -> str:
    return ",\n".join(f' "{key}": {json.dumps(value)}' for key, value in document.items())
