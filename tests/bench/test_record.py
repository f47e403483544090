import json
import os
import shutil
from functools import partial
from pathlib import Path

import pytest

import mga
from mga import bench

FROZEN = Path(__file__).with_name("record-v1.jsonl")
SHOP = mga.Instance([[3, 2], [1, 4], [2, 2]], name="small")
run = partial(bench.run, workers=0)


def new_runs(*arguments, **options):
    made = []
    run(*arguments, **options, progress=lambda new, *_: made.append(new))
    return made


def test_version_1_opens_and_resumes(record):
    runs = bench.load(FROZEN)
    assert [(r.instance, r.method, r.value, r.error) for r in runs] == [
        ("ta001", "neh", 1286, None),
        ("small", "neh", 9, None),
        ("small", "unreliable", None, "RuntimeError: no licence"),
    ]
    assert mga.evaluate(mga.taillard(1), runs[0].sequence, "makespan") == 1286
    assert bench.report(FROZEN).rows[0].mean_gap == pytest.approx(8 / 1278)
    shutil.copy(FROZEN, record)
    assert not new_runs("neh", ["ta001", SHOP], objective="makespan", record=record)


def test_a_cut_anywhere_loses_and_repeats_nothing(record):
    campaign = partial(new_runs, "neh", SHOP, seeds=2, record=record)
    campaign()
    whole = record.read_bytes()
    ends = [index for index, byte in enumerate(whole) if byte == ord("\n")]
    near_ends = [end + offset for end in ends for offset in (-1, 0, 1)]
    for length in [0, 1, *near_ends, *range(50, len(whole), 97)]:
        record.write_bytes(whole[:length])
        n_kept = sum(end <= length for end in ends[1:])
        assert len(bench.load(record)) == n_kept
        assert [made.seed for made in campaign()] == [0, 1][n_kept:]
        lines = record.read_bytes().splitlines()
        assert [json.loads(line).get("seed") for line in lines] == [None, 0, 1]
        assert lines[: n_kept + 1] == whole.splitlines()[: n_kept + 1]


@pytest.mark.parametrize(
    "change",
    [
        {"instances": SHOP.replace(times=[[3, 2], [1, 4], [2, 2.5]])},
        {"instances": SHOP.replace(release_dates=[0, 1, 0])},
        {"objective": "makespan"},
        {"methods": bench.Method("anneal", label="it")},
        {"methods": bench.Method("beam", label="it", settings={"width": 2})},
        {"methods": bench.Method("beam", label="it", threads=2)},
        {"budgets": "2e4w"},
        {"seeds": [1]},
    ],
)
def test_any_change_is_a_new_run(change, record):
    first = {"methods": bench.Method("beam", label="it"), "instances": SHOP, "budgets": "1e4w"}
    assert len(new_runs(**first, record=record)) == 1
    assert not new_runs(**first | {"budgets": "10000w"}, record=record)
    assert len(new_runs(**first | change, record=record)) == 1
    assert len(bench.load(record)) == 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"job,cut\nA,1\n", "not a campaign record"),
        (b"notes", "not a campaign record"),
        (b'{"a":1}\n{"b"', "not a campaign record"),
        (b"\xff\x00" * 5000, "not a campaign record"),
        (b'{"format":"mga-bench","version":2}\n{"cut', "version 2.*upgrade"),
        (FROZEN.read_bytes().replace(b'"value":9', b'"value":"9"'), "line 3 is damaged: its value"),
        (FROZEN.read_bytes().replace(b'"value":9', b'"val'), "line 3 is damaged"),
    ],
    ids=range(7),
)
def test_other_files_are_refused_and_left_intact(content, message, record):
    record.write_bytes(content)
    for use in (bench.load, lambda path: run("neh", SHOP, record=path)):
        with pytest.raises(ValueError, match=message):
            use(record)
    assert record.read_bytes() == content


def test_joined_records_and_unknown_fields(record):
    run("cds", SHOP, record=record)
    record.write_bytes(FROZEN.read_bytes() + record.read_bytes().replace(b'{"key', b'{"x":1,"key'))
    assert [made.method for made in bench.load(record)] == ["neh", "neh", "unreliable", "cds"]


def test_a_record_in_use_can_be_read_but_not_written(record):
    def meanwhile(made, n_done, n_runs):
        assert len(bench.load(record)) == n_done
        with pytest.raises(ValueError, match="in use by another campaign"):
            run("cds", SHOP, record=record)

    assert run("neh", SHOP, seeds=2, record=record, progress=meanwhile) == bench.load(record)


def test_a_full_disk_stops_the_campaign(record, monkeypatch):
    def full(_):
        raise OSError("no space")

    run("neh", SHOP, record=record)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        with pytest.raises(OSError, match="no space"):
            bench.run("neh", SHOP, seeds=4, record=record, workers=1)
    assert [made.error for made in run("neh", SHOP, seeds=4, record=record)] == [None] * 4
