"""The floor's reports, from a table of their own or from a plan's filled-in work lists."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

import numpy as np

from mga._base.checks import show
from mga._base.warning import warn
from mga._problem.annotations import UNIT_SECONDS
from mga._problem.instance import Instance
from mga._readers.errors import ReadError, ReadWarning, as_read_errors, listed
from mga._readers.grids import cells, dates
from mga._readers.grids.grid import Grid
from mga._readers.headers import terms, vocabulary, words
from mga._readers.headers.terms import Term
from mga._readers.log import ReadLog
from mga._readers.options import Options
from mga._readers.saved.cells import number_of, unguarded
from mga._readers.saved.exported import is_timetable
from mga._readers.saved.other_sheets import ACTUALS
from mga._readers.source import content_of, text_of
from mga._readers.text import delimited
from mga._readers.workbook import workbook
from mga._solution.dates import Timebase, tidy
from mga._solution.floor.actuals import Actual

_ACTUAL = Term("actual real ist réel réelle reale effettivo werkelijk")
_STARTED, _ENDED = Term("started begun began"), Term("ended finished")
_DONE = Term("done made produced completed progress")
_REMARK = Term("note notes remark remarks comment comments operator reason")
_QUANTITY = Term(vocabulary.QUANTITY)
_NAMES = {
    "machine": Term("machine resource maschine máquina macchina"),
    "stage": Term(f"stage work_centre work_center {vocabulary.STEP}"),
}
#: What is reported, and the columns that tell the day of a time of day.
_SAID, _PLANNED = ("start", "end", "done"), ("planned start", "planned end")
_WORK_LIST = {
    **{"Job": "job", "Stage": "stage", "Machine": "machine"},
    **dict(zip(("Start", "End", *ACTUALS), (*_PLANNED, *_SAID), strict=True)),
}
#: The titles may stand under so many other rows.
_TOP_ROWS = 10
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_WEEKDAY = re.compile(rf"({'|'.join(_WEEKDAYS)})[a-z]*\.?,? +(.*)", re.IGNORECASE)
_PERCENT = re.compile(r"(\d+(?:[.,]\d+)?) ?%")
_NO_TABLE = "it has no columns Job, Stage, Actual start and Actual end"


def read_actuals(path: str | os.PathLike[str], shop: Instance) -> list[Actual]:
    """Read what has really happened, for `replan`.

    Parameters
    ----------
    path : str or path
        A CSV file or workbook with the columns Job, Stage, Actual start and Actual end, and
        optionally Machine and Quantity done. Or a plan's workbook whose work lists are filled in.
    shop : Instance
        It has the orders' quantities, and the unit of times.

    Returns
    -------
    list of Actual
        One for each row that reports something.

    Raises
    ------
    ReadError
        If a cell cannot be understood.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import mga
    >>> shop = mga.Instance([[3, 2]], job_names=["A"], machine_names=["Cut", "Sew"])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "actuals.csv")
    ...     _ = path.write_text("Job,Stage,Actual start,Actual end\\nA,Cut,0,5\\n")
    ...     mga.read_actuals(path, shop)
    [Actual(job='A', stage='Cut', start=0, end=5, machine=None, done=None)]
    """
    log, name = ReadLog(Options()), os.fspath(path)
    with as_read_errors(name):
        content = content_of(name, log)
        if isinstance(content, bytes) and workbook.is_workbook(content):
            sheets = workbook.read_sheets(content, log)
        else:
            sheets = {"": delimited.read_grid(text_of(content, log), log)}
    return actuals_in(name, sheets, shop)


def actuals_in(path: str, sheets: dict[str, Grid], shop: Instance) -> list[Actual]:
    """The one table of a text file has no name."""
    grids = {path + f", sheet {show(name)}" * bool(name): grid for name, grid in sheets.items()}
    with as_read_errors(path):
        tables = [_Table(place, grid, shop) for place, grid in grids.items()]
        # The other sheets of a plan may have any titles among the jobs' own columns.
        tables = [table for table in tables if table.is_work_list] or tables
        if not any(table.columns for table in tables):
            raise ReadError(_NO_TABLE)
    return [actual for table in tables if table.columns for actual in table.actuals()]


class _Table:
    def __init__(self, place: str, grid: Grid, shop: Instance) -> None:
        self._place, self._grid, self._shop = place, grid, shop
        #: By meaning. There are none in a sheet about something else.
        self.columns: dict[str, int] = {}
        self.is_work_list = False
        for self._top in range(min(len(grid.rows), _TOP_ROWS)):
            titles = grid.row_texts(self._top)
            self.is_work_list = _WORK_LIST.keys() - {"Stage"} <= {*titles}
            ours = {_WORK_LIST[title]: at for at, title in enumerate(titles) if title in _WORK_LIST}
            found = ours if self.is_work_list else _columns(titles)
            if "job" in found and not found.keys().isdisjoint(_SAID):
                self.columns = found
                break

    def actuals(self) -> Iterator[Actual]:
        said = [self.columns[key] for key in _SAID if key in self.columns]
        rows = self._top + 1 + np.flatnonzero(self._grid.filled[self._top + 1 :, said].any(axis=1))
        self._name_unread(rows)
        moments = self._dates(rows)
        for row in rows.tolist():
            job = self._text(row, "job", self._shop.job_names)
            if job is None:
                raise ReadError(f"{self._cell(row, 'job')} is blank, but its row has a report")
            start, end = (self._time(row, key, moments) for key in ("start", "end"))
            yield Actual(
                job,
                self._text(row, "stage", self._shop.machine_names),
                start,
                end,
                self._text(row, "machine", [name for own in self._shop.machines for name in own]),
                self._done(row, job, has_ended=end is not None),
                {key: self._cell(row, key) for key in ("job", "stage", "machine", *_SAID)},
            )

    def _name_unread(self, rows: Any) -> None:
        titles, is_filled = self._grid.row_texts(self._top), self._grid.filled[rows].any(axis=0)
        unread = [
            show(title)
            for at, title in enumerate(titles)
            if is_filled[at] and at not in self.columns.values() and not _REMARK.is_in(title)
        ]
        if unread and not self.is_work_list:
            known = "Job, Stage, Machine, Actual start, Actual end and Quantity done are"
            self._warn(f"{self._place}: {listed(unread)} not read; {known}")

    def _cell(self, row: int, key: str) -> str:
        if key not in self.columns:
            return f"{self._place}, row {self._grid.rows[row]}"
        return f"{self._place}, {self._grid.address(row, self.columns[key]).partition(' (')[0]}"

    def _text(self, row: int, key: str, known: Any = ()) -> str | None:
        if key not in self.columns or not (text := self._grid.text(row, self.columns[key])):
            return None
        return unguarded([text], known)[0] if "'" in text else text

    def _dates(self, rows: Any) -> dict[str, datetime]:
        """By their text. One date may tell the others' order of day and month."""
        keys = (*_SAID[:2], *_PLANNED)
        texts = {_without_weekday(self._text(row, key) or "")[1] for row in rows for key in keys}
        found = sorted(filter(dates.is_date, texts))
        moments = dates.parse_dates(found, self._place) if found else []
        return dict(zip(found, moments, strict=True))

    def _time(self, row: int, key: str, moments: dict[str, datetime]) -> float | datetime | None:
        if (whole := self._text(row, key)) is None:
            return None
        (weekday, text), column = _without_weekday(whole), self.columns[key]
        if text in moments:
            return moments[text]
        kind, number = self._grid.kinds[row, column], self._grid.numbers[row, column].item()
        if kind == cells.NUMBER:
            unit = words.label(self._grid.text(self._top, column)).unit
            return (
                self._in_unit(number * UNIT_SECONDS[unit]) if unit and self._unit else tidy(number)
            )
        kind, seconds = cells.parse(text, ".")
        is_of_day = cells.is_clock(text) and kind == cells.DURATION
        if is_of_day and (planned := moments.get(self._text(row, f"planned {key}") or "")):
            return _nearest(planned, seconds, weekday)
        if kind == cells.DURATION and self._unit and not (is_of_day and self._shop.start):
            return self._in_unit(seconds)
        wanted = "a date and time like 2030-03-04 10:30" if self._shop.start else "a number"
        raise ReadError(f"{self._cell(row, key)} is {show(whole)}; write {wanted}")

    @property
    def _unit(self) -> str | None:
        return self._shop.time_unit

    def _in_unit(self, seconds: float) -> float:
        return tidy(seconds / Timebase.of(self._shop).seconds)

    def _done(self, row: int, job: str, has_ended: bool) -> float | None:
        if (text := self._text(row, "done")) is None:
            return None
        column, cell = self.columns["done"], self._cell(row, "done")
        count, ordered = self._grid.numbers[row, column].item(), self._quantities.get(job)
        if percent := _PERCENT.fullmatch(text):
            share = number_of(percent[1]) / 100
        elif self._grid.kinds[row, column] != cells.NUMBER or count < 0:
            raise ReadError(f"{cell} is {show(text)}; write a quantity, or a share such as 40%")
        elif count < 1 and (ordered is None or ordered.is_integer()):
            share = count  # As a spreadsheet keeps 40%.
        elif "%" in self._grid.text(self._top, column):
            share = count / 100
        elif ordered is not None:
            share = count / ordered
        elif has_ended or job not in self._shop.job_names:
            return None
        else:
            raise ReadError(
                f"{cell}: the shop has no quantity for {show(job)}; write a share such as 40%"
            )
        if has_ended and share < 1:
            self._warn(
                f"{cell}: {show(job)} has ended with {share:.0%} done; the rest is not planned"
            )
        return min(share, 1)

    @cached_property
    def _quantities(self) -> dict[str, float]:
        own = self._shop.job_columns or {}
        for term in (_QUANTITY, terms.AMOUNT):
            for title in filter(term.is_in, own):
                pairs = zip(self._shop.job_names, map(number_of, own[title]), strict=True)
                if found := {name: count for name, count in pairs if count > 0}:
                    return found
        return {}

    @staticmethod
    def _warn(text: str) -> None:
        warn(text, ReadWarning)


def _columns(titles: list[str]) -> dict[str, int]:
    """The first of each meaning, but one whose title is just the meaning goes before others."""
    ranked = sorted(
        range(len(titles)), key=lambda at: _meaning(titles[at]) != titles[at].casefold()
    )
    if is_timetable([titles, titles]):  # Its column "started" is no report.
        ranked = [at for at in ranked if not _STARTED.is_in(titles[at])]
    found = {_meaning(titles[at]): at for at in reversed(ranked)}
    return {meaning: at for meaning, at in found.items() if meaning}


def _meaning(title: str) -> str | None:
    is_actual = _ACTUAL.is_in(title)
    if _DONE.is_in(title) or (is_actual and _QUANTITY.is_in(title)):
        return "done"
    for key, planned, past in (("start", terms.START, _STARTED), ("end", terms.END, _ENDED)):
        if past.is_in(title) or planned.is_in(title):
            return key if is_actual or past.is_in(title) else f"planned {key}"
    for key, term in _NAMES.items():
        if term.is_all_of(_ACTUAL.without(title)):
            return key
    return "job" if words.label(title).role is words.Role.JOB else None


def _without_weekday(text: str) -> tuple[int | None, str]:
    found = _WEEKDAY.fullmatch(text)
    return (_WEEKDAYS.index(found[1].casefold()), found[2]) if found else (None, text)


def _nearest(planned: datetime, seconds: float, weekday: int | None) -> datetime:
    """A time of day, on the day that puts it closest to the plan."""
    that_day = datetime.combine(planned, datetime.min.time()) + timedelta(seconds=seconds)
    days = (that_day + timedelta(days=days) for days in range(-len(_WEEKDAYS), len(_WEEKDAYS) + 1))
    return min(
        (day for day in days if weekday in (None, day.weekday())),
        key=lambda day: abs(day - planned),
    )
