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
    assert "no such header" in command("check", "shop.csv", "--column", "Cat=label").err


def test_control_characters_in_a_header_are_shown(command):
    Path("odd.csv").write_text(TABLE.replace("Bis", "B\x1b[2Jis"))
    assert "\x1b" not in command("check", "odd.csv").out


def test_a_refusal_comes_with_the_account_so_far(command):
    Path("orders.csv").write_text("Order,Product,Quantity\nA,Roll,many\nB,Roll,2\nC,Roll,3\n")
    Path("products.csv").write_text("Product,Mix (min/pc),Bake (min/pc)\nRoll,1,2\nLoaf,2,3\n")
    outcome = command("check", "orders.csv", "products.csv")
    assert outcome.status == 2
    assert "'many'" in outcome.err
    assert "time (min per piece)" in outcome.out
    assert "not read yet" in outcome.out


def test_flags_for_speeds_pauses_and_batches(command):
    command("template", "plant.xlsx")
    flags = ("--machine-speeds", "Mixer B=80%", "--max-pauses", "Tinting=1h")
    flags += ("--batch-capacities", "Tinting=2", "--within-shift-stages", "Filling")
    assert command("evaluate", "plant.xlsx", *flags, "-o", "plan.json").status == 0
    shop = mga.read("plan.json")
    assert shop.machine_speeds[0] == (1, 0.8)
    assert shop.batch_capacities.tolist() == [None, 2, None, None]
    assert shop.max_pauses.tolist() == [None, 60, 90, None]
