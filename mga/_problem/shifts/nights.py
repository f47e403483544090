"""Which night a break after midnight lies in: the one that its day begins, or the one before."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from mga._problem.shifts.shift import (
    DAY,
    Dates,
    Days,
    Shift,
    can_meet,
    hours_text,
    shift_text,
    weekdays_of,
)
from mga._problem.shifts.tokens import fault
from mga._problem.shifts.weekdays import EVERY_DAY


def with_breaks_placed(shifts: Sequence[Shift], known: Sequence[Shift] = ()) -> tuple[Shift, ...]:
    """With each break counted from the midnight before its shift, which may be a `known` one."""
    work = [shift for shift in (*known, *shifts) if not shift.is_pause]
    last_end = max((shift.end for shift in work), default=0)
    by_days: dict[tuple[Days, str | None], list[Shift]] = defaultdict(list)
    for shift in work:
        by_days[shift.days, shift.machine].append(shift)
    placed = []
    for shift in shifts:
        is_part_of_a_day = shift.is_pause and 0 < shift.end - shift.begin < DAY
        if is_part_of_a_day and shift.begin + DAY < last_end and shift.days != EVERY_DAY:
            own = by_days[shift.days, shift.machine]
            delays = [by for by in (0, DAY) if any(_cuts(shift, by, other) for other in own)]
            for by in delays or [_delay(shift, work)]:
                placed.append(shift._replace(begin=shift.begin + by, end=shift.end + by))
        else:
            placed.append(shift)
    return tuple(dict.fromkeys(placed))


def _cuts(pause: Shift, delay: int, shift: Shift) -> bool:
    return pause.begin + delay < shift.end and shift.begin < pause.end + delay


def _delay(pause: Shift, work: list[Shift]) -> int:
    """For a break with days of its own: the reading by which it cuts a shift on more of them."""
    own = [shift for shift in work if shift.machine == pause.machine]
    if all(shift.is_dated for shift in own):
        own += [shift for shift in work if shift.machine is None or pause.machine is not None]

    def cut(days: Days, delay: int) -> set[int]:
        hit = (s for s in own if _cuts(pause, delay, s) and can_meet(days, s.days))
        return {day for shift in hit for day in weekdays_of(shift.days) & weekdays_of(days)}

    same_day = cut(pause.days, 0)
    night_before, night_after = cut(_day_before(pause.days), DAY), cut(pause.days, DAY)
    on_the_day = same_day | {(day + 1) % 7 for day in night_before}
    if len(night_after) != len(on_the_day):
        return DAY if len(night_after) > len(on_the_day) else 0
    if pause.is_dated or not night_after or night_after == night_before:
        return 0
    night = next(s for s in own if _cuts(pause, DAY, s) and can_meet(pause.days, s.days))
    example = shift_text(night._replace(days=pause.days))
    raise fault(
        shift_text(pause),
        "which reads two ways, as a night lies on either side; put the break with the shift that "
        f"it is in, as in '{example}, break {hours_text(pause.begin, pause.end)}'",
    )


def _day_before(days: Days) -> Days:
    earlier = frozenset((day - 1) % 7 for day in weekdays_of(days))
    return Dates(days.first - 1, days.last - 1, earlier) if isinstance(days, Dates) else earlier
