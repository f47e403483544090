"""Putting a plant's sheets together."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from mga._readers.errors import as_read_errors
from mga._readers.headers import names
from mga._readers.ledger import ANOTHER_INSTANCE
from mga._readers.log import ReadLog
from mga._readers.plant import details, line, orders, stages
from mga._readers.plant.links import Link
from mga._readers.plant.sheet import Sheet
from mga._readers.plant.survey import Survey, survey
from mga._readers.resolving.draft import Draft, Entry
from mga._readers.workbook import sheets as plain_sheets

_Start = Callable[[ReadLog], Draft]


def entries(
    sheets: list[Sheet], shops: list[Entry], read: plain_sheets.Reader, log: ReadLog
) -> list[Entry] | None:
    """The plant's shops, or None if it is no plant. `shops` are times that are in no table."""
    plain_sheets.refuse_own_routes([sheet.grid for sheet in sheets] if sheets[1:] else [])
    found = survey(sheets, log, beside_times=bool(shops))
    has_times = found.orders or shops or any(sheet.grid.numeric.any() for sheet in found.rest)
    if not found.is_of_a_plant or not has_times:
        return None
    if found.orders:
        return [
            Entry(
                link.orders.name if len(found.orders) > 1 else None,
                partial(_assemble, found, partial(_from_orders, link, found, shops)),
            )
            for link in found.orders
        ]
    by_name = dict(zip(distinct_names(found.rest), found.rest, strict=True))
    own = shops or plain_sheets.entries({n: s.grid for n, s in by_name.items()}, read, log)
    return [
        Entry(
            entry.name or None,
            partial(_assemble, found, partial(_from_times, entry, found)),
        )
        for entry in own
    ]


def distinct_names(sheets: list[Sheet]) -> list[str]:
    return (
        names.distinct([sheet.name for sheet in sheets], "table ")
        if sheets[1:]
        else [s.name for s in sheets]
    )


def _assemble(found: Survey, start: _Start, log: ReadLog) -> Draft:
    listed = frozenset().union(*(stages.keys(own) for own in found.stages))
    homes = {name: home for own in found.stages for name, home in stages.homes(own).items()}
    log = replace(found.settings.applied_to(log), in_plant=True, stages=listed, homes=homes)
    with as_read_errors():
        shop = start(log)
        line.state_rules(found, shop, log)
    return shop


def _from_times(entry: Entry, found: Survey, log: ReadLog) -> Draft:
    shop = entry.read(log)
    _put_in_route_order(found, shop, log)
    for sheet in found.details:
        details.add(sheet, shop, log)
    return shop


def _from_orders(link: Link, found: Survey, shops: list[Entry], log: ReadLog) -> Draft:
    products = orders.read_products(link, log)
    _put_in_route_order(found, products.shop, log)
    of_orders = [sheet for sheet in found.details if not details.add(sheet, products.shop, log)]
    shop = orders.join(link, products, log)
    for sheet in of_orders:
        details.add(sheet, shop, log)
    for other in found.orders:
        for sheet in {other.orders, other.products} - {link.orders, link.products}:
            log.ledger.enter_whole(sheet.grid, ANOTHER_INSTANCE)
    for entry in (entry for entry in shops if entry.name):
        log.assume(f"{entry.name!r} can be left out", f"{link.products.place} gives the times")
    return shop


def _put_in_route_order(found: Survey, shop: Draft, log: ReadLog) -> None:
    for listed in found.stages:
        stages.in_route_order(stages.for_shop(listed, shop), shop, log)
