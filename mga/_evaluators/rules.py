"""A line's rules as full arrays, in the shop's units or in ticks. docs/lines.md defines them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mga._evaluators.progress import Progress

#: In `Rules.buffers`.
UNLIMITED = -1
#: In the other arrays: no limit, no pin, or no time as the job cannot run there. In ticks, any
#: negative number stands for it.
NONE = -1

Array = NDArray[Any]
_TIME_FIELDS = (
    *("setups", "initial_setups", "min_waits", "max_waits", "ready", "machine_times"),
    *("machine_setups", "max_pauses", "deadlines", "pinned_starts", "known_until"),
)
_JOB_FIELDS = (
    *("family", "min_waits", "max_waits", "has_max_wait", "machine_times", "job_sizes"),
    *("deadlines", "pinned_starts"),
)
# Kinds of rule, for a search that serves all of a kind. A rule joins one only if they all do.
#: They hold a job between two stages, by `Rules.lags`.
LAGS = ("min_waits",)
#: They are about changeovers.
CHANGEOVERS = ("setup_times", "initial_setups", "anticipatory=False")
#: They change one operation's length or start, by its machine.
OF_OPERATIONS = ("machine_times", "machine_setup_times", "max_pauses")
#: They time an operation from nothing but its job's end before, and its machine's last operation.
LOCAL = (
    *(*LAGS, *CHANGEOVERS, *OF_OPERATIONS),
    *("machines_per_stage", "ready_times", "skip_zeros", "breaks"),
)
#: Beside one of these, a maximum wait cannot always be kept by putting its job off.
_AGAINST_MAX_WAITS = ("breaks", "machines_per_stage", "batch_capacities")


#: Floats that differ by less than this share of the last break count as equal.
_NOISE = 1e-12


def _empty() -> Array:
    return np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False)
class Rules:
    """A rule that is off has its neutral value. An axis of length 1 stands for all of them.

    The arrays that have a default are empty while their rule is off.
    """

    machines: Array  # [stage]
    family: Array  # [job]
    setups: Array  # [family before][family after][stage]
    initial_setups: Array  # [family][stage]
    anticipatory: bool
    buffers: Array  # [stage], for the gap after it
    min_waits: Array  # [job][stage]
    max_waits: Array  # [job][stage], where `has_max_wait`
    has_max_wait: Array
    no_idle: Array  # [stage]
    ready: Array  # [machine], over all stages
    skip_zeros: bool
    #: Each is an array of (from, to), sorted and apart. Machines share them.
    calendars: tuple[Array, ...]
    calendar_of: Array  # [machine]
    machine_times: Array = field(default_factory=_empty)  # [job][machine]
    #: [family before][family after][machine]. `setups` then has each stage's least.
    machine_setups: Array = field(default_factory=_empty)
    max_pauses: Array = field(default_factory=_empty)  # [stage]
    batch_capacities: Array = field(default_factory=_empty)  # [stage]
    job_sizes: Array = field(default_factory=_empty)  # [job]
    deadlines: Array = field(default_factory=_empty)  # [job]
    pinned_starts: Array = field(default_factory=_empty)  # [job][stage]
    #: Of one number: the breaks go on after this, but are not listed. No job may end later.
    known_until: Array = field(default_factory=_empty)
    #: On a clock that leaves breaks out, their lengths no longer tell which are `stops`.
    given_stops: list[tuple[Array, list[int]]] | None = None
    progress: Progress | None = None
    #: In rounded ticks, work that misses the beginning of a break by so little is done by then.
    drift: int = 0

    @classmethod
    def neutral(cls, n_jobs: int, n_stages: int) -> Rules:
        zeros = np.zeros(n_stages, np.int64)
        return cls(
            machines=zeros + 1,
            family=np.zeros(n_jobs, np.int32),
            setups=np.zeros((1, 1, 1), np.int64),
            initial_setups=zeros[None],
            anticipatory=True,
            buffers=zeros + UNLIMITED,
            min_waits=zeros[None],
            max_waits=zeros[None],
            has_max_wait=zeros[None] > 0,
            no_idle=zeros > 0,
            ready=zeros,
            skip_zeros=False,
            calendars=(np.zeros((0, 2), np.int64),),
            calendar_of=zeros,
        )

    @cached_property
    def in_force(self) -> tuple[str, ...]:
        """The rules that are not at their neutral value, by the names that users know."""
        has_setups = self.setups.any() or self.initial_setups.any() or self.machine_setups.any()
        has_breaks = any(map(len, self.calendars))
        is_on = {
            "machines_per_stage": (self.machines > 1).any(),
            "setup_times": self.setups.any(),
            "initial_setups": self.initial_setups.any(),
            "anticipatory=False": has_setups and not self.anticipatory,
            "buffers": (self.buffers != UNLIMITED).any(),
            "min_waits": self.min_waits.any(),
            "max_waits": self.has_max_wait.any(),
            "no_idle": self.no_idle.any(),
            "ready_times": self.ready.any(),
            "skip_zeros": self.skip_zeros,
            "breaks": has_breaks,
            "machine_times": self.machine_times.size,
            "machine_setup_times": self.machine_setups.size,
            "max_pauses": (has_breaks and (self.max_pauses >= 0).any()) or self.given_stops,
            "batch_capacities": self.batch_capacities.size,
            "deadlines": (self.deadlines >= 0).any(),
            "pins": self.pinned_starts.size,
            "replanning": self.progress is not None,
        }
        return tuple(name for name, on in is_on.items() if on)

    def uses(self, *names: str) -> bool:
        return not set(names).isdisjoint(self.in_force)

    def uses_all(self, *names: str) -> bool:
        return set(names).issubset(self.in_force)

    def uses_only(self, *names: str) -> bool:
        return set(names).issuperset(self.in_force)

    @property
    def can_be_broken(self) -> bool:
        """Whether some sequences have no timetable that keeps every rule."""
        has_hard_waits = self.uses("max_waits") and self.uses(*_AGAINST_MAX_WAITS)
        return has_hard_waits or self.uses("deadlines", "pins")

    @property
    def starts_when_open(self) -> bool:
        """Otherwise a job may take a closed machine, to make room in a buffer.

        Plans of version 2 did so, and keep their times.
        """
        later = ("machine_times", "machine_setup_times", "max_pauses", "batch_capacities")
        return self.uses("breaks", "max_pauses") and (self.can_be_broken or self.uses(*later))

    @property
    def has_routings(self) -> bool:
        """Whether a sequence leaves open which machines or batches there are."""
        return self.uses("machines_per_stage", "batch_capacities")

    @property
    def dispatches_by_stage(self) -> bool:
        """Otherwise each job is placed on the whole line before the next one is."""
        can_overtake = self.uses("machines_per_stage") and not self.uses(
            "buffers", "max_waits", "pins"
        )
        return can_overtake or self.uses("no_idle")

    @property
    def is_blocking(self) -> bool:
        """Whether there is more than one stage, and no buffer anywhere."""
        return len(self.buffers) > 1 and not self.buffers[:-1].any()

    @cached_property
    def stage_of(self) -> Array:
        """By machine."""
        return np.arange(len(self.machines)).repeat(self.machines)

    @property
    def first_machine(self) -> Array:
        """By stage."""
        return np.asarray(np.cumsum(self.machines) - self.machines)

    @property
    def lags(self) -> Array:
        """By job and stage: how long after its end there the job can start at its next stage."""
        return np.broadcast_to(self.min_waits, (len(self.family), len(self.machines)))

    def least_times(self, times: Array) -> Array:
        """By job and stage, on the quickest machine."""
        if not self.uses("machine_times"):
            return times
        table = np.where(self.machine_times < 0, self.machine_times.max(), self.machine_times)
        return np.minimum.reduceat(table, self.first_machine, axis=1)

    def longest_times(self, times: Array) -> Array:
        if not self.uses("machine_times"):
            return times
        return np.maximum.reduceat(self.machine_times, self.first_machine, axis=1)

    def times_on(self, machine: Array, times: Array) -> Array:
        """By job and stage, on these machines. One that cannot run the job gives `times`."""
        if not self.uses("machine_times"):
            return times
        own = np.take_along_axis(self.machine_times, self.first_machine + machine, axis=1)
        return np.where(own < 0, times, own)

    def can_run(self, machine: Array) -> Array:
        """By job and stage."""
        return (
            self.times_on(machine, np.full(machine.shape, NONE * self.uses("machine_times"))) >= 0
        )

    @property
    def has_batches(self) -> Array:
        """By stage."""
        return self.batch_capacities >= 0 if self.batch_capacities.size else self.machines < 0

    @cached_property
    def stops(self) -> list[tuple[Array, list[int]]]:
        """The breaks for which no operation may pause, each with the machines that have them."""
        if self.given_stops is not None:
            return self.given_stops
        sharing: dict[tuple[int, float], list[int]] = {}
        for machine in range(len(self.ready) * self.uses("max_pauses")):
            if (most := self.max_pauses[self.stage_of[machine]]) >= 0:
                sharing.setdefault((self.calendar_of[machine], most), []).append(machine)
        found = []
        for (index, most), machines in sharing.items():
            breaks = self.calendars[index]
            slack = self.drift if breaks.dtype.kind == "i" else _NOISE * breaks.max(initial=0)
            found.append((breaks[breaks[:, 1] - breaks[:, 0] > most + slack], machines))
        return found

    def longest_runs(self) -> Array:
        """By machine: the most working time before its first stop, or between two."""
        longest = np.full(len(self.ready), np.inf)
        for stops, machines in (own for own in self.stops if len(own[0]) > 1):
            breaks = self.calendars[self.calendar_of[machines[0]]]
            worked = breaks[:, 1] - np.cumsum(breaks[:, 1] - breaks[:, 0])
            runs = np.diff(worked[np.searchsorted(breaks[:, 0], stops[:, 0])], prepend=0)
            longest[machines] = runs.max() + _NOISE * breaks.max()
        return longest

    def times(self) -> list[Array]:
        """Every array that is in units of time."""
        progress = [] if self.progress is None else self.progress.times()
        return [*(getattr(self, name) for name in _TIME_FIELDS), *self.calendars, *progress]

    def scaled(self, scale: Callable[[Array], Array]) -> Rules:
        progress = self.progress and self.progress.scaled(scale)
        times: dict[str, Any] = {name: scale(getattr(self, name)) for name in _TIME_FIELDS}
        calendars = tuple(map(scale, self.calendars))
        return replace(self, **times, calendars=calendars, progress=progress)

    def of_jobs(self, jobs: Array) -> Rules:
        """The rules for these jobs, numbered anew."""
        per_job: dict[str, Any] = {
            name: values[jobs]
            for name in _JOB_FIELDS
            if len(values := getattr(self, name)) == len(self.family)
        }
        if self.progress is not None:
            per_job["progress"] = self.progress.of_jobs(jobs)
        return replace(self, **per_job)

    def job_columns(self) -> list[Array]:
        """What tells jobs apart beside their own numbers, each with a row per job."""
        columns = [np.atleast_2d(getattr(self, name).T).T for name in _JOB_FIELDS]
        if self.progress is not None:
            columns += [self.progress.status, self.progress.begun, self.progress.machine]
        return [column for column in columns if len(column) > 1 and (column != column[0]).any()]

    def setup_between(self, before: int | None, job: int, machine: int) -> float:
        """The changeover to a job, after another or on a machine that has had none."""
        family, stage = self.family[job], self.stage_of[machine]
        if before is None:
            return float(self.initial_setups[family, stage])
        if self.machine_setups.size:
            return float(self.machine_setups[self.family[before], family, machine])
        return float(self.setups[self.family[before], family, stage % self.setups.shape[2]])

    def longest_setups(self) -> Array:
        """The longest changeover to each family, at each stage."""
        longest = self.setups.max(axis=0)
        if self.uses("machine_setup_times"):
            longest = np.maximum.reduceat(self.machine_setups.max(axis=0), self.first_machine, 1)
        return np.asarray(np.maximum(longest, self.initial_setups))

    def horizon(self, times: Array, last_release: float) -> float:
        """A bound on every end, in any sequence.

        Once the last break and release are over, something is always under way: an operation, a
        changeover or a minimum wait. So the sum of them all is a bound.
        """
        times, (n_jobs, n_stages) = self.longest_times(times), times.shape
        fixed = [last_release, self.ready.max(), self.pinned_starts.max(initial=0)]
        fixed += [breaks[-1, 1] for breaks in self.calendars if len(breaks)]
        if self.progress is not None:
            fixed.append(self.progress.now.max())
        counts = np.bincount(self.family, minlength=len(self.setups)).astype(float)
        setups = self.longest_setups().astype(float)
        waits = self.min_waits.sum(dtype=float) * n_jobs / len(self.min_waits)
        work = times.sum(dtype=float) + counts @ setups.sum(axis=1) + waits
        is_small = work < 2.0**52  # Or else the sum of all changeovers could overflow unnoticed.
        if is_small and self.uses_only("setup_times", "initial_setups", "ready_times", "buffers"):
            # A critical path then holds one changeover per job. Blocking lets it go back one stage
            # per job, so it may hold several operations of a job, but only n + m in all.
            operations = times.max(axis=1).sum(dtype=float) + times.max(axis=0).sum(dtype=float)
            if self.uses("buffers"):
                operations = (n_jobs + n_stages) * float(times.max())
            work = min(work, operations + counts @ setups.max(axis=1))
        return float(max(fixed) + work)
