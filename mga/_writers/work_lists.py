"""A list of each machine's jobs in a workbook, set up for printing."""

from __future__ import annotations

from mga._base.text import label
from mga._solution.queues import Queue
from mga._solution.summary import Summary, column_title
from mga._writers import tables
from mga._writers.sheets import HEADER, TITLE, Book

#: With more machines, the lists share a sheet, and each starts a new page.
_MOST_SHEETS = 60
_HEADER_ROW = 2
_RULED = {"border": 1, "border_color": "#AAB3BE", "align": "left"}
_HEADING = TITLE | {"font_size": 14}
_TITLES = {"turn": "No."}


def add_work_lists(book: Book, summary: Summary) -> None:
    if len(summary.queues) > _MOST_SHEETS:
        _add_lists(book, summary, "Work lists", summary.queues)
        return
    for queue in summary.queues:
        _add_lists(book, summary, queue.name, [queue])


def _add_lists(book: Book, summary: Summary, name: str, queues: list[Queue]) -> None:
    sheet, page_breaks = book.add_sheet(name), []
    for queue in queues:
        columns = tables.work_columns(summary, queue)
        if len(queues) > 1:
            columns = {"machine": [queue.name] * len(queue.jobs), **columns}
        keys, *rows = tables.rows_of(columns)
        if queue is queues[0]:
            titles = _titles(summary, columns)
            book.fit_columns(sheet, [titles, *rows])
            heading = _heading(summary, queue) if len(queues) == 1 else name
            book.add_row(sheet, [heading], _HEADING)
            book.add_row(sheet, [_subtitle(summary)], {})
            book.add_row(sheet, titles, HEADER | _RULED)
        book.add_body(sheet, keys, iter(rows), _RULED)
        page_breaks.append(sheet.data.height)
    sheet.layout.set_h_pagebreaks(page_breaks[:-1])
    sheet.layout.repeat_rows(0, _HEADER_ROW)
    sheet.layout.freeze_panes(_HEADER_ROW + 1, 0)


def _titles(summary: Summary, columns: tables.Columns) -> tables.Row:
    own = tables.own_columns(summary.shop, summary.schedule.sequence[:0])
    return [key if key in own else _TITLES.get(key) or column_title(key) for key in columns]


def _heading(summary: Summary, queue: Queue) -> str:
    stage = summary.shop.machine_names[queue.stage]
    return f"Work list: {label(queue.name)}" + f" ({label(stage)})" * (stage not in queue.name)


def _subtitle(summary: Summary) -> str:
    times = summary.timebase.description
    return summary.title if times is None else f"{summary.title}. Times are {times}."
