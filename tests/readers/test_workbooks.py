"""What only workbooks have: merged cells, formulas, errors, epochs and several sheets."""

import datetime
import io
import re
import struct
import sys
import zipfile

import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

import mga

pytestmark = pytest.mark.filterwarnings("error::mga.ReadWarning")

ROWS = [["Job", "Cut", "Weld", "Due"], ["A", 14, 31, 90], ["B", 9, 42, None], ["C", 23, 17, 120]]
TIMES = [[14, 31], [9, 42], [23, 17]]


def xlsx(sheets, finish=lambda book, sheet: None, **options):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, options) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        finish(book, sheet)
    return file.getvalue()


def xls(finish, *, from_1904=False):
    book, file = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = from_1904
    sheet = book.add_sheet("Plan", cell_overwrite_ok=True)
    for number, row in enumerate(ROWS):
        for column, value in enumerate(row):
            sheet.write(number, column, value)
    finish(sheet)
    book.save(file)
    return file.getvalue()


def ods(place, shown=None, **attributes):
    book, sheet, file = opendocument.OpenDocumentSpreadsheet(), table.Table(name="P"), io.BytesIO()
    for number, values in enumerate(ROWS):
        sheet.addElement(row := table.TableRow())
        for column, value in enumerate(values):
            kind = "string" if isinstance(value, str) else "float"
            own = {"valuetype": kind, "stringvalue" if kind == "string" else "value": value}
            is_special = (number, column) == place
            own = (own if value else {}) | (attributes if is_special else {})
            row.addElement(cell := table.TableCell(**own))
            if is_special and shown is not None:
                cell.addElement(text.P(text=shown))
    book.spreadsheet.addElement(sheet)
    book.write(file)
    return file.getvalue()


def xlsb(cells=None, merges=(), *, from_1904=False):
    """ROWS, with other cells. A tuple is a number and its style: 1 a date, 2 one with its time."""

    def record(kind, body=b""):
        head = bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7])
        return head + bytes([len(body)]) + body

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    def cell(column, value):
        value, style = value if isinstance(value, tuple) else (value, 0)
        head = struct.pack("<II", column, style)
        if isinstance(value, str):
            return record(3, head + b"\x17") if value == "#REF!" else record(6, head + wide(value))
        if isinstance(value, int):
            return record(2, head + struct.pack("<i", value << 2 | 2))
        return record(1, head) if value is None else record(5, head + struct.pack("<d", value))

    rows = b"".join(
        record(0, struct.pack("<I", r) + bytes(13))
        + b"".join(cell(c, (cells or {}).get((r, c), value)) for c, value in enumerate(row))
        for r, row in enumerate(ROWS)
    )
    sheet = record(129) + record(148, struct.pack("<4I", 0, 3, 0, 3)) + record(145) + rows
    sheet += record(146) + b"".join(record(176, struct.pack("<4I", *own)) for own in merges)
    styles = record(615, struct.pack("<I", 1))
    styles += record(44, struct.pack("<H", 164) + wide("yyyy-mm-dd hh:mm")) + record(616)
    styles += record(626, struct.pack("<I", 1)) + record(47, bytes(16)) + record(627)
    styles += record(617, struct.pack("<I", 3))
    styles += b"".join(record(47, struct.pack("<HH12x", 0, key)) for key in (0, 14, 164))
    book = record(153, struct.pack("<I8x", from_1904))
    book += record(156, bytes(8) + wide("r1") + wide("P")) + record(144) + record(132)
    link = '<Relationship Id="r1" Target="worksheets/sheet1.bin"/>'
    root = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        main = f'<Relationship Id="r1" Type="{root}" Target="xl/workbook.bin"/>'
        archive.writestr("_rels/.rels", f"<Relationships>{main}</Relationships>")
        archive.writestr("xl/workbook.bin", book)
        archive.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{link}</Relationships>")
        archive.writestr("xl/styles.bin", styles + record(618))
        archive.writestr("xl/worksheets/sheet1.bin", sheet + record(130))
    return file.getvalue()


def edited(data, pattern, replacement):
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            target.writestr(name, re.sub(pattern, replacement, source.read(name)))
    return copy.getvalue()


def with_formula(value=0):
    return xlsx({"P": ROWS}, lambda _, sheet: sheet.write_formula("D3", "=D2+5", None, value))


@pytest.mark.parametrize(
    "write",
    [
        lambda: xlsx({"P": ROWS}, lambda _, sheet: sheet.merge_range("D2:D3", 90)),
        lambda: xlsx(
            {"P": zip(["Stage", *ROWS[0][1:]], *ROWS[1:], strict=True)},
            lambda _, sheet: sheet.merge_range("B4:C4", 90),
        ),
        lambda: xls(lambda sheet: sheet.write_merge(1, 2, 3, 3, 90)),
        lambda: ods((1, 3), numberrowsspanned=2),
        lambda: xlsb(merges=[(1, 2, 3, 3)]),
    ],
)
def test_a_merged_cell_reaches_all_its_jobs(write):
    shop = mga.read(write())
    assert (shop.times.tolist(), shop.due_dates.tolist()) == (TIMES, [90, 90, 120])


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (with_formula, "no saved value"),
        (lambda: edited(with_formula(), b"</f><v>0</v>", b"</f>"), "no saved value"),
        (lambda: edited(with_formula(), b"</f><v>0</v>", b"</f><v/>"), "no saved value"),
        (lambda: xls(lambda sheet: sheet.write(2, 3, xlwt.Formula("D2+5"))), "no saved value"),
        (lambda: ods((2, 3), formula="of:=[.D2]+5"), "no saved value"),
        (lambda: with_formula("#N/A"), "#N/A"),
        (lambda: xls(lambda sheet: sheet.row(2).set_cell_error(3, "#REF!")), "#REF!"),
        (lambda: xlsb({(2, 3): "#REF!"}), "#REF!"),
        (
            lambda: ods((2, 3), "#DIV/0!", formula="of:=1/0", valuetype="string", stringvalue=""),
            "#DIV/0!",
        ),
        (lambda: ods((2, 3), "Err:502", formula="of:=1/0", valuetype="float", value=0), "Err:502"),
    ],
)
def test_a_formula_without_a_number_is_not_a_blank(write, cause):
    with pytest.raises(mga.ReadError, match=f"row 3 .*'Due'.*{cause}"):
        mga.read(write(), blanks_as_zero=True)


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("kind", [int, float])
def test_midnight_is_no_whole_day_in_xlsb(kind, from_1904):
    day = kind(47547 - 1462 * from_1904)  # 2030-03-05
    data = xlsb({(1, 3): (day, 2), (2, 3): (day, 1), (3, 3): (day + 0.25, 2)}, from_1904=from_1904)
    shop = mga.read(data, start="2030-03-04", time_unit="h", due_time="17:00")
    assert shop.due_dates.tolist() == [24, 41, 30]


def test_formulas_with_values_are_read():
    assert mga.read(with_formula(95)).due_dates.tolist() == [90, 95, 120]
    empty_text = edited(with_formula(), rb'"D3">(<f>.*?</f>)<v>0</v>', rb'"D3" t="str">\1<v></v>')
    calculated = edited(empty_text, b' fullCalcOnLoad="1"', b"")
    assert mga.read(calculated).due_dates.tolist() == [90, float("inf"), 120]


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_hours_and_minutes_of_many_days(kind, from_1904):
    days = [0.5, 1, 1.25, 59.5, 60, 60.5, 61, 61.25, 400]

    def fill(sheet, style):
        for row, length in enumerate(days, 1):
            sheet.write(row, 0, f"J{row}")
            for column in (1, 2, 3):
                sheet.write(row, column, length, style)

    if kind == "xls":
        data = xls(
            lambda sheet: fill(sheet, xlwt.easyxf(num_format_str="h:mm")), from_1904=from_1904
        )
    else:
        data = xlsx(
            {"P": ROWS},
            lambda book, sheet: fill(sheet, book.add_format({"num_format": "h:mm"})),
            date_1904=from_1904,
        )
    assert mga.read(data).times[:, 0].tolist() == [length * 1440 for length in days]


def test_time_cells_are_times_of_day_after_a_start():
    rows = [
        ["Job", "Cut (min)", "Due"],
        ["A", 14, datetime.time(8, 45)],
        ["B", 9, datetime.time(13)],
    ]
    data = xlsx({"P": rows}, default_date_format="hh:mm")
    assert mga.read(data, start="2030-03-04 08:00").due_dates.tolist() == [45, 300]


def routes(*rows):
    return [["Job", "O1", "O2"], *([job, *row] for job, row in zip("ABC", rows, strict=True))]


def test_a_sheet_of_routes_is_no_instance():
    assert mga.read(xlsx({"S1": routes(*[[1, 2]] * 3), "S2": ROWS})).times.tolist() == TIMES
    with pytest.raises(
        mga.ReadError, match="sheet 'S1' gives the jobs different routes: a job shop"
    ):
        mga.read(xlsx({"S1": routes([1, 2], [2, 1], [1, 2]), "S2": ROWS}))


@pytest.mark.parametrize(
    ("name", "rows", "cause"),
    [
        ("Setup times", routes([4, 5], [6, 7], [8, 3]), "setup times"),
        ("Energy", routes([4, 5], [6, 7], [8, 3]), "energy"),
        ("Stock", [["Silo", "Cost"], ["North", 3], ["South", 5]], "'Stock' can be left out"),
    ],
)
def test_a_sheet_about_something_else_is_passed_over(name, rows, cause):
    with pytest.warns(mga.ReadWarning, match=cause):
        assert mga.read(xlsx({name: rows, "Plan": ROWS})).times.tolist() == TIMES


@pytest.mark.parametrize(
    ("name", "value"), [("frozen", True), ("executable", ""), ("executable", __file__)]
)
@pytest.mark.slow
def test_an_application_that_is_not_python(monkeypatch, name, value):
    monkeypatch.setattr(sys, name, value, raising=False)
    monkeypatch.setattr("subprocess.run", lambda *_, **__: pytest.fail("it started itself again"))
    assert mga.read(xlsx({"P": ROWS})).times.tolist() == TIMES
    with pytest.raises(mga.ReadError, match="too many cells"):
        mga.read(edited(xlsx({"P": ROWS}), b'<c r="D4"', b'<c r="WQK1000001"'))
    with pytest.raises(mga.ReadError, match="cannot be opened"):
        mga.read(xls(lambda _: None)[:700])
