"""When things happen in a shop, in the user's units.

Every objective takes its jobs' ends from here, so no measure can disagree with the timetable.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from mga._base.fractions import snapped
from mga._core import Model
from mga._evaluators.breaks import last_resumption
from mga._evaluators.data import ShopData
from mga._evaluators.general import scalar
from mga._evaluators.objectives import OBJECTIVES
from mga._evaluators.plain import timetable
from mga._evaluators.progress import STARTED
from mga._evaluators.rules import UNLIMITED, Array, Rules
from mga._evaluators.tables import Tables
from mga._problem.annotations import UNIT_SECONDS
from mga._problem.instance import Instance
from mga._problem.models import general_model
from mga._problem.orders import Order
from mga._problem.routings import Routing, turns_in


@dataclass(frozen=True)
class OperationTimes:
    """Arrays by job and stage. See `Schedule`."""

    setup_start: Array
    setup: Array
    start: Array
    end: Array
    leave: Array
    machine: Array
    visits: Array
    work: Array
    batch: Array


class TimetableBuilder(ABC):
    def __init__(self, shop: Instance) -> None:
        self._ticks = shop._ticks(OBJECTIVES["makespan"])
        #: Whether `totals` are in exact ticks, of this many to a unit. Otherwise they are floats.
        self.is_exact = self._ticks.exact_times
        self.scale = self._ticks.time_scale if self.is_exact else 1
        self._due_dates = None if self.is_exact else shop.due_dates
        self._unit_seconds = max(UNIT_SECONDS.get(shop.time_unit or "", 1), 1)

    @abstractmethod
    def totals(self, order: Order, routing: Routing | None = None) -> tuple[Array, Any]:
        """When each job ends, and how long its changeovers take."""

    @abstractmethod
    def timetable(self, order: Order, routing: Routing | None = None) -> OperationTimes: ...

    @abstractmethod
    def _rounding(self, ends: Array) -> Any:
        """How far rounding can have moved these ends."""

    def in_units(self, times: Any) -> Any:
        return times if self.scale == 1 else times / self.scale

    def _on_time(self, ends: Array) -> Array:
        """An end that only rounding has put past its due date is that date."""
        ends = self._on_the_second(ends)
        if self._due_dates is None:
            return ends
        lateness = ends - self._due_dates
        return np.where((lateness > 0) & (lateness <= self._rounding(ends)), self._due_dates, ends)

    def _on_the_second(self, times: Array) -> Array:
        """A time that only rounding has moved off a whole second or unit is put back there."""
        if self.is_exact:
            return times
        return np.asarray(snapped(times, self._unit_seconds, self._rounding(times)))

    def _finished(self, ends: Array, *tables: Array) -> list[Array]:
        """Times in the user's units, none of them after its job's end."""
        if self.is_exact:
            return [self.in_units(table) for table in tables]
        last = self._on_time(ends)[:, None]
        return [np.minimum(self._on_the_second(table), last) for table in tables]


class PlainBuilder(TimetableBuilder):
    """The textbook shop. Times that are not exact in ticks are used as they were given."""

    def __init__(self, shop: Instance) -> None:
        super().__init__(shop)
        source, dtype = (self._ticks, np.int64) if self.is_exact else (shop, np.float64)
        self._times = np.asarray(source.times, dtype)
        self._given_times = shop.times
        self._release = column(source.release_dates, 0, shop.n_jobs, dtype)

    def totals(self, order: Order, routing: Routing | None = None) -> tuple[Array, Any]:
        return self._on_time(timetable.completions(self._times, self._release, order)), 0

    def timetable(self, order: Order, routing: Routing | None = None) -> OperationTimes:
        start, end = timetable.timetable(self._times, self._release, order)
        start, end = self._finished(end[:, -1], start, end)
        zeros, visits = (np.broadcast_to(value, end.shape) for value in (0, True))
        batch = np.broadcast_to(np.argsort(order)[:, None], end.shape)
        return OperationTimes(
            start, zeros, start, end, end, zeros, visits, self._given_times, batch
        )

    def _rounding(self, ends: Array) -> Any:
        return np.finfo(float).eps * sum(self._times.shape) * ends


class LineBuilder(TimetableBuilder):
    """A line with rules. Ticks that are not exact are about as fine as floats."""

    def __init__(self, shop: Instance) -> None:
        super().__init__(shop)
        ticks = self._ticks
        assert ticks.rules is not None
        self._rules = ticks.rules
        self._release = column(ticks.release_dates, 0, shop.n_jobs, np.int64)
        zeros, kind = np.zeros_like(self._release), OBJECTIVES["makespan"].kind
        data = ShopData(
            ticks.times, self._release, zeros, zeros + 1, kind, 0, ticks.horizon, ticks.rules
        )
        self.model = general_model(data)

    def totals(self, order: Order, routing: Routing | None = None) -> tuple[Array, Any]:
        found, _ = scalar.timetable(self.model.capsule, order, routing)
        ends, setup = np.maximum(found.end.max(axis=1), self._release), found.setup
        return self._on_time(self._as_kept(ends)), self._as_kept(setup.clip(0).sum(axis=1))

    def timetable(self, order: Order, routing: Routing | None = None) -> OperationTimes:
        found, _ = scalar.timetable(self.model.capsule, order, routing)
        setup_start, setup, start, end, leave, machine, work, _ = found
        visits = machine >= 0
        if self._rules.uses("breaks"):
            self._start_after_breaks(setup_start, setup, start, end, machine)
        # At a stage that it skips, a job's times are those at which it last ended.
        passed = np.maximum(np.maximum.accumulate(end, axis=1), self._release[:, None])
        if (progress := self._rules.progress) and progress.past:
            has_started = progress.status == STARTED
            setup_start = np.where(has_started, progress.past.setup_begun, setup_start)
        setup_start = np.where(setup > 0, setup_start, start)
        tables = [np.where(visits, table, passed) for table in (setup_start, start, end, leave)]
        setup_start, start, end, leave = self._finished(
            self._as_kept(passed[:, -1]), *map(self._as_kept, tables)
        )
        setup, work = (self.in_units(self._as_kept(table.clip(0))) for table in (setup, work))
        batch = _batch_numbers(found, np.argsort(order) if routing is None else turns_in(routing))
        return OperationTimes(
            setup_start, setup, start, end, leave, machine.clip(0), visits, work, batch
        )

    def _start_after_breaks(
        self, setup_start: Array, setup: Array, start: Array, end: Array, machine: Array
    ) -> None:
        """Work that could start in a break starts as it ends, which moves nothing else.

        The exception is a job that takes the machine to make room in a finite buffer.
        """
        rules = self._rules
        calendar = np.where(machine >= 0, rules.calendar_of[rules.first_machine + machine], -1)
        may_wait = ~_comes_from_a_buffer(rules, machine >= 0) & (end > start)
        if rules.progress and rules.progress.reported:
            may_wait &= rules.progress.reported.is_reported == 0
        for index, breaks in enumerate(rules.calendars):
            for times, can_move in ((start, may_wait), (setup_start, setup > 0)):
                cells = (calendar == index) & can_move & (len(breaks) > 0)
                resumed = last_resumption(breaks, times[cells], rules.drift)
                times[cells] = np.where(resumed <= end[cells], resumed, 0).clip(times[cells])

    def _as_kept(self, ticks: Array) -> Array:
        return ticks if self.is_exact else ticks / self._ticks.time_scale

    def _rounding(self, ends: Array) -> Any:
        return self._ticks.drift / self._ticks.time_scale + np.finfo(float).eps * ends


def builder_of(shop: Instance) -> TimetableBuilder:
    """The shop's builder, which is made once and kept with it."""
    if shop._builder is None:
        vars(shop)["_builder"] = PlainBuilder(shop) if shop._rules is None else LineBuilder(shop)
    builder: TimetableBuilder = shop._builder
    return builder


def line_model(shop: Instance) -> Model:
    """For timing the routings of a shop with rules."""
    builder = builder_of(shop)
    assert isinstance(builder, LineBuilder)
    return builder.model


def column(values: Any, default: int, n_jobs: int, dtype: type) -> Array:
    return np.full(n_jobs, default, dtype) if values is None else np.asarray(values, dtype)


def _batch_numbers(times: Tables, turn: Array) -> Array:
    """By job and stage. They rise along each machine, and are -1 where the job skips the stage."""
    turn = np.broadcast_to(turn.reshape(len(turn), -1), times.start.shape)
    keys = (turn, times.joins, times.end, times.start, times.machine)
    in_turn, numbers = np.lexsort([key.T for key in keys]).T, np.empty_like(times.start)
    is_first = np.take_along_axis(times.joins, in_turn, axis=0) == 0
    np.put_along_axis(numbers, in_turn, np.cumsum(is_first, axis=0) - 1, axis=0)
    return numbers


def _comes_from_a_buffer(rules: Rules, visits: Array) -> Array:
    found, is_limited = np.zeros(visits.shape, bool), np.zeros(len(visits), bool)
    for stage, places in enumerate(rules.buffers):
        found[:, stage] = is_limited
        is_limited = np.where(visits[:, stage], places != UNLIMITED, is_limited)
    return found
