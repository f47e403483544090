from dataclasses import replace
from functools import partial

import pytest

import mga
from mga import bench

SHOP = mga.Instance([[3, 2], [1, 4], [2, 2]], name="small")
run = partial(bench.run, workers=0)


def by_seed(shop, objective, time_limit, seed):
    """On SHOP, the flowtimes 21 and 25, and then a failure."""
    return [[1, 2, 0], [0, 1, 2]][seed]


def with_history(made, seconds, *points):
    history = tuple(mga.Improvement(*point) for point in points)
    return replace(made, seconds=seconds, history=history, value=history[-1].value)


@pytest.fixture
def ax():
    return pytest.importorskip("matplotlib.figure").Figure().subplots()


def test_mean_and_spread():
    runs = [replace(made, seconds=0.5) for made in run(by_seed, SHOP, seeds=3)]
    report = bench.report(runs, references={"small": 20})
    (row,) = report.rows
    assert (row.mean_gap, row.min_gap, row.max_gap) == pytest.approx((0.15, 0.05, 0.25))
    assert row.std_gap == pytest.approx(0.02**0.5)
    assert (row.n_runs, row.n_failed, row.n_instances, row.mean_value) == (3, 1, 1, 23)
    assert str(report).splitlines() == [
        "| flowtime | method  | budget | runs | gap % |    sd |  min |   max | seconds | against  | notes    |",  # noqa: E501
        "|----------|---------|--------|-----:|------:|------:|-----:|------:|--------:|----------|----------|",
        "| 3x2      | by_seed | 1x     |    3 | 15.00 | 14.14 | 5.00 | 25.00 |   0.500 | supplied | 1 failed |",  # noqa: E501
    ]


def test_taillard_is_known_by_content_and_comes_before_references():
    renamed, impostor = mga.taillard(1).replace(name="mine"), SHOP.replace(name="ta001")
    runs = run("lr", [renamed, impostor], budgets="default")
    rows = bench.report(runs, references={"mine": 1}, by="instance").rows
    assert [(row.group, row.against) for row in rows] == [
        ("mine", ("best known",)),
        ("ta001", ("best in record",)),
    ]
    assert rows[0].mean_gap == pytest.approx(14281 / 14033 - 1)


def test_the_best_in_the_record_outlasts_a_selection(record):
    run(by_seed, SHOP, seeds=[0], record=record)
    worse = run(by_seed, SHOP, seeds=[1], record=record)
    for runs in (worse, bench.load(record)[1:]):
        assert bench.report(runs).rows[0].mean_gap == pytest.approx(4 / 21)


def test_references_of_zero_are_counted_apart():
    on_time = SHOP.replace(due_dates=[9, 5, 7], name="on time")
    late = SHOP.replace(due_dates=[0, 0, 0], name="late")
    report = bench.report(run(by_seed, [on_time, late], objective="tardiness", seeds=2))
    (row,) = report.rows
    assert (row.n_zero_reference, row.n_zero_reached) == (2, 1)
    assert row.mean_gap == pytest.approx(2 / 21)
    assert "1 of 2 reached a reference of 0" in str(report)


def test_nothing_to_average():
    (row,) = bench.report(run(by_seed, SHOP, seeds=[2])).rows
    assert (row.mean_gap, row.mean_value, row.n_failed) == (None, None, 1)
    assert str(bench.report([])) == "no runs"


def test_one_label_with_two_settings_is_never_averaged(solvers, record):
    for by in (0, 1):
        run(bench.Method(solvers.rotated, label="it", settings={"by": by}), SHOP, record=record)
    rows = bench.report(record, by="all").rows
    assert [(row.method, row.mean_value) for row in rows] == [("it", 25), ("it #2", 21)]


def test_references_from_a_file(tmp_path):
    path, runs = tmp_path / "reference.csv", run(by_seed, SHOP)
    path.write_text("name,jobs,reference\nsmall,3,14\n")
    assert bench.report(runs, references=path).rows[0].mean_gap == 0.5
    with pytest.raises(ValueError, match="'small' is ambiguous"):
        bench.report(runs + run(by_seed, SHOP.replace(weights=[1, 2, 3])), references=path)
    for text, message in [("small,14\n", "line 1: the header"), ("name,reference\nx\n", "line 2")]:
        path.write_text(text)
        with pytest.raises(ValueError, match=message):
            bench.report(runs, references=path)


def test_the_curve_is_the_mean_gap_so_far(ax):
    (made,) = run(by_seed, SHOP)
    runs = [with_history(made, 8, (1, 40), (4, 20)), with_history(made, 6, (2, 30))]
    assert bench.plot(runs, references={"small": 20}, ax=ax) is ax
    ends, curve = ax.lines
    assert ends.get_xydata().tolist() == [[8, 25]]
    assert curve.get_xdata()[0] == 2
    assert all(gap == (75 if at < 4 else 25) for at, gap in curve.get_xydata())
    assert [text.get_text() for text in ax.get_legend().texts] == ["by_seed"]


def test_mixed_sizes_are_drawn_in_standard_budgets(ax):
    small, large = run("neh", ["ta001", "ta011"])
    bench.plot([with_history(small, 0.2, (0.1, 15000)), with_history(large, 0.4, (0.2, 1))], ax=ax)
    assert ax.lines[1].get_xdata()[[0, -1]].tolist() == [0.5, 1]


def test_plots_that_would_mislead_are_refused(ax):
    with pytest.raises(ValueError, match="one objective"):
        bench.plot(run("neh", SHOP) + run("neh", SHOP, objective="makespan"), ax=ax)
    with pytest.raises(ValueError, match="nothing to plot"):
        bench.plot(run(by_seed, SHOP, seeds=[2]), ax=ax)
