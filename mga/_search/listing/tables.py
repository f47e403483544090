"""`ListTables`: a plant's numbers in the 16 bits that list scheduling works with."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mga._evaluators.breaks import after_working, working_time
from mga._evaluators.rules import LOCAL, NONE, UNLIMITED, Array, Rules
from mga._search.timetable.plant import Plant

#: The rules that it keeps, at least roughly.
_KNOWN = (*LOCAL, "deadlines", "buffers", "max_waits", "no_idle")
LATEST = 2**16 - 1
_EVERY_TIME = np.arange(LATEST + 1, dtype=np.float32)
_LARGEST_BYTE = 255
#: A list may end this many times later than the timetable that the search begins with.
_HEADROOM = 1.5
#: If times are rounded, an operation must keep so many units on average.
_LEAST_UNITS = 12
_MOST_SETUP_BYTES = 2**21
#: Each has three tables of 128 kB.
_MOST_CLOCKS = 32

#: The tables of OwnClock in listing.pxd.
ClockTables = tuple[Array, Array, Array | None]


class ListTables:
    """Times are in *units* since the *origin*. A unit is one tick unless the plan is too long."""

    def __init__(self, plant: Plant, makespan: int) -> None:
        """`makespan` is that of a fair timetable, in plant time."""
        self.plant, self._rules = plant, plant.rules
        self.origin = int(min(plant.outset.free.min(), plant.data.release.min()))
        self.unit = max(_HEADROOM * (makespan - self.origin) / LATEST, 1)

    @staticmethod
    def knows(rules: Rules) -> bool:
        """A job that is held back for a maximum wait could meet a break, which it would not see."""
        return (
            rules.uses_only(*_KNOWN)
            and not rules.uses_all("max_waits", "breaks")
            and len(rules.setups) ** 2 * len(rules.ready) <= _MOST_SETUP_BYTES
            and len(rules.calendars) <= _MOST_CLOCKS
        )

    @classmethod
    def of(cls, plant: Plant, makespan: int) -> ListTables | None:
        """None if list scheduling would say little about the plant."""
        tables = cls(plant, makespan)
        is_free = not plant.fixing.any() and plant.planned is None
        is_served = cls.knows(plant.rules) and is_free and (plant.origins.stage == NONE).all()
        mean_time = plant.data.times.sum() / max(plant.visits.sum(), 1)
        is_precise = tables.unit == 1 or mean_time >= _LEAST_UNITS * tables.unit
        return tables if is_served and is_precise else None

    def _spans(self, ticks: Array) -> Array:
        return np.asarray(np.rint(ticks / self.unit).clip(0, LATEST), np.int64)

    def moments(self, ticks: Array) -> Array:
        return self._spans(ticks - self.origin)

    def times(self, stage: int) -> Array:
        """By job and machine."""
        rules, is_here = self._rules, self._rules.stage_of == stage
        if not rules.uses("machine_times"):
            return self._spans(self.plant.data.times[:, [stage] * is_here.sum()])
        times = rules.machine_times[:, is_here]
        return np.where(times < 0, LATEST, self._spans(times))

    def visits(self) -> Array:
        """By stage and job: the fields of Visit in listing.pxd."""
        rules, visits = self._rules, self.plant.visits.T
        after, before = rules.lags.T, np.zeros(visits.shape, np.int64)
        for stage in range(1, len(visits)):
            before[stage] = np.where(visits[stage - 1], after[stage - 1], before[stage - 1])
        max_waits = np.where(rules.has_max_wait, self._spans(rules.max_waits), LATEST).T
        words = (
            LATEST * visits,
            rules.family,
            self._spans(before),
            self._spans(-before),
            max_waits,
        )
        first_setups = rules.family * self.setups[0].shape[2]
        return np.stack(np.broadcast_arrays(*map(in_pairs, words), first_setups), axis=2)

    @property
    def places(self) -> Array:
        """By stage. A buffer that holds all jobs is as good as unlimited."""
        buffers = self._rules.buffers
        return np.where(buffers < len(self.plant.visits), buffers, UNLIMITED)

    @cached_property
    def setups(self) -> tuple[Array, int]:
        """Bytes by [machine][family after][family before or none], and a byte's units times 256."""
        rules, n_families = self._rules, len(self._rules.setups)
        between = rules.setups[:, :, rules.stage_of % rules.setups.shape[2]]
        between = rules.machine_setups if rules.uses("machine_setup_times") else between
        units = np.concatenate([between, rules.initial_setups[None, :, rules.stage_of]]) / self.unit
        scale = int(np.clip(np.ceil(256 * units.max() / _LARGEST_BYTE), 256, LATEST))
        table = np.zeros((len(rules.ready), n_families, (n_families + 16) // 16 * 16), np.uint8)
        table[:, :, : n_families + 1] = np.rint(units.T * 256 / scale).clip(0, _LARGEST_BYTE)
        return table, scale

    def outset(self) -> Array:
        """By machine: when it is free, and its row of the changeovers."""
        outset = self.plant.outset
        family = np.where(outset.family == NONE, len(self._rules.setups), outset.family)
        return np.column_stack([self.moments(outset.free), family])

    def clocks(self) -> list[ClockTables | None]:
        """By machine, and None for one that needs none. Machines that are alike share one."""
        rules = self._rules
        stops = [np.zeros((0, 2), np.int64), *(own for own, _ in rules.stops)]
        stops_of = np.zeros(len(rules.ready), int)
        for index, (_, machines) in enumerate(rules.stops):
            stops_of[machines] = index + 1
        kinds = list(zip(rules.calendar_of, stops_of, strict=True))
        made = {kind: self._clock(rules.calendars[kind[0]], stops[kind[1]]) for kind in set(kinds)}
        return [made[kind] for kind in kinds]

    def _clock(self, breaks: Array, stops: Array) -> ClockTables | None:
        if not len(breaks) and not len(stops):
            return None
        breaks, every, next_stop = self.moments(breaks), np.arange(LATEST + 1), None
        if len(stops):
            begins = np.append(working_time(breaks, self.moments(stops[:, 0])), LATEST)
            next_stop = _words(begins.take(begins.searchsorted(every, "right"), mode="clip"))
        worked, reached = working_time(breaks, every), after_working(breaks, 0, every)
        return _words(worked), _words(reached), next_stop

    @cached_property
    def _closed(self) -> Array:
        """By each end, in units."""
        ticks = (self.origin + _EVERY_TIME.astype(float) * self.unit).astype(np.int64)
        return np.asarray(self.plant.clock.closed_before(ticks) / self.unit, np.float32)

    def in_units(self, terms: Array) -> tuple[Array, Array | None]:
        """The terms of a guide for the whole plant as those of ListGuide, and its `warped`."""
        own, closed_share = terms[: len(self.plant.visits), 1:].copy(), terms[0, 0]
        own[:, 1::2] = (own[:, 1::2] - self.origin) / self.unit
        # What lies before the origin adds the same to every list, and would drown the floats.
        own[:, 1::2] = own[:, 1::2].clip(0)
        if not closed_share or not self.plant.clock.has_breaks:
            return own.astype(np.float32), None
        return own.astype(np.float32), _EVERY_TIME + np.float32(closed_share) * self._closed


def in_pairs(values: Array) -> Array:
    """As pair_t."""
    return values.astype(np.int64) * 0x10001


def _words(values: Array) -> Array:
    return values.clip(0, LATEST).astype(np.uint16)
