"""Unequal machines, pauses, batches, deadlines, pins, and maximum waits beside them."""

import pickle
import warnings

import numpy as np
import plant_reference as plants
import pytest
from shops import PLANT_MIXES, every_order, objectives_of, random_orders, random_plant

import mga

START = "2030-03-04 06:00"


def shop_and_reference(seed, n, m, mix):
    arguments = random_plant(seed, n, m, mix)
    return mga.Instance(**arguments), plants.plant_of(**arguments)


def assert_is_true(plan, line, now=0):
    broken, values = plants.check(line, plan, now)
    assert plan.measures.items() <= values.items()
    assert sum(violation.amount for violation in plan.violations) == broken
    assert plan.feasible == (broken == 0)
    assert mga.check_timetable(plan.instance, plan) == list(plan.violations)


@pytest.mark.parametrize("mix", PLANT_MIXES)
def test_a_sequence_keeps_the_rules_or_says_which_it_breaks(mix):
    for seed, size in enumerate([(1, 1), (2, 3), (5, 1), (6, 3), (9, 4), (12, 2)] * 3):
        shop, line = shop_and_reference(seed, *size, mix)
        order = random_orders(seed, 1, size[0])[0]
        plan = mga.Schedule(shop, order)
        assert_is_true(plan, line)
        assert mga.evaluate(shop, order) == plan.measures["flowtime"]
        assert mga.check_timetable(shop, plan.start, plan.machine) == list(plan.violations)


@pytest.mark.parametrize(("seed", "mix"), list(enumerate(PLANT_MIXES)))
def test_every_objective_gets_a_true_plan_that_no_sequence_beats(seed, mix):
    shop, line = shop_and_reference(seed, 4, 3, mix)
    listed = [mga.Schedule(shop, order) for order in every_order(4)]
    for objective in objectives_of(shop):
        result = mga.solve(shop, objective, work_limit=1.5e7)
        assert_is_true(result.schedule, line)
        assert result.value == result.measures[objective] == result.history[-1].value
        assert result.feasible or not result.optimal
        for plan in (plan for plan in listed if plan.feasible):
            assert result.feasible
            assert result.lower_bound <= result.value <= plan.measures[objective]


@pytest.mark.parametrize("mix", PLANT_MIXES)
def test_a_larger_plan_is_true_repeats_and_can_be_stored(mix):
    shop, line = shop_and_reference(1, 24, 3, mix)
    pair = ("makespan", "flowtime")
    one, other = (mga.solve(shop, pair, work_limit=2e7, threads=k, frozen=[5]) for k in (1, 2))
    assert one.schedule == other.schedule
    assert one.sequence[0] == 5
    assert_is_true(one.schedule, line)
    assert pickle.loads(pickle.dumps(one)) == one
    again = mga.Schedule.from_machine_sequences(shop, one.schedule.machine_sequences)
    assert again.machine_sequences == one.schedule.machine_sequences or shop.buffers is not None
    for method in ("anneal", "ig", "neh"):
        assert_is_true(mga.solve(shop, method=method, work_limit=1e6).schedule, line)


@pytest.mark.parametrize("mix", PLANT_MIXES)
@pytest.mark.parametrize("seed", range(2))
def test_replanning_around_a_breakdown(mix, seed):
    arguments = random_plant(seed, 9, 3, mix)
    plan = mga.solve(mga.Instance(**arguments), work_limit=5e6).schedule
    counts = arguments.get("machines_per_stage", [1] * 3)
    downtime = arguments.get("downtime") or [[[] for _ in range(count)] for count in counts]
    for now in (int(plan.measures["makespan"] * share) for share in (0.2, 0.5)):
        downtime[seed][0].append((now, now + 9))
        arguments |= {"downtime": downtime}
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*resumes afterwards")
            new = mga.replan(mga.Instance(**arguments), plan, now, work_limit=5e6).schedule
        assert_is_true(new, plants.plant_of(**arguments), now)
        past = plan.visits & (plan.start < now)
        assert ((new.start == plan.start) & (new.machine == plan.machine))[past].all()
        assert (np.minimum(new.end, now) == np.minimum(plan.end, now))[past].all()
        assert (new.start >= now)[plan.visits & ~past].all()
        plan = new


def test_the_shorthands_for_machine_times():
    shop = mga.Instance([[6, 4], [3, 8]], machines_per_stage=[2, 1], job_names=["A", "B"])
    full = shop.replace(machine_times=[[[6, 4], [None, 2]], None])
    for short in (
        shop.replace(machine_speeds={"M1 #2": 1.5}, allowed_machines={"B": ["M1 #2"]}),
        shop.replace(machine_times={"M1 #1": {"A": 6}, "M1 #2": [4, 2]}),
        shop.replace(machine_times={"M1": {"A": [6, 4], "B": {"M1 #2": 2}}}),
    ):
        for order in ([0, 1], [1, 0]):
            assert np.array_equal(mga.Schedule(short, order).end, mga.Schedule(full, order).end)
    assert mga.Schedule(full, [1, 0]).work.tolist() == [[6, 4], [2, 8]]
    wider = full.replace(machines_per_stage=[3, 1])
    assert wider.machine_times[0].tolist() == [[6, 4, 6], [None, 2, 3]]


def test_a_machine_with_changeovers_of_its_own():
    shop = mga.Instance(
        [[1], [1]],
        machines_per_stage=2,
        families=["red", "white"],
        setup_times=5,
        machine_setup_times={"M1 #2": {"red": {"white": 2}, "white": {"red": 9}}},
    )
    for lists, makespan in (([[0, 1], []], 7), ([[], [0, 1]], 4), ([[], [1, 0]], 11)):
        assert mga.Schedule.from_machine_sequences(shop, [lists]).measures["makespan"] == makespan
    assert pickle.loads(pickle.dumps(shop)) == shop


def test_an_operation_may_pause_for_lunch_but_not_for_the_night():
    shop = mga.Instance([[300], [200], [100]], max_pauses=60, time_unit="min")
    shop = mga.with_shifts(shop, "Mon-Fri 06:00-14:00; break 10:00-10:30", start=START)
    plan = mga.Schedule(shop, range(3))
    assert (plan.start.ravel().tolist(), plan.end[0, 0]) == ([0, 1440, 1640], 330)
    assert mga.solve(shop, "makespan").value == 1440 + 200
    with pytest.raises(ValueError, match=r"job 0 .* takes longer on .* than any shift"):
        shop.replace(max_pauses=0)


def test_an_operation_that_fits_one_shift_a_week_is_never_split():
    shop = mga.Instance([[9]] * 30, max_pauses=0, time_unit="h")
    shop = mga.with_shifts(shop, "Mon-Fri 06:00-14:00; Sat 06:00-16:00", start=START)
    assert mga.Schedule(shop, range(30)).start.ravel().tolist() == [*range(120, 5000, 168)]


def test_a_breakdown_stops_an_unbroken_operation_with_a_note():
    shop = mga.Instance([[5], [5]], max_pauses=0)
    with pytest.warns(UserWarning, match="'J1' on 'M1' is stopped .* resumes"):
        result = mga.replan(shop.replace(breaks=[(2, 4), (9, 10)]), mga.Schedule(shop, [0, 1]), 2)
    assert result.schedule.end.tolist() == [[7], [15]]
    assert result.feasible


def test_an_oven_waits_to_be_filled_if_that_pays():
    shop = mga.Instance([[1, 10], [1, 8], [1, 9]], batch_capacities=[None, 3])
    result = mga.solve(shop, "makespan", work_limit=1e7)
    assert (result.value, len(set(result.schedule.batch[:, 1]))) == (13, 1)
    assert mga.solve(shop.replace(job_sizes=[1.5, 1.5, 1]), "makespan", work_limit=1e7).value == 19
    assert mga.solve(shop.replace(families=[0, 1, 0]), "makespan", work_limit=1e7).value == 19


def test_an_impossible_shop_is_called_so():
    result = mga.solve(mga.Instance([[4], [3]], deadlines=[4, 5]), work_limit=1e7)
    assert (result.feasible, result.optimal) == (False, False)
    assert [str(violation) for violation in result.violations] == [
        "'J2' on 'M1' ends 2 after its deadline"
    ]
    assert "NOT FEASIBLE" in repr(result)


def test_a_wait_that_fits_no_shift_is_not_put_beyond_the_calendar():
    shop = mga.Instance([[5, 5]], max_waits=0, max_pauses=0, time_unit="h")
    plan = mga.solve(mga.with_shifts(shop, "daily 06:00-14:00", start=START), work_limit=1e6)
    assert [(violation.rule, violation.amount) for violation in plan.violations] == [
        ("max_waits", 19)
    ]


@pytest.mark.parametrize("method", ["mga", "ga", "rajendran", "beam", "cds"])
def test_a_method_that_cannot_keep_deadlines_says_so(method):
    with pytest.raises(ValueError, match=f"{method}' cannot honour deadlines"):
        mga.solve(mga.Instance([[4, 1], [3, 1]], deadlines=9), method=method)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"machine_times": [[[1, 1], [None, None]]]}, "no machine of machine 0 can run job 1"),
        ({"machine_times": [[[1, 1, 1], [1, 1, 1]]]}, "has 3 values for 2 machines"),
        ({"machine_speeds": [[1, 0]]}, "machine_speeds is 0 for machine 1"),
        ({"allowed_machines": [["Oven"], None]}, "job 0 names 'Oven', which is no machine"),
        ({"batch_capacities": 2, "job_sizes": [1, 3]}, "job 1 has a size of 3"),
        ({"batch_capacities": 2, "setup_times": [[0, 1], [2, 0]]}, "needs families"),
        ({"deadlines": [1, -1]}, r"deadlines\[1\]"),
        ({"pins": [(0, 0, 1)]}, "not \\(job, stage, machine, start\\)"),
        ({"pins": [("J9", 0, 1, None)]}, "names 'J9', which is no job"),
        ({"pins": [(0, 0, 1, None), (0, 0, 0, 5)]}, r"pins\[1\] contradicts"),
        ({"pins": [(0, 0, 1, None)], "allowed_machines": {0: "M1 #1"}}, "which cannot run it"),
    ],
)
def test_input_that_plainly_has_no_plan(rules, message):
    with pytest.raises(ValueError, match=message):
        mga.Instance([[1], [2]], machines_per_stage=2, **rules)
