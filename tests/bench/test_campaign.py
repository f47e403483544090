import doctest
import importlib
import pkgutil
import time
from functools import partial

import numpy as np
import pytest

import mga
from mga import bench

SHOP = mga.Instance([[3, 2], [1, 4], [2, 2]], name="small")
run = partial(bench.run, workers=0)


def test_every_combination_is_run_as_solve_would():
    runs = run(["anneal", "ga"], ["ta001", "ta011"], budgets=["1e5w", "2e5w"], seeds=[7, 3])
    assert len({made.key for made in runs}) == 16
    assert [(r.budget, r.method, r.seed) for r in runs[:5]] == [
        ("1e5w", "anneal", 7),
        ("1e5w", "anneal", 3),
        ("1e5w", "ga", 7),
        ("1e5w", "ga", 3),
        ("2e5w", "anneal", 7),
    ]
    for made in runs:
        shop = mga.taillard(made.instance)
        result = mga.solve(shop, method=made.solver, work_limit=made.work_limit, seed=made.seed)
        assert made.sequence == tuple(result.sequence)
        assert made.value == made.history[-1].value == result.value
        assert made.hardware["cpu"] == mga.info()["cpu"]


@pytest.mark.parametrize(
    ("budget", "label", "time_limit", "work_limit"),
    [
        ("1x", "1x", 0.2, None),
        (".50x", "0.5x", 0.1, None),
        ("250ms", "0.25s", 0.25, None),
        ("3s", "3s", 3, None),
        ("1000000000w", "1e9w", None, 1e9),
        ("1234567w", "1234567w", None, 1234567),
        ("default", "default", None, None),
    ],
)
def test_budgets(budget, label, time_limit, work_limit):
    (made,) = run("neh", "ta001", budgets=budget)
    assert (made.budget, made.time_limit, made.work_limit) == (label, time_limit, work_limit)


def test_a_later_setting_is_recorded_only_if_it_is_changed():
    methods = ["auto", bench.Method("auto", settings={"critics": False})]
    usual, changed = run(methods, "ta001", budgets="1e5w")
    assert usual.settings == dict.fromkeys(("beam", "crossover", "annealing", "exact"), True)
    assert changed.settings == usual.settings | {"critics": False}


def test_settings_reach_the_solver_and_the_label():
    settings = mga.GeneticSettings(generations=np.int64(3), crossover="order")
    (made,) = run(bench.Method("ga", settings=settings), "ta001", budgets="default")
    assert made.method == "ga(generations=3, crossover=order)"
    assert made.settings["population_size"] == 80
    assert made.value == mga.solve(mga.taillard(1), method="ga", settings=settings).value


def test_a_function_gets_the_problem_and_is_evaluated_by_us():
    seen = []

    def own(shop, objective, time_limit, seed, flavour):
        seen.append((shop, objective, time_limit, seed, flavour))
        return np.array([1, 2, 0])

    method = bench.Method(own, label="own", settings={"flavour": "mild"})
    (made,) = run(method, SHOP, objective="makespan", seeds=[5])
    assert seen == [(SHOP, "makespan", 0.012, 5, "mild")]
    assert (made.value, made.sequence, made.settings) == (9, (1, 2, 0), {"flavour": "mild"})


def test_a_function_may_return_a_result():
    (made,) = run(bench.Method(lambda shop, *_: mga.solve(shop), label="wrapped"), SHOP)
    assert made.value == 21


def test_the_keywords_of_a_partial_are_settings(solvers):
    runs = run([partial(solvers.rotated, by=by) for by in (0, 1)], SHOP)
    assert [(r.method, r.value) for r in runs] == [("rotated(by=0)", 25), ("rotated(by=1)", 21)]


def test_an_overrun_is_recorded(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(time, "perf_counter", lambda: clock[0])

    def slow(shop, objective, time_limit, seed):
        clock[0] += time_limit + seed
        return [0, 1, 2]

    runs = run(bench.Method(slow, label="slow"), SHOP, budgets="2s", seeds=[0, 3])
    assert [(made.seconds, made.overrun) for made in runs] == [(2, 0), (5, 3)]
    assert bench.report(runs).rows[0].n_late == 1


def test_failures_are_recorded_and_retried_only_on_request(solvers, record):
    runs = run(solvers.unreliable, SHOP, seeds=5, record=record)
    assert [made.value for made in runs] == [25, None, None, None, 25]
    assert runs[1].error == "RuntimeError: no licence"
    assert "in unreliable" in runs[1].traceback
    assert "job 0 is repeated" in runs[2].error
    assert runs[3].error == "SystemExit: 4"
    seen = []
    again = partial(run, solvers.unreliable, SHOP, seeds=5, record=record)
    again(progress=lambda *news: seen.append(news))
    assert not seen
    again(retry_failed=True, progress=lambda made, *counts: seen.append((made.seed, *counts)))
    assert seen == [(1, 3, 5), (2, 4, 5), (3, 5, 5)]
    assert len(bench.load(record)) == 5


def test_taillard_names_and_classes():
    runs = run("cds", ["ta001", "20x5", "TA12"])
    assert [made.instance for made in runs] == [f"ta{k:03}" for k in (*range(1, 11), 12)]
    firsts = run(bench.Method(lambda shop, *_: range(shop.n_jobs), label="x"), "all", per_class=1)
    assert [made.instance for made in firsts] == [f"ta{k:03}" for k in range(1, 120, 10)]
    assert firsts[-1].instance_class == "500x20"


@pytest.mark.parametrize(
    ("name", "objective", "extras"),
    [
        ("bottleneck-9x3", "flowtime", {}),
        ("bottleneck-9x3+release", "makespan", {"release_dates": True}),
        ("bottleneck-9x3", "weighted-flowtime", {"weights": True}),
        ("bottleneck-9x3+loose", "tardiness", {"due_dates": "loose"}),
        ("bottleneck-9x3", "weighted-tardiness", {"weights": True, "due_dates": "tight"}),
    ],
)
def test_generated_classes_have_what_the_objective_needs(name, objective, extras):
    runs = run("neh", name, objective=objective, budgets="default", per_class=12)
    assert [made.instance_class for made in runs] == [name] * 12
    shop = mga.generate(9, 3, "bottleneck", 12, **extras)
    assert runs[-1].value == mga.solve(shop, objective, "neh").value
    (alone,) = run("neh", runs[-1].instance, objective=objective, budgets="default")
    assert alone.key == runs[-1].key


def test_folders_patterns_and_named_classes(tmp_path):
    folder = tmp_path / "plant"
    folder.mkdir()
    (folder / "a.csv").write_text("job,cut,sew\nA,3,2\nB,1,4\nC,2,2\n")
    (folder / "b.txt").write_text("instance p\n2 1\n4 7\ninstance q\n3 2\n5 1 8\n2 6 4\n")
    for other in ("README.md", ".DS_Store", "reference.csv", "~$a.xlsx"):
        (folder / other).write_text("not a shop")
    runs = run("neh", folder, record=folder / "runs.jsonl")
    assert [(r.instance, r.instance_class) for r in runs] == [
        ("a", "plant/3x2"),
        ("p", "plant/2x1"),
        ("q", "plant/3x2"),
    ]
    named = run("neh", {"texts": f"{folder}/*.txt", "rest": folder}, record=folder / "runs.jsonl")
    assert [(r.instance, r.instance_class) for r in named] == [
        ("p", "texts"),
        ("q", "texts"),
        ("a", "rest"),
    ]


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"methods": "best"}, ValueError, "unknown method 'best'"),
        ({"methods": []}, ValueError, "no methods"),
        ({"methods": ["neh", "neh"]}, ValueError, "two methods have the label 'neh'"),
        ({"methods": "lr", "objective": "makespan"}, ValueError, "'lr' is for flowtime"),
        ({"methods": lambda *_: [0]}, ValueError, "label="),
        ({"instances": []}, ValueError, "no instances"),
        ({"instances": "30x7"}, ValueError, "'30x7' is no file or folder"),
        ({"instances": "ta121"}, ValueError, "ta001 to ta120"),
        ({"instances": "odd-5x5"}, ValueError, "unknown kind 'odd'"),
        ({"instances": "uniform-5x5+late"}, ValueError, "unknown addition 'late'"),
        ({"instances": [[1, 2]]}, TypeError, "a name, a path or a mga.Instance"),
        ({"objective": "tardiness"}, ValueError, "'ta001': the objective 'tardiness' needs due"),
        ({"budgets": 5}, TypeError, "5 is not a budget"),
        ({"budgets": "0s"}, ValueError, "must be above 0"),
        ({"seeds": 0}, ValueError, "seeds must be at least 1"),
        ({"seeds": [-1]}, ValueError, "a seed must be at least 0"),
        ({"workers": -1}, ValueError, "workers must be at least 0"),
        ({"executor": 4}, TypeError, "executor must be"),
    ],
)
def test_bad_input_is_refused_before_the_record_is_made(arguments, error, message, record):
    with pytest.raises(error, match=message):
        bench.run(**{"methods": "neh", "instances": "ta001", "record": record} | arguments)
    assert not record.exists()


def test_bad_methods(solvers):
    with pytest.raises(ValueError, match="unknown auto setting 'bean'"):
        bench.Method("auto", settings={"bean": False})
    with pytest.raises(TypeError, match="takes no settings"):
        bench.Method("neh", settings={"beam": False})
    with pytest.raises(TypeError, match="must take"):
        bench.Method(solvers.as_given, settings={"by": 1})
    with pytest.raises(TypeError, match="cannot be recorded"):
        bench.Method(solvers.rotated, settings={"by": object()})
    with pytest.raises(ValueError, match="cannot count work"):
        run(solvers.as_given, SHOP, budgets="1e6w")


def test_the_package_loads_on_first_use_and_without_its_extras(python):
    script = (
        "import sys, mga; assert 'mga.bench' not in sys.modules; mga.bench.run;"
        "print(*sorted({'matplotlib', 'distributed', 'rich'} & set(sys.modules)))"
    )
    assert python("-c", script).communicate() == ("\n", "")


@pytest.mark.parametrize(
    "name", ["", *(f".{m.name}" for m in pkgutil.iter_modules(bench.__path__))]
)
def test_examples_in_docstrings(name):
    assert not doctest.testmod(importlib.import_module(f"mga.bench{name}")).failed
