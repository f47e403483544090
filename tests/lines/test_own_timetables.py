"""Timetables from outside: built from the machines' sequences, or checked against a shop."""

from types import SimpleNamespace

import line_reference as lines
import numpy as np
import pytest
from shops import MIXES, PARALLEL_MIXES, line_and_reference, random_orders

import mga

TABLES = ("start", "end", "leave", "machine", "visits", "setup", "sequence")


def random_sequences(rng, line):
    def of_stage(stage, count):
        jobs = rng.permutation([job for job, route in enumerate(line.routes) if stage in route])
        machine = rng.integers(count, size=len(jobs))
        return [jobs[machine == k].tolist() for k in range(count)]

    return [of_stage(*both) for both in enumerate(line.counts)]


@pytest.mark.parametrize("mix", PARALLEL_MIXES)
def test_machine_sequences_have_the_earliest_timetable(mix):
    rng, n_built = np.random.default_rng(0), 0
    for seed in range(60):
        shop, line = line_and_reference(seed, 4, 3, mix)
        sequences = random_sequences(rng, line)
        try:
            plan = mga.Schedule.from_machine_sequences(shop, sequences)
        except ValueError:
            assert shop.buffers is not None
            continue
        n_built += 1
        lines.check(line, plan)
        assert [[*map(list, own)] for own in plan.machine_sequences] == sequences
        if shop.buffers is None:
            queues = {(i, k): own for i, row in enumerate(sequences) for k, own in enumerate(row)}
            assert plan.measures.items() <= lines.values_of(line, range(4), queues).items()
    assert n_built >= 5


@pytest.mark.parametrize("mix", MIXES + PARALLEL_MIXES)
def test_a_plan_comes_back_from_its_machine_sequences(mix):
    shop, _ = line_and_reference(1, 9, 3, mix)
    plan = mga.solve(shop, work_limit=5e6).schedule
    again = mga.Schedule.from_machine_sequences(shop, plan.machine_sequences)
    assert np.array_equal(again.end, plan.end)


def test_machines_and_jobs_may_go_by_name():
    shop = mga.Instance([[2, 4], [1, 1]], machines_per_stage=[1, 2])
    plan = mga.Schedule.from_machine_sequences(shop, {"M1": ["J2", "J1"], "M2 #2": [0, "J2"]})
    assert plan.machine_sequences == (((1, 0),), ((), (0, 1)))
    assert plan.sequence.tolist() == [1, 0]


@pytest.mark.parametrize(
    ("rules", "sequences", "message"),
    [
        ({}, [[[0, 1]], [[1, 0]]], "no job overtakes another"),
        ({}, [[[0, 1]], [[0]]], "no machine of 'M2' has job 1"),
        ({}, [[[0, 1, 0]], [[0, 1]]], "job 0, which is listed at that stage already"),
        ({}, [[[0, 1]], [[0, "J9"]]], "'J9', which is no job"),
        ({}, [[[0, 2]], [[0, 1]]], "the job of the sequence of 'M1' must be at most 1"),
        ({}, [[[0, 1]]], "sequences has 1 values for 2 machines"),
        ({"machines_per_stage": [1, 2], "buffers": 0}, [[[0, 1]], [[1, 0], []]], "block each"),
    ],
)
def test_sequences_that_cannot_be_kept(rules, sequences, message):
    with pytest.raises(ValueError, match=message):
        mga.Schedule.from_machine_sequences(mga.Instance([[2, 4], [1, 1]], **rules), sequences)


def passes_the_reference(line, plan):
    try:
        lines.check(line, plan)
    except AssertionError:
        return False
    return True


@pytest.mark.parametrize("mix", MIXES + PARALLEL_MIXES)
def test_the_checker_agrees_with_the_reference_on_shifted_operations(mix):
    rng, verdicts = np.random.default_rng(1), set()
    for seed in range(6):
        shop, line = line_and_reference(seed, 6, 3, mix)
        plan = mga.Schedule(shop, random_orders(seed, 1, 6)[0])
        assert mga.check_timetable(shop, plan) == []
        if shop.times[plan.visits].all():
            assert mga.check_timetable(shop, plan.start, plan.machine) == []
        for cell in rng.permutation(np.argwhere(plan.visits & (shop.times > 0)))[:12]:
            moved = SimpleNamespace(**{name: getattr(plan, name).copy() for name in TABLES})
            step = rng.choice([-1, 1])
            for table in (moved.start, moved.end, moved.leave):
                table[tuple(cell)] += step
            found = mga.check_timetable(
                shop, moved.start, moved.machine, end=moved.end, leave=moved.leave
            )
            if shop.times[plan.visits].all():
                assert (not found) == passes_the_reference(line, moved), found
                verdicts.add(not found)
    assert False in verdicts or not verdicts


@pytest.mark.parametrize(
    ("rules", "start", "expected"),
    [
        ({"release_dates": [2, 0]}, [[0, 2], [2, 6]], ("release_dates", "J1", "M1", 2)),
        ({"ready_times": [0, 3]}, [[0, 2], [2, 6]], ("ready_times", "J1", "M2", 1)),
        ({"setup_times": [0, 3]}, [[0, 2], [2, 7]], ("setup_times", "J2", "M2", 2)),
        ({"max_waits": 1}, [[0, 2], [2, 6]], ("max_waits", "J2", "M2", 2)),
        ({"no_idle": True}, [[0, 2], [2, 9]], ("no_idle", "J2", "M2", 3)),
        ({"breaks": [[], [(3, 5)]]}, [[0, 2], [2, 6]], ("overlap", "J2", "M2", 2)),
        ({"buffers": 0}, [[0, 3], [2, 7]], ("buffers", "J1", "M1", 1)),
        ({}, [[0, 4], [2, 3]], ("sequence", "J2", "M2", 1)),
    ],
)
def test_each_broken_rule_is_named(rules, start, expected):
    (found,) = mga.check_timetable(mga.Instance([[2, 4], [1, 1]], **rules), start)
    assert (found.rule, found.job, found.stage, found.amount) == expected


def test_what_is_no_timetable():
    shop = mga.Instance([[2, 0]], machines_per_stage=2, skip_zeros=True)
    assert mga.check_timetable(shop, [[0, None]], [[1, None]]) == []
    assert mga.check_timetable(shop, [[0, 0]], [[2, 0]])[0].rule == "machines_per_stage"
    assert mga.check_timetable(shop, [[0, 0]], [[0, 0]], end=[[1, 0]])[0].rule == "times"
    with pytest.raises(ValueError, match="machine must be given"):
        mga.check_timetable(shop, [[0, 0]])
    with pytest.raises(TypeError, match="start of job 0 on machine 0 is 'soon'"):
        mga.check_timetable(shop, [["soon", 0]], [[0, 0]])
