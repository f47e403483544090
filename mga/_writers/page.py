"""The Gantt chart as one HTML page, from page.html, page.css and page.js."""

from __future__ import annotations

import json
from html import escape
from pathlib import Path
from string import Template
from typing import BinaryIO

from mga._html import summary_html
from mga._report import Report, column_title
from mga._text import printable
from mga._writers import chart


def write(report: Report, file: BinaryIO) -> None:
    page = Template(_part("html")).substitute(
        title=escape(report.title),
        headline=escape(report.headline),
        summary=summary_html(report),
        late=chart.LATE,
        ink=chart.INK,
        style=_part("css"),
        script=_part("js"),
        # Without "<", no name can end the script element that holds the data.
        plan=json.dumps(_plan(report), separators=(",", ":")).replace("<", "\\u003c"),
    )
    file.write(page.encode())


def _plan(report: Report) -> dict[str, object]:
    """Jobs are in sequence order, and times are by machine and then by position."""
    schedule = report.schedule
    columns = report.job_columns()
    del columns["start"], columns["end"]
    return {
        "jobs": [printable(name) for name in schedule.job_names],
        "machines": [printable(name) for name in report.shop.machine_names],
        "start": schedule.start[schedule.sequence].T.tolist(),
        "end": schedule.end[schedule.sequence].T.tolist(),
        "facts": {
            key: {"title": column_title(key), "values": column.tolist()}
            for key, column in columns.items()
        },
        "colours": chart.COLOURS,
        "jobsPerColour": chart.jobs_per_colour(report.shop.n_jobs),
    }


def _part(extension: str) -> str:
    return Path(__file__).with_name(f"page.{extension}").read_text(encoding="utf-8")
