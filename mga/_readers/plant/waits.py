"""Waits on a sheet of their own: for each product and stage, or from one stage to the next."""

from __future__ import annotations

import numpy as np

from mga._base.checks import show
from mga._problem.fields import Field, Per
from mga._readers.errors import listed
from mga._readers.grids.converter import Converter
from mga._readers.headers import matching, terms
from mga._readers.log import ReadLog
from mga._readers.plant.machines import Machines
from mga._readers.plant.sheet import Sheet
from mga._readers.resolving import changeovers
from mga._readers.resolving.draft import ByJob, ByStage, Change, Draft


def field_in(*texts: str) -> Field | None:
    """The first that they name of the fields for each operation or gap."""
    named = filter(None, map(matching.stage_field, texts))
    return next(
        (f for f in named if f.is_per_operation or (Per.GAP in f.axes and not f.stands_for)), None
    )


def between_stages(sheet: Sheet, machines: Machines, log: ReadLog) -> list[ByStage] | None:
    """From a list with a row for each gap, or None if the sheet is no such list."""
    table = sheet.table
    ends = [c for c in sheet.columns if machines.stages.share_of(table.distinct_texts(c)) > 0]
    ends = [c for c in ends if not table.labels[c].is_timed][:2]
    if len(ends) != 2 or not terms.FROM.is_in(table.headers[ends[0]]):
        return None
    gaps, found = [], []
    for row in sheet.rows:
        before, after = (machines.named(sheet.cell(row, column)) for column in ends)
        if not before or not after or after[0][0] != before[0][0] + 1:
            raise sheet.cell(row, ends[1]).fault("is not the stage after the one beside it")
        gaps.append(before[0][0])
    sheet.use(log, {ends[0]: "from", ends[1]: "to"})
    numeric = [c for c in sheet.columns if c not in ends and table.is_numeric(c)]
    for column in numeric:
        is_plain = len(numeric) == 1 or table.labels[column].is_timed
        if own := field_in(table.headers[column], *sheet.titles * is_plain):
            cells = [sheet.cell(row, column) for row in sheet.rows]
            found.append(ByStage(own, sheet.place, cells, gaps, unit=sheet.unit(column)))
            sheet.use(log, {column: own.header.lower()})
    return found


def per_product(
    own: Field, place: str, entries: list[Change], shop: Draft, converter: Converter
) -> ByJob:
    title = changeovers.attribute_of(entries, shop)
    known, _ = changeovers.known_values(title, shop)
    numbers = np.full((len(known.names) + 1, shop.n_stages), np.nan)
    everywhere = slice(shop.n_stages - (Per.GAP in own.axes))
    for stage, _, product, time, unit, machine in entries:
        if machine:
            raise time.fault(f"is a wait after {show(machine)} alone; give it for the whole stage")
        if (row := known.find(product.text)) is None:
            raise product.fault(f"is no job or product: there are {listed(map(show, known.names))}")
        if not time.is_unlimited:
            numbers[row, everywhere if stage is None else stage] = converter.span(time, unit)
    converter.log.ledger.promote(title, "product")
    rows = [-1 if row is None else row for row in map(known.find, shop.attribute(title))]
    return ByJob(own, place, numbers[rows], range(shop.n_stages))
