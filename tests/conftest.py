import os
import pickle
import signal

import pytest

import mga
from mga._evaluators import choice
from mga._readers.workbook import workbook, workbook_child

# A shell's background job inherits an ignored Ctrl-C, and the tests that send one would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)
# Containers often set this, and each of the many Pythons that tests start would compile all of mga.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


@pytest.fixture(autouse=True)
def _workbooks_are_read_in_this_process(request, monkeypatch):
    """To start a process takes ten times as long as to read a small workbook."""

    def ask(data, wanted, forms):
        answer = workbook_child.answer(data, wanted, forms, workbook_child.LIMITED)
        return pickle.loads(pickle.dumps(answer))

    if not request.node.get_closest_marker("workbook_process"):
        monkeypatch.setattr(workbook, "_ask_child", ask)


@pytest.fixture
def use_backend(monkeypatch):
    """Switch the backend for shops that have not been used yet."""
    return lambda name: monkeypatch.setattr(choice, "backend", lambda: name)


@pytest.fixture(params=mga.info()["backends"])
def backend(request, use_backend):
    use_backend(request.param)
    return request.param
