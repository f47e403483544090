"""A sequence or a whole plan, from the jobs' names or from a file such as a written timetable."""

from __future__ import annotations

import contextlib
import csv
import os
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property, partial
from typing import Any

import numpy as np

from mga._api.replanning import Replanning
from mga._base.checks import show
from mga._base.text import guarded
from mga._problem.instance import Instance
from mga._readers import plan
from mga._readers.actuals import actuals_in
from mga._readers.api import load_cells
from mga._readers.errors import listed
from mga._readers.grids import cells
from mga._readers.grids.grid import Grid
from mga._readers.log import ReadLog
from mga._readers.options import Options
from mga._readers.saved import fingerprint
from mga._readers.saved.edits import Edits
from mga._readers.saved.exported import Exported, is_timetable
from mga._readers.saved.other_sheets import check_sheets, has_actuals
from mga._readers.saved.snapshots import snapshot_of
from mga._readers.source import content_of, text_of
from mga._readers.text.json_text import is_json
from mga._readers.workbook.workbook import is_workbook, read_both, read_cells
from mga._solution.dates import Timebase
from mga._solution.floor.actuals import Actual
from mga._solution.record import Record
from mga._solution.schedule import Schedule
from mga._solution.snapshot import Snapshot
from mga._solution.summary import Summary

_FILE_NAME = re.compile(r"[^,]*\.(?:csv|tsv|txt|json|xlsx?|ods)", re.IGNORECASE)
_OUR_CSV, _OUR_SHEET, _JOBS = "job,machine,start,end", "Timetable", "Jobs"
_NO_TIMETABLE = "it holds no timetable; give a file that --output has written"

#: What a file holds: JSON, an exported timetable, or just names.
_Content = plan.Document | Exported | list[str]


def read_order(text: str, shop: Instance, is_whole: bool = True) -> list[int]:
    """The job indices for the path of a file, or for names separated by commas."""
    if not _is_path(text, shop):
        return _indices(_split(text, shop), shop, is_whole)
    file = PlanFile(text, shop.job_names)
    order = file.order(shop, is_whole)
    file.name_edits(shop)
    return order


def read_schedule(text: str, shop: Instance) -> Schedule:
    """The same as a schedule. A timetable also gives its routing, and what had started."""
    if not _is_path(text, shop):
        return Schedule(shop, read_order(text, shop))
    file = PlanFile(text, shop.job_names)
    schedule = file.schedule(shop)
    file.name_edits(schedule.instance, schedule)
    return schedule


class PlanFile:
    """A file that holds a plan or only a sequence. It is parsed once, on being made."""

    def __init__(self, path: str, job_names: Sequence[str] = (), is_alone: bool = False) -> None:
        """If it `is_alone`, no shop tells the jobs' dates and weights, but a workbook may."""
        self._path, self._sheets = path, [_OUR_SHEET, *[_JOBS] * is_alone]
        #: For a workbook with a timetable: names the edits that its other sheets show.
        self._check_sheets: Callable[[], None] = lambda: None
        #: None for a file that is no workbook.
        self._job_sheet: list[list[Any]] | None = None
        self._edits: Edits | None = None
        #: Whether it is a workbook whose work lists have been filled in.
        self.has_actuals = False
        self._grids: Callable[[], dict[str, Grid]] = dict
        with _naming(path):
            self._content = self._read({*job_names, *map(guarded, job_names)})

    @property
    def planned_shop(self) -> Instance | None:
        """The shop that the plan was made for, which only JSON holds."""
        return None if self._saved is None else self._saved.instance

    @property
    def timebase(self) -> Timebase:
        """The plan's start and unit, which a shop that states none needs before it is read."""
        if isinstance(self._content, Exported):
            with _naming(self._path):
                return self._content.timebase
        return Timebase() if self._saved is None else Timebase.of(self._saved.instance)

    def order(self, shop: Instance, is_whole: bool = True) -> list[int]:
        with _naming(self._path):
            return _indices(_names(self._content, shop), shop, is_whole)

    def schedule(self, shop: Instance) -> Schedule:
        order = self.order(shop)
        needs_more = _is_replanned(self._content) or (shop._rules and shop._rules.has_routings)
        if not needs_more or (record := self._record(shop)) is None:
            return Schedule(shop, order)
        with _naming(self._path):
            if record.replanned_at is not None:
                shop = Replanning(shop, record, None).timed
            return _in_sequence(record.for_shop(shop).carried_on(shop, order), order)

    def record(self, shop: Instance) -> Record:
        """The timetable, whose jobs need not be the shop's."""
        if (record := self._record(shop)) is None:
            raise ValueError(f"{self._path}: {_NO_TIMETABLE}")
        return record

    def actuals(self, shop: Instance) -> list[Actual]:
        """What its work lists report, if it `has_actuals`."""
        return actuals_in(self._path, self._grids(), shop)

    def snapshot(self) -> Snapshot:
        """The plan as it was written, for which no shop is needed."""
        if self._saved is not None:
            return Snapshot.of(Summary(self._saved))
        with _naming(self._path):
            if not isinstance(self._content, Exported):
                raise ValueError(_NO_TIMETABLE)
            return snapshot_of(self._content, self._job_sheet)

    def name_edits(self, shop: Instance, followed: Schedule | None = None) -> None:
        """Warn of the cells that do not count. `followed` is what has been made of the plan."""
        if isinstance(self._content, dict) and self._saved is not None:
            plan.name_edits(self._path, self._content, self._saved)
        elif isinstance(self._content, Exported):
            self._check_sheets()
            with _naming(self._path):
                self._edits = Edits(self._path, self._content, shop)
                self._edits.check()
                if followed is not None:
                    self._edits.check_against(followed, is_replanning=False)

    def name_moved(self, carried_on: Schedule) -> None:
        """After `name_edits`, warn of edited times that a replanning does not keep."""
        if self._edits is not None:
            self._edits.check_against(carried_on, is_replanning=True)

    @cached_property
    def _saved(self) -> Schedule | None:
        if not isinstance(self._content, dict) or "instance" not in self._content:
            return None
        with _naming(self._path):
            return plan.schedule_in(self._content)

    def _record(self, shop: Instance) -> Record | None:
        content, saved = self._content, self._saved
        with _naming(self._path):
            if isinstance(content, dict) and saved is not None:
                return plan.record_in(content, saved)
            return content.record(shop) if isinstance(content, Exported) else None

    def _read(self, known: set[str]) -> _Content:
        log = ReadLog(Options())
        content = content_of(self._path, log)
        assert isinstance(content, bytes)
        if not is_workbook(content):
            return _in_text(content, text_of(content, log).strip(), known)
        fingerprints, is_untouched = fingerprint.saved_in(content)
        if is_untouched:
            sheets = read_cells(content, self._sheets, log)
        else:
            sheets, self._grids = read_both(content, log)
        self._job_sheet = _tidied(sheets.get(_JOBS, []))
        for name in sorted(sheets, key=lambda name: name != _OUR_SHEET):
            if is_timetable(rows := _tidied(sheets[name])):
                table = Exported(rows)
                if not is_untouched:
                    self.has_actuals = any(map(has_actuals, sheets.values()))
                    self._check_sheets = partial(
                        check_sheets, self._path, sheets, fingerprints, name, table
                    )
                return table
        return _names_in_table(load_cells(content, Options()), known)


def _in_sequence(plan: Schedule, order: list[int]) -> Schedule:
    """To time a plan that is under way, its jobs may have been put into another sequence."""
    if plan.sequence.tolist() == order:
        return plan
    times = plan.start, plan.end, plan.leave
    same = Schedule(plan._timed, order)._following(times, plan.machine, plan.setup > 0)
    tables = ("start", "leave", "machine", "setup")
    return same if all(np.array_equal(getattr(same, t), getattr(plan, t)) for t in tables) else plan


def _is_path(text: str, shop: Instance) -> bool:
    return text not in shop.job_names and (os.path.exists(text) or bool(_FILE_NAME.fullmatch(text)))


@contextlib.contextmanager
def _naming(path: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _names(content: _Content, shop: Instance) -> list[str]:
    if isinstance(content, Exported):
        is_idle = ~shop.times.any(axis=1) & bool(shop.skip_zeros)
        return content.job_names(shop.job_names[job] for job in np.flatnonzero(is_idle))
    return content if isinstance(content, list) else plan.job_names_in(content)


def _is_replanned(content: _Content) -> bool:
    if isinstance(content, Exported):
        return content.is_replanned
    return isinstance(content, dict) and "progress" in content


def _split(text: str, shop: Instance) -> list[str]:
    if text in shop.job_names:
        return [text]
    try:
        rows = list(csv.reader(text.splitlines(), skipinitialspace=True))
    except csv.Error as error:
        raise ValueError(f"the names cannot be told apart: {error}") from None
    return [name.strip() for row in rows for name in row if name.strip()]


def _in_text(content: bytes, text: str, known: set[str]) -> _Content:
    # A list with a name on each line has no delimiter, and a search for one would cut the names.
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    if len(lines) > 1 and known.issuperset(lines[1:]):
        return _names_in_table([[line] for line in lines], known)
    if is_json(text):
        return plan.document_in(text)
    options = Options(delimiter="," if text.startswith(_OUR_CSV) else None)
    rows = load_cells(content, options)
    return Exported(rows) if is_timetable(rows) else _names_in_table(rows, known)


def _tidied(rows: list[list[Any]]) -> list[list[Any]]:
    """Without blank rows, and with text as any other table gives it."""
    clean = cache(cells.plain)
    return [[clean(c) if type(c) is str else c for c in row] for row in rows if any(row)]


def _names_in_table(rows: list[list[str]], known: set[str]) -> list[str]:
    if len(rows) < 2:
        return [name for row in rows for name in row]
    header = [cell.casefold() for cell in rows[0]]
    columns = list(zip(*rows, strict=True))
    names = max(columns, key=lambda column: len(known.intersection(column)))
    if "job" in header:
        names = columns[header.index("job")]
    return [name for name in names[names[0] not in known :] if name]


def _indices(names: Sequence[str], shop: Instance, is_whole: bool = True) -> list[int]:
    plain = {name: job for job, name in enumerate(shop.job_names)}
    in_csv = {guarded(name): job for name, job in plain.items()}
    index = max(plain, in_csv, key=lambda known: len(known.keys() & set(names)))
    for name in names:
        if name not in index:
            jobs = listed(map(show, shop.job_names))
            raise ValueError(f"there is no job named {show(name)}; the jobs are {jobs}")
    counts = Counter(names)
    faults = {
        "repeated": [name for name, count in counts.items() if count > 1],
        "missing": [name for name in index if is_whole and name not in counts],
    }
    if found := [f"{fault}: {listed(map(show, jobs))}" for fault, jobs in faults.items() if jobs]:
        raise ValueError(f"each job must be named once; {'; '.join(found)}")
    return [index[name] for name in names]
