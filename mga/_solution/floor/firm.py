"""The work that must have started: its machines, its order there, and its latest times."""

from __future__ import annotations

import bisect

from mga._solution.floor.actuals import Report, Reports
from mga._solution.floor.work import LEAST_SHARE, NEVER, Machine, Step

#: From when until when.
Stay = tuple[float, float]


def line_up(steps: list[Step], machines: list[Machine], reports: Reports, now: float) -> None:
    """For one stage, after the stages behind it. Each step's `work` is the shop's time so far."""
    for step in steps:
        _limit_end(step, now)
    firm = [step for step in steps if step.report or step.latest_end < NEVER]
    reported: list[list[Report]] = [[] for _ in machines]
    for step in sorted(firm, key=_freedom):
        step.machine = _machine_of(step, machines, reported, now)
        reported[step.machine] += [step.report] if step.report else []
    for step in steps:
        if step.machine >= 0 and (time := machines[step.machine].times[step.job].item()) >= 0:
            step.work = time
    for number, machine in enumerate(machines):
        if not machine.takes_batches:
            reports.check_machine(reported[number], machine.name)
        _queue_up([step for step in firm if step.machine == number], machine, now)


def _limit_end(step: Step, now: float) -> None:
    report = step.report
    if step.after is not None:
        step.latest_end = max(step.after.latest_start, step.last_reported)
    if report and report.end is not None:
        step.latest_end = report.end
    elif report and report.start is None:
        step.latest_end = min(step.latest_end, now)


def _freedom(step: Step) -> tuple[bool, bool]:
    """Those with the least choice of machines choose first."""
    return step.report is None, step.report is None or step.report.machine is None


def _machine_of(
    step: Step, machines: list[Machine], reported: list[list[Report]], now: float
) -> int:
    """The reported one, the planned one, or one on which nothing else is reported then."""
    if step.report and step.report.machine is not None:
        return step.report.machine
    able = [step.machine] * (step.machine >= 0)
    able += [number for number, machine in enumerate(machines) if machine.times[step.job] >= 0]
    if len(machines) == 1 or machines[0].takes_batches:
        return able[0]
    # Without a report, it needs room where it was planned, or just before it must have ended.
    room, end, start = LEAST_SHARE * step.work, step.latest_end, step.planned[0]
    stays = [(end - room, end), *[(start, min(start + room, end))] * (start < end)]
    needed = [step.report] if step.report else [Report("", *stay) for stay in stays]

    def is_taken(number: int) -> bool:
        others = reported[number]
        return all(any(own.clashes_with(other, now) for other in others) for own in needed)

    return min(able, key=is_taken)


def _queue_up(firm: list[Step], machine: Machine, now: float) -> None:
    """From the last to the first, so that each leaves room for those after it."""
    known = {step: _reported_stay(step, step.report, now) for step in firm if step.report}
    taken = [] if machine.takes_batches else sorted(known.values())
    stays = {step: known.get(step) or _room_for(step, machine, taken) for step in firm}
    way = 1 if machine.takes_batches else -1  # By their starts, or by their ends.
    ceiling = NEVER
    for step in sorted(firm, key=lambda own: (stays[own][::way], own.planned), reverse=True):
        if (start := step.reported_start) is None:
            start = machine.before(min(step.latest_end, ceiling), LEAST_SHARE * step.work_done)
            start = max(start, step.before.last_reported if step.before else 0)
        step.latest_start = start
        ceiling = NEVER if machine.takes_batches else start
        machine.firm.appendleft(step)


def _reported_stay(step: Step, report: Report, now: float) -> Stay:
    if report.start is not None:
        return report.span(now)
    return min(step.planned[0], step.latest_end - LEAST_SHARE * step.work), step.latest_end


def _room_for(step: Step, machine: Machine, taken: list[Stay]) -> Stay:
    """About where work without a report lies, among the reported stays on its machine."""
    room = LEAST_SHARE * step.work
    start = max(min(step.planned[0], machine.before(step.latest_end, room)), step.last_reported)
    for begin, end in taken[bisect.bisect_right(taken, start, key=lambda stay: stay[1]) :]:
        if begin >= machine.after(start, room):
            break
        if machine.after(end, room) > step.latest_end:
            return begin - room, begin - room / 2
        start = end
    return start, start + room / 2
