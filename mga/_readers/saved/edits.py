"""Finding the cells of a saved timetable that do not count, so that no edit is lost in silence.

What counts is each operation's job, machine, position and start, and the closed times. The other
cells repeat those or the shop. Each column that does not is named in a warning.
"""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np

from mga._base.checks import show
from mga._base.text import counted
from mga._base.warning import warn
from mga._evaluators.rules import Array
from mga._problem.instance import Instance
from mga._readers.errors import ReadWarning, listed
from mga._readers.saved import cells
from mga._readers.saved.cells import Cell, are_close, is_same, shown
from mga._readers.saved.closed import CLOSED, merged
from mga._readers.saved.exported import DATES, WORK_LEFT, Exported
from mga._solution.batches import takes_batches
from mga._solution.dates import Timebase
from mga._solution.queues import Queue
from mga._solution.schedule import Schedule, queues_of
from mga._solution.summary import deadlines_of
from mga._solution.words import pins_in_words

#: The titles of a timetable, apart from the jobs' own columns.
TITLES = {
    *("job", "machine", "start", "end", "due_date", "tardiness", "late", "position", "stage"),
    *("setup_start", "setup", "leave", "unit", "started", "replanned_at", CLOSED, *DATES),
    *("feasible", "violation", WORK_LEFT),
}
#: Titles that are ours only in a shop with one of these arguments. Others may have their own so.
_RULE_TITLES = {
    "run_time": ("machine_times", "machine_speeds", "batch_capacities"),
    "batch": ("batch_capacities",),
    "deadline": ("deadlines",),
    "pinned": ("pins",),
}
#: Added to the title of a job's own column, if it is one of ours.
OWN_SUFFIX = " (job)"
_TIMED = ("start", "end", "setup_start", "setup", "leave")


def rule_titles(shop: Instance) -> set[str]:
    given = shop._line().keys()
    return {title for title, fields in _RULE_TITLES.items() if not given.isdisjoint(fields)}


def tell(path: str, text: str) -> None:
    warn(f"{path}: {text}", ReadWarning)


def tell_difference(path: str, what: str, cell: Cell, instead: str, count: int) -> None:
    more = f", nor {'do' if count > 2 else 'does'} {counted(count - 1, 'other')}" * (count > 1)
    tell(path, f"{what} is {shown(cell)}, but {instead}; that cell does not count{more}")


class Edits:
    """One timetable, beside the shop that it is read for."""

    def __init__(self, path: str, table: Exported, shop: Instance) -> None:
        self._path, self._table, self._shop = path, table, shop
        self._jobs = _indices(cells.unguarded(table.jobs, shop.job_names), shop.job_names)
        self._stages = _indices(table.stage_names(shop), shop.machine_names)
        #: The rows whose job and stage the shop has.
        self._is_known = (self._jobs >= 0) & (self._stages >= 0)
        #: By column, the rows that were named already.
        self._named: dict[str, Array] = {}

    def check(self) -> None:
        """Name what contradicts the cells that count, or the shop."""
        self._check_repeats()
        self._check_dates()
        self._check_lateness()
        self._check_own_columns()
        self._check_rows()
        self._check_work()
        self._check_rules()

    def check_whole(self) -> None:
        """For the very shop that the plan was made for: name the jobs that only one has."""
        shop = self._shop
        has_rows = shop.times.any(axis=1) | (not shop.skip_zeros)
        names = {shop.job_names[job] for job in np.flatnonzero(has_rows)}
        if odd := sorted(names.symmetric_difference(self._table.jobs)):
            tell(self._path, f"adding or removing rows does not count: {listed(map(show, odd))}")

    def check_against(self, followed: Schedule, is_replanning: bool) -> None:
        """Name what differs from the schedule that has been made of the timetable.

        In replanning, cancelled jobs, new times and new stops are meant to move operations.
        """
        has_same_stops = self._check_stops(queues_of(followed), followed.measures["makespan"])
        is_changed = not has_same_stops or not self._is_known.all() or "end" in self._named
        if is_replanning and is_changed:
            return
        jobs, stages, source = self._jobs, self._stages, "following the plan gives"
        first = np.cumsum([0, *map(len, self._shop.machines)])
        names = [name for own in self._shop.machines for name in own]
        machines = [names[at] for at in first[stages.clip(0)] + followed.machine[jobs, stages]]
        self._compare("machine", machines, source, self._is_known)
        if not is_replanning:
            places = np.argsort(followed.sequence)[jobs] + 1
            self._compare_numbers("position", places, source, self._is_known)
        self._check_times(followed, source)

    def _check_repeats(self) -> None:
        table, others = self._table, "the other rows have"
        self._compare("unit", [table.timebase.unit] * len(table.jobs), others)
        if "position" in table.columns:
            places = np.array([table.positions[job] for job in table.jobs])
            self._compare_numbers("position", places, "the job's other rows have")
            for pair in itertools.pairwise(table.job_names()):
                if table.positions[pair[0]] == table.positions[pair[1]]:
                    first, second = map(show, pair)
                    tell(self._path, f"{first} and {second} share a position; {first} goes first")
                    break
        if (now := table.replanned_at) is not None:
            self._compare_numbers("replanned_at", np.full(len(table.jobs), now), others)
            self._compare("started", (table.times("start") < now).tolist(), "its start gives")

    def _check_dates(self) -> None:
        table, timebase = self._table, self._table.timebase
        for key, zeros in table.zeros.items():
            dates, times = [*table.columns[key]], table.numbers(DATES[key]).tolist()
            for row in (row for row, zero in enumerate(zeros) if zero != timebase.start):
                dates[row] = None if math.isnan(times[row]) else timebase.moment(times[row])
            self._compare(key, dates, f"its {DATES[key]} gives")

    def _check_lateness(self) -> None:
        table, shop = self._table, self._shop
        if "due_date" not in table.columns:
            return
        dates = np.full(shop.n_jobs, np.nan) if shop.due_dates is None else shop.due_dates
        dates = self._in_plan(np.where(np.isinf(dates), np.nan, dates))
        self._compare_numbers("due_date", dates[self._jobs], "the shop has", self._jobs >= 0)
        _, job = np.unique(table.jobs, return_inverse=True)
        ends = np.zeros(job.max() + 1)
        np.maximum.at(ends, job, table.numbers("end"))
        due, end, source = table.numbers("due_date"), ends[job], "the job's end and due_date give"
        tardiness = np.where(end > due, end - due, 0)
        self._compare_numbers("tardiness", tardiness, source, scale=end)
        if "tardiness" in table.columns:
            self._compare("late", (table.numbers("tardiness") > 0).tolist(), "its tardiness gives")

    def _check_own_columns(self) -> None:
        table, own, unread = self._table, self._shop.job_columns or {}, []
        seen: set[str] = set()
        titles = cells.unguarded(table.titles, own)
        for title, column in zip(titles, table.cells, strict=True):
            is_ours = title.casefold() in (TITLES | rule_titles(self._shop)) - seen
            seen.add(title.casefold())
            name = title
            while name not in own and name.endswith(OWN_SUFFIX):
                name = name.removesuffix(OWN_SUFFIX)
            if not is_ours and name in own:
                expected = [own[name][job] for job in self._jobs.tolist()]
                self._compare(title, expected, "the shop has", self._jobs >= 0, column)
            elif not is_ours and not all(map(cells.is_blank, column)):
                unread.append(show(title))
        if unread:
            tell(self._path, f"the shop has no column {listed(unread)}; those cells do not count")

    def _check_rows(self) -> None:
        """Each of a job's operations has one row."""
        shop, known = self._shop, self._is_known
        names = shop.machine_names
        for row in np.flatnonzero(self._stages < 0)[:1]:
            tell(self._path, f"{self._operation(row)} is at no stage of the shop")
            return
        counts = np.zeros(shop.times.shape, int)
        np.add.at(counts, (self._jobs[known], self._stages[known]), 1)
        visits = shop.times > 0 if shop.skip_zeros else True
        is_missing = counts.any(axis=1, keepdims=True) & visits & (counts == 0)
        for faults, fault in ((is_missing, "no row"), (counts > 1, "several rows")):
            places = [
                f"{show(shop.job_names[j])} at {show(names[i])}" for j, i in np.argwhere(faults)
            ]
            if places:
                tell(self._path, f"the timetable has {fault} for {listed(places)}")

    def _check_work(self) -> None:
        """Between its start and its end, an operation's machine is open for the shop's time."""
        start, end = map(self._table.numbers, ("start", "end"))
        wanted = self._run_times()
        work, expected = end - start, start + wanted
        for queue in self._queues:
            rows = queue.jobs
            work[rows] = queue.working_time(end[rows]) - queue.working_time(start[rows])
            expected[rows] = queue.after_working(start[rows], wanted[rows])
        differs = self._is_known & ~are_close(work, wanted, end)
        is_reported = np.zeros(len(start), bool)
        if WORK_LEFT in self._table.columns:
            is_reported = ~np.isnan(self._table.numbers(WORK_LEFT))
        differs &= ~is_reported
        if self._closed is None:  # What is left over may have been a stop.
            differs &= work < wanted
        self._name("end", differs, expected.item, "its start and the shop's time give")
        if "run_time" in rule_titles(self._shop):
            self._compare_numbers("run_time", wanted, "the shop has", self._is_known & ~is_reported)

    def _run_times(self) -> Array:
        """The shop's, on each row's own machine. A batch takes as long as its longest job."""
        shop, rules, start = self._shop, self._shop._rules, self._table.numbers("start")
        times = shop.times[self._jobs, self._stages].astype(float)
        for queue in self._queues:
            rows, names = queue.jobs[self._jobs[queue.jobs] >= 0], shop.machines[queue.stage]
            if rules and rules.uses("machine_times") and queue.name in names:
                machine = rules.first_machine[queue.stage] + names.index(queue.name)
                own = rules.machine_times[self._jobs[rows], machine]
                times[rows] = np.where(own < 0, times[rows], own)
            if takes_batches(shop, queue.stage):
                batch = np.unique(start[rows], return_inverse=True)[1]
                np.maximum.at(longest := np.zeros(len(rows)), batch, times[rows])
                times[rows] = longest[batch]
        return np.asarray(times / self._conversion[0])

    def _check_rules(self) -> None:
        """The columns that show deadlines, pins, batches, and that the plan is infeasible."""
        table, shop, titles = self._table, self._shop, rule_titles(self._shop)
        self._compare("feasible", [False] * len(table.jobs), "a plan with that column has")
        if shop.deadlines is not None:
            dates = self._in_plan(np.nan_to_num(deadlines_of(shop), posinf=np.nan))
            self._compare_numbers("deadline", dates[self._jobs], "the shop has", self._jobs >= 0)
        if "pinned" in titles:
            operations = zip(self._jobs.tolist(), self._stages.tolist(), strict=True)
            self._compare("pinned", [*map(pins_in_words(shop).get, operations)], "the shop has")
        if "batch" in titles:
            numbers, start = np.full(len(table.jobs), np.nan), table.numbers("start")
            for queue in (queue for queue in self._queues if takes_batches(shop, queue.stage)):
                numbers[queue.jobs] = np.unique(start[queue.jobs], return_inverse=True)[1] + 1
            has_length = table.numbers("end") > start
            if has_length.all():  # Batches of no length can share a start.
                self._compare_numbers("batch", numbers, "its machine and its start give")

    def _check_stops(self, queues: list[Queue], makespan: float) -> bool:
        """Name closed times that the shop lacks. False if the two are known to differ."""
        if self._closed is None:
            return True
        until = min(self._table.numbers("end").max().item(), self._in_plan(makespan).item())
        own = {(self._shop.machine_names[q.stage], q.name): q for q in queues}
        lacking: list[tuple[float, float, str]] = []
        are_same = True
        for planned in self._queues:
            key = self._shop.machine_names[planned.stage], planned.name
            breaks = self._in_plan(own[key].breaks) if key in own else planned.breaks
            actual = Queue(planned.stage, planned.name, planned.jobs, breaks.clip(0), 0)
            periods = planned.breaks.clip(max=until)
            opened = np.diff(actual.working_time(periods)).ravel()
            is_lacking = ~are_close(opened, 0, until)
            lacking += [(a, b, planned.name) for a, b in planned.breaks[is_lacking].tolist()]
            are_same &= bool(are_close(actual.working_time(until), planned.working_time(until)))
        if lacking:
            begin, end, name = min(lacking)
            when, more = self._table.timebase.when, len(lacking) - 1
            tell(
                self._path,
                f"{CLOSED} has {show(name)} closed from {when(begin)} to {when(end)}"
                + f", and {counted(more, 'more stop')}" * bool(more)
                + ", which the shop lacks; only the shop's stops count from now on",
            )
        return are_same and not lacking

    def _check_times(self, followed: Schedule, source: str) -> None:
        """Only the column that differs first is named, as the others follow from it."""
        table, found = self._table, []
        scale, start = table.numbers("end"), table.numbers("start")
        for key in (key for key in _TIMED if key in table.columns):
            times = getattr(followed, key)[self._jobs, self._stages]
            times = times / self._conversion[0] if key == "setup" else self._in_plan(times)
            differs = self._is_known & ~are_close(table.numbers(key), times, scale)
            differs &= ~self._named.get(key, np.False_)
            if differs.any():
                found.append((start[differs].min(), key, differs, times))
        if found:
            _, key, differs, times = min(found, key=lambda each: each[0])
            self._name(key, differs, times.item, source)

    @cached_property
    def _closed(self) -> dict[tuple[str, str], Array] | None:
        return self._table.closed(self._shop)

    @cached_property
    def _queues(self) -> list[Queue]:
        """The timetable's own machines and closed times, with rows in place of jobs."""
        rows: dict[tuple[int, str], list[int]] = {}
        machines = zip(self._stages.tolist(), self._table.machine_names(self._shop), strict=True)
        for row, machine in enumerate(machines):
            rows.setdefault(machine, []).append(row)
        closed, stages = self._closed or {}, self._shop.machine_names
        return [
            Queue(stage, name, np.array(own), closed.get((stages[stage], name), merged([])), 0)
            for (stage, name), own in rows.items()
            if stage >= 0
        ]

    @cached_property
    def _conversion(self) -> tuple[float, float]:
        """The factor and the shift that turn the plan's times into the shop's."""
        old, new = self._table.timebase, Timebase.of(self._shop)
        factor = old.seconds / new.seconds if old.unit and new.unit else 1
        return factor, new.time_at(old.start) if old.start and new.start else 0

    def _in_plan(self, times: Array | float) -> Array:
        factor, shift = self._conversion
        return np.asarray((times - shift) / factor)

    def _compare(
        self,
        key: str,
        expected: Sequence[Cell],
        source: str,
        where: Array | bool = True,
        column: Sequence[Cell] | None = None,
    ) -> None:
        if (column := column or self._table.columns.get(key)) is not None:
            differs = np.fromiter(map(operator.ne, column, expected), bool)
            for row in np.flatnonzero(differs).tolist():
                differs[row] = not is_same(column[row], expected[row])
            self._name(key, differs & where, expected.__getitem__, source, column)

    def _compare_numbers(
        self,
        key: str,
        expected: Array,
        source: str,
        where: Array | bool = True,
        scale: Array | float = 0,
    ) -> None:
        """NaN stands for a blank."""
        if key in self._table.columns:
            differs = ~are_close(self._table.numbers(key), expected, scale)
            for row in np.flatnonzero(np.isnan(expected)).tolist():
                differs[row] = not cells.is_blank(self._table.columns[key][row])
            values = np.where(np.isnan(expected), np.array(None), expected)
            self._name(key, differs & where, values.item, source)

    def _name(
        self,
        key: str,
        differs: Array,
        expected: Callable[[int], Cell],
        source: str,
        column: Sequence[Cell] | None = None,
    ) -> None:
        """Warn of the earliest cell that differs, unless it was named before."""
        named = self._named.get(key, np.False_)
        if len(rows := np.flatnonzero(differs & ~named)):
            self._named[key] = differs | named
            row = int(rows[self._table.numbers("start")[rows].argmin()])
            cell = (column or self._table.columns[key])[row]
            what = f"the {key} of {self._operation(row)}"
            tell_difference(self._path, what, cell, f"{source} {shown(expected(row))}", len(rows))

    def _operation(self, row: int) -> str:
        return f"{show(self._table.jobs[row])} on {show(self._table.texts('machine')[row])}"


def _indices(names: Iterable[str], known: Sequence[str]) -> Array:
    """-1 for a name that is not known."""
    index = {name: at for at, name in enumerate(known)}
    return np.array([index.get(name, -1) for name in names])
