"""The Gantt chart as one HTML page, from page.html, page.css and the scripts beside them."""

from __future__ import annotations

import json
from html import escape
from pathlib import Path
from string import Template
from typing import BinaryIO

import numpy as np

from mga._base.text import printable
from mga._solution.html import summary_html
from mga._solution.machine_times import USES
from mga._solution.summary import Summary, column_title
from mga._writers import tables
from mga._writers.gantt import style
from mga._writers.gantt.chart import Chart, Lane

#: The scripts share one scope, and run in this order.
_SCRIPTS = ("time.js", "chart.js", "tables.js", "page.js")


def check_parts() -> None:
    """A frozen application may have been packed without them."""
    for name in ("page.html", "page.css", *_SCRIPTS):
        if not (path := Path(__file__).with_name(name)).is_file():
            raise FileNotFoundError(f"an .html chart needs {path}, which this copy of mga lacks")


def write(summary: Summary, file: BinaryIO) -> None:
    colours = {"late": style.LATE, "ink": style.INK, "closed": style.CLOSED, "now": style.NOW}
    colours |= style.USES
    page = Template(_part("page.html")).substitute(
        title=escape(summary.title),
        headline=escape(summary.headline),
        summary=summary_html(summary),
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
    has_dates = timebase.moment(chart.span[1]) is not None
    return {
        "jobs": [printable(name) for name in schedule.job_names],
        "stages": [printable(name) for name in shop.machine_names],
        "panels": [_panel(chart, panel) for panel in chart.panels],
        "span": chart.span,
        "folds": chart.folds.tolist(),
        "unit": timebase.unit,
        "clock": _clock(summary) if has_dates else None,
        "now": schedule._replanned_at,
        "facts": {
            key: {"title": column_title(key), "values": tables.or_none(column)}
            for key, column in columns.items()
        },
        "notes": _notes(summary),
        "colours": style.COLOURS,
        "jobsPerColour": chart.jobs_per_colour,
        "families": [*map(printable, chart.families)],
        "family": chart.colours.tolist() if chart.families else None,
    }


def _panel(chart: Chart, panel: Summary) -> dict[str, object]:
    jobs, tardiness = chart.summary.schedule.sequence, panel.schedule.tardiness
    return {
        "headline": panel.headline,
        "lanes": [*map(_lane, chart.lanes(panel))],
        "places": None if panel is chart.summary else chart.places(panel).tolist(),
        "finish": panel.schedule.end[jobs, -1].tolist(),
        "tardiness": None if tardiness is None else tardiness[jobs].tolist(),
        "uses": [{use: getattr(time, use) for use in USES} for time in panel.machine_times],
        "bottleneck": panel.shop.machine_names.index(panel.bottleneck[0]),
    }


def _lane(lane: Lane) -> dict[str, object]:
    """Without the times that a shop with no changeovers or no blocking would only repeat."""
    keys = ["job", "start", "end", "closed"]
    keys += ["setup_start", "setup_end"] * bool((lane.setup_start < lane.start).any())
    keys += ["leave"] * (not np.array_equal(lane.leave, lane.end))
    arrays = {key: getattr(lane, key).tolist() for key in keys}
    return {"name": printable(lane.name), "stage": lane.stage, **arrays}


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
    shop, jobs = summary.shop, summary.schedule.sequence
    columns = tables.own_columns(shop, jobs)
    if shop.families is not None:
        columns = {"Family": np.array(tables.family_labels(shop))[jobs].tolist(), **columns}
    return [
        {
            "title": printable(title),
            "values": ["" if c is None else printable(str(c)) for c in cells],
        }
        for title, cells in columns.items()
    ]


def _part(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")
