"""Why jobs are late, and how much time the others have to spare."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mga._base.text import label
from mga._evaluators.rules import Array
from mga._solution.dates import tidy
from mga._solution.facts import Facts
from mga._solution.time_spent import TimeSpent, Waits
from mga._solution.words import in_words

#: A job is only just on time if it would be late with this share of its work added.
MARGIN = 0.1
#: What follows the time in a sentence. A cause whose words name no stage is summed over all.
_WORDS = {
    "material": "waiting for its material",
    "queue": "in the queue at {stage}",
    "changeover": "of changeovers",
    "closed": "of closed time",
    "downtime": "of downtime at {stage}",
    "ready": "until {stage} is ready",
    "batch": "waiting for the rest of its batch at {stage}",
    "shift": "waiting at {stage} for a shift in which it fits",
    "pin": "waiting for its fixed start at {stage}",
    "max-wait": "held back at {stage} to keep its maximum wait",
    "no-idle": "held back so that {stage} never stands still",
    "replanning": "standing before the replanning",
    "held": "held back at {stage} for the jobs that go first",
    "min-wait": "of waits that it needs between stages",
    "work": "of its own work",
}
_MOST_AHEAD_NAMED, _MOST_PARTS_SAID = 3, 5
#: A time below this share of the job's end is the noise of floats.
_NOISE = 1e-12


@dataclass(frozen=True, kw_only=True)
class Delay:
    """A part of the time that a job takes.

    Attributes
    ----------
    cause : str
        "work", "material", "queue", "changeover", "closed", "downtime", "ready", "min-wait",
        "batch", "shift", "pin", "max-wait", "no-idle", "replanning" or "held".
    time : number
        In the shop's unit.
    stage : str or None
        None for a cause that is summed over all stages.
    behind : tuple of str
        In a queue, the jobs that are right ahead of it, three at most.
    n_ahead : int
        How many jobs it waits for there.
    """

    cause: str
    time: float
    stage: str | None = None
    behind: tuple[str, ...] = ()
    n_ahead: int = 0


@dataclass(frozen=True, kw_only=True)
class Reason:
    """What holds a job that misses its due date or its deadline.

    Attributes
    ----------
    job : str
    late_by : number
        From the earlier of the two dates.
    since, end : number
        The job's time counts from 0, or from the replanning if it had not begun by then.
    alone : number
        The earliest that it could end with the shop to itself, and with no changeover.
    parts : tuple of Delay
        The longest first. Their times add up to `end` less `since`.
    message : str
        The same in words.
    """

    job: str
    late_by: float
    since: float
    end: float
    alone: float
    parts: tuple[Delay, ...]
    message: str

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """What `explain` finds. Jobs with no due date and no deadline are left out.

    Attributes
    ----------
    late : dict of Reason
        By job, the worst first.
    slack : dict
        For each other job, how much later it could end. The least comes first.
    just_on_time : dict
        The jobs that a small overrun would make late, each with the working time that its last
        machine has left before the job's date. The least comes first.
    """

    late: dict[str, Reason] = field(hash=False)
    slack: dict[str, float] = field(hash=False)
    just_on_time: dict[str, float] = field(hash=False)


class Lateness:
    """One plan beside its jobs' dates. A job's date is its due date, or its deadline if earlier."""

    def __init__(self, summary: Facts) -> None:
        self._summary, self._schedule, self._shop = summary, summary.schedule, summary.shop
        due = np.inf if self._shop.due_dates is None else self._shop.due_dates
        self._dates = np.minimum(due, summary.deadlines)
        self._ends = self._schedule.end[:, -1]

    @cached_property
    def late(self) -> list[int]:
        """The worst first."""
        summary = self._summary
        missed = {fault.job for fault in summary.violations if fault.rule == "deadlines"}
        late = summary.late | np.array([name in missed for name in self._schedule.job_names])
        jobs = self._schedule.sequence[late]
        return [*jobs[np.argsort((self._dates - self._ends)[jobs], kind="stable")].tolist()]

    @cached_property
    def slack(self) -> dict[int, float]:
        """Of the other jobs that have a date, the least first."""
        slack = (self._dates - self._ends).clip(0)
        slack[self.late] = np.inf
        return _least_first(slack, np.isfinite(slack))

    def just_on_time(self, margin: float = MARGIN) -> dict[int, float]:
        """A weekend before a job's date is no time in which to catch up."""
        schedule, dates = self._schedule, self._dates
        left = np.full(len(dates), np.inf)
        for queue in self._summary.queues:  # A later stage takes the place of an earlier one.
            jobs = queue.jobs
            left[jobs] = queue.working_time(dates[jobs]) - queue.working_time(self._ends[jobs])
        is_tight = left <= margin * (schedule.work * schedule.visits).sum(axis=1)
        is_tight[self.late] = False
        return _least_first(left.clip(0), is_tight & (self._ends > (schedule._replanned_at or 0)))

    def explanation(self, margin: float) -> Explanation:
        names = self._shop.job_names
        return Explanation(
            late={reason.job: reason for reason in self.reasons()},
            slack={names[job]: time for job, time in self.slack.items()},
            just_on_time={names[job]: time for job, time in self.just_on_time(margin).items()},
        )

    def reasons(self, most: int | None = None) -> list[Reason]:
        """For the worst jobs."""
        if not (jobs := self.late[:most]):
            return []
        spent = TimeSpent(self._schedule, self._summary.queues)
        parts = self._parts(spent, jobs)
        alone = spent.alone(np.array(jobs)).tolist()
        return [
            self._reason(job, tidy(spent.since[job].item()), tidy(end), parts[job])
            for job, end in zip(jobs, alone, strict=True)
        ]

    def _parts(self, spent: TimeSpent, jobs: list[int]) -> dict[int, list[Delay]]:
        is_wanted = np.zeros(self._shop.n_jobs, bool)
        is_wanted[jobs] = True
        totals = {"material": spent.released - spent.since}
        parts: dict[int, list[Delay]] = {job: [] for job in jobs}
        for waits in spent.waits(is_wanted, [breaks.down for breaks in self._summary.breaks]):
            own = waits.queue.jobs[waits.turns]
            for cause, times in waits.times.items():
                if "{stage}" not in _WORDS[cause]:
                    totals.setdefault(cause, np.zeros(len(is_wanted)))[own] += times
                    continue
                held = np.flatnonzero(times > _NOISE * self._ends[own])
                for job, delay in zip(
                    own[held].tolist(), self._delays(cause, waits, held), strict=True
                ):
                    parts[job].append(delay)
        for cause, times in totals.items():
            for job in np.flatnonzero(is_wanted & (times > _NOISE * self._ends)).tolist():
                parts[job].append(Delay(cause=cause, time=tidy(times[job].item())))
        return {job: sorted(own, key=lambda part: -part.time) for job, own in parts.items()}

    def _delays(self, cause: str, waits: Waits, held: Array) -> Iterator[Delay]:
        jobs, names = waits.queue.jobs, self._shop.job_names
        stage = self._shop.machine_names[waits.queue.stage]
        columns = (own[held].tolist() for own in (waits.times[cause], *waits.ahead))
        for time, first, last in zip(*columns, strict=True):
            ahead = jobs[first : last * (cause == "queue")]
            behind = tuple(map(names.__getitem__, ahead[-_MOST_AHEAD_NAMED:].tolist()))
            yield Delay(
                cause=cause, time=tidy(time), stage=stage, behind=behind, n_ahead=len(ahead)
            )

    def _reason(self, job: int, since: float, alone: float, parts: list[Delay]) -> Reason:
        name, end, date = self._shop.job_names[job], self._ends[job].item(), self._dates[job].item()
        duration, late_by = self._summary.timebase.duration, tidy(end - date)
        is_deadline = date == self._summary.deadlines[job]
        fault, would = ("misses its deadline", "would") if is_deadline else ("is late", "would be")
        message = f"{label(name)} {fault} by {duration(late_by)}"
        if date < since:
            message += ", and was overdue before the plan began"
        elif alone >= end * (1 - _NOISE):
            message += f", and {would} even alone"
        elif alone - date > _NOISE * end:
            message += f", and {would} by {duration(tidy(alone - date))} even alone"
        message += f". {self._account(since, parts)}" if parts else "."
        return Reason(
            job=name,
            late_by=late_by,
            since=since,
            end=end,
            alone=alone,
            parts=tuple(parts),
            message=message,
        )

    def _account(self, since: float, parts: list[Delay]) -> str:
        named = parts[:_MOST_PARTS_SAID] if len(parts) > _MOST_PARTS_SAID + 1 else parts
        words, times = [*map(self._words, named)], [part.time for part in named]
        if others := parts[len(named) :]:
            words.append("for other causes")
            times.append(sum(part.time for part in others))
        total, texts = self._summary.timebase.durations(times)
        said = "; ".join(f"{text} {what}" for text, what in zip(texts, words, strict=True) if text)
        return f"It takes {total} from the {'replanning' if since else 'start'}: {said}."

    def _words(self, part: Delay) -> str:
        stage = label(self._summary.short_names.get(part.stage or "", ""))
        words = _WORDS[part.cause].format(stage=stage)
        if not part.behind:
            return words
        return f"{words} behind {in_words([*map(label, part.behind)], part.n_ahead)}"


def _least_first(times: Array, is_wanted: Array) -> dict[int, float]:
    jobs = np.flatnonzero(is_wanted)
    jobs = jobs[np.argsort(times[jobs], kind="stable")]
    return dict(zip(jobs.tolist(), map(tidy, times[jobs].tolist()), strict=True))
