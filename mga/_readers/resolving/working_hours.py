"""A shop's working hours: the file's, with what the options add to them."""

from __future__ import annotations

import contextlib
from typing import Any

from mga._api.shifts import amended, week_given_up
from mga._base.checks import show
from mga._problem.instance import Instance
from mga._problem.shifts.calendar import Calendar
from mga._problem.shifts.shift import repeats_after, shift_text
from mga._readers.errors import ReadError, listed
from mga._readers.grids.converter import Converter, typed
from mga._readers.log import ReadLog
from mga._readers.options import CALENDAR_OPTIONS
from mga._readers.resolving.draft import Draft, TimeOff

_SHIFTS_SHOWN = 6


def calendar_of(draft: Draft, has_breaks: bool, log: ReadLog) -> Calendar | None:
    options, spell = log.options, log.spell
    given = {name: getattr(options, name) for name in CALENDAR_OPTIONS}
    names = [name for name, value in given.items() if value is not None]
    if not names:
        return draft.calendar
    if draft.time_axis.start is None:
        raise ReadError(
            f"{spell(names[0])} needs {spell('start')}, the date and time at which the plan begins"
        )
    calendar = draft.calendar or Calendar()
    if options.shifts is not None and calendar.shifts:
        old = listed((show(shift_text(shift)) for shift in calendar.shifts), _SHIFTS_SHOWN)
        adds = f"{spell('add_shifts')} adds to them"
        log.effects.append(f"{spell('shifts')} in place of the file's {old} ({adds})")
    elif options.shifts is not None and has_breaks and draft.calendar is None:
        log.effects.append(f"{spell('shifts')} on top of the file's breaks")
    new = amended(calendar, **given)
    if doubt := week_given_up(calendar, new):
        log.assume(doubt, f"{spell('add_shifts')} keeps the week")
    elif options.shifts is not None and (last := repeats_after(new.shifts)):
        log.effects.append(f"the last week of shifts repeats after {last}")
    return new


def with_time_off(statement: TimeOff, line: Instance) -> dict[str, Any]:
    """`breaks` and `downtime`, with these on top of the line's."""
    breaks, downtime = [], []
    for at, (stage, own) in enumerate(zip(line.machine_names, line.machines, strict=True)):
        shared = [stop[1:] for stop in statement.stops if stop[0] in (None, stage)]
        breaks.append([*(line.breaks[at] if line.breaks else ()), *shared])
        downtime.append(
            [
                [*(line.downtime[at][k] if line.downtime else ())]
                + [stop[1:] for stop in statement.stops if stop[0] == name != stage]
                for k, name in enumerate(own)
            ]
        )
    return {
        "breaks": breaks if any(breaks) else None,
        "downtime": downtime if any(map(any, downtime)) else None,
    }


def now(given: object, converter: Converter) -> float:
    """Only how far the shifts must reach depends on it here: the command says what is wrong."""
    with contextlib.suppress(ReadError):
        if given is not None and converter.unit is not None:
            return converter.moment(typed(str(given).replace("T", " "), "now"))
    return 0
