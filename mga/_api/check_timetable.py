"""`check_timetable`: the rules that anyone's timetable breaks."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mga._base import checks
from mga._evaluators.rules import Array
from mga._problem.instance import Instance, as_instance
from mga._problem.line import shapes
from mga._solution.checker import Checker, Claim
from mga._solution.result import Result, summary_of
from mga._solution.schedule import Schedule
from mga._solution.violations import Violation


def check_timetable(
    shop: Instance | ArrayLike,
    start: Result | Schedule | ArrayLike,
    machine: ArrayLike | None = None,
    *,
    end: ArrayLike | None = None,
    leave: ArrayLike | None = None,
) -> list[Violation]:
    """The rules of a shop that a timetable breaks. An empty list means that it can be run.

    The check shares no arithmetic with the solver, so it also serves to test that. A timetable need
    not be the earliest one.

    Parameters
    ----------
    shop : Instance or matrix of times
    start : ``[job][stage]``, Result or Schedule
        When each operation starts. What is given for a stage that a job skips does not count.
    machine : ``[job][stage]``, optional
        Which of the stage's machines does it, from 0. It is needed with parallel machines.
    end : ``[job][stage]``, optional
        By default, when its time has been worked.
    leave : ``[job][stage]``, optional
        When the job leaves its machine. By default as the buffers need it.

    Returns
    -------
    list of Violation

    Examples
    --------
    >>> import mga
    >>> shop = mga.Instance([[3, 2], [1, 4]], min_waits=1)
    >>> mga.check_timetable(shop, mga.solve(shop))
    []
    >>> for violation in mga.check_timetable(shop, start=[[0, 3], [2, 5]]):
    ...     print(violation)
    'J1' on 'M2' has waited 1 too little
    'J2' on 'M1' starts 1 before the job before has left
    """
    shop = as_instance(shop)
    if isinstance(start, Result | Schedule):
        if any(table is not None for table in (machine, end, leave)):
            raise TypeError("a Result or a Schedule brings its own machine, end and leave")
        plan = summary_of(start).schedule
        if plan.start.shape != shop.times.shape:
            raise ValueError(f"the plan is {plan!r}, which does not fit {shop!r}")
        return Checker(shop, plan._claim).violations()
    if machine is None and "machines_per_stage" in shop._rule_names:
        raise ValueError("machine must be given, since the shop has parallel machines")
    claim = Claim(
        start=_table("start", start, shop),
        machine=0 * shop.times if machine is None else _table("machine", machine, shop),
        end=None if end is None else _table("end", end, shop),
        leave=None if leave is None else _table("leave", leave, shop),
    )
    return Checker(shop, claim).violations()


def _table(name: str, values: Any, shop: Instance) -> Array:
    rows = shapes.table(name, values, shop._jobs, shop._machines)
    if shop.skip_zeros:
        rows = np.where(shop.times == 0, 0, np.array([[*row] for row in rows], object)).tolist()

    def cell(job: int, stage: int) -> str:
        return f"{name} of {shop._jobs.of(job)} on {shop._machines.of(stage)}"

    return checks.number_array(rows, 2, cell, signed=True)
