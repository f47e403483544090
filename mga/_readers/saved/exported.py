"""A timetable that was written as CSV or as a workbook, read back from its cells."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from functools import cache, cached_property, partial
from typing import Any

import numpy as np

from mga._base.checks import show
from mga._base.text import guarded
from mga._base.warning import warn
from mga._evaluators.rules import Array
from mga._problem.annotations import UNIT_SECONDS
from mga._problem.instance import Instance
from mga._readers.errors import ReadWarning, listed
from mga._readers.saved import cells
from mga._readers.saved.cells import Cell, unguarded
from mga._readers.saved.closed import CLOSED, Period, is_cut, merged, periods_in
from mga._solution.dates import Timebase
from mga._solution.record import TIME_TABLES, Record

_REQUIRED = ("job", "machine", "start", "end")
#: Each column of dates, and the column of numbers that it repeats.
DATES = {"start_at": "start", "end_at": "end", "due_at": "due_date"}
#: Filled where actuals have settled an operation's end: its working time after `replanned_at`.
WORK_LEFT = "work_left"
#: A spreadsheet keeps 15 digits of a number. Any that is so near a whole second stands for it.
_LAST_DIGITS = 1e-14
#: In steps of a second or less, the most that a whole column of times is moved to make it whole.
_MOST_ROUNDED = 0.001


def is_timetable(rows: Sequence[Sequence[Cell]]) -> bool:
    return len(rows) > 1 and {str(cell).casefold() for cell in rows[0]}.issuperset(_REQUIRED)


class Exported:
    """The rows may have been sorted since. Where cells should agree, most of them decide."""

    def __init__(self, rows: Sequence[Sequence[Cell]]) -> None:
        self.titles = [*map(cells.text_of, rows[0])]
        self.cells = [*zip(*rows[1:], strict=True)]
        titled = zip(map(str.casefold, self.titles), self.cells, strict=True)
        self.columns = dict(reversed([*titled]))  # The first of two equal titles counts.
        self._texts: dict[str, list[str]] = {}
        self._numbers: dict[str, Array] = {}
        self.jobs = self.texts("job")

    @property
    def is_replanned(self) -> bool:
        return "replanned_at" in self.columns

    @property
    def replanned_at(self) -> float | None:
        if not self.is_replanned:
            return None
        now: float = _commonest(self.times("replanned_at").tolist())
        return int(now) if now.is_integer() else now

    @property
    def faults(self) -> tuple[str, ...]:
        """The rules that the plan broke when it was written."""
        if not {"feasible", "violation"} <= self.columns.keys():
            return ()
        return tuple(filter(None, self.texts("violation"))) or ("it is marked as infeasible",)

    def texts(self, key: str) -> list[str]:
        if key not in self._texts:
            self._texts[key] = [*map(cells.text_of, self.columns[key])]
        return self._texts[key]

    def numbers(self, key: str) -> Array:
        """NaN where a cell has none."""
        if key not in self._numbers:
            self._numbers[key] = cells.numbers_of(self.columns[key])
        return self._numbers[key]

    def times(self, key: str) -> Array:
        return self._exact(self._finite(key))

    @cached_property
    def positions(self) -> dict[str, float]:
        """By job, from 1."""
        if "position" not in self.columns:
            return {name: place for place, name in enumerate(self._by_time(), 1)}
        counts = Counter(zip(self.jobs, self._finite("position").tolist(), strict=True))
        return dict.fromkeys(self.jobs, 0.0) | dict(pair for pair, _ in counts.most_common()[::-1])

    def job_names(self, idle: Iterable[str] = ()) -> list[str]:
        """The sequence. `idle` jobs visit no stage and have no row; they take the free places."""
        places = self.positions
        waiting = [name for name in idle if name not in places]
        names: list[str] = []
        for name in sorted(places, key=places.__getitem__):
            while waiting and len(names) + 1 < places[name]:
                names.append(waiting.pop(0))
            names.append(name)
        return names + waiting

    def stage_names(self, shop: Instance) -> list[str]:
        key = "stage" if "stage" in self.columns else "machine"
        return unguarded(self.texts(key), shop.machine_names)

    def machine_names(self, shop: Instance) -> list[str]:
        return unguarded(self.texts("machine"), _all_machines(shop))

    def record(self, shop: Instance) -> Record:
        names = self.job_names()
        position_of = {name: position for position, name in enumerate(names)}
        stages = self._stages(shop)
        places = [position_of[job] for job in self.jobs], stages
        closed = self.closed(shop)
        machines, numbers = self._machines(shop, stages, closed or ())

        def table(values: Array) -> Array:
            found = np.zeros((len(names), shop.n_machines), values.dtype)
            found[places] = values
            return found

        visits = table(np.ones(len(stages), bool))
        if visits.sum() < len(stages):
            raise ValueError("the timetable has two rows for one job at one stage")
        stand_ins = {"setup_start": "start", "leave": "end"}
        keys = {key: key if key in self.columns else stand_ins[key] for key in TIME_TABLES}
        late = np.array(self.texts("late") if "late" in self.columns else [""] * len(stages))
        times: dict[str, Any] = {key: table(self.times(column)) for key, column in keys.items()}
        return Record(
            job_names=tuple(unguarded(names, shop.job_names)),
            stages=shop.machine_names,
            machines=machines,
            **times,
            machine=table(numbers),
            visits=visits,
            late=table(late == "yes").max(axis=1),
            timebase=self.timebase,
            replanned_at=self.replanned_at,
            work_left=table(self._work_left()) if WORK_LEFT in self.columns else None,
            closed=None if closed is None else _by_machine(closed, shop.machine_names, machines),
        )

    def closed(self, shop: Instance) -> dict[tuple[str, str], Array] | None:
        """By the names of stage and machine. None if the file does not say, as older ones don't."""
        if CLOSED not in self.columns:
            return None if "position" in self.columns else {}  # The textbook shop never closes.
        texts = self.texts(CLOSED)
        if any(map(is_cut, texts)):
            return None
        stages, machines = self.stage_names(shop), self.machine_names(shop)
        names = {*machines, *_all_machines(shop)}
        known = {guarded(name): name for name in names} | {name: name for name in names}
        found: dict[tuple[str, str], list[Period]] = {}
        for row in (row for row, text in enumerate(texts) if text):
            try:
                name, periods = periods_in(texts[row])
            except ValueError:
                raise ValueError(
                    f"the {CLOSED} of {show(self.jobs[row])} is {show(texts[row])}, not periods "
                    "like 'Oven: 240..270 480..960'"
                ) from None
            found.setdefault((stages[row], known.get(name, machines[row])), []).extend(periods)
        return {machine: merged(periods) for machine, periods in found.items()}

    @cached_property
    def timebase(self) -> Timebase:
        if (unit := self._unit) is None:
            return Timebase()
        if "start_at" not in self.columns:
            return Timebase(None, unit)
        zeros = [zero for own in self.zeros.values() for zero in own if zero]
        if not zeros:
            raise ValueError(
                f"the start_at of {show(self.jobs[0])} is {show(self.texts('start_at')[0])}, not "
                "a time like 2030-03-04T06:00"
            )
        return Timebase(_commonest(zeros), unit)

    @cached_property
    def zeros(self) -> dict[str, list[datetime | None]]:
        """For each column of dates, the time zero that each of its cells stands for."""
        if self._unit is None:
            return {}
        zero = cache(partial(_zero, Timebase(None, self._unit)))
        return {
            key: [*map(zero, self.columns[key], self.numbers(source).tolist())]
            for key, source in DATES.items()
            if {key, source} <= self.columns.keys()
        }

    @cached_property
    def _unit(self) -> str | None:
        unit = _commonest(self.texts("unit")) if "unit" in self.columns else ""
        return unit if unit in UNIT_SECONDS else None

    def _work_left(self) -> Array:
        left = self.numbers(WORK_LEFT)
        if (now := self.replanned_at) is None:
            raise ValueError(f"the timetable has a column {WORK_LEFT}, but none replanned_at")
        is_wrong = (np.isnan(left) != np.equal(self.texts(WORK_LEFT), "")) | (left < 0)
        is_wrong |= np.isinf(left) | (~np.isnan(left) & (self.times("start") > now))
        for row in np.flatnonzero(is_wrong):
            raise ValueError(
                f"the {WORK_LEFT} of {show(self.jobs[row])} is {show(self.texts(WORK_LEFT)[row])}; "
                "leave that column as it was written, and report what has happened as actuals"
            )
        return left

    def _by_time(self) -> list[str]:
        times: dict[str, list[float]] = {}
        for job, *both in zip(self.jobs, *map(self._finite, ("start", "end")), strict=True):
            times.setdefault(job, []).extend(both)
        if len(set(map(len, times.values()))) > 1:
            raise ValueError("the timetable has more rows for some jobs than for others")
        # On every machine a job starts and ends no earlier than the one before, so the sums rise.
        names = sorted(times, key=lambda job: math.fsum(times[job]))
        if names != list(times):
            message = "the timetable's rows are not in the order of its times; going by the times"
            warn(message, ReadWarning)
        return names

    def _finite(self, key: str) -> Array:
        numbers = self.numbers(key)
        for row in np.flatnonzero(~np.isfinite(numbers)):
            what, text = "start or end" if key in _REQUIRED else key, self.texts(key)[row]
            raise ValueError(f"the {what} of {show(self.jobs[row])} is no number: {show(text)}")
        return numbers

    def _exact(self, times: Array) -> Array:
        """With the digits that a spreadsheet has cut off, so that 07:20 is not before 07:20."""
        steps = max(UNIT_SECONDS.get(self._unit or "", 0), UNIT_SECONDS["h"])
        with np.errstate(over="ignore", invalid="ignore"):
            whole = np.round(times * steps) / steps
            error = np.abs(whole - times)
            if (cells.are_close(whole, times) & (error * steps < _MOST_ROUNDED)).all():
                return np.asarray(whole)
        return np.where(error <= _LAST_DIGITS * np.abs(times), whole, times)

    def _stages(self, shop: Instance) -> list[int]:
        names = self.stage_names(shop)
        index = {name: stage for stage, name in enumerate(shop.machine_names)}
        if unknown := [name for name in names if name not in index]:
            stages = listed(map(show, shop.machine_names))
            raise ValueError(f"the shop has no stage {show(unknown[0])}; its stages are {stages}")
        return [index[name] for name in names]

    def _machines(
        self, shop: Instance, stages: list[int], closed: Iterable[tuple[str, str]]
    ) -> tuple[tuple[tuple[str, ...], ...], Array]:
        """The names that occur at each stage, and each row's number among them."""
        own = shop.machines
        seen: list[dict[str, int]] = [{} for _ in own]
        numbers = [
            seen[stage].setdefault(name, len(seen[stage]))
            for stage, name in zip(stages, self.machine_names(shop), strict=True)
        ]
        for stage, name in closed:
            names = seen[shop.machine_names.index(stage)]
            names.setdefault(name, len(names))
        return tuple(tuple(a or b) for a, b in zip(seen, own, strict=True)), np.array(numbers)


def _zero(timebase: Timebase, cell: Cell, time: float) -> datetime | None:
    moment, seconds = cells.moment_of(cell), time * timebase.seconds
    try:
        return moment and moment - timedelta(
            0, seconds if timebase.shows_seconds else round(seconds)
        )
    except (ValueError, OverflowError):
        return None


def _by_machine(
    closed: dict[tuple[str, str], Array], stages: Sequence[str], machines: Sequence[Sequence[str]]
) -> tuple[tuple[Array, ...], ...]:
    return tuple(
        tuple(closed.get((stage, name), merged([])) for name in names)
        for stage, names in zip(stages, machines, strict=True)
    )


def _all_machines(shop: Instance) -> list[str]:
    return [name for names in shop.machines for name in names]


def _commonest(values: Iterable[Any]) -> Any:
    return Counter(values).most_common(1)[0][0]
