"""A summary as HTML tables: the display in a notebook, and the top of the Gantt page."""

from __future__ import annotations

import math
from collections.abc import Iterable
from html import escape

from mga._base.text import label, number
from mga._solution.summary import Summary, column_title

_FIRST_JOBS, _LAST_JOBS = 15, 5


def notebook_html(summary: Summary) -> str:
    # The classes keep MathJax, old and new, from reading a name between dollar signs as a formula.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<p><strong>{escape(summary.title)}</strong></p>"
        '<div style="display:flex;flex-wrap:wrap;gap:0 3em;align-items:flex-start">'
        f"<div>{summary_html(summary)}</div><div>{_jobs_html(summary)}</div></div></div>"
    )


def summary_html(summary: Summary) -> str:
    header, *rows = summary.measure_table()
    lines = summary.verdicts() | summary.circumstances()
    for title, jobs in summary.moves().items():
        more = [f"{len(jobs) - _FIRST_JOBS:,} more"] * (len(jobs) > _FIRST_JOBS)
        lines[title] = ", ".join(jobs[:_FIRST_JOBS] + more)
    verdicts = "<br>".join(
        f"<strong>{title}:</strong> {escape(text)}" for title, text in lines.items()
    )
    return f"<p>{verdicts}</p>{_table(header, map(_row, rows))}"


def _jobs_html(summary: Summary) -> str:
    columns, n_jobs = summary.job_columns(), summary.shop.n_jobs

    def row(position: int) -> str:
        name = label(summary.schedule.job_names[position])
        texts = [f"{position + 1:,}", name, *(_shown(c[position].item()) for c in columns.values())]
        return _row([*texts, "late"], "color:#d33") if summary.late[position] else _row(texts)

    if n_jobs <= _FIRST_JOBS + _LAST_JOBS + 1:
        rows = [*map(row, range(n_jobs))]
    else:
        gap = _row(["…", f"{n_jobs - _FIRST_JOBS - _LAST_JOBS:,} more"])
        rows = [*map(row, range(_FIRST_JOBS)), gap, *map(row, range(n_jobs - _LAST_JOBS, n_jobs))]
    return _table(["#", "Job", *map(column_title, columns)], rows)


def _shown(value: float) -> str:
    """Blank for a job that has no due date."""
    return "" if value == math.inf else number(value)


def _table(header: list[str], rows: Iterable[str]) -> str:
    titles = "".join(f"<th>{title}</th>" for title in header)
    return f"<table><thead><tr>{titles}</tr></thead><tbody>{''.join(rows)}</tbody></table>"


def _row(texts: list[str], style: str = "") -> str:
    cells = "".join(f"<td>{escape(text)}</td>" for text in texts)
    return f'<tr style="{style}">{cells}</tr>' if style else f"<tr>{cells}</tr>"
