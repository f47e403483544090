"""A timetable in CSV or in a workbook as a `Snapshot`, which needs no shop."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence

import numpy as np

from mga._evaluators.rules import Array
from mga._readers.saved import cells
from mga._readers.saved.cells import Cell
from mga._readers.saved.closed import CLOSED, Period, merged, periods_in
from mga._readers.saved.exported import Exported
from mga._solution.dates import tidy
from mga._solution.queues import Queue
from mga._solution.snapshot import Snapshot, Track


def snapshot_of(table: Exported, job_sheet: Sequence[Sequence[Cell]] | None) -> Snapshot:
    """Only a workbook's sheet of jobs has the release dates and the weights. CSV has None."""
    written = table.job_names()
    index = {name: job for job, name in enumerate(written)}
    jobs = np.array([index[name] for name in table.jobs])
    ends, due_dates = np.zeros(len(index)), np.full(len(index), np.inf)
    np.maximum.at(ends, jobs, table.times("end"))
    measures = {"makespan": ends.max()}
    if "due_date" in table.columns:
        np.fmin.at(due_dates, jobs, table.numbers("due_date"))
    tardiness = np.where(cells.are_close(ends, due_dates.clip(max=2 * ends)), 0, ends - due_dates)
    tardiness = tardiness.clip(0)
    if "due_date" in table.columns:
        measures |= {"total_tardiness": tardiness.sum(), "max_tardiness": tardiness.max()}
        measures["n_late_jobs"] = (tardiness > 0).sum()
    if "setup" in table.columns:
        measures["total_setup_time"] = np.nansum(table.numbers("setup"))
    names = cells.without_guards(written) if job_sheet is None else written
    snapshot = Snapshot(
        timebase=table.timebase,
        job_names=tuple(names),
        ends=ends,
        due_dates=due_dates,
        tardiness=tardiness,
        measures={key: tidy(float(value)) for key, value in measures.items()},
        faults=table.faults,
        tracks=_tracks(table, jobs, is_guarded=job_sheet is None),
    )
    return _with_jobs(snapshot, job_sheet) if job_sheet else snapshot


def _with_jobs(snapshot: Snapshot, sheet: Sequence[Sequence[Cell]]) -> Snapshot:
    columns = {cells.text_of(title): own for title, *own in zip(*sheet, strict=True)}
    row_of = {cells.text_of(name): row for row, name in enumerate(columns.get("job", ()))}
    if row_of.keys() != set(snapshot.job_names):
        return snapshot
    rows = [row_of[name] for name in snapshot.job_names]
    keys = columns.keys() & {"release_date", "weight"}
    found = {key: cells.numbers_of(columns[key])[rows] for key in keys}
    if not all(np.isfinite(values).all() for values in found.values()):
        return snapshot
    return snapshot.completed(found.get("release_date", np.zeros(len(rows))), found.get("weight"))


def _tracks(table: Exported, jobs: Array, is_guarded: bool) -> tuple[Track, ...]:
    plain = cells.without_guards if is_guarded else list
    stages = plain(table.texts("stage" if "stage" in table.columns else "machine"))
    machines = plain(table.texts("machine"))
    start, end = table.times("start"), table.times("end")
    begin = table.times("setup_start") if "setup_start" in table.columns else start
    leave = table.times("leave") if "leave" in table.columns else end
    setup = np.nan_to_num(table.numbers("setup")) if "setup" in table.columns else start - begin
    rows: dict[tuple[str, str], list[int]] = {}
    for row in np.lexsort((leave, start)).tolist():
        rows.setdefault((stages[row], machines[row]), []).append(row)
    tracks = []
    for (stage, machine), own in rows.items():
        breaks = _breaks(table, own)
        done = Queue(0, machine, jobs[own], breaks, 0).after_working(begin[own], setup[own])
        times = [begin[own], np.minimum(done, start[own]), start[own], end[own], leave[own]]
        tracks.append(Track(stage, machine, jobs[own], np.column_stack(times), breaks))
    return tuple(tracks)


def _breaks(table: Exported, rows: list[int]) -> Array:
    """They only serve a picture, so a cell that cannot be read is left to replanning to refuse."""
    periods: list[Period] = []
    texts = table.texts(CLOSED) if CLOSED in table.columns else None
    for text in filter(None, (texts[row] for row in rows) if texts else ()):
        with contextlib.suppress(ValueError):
            periods += periods_in(text)[1]
    return merged(periods)
