"""Which of a workbook's sheets are instances, and what the others have to do with them."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from mga._base.checks import show
from mga._problem.instance import Instance
from mga._readers.account import Account, Entry, NoTimesError, ReadError, listed
from mga._readers.grids.grid import Grid
from mga._readers.headers import words
from mga._readers.headers.words import Role
from mga._readers.layouts import left_out, other_tables

Reader = Callable[[Grid, Account], Instance]

_BESIDE_THE_TIMES = left_out.NOT_TIMES | {
    Role.DUE: "due dates",
    Role.RELEASE: "release dates",
    Role.WEIGHT: "weights",
    Role.PRIORITY: "priorities",
}
del _BESIDE_THE_TIMES[Role.FACTORY]  # A sheet for each line is an instance for each.


def entries(grids: dict[str, Grid], read: Reader, account: Account) -> list[Entry]:
    """A sheet with a block of times is an instance; one with a few numbers is a cover or notes."""
    with_numbers = {name: grid for name, grid in grids.items() if grid.numeric.any()}
    if not with_numbers:
        raise ReadError("there are no times in the workbook: no sheet holds a number")
    found = {name: grid for name, grid in with_numbers.items() if _has_block(grid)} or with_numbers
    routes: dict[str, NDArray[np.float64]] = {}
    if len(found) > 1:
        found, routes = _with_times(found, read, account)
    # A sheet of text may still hold a rule, such as due dates.
    others = [
        name
        for name, grid in grids.items()
        if name not in found
        and name not in routes
        and (name in with_numbers or (subject(name) and grid.filled.any()))
    ]
    return [
        Entry(name, partial(_read, name, grid, read, others, routes))
        for name, grid in found.items()
    ]


def _has_block(grid: Grid) -> bool:
    per_row = grid.numeric.sum(axis=1)
    return bool(
        (per_row > 1).sum() > 1 or ((per_row > 0) & (grid.filled.sum(axis=1) > 2)).sum() > 1
    )


def subject(name: str) -> str | None:
    label = words.label(name)
    return _BESIDE_THE_TIMES.get(label.role) if label.sure or len(label.roles) > 1 else None


def _with_times(
    grids: dict[str, Grid], read: Reader, account: Account
) -> tuple[dict[str, Grid], dict[str, NDArray[np.float64]]]:
    """The sheets that may hold times, and the routes that others hold."""
    shops: dict[str, Instance | None] = {}
    for name, grid in grids.items():
        try:
            shops[name] = read(grid, account.fork())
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
    machines = {name: shop and shop.machine_names for name, shop in shops.items()}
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
    grid: Grid,
    read: Reader,
    others: list[str],
    routes: dict[str, NDArray[np.float64]],
    account: Account,
) -> Instance:
    for other, table in routes.items():
        if (table != table[0]).any():
            raise ReadError(
                f"sheet {show(other)} gives the jobs different routes: {other_tables.JOB_SHOP}"
            )
        if (np.diff(table[0]) != 1).any():
            remedy = f"{account.spell('machine_columns')} gives another order"
            account.assume(
                f"the times stand in the order of the route in sheet {show(other)}", remedy
            )
        account.note(f"one route for all jobs in sheet {show(other)}")
    for other in filter(subject, others):
        remedy = f"it gives {subject(other)}, but in no known layout for this shop"
        account.assume(f"sheet {show(other)} can be left out", remedy)
    if unknown := [other for other in others if not subject(other)]:
        remedy = "it is in no known layout for this shop"
        account.assume(
            f"sheet {listed(map(show, unknown))} holds no times and can be left out", remedy
        )
    return read(grid, other_tables.heed_titles((name,), account))
