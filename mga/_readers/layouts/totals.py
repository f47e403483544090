"""Rows and columns of totals, known by their labels or, in any language, by their sums."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mga._readers.errors import listed
from mga._readers.grids import cells
from mga._readers.grids.table import Table
from mga._readers.headers import words
from mga._readers.headers.words import Role
from mga._readers.log import ReadLog

#: Fewer numbers than this add up by chance too often.
_FEWEST_ADDENDS = 6
_FEWEST_BESIDE_A_LABEL = 4
_ZEROS = str.maketrans("123456789", "0" * 9)


def without_total_rows(table: Table, log: ReadLog) -> Table:
    if log.options.keep_totals:
        return table
    body = table.body
    is_total = _labelled_rows(table)
    last_job = np.flatnonzero(~is_total).max(initial=-1)
    if last_job < 0:
        return table
    jobs = np.flatnonzero(~is_total)
    # "Max" may be a summary, or somebody's name.
    of_jobs = body.numbers[jobs] if is_total.any() else body.numbers
    sums = np.nansum(of_jobs, axis=0)
    with_values = np.flatnonzero(is_total & ~(body.kinds == cells.FAULT).any(axis=1))
    doubtful = [row for row in with_values if not np.isclose(body.numbers[row], sums).any()]
    numbers = of_jobs[:, [c for c in range(len(body.columns)) if table.is_numeric(c)]]
    fewest = _FEWEST_ADDENDS if body.numeric[last_job, 0] else _FEWEST_BESIDE_A_LABEL
    if _row_adds_up(numbers, fewest) and not _in_series(body.take(jobs[-2:]).column_texts(0)):
        is_total[last_job] = True
        doubtful.append(last_job)
    if doubtful:
        _assume(f"{body.row_word} {listed(body.rows[doubtful])}", log)
    if is_total.any():
        log.note(f"totals in {body.row_word} {listed(body.rows[is_total])} ignored")
    return table.take_rows(~is_total)


def without_total_column(table: Table, machines: list[int], log: ReadLog) -> list[int]:
    """The machines, less a first or last one that is the sum of the others."""
    if log.options.keep_totals or len(machines) < 3:
        return machines
    for order in (machines, machines[::-1]):
        numbers = table.body.numbers[:, order].T
        in_series = _in_series([table.headers[column] for column in order[-2:]])
        if not in_series and _enough(numbers, _FEWEST_ADDENDS) and _sums(numbers).all():
            if table.told[order[-1]]:
                continue
            why = f"{log.spell('keep_totals', True)} keeps all such"
            log.doubt(table, order[-1], f"{table.title(order[-1])} holds totals", "time", why)
            log.leave(table, order[-1], "totals", is_settled=True)
            return [column for column in machines if column != order[-1]]
    return machines


def _assume(place: str, log: ReadLog) -> None:
    log.assume(f"{place} holds totals", f"otherwise {log.spell('keep_totals', True)}")


def _labelled_rows(table: Table) -> NDArray[np.bool_]:
    """The rows whose first cell is a word such as "Total"."""
    body = table.body
    first = body.filled.argmax(axis=1)
    rows = np.arange(len(first))
    is_total = np.zeros(len(first), dtype=bool)
    worded = np.flatnonzero(body.kinds[rows, first] == cells.TEXT)
    texts = body.texts_of(np.flatnonzero(np.bincount(body.codes[worded, first[worded]])))
    # The names of a series have one label, and only their few shapes need to be looked up.
    shapes = set("\0".join(texts).translate(_ZEROS).split("\0"))
    has_total = any(words.label(shape).role is Role.TOTAL for shape in shapes)
    for row in worded.tolist() if has_total else ():
        label = words.label(body.text(row, first[row]))
        if label.role is Role.TOTAL:
            # A job has its other details filled in, such as its order number and customer.
            n_texts = (body.kinds[row] == cells.TEXT).sum()
            is_total[row] = label.sure and not label.numbered and n_texts == 1
            is_total[row] |= _row_adds_up(body.numbers[: row + 1]) or not body.numeric[row].any()
    return is_total


def _row_adds_up(numbers: NDArray[np.float64], fewest: int = _FEWEST_BESIDE_A_LABEL) -> bool:
    """Whether the last row is the sum of the others, but for the odd column such as due dates."""
    numbers = numbers[:, ~np.isnan(numbers[-1])]
    return _enough(numbers, fewest) and 3 * _sums(numbers).sum() >= 2 * numbers.shape[1]


def _enough(numbers: NDArray[np.float64], fewest: int) -> bool:
    return len(numbers) > 2 and (numbers[:-1] > 0).sum() >= fewest


def _sums(numbers: NDArray[np.float64]) -> NDArray[np.bool_]:
    # A saved sheet shows rounded numbers, and totals of the unrounded ones.
    rounded = (np.abs(numbers - np.rint(numbers)) > 0).any()
    sums = np.nansum(numbers[:-1], axis=0)
    return np.asarray(np.isclose(sums, numbers[-1], rtol=2e-3 * rounded, atol=1e-9))


def _in_series(names: list[str]) -> bool:
    """Whether the names are like J7 and J8, or like 7 and 8."""
    if all(name.isdecimal() for name in names):
        return float(names[-1]) - float(names[0]) == 1
    return words.order_by_number(names) is not None and not cells.is_number(names[-1])
