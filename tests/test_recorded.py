import json
import sys

import pytest
import recorded


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="another maths library may round otherwise")
@pytest.mark.parametrize("name", recorded.SHOPS | recorded.LINES)
def test_seeded_runs_are_as_recorded(name):
    record = json.loads(recorded.RECORD.read_text())
    expected = {run: found for run, found in record.items() if run.startswith(f"{name}: ")}
    assert {f"{name}: {run}": found for run, found in recorded.outcomes(name).items()} == expected
