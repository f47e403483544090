"""`write_timetable`, `write_gantt` and `read_result`."""

from __future__ import annotations

import os
from pathlib import Path

from mga._readers import ReadError
from mga._report import Report
from mga._result import Result
from mga._schedule import Schedule
from mga._writers import document, formats


def write_timetable(plan: Result | Schedule, path: str | os.PathLike[str]) -> None:
    """Write when each job starts and ends on each machine.

    Parameters
    ----------
    plan : Result or Schedule
    path : str or path
        It ends in .csv, .xlsx or .json. JSON also holds the shop and the run, for `read_result`.
        A file that is there already is replaced once the new one is complete.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import mga
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "plan.csv")
    ...     mga.write_timetable(mga.solve([[3, 2], [1, 4]]), path)
    ...     print(path.read_text(), end="")
    job,machine,start,end
    J2,M1,0,1
    J2,M2,1,5
    J1,M1,1,4
    J1,M2,5,7
    """
    report = Report.of(plan)
    formats.TIMETABLE.prepare(path, report.shop)(report)


def write_gantt(plan: Result | Schedule, path: str | os.PathLike[str]) -> None:
    """Write a Gantt chart, with late jobs marked.

    Parameters
    ----------
    plan : Result or Schedule
    path : str or path
        It ends in .html for a self-contained interactive page, or in .png, .svg or .pdf, which need
        Matplotlib. A file that is there already is replaced once the new one is complete.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import mga
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     mga.write_gantt(mga.solve([[3, 2], [1, 4]]), pathlib.Path(folder, "plan.html"))
    """
    report = Report.of(plan)
    formats.GANTT.prepare(path, report.shop)(report)


def read_result(path: str | os.PathLike[str]) -> Result:
    """Open a result that was saved as JSON, by `write_timetable` or ``mga solve --output``.

    Parameters
    ----------
    path : str or path

    Returns
    -------
    Result
        Equal to the one that was saved, with its shop and its history.

    Raises
    ------
    ReadError
        If the file is no saved result, is of a newer format, or contradicts itself.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import mga
    >>> result = mga.solve([[3, 2], [1, 4]])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "plan.json")
    ...     mga.write_timetable(result, path)
    ...     mga.read_result(path) == result
    True
    """
    file = Path(path)
    try:
        return document.result_in(file.read_bytes())
    except OSError as error:
        raise ReadError(f"{file}: cannot be read: {error.strerror}") from error
    except ValueError as error:
        raise ReadError(f"{file}: {error}") from None
