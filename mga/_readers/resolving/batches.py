"""`batch_capacities` from a list of stages, with the `job_sizes` in their unit."""

from __future__ import annotations

from typing import Any

import numpy as np

from mga._base.checks import show
from mga._problem.fields import FIELDS
from mga._readers.errors import ReadError
from mga._readers.headers import matching, terms, units, words
from mga._readers.headers.words import Role
from mga._readers.log import ReadLog
from mga._readers.resolving.draft import Draft

_SIZES, _CAPACITIES = FIELDS["job_sizes"], FIELDS["batch_capacities"]


def settled(known: dict[str, Any], header: str, draft: Draft, log: ReadLog) -> dict[str, Any]:
    """`header` is that of the capacities, whose unit says which column has the sizes."""
    capacities, sizes = known["batch_capacities"], known.get("job_sizes")
    if sizes is None:
        sizes = _sizes(_unit_in(header), draft, log)
    if isinstance(capacities, np.ndarray):  # Beside an oven, a 1 is an ordinary machine.
        is_share = sizes is not None and capacities[np.isfinite(capacities)].max() <= 1
        capacities = np.where((capacities == 1) & (not is_share), np.inf, capacities)
        capacities = capacities if np.isfinite(capacities).any() else None
    return {"batch_capacities": capacities, "job_sizes": sizes}


def _unit_in(header: str) -> units.Amount | None:
    """Such as racks or kilograms. None if it counts jobs."""
    for word in matching.rest_of(_CAPACITIES, words.label(header).stated.name).split():
        if words.label(word).role is not Role.JOB or terms.PIECE.is_all_of(word):
            return units.amount(word)
    return None


def _sizes(unit: units.Amount | None, draft: Draft, log: ReadLog) -> list[float] | None:
    titles = [t for t in draft.titles[1:] if log.ledger.is_free(t)]
    titles = [t for t in titles if any(isinstance(c, int | float) for c in draft.labels[t])]
    factors = {title: factor for title in titles if unit and (factor := _factor(title, unit))}
    factors = factors or {t: 1 for t in titles if matching.is_only(_SIZES, t)}
    for title, factor in factors.items():
        cells = draft.labels[title]
        for job, cell in enumerate(cells):
            if isinstance(cell, str) or (cell is None and unit and unit.is_physical):
                name = show(draft.job_names[job])
                raise ReadError(f"{show(title)} of job {name} must be a number, for its batches")
        log.ledger.promote(title, _SIZES.header.lower())
        if draft.products and title in draft.products.labels:
            remedy = f"otherwise give the orders a column {show(_SIZES.header)}"
            log.assume(f"{show(title)} is the room that a whole order takes", remedy)
        return [1 if cell is None else cell * factor for cell in cells]
    if unit:
        log.assume(
            f"each job takes the room of one {unit.measure} in a batch",
            f"otherwise {log.spell_meaning('HEADER', _SIZES.header.lower())}",
        )
    return None


def _factor(title: str, unit: units.Amount) -> float | None:
    if terms.PIECE.is_all_of(unit.measure) and words.label(title).role is Role.QUANTITY:
        return 1
    return units.size_in(title, unit)
