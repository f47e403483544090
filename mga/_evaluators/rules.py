"""A line's rules as full arrays, in the shop's units or in ticks. docs/lines.md defines them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mga._evaluators.progress import Progress

#: In `Rules.buffers`.
UNLIMITED = -1

Array = NDArray[Any]
_TIME_FIELDS = ("setups", "initial_setups", "min_waits", "max_waits", "ready")


@dataclass(frozen=True, eq=False)
class Rules:
    """A rule that is off has its neutral value. An axis of length 1 stands for all of them."""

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
        has_setups = self.setups.any() or self.initial_setups.any()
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
            "breaks": any(map(len, self.calendars)),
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
    def is_blocking(self) -> bool:
        """Whether there is more than one stage, and no buffer anywhere."""
        return len(self.buffers) > 1 and not self.buffers[:-1].any()

    @property
    def stage_of(self) -> Array:
        """By machine."""
        return np.arange(len(self.machines)).repeat(self.machines)

    @property
    def first_machine(self) -> Array:
        """By stage."""
        return np.asarray(np.cumsum(self.machines) - self.machines)

    def times(self) -> list[Array]:
        """Every array that is in units of time."""
        progress = [] if self.progress is None else self.progress.times()
        return [*(getattr(self, field) for field in _TIME_FIELDS), *self.calendars, *progress]

    def scaled(self, scale: Callable[[Array], Array]) -> Rules:
        progress = self.progress and self.progress.scaled(scale)
        times: dict[str, Any] = {field: scale(getattr(self, field)) for field in _TIME_FIELDS}
        calendars = tuple(map(scale, self.calendars))
        return replace(self, **times, calendars=calendars, progress=progress)

    def of_jobs(self, jobs: Array) -> Rules:
        """The rules for these jobs, numbered anew."""
        per_job: dict[str, Any] = {
            field: values if len(values := getattr(self, field)) == 1 else values[jobs]
            for field in ("min_waits", "max_waits", "has_max_wait")
        }
        if self.progress is not None:
            per_job["progress"] = self.progress.of_jobs(jobs)
        return replace(self, family=self.family[jobs], **per_job)

    def job_columns(self) -> list[Array]:
        """What tells jobs apart beside their own numbers, each with a row per job."""
        columns = [self.family[:, None], self.min_waits, self.max_waits, self.has_max_wait]
        if self.progress is not None:
            columns += [self.progress.status, self.progress.begun, self.progress.machine]
        return [column for column in columns if len(column) > 1 and (column != column[0]).any()]

    def longest_setups(self) -> Array:
        """The longest changeover to each family, at each stage."""
        longest: Array = np.maximum(self.setups.max(axis=0), self.initial_setups)
        return longest

    def horizon(self, times: Array, last_release: float) -> float:
        """A bound on every end, in any sequence.

        Once the last break and release are over, something is always under way: an operation, a
        changeover or a minimum wait. So the sum of them all is a bound.
        """
        n_jobs, n_stages = times.shape
        fixed = [last_release, self.ready.max(), *(c[-1, 1] for c in self.calendars if len(c))]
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
