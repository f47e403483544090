"""`explain` and `summarize`: a plan in a planner's words."""

from __future__ import annotations

from mga._base import checks
from mga._solution.plan_report import report_of
from mga._solution.reasons import MARGIN, Explanation
from mga._solution.report import as_text
from mga._solution.result import Result, summary_of
from mga._solution.schedule import Schedule


def explain(plan: Result | Schedule, margin: float = MARGIN) -> Explanation:
    """Say what holds each late job, and how much time the others have to spare.

    Parameters
    ----------
    plan : Result or Schedule
    margin : float, default 0.1
        A job is only just on time if its last machine has no more working time left before the
        job's date than this share of the job's own work.

    Returns
    -------
    Explanation

    Examples
    --------
    >>> import mga
    >>> shop = mga.Instance([[3], [2]], job_names=["A", "B"], due_dates=[4, 4], time_unit="h")
    >>> found = mga.explain(mga.Schedule(shop, [0, 1]))
    >>> [(part.cause, part.time, part.behind) for part in found.late["B"].parts]
    [('queue', 3, ('A',)), ('work', 2, ())]
    >>> found.slack
    {'A': 1}
    """
    return summary_of(plan).lateness.explanation(checks.real("margin", margin, 0))


def summarize(plan: Result | Schedule, width: int = 100) -> str:
    """The summary that the command prints.

    Parameters
    ----------
    plan : Result or Schedule
    width : int, default 100
        Lists and sentences are wrapped to this many letters.

    Returns
    -------
    str

    Examples
    --------
    >>> import mga
    >>> shop = mga.Instance([[50, 40]], due_dates=[60], time_unit="min")
    >>> print(mga.summarize(mga.solve(shop)).splitlines()[2])
    Late        1 of 1 job: J1 by 30 min
    """
    return "\n".join(as_text(report_of(summary_of(plan)), checks.whole("width", width, 1)))
