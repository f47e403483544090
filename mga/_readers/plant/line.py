"""What a plant's other sheets state about its line."""

from __future__ import annotations

from dataclasses import replace

from mga._base.checks import show
from mga._problem.fields import Field
from mga._problem.shifts.calendar import Calendar
from mga._problem.shifts.nights import with_breaks_placed
from mga._problem.shifts.shift import repeats_after
from mga._problem.shifts.text import closures_in
from mga._readers.account import Account
from mga._readers.errors import as_read_errors, listed
from mga._readers.grids.scale import Scale, typed
from mga._readers.layouts.job_rules import WHEN_NEEDED, needed_per
from mga._readers.plant import calendars, changeover_tables, stages, waits
from mga._readers.plant.machines import Machines
from mga._readers.plant.sheet import Sheet
from mga._readers.plant.survey import Survey
from mga._readers.resolving.draft import Change, Changeovers, Draft, Stops


def state_rules(found: Survey, shop: Draft, account: Account) -> None:
    shop.clock.follow(account)
    found = replace(found, stages=[stages.for_shop(own, shop) for own in found.stages])
    shop.state(account, *found.settings.statements(account))
    for own in sorted(found.stages, key=lambda own: stages.may_list_machines(own, shop)):
        is_open = stages.may_list_machines(own, shop)
        if is_open and (stated := stages.of_machines(own, Machines(shop), account)) is not None:
            shop.state(account, *stated)
        elif (rows := stages.rows_by_stage(own, shop, account)) is not None:
            shop.state(account, *stages.statements(own, rows, account))
    machines = Machines(shop)
    for layout in found.changeovers:
        fitted = changeover_tables.for_shop(layout, shop, machines)
        if fitted and (changes := list(changeover_tables.changes(fitted, machines, account))):
            shop.state(account, Changeovers(changes, found.locate))
    for field, sheet in found.per_product:
        _state_per_product(field, sheet, found, shop, machines, account)
    _state_calendar(found, shop, machines, Scale(account, shop.clock))


def _state_per_product(
    field: Field, sheet: Sheet, found: Survey, shop: Draft, machines: Machines, account: Account
) -> None:
    if (between := waits.between_stages(sheet, machines, account)) is not None:
        shop.state(account, *between)
        return
    if not field.is_per_operation:
        return
    own = changeover_tables.per_product(sheet, field.header.lower(), machines, account)
    if own and field.name != "setup_times":
        shop.state(
            account, waits.per_product(field, sheet.place, own, shop, Scale(account, shop.clock))
        )
    elif own and (changes := _setups_by_product(sheet, own, account)):
        shop.state(account, Changeovers(changes, found.locate))


def _setups_by_product(sheet: Sheet, changes: list[Change], account: Account) -> list[Change]:
    """A product's setup is needed before a machine's first job too."""
    per = needed_per(account, *sheet.titles, *sheet.table.headers, default="product")
    when = WHEN_NEEDED[per] if per == "job" else "once for a run of jobs that share a row"
    account.note(f"setup times from {sheet.place}, {when}")
    own = [change for change in changes if not change.time.is_blank]
    first = [change._replace(before=typed("initial", change.time.place)) for change in own]
    return own + first + [change._replace(before=change.after) for change in own if per == "job"]


def _state_calendar(found: Survey, shop: Draft, machines: Machines, scale: Scale) -> None:
    account, entries = scale.account, calendars.Entries()
    for layout in found.calendars:
        is_plain = layout.is_of_shifts or layout.is_of_stops or layout.is_announced
        if not is_plain and account.options.start is None:
            continue
        is_guess = not (layout.is_of_shifts or layout.is_of_stops or layout.is_named)
        is_guess = is_guess and not layout.hours
        if is_guess and (is_plain or not any(other.is_of_shifts for other in found.calendars)):
            names = listed(map(layout.sheet.table.name, layout.dates))
            remedy = f"otherwise {account.spell_meaning(layout.sheet.name, 'ignore')}"
            account.assume(
                f"{layout.sheet.place} lists time off{f' in {names}' * bool(names)}", remedy
            )
        calendars.Reader(layout, machines, scale, entries).read()
    for own in found.stages:
        for name, hours in stages.hours_of(own, machines.units.names):
            for _, machine in machines.named(hours._replace(text=name)) or ():
                entries.shifts += calendars.shifts_in(hours, machine, scale)
    if cell := found.settings.calendar.get("shifts"):
        entries.shifts += calendars.shifts_in(cell, None, scale)
    if cell := found.settings.calendar.get("holidays"):
        scale.start_for(cell)
        with as_read_errors(cell.place):
            entries.closures += closures_in("holidays", cell.text)
    if last := repeats_after(entries.shifts):
        repeats = f"the last week of shifts repeats after {show(str(last))}"
        account.assume(repeats, "or give them by weekday")
    if entries.stops:
        shop.state(account, Stops(entries.stops))
    if entries.shifts or entries.closures:
        shop.calendar = Calendar(with_breaks_placed(entries.shifts), tuple(entries.closures))
