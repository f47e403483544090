"""What the parts of a `Summary` read from it. It holds them, so they cannot import it."""

from __future__ import annotations

from typing import Protocol

from mga._evaluators.rules import Array
from mga._problem.instance import Instance
from mga._solution.breaks import BreaksByCause
from mga._solution.dates import Timebase
from mga._solution.queues import Queue
from mga._solution.schedule import Schedule
from mga._solution.violations import Violation


class Facts(Protocol):
    @property
    def schedule(self) -> Schedule: ...

    @property
    def shop(self) -> Instance: ...

    @property
    def timebase(self) -> Timebase: ...

    @property
    def short_names(self) -> dict[str, str]: ...

    @property
    def queues(self) -> list[Queue]: ...

    @property
    def breaks(self) -> list[BreaksByCause]: ...

    @property
    def measures(self) -> dict[str, float]: ...

    @property
    def violations(self) -> tuple[Violation, ...]: ...

    @property
    def deadlines(self) -> Array: ...

    @property
    def late(self) -> Array: ...

    def times_on(self, queue: Queue) -> Array: ...
