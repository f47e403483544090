"""`Replay`: start one operation of the past after the other, in the order of time."""

from __future__ import annotations

import bisect
import math

from mga._evaluators.rules import UNLIMITED, Rules
from mga._problem.instance import Instance
from mga._problem.line import gaps
from mga._solution.dates import tidy
from mga._solution.floor.work import LEAST_SHARE, NEVER, Machine, Step, is_after
from mga._solution.record import Record

#: Of the time that is left of an operation whose quantity is reported.
_DECIMALS = 3


class Replay:
    def __init__(
        self, shop: Instance, rules: Rules, plan: Record, machines: list[list[Machine]], now: float
    ) -> None:
        """`plan` is by job, and the machines, by stage, have their firm work."""
        self._rules, self._plan, self._machines, self._now = rules, plan, machines, now
        self._releases = shop.release_dates
        #: By stage, the started work, if its job needs one of a buffer's few places.
        self._passing: list[list[Step]] = [[] for _ in machines]

    def run(self, first_steps: list[Step]) -> None:
        """Give each step that has started by now its times."""
        for first in first_steps:
            self._call(first)
        choices = {machine: self._next(machine) for own in self._machines for machine in own}
        while True:
            machine = min(choices, key=lambda own: choices[own][0])
            start, step = choices[machine]
            if step is None:
                return
            changed = {step.stage}
            for each in self._start(machine, step, start):
                changed |= {other.stage for other in (each.before, each.after) if other}
            choices |= {own: self._next(own) for stage in changed for own in self._machines[stage]}

    def leave(self, step: Step) -> float:
        """Never, while its job has no place to go to."""
        places = self._rules.buffers[step.stage]
        if places == UNLIMITED or step.after is None or step.after.start <= step.end:
            return step.end

        def turn(own: Step) -> tuple[float, float, int]:
            return own.end, self._plan.leave[own.job, own.stage], own.job

        # The jobs that ended before it have the first claim on the places.
        ahead = (own for own in self._passing[step.stage] if turn(own) < turn(step))
        starts = [own.after.start for own in ahead if own.after is not None]
        has_place = NEVER if not places else 0 if len(starts) < places else sorted(starts)[-places]
        if step.end == step.planned[1]:
            has_place = max(has_place, self._plan.leave[step.job, step.stage].item())
        return max(step.end, min(step.after.start, has_place))

    def _call(self, step: Step) -> None:
        if not step.is_firm and step.machine >= 0 and (step.planned[0] < self._now or step.is_old):
            called = self._machines[step.stage][step.machine].called
            bisect.insort(called, step, key=lambda own: own.planned)

    def _next(self, machine: Machine) -> tuple[float, Step | None]:
        free, first, start = max(map(self.leave, machine.holds), default=0), None, NEVER
        for step in machine.called:
            if max(step.planned[0], 0 if step.is_old else free) >= start:
                break
            if (own := self._assumed_start(machine, step, free)) < start:
                first, start = step, own
        if machine.firm and (firm := machine.firm[0]).arrival < NEVER:
            own = self._firm_start(machine, firm)
            if first is None or (own <= start and firm.planned <= first.planned):
                return own, firm
        return start, first

    def _assumed_start(self, machine: Machine, step: Step, free: float) -> float:
        """Never, unless that is before now, and leaves room before the next firm work."""
        start = step.planned[0]
        ahead = (own for own in (step.before, *machine.holds) if own is not None)
        if not step.is_old or any(own.holds_up(start) for own in ahead):
            if (start := max(start, step.arrival, free)) < self._now:
                earliest = self._earliest(machine, step, free)
                start = earliest if is_after(earliest, start) else start
                start = self._first_fit(machine, step, start)
            if start >= self._now:
                return NEVER
        ceiling = machine.firm[0].latest_start if machine.firm else NEVER
        if ceiling < NEVER and self._full_end(machine, step, start) > ceiling:
            return start if machine.worked(start, ceiling) >= LEAST_SHARE * step.work else NEVER
        return start

    def _firm_start(self, machine: Machine, step: Step) -> float:
        if step.reported_start is not None:
            return step.reported_start
        if (start := step.planned[0]) > step.latest_start:
            start = min(machine.before(step.latest_end, step.work_done), step.latest_start)
        start = max(start, min(machine.ended, step.latest_end), step.arrival)
        if step.is_old and start == step.planned[0]:
            return start
        proper = self._proper_start(machine, step, start)
        return proper if is_after(proper, start) and proper <= step.latest_start else start

    def _proper_start(self, machine: Machine, step: Step, start: float) -> float:
        return machine.when_open(max(start, self._earliest(machine, step, machine.ended)))

    def _earliest(self, machine: Machine, step: Step, free: float) -> float:
        """By the shop's releases, waits and changeovers."""
        rules = self._rules
        if step.before is None:
            arrival = 0 if self._releases is None else self._releases[step.job].item()
        else:
            arrival = gaps.arrival(rules, step.before.end, step.job, step.before.stage).item()
        last = machine.holds[0].job if machine.holds else None
        free = max(free, rules.ready[machine.unit].item(), 0 if rules.anticipatory else arrival)
        setup = rules.setup_between(last, step.job, machine.unit)
        return max(machine.after(free, setup), tidy(arrival))

    def _first_fit(self, machine: Machine, step: Step, start: float) -> float:
        """Past the closed times in which it may not start or pause."""
        may_be_closed = self._rules.uses("buffers") and not self._rules.starts_when_open
        start = machine.when_open(start) if step.work and not may_be_closed else start
        if start == step.planned[0]:  # A stop that it runs into was a breakdown then.
            return start
        for stops in (own for own, units in self._rules.stops if machine.unit in units):
            for begin, end in stops[stops[:, 1] > start].tolist():
                if start >= self._now or machine.after(start, step.work) <= begin:
                    break
                start = machine.when_open(end)
        return start

    def _start(self, machine: Machine, step: Step, start: float) -> list[Step]:
        """With the rest of its batch, as far as that is there."""
        waiting = (*machine.firm, *machine.called) if machine.takes_batches else ()
        batch = [step, *(own for own in waiting if _goes_with(own, step, start))]
        work = max(each.work for each in batch)
        for each in batch:
            (machine.firm if each.is_firm else machine.called).remove(each)
            each.work, each.start = work, start
        for each in batch:
            self._end(machine, each, None if each is step else step)
            self._passing[each.stage] += [each] * bool(self._rules.buffers[each.stage] > 0)
            if each.after is not None:
                self._call(each.after)
        machine.holds = batch + [held for held in machine.holds if held.end > start]
        return batch

    def _end(self, machine: Machine, step: Step, leader: Step | None) -> None:
        """`leader` is the first of its batch."""
        report, now = step.report, self._now
        ceiling = min(step.latest_end, _next_firm_start(machine, step))
        end = self._full_end(machine, step, step.start)
        if report and report.end is not None:
            end = report.end
        elif report and report.is_unfinished:
            end = machine.after(now, round(step.work * (1 - (report.done or 0)), _DECIMALS))
        elif leader is not None and not math.isnan(leader.work_left):
            end = min(leader.end, ceiling)
        elif report and report.done is None and ceiling == NEVER:
            end = max(end, now)
        elif report:
            end = min(end, ceiling, now)
        elif is_after(end, ceiling) or not self._is_by_the_rules(machine, step):
            end = min(end, ceiling)
        else:
            step.end = end
            return
        step.end = max(end, step.start)
        step.work_left = tidy(machine.worked(now, step.end)) if step.end > now else 0

    def _is_by_the_rules(self, machine: Machine, step: Step) -> bool:
        """Firm work may have had to be squeezed in, and earlier reports overrule the rules too."""
        if _is_settled(step, step.start):
            return False
        if not step.is_firm:
            return True
        is_moved = step.start != step.planned[0]
        is_early = is_after(self._proper_start(machine, step, step.start), step.start)
        return not is_early and not (is_moved and self._rules.uses("max_pauses"))

    def _full_end(self, machine: Machine, step: Step, start: float) -> float:
        """As the shop has it, or as earlier reports did."""
        if not _is_settled(step, start):
            return machine.after(start, step.work)
        return machine.after(min(step.planned[1], self._plan.replanned_at or 0), step.settled)


def _is_settled(step: Step, start: float) -> bool:
    return start == step.planned[0] and not math.isnan(step.settled)


def _goes_with(step: Step, leader: Step, start: float) -> bool:
    if step is leader or not step.arrival <= start <= step.latest_start:
        return False
    if step.reported_start is not None:
        return step.reported_start == start
    return step.planned == leader.planned != (NEVER, NEVER)


def _next_firm_start(machine: Machine, step: Step) -> float:
    """What starts on a batch machine soon after another has only been loaded later."""
    least = machine.after(step.start, LEAST_SHARE * step.work) if machine.takes_batches else 0
    return next((own.latest_start for own in machine.firm if own.latest_start >= least), NEVER)
