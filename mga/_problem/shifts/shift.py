"""`Shift`: some hours on some days, however they were written."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from mga._problem.shifts.weekdays import EVERY_DAY

HOUR = 3600
DAY = 24 * HOUR
_ABBREVIATIONS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


class Dates(NamedTuple):
    """The dates from `first` to `last` that fall on `weekdays`. They are ordinals, as in `date`."""

    first: int
    last: int
    weekdays: frozenset[int]


#: Weekdays, with Monday as 0, or dates.
Days = frozenset[int] | Dates


class Shift(NamedTuple):
    #: The days on which it begins. Hours on a date replace that day's weekly shifts.
    days: Days
    #: In seconds since that day's midnight. A break after midnight in a night shift is beyond DAY.
    begin: int
    end: int
    #: A stage or one of its machines. None stands for all that have no shifts of their own.
    machine: str | None = None
    #: Whether these hours are taken out of the shifts.
    is_pause: bool = False
    #: Whether it comes on top of whatever hours a machine has, and replaces none.
    is_added: bool = False

    @property
    def is_day_off(self) -> bool:
        """A pause with no hours cancels the shifts that begin on its days."""
        return self.is_pause and self.begin == self.end

    @property
    def is_dated(self) -> bool:
        return isinstance(self.days, Dates)


def day_off(days: Days, machine: str | None) -> Shift:
    return Shift(days, 0, 0, machine, is_pause=True)


def weekday_of(day: int) -> int:
    return (day - 1) % 7


def dates_between(first: date, last: date, weekdays: frozenset[int] = EVERY_DAY) -> Dates | None:
    """None if there are none. The same dates always give an equal value."""
    days = range(first.toordinal(), last.toordinal() + 1)
    head, tail = (
        [day for day in week if weekday_of(day) in weekdays] for week in (days[:7], days[-7:])
    )
    return Dates(head[0], tail[-1], frozenset(map(weekday_of, head))) if head else None


def one_date(day: date) -> Dates:
    return Dates(day.toordinal(), day.toordinal(), frozenset({day.weekday()}))


def weekdays_of(days: Days) -> frozenset[int]:
    return days.weekdays if isinstance(days, Dates) else days


def can_meet(one: Days, other: Days) -> bool:
    if isinstance(one, Dates) and isinstance(other, Dates):
        both = range(max(one.first, other.first), min(one.last, other.last) + 1)
        return any(weekday_of(day) in one.weekdays & other.weekdays for day in both[:7])
    return bool(weekdays_of(one) & weekdays_of(other))


def clock_text(seconds: int) -> str:
    hours, minutes = divmod((seconds if seconds == DAY else seconds % DAY) // 60, 60)
    return f"{hours:02}:{minutes:02}"


def hours_text(begin: int, end: int) -> str:
    return f"{clock_text(begin % DAY)}-{clock_text(end)}"


def days_text(days: Days) -> str:
    """As the grammar reads them."""
    if isinstance(days, Dates):
        ends = "..".join(str(date.fromordinal(day)) for day in dict.fromkeys(days[:2]))
        is_whole = len(days.weekdays) == min(days.last - days.first + 1, 7)
        return ends if is_whole else f"{ends} {days_text(days.weekdays)}"
    if days == EVERY_DAY:
        return "daily"
    firsts = [day for day in sorted(days) if day - 1 not in days]
    lasts = [day for day in sorted(days) if day + 1 not in days]
    runs = (dict.fromkeys(run) for run in zip(firsts, lasts, strict=True))
    return ",".join("-".join(_ABBREVIATIONS[day] for day in run) for run in runs)


def repeats_after(shifts: Iterable[Shift]) -> date | None:
    """Where the working hours are only given by date, the last of those, if any follows it."""
    working = [shift.days for shift in shifts if not (shift.is_pause or shift.is_added)]
    ends = [days.last for days in working if isinstance(days, Dates)]
    if not ends or len(ends) < len(working) or max(ends) == date.max.toordinal():
        return None
    return date.fromordinal(max(ends))


def shift_text(shift: Shift) -> str:
    hours = "break " * shift.is_pause + hours_text(shift.begin, shift.end)
    machine = "" if shift.machine is None else f"{shift.machine}: "
    return f"{machine}{days_text(shift.days)} {'off' if shift.is_day_off else hours}"
