"""From one time of day to another: "06:00-14:00", "22-6", "6h30 à 14h", "9am to 5pm"."""

from __future__ import annotations

import re
from typing import NamedTuple

from mga._base.checks import show
from mga._problem.shifts.shift import DAY, HOUR, hours_text

THROUGH = r"\s*(?:[-–—~]|\.\.|to|bis|tot|until|[aà])\s*"
_TIME = r"(\d\d?)(?:[:.h](\d\d)(?::00)?|h)? ?(?:([ap])\.?m\b\.?|uhr|h\b)?"
_RANGE = re.compile(rf"(?<![\d:-])({_TIME}){THROUGH}({_TIME})(?![\d:-])", re.IGNORECASE)
HOURS = re.compile(rf"{_RANGE.pattern}|\b24/7\b|\b24 ?h(?:ours|rs)?\b", re.IGNORECASE)
HALF_DAY = DAY // 2


class Hours(NamedTuple):
    #: In seconds since the midnight before they begin.
    begin: int
    end: int
    #: Whether nothing in the writing shows the half of the day, as in "1-5".
    is_bare: bool = False

    @property
    def length(self) -> int:
        return self.end - self.begin

    def __str__(self) -> str:
        return hours_text(self.begin, self.end)


class _Time(NamedTuple):
    seconds: int
    has_half: bool
    #: Whether a clock with twelve hours could show it, and it has no "am" or "pm".
    is_open: bool
    #: Whether it has a leading zero, and whether it is written like 10:00.
    is_padded: bool
    is_full: bool


def hours_of(found: re.Match[str]) -> Hours:
    """From a match of `HOURS`."""
    if found[1] is None:
        return Hours(0, DAY)
    begin, end = (_time(found[0], *found.groups()[at : at + 4]) for at in (0, 4))
    hours = Hours(*overnight(begin.seconds, end.seconds))
    if hours.length > HALF_DAY and _may_be_shorter(begin, end):
        later = (hours.begin + HALF_DAY) % DAY, hours.end % DAY
        earlier = hours.begin, (hours.end - HALF_DAY) % DAY
        shorter = Hours(*overnight(*(earlier if end.is_open else later)))
        raise ValueError(
            f"shifts has {show(found[0].strip())}, which reads two ways; write {shorter} for "
            f"{shorter.length / HOUR:.3g} hours, or {hours} for {hours.length / HOUR:.3g}"
        )
    is_bare = all(time.is_open and not time.is_padded for time in (begin, end))
    return hours._replace(is_bare=is_bare and not (begin.is_full and end.is_full))


def overnight(begin: int, end: int) -> tuple[int, int]:
    """Hours that do not end after they begin end on the next day."""
    return begin, end if end > begin else end + DAY


def overlap(hours: Hours, others: list[Hours]) -> int:
    """How many seconds of the clock's face they share with any of the others."""
    shared, reached = 0, hours.begin
    for begin, end in sorted((o.begin + by, o.end + by) for o in others for by in (-DAY, 0, DAY)):
        shared += max(min(end, hours.end) - max(begin, reached), 0)
        reached = max(reached, end)
    return shared


def _may_be_shorter(begin: _Time, end: _Time) -> bool:
    if begin.has_half or end.has_half:
        return begin.is_open or end.is_open
    return begin.is_open and end.is_open and not (end.is_padded or (begin.is_full and end.is_full))


def _time(whole: str, text: str, digits: str, minutes: str | None, half: str | None) -> _Time:
    number, half = int(digits), (half or "").lower()
    hour = number % 12 + 12 * (half == "p") if half else number
    seconds = hour * HOUR + int(minutes or 0) * 60
    contradicts = (half == "a" and number > 12) or (half == "p" and not 0 < number < 24)
    if seconds > DAY or int(minutes or 0) >= 60 or contradicts:
        raise ValueError(f"shifts has {show(whole.strip())}, which is not within 00:00 to 24:00")
    is_open = 1 <= number <= 12 and not half and "h" not in text.lower()
    is_full = len(digits) == 2 and minutes is not None
    return _Time(seconds, bool(half), is_open, digits[0] == "0", is_full)
