"""`mga check`, and `--column` in the other commands."""

from pathlib import Path

import mga

TABLE = "Job,Cut (h),Sew (h),Client,Bis\nA,3,2,Lee,9\nB,1,4,Roy,6\n"


def test_the_table_names_each_column_and_each_doubt_names_the_flag(command):
    Path("odd.csv").write_text(TABLE)
    status, out, err = command("check", "odd.csv")
    assert (status, err) == (0, "")
    assert "Cut (h), Sew (h)  time (h)" in out
    assert '--column "Bis=MEANING"' in out
    assert "No doubts." in command("check", "odd.csv", "--column", "Bis=due date").out


def test_json_and_python_give_the_same(command):
    command("template", "plant.xlsx")
    account = command.json("check", "plant.xlsx")
    assert account == mga.check("plant.xlsx").as_dict()
    rate = {"sheet": "Products", "status": "used", "meaning": "rate", "unit": "pieces per hour"}
    assert rate | {"column": "Filling (pieces per hour)"} in account["columns"]
    assert account["doubts"] == []


def test_solve_prints_one_short_line_and_takes_meanings(command):
    Path("odd.csv").write_text(TABLE)
    outcome = command("solve", "odd.csv", "--column", "Bis=due date", "--objective", "tardiness")
    assert outcome.err.splitlines() == ["Read odd.csv: 2 jobs × 2 machines, in h, with due dates"]


def test_a_faulty_meaning_is_refused_by_its_flag(command):
    assert command.refusal("check", "shop.csv", "--column", "Cut=x y").startswith("--column must")
    assert "no such header" in command.refusal("check", "shop.csv", "--column", "Cat=label")


def test_control_characters_in_a_header_are_shown(command):
    Path("odd.csv").write_text(TABLE.replace("Bis", "B\x1b[2Jis"))
    assert "\x1b" not in command("check", "odd.csv").out
