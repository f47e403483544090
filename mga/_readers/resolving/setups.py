"""Setups from every source, as `families`, `setup_times` and `initial_setups`. They add up."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mga._problem.line.changeovers import check_cells
from mga._problem.line.shapes import depth
from mga._readers.errors import ReadError
from mga._readers.grids.converter import Converter
from mga._readers.grids.values import Floats
from mga._readers.headers import terms
from mga._readers.log import ReadLog
from mga._readers.resolving import changeovers
from mga._readers.resolving.changeovers import Setups, Single
from mga._readers.resolving.draft import ByJob, Change, Changeovers, Draft

FIELDS = ("setup_times", "families", "family_names", "initial_setups")
#: In `ByJob.shared`: a setup that no two jobs share.
NEVER_SHARED = -1
#: Beyond this many cells of changeovers, jobs with the same setups become one family.
_MOST_CELLS_BY_JOB = 1_000_000

Arguments = dict[str, Any]


def families_for(known: Arguments, draft: Draft, by_product: bool, log: ReadLog) -> Arguments:
    """A changeover with one length per stage is only needed between different families."""
    value = known.get("setup_times")
    is_needed = value is not None or known.get("batch_capacities") is not None
    if not is_needed or depth(value) > 1 or "families" in known:
        return {}
    if value is None and any(isinstance(own, Changeovers) for own, _ in draft.statements):
        return {}  # Batches go by the families of those tables.
    for title in filter(terms.FAMILY.is_in, draft.titles):
        if None in draft.labels[title]:
            raise ReadError(f"changeovers and batches need each job's {title!r}, and one is blank")
        log.ledger.promote(title, "family")
        if value is not None:
            log.note(f"a stage's setup is needed only where {title!r} changes")
        return {"families": draft.attribute(title)}
    if draft.products is None or not by_product or value is None:
        return {}
    log.note("setups between different products, as no column is 'Family'")
    return {"families": [draft.products.job_names[row] for row in draft.product_of]}


def resolved(
    statements: list[tuple[ByJob | Changeovers, ReadLog, bool]],
    known: Arguments,
    draft: Draft,
    skips: bool,
) -> tuple[Arguments, dict[Single, Floats]]:
    """The arguments, and the tables of single machines.

    `known` has the checked arguments that other statements gave. True marks a product's.
    """
    others = (
        [known]
        if any(known[name] is not None for name in ("setup_times", "initial_setups"))
        else []
    )
    for is_by_product in (False, True):
        own = [s for s, _, by in statements if isinstance(s, ByJob) and by == is_by_product]
        if own and (found := _of_operations(own, draft, is_by_product)):
            others.append(found)
    stated = [(s, a) for s, a, _ in statements if isinstance(s, Changeovers)]
    if not stated and len(others) < 2:
        return {name: others[0].get(name) for name in FIELDS} if others else {}, {}
    changes = (change for table, _ in stated for change in table.changes)
    singles = list(dict.fromkeys((c.stage or 0, c.machine) for c in changes if c.machine))
    rows = [*range(draft.n_stages), *(stage for stage, _ in singles)]
    parts = [_as_part(arguments, draft) for arguments in others]
    parts = [own._replace(times=own.times[rows], initial=own.initial[rows]) for own in parts]
    found = _combined(_of_tables(stated, singles, draft, skips) + parts)
    of_machines = dict(zip(singles, found["setup_times"][draft.n_stages :], strict=True))
    for name in ("setup_times", "initial_setups"):
        found[name] = None if found[name] is None else found[name][: draft.n_stages]
    return found, of_machines


def _of_tables(
    tables: list[tuple[Changeovers, ReadLog]], singles: list[Single], draft: Draft, skips: bool
) -> list[Setups]:
    """Tables that go by the same column are one."""
    by_title: dict[str, list[Change]] = defaultdict(list)
    for table, log in tables:
        by_title[changeovers.attribute_of(table.changes, draft)] += table.changes
        changeovers.doubt_unit(table.changes, Converter(log, draft.time_axis))
    return [
        changeovers.setups_of(
            own,
            title,
            draft,
            Converter(tables[0][1], draft.time_axis),
            tables[0][0].locate,
            skips,
            singles,
        )
        for title, own in by_title.items()
    ]


def _of_operations(statements: list[ByJob], draft: Draft, is_by_product: bool) -> Arguments:
    setups = np.full((len(statements[0].numbers), draft.n_stages), np.nan)
    shared = np.full(setups.shape, NEVER_SHARED)
    for own in statements:
        known, kinds = setups[:, own.stages], NEVER_SHARED if own.shared is None else own.shared
        if ((shared[:, own.stages] != kinds) & ~np.isnan(known)).any():
            raise ReadError(
                f"{own.place} is not needed as often as another setup of its stage; "
                "add the one for every job to the times"
            )
        setups[:, own.stages] = np.where(
            np.isnan(known), own.numbers, known + np.nan_to_num(own.numbers)
        )
        shared[:, own.stages] = kinds
    found = _as_tables(np.nan_to_num(setups), shared, is_by_product)
    if not found or not is_by_product or draft.products is None:
        return found
    if "families" in found:
        return found | {"families": found["families"][draft.product_of]}
    names = draft.products.job_names
    return found | {"families": [names[row] for row in draft.product_of], "family_names": names}


def _as_tables(setups: NDArray[Any], shared: NDArray[Any], may_repeat: bool) -> Arguments:
    """Each setup is needed before a machine's first job too. Products may follow themselves."""
    if not setups.any():
        return {}
    found: Arguments = {}
    by_job = len(setups) * setups.size <= _MOST_CELLS_BY_JOB
    if not by_job:
        both, families = np.unique(np.hstack([setups, shared]), axis=0, return_inverse=True)
        setups, shared = np.hsplit(both, 2)
        found["families"] = families.ravel()
    check_cells(len(setups), setups.shape[1], "family")
    is_shared = (shared.T[:, :, None] == shared.T[:, None, :]) & (shared.T[:, None, :] >= 0)
    if by_job and not may_repeat:
        is_shared |= np.eye(len(setups), dtype=bool)
    return found | {"setup_times": setups.T[:, None, :] * ~is_shared, "initial_setups": setups.T}


def _as_part(arguments: Arguments, draft: Draft) -> Setups:
    families, times, initial = (
        arguments.get(n) for n in ("families", "setup_times", "initial_setups")
    )
    labels = list(map(str, draft.job_names if families is None else families))
    names = list(arguments.get("family_names") or ())
    if not names:  # The tables then go by job, or by the families' numbers.
        names = labels if families is None else list(map(str, range(max(families) + 1)))
    check_cells(len(names), draft.n_stages, "job" if families is None else "family")
    if times is None or times.ndim == 1:
        each = np.zeros(draft.n_stages) if times is None else times
        times = each[:, None, None] * (1 - np.eye(len(names)))
    times = np.broadcast_to(times, (draft.n_stages, *times.shape[-2:]))
    row_of = {name: row for row, name in enumerate(names)}
    initial = np.zeros(times.shape[:2]) if initial is None else initial
    return Setups(names, [row_of[label] for label in labels], times, initial)


def _combined(parts: list[Setups]) -> Arguments:
    """One changeover for the colour, say, and one for the format."""
    kinds, family = np.unique([part.family for part in parts], axis=1, return_inverse=True)
    check_cells(kinds.shape[1], len(parts[0].times), "family")
    names = [" / ".join(p.names[k] for p, k in zip(parts, kind, strict=True)) for kind in kinds.T]
    pairs = list(zip(parts, kinds, strict=True))
    initial = np.sum([part.initial[:, kind] for part, kind in pairs], axis=0)
    return {
        "families": [names[kind] for kind in family.ravel()],
        "family_names": names,
        "setup_times": np.sum([part.times[:, kind][:, :, kind] for part, kind in pairs], axis=0),
        "initial_setups": initial if initial.any() else None,
    }
