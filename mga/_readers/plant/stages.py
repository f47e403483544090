"""A list of stages, with their machines, buffers, waits and ready times."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from mga._base.checks import show
from mga._problem.instance import Instance
from mga._problem.shifts.hours import HOURS
from mga._readers.account import Account, ReadError, listed
from mga._readers.grids.scale import Cell, Scale, typed
from mga._readers.headers import names, terms, words
from mga._readers.headers.names import Stages
from mga._readers.headers.words import Role
from mga._readers.layouts import stage_rules
from mga._readers.layouts.stage_rules import Rules
from mga._readers.plant.sheet import Sheet, first_of

_ROWS_SAMPLED = 50
_NOT_OF_STAGES = (Role.DUE, Role.WEIGHT, Role.PRIORITY)


class StageList(NamedTuple):
    sheet: Sheet
    #: The columns of the stages' names, of their machines' names, and of their places in the line.
    stage: int
    machine: int | None
    step: int | None
    rules: dict[int, str]
    #: The column of working hours.
    hours: int | None

    @property
    def names(self) -> list[str]:
        """For each row. A blank repeats the name above, as if merged."""
        found = [""]
        for text in self.sheet.texts(self.stage):
            found.append(text or found[-1])
        return found[1:]


def recognised(sheet: Sheet) -> StageList | None:
    """The list, which may also lie on its side."""
    can_turn = 0 < len(sheet.rows) < _ROWS_SAMPLED and any(sheet.table.headers)
    found = _as_rows(sheet)
    if found is None and can_turn and (turned := _as_rows(sheet.turned())) and turned.rules:
        return turned
    return found


def _as_rows(sheet: Sheet) -> StageList | None:
    table = sheet.table
    is_worded = [not table.is_numeric(c) and not sheet.has_dates(c) for c in sheet.columns]
    rules = {
        column: rule
        for column in sheet.columns
        if column or not (is_worded[0] or table.labels[0].role is Role.MACHINE)
        if (rule := stage_rules.rule_of(table.headers[column], of_stages=True))
        if rule != "machines_per_stage" or table.is_numeric(column)
    }
    headed = sorted(c for c in table.with_role(Role.MACHINE, Role.STEP) if c not in rules)
    named = [c for c in headed if is_worded[c] and table.body.filled[:, c].any()]
    others = [c for c in sheet.columns if is_worded[c] and c not in rules]
    stage = first_of(named, others, headed)
    steps = [c for c in table.with_role(Role.STEP) if c != stage and table.is_numeric(c)]
    unknown = [c for c in sheet.time_columns if c not in (*rules, *steps, stage)]
    is_of_jobs = any(
        label.role in _NOT_OF_STAGES or (label.role is Role.JOB and column not in steps)
        for column, label in enumerate(table.labels)
        if column not in rules and not _is_position(sheet, column)
    )
    if stage is None or is_of_jobs or not sheet.rows or 2 * len(unknown) > len(rules):
        return None
    if any(table.labels[c].role is not None or table.labels[c].is_timed for c in unknown):
        return None
    hours = [c for c in others if terms.SHIFT.is_in(table.headers[c]) and _has_hours(sheet, c)]
    if not rules and (not named or not all(is_worded[c] or c in steps for c in sheet.columns)):
        return None
    if not rules and any(_has_hours(sheet, column) for column in others):
        return None
    steps += [column for column in sheet.columns if _is_position(sheet, column)]
    machine = named[1] if len(named) > 1 else None
    return StageList(sheet, stage, machine, first_of(steps), rules, first_of(hours))


def _is_position(sheet: Sheet, column: int) -> bool:
    """Under "Order" or "No.", the numbers 1, 2, 3 in any order."""
    numbers = np.sort(sheet.table.body.numbers[:, column])
    is_named = sheet.table.labels[column].role in (Role.JOB, Role.ID, Role.MACHINE)
    is_named = (is_named and not column) or sheet.table.labels[column].role is Role.JOB
    return is_named and bool((numbers == 1 + np.arange(len(numbers))).all())


def _has_hours(sheet: Sheet, column: int) -> bool:
    return any(HOURS.search(text) for text in sheet.table.distinct_texts(column))


def keys(found: StageList) -> frozenset[str]:
    return frozenset(names.key(names.stage_name(name)) for name in found.names if name)


def for_shop(found: StageList, shop: Instance) -> StageList:
    """Of two columns of names, the one that matches the times is that of the stages."""
    stages = Stages(shop.machine_names)
    if found.machine is None:
        return _with_machines(found, stages)
    own = (found.stage, found.machine)
    stage, machine = sorted(own, key=lambda column: -stages.share_of(found.sheet.texts(column)))
    return found._replace(stage=stage, machine=machine)


def _with_machines(found: StageList, stages: Stages) -> StageList:
    """For headers such as "Area, Line", of which at most one is known to name machines."""
    sheet, table = found.sheet, found.sheet.table
    worded = [
        c for c in sheet.columns if c not in (*found.rules, found.hours) and not table.is_numeric(c)
    ]
    stage = max([found.stage, *worded], key=lambda c: stages.share_of(table.distinct_texts(c)))
    if stages.share_of(table.distinct_texts(found.stage)):
        stage = found.stage
    own = found._replace(stage=stage)
    if stage == found.stage and len(set(own.names)) == len(own.names):
        return found
    machines = [
        column
        for column in table.with_role(Role.MACHINE, Role.FACTORY, Role.ID)
        if column in worded and column != stage and not table.repeats(column)
    ]
    return own._replace(machine=machines[0]) if machines else found


def rows_by_stage(found: StageList, shop: Instance, account: Account) -> list[list[int]] | None:
    """For each of the shop's stages, its rows. None if the list is of something else."""
    stages, listed_names = Stages(shop.machine_names), found.names
    distinct = list(dict.fromkeys(listed_names))
    if not stages.share_of(distinct):
        is_unnamed = all(words.label(name).is_numbered_machine for name in shop.machine_names)
        if is_unnamed and len(distinct) == shop.n_machines:
            remedy = "otherwise give them the same names"
            account.assume(f"{found.sheet.place} lists the stages in the times' order", remedy)
            stages = Stages(distinct)
        elif not found.rules:
            return None
    rows: list[list[int]] = [[] for _ in shop.machine_names]
    for row, name in enumerate(listed_names):
        if (stage := stages.find(name)) is None:
            known = listed(map(show, shop.machine_names))
            raise found.sheet.cell(row, found.stage).fault(f"has no times: the stages are {known}")
        if rows[stage] and found.machine is None:
            raise found.sheet.cell(row, found.stage).fault(
                "is listed twice; to give it several machines, name them in a column 'Machine'"
            )
        rows[stage].append(row)
    return rows


def in_route_order(found: StageList, shop: Instance, account: Account) -> Instance:
    """A list of all the stages gives their order, whatever the order of the times' columns."""
    rows = rows_by_stage(found, shop, account)
    if rows is None or not all(rows) or account.options.machine_columns is not None:
        return shop
    places: Any = [own[0] for own in rows]
    if found.step is not None:
        places = found.sheet.table.body.numbers[places, found.step]
    order = np.argsort(places, kind="stable")
    if (order == np.arange(len(order))).all():
        return shop
    route = [shop.machine_names[stage] for stage in order]
    if found.step is None:
        remedy = "a column 'Step' that numbers them would change that"
        account.assume(
            f"the stages are visited as in the times, not as in {found.sheet.place}", remedy
        )
        return shop
    if shop._line().keys() - {"skip_zeros"}:
        raise ReadError(f"{found.sheet.place} has the stages in another order than the times have")
    account.note(f"stages in the order of {found.sheet.place}")
    return shop.replace(times=shop.times[:, order], machine_names=route)


def rules_of(found: StageList, rows: list[list[int]], scale: Scale) -> Rules:
    sheet, rules = found.sheet, _machines(found, rows)
    for column, rule in found.rules.items():
        header, unit = sheet.table.headers[column], sheet.unit(column)
        if rule == "ready_times" and any(len(own) > 1 for own in rows):
            own_unit = sheet.table.labels[column].unit
            ready = [[scale.moment(sheet.cell(r, column), own_unit) for r in own] for own in rows]
            more: Rules = {rule: [own or [0] for own in ready]}
        elif rule == "machines_per_stage" and any(len(own) > 1 for own in rows):
            continue
        else:
            row = [_shared_cell(sheet, own, column) for own in rows]
            unit = sheet.table.labels[column].unit if rule == "ready_times" else unit
            more = stage_rules.by_stage(rule, header, row, scale, unit)
        stage_rules.add(rules, more, f"{sheet.place}, {sheet.table.title(column)}")
    if "unit_names" in rules:
        counts = rules.setdefault("machines_per_stage", list(map(len, rules["unit_names"])))
        rules["unit_names"] = [
            own if len(own) == count and all(own) else None
            for own, count in zip(rules["unit_names"], counts, strict=True)
        ]
    used = [*found.rules, found.stage, found.machine, found.step, found.hours]
    sheet.tell_unused(used, scale.account)
    _tell_named_shifts(found, scale.account)
    scale.account.note(f"{stage_rules.describe(rules) or 'stages'} from {sheet.place}")
    return rules


def _machines(found: StageList, rows: list[list[int]]) -> Rules:
    """A stage's machines have a row each, or stand in one cell with commas between."""
    if found.machine is None:
        return {}
    texts = found.sheet.texts(found.machine)
    own = [
        [name.strip() for row in stage for name in texts[row].replace(";", ",").split(",")] or [""]
        for stage in rows
    ]
    return {"unit_names": own}


def _shared_cell(sheet: Sheet, rows: list[int], column: int) -> Cell:
    given = [cell for row in rows if not (cell := sheet.cell(row, column)).is_blank]
    for cell in given:
        if cell.text != given[0].text:
            raise cell.fault(f"differs from {show(given[0].text)} for the same stage")
    return given[0] if given else typed("", sheet.place)


def _tell_named_shifts(found: StageList, account: Account) -> None:
    table = found.sheet.table
    for column in set(found.sheet.columns) - {found.hours}:
        is_worded = not table.is_numeric(column) and table.distinct_texts(column)
        if is_worded and terms.SHIFT.is_in(table.headers[column]):
            account.assume(
                f"{table.title(column)} of {found.sheet.place} can be left out",
                "write its shifts like Mon-Fri 06:00-14:00",
            )


def hours_of(found: StageList, shop: Instance) -> list[tuple[str, Cell]]:
    """The machines that have working hours of their own, with the text of those."""
    if found.hours is None:
        return []
    cells = [found.sheet.cell(row, found.hours) for row in found.sheet.rows]
    machines = found.names
    if found.machine is not None:
        known = {name for own in shop.machines for name in own}
        pairs = zip(found.sheet.texts(found.machine), machines, strict=True)
        machines = [machine if machine in known else stage for machine, stage in pairs]
    return [pair for pair in zip(machines, cells, strict=True) if not pair[1].is_blank]
