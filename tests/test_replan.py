"""Replanning, held to the independent checker on every mix of rules."""

import pickle
import warnings
from datetime import datetime
from functools import cache

import numpy as np
import pytest
from line_reference import check, line_of
from shops import MIXES, PARALLEL_MIXES, random_line

import mga

N_JOBS, N_STAGES = 7, 3
QUICK = {"method": "anneal", "work_limit": 2e4}
PER_JOB = ("times", "weights", "due_dates", "release_dates", "families", "min_waits", "max_waits")


def with_jobs(line, jobs):
    """The arguments of a shop that has only these jobs, under the names that they had."""
    part = line | {key: [line[key][job] for job in jobs] for key in PER_JOB if key in line}
    if "families" not in line and "setup_times" in line:
        part["setup_times"] = np.array(line["setup_times"])[:, jobs][:, :, jobs].tolist()
    if "families" not in line and "initial_setups" in line:
        part["initial_setups"] = np.array(line["initial_setups"])[:, jobs].tolist()
    return part | {"job_names": [f"J{job}" for job in jobs]}


def replanned(arguments, plan, now, told=None):
    """Replan, and check the rules, the past and the future, for the given sequence too.

    `told` is what the solver hears, if that is less than the arguments that hold.
    """
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        result = mga.replan(mga.Instance(**told or arguments), plan, now, **QUICK)
    assert all("no_idle" in str(warning.message) for warning in said)
    lenient = arguments | {"no_idle": None}
    check(line_of(**(lenient if said else arguments)), result.schedule)
    as_listed = result.schedule._as_listed()
    check(line_of(**lenient), as_listed)
    old = getattr(plan, "schedule", plan)
    for new in (result.schedule, as_listed):
        for job, name in enumerate(new.instance.job_names):
            past = np.zeros(N_STAGES, bool)
            if name in old.instance.job_names:
                was = old.instance.job_names.index(name)
                past = old.visits[was] & (old.start[was] < now)
                assert np.array_equal(new.start[job, past], old.start[was, past])
                assert np.array_equal(new.machine[job, past], old.machine[was, past])
                assert np.array_equal(new.setup_start[job, past], old.setup_start[was, past])
                for was_then, is_now in ((old.end, new.end), (old.leave, new.leave)):
                    assert np.array_equal(
                        *(np.minimum(row[past], now) for row in (was_then[was], is_now[job]))
                    )
            else:
                assert (new.setup_start[job, new.visits[job]] >= now).all()
            assert (new.start[job, new.visits[job] & ~past] >= now).all()
    assert result.value == result.measures[result.objective] >= result.lower_bound
    return result


@pytest.fixture(params=MIXES + PARALLEL_MIXES)
def days(request):
    return days_of(request.param)


@cache
def days_of(mix):
    """Shops with one job more than their plans, and times at which to replan."""
    found = []
    for seed in range(4):
        line = random_line(seed, N_JOBS + 1, N_STAGES, mix)
        plan = mga.solve(mga.Instance(**with_jobs(line, range(N_JOBS))), **QUICK)
        found += [(line, plan, int(plan.makespan * share)) for share in (0.15, 0.5)]
    return found


def test_with_nothing_changed_the_plan_gets_no_worse(days):
    for line, plan, now in days:
        result = replanned(with_jobs(line, range(N_JOBS)), plan, now)
        check(line_of(**with_jobs(line, range(N_JOBS))), result.schedule)
        assert result.value <= plan.value
        assert result.value < plan.value or len(result.changes.kept) == N_JOBS


def test_a_rush_job_and_then_a_second_replanning(days):
    for line, plan, now in days:
        arguments = with_jobs(line, range(N_JOBS, -1, -1))
        result = replanned(arguments, plan, now)
        assert result.changes.new == (f"J{N_JOBS}",)
        assert replanned(arguments, result, now + 6).value <= result.value
        assert pickle.loads(pickle.dumps(result)) == result


def test_a_cancelled_job(days):
    for line, plan, now in days:
        has_started = (plan.schedule.visits & (plan.schedule.start < now)).any(axis=1)
        for job in np.flatnonzero(~has_started & plan.schedule.visits.any(axis=1))[:1]:
            others = [other for other in range(N_JOBS) if other != job]
            assert replanned(with_jobs(line, others), plan, now).changes.cancelled == (f"J{job}",)


@pytest.mark.parametrize(
    "days",
    [
        m
        for m in MIXES + PARALLEL_MIXES
        if not any(w in m for w in ("no-", "idle", "max-", "fixed-"))
    ],
    indirect=True,
)
def test_a_machine_is_down(days):
    for index, (line, plan, now) in enumerate(days):
        counts = line.get("machines_per_stage", [1] * N_STAGES)
        known = line.get("downtime") or [[[]] * count for count in counts]
        downtime = [[list(breaks) for breaks in stage] for stage in known]
        downtime[index % N_STAGES][0].append((now, now + 15))
        arguments = with_jobs(line, range(N_JOBS)) | {"downtime": downtime}
        second = replanned(arguments, plan, now)
        replanned(arguments, second, now + 16, told=with_jobs(line, range(N_JOBS)))


def shop_of(times, **more):
    return mga.Instance(list(times.values()), job_names=list(times), **more)


TIMES = {"A": [2, 2], "B": [3, 3], "C": [4, 4], "D": [5, 5]}
PLAN = mga.Schedule(shop_of(TIMES, due_dates=[9, 9, 13, 30]), range(4))
CLOCK = {"start": "2030-03-04 06:00", "time_unit": "h"}


def test_the_account_of_what_moved():
    shop = shop_of({"B": [3, 3], "C": [4, 4], "R": [1, 2]}, due_dates=[9, 13, 30])
    assert mga.replan(shop, PLAN, 4).changes == mga.Changes(
        now=4,
        started=("B",),
        new=("R",),
        cancelled=("D",),
        finished=("A",),
        kept=("B",),
        earlier={},
        later={"C": 1},
        newly_late=("C",),
    )
    without_c = shop_of({name: TIMES[name] for name in "ABD"})
    assert mga.replan(without_c, PLAN, 4).changes.earlier == {"D": 4}


def test_frozen_jobs_follow_those_that_have_started():
    result = mga.replan(PLAN.instance, PLAN, 1, frozen=[3], initial=[2, 1, 0, 3])
    assert result.job_names == ("A", "D", "B", "C")


def test_the_plans_objectives_hold_and_a_callback_sees_the_changes():
    seen = []
    plan = mga.solve(PLAN.instance, ("late-jobs", "makespan"), **QUICK)
    result = mga.replan(PLAN.instance, plan, 1, callback=seen.append, **QUICK)
    assert (result.objective, result.tie_break) == ("late-jobs", "makespan")
    assert seen[0].changes.now == 1


def test_a_breakdown_that_is_over_is_not_forgotten():
    shop = mga.with_shifts(shop_of({"A": [4], "B": [1]}, **CLOCK), "daily 06:00-22:00")
    down = mga.with_shifts(shop, downtime="M1: 2030-03-04 07:00..2030-03-04 10:00")
    plan = mga.replan(down, mga.Schedule(shop, [0, 1]), 1, **QUICK)
    for now in (5, 6, 7.5):
        plan = mga.replan(shop, plan, now, **QUICK)
        assert plan.schedule.end.tolist() == [[7], [8]]


@pytest.mark.parametrize(("hours", "end"), [("06:00-08:00", 50), ("06:00-22:00", 28)])
def test_other_shifts_hold_from_now_on(hours, end):
    shop = shop_of({"A": [3], "B": [5]}, **CLOCK)
    plan = mga.Schedule(mga.with_shifts(shop, "daily 06:00-10:00"), [0, 1])
    result = mga.replan(mga.with_shifts(shop, f"daily {hours}"), plan, 23, **QUICK)
    assert result.schedule.end.tolist() == [[3], [end]]
    assert pickle.loads(pickle.dumps(result)).schedule.end.tolist() == [[3], [end]]


@pytest.mark.parametrize("method", ["auto", "neh"])
def test_a_job_under_way_may_change_its_later_machines(method):
    shop = mga.Instance([[10, 5], [10, 5]], machines_per_stage=[1, 2], buffers=1)
    down = shop.replace(downtime=[[[]], [[(5, 1000)], []]])
    plan = mga.replan(down, mga.Schedule(shop, [0, 1]), 5, "makespan", method=method)
    assert plan.makespan == 25


def test_a_changeover_under_way_goes_on():
    rules = {"machines_per_stage": [2, 1], "buffers": 0, "initial_setups": [[0], [9]]}
    shop = mga.Instance([[2, 2]], **rules)
    assert mga.replan(shop, mga.Schedule(shop, [0]), 5, **QUICK).schedule.start.tolist() == [[0, 9]]


def test_a_past_changeover_keeps_its_time():
    shop = mga.Instance(
        [[2, 2]], machines_per_stage=2, initial_setups=[[1], [3]], anticipatory=False
    )
    result = mga.replan(shop, mga.Schedule(shop, [0]), 7, **QUICK)
    assert result.schedule.setup_start.tolist() == [[0, 3]]


def test_a_machine_that_has_to_stand_still_is_named():
    times, rule = {"A": [1, 4], "B": [2, 5], "C": [5, 1]}, {"no_idle": [False, True]}
    plan = mga.Schedule(shop_of(times, release_dates=[0, 3, 3], **rule), range(3))
    del times["B"]
    with pytest.warns(UserWarning, match="'M2' is running already"):
        mga.replan(shop_of(times, release_dates=[0, 3], **rule), plan, 2, **QUICK)


def test_a_wait_that_has_become_too_long_is_named():
    plan = mga.Schedule(shop_of(TIMES, max_waits=0), range(4))
    with pytest.warns(UserWarning, match="'A' on 'M2' has to wait for longer"):
        mga.replan(plan.instance.replace(ready_times=[0, 5]), plan, 1, **QUICK)


def test_the_plans_clock_holds_or_is_converted():
    plan = mga.Schedule(shop_of(TIMES, **CLOCK), range(4))
    result = mga.replan(shop_of(TIMES), plan, "2030-03-04 08:30")
    assert (result.changes.now, result.instance.start) == (2.5, datetime(2030, 3, 4, 6))
    minutes = {name: [60 * time for time in times] for name, times in TIMES.items()}
    shop = shop_of(minutes, start="2030-03-04 05:00", time_unit="min")
    result = mga.replan(shop, plan, datetime(2030, 3, 4, 8, 30))
    assert result.schedule.start.tolist() == (plan.start * 60 + 60).tolist()
    assert result.changes.kept == tuple(TIMES)


@pytest.mark.parametrize(
    ("shop", "now", "message"),
    [
        (shop_of({"A": [2, 2]}), 3, "'B' is still on 'M1'"),
        (shop_of(TIMES | {"A": [3, 2]}), 3, "'A' on 'M2' started at .* now ends later"),
        (shop_of(TIMES | {"A": [2, 9]}), 6, "'B' on 'M2' started at .* 'A' is now there until"),
        (shop_of(TIMES, breaks=[(0, 1)]), 1, "'A' on 'M1' .* the machine is now closed then"),
        (shop_of(TIMES, machine_names=["X", "Y"]), 1, "the plan has the stages"),
        (shop_of(TIMES, start="2030-03-05", time_unit="h"), 1, "give the shop the plan's start"),
        (shop_of(TIMES), "2030-03-01", "now must not be before the start"),
        (shop_of(TIMES), "soon", "now must be a number or a time like"),
        (shop_of(TIMES), -1, "now must be at least 0"),
    ],
)
def test_refusals(shop, now, message):
    with pytest.raises(ValueError, match=message):
        mga.replan(shop, mga.Schedule(shop_of(TIMES, **CLOCK), range(4)), now)


def test_time_does_not_run_backwards():
    with pytest.raises(ValueError, match="before the last replanning"):
        mga.replan(PLAN.instance, mga.replan(PLAN.instance, PLAN, 5), 4)


def test_machines_are_matched_by_name():
    def shop(*names):
        return mga.Instance([[4], [4]], machines_per_stage=len(names), unit_names=[names])

    plan = mga.Schedule(shop("Left", "Right"), [0, 1])
    result = mga.replan(shop("New", "Right", "Left"), plan, 1, **QUICK)
    assert result.schedule.machine.tolist() == [[2], [1]]
    with pytest.raises(ValueError, match="keep the machine, and give it downtime"):
        mga.replan(shop("Right"), plan, 1)
