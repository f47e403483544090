"""A plan through the week: actuals from files and work lists, stability and promises."""

import csv
from datetime import datetime, time
from pathlib import Path

import openpyxl
import pytest

CLOCK = ("--start", "2030-03-04 06:00", "--time-unit", "min", "--work-limit", "2e7")
ORDERS = "job,Cut,Sew,Quantity,due\nA,60,60,200,150\nB,60,60,50,200\nC,60,60,10,900\n"
HEADER = "Job,Stage,Actual start,Actual end,Machine,Quantity done\n"


@pytest.fixture
def week(command):
    """A, B and C are cut from 06:00, 07:00 and 08:00, and sewn right afterwards."""
    Path("orders.csv").write_text(ORDERS)
    files = ("-o", "plan.xlsx", "-o", "plan.csv", "-o", "plan.json")
    assert command("evaluate", "orders.csv", "--order", "A,B,C", *CLOCK[:4], *files).status == 0
    return command


def replanning(plan, now="08:00"):
    now = f"2030-03-04 {now}"
    return "solve", "orders.csv", *CLOCK, "--replan", plan, "--now", now, "--stability", "keep"


def times(path):
    with open(path, encoding="utf-8-sig") as file:
        rows = csv.DictReader(file)
        return {
            row["job"] + row["machine"]: (float(row["start"]), float(row["end"])) for row in rows
        }


@pytest.mark.parametrize("suffix", ["xlsx", "csv", "json"])
def test_actuals_live_on_in_the_new_plan(week, suffix):
    rows = "A,Cut,2030-03-04 06:05,2030-03-04 07:30,,200\nB,cut,2030-03-04 07:30,,,10\n"
    Path("actuals.csv").write_text(HEADER + rows)
    files = ("-o", f"second.{suffix}", "-o", "first.csv")
    assert week(*replanning(f"plan.{suffix}"), "--actuals", "actuals.csv", *files).status == 0
    found = times("first.csv")
    assert (found["ACut"], found["ASew"], found["BCut"]) == ((5, 90), (90, 150), (90, 168))
    outcome = week(*replanning(f"second.{suffix}", "08:20"), "-o", "third.csv")
    assert (outcome.status, times("third.csv")) == (0, found)
    assert "count" not in outcome.err
    assert week("evaluate", "orders.csv", *CLOCK[:4], "--order", f"second.{suffix}").status == 0


def test_a_plan_with_actuals_is_of_version_3(week):
    Path("actuals.csv").write_text(f"{HEADER}A,Cut,0,70\n")
    assert week.json(*replanning("plan.json"))["version"] == 2
    assert week.json(*replanning("plan.json"), "--actuals", "actuals.csv")["version"] == 3


def test_an_older_table_has_lost_its_stops(command):
    Path("old.csv").write_text("job,machine,start,end,position\nA,Cut,0,55,1\nB,Cut,55,65,2\n")
    Path("two.csv").write_text("job,Cut\nA,10\nB,10\n")
    words = "solve", "two.csv", "--replan", "old.csv", "--now", 52
    assert "'A' now ends sooner on 'Cut'" in command(*words).err
    assert "sooner" not in command(*words, "--downtime", "Cut: 5..50").err


def fill_in(sheet, job, **cells):
    book = openpyxl.load_workbook("plan.xlsx")
    rows = [*book[sheet].iter_rows()]
    titles = [cell.value for cell in rows[2]]
    (row,) = (row for row in rows if row[titles.index("Job")].value == job)
    for title, value in cells.items():
        row[titles.index(title.replace("_", " "))].value = value
    book.save("plan.xlsx")


@pytest.mark.parametrize("end", [time(7, 30), "07:30", "Mon 7:30", datetime(2030, 3, 4, 7, 30), 90])
def test_work_lists_can_be_filled_in(week, end):
    fill_in("Cut", "A", Actual_end=end)
    fill_in("Cut", "B", Quantity_done="50%")
    outcome = week(*replanning("plan.xlsx"), "-o", "new.csv")
    assert "Read plan.xlsx: actuals of 2 operations" in outcome.err
    assert "edited" not in outcome.err
    assert (times("new.csv")["ACut"], times("new.csv")["BCut"]) == ((0, 90), (90, 150))


def test_a_replanned_workbook_can_be_filled_in(week):
    assert week(*replanning("plan.json", "06:30"), "-o", "plan.xlsx").status == 0
    fill_in("Cut", "A", Actual_end="07:30")
    assert week(*replanning("plan.xlsx"), "-o", "new.csv").status == 0
    assert times("new.csv")["ACut"] == (0, 90)
    assert "no columns Job" in week.refusal(*replanning("plan.json"), "--actuals", "new.csv")


def test_a_new_job_is_told_that_it_cannot_overtake(week):
    Path("actuals.csv").write_text(f"{HEADER}A,Cut,0,\nB,Cut,50,\n")
    Path("orders.csv").write_text(ORDERS + "Rush,30,30,5,240\n")
    assert "overtakes" not in week(*replanning("plan.json")).err
    stopped = "--downtime", "Sew: 2030-03-04 06:50..10:00", "--actuals", "actuals.csv"
    assert "behind the 2 that" in week(*replanning("plan.json"), *stopped).err


def test_a_work_list_is_refused_by_its_cell(week):
    fill_in("Cut", "A", Actual_start="07:00", Actual_end="06:30")
    message = week.refusal(*replanning("plan.xlsx"))
    assert message.startswith("plan.xlsx, sheet 'Cut', cell ")
    assert "ended at Mon 2030-03-04 06:30, but 'A' on 'Cut' started at" in message


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,Cut,0,50\nB,Cut,40,", "actuals.csv, cell C3: 'B' on 'Cut' started at"),
        ("A,Cut,0,500", "actuals.csv, cell D2: the end of 'A' is Mon 2030-03-04 14:20, which is"),
        ("A,Cut,06:00,", "actuals.csv, cell C2 is '06:00'; write a date and time"),
        ("A,Cut,0,,,lots", "actuals.csv, cell F2 is 'lots'; write a quantity"),
        (",Cut,0,", "actuals.csv, cell A2 is blank"),
        ("A,Cut,0,,Saw", "actuals.csv, cell E2: 'Cut' has no machine 'Saw'"),
    ],
)
def test_bad_actuals(week, rows, message):
    Path("actuals.csv").write_text(f"{HEADER}{rows}\n")
    assert week.refusal(*replanning("plan.json"), "--actuals", "actuals.csv").startswith(message)


def test_what_is_guessed_or_unread_is_named(week):
    Path("actuals.csv").write_text("Job,Stage,Actual start,Scrap\nA,Sew,50,3\n")
    notes = week(*replanning("plan.json"), "--actuals", "actuals.csv").err
    assert "'Scrap' not read" in notes
    assert "times were assumed for 'A' on 'Cut'" in notes


def test_a_plan_is_no_actuals(week):
    assert "no columns Job, Stage" in week.refusal(
        *replanning("plan.json"), "--actuals", "plan.csv"
    )


def test_actuals_need_a_plan(week):
    assert "need --replan" in week.refusal("solve", "orders.csv", "--actuals", "plan.csv")


def test_a_promise(week):
    Path("orders.csv").write_text(ORDERS + "Rush,30,30,5,240\n")
    words = "promise", "orders.csv", *CLOCK, "--replan", "plan.xlsx", "--now", "2030-03-04 06:30"
    outcome = week(*words, "-o", "promised.csv")
    assert outcome.out.startswith(
        "Rush can be finished by Mon 2030-03-04 09:30, which is 30 min bef"
    )
    assert (times("promised.csv")["RushSew"], times("promised.csv")["BSew"][1]) == ((180, 210), 180)
    promise = {"job": "Rush", "end": 210, "end_at": "2030-03-04T09:30:00"}
    assert week.json(*words)["promises"] == [promise]


def with_status(**status):
    colours = {"A": "white", "B": "red", "C": "blue"}
    rows = (f"{name},{colour},60,60,{status.get(name, '')}\n" for name, colour in colours.items())
    Path("orders.csv").write_text("job,Family,Cut,Sew,Status\n" + "".join(rows))


@pytest.mark.parametrize(("status", "listed"), [("done", "finished"), ("cancelled", "cancelled")])
def test_a_closed_order_may_be_on_a_machine_by_the_plan(week, status, listed):
    with_status(B=status)
    assert week.json(*replanning("plan.csv", "07:30"))["changes"][listed] == ["B"]


def test_an_order_on_hold_is_named_beside_one_that_is_done(week):
    with_status(A="done", C="on hold")
    assert "'on hold' in column 'Status' are planned in full" in week(*replanning("plan.csv")).err


def test_a_machine_stays_set_up_for_an_order_that_is_done(command):
    with_status()
    matrix = "From,white,red,blue\nwhite,0,0,5\nred,0,0,45\nblue,0,0,0\n"
    Path("changeovers.csv").write_text(matrix)
    shop = "orders.csv", "changeovers.csv"
    assert command("evaluate", *shop, "--order", "A,B,C", "-o", "plan.json").status == 0
    with_status(A="done", B="done")
    outcome = command("solve", *shop, "--replan", "plan.json", "--now", 180, "-o", "new.csv")
    assert "'B' was the last job on 'Sew', so it stays in the plan" in outcome.err
    assert times("new.csv")["CSew"] == (225, 285)
    assert "ACut" not in times("new.csv")
