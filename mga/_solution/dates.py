"""A shop's times as people read them: with their unit, and as dates where there is a clock."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime, timedelta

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

    def when(self, time: float) -> str:
        if (moment := self.moment(time)) is None:
            return self.length(time)
        return f"{moment:%a %Y-%m-%d %H:%M}" + f":{moment:%S}" * self.shows_seconds

    def length(self, time: float, decimals: int = 4) -> str:
        return number(time, decimals) + (f" {self.unit}" if self.unit else "")

    def delay(self, time: float) -> str:
        """On a clock, a day or more is easier to grasp in days and hours."""
        if self.start is None or not self.seconds < _DAY <= time * self.seconds:
            return self.length(time)
        days, hours = divmod(round(time * self.seconds / _HOUR), _DAY // _HOUR)
        return f"{days:,} d {hours} h"


def tidy(time: float) -> float:
    """A sum or difference of times without the noise of floats, and as an int if it is whole."""
    if isinstance(time, int):
        return time
    decimal = float(f"{time:.12g}") if abs(time) < 1 else round(float(time), _DECIMALS)
    week = UNIT_SECONDS["wk"]  # In any unit, whole seconds are multiples of one over this.
    return as_number(min(decimal, round(time * week) / week, key=lambda near: abs(near - time)))


def as_number(time: float) -> float:
    """As an int if it is whole."""
    return int(time) if time == int(time) else float(time)
