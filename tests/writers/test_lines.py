"""What is written for a line with rules, and that it reads back."""

import csv
import json
import zipfile
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest
from line_reference import check, line_of, working_time
from python_calamine import CalamineWorkbook
from shops import MIXES, PARALLEL_MIXES, random_line

import mga
from mga._readers.order import read_schedule
from mga._writers import formats, plain

QUICK = {"method": "anneal", "work_limit": 2e4}
TABLES = ("start", "end", "leave", "machine", "visits", "setup")


def sheets(plan):
    mga.write_timetable(plan, "plan.xlsx")
    book = CalamineWorkbook.from_path("plan.xlsx")
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def saved(plan):
    mga.write_timetable(plan, "plan.json")
    return json.loads(Path("plan.json").read_text())


def on_monday(hour, day=4):
    return datetime(2030, 3, day, hour)


def plans_of(line):
    """A solved plan, a replanned one, and one whose machines were chosen at random."""
    shop, rng = mga.Instance(**line), np.random.default_rng(0)
    solved = mga.solve(shop, **QUICK)
    machines = rng.integers(0, line.get("machines_per_stage", 1), shop.times.shape)
    times = [rng.random(shop.times.shape)] * 3
    routed = mga.Schedule(shop, solved.sequence)._following(times, machines)
    # The jobs now get a buffer's places in the order in which they leave, as in a solver's plan.
    routed = mga.Schedule(shop, solved.sequence)._following(
        (routed.start, routed.end, routed.leave), machines
    )
    check(line_of(**line), routed)
    return [solved, routed, mga.replan(shop, routed, solved.makespan // 3, **QUICK)]


@pytest.mark.slow
@pytest.mark.parametrize("mix", MIXES + PARALLEL_MIXES)
def test_every_plan_reads_back_as_the_same_timetable(mix):
    line = random_line(len(mix), 7, 3, mix)
    if "skip" in mix:
        line["times"][2] = [0, 0, 0]
    for plan in plans_of(line):
        schedule = getattr(plan, "schedule", plan)
        for name in ("plan.csv", "plan.xlsx", "plan.json"):
            mga.write_timetable(plan, name)
            again = read_schedule(name, plan.instance)
            for table in TABLES:
                assert np.array_equal(getattr(again, table), getattr(schedule, table)), name
        assert plan is schedule or mga.read_result("plan.json") == plan


@pytest.mark.parametrize("mix", MIXES + PARALLEL_MIXES)
def test_each_machines_time_is_accounted_for(mix):
    arguments = random_line(1, 7, 3, mix)
    line, plan = line_of(**arguments), mga.Schedule(mga.Instance(**arguments), range(7))
    first, last = min(*line.release, plan.setup_start.min()), plan.measures["makespan"]
    machines = [(i, k) for i, count in enumerate(line.counts) for k in range(count)]
    for (i, k), time in zip(machines, saved(plan)["machine_times"], strict=True):
        jobs, breaks = (
            np.flatnonzero(plan.visits[:, i] & (plan.machine[:, i] == k)),
            line.breaks(i, k),
        )
        blocked = sum(working_time(breaks, plan.end[j, i], plan.leave[j, i]) for j in jobs)
        opened = working_time(breaks, min(max(first, line.ready(i, k)), last), last)
        assert time["work"] == sum(line.times[j][i] for j in jobs)
        assert (time["blocked"], time["closed"]) == (blocked, last - first - opened)
        assert time["work"] + time["changeover"] + blocked + time["idle"] == opened


def test_csv(plant):
    mga.write_timetable(plant, "plan.csv")
    with open("plan.csv", newline="", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert rows[-1] == {
        **{"job": "C", "machine": "Left", "stage": "Bake", "position": "3", "unit": "h"},
        **{"start": "7", "end": "25", "leave": "25", "setup_start": "7", "setup": "0"},
        **{"start_at": "2030-03-04T13:00:00", "end_at": "2030-03-05T07:00:00"},
        **{"due_date": "8", "due_at": "2030-03-04T14:00:00", "tardiness": "17", "late": "yes"},
        **{"Customer": "'=Café", "end (job)": "1", "machine_closed": "Left: 8..24"},
    }
    assert Path("plan.csv").read_bytes().startswith(b"\xef\xbb\xbf")


def test_a_skipped_stage_has_no_row():
    plan = mga.Schedule(mga.Instance([[0, 2], [1, 0]], skip_zeros=True), [0, 1])
    visited = [(row["job"], row["machine"]) for row in saved(plan)["timetable"]]
    assert visited == [("J1", "M2"), ("J2", "M1")]


def test_the_workbook_has_dates_and_a_work_list_per_machine(plant):
    book = sheets(plant)
    assert list(book)[3:] == ["Late jobs", "Machines", "Mix", "Left", "Right"]
    last = dict(zip(book["Timetable"][0], book["Timetable"][-1], strict=True))
    assert (last["start_at"], last["end_at"]) == (on_monday(13), on_monday(7, day=5))
    assert book["Late jobs"][1][:-1] == ["C", 17, on_monday(14), on_monday(7, day=5), "=Café", 1]
    assert book["Late jobs"][1][-1] == mga.explain(plant).late["C"].message
    assert book["Machines"][1] == ["Mix", "Mix", 3, 2, 2, 2, 16, "no"]
    heading, _, titles, _, *rows = book["Mix"]
    assert (heading[0], book["Left"][0][0]) == ("Work list: Mix", "Work list: Left (Bake)")
    second = dict(zip(titles, rows[1], strict=True))
    assert (second["Job"], second["Family"], second["Changeover"]) == (
        "B",
        "rye",
        "2 h from Mon 07:00",
    )
    assert (second["Start"], second["Next machine"]) == (on_monday(9), "Right")
    assert [row[titles.index("Customer")] for row in rows] == ["<b>Inn", "", "=Café"]
    with zipfile.ZipFile("plan.xlsx") as parts:
        assert b"Left!$1:$3" in parts.read("xl/workbook.xml")
        assert b'orientation="landscape"' in parts.read("xl/worksheets/sheet7.xml")
        assert b"#,##0.00&quot; h&quot;" in parts.read("xl/styles.xml")
        assert not any(b"<f>" in parts.read(part) for part in parts.namelist())


def test_any_machine_name_makes_a_sheet():
    names = ["jobs", "'a/b'", "x" * 40, "x" * 41, "History"]
    book = sheets(mga.Schedule(mga.Instance([[1] * 5], machine_names=names), [0]))
    assert list(book)[4:] == ["jobs (2)", "_a_b_", "x" * 31, "x" * 27 + " (2)", "History (2)"]


def test_many_machines_share_a_sheet_and_each_starts_a_page():
    rows = sheets(mga.Schedule(np.ones((2, 70)), [1, 0]))["Work lists"]
    assert [row[:3] for row in rows[-2:]] == [["M70", 1, "J2"], ["M70", 2, "J1"]]
    with zipfile.ZipFile("plan.xlsx") as parts:
        assert parts.read("xl/worksheets/sheet5.xml").count(b"<brk ") == 69


def test_json_names_the_bottleneck_and_the_late_jobs(plant):
    document = saved(plant)
    assert (document["bottleneck"], document["late_jobs"]) == ("Bake", {"C": 17})
    assert (document["time_unit"], document["end_at"]) == ("h", "2030-03-05T07:00:00")
    assert document["instance"]["start"] == "2030-03-04T06:00:00"
    assert "buffers" in document["instance"]["setups_or_other_rules"]  # Version 1 refuses this key.


def test_only_what_a_released_reader_would_misread_is_version_2(plan):
    shop = plan.instance
    shown = shop.replace(start="2030-03-04", time_unit="h", job_columns={"Customer": ["Inn", None]})
    plans = {
        1: [mga.solve(shop, "tardiness"), mga.solve(shown)],
        2: [
            mga.solve(shop.replace(buffers=0), **QUICK),
            mga.solve(shop, "late-jobs", **QUICK),
            mga.solve(shop, ("tardiness", "flowtime"), **QUICK),
            mga.replan(shop, plan, 1, **QUICK),
        ],
    }
    for version, results in plans.items():
        for result in results:
            assert saved(result)["version"] == result.__getstate__()["version"] == version
            again = mga.read_result("plan.json")
            assert (again, again.instance._annotations()) == (
                result,
                result.instance._annotations(),
            )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"routing": {"orders": [[0, 1]], "machines": [[0, 5]]}}, "out of range"),
        ({"progress": {"now": 1}}, "the key 'status' is missing"),
        ({"changes": {"earlier": 3}}, "earlier is 3"),
        ({"tie_break": "speed"}, "unknown tie_break"),
    ],
)
def test_damage_is_refused(change, message):
    result = mga.solve(mga.Instance([[1], [2]], machines_per_stage=2), **QUICK)
    Path("plan.json").write_text(json.dumps(saved(result) | change))
    with pytest.raises(mga.ReadError, match=message):
        mga.read_result("plan.json")


@pytest.mark.parametrize("name", ["shop.txt", "shop.csv", "shop.xlsx"])
def test_a_format_that_cannot_hold_a_rule_is_refused(plan, name):
    with pytest.raises(ValueError, match=r"cannot hold .*buffers; use \.json"):
        formats.SHOP.prepare(name, plan.instance.replace(buffers=0))


def test_a_shop_is_printed_in_the_first_layout_that_holds_it():
    def printed(**rules):
        return list(plain.shop_lines(mga.Instance([[1, 2], [3, 4], [5, 6]], **rules)))

    assert printed(machines_per_stage=[2, 1]) == ["3", "2", "2 1", "1 2", "3 4", "5 6"]
    assert printed(setup_times=np.arange(18).reshape(2, 3, 3))[4:7] == ["5 6", "0 1 2", "3 4 5"]
    assert json.loads("".join(printed(buffers=0)))["buffers"] == [0]


@pytest.mark.slow
def test_the_page_of_a_plant(tab, plant):
    mga.write_gantt(plant, "plan.html")
    trouble = []
    for event in ("pageerror", "dialog"):
        tab.on(event, lambda what: trouble.append(what))
    tab.goto(Path("plan.html").resolve().as_uri())
    late = ["C", "17 h", "Mon 4 Mar 14:00", "Tue 5 Mar 07:00"]
    assert tab.locator("#late td").all_inner_texts() == [
        *late,
        mga.explain(plant).late["C"].message,
    ]
    mix = tab.locator("#machines tbody tr").first.locator("td").all_inner_texts()
    assert mix == ["Mix", "", "33%", "22%", "22%", "22%"]
    assert tab.locator(".bottleneck").count() == 2
    assert "<b>Inn" in tab.locator("#timetable td").all_inner_texts()

    def at(hour, lane):
        return tab.evaluate(f"({{x: xOf({hour}), y: AXIS + ROW * {lane + 0.5}}})")

    def colour(place):
        pixel = "(c, {x, y}) => [...c.getContext('2d').getImageData(x, y, 1, 1).data]"
        return bytes(tab.locator("#chart").evaluate(pixel, place)[:3]).hex()

    assert (colour(at(2.5, 0)), colour(at(6.5, 0))) == ("4a5563", "e8710a")
    assert at(24, 0)["x"] - at(8, 0)["x"] < at(1, 0)["x"] - at(0, 0)["x"]  # The night is folded.
    tab.locator("#chart").hover(position=at(24.5, 1))
    operation = "Left: Mon 4 Mar 13:00 – Tue 5 Mar 07:00 (takes 2 h)"
    assert tab.inner_text("#tip").splitlines()[:2] == ["C", operation]
    tab.locator("#chart").hover(position=at(2, 0))
    assert "Changeover Mon 4 Mar 07:00 – 09:00" in tab.inner_text("#tip")

    tab.locator("#given-chart").hover(position=at(0.5, 0) | {"y": 50})
    assert tab.inner_text("#tip").startswith("C\nMix: Mon 4 Mar 06:00 – 07:00")
    tab.uncheck("#compare input")
    assert tab.is_hidden("#given-chart")
    for _ in range(8):
        tab.click("#zoom-in")
    assert tab.inner_text("#view").startswith("Showing Mon 4 Mar")
    assert not trouble


@pytest.mark.parametrize("mix", MIXES + PARALLEL_MIXES)
def test_a_shop_in_json_reads_back(mix):
    shown = {"start": "2030-03-04 06:00", "time_unit": "h", "job_columns": {"Customer": [*"abcde"]}}
    shop = mga.Instance(**random_line(1, 5, 3, mix), **shown)
    formats.SHOP.prepare("shop.json", shop)(shop)
    saved(mga.Schedule(shop, range(5)))
    for again in (mga.read("shop.json"), mga.read("plan.json")):
        assert (again, again._annotations()) == (shop, shop._annotations())


@pytest.mark.parametrize("size", [(3, 2), (3, 3), (3, 6), (4, 2), (5, 5), (8, 3)])
@pytest.mark.parametrize("mix", ["setups", "parallel"])
@pytest.mark.filterwarnings("ignore::mga.ReadWarning")
def test_a_shop_in_a_benchmarks_layout_reads_back(mix, size):
    shop = mga.Instance(**random_line(1, *size, mix) | {"weights": None, "due_dates": None})
    formats.SHOP.prepare("shop.txt", shop)(shop)
    assert mga.read("shop.txt") == shop
