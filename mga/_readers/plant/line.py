"""The rules that a plant's other sheets put on its shop."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from mga._base.checks import show
from mga._problem.instance import Instance
from mga._problem.shifts.calendar import Calendar
from mga._problem.shifts.nights import with_breaks_placed
from mga._problem.shifts.shift import repeats_after
from mga._problem.shifts.text import closures_in
from mga._readers.account import Account, as_read_errors
from mga._readers.grids import cells
from mga._readers.grids.scale import Scale, assume_unit, typed
from mga._readers.headers import terms
from mga._readers.headers.names import Stages
from mga._readers.layouts import job_rules, stage_rules
from mga._readers.layouts.setups import MEANINGS, needed_per
from mga._readers.layouts.stage_rules import Rules
from mga._readers.plant import calendars, changeover_tables, changeovers, stages, waits
from mga._readers.plant.changeover_tables import Change
from mga._readers.plant.details import attributes
from mga._readers.plant.machines import Machines
from mga._readers.plant.sheet import Sheet
from mga._readers.plant.survey import Survey
from mga._readers.workbook.sheets import subject

_STAGE_HEADERS = "'Stage', 'Machines', 'Buffer', 'Min wait', 'Max wait' and 'Setup'"


def with_rules(found: Survey, shop: Instance, catalogue: Instance, account: Account) -> Instance:
    """`catalogue` has a job for each product, or is the shop itself."""
    scale = Scale(account, shop.time_unit or account.options.time_unit or account.unit)
    if account.options.start is not None:
        scale.unit = scale.unit or assume_unit(account)
    is_joined = catalogue is not shop
    found = replace(found, stages=[stages.for_shop(listed, shop) for listed in found.stages])
    shop = _changed(shop, _stage_rules(found, shop, scale, is_joined), scale)
    catalogue = catalogue if is_joined else shop
    shop = _changed(shop, _rules_by_family(found, shop, catalogue, scale), scale)
    return _with_calendar(found, shop, scale)


def tell_left_out(sheet: Sheet, account: Account, shop: Instance | None = None) -> None:
    """Only a sheet of nothing but words, whose name says nothing either, is taken for notes."""
    about = subject(sheet.name) or ("shifts" if terms.SHIFT.is_in(sheet.name) else None)
    if about or (sheet.grid.kinds > cells.TEXT).any() or not sheet.place.startswith("sheet"):
        gives = f"it gives {about}, but" if about else "it is"
        remedy = f"{gives} in no known layout for this shop"
        if shop is not None and _lists_stages(sheet, shop):
            remedy += f"; a list of stages has headers such as {_STAGE_HEADERS}"
        account.assume(f"{sheet.place} can be left out", remedy)


def _lists_stages(sheet: Sheet, shop: Instance) -> bool:
    known = Stages(shop.machine_names)
    return any(known.share_of(sheet.table.distinct_texts(c)) == 1 for c in sheet.columns[:2])


def _changed(shop: Instance, rules: Rules, scale: Scale) -> Instance:
    return shop.replace(**rules, time_unit=scale.unit)


def _stage_rules(found: Survey, shop: Instance, scale: Scale, is_joined: bool) -> Rules:
    known = shop._line()
    rules = found.settings.rules_for(shop.n_machines, scale)
    for listed in found.stages:
        if (rows := stages.rows_by_stage(listed, shop, scale.account)) is None:
            tell_left_out(listed.sheet, scale.account)
        else:
            stage_rules.add(rules, stages.rules_of(listed, rows, scale), listed.sheet.place)
    if "setup_times" in rules and "setup_times" not in known:
        rules = job_rules.with_families(rules, shop.job_columns)
        products = [own for title, own in attributes(shop).items() if terms.PRODUCT.is_in(title)]
        if is_joined and products and "families" not in rules:
            rules["families"] = products[0]
            scale.account.note("setups between different products, as no column is 'Family'")
    return _on_top_of(known, rules)


def _on_top_of(known: Rules, rules: Rules) -> Rules:
    both = {rule: known[rule] for rule in rules.keys() & known.keys() - {"skip_zeros"}}
    stage_rules.add(both, rules, "another sheet")
    return both


def _rules_by_family(found: Survey, shop: Instance, catalogue: Instance, scale: Scale) -> Rules:
    """Changeovers, and setups and waits by product."""
    machines, account, rules = Machines(shop), scale.account, Rules()
    lists = [list(changeover_tables.changes(own, machines, account)) for own in found.changeovers]
    for rule, sheet in found.per_product:
        if (between := waits.between_stages(sheet, machines, scale)) is not None:
            stage_rules.add(rules, between, sheet.place)
        elif rule == "buffers" or not (own := changeover_tables.per_product(sheet, machines)):
            tell_left_out(sheet, account)
            continue
        elif rule == "setup_times":
            lists.append(_setups_by_product(sheet, own, account))
            continue
        else:
            more = waits.per_product(rule, own, shop, catalogue, scale)
            stage_rules.add(rules, more, sheet.place)
        account.note(f"{rule.replace('_', ' ')} from {sheet.place}")
    by_attribute: dict[str, list[Change]] = defaultdict(list)
    for changes in filter(None, lists):
        by_attribute[changeovers.attribute_of(changes, shop, catalogue)] += changes
        _doubt_unit(changes, scale)
    setups = [
        changeovers.setups_of(changes, title, shop, catalogue, scale, found.locate)
        for title, changes in by_attribute.items()
    ]
    rules = _on_top_of(shop._line(), rules)
    return rules | (changeovers.combined(setups + changeovers.of_shop(shop)) if setups else {})


def _setups_by_product(sheet: Sheet, changes: list[Change], account: Account) -> list[Change]:
    """A product's setup is needed before a machine's first job too."""
    per = needed_per(account, *sheet.titles, *sheet.table.headers, default="product")
    when = MEANINGS[per] if per == "job" else "once for a run of jobs that share a row"
    account.note(f"setup times from {sheet.place}, {when}")
    own = [change for change in changes if not change.time.is_blank]
    first = [change._replace(before=typed("initial", change.time.place)) for change in own]
    return own + first + [change._replace(before=change.after) for change in own if per == "job"]


def _doubt_unit(changes: list[Change], scale: Scale) -> None:
    """Beside seconds per piece, bare changeovers may well be minutes."""
    account = scale.account
    bare = next((c for c in changes if c.unit is None and c.time.kind == cells.NUMBER), None)
    if bare and scale.unit not in (None, "min") and not (account.unit or account.options.time_unit):
        account.assume(
            f"the changeovers are in {scale.unit}, as the times are",
            "otherwise state their unit in a header or a title",
        )


def _with_calendar(found: Survey, shop: Instance, scale: Scale) -> Instance:
    account, entries, machines = scale.account, calendars.Entries(), Machines(shop)
    for layout in found.calendars:
        is_plain = layout.is_of_shifts or layout.is_of_stops or layout.is_announced
        if not is_plain and account.options.start is None:
            tell_left_out(layout.sheet, account)
            continue
        if not is_plain and not any(other.is_of_shifts for other in found.calendars):
            account.assume(f"{layout.sheet.place} lists time off", "otherwise remove it")
        calendars.Reader(layout, machines, scale, entries).read()
    for listed in found.stages:
        for name, hours in stages.hours_of(listed, shop):
            for _, machine in machines.named(hours._replace(text=name)) or ():
                entries.shifts += calendars.shifts_in(hours, machine, scale)
    if cell := found.settings.calendar.get("shifts"):
        entries.shifts += calendars.shifts_in(cell, None, scale)
    if cell := found.settings.calendar.get("holidays"):
        scale.start_for(cell)
        with as_read_errors(cell.place):
            entries.closures += closures_in("holidays", cell.text)
    _doubt_dated_shifts(entries, account)
    shop = shop.replace(**_stops(entries, shop), start=account.options.start, time_unit=scale.unit)
    if entries.shifts or entries.closures:
        return shop._on(Calendar(with_breaks_placed(entries.shifts), tuple(entries.closures)))
    return shop


def _doubt_dated_shifts(entries: calendars.Entries, account: Account) -> None:
    if last := repeats_after(entries.shifts):
        repeats = f"the last week of shifts repeats after {show(str(last))}"
        account.assume(repeats, "or give them by weekday")


def _stops(entries: calendars.Entries, shop: Instance) -> Rules:
    """`breaks` and `downtime`, with the stops that are given in the shop's own units."""
    if not entries.stops:
        return {}
    breaks, downtime = [], []
    for at, (stage, own) in enumerate(zip(shop.machine_names, shop.machines, strict=True)):
        shared = [stop[1:] for stop in entries.stops if stop[0] in (None, stage)]
        breaks.append([*(shop.breaks[at] if shop.breaks else ()), *shared])
        downtime.append(
            [
                [*(shop.downtime[at][k] if shop.downtime else ())]
                + [stop[1:] for stop in entries.stops if stop[0] == name != stage]
                for k, name in enumerate(own)
            ]
        )
    return {
        "breaks": breaks if any(breaks) else None,
        "downtime": downtime if any(map(any, downtime)) else None,
    }
