import json
from pathlib import Path
from typing import NamedTuple

import pytest

from mga._cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


class Command:
    """Runs `mga` in this process."""

    def __init__(self, capsys):
        self._capsys = capsys

    def __call__(self, *words):
        status = main([str(word) for word in words])
        return Outcome(status, *self._capsys.readouterr())

    def json(self, *words):
        outcome = self(*words, "--json")
        assert outcome.status == 0, outcome.err
        return json.loads(outcome.out)

    def refusal(self, *words):
        """The one error message of a run that must be refused."""
        status, out, err = self(*words)
        *notes, message = err.splitlines()
        assert (status, out) == (2, "")
        assert all(note.startswith(("Read ", "Note: ")) for note in notes)
        assert message.startswith("mga: error: ")
        return message.removeprefix("mga: error: ")


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """The command, in a folder with shop.csv, whose best order is B, C, A."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    Path("shop.csv").write_text("job,Cut,Sew\nA,3,2\nB,1,4\nC,2,2\n")
    Path("dated.csv").write_text("job,Cut,Sew,weight,due\nA,3,2,5,5\nB,1,4,1,9\nC,2,2,2,7\n")
    return Command(capsys)


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr("mga._cli.solve.solve", lambda *_, **__: pytest.fail("it searched"))
