"""Forms that few files have: what each gives, what is assumed of it, or why it is refused."""

# ruff: noqa: E501  (A table is easier to read on one line.)

import io
import json
import pickle
from decimal import Decimal

import pandas as pd
import pytest

import mga
from mga._problem.line.arguments import as_plain

START = {"start": "2030-03-04 06:00"}  # A Monday.
JOBS = "Job,Cut (h),Sew (h)\nA,3,2\nB,1,4"
TIMES = [[3, 2], [1, 4]]
SHOP = {"job_names": ["A", "B"], "machine_names": ["Cut", "Sew"], "times": TIMES}
ORDERS = "Order,Product,Quantity\nA,P,2\nB,Q,3"
PRODUCTS = "Product,Family,Cut (min/pc),Sew (min/pc)\nP,x,1,2\nQ,y,3,4"
PLANT = {"orders": ORDERS, "products": PRODUCTS}
SAWS = "Stage,Machine\nCut,Saw 1\nCut,Saw 2\nSew,Singer"


def long(header, *cells):
    rows = zip(("A,Cut,3", "A,Sew,2", "B,Cut,1", "B,Sew,4"), cells, strict=True)
    return "\n".join([f"Job,Machine,Time,{header}", *map(",".join, rows)])


def shop(**keys):
    return json.dumps(SHOP | keys)


@pytest.fixture
def check(tmp_path):
    """For one text, or for several by the names of their files."""

    def reading(source, options):
        if isinstance(source, str):
            return mga.check(source.encode(), **options)
        for name, text in source.items():
            (tmp_path / (name if "." in name else f"{name}.csv")).write_text(text, "utf-8")
        return mga.check(tmp_path, **options)

    return reading


# The source, its options, what the shop must have, and a part of the one doubt if there is any.
# fmt: off
READ = {
    "due dates on one of a job's rows": (long("Due", "9", "", "", "6"), {}, {"due_dates": [9, 6]}, None),
    "a job that is done in all its rows": (long("Status", "done", "done", "open", "open"), {}, {"times": [[1, 4]]}, "2 rows (2, 3) with 'done'"),
    "a job that is done in one row": (long("Status", "done", "open", "open", "open"), {}, {"times": TIMES}, "'Status' can be left out"),
    "a column of answers that closes orders": ("Job,Cut,Sew,Done\nA,3,2,yes\nB,1,4,no", {}, {"times": [[1, 4]]}, "1 row (2) with 'yes'"),
    "alternatives in long form": ("Job,Machine,Time\nA,Mix,1\nA,Filler 1,3\nB,Mix,2\nB,Filler 2,4", {}, {"machine_times": [None, [[3, None], [None, 4]]]}, "stand side by side"),
    "sorted machines in long form": ("Job,Machine,Time\nA,M1,1\nA,M10,3\nA,M2,2\nB,M1,4\nB,M10,6\nB,M2,5", {}, {"times": [[1, 2, 3], [4, 5, 6]]}, "visited by their numbers"),
    "shuffled rows in long form": ("Job,Machine,Time\nA,M1,3\nA,M2,2\nB,M2,4\nB,M1,1", {"jobs": "long"}, {"times": TIMES}, "visited by their numbers"),
    "a due date among the machines": ("Job,Machine,Time\nA,Cut,3\nA,Due,9\nB,Cut,1\nB,Due,6", {}, {"times": [[3, 9], [1, 6]]}, "'Due' is a machine"),
    "sorted machines": ("Job,M1,M10,M2\nA,1,3,2\nB,4,6,5", {}, {"times": [[1, 2, 3], [4, 5, 6]]}, "visited by their numbers"),
    "unsorted machines": ("Job,M2,M1,M3\nA,1,3,2\nB,4,6,5", {}, {"times": [[1, 3, 2], [4, 6, 5]]}, "as they stand"),
    "totals in any language": ("Job,Cut,Sew,Kokku\nA,3,2,5\nB,1,4,5\nC,2,7,9", {}, {"times": [*TIMES, [2, 7]]}, "'Kokku' holds totals"),
    "totals that are kept": ("Job,Cut,Sew,Total\nA,3,2,5\nB,1,4,5", {"keep_totals": True}, {"times": [[3, 2, 5], [1, 4, 5]]}, None),
    "minutes and seconds": ("Job,Cut (min),Sew (min)\nA,1:30,2\nB,0:45,4", {}, {"times": [[1.5, 2], [0.75, 4]]}, "is in m:ss"),
    "a wait in minutes and seconds": ({"jobs": JOBS, "stages": "Stage,Wait (min)\nCut,7:30\nSew,"}, {}, {"min_waits": [0.125]}, "are m:ss"),
    "numbered setups after the times": ("Job,Cut,Sew,Pack,Setup 1,Setup 3\nA,3,2,1,5,7\nB,1,4,1,6,8", {}, {"initial_setups": [[5, 6], [0, 0], [7, 8]]}, None),
    "dates in UTC": ("Job,Cut (h),Due\nA,3,2030-03-04T16:00:00Z\nB,1,2030-03-04T09:00:00Z", START, {"due_dates": [10, 3]}, "clock is UTC"),
    "waits by product": (PLANT | {"waits": "Product,Cut (min)\nP,5\nQ,7"}, {}, {"min_waits": [[5], [7]]}, None),
    "setups by product and stage": (PLANT | {"setups": "Product,Stage,Setup (min)\nP,Cut,5\nP,Sew,6\nQ,Cut,7\nQ,Sew,8"}, {}, {"initial_setups": [[5, 7], [6, 8]]}, None),
    "times without an order": ({"orders": "Order,Quantity,Due\nA,1,9\nB,1,6", "times": JOBS + "\nC,1,1"}, {"time_unit": "h", "quantity_column": "Quantity"}, {"times": TIMES}, "'C' can be left out"),
    "a list of stages in another order": ({"jobs": JOBS, "stages": "Stage,Machines\nSew,2\nCut,1"}, {}, {"times": TIMES, "machines_per_stage": [1, 2]}, "visited as in the times"),
    "machines' times in another order": ({"jobs": "Job,Singer,Saw 1,Saw 2\nA,2,3,5\nB,4,1,6", "stages": "Step,Stage,Machine\n1,Cut,Saw 1\n1,Cut,Saw 2\n2,Sew,Singer"}, {}, {"machine_times": [[[3, 5], [1, 6]], None]}, None),
    "a start with its time apart": ({"jobs": "Job,Cut (h),Due\nA,3,2030-03-04 16:00\nB,1,2030-03-04 09:00", "settings": "Start date,2030-03-04\nStart time,06:00"}, {}, {"due_dates": [10, 3]}, None),
    "no shifts to finish within": ({"jobs": JOBS, "stages": "Stage,Within shift\nCut,yes\nSew,no"}, {}, {"max_pauses": None}, "no operation needs to finish"),
    "records in a file of their own": ({"orders.json": '[{"order": "A", "product": "P", "quantity": 2}, {"order": "B", "product": "Q", "quantity": 3}]', "products": PRODUCTS}, {}, {"times": [[2, 4], [9, 12]]}, None),
    "benchmark text beside a table": ({"a.txt": "3 2\n5 1 8\n2 6 4", "b": JOBS}, {"instance": "b"}, {"times": TIMES}, None),
    "a plan in the shop's folder": ({"jobs": JOBS, "plan.json": '{"timetable": []}'}, {}, {"times": TIMES}, None),
    "wrapped lines": ("2 3\n1 2 3 4\n5 6", {"jobs": "rows"}, {"times": [[1, 2, 3], [4, 5, 6]]}, None),
    "a split frame in JSON": ('{"columns": ["Job", "Cut", "Sew"], "data": [["A", 3, 2], ["B", 1, 4]]}', {}, {"times": TIMES}, None),
    "times by job in JSON": ('{"times": {"J1": [3, 2], "J2": [1, 4]}}', {}, {"times": TIMES}, None),
    "times by job and stage in JSON": ('{"times": {"A": {"Cut": 3, "Sew": 2}, "B": {"Cut": 1, "Sew": 4}}}', {}, {"times": TIMES}, None),
    "records with nested times": ('[{"job": "A", "times": {"Cut": 3, "Sew": 2}}, {"job": "B", "times": {"Cut": 1, "Sew": 4}}]', {}, {"times": TIMES}, None),
}

REFUSED = {
    "two due dates for one job": (long("Due", "9", "8", "6", "6"), {}, "rows 2 and 3 give one job two due dates"),
    "nothing left to plan": ("Job,Cut,Status\nA,3,done\nB,1,cancelled", {}, "nothing to plan"),
    "dates without a start": ("Job,Cut (h),Bis\nA,3,2030-03-04", {"due_column": "Bis"}, "holds calendar dates; to use them, give start"),
    "times of day among numbers": ("Job,Cut (h),Due\nA,3,08:00\nB,1,5", START, "mixes times of day"),
    "two columns of one name": ("Job,Cut,X,X\nA,3,2,1\nB,1,4,2", {"due_column": "X"}, "several columns are called 'X'"),
    "a sheet of a text": (JOBS, {"sheet": 1}, "this is not a workbook"),
    "an unknown encoding": (JOBS, {"encoding": "klingon"}, "'klingon' is not a known text encoding"),
    "a wrong encoding": ("Job,Säge\nA,1", {"encoding": "ascii"}, "byte 6 is not valid 'ascii'"),
    "a cut workbook": ("PK\x03\x04 and no more", {}, "damaged or cut short"),
    "an empty folder": ({}, {}, "the folder has 0 tables"),
    "files of words": ({"a": "Note\nlater", "b": "Remark\nsoon"}, {}, "none holds a number"),
    "neither yes nor no": ({"jobs": JOBS, "stages": "Stage,No idle\nCut,maybe\nSew,no"}, {}, "cell B2 .* is neither yes nor no"),
    "a speed that is no factor": ({"jobs": JOBS, "stages": "Stage,X\nCut,900\nSew,1"}, {"columns": {"X": "speed"}}, "cell B2 .* is no relative speed"),
    "two buffers for one stage": ({"jobs": JOBS, "stages": "Stage,Machine,Buffer\nCut,a,1\nCut,b,2\nSew,c,"}, {}, "cell C3 .* differs from '1'"),
    "buffers in two lists": ({"jobs": JOBS, "a": "Stage,Buffer\nCut,1\nSew,", "b": "Stage,Buffer\nCut,2\nSew,"}, {}, "gives buffers a second time"),
    "a job that is listed twice": ({"jobs": JOBS, "dates": "Job,Due\nA,1\nB,2\nA,3"}, {}, "cell A4 .* is listed twice"),
    "a date for an unknown job": ({"jobs": JOBS, "dates": "Job,Due\nA,1\nB,2\nC,3"}, {}, "cell A4 .* has no times"),
    "an unknown meaning": ({"jobs": JOBS, "columns": "Column,Meaning\nJob,whatnot"}, {}, "cell B2 .* is no meaning"),
    "two starts": ({"jobs": JOBS, "a": "Start,2030-03-04", "b": "Start,2030-03-05"}, {}, "differs from the start"),
    "a shift without days": ({"jobs": JOBS, "shifts": "Days,From,To\nMon-Fri,06:00,14:00\n,14:00,22:00"}, START, "cell A3 .* needs days"),
    "a shift of three days": ({"jobs": JOBS, "shifts": "From,To\n2030-03-04 06:00,2030-03-07 14:00"}, START, "a shift of over a day"),
    "a stop without an end": ({"jobs": JOBS, "downtime": "Machine,From,To\nCut,2030-03-04 08:00,2030-03-04 09:00\nSew,2030-03-04 08:00,"}, START, "cell B3 .* has no end"),
    "a wait after one machine": (PLANT | {"stages": SAWS, "waits": "Product,Saw 1 (min)\nP,5\nQ,7"}, {}, "is a wait after 'Saw 1' alone"),
    "a wait of an unknown product": (PLANT | {"waits": "Product,Cut (min)\nP,5\nQ,7\nZ,1"}, {}, "cell A4 .* is no job or product"),
    "a key that is there twice": ('{"times": [[1]], "times": [[2]]}', {}, "gives the key 'times' twice"),
    "ragged times in JSON": ('{"n": 2, "times": [[1, 2], [3]]}', {}, "row 2 of the times has 1"),
    "dates by names that no list has": ('{"times": [[3, 2], [1, 4]], "due": {"A": 1}}', {}, "'due' names jobs that no list"),
    "routes that differ in JSON": (shop(routes=[[0, 1], [1, 0]]), {}, "a route for each job"),
    "a pin without a stage": (shop(pins=[{"job": "A"}]), {}, "the keys of a pin are"),
    "job columns as a list": (shop(job_columns=[1, 2]), {}, "job_columns must be a dict"),
    "a unit that is not of time": (shop(unit="kg"), {}, "the numbers are not times"),
}
# fmt: on


@pytest.mark.parametrize("name", READ)
def test_a_rare_form_is_read(check, name):
    source, options, expected, doubt = READ[name]
    reading = check(source, options)
    assert {key: as_plain(getattr(reading.instance, key)) for key in expected} == expected
    assert [doubt in text for text in reading.doubts if doubt] == [True] * bool(doubt)
    assert doubt or reading.doubts == ()


@pytest.mark.parametrize("name", REFUSED)
def test_a_rare_fault_is_refused(check, name):
    source, options, message = REFUSED[name]
    with pytest.raises(mga.ReadError, match=message):
        check(source, options)


@pytest.mark.parametrize(
    ("calendar", "breaks"),
    [
        ({"shifts": "Shift,From,To\nEarly,06:00,14:00"}, [[8, 24], [32, 48]]),
        ({"shifts": "From,To\n2030-03-04 06:00,2030-03-04 14:00\n2030-03-05 08:00,2030-03-05 12:00"}, [[8, 26]]),
        ({"downtime": "Machine,From,Until\nCut,2030-03-04 08:00,09:30"}, [[2, 3.5]]),
        ({"downtime": 'Machine,Date\n"Cut, Sew",2030-03-05'}, [[18, 42]]),
    ],
)  # fmt: skip
def test_a_rare_calendar_gives_its_breaks(check, calendar, breaks):
    found = check({"jobs": JOBS} | calendar, START).instance.breaks
    assert as_plain(found[0][: len(breaks)]) == breaks


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"delimiter": ";;"}, ValueError, "delimiter must be one character"),
        ({"start": "soon"}, ValueError, "start must be like"),
        ({"encoding": 8}, TypeError, "encoding must be text"),
        ({"sheets": 1}, TypeError, "unexpected keyword argument 'sheets'"),
    ],
)
def test_a_wrong_option_is_named(options, error, message):
    with pytest.raises(error, match=message):
        mga.check(JOBS.encode(), **options)


def test_a_text_file_object_with_the_wrong_encoding():
    with pytest.raises(mga.ReadError, match="open it in binary mode"):
        mga.read(io.TextIOWrapper(io.BytesIO(b"Job,S\xe4ge\nA,1"), "utf-8"))


def test_a_frame_with_decimals_and_a_unit_above_its_stages():
    columns = pd.MultiIndex.from_product([["Time (h)"], ["Cut", "Sew"]])
    found = mga.read(pd.DataFrame([[Decimal("1.5"), 2], [1, 4]], columns=columns))
    assert (found.times.tolist(), found.time_unit) == ([[1.5, 2], [1, 4]], "h")


def test_a_refusal_can_be_sent_to_another_process():
    with pytest.raises(mga.ReadError) as refusal:
        mga.read(b"Job,Cut\nA,-1\nB,2")
    assert str(pickle.loads(pickle.dumps(refusal.value))) == str(refusal.value)
