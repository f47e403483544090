"""Where each machine's time goes, and which stage is the bottleneck."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from mga._solution.batches import Batches
from mga._solution.dates import tidy
from mga._solution.queues import Queue
from mga._solution.schedule import Schedule

#: The parts of the time in which a machine is open.
USES = ("work", "changeover", "blocked", "idle")


class MachineTime(NamedTuple):
    """The five times add up to the span from the first release date to the makespan."""

    machine: str
    stage: str
    work: float
    changeover: float
    blocked: float
    idle: float
    #: In a break, or not ready yet.
    closed: float

    @property
    def open(self) -> float:
        return self.work + self.changeover + self.blocked + self.idle

    def shares(self) -> list[float]:
        """Each of `USES`, as a fraction of the open time."""
        return [getattr(self, use) / (self.open or 1) for use in USES]


def machine_times(schedule: Schedule, queues: list[Queue]) -> list[MachineTime]:
    shop = schedule.instance
    first = 0 if shop.release_dates is None else shop.release_dates.min().item()
    if shop._rules is not None:  # A changeover may run before any job is released.
        first = min(first, schedule.setup_start.min().item())
    last = schedule.measures["makespan"]
    return [_machine_time(schedule, queue, first, last) for queue in queues]


def bottleneck(times: list[MachineTime]) -> tuple[str, float]:
    """The stage that works or changes over for most of its open time, and that share."""
    busy: Counter[str] = Counter()
    opened: Counter[str] = Counter()
    for time in times:
        busy.update({time.stage: time.work + time.changeover})
        opened.update({time.stage: time.open})
    shares = {stage: busy[stage] / (opened[stage] or 1) for stage in busy}
    return max(shares.items(), key=lambda item: item[1])


def _machine_time(schedule: Schedule, queue: Queue, first: float, last: float) -> MachineTime:
    shop, until = schedule.instance, queue.working_time
    batches = Batches.of(schedule, queue)
    work, changeover, blocked = batches.largest(queue.of(schedule.work)).sum().item(), 0, 0
    if shop._rules is not None:
        changeover = queue.of(schedule.setup).sum().item()
        end, leave = (batches.largest(queue.of(table)) for table in (schedule.end, schedule.leave))
        blocked = (until(leave) - until(end)).sum().item()
    opened = until(last) - until(min(max(first, queue.ready), last))
    idle = max(opened - work - changeover - blocked, 0)
    times = map(tidy, (work, changeover, blocked, idle, last - first - opened))
    return MachineTime(queue.name, shop.machine_names[queue.stage], *times)
