"""A list of each machine's jobs in a workbook, set up for printing on A4."""

from __future__ import annotations

import textwrap
from datetime import date, datetime
from functools import cache

from mga._base.text import label
from mga._solution.queues import Queue
from mga._solution.summary import Summary
from mga._writers import tables
from mga._writers.sheet_data import Style
from mga._writers.sheets import ALARM, HEADER, LATE, TITLE, Book, Sheet
from mga._writers.work_columns import Column, WorkColumns

#: With more machines, the lists share a sheet, and each starts a new page.
_MOST_SHEETS = 60
_HEADER_ROW = 2
_RULED = {
    **{"border": 1, "border_color": "#AAB3BE", "align": "left", "valign": "vcenter"},
    **{"font_size": 10, "text_wrap": True},
}
_HEADING, _DAY = TITLE | {"font_size": 14}, TITLE | {"bg_color": "#F3F5F8", "valign": "vcenter"}
#: In points: a line of text, what a row has beside its lines, and a row that can be written in.
_LINE, _ROW_PADDING, _LOWEST_ROW, _HIGHEST_ROW = 12.5, 4, 24, 400
_MARGIN_INCHES, _FOOTER_INCHES, _PIXELS_PER_LETTER = 0.4, 0.25, 7


def add_work_lists(book: Book, summary: Summary) -> None:
    is_shared = len(summary.queues) > _MOST_SHEETS
    source = WorkColumns(summary, is_shared)
    for queues in [summary.queues] if is_shared else [[queue] for queue in summary.queues]:
        sheet, page_breaks = book.add_sheet("Work lists" if is_shared else queues[0].name), []
        for queue in queues:
            cells = source.cells(queue)
            if queue is queues[0]:
                columns = source.fitted(cells)
                _add_top(book, sheet, summary, None if is_shared else queue, columns)
            _add_operations(book, sheet, cells, columns)
            page_breaks.append(sheet.data.height)
        _set_up_page(sheet, columns, page_breaks[:-1])


def _add_top(
    book: Book, sheet: Sheet, summary: Summary, queue: Queue | None, columns: list[Column]
) -> None:
    book.add_row(sheet, ["Work lists" if queue is None else _heading(summary, queue)], _HEADING)
    if summary.violations:
        book.add_row(sheet, [summary.warning], ALARM)
    else:
        book.add_row(sheet, [_subtitle(summary)], {})
    titles: tables.Row = [column.title for column in columns]
    book.add_row(sheet, titles, HEADER | _RULED, _height(titles, columns))


def _add_operations(book: Book, sheet: Sheet, cells: tables.Columns, columns: list[Column]) -> None:
    @cache
    def styles(is_late: bool) -> list[Style]:
        look = _RULED | LATE if is_late else _RULED
        return [book.style(look, *_formats(column.title)) for column in columns]

    rows = zip(*(cells[column.title] for column in columns), strict=True)
    late, today = cells.get("Late") or [False] * len(cells["Job"]), None
    for start, is_late, row in zip(cells["Start"], late, rows, strict=True):
        if isinstance(start, datetime) and start.date() != today:
            today = start.date()
            blanks = [None] * (sum(column.is_printed for column in columns) - 1)
            book.add_row(sheet, [_day_heading(today), *blanks], _DAY, _LOWEST_ROW - _ROW_PADDING)
        sheet.data.add([*row], styles(is_late is True), _height([*row], columns))


def _formats(title: str) -> tuple[bool, str | None]:
    """Whether its numbers are times, and the format of its dates. The heading tells the day."""
    if title == "Due date":
        return True, "d mmm hh:mm"
    return (True, "ddd hh:mm") if title in ("Start", "End") else (False, None)


def _height(row: tables.Row, columns: list[Column]) -> float:
    texts = (
        (cell, column.width)
        for cell, column in zip(row, columns, strict=True)
        if isinstance(cell, str) and column.is_printed and len(cell) > column.width
    )
    lines = max((len(textwrap.wrap(*text)) for text in texts), default=1)
    return min(max(_LINE * lines + _ROW_PADDING, _LOWEST_ROW), _HIGHEST_ROW)


def _set_up_page(sheet: Sheet, columns: list[Column], page_breaks: list[int]) -> None:
    layout = sheet.layout
    for index, column in enumerate(columns):
        layout.set_column_pixels(index, index, _PIXELS_PER_LETTER * column.width)
    layout.print_area(0, 0, sheet.data.height - 1, sum(c.is_printed for c in columns) - 1)
    layout.set_margins(
        _MARGIN_INCHES, _MARGIN_INCHES, _MARGIN_INCHES, _MARGIN_INCHES + _FOOTER_INCHES
    )
    layout.set_h_pagebreaks(page_breaks)
    layout.repeat_rows(0, _HEADER_ROW)
    layout.freeze_panes(_HEADER_ROW + 1, 0)


def _day_heading(day: date) -> str:
    return f"{day:%A} {day.day} {day:%B %Y}"


def _heading(summary: Summary, queue: Queue) -> str:
    names = summary.short_names
    machine, stage = names[queue.name], names[summary.shop.machine_names[queue.stage]]
    return f"Work list: {label(machine)}" + f" ({label(stage)})" * (stage not in machine)


def _subtitle(summary: Summary) -> str:
    timebase, now = summary.timebase, summary.schedule._replanned_at
    sentences = [summary.title]
    sentences += [f"Times are {timebase.description}"] * bool(timebase.unit and not timebase.start)
    sentences += [] if now is None else [f"Replanned at {timebase.when(now)}"]
    return ". ".join(sentences)
