"""What the floor gets on paper, and the stops that a chart tells apart."""

import shutil
import subprocess
from xml.etree import ElementTree

import pytest

import mga
from mga._solution.result import summary_of
from mga._solution.words import short_names
from mga._writers.gantt.chart import Chart

openpyxl = pytest.importorskip("openpyxl")


@pytest.fixture
def week():
    """Saw: A 0-3, and B 3-27 across lunch, a breakdown and the night. Only A is painted."""
    own = {f"Remark {count}": ["a rather long text " * 3] * 2 for count in range(9)}
    own |= {"Family": ["oak", "ash"], "Qty": [40, 7], "Notes": ["x", "y"]}
    shop = mga.Instance(
        [[3, 1.25], [6, 0]],
        job_names=["A", "B"],
        machine_names=["Saw (h)", "Paint (h)"],
        families=["oak", "ash"],
        skip_zeros=True,
        due_dates=[9, 9],
        job_columns=own,
        start="2030-03-04 06:00",
        time_unit="h",
    )
    shifts, stop = "Mon-Fri 06:00-14:00; break 10:00-10:30", "Saw: 2030-03-04 12:30..16:00"
    return mga.Schedule(mga.with_shifts(shop, shifts, downtime=stop, holidays="2030-03-06"), [0, 1])


def test_a_work_list_says_how_many_how_long_and_where_next(week):
    mga.write_timetable(week, "plan.xlsx")
    sheet = openpyxl.load_workbook("plan.xlsx")["Saw (h)"]
    heading, _, titles, day, *rows = sheet.values
    assert (heading[0], day[0]) == ("Work list: Saw", "Monday 4 March 2030")
    assert len(set(titles)) == len(titles)
    a, b = (dict(zip(titles, row, strict=True)) for row in rows)
    assert [*a.values()].count("oak") == 1
    assert (a["Qty"], a["Run time"], a["Next machine"]) == (40, "3 h", "Paint")
    assert (b["Next machine"], b["Notes"], b["Late"]) == ("(finished)", "pauses", "yes")
    last = openpyxl.utils.range_boundaries(sheet.print_area.split("!")[1])[2]
    assert titles[last - 3 : last] == ("Actual start", "Actual end", "Quantity done")
    assert "Qty" in titles[:last]


@pytest.mark.slow
@pytest.mark.skipif(not all(map(shutil.which, ["soffice", "pdftohtml"])), reason="no LibreOffice")
def test_a_work_list_prints_on_a4_at_nine_points_or_more(week, tmp_path):
    mga.write_timetable(week, "plan.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", "pdf", "plan.xlsx"], check=True
    )
    subprocess.run(["pdftohtml", "-q", "-xml", "-zoom", "3", "plan.pdf", "plan.xml"], check=True)
    root = ElementTree.parse("plan.xml")
    points = {font.get("id"): int(font.get("size")) / 3 for font in root.iter("fontspec")}
    lists = [page for page in root.iter("page") if "Work list: " in "".join(page.itertext())]
    assert [round(int(page.get("width")) / 3) for page in lists] == [842, 842]
    assert min(points[text.get("font")] for page in lists for text in page.iter("text")) >= 9
    assert not any("###" in "".join(page.itertext()) for page in lists)


def test_a_chart_tells_a_breakdown_from_a_night_and_a_lunch(week):
    saw, paint = Chart(summary_of(week)).panels[0].lanes
    assert (saw.name, saw.pause.tolist(), saw.down.tolist()) == ("Saw", [[4, 4.5]], [[6.5, 8]])
    assert (saw.split.tolist(), paint.split.tolist()) == ([[4, 4.5], [6.5, 24]], [[4, 4.5]])
    assert not len(paint.down)


def test_past_nights_are_no_breakdowns_when_the_shifts_have_changed(week):
    shop = mga.with_shifts(week.instance, "Mon-Fri 06:00-13:00; break 10:00-10:30")
    saw, paint = Chart(mga.replan(shop, week, 25)._summary()).panels[0].lanes
    assert (saw.down.tolist(), paint.down.tolist()) == ([[6.5, 7]], [])


@pytest.mark.parametrize(
    ("names", "short"),
    [
        (["Saw (min)", "Fill [pcs/h]", "Mix (h per batch)"], ["Saw", "Fill", "Mix"]),
        (["Line (D)", "Oven (old)", "(min)"], ["Line (D)", "Oven (old)", "(min)"]),
        (["Saw (min)", "Saw (h)"], ["Saw (min)", "Saw (h)"]),
    ],
)
def test_machines_are_named_without_their_unit(names, short):
    found = short_names(mga.Instance([[1] * len(names)], machine_names=names))
    assert [found[name] for name in names] == short
