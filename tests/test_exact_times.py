"""Times that are fractions of their unit, and jobs without a due date."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
from shops import MIXES, PARALLEL_MIXES, random_line

import mga

TIME_FIELDS = (
    *("times", "due_dates", "release_dates", "setup_times", "initial_setups", "ready_times"),
    *("min_waits", "max_waits", "breaks", "downtime"),
)
START = "2030-03-04 06:00"


def divided(values, by):
    if isinstance(values, list | tuple):
        return [divided(value, by) for value in values]
    return None if values is None else values / by


@pytest.mark.parametrize("mix", MIXES + PARALLEL_MIXES)
@pytest.mark.parametrize("by", [3, 60, 1440, 37 * 60])
def test_another_unit_gives_the_same_timetable_to_the_last_digit(mix, by):
    whole = random_line(by, 7, 3, mix)
    parts = whole | {key: divided(whole[key], by) for key in TIME_FIELDS if key in whole}
    expected, found = (mga.Schedule(mga.Instance(**line), range(7)) for line in (whole, parts))
    for table in ("setup_start", "start", "end", "leave"):
        assert (getattr(found, table) == getattr(expected, table) / by).all()
    for objective, value in expected.measures.items():
        assert found.measures[objective] == (value if objective == "late-jobs" else value / by)


def test_a_job_that_starts_now_has_not_started():
    shop = mga.Instance([[1 / 3]] * 9, time_unit="h")
    shop = mga.with_shifts(shop, "Mon-Fri 06:00-14:00", start=START)
    plan = mga.Schedule(shop, range(9))
    for job in range(1, 9):
        now = f"2030-03-04 {6 + job // 3:02}:{job % 3 * 20:02}"
        assert len(mga.replan(shop, plan, now, work_limit=1e4).changes.started) == job


def test_late_jobs_with_thirds():
    shop = mga.Instance([[2 / 3], [1 / 3], [1 / 3], [2 / 3]], due_dates=[2, 1 / 3, 2 / 3, 4 / 3])
    result = mga.solve(shop, "late-jobs")
    assert (result.value, result.optimal) == (0, True)
    assert mga.solve(shop, "makespan", target=2).value == 2


def test_whole_seconds_stay_whole_beside_times_that_no_ticks_can_hold():
    primes = [p for p in range(101, 400) if all(p % q for q in range(2, p))]
    pairs = [[[Fraction(k, p) * 100], [Fraction(p - k, p) * 100]] for k, p in enumerate(primes, 1)]
    shop = mga.Instance([[float(time)] for pair in pairs for (time,) in pair], time_unit="min")
    shop = mga.with_shifts(shop, "daily 06:00-11:00", start=START)
    ends = mga.Schedule(shop, range(shop.n_jobs)).end[1::2, 0]
    assert ends.tolist() == [k // 3 * 1440 + (k % 3 + 1) * 100 for k in range(len(primes))]


@pytest.mark.parametrize("none", [None, float("inf")])
def test_a_job_without_a_due_date_is_never_late(none):
    shop = mga.Instance([[400], [300], [500]], due_dates=[none, 300, none], time_unit="min")
    assert shop.due_dates.tolist() == [np.inf, 300, np.inf]
    for later in (
        shop.replace(breaks=[(300, 10**6)]),
        mga.with_shifts(shop, "Mon 06:00-11:00", start=START),
        pickle.loads(pickle.dumps(shop)),
    ):
        for objective in ("tardiness", "late-jobs", "max-tardiness"):
            result = mga.solve(later, objective)
            assert (result.value, result.sequence[0]) == (0, 1)
            assert not result.schedule.tardiness.any()


def test_a_blank_due_date_is_none(tmp_path):
    pandas = pytest.importorskip("pandas")
    path = tmp_path / "orders.csv"
    path.write_text("Job,Cut,Due date\nA,4,\nB,3,7\n")
    expected = mga.Instance([[4], [3]], due_dates=pandas.Series([None, 7])).due_dates
    assert mga.read(path).due_dates.tolist() == expected.tolist() == [np.inf, 7]
    with pytest.raises(ValueError, match=r"due_dates\[1\].* finite"):
        mga.Instance([[4], [3]], due_dates=[None, float("nan")])
