import io
import itertools
import json
import sys
from dataclasses import fields
from pathlib import Path

import pytest
from reference import TIMED_OBJECTIVES

import mga
from mga._api.info import n_cores
from mga._cli import settings
from mga._methods import METHODS

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def passed(monkeypatch):
    """The arguments that reach `solve`."""
    arguments = {}

    def spy(shop, **options):
        arguments.update(options)
        return mga.solve(shop, method="neh")

    monkeypatch.setattr("mga._cli.solve.solve", spy)
    return arguments


def test_summary(command):
    status, out, err = command("solve", "shop.csv")
    assert status == 0
    assert out.splitlines()[:-1] == [
        "shop: 3 jobs on 2 machines",
        "",
        "Ends        after 9",
        "Bottleneck  Sew, busy for 89% of its open time",
        "",
        "Sequence    B, C, A",
        "",
        "                 This plan   Given sequence   Change",
        "Makespan                 9               11   -18.2%",
        "Total flowtime          21               25   -16.0%",
        "Mean flowtime            7             8.33   -16.0%",
        "",
        "Objective   total flowtime 21",
        "Gain        16.0% better than the given sequence",
    ]
    assert out.endswith(" s; this plan is optimal\n")
    assert err.startswith("Read shop.csv: 3 jobs × 2 machines")
    assert err.count("\n") == 1


def test_json(command):
    answer = command.json("solve", "dated.csv", "--objective", "weighted-tardiness")
    expected = {
        "version": 1,
        "n_jobs": 3,
        "n_machines": 2,
        "sequence": [0, 2, 1],
        "job_names": ["A", "C", "B"],
        "objective": "weighted-tardiness",
        "value": 2,
        "total_flowtime": 23,
        "mean_flowtime": 23 / 3,
        "total_weighted_flowtime": 50,
        "makespan": 11,
        "total_tardiness": 2,
        "total_weighted_tardiness": 2,
        "max_tardiness": 2,
        "n_late_jobs": 1,
        "gain": 0.75,
        "optimal": True,
        "lower_bound": 2,
        "gap": 0,
    }
    assert {key: answer[key] for key in expected} == expected
    assert answer["given_order"]["value"] == 8


@pytest.mark.parametrize("objective", TIMED_OBJECTIVES)
def test_every_objective_reaches_the_optimum(command, objective):
    best = mga.evaluate(mga.read("dated.csv"), [*itertools.permutations(range(3))], objective).min()
    assert command.json("solve", "dated.csv", "--objective", objective)["value"] == best


@pytest.mark.parametrize("method", METHODS)
def test_every_method_answers_as_the_library_does(command, method):
    answer = command.json("solve", "ta001", "--method", method, "--seed", 3, "--work-limit", "2e6")
    result = mga.solve(mga.taillard("ta001"), method=method, seed=3, work_limit=2e6)
    assert (answer["value"], answer["sequence"]) == (result.value, result.sequence.tolist())


def test_taillard_instance_is_set_beside_its_best_known_value(command):
    out = command("solve", "ta001", "--target", 14033).out
    assert "Best known  14,033; this plan equals it" in out
    assert "Best known  14,033; this plan is 30.3% above" in command("evaluate", "ta001").out


def test_a_file_named_like_a_taillard_instance_comes_first(command):
    Path("shop.csv").rename("ta001")
    assert command.json("solve", "ta001")["n_jobs"] == 3


def test_standard_input_takes_a_workbook(command, monkeypatch):
    workbook = io.BytesIO((EXAMPLES / "orders.xlsx").read_bytes())
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(workbook))
    assert command.json("solve", "-")["value"] == 2560


def test_reading_options(command):
    Path("two.txt").write_text("instance small\n2 1\n4 7\ninstance large\n3 2\n5 1 8\n2 6 4\n")
    assert "--instance picks another" in command("solve", "two.txt").err
    assert command.json("solve", "two.txt", "--instance", 2)["n_jobs"] == 3
    assert command.json("solve", "shop.csv", "--ignore-columns", "Sew")["value"] == 1 + 3 + 6


def test_search_flags_reach_solve(command, passed):
    command("solve", "shop.csv")
    assert (passed["threads"], passed["settings"], passed["callback"]) == (n_cores(), None, None)
    flags = "--time-limit 2.5 --work-limit 1e6 --seed 7 --threads 3 --target 20 --initial C,A,B"
    command("solve", "shop.csv", *flags.split())
    names = ("time_limit", "work_limit", "seed", "threads", "target")
    assert [passed[name] for name in names] == [2.5, 1e6, 7, 3, 20]
    assert passed["initial"].sequence.tolist() == [2, 0, 1]


@pytest.mark.parametrize(
    ("text", "size"), [("500MB", 5e8), ("1.5g", 1.5e9), ("2GiB", 2**31), ("3e7", 3e7)]
)
def test_memory_limit(command, passed, text, size):
    command("solve", "shop.csv", "--memory-limit", text)
    assert passed["memory_limit"] == size


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (
            "--method mga --generations 5 --crossover order --no-filtering --no-cultivating",
            mga.GeneticSettings(
                generations=5, crossover="order", filtering=False, cultivating=False
            ),
        ),
        ("--method ga --filtering", mga.GeneticSettings(filtering=True)),
        ("--method beam --beam-width 8", mga.BeamSettings(width=8)),
        ("--method anneal --hot 2 --reach 4", mga.AnnealSettings(hot=2, reach=4)),
        ("--no-crossover --no-exact", mga.AutoSettings(crossover=False, exact=False)),
    ],
)
def test_settings(command, passed, flags, expected):
    command("solve", "shop.csv", *flags.split())
    assert passed["settings"] == expected


def test_every_setting_has_a_flag():
    for kind in {method.settings for method in METHODS.values()} - {None}:
        assert {flag.field for flag in settings.FLAGS[kind]} == {f.name for f in fields(kind)}


@pytest.mark.parametrize(
    ("flags", "ignored", "better"),
    [
        ("", "due dates and weights", "weighted-tardiness"),
        ("--objective tardiness", "weights", "weighted-tardiness"),
        ("--objective weighted-flowtime", "due dates", "weighted-tardiness"),
        ("--objective makespan --due-column 0", "weights", "weighted-flowtime"),
        ("--weight-column 0", "due dates", "tardiness"),
    ],
)
def test_ignored_data_is_pointed_out(command, flags, ignored, better):
    err = command("solve", "dated.csv", *flags.split()).err
    assert f"ignores the {ignored}; --objective {better} uses them" in err


def test_nothing_is_said_when_nothing_is_ignored(command):
    assert "Note" not in command("solve", "dated.csv", "--objective", "weighted-tardiness").err


def test_an_interrupt_prints_and_writes_the_best_so_far(command, monkeypatch):
    def interrupted(shop, **_):
        raise mga.Interrupted(mga.solve(shop))

    monkeypatch.setattr("mga._cli.solve.solve", interrupted)
    status, out, _ = command("solve", "shop.csv", "--json", "--output", "plan.json")
    assert (status, json.loads(out)["value"], mga.read_result("plan.json").value) == (130, 21, 21)


def test_the_example_shop(command):
    assert mga.read(EXAMPLES / "orders.xlsx") == mga.read(EXAMPLES / "orders.csv")
    outcome = command("solve", EXAMPLES / "orders.xlsx", "-o", "plan.xlsx", "--gantt", "plan.html")
    assert "Late        1 of 8 jobs: Wardrobe by 35 min" in outcome.out
    assert "assumed" not in outcome.err
    assert outcome.err.endswith("Wrote plan.html\nWrote plan.xlsx\n")
    again = command.json("evaluate", EXAMPLES / "orders.csv", "--order", "plan.xlsx")
    assert again["value"] == 2560


def test_an_output_that_fails_does_not_cost_the_others(command, monkeypatch):
    def solve_and_lose_the_folder(*arguments, **options):
        Path("gone").rmdir()
        return mga.solve(*arguments, **options)

    Path("gone").mkdir()
    monkeypatch.setattr("mga._cli.solve.solve", solve_and_lose_the_folder)
    outputs = ["-o", "gone/a.csv", "-o", "gone/b.csv", "-o", "plan.json", "--gantt", "plan.html"]
    status, _, err = command("solve", "shop.csv", *outputs)
    assert (status, err.count("mga: error: gone")) == (2, 2)
    assert mga.read_result("plan.json").job_names == ("B", "C", "A")
    assert Path("plan.html").exists()


def test_each_assumption_has_its_own_line(command):
    Path("bare.csv").write_text("3,2\n1,4\n7,9\n")
    assert command("evaluate", "bare.csv").err.splitlines() == [
        "Read bare.csv: 3 jobs × 2 machines",
        "Note: assumed jobs are rows (otherwise --jobs columns)",
    ]
