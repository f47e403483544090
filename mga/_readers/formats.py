"""Telling the formats apart by their content. A file's name counts for nothing."""

from __future__ import annotations

import re
from functools import partial
from pathlib import PurePath
from typing import Any

from mga._base.checks import show
from mga._readers import frame, several
from mga._readers.errors import ReadError, as_read_errors
from mga._readers.grids import cells
from mga._readers.grids.grid import Grid
from mga._readers.layouts import orientation
from mga._readers.log import ReadLog
from mga._readers.plant import assembly
from mga._readers.plant.legend import without_legends
from mga._readers.plant.sheet import Sheet
from mga._readers.resolving.draft import Draft, Entry
from mga._readers.saved.exported import is_timetable
from mga._readers.source import content_of, path_of, text_of
from mga._readers.text import benchmark, delimited, json_text, named_counts
from mga._readers.workbook import sheets, workbook

_UNSUPPORTED = {
    re.compile(
        r"^[ \t]*(?:param|set)[ \t]+\w[^\n;]{0,500}:=", re.MULTILINE
    ): "AMPL or MathProg data",
    re.compile(
        r"^[ \t]*\w+[ \t]*=[ \t]*(?:\[|array2d)", re.MULTILINE
    ): "data for a modelling language",
    re.compile(r"\A\s*<(?:\?xml|!doctype|html|table)", re.IGNORECASE): "HTML or XML",
}


def entries_of(source: Any, log: ReadLog) -> list[Entry]:
    """The source's instances: at least one."""
    parts = several.parts_of(source)
    if parts is not None and len(parts) > 1:
        return _entries_of_several(parts, log)
    source = source if parts is None else parts[0]
    if frame.is_frame(source):
        _refuse_sheet(log)
        return [Entry(None, partial(frame.read_frame, source))]
    content = content_of(source, log)
    if isinstance(content, bytes) and workbook.is_workbook(content):
        named = workbook.read_sheets(content, log).items()
        grids = without_legends([g.named(name, f"sheet {show(name)}") for name, g in named], log)
        plant = assembly.entries(list(map(Sheet, grids)), [], _read_grid, log)
        return plant or sheets.entries({g.origin.name: g for g in grids}, _read_grid, log)
    _refuse_sheet(log)
    found = _in_text(text_of(content, log), log)
    if not isinstance(found, Grid):
        return found
    is_one_table = log.options.first_row or log.options.last_row
    tables = [] if is_one_table else list(map(Sheet, without_legends([found], log)))
    plant = assembly.entries(tables, [], _read_grid, log)
    return plant or [Entry(None, partial(_read_grid, found))]


def _refuse_sheet(log: ReadLog) -> None:
    if log.options.sheet is not None:
        raise ReadError(f"this is not a workbook, so {log.spell('sheet')} does not apply")


def _in_text(text: str, log: ReadLog, *, is_part: bool = False) -> list[Entry] | Grid:
    for pattern, what in _UNSUPPORTED.items():
        if pattern.search(text[: 2**16]):
            raise ReadError(f"this is {what}; save the times as CSV or xlsx, with a row per job")
    if json_text.is_json(text):
        grid = json_text.grid_of_records(text, log) if is_part else None
        return grid or json_text.read_entries(text)
    if not log.options.describe_a_table and (bare := named_counts.made_bare(text)):
        return benchmark.read_entries(bare, log, named=True)
    if not log.options.describe_a_table and benchmark.is_benchmark(text):
        return benchmark.read_entries(text, log)
    return delimited.read_grid(text, log)


def _entries_of_several(parts: list[Any], log: ReadLog) -> list[Entry]:
    """Files that make no plant together are an instance each."""
    named: list[Grid] = []
    shops: list[Entry] = []
    for number, part in enumerate(parts, 1):
        path = path_of(part)
        name = PurePath(path).stem if path else f"table {number}"
        place = f"file {show(PurePath(path).name)}" if path else name
        with as_read_errors(place):
            found = _in_part(part, log, isinstance(part, several.Found))
        if found is None:
            log.note(f"{place} passed over, as it is a plan")
        elif isinstance(found, list):
            shops += [Entry(entry.name or name, entry.read) for entry in found]
        elif isinstance(found, Grid):
            named.append(found.named(name, place))
        else:
            named += [
                g.named(
                    f"{name} {own}" if len(found) == 1 else own, f"sheet {show(own)} of {place}"
                )
                for own, g in found.items()
            ]
    tables = list(map(Sheet, without_legends(named, log)))
    if plant := assembly.entries(tables, shops, _read_grid, log):
        return plant
    grids = dict(zip(assembly.distinct_names(tables), (t.grid for t in tables), strict=True))
    if not shops and not any(grid.numeric.any() for grid in grids.values()):
        raise ReadError("there are no times in these files: none holds a number")
    if shops:
        return shops + [Entry(name, partial(_read_grid, grid)) for name, grid in grids.items()]
    return sheets.entries(grids, _read_grid, log)


def _in_part(
    part: Any, log: ReadLog, is_found: bool
) -> list[Entry] | Grid | dict[str, Grid] | None:
    """None for a plan that was written into the shop's folder."""
    if frame.is_frame(part):
        return frame.grid_of_frame(part, log)[0]
    content = content_of(part, log)
    if isinstance(content, bytes) and workbook.is_workbook(content):
        grids = workbook.read_sheets(content, log)
        return None if is_found and any(map(_is_timetable, grids.values())) else grids
    text = text_of(content, log)
    if is_found and json_text.is_json(text) and '"timetable":' in text:
        return None
    found = _in_text(text, log, is_part=True)
    return None if is_found and isinstance(found, Grid) and _is_timetable(found) else found


def _is_timetable(grid: Grid) -> bool:
    return is_timetable([grid.row_texts(row) for row in range(min(len(grid.rows), 2))])


def grid_in(source: Any, log: ReadLog) -> Grid:
    """The cells of a text table, or of a workbook's first sheet that has any."""
    content = content_of(source, log)
    if isinstance(content, bytes) and workbook.is_workbook(content):
        for grid in workbook.read_sheets(content, log).values():
            if grid.filled.any():
                return grid
        raise ReadError("the workbook is empty")
    return delimited.read_grid(text_of(content, log), log)


def _read_grid(grid: Grid, log: ReadLog) -> Draft:
    """A table, unless it is benchmark text put into cells: two counts above bare numbers."""
    if not log.options.describe_a_table and (bare := named_counts.made_bare_in(grid)):
        log.ledger.covered.append(grid)
        return benchmark.read_entries(bare, log, named=True)[0].read(log)
    is_number = grid.kinds == cells.NUMBER
    widths = [width for width in is_number.sum(axis=1).tolist() if width]
    has_counts = len(widths) > 1 and widths[0] == 2 < widths[1]
    if has_counts and (is_number == grid.filled).all() and not log.options.describe_a_table:
        lines = [""] * int(grid.rows[-1])
        for row, number in enumerate(grid.rows):
            lines[number - 1] = " ".join(
                map(cells.text_of, grid.numbers[row, is_number[row]].tolist())
            )
        counts = grid.numbers[is_number][:2]
        if counts.prod() == is_number.sum() - 2:
            log.ledger.covered.append(grid)
            return benchmark.read_entries("\n".join(lines), log)[0].read(log)
    return orientation.read_table(grid, log)
