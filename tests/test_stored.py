"""What users stored with a release opens whole in every later one. Never regenerate these files."""

import pickle
from pathlib import Path

import mga

STORED = Path(__file__).with_name("stored")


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


def test_pickles_of_version_1():
    result, search = pickle.loads((STORED / "objects-v1.pickle").read_bytes())
    check(result)
    assert (search.generation, search.population.shape) == (3, (4, 3))
    search.step(2)
    assert search.best_value == mga.evaluate(result.instance, search.best)
