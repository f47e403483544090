import csv
import json
import os
import zipfile
from pathlib import Path

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

import mga
from mga._writers import tables

HEADER = ["job", "machine", "start", "end", "due_date", "tardiness", "late"]
ROWS = [
    ["B", "Cut", 0, 1, 5, 0, "no"],
    ["B", "Sew", 1, 5, 5, 0, "no"],
    ["A", "Cut", 1, 4, 6, 1.5, "yes"],
    ["A", "Sew", 5, 7.5, 6, 1.5, "yes"],
]


def sheets(path):
    with open(path, "rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def csv_rows(path):
    with open(path, newline="", encoding="utf-8-sig") as file:
        return list(csv.reader(file))


def test_csv(plan):
    mga.write_timetable(plan, "plan.csv")
    header, *rows = csv_rows("plan.csv")
    assert header == HEADER
    assert [[*row[:2], *map(float, row[2:6]), row[6]] for row in rows] == ROWS
    assert Path("plan.csv").read_bytes().startswith(b"job,")


def test_workbook(plan):
    mga.write_timetable(plan, "plan.xlsx")
    book = sheets("plan.xlsx")
    assert list(book) == ["Timetable", "Jobs", "Summary", "Late jobs", "Machines", "Cut", "Sew"]
    assert book["Timetable"] == [HEADER, *ROWS]
    added = ["slack", "just_on_time"]
    assert book["Jobs"] == [
        ["position", "job", "start", "end", "flowtime", "due_date", "tardiness", "late", *added],
        [1, "B", 0, 5, 5, 5, 0, "no", 0, "yes"],
        [2, "A", 1, 7.5, 7.5, 6, 1.5, "yes", "", "no"],
    ]
    assert ["Total flowtime", 12.5, 15, "-16.7%"] in book["Summary"]


def test_a_workbook_has_times_in_full_and_without_noise():
    shop = mga.Instance([[0.2], [4 / 3]], release_dates=[0.1, 1])
    mga.write_timetable(mga.Schedule(shop, [0, 1]), "plan.xlsx")
    assert [row[3:5] for row in sheets("plan.xlsx")["Jobs"][1:]] == [[0.3, 0.2], [7 / 3, 4 / 3]]


def test_json(plan):
    mga.write_timetable(plan, "plan.json")
    saved = json.loads(Path("plan.json").read_text())
    rows = [dict(zip(HEADER, [*row[:-1], row[-1] == "yes"], strict=True)) for row in ROWS]
    assert (saved["version"], saved["value"], saved["timetable"]) == (1, 12.5, rows)


def test_csv_has_no_formulas_and_tells_excel_its_encoding(awkward):
    mga.write_timetable(awkward, "plan.csv")
    rows = csv_rows("plan.csv")
    assert rows[1][:2] == ["'=1+1", "'-M"]
    assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row)
    assert Path("plan.csv").read_bytes().startswith(b"\xef\xbb\xbf")


def test_a_workbook_keeps_names_as_text(awkward):
    mga.write_timetable(awkward, "plan.xlsx")
    assert tuple(row[1] for row in sheets("plan.xlsx")["Jobs"][1:]) == awkward.job_names
    with zipfile.ZipFile("plan.xlsx") as book:
        assert not any(b"<f>" in book.read(part) for part in book.namelist())


def test_what_does_not_fit_is_refused():
    large = mga.Schedule(np.ones((1024, 1024), dtype=int), range(1024))
    with pytest.raises(ValueError, match=r"1,048,576 rows.*write it as \.csv"):
        mga.write_timetable(large, "plan.xlsx")
    with pytest.raises(ValueError, match="a chart holds 1,000,000 operations"):
        mga.write_gantt(large, "plan.html")
    with pytest.raises(ValueError, match="too long for an Excel cell"):
        mga.write_timetable(mga.solve(mga.Instance([[1]], job_names=["x" * 40_000])), "plan.xlsx")
    assert not os.listdir()


def test_only_a_plan_can_be_written(plan):
    with pytest.raises(TypeError, match=r"mga\.Result or a mga\.Schedule"):
        mga.write_timetable(plan.instance, "plan.csv")


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx", "plan.json"])
def test_a_write_that_is_cut_short_leaves_the_old_file(plan, monkeypatch, name):
    def cut_short(_):
        yield {title: [] for title in HEADER}
        raise KeyboardInterrupt

    Path(name).write_text("old")
    monkeypatch.setattr(tables, "timetable_batches", cut_short)
    with pytest.raises(KeyboardInterrupt):
        mga.write_timetable(plan, name)
    assert (os.listdir(), Path(name).read_text()) == ([name], "old")


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX links and modes")
def test_links_and_modes_are_kept(plan):
    Path("real.csv").touch(mode=0o600)
    Path("link.csv").symlink_to("real.csv")
    mga.write_timetable(plan, "link.csv")
    assert Path("link.csv").is_symlink()
    assert (csv_rows("real.csv")[0], Path("real.csv").stat().st_mode & 0o777) == (HEADER, 0o600)


@pytest.mark.parametrize("delimiter", ",;\t")
def test_csv_has_no_formulas_whatever_it_is_split_on(delimiter):
    names = ["a;=1+1", "b\t@x", 'c; "+1', "d\n-1", "e;f"]
    shop = mga.Instance(np.ones((5, 5)), job_names=names, machine_names=names)
    mga.write_timetable(mga.Schedule(shop, range(5)), "plan.csv")
    with open("plan.csv", newline="") as file:
        cells = [cell for row in csv.reader(file, delimiter=delimiter) for cell in row]
    assert not [cell for cell in cells if cell.lstrip(' "').startswith(tuple("=+-@"))]
    assert '"e;f","e;f"' in Path("plan.csv").read_text()


def test_a_lone_surrogate_is_spelled_out():
    shop = mga.Instance(
        [[1]], job_names=["a\ud800"], machine_names=["<r>\udfff</r>"], name="\udc80"
    )
    for name in ("plan.xlsx", "plan.csv"):
        mga.write_timetable(mga.Schedule(shop, [0]), name)
    rows = CalamineWorkbook.from_path("plan.xlsx").get_sheet_by_index(0).to_python()
    assert rows[1][:2] == csv_rows("plan.csv")[1][:2] == [r"a\ud800", r"<r>\udfff</r>"]


def test_json_keeps_names_that_look_like_its_own_marks():
    cells = ["a\nb\u2028", '"}, {"%s']
    shop = mga.Instance([[1], [2]], job_names=cells)
    mga.write_timetable(mga.Schedule(shop, [0, 1]), "plan.json")
    assert [row["job"] for row in json.loads(Path("plan.json").read_text())["timetable"]] == cells
