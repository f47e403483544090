"""What is written for unequal machines, batches, deadlines and pins, and that it reads back."""

import csv
import json
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from python_calamine import CalamineWorkbook
from shops import PLANT_MIXES, random_plant

import mga
from mga._cli import main
from mga._readers.order import read_schedule
from mga._solution.result import summary_of
from mga._writers import formats

QUICK = {"work_limit": 1e6}
TABLES = ("start", "end", "leave", "machine", "visits", "setup", "work", "batch")
WARNING = "INFEASIBLE: this plan breaks 1 rule, and cannot be carried out as it is."
FAULT = "'C' on 'Oven' ends 2 h after its deadline"


@pytest.fixture
def bakery():
    """Slow: A 0-2, C 3-5 as pinned. Fast: B 0-1. Oven: A and B 2-5, C 5-8, past its deadline."""
    shop = mga.Instance(
        [[2, 3], [2, 2], [2, 3]],
        job_names=[*"ABC"],
        machine_names=["Mix", "Oven"],
        machines_per_stage=[2, 1],
        unit_names=[["Slow", "Fast"], None],
        machine_speeds={"Fast": 2},
        batch_capacities={"Oven": 2},
        deadlines={"C": 6},
        due_dates=[9, 4, 9],
        pins=[("C", "Mix", "Slow", 3)],
        start="2030-03-04 06:00",
        time_unit="h",
    )
    return mga.Schedule.from_machine_sequences(shop, [[[0, 2], [1]], [[[0, 1], 2]]])


def parts_of(plan, job):
    return {(part.cause, part.stage): part.time for part in mga.explain(plan).late[job].parts}


def plans_of(mix, seed=None):
    arguments = random_plant(seed or len(mix), 7, 3, mix) | {"due_dates": [0] * 7}
    shop = mga.Instance(**arguments)
    solved = mga.solve(shop, **QUICK)
    return [
        mga.Schedule(shop, range(7)),
        solved,
        mga.replan(shop, solved, solved.makespan // 3, **QUICK),
    ]


#: In these, the turns within a batch that has started are not those of the sequence.
REORDERED = [
    ("parallel batches families blocking", 10),
    ("parallel min-waits max-waits buffers batches families", 6),
]


@pytest.mark.parametrize(("mix", "seed"), [*((mix, None) for mix in PLANT_MIXES), *REORDERED])
def test_every_plan_reads_back_as_the_same_timetable_and_with_no_edit(mix, seed):
    for plan in plans_of(mix, seed):
        schedule = getattr(plan, "schedule", plan)
        for name in ("plan.csv", "plan.xlsx", "plan.json"):
            mga.write_timetable(plan, name)
            with warnings.catch_warnings(action="error"):
                again = read_schedule(name, plan.instance)
            for table in TABLES:
                assert np.array_equal(getattr(again, table), getattr(schedule, table)), (
                    name,
                    table,
                )
            assert mga.compare(plan, name).feasible == (plan.feasible,) * 2
        assert plan is schedule or mga.read_result("plan.json") == plan
        assert json.loads(Path("plan.json").read_text(), parse_constant=pytest.fail)["version"] == 3
        mga.write_gantt(plan, "plan.html")


@pytest.mark.parametrize("mix", PLANT_MIXES)
def test_the_parts_of_a_reason_and_of_a_machines_time_add_up(mix):
    for plan in plans_of(mix):
        schedule, summary = getattr(plan, "schedule", plan), summary_of(plan)
        for name, reason in mga.explain(plan).late.items():
            job = plan.instance.job_names.index(name)
            assert sum(part.time for part in reason.parts) == reason.end - reason.since
            work = (schedule.work * schedule.visits)[job].sum()
            assert parts_of(plan, name)["work", None] == work
        worked = Counter()
        for job, stage in np.argwhere(schedule.visits):
            worked[stage, schedule.machine[job, stage], schedule.start[job, stage]] = schedule.work[
                job, stage
            ]
        assert sum(time.work for time in summary.machine_times) == worked.total()


def test_reasons_name_a_batch_a_pin_and_a_deadline(bakery):
    assert parts_of(bakery, "B") == {("work", None): 4, ("batch", "Oven"): 1}
    assert mga.explain(bakery).late["C"].message == (
        "C misses its deadline by 2 h, and would even alone. It takes 8 h from the start: "
        "5 h of its own work; 3 h waiting for its fixed start at Mix."
    )


def test_reasons_name_a_shift_that_is_too_short_and_a_maximum_wait():
    shop = mga.Instance([[5], [4]], breaks=[(8, 24)], max_pauses=0, due_dates=[9, 9])
    expected = {("queue", "M1"): 5, ("shift", "M1"): 3, ("closed", None): 16, ("work", None): 4}
    assert parts_of(mga.Schedule(shop, [0, 1]), "J2") == expected
    released = mga.Schedule(shop.replace(release_dates=[0, 5]), [0, 1])
    assert mga.explain(released).late["J2"].alone == 28
    shop = mga.Instance([[2, 3], [1, 1]], breaks=[[], [(5, 9)]], max_waits=0, due_dates=[9, 9])
    expected = {("queue", "M1"): 2, ("max-wait", "M1"): 6, ("work", None): 2}
    assert parts_of(mga.Schedule(shop, [0, 1]), "J2") == expected


def test_csv(bakery):
    mga.write_timetable(bakery, "plan.csv")
    keys = ("job", "run_time", "batch", "deadline", "pinned", "feasible", "violation")
    rows = csv.DictReader(Path("plan.csv").read_text().splitlines())
    assert [[row[key] for key in keys] for row in rows][2:] == [
        ["B", "1", "", "", "", "no", ""],
        ["B", "3", "1", "", "", "no", ""],
        ["C", "2", "", "6", "machine and start", "no", ""],
        ["C", "3", "2", "6", "", "no", FAULT],
    ]


@pytest.mark.parametrize("key", ["run_time", "batch", "deadline", "pinned", "feasible"])
def test_an_edit_of_a_rules_column_is_named(bakery, key):
    mga.write_timetable(bakery, "plan.csv")
    rows = [*csv.DictReader(Path("plan.csv").read_text().splitlines())]
    with open("plan.csv", "w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows([*rows[:-1], rows[-1] | {key: 7}])
    with pytest.warns(mga.ReadWarning, match=f"the {key} of 'C' on 'Oven' is 7"):
        assert read_schedule("plan.csv", bakery.instance) == bakery


def test_a_jobs_own_column_keeps_its_title_in_a_shop_without_that_rule():
    shop = mga.Instance([[1]], ready_times=1, job_columns={"Batch": ["X"], "Deadline": ["soon"]})
    mga.write_timetable(mga.Schedule(shop, [0]), "plan.csv")
    assert ",Batch,Deadline," in Path("plan.csv").read_text()


def test_the_workbook_opens_on_the_broken_rules(bakery):
    mga.write_timetable(bakery, "plan.xlsx")
    book = CalamineWorkbook.from_path("plan.xlsx")
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    assert sheets["Infeasible"][1] == ["C", "Oven", "deadlines", FAULT]
    assert sheets["Summary"][0][0] == sheets["Fast"][1][0] == WARNING
    titles, _, *rows = sheets["Oven"][2:]
    notes = ["batch 1", "batch 1", "BREAKS A RULE; batch 2; deadline Mon 4 Mar 12:00"]
    assert [row[titles.index("Notes")] for row in rows] == notes
    assert [row[2] for row in sheets["Machines"][1:]] == [4, 1, 6]
    assert pytest.importorskip("openpyxl").load_workbook("plan.xlsx").active.title == "Infeasible"


@pytest.mark.parametrize("words", [["solve", "--work-limit", "1e6"], ["evaluate"]])
def test_the_command_writes_the_plan_says_so_first_and_exits_with_3(bakery, words, capsys):
    formats.SHOP.prepare("shop.json", bakery.instance)(bakery.instance)
    assert main([*words, "shop.json", "-o", "plan.json"]) == 3
    text = capsys.readouterr().out
    assert text.startswith(f"{WARNING}\n- 'C' on 'Oven' ends ")
    assert not any(word in text for word in ("optimal", "better", "Gain", "Keeps"))
    assert main([*words, "shop.json", "--json"]) == 3
    out, err = capsys.readouterr()
    answer = json.loads(out)
    assert (answer["feasible"], answer["gain"], WARNING in err) == (False, None, True)
    assert f"- {mga.Violation(**answer['violations'][0])}\n" in text
    assert main(["compare", "plan.json", "plan.json"]) == 0
    assert capsys.readouterr().out.startswith("INFEASIBLE: plan A")


def test_a_feasible_plan_says_what_it_keeps_and_claims_no_gain_on_an_infeasible_one():
    shop = mga.Instance([[1], [3]], deadlines=[None, 3], pins=[(0, 0, 0, None)])
    text = mga.summarize(mga.solve(shop, **QUICK))
    assert "Keeps       its 1 deadline and 1 pin" in text
    assert "this plan is feasible, and the given sequence is not" in text


def test_a_notebook_and_a_picture(bakery):
    assert bakery._repr_html_().index(WARNING) < bakery._repr_html_().index("3 jobs")
    pytest.importorskip("matplotlib")
    mga.write_gantt(bakery, "plan.svg")
    picture = Path("plan.svg").read_text()
    assert all(text in picture for text in (WARNING, "Pinned", "Deadline", "Breaks a rule"))


@pytest.mark.slow
def test_the_page(tab, bakery):
    mga.write_gantt(bakery, "plan.html")
    trouble = []
    tab.on("pageerror", lambda what: trouble.append(what))
    tab.goto(Path("plan.html").resolve().as_uri())
    assert tab.inner_text("body").startswith(WARNING)

    def tip(hour, row):
        place = tab.evaluate(f"({{x: xOf({hour}), y: AXIS + ROW * {row}}})")
        tab.locator("#chart").hover(position=place)
        return tab.inner_text("#tip")

    assert [tip(3, row)[0] for row in (2.3, 2.7)] == ["A", "B"]
    assert "In a batch of 2 jobs" in tip(3, 2.3)
    assert "Fixed machine and start" in tip(4, 0.5)
    assert f"Breaks a rule: {FAULT}" in tip(7, 2.5)
    assert not trouble
