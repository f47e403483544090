"""Excel workbooks."""

from __future__ import annotations

from typing import BinaryIO

from mga._base.checks import show
from mga._base.text import encodable
from mga._problem.instance import Instance
from mga._solution.dates import Timebase
from mga._solution.summary import Summary
from mga._writers import tables
from mga._writers.sheets import HEADER, TITLE, Book, new_book
from mga._writers.work_lists import add_work_lists

_MAX_ROWS = 1_048_576
_MAX_LETTERS = 32_767
_SUMMARY_WIDTH = 20


def check_timetable(shop: Instance) -> None:
    if shop.times.size >= _MAX_ROWS:
        raise ValueError(
            f"the timetable has {shop.times.size:,} rows, and an Excel sheet holds "
            f"{_MAX_ROWS - 1:,} below its header; write it as .csv"
        )
    longest = max(map(encodable, tables.users_words(shop)), key=len)
    if len(longest) > _MAX_LETTERS:
        raise ValueError(f"the name {show(longest)} is too long for an Excel cell; write .csv")


def write_timetable(summary: Summary, file: BinaryIO) -> None:
    with new_book(file, summary.timebase, is_plan=True) as book:
        book.add_table("Timetable", tables.timetable_rows(summary))
        book.add_table("Jobs", tables.job_rows(summary))
        _add_summary(book, summary)
        if summary.late_jobs:
            book.add_table("Late jobs", tables.late_rows(summary))
        if summary.changes is not None:
            book.add_table("Changes", tables.change_rows(summary))
        book.add_table("Machines", tables.machine_rows(summary))
        add_work_lists(book, summary)


def write_shop(shop: Instance, file: BinaryIO) -> None:
    with new_book(file, Timebase(), is_plan=False) as book:
        book.add_table("Jobs", tables.shop_rows(shop))


def _add_summary(book: Book, summary: Summary) -> None:
    sheet = book.add_sheet("Summary")
    sheet.layout.set_column(0, 2, _SUMMARY_WIDTH)
    book.add_row(sheet, [summary.title], TITLE)
    lines = summary.verdicts() | summary.circumstances()
    rows: list[tables.Row] = [[*line] for line in lines.items()]
    titles: tables.Row = ["Measure", "This order", "Given order"]
    rows = [[], *rows, [], titles]
    for title, value, given in summary.comparisons():
        rows.append([title, value, given])
    for row in rows:
        book.add_row(sheet, row, HEADER if row is titles else {})
