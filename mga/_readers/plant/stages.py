"""A list of stages, with their machines, buffers, waits and ready times."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from mga._base.checks import show
from mga._problem.fields import FIELDS, Field, Kind, Merge
from mga._problem.shifts.hours import HOURS
from mga._readers.errors import listed
from mga._readers.grids.converter import Cell, typed
from mga._readers.headers import matching, names, terms, units, words
from mga._readers.headers.names import Home, Stages
from mga._readers.headers.words import Role
from mga._readers.log import ReadLog
from mga._readers.plant.machines import Machines
from mga._readers.plant.sheet import Sheet, first_of
from mga._readers.resolving.draft import ByStage, Draft

_ROWS_SAMPLED = 50
_LEAST_SHARE = 0.5
_NOT_OF_STAGES = (Role.JOB, Role.DUE, Role.WEIGHT, Role.PRIORITY)


class StageList(NamedTuple):
    sheet: Sheet
    #: The columns of the stages' names, of their machines' names, and of their places in the line.
    stage: int
    machine: int | None
    step: int | None
    rules: dict[int, Field]
    #: The column of working hours.
    hours: int | None

    @property
    def columns(self) -> set[int | None]:
        return {self.stage, self.machine, self.step, self.hours, *self.rules}

    @property
    def names(self) -> list[str]:
        """For each row. A blank repeats the name above, as if merged."""
        found = [""]
        for text in self.sheet.texts(self.stage):
            found.append(text or found[-1])
        return found[1:]


def recognised(sheet: Sheet) -> StageList | None:
    """The list, which may also lie on its side, where its headers leave little doubt."""
    can_turn = 0 < len(sheet.rows) < _ROWS_SAMPLED and any(sheet.table.headers)
    if (found := _as_rows(sheet)) and _is_plain(found):
        return found
    turned = _as_rows(sheet.turned()) if can_turn else None
    return turned if turned and turned.rules and _is_plain(turned) else None


def recognised_beside(sheet: Sheet, others: Sequence[Sheet]) -> StageList | None:
    """The list, whatever else it has, where its names are the stages of another sheet's times."""
    found, table = _as_rows(sheet), sheet.table
    if found is None:
        return None
    rest = [
        c
        for c in sheet.columns
        if c not in found.columns and not matching.line_field(table.headers[c], of_stages=True)
    ]
    labels = [table.labels[column] for column in rest]
    if any(own.sure and own.role in (Role.JOB, Role.PROCESS, Role.TIME) for own in labels):
        return None
    is_calendar = terms.STOP.is_in(sheet.name) or any(map(terms.FROM.is_in, table.headers))
    is_calendar = (
        is_calendar or terms.SHIFT.is_in(sheet.name) or sum(map(sheet.has_dates, rest)) > 1
    )
    machines = [home.machine for home in homes(found).values()]
    is_bare = found.machine is None and found.step is None and not machines
    if not found.rules and (is_calendar or is_bare):
        return None
    own = [table.distinct_texts(c) for c in (found.stage, found.machine) if c is not None]
    own.append([*own[0], *machines])
    shares = (
        known.share_of(texts) for other in others for known in _stages_in(other) for texts in own
    )
    return found if max(shares, default=0) >= _LEAST_SHARE else None


def _stages_in(sheet: Sheet) -> Iterator[Stages]:
    """Its headers, and in long form its machines."""
    table = sheet.table
    yield Stages(table.headers[column] for column in sheet.time_columns)
    for column in table.with_role(Role.MACHINE, Role.STEP) if sheet.time_columns else ():
        if table.repeats(column) and not table.is_numeric(column):
            yield Stages(table.distinct_texts(column))


def _as_rows(sheet: Sheet) -> StageList | None:
    table = sheet.table
    is_worded = [not table.is_numeric(c) and not sheet.has_dates(c) for c in sheet.columns]
    hours = [column for column in sheet.columns if is_worded[column] and _has_hours(sheet, column)]
    hours.sort(key=lambda column: not terms.SHIFT.is_in(table.headers[column]))
    is_first_named = bool(is_worded) and (is_worded[0] or table.labels[0].role is Role.MACHINE)
    rules = _rules_in(sheet, [c for c in sheet.columns[is_first_named:] if c not in hours])
    headed = sorted(c for c in table.with_role(Role.MACHINE, Role.STEP) if c not in rules)
    named = [c for c in headed if is_worded[c] and table.body.filled[:, c].any()]
    is_step = len(named) > 1 and table.labels[0].role is Role.STEP
    if named and headed[0] == 0 != named[0] and table.repeats(0) and not is_step:
        # The stages go by numbers.
        named.insert(0, 0)
    stage = first_of(named, [c for c in sheet.columns if is_worded[c] and c not in rules], headed)
    ends = [table.headers[column] for column in headed[:2]]
    is_of_gaps = len(ends) == 2 and terms.FROM.is_in(ends[0]) and terms.TO.is_in(ends[1])
    if stage is None or not sheet.rows or is_of_gaps:
        return None
    steps = [c for c in table.with_role(Role.STEP) if c != stage and table.is_numeric(c)]
    steps += [column for column in sheet.columns if _is_position(sheet, column)]
    return StageList(sheet, stage, first_of(named[1:]), first_of(steps), rules, first_of(hours))


def _rules_in(sheet: Sheet, among: list[int]) -> dict[int, Field]:
    """Where two columns cannot both hold, the one whose header is the surer does."""
    table, found = sheet.table, {}
    for column in among:
        own = table.field(column, of_stages=True)
        if own and (own.name != "machines_per_stage" or table.is_numeric(column)):
            found[column] = own
        elif _lists_products(table.headers[column]) and not table.is_numeric(column):
            found[column] = FIELDS["allowed_machines"]

    def sureness(column: int) -> tuple[bool, ...]:
        own, header = found[column], table.headers[column]
        is_told = table.told[column] is not None
        return is_told, matching.is_whole(own, header), not matching.is_hinted(own, header)

    return {
        column: own
        for column, own in found.items()
        if own.merge is not Merge.AGREE
        or sureness(column) == max(sureness(c) for c in found if found[c] is own)
    }


def _lists_products(header: str) -> bool:
    """Such as "Allowed products" and "Can run", beside each machine."""
    is_of_products = terms.PRODUCT.is_in(header) or terms.FAMILY.is_in(header)
    allowed = FIELDS["allowed_machines"]
    return matching.mentions(allowed, header) and (
        is_of_products or not matching.rest_of(allowed, header)
    )


def _is_plain(found: StageList) -> bool:
    """Whether it can be neither a table of times nor a calendar."""
    sheet, table = found.sheet, found.sheet.table
    rest = [c for c in sheet.columns if c not in found.rules and c != found.step]
    if any(table.labels[c].role in _NOT_OF_STAGES and not _is_position(sheet, c) for c in rest):
        return False
    unknown = [table.labels[c] for c in sheet.time_columns if c in rest and c != found.stage]
    if 2 * len(unknown) > len(found.rules) or any(own.role or own.is_timed for own in unknown):
        return False
    has_values = any(table.is_numeric(c) or sheet.has_dates(c) for c in rest if c != found.stage)
    is_named = table.labels[found.stage].role in (Role.MACHINE, Role.STEP)
    is_named = is_named and (found.machine is not None or not table.is_numeric(found.stage))
    return bool(found.rules) or (is_named and not has_values and found.hours is None)


def _is_position(sheet: Sheet, column: int) -> bool:
    """Under "Order" or "No.", the numbers 1, 2, 3 in any order."""
    numbers = np.sort(sheet.table.body.numbers[:, column])
    is_named = sheet.table.labels[column].role in (Role.JOB, Role.ID, Role.MACHINE)
    is_named = (is_named and not column) or sheet.table.labels[column].role is Role.JOB
    return is_named and bool((numbers == 1 + np.arange(len(numbers))).all())


def _has_hours(sheet: Sheet, column: int) -> bool:
    """Under any header, hours such as 06:00-14:00; under one such as "Shifts", also 6-14."""
    is_headed = terms.SHIFT.is_in(sheet.table.headers[column])
    found = filter(None, map(HOURS.search, sheet.table.distinct_texts(column)[:_ROWS_SAMPLED]))
    is_free = not sheet.table.is_told(column, "label") and not terms.STOP.is_in(
        sheet.table.headers[column]
    )
    return is_free and any(is_headed or re.search(r"[:/]|[ap]m", hours[0], re.I) for hours in found)


def keys(found: StageList) -> frozenset[str]:
    return frozenset(names.key(names.stage_name(name)) for name in found.names if name)


def homes(found: StageList) -> dict[str, Home]:
    """Its machines, each by its own name and by that with its stage's before it."""
    sheet, table = found.sheet, found.sheet.table
    worded = [c for c in sheet.columns if c not in (*found.rules, found.hours)]
    worded = [c for c in worded if not table.is_numeric(c) and c != found.stage]
    worded = [
        c
        for c in worded
        if table.labels[c].role in (None, Role.FACTORY, Role.ID, Role.MACHINE, Role.OTHER)
    ]
    if (machine := first_of([c for c in [found.machine] if c is not None], worded)) is None:
        return {}
    if len(table.distinct_texts(machine)) < table.body.filled[
        :, machine
    ].sum() and not table.repeats(found.stage):
        found, machine = found._replace(stage=machine), found.stage
    is_sure = table.labels[found.stage].role in (Role.MACHINE, Role.STEP)
    pairs = [
        Home(stage, name.strip(), is_sure)
        for stage, text in zip(found.names, sheet.texts(machine), strict=True)
        for name in re.split("[,;]", text)
        if name.strip() and names.key(name) != names.key(stage)
    ]
    sizes, uses = Counter(own.stage for own in pairs), Counter(own.machine for own in pairs)
    # With one machine at every stage, `for_shop` finds which column the times go by.
    pairs = pairs if max(sizes.values(), default=0) > 1 else []
    alone = {names.letters(own.machine): own for own in pairs if uses[own.machine] == 1}
    return alone | {names.letters(f"{own.stage} {own.machine}"): own for own in pairs}


def for_shop(found: StageList, shop: Draft) -> StageList:
    """Of two columns of names, the one that matches the times is that of the stages."""
    stages = Stages(shop.stage_names)
    if found.machine is None and not stages.share_of(found.names):
        for column, rule in found.rules.items():  # What seemed to count machines numbers stages.
            table = found.sheet.table
            is_bare = rule.kind is Kind.COUNT and table.labels[column].roles == {Role.MACHINE}
            is_all = len(table.distinct_texts(column)) == shop.n_stages < len(found.names)
            if is_bare and is_all and stages.share_of(table.distinct_texts(column)) == 1:
                rules = {c: field for c, field in found.rules.items() if c != column}
                return found._replace(stage=column, machine=found.stage, rules=rules)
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


def rows_by_stage(found: StageList, shop: Draft, log: ReadLog) -> list[list[int]] | None:
    """For each of the shop's stages, its rows. None if the list is of something else."""
    stages, listed_names = Stages(shop.stage_names), found.names
    distinct = list(dict.fromkeys(listed_names))
    if not stages.share_of(distinct):
        is_unnamed = all(words.label(name).is_numbered_machine for name in shop.stage_names)
        if is_unnamed and len(distinct) == shop.n_stages:
            remedy = "otherwise give them the same names"
            log.assume(f"{found.sheet.place} lists the stages in the times' order", remedy)
            stages = Stages(distinct)
        elif not found.rules:
            return None
    rows: list[list[int]] = [[] for _ in shop.stage_names]
    for row, name in enumerate(listed_names):
        if (stage := stages.find(name)) is None:
            known = listed(map(show, stages.names))
            raise found.sheet.cell(row, found.stage).fault(f"has no times: the stages are {known}")
        if rows[stage] and found.machine is None:
            raise found.sheet.cell(row, found.stage).fault(
                "is listed twice; to give it several machines, name them in a column 'Machine'"
            )
        rows[stage].append(row)
    return rows


def may_list_machines(found: StageList, shop: Draft) -> bool:
    """Whether its one column of names has some that are no stages, and could be their machines."""
    is_unnamed = all(words.label(name).is_numbered_machine for name in shop.stage_names)
    return (
        found.machine is None
        and not is_unnamed
        and Stages(shop.stage_names).share_of(found.names) < 1
    )


def of_machines(found: StageList, machines: Machines, log: ReadLog) -> list[ByStage] | None:
    """From a list with no column of stages, if the other sheets have all of its names."""
    sheet, named = found.sheet, [machines.find(name) for name in found.names]
    if None in named or len(set(named)) < len(named):
        return None
    row_of = {own: row for row, own in enumerate(named)}
    rows = [
        row_of.get(own, row_of.get((own[0], machines.stages.names[own[0]])))
        for own in machines.each
    ]
    sheet.use(log, {found.stage: "machine", found.hours: "working hours"})
    stated = []
    for column, own in found.rules.items():
        unit, place = sheet.unit(column), f"{sheet.place}, {sheet.table.title(column)}"
        log.use_as(sheet.table, column, own, unit=unit or log.unit)
        cells = [typed("", place) if row is None else sheet.cell(row, column) for row in rows]
        stages = [stage for stage, _ in machines.each]
        stated.append(ByStage(own, place, cells, stages, sheet.table.headers[column], unit))
    return stated


def in_route_order(found: StageList, shop: Draft, log: ReadLog) -> None:
    """A list of all the stages gives their order, whatever the order of the times' columns."""
    rows = None if may_list_machines(found, shop) else rows_by_stage(found, shop, log)
    if rows is None or not all(rows) or log.options.machine_columns is not None:
        return
    places: Any = [own[0] for own in rows]
    if found.step is not None:
        places = found.sheet.table.body.numbers[places, found.step]
    order = np.argsort(places, kind="stable")
    if (order == np.arange(len(order))).all():
        return
    if found.step is None:
        remedy = "a column 'Step' that numbers them would change that"
        log.assume(f"the stages are visited as in the times, not as in {found.sheet.place}", remedy)
        return
    log.note(f"stages in the order of {found.sheet.place}")
    shop.reorder(order.tolist(), found.sheet.place)


def statements(found: StageList, rows: list[list[int]], log: ReadLog) -> Iterator[ByStage]:
    sheet, table = found.sheet, found.sheet.table
    pairs = [(stage, row) for stage, own in enumerate(rows) for row in own]
    names = {found.stage: "stage", found.machine: "machine names", found.step: "step"}
    sheet.use(log, names | {found.hours: "working hours"})
    fields = found.rules | ({} if found.machine is None else {found.machine: FIELDS["unit_names"]})
    for column, own in fields.items():
        if own.name == "machines_per_stage" and len(pairs) > sum(map(bool, rows)):
            log.leave(
                table,
                column,
                "the rows count the machines",
                is_settled=bool((table.body.numbers[:, column] == 1).all()),
            )
            continue
        unit = sheet.unit(column) if own.kind is Kind.SPAN else table.labels[column].unit
        if own.name == "allowed_machines":
            log.use(table, column, "what the machine can make")
        elif column != found.machine:
            log.use_as(table, column, own, found.names, unit or log.unit)
        cells = [sheet.cell(row, column) for _, row in pairs]
        place = f"{sheet.place}, {table.title(column)}"
        yield ByStage(own, place, cells, [stage for stage, _ in pairs], table.headers[column], unit)
    if (hours := found.hours) is not None and not _names_hours(table.headers[hours]):
        log.doubt(table, hours, f"{table.title(hours)} gives the working hours", "ignore")


def hours_of(found: StageList, known: Sequence[str]) -> list[tuple[str, Cell]]:
    """The machines that have working hours of their own, with the text of those."""
    if found.hours is None:
        return []
    cells = [found.sheet.cell(row, found.hours) for row in found.sheet.rows]
    machines = found.names
    if found.machine is not None:
        pairs = zip(found.sheet.texts(found.machine), machines, strict=True)
        machines = [machine if machine in known else stage for machine, stage in pairs]
    return [pair for pair in zip(machines, cells, strict=True) if not pair[1].is_blank]


def _names_hours(header: str) -> bool:
    return terms.SHIFT.is_in(header) or units.of_time(header) == "h"
