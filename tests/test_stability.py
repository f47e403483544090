"""Plans that stay as they are, and the dates that new orders can be given."""

import itertools
import warnings
from functools import cache

import numpy as np
import pytest
from line_reference import earliest, line_of
from shops import MIXES, PARALLEL_MIXES, PLANT_MIXES, random_line, random_plant

import mga

QUICK, AMPLE = {"work_limit": 1e6}, {"work_limit": 2e7}
N_JOBS = 8
ALL_MIXES = ["", *MIXES[::2], *PARALLEL_MIXES, *PLANT_MIXES[::2]]
PER_JOB = (
    *("times", "weights", "due_dates", "release_dates", "families", "min_waits", "max_waits"),
    *("job_sizes", "deadlines"),
)


def without_last(arguments):
    fewer = arguments | {key: arguments[key][:-1] for key in PER_JOB if key in arguments}
    if "machine_times" in arguments:
        fewer["machine_times"] = [table[:-1] for table in arguments["machine_times"]]
    if "families" not in arguments and "setup_times" in arguments:
        fewer["setup_times"] = np.array(arguments["setup_times"])[:, :-1, :-1]
    if "families" not in arguments and "initial_setups" in arguments:
        fewer["initial_setups"] = np.array(arguments["initial_setups"])[:, :-1]
    return mga.Instance(**fewer)


def rush_order(mix, seed):
    """A shop, a poor plan that lacks its last job, and a time early in that plan."""
    arguments = random_plant(seed, N_JOBS, 3, mix)
    plan = mga.Schedule(without_last(arguments), range(N_JOBS - 1))
    return mga.Instance(**arguments), plan, int(plan.measures["makespan"] * 0.15)


def queues(schedule):
    """Without the new job, and with a batch's jobs in any order."""
    found = {}
    for job, stage in np.argwhere(schedule.visits[: N_JOBS - 1]).tolist():
        found.setdefault((stage, schedule.machine[job, stage]), []).append(job)
    start = schedule.start
    return {key: sorted(jobs, key=lambda job: start[job, key[0]]) for key, jobs in found.items()}


@pytest.fixture(autouse=True)
def lenient():
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*(no_idle|max_waits)")
        yield


@pytest.mark.parametrize("mix", ALL_MIXES)
@pytest.mark.parametrize("stability", ["keep", 10**6])
def test_without_news_nothing_moves(mix, stability):
    _, plan, now = rush_order(mix, 0)
    found = mga.replan(plan.instance, plan, now, "flowtime", stability=stability, **QUICK)
    if plan.feasible or stability == "keep":
        assert found.schedule.start.tolist() == plan.start.tolist()
        assert found.schedule.machine.tolist() == plan.machine.tolist()
    else:
        assert found.schedule._rank([])[0] <= plan._rank([])[0]


@pytest.mark.parametrize("mix", ALL_MIXES)
def test_a_new_job_is_fitted_in(mix):
    for seed in range(2):
        shop, plan, now = rush_order(mix, seed)
        found = mga.replan(shop, plan, now, "flowtime", stability="keep", **QUICK).schedule
        for (stage, machine), jobs in queues(plan).items():
            assert (found.machine[jobs, stage] == machine).all()
            steps = np.diff(found.start[jobs, stage])[np.diff(plan.start[jobs, stage]) > 0]
            assert (steps >= 0).all()


@cache
def flowtimes_and_moves(mix):
    """For every order of six jobs: its flowtime, and how many of the first five it moves."""
    arguments = random_line(1, 6, 3, mix)
    line = line_of(**arguments)
    ends = {order: earliest(line, order)[1] for order in itertools.permutations(range(6))}
    planned = ends[tuple(range(6))]
    return {
        order: (
            sum(own[job][-1] - line.release[job] for job in order),
            sum(own[job] != planned[job] for job in range(5)),
        )
        for order, own in ends.items()
    }


@pytest.mark.parametrize("mix", ["", "families initial", "blocking", "no-wait", "no-idle"])
@pytest.mark.parametrize("price", [3, 15, "keep"])
def test_a_line_moves_jobs_only_where_that_pays(mix, price):
    arguments = random_line(1, 6, 3, mix)
    shop, plan = mga.Instance(**arguments), mga.Schedule(without_last(arguments), range(5))

    def cost(order):
        flowtime, n_moved = flowtimes_and_moves(mix)[tuple(order)]
        if price == "keep":
            return flowtime if [job for job in order if job < 5] == [*range(5)] else np.inf
        return flowtime + price * n_moved

    found = cost(mga.replan(shop, plan, 0, "flowtime", stability=price, **AMPLE).sequence.tolist())
    best = min(map(cost, itertools.permutations(range(6))))
    assert found == best or (mix == "no-idle" and price != "keep" and found <= cost(range(6)))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"stability": "calm"}, "stability must be 'free', 'keep' or the price"),
        ({"stability": -1}, "stability must be"),
        ({"stability": "keep", "frozen": [0]}, "frozen cannot be given with a stability"),
    ],
)
def test_refusals(options, message):
    shop, plan, now = rush_order("", 0)
    with pytest.raises(ValueError, match=message):
        mga.replan(shop, plan, now, **options)


@pytest.mark.parametrize("mix", ALL_MIXES)
def test_a_promise_makes_no_other_job_later(mix):
    shop, plan, now = rush_order(mix, 1)
    found = mga.promise(shop, plan, now, **QUICK)
    assert found.ends == {"J8": found.plan.schedule.end[-1, -1]}
    assert (found.plan.schedule.tardiness[:-1] <= plan.tardiness).all()
    assert found.plan.schedule.instance == shop


@pytest.mark.parametrize("mix", ["", "families initial", "blocking", "breaks"])
def test_a_promise_is_the_earliest_on_a_small_line(mix):
    arguments = random_line(2, 6, 3, mix)
    shop, plan = mga.Instance(**arguments), mga.Schedule(without_last(arguments), range(5))
    plans = (mga.Schedule(shop, order) for order in itertools.permutations(range(6)))
    ends = [own.end[5, -1] for own in plans if (own.tardiness[:5] <= plan.tardiness).all()]
    assert mga.promise(shop, plan, 0, **AMPLE).ends == {"J6": min(ends)}


def test_a_promise_is_shown_no_earlier_than_it_is():
    clock = {"start": "2030-03-04 06:00", "time_unit": "min"}
    plan = mga.Schedule(mga.Instance([[10]], **clock), [0])
    found = mga.promise(mga.Instance([[10], [5.25]], **clock), plan, 1, **QUICK)
    assert str(found).startswith("J2 can be finished by Mon 2030-03-04 06:16.")


def test_a_price_that_gains_nothing_leaves_the_second_objective_its_say():
    plan = mga.Schedule(
        mga.Instance([[9], [9]], due_dates=[99, 99], machines_per_stage=[2]), [0, 1]
    )
    shop = mga.Instance([[9], [9], [1], [5]], due_dates=[99] * 4, machines_per_stage=[2])
    found = mga.replan(shop, plan, 1, ("tardiness", "flowtime"), stability=30, **AMPLE)
    assert found.measures["flowtime"] == 9 + 9 + 10 + 14


def test_a_promise_needs_a_new_job():
    _, plan, now = rush_order("", 0)
    with pytest.raises(ValueError, match="every job of the shop is in the plan"):
        mga.promise(plan.instance, plan, now)


@pytest.mark.parametrize("stability", ["free", "keep", 5])
def test_a_warning_points_at_the_callers_line(stability):
    shop = mga.Instance([[1, 1], [1, 1], [1, 1]], no_idle=True)
    plan = mga.Schedule(shop, range(3))
    held_up = shop.replace(release_dates=[0, 0, 9])
    with pytest.warns(UserWarning, match="no_idle") as said:
        mga.replan(held_up, plan, 1.5, stability=stability, **QUICK)
    assert {warning.filename for warning in said} == {__file__}
