"""`read`, `read_all` and `check`, and the forms of them that the command line uses."""

from __future__ import annotations

import contextlib
import datetime
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from functools import partial
from pathlib import PurePath
from typing import IO, Any, Literal, Protocol

from mga._api.shifts import Periods, Shifts
from mga._base import checks
from mga._base.warning import warn
from mga._problem.instance import Instance
from mga._readers import audit, formats
from mga._readers.errors import ReadError, ReadWarning, listed, pick
from mga._readers.log import ReadLog
from mga._readers.options import Options
from mga._readers.reading import Reading
from mga._readers.resolving.draft import Draft, Entry
from mga._readers.resolving.resolve import Overrides, resolve
from mga._readers.source import path_of


class DataFrame(Protocol):
    @property
    def iloc(self) -> Any: ...


_Part = str | os.PathLike[str] | bytes | IO[bytes] | IO[str] | DataFrame
Source = _Part | Sequence[_Part]


def read(
    source: Source,
    *more: _Part,
    columns: Mapping[str, str] | Sequence[str] | None = None,
    instance: int | str | None = None,
    sheet: int | str | None = None,
    jobs: Literal["rows", "columns", "long"] | None = None,
    header: bool | None = None,
    first_row: int | None = None,
    last_row: int | None = None,
    job_column: int | str | None = None,
    machine_columns: Sequence[int | str] | int | str | None = None,
    time_column: int | str | None = None,
    weight_column: int | str | None = None,
    due_column: int | str | None = None,
    release_column: int | str | None = None,
    quantity_column: int | str | None = None,
    setups_per: Literal["job", "product", "family"] | None = None,
    ignore_columns: Sequence[int | str] | int | str | None = None,
    keep_totals: bool = False,
    blanks_as_zero: bool = False,
    time_unit: Literal["us", "ms", "s", "min", "h", "d", "wk"] | None = None,
    start: datetime.date | str | None = None,
    due_time: datetime.time | str | None = None,
    shifts: Shifts | None = None,
    add_shifts: Shifts | None = None,
    holidays: Periods | None = None,
    downtime: Periods | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal[".", ","] | None = None,
) -> Instance:
    """Read a shop from benchmark text, CSV, a workbook, JSON or a DataFrame.

    The format and the layout are found from the content, and each option overrides one guess.
    Rows, columns, sheets and instances are numbered from 1, as in a spreadsheet. A column is given
    by its header or its number; where jobs are columns, the column options name rows.

    Parameters
    ----------
    source : path, file object, bytes or DataFrame, or a list of them
        A `str` is a path, of a file or of a folder of files. A file object may be binary or text.
    *more : path, file object, bytes or DataFrame
        Further parts of the same shop. Like a workbook's sheets, they may hold its orders, its
        products, its stages, its changeovers and its calendar.
    columns : dict, optional
        What headers mean, in any sheet and language: ``{"Ship by": "due date", "Crew": "ignore"}``.
        `check` shows how each is read without it.
    instance : int or str, optional
        Which of the file's instances. The default is the first, with a warning if there are more.
    sheet : int or str, optional
        The only sheet of a workbook to read. By default all visible sheets count.
    jobs : {"rows", "columns", "long"}, optional
        Whether a job is a row, a column, or a row per operation (job, machine, time).
    header : bool, optional
        Whether the table's first row holds names.
    first_row, last_row : int, optional
        The rows where the table starts (header included) and ends.
    job_column, weight_column, due_column, release_column : int or str, optional
        The columns of job names, weights, due dates and release dates; 0 for none.
    machine_columns : list of int or str, optional
        The machines' columns in processing order. In long form, the one that names the machine.
    time_column : int or str, optional
        The column of times in long form.
    quantity_column : int or str, optional
        The times are per piece, and this column multiplies them.
    setups_per : {"job", "product", "family"}, optional
        Whether a setup that is given by job or by product is needed before every job, or only when
        the product or the family changes. The default is what its header says, as in "Setup Press
        per product". Otherwise it is "job" beside the times, and "product" in a table of setups.
    ignore_columns : list of int or str, optional
        Columns to leave out.
    keep_totals : bool, default False
        Read rows and columns that look like totals as jobs and machines.
    blanks_as_zero : bool, default False
        Read a blank time as zero instead of refusing it.
    time_unit : {"us", "ms", "s", "min", "h", "d", "wk"}, optional
        The unit of the result, and of numbers that state none. The default is the finest unit
        that the headers state, and minutes for durations such as 1:30.
    start : datetime, date or str, optional
        Time zero, from which calendar dates and times of day count. If nothing states the unit of
        time, it is then minutes, with a warning.
    due_time : time or str, optional
        The time of day of a due date that has none. "24:00" is the end of that day. The default
        is 00:00, with a warning.
    shifts : str, list of str, or dict of them by machine, optional
        Working hours in place of the file's, such as "Mon-Fri 06:00-14:00". See `with_shifts`.
    add_shifts : str, list of str, or dict of them by machine, optional
        Hours on top of the shifts, such as "2030-03-09 06:00-12:00" for one Saturday.
    holidays : date, str, or list of them, optional
        Further days on which nothing works.
    downtime : str, list, or dict by machine, optional
        Further stops, such as "Oven: 2030-03-05 08:00..12:00".
    encoding : str, optional
        The text encoding, such as "cp1250".
    delimiter : str, optional
        The character between cells, or "tab" or "space".
    decimal : {".", ","}, optional
        The decimal mark, for numbers such as 1,234 that read both ways.

    Returns
    -------
    Instance

    Raises
    ------
    ReadError
        If the source cannot be opened, or read as a flowshop.

    Warns
    -----
    ReadWarning
        If the result rests on an assumption that the content does not settle.

    Examples
    --------
    >>> import mga
    >>> shop = mga.read(b"Order;Customer;Cut;Sew;Due\\nA7;Lee;3;2,5;9\\nB2;Roy;1;4;6\\n")
    >>> shop
    <Instance: 2 jobs × 2 machines, with due dates>
    >>> shop.machine_names, shop.times.tolist()
    (('Cut', 'Sew'), [[3.0, 2.5], [1.0, 4.0]])
    """
    arguments = locals()
    source = [source, *more] if more else source  # type: ignore[list-item]
    reading = load(source, Options(**{f.name: arguments[f.name] for f in fields(Options)}))
    _warn(source, [reading])
    return reading.instance


def read_all(source: Source, **options: Any) -> list[Instance]:
    """Read every instance of a benchmark file, a workbook or a JSON list.

    Parameters
    ----------
    source : path, file object, bytes or DataFrame, or a list of them
    **options
        Those of `read`, except `instance`. They apply to each instance.

    Returns
    -------
    list of Instance
        In the file's order.

    Examples
    --------
    >>> import mga
    >>> mga.read_all(b"instance small\\n2 1\\n4 7\\ninstance large\\n3 2\\n5 1 8\\n2 6 4\\n")
    [<Instance 'small': 2 jobs × 1 machines>, <Instance 'large': 3 jobs × 2 machines>]
    """
    log = ReadLog.of(_options("read_all", options, without="instance"))
    with _naming(source):
        entries = formats.entries_of(source, log)
        readings = [
            _reading(source, entries, k, log.fork(), Overrides()) for k in range(len(entries))
        ]
    _warn(source, readings)
    return [reading.instance for reading in readings]


def check(source: Source, *more: _Part, **options: Any) -> Reading:
    """Read a shop as `read` does, and tell what became of every sheet and column.

    Parameters
    ----------
    source, *more : path, file object, bytes or DataFrame, or a list of them
    **options
        Those of `read`.

    Returns
    -------
    Reading
        Its doubts take the place of `read`'s warning.

    Examples
    --------
    >>> import mga
    >>> table = b"Job,Cut (h),Sew (h),Bis\\nA,3,2,9\\nB,1,4,6\\n"
    >>> print(mga.check(table, columns={"Bis": "due date"}))
    2 jobs × 2 machines, in h, with due dates
    <BLANKLINE>
    Column            Read as
    Job               job
    Cut (h), Sew (h)  time (h)
    Bis               due date (h)
    <BLANKLINE>
    No doubts.
    """
    return load([source, *more] if more else source, _options("check", options))  # type: ignore[list-item]


def _options(function: str, given: dict[str, Any], without: str = "") -> Options:
    for name in given.keys() - ({option.name for option in fields(Options)} - {without}):
        raise TypeError(f"{function}() got an unexpected keyword argument {name!r}")
    return Options(**given)


def load(
    source: Source, options: Options, *, flags: bool = False, overrides: Overrides | None = None
) -> Reading:
    """`read` without the warning. With `flags`, messages spell options as `--jobs columns`."""
    overrides = overrides or Overrides()
    log = replace(ReadLog.of(options, flags=flags), kept=overrides.kept)
    with _with_account(log), _naming(source):
        entries = formats.entries_of(source, log)
        names = [entry.name for entry in entries]
        if options.instance is not None:
            index = pick("instance", options.instance, names)
            return _reading(source, entries, index, log, overrides)
        if len(entries) > 1:
            known = f": {listed(map(checks.show, names))}" if all(names) else ""
            remedy = f"{log.spell('instance')} picks another{known}"
            log.assume(f"the first of {len(entries):,} instances is wanted", remedy)
        return _reading(source, entries, 0, log, overrides)


def load_built_in(shop: Instance, options: Options, overrides: Overrides) -> Reading:
    """For the command line: a shop that is in no file, with the options for its clock."""
    log = ReadLog(options, flags=True)
    shop = resolve(Draft(shop.times), log, overrides, shop.name)
    return Reading(shop, doubts=tuple(log.doubts), effects=tuple(log.effects))


def load_cells(source: Source, options: Options, *, flags: bool = False) -> list[list[str]]:
    """The cells of a CSV file or a sheet as text, without its empty rows and columns."""
    with _naming(source):
        grid = formats.grid_in(source, ReadLog(options, flags)).trimmed()
    return [grid.row_texts(row) for row in range(len(grid.rows))]


def _reading(
    source: Source, entries: list[Entry], index: int, log: ReadLog, overrides: Overrides
) -> Reading:
    entry = entries[index]
    which = [f"instance {index + 1} of {len(entries):,}"] * (len(entries) > 1)
    which += [checks.show(entry.name)] if entry.name else []
    path = path_of(source[0] if isinstance(source, list | tuple) else source)
    stem = PurePath(path).stem if path and path != "<stdin>" else None
    if len(entries) > 1:
        stem = entry.name or (f"{stem} #{index + 1}" if stem else None)
        log.note(", ".join(which))
    try:
        shop = resolve(entry.read(log), log, overrides, stem or entry.name)
    except ReadError as error:
        if not which:
            raise
        raise ReadError(f"{', '.join(which)}: {error}") from None
    columns = audit.close(log, [*shop.machine_names, *(n for own in shop.machines for n in own)])
    said = (tuple(dict.fromkeys(own)) for own in (log.notes, log.doubts, log.effects))
    reading = Reading(shop, tuple(columns), *said)
    reading._closed.update(log.closed)
    return reading


def _prefix(source: Source) -> str:
    path = path_of(source)
    if path is None:
        return ""
    return f"{path if path.isprintable() and 0 < len(path) < 300 else checks.show(path)}: "


@contextlib.contextmanager
def _naming(source: Source) -> Iterator[None]:
    """Put the file's name before a refusal."""
    try:
        yield
    except ReadError as error:
        raise ReadError(f"{_prefix(source)}{error}") from error.__cause__


@contextlib.contextmanager
def _with_account(log: ReadLog) -> Iterator[None]:
    try:
        yield
    except ReadError as error:
        error._so_far = partial(audit.so_far, log)
        raise


def _warn(source: Source, readings: list[Reading]) -> None:
    assumptions = dict.fromkeys(text for reading in readings for text in reading.doubts)
    if assumptions:
        message = "; ".join(f"assumed {text}" for text in assumptions)
        warn(_prefix(source) + message, ReadWarning)
