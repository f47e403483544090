"""Rules as users give them: by label, and wrongly."""

import re

import pytest
from shops import every_order

import mga

TIMES = [[3, 2, 9], [1, 4, 6], [2, 2, 5]]
TABLE = [[0, 1], [7, 0]]
BY_LABEL = {"red": {"blue": 1}, "blue": {"red": 7}}
COLOURS = ["blue", "red", "blue"]
BY_POSITION = {"setup_times": TABLE, "families": [1, 0, 1]}


def shop_with(rules):
    return mga.Instance(TIMES, job_names=list("ABC"), machine_names=["cut", "sew", "pack"], **rules)


def starts(rules):
    shop = shop_with(rules)
    return [mga.Schedule(shop, order).start.tolist() for order in every_order(3)]


@pytest.mark.parametrize(
    ("labelled", "listed"),
    [
        ({"setup_times": BY_LABEL, "families": COLOURS}, BY_POSITION),
        (
            {
                "setup_times": {("blue", "red"): 7, ("red", "blue"): 1},
                "families": {"B": "red", "C": "blue", "A": "blue"},
            },
            BY_POSITION,
        ),
        (
            {"setup_times": {"sew": BY_LABEL}, "families": COLOURS},
            BY_POSITION | {"setup_times": [0, TABLE, 0]},
        ),
        (
            {"initial_setups": {"cut": {"red": 3}, "sew": {"blue": 8}}, "families": COLOURS},
            {"initial_setups": [[0, 3, 0], [8, 0, 8], [0, 0, 0]]},
        ),
        (
            {"initial_setups": {"red": 3}, "families": COLOURS},
            {"initial_setups": [[0, 3, 0]] * 3},
        ),
        ({"buffers": {"sew": 0}}, {"buffers": [None, 0]}),
        ({"min_waits": {"B": {"sew": 4}}}, {"min_waits": [[0, 0], [0, 4], [0, 0]]}),
        ({"max_waits": {"sew": 1}}, {"max_waits": [None, 1]}),
        ({"no_idle": {"sew": True}}, {"no_idle": [False, True, False]}),
        ({"ready_times": {"sew": 9}}, {"ready_times": [0, 9, 0]}),
        ({"breaks": {"pack": [(6, 9)]}}, {"breaks": [[], [], [(6, 9)]]}),
        ({"machines_per_stage": {"pack": 2}}, {"machines_per_stage": [1, 1, 2]}),
    ],
)
def test_a_dict_is_matched_by_label(labelled, listed):
    assert starts(labelled) == starts(listed) != starts({})


def test_a_frame_is_matched_by_label():
    pd = pytest.importorskip("pandas")
    table = pd.DataFrame([[0, 7], [1, 0]], index=["blue", "red"], columns=["blue", "red"])
    families = pd.Series(["red", "blue", "blue"], index=list("BCA"))
    rules = {"setup_times": table[["red", "blue"]], "families": families}
    assert starts(rules) == starts(BY_POSITION)


def test_a_blank_in_pandas_is_no_limit():
    pd = pytest.importorskip("pandas")
    assert starts({"buffers": pd.Series({"sew": 0, "cut": None})}) == starts({"buffers": [None, 0]})
    waits = pd.DataFrame({"sew": [None, 1, 0], "cut": [2, None, None]}, index=list("CBA"))
    assert starts({"max_waits": waits}) == starts({"max_waits": [[None, 0], [None, 1], [2, None]]})


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        (
            {"setup_times": [[0, 1, 2], [1, 0, -2], [1, 1, 0]]},
            "setup_times[1][2] (job 1 ('B'), job 2 ('C')) is -2",
        ),
        ({"setup_times": [[0, 1, 2], [1, 0], [1, 1, 0]]}, "setup_times[1] has 2 values for 3 jobs"),
        ({"setup_times": {"saw": 5}}, "setup_times names 'saw'"),
        ({"setup_times": 2**62}, "totals would overflow"),
        ({"setup_times": TABLE, "families": [0, 1, 2]}, "job 2 ('C'), is 2, an unknown family"),
        ({"setup_times": TABLE, "families": COLOURS}, "families[0] is 'blue', but the changeovers"),
        (
            {"setup_times": BY_LABEL, "families": ["red", "rose", "blue"]},
            "job 1 ('B'), is 'rose', an unknown family",
        ),
        ({"initial_setups": {"Red": 3}, "families": COLOURS}, "an unknown family"),
        ({"initial_setups": [[1, 2, 3], [1, -2, 3], [0] * 3]}, "('sew'), job 1 ('B')) is -2"),
        ({"buffers": [1, 1, 1]}, "buffers has 3 values for 2 gaps"),
        ({"buffers": [1, 0.5]}, "buffers[1] (gap 1 ('sew')) is 0.5"),
        ({"buffers": [1, float("nan")]}, "buffers[1] (gap 1 ('sew')) is nan"),
        ({"buffers": {"pack": 1}}, "buffers names 'pack', which is no gap"),
        ({"min_waits": [1, -1]}, "min_waits[1] (gap 1 ('sew')) is -1"),
        (
            {"min_waits": [[0, 0], [0, 4], [0, 0]], "max_waits": 2},
            "of job 1 ('B') after machine 1 ('sew') is 2, which is below its min_waits of 4",
        ),
        ({"ready_times": [1, -2, 1]}, "ready_times[1] (machine 1 ('sew')) is -2"),
        ({"breaks": {"sew": [(1, 2), (5, 3)]}}, "break 1 of breaks[1] (machine 1 ('sew')) ends"),
        ({"breaks": [(1, 2, 3)]}, "break 0 of breaks is (1, 2, 3), not (from, to)"),
        ({"machines_per_stage": [1, 0, 1]}, "machines_per_stage[1] (machine 1 ('sew')) is 0"),
        ({"max_waits": 0, "setup_times": 1, "anticipatory": False}, "no room for a changeover"),
    ],
)
def test_a_bad_rule_is_refused_with_its_place(rules, words):
    with pytest.raises(ValueError, match=re.escape(words)):
        shop_with(rules)


@pytest.mark.parametrize(
    "rules",
    [
        {"no_idle": True, "deadlines": 50},
        {"no_idle": True, "batch_capacities": 2},
        {"no_idle": True, "breaks": [(1, 2)]},
        {"no_idle": True, "machines_per_stage": 2},
        {"no_idle": True, "buffers": 1},
        {"no_idle": True, "max_waits": 1},
    ],
)
def test_rules_that_cannot_be_combined_are_both_named(rules):
    with pytest.raises(ValueError, match=" cannot be combined with ".join(rules)):
        shop_with(rules)
