"""A comparison of two plans as JSON, and as one page that needs no script."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import asdict
from html import escape
from pathlib import Path
from string import Template
from typing import Any, BinaryIO

import numpy as np

from mga._base.text import label
from mga._solution.comparison import Comparison
from mga._solution.html import as_html

PAGE = Path(__file__).with_name("comparison.html")
_MOST_ROWS = 1000


def as_document(comparison: Comparison) -> dict[str, Any]:
    return asdict(comparison) | {"time_unit": comparison._timebase.unit}


def write_json(comparison: Comparison, file: BinaryIO) -> None:
    file.write(f"{json.dumps(as_document(comparison), indent=1)}\n".encode())


def write_page(comparison: Comparison, file: BinaryIO) -> None:
    first, second = map(label, comparison.names)
    page = Template(PAGE.read_text(encoding="utf-8")).substitute(
        title=escape(f"{second} beside {first}"),
        summary=as_html(comparison._report(has_moves=False)),
        moves="".join(_moves(comparison)),
    )
    file.write(page.encode())


def _moves(comparison: Comparison) -> Iterator[str]:
    """A table of the jobs that lose, and one of those that gain."""
    timebase, plans = comparison._timebase, comparison._plans
    indices = [{name: job for job, name in enumerate(plan.job_names)} for plan in plans]
    largest = max([*comparison.later.values(), *comparison.earlier.values()], default=0)
    titles = ["Job", "By", "", "Ends in A", "Ends in B"]
    has_dates = any(np.isfinite(plan.due_dates).any() for plan in plans)
    titles += ["Late in A", "Late in B"] * has_dates
    for kind, moves in {"later": comparison.later, "earlier": comparison.earlier}.items():
        if not moves:
            continue
        yield f'<h2>{kind.capitalize()} in B ({len(moves):,})</h2><table class="moves"><thead><tr>'
        yield "".join(f"<th>{title}</th>" for title in titles) + "</tr></thead><tbody>"
        for name, by in [*moves.items()][:_MOST_ROWS]:
            jobs = [(plan, index[name]) for plan, index in zip(plans, indices, strict=True)]
            bar = f'<i class="{kind}" style="width:{by / largest:.1%}"></i>'
            cells = [escape(label(name)), timebase.duration(by), bar]
            cells += [timebase.when(plan.ends[job].item()) for plan, job in jobs]
            late = [plan.tardiness[job].item() for plan, job in jobs] * has_dates
            cells += [f"<b>{timebase.duration(time)}</b>" if time else "" for time in late]
            yield f"<tr>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"
        yield "</tbody></table>"
        if len(moves) > _MOST_ROWS:
            yield f"<p>and {len(moves) - _MOST_ROWS:,} more</p>"
