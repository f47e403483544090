"""Sorting a plant's sheets by their content."""

from __future__ import annotations

from dataclasses import dataclass, field

from mga._problem.fields import Field, Kind
from mga._readers.grids.converter import Cell
from mga._readers.headers import terms, words
from mga._readers.headers.words import Role
from mga._readers.log import ReadLog
from mga._readers.plant import calendar_columns, changeover_tables, details, links, stages, waits
from mga._readers.plant.links import Link
from mga._readers.plant.settings import Settings
from mga._readers.plant.sheet import Sheet


@dataclass
class Survey:
    settings: Settings = field(default_factory=Settings)
    changeovers: list[changeover_tables.Layout] = field(default_factory=list)
    stages: list[stages.StageList] = field(default_factory=list)
    calendars: list[calendar_columns.Layout] = field(default_factory=list)
    #: Sheets of setups or waits for each product, with the field that they give.
    per_product: list[tuple[Field, Sheet]] = field(default_factory=list)
    orders: list[Link] = field(default_factory=list)
    details: list[Sheet] = field(default_factory=list)
    #: Times, notes, and whatever is not understood.
    rest: list[Sheet] = field(default_factory=list)

    @property
    def has_rules(self) -> bool:
        is_listed = any(found.rules or found.machine is not None for found in self.stages)
        has_calendar = any(own.is_of_shifts or own.is_announced for own in self.calendars)
        return bool(self.changeovers or self.orders) or is_listed or has_calendar

    @property
    def is_of_a_plant(self) -> bool:
        others = (self.settings, self.stages, self.calendars, self.per_product, self.details)
        return self.has_rules or any(others)

    def locate(self, text: str) -> Cell | None:
        """The first cell with this text among the products, orders and times."""
        joined = [sheet for link in self.orders for sheet in (link.products, link.orders)]
        for sheet in joined + self.details + self.rest:
            for column in (c for c in sheet.columns if text in sheet.table.distinct_texts(c)):
                return sheet.cell(sheet.texts(column).index(text), column)
        return None


def survey(sheets: list[Sheet], log: ReadLog, *, beside_times: bool) -> Survey:
    """A sheet is taken apart only if one of its pieces is more than a table of times."""
    tables = []
    for sheet in sheets:
        pieces = sheet.pieces()
        tables += pieces if len(pieces) > 1 and _sorted(pieces, log).has_rules else [sheet]
    return _sorted(tables, log) if beside_times or len(tables) > 1 else Survey(rest=tables)


def _sorted(sheets: list[Sheet], log: ReadLog) -> Survey:
    found, others = Survey(), []
    left = [found.settings.take_from(whole) for whole in sheets if whole.grid.filled.any()]
    tables = {
        own: changeover_tables.recognised(own) for own in left if own and own.grid.filled.any()
    }
    for sheet, changeovers in tables.items():
        beside = [other for other in tables if other is not sheet and not tables[other]]
        if changeovers:
            found.changeovers.append(changeovers)
        elif (
            listed := stages.recognised(sheet) or stages.recognised_beside(sheet, beside)
        ) and not _lists_stops(sheet, listed):
            found.stages.append(listed)
        elif calendar := calendar_columns.recognised(sheet):
            found.calendars.append(calendar)
        elif sheet.grid.numeric.any() and (rule := _rule_of(sheet)):
            found.per_product.append((rule, sheet))
        else:
            others.append(sheet)
    found.orders = _orders(others, log)
    taken = [sheet for link in found.orders for sheet in (link.orders, link.products)]
    for sheet in (sheet for sheet in others if sheet not in taken):
        (found.details if details.recognises(sheet, others) else found.rest).append(sheet)
    return found


def _lists_stops(sheet: Sheet, listed: stages.StageList) -> bool:
    """ "Available from" and "until" are a stop's two ends, and not a ready time."""
    is_only_ready = all(own.kind is Kind.MOMENT for own in listed.rules.values())
    return is_only_ready and sum(map(sheet.has_dates, sheet.columns)) > 1


def _rule_of(sheet: Sheet) -> Field | None:
    """By its name or a title, or by the header of its one column of numbers."""
    titles = [t for t in sheet.titles if words.label(t).sure or len(words.label(t).roles) > 1]
    titles = [t for t in titles if not words.label(t).numbered and " and " not in t]
    if rule := waits.field_in(*titles):
        return rule
    table = sheet.table
    numeric = [column for column in sheet.columns[1:] if table.is_numeric(column)]
    numeric = [
        c
        for c in numeric
        if not (table.labels[c].role is Role.MACHINE and terms.TO.is_in(table.headers[c]))
    ]
    rules = [waits.field_in(table.headers[column]) for column in numeric]
    is_of_orders = table.with_role(Role.QUANTITY, *links.PLANNED)
    return (
        None
        if None in rules or is_of_orders
        else min(filter(None, rules), key=lambda own: own.name, default=None)
    )


def _orders(sheets: list[Sheet], log: ReadLog) -> list[Link]:
    """Each list of orders with the times that suit it best, the likeliest first."""
    found = []
    for orders in sheets:
        own = [links.link(orders, other, log) for other in sheets if other is not orders]
        if best := max(filter(None, own), key=_preference, default=None):
            found.append(best)
    found = [link for link in found if all(link.orders is not other.products for other in found)]
    return sorted(found, key=lambda link: not link.orders.table.with_role(*links.PLANNED))


def _preference(link: Link) -> tuple[float, ...]:
    """Beside the times, another sheet may give the same products' costs."""
    role = words.label(link.products.name).role
    return (
        *link.score[:2],
        role is not Role.MEASURE,
        role in (Role.TIME, Role.RATE),
        links.is_marked(link.products),
        *link.score,
    )
