"""From the changeovers that sheets list to a table for each stage."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mga._base.checks import show
from mga._problem.line.changeovers import check_cells
from mga._readers.errors import BRIEFLY, ReadError, listed
from mga._readers.grids import cells
from mga._readers.grids.converter import Cell, Converter
from mga._readers.grids.values import Floats
from mga._readers.headers import terms
from mga._readers.headers.names import Names, is_for_all
from mga._readers.resolving.draft import Change, Draft

#: In place of a family: whichever other one, and a machine that has done nothing yet.
_ANY, _NOTHING = -1, -2

#: A machine with changeovers of its own: its stage and its name. Its table follows the stages'.
Single = tuple[int, str]


class Setups(NamedTuple):
    names: list[str]
    #: Each job's index among them.
    family: list[int]
    #: [stage][before][after] and [stage][family].
    times: Floats
    initial: Floats


def attribute_of(changes: list[Change], shop: Draft) -> str:
    """Which of the jobs' columns the changeovers go by: family, colour, product or name."""
    labels = Names(
        {cell.text for change in changes for cell in (change.before, change.after) if cell}
    )
    products = shop.products or shop

    def fit(title: str) -> tuple[float, bool]:
        own = shop.attribute(title)
        known = Names([*own, *(products.attribute(title) if title in products.titles else ())])
        return known.share_of(labels.names) + labels.share_of(own), terms.FAMILY.is_in(title)

    return max(shop.titles, key=fit)


def doubt_unit(changes: list[Change], converter: Converter) -> None:
    """Beside seconds per piece, bare changeovers may well be minutes."""
    log = converter.log
    bare = next((c for c in changes if c.unit is None and c.time.kind == cells.NUMBER), None)
    if bare and converter.unit not in (None, "min") and not (log.unit or log.options.time_unit):
        log.assume(
            f"the changeovers are in {converter.unit}, as the times are",
            "otherwise state their unit in a header or a title",
        )


def known_values(title: str, shop: Draft) -> tuple[Names, bool]:
    """The column's values, with those of products not on order, and whether those are known."""
    own = list(filter(None, shop.attribute(title)))
    for name in shop.products.titles if shop.products else ():
        values = (shop.products or shop).attribute(name)
        if name == title or (not name and Names(values).share_of(own) == 1):
            return Names(dict.fromkeys(filter(None, [*values, *own]))), True
    return Names(dict.fromkeys(own)), not title


def setups_of(
    changes: list[Change],
    title: str,
    shop: Draft,
    converter: Converter,
    locate: Callable[[str], Cell | None],
    skips: bool,
    singles: list[Single],
) -> Setups:
    known, is_complete = known_values(title, shop)
    rows = [*range(shop.n_stages), *(stage for stage, _ in singles)]
    row_of_machine = {own: shop.n_stages + at for at, own in enumerate(singles)}
    changes = [
        c._replace(stage=row_of_machine[c.stage or 0, c.machine]) if c.machine else c
        for c in changes
    ]
    given = _given(changes, known, is_complete, converter)
    of_jobs = [known.find(value) for value in shop.attribute(title)]
    place = changes[0].after.place.rpartition(", cell ")[0]
    if None in of_jobs:
        job = shop.job_names[of_jobs.index(None)]
        raise ReadError(f"{place} goes by {show(title)}, which is blank for job {show(job)}")
    used = sorted({family for family in of_jobs if family is not None})
    check_cells(len(used), len(rows), "family" if title else "job")
    row_of = {family: row for row, family in enumerate(used)}
    times, initial = _tables(given, row_of, rows)
    for (stage, _), row in row_of_machine.items():
        if (initial[row] != initial[stage]).any():
            what = "before its first job, each machine needs the longest setup of its stage"
            converter.log.assume(what, f"those of {place} differ by machine")
        initial[stage] = np.maximum(initial[stage], initial[row])
    names = [known.names[family] for family in used]
    family = [row_of[f] for f in of_jobs if f is not None]
    visits = np.zeros((len(used), shop.n_stages), bool)
    np.logical_or.at(visits, family, shop.times > 0 if skips else True)
    visits = visits[:, rows]
    for (stage, name), row in row_of_machine.items():
        for own, _ in shop.by_machine:
            if own.stage == stage and (at := Names(own.machines).find(name)) is not None:
                visits[:, row] = np.bincount(family, own.times[:, at], len(used)) > 0
    # A family needs no changeovers at a stage that all of its jobs skip.
    times[np.isnan(times) & ~(visits.T[:, :, None] & visits.T[:, None, :])] = 0
    lacking = np.isnan(times).any(axis=(0, 1)) | np.isnan(times).any(axis=(0, 2))
    _refuse_unlisted(given, {used[f]: names[f] for f in np.flatnonzero(lacking)}, place, locate)
    _fill_gaps(times, names, place, [*shop.stage_names, *(name for _, name in singles)], converter)
    converter.log.ledger.promote(title, "family")
    converter.log.note(f"changeovers by {show(title) if title else 'job'} from {place}")
    return Setups(names, family, times, initial)


def _given(
    changes: list[Change], known: Names, is_complete: bool, converter: Converter
) -> dict[tuple[int | None, int, int], float]:
    """The times by stage, family before and family after."""
    sides = [{c.before.text for c in changes if c.before}, {c.after.text for c in changes}]
    spare = set() if is_complete else sides[0] & sides[1]
    given: dict[tuple[int | None, int, int], float] = {}
    for change in changes:
        before, after = (_family(c, known, spare, converter) for c in (change.before, change.after))
        if before is None or after is None:
            continue
        if after == _NOTHING:
            raise change.after.fault("can only be what a changeover comes from")
        time = converter.span(change.time, change.unit)
        if given.setdefault((change.stage, before, after), time) != time:
            raise change.time.fault(
                "differs from another time for the same changeover; if they are for different "
                "stages, name those in a column 'Machine' or above each table"
            )
    return given


def _family(cell: Cell | None, known: Names, spare: set[str], converter: Converter) -> int | None:
    if cell is not None and (found := known.find(cell.text)) is not None:
        return found
    if cell is None or is_for_all(cell.text):
        return _ANY
    if terms.INITIAL.is_all_of(cell.text):
        return _NOTHING
    if cell.text in converter.log.closed:
        return None
    if cell.text in spare and known.share_of(spare):
        converter.log.assume(
            f"the changeovers of {show(cell.text)} are not needed", "no job is of that family"
        )
        return None
    raise cell.fault(f"is an unknown family: there are {listed(map(show, known.names))}")


def _tables(
    given: dict[tuple[int | None, int, int], float], row_of: dict[int, int], rows: list[int]
) -> tuple[Floats, Floats]:
    """The more particular entry holds. What none covers is NaN, unless its stage has no entry."""
    n, n_stages = len(row_of), len(rows)
    times, initial = np.full((n_stages, n, n), np.nan), np.zeros((n_stages, n))
    within = np.zeros((n_stages, n))
    place: dict[int, int | slice] = {_ANY: slice(None), _NOTHING: slice(None), **row_of}
    for key in sorted(
        given, key=lambda k: (-1 if k[0] is None else k[0], k[1] != _ANY, k[2] != _ANY)
    ):
        stage, before, after = key
        stages = (
            slice(None) if stage is None else [r for r in range(n_stages) if stage in (r, rows[r])]
        )
        if before not in place or after not in place:
            continue
        if before == _NOTHING:
            initial[stages, place[after]] = given[key]
        elif before == after != _ANY:
            within[stages, place[after]] = given[key]
        else:
            times[stages, place[before], place[after]] = given[key]
    covered = {stage for stage, before, _ in given if before != _NOTHING}
    if None not in covered:
        times[[row for row, stage in enumerate(rows) if not covered & {row, stage}]] = 0
    times[:, np.arange(n), np.arange(n)] = within
    return times, initial


def _refuse_unlisted(
    given: dict[tuple[int | None, int, int], float],
    families: dict[int, str],
    place: str,
    locate: Callable[[str], Cell | None],
) -> None:
    """Where the changeovers give every pair of their families, one that they lack is a slip."""
    pairs = {key[1:] for key in given if key[1] not in (_NOTHING, key[2])}
    named = {family for pair in pairs for family in pair}
    if _ANY in named or not pairs or len(pairs) < len(named) * (len(named) - 1):
        return
    for name in (families[family] for family in sorted(families.keys() - named)):
        problem = f"is a family that {place} lacks"
        cell = locate(name)
        raise cell.fault(problem) if cell else ReadError(f"{show(name)} {problem}")


def _fill_gaps(
    times: Floats, names: list[str], place: str, titles: list[str], converter: Converter
) -> None:
    """Where no pair is given both ways, each holds both ways. Other gaps take no time."""
    others = ~np.eye(len(names), dtype=bool)
    for stage, table in enumerate(times):
        is_given = ~np.isnan(table) & others
        if is_given.any() and not (is_given & is_given.T).any():
            table[is_given.T] = table.T[is_given.T]
            remedy = "otherwise give each direction"
            converter.log.assume(f"the changeovers of {place} are the same both ways", remedy)
        if np.isnan(table).any():
            gaps = (
                f"{show(names[b])} to {show(names[a])}" for b, a in np.argwhere(np.isnan(table))
            )
            is_alike = all(np.array_equal(t, times[0], equal_nan=True) for t in times)
            where = "" if is_alike else f" on {show(titles[stage])}"
            converter.log.assume(
                f"there is no changeover from {listed(gaps, BRIEFLY)}{where}",
                f"{place} gives none; write 0 to confirm it",
            )
    np.nan_to_num(times, copy=False)
