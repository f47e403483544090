"""`Snapshot`: what a plan looked like, without its shop, to set another plan beside it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np

from mga._evaluators.rules import Array
from mga._problem.annotations import UNIT_SECONDS
from mga._problem.instance import Instance
from mga._solution.dates import Timebase, tidy
from mga._solution.facts import Facts

#: The columns of `Track.times`.
TRACK_TIMES = ("setup_start", "setup_end", "start", "end", "leave")
#: The measures that are no times.
COUNTS = ("n_late_jobs",)


class Track(NamedTuple):
    """One machine's operations, in turn."""

    stage: str
    machine: str
    #: Indices into the snapshot's `job_names`.
    jobs: Array
    times: Array
    #: Rows of (from, to).
    breaks: Array


@dataclass(frozen=True, eq=False, kw_only=True)
class Snapshot:
    timebase: Timebase
    job_names: tuple[str, ...]
    ends: Array
    #: Infinite for a job that has none.
    due_dates: Array
    tardiness: Array
    #: By their keys in JSON, as far as they are known.
    measures: dict[str, float]
    #: The rules that it breaks, in words.
    faults: tuple[str, ...]
    tracks: tuple[Track, ...]

    @classmethod
    def of(cls, summary: Facts) -> Snapshot:
        shop, schedule = summary.shop, summary.schedule
        tracks = (
            Track(shop.machine_names[q.stage], q.name, q.jobs, summary.times_on(q), q.breaks)
            for q in summary.queues
        )
        return cls(
            timebase=summary.timebase,
            job_names=shop.job_names,
            ends=schedule.end[:, -1],
            due_dates=np.full(shop.n_jobs, np.inf) if shop.due_dates is None else shop.due_dates,
            tardiness=np.zeros(shop.n_jobs) if schedule.tardiness is None else schedule.tardiness,
            measures=summary.measures,
            faults=tuple(fault.message for fault in summary.violations),
            tracks=tuple(tracks),
        )

    def in_time_of(self, new: Timebase) -> Snapshot:
        """A unit or a start that only one side states holds for both."""
        old = self.timebase
        factor = old.seconds / new.seconds if old.unit and new.unit else 1
        shift = new.time_at(old.start) if old.start and new.start else 0
        if (factor, shift) == (1, 0):
            return self
        measures = {
            key: value if key in COUNTS else tidy(value * factor + shift * (key == "makespan"))
            for key, value in self.measures.items()
        }
        return replace(
            self,
            timebase=new,
            ends=self.ends * factor + shift,
            due_dates=self.due_dates * factor + shift,
            tardiness=self.tardiness * factor,
            measures=measures,
            tracks=tuple(
                own._replace(times=own.times * factor + shift, breaks=own.breaks * factor + shift)
                for own in self.tracks
            ),
        )

    def completed(self, release_dates: Array, weights: Array | None) -> Snapshot:
        """With the measures that a table of operations lacks the data for."""
        flowtimes = self.ends - release_dates
        found = {"total_flowtime": flowtimes.sum(), "mean_flowtime": flowtimes.mean()}
        if weights is not None:
            found["total_weighted_flowtime"] = flowtimes @ weights
            if "total_tardiness" in self.measures:
                found["total_weighted_tardiness"] = self.tardiness @ weights
        measures = {key: tidy(float(value)) for key, value in found.items()}
        return replace(self, measures=measures | self.measures)

    def completed_by(self, shop: Instance) -> Snapshot:
        """As far as the shop still has all of its jobs."""
        snapshot = self.in_time_of(Timebase.of(shop))
        index = {name: job for job, name in enumerate(shop.job_names)}
        if "total_flowtime" in self.measures or not index.keys() >= set(self.job_names):
            return snapshot
        jobs = [index[name] for name in self.job_names]
        released = np.zeros(len(jobs)) if shop.release_dates is None else shop.release_dates[jobs]
        return snapshot.completed(released, None if shop.weights is None else shop.weights[jobs])

    def as_plain(self) -> dict[str, Any]:
        """In the types of JSON."""
        start = self.timebase.start
        return {
            "start": start and start.isoformat(),
            "time_unit": self.timebase.unit,
            "job_names": self.job_names,
            "ends": self.ends.tolist(),
            "due_dates": [None if due == np.inf else due for due in self.due_dates.tolist()],
            "tardiness": self.tardiness.tolist(),
            "measures": self.measures,
            "violations": self.faults,
            "machines": [[*own[:2], *(each.tolist() for each in own[2:])] for own in self.tracks],
        }

    @classmethod
    def from_plain(cls, saved: dict[str, Any]) -> Snapshot:
        names, start, unit = tuple(map(str, saved["job_names"])), saved["start"], saved["time_unit"]
        ends, due_dates, tardiness = (
            np.array(saved[key], float).reshape(len(names))
            for key in ("ends", "due_dates", "tardiness")
        )
        tracks = tuple(
            Track(
                str(stage),
                str(machine),
                np.array(jobs, int),
                np.array(times, float).reshape(len(jobs), len(TRACK_TIMES)),
                np.array(breaks, float).reshape(-1, 2),
            )
            for stage, machine, jobs, times, breaks in saved["machines"]
        )
        has_strays = any(((own.jobs < 0) | (own.jobs >= len(names))).any() for own in tracks)
        if has_strays or not (unit in UNIT_SECONDS or unit is start is None):
            raise ValueError("its previous plan is damaged")
        return cls(
            timebase=Timebase(start and datetime.fromisoformat(start), unit),
            job_names=names,
            ends=ends,
            due_dates=np.where(np.isnan(due_dates), np.inf, due_dates),
            tardiness=tardiness,
            measures={key: tidy(value) for key, value in dict(saved["measures"]).items()},
            faults=tuple(map(str, saved["violations"])),
            tracks=tracks,
        )
