"""From clauses to shifts: what takes the whole text to settle, and what it leaves in doubt."""

from __future__ import annotations

from itertools import pairwise

from mga._problem.shifts.grammar import SHORT, Clause, Item, Role
from mga._problem.shifts.hours import HALF_DAY, Hours, overlap
from mga._problem.shifts.shift import DAY, HOUR, Dates, Days, Shift, day_off, days_text
from mga._problem.shifts.weekdays import EVERY_DAY

#: Hours that begin before this may be the rest of a night shift.
_DAWN = 6 * HOUR


def shifts_of(clauses: list[Clause]) -> list[Shift]:
    for clause in clauses:
        _spread_marks(clause, clauses)
    weekly = [clause for clause in clauses if not _is_one_date(clause)]
    for at, clause in enumerate(clauses):
        _check_days(clause, clauses, at)
        _check_order(clause)
        _check_bare_breaks(clause, clauses)
        _check_adds_hours(clause, [clause, *weekly] if _is_one_date(clause) else weekly)
    return [shift for clause in clauses for shift in _shifts(clause)]


def _shifts(clause: Clause) -> list[Shift]:
    if not clause.items:
        return [day_off(days, clause.machine) for days in clause.days]
    return [
        Shift(days, item.hours.begin, item.hours.end, clause.machine, item.role is not Role.WORK)
        for item in clause.items
        for days in clause.days
    ]


def _is_one_date(clause: Clause) -> bool:
    """A roster may have thousands of these, too many to compare each with each."""
    return all(isinstance(days, Dates) and days.first == days.last for days in clause.days)


def _work_around(clause: Clause, clauses: list[Clause], without: Item) -> list[Hours]:
    """The shifts on the clause's days. A machine or a date may have its own."""
    found = [
        (other, item.hours)
        for other in clauses
        if other.machine in (clause.machine, None) and other.meets(clause.days)
        for item in other.items
        if item.role is Role.WORK and item is not without and item.hours.length >= SHORT
    ]
    found = [pair for pair in found if pair[0].machine == clause.machine] or found
    alike = [pair for pair in found if _is_dated(pair[0]) == _is_dated(clause)]
    return [hours for _, hours in alike or found]


def _is_dated(clause: Clause) -> bool:
    return isinstance(clause.days[0], Dates)


def _spread_marks(clause: Clause, clauses: list[Clause]) -> None:
    """One "break" may be for a list of hours. The list ends at the first that are a shift."""
    for role, items in (
        (Role.BREAK_AHEAD, clause.items),
        (Role.BREAK_BEHIND, clause.items[::-1]),
    ):
        for marked, item in pairwise(items):
            if marked.role is role and item.role is Role.WORK and _is_break(item, clause, clauses):
                item.role = role


def _is_break(item: Item, clause: Clause, clauses: list[Clause]) -> bool:
    hours = item.hours
    if any(overlap(own, [hours]) == own.length < hours.length for own in clause.breaks):
        return False
    work = _work_around(clause, clauses, item)
    in_shifts = overlap(hours, work)
    if hours.length < SHORT and (in_shifts == hours.length or not work):
        return True
    if hours.length >= SHORT and 2 * in_shifts < hours.length:
        return False
    raise clause.two_ways(
        f"write 'break {hours}' if that is a break, or else put it before the breaks, as in "
        "'Mon-Fri 06:00-14:00, 14:00-22:00, break 10:00-10:30'"
    )


def _check_days(clause: Clause, clauses: list[Clause], at: int) -> None:
    """Refuse hours whose days could be those of a neighbour."""
    if _is_one_date(clause) and clause.work and not clause.breaks:
        return
    before = [other for other in clauses[:at] if other.machine == clause.machine]
    working = [other for other in before if other.work]
    if clause.named is None and clause.work and working and working[-1].days != (EVERY_DAY,):
        hours, days = clause.work[0], days_text(working[-1].days[0])
        raise clause.two_ways(f"write '{days} {hours}' or 'daily {hours}'")
    closed = [days for other in before if not other.items for days in other.days]
    if clause.work and clause.named and all(days in closed for days in clause.days):
        raise clause.two_ways("its days are also off, so leave out one or the other")
    if clause.is_exception:
        own = [c for c in clauses if c.machine == clause.machine and c.work]
        if sum(other.meets(clause.days) for other in own) > 1:
            date = days_text(clause.days[0])
            raise clause.two_ways(f"write '{date} off', or that date with the hours that it keeps")
    _check_last_break(clause, [other for other in working if other.entry is clause.entry])


def _check_last_break(clause: Clause, earlier: list[Clause]) -> None:
    """In "Mon-Fri 6-14, Sat 6-12, break 10-11" the break may be Saturday's alone."""
    if not clause.work or any(other.breaks for other in earlier):
        return
    for hours in clause.breaks:
        if any(overlap(hours, other.work) for other in earlier if other.days != clause.days):
            days = days_text(clause.days[0])
            raise clause.two_ways(
                f"write '; break {hours}' for every day, or '; {days} break {hours}'"
            )


def _check_order(clause: Clause) -> None:
    """Refuse hours that could also go on from those before them, later than they say."""
    for first, then in pairwise(clause.work):
        afternoon = Hours(then.begin + HALF_DAY, then.end + HALF_DAY)
        is_morning = first.end <= HALF_DAY + HOUR and first.end <= afternoon.begin
        if then.is_bare and then.end <= first.begin and is_morning:
            raise clause.two_ways(f"write {afternoon} or {then}")
        is_same_night = first.end > DAY and 0 < then.begin + DAY - first.end < SHORT
        if is_same_night and then.begin < _DAWN and clause.days != (EVERY_DAY,):
            night, pause = Hours(first.begin, then.end + DAY), Hours(first.end, then.begin + DAY)
            raise clause.two_ways(
                f"write '{night}, break {pause}' for one night, or give {then} its own days"
            )


def _check_bare_breaks(clause: Clause, clauses: list[Clause]) -> None:
    for item in clause.items:
        if item.role is not Role.WORK and item.hours.is_bare:
            hours, work = item.hours, _work_around(clause, clauses, item)
            afternoon = Hours(hours.begin + HALF_DAY, hours.end + HALF_DAY)
            if not overlap(hours, work) and overlap(afternoon, work):
                raise clause.two_ways(f"write {afternoon} or {hours}")


def _check_adds_hours(clause: Clause, others: list[Clause]) -> None:
    """Hours that are worked anyway were meant to say something else."""
    wider = [
        other
        for other in others
        if other.machine == clause.machine
        and all(any(_is_within(own, days) for days in other.days) for own in clause.days)
    ]
    around = [hours for other in wider for hours in other.work]
    for hours in clause.work:
        if hours.length < SHORT and any(_encloses(own, hours) for own in around):
            raise clause.two_ways(f"{hours} is worked anyway, so write 'break {hours}' or drop it")
    for other in wider:
        is_inside = [any(_encloses(own, hours) for own in other.work) for hours in clause.work]
        if other.days != clause.days and is_inside and all(is_inside):
            raise clause.two_ways(
                f"{days_text(other.days[0])} has these hours already. For a shorter day, write "
                "it like 'Mon-Thu 06:00-14:00; Fri 06:00-12:00'"
            )


def _encloses(outer: Hours, inner: Hours) -> bool:
    return outer.begin <= inner.begin and inner.end <= outer.end and inner.length < outer.length


def _is_within(inner: Days, outer: Days) -> bool:
    """A date is within no weekdays, since its hours replace theirs."""
    if isinstance(inner, Dates) and isinstance(outer, Dates):
        is_between = outer.first <= inner.first and inner.last <= outer.last
        return is_between and inner.weekdays <= outer.weekdays
    return isinstance(inner, frozenset) and isinstance(outer, frozenset) and inner <= outer
