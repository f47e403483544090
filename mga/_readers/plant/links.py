"""Which sheet lists orders for which sheet of times, and by which column."""

from __future__ import annotations

from typing import NamedTuple

from mga._readers.grids.table import is_count
from mga._readers.headers import names, terms, words
from mga._readers.headers.names import Names
from mga._readers.headers.words import Role
from mga._readers.layouts import long_columns
from mga._readers.log import ReadLog
from mga._readers.plant.sheet import Sheet

PLANNED = (Role.DUE, Role.RELEASE, Role.WEIGHT, Role.PRIORITY)
#: With fewer of its names among the products, a column is about something else.
LEAST_SHARE = 0.5
_KEYS = (None, Role.JOB, Role.ID, Role.OTHER, Role.PROCESS, Role.ROUTE)


class Link(NamedTuple):
    orders: Sheet
    #: The column that names each order's product.
    column: int
    products: Sheet
    #: The column of those names among the products, or None if they are its headers.
    key: int | None
    #: The higher, the surer.
    score: tuple[float, ...]


def link(orders: Sheet, products: Sheet, log: ReadLog) -> Link | None:
    if not _has_fewer_times(orders, products):
        return None
    found = [
        candidate
        for key, known in _keys(products, log).items()
        for column in orders.table.with_role(*_KEYS)
        if (candidate := _candidate(orders, column, products, key, known))
    ]
    best = max(found, key=lambda candidate: candidate.score, default=None)
    return best if best and _lists_jobs(best) else None


def _has_fewer_times(orders: Sheet, products: Sheet) -> bool:
    """Orders may have numbers under unknown headers, but not what looks like the same times."""
    own, theirs = orders.time_columns, products.time_columns
    stages = names.Stages(products.table.headers[column] for column in theirs)
    if not theirs or not own:
        return bool(theirs)
    if stages.share_of(orders.table.headers[column] for column in own):
        return False
    has_quantity = bool(orders.table.with_role(Role.QUANTITY))
    if is_marked(orders):
        return has_quantity and len(own) < len(theirs) and not products.table.with_role(Role.DUE)
    is_sure = has_quantity and not products.table.with_role(Role.QUANTITY)
    return is_sure or len(own) < len(theirs) or is_marked(products)


def is_marked(sheet: Sheet) -> bool:
    labels = [sheet.table.labels[column] for column in sheet.time_columns]
    return any(label.role is not None or label.is_timed for label in labels)


def _keys(products: Sheet, log: ReadLog) -> dict[int | None, Names]:
    table = products.table
    is_long = bool(long_columns.headed(table, Role.MACHINE, Role.STEP)) or (
        long_columns.is_long(table, log.settled(time_column=None))
    )
    keys: dict[int | None, Names] = {
        column: Names(table.distinct_texts(column))
        for column in table.with_role(*_KEYS)
        if not column or column not in products.time_columns
        if is_long or not table.repeats(column) or terms.PRODUCT.is_in(table.headers[column])
    }
    return keys | {None: Names(table.headers[1:])}


def _candidate(
    orders: Sheet, column: int, products: Sheet, key: int | None, known: Names
) -> Link | None:
    header, other = orders.table.headers[column], "" if key is None else products.table.headers[key]
    is_product = terms.PRODUCT.is_in(header)
    is_same = bool(header) and names.key(header) == names.key(other)
    share = known.share_of(orders.table.distinct_texts(column))
    is_by_chance = orders.table.is_numeric(column) and not (is_product or is_same)
    if is_by_chance and (orders.table.labels[column].role is not Role.JOB or key is None):
        return None
    if share < LEAST_SHARE and not (is_product and terms.PRODUCT.is_in(other)):
        return None
    is_single = key is None or not products.table.repeats(key)
    # Times that are given for each order are that order's, whatever its product.
    is_own = is_same and share == 1 and is_of_orders(header) and not orders.table.repeats(column)
    score = (
        share >= LEAST_SHARE,
        is_product + 2 * is_own,
        is_single,
        share,
        is_same,
        len(known.names),
    )
    return Link(orders, column, products, key, score)


def _lists_jobs(found: Link) -> bool:
    """As against saying more about each product, such as its family."""
    sheet, table = found.orders, found.orders.table
    is_product = terms.PRODUCT.is_in(table.headers[found.column])
    quantities = [c for c in table.with_role(Role.QUANTITY) if table.is_numeric(c)]
    is_planned = bool(table.with_role(*PLANNED))
    if any(label.role in (Role.MACHINE, Role.STEP) and label.sure for label in table.labels):
        has_names = any(map(is_of_orders, table.headers))
        return is_product and bool(quantities) and (is_planned or has_names)
    if not all(is_batch_size(table.headers[column]) for column in quantities):
        return True
    is_named = any(map(is_of_orders, [sheet.name, *table.headers[: found.column]]))
    has_own_names = found.column > 0 and not is_count(table.body.numbers[:, 0])
    is_unknown = has_own_names and bool(sheet.time_columns)
    is_dated = is_product and bool(table.with_role(Role.DUE))
    return is_dated or is_unknown or (is_named and (is_product or found.column > 0))


def is_batch_size(header: str) -> bool:
    return terms.BATCH.is_in(header.replace("_", " ").partition(" ")[0])


def is_of_orders(text: str) -> bool:
    return words.label(text).role is Role.JOB and not terms.PRODUCT.is_in(text)
