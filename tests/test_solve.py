import json
import os
import signal
import subprocess
import sys
import threading
from functools import cache

import numpy as np
import pytest
from reference import OBJECTIVES, TIMED_OBJECTIVES, brute_force, valuer
from shops import WIDTHS, random_shop

import mga
from mga._methods import METHODS

PAIRS = [
    (name, goal)
    for name, method in METHODS.items()
    for goal in method.objectives
    if goal in TIMED_OBJECTIVES
]
SEARCHES = ["auto", "beam", "anneal", "mga", "ga"]


#: Every method meets the same shops.
least_value = cache(brute_force)


def check(result, shop):
    assert sorted(result.sequence) == list(range(shop.n_jobs))
    assert result.value == pytest.approx(valuer(shop, result.objective)(result.sequence), rel=1e-12)
    assert result.value == result.measures[result.objective] == result.history[-1].value
    if shop.n_jobs <= 6:
        best = least_value(shop, result.objective)
        assert 0 <= result.lower_bound <= best * (1 + 1e-12)
        assert not result.optimal or result.value == pytest.approx(best, rel=2e-5)
    seconds, values = zip(*result.history, strict=True)
    assert list(seconds) == sorted(seconds)
    assert list(values) == sorted(values, reverse=True)


@pytest.mark.parametrize(("method", "objective"), PAIRS)
def test_every_method_reports_its_orders_true_value(method, objective):
    for seed, size in enumerate([(1, 1), (1, 4), (2, 2), (6, 1), (17, 3), (45, 6), (75, 2)]):
        for scale in (1, 10**10, 0.1, 1 / 3):
            shop = random_shop(seed, *size, release=seed % 2, scale=scale)
            check(mga.solve(shop, objective, method, work_limit=2e6), shop)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("limit", [{"time_limit": 1e-9}, {"work_limit": 1}])
def test_there_is_an_order_even_with_no_budget(method, limit):
    shop = mga.generate(40, 5)
    result = mga.solve(shop, method=method, **limit)
    check(result, shop)
    assert result.stop_reason == next(iter(limit)).replace("_", "-")


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("times", [np.zeros((60, 3)), np.ones((60, 3)), np.eye(60)[:, :20] * 1e12])
def test_degenerate_shops(objective, times):
    shop = mga.Instance(times, weights=np.arange(60) % 2, due_dates=np.full(60, 9))
    for method in SEARCHES:
        check(mga.solve(shop, objective, method, work_limit=2e7), shop)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("method", ["auto", "beam", "anneal", "mga"])
@pytest.mark.slow
def test_a_work_bounded_run_is_the_same_on_any_backend_and_threads(use_backend, method, objective):
    work = 1.5e8 if method == "auto" else 3e7
    outcomes = []
    for threads, backend in enumerate([*mga.info()["backends"], "baseline"], start=1):
        use_backend(backend)
        shop = mga.generate(42, 12, seed=3, weights=True, due_dates="tight")
        result = mga.solve(shop, objective, method, work_limit=work, threads=threads, seed=5)
        outcomes.append((result.sequence.tolist(), result.work, [v for _, v in result.history]))
    assert outcomes[1:] == outcomes[:-1]


@pytest.mark.parametrize("bits", WIDTHS)
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_backends_agree_at_every_width_and_with_release_dates(use_backend, bits, objective):
    orders = set()
    for backend in mga.info()["backends"]:
        use_backend(backend)
        shop = random_shop(3, 50, 5, release=True, scale=WIDTHS[bits])
        orders.add(tuple(mga.solve(shop, objective, work_limit=2e7).sequence))
    assert len(orders) == 1


def test_seeds_matter_and_a_generator_works_as_one():
    def order(seed):
        return tuple(mga.solve(mga.taillard(31), method="ga", work_limit=1e6, seed=seed).sequence)

    assert len({order(1), order(2), order(2**64 + 1), order(None)}) == 4
    assert order(np.random.default_rng(1)) == order(np.random.default_rng(1))


@pytest.mark.parametrize("method", METHODS)
def test_the_result_is_never_worse_than_the_initial_order(method):
    shop = mga.taillard("ta041")
    good = mga.solve(shop, method="beam", settings=mga.BeamSettings(width=256))
    for work in (1, 1e6):
        assert (
            mga.solve(shop, method=method, initial=good.sequence, work_limit=work).value
            <= good.value
        )


@pytest.mark.parametrize("method", SEARCHES)
def test_a_target_ends_the_run(method):
    result = mga.solve(mga.taillard(41).times / 10, method=method, target=10500.5, time_limit=60)
    assert result.stop_reason == "target"
    assert result.value <= 10500.5 < min([np.inf, *(value for _, value in result.history[:-1])])


@pytest.mark.parametrize("method", SEARCHES)
def test_the_callback_sees_each_improvement_on_the_calling_thread(method):
    shop, seen = mga.taillard("ta041"), []

    def watch(result):
        assert threading.current_thread() is threading.main_thread()
        assert mga.evaluate(shop, result.sequence) == result.value
        seen.append(result.value)

    result = mga.solve(shop, method=method, work_limit=3e7, threads=2, callback=watch)
    assert seen == [value for _, value in result.history]
    assert len(seen) > 1
    stopped = mga.solve(shop, method=method, time_limit=60, callback=lambda so_far: True)
    assert (stopped.stop_reason, len(stopped.history)) == ("callback", 1)


@pytest.mark.parametrize("method", SEARCHES)
def test_a_callbacks_exception_comes_through(method):
    error = KeyError("mine")

    def fail_later(result):
        if len(result.history) == 2:
            raise error

    with pytest.raises(KeyError) as caught:
        mga.solve(mga.taillard(41), method=method, threads=2, callback=fail_later)
    assert caught.value is error


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("method", ["auto", "beam", "anneal", "mga"])
@pytest.mark.slow
def test_ctrl_c_keeps_the_best_order(method, threads):
    shop = mga.taillard("ta111")
    timer = threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT])

    def start_timer(result):
        if len(result.history) == 1:
            timer.start()

    with pytest.raises(mga.Interrupted) as caught:
        mga.solve(shop, method=method, time_limit=100, threads=threads, callback=start_timer)
    check(caught.value.result, shop)
    assert caught.value.result.stop_reason == "interrupted"
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("mga")]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_another_signal_handlers_exception_comes_through():
    def time_out(*_):
        raise TimeoutError

    previous = signal.signal(signal.SIGALRM, time_out)
    shop = mga.taillard("ta081")
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.1)
        with pytest.raises(TimeoutError):
            mga.solve(shop, method="mga", time_limit=100)
    finally:
        signal.signal(signal.SIGALRM, previous)


def test_zero_tardiness_ends_the_run():
    shop = mga.generate(60, 5)
    due_dates = mga.Schedule(shop, range(60)).end[:, -1] + 150
    result = mga.solve(shop.replace(due_dates=due_dates), "tardiness", time_limit=60)
    assert (result.value, result.optimal, result.stop_reason) == (0, True, "optimal")


def test_random_floats_are_solved_to_the_optimum():
    shop = mga.Instance(np.random.default_rng(1).random((7, 4)))
    result = mga.solve(shop)
    assert result.optimal
    assert result.value == pytest.approx(brute_force(shop), rel=1e-14)


def test_small_decimal_weights_count_beside_a_huge_one():
    times, weights = [[1.5], [2], [1], [3], [2]], [1e9, 0.4, 0.1, 0.3, 0.2]
    shop = mga.Instance(times, weights=weights, due_dates=[2, 0, 0, 0, 0])
    result = mga.solve(shop, "weighted-tardiness")
    assert (result.value, result.optimal) == (6.0, True)
    blurred = mga.solve(
        shop.replace(times=np.divide(times, np.pi), due_dates=[1, 0, 0, 0, 0]), result.objective
    )
    assert (blurred.optimal, blurred.stop_reason) == (False, "completed")


@pytest.mark.parametrize("objective", ["flowtime", "makespan", "tardiness"])
def test_timestamps_as_dates_change_nothing(objective):
    shop, epoch = mga.generate(50, 5, due_dates="tight", release_dates=True), 1_700_000_000
    later = shop.replace(due_dates=shop.due_dates + epoch, release_dates=shop.release_dates + epoch)
    results = [mga.solve(each, objective, work_limit=2e7) for each in (shop, later)]
    assert results[0].sequence.tolist() == results[1].sequence.tolist()
    check(results[1], later)


def test_a_beam_that_ctrl_c_forestalls_proves_nothing(monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(threading.Thread, "start", interrupted)
    with pytest.raises(mga.Interrupted) as caught:
        mga.solve(mga.taillard("ta051"), "makespan", "beam", threads=2)
    assert caught.value.result.lower_bound < mga.best_known("ta051").makespan


@pytest.mark.parametrize("objective", ["flowtime", "makespan"])
@pytest.mark.parametrize("n_allowed", [0, 2])
def test_a_run_goes_on_with_the_threads_that_can_start(monkeypatch, objective, n_allowed):
    shop, start, started = mga.taillard("ta051"), threading.Thread.start, []
    alone = mga.solve(shop, objective, work_limit=1e8)

    def start_a_few(thread):
        started.append(thread)
        if len(started) > n_allowed:
            raise RuntimeError("can't start new thread")
        start(thread)

    monkeypatch.setattr(threading.Thread, "start", start_a_few)
    assert mga.solve(shop, objective, work_limit=1e8, threads=64).schedule == alone.schedule
    assert len(started) == n_allowed + 1


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux" or "LD_PRELOAD" in os.environ, reason="needs ulimit -v")
def test_a_run_goes_on_when_its_threads_have_used_up_the_address_space():
    solve = f"{sys.executable} -m mga solve ta111 --threads 64 --time-limit 1 --json"
    done = subprocess.run(["bash", "-c", f"ulimit -v 1000000; {solve}"], capture_output=True)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["gain"] > 0.1


@pytest.mark.parametrize("part", ["beam", "crossover", "annealing", "exact"])
def test_the_default_solver_works_without_any_one_part(part):
    shop, settings = mga.taillard("ta011"), mga.AutoSettings(**{part: False})
    result = mga.solve(shop, work_limit=1e8, settings=settings)
    check(result, shop)
    assert result.value < 1.003 * mga.best_known("ta011").flowtime


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"method": "magic"}, ValueError, "unknown method 'magic'"),
        ({"method": "rajendran", "objective": "makespan"}, ValueError, "for flowtime, not for"),
        ({"time_limit": 0}, ValueError, "time_limit must be above 0"),
        ({"time_limit": float("nan")}, ValueError, "time_limit must be finite"),
        ({"work_limit": "1"}, TypeError, "work_limit must be a number"),
        ({"threads": 0}, ValueError, "threads must be at least 1"),
        ({"seed": 1.5}, TypeError, "seed"),
        ({"initial": [0, 0]}, ValueError, "initial is not a permutation"),
        ({"initial": [[0, 1]]}, ValueError, "initial must be one order"),
        ({"callback": 3}, TypeError, "callback"),
        ({"memory_limit": 10}, ValueError, "memory_limit"),
        ({"settings": mga.GeneticSettings()}, TypeError, "takes a mga.AutoSettings"),
        ({"method": "neh", "settings": mga.BeamSettings()}, TypeError, "takes no settings"),
    ],
)
def test_bad_arguments_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        mga.solve([[1, 2], [3, 4]], **arguments)


@pytest.mark.parametrize(
    ("kind", "name", "value"),
    [
        (mga.GeneticSettings, "population_size", 1),
        (mga.GeneticSettings, "generations", -1),
        (mga.GeneticSettings, "crossover_probability", 1.1),
        (mga.GeneticSettings, "mutation_probability", float("nan")),
        (mga.GeneticSettings, "crossover", "cycle"),
        (mga.GeneticSettings, "patience", 1.5),
        (mga.GeneticSettings, "filtering", "no"),
        (mga.BeamSettings, "width", 0),
        (mga.AnnealSettings, "cold", 5),
        (mga.AutoSettings, "beam", 0),
    ],
)
def test_settings_out_of_range_are_named(kind, name, value):
    with pytest.raises((ValueError, TypeError), match=name):
        kind(**{name: value})


def test_a_population_too_large_for_the_memory_limit_is_refused():
    settings = mga.GeneticSettings(population_size=10**6)
    with pytest.raises(ValueError, match=r"population_size 1,000,000.*memory limit"):
        mga.solve(mga.taillard("ta111"), method="ga", settings=settings)
