"""Benchmark text, JSON, workbooks, DataFrames and the kinds of source."""

import datetime
import io
import json
import zipfile

import pandas as pd
import pytest
import xlsxwriter
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

import mga

TIMES = [[5, 2], [1, 6], [8, 4]]
ROWS = [["Job", "M1", "M2"], ["J1", 5, 2], ["J2", 1, 6], ["J3", 8, 4]]
TAILLARD = "number of jobs, number of machines :\n3 2 873654221 19 18\ntimes :\n5 1 8\n2 6 4\n"
PAIRS = "3 2\n0 5 1 2\n0 1 1 6\n0 8 1 4\n"
TEXTS = [
    TAILLARD,
    PAIRS,
    "3 2\n1 5 2 2\n1 1 2 6\n1 8 2 4",
    "3 2\n5 1 8\n2 6 4\n\nneh:\n19\n2 1 3",
    "3,2\n5,1,8\n2,6,4",
    "3\n2\n5 2\n1 6\n8 4",
    "3\n2\n579112\n0\n0\n5 2\n1\n0\n1 6\n2\n0\n8 4",
    "# times\nM1: 5 1 8\nM2: 2 6 4",
    json.dumps({"jobs": 3, "machines": 2, "instance": TIMES, "best": [1, 0, 2]}),
    json.dumps({"n": 3, "times": [[5, 1, 8], [2, 6, 4]]}),
    json.dumps({"M1": [5, 1, 8], "M2": [2, 6, 4]}),
    json.dumps({"jobs": [{"name": row[0], "times": row[1:]} for row in ROWS[1:]]}),
    json.dumps(
        [
            {"id": job, "operations": [{"machine": "M1", "time": a}, {"machine": "M2", "time": b}]}
            for job, a, b in ROWS[1:]
        ]
    ),
]
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)
may_assume = pytest.mark.filterwarnings("ignore::mga.ReadWarning")


def xlsx(**sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "[h]:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
                sheet.write_row(number + 2, 1, row)
    return file.getvalue()


def xls():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Plan")
    for number, row in enumerate(ROWS):
        for column, value in enumerate(row):
            sheet.write(number, column, value)
    book.save(file)
    return file.getvalue()


def ods():
    file = io.BytesIO()
    pd.DataFrame(ROWS).to_excel(file, engine="odf", header=False, index=False)
    return file.getvalue()


@pytest.mark.filterwarnings("error::mga.ReadWarning")
@pytest.mark.parametrize("text", TEXTS)
def test_text_layouts(text):
    assert mga.read(io.StringIO(text)) == mga.Instance(TIMES)


@pytest.mark.parametrize("write", [lambda: xlsx(Notes=[["Hello"]], Plan=ROWS), xls, ods])
@pytest.mark.workbook_process
def test_workbooks_whatever_their_extension(write, tmp_path):
    path = tmp_path / "orders.csv"
    path.write_bytes(write())
    shop = mga.read(path)
    assert (shop, shop.name) == (mga.Instance(TIMES), "orders")


def test_reldue():
    shop = mga.read(f"{PAIRS}Reldue\n-1 9 -1 2\n-1 8 -1 1\n-1 7 -1 3".encode())
    assert (shop.due_dates.tolist(), shop.weights.tolist()) == ([9, 8, 7], [2, 1, 3])
    assert shop.release_dates is None


def test_several_instances():
    data = f"instance one\n{PAIRS}+++\ninstance two\n{PAIRS.replace('5', '7')}".encode()
    assert [shop.name for shop in mga.read_all(data)] == ["one", "two"]
    assert mga.read(data, instance=2).times[0, 0] == mga.read(data, instance="TWO").times[0, 0] == 7
    with pytest.warns(mga.ReadWarning, match="first of 2"):
        assert mga.read(data).times[0, 0] == 5
    with pytest.raises(mga.ReadError, match="holds 2 instances"):
        mga.read(data, instance=3)


def test_a_square_matrix_has_a_row_per_machine():
    data = b"3 3\n1 2 3\n4 5 6\n7 8 9"
    with pytest.warns(mga.ReadWarning, match='jobs="rows"'):
        assert mga.read(data).times[0].tolist() == [1, 4, 7]
    assert mga.read(data, jobs="rows").times[0].tolist() == [1, 2, 3]


def test_sheets_and_durations():
    data = xlsx(May=ROWS, June=[ROWS[0], ["A", *(datetime.timedelta(hours=h) for h in (1.5, 26))]])
    assert mga.read(data, sheet="june").times.tolist() == [[90, 1560]]


def test_an_error_cell_is_not_a_blank():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(ROWS):
            sheet.write_row(number, 0, row)
        sheet.write_formula("C3", "=1/0", None, "#DIV/0!")
    with pytest.raises(mga.ReadError, match="column 'M2' is '#DIV/0!'"):
        mga.read(file.getvalue(), blanks_as_zero=True)


@pytest.mark.workbook_process
def test_oversized_workbooks(monkeypatch):
    with pytest.raises(mga.ReadError, match="too many cells"):
        mga.read(xlsx(Plan={0: ["Job"], 1_000_000: [None] * 16_000 + [1]}))
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", bytes(2**21))
    monkeypatch.setattr("mga._readers.workbook.workbook.MAX_BYTES", 2**20)
    with pytest.raises(mga.ReadError, match="unpacks to 2 MiB"):
        mga.read(file.getvalue())


def test_data_frames():
    frame = pd.DataFrame(ROWS[1:], columns=ROWS[0]).assign(Customer="Lee", due=[9, 8, 7])
    assert mga.read(frame) == mga.Instance(TIMES, due_dates=[9, 8, 7])
    assert mga.read(frame.set_index("Job")[["M1", "M2"]].T) == mga.Instance(TIMES)
    assert mga.read(pd.DataFrame([[1, 2, 3, 4]]), jobs="rows").times.tolist() == [[1, 2, 3, 4]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1000000000 20\n1 2 3", "the limit is 1,000,000"),
        ("3 2\n5 1 8\n2 x 4", "line 3, value 2 is 'x'"),
        ("3 2\n5 1 8\n2 6", "line 3 has 2 values"),
        (PAIRS.replace("0 1 1 6", "1 1 0 6"), "line 3 visits the machines in another order"),
        (PAIRS + "SSD\nM0\n0 1 2", "setup times"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
        ("[[1, 2], [true, 4]]", "'True', which is not a number"),
        ("[[null, null], [1, 2]]", "'null', which is not a number"),
        ('{"jobs": 4, "times": [[1, 2]]}', "other keys give 4 jobs"),
        ('{"times": [[1, 2],]}', "line 1, column"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(mga.ReadError, match=message):
        mga.read(text.encode())


def test_bad_arguments(tmp_path):
    with pytest.raises(mga.ReadError, match=r"absent\.csv: cannot be read"):
        mga.read(tmp_path / "absent.csv")
    with pytest.raises(ValueError, match="choose from rows, columns, long"):
        mga.read(PAIRS.encode(), jobs="down")
    with pytest.raises(TypeError, match="source must be"):
        mga.read(TIMES)


@st.composite
def matrices(draw):
    width = draw(st.integers(1, 5))
    row = st.lists(st.integers(0, 9) | st.integers(0, 10**6), min_size=width, max_size=width)
    return draw(st.lists(row, min_size=1, max_size=7))


def lines(rows, delimiter):
    return "\n".join(delimiter.join(map(str, row)) for row in rows).encode()


@may_assume
@seeded
@given(matrices(), st.sampled_from(",;\t"))
def test_round_trips(times, delimiter):
    shop = mga.Instance(times)
    assert mga.read(lines([shop.times.shape, *shop.times.T], " ")) == shop
    rows = [["job", *shop.machine_names, "weight", "due_date", "release_date"]]
    rows += [[job, *row, 2, 30, 1] for job, row in zip(shop.job_names, times, strict=True)]
    n = shop.n_jobs
    shop = shop.replace(weights=[2] * n, due_dates=[30] * n, release_dates=[1] * n)
    assert mga.read(lines(rows, delimiter)) == shop
    assert mga.read(lines(zip(*rows, strict=True), delimiter)) == shop


def read_or_refuse(data, edits):
    data = bytearray(data)
    for place, cut, insert in edits:
        at = place % (len(data) + 1)
        data[at : at + cut] = insert
    try:
        outcome = repr(mga.read(bytes(data)).times.shape)
    except mga.ReadError as error:
        outcome = str(error)
    assert outcome.isprintable()


@may_assume
@settings(seeded, max_examples=300)
@given(
    st.sampled_from([*map(str.encode, TEXTS), lines(ROWS, ","), lines(ROWS, ";")]),
    st.lists(
        st.tuples(
            st.integers(0, 300),
            st.integers(0, 6),
            st.binary(max_size=2) | st.text('019,;.-:"\n\t e[]{}', max_size=3).map(str.encode),
        ),
        max_size=3,
    ),
)
def test_damaged_text_is_read_or_refused(data, edits):
    read_or_refuse(data, edits)


@may_assume
@pytest.mark.parametrize("write", [lambda: xlsx(Plan=ROWS), xls])
@pytest.mark.workbook_process
def test_damaged_workbooks_are_read_or_refused(write):
    data = write()
    for place in range(24, len(data), 823):
        read_or_refuse(data, [(place, 4, b"\xff\xff\xff\x7f")])


def test_one_stray_byte_does_not_spoil_the_other_names():
    data = "Job,Säge,Nähen\nGrün,3,2\nWeiß,1,4\nBlå,2,2\nRos".encode() + b"\xe9,5,5"
    reading = mga.check(data)
    assert reading.instance.job_names == ("Grün", "Weiß", "Blå", "Rosé")
    assert reading.doubts[0].startswith("the encoding is utf-8, but for a few bytes in cp1252")


def test_a_row_of_units_adds_none_that_a_header_has():
    shop = mga.read(b"Job,Cut (min),Sew\n,min,h\nA,3,2\nB,1,4")
    assert (shop.machine_names, shop.times[0].tolist()) == (("Cut (min)", "Sew (h)"), [3, 120])
