"""The operations and machines of the past, while it is being worked out."""

from __future__ import annotations

import math
from collections import deque
from dataclasses import dataclass, field

import numpy as np

from mga._evaluators.breaks import after_working, working_time
from mga._evaluators.rules import Array
from mga._solution.dates import tidy
from mga._solution.floor.actuals import Report
from mga._solution.record import NOISE

#: Without a report, work is taken to have been done in as little as this share of its time, if
#: what followed began so early. With less room, it is taken to have waited.
LEAST_SHARE = 0.5
NEVER = math.inf


@dataclass(eq=False)
class Step:
    """One operation."""

    job: int
    stage: int
    #: Its number at the stage, or -1.
    machine: int
    #: Its start and end in the plan.
    planned: tuple[float, float]
    #: What earlier reports had left of it, or NaN.
    settled: float
    #: Whether it had started at the last replanning. The shop's rules no longer move it then.
    is_old: bool
    report: Report | None
    #: Its neighbours on the job's route.
    before: Step | None = None
    after: Step | None = None
    work: float = 0
    #: Of firm work: the last times at which it can have started and ended.
    latest_start: float = NEVER
    latest_end: float = NEVER
    start: float = NEVER
    end: float = NEVER
    #: NaN while the shop's times decide its end.
    work_left: float = math.nan

    @property
    def is_firm(self) -> bool:
        return self.latest_start < NEVER

    @property
    def arrival(self) -> float:
        return 0 if self.before is None else self.before.end

    @property
    def reported_start(self) -> float | None:
        return self.report.start if self.report else None

    @property
    def work_done(self) -> float:
        """By its latest end."""
        is_part = self.report is not None and self.report.is_unfinished
        return self.work * ((self.report and is_part and self.report.done) or 1)

    @property
    def last_reported(self) -> float:
        """The last moment that is reported on its job's route up to here."""
        if self.report and self.report.moments:
            return self.report.moments[-1][1]
        return 0 if self.before is None else self.before.last_reported

    def holds_up(self, start: float) -> bool:
        """Whether it ends after then, and that is news."""
        return is_after(self.end, max(start, self.planned[1] if self.is_old else 0))


@dataclass(eq=False)
class Machine:
    name: str
    #: Its number over all stages.
    unit: int
    breaks: Array
    takes_batches: bool
    #: By job. It is negative for one that the machine is not meant for.
    times: Array
    firm: deque[Step] = field(default_factory=deque)
    #: The assumed work whose job is on its way, in its planned order.
    called: list[Step] = field(default_factory=list)
    #: What it has started last.
    holds: list[Step] = field(default_factory=list)

    @property
    def ended(self) -> float:
        return max((step.end for step in self.holds), default=0)

    def worked(self, start: float, end: float) -> float:
        return float(working_time(self.breaks, end) - working_time(self.breaks, start))

    def after(self, start: float, work: float) -> float:
        return tidy(after_working(self.breaks, start, work).item())

    def before(self, end: float, work: float) -> float:
        return min(self.when_open(self.after(0, max(self.worked(0, end) - work, 0))), end)

    def when_open(self, time: float) -> float:
        index = np.searchsorted(self.breaks[:, 1], time, "right")
        is_closed = index < len(self.breaks) and self.breaks[index, 0] <= time
        return self.breaks[index, 1].item() if is_closed else time


def is_after(time: float, other: float) -> bool:
    """By more than the noise of floats."""
    return time > other * (1 + NOISE)
