"""The products' times, which may be given per piece, per hundred, per batch or as rates."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mga._base.checks import show
from mga._problem.fields import FIELDS
from mga._readers.errors import ReadError
from mga._readers.grids import cells
from mga._readers.grids.converter import cell_at
from mga._readers.grids.finding import find_table
from mga._readers.grids.table import Table
from mga._readers.headers import matching, names, terms, units, words
from mga._readers.headers.units import Amount, Kind
from mga._readers.headers.words import Role
from mga._readers.layouts import long_columns, orientation
from mga._readers.log import ReadLog
from mga._readers.options import SECONDS
from mga._readers.plant.links import Link
from mga._readers.resolving.draft import Draft, Given

_PER = re.compile(
    r"(?:/|(?<![^\W_])(?:per|pro|je|par|por)[ _])\s*(\d[\d,.' ]{0,12})?([^\W\d_]*)", re.I
)
_RATE = re.compile(r"(?:/|\b(?:per|pro|je|par|por|all?|na|в|每)\b)[ ']*([^\W\d_]+)", re.IGNORECASE)
#: The words on both sides of "per", and of any number after it.
_SIDES = re.compile(r"([^\W\d_]+)\s*(?:/| (?:per|pro|je|par|por) )[\d\s,.']*([^\W\d_]+)", re.I)
_ABBREVIATIONS = {"uph": "h", "pph": "h", "jph": "h", "hourly": "h", "bpm": "min", "ppm": "min"}
_MONEY = terms.Term("cost costs price eur usd gbp chf kosten preis coût prix coste costo")
_STAGES = (None, Role.PROCESS, Role.MACHINE)
#: In place of a number of pieces.
PER_BATCH, PER_ORDER = -1, -2
PIECES = Amount("piece")


class Products(NamedTuple):
    #: With a job for each product.
    shop: Draft
    #: For each stage or machine, how many pieces its times are for, or None if nothing says.
    pieces: dict[str, float | None]
    #: And the unit of those, such as litres, where its header names one.
    amounts: dict[str, Amount]


def read(link: Link, log: ReadLog) -> Products:
    table, key = _table(link, log)
    given, (table, pieces) = table, _with_plain_headers(_rates_as_times(table, log))
    shared = (*table.groups, *table.titles, table.headers[0])
    is_long = long_columns.is_long(table, log)
    own = log.with_defaults(job_column=key, jobs="long" if is_long else "rows")
    own = own.with_unit(next(filter(None, (words.label(text).unit for text in shared)), None))
    shop = orientation.read_found(
        table, replace(own.settled(blanks_as_zero=True), per_product=True)
    )
    if not log.options.blanks_as_zero and (blank := _first_blank(table, shop, is_long)):
        log.assume_skips("product", blank)
        shop.state(log, Given(FIELDS["skip_zeros"], link.products.place, True))
    usual = next(iter(pieces.values())) if is_long and pieces else _pieces_in(*shared)
    amounts: dict[str, Amount] = {}
    for column, (header, plain) in enumerate(zip(given.headers, table.headers, strict=True)):
        if (use := log.ledger.find(table, column)) and use.meaning == "time":
            amount = amount_in(header) or next(
                filter(None, map(amount_in, (*given.groups[column : column + 1], *given.titles))),
                None,
            )
            amounts |= (
                dict.fromkeys(shop.stage_names if is_long else [plain], amount) if amount else {}
            )
            _record(table, column, given, pieces.get(plain, usual), use.unit, log)
    of_machines = [header for own, _ in shop.by_machine for header in own.headers]
    keys = [*shop.stage_names, *of_machines]
    found = Products(shop, {name: pieces.get(name, usual) for name in keys}, amounts)
    bare = {name: names.stage_name(name) for name in shop.stage_names}
    if len(set(bare.values())) == len(bare):
        shop.stages = list(bare.values())
        found.pieces.update({bare[name]: found.pieces[name] for name in bare})
        amounts |= {bare[name]: amounts[name] for name in bare if name in amounts}
    return found


def amount_in(text: str) -> Amount | None:
    """What a rate counts, or what a time is for: litres in "L/h" and in "min per 100 l"."""
    found = [own for own in _SIDES.findall(text.replace("_", " ")) if any(map(units.of_time, own))]
    word = next((one if units.of_time(other) else other for one, other in found), "")
    amount = units.amount(word)
    if not amount.is_physical and (
        terms.PIECE.is_all_of(word) or words.label(word).role is Role.QUANTITY
    ):
        return PIECES
    is_a_whole = terms.BATCH.is_all_of(word) or words.label(word).role or units.of_time(word)
    return amount if amount.is_physical or (word and not is_a_whole) else None


def _record(
    table: Table,
    column: int,
    given: Table,
    pieces: float | None,
    unit: str | None,
    log: ReadLog,
) -> None:
    """For the account: what a column of times is for."""
    if (given.body.codes[:, column] != table.body.codes[:, column]).any():
        log.use(table, column, "rate", words.label(given.headers[column]).stated.name or None)
        return
    amount = amount_in(given.headers[column])
    per = {PER_BATCH: "batch", PER_ORDER: "order", 1.0: "piece"}.get(
        pieces or 1, f"{pieces or 1:g} pieces"
    )
    stated = _PER.search(given.headers[column])
    per = "".join(stated.groups("")) if stated and amount and amount is not PIECES else per
    log.use(table, column, "time", f"{unit or 'time'} per {per}")


def _with_plain_headers(table: Table) -> tuple[Table, dict[str, float]]:
    """With "Mix (min)" for "Mix, minutes per 100 pieces", and how many pieces each is for."""
    headers, pieces = list(table.headers), {}
    for column, (header, label) in enumerate(zip(table.headers, table.labels, strict=True)):
        count = _pieces_in(header)
        if count is not None and label.is_timed and table.is_numeric(column):
            name = names.stage_name(header)
            own = words.label(name)
            is_unnamed = own.sure and own.role is Role.MACHINE and not own.numbered
            name = "Time" if name == header or units.of_time(name) or is_unnamed else name
            is_setup = label.role is Role.SETUP
            name += f" per {per}" if is_setup and (per := matching.setups_per(header)) else ""
            headers[column] = name + f" ({label.unit})" * bool(label.unit)
            if not is_setup:
                pieces[headers[column]] = count
    return replace(table, headers=headers), pieces


def _table(link: Link, log: ReadLog) -> tuple[Table, int]:
    """With a row per product, and the file's number of the column of their names."""
    sheet = link.products
    table = find_table(sheet.grid, log)
    titles = (*table.titles, sheet.name)
    if link.key is not None:
        return replace(table, titles=titles), int(sheet.table.body.columns[link.key])
    if table.with_header is None:
        raise ReadError("its header, which names the products, is not found")
    log.ledger.covered.append(table.with_header)
    own = log.settled(header=True, first_row=1, last_row=None)
    turned = find_table(table.with_header.turned(), own)
    headers = ["Product", *turned.headers[1:]]
    turned = replace(turned, headers=headers, titles=(*titles, turned.headers[0]))
    return turned, int(turned.body.columns[0])


def _rates_as_times(table: Table, log: ReadLog) -> Table:
    """With minutes per piece in place of each column of rates."""
    headers, body = list(table.headers), table.body
    titles = [title for title in (*table.titles, headers[0]) if _is_rate(title)]
    is_long = any(not table.is_numeric(c) for c in long_columns.headed(table, Role.MACHINE))
    is_long = is_long and long_columns.is_long(table, log)
    for column, header in enumerate(table.headers):
        group, label = table.groups[column] if table.groups else "", words.label(header)
        is_stage = label.role in _STAGES or names.key(header) in log.stages
        is_stage = is_stage or names.letters(header) in log.homes
        is_bare = is_stage and not label.is_timed and column > 0
        if not table.is_numeric(column) or not (
            _is_rate(header) or (is_bare and (titles or _is_rate(group)))
        ):
            continue
        period = SECONDS[_period(header, [group, *titles], log)] / SECONDS["min"]
        where = np.zeros(body.codes.shape, bool)
        where[:, column] = (body.kinds[:, column] == cells.NUMBER) & (body.numbers[:, column] > 0)
        where[:, column] &= ~_are_parameters(table)
        with np.errstate(over="ignore"):
            body = body.with_cells(where, (period / body.numbers[where]).tolist())
        headers[column] = f"{'Time' if is_long else names.stage_name(header)} (min/piece)"
    if headers == table.headers:
        return table
    headers[0] = "Product" if headers[0] in titles else headers[0]
    kept = tuple(title for title in table.titles if title not in titles)
    groups = tuple("" if _is_rate(group) else group for group in table.groups)
    return replace(table, body=body, headers=headers, titles=kept, groups=groups)


def _are_parameters(table: Table) -> NDArray[np.bool_]:
    """Rows such as "Machines" hold no rates."""
    labels = map(words.of_machines, table.body.column_texts(0))
    return np.array([o.sure and o.role in (Role.PARALLEL, Role.SETUP, Role.RULE) for o in labels])


def _is_rate(text: str) -> bool:
    label = words.label(text)
    is_named = label.role is Role.RATE and not label.is_timed
    is_per_time = any(map(units.of_time, _RATE.findall(text))) and terms.PIECE.is_in(text)
    return (is_named or is_per_time) and not _MONEY.is_in(text)


def _period(header: str, titles: list[str], log: ReadLog) -> str:
    for text in (header, *titles):
        for word in _RATE.findall(text.replace("_", " ")):
            if unit := units.of_time(word):
                if unit in ("d", "wk"):
                    log.assume(f"{show(text)} is for 24 hours a day", "or give rates per hour")
                return unit
            if units.named(word).kind is Kind.UNFIXED:
                raise ReadError(f"{show(text)} is per {word}, which has no fixed length")
        for word in _ABBREVIATIONS.keys() & units.fold(text).split():
            return _ABBREVIATIONS[word]
    log.assume(f"{show(header)} is in pieces per hour", "otherwise state its unit")
    return "h"


def _pieces_in(*texts: str) -> float | None:
    for text in texts:
        for digits, word in _PER.findall(text):
            if digits and int(count := re.sub(r"\D", "", digits)):
                return float(count)
            if terms.PIECE.is_all_of(word) or (
                units.amount(word).is_physical and words.label(text).unit
            ):
                return 1
            if terms.BATCH.is_all_of(word):
                return PER_BATCH
            if words.label(word).role is Role.JOB:
                return PER_ORDER
    return None


def _first_blank(table: Table, shop: Draft, is_long: bool) -> str | None:
    if is_long:
        is_short = len(table.body.rows) < shop.times.size or shop.by_machine
        return "it has no row for one" if is_short and not shop.times.all() else None
    for own, _ in shop.by_machine:
        for row in np.flatnonzero(~own.times.any(axis=1)).tolist():
            return f"{show(shop.job_names[row])} at {show(shop.stage_names[own.stage])}"
    products = set(shop.job_names)
    for column in (c for c, header in enumerate(table.headers) if header in shop.stage_names):
        for row in np.flatnonzero(~table.body.filled[:, column]).tolist():
            if products.intersection(table.body.row_texts(row)):
                return f"in {cell_at(table.body, row, column).place}"
    return None
