"""A short seeded run of `reader_fuzzer`, and what longer runs have found."""

import runpy
from pathlib import Path

import pytest

FUZZER = runpy.run_path(str(Path(__file__).with_name("reader_fuzzer.py")))


@pytest.mark.slow
@pytest.mark.workbook_process
def test_damaged_files_are_read_or_refused():
    outcomes = {FUZZER["check"](*FUZZER["case"](number)) for number in range(1000)}
    assert outcomes == {True, False}
