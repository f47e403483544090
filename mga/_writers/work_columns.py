"""The columns of a work list, and which of them fit across a sheet of A4."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mga._evaluators.rules import Array
from mga._readers.headers import terms
from mga._readers.headers.vocabulary import QUANTITY
from mga._readers.saved.other_sheets import ACTUALS
from mga._solution.batches import Batches, takes_batches
from mga._solution.queues import Queue
from mga._solution.summary import Summary
from mga._writers import tables

#: In letters of the workbook's standard font, of which an A4 page on its side holds 146.
_PAGE_WIDTH = 146
#: A cell's own margins, a column for handwriting, and the limits for one of text, which wraps.
_PADDING, _WRITING_WIDTH, _NARROWEST, _WIDEST, _WIDEST_JOB = 1, 10, 8, 14, 22
_DATE_WIDTHS = {"Start": 10, "End": 10, "Due date": 12}
#: A share of the time, below which a difference comes from floats.
_NOISE = 1e-9
#: Of the jobs' own columns.
_ALWAYS_PRINTED = 2
_QUANTITY_WORDS = frozenset(QUANTITY.split())


class Column(NamedTuple):
    title: str
    width: int
    is_printed: bool


class WorkColumns:
    def __init__(self, summary: Summary, is_shared: bool) -> None:
        self._summary, self._is_shared = summary, is_shared
        facts = tables.facts_by_job(summary.shop)
        self._own = {title: facts[title] for title in sorted(facts, key=_rank)}
        self._next = _next_machines(summary)

    def cells(self, queue: Queue) -> tables.Columns:
        summary, jobs = self._summary, queue.jobs
        shop, schedule = summary.shop, summary.schedule
        machine: tables.Columns = {"Machine": [queue.name] * len(jobs)}
        columns: tables.Columns = machine.copy() if self._is_shared else {}
        columns |= {"No.": range(1, len(jobs) + 1), "Job": tables.picked(shop.job_names, jobs)}
        ours = self._times(queue)
        if shop.n_machines > 1:
            ours["Next machine"] = queue.of(self._next).tolist()
        if shop.due_dates is not None:
            ours["Due date"] = tables.moments(summary, shop.due_dates[jobs])
            if schedule.tardiness is not None and schedule.tardiness.any():
                ours["Late"] = (schedule.tardiness[jobs] > 0).tolist()
        ours["Notes"] = self._notes(queue)
        ours |= {title: [None] * len(jobs) for title in ACTUALS}
        if tables.has_own_machines(shop):
            machine["Stage"] = [shop.machine_names[queue.stage]] * len(jobs)
        taken = {title.casefold() for title in (*columns, *ours, *machine)}
        for title, values in self._own.items():
            columns[tables.free_title(title, taken)] = tables.picked(values, jobs)
        return columns | ours | machine

    def fitted(self, columns: tables.Columns) -> list[Column]:
        """The printed ones come first, with as many of the jobs' own as there is room for."""
        own = [*columns][[*columns].index("Job") + 1 :][: len(self._own)]
        unprinted = {"Stage", *["Machine"] * (not self._is_shared)}
        wanted = {title: self._width(title, cells) for title, cells in columns.items()}
        least = {
            t: w if t in (*_DATE_WIDTHS, *ACTUALS) else min(w, _NARROWEST)
            for t, w in wanted.items()
        }
        widths = {
            t: wanted[t] for t in columns if t not in unprinted and t not in own[_ALWAYS_PRINTED:]
        }
        while sum(widths.values()) > _PAGE_WIDTH:
            widest = max(widths, key=lambda title: widths[title] - least[title])
            widths[widest] -= 1
        for title in own[_ALWAYS_PRINTED:]:
            if (room := _PAGE_WIDTH - sum(widths.values())) >= least[title]:
                widths[title] = min(wanted[title], room)
        spare = (_PAGE_WIDTH - sum(widths.values())) // (len(ACTUALS) + 1)
        widths |= {title: widths[title] + min(spare, _WIDEST) for title in (*ACTUALS, "Notes")}
        found = [Column(t, widths.get(t, wanted[t]), t in widths) for t in columns]
        return sorted(found, key=lambda column: not column.is_printed)

    def _width(self, title: str, cells: Sequence[tables.Cell]) -> int:
        if title in ACTUALS:
            return _WRITING_WIDTH
        if title in _DATE_WIDTHS and self._summary.shop.start is not None:
            return _DATE_WIDTHS[title] + len(":00") * self._summary.timebase.shows_seconds
        texts = [
            *title.split(),
            *(str(cell) for cell in set(cells) if cell not in (None, True, False)),
        ]
        return min(max(map(len, texts)) + _PADDING, _WIDEST_JOB if title == "Job" else _WIDEST)

    def _times(self, queue: Queue) -> tables.Columns:
        summary, columns = self._summary, {}
        schedule = summary.schedule
        if summary.measures.get("total_setup_time"):
            lengths = self._durations(queue.of(schedule.setup))
            begins = map(self._briefly, queue.of(schedule.setup_start).tolist())
            pairs = zip(lengths, begins, strict=True)
            columns["Changeover"] = [length and f"{length} from {at}" for length, at in pairs]
        for key in ("start", "end"):
            columns[key.capitalize()] = tables.moments(summary, queue.of(getattr(schedule, key)))
        return columns | {"Run time": self._durations(queue.of(schedule.work))}

    def _durations(self, times: Array) -> list[str | None]:
        return [self._summary.timebase.duration(time) if time else None for time in times.tolist()]

    def _briefly(self, time: float, has_date: bool = False) -> str:
        if (moment := self._summary.timebase.moment(time)) is None:
            return self._summary.timebase.when(time)
        return f"{moment:%a} " + f"{moment.day} {moment:%b} " * has_date + f"{moment:%H:%M}"

    def _notes(self, queue: Queue) -> list[str | None]:
        summary, schedule = self._summary, self._summary.schedule
        batches, now = Batches.of(schedule, queue), schedule._replanned_at or 0
        start, end, leave = map(queue.of, (schedule.start, schedule.end, schedule.leave))
        stopped = queue.working_time(start) - start - (queue.working_time(end) - end)
        notes, has_batches = [], takes_batches(summary.shop, queue.stage)
        for turn, job in enumerate(queue.jobs.tolist()):
            operation, batch = (job, queue.stage), batches.number[turn]
            found = ["BREAKS A RULE"] if operation in summary.faults else []
            found += ["started"] if start[turn] < now else []
            found += [f"batch {batch + 1}"] if has_batches else []
            found += [f"fixed {summary.pins[operation]}"] if operation in summary.pins else []
            found += ["pauses"] if stopped[turn] > _NOISE * end[turn] else []
            if leave[turn] > end[turn]:
                found.append(f"stays until {self._briefly(leave[turn].item())}")
            if (deadline := summary.deadlines[job].item()) < np.inf:
                found.append(f"deadline {self._briefly(deadline, has_date=True)}")
            notes.append("; ".join(found) or None)
        return notes


def _rank(title: str) -> int:
    """The floor needs to know how many, and of what."""
    if not _QUANTITY_WORDS.isdisjoint(re.findall(r"\w+", title.casefold())):
        return 0
    return 1 if terms.PRODUCT.is_in(title) else 2


def _next_machines(summary: Summary) -> Array:
    """By job and stage."""
    shop, schedule = summary.shop, summary.schedule
    table, coming = np.empty(shop.times.shape, object), np.full(shop.n_jobs, "(finished)", object)
    for stage, names in reversed([*enumerate(shop.machines)]):
        table[:, stage] = coming
        here = np.array([summary.short_names[name] for name in names], object)
        coming = np.where(schedule.visits[:, stage], here[schedule.machine[:, stage]], coming)
    return table
