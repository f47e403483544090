"""Campaigns on shops with rules, and with the planning objectives."""

import json
from functools import partial

import pytest
import reference

import mga
from mga import bench
from mga._cli import main
from mga._solution.schedule import restored

run = partial(bench.run, workers=0, budgets="1e5w")
TA001 = mga.taillard(1)
HYBRID = mga.Instance([[1, 5], [2, 1], [3, 1]], machines_per_stage=[2, 1], name="hybrid")
#: The second stage waits for the short jobs, which dispatching would never do.
ROUTING = {"orders": [[0, 1, 2], [1, 2, 0]], "machines": [[0, 1, 0], [0, 0, 0]]}


def routed(shop, objective, time_limit, seed):
    return restored(HYBRID, [0, 1, 2], {"routing": ROUTING})


def test_a_name_can_forbid_idling():
    (made,) = run("neh", "ta001+no-idle", objective="makespan")
    assert made.value == mga.evaluate(TA001.replace(no_idle=True), made.sequence, "makespan")
    assert made.value > mga.evaluate(TA001, made.sequence, "makespan")


def test_each_rule_has_its_own_runs_and_its_own_best_known_value(record):
    names = ["ta001", "ta001+blocking", "ta001+no-wait", "ta001+parallel2"]
    runs = run("neh", names, objective="makespan", record=record)
    assert [made.instance for made in runs] == names
    assert [made.instance_class for made in runs[:2]] == ["20x5", "20x5+blocking"]
    times = TA001.times.tolist()
    assert runs[1].value == reference.blocking_completions(times, runs[1].sequence)[-1]
    assert runs[2].value == reference.no_wait_completions(times, runs[2].sequence)[-1]
    rows = bench.report(record).rows
    assert [row.mean_value / (1 + row.mean_gap) for row in rows] == pytest.approx(
        [1278, 1374, 1486, runs[3].value]
    )
    assert rows[3].against == ("best in record",)


@pytest.mark.parametrize("rule", [{"buffers": 1}, {"setup_times": 5}, {"buffers": 0}])
def test_a_shop_with_rules_takes_nothing_from_its_plain_namesake(rule, record):
    (plain,) = run("neh", TA001, record=record)
    (ruled,) = run("neh", TA001.replace(**rule), record=record)
    assert ruled.instance == plain.instance
    assert ruled.value == mga.evaluate(TA001.replace(**rule), ruled.sequence)
    assert ruled.key != plain.key
    assert len(bench.load(record)) == 2
    (row,) = bench.report([ruled]).rows
    assert (row.against, row.mean_gap) == (("best in record",), 0)


def test_generated_classes_take_rules():
    (made,) = run("neh", "families-12x3-4+parallel2-1-3+blocking", objective="tardiness")
    shop = mga.generate(12, 3, "families", 4, due_dates="tight", machines_per_stage=[2, 1, 3])
    assert made.instance_class == "families-12x3+parallel2-1-3+blocking"
    assert made.schedule(shop.replace(buffers=0)).measures["tardiness"] == made.value


@pytest.mark.parametrize("objective", ["late-jobs", "max-tardiness", "setup-time"])
def test_the_planning_objectives_alone_and_as_a_tie_break(objective, solvers):
    shop = mga.generate(12, 3, "families", 1, due_dates="tight")
    for goal in (objective, (objective, "tardiness"), ("tardiness", objective)):
        runs = run(["neh", solvers.as_given], "families-12x3-1+tight", objective=goal, budgets="1s")
        first = goal if goal == objective else goal[0]
        assert [r.value for r in runs] == [mga.evaluate(shop, r.sequence, first) for r in runs]


def test_the_command_takes_rules_and_a_pair_of_objectives(record, capsys):
    line = "ta001+no-wait --method neh --objective makespan,flowtime --workers 0 --json --record"
    assert main(["bench", *line.split(), str(record)]) == 0
    (row,) = json.loads(capsys.readouterr().out)["rows"]
    assert row["objective"] == "makespan,flowtime"
    assert row["mean_gap"] == pytest.approx(row["mean_value"] / 1486 - 1)


@pytest.mark.parametrize(
    ("method", "name", "message"),
    [
        ("lr", "ta001+blocking", r"'ta001\+blocking': the method 'lr' cannot honour buffers"),
        ("neh", "ta001+tight", r"ta001\+tight: unknown addition 'tight'; choose from blocking"),
        ("neh", "ta001+parallel2+parallel3", "parallel machines twice"),
        ("neh", "uniform-5x3+parallel2-2", r"5x3\+parallel2-2: machines_per_stage"),
    ],
)
def test_what_cannot_be_run_is_refused_before_any_run(method, name, message, record):
    with pytest.raises(ValueError, match=message):
        run(method, ["ta002", name], record=record)
    assert not record.exists()


def test_a_timetable_that_beats_dispatching_is_recorded(record):
    run(routed, HYBRID, budgets="1s", record=record)
    (made,) = bench.load(record)
    assert (made.value, mga.evaluate(HYBRID, made.sequence)) == (18, 21)
    assert made.schedule(HYBRID).end[:, 1].tolist() == [10, 3, 5]
    with pytest.raises(ValueError, match="data or rules differ"):
        made.schedule(HYBRID.replace(machines_per_stage=2))


def test_a_timetable_for_another_shop_counts_only_as_a_sequence():
    (made,) = run(routed, HYBRID.replace(machines_per_stage=None), budgets="1s")
    assert (made.value, made.routing) == (21, None)


def test_the_solvers_own_timetable_is_recorded(record):
    shop = mga.generate(15, 4, seed=3, machines_per_stage=2)
    run("auto", shop, budgets="3e6w", record=record)
    (made,), result = bench.load(record), mga.solve(shop, work_limit=3e6)
    assert (made.value, made.schedule(shop)) == (result.value, result.schedule)
