from pathlib import Path

import pytest

import mga
from mga._readers.workbook import workbook

QUICK = ("--work-limit", "1e5", "--threads", 1)


@pytest.fixture
def rush(command):
    """B, C, A was planned. Since then R has come, and A is cancelled."""
    command("solve", "shop.csv", *(f"--output=plan.{kind}" for kind in ("json", "csv", "xlsx")))
    Path("rush.csv").write_text("job,Cut,Sew\nB,1,4\nC,2,2\nR,1,1\n")
    return ("solve", "rush.csv", *QUICK)


@pytest.mark.parametrize("plan", ["plan.json", "plan.csv", "plan.xlsx"])
def test_the_summary_says_what_moved(command, rush, plan):
    out = command(*rush, "--replan", plan, "--now", 1).out
    assert "Sequence    B, R, C\n" in out
    assert "Later       C by 1\nNew         R\nCancelled   A\nKept        B\n" in out
    assert "Replanned   at 1, when 1 job had started" in out


@pytest.mark.parametrize("name", ["new.json", "new.csv", "new.xlsx"])
def test_a_replanned_plan_reads_back(command, rush, name):
    answer = command.json(*rush, "--replan", "plan.json", "--now", 20, "-o", name)
    assert (answer["changes"]["finished"], answer["makespan"]) == (["A"], 22)
    assert command.json("evaluate", "rush.csv", "--order", name)["makespan"] == 22
    assert "before the last replanning" in command.refusal(*rush, "--replan", name, "--now", 5)


@pytest.mark.parametrize("name", ["clock.json", "clock.csv", "clock.xlsx"])
def test_the_plans_clock_holds(command, rush, name):
    shop = mga.read("shop.csv").replace(start="2030-03-04 06:00", time_unit="h")
    mga.write_timetable(mga.solve(shop), name)
    answer = command.json(*rush, "--replan", name, "--now", "2030-03-04 07:00")
    assert (answer["changes"]["now"], answer["end_at"]) == (1, "2030-03-04T14:00:00")


def test_a_saved_plans_objectives_hold_unless_others_are_given(command):
    words = ("solve", "dated.csv", *QUICK)
    out = command(*words, "--objective", "late-jobs,flowtime", "-o", "plan.json").out
    assert "Objective   late jobs 1, then total flowtime 21" in out
    again = (*words, "--replan", "plan.json", "--now", 1)
    answer = command.json(*again)
    assert (answer["version"], answer["objective"], answer["tie_break"]) == (
        2,
        "late-jobs",
        "flowtime",
    )
    assert "tie_break" not in command.json(*again, "--objective", "flowtime")


def test_frozen_jobs_come_first(command):
    words = ("solve", "shop.csv", *QUICK, "--frozen")
    assert command.json(*words, "A")["job_names"][0] == "A"
    assert command.json(*words, "C,A", "--initial", "A,B,C")["job_names"] == ["C", "A", "B"]


def test_a_replanned_instance_is_not_set_beside_the_best_known_value(command):
    assert "Best known" in command("evaluate", "ta001", "-o", "plan.csv").out
    outcome = command("solve", "ta001", *QUICK, "--replan", "plan.csv", "--now", 500)
    assert (outcome.status, "Best known" in outcome.out) == (0, False)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--replan plan.json", "--replan and --now go together"),
        ("--now 3", "--replan and --now go together"),
        ("--replan shop.csv --now 1", "--replan: shop.csv: it holds no timetable"),
        ("--replan gone.json --now 1", "--replan: gone.json: cannot be read"),
        ("--replan plan.json --now noon", "--now must be a number or a time like"),
        ("--replan plan.json --now 2030-03-04", "--now must be a number, since neither"),
        ("--replan plan.json --now nan", "--now must be finite"),
        ("--replan plan.json --now 4", "'A' is still on 'Cut'"),
        ("--replan plan.json --now 1 -o plan.json", "it is an input"),
        ("--frozen X", "--frozen: there is no job named 'X'"),
        ("--frozen B,B", "repeated: 'B'"),
        ("--objective flowtime,speed", "invalid choice: 'speed'"),
        ("--objective flowtime,makespan,tardiness", "one objective or two"),
        ("--objective flowtime,late-jobs", "--objective late-jobs needs due dates"),
        ("--objective setup-time", "needs setup times, and the shop has none"),
    ],
)
def test_refusals(command, rush, flags, message):
    assert message in command.refusal(*rush, *flags.split())


@pytest.mark.parametrize("name", ["week.json", "week.xlsx"])
def test_dates_and_shifts_count_from_the_plans_start(command, name):
    Path("week.csv").write_text("job,Cut,due\nA,6,2030-03-04 13:00\nB,6,2030-03-05 11:00\n")
    words = ("solve", "week.csv", *QUICK, "--objective", "tardiness")
    words += ("--shifts", "Mon-Fri 06:00-14:00")
    command(*words, "--start", "2030-03-04 06:00", "--time-unit", "h", "-o", name)
    stop = ("--downtime", "Cut: 2030-03-05 06:00..09:00")
    changes = command.json(*words, *stop, "--replan", name, "--now", "2030-03-05 06:00")["changes"]
    assert (changes["now"], changes["later"], changes["newly_late"]) == (24, {"B": 3}, ["B"])


def test_a_shop_with_rules_is_not_set_beside_the_best_known_value(command):
    outcome = command("evaluate", "ta001", "--buffers", 0)
    assert (outcome.status, "Best known" in outcome.out) == (0, False)


@pytest.mark.parametrize(
    "flags", [("--frozen", "J3"), ("--blocking",), ("--machines-per-stage", 2), ("--breaks", "5-9")]
)
def test_the_best_known_value_is_only_for_the_plain_shop(command, flags):
    outcome = command("solve", "ta001", *flags, *QUICK)
    assert (outcome.status, "Best known" in outcome.out) == (0, False)


def test_flags_that_are_not_given_again_are_named(command):
    shop = ("solve", "shop.csv", "--start", "2030-03-04 06:00", "--time-unit", "h", *QUICK)
    stops = "Cut: 2030-03-04 08:00..09:00"
    flags = ("--shifts", "06:00-14:00", "--blocking", "--downtime", stops)
    command(*shop, *flags, "-o", "plan.json", "-o", "plan.xlsx")
    again = (*shop, "--replan", "plan.json", "--now")
    assert "for buffers, shifts, the stop of 'Cut' from 2030-03-04 08:00," in command(*again, 0).err
    assert "now lacks" not in command(*again, 0, *flags).err
    assert "the stop" not in command(*again, 100, *flags[:3]).err
    notes = command(*shop, "--replan", "plan.xlsx", "--now", 0).err
    assert "does not bring the flags that it was made with, nor its objective" in notes


@pytest.mark.parametrize("kind", ["json", "csv", "xlsx"])
@pytest.mark.parametrize("unit", ["h", "min"])
def test_a_breakdown_that_is_over_is_not_forgotten(command, kind, unit):
    """A stands still from 07:00 to 11:00 and runs until 14:00, in every later plan."""
    Path("oven.csv").write_text("job,Oven (h)\nA,4\nB,5\n")
    words = ("solve", "oven.csv", *QUICK, "--start", "2030-03-04 06:00", "--time-unit")
    command(*words, "h", "-o", f"0.{kind}")
    stop = ("--downtime", "Oven (h): 2030-03-04 07:00..11:00")
    for step, (now, flags) in enumerate([("07:00", stop), ("12:00", ()), ("13:00", ())]):
        again = ("--replan", f"{step}.{kind}", "--now", f"2030-03-04 {now}", *flags)
        outcome = command(*words, unit, *again, "-o", f"{step + 1}.{kind}", "--output=last.json")
        assert f"{step}.{kind}: " not in outcome.err
        schedule = mga.read_result("last.json").schedule
        hour = 60 if unit == "min" else 1
        assert schedule.start.tolist() == [[0], [8 * hour]]
        assert schedule.end.tolist() == [[8 * hour], [13 * hour]]


@pytest.mark.parametrize("kind", ["json", "csv", "xlsx"])
def test_a_job_that_starts_now_has_not_started(command, kind):
    Path("short.csv").write_text("job,Cut (min)\n" + "".join(f"J{job},20\n" for job in range(9)))
    words = ("solve", "short.csv", *QUICK, "--start", "2030-03-04 06:00", "--time-unit", "h")
    command(*words, "-o", f"plan.{kind}")
    for done in range(1, 9):
        now = f"2030-03-04 {6 + done // 3:02}:{done % 3 * 20:02}"
        changes = command.json(*words, "--replan", f"plan.{kind}", "--now", now)["changes"]
        assert (len(changes["started"]), len(changes["kept"])) == (done, 9)


@pytest.mark.workbook_process
def test_only_the_timetable_of_an_untouched_workbook_is_parsed_and_once(command, rush, monkeypatch):
    ask, calls = workbook._ask, []
    monkeypatch.setattr(workbook, "_ask", lambda *a, **k: calls.append(a[1]) or ask(*a, **k))
    assert (command(*rush, "--replan", "plan.xlsx", "--now", 1).status, calls) == (
        0,
        [["Timetable"]],
    )
