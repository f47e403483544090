"""The account of every sheet and column, and a warning for each that is unused and may matter.

Layouts only enter what they use. So whatever they do not know ends up here, by construction.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mga._base.checks import show
from mga._problem.fields import FIELDS
from mga._problem.shifts.hours import HOURS
from mga._readers.errors import ReadError, listed
from mga._readers.grids import cells
from mga._readers.grids.grid import Grid, Origin
from mga._readers.grids.table import Table, is_count
from mga._readers.headers import matching, terms, words
from mga._readers.headers.names import Stages
from mga._readers.headers.words import Role
from mga._readers.ledger import LABEL, NOT_USED, USED, Ledger, Use
from mga._readers.log import ReadLog
from mga._readers.plant.sheet import Sheet
from mga._readers.reading import Column

_SHARE = re.compile(r"[\d.,]+ ?[%‰]")
_YEAR = re.compile(r"(?<!\d)20\d\d(?!\d)")
_ROWS_SAMPLED, _MOST_NAMED = 1000, 100
_UNKNOWN = "no meaning is known for it there"
_STAGE_HEADERS = ("Stage", *(f.header for f in FIELDS.values() if f.is_per_stage and f.is_lasting))
_ASKED = Use(NOT_USED, "as asked", is_settled=True)


class _Found(NamedTuple):
    table: Table
    column: int
    use: Use


def close(log: ReadLog, machines: list[str]) -> list[Column]:
    """`machines` has the names of the shop's stages and machines."""
    ledger, stages, lines = log.ledger, Stages(machines), []
    for header in log.meanings.unseen.values():
        known = listed(
            dict.fromkeys(show(h) for t in ledger.tables.values() for h in t.written if h)
        )
        raise ReadError(
            f"{log.spell_meaning(header, '...')}: there is no such header, only {known}"
        )
    sheets = {grid.origin: grid for grid in ledger.sheets}
    others = [*(t.body.origin for t in ledger.tables.values()), *(own for own, *_ in ledger.others)]
    for origin in dict.fromkeys([*sheets, *others]):
        tables = _tables(origin, sheets.get(origin) if origin else None, ledger)
        found = [_judged(own, stages) for own in _columns(tables, ledger)]
        rest = [(name, use) for own, name, use in ledger.others if own is origin]
        is_read = bool(rest) or any(own.use.status == USED for own in found)
        if origin and not is_read and not any(g.origin is origin for g in ledger.covered):
            found = _tell_sheet(origin, found, stages, log)
            rest = [] if found or not tables else [("", Use(NOT_USED, "", is_settled=True))]
        else:
            _tell_columns(origin, found, rest, log)
        rest += [
            (text or f"#{at}", _ASKED)
            for at, text in dict(own for t in tables for own in t.ignored).items()
        ]
        named = [(t.written[c] or f"#{t.body.columns[c]}", use) for t, c, use in found] + rest
        sheet = origin.name if origin else ""
        lines += [Column(sheet, str(name), *use[:3]) for name, use in named]
    return lines


def so_far(log: ReadLog) -> list[Column]:
    """What had become of each column when the source was refused."""
    ledger, lines = log.ledger, []
    sheets = {grid.origin: grid for grid in ledger.sheets}
    for origin in dict.fromkeys([*sheets, *(t.body.origin for t in ledger.tables.values())]):
        for table, column, use in _columns(_tables(origin, sheets.get(origin), ledger), ledger):
            name = table.written[column] or f"#{table.body.columns[column]}"
            lines.append(
                Column(origin.name, name, *(Use("not read yet") if use == Use() else use)[:3])
            )
    return lines


def _tables(origin: Origin | None, grid: Grid | None, ledger: Ledger) -> list[Table]:
    """Those that were read, and then the sheet's own, in case the layouts passed something by."""
    read = [table for table in ledger.tables.values() if table.body.origin is origin]
    pieces = Sheet(grid).pieces() if grid is not None and grid.filled.any() else []
    return read + [piece.table for piece in pieces if not (read and _is_heading(piece.grid))]


def _is_heading(grid: Grid) -> bool:
    """Such as "Week: 12", set apart from the table."""
    grid = grid.trimmed()
    names = grid.take(grid.filled.sum(axis=1) > 1).take(slice(_ROWS_SAMPLED)).column_texts(0)
    return len(grid.columns) == 2 and all(
        n.endswith(":") and not matching.line_field(n) for n in names
    )


def _columns(tables: list[Table], ledger: Ledger) -> Iterator[_Found]:
    """Each column once, in the sheet's order."""
    seen: dict[object, list[Table]] = defaultdict(list)
    found = []
    for table in tables:
        covered = _covered(table, ledger)
        for column in range(len(table.headers)):
            use, alike = ledger.find(table, column), seen[table.identity(column)]
            if any(map(table.overlaps, alike)) or (use is None and covered[column]):
                continue
            alike.append(table)
            found.append(_Found(table, column, use or Use()))
    tops = {
        id(t): min(o.extent[0] for o in tables if o.is_turned == t.is_turned and o.overlaps(t))
        for t in tables
    }
    yield from sorted(
        found, key=lambda f: (f.table.is_turned, tops[id(f.table)], f.table.body.columns[f.column])
    )


def _covered(table: Table, ledger: Ledger) -> list[bool]:
    """Which columns are accounted for as parts of rows, or of something that is no table."""
    found = np.zeros(len(table.headers), bool)
    for grid in ledger.covered if not table.is_turned else ():
        upright = grid.turned() if grid.column_word == "row" else grid
        if grid.origin is table.body.origin and np.isin(table.body.rows, upright.rows).any():
            found |= np.isin(table.body.columns, upright.columns)
    return list(found.tolist())


def _judged(found: _Found, machines: Stages) -> _Found:
    """With the reason to warn of a column, or settled if there is none."""
    table, column, use = found
    if use.status == USED or use.is_settled:
        return found
    if table.is_told(column, "label") or not table.body.filled[:, column].any():
        why = "" if table.body.filled[:, column].any() else "empty"
        return found._replace(use=use._replace(meaning=why, is_settled=True))
    if told := table.told[column]:
        is_kept = use.status == LABEL and told.meaning in ("family", "product")
        why = "" if is_kept else use.meaning or f"its table has no use for {show(told.meaning)}"
    else:
        why = use.meaning or _concern(table, column, use.status == LABEL, machines)
    return found._replace(use=use._replace(meaning=why, is_settled=not why))


def _concern(table: Table, column: int, is_label: bool, machines: Stages) -> str:
    """Why a column that is not used may matter, or "" if it cannot."""
    header, label = table.headers[column], table.labels[column]
    sample = table.body.take(slice(_ROWS_SAMPLED), [column]).column_texts(0)
    texts = list(dict.fromkeys(filter(None, sample)))
    has_values = _has_values(table, column, texts)
    if topic := matching.topic_of(header):
        return matching.not_planned(topic)
    if label.role is Role.RATE:
        return "it gives rates, which need a list of orders with quantities"
    if label.role in words.RULES and (has_values or not terms.FAMILY.is_in(header)):
        is_alike = label.role in (Role.FACTORY, Role.ROUTE) and len(texts) < 2
        is_neutral = texts == ["1" if label.role is Role.PARALLEL else "0"]
        return "" if is_alike or is_neutral else words.in_no_known_form(label.role)
    if has_values:
        return "" if _only_describes(table, column, is_label) else _UNKNOWN
    return _concern_in_words(table, column, texts, is_label, machines) if header and texts else ""


def _concern_in_words(
    table: Table, column: int, texts: list[str], is_label: bool, machines: Stages
) -> str:
    header, label = table.headers[column], table.labels[column]
    if label.role in words.PLANNED and label.sure:
        what = words.PLANNED[label.role]
        if label.role in (Role.DUE, Role.RELEASE) and _YEAR.search(texts[0]):
            return f"{show(texts[0])} is in no known form; write {what} like 2030-01-31 08:00"
        return f"{show(texts[0])} is not a number; write {what} as numbers to use them"
    for status in texts if is_label else ():
        if terms.NOT_TO_DO.is_all_of(status):
            return f"it has {show(status)}, but such an order is planned in full"
        if terms.CLOSED.is_all_of(status):
            return f"it has {show(status)}, but only an order's own 'Status' leaves it out"
    is_headed = label.role is Role.MACHINE and label.sure and len(texts) > 1
    is_of_machines = is_headed and (is_label or table.repeats(column))
    if is_of_machines or (is_label and machines.share_of(texts) == 1):
        return "it names machines, but none that a list of stages gives as one of several"
    if (
        is_label
        and label.role is None
        and len(set(machines.names)) == 1 < len(texts)
        and table.repeats(column)
    ):
        return "if it names machines, they are not told apart"  # As there is only one stage.
    if terms.SHIFT.is_in(header) and not is_label and machines.share_of(table.distinct_texts(0)):
        return "write its shifts like Mon-Fri 06:00-14:00"
    return _UNKNOWN if label.role is None and _are_answers(texts) else ""


def _has_values(table: Table, column: int, texts: list[str]) -> bool:
    """Numbers, dates, percentages or working hours."""
    kinds = table.body.kinds[:, column]
    n_values = ((kinds > cells.TEXT) & (kinds != cells.FAULT)).sum()
    if n_values and 2 * n_values >= (kinds > cells.BLANK).sum():
        return True
    found = [text for text in texts if _SHARE.fullmatch(text) or _are_hours(text)]
    return bool(found) and 2 * len(found) >= len(texts)


def _are_hours(text: str) -> bool:
    found = HOURS.search(text)
    return bool(
        found
        and (re.search("(?i)[:/]|[ap]m", found[0]) or re.match(r"[^\W\d]{2,}-[^\W\d]{2,} \d", text))
    )


def _are_answers(texts: list[str]) -> bool:
    are_known = all(terms.YES.is_all_of(text) or terms.NO.is_all_of(text) for text in texts)
    return are_known and any(map(terms.YES.is_all_of, texts))


def _only_describes(table: Table, column: int, is_label: bool) -> bool:
    """Whether its whole header says that it names, numbers or adds up, as "No." and "Total" do."""
    header, label = table.headers[column], table.labels[column]
    if table.has_dates(column) or (label.is_timed and label.role is not Role.TOTAL):
        return False
    if label.sure and (
        label.role is Role.ID
        or label.roles - {Role.TIME} == {Role.TOTAL}
        or (label.role is Role.TOTAL and not label.roles)
    ):
        return True
    if not header or label.role in (Role.STEP, Role.PARALLEL, Role.MACHINE):
        return is_count(table.body.numbers[:, column])
    return is_label and label.sure and (label.role is Role.JOB or terms.FAMILY.is_in(header))


def _tell_columns(
    origin: Origin | None, found: list[_Found], rest: list[tuple[str, Use]], log: ReadLog
) -> None:
    """One warning for the columns of a sheet that are left out for the same reason."""
    where = f" of {origin.place}" if origin and origin.place else ""
    by_reason: dict[str, list[_Found]] = defaultdict(list)
    for own in (own for own in found if own.use.status != USED and not own.use.is_settled):
        by_reason[own.use.meaning].append(own)
    for why, alike in by_reason.items():
        table, column, _ = alike[0]
        names = listed((each.table.name(each.column) for each in alike), _MOST_NAMED)
        subject = f"{table.body.column_word}{'s' * (len(alike) > 1)} {names}{where}"
        log.assume(
            f"{subject} can be left out", f"{why}; {_remedy(log.spell_column(table, column))}"
        )
    for name, use in rest:
        if use.status == NOT_USED and not use.is_settled:
            is_place = name.startswith(("row ", "column "))
            remedy = "" if is_place else f"; {_remedy(log.spell_meaning(name))}"
            log.assume(
                f"{name if is_place else show(name)}{where} can be left out", use.meaning + remedy
            )


def _remedy(option: str) -> str:
    return f"give {option}, or 'ignore' for its meaning"


def _tell_sheet(origin: Origin, found: list[_Found], stages: Stages, log: ReadLog) -> list[_Found]:
    """Only a sheet of nothing but words, whose name says nothing either, is taken for notes."""
    name = origin.name
    about = matching.topic_of(name) or words.subject(name) or "shifts" * terms.SHIFT.is_in(name)
    matter = [own for own in found if not own.use.is_settled or own.table.is_numeric(own.column)]
    has_values = any((own.table.body.kinds > cells.TEXT).any() for own in found)
    if not found or not (about or matter or has_values or origin.place.startswith("file")):
        return []
    about = about or next(filter(None, (matching.topic_of(t.headers[c]) for t, c, _ in matter)), "")
    names = listed((table.name(column) for table, column, _ in matter), _MOST_NAMED)
    why = f"{f'it gives {about}, but' if about else 'it is'} in no known layout for this shop"
    if any(stages.share_of(table.distinct_texts(column)) == 1 for table, column, _ in found[:2]):
        why += f"; a list of stages has headers such as {listed(map(show, _STAGE_HEADERS))}"
    log.assume(
        f"{origin.place or 'the table'} can be left out" + f", with {names}" * bool(names),
        f"{why}; {log.spell_meaning('HEADER')} says what a column is, and "
        f"{log.spell_meaning(name, 'ignore')} confirms this",
    )
    return [own._replace(use=Use(NOT_USED, "in no known layout")) for own in found]
