"""Writing the files: their order, Ctrl-C, and failures."""

import gc
import os
import signal
import sys
import zipfile
from pathlib import Path

import pytest

import mga
from mga._writers import work_lists

FILES = ("-o", "plan.xlsx", "--gantt", "plan.html", "-o", "plan.json", "-o", "plan.csv")


@pytest.fixture
def press(monkeypatch):
    """Has Ctrl-C pressed so many times in the middle of the workbook."""
    before, heading = signal.signal(signal.SIGINT, signal.default_int_handler), work_lists._heading

    def arrange(times):
        presses = iter(range(times))

        def interrupted(*arguments):
            for _ in presses:
                signal.raise_signal(signal.SIGINT)
            return heading(*arguments)

        monkeypatch.setattr(work_lists, "_heading", interrupted)

    yield arrange
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


def test_the_quick_formats_come_first(command):
    notes = command("solve", "shop.csv", *FILES).err.splitlines()[1:]
    assert notes == [f"Wrote plan.{kind}" for kind in ("json", "csv", "html", "xlsx")]


def test_a_long_write_is_announced(command):
    err = command("evaluate", "ta111", "-o", "plan.xlsx").err
    assert err == "Writing plan.xlsx (1 of 1)\nWrote plan.xlsx\n"


def test_ctrl_c_lets_the_files_be_finished(command, press):
    press(1)
    status, _, err = command("solve", "shop.csv", *FILES, "-o", "copy.xlsx")
    assert (status, "Ctrl-C again" in err) == (130, True)
    for name in ("plan.xlsx", "copy.xlsx", "plan.csv", "plan.json"):
        assert command.json("evaluate", "shop.csv", "--order", name)["value"] == 21


def test_a_second_ctrl_c_gives_up_only_what_is_left(command, press):
    Path("plan.xlsx").write_text("old")
    press(2)
    status, _, err = command("solve", "shop.csv", *FILES)
    assert (status, err.splitlines()[-2:]) == (130, ["Not written: plan.xlsx", "Interrupted."])
    assert (mga.read_result("plan.json").value, Path("plan.xlsx").read_text()) == (21, "old")
    assert not [name for name in os.listdir() if name.startswith(".")]


@pytest.mark.parametrize("words", ["solve shop.csv -o plan.xlsx", "template plan.xlsx"])
@pytest.mark.parametrize("fault", [MemoryError, KeyboardInterrupt])
def test_a_workbook_that_fails_prints_no_traceback(command, monkeypatch, words, fault):
    def fail(*_):
        raise fault

    unraisable = []
    monkeypatch.setattr(sys, "unraisablehook", unraisable.append)
    monkeypatch.setattr(zipfile.ZipFile, "writestr", fail)
    assert command(*words.split()).status in (2, 130)
    gc.collect()
    assert (unraisable, Path("plan.xlsx").exists()) == ([], False)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the size of files")
@pytest.mark.parametrize("size", [300, 3000, 7000])
def test_a_full_disk_is_one_error(command, monkeypatch, size):
    import resource

    unraisable, limits = [], resource.getrlimit(resource.RLIMIT_FSIZE)
    monkeypatch.setattr(sys, "unraisablehook", unraisable.append)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        status, _, err = command("solve", "shop.csv", "-o", "plan.xlsx", "-o", "plan.csv")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    gc.collect()
    error = "mga: error: plan.xlsx: cannot be written: File too large"
    assert (status, err.splitlines()[1:], unraisable) == (2, ["Wrote plan.csv", error], [])
