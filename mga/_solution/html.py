"""A report as HTML: the display in a notebook, and the words on a page."""

from __future__ import annotations

import math
from collections.abc import Iterable
from html import escape

from mga._base.text import label, number, printable
from mga._solution.plan_report import report_of
from mga._solution.report import SEQUENCE, Block, Lines, Report, Table, abridged
from mga._solution.schedule import Schedule, notebook_view
from mga._solution.summary import Summary
from mga._solution.words import column_title

_FIRST_JOBS, _LAST_JOBS = 15, 5
_ALARM = (
    "padding:6px 12px;margin:0 0 10px;border:2px solid #c1121f;background:#ffe3e3;color:#7a0005"
)
_MOMENTS = ("start", "end", "release_date", "due_date", "deadline")


@notebook_view.register
def _schedule_html(plan: Schedule) -> str:
    return notebook_html(Summary(plan))


def notebook_html(summary: Summary) -> str:
    report = [b for b in report_of(summary) if not (isinstance(b, Lines) and SEQUENCE in b.items)]
    return in_notebook(
        '<div style="display:flex;flex-wrap:wrap;gap:0 3em;align-items:flex-start">'
        f'<div style="max-width:50em">{as_html(report)}</div>'
        f"<div>{_jobs_html(summary)}</div></div>"
    )


def in_notebook(html: str) -> str:
    # The classes keep MathJax, old and new, from reading a name between dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'


def as_html(report: Report) -> str:
    return "".join(map(_block, report))


def _block(block: Block) -> str:
    if isinstance(block, str):
        return f"<p><strong>{escape(block)}</strong></p>"
    if isinstance(block, Table):
        return _table(block.rows[0], map(_row, block.rows[1:]))
    if not block.items:
        return ""
    if isinstance(block, Lines):
        return f"<p>{'<br>'.join(_line(*item) for item in block.items.items())}</p>"
    items = "".join(f"<li>{escape(printable(item))}</li>" for item in block.items)
    look = f' role="alert" style="{_ALARM}"' * block.is_alarm
    heading = f"<strong>{escape(block.heading)}</strong>"
    return f'<div{look}>{heading}<ul style="margin:4px 0">{items}</ul></div>'


def _line(title: str, content: str | list[str]) -> str:
    text = content if isinstance(content, str) else ", ".join(abridged(title, content))
    return f"<strong>{title}:</strong> {escape(text)}"


def _jobs_html(summary: Summary) -> str:
    columns, n_jobs = summary.job_columns(), summary.shop.n_jobs

    def row(position: int) -> str:
        name = label(summary.schedule.job_names[position])
        cells = (_shown(summary, key, column[position].item()) for key, column in columns.items())
        texts = [f"{position + 1:,}", name, *cells]
        return _row([*texts, "late"], "color:#d33") if summary.late[position] else _row(texts)

    if n_jobs <= _FIRST_JOBS + _LAST_JOBS + 1:
        rows = [*map(row, range(n_jobs))]
    else:
        gap = _row(["…", f"{n_jobs - _FIRST_JOBS - _LAST_JOBS:,} more"])
        rows = [*map(row, range(_FIRST_JOBS)), gap, *map(row, range(n_jobs - _LAST_JOBS, n_jobs))]
    return _table(["#", "Job", *map(column_title, columns)], rows)


def _shown(summary: Summary, key: str, value: float) -> str:
    """Blank for a job that has no such date."""
    if value == math.inf:
        return ""
    if key == "weight":
        return number(value)
    return summary.timebase.when(value) if key in _MOMENTS else summary.timebase.duration(value)


def _table(header: list[str], rows: Iterable[str]) -> str:
    titles = "".join(f"<th>{title}</th>" for title in header)
    return f"<table><thead><tr>{titles}</tr></thead><tbody>{''.join(rows)}</tbody></table>"


def _row(texts: list[str], style: str = "") -> str:
    cells = "".join(f"<td>{escape(text)}</td>" for text in texts)
    return f'<tr style="{style}">{cells}</tr>' if style else f"<tr>{cells}</tr>"
