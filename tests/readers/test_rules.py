"""The line's rules inside one table, in benchmark text and in JSON."""

import json

import numpy as np
import pytest

import mga
from mga._problem.line.arguments import as_plain

pytestmark = pytest.mark.filterwarnings("error::mga.ReadWarning")

TIMES = [[14, 31, 6], [9, 42, 11], [23, 17, 8], [12, 26, 19]]
JOBS, STAGES = ["Gate", "Rail", "Frame", "Shelf"], ["Cut", "Weld", "Paint"]
SETUPS = (np.arange(48).reshape(3, 4, 4) * (1 - np.eye(4, dtype=int))).tolist()
EXTRA = [[5, 10, 2], [8, 4, 2], [3, 12, 6], [5, 5, 7]]
WAITS = [row[:2] for row in EXTRA]
OWN_SETUPS = {
    "initial_setups": np.transpose(EXTRA).tolist(),
    "setup_times": (np.transpose(EXTRA)[:, None, :] * (1 - np.eye(4, dtype=int))).tolist(),
}
COUNTS = {"machines_per_stage": [1, 3, 2]}


def lines(*tables):
    return "".join(" ".join(map(str, row)) + "\n" for table in tables for row in table)


def wide(header, pattern="{j},{t[0]},{t[1]},{t[2]}"):
    rows = (pattern.format(j=j, t=t, x=x) for j, t, x in zip(JOBS, TIMES, EXTRA, strict=True))
    return "\n".join([header, *rows])


def long(header, pattern):
    rows = (
        pattern.format(
            j=JOBS[j],
            s=STAGES[k],
            t=TIMES[j][k],
            x=EXTRA[j][k],
            w=[*WAITS[j], ""][k],
            n=[1, 3, 2][k],
        )
        for j in range(4)
        for k in range(3)
    )
    return "\n".join([header, *rows])


def shop(**keys):
    return json.dumps({"n_jobs": 4, "times": TIMES} | keys)


PLAIN, BY_JOB, BY_MACHINE = wide("Job,Cut,Weld,Paint"), lines(TIMES), lines(np.transpose(TIMES))
PAIRS = lines([[x for pair in enumerate(row) for x in pair] for row in TIMES])
SSD = "SSD\n" + "".join(f"M{k}\n{lines(table)}" for k, table in enumerate(SETUPS))


@pytest.mark.parametrize(
    ("text", "rules"),
    [
        (f"4\n3\n{BY_JOB}{lines(*SETUPS)}", {"setup_times": SETUPS}),
        (f"4 3\n{PAIRS}{SSD}", {"setup_times": SETUPS}),
        (f"4 3\n{BY_MACHINE}Setup times\n{lines(SETUPS[1])}", {"setup_times": SETUPS[1]}),
        (f"4 3\n{BY_JOB}setup times:\n{lines(EXTRA)}", OWN_SETUPS),
        (f"4\n3\n1 3 2\n{BY_JOB}", COUNTS),
        (f"4\t3\n1\t3\t2\t\n{BY_MACHINE}", COUNTS),
        (f"4\n3\n1 3 2\n{BY_JOB}{lines(*SETUPS)}", COUNTS | {"setup_times": SETUPS}),
        (f"4 3\nmachines per stage: 1 3 2\n{BY_JOB}buffers: 0 2", COUNTS | {"buffers": [0, 2]}),
        (f"4 3\n{BY_JOB}Transport times\n{lines(WAITS)}", {"min_waits": WAITS}),
        *(
            (f"{PLAIN}\n{name},1,3,2", COUNTS)
            for name in ("Number of machines", "Machines", "Anzahl Maschinen", "Parallel stations")
        ),
        (
            f"{PLAIN}\nBuffer,2,unlimited,\nTransport time,1,4,\nBusy until,0,5,9",
            {"buffers": [2, None], "min_waits": [1, 4], "ready_times": [0, 5, 9]},
        ),
        (wide("Job,Cut,Weld,Paint\nSetup time,5,3,2"), {"setup_times": [5, 3, 2]}),
        (
            wide("Job,Cut,Weld,Paint,Family", "{j},{t[0]},{t[1]},{t[2]},F{x[0]}")
            + "\nChangeover,5,3,2,",
            {"setup_times": [5, 3, 2], "families": ["F5", "F8", "F3", "F5"]}
            | {"family_names": ["F5", "F8", "F3"]},
        ),
        (
            "Stage,Gate,Rail,Frame,Shelf,Machines\nCut,14,9,23,12,1\nWeld,31,42,17,26,3\n"
            "Paint,6,11,8,19,2",
            COUNTS,
        ),
        (
            "Stage,Machine,P1,P2,P3,P4\nCut,1,14,9,23,12\nWeld,1,31,42,17,26\nWeld,2,31,42,17,26\n"
            "Paint,1,6,11,8,19",
            {"machines_per_stage": [1, 2, 1]},
        ),
        (
            wide("Job,Cut,Weld,Weld,Paint", "{j},{t[0]},{t[1]},{t[1]},{t[2]}"),
            {"machines_per_stage": [1, 2, 1]},
        ),
        *(
            (wide(header, "{j},{t[0]},{x[0]},{t[1]},{x[1]},{t[2]}"), {rule: WAITS})
            for header, rule in (
                ("Job,Cut,Transport,Weld,Wartezeit,Paint", "min_waits"),
                ("Job,M1,Lag 1,M2,Lag 2,M3", "min_waits"),
                ("Job,Cut,Max wait,Weld,Shelf life,Paint", "max_waits"),
            )
        ),
        (
            wide(
                "Job,Cut,Weld,Paint,Wait before Paint,Wait after Cut",
                "{j},{t[0]},{t[1]},{t[2]},{x[1]},{x[0]}",
            ),
            {"min_waits": WAITS},
        ),
        *(
            (wide(header, "{j},{x[0]},{t[0]},{x[1]},{t[1]},{x[2]},{t[2]}"), OWN_SETUPS)
            for header in (
                "Job,Setup Cut,Cut,Setup Weld,Weld,Setup Paint,Paint",
                "Job,Setup 1,Time 1,Setup 2,Time 2,Setup 3,Time 3",
            )
        ),
        (long("Job,Machine,Setup time,Processing time", "{j},{s},{x},{t}"), OWN_SETUPS),
        (long("Job,Machine,Time,Transport time", "{j},{s},{t},{w}"), {"min_waits": WAITS}),
        (long("Job,Stage,Time,Number of machines", "{j},{s},{t},{n}"), COUNTS),
        (shop(machines=[2, 3, 2]), {"machines_per_stage": [2, 3, 2]}),
        (json.dumps(COUNTS | {"processing_times": TIMES}), COUNTS),
        (shop(no_wait=True), {"max_waits": [0, 0]}),
        (shop(transport_times=[2, 3], blocking=False), {"min_waits": [2, 3]}),
        (shop(setups=SETUPS), {"setup_times": SETUPS}),
        (shop(setup_times=EXTRA), OWN_SETUPS),
        (shop(time_unit="min", rules={"min_waits": ["1 h", 2]}), {"min_waits": [60, 2]}),
        (
            shop(machine_names=STAGES, stages=[{"name": "Weld", "machines": 3, "buffer": 0}]),
            {"machines_per_stage": [1, 3, 1], "buffers": [None, 0]},
        ),
    ],
)
def test_rules_are_read(text, rules):
    found = mga.read(text.encode())
    assert found.times.tolist() == TIMES
    assert {name: as_plain(value) for name, value in found._line().items()} == rules


@pytest.mark.parametrize(
    ("before", "after", "by_job"),
    [
        ("3\n3\n2 1 3\n", "", True),
        ("3 3\n2 1 3\n", "", False),
        ("3\n3\n90 80 70\n", "", True),
        ("3\n3\n", lines(*np.array(SETUPS)[:, :3, :3]), True),
    ],
)
def test_a_square_benchmark_lies_as_its_layout_says(before, after, by_job):
    found = mga.read(f"{before}{lines(TIMES[:3])}{after}".encode()).times
    assert (found if by_job else found.T).tolist() == TIMES[:3]


def test_machines_of_a_stage_in_long_form_keep_their_names():
    rows = "Job,Stage,Machine,Time\nA,Cut,Saw,3\nA,Weld,W1,5\nA,Weld,W2,5\n"
    found = mga.read((rows + "B,Cut,Saw,4\nB,Weld,W1,6\nB,Weld,W2,6").encode())
    assert (found.times.tolist(), found.machines) == ([[3, 5], [4, 6]], (("Saw",), ("W1", "W2")))


def test_many_jobs_with_setups_of_their_own_take_no_table_of_pairs():
    rows = "".join(f"J{job},{job % 3},9,{job % 2},8\n" for job in range(2000))
    found = mga.read(f"Job,Setup Cut,Cut,Setup Weld,Weld\n{rows}".encode())
    assert found.setup_times.shape == (2, 6, 6)
    assert mga.Schedule(found, range(2000)).setup[:4].tolist() == [[0, 0], [1, 1], [2, 0], [0, 1]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"4\n3\n{BY_JOB}{lines(*SETUPS[:2])}", "for 2 of the 3 machines"),
        (f"4 3\n{PAIRS}SSD\n", "none follow"),
        (f"4 3\n{BY_JOB}buffers: 1 2 3 4 5", "line 6 has 5 values"),
        (f"{PLAIN}\nMachines,1,0,2", r"cell C6 .* not a whole number from 1"),
        (shop(buffers=[1, 2, 3]), "buffers has 3 values for 2 gaps"),
        (shop(version=4, job_names=JOBS), "upgrade mga"),
        (shop(shifts="Mon-Fri 06:00-14:00"), "needs the plan's start"),
    ],
)
def test_faulty_rules_are_refused(text, cause):
    with pytest.raises(mga.ReadError, match=cause):
        mga.read(text.encode())


def test_json_gives_back_every_argument():
    given = mga.Instance(
        TIMES[:3],
        job_names=["Total", "Machines", "007"],
        machine_names=["Due", "Setup", "Weld"],
        due_dates=[5, -1, 9.5],
        families=["a", "b", "a"],
        setup_times={"a": {"b": 1.5}, "b": {"a": 2}},
        initial_setups={"a": 1, "b": 0},
        anticipatory=False,
        buffers=[None, 1],
        min_waits=WAITS[:3],
        ready_times=[0, [1, 2], 3],
        skip_zeros=True,
        breaks=[(4, 5)],
        machines_per_stage=[1, 2, 1],
        unit_names=[["x"], ["y", "z"], ["w"]],
        downtime={"z": [(7, 8)]},
        start="2030-03-04 06:00",
        time_unit="h",
        job_columns={"Customer": ["=A1", None, 7]},
    )
    node = {name: as_plain(value) for name, value in given._arguments().items()}
    node |= {"version": 2, "start": given.start.isoformat()}
    for document in (node, {"version": 2, "timetable": [], "instance": node}):
        found = mga.read(json.dumps(document).encode())
        assert (found, found._annotations()) == (given, given._annotations())


def test_other_columns_are_carried_as_they_are_written():
    table = b"Job,Customer,Cut (h),Sew (h),Price,Drawing\nA,=X,1,2,9.5,007\nB,,3,4,8,12"
    found = mga.read(table, columns=["Price=label", "Drawing=label"])
    assert found.time_unit == "h"
    assert dict(found.job_columns) == {
        "Customer": ("=X", None),
        "Price": (9.5, 8),
        "Drawing": ("007", 12),
    }
