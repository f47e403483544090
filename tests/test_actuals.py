"""What has happened overrules the plan, on every mix of rules."""

import itertools
import pickle
import warnings

import numpy as np
import pytest
from shops import MIXES, PARALLEL_MIXES, PLANT_MIXES, random_plant

import mga
from mga import Actual

QUICK = {"work_limit": 1e5}


def line(**rules):
    """A, B and C take 10 at each of Cut and Sew, in this order."""
    names = {"job_names": ["A", "B", "C"], "machine_names": ["Cut", "Sew"]}
    shop = mga.Instance([[10, 10]] * 3, **names, **rules)
    return shop, mga.Schedule(shop, [0, 1, 2])


def after(now, *actuals, **rules):
    shop, plan = line(**rules)
    schedule = mga.replan(shop, plan, now, actuals=actuals, stability="keep").schedule
    return {
        name: list(zip(schedule.start[job].tolist(), schedule.end[job].tolist(), strict=True))
        for job, name in enumerate(shop.job_names)
    }


def test_an_overrun_pushes_the_work_that_has_no_report():
    assert after(30, Actual("A", "Cut", 0, 14)) == {
        "A": [(0, 14), (14, 24)],
        "B": [(14, 24), (24, 34)],
        "C": [(24, 34), (34, 44)],
    }


def test_an_early_end_does_not_pull_unreported_work_forward():
    assert after(15, Actual("A", "Cut", 0, 6))["B"] == [(10, 20), (20, 30)]


def test_work_without_an_end_is_still_running():
    found = after(25, Actual("A", "Cut", start=0))
    assert (found["A"], found["B"][0]) == ([(0, 25), (25, 35)], (25, 35))


def test_the_rest_of_a_quantity_takes_its_planned_time():
    assert after(25, Actual("A", "Cut", start=0, done=0.3))["A"][0] == (0, 32)


def test_a_report_tells_that_the_stages_before_are_done():
    assert after(9, Actual("A", "Sew", start=8))["A"] == [(0, 8), (8, 18)]


def test_a_job_may_have_overtaken_the_others():
    found = after(12, Actual("C", "Cut", 0, 10))
    assert [found[name][0] for name in "CAB"] == [(0, 10), (10, 20), (20, 30)]
    assert found["C"][1] == (12, 22)


def test_an_overrun_blocks_the_machine_before_it():
    found = after(34, Actual("A", "Sew", start=10, done=0.5), buffers=0)
    assert (found["B"], found["C"][0]) == ([(10, 20), (39, 49)], (39, 49))


def test_work_in_closed_time_is_believed():
    assert after(18, Actual("B", "Cut", 10, 17), breaks=[(10, 100)])["B"] == [(10, 17), (110, 120)]


def test_a_second_report_of_a_stage_takes_its_other_machine():
    shop = mga.Instance([[10], [10], [10]], machines_per_stage=[2])
    actuals = [Actual("J1", "M1", 0, 9), Actual("J3", "M1", 1, 8)]
    schedule = mga.replan(shop, mga.Schedule(shop, [0, 1, 2]), 9, actuals=actuals, **QUICK).schedule
    assert (schedule.machine[[0, 2], 0].tolist(), schedule.start[1, 0]) == ([0, 1], 8)


@pytest.mark.parametrize(
    ("actuals", "message"),
    [
        ([Actual("A", "Cut", 5, 4)], r"actuals\[0\]: 'A' on 'Cut' ended at 4, but .* started at 5"),
        ([Actual("A", "Cut", 0, 31)], "the end of 'A' is 31, which is after now, 30"),
        ([Actual("A", "Cut", 0), Actual("A", "Cut", 1)], r"\[1\]: .* another than in actuals\[0\]"),
        ([Actual("A", "Cut", 0, 9), Actual("B", "Cut", 8)], "'Cut' runs one job at a time"),
        (
            [Actual("A", "Cut", 0, 9), Actual("A", "Sew", 8)],
            "'Sew' started at 8, but .* ended at 9",
        ),
        ([Actual("A", "Cut", 0, done=0.5), Actual("A", "Sew", 8)], "'Cut' is 50% done"),
        ([Actual("D", "Cut", 0)], "has a job 'D'"),
        ([Actual("A", "Dye", 0)], "no stage 'Dye'"),
        ([Actual("A", "Cut", 0, machine="Sew")], "'Cut' has no machine 'Sew'"),
        ([Actual("A", "Cut", 0, done=2)], "a share from 0 to 1"),
    ],
)
def test_contradictions_are_refused(actuals, message):
    with pytest.raises(ValueError, match=message):
        after(30, *actuals)


def another_week(arguments, seed):
    """The shop as the floor ran it: with other times, in another order, and round the clock."""
    rng = np.random.default_rng(seed)
    times = np.array(arguments["times"])
    times = (times + rng.integers(-2, 5, times.shape)).clip(1) * (times > 0)
    kept = ("machines_per_stage", "skip_zeros", "buffers")
    floor = mga.Instance(times, **{key: arguments[key] for key in kept if key in arguments})
    return mga.Schedule(floor, np.argsort(np.arange(len(times)) + rng.normal(0, 2, len(times))))


def reports_of(week, now, rng, share):
    shop = week.instance
    for job, stage in np.argwhere(week.visits & (week.start < now)).tolist():
        start, end = week.start[job, stage].item(), week.end[job, stage].item()
        said = {"start": start, "end": end} if end <= now else {"start": start}
        said |= {"done": 0.5} if end > now and rng.random() < 0.5 else {}
        if len(said) > 1 and rng.random() < 0.3:
            del said[rng.choice([*said])]
        if rng.random() < share:
            machine = shop.machines[stage][week.machine[job, stage]]
            yield Actual(shop.job_names[job], shop.machine_names[stage], machine=machine, **said)


def check_against(actuals, schedule, now, is_whole):
    shop, visits = schedule.instance, schedule.visits
    for actual in actuals:
        cell = shop.job_names.index(actual.job), shop.machine_names.index(actual.stage)
        assert shop.machines[cell[1]][schedule.machine[cell]] == actual.machine
        assert actual.start in (None, schedule.start[cell])
        assert actual.end in (None, schedule.end[cell])
        assert actual.done is None or schedule.start[cell] <= now < schedule.end[cell]
    for start, end, route in zip(schedule.start, schedule.end, visits, strict=True):
        assert (start[route] <= end[route]).all()
        assert (end[route][:-1] <= start[route][1:]).all()
    for stage, names in enumerate(shop.machines):
        for machine in range(len(names)):
            jobs = np.flatnonzero(visits[:, stage] & (schedule.machine[:, stage] == machine))
            stays = sorted(zip(schedule.start[jobs, stage], schedule.end[jobs, stage], strict=True))
            has_batches = shop.batch_capacities is not None and shop.batch_capacities[stage]
            for (_, end), (start, _) in itertools.pairwise(stays):
                assert end <= start or has_batches or (start <= now and not is_whole)


@pytest.mark.parametrize("mix", MIXES + PARALLEL_MIXES + PLANT_MIXES)
def test_any_true_reports_are_kept_through_a_week(mix):
    for seed in range(3):
        arguments, rng = random_plant(seed, 7, 3, mix), np.random.default_rng(seed)
        shop, week = mga.Instance(**arguments), another_week(arguments, seed)
        plan, actuals, share = mga.solve(shop, **QUICK), [], (1, 0.6, 0.2)[seed % 3]
        for now in (int(week.measures["makespan"] * part) for part in (0.3, 0.6)):
            actuals = [*reports_of(week, now, rng, share)]
            with warnings.catch_warnings(action="ignore"):
                plan = mga.replan(shop, plan, now, actuals=actuals, **QUICK)
                again = mga.replan(shop, plan, now, stability="keep")
            check_against(actuals, plan.schedule, now, share == 1)
            for same in (again, pickle.loads(pickle.dumps(plan))):
                assert same.schedule.start.tolist() == plan.schedule.start.tolist(), (seed, now)
                assert same.schedule.end.tolist() == plan.schedule.end.tolist(), (seed, now)


@pytest.mark.parametrize("mix", MIXES + PARALLEL_MIXES + PLANT_MIXES)
def test_reports_that_agree_with_the_plan_change_nothing(mix):
    for seed in range(3):
        shop = mga.Instance(**random_plant(seed, 7, 3, mix))
        plan = mga.solve(shop, **QUICK).schedule
        now, rng = int(plan.measures["makespan"] / 2), np.random.default_rng(seed)
        actuals = [own for own in reports_of(plan, now, rng, 0.5) if own.done is None]
        actuals = [own for own in actuals if own.end is not None]
        found = mga.replan(shop, plan, now, actuals=actuals, stability="keep").schedule
        for table in ("start", "end", "machine", "leave"):
            assert getattr(found, table).tolist() == getattr(plan, table).tolist(), (seed, table)
