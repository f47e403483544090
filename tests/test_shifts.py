"""Shifts, holidays and downtime, against a clock that is read minute by minute."""

import itertools
from datetime import date, datetime, timedelta

import numpy as np
import pytest

import mga

START = datetime(2030, 3, 29, 5, 30)  # A Friday, two days before Europe's clocks change.
SHOP = mga.Instance([[4000, 3000], [2000, 5000]], machine_names=["Cut", "Oven"], time_unit="min")


def is_stopped(breaks, minute):
    return any(begin <= minute < end for begin, end in breaks)


def weekday(at, begin, end):
    return at.weekday() < 5 and begin <= at.hour < end


@pytest.mark.parametrize(
    ("shifts", "options", "works"),
    [
        ("Mon-Fri 06:00-14:00", {}, lambda at: weekday(at, 6, 14)),
        ("Mo-Fr 6-14, 14-22", {}, lambda at: weekday(at, 6, 22)),
        ("weekdays 6am to 2pm", {}, lambda at: weekday(at, 6, 14)),
        ("Mon-Fri 22:00-06:00", {}, lambda at: weekday(at - timedelta(hours=22), 0, 8)),
        ("Sat-Mon 00:00-24:00", {}, lambda at: at.weekday() in (5, 6, 0)),
        ("Mon,Wed 6-14, Sat 8-9", {}, lambda at: at.hour in {0: range(6, 14), 2: range(6, 14),
                                                               5: [8]}.get(at.weekday(), [])),
        ("06:00-14:00; Sun off", {}, lambda at: at.weekday() < 6 and 6 <= at.hour < 14),
        (["Mon-Fri 6-14", "break 10-11"], {}, lambda at: weekday(at, 6, 14) and at.hour != 10),
        ("Mon-Fri 6-14; Cut: 24/7", {}, lambda at: True),
        ({"*": "Mon-Fri 6-14", "oven": "Sun 6-14"}, {}, lambda at: weekday(at, 6, 14)),
        ("Mon-Fri 6-14; 2030-04-01 8-10", {}, lambda at: weekday(at, *(
            (8, 10) if at.date() == date(2030, 4, 1) else (6, 14)))),
        (None, {"holidays": [date(2030, 3, 30), "2030-04-02..2030-04-03"]},
         lambda at: at.day not in (30, 2, 3)),
        (None, {"downtime": {"Cut": [(datetime(2030, 4, 1, 8), datetime(2030, 4, 1, 9))]}},
         lambda at: (at.day, at.hour) != (1, 8)),
    ],
)  # fmt: skip
def test_a_machine_works_when_the_wall_clock_says(shifts, options, works):
    breaks = mga.with_shifts(SHOP, shifts, start=START, **options).breaks[0]
    for minute in range(0, 8 * 1440, 30):
        assert is_stopped(breaks, minute) != works(START + timedelta(minutes=minute)), minute


@pytest.mark.parametrize("rules", [{}, {"buffers": 0, "setup_times": 300, "min_waits": 900}])
@pytest.mark.parametrize("shifts", ["Mon-Fri 6-14", "M1: Tue 6-9; M2: Mon 6-9; M3: Sun 22-2"])
def test_shifts_reach_beyond_every_sequence(shifts, rules):
    times = np.random.default_rng(0).integers(1, 900, (4, 3))
    shop = mga.Instance(times, release_dates=[0, 0, 0, 50_000], time_unit="min", **rules)
    shop = mga.with_shifts(shop, shifts, start=START, holidays="2030-05-06..2030-07-30")
    longest = mga.evaluate(shop, list(itertools.permutations(range(4))), "makespan").max()
    assert longest < min(own[-1][1] for own in shop.breaks)


def test_more_work_and_a_later_plan_get_more_shifts():
    shop = mga.with_shifts(SHOP, "Mon-Fri 06:00-14:00", start=START)
    larger = shop.replace(times=SHOP.times * 40)
    assert mga.evaluate(larger, [0, 1], "makespan") < larger.breaks[1][-1][1]
    rush = shop.replace(times=[*SHOP.times, [60, 60]], job_names=["J1", "J2", "Rush"])
    saturday_noon = (datetime(2040, 3, 3, 12) - START).total_seconds() / 60
    plan = mga.replan(rush, mga.Schedule(shop, [0, 1]), saturday_noon, "makespan")
    assert START + timedelta(minutes=int(plan.schedule.start[2, 0])) == datetime(2040, 3, 5, 6)


def test_one_of_a_stages_machines_may_have_its_own_hours():
    shop = SHOP.replace(machines_per_stage=[1, 2], breaks=[(1, 2)])
    shop = mga.with_shifts(shop, "Oven #2: daily 06:00-07:00", start=START)
    assert shop.breaks == (((1, 2),),) * 2
    assert (shop.downtime[1][0], shop.downtime[1][1][:2]) == ((), ((0, 30), (90, 1470)))


def test_an_unknown_unit_is_minutes_with_a_warning():
    with pytest.warns(UserWarning, match="minutes"):
        assert mga.with_shifts([[3, 2]], "6-14", start=START).time_unit == "min"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"shifts": "Mon-Fri"}, "lacks hours"),
        ({"shifts": "Mon-Fry 6-14"}, "'Mon-Fry' is neither days nor hours"),
        ({"shifts": "Mon 06:00-25:00"}, "not within 00:00 to 24:00"),
        ({"shifts": "Kiln: Mon 6-14"}, "'Kiln', which is no machine"),
        ({"shifts": "Mon 6-14; Mon off"}, "no working hours"),
        ({"shifts": "Mon 6-14", "start": None}, "start must be given"),
        ({"holidays": "1 May"}, "holidays has '1 May'"),
        ({"downtime": "Cut: 2030-04-02..2030-03-01"}, "ends before it begins"),
        ({"time_unit": "h"}, "the shop's is 'min'"),
    ],
)
def test_a_faulty_calendar_is_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        mga.with_shifts(SHOP, **{"start": START} | arguments)


@pytest.mark.parametrize("names", [("L",), ("L", "R", "Oven #3")])
def test_replace_keeps_the_first_machines_when_their_number_changes(names):
    shop = SHOP.replace(
        machines_per_stage=[1, 2], unit_names=[None, ["L", "R"]], ready_times=[[0], [9, 5]]
    )
    shop = mga.with_shifts(shop, start=START, downtime="R: 2030-03-29 06:00..07:00")
    changed = shop.replace(machines_per_stage={"Oven": len(names)})
    assert (changed.machines[1], changed.ready_times[1]) == (names, (9, 5, 5)[: len(names)])
    assert changed.downtime == ((((),), ((), ((30, 90),), ())) if "R" in names else None)
