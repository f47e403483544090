"""`compare`: two plans, from memory or from their files."""

from __future__ import annotations

import os

from mga._readers.errors import ReadError
from mga._readers.order import PlanFile
from mga._solution.comparison import Comparison, compared
from mga._solution.result import Result, summary_of
from mga._solution.schedule import Schedule
from mga._solution.snapshot import Snapshot

Plan = Result | Schedule | str | os.PathLike[str]


def compare(a: Plan, b: Plan) -> Comparison:
    """Set two plans side by side: their measures, and the jobs that gain and lose.

    Parameters
    ----------
    a, b : Result, Schedule or path
        A path is that of a timetable in any format. The shops may differ in their jobs, machines,
        shifts, unit and start. Jobs are matched by name.

    Returns
    -------
    Comparison

    Raises
    ------
    ReadError
        If a file holds no timetable.

    Examples
    --------
    >>> import mga
    >>> shop = mga.Instance([[4], [3]], due_dates=[4, 4])
    >>> found = mga.compare(mga.solve(shop), mga.solve(shop.replace(machines_per_stage=2)))
    >>> found.measures["makespan"], found.earlier, found.no_longer_late
    ((7, 4), {'J1': 3}, ('J1',))
    """
    (first, name_a), (second, name_b) = _opened(a, "the first plan"), _opened(b, "the second plan")
    return compared(first, second, (name_a, name_b))


def _opened(plan: Plan, name: str) -> tuple[Snapshot, str]:
    if not isinstance(plan, str | os.PathLike):
        return Snapshot.of(summary_of(plan)), name
    try:
        return PlanFile(os.fspath(plan), is_alone=True).snapshot(), os.fspath(plan)
    except ValueError as error:
        raise ReadError(str(error)) from None
