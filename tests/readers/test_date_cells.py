"""A cell that is typed as a date means what its text would, in every kind of file."""

import csv
import io
import pickle
from datetime import date, datetime, time, timedelta, timezone

import pandas as pd
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table

import mga

pytestmark = pytest.mark.filterwarnings("error::mga.ReadWarning")

START = datetime(2030, 3, 4)
TIMES = b"Job,Cut (h),Oven (h)\nA,100,2\nB,1,4"
FORMATS = {datetime: "yyyy-mm-dd hh:mm", date: 'yyyy-mm-dd "the day"', time: "hh:mm"}


def at(day, hour=0):
    return datetime(2030, 3, day, hour)


def on(day):
    return date(2030, 3, day)


def as_text(rows):
    file = io.StringIO()
    csv.writer(file).writerows(
        [f"{v:%Y-%m-%d %H:%M}" if type(v) is datetime else v for v in row] for row in rows
    )
    return file.getvalue().encode()


def as_xlsx(rows):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        formats = {kind: book.add_format({"num_format": code}) for kind, code in FORMATS.items()}
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                sheet.write(r, c, value, formats.get(type(value)))
    return file.getvalue()


def as_xls(rows):
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sheet1")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            sheet.write(r, c, value, xlwt.easyxf(num_format_str=FORMATS.get(type(value))))
    book.save(file)
    return file.getvalue()


def as_ods(rows):
    book, sheet, file = opendocument.OpenDocumentSpreadsheet(), table.Table(name="P"), io.BytesIO()
    for values in rows:
        sheet.addElement(row := table.TableRow())
        for value in values:
            if isinstance(value, date):
                cell = table.TableCell(valuetype="date", datevalue=value.isoformat())
            elif isinstance(value, time):
                cell = table.TableCell(valuetype="time", timevalue=f"{value:PT%HH%MM%SS}")
            else:
                cell = table.TableCell(valuetype="string", stringvalue=str(value))
            row.addElement(cell)
    book.spreadsheet.addElement(sheet)
    book.write(file)
    return file.getvalue()


def as_frame(rows):
    return pd.DataFrame(rows[1:], columns=rows[0])


WRITERS = pytest.mark.parametrize("write", [as_text, as_xlsx, as_xls, as_ods, as_frame])
DOWNTIME = ["Machine", "Down from", "Down to"]


@WRITERS
@pytest.mark.parametrize(
    ("rows", "hours"),
    [
        ([DOWNTIME, ["Cut", at(5), at(6)]], (24, 48)),
        ([DOWNTIME, ["Cut", on(5), on(6)]], (24, 72)),
        ([DOWNTIME, ["Cut", at(5, 8), at(6)]], (32, 48)),
        ([DOWNTIME, ["Cut", at(5), at(5, 8)]], (24, 32)),
        ([DOWNTIME, ["Cut", at(5), at(5)]], (24, 48)),
        ([["Machine", "Date", "From", "To"], ["Cut", at(5), time(8), time(12)]], (32, 36)),
        ([["Machine", "Down from", "Duration (h)"], ["Cut", at(5), 3]], (24, 27)),
        ([["Date", "Holiday"], [at(5), "Fair"]], (24, 48)),
        ([["From", "To", "Holiday"], [on(5), on(6), "Fair"]], (24, 72)),
    ],
)
def test_time_off(write, rows, hours):
    assert mga.read(TIMES, write(rows), start=START).breaks[0] == (hours,)


@pytest.mark.parametrize("write", [as_xlsx, as_frame])
def test_holidays_that_are_padded_with_midnight_are_whole_days(write):
    rows = [["From", "To", "Holiday"], [at(5), at(6), "Fair"]]
    assert mga.read(TIMES, write(rows), start=START).breaks[0] == ((24, 72),)


@WRITERS
def test_a_dated_shift_has_the_hours_beside_it(write):
    week = b"Days,From,To\nMon-Fri,06:00,14:00"
    rows = [["Shift", "Date", "From", "To"], ["Short", at(5), time(6), time(9)]]
    shop = mga.read(TIMES, week, write(rows), start=START)
    assert shop.breaks[0][:3] == ((0, 6), (14, 30), (33, 54))


@WRITERS
def test_a_due_date_at_midnight_is_no_date_alone(write):
    rows = [["Job", "Cut (h)", "Oven (h)", "Due"]]
    rows += [["A", 1, 2, at(5)], ["B", 2, 1, at(5, 14)], ["C", 2, 1, on(6)]]
    assert mga.read(write(rows), start=START, due_time="17:00").due_dates.tolist() == [24, 38, 65]


@WRITERS
def test_a_due_date_takes_the_time_beside_it(write):
    rows = [["Order", "Product", "Quantity", "Due date", "Due time"]]
    rows += [["O1", "A", 1, at(5), time(14)], ["O2", "B", 2, at(6), time(0)]]
    shop = mga.read(write(rows), TIMES.replace(b"Job", b"Product"), start=START)
    assert shop.due_dates.tolist() == [38, 48]


def test_a_moment_is_on_its_own_wall_clock_and_rounded_to_the_second():
    begin = at(5, 8).replace(tzinfo=timezone(timedelta(hours=1)))
    end = begin + timedelta(hours=4, milliseconds=-1)
    frame = as_frame([DOWNTIME, ["Cut", begin, end]])
    assert mga.read(TIMES, frame, start=START).breaks[0] == ((32, 36),)
    shop = mga.read(TIMES, start=START, downtime={"Cut": [(begin, at(6))]})
    assert shop.breaks[0] == ((32, 48),)


def test_dates_that_name_jobs_are_plain_text():
    frame = as_frame([["Job", "Cut", "Sew"], [on(5), 1, 2], [on(6), 2, 1]])
    assert b"_readers" not in pickle.dumps(mga.read(frame))
