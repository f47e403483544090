"""What shifts need to know of an `Instance`, which holds a calendar and so lies above them."""

from __future__ import annotations

from datetime import datetime
from typing import Protocol

from mga._evaluators.rules import Array, Rules
from mga._problem.labels import Axis
from mga._problem.line.machines import Breaks


class Shop(Protocol):
    times: Array
    n_jobs: int
    n_machines: int
    release_dates: Array | None
    start: datetime | None
    time_unit: str | None
    breaks: tuple[Breaks, ...] | None
    downtime: tuple[tuple[Breaks, ...], ...] | None
    max_waits: Array | None
    max_pauses: Array | None
    ready_times: Array | tuple[tuple[float, ...], ...] | None
    machine_times: tuple[Array | None, ...] | None
    unit_names: tuple[tuple[str, ...], ...] | None
    _rules: Rules | None
    _machines: Axis

    @property
    def machine_names(self) -> tuple[str, ...]: ...

    @property
    def machines(self) -> tuple[tuple[str, ...], ...]: ...
