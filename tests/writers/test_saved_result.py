import json
from pathlib import Path

import numpy as np
import pytest

import mga

# Every later release must still read this.
VERSION_1 = {
    "version": 1,
    "objective": "flowtime",
    "value": 12,
    "method": "auto",
    "lower_bound": 12,
    "optimal": True,
    "stop_reason": "optimal",
    "seconds": 0.5,
    "work": 40,
    "sequence": [1, 0],
    "job_names": ["B", "A"],
    "instance": {
        "name": "week",
        "job_names": ["A", "B"],
        "machine_names": ["Cut", "Sew"],
        "times": [[3, 2], [1, 4]],
    },
    "history": [{"seconds": 0.25, "value": 12}],
}


def read(document):
    Path("plan.json").write_text(json.dumps(document))
    return mga.read_result("plan.json")


@pytest.mark.parametrize(
    ("shop", "objective"),
    [
        (mga.taillard("ta001"), "makespan"),
        (mga.Instance(np.random.default_rng(0).random((9, 3))), "flowtime"),
        (
            mga.generate(15, 3, weights=True, due_dates="tight", release_dates=True),
            "weighted-tardiness",
        ),
        (mga.Instance([[0.1, 0.2], [2, 0]], job_names=["=1+1", " \ud800\n"]), "flowtime"),
    ],
)
def test_a_result_comes_back_whole(shop, objective):
    result = mga.solve(shop, objective, work_limit=1e6)
    mga.write_timetable(result, Path("plan.json"))
    again = mga.read_result(Path("plan.json"))
    assert again == result
    assert again.instance.name == shop.name


def test_version_1_with_keys_of_a_later_release():
    result = read(VERSION_1 | {"later": 1})
    assert (result.job_names, result.makespan, result.history) == (("B", "A"), 7, ((0.25, 12),))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 4}, "version 4, and this mga reads versions up to 3"),
        ({"value": 11}, "its value is 11, but its sequence and times give 12"),
        ({"job_names": ["A", "B"]}, "different orders"),
        ({"sequence": [0, 0]}, "not a permutation"),
        ({"objective": "tardiness"}, "unknown objective"),
        ({"instance": {}}, "the key 'times' is missing"),
        ({"seconds": "long"}, "seconds is 'long'"),
        ({"history": [3]}, "damaged"),
    ],
)
def test_damage_is_refused(change, message):
    with pytest.raises(mga.ReadError, match=rf"plan\.json: .*{message}"):
        read(VERSION_1 | change)


def test_other_files_are_refused(plan):
    with pytest.raises(mga.ReadError, match="cannot be read"):
        mga.read_result("plan.json")
    with pytest.raises(mga.ReadError, match="not a plan that mga wrote"):
        read([[3, 2], [1, 4]])
    mga.write_timetable(plan, "plan.json")
    with pytest.raises(mga.ReadError, match="no whole result"):
        mga.read_result("plan.json")
