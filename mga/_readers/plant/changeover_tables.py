"""The layouts of changeovers: a matrix, a list of from and to, or a setup for each product."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from mga._base.checks import show
from mga._readers.errors import ReadError, listed
from mga._readers.grids import cells
from mga._readers.grids.table import is_count
from mga._readers.headers import terms, words
from mga._readers.headers.names import Names, is_for_all, stage_name
from mga._readers.headers.words import Role
from mga._readers.log import ReadLog
from mga._readers.plant.machines import Machines, Place
from mga._readers.plant.sheet import Sheet, first_of
from mga._readers.resolving.draft import Change, Draft

#: The names of the rows are in one of the first columns.
_NAME_COLUMNS = 3
_LEAST_SHARE = 0.5
#: A list of changeovers has about as many families before as after.
_MOST_UNEVEN = 100
_EVERYWHERE: list[Any] = [(None, None)]
_PREFIXES = ("to", "from", "nach", "von", "vers", "→")


class Layout(NamedTuple):
    sheet: Sheet
    #: The columns of the families before and after. A matrix has one of them as its headers.
    before: int | None
    after: int | None
    machine: int | None
    times: list[int]


def recognised(sheet: Sheet) -> Layout | None:
    return (_list(sheet) or _matrix(sheet)) if sheet.rows else None


def _is_announced(sheet: Sheet) -> bool:
    return terms.SETUP.is_in(*sheet.titles, *sheet.above, *sheet.table.headers[:_NAME_COLUMNS])


def _list(sheet: Sheet) -> Layout | None:
    table = sheet.table
    pair = _headed_pair(sheet) or _alike_pair(sheet)
    if pair is None or (table.is_numeric(pair[1]) and _matrix(sheet)):
        return None
    rest = [column for column in sheet.columns if column not in pair]
    machine = _machine_column(sheet, rest)
    times = [
        c
        for c in rest
        if c != machine
        and table.is_numeric(c)
        and (c > min(pair) or not is_count(table.body.numbers[:, c]))
        if table.labels[c].role not in (Role.MEASURE, Role.ID, Role.RATE)
    ]
    times = [column for column in times if not table.is_told(column, "label")]
    return Layout(sheet, *pair, machine, times) if times else None


def _headed_pair(sheet: Sheet) -> tuple[int, int] | None:
    table = sheet.table
    named = [c for c in sheet.columns if (table.body.kinds[:, c] != cells.DURATION).all()]
    named = [c for c in named if not sheet.has_dates(c) and not table.labels[c].is_timed]
    before = [c for c in named if terms.FROM.is_in(table.headers[c])]
    after = [c for c in named if terms.TO.is_in(table.headers[c])]
    pairs = [(b, a) for b in before for a in after if a != b]
    pairs.sort(key=lambda pair: (pair[0] in after) + (pair[1] in before))
    if not pairs or terms.STOP.is_in(sheet.name) or terms.SHIFT.is_in(sheet.name):
        return None
    is_worded = not any(map(table.is_numeric, pairs[0]))
    is_of_stages = any(table.labels[c].role is Role.MACHINE for c in pairs[0])
    is_plain = (is_worded and not terms.WAIT.is_in(*sheet.titles, *table.headers)) or (
        _is_announced(sheet) or terms.SETUP.is_in(*table.headers)
    )
    return pairs[0] if is_plain and not is_of_stages else None


def _alike_pair(sheet: Sheet) -> tuple[int, int] | None:
    """In any language, two neighbours that name the same things, though not row by row."""
    table = sheet.table
    if terms.WAIT.is_in(*sheet.titles, *table.headers):
        return None
    for column in sheet.columns[: min(_NAME_COLUMNS, len(sheet.columns) - 2)]:
        pair = [column, column + 1]
        if any((table.body.kinds[:, pair] > cells.TEXT).ravel()):
            continue
        one, other = map(table.distinct_texts, pair)
        differ = (table.body.codes[:, column] != table.body.codes[:, column + 1]).any()
        if (
            1 < len(one) < _MOST_UNEVEN * len(other)
            and differ
            and Names(one).share_of(other) > _LEAST_SHARE
        ):
            return column, column + 1
    return None


def _matrix(sheet: Sheet) -> Layout | None:
    table = sheet.table
    for column in sheet.columns[: min(_NAME_COLUMNS, len(sheet.columns) - 2)]:
        across = [c for c in sheet.columns[column + 1 :] if table.headers[c]]
        across = [c for c in across if table.is_numeric(c) or not table.body.filled[:, c].any()]
        headers = Names(_family_in(table.headers[c]) for c in across)
        names = table.distinct_texts(column)
        if len(across) < 2 or headers.share_of(names) < _LEAST_SHARE:
            continue
        if Names(names).share_of(headers.names) < _LEAST_SHARE:
            continue
        own = [headers.find(text) for text in sheet.texts(column)]
        diagonal = [table.body.numbers[r, across[k]] for r, k in enumerate(own) if k is not None]
        is_plain = all(len(name) == 1 or name.isdecimal() for name in names)
        if is_plain and np.nan_to_num(diagonal).any() and not _is_announced(sheet):
            continue
        rest = [c for c in sheet.columns if c != column and c not in across]
        machine = _machine_column(sheet, rest)
        if _rows_come_after(sheet, column):
            return Layout(sheet, None, column, machine, across)
        return Layout(sheet, column, None, machine, across)
    return None


def _family_in(header: str) -> str:
    """Without a unit, or the word before it in "to White"."""
    first, _, rest = header.partition(" ")
    return stage_name(rest if rest and first.casefold() in _PREFIXES else header)


def _rows_come_after(sheet: Sheet, column: int) -> bool:
    """The corner names the rows first, as in "To \\ From", or a title says which is which."""
    corner = sheet.table.headers[column]
    before, after = terms.FROM.position(corner), terms.TO.position(corner)
    if before is not None and after is not None:
        down = min((at for mark in ("↓", "row") if (at := corner.find(mark)) >= 0), default=None)
        is_second_down = down is not None and 0 <= corner.find("→") < down
        return (after < before) != is_second_down
    if before is not None or after is not None:
        return after is not None
    for title in sheet.table.titles[::-1]:
        if terms.FROM.is_all_of(title) or terms.TO.is_all_of(title):  # Above the headers.
            return terms.FROM.is_all_of(title)
        parts = re.split(r"[,;/|]|\band\b", title)
        for part in (part for part in parts if terms.ROWS.is_in(part)):
            if terms.FROM.is_in(part) != terms.TO.is_in(part):
                return terms.TO.is_in(part)
    return False


def _machine_column(sheet: Sheet, among: list[int]) -> int | None:
    table = sheet.table
    headed = [c for c in table.with_role(Role.MACHINE, Role.STEP, Role.FACTORY) if c in among]
    headed = [c for c in headed if not table.labels[c].numbered and not table.labels[c].is_timed]
    first = [c for c in among[:1] if not c and not table.is_numeric(c) and table.headers[c]]
    return first_of(headed, [c for c in first if table.labels[c].role is None])


def for_shop(layout: Layout, shop: Draft, machines: Machines) -> Layout | None:
    """Without the columns that hold something else. None if it is about other things than jobs."""
    sheet, table, times = layout.sheet, layout.sheet.table, layout.times
    known = Names(
        name
        for own in (shop, shop.products or shop)
        for title in own.titles
        for name in own.attribute(title)
    )
    sides = [text for c in layout[1:3] if c is not None for text in table.distinct_texts(c)]
    says_so = _is_announced(sheet) or any(
        t.is_in(*table.headers[:_NAME_COLUMNS]) for t in (terms.FROM, terms.TO)
    )
    if not says_so and not known.share_of(sides):
        return None
    if None in layout[1:3]:
        headers, rows = Names(_family_in(table.headers[c]) for c in times), Names(sides)
        if headers.share_of(name for name in sides if known.find(name) is not None) == 1:
            is_family = (
                any(n.find(h) is not None for n in (rows, known)) or is_for_all(h)
                for h in headers.names
            )
            times = list(compress(times, is_family))
    elif len(times) > 1:
        of_stages = [column for column in times if _places_in(table.headers[column], machines)]
        timed = [
            c for c in times if table.labels[c].is_timed or terms.SETUP.is_in(table.headers[c])
        ]
        times = of_stages or timed or times
    return layout._replace(times=times)


def changes(layout: Layout, machines: Machines, log: ReadLog) -> Iterator[Change]:
    sheet, is_list = layout.sheet, None not in (layout.before, layout.after)
    of_sheet = _stages_of_sheet(layout, machines)
    texts = (sheet.table.headers[layout.before or layout.after or 0], *sheet.titles)
    usual = next(filter(None, map(machines.parallel_in, texts)), []) or _whole(of_sheet)
    if usual and layout.machine is None:
        named = (name or machines.stages.names[at] for at, name in usual)
        log.note(f"{sheet.place} for {listed(map(show, named))}")
    of_columns = _stages_of_columns(layout, machines) if is_list else {}
    headers = {
        c: sheet.header(c)._replace(text=_family_in(sheet.table.headers[c])) for c in layout.times
    }
    units, stages = {column: sheet.unit(column) for column in layout.times}, usual
    # Beside the stage, another column may name one of its machines.
    within = [
        c
        for c in sheet.table.with_role(Role.MACHINE, Role.FACTORY)
        if c not in (*layout[1:4], *layout.times)
    ]
    within = [
        c for c in within if layout.machine is not None and machines.units.share_of(sheet.texts(c))
    ]
    for row in sheet.rows:
        if layout.machine is not None:
            both = [sheet.cell(row, column) for column in (layout.machine, *within)]
            cell = max(
                both, key=lambda own: (bool(machines.parallel_in(own.text)), not own.is_blank)
            )
            if is_list or not cell.is_blank:  # Above a matrix's rows, a machine is named once.
                stages = machines.places(cell) or usual
        before, after = (None if c is None else sheet.cell(row, c) for c in layout[1:3])
        for column in layout.times:
            time, pair = (
                sheet.cell(row, column),
                (before or headers[column], after or headers[column]),
            )
            # Whatever marks a matrix's diagonal is no time.
            if time.is_blank or (time.kind == cells.TEXT and pair[0].text == pair[1].text):
                continue
            source = None if is_for_all(pair[0].text) else pair[0]
            for stage, machine in of_columns.get(column) or stages or _EVERYWHERE:
                yield Change(stage, source, pair[1], time, units[column], machine)
    names = {layout.before: "from", layout.after: "to", layout.machine: "stage"}
    sheet.use(
        log,
        names | dict.fromkeys(within, "machine") | dict.fromkeys(layout.times, "changeover"),
    )


def _whole(stages: list[int]) -> list[Place]:
    return [(stage, None) for stage in stages]


def _places_in(text: str, machines: Machines) -> list[Place]:
    return machines.parallel_in(text) or _whole(machines.stages.named_in(text))


def _stages_of_sheet(layout: Layout, machines: Machines) -> list[int]:
    """Those that a title, the corner or the sheet's name mentions, if any."""
    sheet = layout.sheet
    corner = sheet.table.headers[layout.before or layout.after or 0]
    for text in (corner, *sheet.titles):
        if found := machines.stages.named_in(text) or machines.stages_of_units_in(text):
            return found
    for text in sheet.titles if layout.machine is None else ():
        rest = terms.SETUP.without(text)
        label, (before, _, after) = words.label(rest), rest.partition(":")
        is_stage = terms.SETUP.is_in(text) and label.role is Role.PROCESS and " " not in rest
        is_named = words.label(before).role is Role.MACHINE and not is_for_all(after.strip())
        if label.is_numbered_machine and (numbered := machines.find(re.sub(r"\D", "", rest))):
            return [numbered[0]]
        if is_stage or is_named or label.is_numbered_machine:
            raise ReadError(f"{sheet.place} is for {show(rest)}, which is none of the stages")
    return []


def _stages_of_columns(layout: Layout, machines: Machines) -> dict[int, list[Place]]:
    """A list may have a column of times for each stage."""
    sheet = layout.sheet
    found = {c: _places_in(sheet.table.headers[c], machines) for c in layout.times}
    for column in (column for column in found if not found[column] and len(found) > 1):
        raise sheet.header(column).fault("names no stage, though it is one of several times")
    return found


def per_product(
    sheet: Sheet, meaning: str, machines: Machines, log: ReadLog
) -> list[Change] | None:
    """A time for each product at each stage, with a column or a row for either."""
    for way in (sheet, sheet.turned()):
        table = way.table
        stages = {c: _places_in(table.headers[c], machines) for c in way.columns[1:]}
        if any(stages.values()):
            way.use(log, {0: "product", **{c: meaning for c in stages if stages[c]}})
            return [
                Change(
                    own[0][0],
                    None,
                    way.cell(row, 0),
                    way.cell(row, column),
                    way.unit(column),
                    own[0][1],
                )
                for column, own in stages.items()
                if own
                for row in way.rows
            ]
    table = sheet.table
    numeric = [column for column in sheet.columns[1:] if table.is_numeric(column)]
    machine = _machine_column(sheet, [c for c in sheet.columns if table.labels[c].role])
    numeric = [c for c in numeric if table.field(c) or table.labels[c].is_timed] or numeric
    keys = [column for column in sheet.columns if column not in (machine, *numeric[-1:])]
    if not keys or not numeric or set(numeric[:-1]) - {machine, keys[0]}:
        return None
    sheet.use(log, {keys[0]: "product", machine: "stage", numeric[-1]: meaning})
    return [
        Change(stage, None, sheet.cell(row, keys[0]), sheet.cell(row, numeric[-1]), unit, name)
        for unit in [sheet.unit(numeric[-1])]
        for row in sheet.rows
        for named in [None if machine is None else machines.places(sheet.cell(row, machine))]
        for stage, name in named or _EVERYWHERE
    ]
