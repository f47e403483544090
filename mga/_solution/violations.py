"""`Violation`: a rule that a timetable breaks."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Violation:
    """A rule that a timetable breaks, where, and by how much.

    Attributes
    ----------
    rule : str
        The argument of `Instance` that states it, such as "release_dates". For what holds in every
        shop it is "times", "route", "overlap" or "sequence".
    job, stage : str
        Their names.
    amount : number
        In the shop's unit of time. For a buffer or a batch it is the room that is lacking, and for
        a wrong machine or sequence it is 1.
    message : str
        The same as a sentence.

    Examples
    --------
    >>> import mga
    >>> (violation,) = mga.check_timetable([[3, 2]], start=[[0, 1]])
    >>> violation.rule, violation.job, violation.stage, violation.amount
    ('route', 'J1', 'M2', 2)
    """

    rule: str
    job: str
    stage: str
    amount: float
    message: str

    def __str__(self) -> str:
        return self.message
