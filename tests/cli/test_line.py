"""The flags for a line's rules and its clock, several files, and the template."""

import json
from pathlib import Path

import pytest

import mga

CLOCK = {"start": "2030-03-04 06:00", "time_unit": "min"}


@pytest.mark.parametrize(
    ("flags", "rules"),
    [
        ("--buffers 0", {"buffers": 0}),
        ("--blocking", {"buffers": 0}),
        ("--buffers 2,0,none,0", {"buffers": [2, 0, None, 0]}),
        ("--buffers M2=0", {"buffers": [None, 0, None, None]}),
        ("--no-wait", {"max_waits": 0}),
        ("--min-waits 1h --time-unit min", {"min_waits": 60}),
        ("--max-waits 5,none,0,9", {"max_waits": [5, None, 0, 9]}),
        ("--no-idle", {"no_idle": True}),
        ("--no-idle-stages m2", {"no_idle": {"M2": True}}),
        ("--machines-per-stage 2,3,1,1,1", {"machines_per_stage": [2, 3, 1, 1, 1]}),
        ("--ready-times 0,0,0,900,0", {"ready_times": [0, 0, 0, 900, 0]}),
        ("--setup-times 9 --non-anticipatory", {"setup_times": 9, "anticipatory": False}),
        ("--breaks 10-70,100-130", {"breaks": [(10, 70), (100, 130)]}),
    ],
)
def test_a_flag_is_the_argument_of_the_same_name(command, flags, rules):
    plain = mga.taillard("ta001")
    value = command.json("evaluate", "ta001", *flags.split())["value"]
    assert (
        value == mga.evaluate(plain.replace(**rules), range(20)) != mga.evaluate(plain, range(20))
    )


def test_a_job_may_skip_a_stage(command):
    Path("zeros.csv").write_text("job,Cut,Sew\nA,3,9\nB,1,0\n")
    assert command.json("evaluate", "zeros.csv", "--skip-zeros")["value"] == 12 + 4


def test_shifts_apply_to_a_built_in_shop_in_minutes(command):
    words = ("evaluate", "ta001", "--start", CLOCK["start"], "--shifts", "Mon-Fri 06:00-14:00")
    assert "assumed the times are in minutes" in command(*words).err
    plain = mga.evaluate(mga.taillard("ta001"), range(20), "makespan")
    assert command.json(*words)["makespan"] == plain + (plain // 480) * 960


def test_a_shop_may_be_in_several_files(command):
    Path("stages.csv").write_text("Stage,Wait after\nCut,10\n")
    assert command.json("evaluate", "shop.csv", "stages.csv")["makespan"] == 11 + 10
    assert command.json("evaluate", "shop.csv", "stages.csv", "--min-waits", 1)["makespan"] == 12


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--buffers 1,2", "--buffers has 2 values; give one for all, or 4"),
        ("--buffers 1.5", "--buffers is '1.5', which is not a whole number"),
        ("--buffers M9=1", "'M9', which is no stage"),
        ("--machines-per-stage 0", "not a whole number from 1"),
        ("--no-wait --max-waits 3", "contradict"),
        ("--no-idle --buffers 0", "cannot be combined"),
        ("--shifts 6-14", "--shifts needs --start"),
        ("--sheet 1", "built in"),
    ],
)
def test_faulty_flags_are_refused(command, flags, cause):
    assert cause in command.refusal("evaluate", "ta001", *flags.split())


def test_generate_makes_families_and_parallel_machines(command):
    command("generate", 9, 3, "--kind", "families", "--machines-per-stage", "2,1,3", "-o", "a.json")
    assert mga.read("a.json") == mga.generate(9, 3, "families", machines_per_stage=[2, 1, 3])


def test_no_part_of_the_shop_is_overwritten(command):
    Path("stages.csv").write_text("Stage,Wait after\nCut,10\n")
    assert "is an input" in command.refusal(
        "evaluate", "shop.csv", "stages.csv", "-o", "stages.csv"
    )


@pytest.mark.slow
def test_a_saved_plan_gives_its_plant_and_can_be_replanned_years_later(command):
    command("template", "plant.xlsx")
    command("evaluate", "plant.xlsx", "-o", "plan.json")
    assert mga.read("plan.json") == mga.read("plant.xlsx")
    clock = ("--start", CLOCK["start"], "--shifts", "Mon-Fri 06:00-14:00")
    command("evaluate", "shop.csv", *clock, "-o", "old.json")
    Path("shop.csv").write_text(Path("shop.csv").read_text() + "Rush,1,1\n")
    saturday = ("--replan", "old.json", "--now", "2033-03-05 12:00", "--threads", 1)
    assert command("solve", "shop.csv", *clock, *saturday, "-o", "new.csv").status == 0
    assert "2033-03-07T06:00" in Path("new.csv").read_text()


def test_the_template_solves_with_no_assumption(command):
    assert command("template", "plant.xlsx").status == 0
    words = ("plant.xlsx", "--objective", "weighted-tardiness")
    outcome = command("solve", *words, "--work-limit", 1e6, "--threads", 1)
    assert (outcome.status, "Note" in outcome.err) == (0, False)
    assert "exists" in command.refusal("template", "plant.xlsx")
    assert ".xlsx" in command.refusal("template", "plant.csv")


@pytest.mark.parametrize(
    ("counts", "machines"),
    [
        ("Filling=2", [["Mixer A", "Mixer B"], ["Filling #1", "Filling #2"]]),
        ("Mixing=3", [["Mixer A", "Mixer B", "Mixing #3"], ["Filling"]]),
        ("1", [["Mixer A"], ["Filling"]]),
        ("3,1,2,2", [["Mixer A", "Mixer B", "Mixing #3"], ["Filling #1", "Filling #2"]]),
    ],
)
def test_the_templates_stages_may_get_other_numbers_of_machines(command, counts, machines):
    command("template", "plant.xlsx")
    flags = ("--machines-per-stage", counts, "--ready-times", "Packing=5", "-o", "plan.json")
    outcome = command("solve", "plant.xlsx", "--time-limit", "0.1", *flags)
    assert outcome.status == 0, outcome.err
    assert ("without 'Mixer B'" in outcome.err) == (counts == "1")
    shop = mga.read_result("plan.json").instance
    assert [list(shop.machines[stage]) for stage in (0, 2)] == machines
    seals = [list(own) == [(1440, 1680)] for own in shop.downtime[0]] if shop.downtime else [False]
    assert seals == [name == "Mixer B" for name in machines[0]]


@pytest.mark.parametrize("count", [1, 3])
def test_machines_keep_what_is_their_own_when_their_number_changes(command, count):
    shop = {"times": [[60, 600]] * 3, "machine_names": ["Cut", "Oven"], **CLOCK}
    shop |= {"machines_per_stage": [1, 2], "ready_times": [[0], [30, 10]]}
    shop |= {"downtime": [[[]], [[[1, 2], [5, 6]], [[1, 2]]]]}
    shop["shifts"] = "Oven: 6-22; Oven 1: 6-14; Oven 2: 6-10"
    Path("shop.json").write_text(json.dumps(shop))
    command("solve", "shop.json", "--machines-per-stage", f"Oven={count}", "-o", "plan.json")
    read = mga.read_result("plan.json").instance
    assert read.ready_times[1] == (30, 10, 10)[:count]
    shared = read.breaks[1] if read.breaks else ()
    first_day = [[stop for stop in own + shared if stop[0] < 1440] for own in read.downtime[1]]
    expected = [[(1, 2), (5, 6), (480, 1440)], [(1, 2), (240, 1440)], [(1, 2), (960, 1440)]]
    assert first_day == expected[:count]


def test_shifts_say_what_they_replace_and_a_saturday_can_be_added(command):
    command("template", "plant.xlsx")
    saturday = "2030-03-09 06:00-12:00"
    said = " ".join(command("evaluate", "plant.xlsx", "--shifts", saturday).err.split())
    assert "in place of the file's 'Mon-Fri 06:00-14:00', 'Mon-Thu 14:00-22:00'" in said
    assert "Note: assumed the dates replace all weekly shifts" in said
    usual = command.json("evaluate", "plant.xlsx")
    added = command.json("evaluate", "plant.xlsx", "--add-shifts", "2030-03-04 22:00-06:00")
    assert added["value"] < usual["value"]
