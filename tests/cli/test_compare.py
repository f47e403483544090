import json
import pickle
from pathlib import Path

import pytest
from shops import random_line

import mga
from mga._writers import formats

QUICK = ("--method", "anneal", "--work-limit", "1e4", "--threads", 1)
KINDS = ["csv", "xlsx", "json"]
WEEK = ("--start", "2030-03-08 06:00", "--shifts", "Mon-Fri 06:00-14:00")


@pytest.fixture
def friday():
    """B does not fit into Friday's shift, and is due on Sunday."""
    Path("week.csv").write_text("job,Oven (h),due (h)\n=A,6,8\nB,7,48\n")
    return ("solve", "week.csv", *WEEK, *QUICK, "--objective", "tardiness,flowtime")


@pytest.mark.parametrize("kind", KINDS)
def test_one_more_saturday(command, friday, kind):
    command(*friday, "-o", f"a.{kind}")
    command(*friday, "--add-shifts", "2030-03-09 06:00-12:00", "-o", "b.json")
    found = command.json("compare", f"a.{kind}", "b.json")
    assert found["measures"]["total_tardiness"] == [29, 0]
    assert found["measures"]["total_flowtime"] == [None if kind == "csv" else 83, 35]
    assert (found["earlier"], found["unchanged"]) == ({"B": 48}, ["=A"])
    out = command("compare", f"a.{kind}", "b.json").out
    assert "Now on time B\nEarlier     B by 2 d\n" in out
    assert "Mon 2030-03-11 11:00   Sat 2030-03-09 11:00" in out


def test_one_more_machine(command, friday):
    command(*friday, "-o", "a.xlsx")
    command(*friday, "--machines-per-stage", "Oven=2", "-o", "b.xlsx")
    outcome = command("compare", "b.xlsx", "a.xlsx", "-o", "both.html", "-o", "both.json")
    assert "Newly late  B\nLater       B by 2 d 22 h\n" in outcome.out
    assert json.loads(Path("both.json").read_text())["later"] == {"B": 70}
    assert "<td>B</td><td>2 d 22 h</td>" in Path("both.html").read_text()


@pytest.mark.parametrize("kind", KINDS)
def test_a_file_has_the_measures_of_its_plan(command, kind):
    shop = mga.Instance(**random_line(1, 7, 3, "parallel families breaks release", scale=0.1))
    plan = mga.Schedule(shop, range(7))
    mga.write_timetable(plan, f"plan.{kind}")
    found = mga.compare(plan, Path(f"plan.{kind}"))
    assert len(found.unchanged) == 7
    known = [pair for pair in found.measures.values() if pair[1] is not None]
    assert len(known) == (5 if kind == "csv" else 9)
    assert [saved for _, saved in known] == pytest.approx([own for own, _ in known])


def test_plans_with_other_jobs_units_and_starts():
    hours = mga.Instance([[2], [1]], job_names=["A", "B"], start="2030-03-04 06:00", time_unit="h")
    minutes = mga.Instance(
        [[30], [9]], job_names=["A", "C"], start="2030-03-04 08:00", time_unit="min"
    )
    found = mga.compare(mga.Schedule(hours, [0, 1]), mga.Schedule(minutes, [0, 1]))
    assert (found.later, found.only_in_a, found.only_in_b) == ({"A": 0.5}, ("B",), ("C",))
    assert found.measures["makespan"] == (3, 2.65)
    assert str(pickle.loads(pickle.dumps(found))) == str(found)


def test_names_stay_text_on_the_page(command):
    shop = mga.Instance([[1], [2]], job_names=["<script>", "$title"])
    mga.write_comparison(mga.compare(*(mga.Schedule(shop, s) for s in ([0, 1], [1, 0]))), "a.html")
    page = Path("a.html").read_text()
    assert ("<script>" in page, "&lt;script&gt;" in page, "$title" in page) == (False, True, True)


def test_refusals(command):
    command("evaluate", "shop.csv", "-o", "a.json")
    assert "shop.csv: it holds no timetable" in command.refusal("compare", "a.json", "shop.csv")
    assert "none.json" in command.refusal("compare", "a.json", "none.json")
    assert "it is an input" in command.refusal("compare", "a.json", "a.json", "-o", "a.json")
    assert ".html or .json" in command.refusal("compare", "a.json", "a.json", "-o", "a.png")


@pytest.mark.parametrize("kind", KINDS)
def test_a_replanning_is_compared_with_the_previous_plan(command, kind):
    command("solve", "shop.csv", "-o", f"old.{kind}")
    rush = mga.read("shop.csv").replace(ready_times=[0, 0], downtime={"Sew": [(5, 7)]})
    formats.SHOP.prepare("rush.json", rush)(rush)
    again = ("--replan", f"old.{kind}", "--now", 2, "-o", "new.json", "--gantt", "new.html")
    out = command("solve", "rush.json", *QUICK, *again).out
    assert "Makespan                11               9   +22.2%" in out
    assert ("Previous plan" in out, "iven sequence" in out) == (True, False)
    page, result = Path("new.html").read_text(), mga.read_result("new.json")
    assert '"title":"Previous plan"' in page
    for restored in (result, pickle.loads(pickle.dumps(result))):
        assert mga.summarize(restored, 80) == out.rstrip("\n")
