"""Orders that are done or cancelled, and so need no plan."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mga._base.checks import show
from mga._base.text import counted
from mga._readers.errors import BRIEFLY, ReadError, listed
from mga._readers.grids.table import Table
from mga._readers.headers import terms
from mga._readers.log import ReadLog


def open_rows(
    table: Table, log: ReadLog, job_of: NDArray[np.intp] | None = None
) -> NDArray[np.bool_]:
    """With `job_of`, a job has several rows, and is only left out if all of them say so."""
    is_open = np.ones(len(table.body.rows), bool)
    for column in range(0 if log.per_product else len(table.headers)):
        if not (closing := _closing(table, column)):
            continue
        is_closed = np.isin(table.body.column_texts(column), closing)
        if job_of is not None and (is_closed & np.isin(job_of, job_of[~is_closed])).any():
            why = f"{show(closing[0])} leaves a job out only if all its rows say so"
            log.leave(table, column, why)
            continue
        for row in np.flatnonzero(is_closed).tolist() if log.kept else ():
            is_closed[row] = log.kept.isdisjoint(table.body.row_texts(row))
        is_open &= ~is_closed
        _tell(table, column, closing, is_closed, log)
    if not is_open.any():
        raise ReadError("every order is done or cancelled, so there is nothing to plan")
    return is_open


def _closing(table: Table, column: int) -> list[str]:
    """The cells that close an order: "done" under "Status", or "yes" under "Done"."""
    header = table.headers[column]
    if terms.CLOSED.is_all_of(header):
        return list(filter(terms.YES.is_all_of, table.distinct_texts(column)))
    if terms.STATUS.is_all_of(" ".join(_about(header))):
        return list(filter(terms.CLOSED.is_all_of, table.distinct_texts(column)))
    return []


def _about(header: str) -> list[str]:
    """The status of the order, as against that of its material or its invoice."""
    return terms.ORDER.rest_of(header).split()


def _tell(
    table: Table, column: int, closing: list[str], is_closed: NDArray[np.bool_], log: ReadLog
) -> None:
    rows = table.body.rows[is_closed]
    log.use(table, column, "status")
    for row in np.flatnonzero(is_closed).tolist():
        words = table.body.text(row, column), table.headers[column]
        is_done = not any(map(terms.CANCELLED.is_all_of, words))
        log.closed.update(dict.fromkeys(table.body.row_texts(row), is_done))
    what = (
        f"{counted(len(rows), table.body.row_word)} ({listed(rows, BRIEFLY)}) with "
        f"{listed(map(show, closing))} in {table.title(column)}"
    )
    if table.told[column]:
        log.effects.append(f"without {what}")
    log.doubt(table, column, f"{what} can be left out", "label")
    for status in table.distinct_texts(column):
        if status not in closing and terms.NOT_TO_DO.is_all_of(status):
            whole = f"orders with {show(status)} in {table.title(column)} are planned in full"
            log.assume(whole, "'done' or 'cancelled' leaves one out")
