"""The Gantt chart as one HTML page, from page.html, page.css and the scripts beside them."""

from __future__ import annotations

import json
from html import escape
from pathlib import Path
from string import Template
from typing import BinaryIO

import numpy as np

from mga._base.text import printable
from mga._solution import plan_report
from mga._solution.html import as_html
from mga._solution.machine_times import USES
from mga._solution.summary import Summary
from mga._solution.words import column_title
from mga._writers import tables
from mga._writers.gantt import style
from mga._writers.gantt.chart import Chart
from mga._writers.gantt.panels import Lane, Panel

#: The scripts share one scope, and run in this order.
_SCRIPTS = ("time.js", "chart.js", "marks.js", "tables.js", "page.js")


def check_parts() -> None:
    """A frozen application may have been packed without them."""
    for name in ("page.html", "page.css", *_SCRIPTS):
        if not (path := Path(__file__).with_name(name)).is_file():
            raise FileNotFoundError(f"an .html chart needs {path}, which this copy of mga lacks")


def write(summary: Summary, file: BinaryIO) -> None:
    colours = {"late": style.LATE, "ink": style.INK, "closed": style.CLOSED, "now": style.NOW}
    colours |= {"pause": style.PAUSE, "down": style.DOWN, "down-lines": style.DOWN_LINES}
    colours |= {"broken": style.BROKEN} | style.USES
    parts = plan_report.findings, plan_report.moves, plan_report.measure_table, plan_report.verdict
    page = Template(_part("page.html")).substitute(
        title=escape(summary.title),
        headline=escape(summary.headline),
        summary=as_html([part(summary) for part in parts]),
        alarm=as_html([plan_report.alarm(summary, tables.MOST_REASONS)]),
        colours=" ".join(f"--{name}: {colour};" for name, colour in colours.items()),
        style=_part("page.css"),
        script="\n".join(map(_part, _SCRIPTS)),
        # Without "<", no name can end the script element that holds the data.
        plan=json.dumps(_plan(Chart(summary)), separators=(",", ":")).replace("<", "\\u003c"),
    )
    file.write(page.encode())


def _plan(chart: Chart) -> dict[str, object]:
    """Jobs are in the plan's sequence."""
    summary = chart.summary
    shop, schedule, timebase = summary.shop, summary.schedule, summary.timebase
    columns = summary.job_columns()
    del columns["start"], columns["end"]
    position = np.argsort(schedule.sequence).tolist()
    has_dates = timebase.moment(chart.span[1]) is not None
    return {
        "jobs": [printable(name) for name in schedule.job_names],
        "stages": [printable(summary.short_names[name]) for name in shop.machine_names],
        "panels": [_panel(chart, panel) for panel in chart.panels],
        "span": chart.span,
        "folds": chart.folds.tolist(),
        "unit": timebase.unit,
        "unitSeconds": timebase.seconds if timebase.unit else None,
        "clock": _clock(summary) if has_dates else None,
        "now": schedule._replanned_at,
        "facts": {
            key: {"title": column_title(key), "values": tables.or_none(column)}
            for key, column in columns.items()
        },
        "reasons": [
            [position[job], printable(reason.message)]
            for job, reason in zip(
                summary.lateness.late, summary.lateness.reasons(tables.MOST_REASONS), strict=False
            )
        ],
        "nLate": len(summary.lateness.late),
        "marks": _marks(chart),
        "notes": _notes(summary),
        "colours": style.COLOURS,
        "jobsPerColour": chart.jobs_per_colour,
        "families": [*map(printable, chart.families)],
        "family": chart.colours.tolist() if chart.families else None,
    }


def _panel(chart: Chart, panel: Panel) -> dict[str, object]:
    found = {
        "title": panel.title,
        "headline": panel.headline,
        "lanes": [*map(_lane, panel.lanes)],
        "places": None if panel is chart.panels[0] else panel.places.tolist(),
        "finish": tables.or_none(np.where(np.isnan(panel.finish), np.inf, panel.finish)),
        "tardiness": panel.tardiness.tolist() if panel.tardiness.any() else None,
    }
    if (own := panel.summary) is not None:
        found["uses"] = [{use: getattr(time, use) for use in USES} for time in own.machine_times]
        found["bottleneck"] = own.shop.machine_names.index(own.bottleneck[0])
    return found


def _lane(lane: Lane) -> dict[str, object]:
    """Without the arrays that a shop with few rules would only repeat."""
    keys = ["job", "start", "end", "closed", "pause", "down", "split"]
    keys += ["setup_start", "setup_end"] * bool((lane.setup_start < lane.start).any())
    keys += ["leave"] * (not np.array_equal(lane.leave, lane.end))
    keys += ["slot", "slots"] * bool(lane.slot.any())
    keys += ["named_from", "named_to"] * bool(len(lane.split))
    arrays = {key: getattr(lane, key).tolist() for key in keys}
    return {"name": printable(lane.name), "stage": lane.stage, **arrays}


def _marks(chart: Chart) -> dict[str, list[tuple[int, int, str]]]:
    """For each kind, the lane, the turn and what is said of the operation."""
    summary = chart.summary
    texts = {"pinned": summary.pins, "broken": summary.faults, "deadline": {}}
    return {
        kind: [
            (lane, turn, printable(texts[kind].get((queue.jobs[turn], queue.stage), "")))
            for lane, turn in rows.tolist()
            for queue in [summary.queues[lane]]
        ]
        for kind, rows in chart.marks._asdict().items()
    }


def _clock(summary: Summary) -> dict[str, object]:
    timebase = summary.timebase
    assert timebase.start is not None
    return {
        "start": timebase.start.replace(tzinfo=None).isoformat(timespec="milliseconds"),
        "seconds": timebase.seconds,
        "monday": timebase.time_at(style.A_MONDAY),
        "steps": style.DATE_STEPS,
        "ticksKept": style.TICKS_KEPT,
        "mostBare": style.MOST_BARE,
        "mostTicks": style.MOST_TICKS_TRIED,
    }


def _notes(summary: Summary) -> list[dict[str, object]]:
    """The jobs' own columns, and their families."""
    facts, jobs = tables.facts_by_job(summary.shop), summary.schedule.sequence
    columns = {title: tables.picked(cells, jobs) for title, cells in facts.items()}
    return [
        {
            "title": printable(title),
            "values": ["" if c is None else printable(str(c)) for c in cells],
        }
        for title, cells in columns.items()
    ]


def _part(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")
