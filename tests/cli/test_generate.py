from pathlib import Path

import pytest

import mga

EXTRAS = ("--weights", "--due-dates", "tight", "--release-dates")


def test_text_has_a_row_per_machine(command):
    rows = [" ".join(map(str, row)) for row in mga.generate(4, 2, "bottleneck", 5).times.T]
    out = command("generate", 4, 2, "--kind", "bottleneck", "--seed", 5).out
    assert out.splitlines() == ["4 2", *rows]


def test_weights_and_dates_are_printed_as_csv(command):
    out = command("generate", 4, 2, *EXTRAS).out
    assert out.startswith("job,M1,M2,weight,due_date,release_date\nJ1,")
    shop = mga.generate(4, 2, weights=True, due_dates="tight", release_dates=True)
    assert mga.read(out.encode()) == shop


@pytest.mark.filterwarnings("ignore::mga.ReadWarning")
@pytest.mark.parametrize("size", [(1, 1), (1, 4), (4, 1), (2, 2), (3, 6), (6, 3), (30, 5)])
@pytest.mark.parametrize("name", ["new.txt", "new.csv", "new.json"])
def test_files_read_back_the_same(command, size, name):
    assert command("generate", *size, "--output", name).out == ""
    assert mga.read(name) == mga.generate(*size)


@pytest.mark.parametrize("name", ["new.csv", "new.XLSX", "new.json"])
def test_weights_and_dates_read_back_the_same(command, name):
    command("generate", 12, 3, *EXTRAS, "--output", name)
    shop = mga.generate(12, 3, weights=True, due_dates="tight", release_dates=True)
    assert mga.read(name) == shop


def test_text_cannot_hold_weights(command):
    assert "holds only times" in command.refusal("generate", 4, 2, "--weights", "-o", "new.txt")
    assert not Path("new.txt").exists()
