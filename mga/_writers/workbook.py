"""Excel workbooks."""

from __future__ import annotations

from typing import BinaryIO

from mga._base.checks import show
from mga._base.text import encodable
from mga._problem.instance import Instance
from mga._solution import measures, plan_report
from mga._solution.dates import Timebase
from mga._solution.report import Lines, abridged
from mga._solution.summary import Summary
from mga._writers import tables
from mga._writers.sheets import ALARM, HEADER, TITLE, Book, Sheet, new_book
from mga._writers.work_lists import add_work_lists

_MAX_ROWS = 1_048_576
_MAX_LETTERS = 32_767
_SUMMARY_WIDTH = 24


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
        if summary.violations:  # The workbook opens on this sheet.
            book.add_table("Infeasible", tables.violation_rows(summary)).layout.activate()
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
    sheet.layout.set_column(0, 3, _SUMMARY_WIDTH)
    if summary.violations:
        book.add_row(sheet, [summary.warning], ALARM)
    book.add_row(sheet, [summary.title], TITLE)
    _add_lines(book, sheet, plan_report.findings(summary))
    _add_lines(book, sheet, plan_report.moves(summary))
    header, *rows = plan_report.measure_table(summary).rows
    book.add_row(sheet, [], {})
    book.add_row(sheet, ["Measure", *header[1:]], HEADER)
    plans = [summary.measures, *([] if summary.baseline is None else [summary.baseline.measures])]
    for key, texts in zip(measures.keys_of(summary.measures), rows, strict=True):
        row: tables.Row = [*texts]
        if summary.timebase.unit is None:  # There is nothing to spell out.
            row[1 : 1 + len(plans)] = [plan.get(key) for plan in plans]
        book.add_row(sheet, row, {"align": "left"})
    _add_lines(book, sheet, plan_report.verdict(summary))


def _add_lines(book: Book, sheet: Sheet, lines: Lines) -> None:
    """A list of names takes a row for each."""
    if lines.items:
        book.add_row(sheet, [], {})
    for title, content in lines.items.items():
        for index, text in enumerate(
            [content] if isinstance(content, str) else abridged(title, content)
        ):
            book.add_row(sheet, [None if index else title, text], {})
