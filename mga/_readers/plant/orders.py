"""Orders: a job for each, with its product's times for its quantity."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mga._base.checks import show
from mga._readers.errors import BRIEFLY, ReadError, check_shop_size, listed, matches
from mga._readers.grids.converter import tidy
from mga._readers.grids.table import Table, is_count
from mga._readers.grids.values import Floats, Values
from mga._readers.headers import matching, terms, units
from mga._readers.headers.names import Names, distinct
from mga._readers.headers.words import Role
from mga._readers.layouts import status
from mga._readers.layouts.columns import Columns
from mga._readers.log import ReadLog
from mga._readers.plant import details, links, products
from mga._readers.plant.links import Link
from mga._readers.plant.products import PER_BATCH, PIECES, Products
from mga._readers.resolving.draft import Draft, shortest

_FOR_ORDERS = ("job_column", "weight_column", "due_column", "release_column", "quantity_column")
_FOR_PRODUCTS = ("machine_columns", "time_column")


def read_products(link: Link, log: ReadLog) -> Products:
    own = _with_options_for(link.products.table, log, _FOR_ORDERS, link.orders.table)
    with link.products.naming():
        return products.read(link, own)


def join(link: Link, catalogue: Products, log: ReadLog) -> Draft:
    link = _without_closed(link, log)
    sheet, table = link.orders, link.orders.table
    rows = _products_of(link, catalogue.shop, log)
    check_shop_size(len(rows), catalogue.shop.n_stages, sheet.place)
    with sheet.naming():
        columns = Columns(table, _with_options_for(table, log, _FOR_PRODUCTS, link.products.table))
        jobs = _job_names(link, columns)
        own = catalogue.shop
        shop = Draft(
            own.times[rows], jobs, own.stages, own.time_axis, products=own, product_of=rows
        )
        _multiply(shop, _factors(link, catalogue, rows, columns))
        details.state_planned(columns, shop)
    log.use(table, columns.chosen.get("job_column"), "job")
    log.use(table, link.column, "product" if _is_by_product(link) else "job")
    _doubt_setups(link, rows, log)
    for title, cells in own.labels.items():
        shop.labels.setdefault(title, list(map(cells.__getitem__, rows)))
    return shop


def _without_closed(link: Link, log: ReadLog) -> Link:
    table, grid = link.orders.table, link.orders.grid
    with link.orders.naming():
        closed = table.body.rows[~status.open_rows(table, log)]
    if not len(closed):
        return link
    return link._replace(orders=replace(link.orders, grid=grid.take(~np.isin(grid.rows, closed))))


def _multiply(shop: Draft, factors: dict[str, Floats]) -> None:
    """From the times of each order's product to its own."""
    assert shop.products is not None
    shop.times = tidy(shop.times * np.column_stack([factors[name] for name in shop.stage_names]))
    for own, log in shop.products.by_machine:
        times = own.times[shop.product_of] * np.column_stack([factors[h] for h in own.headers])
        shop.state(log, replace(own, times=tidy(times)))
        shop.times[:, own.stage] = shortest(tidy(times))


def _doubt_setups(link: Link, rows: list[int], log: ReadLog) -> None:
    """A product's setup reads two ways once that product is ordered twice."""
    table = link.products.table
    if log.options.setups_per or len(set(rows)) == len(rows):
        return
    for column in filter(table.is_numeric, table.with_role(Role.SETUP)):
        if not matching.setups_per(table.headers[column], table.written[column]):
            log.assume(
                f"{table.title(column)} is needed before every order, even after the same product",
                f"otherwise {log.spell_column(table, column, 'setup per product')}, or for all "
                + log.spell("setups_per", "product"),
            )


def _with_options_for(table: Table, log: ReadLog, others: tuple[str, ...], other: Table) -> ReadLog:
    """Without the options that are meant for the other sheet."""
    ignored = log.options.ignore_columns
    if isinstance(ignored, str) and not matches(ignored, [*table.headers, *other.headers]):
        ignored = ignored.split(",")
    keys = [] if ignored is None else [ignored] if isinstance(ignored, str | int) else ignored
    own = [k for k in keys if matches(k, table.headers) or not matches(k, other.headers)]
    return log.settled(**dict.fromkeys(others), ignore_columns=own or None)


def _products_of(link: Link, catalogue: Draft, log: ReadLog) -> list[int]:
    known, texts = Names(catalogue.job_names), link.orders.texts(link.column)
    row_of = {}
    for name in dict.fromkeys(texts):
        if (found := known.find(name)) is None:
            raise link.orders.cell(texts.index(name), link.column).fault(
                f"is no product of {link.products.place}: it has "
                f"{listed(map(show, known.names), 2 * BRIEFLY)}"
            )
        row_of[name] = found
    rows = list(map(row_of.__getitem__, texts))
    if not _is_by_product(link) and (spare := set(range(len(catalogue.times))) - set(rows)):
        log.assume(
            f"{listed(show(known.names[row]) for row in sorted(spare))} can be left out",
            f"{link.orders.place} does not list them",
        )
    return rows


def _is_by_product(link: Link) -> bool:
    """Whether the times are a product's, as against those of the order itself."""
    return not links.is_of_orders(link.orders.table.headers[link.column])


def _job_names(link: Link, columns: Columns) -> list[str]:
    table = columns.table
    named = [c for c in table.with_role(Role.JOB, Role.ID) if c != link.column]
    named.sort(
        key=lambda c: (
            not table.told[c],
            not links.is_of_orders(table.headers[c]),
            table.repeats(c),
        )
    )
    named = [c for c in named if not terms.PRODUCT.is_in(table.headers[c])]
    if link.column and table.labels[0].role is None and not table.repeats(0):
        named += [0] * (not table.is_numeric(0) or len(link.orders.time_columns) > 1)
    columns.choose("job_column", named if _is_by_product(link) else [link.column])
    column = columns.chosen.get("job_column", link.column)
    texts = table.body.column_texts(column)
    if table.repeats(column) and column != link.column:  # An order with several lines.
        of_products = table.body.column_texts(link.column)
        texts = [f"{a} {b}".strip() for a, b in zip(texts, of_products, strict=True)]
    return distinct(texts, "J")


def _factors(
    link: Link, catalogue: Products, rows: list[int], columns: Columns
) -> dict[str, Floats]:
    """For each stage and each header of a machine, what the products' times are multiplied by."""
    table, log, shop = columns.table, columns.log, catalogue.shop
    column = _quantity_column(link, columns, catalogue)
    factors = dict.fromkeys(catalogue.pieces, np.ones(len(rows)))
    headers = {own.stage: own.headers for own, _ in shop.by_machine}
    used = [n for at, name in enumerate(shop.stage_names) for n in headers.get(at, [name])]
    if column is None:
        if any((pieces or 0) > 0 for pieces in catalogue.pieces.values()):
            remedy = f"{log.spell_meaning('HEADER', 'quantity')} names the quantities"
            log.assume("each order is for one piece", remedy)
        return factors
    quantities, sizes = _quantities(columns, column), _batch_sizes(shop, rows, log)
    is_told = log.options.quantity_column is not None or table.told[column] is not None
    for name in dict.fromkeys(used):
        pieces = catalogue.pieces[name]
        if pieces is None and not (_is_by_product(link) or is_told):
            columns.doubt_quantity(column)
        elif pieces is None or pieces > 0:
            factors[name] = _in_own_unit(name, catalogue, rows, columns) / (pieces or 1)
        elif pieces == PER_BATCH and terms.BATCH.is_in(table.headers[column].split(" ")[-1]):
            factors[name] = quantities  # They count batches.
        elif pieces == PER_BATCH and sizes is not None:
            factors[name] = np.ceil(tidy(quantities / sizes))
        elif pieces == PER_BATCH:
            log.assume("each order is one batch", "otherwise give each product a 'Batch size'")
    if None in map(catalogue.pieces.get, used) and sizes is not None:
        log.assume("the times are per piece", "otherwise head them like 'Mix (min per batch)'")
    return factors


def _quantities(columns: Columns, column: int) -> Floats:
    table = columns.table
    values = Values(table, columns.log, [], columns.chosen, {})
    values.refuse(column, ~table.body.filled[:, column], "is blank")
    columns.log.use(table, column, "quantity", table.labels[column].stated.name or None)
    return values.plain(column)


def _in_own_unit(stage: str, catalogue: Products, rows: list[int], columns: Columns) -> Floats:
    """The orders' quantities in the unit of a stage's rate: litres for "L/h"."""
    table, log, main = columns.table, columns.log, columns.chosen["quantity_column"]
    wanted, header = catalogue.amounts.get(stage), table.headers[main]
    is_measured = any(units.amount(word).is_physical for word in units.fold(header).split())
    if wanted is None or (wanted is PIECES and not is_measured):
        return _quantities(columns, main)
    for column in filter(table.is_numeric, [main, *columns.free()]):
        is_count = (
            wanted is PIECES and column != main and table.labels[column].role is Role.QUANTITY
        )
        if size := units.size_in(table.headers[column], wanted) or (1.0 if is_count else None):
            return _quantities(columns, column) * size
    for title in catalogue.shop.titles[1:] if not is_measured else ():
        sizes = [catalogue.shop.labels[title][row] for row in rows]
        if (size := units.size_in(title, wanted)) and all(
            isinstance(own, int | float) for own in sizes
        ):
            log.ledger.promote(title, "the size of one piece")
            remedy = f"otherwise {log.spell_meaning(title, 'ignore')}"
            log.assume(f"{show(title)} is the size of one piece, for {show(stage)}", remedy)
            return _quantities(columns, main) * np.array(sizes, np.float64) * size
    is_mixed = len({own.measure for own in catalogue.amounts.values()}) > 1
    problem = (
        f"{show(stage)} goes by {wanted.measure}, and no column of the orders is in such a unit"
    )
    if is_measured or (is_mixed and wanted.is_physical):
        remedy = log.spell_meaning("HEADER", "quantity (UNIT)")
        raise ReadError(f"{problem}; add one, or give {remedy}")
    if is_mixed or (wanted.is_physical and terms.PIECE.is_in(header)):
        log.doubt(
            table, main, f"{table.title(main)} counts for every stage", "quantity (UNIT)", problem
        )
    return _quantities(columns, main)


def _quantity_column(link: Link, columns: Columns, catalogue: Products) -> int | None:
    table = columns.table
    numeric = [c for c in columns.free() if table.is_numeric(c) and c != link.column]
    named = [column for column in table.with_role(Role.QUANTITY) if column in numeric]
    named = [column for column in named if not links.is_batch_size(table.headers[column])] or named
    fitting = [
        c
        for c in numeric
        if any(units.size_in(table.headers[c], own) for own in catalogue.amounts.values())
    ]
    likely = [c for c in numeric if terms.AMOUNT.is_in(table.headers[c])]
    unknown = [
        c
        for c in numeric
        if table.labels[c].role is None and not matching.topic_of(table.headers[c])
    ]
    unknown = [column for column in unknown if not is_count(table.body.numbers[:, column])]
    column = columns.choose("quantity_column", named or fitting or likely or unknown)
    if column is not None and len(named) != 1 and column not in fitting:
        columns.log.doubt(table, column, f"{table.title(column)} holds the quantities", "label")
    return columns.chosen.get("quantity_column")


def _batch_sizes(catalogue: Draft, rows: list[int], log: ReadLog) -> Floats | None:
    for title, cells in catalogue.labels.items():
        sizes = [cells[row] for row in rows]
        is_named = terms.BATCH.is_in(title)
        if is_named and all(isinstance(size, int | float) and size > 0 for size in sizes):
            log.ledger.promote(title, "batch size")
            return np.array(sizes, dtype=float)
    return None
