"""A dairy, a carton plant and a metal shop, each from its planner's workbook to a sound plan."""

from datetime import datetime, time, timedelta
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

import mga
from mga._cli import main

FOLDER = Path(__file__).parent / "workbooks"
CLOCK = ["--start", "2027-01-11 06:00", "--due-time", "24:00"]
OPTIONS = {
    "dairy": CLOCK,
    "cartons": [],
    "metal": [*CLOCK, "--column", "Delivery=due date", "--column", "Material in=release date"],
}


def records(plant, sheet, header_row=0):
    book = CalamineWorkbook.from_path(str(FOLDER / f"{plant}.xlsx"))
    header, *rows = book.get_sheet_by_name(sheet).to_python()[header_row:]
    return {row[0]: dict(zip(header, row, strict=True)) for row in rows}


def planned(plant, folder):
    """By job and stage: the machine, and the dates of the start and the end."""
    words = [str(FOLDER / f"{plant}.xlsx"), *OPTIONS[plant], "--within-shift", "--threads", "1"]
    words += ["--objective", "tardiness", "--work-limit", "1e8", "-o", str(folder / "plan.json")]
    assert main(["solve", *words]) == 0
    result = mga.read_result(folder / "plan.json")
    shop, plan = result.instance, result.schedule
    assert mga.check_timetable(shop, result) == []
    unit = timedelta(minutes={"min": 1, "h": 60}[shop.time_unit])
    found = {
        (name, title.removesuffix(" (h)")): (
            shop.machines[stage][plan.machine[job, stage]],
            *(shop.start + unit * float(own[job, stage]) for own in (plan.start, plan.end)),
        )
        for job, name in enumerate(shop.job_names)
        for stage, title in enumerate(shop.machine_names)
        if shop.times[job, stage]
    }
    assert all(start.date() == end.date() for _, start, end in found.values())
    return found


def hours(start, end):
    return pytest.approx((end - start) / timedelta(hours=1), abs=1e-3)


def test_the_dairy(tmp_path):
    plan, products = planned("dairy", tmp_path), records("dairy", "SKU master")
    for name, order in records("dairy", "Week 2 orders", 2).items():
        product, (line, start, end) = products[order["SKU"]], plan[name, "Filling"]
        assert order["Units"] / product[f"{line} (units/h)"] == hours(start, end)
        _, begun, pasteurised = plan[name, "Pasteuriser"]
        assert order["Litres"] / product["Pasteuriser (L/h)"] == hours(begun, pasteurised)
        assert start - pasteurised <= timedelta(hours=4, seconds=1)


def test_the_carton_plant(tmp_path):
    plan, products = planned("cartons", tmp_path), records("cartons", "Products")
    orders = records("cartons", "Orders")
    for (name, stage), (_, start, end) in plan.items():
        rate = products[orders[name]["Product"]][f"{stage} (sheets per hour)"]
        lunch = 0.5 * (start.time() < time(12) and end.time() > time(12, 30))
        assert orders[name]["Quantity"] / rate + lunch == hours(start, end)
        assert time(7) <= start.time() < end.time() <= time(17)


def test_the_metal_shop(tmp_path):
    plan, orders = planned("metal", tmp_path), records("metal", "Jobs")
    for name, order in orders.items():
        assert ((name, "Weld") in plan) == bool(order["Weld (h)"])
        if order["Material in"]:
            assert plan[name, "Laser"][1] >= datetime.combine(order["Material in"], time())
        if order["Hard deadline?"]:
            assert plan[name, "Pack"][2] <= datetime.combine(order["Delivery"], time.max)
        load = [other for other in orders if plan[other, "Oven"] == plan[name, "Oven"]]
        assert len(load) <= 3
        assert {orders[other]["Colour"] for other in load} == {order["Colour"]}
    shop = mga.read(tmp_path / "plan.json")
    assert shop.batch_capacities.tolist() == [None, None, None, None, 3, None]


def test_the_example_is_the_dairy_with_its_settings():
    example = Path(__file__).parents[2] / "examples" / "dairy.xlsx"
    if not example.exists():
        pytest.skip("needs the sources")
    shop = mga.check(example).instance
    plain = mga.check(FOLDER / "dairy.xlsx", start=CLOCK[1], due_time="22:00").instance
    assert shop == plain.replace(max_pauses=0)
