"""Tables of numbers that are not a flowshop's times: changeovers, routes, and other measures."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from mga._base.checks import show
from mga._readers.errors import NoTimesError, ReadError
from mga._readers.grids import cells
from mga._readers.grids.grid import Grid
from mga._readers.grids.table import Table
from mga._readers.headers import words
from mga._readers.headers.units import Kind
from mga._readers.headers.words import Role
from mga._readers.layouts import totals
from mga._readers.log import ReadLog

JOB_SHOP = "a job shop, not a flowshop"
#: Smaller tables have these patterns by chance.
SMALLEST_PATTERN = 3
_NAME_COLUMNS = 3
_ROUTE_PARTS = re.compile(r"\s*(?:->|[-,;>→/|])\s*")
_MOST_ROUTES = 200


def are_routes(numbers: NDArray[np.float64]) -> bool:
    """Whether each row holds every machine's number once, counted from 0 or from 1."""
    if numbers.ndim != 2 or numbers.shape[1] < 2 or not len(numbers) or np.isnan(numbers).any():
        return False
    first = min(numbers.min(), 1)
    return first >= 0 and bool((np.sort(numbers) - first == np.arange(numbers.shape[1])).all())


def are_own_routes(body: Grid) -> bool:
    """Whether rows name a few machines in different orders: in words, or ending early."""
    filled, codes = body.filled, np.sort(np.where(body.filled, body.codes, -1))
    if min(filled.shape) < 2 or (np.diff(filled.astype(int)) > 0).any():
        return False
    is_worded = (body.kinds[filled] == cells.TEXT).all()
    are_numbered = np.isin(body.numbers[filled], np.arange(2 * filled.shape[1])).all()
    if not is_worded and (filled.all() or not are_numbered):
        return False
    repeats = ((np.diff(codes) == 0) & (codes[:, 1:] >= 0)).any()
    n_machines = len(np.unique(body.codes[filled]))
    are_few = n_machines <= 2 * filled.shape[1] and n_machines < filled.sum()
    differ = any(len(set(own[own > 0].tolist())) > 1 for own in (body.codes * filled).T)
    return bool(are_few and differ and not repeats)


def refuse_changeovers(table: Table) -> None:
    """The same products along both sides, or in a "from" and a "to" column."""
    headers, body = table.headers, table.body
    for column in range(min(_NAME_COLUMNS, len(headers) - 2)):
        if len(body.rows) > len(headers) ** 2 and table.is_numeric(column):
            continue
        names, across = table.distinct_texts(column), headers[column + 1 :]
        if _are_same_names(names, across):
            place = {name.casefold(): column + 1 + k for k, name in enumerate(across)}
            own = [place.get(text.casefold(), column) for text in body.column_texts(column)]
            is_free = not np.nan_to_num(body.numbers[np.arange(len(own)), own]).any()
            is_plain = all(len(name) == 1 or name.isdecimal() for name in names)
            if not is_plain or (is_free and len(names) >= SMALLEST_PATTERN):
                raise _changeovers(f"its rows and columns both name {show(names[0])}")
        is_named = (
            len(names) > 1
            and table.repeats(column)
            and all(len(n) > 1 and not n[0].isdigit() for n in names)
        )
        is_headed = [header.casefold() for header in headers[column : column + 2]] == ["from", "to"]
        if is_headed or (
            is_named
            and _are_same_names(names, table.distinct_texts(column + 1))
            and (body.codes[:, column] != body.codes[:, column + 1]).any()
        ):
            raise _changeovers(f"{table.title(column)} and the next name the same things")


def _are_same_names(some: list[str], others: list[str]) -> bool:
    return len(some) == len(others) and set(map(str.casefold, some)) == set(
        map(str.casefold, others)
    )


def _changeovers(sign: str) -> ReadError:
    return NoTimesError(
        f"the table holds changeover (setup) times or distances, not processing times: {sign}"
    )


def doubt_pattern(times: NDArray[np.float64], log: ReadLog) -> None:
    if min(times.shape) < SMALLEST_PATTERN:
        return
    if are_routes(times):
        log.assume(
            "the numbers are processing times",
            "they look like routes, as each job has every machine's number once",
        )
    elif len(times) == times.shape[1] and ((times == 0) == np.eye(len(times), dtype=bool)).all():
        log.assume(
            "the numbers are processing times",
            "they look like a changeover matrix, as only the diagonal is zero",
        )


def heed_titles(titles: tuple[str, ...], log: ReadLog) -> ReadLog:
    """Take the unit from a title such as "Times in hours", and doubt one such as "Speeds"."""
    labels = {title: words.label(title) for title in titles}
    for title, label in labels.items():
        is_about = (
            label.sure and not label.numbered and label.role not in (Role.FACTORY, Role.PARALLEL)
        )
        if label.role in words.NOT_TIMES and is_about:
            log.assume(
                "the numbers are processing times",
                f"{show(title)} speaks of {words.NOT_TIMES[label.role]}",
            )
        elif (
            label.stated.kind is Kind.TIME
            and not label.numbered
            and label.role in (Role.TIME, Role.UNIT)
        ):
            log = log.with_unit(label.unit)
    return log


def check_written_routes(table: Table, log: ReadLog) -> None:
    """A column of texts such as "M2-M1-M3" gives each job its own way through the shop."""
    for column, label in enumerate(table.labels):
        if table.is_numeric(column) or label.role in (Role.JOB, Role.ID, Role.OTHER):
            continue
        texts = table.distinct_texts(column)[:_MOST_ROUTES]
        routes = [_ROUTE_PARTS.split(re.sub(r'[\[\]"]', "", text)) for text in texts]
        routes = [route[0].split() if len(route) == 1 else route for route in routes]
        if not routes or len(routes[0]) < 2 or any(sorted(r) != sorted(routes[0]) for r in routes):
            continue
        named = [header for header in table.headers if header in routes[0]]
        is_route = (
            named or table.repeats(column) or label.roles & {Role.ROUTE, Role.MACHINE, Role.STEP}
        )
        if is_route and any(route != routes[0] for route in routes):
            raise ReadError(f"{table.title(column)} gives the jobs different routes: {JOB_SHOP}")
        if named == routes[0]:
            log.use(table, column, "the route")
        elif len(named) == len(routes[0]):
            log.assume(
                f"the machines are visited as they stand, not as in {table.title(column)}",
                f"{log.spell('machine_columns')} gives the order",
            )


def without_pairs(table: Table, log: ReadLog) -> Table:
    """A table with a machine and a time for each step, as one with a column for each machine."""
    machines, times = _pairs(table)
    if not machines:
        return table
    table = totals.without_total_rows(table, log)
    body = table.body
    routes = np.array([_machine_names(table, column) for column in machines]).T
    if (differs := (routes != routes[0]).any(axis=1)).any():
        row = int(differs.argmax())
        cause = "other machines: parallel machines or a job shop"
        if sorted(routes[row]) == sorted(routes[0]):
            cause = f"the machines in another order: {JOB_SHOP}"
        raise ReadError(f"{body.row_word} {body.rows[row]} visits {cause}")
    if len(set(routes[0])) < len(machines):
        raise ReadError("the jobs return to a machine, which they do not in a flowshop")
    headers = list(table.headers)
    for name, column in zip(routes[0].tolist(), times, strict=True):
        stated = table.labels[column].stated.name
        headers[column] = f"{'M' * name.isdecimal()}{name}" + f" ({stated})" * bool(stated)
    kept = [column for column in range(len(headers)) if column not in machines]
    for column in machines:
        log.use(table, column, "machine")
    return replace(
        table,
        body=body.take(columns=kept),
        headers=[headers[column] for column in kept],
        written=[table.written[column] for column in kept],
        told=[table.told[column] for column in kept],
        with_header=None,
        groups=(),
    )


def _machine_names(table: Table, column: int) -> list[str]:
    """Machine 1 is the same however its number is written."""
    body = table.body
    if (body.kinds[:, column] == cells.NUMBER).all():
        return list(map(cells.text_of, body.numbers[:, column].tolist()))
    return body.column_texts(column)


def _pairs(table: Table) -> tuple[list[int], list[int]]:
    """The columns that name machines, and those of their times."""
    labels, body = table.labels, table.body
    machines = [c for c, label in enumerate(labels) if label.role in (Role.MACHINE, Role.STEP)]
    times = [c for c, label in enumerate(labels) if label.role is Role.TIME]
    if len(machines) == len(times) > 1 and all(
        abs(m - t) <= 2 for m, t in zip(machines, times, strict=True)
    ):
        names = {text for column in machines for text in table.distinct_texts(column)}
        if len(names) <= 2 * len(machines) or not body.numeric[:, machines].any():
            return machines, times
    numeric = [
        c
        for c in range(len(labels))
        if table.is_numeric(c) and labels[c].role in (None, Role.MACHINE, Role.TIME)
    ]
    numeric = numeric[len(numeric) % 2 :]
    machines, times = numeric[::2], numeric[1::2]
    one_series = any(table.headers) and len({words.stem(table.headers[c]) for c in numeric}) == 1
    is_large = (
        len(body.rows) >= SMALLEST_PATTERN and len(body.rows) * len(machines) > 2 * SMALLEST_PATTERN
    )
    is_named = any(labels[column].is_timed for column in machines)
    if is_large and not one_series and not is_named and are_routes(body.numbers[:, machines]):
        return machines, times
    return [], []
