"""Every sheet and column is used, carried along or told of, and `columns` settles each doubt."""

# ruff: noqa: E501  (A table is easier to read on one line.)

import json
import random
from pathlib import Path

import pytest

import mga
from mga._problem.fields import FIELDS, NOT_PLANNED
from mga._problem.line.arguments import as_plain
from mga._readers.headers import matching
from mga._readers.headers.meanings import MEANINGS

CASES = Path(__file__).with_name("cases")
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))
START = "2030-03-04 06:00"
ORDERS = "Order,Product,Quantity,Due date\nO1,Roll,100,2030-03-05 14:00\nO2,Loaf,60,2030-03-04 14:00\nO3,Bun,40,2030-03-06 14:00"
STAGES = "Stage,Machines,Buffer after\nMix,1,2\nBake,2,\nPack,1,"
PLANTS = {
    "joined": {
        "orders": ORDERS,
        "products": "Product,Mix (min/pc),Bake (min/pc),Pack (min/pc)\nRoll,0.5,2,0.25\nLoaf,2,1,0.5\nBun,1.5,3,0.5",
        "kinds": "Product,Family\nRoll,Wheat\nLoaf,Rye\nBun,Sweet",
        "stages": STAGES,
        "changeovers": "From/To,Wheat,Rye,Sweet\nWheat,0,10,20\nRye,30,0,40\nSweet,50,60,0",
        "transport": "From stage,To stage,Transport (min)\nMix,Bake,5\nBake,Pack,7",
        "shifts": "Days,From,To\nMon-Fri,06:00,14:00\nMon-Fri,14:00,22:00",
        "holidays": "Date,Holiday\n2030-03-06,Town fair\n2030-03-12,Inventory",
        "downtime": "Machine,From,To\nPack,2030-03-04 08:00,2030-03-04 09:30\nMix,2030-03-05 08:00,2030-03-05 09:30",
        "settings": f"Setting,Value\nStart,{START}\nSkip zeros,yes",
    },
    "long": {
        "times": "Job,Machine,Time (min)\nA,Mix,3\nA,Bake,9\nA,Pack,2\nB,Mix,4\nB,Bake,7\nB,Pack,1",
        "dates": "Job,Due (min),Family\nA,40,Wheat\nB,30,Rye",
        "stages": "Stage,Machine\nMix,M-a\nBake,Oven a\nBake,Oven b\nPack,P-a",
        "changeovers": "From,To,Minutes\nWheat,Rye,10\nRye,Wheat,20",
        "setup times": "Job,Mix,Bake,Pack\nA,1,2,3\nB,4,5,6",
    },
    "wide": {"times": "Job,Cut (h),Sew (h),Due (h)\nA,3,2,9\nB,1,4,6\nC,2,2,7"},
}
VALUES = {
    "counts": lambda rng: str(rng.randint(2, 9)),
    "numbers": lambda rng: f"{rng.uniform(10, 900):.1f}",
    "shares": lambda rng: f"{rng.randint(50, 99)}%",
    "dates": lambda rng: f"2030-04-{rng.randint(13, 28)}",
    "hours": lambda rng: f"0{rng.randint(6, 9)}:00-15:30",
}


def check(folder, sheets, **options):
    for name, text in sheets.items():
        Path(folder, f"{name}.csv").write_text(text, encoding="utf-8")
    return mga.check(folder, **options)


def said(reading):
    return "\n".join(reading.doubts)


def with_column(text, header, draw):
    first, *rows = text.splitlines()
    return "\n".join([f"{first},{header}", *(f"{row},{draw()}" for row in rows)])


@pytest.mark.parametrize("name", EXPECTED)
def test_inputs_that_were_once_misread(name):
    case = EXPECTED[name]
    if case.get("refused"):
        with pytest.raises(mga.ReadError):
            mga.check(CASES / name, **case.get("options", {}))
        return
    reading = mga.check(CASES / name, **case.get("options", {}))
    if "or_names" in case and all(word in said(reading) for word in case["or_names"]):
        return
    for field, value in case.get("gives", {}).items():
        assert as_plain(getattr(reading.instance, field)) == value
    assert all(getattr(reading.instance, field) is not None for field in case.get("has", ()))
    assert all(word in said(reading) for word in case.get("names", ()))


@pytest.fixture(scope="module")
def plain_readings(tmp_path_factory):
    return {p: check(tmp_path_factory.mktemp("plain"), PLANTS[p], start=START) for p in PLANTS}


@pytest.mark.parametrize("kind", VALUES)
@pytest.mark.parametrize(("plant", "sheet"), [(p, s) for p in PLANTS for s in PLANTS[p]])
def test_a_made_up_column_is_named_and_costs_nothing_else(
    plant, sheet, kind, tmp_path, plain_readings
):
    rng, sheets = random.Random(plant + sheet + kind), PLANTS[plant]
    header = "".join(rng.choice("zxqvk") + rng.choice("aeiou") for _ in range(4)).title()
    plain = plain_readings[plant]
    more = {sheet: with_column(sheets[sheet], header, lambda: VALUES[kind](rng))}
    reading = check(tmp_path, sheets | more, start=START)
    assert plain.doubts == ()
    assert header in said(reading)
    assert "columns={" in said(reading)
    assert [column.column for column in reading.columns].count(header) == 1
    if (sheet, kind) != ("stages", "hours"):  # Those are taken for the stage's, with a doubt.
        assert reading.instance == plain.instance
    for meaning in ("ignore", "label"):
        settled = mga.check(tmp_path, start=START, columns={header: meaning})
        assert (settled.instance, settled.doubts) == (plain.instance, ())


@pytest.mark.parametrize("plant", PLANTS)
def test_every_column_is_in_the_account_once(plant, tmp_path):
    sheets = {name: text for name, text in PLANTS[plant].items() if name != "settings"}
    reading = check(tmp_path, sheets, start=START)
    written = [
        (name, header) for name, text in sheets.items() for header in text.split("\n")[0].split(",")
    ]
    is_alone = len(sheets) == 1
    assert sorted(c[:2] for c in reading.columns) == sorted(
        ("" if is_alone else n, h) for n, h in written
    )
    assert {column.status for column in reading.columns} <= {"used", "label"}


FOREIGN = {
    "tilaukset": "Tunnus,Nimike,Erä,Valmiina\nO1,Roll,100,2030-03-05 14:00\nO2,Loaf,60,2030-03-04 14:00",
    "nimikkeet": "Nimike,Ryhmä,Mix,Bake\nRoll,Wheat,0.5,30\nLoaf,Rye,2,60",
    "vaiheet": "Vaihe,Koneita,Jono,Siirto,Asetus\nMix,1,2,0.5,15\nBake,2,,,20",
}
TOLD = {
    **{"Tunnus": "job", "Nimike": "product", "Erä": "quantity", "Valmiina": "due date"},
    **{"Ryhmä": "family", "Mix": "time (min)", "nimikkeet!Bake": "rate", "Vaihe": "stage"},
    **{"Koneita": "machines", "Jono": "buffers", "Siirto": "min wait (h)", "Asetus": "setup"},
}


@pytest.mark.parametrize("way", ["dict", "texts", "sheet", "sheet with unknown headers"])
def test_meanings_read_a_plant_in_any_language(way, tmp_path):
    rows = "\n".join(f"{header},{meaning}" for header, meaning in TOLD.items())
    legends = {
        "sheet": f"Column,Meaning\n{rows}",
        "sheet with unknown headers": f"Sarake,Merkitys\n{rows}",
    }
    columns = {"dict": TOLD, "texts": [f"{h}={m}" for h, m in TOLD.items()]}.get(way)
    sheets = FOREIGN | ({"selite": legends[way]} if way in legends else {})
    reading = check(tmp_path, sheets, start=START, columns=columns)
    assert reading.doubts == ()
    assert reading.instance == mga.Instance(
        [[50, 200], [120, 60]], job_names=["O1", "O2"], machine_names=["Mix", "Bake"], due_dates=[1920, 480],
        machines_per_stage=[1, 2], buffers=[2], min_waits=[30], setup_times=[15, 20], families=["Wheat", "Rye"],
    )  # fmt: skip


@pytest.mark.parametrize(
    "field", [f for f in FIELDS.values() if f.header and f.is_per_stage], ids=lambda f: f.name
)
def test_each_field_is_read_by_its_own_header_and_by_its_meaning(field, tmp_path):
    times = "Job,Cut (min),Sew (min)\nA,3,2\nB,1,4"
    is_of_shifts = field.name in ("within_shift", "overnight")
    clock = {"start": START, "shifts": "06:00-14:00"} if is_of_shifts else {}
    value = {"False": "yes", "True": "no"}.get(str(field.neutral), "2")
    known = check(
        tmp_path, {"times": times, "line": f"Stage,{field.header}\nCut,{value}\nSew,"}, **clock
    )
    told = check(
        tmp_path,
        {"times": times, "line": f"Stage,Xyzzy\nCut,{value}\nSew,"},
        columns={"Xyzzy": field.name},
        **clock,
    )
    name = "max_pauses" if clock else (field.stands_for or [field.name])[0]
    assert getattr(known.instance, name) is not None
    assert (told.instance, told.doubts, known.doubts) == (known.instance, (), ())
    assert field.header.lower() in MEANINGS


@pytest.mark.parametrize(
    ("columns", "error", "cause"),
    [
        ({"Due": "dew"}, ValueError, "a known meaning, not 'dew': they are weight, due date"),
        (["Due"], ValueError, "like 'HEADER=MEANING'"),
        (3, TypeError, "a dict of headers"),
        ({"Dew": "due date"}, mga.ReadError, "no such header, only 'Job', 'Cut"),
    ],
)
def test_a_faulty_meaning_is_refused(columns, error, cause):
    with pytest.raises(error, match=cause):
        mga.read(PLANTS["wide"]["times"].encode(), columns=columns)


def test_a_meaning_that_its_table_cannot_use_is_told():
    reading = mga.check(b"Job,Cut (h),Sew (h),X\nA,3,2,1\nB,1,4,5", columns={"X": "buffer"})
    assert "'X' can be left out" in said(reading)


def test_a_sheet_can_be_ignored_or_named(tmp_path):
    sheets = PLANTS["wide"] | {"varasto": "Osa,Price\nx,3\ny,4", "vapaat": "Milloin\n2030-03-05"}
    assert "varasto" in said(check(tmp_path, sheets, start=START))
    reading = mga.check(tmp_path, start=START, columns={"varasto": "ignore", "vapaat": "holidays"})
    assert (reading.doubts, reading.instance.breaks[0][0]) == ((), (18, 42))


@pytest.mark.parametrize(
    ("header", "values", "name"),
    [
        ("Pickup time", ("14:30", "09:15"), "times of day"),
        ("Abholzeit", ("2:30 PM", "9:15 AM"), "times of day"),
        ("Maschinenverfügbarkeit", ("0.95", "0.8"), "Maschinenverfügbarkeit"),
        ("Tool availability", ("95", "88"), "Tool availability"),
        ("Availability", ("0.95", "0.8"), "Availability"),
        ("Line ready", ("30", "10"), "Line ready"),
        ("Assigned machine", ("Cut", "Sew"), "Fixed machine"),
        ("Eligible machines", ("a b", "b"), "Allowed machines"),
        ("Hard deadline?", ("Y", ""), "which due dates are hard"),
        ("Status", ("open", "started"), "'started'"),
        ("Price", ("9.5", "8"), "'Price'"),
        ("Predecessor", ("", "A"), "precedence"),
        ("Sublots", ("2", "3"), "split lots"),
        ("Transfer batch", ("2", "3"), "split lots"),
        ("Visits", ("2", "1"), "return visits"),
        ("Keskeytettävä", ("yes", "no"), "Keskeytettävä"),
    ],
)
def test_what_is_not_planned_for_is_told_and_changes_nothing(header, values, name):
    plain = "Job,Cut (min),Sew (min)\nA,3,2\nB,1,4"
    reading = mga.check(with_column(plain, header, iter(values).__next__).encode(), start=START)
    assert reading.instance == mga.read(plain.encode())
    assert name in said(reading)


@pytest.mark.parametrize("topic", NOT_PLANNED)
def test_the_words_of_a_topic_are_told_in_a_list_of_stages(topic, tmp_path):
    header = NOT_PLANNED[topic].split()[0].replace("_", " ")
    sheets = PLANTS["wide"] | {"line": f"Stage,Machines,{header}\nCut,2,3\nSew,1,4"}
    reading = check(tmp_path, sheets)
    assert reading.instance.machines_per_stage.tolist() == [2, 1]
    assert matching.not_planned(topic) in said(reading)


@pytest.mark.parametrize("part", ["Material due", "Tooling due", "Termin Material"])
def test_a_whole_header_wins_and_a_part_is_said_aloud(part):
    both = mga.check(f"Job,{part},Due,Cut,Sew\nA,1,9,3,2\nB,2,6,1,4".encode())
    alone = mga.check(f"Job,{part},Cut,Sew\nA,9,3,2\nB,6,1,4".encode())
    assert both.instance.due_dates.tolist() == alone.instance.due_dates.tolist() == [9, 6]
    assert f"'{part}' can be left out" in said(both)
    assert f"'{part}' gives the due date" in said(alone)


@pytest.mark.parametrize(("values", "counts"), [((200, 40), None), ((2, 3), [2, 3])])
@pytest.mark.parametrize("header", ["Capacity", "Kapazität"])
def test_a_capacity_counts_machines_only_if_it_is_small(header, values, counts, tmp_path):
    line = f"Stage,{header},Buffer\nCut,{values[0]},1\nSew,{values[1]},"
    reading = check(tmp_path, PLANTS["wide"] | {"line": line})
    assert as_plain(reading.instance.machines_per_stage) == counts
    assert reading.instance.buffers.tolist() == [1]
    assert header in said(reading)


@pytest.mark.parametrize(
    ("orders", "products", "times"),
    [
        ("Units,Weight (kg)\nA,P,50,3000", "Mill (t/h),Pack (pcs/h)\nP,6,100", [30, 30]),
        ("Menge (Stück),Liter\nA,P,50,3000", "Kochen (l/h),Füllen (Stück/h)\nP,6000,100", [30, 30]),
        ("Quantity,Metres\nA,P,5,200", "Dye (min/m),Pack (min/pc)\nP,0.5,2", [100, 10]),
        ("Quantity\nA,P,50", "Volume (l),Cook (L/h),Fill (units/h)\nP,2,200,100", [30, 30]),
        ("Quantity\nA,P,50", "Mix (kg/h),Dry (kg/h)\nP,100,50", [30, 60]),
        ("Quantity\nA,P,50", "Cook (L/h),Fill (units/h)\nP,200,100", None),
        ("Quantity (kg)\nA,P,50", "Cook (L/h),Fill (L/h)\nP,200,100", None),
    ],
)
def test_a_rate_takes_the_quantity_in_its_own_unit(orders, products, times, tmp_path):
    sheets = {"orders": f"Order,Product,{orders}", "products": f"Product,{products}"}
    if times is None:
        with pytest.raises(mga.ReadError, match="goes by volume"):
            check(tmp_path, sheets)
    else:
        assert check(tmp_path, sheets).instance.times.tolist() == [times]


@pytest.mark.parametrize(
    "names", [("Filler 1", "Filler 2"), ("Ofen A", "Ofen B"), ("Uuni-1", "Uuni-2")]
)
def test_namesakes_are_questioned_and_their_blanks_get_no_hint(names):
    text = f"Job,Mix (min),{names[0]} (min),{names[1]} (min)\nA,3,2,5\nB,1,4,7"
    assert f"'{names[1]} (min)' one after the other" in said(mga.check(text.encode()))
    assert mga.check(text.encode(), columns={names[1]: "time"}).doubts == ()
    assert mga.check(text.replace("4,7", ",7").encode()).instance.machines[1] == names
    with pytest.raises(mga.ReadError, match="parallel machines") as refusal:
        mga.read(text.replace("4,7", "4,").encode())
    assert "blanks_as_zero" not in str(refusal.value)


@pytest.mark.parametrize(
    "dates",
    [
        ("3/14/2030 4:00 PM", "3/15/2030 12:30 am"),
        ("14.03.2030 16:00 Uhr", "15.03.2030 0:30 Uhr"),
        ("14 Mar 2030 4 pm", "15 Mar 2030 12:30:00 AM"),
        ("2030-03-14 16:00-05:00", "2030-03-15T00:30:00.000-0500"),
    ],
)
def test_dates_with_a_half_of_the_day_or_one_offset(dates):
    text = with_column("Job,Cut (min)\nA,3\nB,1", "Due", iter(dates).__next__)
    assert mga.read(text.encode(), start="2030-03-14 06:00").due_dates.tolist() == [600, 1110]


def test_dates_with_two_offsets_are_refused():
    text = b"Job,Cut (min),Due\nA,3,2030-03-14T16:00+01:00\nB,1,2030-03-14T16:00+09:00"
    with pytest.raises(mga.ReadError, match="local time"):
        mga.read(text, start=START)


@pytest.mark.parametrize("header", ["Wait before next stage", "Wait after", "Wait before"])
def test_a_wait_lies_in_the_same_gap_in_every_layout(header, tmp_path):
    waits = ("", 5, 7) if header == "Wait before" else (5, 7, "")
    rows = list(zip(("Mix", "Bake", "Pack"), waits, strict=True))
    long = "".join(f"{job},{stage},3,{wait}\n" for job in "AB" for stage, wait in rows)
    listed = {
        "times": "Job,Mix,Bake,Pack\nA,3,3,3",
        "line": f"Stage,{header}\n" + "\n".join(f"{s},{w}" for s, w in rows),
    }
    assert mga.read(f"Job,Stage,Time,{header}\n{long}".encode()).min_waits.tolist() == [[5, 7]] * 2
    assert check(tmp_path, listed).instance.min_waits.tolist() == [5, 7]


def test_rules_follow_their_stages_into_the_order_of_the_steps(tmp_path):
    times = "Job,Sew,Cut,Pack\nA,20,10,30\nB,21,11,31\nMachines,2,1,3"
    shop = check(tmp_path, {"times": times, "line": "Stage,Step\nCut,1\nSew,2\nPack,3"}).instance
    assert (shop.times[0].tolist(), shop.machines_per_stage.tolist()) == ([10, 20, 30], [1, 2, 3])


def test_a_family_that_skips_a_stage_needs_no_changeovers_there(tmp_path):
    sheets = {
        "times": "Job,Family,Print (min),Cut (min)\nA,Red,3,2\nB,Blue,1,4\nC,Plain,0,5",
        "changeovers": "Stage,From/To,Red,Blue\nPrint,Red,0,9\nPrint,Blue,8,0",
    }
    with pytest.raises(mga.ReadError, match="'Plain', which is a family that"):
        check(tmp_path, sheets)
    reading = check(tmp_path, sheets | {"settings": "Setting,Value\nSkip zeros,yes"})
    assert (reading.instance.setup_times[0, 0].tolist(), reading.doubts) == ([0, 9, 0], ())


def test_a_stage_s_setup_may_be_needed_before_every_job(tmp_path):
    times = "Job,Family,Cut (min)\nA,x,3\nB,x,1"
    sheets = {"times": times, "line": "Stage,Make-ready (min)\nCut,10"}
    assert mga.evaluate(check(tmp_path, sheets).instance, [0, 1], "makespan") == 4
    shop = mga.read(tmp_path, columns={"Make-ready": "setup per job"})
    assert mga.evaluate(shop, [0, 1], "makespan") == 24


@pytest.mark.parametrize("routes", ["M1,M2,M3\nP2,M3,M1,\nP3,M2,M3,M1", "1,4,3\nP2,3,1,\nP3,2,5,1"])
@pytest.mark.parametrize("blanks_as_zero", [False, True])
def test_a_job_shop_is_refused_whatever_its_blanks_mean(routes, blanks_as_zero, tmp_path):
    header = "Part,Op 1,Op 2,Op 3\nP1,"
    sheets = {"a": header + routes, "b": header + "2.5,1.5,4\nP2,3,6,\nP3,1.2,2,5"}
    with pytest.raises(mga.ReadError, match="a job shop"):
        check(tmp_path, sheets, blanks_as_zero=blanks_as_zero)


@pytest.mark.parametrize(
    ("sheets", "told"),
    [
        ({"a": "Job,Wash,Dry,Wash\nA,3,2,2\nB,1,4,3"}, "return visits"),
        ({"a": "Auftrag,Anlage,Dauer\nJ1,Dreh A,40\nJ2,Dreh B,35\nJ3,Dreh A,20"}, "'Anlage'"),
        ({"a": "Nr,Beginn,Termin,Dauer\n501,48,96,7.5\n502,0,24,4"}, "'Beginn' can be left out"),
    ],
)
def test_what_a_plan_would_blur_is_told(sheets, told, tmp_path):
    assert told in said(check(tmp_path, sheets))


def test_other_sheets_may_call_stages_by_their_numbers(tmp_path):
    sheets = {
        "a": "Auftrag,Stufe 1,Stufe 2,Stufe 3\nA,4,9,3\nB,6,7,5",
        "b": "Maschine,Stufe\nK1,1\nD1,2\nD2,2\nP1,3",
        "c": "von Stufe,nach Stufe,Transportzeit\n1,2,2\n2,3,1",
    }
    shop = check(tmp_path, sheets).instance
    assert (shop.machines[1], shop.min_waits.tolist()) == (("D1", "D2"), [2, 1])
