"""Which of a workbook's sheets are instances, and what the others have to do with them."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from mga._base.checks import show
from mga._readers.errors import NoTimesError, ReadError
from mga._readers.grids.grid import Grid
from mga._readers.headers import words
from mga._readers.headers.words import Role, subject
from mga._readers.layouts import other_tables
from mga._readers.ledger import ANOTHER_INSTANCE, USED, Use
from mga._readers.log import ReadLog
from mga._readers.resolving.draft import Draft, Entry

Reader = Callable[[Grid, ReadLog], Draft]
_MOST_COMPARED = 10


def entries(grids: dict[str, Grid], read: Reader, log: ReadLog) -> list[Entry]:
    """A sheet with a block of times is an instance; one with a few numbers is a cover or notes."""
    with_numbers = {name: grid for name, grid in grids.items() if grid.numeric.any()}
    if not with_numbers:
        raise ReadError("there are no times in the workbook: no sheet holds a number")
    found = {name: grid for name, grid in with_numbers.items() if _has_block(grid)} or with_numbers
    routes: dict[str, NDArray[np.float64]] = {}
    if len(found) > 1:
        found, routes = _with_times(found, read, log)
    return [Entry(name, partial(_read, name, grids, read, list(found), routes)) for name in found]


def refuse_own_routes(grids: list[Grid]) -> None:
    """A job shop has two sheets of one shape: each job's machines in turn, and their times."""
    by_shape = defaultdict(list)
    for grid in (own.trimmed() for own in grids if own.filled.any()):
        by_shape[grid.filled.shape, grid.filled[1:].tobytes()].append(grid)
    for alike in by_shape.values():
        for grid, other in itertools.permutations(alike[:_MOST_COMPARED], 2):
            is_timed = (
                other.numeric[1:, 1:].any() and grid.row_texts(0)[1:] == other.row_texts(0)[1:]
            )
            is_named = words.label(grid.origin.name).role in (Role.TIME, Role.SETUP, Role.RULE)
            if (
                is_timed
                and not is_named
                and other_tables.are_own_routes(grid.take(slice(1, None), slice(1, None)))
            ):
                place = grid.origin.place
                raise ReadError(f"{place} gives the jobs different routes: {other_tables.JOB_SHOP}")


def _has_block(grid: Grid) -> bool:
    per_row = grid.numeric.sum(axis=1)
    return bool(
        (per_row > 1).sum() > 1 or ((per_row > 0) & (grid.filled.sum(axis=1) > 2)).sum() > 1
    )


def _with_times(
    grids: dict[str, Grid], read: Reader, log: ReadLog
) -> tuple[dict[str, Grid], dict[str, NDArray[np.float64]]]:
    """The sheets that may hold times, and the routes that others hold."""
    shops: dict[str, Draft | None] = {}
    for name, grid in grids.items():
        try:
            shops[name] = read(grid, log.fork().settled(blanks_as_zero=True))
        except NoTimesError:
            continue
        except ReadError:
            shops[name] = None
    routes = {
        name: np.asarray(table, dtype=np.float64)
        for name, shop in shops.items()
        if shop is not None and words.label(name).role is not Role.TIME
        for table in (shop.times.T, shop.times)
        if other_tables.are_routes(np.asarray(table, dtype=np.float64))
    }
    names = [name for name in shops if name not in routes and not subject(name)]
    # Beside a sheet called "Times", only one with the same machines is another instance.
    timed = [name for name in names if words.label(name).role is Role.TIME]
    machines = {name: shop and shop.stage_names for name, shop in shops.items()}
    if timed:
        names = [
            n
            for n in names
            if n in timed or (machines[n] == machines[timed[0]] and not _is_of_machines(n))
        ]
    return ({name: grids[name] for name in names}, routes) if names else (grids, {})


def _is_of_machines(name: str) -> bool:
    label = words.label(name)
    return label.role in (Role.MACHINE, Role.STEP) and not label.numbered


def _read(
    name: str,
    grids: dict[str, Grid],
    read: Reader,
    instances: list[str],
    routes: dict[str, NDArray[np.float64]],
    log: ReadLog,
) -> Draft:
    for other, table in routes.items():
        if (table != table[0]).any():
            raise ReadError(
                f"sheet {show(other)} gives the jobs different routes: {other_tables.JOB_SHOP}"
            )
        if (np.diff(table[0]) != 1).any():
            remedy = f"{log.spell('machine_columns')} gives another order"
            log.assume(f"the times stand in the order of the route in sheet {show(other)}", remedy)
        log.ledger.enter_whole(grids[other], Use(USED, "one route for all jobs"))
    for other in set(instances) - {name}:
        log.ledger.enter_whole(grids[other], ANOTHER_INSTANCE)
    return read(grids[name], other_tables.heed_titles((name,), log))
