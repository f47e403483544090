"""Edits to a saved workbook, of whose sheets only the timetable counts.

The sheets' fingerprints tell which columns were edited. The timetable tells which cells, as far as
they repeat it, and does so for a workbook without fingerprints too.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from mga._base.checks import show
from mga._readers.errors import listed
from mga._readers.saved import cells
from mga._readers.saved.cells import Cell
from mga._readers.saved.edits import tell, tell_difference
from mga._readers.saved.exported import DATES, Exported
from mga._readers.saved.fingerprint import Fingerprint

Rows = Sequence[Sequence[Cell]]

#: The columns that a work list leaves for the floor to fill in.
ACTUALS = ("Actual start", "Actual end", "Quantity done")
#: The sheets with a row per job. A work list has its machine's name.
_BY_JOB = ("Jobs", "Late jobs")
#: A work list has two rows above its titles.
_TOP_ROWS = 3
_REPEATED = ("position", "start", "end", "leave", "due_date", "tardiness", "late")


def check_sheets(
    path: str, sheets: Mapping[str, Rows], fingerprints: dict[str, str], own: str, table: Exported
) -> None:
    """`own` is the name of the sheet that `table` was read from."""
    for name, rows in sheets.items():
        rows = rows if name == own else _without_actuals(rows)
        found, saved = Fingerprint().add(rows), fingerprints.get(name)
        if str(found) == saved or not rows:
            continue
        changed = found.changed_columns(saved or "")
        if name == own and saved:
            counts = "its sequence, its machines and the starts that are past count"
            tell(path, f"{_place(name, rows, changed)} has been edited; {counts}")
        elif name != own:
            named = _name_cells(path, name, rows, table, changed)
            rest = [column for column in changed if column not in named]
            counts = f"only sheet {show(own)} counts"
            if saved and (rest or not named):
                tell(path, f"{_place(name, rows, rest)} has been edited, but {counts}")
            elif fingerprints and not saved:
                tell(path, f"sheet {show(name)} has been added or renamed, but {counts}")


def has_actuals(rows: Rows) -> bool:
    """Whether it is a work list that the floor has filled in."""
    return [*map(list, _without_actuals(rows))] != [*map(list, rows)]


def _without_actuals(rows: Rows) -> Rows:
    """A work list as it was before the floor filled it in."""
    if (header := _header(rows)) is None or not set(ACTUALS) <= set(rows[header]):
        return rows
    is_kept = [title not in ACTUALS for title in rows[header]]
    body = rows[header + 1 :]
    blanked = (
        [c if keep or cells.is_blank(c) else None for c, keep in zip(row, is_kept, strict=True)]
        for row in body
    )
    return [*rows[: header + 1], *blanked]


def _place(sheet: str, rows: Rows, columns: list[int]) -> str:
    from xlsxwriter.utility import xl_col_to_name  # type: ignore[import-untyped]

    header = _header(rows)
    titles = dict(enumerate(() if header is None else rows[header]))
    names = [
        xl_col_to_name(at) + (f" ({cells.shown(titles[at])})" if titles.get(at) else "")
        for at in columns
    ]
    return f"column {listed(names)} of " * bool(names) + f"sheet {show(sheet)}"


def _header(rows: Rows) -> int | None:
    """The row of titles, in a sheet about jobs or machines."""
    tops = enumerate(rows[:_TOP_ROWS])
    return next((at for at, row in tops if {"job", "machine"} & {*map(_key, row)}), None)


def _key(title: Cell) -> str:
    key = cells.text_of(title).casefold().replace(" ", "_")
    return DATES.get(key, key)


def _name_cells(path: str, sheet: str, rows: Rows, table: Exported, changed: list[int]) -> set[int]:
    """Name the cells that contradict the timetable, and return their columns."""
    if (header := _header(rows)) is None or "job" not in (keys := [*map(_key, rows[header])]):
        return set()
    first, last = _operations(sheet, table)
    body = [(cells.text_of(row[keys.index("job")]), row) for row in rows[header + 1 :]]
    named = set()
    for at, key in enumerate(keys):
        is_repeated = key in _REPEATED and (key in table.columns or key == "position")
        if not is_repeated or (changed and at not in changed):
            continue
        row_of = first if key == "start" else last
        compared = (
            (job, row[at], _expected(table, key, row_of[job], row[at]))
            for job, row in body
            if job in row_of
        )
        if faults := [each for each in compared if not cells.is_same(*each[1:])]:
            job, cell, expected = faults[0]
            what = f"in sheet {show(sheet)}, the {rows[header][at]} of {show(job)}"
            instead = f"the timetable has {cells.shown(expected)}"
            tell_difference(path, what, cell, instead, len(faults))
            named.add(at)
    return named


def _operations(sheet: str, table: Exported) -> tuple[dict[str, int], dict[str, int]]:
    """By job, the timetable's first and last row among those that the sheet speaks of."""
    machines, times = table.texts("machine"), table.numbers("start") + table.numbers("end")
    rows = [row for row in times.argsort().tolist() if sheet in (*_BY_JOB, machines[row])]
    return {table.jobs[row]: row for row in rows[::-1]}, {table.jobs[row]: row for row in rows}


def _expected(table: Exported, key: str, row: int, found: Cell) -> Cell:
    """The timetable's cell, as a date if one was found."""
    if key == "position":
        return table.positions[table.jobs[row]]
    cell = table.columns[key][row]
    is_date = isinstance(cell, float) and cells.moment_of(found) is not None
    return (is_date and table.timebase.moment(cell)) or cell
