"""What a list says about each job or product beside its times: dates, weights, its family."""

from __future__ import annotations

from collections import defaultdict
from copy import copy
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import compress

import numpy as np

from mga._base.checks import show
from mga._readers.grids import cells, dates
from mga._readers.grids.table import Table
from mga._readers.grids.values import Values
from mga._readers.headers import matching, terms
from mga._readers.headers.names import Names
from mga._readers.headers.words import Role
from mga._readers.layouts.columns import Columns
from mga._readers.layouts.per_job import per_job
from mga._readers.log import ReadLog
from mga._readers.plant import links
from mga._readers.plant.sheet import Sheet
from mga._readers.resolving.draft import Draft

_MIDNIGHT = (" 00:00", " 00:00:00")


def recognises(sheet: Sheet, others: list[Sheet]) -> bool:
    """Numbers under unknown headers are no times, where another sheet's are marked as such."""
    table = sheet.table
    is_beside_times = not links.is_marked(sheet) and any(map(links.is_marked, others))
    if (sheet.time_columns and not is_beside_times) or len(table.headers) < 2 or not sheet.rows:
        return False
    is_keyed = bool(table.with_role(Role.JOB, Role.ID))
    has_words = not any(map(table.is_numeric, sheet.columns[1:]))
    numbers = table.body.numbers[:, 1:]
    has_words = has_words or (
        is_beside_times and bool(np.isin(numbers[~np.isnan(numbers)], (0, 1)).all())
    )
    has_family = any(map(terms.FAMILY.is_in, table.headers))
    return bool(table.with_role(*links.PLANNED)) or has_family or (is_keyed and has_words)


def add(sheet: Sheet, shop: Draft, log: ReadLog) -> bool:
    """State the sheet's columns. Returns whether it is about the shop's jobs at all."""
    share, column, title = max(
        (Names(sheet.texts(column)).share_of(own), -column, title)
        for title in shop.titles
        for own in [shop.attribute(title)]
        for column in sheet.columns
        if not column or not sheet.table.is_numeric(column)
    )
    names, column = shop.attribute(title), -column
    shares = (share, Names(names).share_of(sheet.texts(column)))
    is_planned = sheet.table.with_role(*links.PLANNED)
    # Notes may well mention a few of the names.
    is_about_them = (max(shares) if is_planned else min(shares)) >= links.LEAST_SHARE
    if not is_about_them and (share < 1 or sheet.table.repeats(column)):
        return False
    sheet = _with_machines_joined(sheet, column)
    table = _in_the_jobs_order(sheet, column, names, log, is_by_job=not title)
    with sheet.naming():
        options = dict.fromkeys(("job_column", "machine_columns", "time_column", "ignore_columns"))
        columns = Columns(table, log.settled(**options, quantity_column=None))
        columns.choose("job_column", [column])
        state_planned(columns, shop)
    log.use(table, column, "the job or product that it is about")
    return True


def _with_machines_joined(sheet: Sheet, key: int) -> Sheet:
    """A row for each machine that a product may use becomes one row that lists them."""
    table = sheet.table
    others = [column for column in sheet.columns if column != key]
    is_list = all(matching.is_about_machines(table.headers[column], ()) for column in others)
    if not is_list or not table.repeats(key):
        return sheet
    names, grid = sheet.texts(key), sheet.grid
    firsts = {name: table.body.rows[row] for row, name in reversed(list(enumerate(names)))}
    for column in others:
        lists = defaultdict(list)
        for name, text in zip(names, sheet.texts(column), strict=True):
            lists[firsts[name]].append(text)
        where = np.isin(grid.rows, list(lists))[:, None] & (
            grid.columns == table.body.columns[column]
        )
        grid = grid.with_cells(
            where, [", ".join(dict.fromkeys(lists[row])) for row in sorted(lists)]
        )
    spare = np.setdiff1d(table.body.rows, list(firsts.values()))
    return replace(sheet, grid=grid.take(~np.isin(grid.rows, spare)))


def _in_the_jobs_order(
    sheet: Sheet, column: int, names: list[str], log: ReadLog, *, is_by_job: bool
) -> Table:
    """With a row for each job, which is blank if the sheet lacks the job."""
    listed, known, body = Names(sheet.texts(column)), Names(names), sheet.table.body
    for row, name in enumerate(listed.names):
        if listed.find(name) != row:
            raise sheet.cell(row, column).fault("is listed twice")
        is_unknown = known.find(name) is None and name not in log.closed
        if is_by_job and is_unknown and sheet.table.with_role(*links.PLANNED):
            raise sheet.cell(row, column).fault(f"has no times; {show(known.names)} have")
    rows = [listed.find(name) for name in names]
    body = body.take([row or 0 for row in rows])
    is_listed = np.array([row is not None for row in rows])
    return replace(sheet.table, body=replace(body, codes=body.codes * is_listed[:, None]))


def state_planned(columns: Columns, shop: Draft) -> None:
    """Weights and dates, and the other columns as labels."""
    written = copy(columns)
    others, unit = columns.others(), shop.time_axis.unit
    _rank_urgency(columns)
    _join_dates_and_times(columns)
    columns.choose_per_job()
    _take_lone_dates(columns)
    table, log = columns.table, columns.log
    used = [c for option, c in columns.chosen.items() if option != "quantity_column"]
    own = log.settled(time_unit=unit)
    values = Values(table, own, [], columns.chosen, {}).on_the_clock()
    shop.state(values.log, *per_job(values, float(shop.times.sum())))
    shop.time_axis.unit = values.unit
    is_doubtful = unit not in (None, "min") and not (log.unit or log.options.time_unit)
    for column in (columns.chosen.get(option) for option in ("due_column", "release_column")):
        is_bare = column is not None and (table.body.kinds[:, column] == cells.NUMBER).any()
        if column is not None and is_doubtful and is_bare and not table.labels[column].unit:
            what = f"{table.title(column)} is in {unit}, as the times are"
            log.doubt(table, column, what, "MEANING (UNIT)")
    shop.labels |= written.carried(column for column in others if column not in used)


def _join_dates_and_times(columns: Columns) -> None:
    """A column of times of day right after one of dates, as in "Due date, Due time"."""
    for column in columns.free(columns.table.with_role(Role.DUE, Role.RELEASE)):
        table, after = columns.table, column + 1
        if after == len(table.headers) or after not in columns.free():
            continue
        days, clocks = map(table.body.column_texts, (column, after))
        is_timed = table.body.filled[:, after] & (table.body.kinds[:, column] == cells.DATE)
        is_same = table.labels[after].role in (table.labels[column].role, Role.TIME)
        has_own = any(":" in day and not day.endswith(_MIDNIGHT) for day in days)
        if not is_same or has_own or not is_timed.any():
            continue
        if all(cells.is_clock(text) for text in clocks if text):
            midnights = dates.parse_dates(list(compress(days, is_timed)), table.title(column))
            seconds = table.body.numbers[is_timed, after].tolist()
            joined = list(map(_at_time_of_day, midnights, seconds))
            where = is_timed[:, None] & (np.arange(len(table.headers)) == column)
            body = table.body.with_cells(where, joined)
            columns.table = replace(table, body=body)
            columns.take([after])
            columns.log.use(table, after, "the time of day of the date before it")


def _at_time_of_day(midnight: datetime, seconds: float) -> str:
    """Its text has no seconds, which tells a stated midnight from a padded date."""
    moment = midnight + min(timedelta(seconds=seconds), datetime.max - midnight)
    return moment.isoformat(" ", "seconds" if moment.second else "minutes")


def _take_lone_dates(columns: Columns) -> None:
    """Under a header such as "Delivery", the only column of dates is that of the due dates."""
    table, log = columns.table, columns.log
    dated = [c for c in columns.free() if (table.body.kinds[:, c] == cells.DATE).any()]
    if len(dated) == 1 and table.labels[dated[0]].role in (None, Role.DATE):
        column = columns.choose("due_column", dated)
        if column is not None:
            log.doubt(table, column, f"{table.title(column)} holds due dates")


def _rank_urgency(columns: Columns) -> None:
    """Priorities in words become the weights 1, 2, 3 and 4."""
    table = columns.table
    for column in columns.free(table.with_role(Role.PRIORITY, Role.WEIGHT)):
        texts = list(filter(None, table.body.column_texts(column)))
        ranks = {
            text: rank
            for text in set(texts)
            for rank, term in enumerate(terms.URGENCY, 1)
            if term.is_all_of(text)
        }
        if texts and len(ranks) == len(set(texts)):
            where = table.body.filled & (np.arange(len(table.headers)) == column)
            body = table.body.with_cells(where, [ranks[text] for text in texts])
            columns.table = table = replace(table, body=body)
            columns.log.note("low, normal, high and urgent as weights 1 to 4")
