"""A shop's times as people read them: with their unit, and as dates where there is a clock."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from mga._base import checks
from mga._base.text import number
from mga._problem.annotations import UNIT_SECONDS
from mga._problem.instance import Instance

_UNIT_NAMES = {
    **{"us": "microseconds", "ms": "milliseconds", "s": "seconds", "min": "minutes"},
    **{"h": "hours", "d": "days", "wk": "weeks"},
}
_MINUTE, _HOUR, _DAY = 60, 3600, 86_400
#: A computed time is shown with this many decimals at most, unless it is whole in seconds.
_DECIMALS = 9
#: In seconds. From this length on, a duration is rounded to minutes.
_WHOLE_MINUTES_FROM = 10 * _MINUTE
_DIVISIONS = {"d": _DAY, "h": _HOUR, "min": _MINUTE, "s": 1}


@dataclass(frozen=True)
class Timebase:
    """What 0 and 1 stand for. Dates are on the wall clock, where every day has 24 hours."""

    start: datetime | None = None
    unit: str | None = None

    @classmethod
    def of(cls, shop: Instance) -> Timebase:
        return cls(shop.start, shop.time_unit)

    @property
    def seconds(self) -> float:
        """In one unit."""
        assert self.unit is not None
        return UNIT_SECONDS[self.unit]

    @property
    def shows_seconds(self) -> bool:
        return self.seconds < _MINUTE

    @property
    def description(self) -> str | None:
        if self.unit is None:
            return None
        return f"in {_UNIT_NAMES[self.unit]}" + (f" from {self.when(0)}" if self.start else "")

    def moment(self, time: float) -> datetime | None:
        """None without a clock, and beyond the years that a date can have."""
        if self.start is None:
            return None
        seconds = time * self.seconds
        try:
            return self.start + timedelta(seconds=seconds if self.shows_seconds else round(seconds))
        except OverflowError:
            return None

    def time_at(self, moment: datetime) -> float:
        assert self.start is not None
        if moment.tzinfo is not None and self.start.tzinfo is not None:
            moment = moment.astimezone(self.start.tzinfo)
        passed = moment.replace(tzinfo=None) - self.start.replace(tzinfo=None)
        return as_number(passed / timedelta(seconds=self.seconds))

    def time_of(self, value: Any, name: str) -> float:
        """Of an argument, which is a number, a datetime or ISO 8601 text."""
        if not isinstance(value, datetime | str):
            is_whole = type(value) is int and value >= 0
            return as_number(value if is_whole else checks.real(name, value, 0))
        try:
            moment = datetime.fromisoformat(value.strip()) if isinstance(value, str) else value
        except ValueError:
            raise ValueError(
                f"{name} must be a number or a time like 2030-03-04 06:00, not {checks.show(value)}"
            ) from None
        if self.start is None:
            raise ValueError(
                f"{name} must be a number, since neither the shop nor the plan has a start"
            )
        if (time := self.time_at(moment)) < 0:
            raise ValueError(f"{name} must not be before the start, {self.when(0)}")
        return time

    def when(self, time: float) -> str:
        if (moment := self.moment(time)) is None:
            return self.duration(time)
        return f"{moment:%a %Y-%m-%d %H:%M}" + f":{moment:%S}" * self.shows_seconds

    def duration(self, time: float) -> str:
        """In days of 24 hours, hours and minutes, such as "1 d 4 h 30 min"."""
        if time < 0:
            return f"-{self.duration(-time)}"
        grain = self._grain(time)
        return _spelled(_steps(time * self.seconds, grain)) if grain else self._plain(time)

    def durations(self, parts: Sequence[float]) -> tuple[str, list[str]]:
        """Their sum and each of them, rounded so that they add up. One that vanishes is blank."""
        total = tidy(sum(parts))
        if not (grain := self._grain(total)):
            return self._plain(total), [*map(self._plain, parts)]
        marks = [0, *(_steps(sum_ * self.seconds, grain) for sum_ in itertools.accumulate(parts))]
        lengths = (end - begin for begin, end in itertools.pairwise(marks))
        return _spelled(marks[-1]), [_spelled(length) if length else "" for length in lengths]

    def _grain(self, time: float) -> int:
        """The seconds to which a time is rounded, or 0 if it is shown as a plain number."""
        if self.unit is None or time * self.seconds < (_MINUTE if self.shows_seconds else 1):
            return 0
        least = _HOUR if self.shows_seconds else _WHOLE_MINUTES_FROM
        return _MINUTE if time * self.seconds >= least else 1

    def _plain(self, time: float) -> str:
        return number(time) + (f" {self.unit}" if self.unit else "")


def _steps(seconds: float, grain: int) -> int:
    return int(seconds / grain + 0.5) * grain


def _spelled(seconds: int) -> str:
    words = []
    for name, length in _DIVISIONS.items():
        count, seconds = divmod(seconds, length)
        words += [f"{count:,} {name}"] * bool(count)
    return " ".join(words)


def tidy(time: float) -> float:
    """A sum or difference of times without the noise of floats, and as an int if it is whole."""
    if isinstance(time, int):
        return time
    if time % 1 == 0:
        return int(time)
    decimal = float(f"{time:.12g}") if abs(time) < 1 else round(float(time), _DECIMALS)
    week = UNIT_SECONDS["wk"]  # In any unit, whole seconds are multiples of one over this.
    return as_number(min(decimal, round(time * week) / week, key=lambda near: abs(near - time)))


def as_number(time: float) -> float:
    """As an int if it is whole."""
    return int(time) if time == int(time) else float(time)
