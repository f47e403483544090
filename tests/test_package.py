"""The package as a whole: imports, backends, processes and memory."""

import gc
import multiprocessing
import os
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import pytest

import mga
from mga._search.runtime.incumbent import Incumbent

PACKAGE = Path(mga.operators.__file__).parent


def python(code, cwd=None, **environment):
    command = [sys.executable, *code]
    return subprocess.run(
        command, cwd=cwd, env=os.environ | environment, capture_output=True, text=True
    )


def test_import_loads_nothing_heavy():
    code = "import sys; old = set(sys.modules); import mga; print(*set(sys.modules) - old)"
    loaded = {name.partition(".")[0] for name in python(["-c", code]).stdout.split()}
    assert {name for name in loaded - sys.stdlib_module_names if name[0] != "_"} <= {
        "mga",
        "numpy",
        "cython_runtime",
    }
    assert "mga" in loaded


def test_a_first_run_spends_none_of_its_time_on_imports():
    code = """
import sys, mga
old = set(sys.modules)
times = [[(job * 7 + stage * 3) % 11 + 1 for stage in range(4)] for job in range(30)]
mga.solve(times[:9], work_limit=1e6, threads=2)
for rules in {}, {"buffers": 0}, {"max_waits": 0}, {"machines_per_stage": [2] * 4}:
    shop = mga.Instance(times, due_dates=range(30), **rules)
    for objective in "flowtime", "makespan", "tardiness":
        mga.solve(shop, objective, work_limit=1e6)
print(sorted(set(sys.modules) - old))
"""
    assert python(["-c", code], MGA_BACKEND="").stdout == "[]\n"


def test_the_environment_forces_a_backend():
    code = ["-c", "import mga; print(mga.info()['backend'])"]
    assert python(code, MGA_BACKEND="baseline").stdout == "baseline\n"
    refused = python(["-m", "mga", "solve", "ta001"], MGA_BACKEND="quantum")
    assert refused.returncode == 2
    assert "MGA_BACKEND is 'quantum'" in refused.stderr
    assert "Traceback" not in refused.stderr


def test_an_uncompiled_checkout_uses_the_installed_copy_or_explains_itself(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "mga", ignore=shutil.ignore_patterns("*.so", "*.pyd"))
    code = "import mga; print(mga.evaluate([[2]], [0]))"
    assert python(["-c", code], tmp_path, PYTHONPATH=str(PACKAGE.parent)).stdout == "2\n"
    alone = python(["-S", "-c", code], tmp_path, PYTHONPATH="")
    assert "Run `pip install .`" in alone.stderr


def test_solving_needs_no_data_files(tmp_path):
    """As in a frozen application, which is packed with only the modules."""
    data = shutil.ignore_patterns("parameters", "*.csv", "*.html", "*.css", "*.js", "*.c", "*.pyx")
    shutil.copytree(PACKAGE, tmp_path / "mga", ignore=data)
    code = """
import mga
shop = mga.generate(40, 20, seed=1)
result = mga.solve(shop, "makespan", work_limit=5e8)
mga.write_timetable(result, "plan.xlsx")
print(result.value == mga.evaluate(shop, result.sequence, "makespan"))
mga.write_gantt(result, "plan.html")
"""
    run = python(["-c", code], tmp_path, PYTHONPATH="")
    assert run.stdout == "True\n", run.stderr
    assert "plans may be a little worse" in run.stderr
    assert "page.html, which this copy of mga lacks" in run.stderr


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("start", ["fork", "spawn"])
@pytest.mark.slow
def test_worker_processes_give_the_same_results(start):
    if start not in multiprocessing.get_all_start_methods():
        pytest.skip(f"no {start} here")
    solve = partial(mga.solve, work_limit=3e7, threads=2)
    shops = [mga.generate(30, 5, seed=seed) for seed in range(2)]
    expected = [solve(shop).schedule for shop in shops]  # Threads have run before the fork.
    with ProcessPoolExecutor(2, multiprocessing.get_context(start)) as pool:
        assert [result.schedule for result in pool.map(solve, shops)] == expected


def test_a_runs_memory_is_freed_without_waiting_for_the_garbage_collector():
    def count():
        return sum(type(item) is Incumbent for item in gc.get_objects())

    gc.collect()
    gc.disable()
    try:
        before = count()
        for method in ("auto", "beam", "anneal", "mga"):
            mga.solve(mga.generate(26, 5), method=method, work_limit=4e7, callback=lambda _: None)
        assert count() == before
    finally:
        gc.enable()
