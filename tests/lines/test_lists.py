"""List scheduling in vector lanes, against exact timetables and brute force."""

import numpy as np
import pytest
from shops import MIXES, PARALLEL_MIXES, PLANT_MIXES, every_order, random_plant

import mga
from mga._evaluators import choice
from mga._methods.timetables.guide import Guides
from mga._methods.timetables.lists import runs_with
from mga._methods.timetables.tuning import ListCooling
from mga._problem.compiled import compiled
from mga._search.listing.annealer import ListAnnealer, ListPlant
from mga._search.listing.tables import ListTables
from mga._search.runtime.budget import Budget
from mga._search.timetable.plant import Plant
from mga._search.timetable.timetable import Timetable

NO_COSTS = (0, 0, 0)
OVERTAKING = [
    *(mix for mix in PARALLEL_MIXES if "buffers" not in mix and "blocking" not in mix),
    *PLANT_MIXES[:2],
]


def annealer_for(shop, objective, makespan=1000, seed=0):
    plant = Plant.of(compiled(shop, objective).model.data)
    listed = ListPlant(ListTables.of(plant, makespan), choice.list_kernel())
    order = np.arange(shop.n_jobs, dtype=np.int32)
    return ListAnnealer(listed, order, 2, Budget(), seed), listed


def total_of_ends(listed, annealer, temperature, work):
    """Anneal the sum of the ends on the wall, and return what the moves have made of it."""
    terms = np.ones((len(annealer.order), 2))
    annealer.run(*listed.tables.in_units(terms), 0, (temperature, temperature), (np.inf, work))
    return annealer.cost


def without_dates(arguments, **changes):
    return mga.Instance(**arguments | {"weights": None, "due_dates": None} | changes)


@pytest.mark.parametrize("mix", MIXES)
@pytest.mark.parametrize("n_jobs", [2, 9, 40, 140])
def test_on_a_line_a_list_ends_its_jobs_when_its_schedule_does(backend, mix, n_jobs):
    shop = without_dates(random_plant(n_jobs, n_jobs, 4, mix))
    annealer, listed = annealer_for(shop, "flowtime")
    total = total_of_ends(listed, annealer, 20, 1e5) + n_jobs * listed.tables.origin
    assert sorted(annealer.order) == list(range(n_jobs))
    flowtime = total - listed.tables.plant.data.release.sum()
    assert flowtime == mga.Schedule(shop, annealer.order).measures["flowtime"]


@pytest.mark.parametrize("mix", OVERTAKING)
@pytest.mark.parametrize("seed", range(4))
def test_on_parallel_machines_a_list_costs_what_its_timetable_does(backend, mix, seed):
    arguments = random_plant(seed, 25, 4, mix)
    if seed == 3 and mix == "parallel":
        arguments["machines_per_stage"] = [7, 4, 5, 1]
    shop = without_dates(arguments)
    annealer, listed = annealer_for(shop, "flowtime", seed=seed)
    total = total_of_ends(listed, annealer, 20, 2e5) + shop.n_jobs * listed.tables.origin
    assert annealer.order.tolist() != list(range(shop.n_jobs))
    timetable = Timetable(listed.tables.plant)
    assert timetable.load(annealer.sequences(annealer.order))
    ends = timetable.completions()
    assert total == (ends + timetable.plant.clock.closed_before(ends)).sum()


def test_an_operation_waits_for_a_stop_that_it_may_not_span(backend):
    nights = [(at, at + 9) for at in range(20, 900, 29)]
    arguments = random_plant(1, 20, 3, "families")
    shop = without_dates(arguments, breaks=[nights, nights[::2], nights], max_pauses=[0, None, 0])
    annealer, listed = annealer_for(shop, "flowtime")
    total = total_of_ends(listed, annealer, 20, 1e5)
    assert total == mga.Schedule(shop, annealer.order).end.max(axis=1).sum()


@pytest.mark.parametrize("mix", ["families", "buffers skip families", "no-idle", "breaks"])
@pytest.mark.parametrize("objective", ["flowtime", "tardiness"])
def test_it_finds_the_best_order_of_a_small_line(mix, objective):
    shop = mga.Instance(**random_plant(2, 7, 3, mix))
    annealer, listed = annealer_for(shop, objective)
    guides = Guides(listed.tables.plant, cooling=ListCooling)
    runs_with(listed, guides.at(1, NO_COSTS), guides.temperature(0))(annealer, (np.inf, 3e6))
    least = mga.evaluate(shop, every_order(7), objective).min()
    assert mga.evaluate(shop, annealer.best_order, objective) == least


def test_long_times_are_rounded_and_stay_close(backend):
    arguments = random_plant(1, 30, 3, "families")
    long = {name: np.array(arguments[name]) * 10**7 for name in ("times", "setup_times")}
    shop = without_dates(arguments, **long)
    annealer, listed = annealer_for(shop, "flowtime", mga.evaluate(shop, range(30), "makespan"))
    total = total_of_ends(listed, annealer, 100, 1e5) * listed.tables.unit
    assert listed.tables.unit > 1
    assert total == pytest.approx(mga.evaluate(shop, annealer.order), rel=0.01)


def test_a_far_release_date_leaves_too_few_bits_for_lists():
    shop = mga.Instance([[3, 4], [5, 2]], release_dates=[0, 10**9], machines_per_stage=2)
    assert ListTables.of(Plant.of(compiled(shop, "flowtime").model.data), 10**9) is None


@pytest.mark.parametrize("mix", PLANT_MIXES)
def test_lists_leave_a_plan_that_the_checker_accepts(mix):
    shop = mga.Instance(**random_plant(1, 16, 3, mix))
    result = mga.solve(shop, "tardiness", work_limit=6e7)
    assert bool(mga.check_timetable(shop, result)) != result.feasible
