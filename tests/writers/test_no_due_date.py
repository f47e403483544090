"""A job that has no due date shows none, in any output."""

import csv
import json
import re
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

import mga
from mga._cli import main
from mga._writers import formats

NOT_A_NUMBER = re.compile(r"\b(?:inf|infinity|nan)\b|∞", re.IGNORECASE)


@pytest.fixture(params=[{}, {"start": "2030-03-04 06:00", "time_unit": "h"}], ids=["bare", "clock"])
def result(request):
    """A is late by 1, and B has no due date."""
    shop = mga.Instance([[3], [4]], job_names=["A", "B"], due_dates=[2, None], **request.param)
    return mga.solve(shop, "tardiness")


def test_csv(result):
    mga.write_timetable(result, "plan.csv")
    a, b = csv.DictReader(Path("plan.csv").read_text().splitlines())
    assert (a["due_date"], a["late"]) == ("2", "yes")
    assert (b["due_date"], b.get("due_at", ""), b["late"]) == ("", "", "no")


def test_every_sheet_of_the_workbook(result):
    mga.write_timetable(result, "plan.xlsx")
    book = CalamineWorkbook.from_path("plan.xlsx")
    for name, top in (("Timetable", 0), ("Jobs", 0), ("M1", 2)):
        titles, *_, a, b = book.get_sheet_by_name(name).to_python()[top:]
        due = [at for at, title in enumerate(titles) if title.lower().startswith("due")]
        assert {(bool(a[at]), b[at]) for at in due} == {(True, "")}
    assert len(book.get_sheet_by_name("Late jobs").to_python()) == 2


def test_json_has_null_and_reads_back(result):
    mga.write_timetable(result, "plan.json")
    document = json.loads(Path("plan.json").read_text(), parse_constant=pytest.fail)
    assert (document["version"], document["instance"]["due_dates"]) == (3, [2, None])
    assert (document["timetable"][1]["due_date"], document["late_jobs"]) == (None, {"A": 1})
    assert mga.read_result("plan.json") == result
    assert mga.read("plan.json") == result.instance


@pytest.mark.parametrize("name", ["shop.json", "shop.csv", "shop.xlsx"])
@pytest.mark.filterwarnings("ignore::mga.ReadWarning")
def test_a_shop_reads_back(name):
    shop = mga.Instance([[3, 1], [4, 2], [1, 1]], due_dates=[2, None, 9])
    formats.SHOP.prepare(name, shop)(shop)
    assert mga.read(name) == shop


def test_the_summary_and_the_notebook(result, capsys):
    mga.write_timetable(result, "plan.json")
    assert main(["solve", "plan.json", "--objective", "tardiness"]) == 0
    for text in (capsys.readouterr().out, result._repr_html_(), repr(result)):
        assert not NOT_A_NUMBER.search(text)


def test_a_picture(result):
    pytest.importorskip("matplotlib")
    mga.write_gantt(result, "plan.svg")
    assert not NOT_A_NUMBER.search(Path("plan.svg").read_text())


@pytest.mark.slow
def test_the_page(tab, result):
    mga.write_gantt(result, "plan.html")
    tab.goto(Path("plan.html").resolve().as_uri())
    row = tab.locator("#timetable tbody tr").last
    assert row.locator("td").all_inner_texts()[-2:] == [
        "",
        "0" + " h" * bool(result.instance.start),
    ]
    tab.evaluate("() => { window.flags = []; drawFlag = (_, text) => flags.push(text); }")
    row.click()
    assert not re.search("Due|On time", tab.inner_text("#status"))
    assert tab.evaluate("flags") == []
    tab.locator("#timetable tbody tr").first.click()
    assert "Due" in tab.evaluate("flags")
