"""What the options add to a shop from any source: its start, its shifts and its unit."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from dataclasses import dataclass, replace

from mga._api.shifts import amended, week_given_up
from mga._base.checks import show
from mga._problem.instance import Instance
from mga._problem.shifts import recount
from mga._problem.shifts.calendar import Calendar, reaching
from mga._problem.shifts.shift import repeats_after, shift_text
from mga._readers.account import Account, ReadError, as_read_errors, listed
from mga._readers.grids.scale import Scale, assume_unit, typed
from mga._readers.layouts.stage_rules import Rules
from mga._readers.options import CALENDAR_OPTIONS, moment

_SHIFTS_SHOWN = 6


@dataclass(frozen=True)
class Changes:
    """What the command line adds to the options."""

    #: Gives the rules that flags state, in the shop's unit.
    rules: Callable[[Instance, Scale], Rules] | None = None
    #: The moment of a replanning, as it was typed.
    now: object = None


def finished(shop: Instance, account: Account, changes: Changes) -> Instance:
    options = account.options
    start = shop.start if options.start is None else moment(options.start)
    account = account.with_unit(None).settled(start=start)
    scale = Scale(account, shop.time_unit or options.time_unit)
    if start is not None:
        scale.unit = scale.unit or assume_unit(account)
    with as_read_errors():
        rules = {} if changes.rules is None else changes.rules(shop, scale)
        if rules or (start, scale.unit) != (shop.start, shop.time_unit):
            shop = _changed(shop, rules | {"start": start, "time_unit": scale.unit}, account)
        shop = _with_calendar(shop, account)
        return reaching(shop, _now(changes.now, scale))


def _changed(shop: Instance, changes: Rules, account: Account) -> Instance:
    """Further breaks leave the shifts as they are."""
    bare = shop._round_the_clock or shop
    changed = bare.replace(**changes)
    for old, new in zip(shop.machines, changed.machines, strict=True):
        if gone := old[len(new) :]:
            account.note(f"without {listed(map(show, gone))}")
    return changed._on(recount.calendar_for(shop, changed)) if shop._calendar else changed


def _with_calendar(shop: Instance, account: Account) -> Instance:
    options = account.options
    given = {name: getattr(options, name) for name in CALENDAR_OPTIONS}
    names = [name for name, value in given.items() if value is not None]
    if not names:
        return shop
    if shop.start is None:
        raise ReadError(
            f"{account.spell(names[0])} needs {account.spell('start')}, the date and time at which "
            "the plan begins"
        )
    calendar = shop._calendar or Calendar()
    if options.shifts is not None and calendar.shifts:
        old = listed((show(shift_text(shift)) for shift in calendar.shifts), _SHIFTS_SHOWN)
        adds = f"{account.spell('add_shifts')} adds to them"
        account.note(f"{account.spell('shifts')} in place of the file's {old} ({adds})")
    elif options.shifts is not None and shop.breaks is not None and shop._calendar is None:
        account.note(f"{account.spell('shifts')} on top of the file's breaks")
    new = amended(calendar, **given)
    if doubt := week_given_up(calendar, new):
        account.assume(doubt, f"{account.spell('add_shifts')} keeps the week")
    elif options.shifts is not None and (last := repeats_after(new.shifts)):
        account.note(f"the last week of shifts repeats after {last}")
    return shop._on(new)


def _now(given: object, scale: Scale) -> float:
    """Only how far the shifts must reach depends on it here: the command says what is wrong."""
    with contextlib.suppress(ReadError):
        if given is not None:
            text = str(given).replace("T", " ")
            return replace(scale, account=scale.account.fork()).moment(typed(text, "now"))
    return 0
