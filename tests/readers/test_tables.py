"""Tables as planners keep them."""

import warnings

import pytest

import mga
from mga._readers import Options, load, load_cells

pytestmark = pytest.mark.filterwarnings("error::mga.ReadWarning")

CLEAN = "Order,Cut,Sew\nA,12,2\nB,3,4\nC,5,9\n"
TIMES = [[12, 2], [3, 4], [5, 9]]
SHOP = mga.Instance(TIMES, job_names=["A", "B", "C"], machine_names=["Cut", "Sew"])


@pytest.mark.parametrize(
    "text",
    [
        *(CLEAN.replace(",", delimiter) for delimiter in (",", ";", "\t", "|", " ", ", ")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", ",\n", "\n\n")),
        "sep=;\n" + CLEAN.replace(",", ";"),
        f"```csv\n{CLEAN}```",
        f"Plan,\nWeek,12\n\n{CLEAN}Total,20,15\n\nRush orders first\n",
        "Order,Customer,Cut,Part no,Sew,Total\nA,Max,12,7,2,14\nB,Total,3,8,4,7\nC,Li,5,9,9,14",
        "Order,Times,\n,Cut,Sew\nA,12,2\nB,3,4\nC,5,9",
        "Machine,A,B,C\nCut,12,3,5\nSew,2,4,9",
        "Order,Cut,Sew\nA,0:12,2 min\nB,0:03,0:04:00\nC,300 s,0h09",
        "job,machine,time\nA,Cut,12\n,Sew,2\nB,Cut,3\nB,Sew,4\nC,Cut,5\nC,Sew,9",
        "Job,Step,Machine,Time\nA,2,Sew,2\nA,1,Cut,12\nB,1,Cut,3\nB,2,Sew,4\nC,1,Cut,5\nC,2,Sew,9",
    ],
)
def test_everyday_forms_give_the_same_shop(text):
    assert mga.read(text.encode()) == SHOP


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_unicode_encodings(encoding):
    assert mga.read(CLEAN.encode(encoding)) == SHOP


def test_a_code_page_is_an_assumption():
    data = CLEAN.replace("A", "Müller").encode("cp1252")
    with pytest.warns(mga.ReadWarning, match="cp1252"):
        assert mga.read(data).job_names[0] == "Müller"
    assert mga.read(data, encoding="cp1251").job_names[0] == "Mьller"


def test_german_sheet():
    text = "Auftrag;Sägen (min);Ofen (h);Gewichtung;Termin (h)\n4711;1.200,5;1,1;2;3\n4690;4;2;;1"
    shop = mga.read(text.encode())
    assert shop.job_names == ("4711", "4690")
    assert shop.times.tolist() == [[1200.5, 66], [4, 120]]
    assert (shop.weights.tolist(), shop.due_dates.tolist()) == ([2, 1], [180, 60])


@pytest.mark.parametrize(
    ("text", "assumption", "options", "settled"),
    [
        ("12,2\n3,4\n5,9", 'jobs="columns"', {"jobs": "columns"}, [[12, 3, 5], [2, 4, 9]]),
        (CLEAN + "Kokku,20,15", "keep_totals", {"keep_totals": True}, [*TIMES, [20, 15]]),
        (CLEAN + "\nShift,480", "last_row", {"last_row": 4}, TIMES),
        (
            "Order,Qty,Cut,Sew\nA,2,12,2\nB,1,3,4\nC,1,5,9",
            '"Qty": "quantity"',
            {"quantity_column": "qty"},
            [[24, 4], [3, 4], [5, 9]],
        ),
        (
            "Job,M1,M2,Zone\nA,12,2,7\nB,3,4,7\nC,5,9,1",
            "'Zone' can be left out",
            {"machine_columns": "Zone,2"},
            [[7, 12], [7, 3], [1, 5]],
        ),
        (
            "Cut,Sew\n12,2\n3,4\n5,9\n\nFoo,Bar\n7,8\n9,6",
            "second table",
            {"first_row": 6, "jobs": "rows"},
            [[7, 8], [9, 6]],
        ),
    ],
)
def test_an_assumption_warns_and_its_option_settles_it(text, assumption, options, settled):
    with pytest.warns(mga.ReadWarning, match=assumption):
        assert mga.read(text.encode()).times.tolist() == TIMES
    assert mga.read(text.encode(), **options).times.tolist() == settled


def test_repeated_order_numbers_stay_separate_jobs():
    with pytest.warns(mga.ReadWarning, match="same name"):
        assert mga.read(CLEAN.replace("B", "A").encode()).job_names == ("A", "A (2)", "C")


def test_calendar_dates_need_a_start():
    data = b"Order,Cut (h),Due\nA,1,13/03/2030\nB,3,12/03/2030 10:00"
    with pytest.warns(mga.ReadWarning, match="start="):
        assert mga.read(data).due_dates is None
    with pytest.warns(mga.ReadWarning, match="means 00:00"):
        assert mga.read(data, start="2030-03-12 08:00").due_dates.tolist() == [16, 2]
    with pytest.raises(mga.ReadError, match="either way round"):
        mga.read(data.replace(b"13/", b"11/"), start="2030-03-01")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("4", ""), "row 3 ('B'), column 'Sew' is blank; blanks_as_zero=True"),
        (CLEAN.replace("3,4", ","), "row 3 ('B'), column 'Cut' is blank"),
        (CLEAN.replace("4", "-4"), "'-4', which is negative"),
        (CLEAN.replace("4", "#REF!"), "'#REF!', which is not a number"),
        (CLEAN.replace("4", "\x1b[4"), r"'\x1b[4'"),
        (CLEAN.replace("4", "9" * 17), "too large"),
        (CLEAN.replace("4", "1e999"), "too large"),
        (CLEAN.replace("4", '"1,234"'), 'decimal=","'),
        (CLEAN.replace("4", "1:30"), "time_unit"),
        (CLEAN.replace("B", '"B'), "row 3 opens a quote"),
        ("job,machine,time\nA,X,1\nA,Y,2\nB,Y,3\nB,X,4", "job shop"),
        ("job,machine,time\nA,X,1\nA,Y,2\nB,X,3", "job 'B' has no row for machine 'Y'"),
        ("job,machine,time\nA,X,1\nA,X,2", "rows 2 and 3 both"),
        ("3,2,2,0,629\n0\n82,15\n4,95", "differ in length"),
        ("param n := 3;", "AMPL"),
        ("Order,Cut\n", "no times"),
        ("", "empty"),
    ],
)
def test_refusals_name_the_cause_and_place(text, message):
    with pytest.raises(mga.ReadError) as refusal:
        mga.read(text.encode())
    assert message in str(refusal.value)


def test_blanks_as_zero():
    with warnings.catch_warnings(action="error"):
        shop = mga.read(CLEAN.replace("12", "").replace("4", "-").encode(), blanks_as_zero=True)
    assert shop.times.tolist() == [[0, 2], [3, 0], [5, 9]]


def test_the_account_spells_options_as_flags():
    reading = load(b"Art,Note,X,Y\na,hi,3,2\nb,,1,4", Options(), flags=True)
    assert reading.summary == "2 jobs × 2 machines"
    assert reading.doubts == ("jobs are rows (otherwise --jobs columns)",)


def test_the_account_of_a_large_table_is_short():
    header = ["Job", *(f"M{k}" for k in range(1, 12)), *(f"Note {k}" for k in "abcdefg"), "Due"]
    rows = [header, ["A", *range(11, 22), *"xxxxxxx", 90], ["B", *range(21, 32), *"yyyyyyy", 80]]
    table = str(mga.check("\n".join(",".join(map(str, r)) for r in rows).encode()))
    assert "M11" in table
    assert len(table.splitlines()) < 12


def test_cells_stay_text():
    assert load_cells(b"job;end\n\n007;1,5\n", Options()) == [["job", "end"], ["007", "1,5"]]
