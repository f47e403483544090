"""Waits on a sheet of their own: for each product and stage, or from one stage to the next."""

from __future__ import annotations

import numpy as np

from mga._base.checks import show
from mga._problem.instance import Instance
from mga._readers.account import listed
from mga._readers.grids.scale import Scale, typed
from mga._readers.headers import terms
from mga._readers.layouts import job_rules, stage_rules
from mga._readers.layouts.stage_rules import Rules
from mga._readers.plant import changeover_tables, changeovers
from mga._readers.plant.details import attributes
from mga._readers.plant.machines import Machines
from mga._readers.plant.sheet import Sheet


def between_stages(sheet: Sheet, machines: Machines, scale: Scale) -> Rules | None:
    """From a list with a row for each gap, or None if the sheet is no such list."""
    table, count = sheet.table, len(machines.stages.names)
    ends = [c for c in sheet.columns if machines.stages.share_of(table.distinct_texts(c)) > 0]
    if len(ends) != 2 or not terms.FROM.is_in(table.headers[ends[0]]):
        return None
    gaps = []
    for row in sheet.rows:
        before, after = (machines.named(sheet.cell(row, column)) for column in ends)
        if not before or not after or after[0][0] != before[0][0] + 1:
            raise sheet.cell(row, ends[1]).fault("is not the stage after the one beside it")
        gaps.append(before[0][0])
    rules: Rules = {}
    found = {c: rule_in(table.headers[c]) or rule_in(*sheet.titles) for c in sheet.columns}
    found = {c: rule for c, rule in found.items() if c not in ends and table.is_numeric(c)}
    for column, rule in found.items():
        row_of = {gap: sheet.cell(row, column) for row, gap in enumerate(gaps)}
        blank = typed("", sheet.place)
        by_stage = [row_of.get(stage, blank) for stage in range(count)]
        if rule is not None:
            more = stage_rules.by_stage(rule, "", by_stage, scale, sheet.unit(column))
            stage_rules.add(rules, more, sheet.place)
    sheet.tell_unused([*ends, *(column for column in found if found[column])], scale.account)
    return rules


def rule_in(*texts: str) -> str | None:
    rules = (stage_rules.rule_of(text) for text in texts)
    return next((rule for rule in rules if rule in (*job_rules.PER_OPERATION, "buffers")), None)


def per_product(
    rule: str,
    entries: list[changeover_tables.Change],
    shop: Instance,
    catalogue: Instance,
    scale: Scale,
) -> Rules:
    title = changeovers.attribute_of(entries, shop, catalogue)
    known, _ = changeovers.known_values(title, shop, catalogue)
    waits = np.full((len(known.names) + 1, shop.n_machines), np.nan)
    for stage, _, product, time, unit in entries:
        if (row := known.find(product.text)) is None:
            raise product.fault(f"is no job or product: there are {listed(map(show, known.names))}")
        if not time.is_unlimited:
            waits[row, slice(-1) if stage is None else stage] = scale.span(time, unit)
        if stage == shop.n_machines - 1 and time.number > 0:
            scale.account.assume("waits after the last stage can be left out", "nothing follows")
    rows = [known.find(value) for value in attributes(shop)[title]]
    return job_rules.per_operation(rule, waits[[-1 if row is None else row for row in rows], :-1])
