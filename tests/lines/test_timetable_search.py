"""The search over whole timetables, against brute force and the independent checker."""

import pickle
from itertools import pairwise

import line_reference as lines
import numpy as np
import pytest
from shops import PARALLEL_MIXES, line_and_reference, objectives_of, random_line

import mga
from mga._methods.timetables.guide import Guides
from mga._methods.timetables.lots import Lots
from mga._problem.compiled import compiled
from mga._search.runtime.budget import Budget
from mga._search.timetable.plant import Plant, Sequences
from mga._search.timetable.timetable import Timetable, TimetableAnnealer

UNBUFFERED = [mix for mix in PARALLEL_MIXES if "buffers" not in mix and "blocking" not in mix]
PLANT = "parallel families skip breaks release"


def as_schedule(shop, sequences):
    by_turn = np.argsort(sequences.turn, axis=0).T
    visits = mga.Schedule(shop, range(shop.n_jobs)).visits
    lists = [
        [
            [j for j in by_turn[i] if visits[j, i] and sequences.machine[j, i] == k]
            for k in range(len(names))
        ]
        for i, names in enumerate(shop.machines)
    ]
    return mga.Schedule.from_machine_sequences(shop, lists)


def dispatched(shop, objective):
    """A timetable of the jobs that visit any stage, which these seeds' jobs all do."""
    timetable = Timetable(Plant.of(compiled(shop, objective).model.data))
    zeros = np.zeros(shop.times.shape, int)
    assert timetable.dispatch(
        np.arange(shop.n_jobs, dtype=np.int32), Sequences(zeros, zeros, zeros), 0
    )
    return timetable


def plant_with_visits(seed, n_jobs, mix, **changes):
    arguments = random_line(seed, n_jobs, 3, mix)
    for row in arguments["times"]:
        row[seed % 3] += not any(row)
    return mga.Instance(**arguments | changes)


@pytest.mark.parametrize("mix", PARALLEL_MIXES)
@pytest.mark.parametrize("seed", range(3))
def test_thousands_of_changes_leave_the_cost_of_the_earliest_timetable(mix, seed):
    common = {"breaks": [(at, at + 5) for at in range(7, 400, 17)]} if seed else {}
    shop = plant_with_visits(seed, 14, mix, **common)
    for objective in objectives_of(shop):
        timetable = dispatched(shop, objective)
        annealer = TimetableAnnealer(timetable, Budget(), seed, (0, 0, 0))
        first = timetable.sequences().turn
        for progress in (0, 0.5):
            guide = Guides(timetable.plant).at(progress, timetable.costs((0, 0, 0)))
            annealer.run(guide, (np.inf, 1e6), True)
        assert (timetable.sequences().turn != first).any()
        base = compiled(shop, objective).model.base
        for sequences, (_, cost, _) in (
            (timetable.sequences(), timetable.costs((0, 0, 0))),
            (annealer.best_sequences(), annealer.least_costs),
        ):
            assert as_schedule(shop, sequences).measures[objective] == cost + base


@pytest.mark.parametrize("mix", UNBUFFERED)
@pytest.mark.parametrize("seed", range(3))
def test_a_tiny_shop_gets_the_best_of_all_timetables(mix, seed):
    shop, line = line_and_reference(seed, 3, 2, mix)
    best = lines.optima_over_timetables(line)
    for objective in objectives_of(shop):
        result = mga.solve(shop, objective, work_limit=1e7)
        assert result.lower_bound <= best[objective] == result.value


@pytest.mark.parametrize("mix", PARALLEL_MIXES)
def test_a_pair_of_objectives_behind_frozen_jobs(mix):
    shop, line = line_and_reference(1, 16, 3, mix)
    for pair in ("makespan", "flowtime"), ("late-jobs", "makespan"):
        first = mga.solve(shop, pair[0], work_limit=1.2e7, frozen=[7, 3])
        result = mga.solve(shop, pair, work_limit=2e7, frozen=[7, 3], initial=first)
        lines.check(line, result.schedule)
        assert result.sequence[:2].tolist() == [7, 3]
        assert [*map(result.measures.get, pair)] <= [*map(first.measures.get, pair)]
        for jobs in result.schedule.machine_sequences[0]:
            assert list(jobs) == sorted(jobs, key=lambda job: {7: 0, 3: 1}.get(job, 2))


@pytest.mark.parametrize("mix", [PLANT, "parallel families initial", "parallel blocking"])
def test_the_result_is_no_worse_than_an_initial_plan(mix):
    shop = mga.Instance(**random_line(4, 20, 3, mix))
    plan = mga.solve(shop, work_limit=3e7)
    assert plan.value < mga.evaluate(shop, plan.sequence)
    for initial in (plan, plan.schedule, pickle.loads(pickle.dumps(plan))):
        for method in ("auto", "mga", "neh"):
            assert mga.solve(shop, method=method, initial=initial, work_limit=1).value <= plan.value


def test_an_initial_plan_is_matched_by_name():
    shop = mga.Instance([[2, 4], [1, 1]], machines_per_stage=[1, 2], job_names=["A", "B"])
    plan = mga.Schedule.from_machine_sequences(shop, [[[0, 1]], [[], [1, 0]]])
    other = shop.replace(times=[[5, 5], [1, 1], [2, 4]], job_names=["New", "B", "A"])
    result = mga.solve(other, initial=plan, callback=lambda _: True)
    assert result.schedule.machine_sequences[0] == ((2, 1, 0),)
    assert result.schedule.machine_sequences[1][1][:2] == (1, 2)


def test_lots_share_a_family_and_a_route_and_stay_together():
    shop = plant_with_visits(1, 150, PLANT)
    lots = Lots.of(dispatched(shop, "flowtime"))
    assert len(lots.plant.visits) < 75
    assert (lots.plant.data.times.sum(axis=0) == shop.times.sum(axis=0)).all()
    turn = np.arange(len(lots.plant.visits))[:, None].repeat(3, axis=1)
    order = np.argsort(lots.of_jobs(Sequences(0 * turn, turn, 0 * turn)).turn[:, 0])
    kinds = [(shop.families[job], *(shop.times[job] > 0)) for job in order]
    assert sum(one != other for one, other in pairwise(kinds)) < len(set(kinds))


@pytest.mark.parametrize("objective", ["flowtime", "tardiness", "makespan"])
def test_a_large_plant_beats_the_search_of_sequences_and_repeats_on_any_threads(objective):
    shop, line = line_and_reference(1, 150, 3, PLANT)
    one, other = (mga.solve(shop, objective, work_limit=1e8, threads=count) for count in (1, 3))
    assert one.schedule == other.schedule
    assert one.value == lines.checked_values(line, one.schedule)[objective]
    assert one.value < mga.solve(shop, objective, "anneal", work_limit=1e8).value


@pytest.mark.parametrize("mix", PARALLEL_MIXES)
def test_replanning_searches_timetables_and_has_a_bound(mix):
    shop, line = line_and_reference(2, 14, 3, mix)
    plan = mga.Schedule(shop, range(14))
    for share in (0.2, 0.5, 2):
        now = int(share * plan.measures["makespan"])
        result = mga.replan(shop, plan, now, "flowtime", work_limit=1e7)
        lines.check(line, result.schedule)
        past = plan.visits & (plan.start < now)
        assert (result.schedule.start == plan.start)[past].all()
        assert (result.schedule.start >= now)[plan.visits & ~past].all()
        assert 0.3 * result.value < result.lower_bound <= result.value <= plan.measures["flowtime"]
        plan = result.schedule
    assert result.optimal
