import os
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("frobnicate", "invalid choice"),
        ("solve", "required: SHOP"),
        ("solve gone.csv", "gone.csv: cannot be read"),
        ("solve ta121", "use ta001 to ta120"),
        ("solve ta001 --instance 2", "ta001 is built in"),
        ("solve shop.csv --time 3", "unrecognized arguments: --time"),
        ("solve shop.csv --time-limit 0", "--time-limit must be above 0"),
        ("solve shop.csv --time-limit nan", "--time-limit must be finite"),
        ("solve shop.csv --threads 0", "--threads must be at least 1"),
        ("solve shop.csv --seed -1", "--seed must be at least 0"),
        ("solve shop.csv --memory-limit lots", "not a size such as 500MB"),
        ("solve shop.csv --memory-limit 500", "give a unit, as in 500MB"),
        ("solve shop.csv --first-row 0", "--first-row must be at least 1"),
        ("solve shop.csv --method beam --beam-width 0", "--beam-width must be at least 1"),
        ("solve shop.csv --method ga --mutation-probability 2", "--mutation-probability must"),
        ("solve shop.csv --no-filtering", "--no-filtering is for --method mga or ga, not for auto"),
        ("solve shop.csv --objective tardiness", "needs due dates, and the shop has none"),
        ("solve shop.csv --objective makespan --method lr", "is for flowtime, not for makespan"),
        ("solve shop.csv --initial A,B", "--initial: each job must be named once; missing: 'C'"),
        ("generate 0 5", "JOBS must be at least 1"),
        ("generate 99999999999 5", "the limit is 1,000,000"),
        ("generate 5 5 --output new.png", "ends in .txt, .csv, .xlsx or .json"),
    ],
)
def test_bad_arguments(command, words, message):
    assert message in command.refusal(*words.split())


def test_a_bad_cell_is_named_with_the_flag_that_mends_it(command):
    Path("shop.csv").write_text("job,Cut,Sew\nA,3,\nB,1,4\nC,2,2\n")
    message = command.refusal("solve", "shop.csv")
    assert "row 2 ('A'), column 'Sew' is blank; --blanks-as-zero" in message


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--output plan.doc", "ends in .csv, .xlsx or .json"),
        ("--gantt plan.csv", "ends in .html, .png, .svg or .pdf"),
        ("--output nowhere/plan.csv", "there is no folder nowhere"),
        ("--output folder.csv", "not a file"),
        ("--output ./shop.csv", "it is an input"),
        ("--output linked.csv", "it is an input"),
        ("--initial order.csv --output order.csv", "it is an input"),
    ],
)
@pytest.mark.usefixtures("no_search")
def test_outputs_are_checked_before_the_search(command, flags, message):
    Path("folder.csv").mkdir()
    Path("order.csv").write_text("C,B,A")
    os.link("shop.csv", "linked.csv")
    before = sorted(os.listdir())
    assert message in command.refusal("solve", "shop.csv", *flags.split())
    assert sorted(os.listdir()) == before


@pytest.mark.usefixtures("no_search")
def test_the_file_behind_standard_input_is_not_overwritten(command, monkeypatch):
    with open("shop.csv") as file:
        monkeypatch.setattr(sys, "stdin", file)
        assert "it is an input" in command.refusal("solve", "-", "--output", "shop.csv")


@pytest.mark.usefixtures("no_search")
def test_missing_matplotlib_is_reported_before_the_search(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "pip install matplotlib" in command.refusal("solve", "shop.csv", "--gantt", "plan.png")
