"""A sheet that says what the other sheets' headers mean, as `--column` does."""

from __future__ import annotations

from mga._readers.grids import cells
from mga._readers.grids.converter import cell_at
from mga._readers.grids.grid import Grid
from mga._readers.headers import meanings
from mga._readers.headers.names import Names
from mga._readers.headers.terms import Term
from mga._readers.ledger import NOT_USED, USED, Use
from mga._readers.log import ReadLog

_HEADER = Term(
    "column columns header headers heading spalte spalten colonne columna colonna coluna"
)
_MEANING = Term("meaning meanings means bedeutung signification sens significado significato")
_SHEET = Term("sheet tab blatt feuille hoja foglio")
#: Headers stand near the top of their sheets, and a legend has a row for each at most.
_TOP_ROWS, _MOST_ROWS, _MOST_COLUMNS = 60, 500, 4


def without_legends(grids: list[Grid], log: ReadLog) -> list[Grid]:
    """The sheets that are left to read, which are neither legends nor ignored."""
    log.ledger.sheets.extend(grids)
    rest = [own for own in grids if not _take(own, [g for g in grids if g is not own], log)]
    return [grid for grid in rest if not _is_ignored(grid, rest, log)]


def _texts_in(grids: list[Grid]) -> Names:
    tops = (grid.take(slice(_TOP_ROWS)) for grid in grids)
    return Names(
        " ".join(t.split()) for top in tops for r in range(len(top.rows)) for t in top.row_texts(r)
    )


def _is_ignored(grid: Grid, grids: list[Grid], log: ReadLog) -> bool:
    """Where a column has a sheet's name, the column is meant."""
    told = log.meanings.of(grid.origin.name)
    if not told or told.meaning != "ignore" or _texts_in(grids).find(grid.origin.name) is not None:
        return False
    log.ledger.enter_whole(grid, Use(NOT_USED, "as asked", is_settled=True))
    return True


def _take(whole: Grid, others: list[Grid], log: ReadLog) -> bool:
    """It is known by its headers or, in any language, by its cells."""
    if not others or (whole.kinds > cells.TEXT).any():
        return False
    grid = whole.trimmed()
    if not 1 < len(grid.columns) <= _MOST_COLUMNS or len(grid.rows) > _MOST_ROWS:
        return False
    rows = [grid.row_texts(row) for row in range(len(grid.rows))]
    at = int(_SHEET.is_all_of(rows[0][0]) and len(grid.columns) > 2)
    is_headed = _HEADER.is_all_of(rows[0][at]) and _MEANING.is_all_of(rows[0][at + 1])
    told = {row: meanings.parsed(texts[at + 1]) for row, texts in enumerate(rows) if texts[at + 1]}
    headers = _texts_in(others)
    if is_headed or headers.find(rows[0][at]) is None:
        told.pop(0, None)
    is_plain = all(own and own.meaning in meanings.MEANINGS for own in told.values())
    if not is_headed and not (
        is_plain and headers.share_of(rows[r][at].rpartition("!")[2] for r in told) == 1
    ):
        return False
    if is_headed and not any(told.values()) and not _HEADER.is_all_of(whole.origin.name):
        return False  # It explains the columns to people.
    for row, own in told.items():
        if own is None:
            cell = cell_at(grid, row, at + 1, grid.origin.place)
            raise cell.fault(f"is no meaning: they are {', '.join(meanings.MEANINGS)}")
        log.meanings.add("!".join(filter(None, rows[row][: at + 1])), own)
    log.ledger.enter_whole(whole, Use(USED, "what the headers mean"))
    return True
