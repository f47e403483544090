"""Orders: a job for each, with its product's times for its quantity."""

from __future__ import annotations

from typing import Any

import numpy as np

from mga._base.checks import show
from mga._problem.instance import PER_JOB, Instance
from mga._readers.account import BRIEFLY, Account, build, check_shop_size, listed, matches
from mga._readers.grids.table import Table, is_count
from mga._readers.grids.values import Floats, Values, tidy
from mga._readers.headers import terms
from mga._readers.headers.names import Names
from mga._readers.headers.words import Role
from mga._readers.layouts import setups, wide
from mga._readers.layouts.columns import Columns
from mga._readers.plant import details, links, products
from mga._readers.plant.links import Link
from mga._readers.plant.products import PER_BATCH, Products

_FOR_ORDERS = ("job_column", "weight_column", "due_column", "release_column", "quantity_column")
_FOR_PRODUCTS = ("machine_columns", "time_column")


def read_products(link: Link, account: Account) -> Products:
    own = _with_options_for(link.products.table, account, _FOR_ORDERS, link.orders.table)
    with link.products.naming():
        return products.read(link, own)


def join(link: Link, catalogue: Products, account: Account) -> Instance:
    sheet, table = link.orders, link.orders.table
    rows = _products_of(link, catalogue.shop, account)
    check_shop_size(len(rows), catalogue.shop.n_machines, sheet.place)
    with sheet.naming():
        columns = Columns(
            table, _with_options_for(table, account, _FOR_PRODUCTS, link.products.table)
        )
        jobs = _job_names(link, columns)
        times = tidy(catalogue.shop.times[rows] * _factors(link, catalogue, rows, columns))
        given = details.planned(columns, catalogue.shop.time_unit, float(times.sum()))
    account.note(f"orders from {sheet.place}, by {table.name(link.column)}")
    _doubt_setups(link, rows, account)
    arguments = _for_orders(catalogue.shop, rows)
    given["job_columns"] |= {
        title: cells
        for title, cells in arguments.get("job_columns", {}).items()
        if title not in given["job_columns"]
    }
    details.tell_unused(sheet, columns, link.column)
    return build(times, **arguments | given | {"job_names": jobs})


def _doubt_setups(link: Link, rows: list[int], account: Account) -> None:
    """A product's setup reads two ways once that product is ordered twice."""
    table = link.products.table
    if account.options.setups_per or len(set(rows)) == len(rows):
        return
    for column in filter(table.is_numeric, table.with_role(Role.SETUP)):
        if not setups.stated_in(table.headers[column]):
            account.assume(
                f"{table.title(column)} is needed before every order, even after the same product",
                "add 'per order' or 'per product' to its header, or give "
                + account.spell("setups_per", "product"),
            )


def _with_options_for(
    table: Table, account: Account, others: tuple[str, ...], other: Table
) -> Account:
    """Without the options that are meant for the other sheet."""
    ignored = account.options.ignore_columns
    if isinstance(ignored, str) and not matches(ignored, [*table.headers, *other.headers]):
        ignored = ignored.split(",")
    keys = [] if ignored is None else [ignored] if isinstance(ignored, str | int) else ignored
    own = [k for k in keys if matches(k, table.headers) or not matches(k, other.headers)]
    return account.settled(**dict.fromkeys(others), ignore_columns=own or None)


def _products_of(link: Link, catalogue: Instance, account: Account) -> list[int]:
    known, rows = Names(catalogue.job_names), []
    for row, name in enumerate(link.orders.texts(link.column)):
        if (found := known.find(name)) is None:
            raise link.orders.cell(row, link.column).fault(
                f"is no product of {link.products.place}: it has "
                f"{listed(map(show, known.names), 2 * BRIEFLY)}"
            )
        rows.append(found)
    if not _is_by_product(link) and (spare := set(range(catalogue.n_jobs)) - set(rows)):
        account.assume(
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
    named.sort(key=lambda c: (not links.is_of_orders(table.headers[c]), table.repeats(c)))
    named = [c for c in named if not terms.PRODUCT.is_in(table.headers[c])]
    if link.column and table.labels[0].role is None and not table.repeats(0):
        named += [0] * (not table.is_numeric(0) or len(link.orders.time_columns) > 1)
    columns.choose("job_column", named if _is_by_product(link) else [link.column])
    column = columns.chosen.get("job_column", link.column)
    texts = table.body.column_texts(column)
    if table.repeats(column) and column != link.column:  # An order with several lines.
        of_products = table.body.column_texts(link.column)
        texts = [f"{a} {b}".strip() for a, b in zip(texts, of_products, strict=True)]
    return wide.distinct(texts, "J")


def _factors(link: Link, catalogue: Products, rows: list[int], columns: Columns) -> Floats:
    """By order and stage, what the product's time is multiplied by."""
    table, account = columns.table, columns.account
    column, factors = _quantity_column(link, columns), np.ones((len(rows), len(catalogue.pieces)))
    if column is None:
        if any((pieces or 0) > 0 for pieces in catalogue.pieces):
            remedy = f"{account.spell('quantity_column')} names the quantities"
            account.assume("each order is for one piece", remedy)
        return factors
    values = Values(table, account, [], columns.chosen, {})
    values.refuse(column, ~table.body.filled[:, column], "is blank")
    quantities, sizes = values.plain(column), _batch_sizes(catalogue.shop, rows)
    is_per_piece = _is_by_product(link) or account.options.quantity_column is not None
    for stage, pieces in enumerate(catalogue.pieces):
        if pieces is None and not is_per_piece:
            columns.doubt_quantity(column)
        elif pieces is None or pieces > 0:
            factors[:, stage] = quantities / (pieces or 1)
        elif pieces == PER_BATCH and terms.BATCH.is_in(table.headers[column].split(" ")[-1]):
            factors[:, stage] = quantities  # They count batches.
        elif pieces == PER_BATCH and sizes is not None:
            factors[:, stage] = np.ceil(tidy(quantities / sizes))
        elif pieces == PER_BATCH:
            account.assume("each order is one batch", "otherwise give each product a 'Batch size'")
    if None in catalogue.pieces and sizes is not None:
        account.assume("the times are per piece", "otherwise head them like 'Mix (min per batch)'")
    account.note(f"quantity from {table.name(column)}")
    return factors


def _quantity_column(link: Link, columns: Columns) -> int | None:
    table = columns.table
    numeric = [c for c in columns.free() if table.is_numeric(c) and c != link.column]
    named = [column for column in table.with_role(Role.QUANTITY) if column in numeric]
    likely = [c for c in numeric if terms.AMOUNT.is_in(table.headers[c])]
    unknown = [c for c in numeric if table.labels[c].role is None]
    unknown = [column for column in unknown if not is_count(table.body.numbers[:, column])]
    column = columns.choose("quantity_column", named or likely or unknown)
    if column is not None and len(named) != 1:
        remedy = f"{columns.account.spell('quantity_column')} names another, or 0 for none"
        columns.account.assume(f"{table.title(column)} holds the quantities", remedy)
    return columns.chosen.get("quantity_column")


def _batch_sizes(catalogue: Instance, rows: list[int]) -> Floats | None:
    for title, cells in (catalogue.job_columns or {}).items():
        sizes = [cells[row] for row in rows]
        is_named = terms.BATCH.is_in(title)
        if is_named and all(isinstance(size, int | float) and size > 0 for size in sizes):
            return np.array(sizes, dtype=float)
    return None


def _for_orders(catalogue: Instance, rows: list[int]) -> dict[str, Any]:
    """The products' arguments other than their times, with a row for each order."""
    arguments = catalogue._arguments()
    del arguments["times"]
    for field in (*PER_JOB, "families", "min_waits", "max_waits"):
        if (values := arguments.get(field)) is not None and values.ndim > field.endswith("waits"):
            arguments[field] = values[rows]
    has_tables = catalogue.setup_times is not None or catalogue.initial_setups is not None
    if has_tables and catalogue.families is None:
        arguments["families"] = rows
        if catalogue.initial_setups is not None or np.ndim(arguments["setup_times"]) > 1:
            arguments["families"] = [catalogue.job_names[row] for row in rows]
            arguments["family_names"] = catalogue.job_names
    columns = arguments.get("job_columns", {}).items()
    return arguments | {"job_columns": {t: [cells[row] for row in rows] for t, cells in columns}}
