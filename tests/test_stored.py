"""What users stored with a release opens whole in every later one. Never regenerate these files."""

import importlib
import inspect
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import mga

STORED = Path(__file__).with_name("stored")


class Unpickler(pickle.Unpickler):
    """The files were written with NumPy 2, whose arrays name a module that NumPy 1 calls `core`."""

    def find_class(self, module, name):
        if np.__version__.startswith("1."):
            module = module.replace("numpy._core", "numpy.core")
        return super().find_class(module, name)


def unpickled(name):
    with (STORED / name).open("rb") as file:
        return Unpickler(file).load()


def check(result):
    assert (result.value, result.optimal, result.objective) == (3, True, "weighted-tardiness")
    assert result.job_names == ("A", "B", "C")
    assert result.schedule.end.tolist() == [[3, 5.5], [4, 9.5], [6, 11.5]]
    assert result.instance.release_dates.tolist() == [0, 1, 0]
    assert result.history[-1].value == 3


def test_a_plan_of_version_1():
    check(mga.read_result(STORED / "plan-v1.json"))


def test_a_plan_reads_as_its_one_shop():
    path = STORED / "plan-v1.json"
    assert mga.read_all(path) == [mga.read_result(path).instance]


def check_replanned_line(result):
    assert (result.objective, result.tie_break, result.value) == ("max-tardiness", "flowtime", 2)
    assert result.job_names == ("A", "B", "Rush", "C")
    assert result.schedule.start.tolist() == [[0, 1], [1, 2], [4, 9], [2, 6]]
    assert result.schedule.machine[:, 1].tolist() == [1, 0, 0, 0]
    assert (result.changes.now, result.changes.new) == (2, ("Rush",))
    assert result.instance.machines == (("Mix",), ("Left", "Right"))
    assert result.instance.start.isoformat() == "2030-03-04T06:00:00"


def test_a_plan_and_a_pickle_of_version_2():
    check_replanned_line(mga.read_result(STORED / "plan-v2.json"))
    check_replanned_line(unpickled("result-v2.pickle"))


def test_pickles_of_version_1():
    result, search = unpickled("objects-v1.pickle")
    check(result)
    assert (search.generation, search.population.shape) == (3, (4, 3))
    search.step(2)
    assert search.best_value == mga.evaluate(result.instance, search.best)


def test_a_pickle_of_a_later_version_is_refused():
    result, search = unpickled("objects-v1.pickle")
    for stored in (result, result.instance, search):
        with pytest.raises(ValueError, match=r"version 99.*upgrade mga"):
            object.__new__(type(stored)).__setstate__(stored.__getstate__() | {"version": 99})


def public(name):
    module, _, attribute = name.rpartition(".")
    return getattr(importlib.import_module(module), attribute)


def test_every_public_name_and_object_of_version_1_unpickles():
    pytest.importorskip("pymoo")
    stored = unpickled("public-v1.pickle")
    assert [name for name, found in stored["names"].items() if found is not public(name)] == []
    objects = stored["objects"]
    shop = objects["Instance"]
    assert objects["Result"].schedule == objects["Schedule"]
    assert (
        mga.evaluate(shop, objects["Schedule"].sequence, "weighted-tardiness")
        == objects["Result"].value
    )
    assert objects["Interrupted"].result == objects["Result"]
    assert objects["partial"](shop).makespan == 10.5
    assert objects["GeneticSearch"].generation == 3
    assert objects["GeneticSettings"] == mga.GeneticSettings(patience=5)
    assert objects["AutoSettings"] == mga.AutoSettings(exact=False)
    assert objects["AnnealSettings"] == mga.AnnealSettings(hot=2.0)
    assert objects["Method"] == mga.bench.Method("beam", settings=objects["BeamSettings"])
    assert objects["BestKnown"].flowtime == 14033
    assert objects["Minimum"].sequence[0] == 0
    assert mga.bench.report([objects["Run"]]) == objects["Report"]
    assert objects["Row"] in objects["Report"].rows
    assert objects["FlowshopProblem"].shop == shop


def test_a_released_pickle_loads_in_a_process_that_has_not_imported_mga():
    code = "import pickle; print(pickle.loads(b'cmga._solve\\nsolve\\n.')([[2]]).value)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout == "2\n", done.stderr


def test_every_released_parameter_keeps_its_place_and_its_default():
    pytest.importorskip("pymoo")
    for name, released in json.loads((STORED / "signatures-v1.json").read_text()).items():
        now = [
            [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
            for each in inspect.signature(public(name)).parameters.values()
        ]
        positional = [each for each in released if each[1] == "POSITIONAL_OR_KEYWORD"]
        assert now[: len(positional)] == positional, name
        assert [each for each in released if each not in now] == [], name
        required = [each for each in now if each[2] is None and each[1] != "VAR_POSITIONAL"]
        assert [each for each in required if each not in released] == [], name


def test_a_value_that_came_from_rounded_thirds_is_corrected(tmp_path):
    path = tmp_path / "plan.json"
    result = mga.solve(mga.Instance([[1 / 3]] * 3, due_dates=[1, 1, 1]), "late-jobs")
    mga.write_timetable(result, path)
    path.write_text(json.dumps(json.loads(path.read_text()) | {"value": 1}))
    with pytest.warns(mga.ReadWarning, match="no longer rounded"):
        assert mga.read_result(path).value == 0
