"""Why jobs are late, against a count of what happens in each single tick."""

import pickle
from collections import Counter

import numpy as np
import pytest
from line_reference import line_of, working_time
from shops import MIXES, PARALLEL_MIXES, random_line

import mga
from mga._solution.dates import Timebase

QUICK = {"method": "anneal", "work_limit": 2e4}
MONDAY = {"start": "2030-03-04 06:00", "time_unit": "h"}


def parts_of(plan, job):
    return {(part.cause, part.stage): part.time for part in mga.explain(plan).late[job].parts}


def counted(line, plan, job):
    """The causes that one look at the machine tells. The rest is waiting."""
    found, ended, rest = Counter(material=line.release[job]), line.release[job], 0
    for stage in np.flatnonzero(plan.visits[job]):
        machine, start = plan.machine[job, stage], plan.start[job, stage]
        breaks = line.breaks(stage, machine)
        others = np.flatnonzero(plan.visits[:, stage] & (plan.machine[:, stage] == machine))
        setups = [(plan.setup_start[other, stage], plan.setup[other, stage]) for other in others]
        for tick in range(ended, plan.end[job, stage]):
            if tick < ended + rest:
                found["min-wait"] += 1
            elif not working_time(breaks, tick, tick + 1):
                found["closed"] += 1
            elif tick >= start:
                found["work"] += 1
            elif any(at <= tick and working_time(breaks, at, tick) < time for at, time in setups):
                found["changeover"] += 1
            elif tick >= line.ready(stage, machine) and any(
                tick < plan.leave[other, stage] <= start for other in others if other != job
            ):
                found["queue"] += 1
        waits = plan.instance.min_waits
        waits = np.zeros(1, int) if waits is None else waits
        gaps = np.broadcast_to(waits, (len(plan.start), plan.start.shape[1] - 1))
        ended, rest = plan.end[job, stage], [*gaps[job], 0][stage]
    return found


@pytest.mark.parametrize("mix", MIXES + PARALLEL_MIXES)
def test_each_part_is_what_a_count_of_ticks_gives(mix):
    arguments = random_line(len(mix), 7, 3, mix) | {"due_dates": [-1] * 7}
    line, plan = line_of(**arguments), mga.Schedule(mga.Instance(**arguments), range(7))
    for job, name in enumerate(plan.instance.job_names):
        reason, found = mga.explain(plan).late[name], Counter()
        for part in reason.parts:
            found[part.cause.replace("downtime", "closed")] += part.time
        expected = counted(line, plan, job)
        for cause in ("material", "min-wait", "closed", "work", "changeover"):
            assert found[cause] == expected[cause], (name, cause)
        assert found["queue"] >= expected["queue"]
        assert plan.instance.times.min() == 0 or found["queue"] == expected["queue"]
        assert found.total() == reason.end == plan.end[job, -1] >= reason.alone


@pytest.mark.parametrize("mix", MIXES + PARALLEL_MIXES)
def test_the_parts_add_up_after_a_replanning_in_decimal_times(mix):
    shop = mga.Instance(**random_line(len(mix), 7, 3, mix, scale=0.7) | {"due_dates": [-1] * 7})
    first = mga.Schedule(shop, range(7))
    plan = mga.replan(shop, first, first.measures["makespan"] / 3, **QUICK)
    for reason in mga.explain(plan).late.values():
        assert sum(part.time for part in reason.parts) == pytest.approx(reason.end - reason.since)


@pytest.mark.parametrize("mix", ["breaks min-waits release ready", "parallel skip breaks downtime"])
@pytest.mark.parametrize("seed", range(4))
def test_alone_is_the_end_in_a_shop_with_no_other_job(mix, seed):
    arguments = random_line(seed, 5, 3, mix) | {"due_dates": [-1] * 5}
    reasons = mga.explain(mga.Schedule(mga.Instance(**arguments), range(5))).late
    for job in range(5):
        keys = arguments.keys() & {"times", "weights", "due_dates", "release_dates", "min_waits"}
        shop = mga.Instance(**arguments | {key: [arguments[key][job]] for key in keys})
        assert reasons[f"J{job + 1}"].alone == mga.evaluate(shop, [0], "makespan")


def test_a_sentence_names_the_queue_the_breakdown_and_the_night():
    shop = mga.Instance(
        [[3], [2], [2]],
        job_names=[*"ABC"],
        machine_names=["Oven (h)"],
        setup_times=0.5,
        due_dates=[9, 9, 9],
        release_dates=[0, 0, 1],
        **MONDAY,
    )
    shop = mga.with_shifts(shop, "Mon-Fri 06:00-14:00", downtime="Oven: 2030-03-04 13:00..15:00")
    assert mga.explain(mga.Schedule(shop, [0, 1, 2])).late["C"].message == (
        "C is late by 16 h. It takes 1 d 1 h from the start: 16 h of closed time; 4 h in the queue "
        "at Oven behind A and B; 2 h of its own work; 1 h of downtime at Oven; 1 h waiting for its "
        "material; 1 h of changeovers."
    )


def test_a_job_that_is_late_even_alone_is_called_so():
    shop = mga.Instance([[2], [5]], due_dates=[1, 4])
    first, second = (mga.explain(mga.Schedule(shop, [0, 1])).late[job] for job in ("J1", "J2"))
    assert first.message.startswith("J1 is late by 1, and would be even alone.")
    assert second.message.startswith("J2 is late by 3, and would be by 1 even alone.")


def test_a_rush_job_counts_from_the_replanning():
    plan = mga.Schedule(mga.Instance([[9]], job_names=["A"]), [0])
    rush = mga.Instance([[9], [1]], job_names=["A", "R"], due_dates=[9, 8])
    assert parts_of(mga.replan(rush, plan, 6), "R") == {("queue", "M1"): 3, ("work", None): 1}


def test_a_weekend_is_slack_but_no_time_to_catch_up():
    shop = mga.Instance([[30], [9.5], [1]], due_dates=[100, 168, None], **MONDAY)
    plan = mga.Schedule(mga.with_shifts(shop, "Mon-Fri 06:00-14:00"), [0, 1, 2])
    found = mga.explain(plan)
    assert (found.late, found.slack) == ({}, {"J1": 22, "J2": 64.5})
    assert found.just_on_time == {"J2": 0.5}
    assert mga.explain(plan, margin=0.2).just_on_time == {"J2": 0.5, "J1": 6}
    assert "only just on time: J2 with 30 min of working time to spare" in mga.summarize(plan)
    assert pickle.loads(pickle.dumps(found)) == found


@pytest.mark.parametrize(
    ("time", "unit", "text"),
    [
        (1256.4545, "min", "20 h 56 min"),
        (1439.7, "min", "1 d"),
        (2.5, "min", "2 min 30 s"),
        (0, "min", "0 min"),
        (1.5, "d", "1 d 12 h"),
        (3599, "s", "59 min 59 s"),
        (12.5, "ms", "12.5 ms"),
        (1256.5, None, "1,256.5"),
    ],
)
def test_durations(time, unit, text):
    assert Timebase(None, unit).duration(time) == text


def test_rounded_parts_still_add_up():
    assert Timebase(None, "min").durations([10.4] * 3) == ("31 min", ["10 min", "11 min", "10 min"])
