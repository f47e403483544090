"""Every method on lines too long to prove, against the plain-Python references."""

import itertools

import line_reference as lines
import numpy as np
import pytest
from shops import MIXES, PARALLEL_MIXES, every_order, line_and_reference, objectives_of, random_line

import mga

RULE_MIXES = [*MIXES[1:], *PARALLEL_MIXES]
METHODS = ["mga", "ga", "anneal", "neh", "ig"]
#: One for each search that the default method chooses among.
SEARCHES = [
    ("setups", "makespan"),
    ("blocking", "flowtime"),
    ("families initial", "flowtime"),
    ("families initial", "setup-time"),
    ("no-wait", "makespan"),
    ("no-wait families", "weighted-flowtime"),
    ("breaks families", "tardiness"),
    ("no-idle", "makespan"),
    ("parallel", "makespan"),
    ("parallel release", "flowtime"),
    ("parallel families", "late-jobs"),
]


def assert_is_true(result, line):
    expected = lines.checked_values(line, result.schedule)
    assert result.measures == {name: expected[name] for name in result.measures}
    assert result.value == expected[result.objective] == result.history[-1].value
    assert result.lower_bound <= result.value
    assert result.optimal == (result.lower_bound == result.value)


@pytest.mark.parametrize(("seed", "mix"), list(enumerate(RULE_MIXES)))
def test_every_objective_gets_a_true_value_and_bound(seed, mix):
    shop, line = line_and_reference(seed, 25 + seed % 8, 2 + seed % 3, mix)
    for turn, objective in enumerate(objectives_of(shop), seed):
        methods = ["auto", METHODS[turn % len(METHODS)]]
        results = [mga.solve(shop, objective, method, work_limit=2e6) for method in methods]
        for result in results:
            assert_is_true(result, line)
            assert result.lower_bound <= min(other.value for other in results)


@pytest.mark.parametrize("mix", MIXES[1:])
def test_a_pair_of_objectives_behind_frozen_jobs(mix):
    shop, line = line_and_reference(1, 25, 3, mix)
    result = mga.solve(shop, ("max-tardiness", "flowtime"), work_limit=3e6, frozen=[7, 3])
    assert_is_true(result, line)
    assert result.sequence[:2].tolist() == [7, 3]
    assert result.value == lines.values_of(line, result.sequence)["max-tardiness"]


@pytest.mark.parametrize(("mix", "objective"), SEARCHES)
def test_a_work_limit_repeats_on_any_threads_and_backend(use_backend, mix, objective):
    arguments, found = random_line(1, 60, 4, mix), set()
    for name, threads in zip(itertools.cycle(mga.info()["backends"]), [1, 3]):
        use_backend(name)
        result = mga.solve(mga.Instance(**arguments), objective, work_limit=6e7, threads=threads)
        found.add((result.schedule.start.tobytes(), result.lower_bound))
    assert len(found) == 1
    assert_is_true(result, lines.line_of(**arguments))
    assert result.value <= mga.solve(result.instance, objective, "neh").value


@pytest.mark.parametrize(("mix", "objective"), SEARCHES)
def test_a_run_ends_with_any_parts_switched_off(mix, objective):
    shop, line = line_and_reference(2, 26, 3, mix)
    for beam, crossover, annealing in itertools.product([False, True], repeat=3):
        settings = mga.AutoSettings(
            beam=beam, crossover=crossover, annealing=annealing, exact=False
        )
        result = mga.solve(shop, objective, work_limit=1e6, settings=settings)
        assert_is_true(result, line)
        assert result.work < 2e6


@pytest.mark.parametrize(("mix", "objective"), SEARCHES)
@pytest.mark.parametrize("interrupts", [False, True])
def test_a_callback_ends_the_search_with_the_best_so_far(mix, objective, interrupts):
    shop, line = line_and_reference(1, 40, 4, mix)
    start, seen = mga.solve(shop, objective, "anneal", work_limit=1e5).value, []

    def callback(result):
        seen.append(result.value)
        if interrupts and result.value < start:
            raise KeyboardInterrupt
        return result.value < start

    try:
        result = mga.solve(shop, objective, work_limit=1e7, callback=callback)
    except mga.Interrupted as interruption:
        result = interruption.result
    assert_is_true(result, line)
    assert result.stop_reason == ("interrupted" if interrupts else "callback")
    assert result.value == seen[-1] == min(seen)


@pytest.mark.parametrize("method", ["beam", "lr", "cds", "gupta", "ho-chang", "miyazaki"])
@pytest.mark.parametrize(
    ("mix", "rule"),
    [("breaks", "breaks"), ("no-idle", "no_idle"), ("parallel", "machines_per_stage")],
)
def test_a_method_that_cannot_honour_a_rule_names_it(method, mix, rule):
    with pytest.raises(ValueError, match=f"{method}' cannot honour {rule}; choose from auto"):
        mga.solve(mga.Instance(**random_line(1, 6, 3, mix)), "flowtime", method)


@pytest.mark.parametrize("mix", ["setups", "blocking", "breaks", "parallel"])
def test_the_result_is_no_worse_than_an_initial_order(mix):
    shop = mga.Instance(**random_line(4, 30, 3, mix))
    initial = mga.solve(shop, work_limit=5e6).sequence
    for method in ["auto", *METHODS]:
        result = mga.solve(shop, method=method, initial=initial, work_limit=1e5)
        assert result.value <= mga.evaluate(shop, initial)
        assert np.sort(result.sequence).tolist() == list(range(30))


@pytest.mark.parametrize("mix", ["never-idle", "never-idle min-waits release"])
@pytest.mark.parametrize("objective", ["makespan", "weighted-flowtime", "tardiness"])
def test_a_line_that_never_idles_gets_its_best_order_without_a_proof(mix, objective):
    shop, line = line_and_reference(2, 7, 4, mix)
    result = mga.solve(shop, objective, work_limit=1e7, settings=mga.AutoSettings(exact=False))
    assert result.value == lines.checked_values(line, result.schedule)[objective]
    assert result.value == mga.evaluate(shop, every_order(7), objective).min()


@pytest.mark.parametrize("mix", ["setups", "blocking", "no-wait"])
def test_a_beam_alone_heeds_due_dates(mix):
    shop = mga.Instance(**random_line(1, 40, 4, mix))
    heedless = mga.solve(shop, "weighted-flowtime", "beam", work_limit=3e7).sequence
    result = mga.solve(shop, "weighted-tardiness", "beam", work_limit=3e7)
    assert result.value < mga.evaluate(shop, heedless, "weighted-tardiness")


@pytest.mark.parametrize("mix", MIXES)
def test_a_short_run_is_no_worse_than_neh(mix):
    shop = mga.Instance(**random_line(1, 30, 4, mix))
    for objective in ("flowtime", "makespan", "tardiness"):
        short = mga.solve(shop, objective, work_limit=4e6)
        assert short.value <= mga.solve(shop, objective, "neh").value
