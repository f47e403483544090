"""Finding the table in a grid: its header, and its rows among titles and notes."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mga._base.checks import show
from mga._readers.errors import NoTimesError, ReadError, listed
from mga._readers.grids import cells
from mga._readers.grids.grid import Grid
from mga._readers.grids.table import Table, is_count, is_letter, table_of
from mga._readers.headers import units, words
from mga._readers.headers.words import Role
from mga._readers.log import ReadLog

_HEADER_SEARCH_ROWS = 60
#: Roles that only a header's first cell has, as in "Job, 1, 2, 3".
_CORNER_ROLES = (Role.JOB, Role.MACHINE, Role.ID)


def find_table(grid: Grid, log: ReadLog) -> Table:
    options = log.options
    inside = (grid.rows >= (options.first_row or 0)) & (grid.rows <= (options.last_row or np.inf))
    grid = grid.take(inside).trimmed()
    if not grid.numeric.any():
        raise NoTimesError("there are no times in it: no row holds a number")
    counts = grid.numeric.sum(axis=0)
    core = 2 * counts >= counts.max()
    full = 2 * grid.numeric[:, core].sum(axis=1) > core.sum()
    header = None if options.header is False else _find_header(grid, core, full, log)
    start = _first_row_of_times(grid, full, log) if header is None else header + 1
    headers = [""] * len(core) if header is None else _header_texts(grid, header)
    if header is not None and (stated := _units_row(grid, start, core)):
        headers = units.added(headers, [u * bool(h) for h, u in zip(headers, stated, strict=True)])
        start += 1
    rows = _body_rows(grid, start, core, full, header, log)
    if not grid.numeric[rows].any():
        raise ReadError(
            f"there are no times below the header in row {grid.rows[start - 1]}; "
            f"if that row holds times, give {log.spell('header', False)}"
        )
    if header is None and (np.diff(grid.columns) > 1).any():
        remedy = "write zeros for a machine that no job uses"
        log.assume("the empty column within the table is not a machine", remedy)
    kept = grid.take(rows if header is None else np.append(header, rows))
    used = np.flatnonzero(kept.filled.any(axis=0))
    kept = kept.take(columns=used)
    headers = [headers[column] for column in used]
    groups = [] if header is None else _group_texts(grid, header, core)
    above = range((start if header is None else header) - bool(groups))[:_HEADER_SEARCH_ROWS]
    titles = tuple(" ".join(filter(None, grid.row_texts(row))) for row in above)
    if header is None:
        return table_of(kept, headers, titles=titles)
    return table_of(
        kept.take(slice(1, None)), headers, kept, titles, tuple(groups[c] for c in used if groups)
    )


def _find_header(
    grid: Grid, core: NDArray[np.bool_], full: NDArray[np.bool_], log: ReadLog
) -> int | None:
    if log.options.header and log.options.first_row:
        return 0
    header = _header_of_words(grid, core, full)
    if header is None:
        header = _header_of_numbers(grid, int(full.argmax()), log)
    if header is None:
        return int(grid.filled[:, core].any(axis=1).argmax()) if log.options.header else None
    if full[:header].any():
        log.assume(
            f"the numbers above the header in row {grid.rows[header]} are not times",
            f"{log.spell('first_row')} says where the table starts",
        )
    return header


def _header_of_words(grid: Grid, core: NDArray[np.bool_], full: NDArray[np.bool_]) -> int | None:
    """The first row with the most different names above the numbers."""
    top = grid.take(slice(_HEADER_SEARCH_ROWS))
    is_name = (top.kinds == cells.TEXT) | (top.kinds == cells.DATE)
    best, best_score = None, (0, 0)
    for row in range(len(top.rows)):
        above = full[:row].sum()
        # Below the first times, a row of words is a second table's header, or a job's fault.
        if above > full[row + 1 :].sum() or (best is not None and above > full[:best].sum() + 1):
            break
        n_names = len(set(top.codes[row, core & is_name[row]].tolist()))
        score = (n_names, len(set(top.codes[row, is_name[row]].tolist())))
        follows_times = above and full[row - 1] and top.rows[row] == top.rows[row - 1] + 1
        if follows_times and top.filled[row - 1].sum() >= top.filled[row].sum():
            break
        covers = 2 * is_name[row, core].sum() > core.sum()
        if covers and score > best_score and (best is None or not _units_row(top, row, core)):
            best, best_score = row, score
    if best is not None and _continues_header(top, best, core):
        return best + 1
    return best


def _continues_header(grid: Grid, row: int, core: NDArray[np.bool_]) -> bool:
    """Whether the next row names the columns that a merged cell of this one spans."""
    if row + 1 == len(grid.rows) or grid.numeric[row + 1].any() or _units_row(grid, row + 1, core):
        return False
    return bool((core & ~grid.filled[row] & grid.filled[row + 1]).any())


def _header_of_numbers(grid: Grid, first_full: int, log: ReadLog) -> int | None:
    """Machines or orders may be called by numbers, as in "Job, 1, 2, 3"."""
    for row in (first_full, max(first_full - 1, 0)):
        corner = words.label(grid.text(row, 0))
        named = corner.role in _CORNER_ROLES and corner.sure and not corner.numbered
        spans = grid.filled[row].sum() >= grid.filled[first_full].sum()
        repeated = (grid.codes[row + 1 :, 0] == grid.codes[row, 0]).any()
        if named and spans and not repeated and not is_letter(grid.text(row, 0)):
            return row
    row = first_full
    numbers = grid.numbers[row, grid.numeric[row]]
    empty_corner = not grid.filled[row, 0] and grid.filled[row + 1 :, 0].all()
    if row + 1 == len(grid.rows) or len(set(numbers.tolist())) < len(numbers):
        return None
    if empty_corner and is_count(numbers):
        return row
    # 1, 2, 3 are likely enough as times, but 0, 1, 2 is what pandas writes above a matrix.
    counts = is_count(numbers) and numbers[-1] >= (4 if numbers[0] else 2)
    if counts or (empty_corner and not grid.numeric[:, 0].any()):
        if log.options.header is None:
            remedy = f"otherwise {log.spell('header', False)}"
            log.assume(f"the numbers in row {grid.rows[row]} are a header", remedy)
        return row
    return None


def _header_texts(grid: Grid, header: int) -> list[str]:
    texts = [" ".join(text.split()) for text in grid.row_texts(header)]
    # A cell merged over a two-row header, such as "Due date", has its text in the upper row.
    if header and grid.rows[header - 1] == grid.rows[header] - 1:
        above = grid.row_texts(header - 1)
        if sum(map(bool, above)) > 1 and not grid.numeric[header - 1].any():
            return [text or upper for text, upper in zip(texts, above, strict=True)]
    return texts


def _group_texts(grid: Grid, header: int, core: NDArray[np.bool_]) -> list[str]:
    """The cells of the row above the header, each reaching to the next, unless it is a title."""
    if not header or grid.rows[header - 1] != grid.rows[header] - 1:
        return []
    if not (grid.filled[header - 1] & core)[1:].any() or grid.numeric[header - 1].any():
        return []
    texts = grid.row_texts(header - 1)
    ends = {right + 1 for top, _, _, right in grid.merges if top == grid.rows[header - 1]}
    for column in range(2, len(texts)):
        if grid.columns[column] not in ends:
            texts[column] = texts[column] or texts[column - 1]
    return texts


def _units_row(grid: Grid, row: int, core: NDArray[np.bool_]) -> list[str] | None:
    """The row's texts, if they are units rather than names."""
    if row == len(grid.rows) or grid.numeric[row].any():
        return None
    texts = [text.strip("()[]") for text in grid.row_texts(row)]
    stated = [texts[column] for column in np.flatnonzero(core & grid.filled[row])]
    known = sum(map(units.is_unit, stated))
    is_labelled = words.label(texts[0]).role is Role.UNIT and not core[0] and row > 0 and known
    return texts if 2 * known > len(stated) or is_labelled else None


def _first_row_of_times(grid: Grid, full: NDArray[np.bool_], log: ReadLog) -> int:
    """Where a table with no header starts: below titles, and lines like "Week: 12"."""
    if log.options.first_row:
        return 0
    for row in range(int(full.argmax())):
        first = int(grid.filled[row].argmax())
        is_title = grid.kinds[row, first] == cells.TEXT and (
            not grid.numeric[row].any() or grid.text(row, first).endswith(":")
        )
        if not is_title:
            return row
    return int(full.argmax())


def _body_rows(
    grid: Grid,
    start: int,
    core: NDArray[np.bool_],
    full: NDArray[np.bool_],
    header: int | None,
    log: ReadLog,
) -> NDArray[np.intp]:
    """The rows from `start` on, without notes. A job whose times are at fault is not a note."""
    keep = np.arange(len(grid.rows)) >= start
    last_full = len(full) - 1 - int(full[::-1].argmax())
    after_gap = np.diff(grid.rows, prepend=0) > 1
    footer = last_full + 1 + int(np.append(after_gap[last_full + 1 :], True).argmax())
    stems = _stems(grid.take(keep & full))
    open_ended = log.options.last_row is None
    doubtful = []
    for row in np.flatnonzero(keep & ~full).tolist():
        first = int(grid.filled[row].argmax())
        is_wordy = 2 * (grid.kinds[row, core] == cells.TEXT).sum() > core.sum()
        if header is not None and (grid.codes[row] == grid.codes[header]).all():
            doubtful.append(row)
        elif is_wordy and open_ended and row < last_full and _is_new_header(grid, row, stems):
            log.assume(
                f"a second table starts in row {grid.rows[row]}, and is left out",
                f"{log.spell('first_row')} and {log.spell('last_row')} choose the rows",
            )
            keep[row:] = False
            break
        elif (first, words.stem(grid.text(row, first))) in stems:
            continue
        elif row >= footer and not grid.numeric[row].any():
            keep[row] = False
        elif _is_note(grid, row, core) or (row >= footer and open_ended):
            doubtful.append(row)
    if len(grid.columns) == 1 and (inner := [row for row in doubtful if row < last_full]):
        raise ReadError(
            f"row {grid.rows[inner[0]]} ({show(grid.text(inner[0], 0))}) starts another section of "
            "numbers, in no known layout; write a table with a row per job and a column per stage"
        )
    keep[doubtful] = False
    if doubtful:
        log.assume(
            f"no job is in row {listed(grid.rows[doubtful])}",
            f"a job needs times; {log.spell('last_row')} says where the table ends",
        )
    return np.flatnonzero(keep)


def _stems(grid: Grid) -> set[tuple[int, str]]:
    """The patterns of the numbered names, such as "A-0" for A-17, in each of the first columns."""
    sample = grid.take(slice(_HEADER_SEARCH_ROWS), slice(3))
    return {
        (column, words.stem(text))
        for column in range(len(sample.columns))
        for text in sample.column_texts(column)
        if any(map(str.isdigit, text))
    }


def _is_note(grid: Grid, row: int, core: NDArray[np.bool_]) -> bool:
    first = int(grid.filled[row].argmax())
    if grid.filled[row].sum() > 1 or grid.numeric[row, first]:
        return False
    # A single word where the names are is a job without times.
    text = grid.text(row, first)
    return bool(core[first]) or " " in text or text.endswith(":") or text.startswith("#")


def _is_new_header(grid: Grid, row: int, stems: set[tuple[int, str]]) -> bool:
    """Whether different names stand in a row that a gap, and perhaps a title, sets apart."""
    above = row - 1 if grid.filled[row - 1].sum() > 1 else max(row - 2, 0)
    is_job = (0, words.stem(grid.text(row, 0))) in stems
    distinct = len(set(grid.codes[row, grid.filled[row]].tolist())) == grid.filled[row].sum() > 1
    return bool(grid.rows[row] - grid.rows[above] > row - above and distinct and not is_job)
