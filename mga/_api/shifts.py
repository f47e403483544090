"""`with_shifts`: a shop on the clock, with working hours, holidays and downtime."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, Literal

from numpy.typing import ArrayLike

from mga._base.warning import warn
from mga._problem.instance import Instance, as_instance
from mga._problem.shifts.calendar import Calendar
from mga._problem.shifts.shift import Shift, repeats_after
from mga._problem.shifts.text import closures_in, shifts_in

Shifts = str | Sequence[str] | Mapping[str, str | Sequence[str]]
Periods = str | date | Sequence[Any] | Mapping[str, Any]


def with_shifts(
    shop: Instance | ArrayLike,
    shifts: Shifts | None = None,
    *,
    add_shifts: Shifts | None = None,
    start: date | str | None = None,
    holidays: Periods | None = None,
    downtime: Periods | None = None,
    time_unit: Literal["us", "ms", "s", "min", "h", "d", "wk"] | None = None,
) -> Instance:
    """A copy of a shop whose machines stop outside working hours.

    The hours become `breaks` and `downtime`, as far ahead as any sequence can reach. `replace` and
    `replan` extend them as needed. Times are the plant's wall clock: a change of daylight saving
    neither adds nor takes an hour.

    Parameters
    ----------
    shop : Instance or matrix
    shifts : str, list of str, or dict of them by machine, optional
        Such as ``"Mon-Fri 06:00-14:00, 22:00-06:00; Sat 06:00-12:00; Oven: 24/7"``. A night shift
        belongs to the day on which it begins. A stage or machine with weekly shifts of its own
        works only those, and a date's shifts replace that day's. ``"break 12:00-12:30"`` takes
        hours out, and ``"Fri off"`` the shifts that begin on a day. They replace all the shifts
        that the shop has. Text that reads two ways, such as ``"9-5"``, is refused.
    add_shifts : str, list of str, or dict of them by machine, optional
        Hours on top of the shifts, such as ``"2030-03-09 06:00-12:00"`` for one Saturday. They are
        for every machine unless they name one.
    start : datetime, date or str, optional
        Time zero. It is needed unless the shop has one.
    holidays : date, str, or list of them, optional
        Days on which nothing works, from 00:00 to 24:00: ``"2030-05-01, 2030-12-24..2030-12-26"``.
    downtime : str, list, or dict by machine, optional
        Such as ``"Oven: 2030-03-05 08:00..2030-03-05 12:00"``, or ``{"Oven": [(begin, end)]}``.
    time_unit : {"us", "ms", "s", "min", "h", "d", "wk"}, optional
        The unit of the shop's times, if it states none. The default is minutes, with a warning.

    Returns
    -------
    Instance

    Examples
    --------
    >>> import mga
    >>> shop = mga.Instance([[5, 2], [4, 1]], time_unit="h")
    >>> shop = mga.with_shifts(shop, "Mon-Fri 06:00-14:00", start="2030-03-04 06:00")
    >>> shop.breaks[0][:2]
    ((8, 24), (32, 48))
    >>> mga.evaluate(shop, [0, 1], "makespan")
    26
    """
    shop = as_instance(shop)
    if start is None and shop.start is None:
        raise ValueError("start must be given, as the date and time that 0 stands for")
    if time_unit is not None and shop.time_unit not in (None, time_unit):
        raise ValueError(f"time_unit is {time_unit!r}, but the shop's is {shop.time_unit!r}")
    if time_unit is None and shop.time_unit is None:
        warn("assumed the times are in minutes (time_unit names another)")
    shop = shop.replace(start=start or shop.start, time_unit=time_unit or shop.time_unit or "min")
    before = shop._calendar or Calendar()
    after = amended(before, shifts, holidays, downtime, add_shifts)
    if doubt := week_given_up(before, after):
        warn(f"assumed {doubt} (add_shifts keeps the week)")
    return shop._on(after)


def week_given_up(before: Calendar, after: Calendar) -> str | None:
    """What it means if dates alone replace a week: whoever adds a Saturday does not expect it."""
    last = repeats_after(after.shifts)
    if last is None or not before.shifts or repeats_after(before.shifts):
        return None
    return f"the dates replace all weekly shifts, and their last week repeats after {last}"


def amended(
    calendar: Calendar, shifts: Any, holidays: Any, downtime: Any, add_shifts: Any = None
) -> Calendar:
    """With other shifts, and with further holidays, downtime and shifts. Each may be None."""
    closures = calendar.closures
    for field, given in (("holidays", holidays), ("downtime", downtime)):
        closures += () if given is None else closures_in(field, given)
    if shifts is not None:
        calendar = replace(calendar, shifts=shifts_in(shifts), repeats_back=False)
    added = () if add_shifts is None else _added(add_shifts, calendar.shifts)
    return replace(calendar, shifts=calendar.shifts + added, closures=closures)


def _added(given: Any, known: tuple[Shift, ...]) -> tuple[Shift, ...]:
    added = [shift._replace(is_added=True) for shift in shifts_in(given, known)]
    if not known and not all(shift.is_pause for shift in added):
        raise ValueError("there are no shifts to add to; give the usual week as shifts")
    # A day off cancels what comes before it.
    return tuple(sorted(added, key=lambda shift: shift.is_day_off))
