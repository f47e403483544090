"""`write_timetable`, `write_gantt` and `write_comparison`."""

from __future__ import annotations

import os

from mga._base import checks
from mga._readers.plan import read_result as read_result  # Released pickles look for it here.
from mga._solution.comparison import Comparison
from mga._solution.result import Result, summary_of
from mga._solution.schedule import Schedule
from mga._writers import formats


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
    summary = summary_of(plan)
    formats.TIMETABLE.prepare(path, summary.shop)(summary)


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
    summary = summary_of(plan)
    formats.GANTT.prepare(path, summary.shop)(summary)


def write_comparison(comparison: Comparison, path: str | os.PathLike[str]) -> None:
    """Write two plans' measures, and the jobs that gain and lose.

    Parameters
    ----------
    comparison : Comparison
        From `compare`.
    path : str or path
        It ends in .html for one self-contained page, or in .json.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import mga
    >>> plans = [mga.Schedule([[3, 2], [1, 4]], sequence) for sequence in ([0, 1], [1, 0])]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     mga.write_comparison(mga.compare(*plans), pathlib.Path(folder, "both.html"))
    """
    if not isinstance(comparison, Comparison):
        raise TypeError(f"comparison must be a mga.Comparison, not {checks.show(comparison)}")
    formats.COMPARISON.prepare(path)(comparison)
