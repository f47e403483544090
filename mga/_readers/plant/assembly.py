"""Putting a plant's sheets together."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from mga._problem.instance import Instance
from mga._readers.account import Account, Entry, as_read_errors
from mga._readers.headers import names
from mga._readers.layouts import wide
from mga._readers.plant import details, line, orders, stages
from mga._readers.plant.links import Link
from mga._readers.plant.sheet import Sheet
from mga._readers.plant.survey import Survey, survey
from mga._readers.workbook import sheets as plain_sheets

#: Reads the shop, and the same with a job for each product.
_Start = Callable[[Account], tuple[Instance, Instance]]


def entries(
    sheets: list[Sheet], shops: list[Entry], read: plain_sheets.Reader, account: Account
) -> list[Entry] | None:
    """The plant's shops, or None if it is no plant. `shops` are times that are in no table."""
    found = survey(sheets, account, beside_times=bool(shops))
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
    own = shops or plain_sheets.entries({n: s.grid for n, s in by_name.items()}, read, account)
    return [
        Entry(
            entry.name or None,
            partial(_assemble, found, partial(_from_times, entry, found, bool(shops))),
        )
        for entry in own
    ]


def distinct_names(sheets: list[Sheet]) -> list[str]:
    return (
        wide.distinct([sheet.name for sheet in sheets], "table ")
        if sheets[1:]
        else [s.name for s in sheets]
    )


def _assemble(found: Survey, start: _Start, account: Account) -> Instance:
    listed = frozenset().union(*(stages.keys(own) for own in found.stages))
    account = replace(found.settings.applied_to(account), in_plant=True, stages=listed)
    with as_read_errors():
        shop, catalogue = start(account)
        return line.with_rules(found, shop, catalogue, account)


def _from_times(
    entry: Entry, found: Survey, is_apart: bool, account: Account
) -> tuple[Instance, Instance]:
    shop = _in_route_order(found, entry.read(account), account)
    shop, unused = _with_details(found.details, shop, account)
    _tell_rest(found.rest * is_apart + unused, shop, account)
    return shop, shop


def _from_orders(
    link: Link, found: Survey, shops: list[Entry], account: Account
) -> tuple[Instance, Instance]:
    products = orders.read_products(link, account)
    bare = [names.stage_name(name) for name in products.shop.machine_names]
    pieces = dict(zip(bare, products.pieces, strict=True))
    catalogue = products.shop
    if len(pieces) == len(bare):
        catalogue = _in_route_order(found, catalogue.replace(machine_names=bare), account)
        products = products._replace(pieces=[pieces[name] for name in catalogue.machine_names])
    catalogue, unused = _with_details(found.details, catalogue, account)
    shop = orders.join(link, products._replace(shop=catalogue), account)
    shop, unused = _with_details(unused, shop, account)
    _tell_rest(unused + found.rest, shop, account)
    for entry in (entry for entry in shops if entry.name):
        account.assume(f"{entry.name!r} can be left out", f"{link.products.place} gives the times")
    return shop, catalogue


def _in_route_order(found: Survey, shop: Instance, account: Account) -> Instance:
    for listed in found.stages:
        shop = stages.in_route_order(stages.for_shop(listed, shop), shop, account)
    return shop


def _with_details(
    sheets: list[Sheet], shop: Instance, account: Account
) -> tuple[Instance, list[Sheet]]:
    """The shop, and the sheets that say nothing about its jobs."""
    unused = []
    for sheet in sheets:
        more = details.added(sheet, shop, account)
        shop = more or shop
        unused += [sheet] * (more is None)
    return shop, unused


def _tell_rest(sheets: list[Sheet], shop: Instance, account: Account) -> None:
    for sheet in sheets:
        line.tell_left_out(sheet, account, shop)
