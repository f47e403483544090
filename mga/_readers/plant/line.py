"""What a plant's other sheets state about its line."""

from __future__ import annotations

from dataclasses import replace

from mga._base.checks import show
from mga._problem.fields import Field
from mga._problem.shifts.calendar import Calendar
from mga._problem.shifts.nights import with_breaks_placed
from mga._problem.shifts.shift import repeats_after
from mga._problem.shifts.text import closures_in
from mga._readers.errors import as_read_errors, listed
from mga._readers.grids.converter import Converter, typed
from mga._readers.layouts.job_rules import WHEN_NEEDED, needed_per
from mga._readers.log import ReadLog
from mga._readers.plant import calendars, changeover_tables, stages, waits
from mga._readers.plant.machines import Machines
from mga._readers.plant.sheet import Sheet
from mga._readers.plant.survey import Survey
from mga._readers.resolving.draft import Change, Changeovers, Draft, TimeOff


def state_rules(found: Survey, shop: Draft, log: ReadLog) -> None:
    shop.time_axis.follow(log)
    found = replace(found, stages=[stages.for_shop(own, shop) for own in found.stages])
    shop.state(log, *found.settings.statements(log))
    for own in sorted(found.stages, key=lambda own: stages.may_list_machines(own, shop)):
        is_open = stages.may_list_machines(own, shop)
        if is_open and (stated := stages.of_machines(own, Machines(shop), log)) is not None:
            shop.state(log, *stated)
        elif (rows := stages.rows_by_stage(own, shop, log)) is not None:
            shop.state(log, *stages.statements(own, rows, log))
    machines = Machines(shop)
    for layout in found.changeovers:
        fitted = changeover_tables.for_shop(layout, shop, machines)
        if fitted and (changes := list(changeover_tables.changes(fitted, machines, log))):
            shop.state(log, Changeovers(changes, found.locate))
    for field, sheet in found.per_product:
        _state_per_product(field, sheet, found, shop, machines, log)
    _state_calendar(found, shop, machines, Converter(log, shop.time_axis))


def _state_per_product(
    field: Field, sheet: Sheet, found: Survey, shop: Draft, machines: Machines, log: ReadLog
) -> None:
    if (between := waits.between_stages(sheet, machines, log)) is not None:
        shop.state(log, *between)
        return
    if not field.is_per_operation:
        return
    own = changeover_tables.per_product(sheet, field.header.lower(), machines, log)
    if own and field.name != "setup_times":
        shop.state(
            log, waits.per_product(field, sheet.place, own, shop, Converter(log, shop.time_axis))
        )
    elif own and (changes := _setups_by_product(sheet, own, log)):
        shop.state(log, Changeovers(changes, found.locate))


def _setups_by_product(sheet: Sheet, changes: list[Change], log: ReadLog) -> list[Change]:
    """A product's setup is needed before a machine's first job too."""
    per = needed_per(log, *sheet.titles, *sheet.table.headers, default="product")
    when = WHEN_NEEDED[per] if per == "job" else "once for a run of jobs that share a row"
    log.note(f"setup times from {sheet.place}, {when}")
    own = [change for change in changes if not change.time.is_blank]
    first = [change._replace(before=typed("initial", change.time.place)) for change in own]
    return own + first + [change._replace(before=change.after) for change in own if per == "job"]


def _state_calendar(found: Survey, shop: Draft, machines: Machines, converter: Converter) -> None:
    log, entries = converter.log, calendars.Entries()
    for layout in found.calendars:
        is_plain = layout.is_of_shifts or layout.is_of_stops or layout.is_announced
        if not is_plain and log.options.start is None:
            continue
        is_guess = not (layout.is_of_shifts or layout.is_of_stops or layout.is_named)
        is_guess = is_guess and not layout.hours
        if is_guess and (is_plain or not any(other.is_of_shifts for other in found.calendars)):
            names = listed(map(layout.sheet.table.name, layout.dates))
            remedy = f"otherwise {log.spell_meaning(layout.sheet.name, 'ignore')}"
            log.assume(f"{layout.sheet.place} lists time off{f' in {names}' * bool(names)}", remedy)
        calendars.Reader(layout, machines, converter, entries).read()
    for own in found.stages:
        for name, hours in stages.hours_of(own, machines.units.names):
            for _, machine in machines.named(hours._replace(text=name)) or ():
                entries.shifts += calendars.shifts_in(hours, machine, converter)
    if cell := found.settings.calendar.get("shifts"):
        entries.shifts += calendars.shifts_in(cell, None, converter)
    if cell := found.settings.calendar.get("holidays"):
        converter.start_for(cell)
        with as_read_errors(cell.place):
            entries.closures += closures_in("holidays", cell.text)
    if last := repeats_after(entries.shifts):
        repeats = f"the last week of shifts repeats after {show(str(last))}"
        log.assume(repeats, "or give them by weekday")
    if entries.stops:
        shop.state(log, TimeOff(entries.stops))
    if entries.shifts or entries.closures:
        shop.calendar = Calendar(with_breaks_placed(entries.shifts), tuple(entries.closures))
