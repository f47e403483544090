"""The headings and habits of a bakery, a paint line and a packaging hall."""

import json
import pickle
import warnings
from datetime import date, time

import pandas as pd
import pytest

import mga

pytestmark = pytest.mark.filterwarnings("error")

START = "2030-03-04 06:00"
PLANT = {
    "orders": "Order,Product,Quantity\nA,Tin,10\nB,Roll,20\nC,Nut,5",
    "products": """Product,Allergen,Format,Mix (min/pc),Bake (min/pc),Pack (min/pc)
Tin,None,1 kg,1,2,3
Roll,Sesame,0.5 kg,1,1,1
Nut,Nuts,1 kg,2,2,2""",
}
DATED = "Job,Cut (min),Release,Due\nA,10,2030-03-05,2030-03-05\nB,5,2030-03-04,2030-03-05 00:00\n"


@pytest.fixture
def read(tmp_path):
    def read(**sheets):
        for name, text in (PLANT | sheets).items():
            (tmp_path / f"{name}.csv").write_text(text)
        return mga.read(tmp_path, start=START)

    return read


@pytest.mark.parametrize(
    ("header", "word", "places", "meaning"),
    [
        ("Buffer after", "none", 0, "no place"),
        ("Buffer", "No", 0, "no place"),
        ("Puffer", "kein", 0, "no place"),
        ("Buffer limit", "none", None, "no limit"),
    ],
)
def test_a_buffer_that_is_denied(read, header, word, places, meaning):
    with pytest.warns(mga.ReadWarning, match=f"for a buffer means {meaning}"):
        shop = read(line=f"Station,{header}\nMix,{word}\nBake,2\nPack,")
    assert shop.buffers.tolist() == [places, 2]


@pytest.mark.parametrize(
    "table",
    [
        "Minutes\nFrom \\ To,None,Sesame,Nuts\nNone,-,5,6\nSesame,30,-,31\nNuts,45,46,-",
        "From,To,Minutes\nNone,Sesame,5\nNone,Nuts,6\nSesame,None,30\nSesame,Nuts,31\n"
        "Nuts,None,45\nNuts,Sesame,46",
    ],
)
def test_a_family_may_be_called_none(read, table):
    shop = read(cleaning=table)
    assert shop.family_names == ("None", "Sesame", "Nuts")
    assert shop.setup_times[0].tolist() == [[0, 5, 6], [30, 0, 31], [45, 46, 0]]


def test_proofing_is_a_wait_in_a_list_of_stages(read):
    header = "Process,How many,Min proof (min),Max proof (min)\n"
    shop = read(equipment=header + "Mix,1,45,75\nBake,1,,\nPack,1,,")
    assert (shop.min_waits.tolist(), shop.max_waits[0]) == ([45, 0], 75)
    shop = read(equipment=header + "Mix,1,45,\nBake,2,,\nPack,1,,")
    assert shop.machines_per_stage.tolist() == [1, 2, 1]
    shop = read(equipment=header + "Mix,1,45,75\nBake,2,,\nPack,1,,")
    assert (shop.max_waits[0], shop.machines_per_stage[1]) == (75, 2)


def test_limits_on_proofing_do_not_pass_for_stages():
    text = b"Job,Mix (min),Min proof (min),Max proof (min),Bake (min)\nA,5,40,60,9\nB,6,30,50,8"
    with pytest.warns(mga.ReadWarning, match="'Min wait' and 'Max wait'"):
        mga.read(text)
    shop = mga.read(text.replace(b"proof", b"wait"))
    assert (shop.min_waits.tolist(), shop.max_waits.tolist()) == ([[40], [30]], [[60], [50]])


@pytest.mark.parametrize("header", ["Area,Line", "Stage,Line", "Area,Machine", "Stage,Name"])
def test_parallel_lines_have_a_row_each(read, header):
    rows = "Mix,Mixer,5\nBake,Oven,0\nPack,Line A,30\nPack,Line B,30"
    shop = read(lines=f"{header},Changeover (min)\n{rows}")
    assert shop.machines == (("Mixer",), ("Oven",), ("Line A", "Line B"))


def test_remarks_do_not_name_machines(read):
    with pytest.raises(mga.ReadError, match="name them in a column 'Machine'"):
        read(lines="Stage,Notes,Setup (min)\nMix,new,5\nPack,old,3\nPack,slow,3")


def test_a_list_of_stages_with_unknown_headers_gets_the_known_ones(read):
    with pytest.warns(mga.ReadWarning, match="a list of stages has headers such as"):
        read(kit="Process,Installed\nMix,2\nBake,2\nPack,1")


def test_a_due_date_alone_is_midnight_with_a_warning():
    with pytest.warns(mga.ReadWarning, match='means 00:00.*due_time="24:00"'):
        assert mga.read(DATED.encode(), start=START).due_dates.tolist() == [1080, 1080]


@pytest.mark.parametrize(("at", "due"), [("24:00", 2520), (time(17), 2100), ("0:00", 1080)])
def test_the_due_time_is_only_for_due_dates_alone(at, due):
    shop = mga.read(DATED.encode(), start=START, due_time=at)
    assert (shop.due_dates.tolist(), shop.release_dates.tolist()) == ([due, 1080], [1080, 0])


@pytest.mark.parametrize("day", [20300305, date(2030, 3, 5), pd.Timestamp("2030-03-05")])
def test_the_due_time_holds_however_a_date_is_written(day):
    frame = pd.DataFrame({"Job": ["A", "B"], "Cut (min)": [1, 2], "Due": [day, day]})
    assert mga.read(frame, start=START, due_time="24:00").due_dates.tolist() == [2520, 2520]


def test_the_due_time_may_be_a_setting(read):
    orders = "Order,Product,Quantity,Due\nA,Tin,10,2030-03-04\nB,Roll,20,2030-03-05"
    shop = read(orders=orders, settings="Setting,Value\nDue time,24:00")
    assert shop.due_dates.tolist() == [1080, 2520]


@pytest.mark.parametrize("at", ["24:01", "noon", 17])
def test_a_due_time_is_a_time_of_day(at):
    with pytest.raises(ValueError, match="due_time must be like"):
        mga.read(DATED.encode(), start=START, due_time=at)


@pytest.fixture
def plan():
    shop = mga.Instance([[5, 2], [4, 1]], time_unit="h", breaks=[(1, 2)])
    shifts = "Mon-Fri 06:00-14:00; break 10:00-11:00; M2: Mon-Sun 22:00-06:00; 2030-03-09 6:00-9:00"
    shop = mga.with_shifts(shop, shifts, start=START, holidays="2031-03-04")
    return mga.solve(shop, work_limit=1e4)


@pytest.mark.parametrize("way", ["pickle", "result", "shop"])
def test_a_saved_shop_keeps_its_calendar(plan, tmp_path, way):
    mga.write_timetable(plan, path := tmp_path / "plan.json")
    shop = {
        "pickle": lambda: pickle.loads(pickle.dumps(plan)).instance,
        "result": lambda: mga.read_result(path).instance,
        "shop": lambda: mga.read(path),
    }[way]()
    assert shop == plan.instance
    shop = shop.replace(times=[[5, 2], [4, 1], [8, 0]], job_names=["J1", "J2", "Rush"])
    again = mga.replan(shop, plan, "2031-03-03 06:00", work_limit=1e4)
    # Seven hours on Monday, none on the holiday, and the last on Wednesday.
    assert again.schedule.end[2, 0] == 366 * 24 + 1
    mga.write_timetable(again, path)
    assert mga.read_result(path) == again == pickle.loads(pickle.dumps(again))


@pytest.mark.parametrize("damage", [None, {}, {"shifts": [{"days": 3}], "closures": [], "now": 0}])
def test_a_damaged_calendar_is_refused(plan, tmp_path, damage):
    mga.write_timetable(plan, path := tmp_path / "plan.json")
    document = json.loads(path.read_text())
    document["instance"]["saved_calendar"] = damage
    path.write_text(json.dumps(document))
    for reader in (mga.read, mga.read_result):
        with pytest.raises(mga.ReadError, match="saved_calendar"):
            reader(path)


def test_replanning_without_the_plans_shifts_warns(plan):
    with warnings.catch_warnings(record=True, action="always") as caught:
        mga.replan(mga.Instance(plan.instance.times), plan, 0, work_limit=1e4)
    assert "shifts, the stop of all machines from 2031-03-04 00:00" in str(caught[0].message)


@pytest.mark.parametrize("name", ["Oven (min) #2", "Oven #2", "oven 2"])
def test_a_parallel_machine_is_found_without_its_sign(name):
    shop = mga.Instance([[5]], machine_names=["Oven (min)"], machines_per_stage=2, time_unit="min")
    shop = mga.with_shifts(shop, start=START, downtime=f"{name}: 2030-03-04 07:00..08:00")
    assert shop.downtime == (((), ((60, 120),)),)
