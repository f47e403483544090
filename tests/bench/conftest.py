import importlib
import os
import subprocess
import sys
from pathlib import Path

import pytest

import mga

HERE = Path(__file__).parent


@pytest.fixture
def record(tmp_path):
    return tmp_path / "runs.jsonl"


@pytest.fixture
def solvers(monkeypatch):
    """The module of test solvers, under a name that other processes can import too."""
    monkeypatch.syspath_prepend(HERE)
    monkeypatch.setenv(
        "PYTHONPATH", os.pathsep.join([str(HERE), str(Path(mga.__file__).parents[1])])
    )
    return importlib.import_module("bench_solvers")


@pytest.fixture
def python(solvers):
    """Starts Python processes, and ends those that are left after the test."""
    started = []

    def start(*arguments, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
        started.append(subprocess.Popen([sys.executable, *map(str, arguments)], **options))
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()
