"""One plant, laid out over sheets and files in the many ways that planners have."""

# ruff: noqa: E501  (A table is easier to read on one line.)

import io
import json
from datetime import date, datetime, time
from pathlib import Path

import pandas as pd
import pytest
import xlsxwriter

import mga
from mga._writers.template import write_template

pytestmark = pytest.mark.filterwarnings("error::mga.ReadWarning")

START = "2030-03-04 06:00"
TIMES = [[50, 200, 25], [120, 60, 30], [20, 80, 10], [45, 90, 15]]
DUE = [1920, 480, 3360, 2400]
FAMILIES = ["Wheat", "Rye", "Wheat", "Sweet"]
MATRIX = {
    **{("Wheat", "Rye"): 10, ("Wheat", "Sweet"): 20, ("Rye", "Wheat"): 30},
    **{("Rye", "Sweet"): 40, ("Sweet", "Wheat"): 50, ("Sweet", "Rye"): 60},
}
PLANT = {
    "orders": """Order,Customer,Product,Quantity,Due date
O1,Deli,Roll,100,2030-03-05 14:00
O2,Inn,Loaf,60,2030-03-04 14:00
O3,Inn,Roll,40,2030-03-06 14:00
O4,Deli,Bun,30,2030-03-05 22:00""",
    "products": """Product,Family,Mix (min/pc),Bake (min/pc),Pack (min/pc)
Roll,Wheat,0.5,2,0.25
Loaf,Rye,2,1,0.5
Bun,Sweet,1.5,3,0.5""",
    "stages": """Stage,Machines,Buffer after,Min wait after (min),Busy until
Mix,1,2,15,
Bake,2,,30,2030-03-04 07:00
Pack,1,,,""",
    "changeovers": "From/To,Wheat,Rye,Sweet\nWheat,0,10,20\nRye,30,0,40\nSweet,50,60,0",
    "shifts": "Days,From,To\nMon-Fri,06:00,14:00\nMon-Fri,14:00,22:00",
    "holidays": "Date,Holiday\n2030-03-06,Town fair",
    "downtime": "Machine,From,To\nPack,2030-03-04 08:00,2030-03-04 09:30",
}
PAIRS = "\n".join(f"{before},{after},{minutes}" for (before, after), minutes in MATRIX.items())


def read(folder, options=None, **sheets):
    """As a folder of files. A sheet of None is left out."""
    for name, text in (PLANT | sheets).items():
        if text is not None:
            Path(folder, f"{name.replace('_', ' ')}.csv").write_text(text, encoding="utf-8")
    return mga.read(folder, **{"start": START} | (options or {}))


def changeovers(shop, stage):
    names, table = shop.family_names, shop.setup_times[stage]
    return {
        (before, after): table[b, a]
        for b, before in enumerate(names)
        for a, after in enumerate(names)
        if table[b, a]
    }


def check(shop, stages=("Mix", "Bake", "Pack")):
    assert shop.job_names == ("O1", "O2", "O3", "O4")
    assert (shop.machine_names, shop.times.tolist()) == (stages, TIMES)
    assert shop.due_dates.tolist() == DUE
    assert (shop.start, shop.time_unit) == (datetime(2030, 3, 4, 6), "min")
    assert shop.families.tolist() == FAMILIES
    assert [changeovers(shop, stage) for stage in range(3)] == [MATRIX] * 3
    assert shop.machines_per_stage.tolist() == [1, 2, 1]
    assert (shop.buffers.tolist(), shop.min_waits.tolist()) == ([2, None], [15, 30])
    assert shop._rules.ready.tolist() == [0, 60, 60, 0]
    assert shop.breaks[0][:4] == ((960, 1440), (2400, 4320), (5280, 5760), (6720, 10080))
    assert shop.breaks[2] == ((120, 210), *shop.breaks[0])
    assert ("Deli", "Inn", "Inn", "Deli") in shop.job_columns.values()


def listed(header, pattern):
    rows = (pattern.format(*pair, minutes, h=minutes / 60) for pair, minutes in MATRIX.items())
    return "\n".join([header, *rows])


def per_stage(text):
    return "\n".join(text.replace("@", stage) for stage in ("Mix", "Bake", "Pack"))


def by_operation(header, values):
    products = {"Roll": "Wheat", "Loaf": "Rye", "Bun": "Sweet"}
    rows = [
        f"{product},{family},{stage},{value}"
        for (product, family), own in zip(products.items(), values, strict=True)
        for stage, value in zip(("Mix", "Bake", "Pack"), own, strict=True)
    ]
    return "\n".join([header, *rows])


ROWS = "\nRoll,Wheat,{},{},{}\nLoaf,Rye,{},{},{}\nBun,Sweet,{},{},{}"
MINUTES = ROWS.format(0.5, 2, 0.25, 2, 1, 0.5, 1.5, 3, 0.5)
RATES = ROWS.format(120, 30, 240, 30, 60, 120, 40, 20, 120)
FAMILY_SHEET = "Product,Family\nRoll,Wheat\nLoaf,Rye\nBun,Sweet"
WEEK = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday")
LAYOUTS = [
    {},
    {"orders": "Bakery orders\nWeek:,10\n\n" + PLANT["orders"] + "\nTotal,,,230,"},
    {"orders": PLANT["orders"] + "\n\nAsk the office about late changes"},
    {"orders": PLANT["orders"].replace("Product,Quantity", "SKU,Qty (pcs)").replace("Roll", "roll")},
    {"orders": PLANT["orders"].replace("Order,", "ID,").replace("Due date", "Deadline")},
    {"orders": PLANT["orders"].replace("Order,", "order_id,").replace("Product", "product_id")},
    {"orders": PLANT["orders"].replace("Due date", "Due date,Due time").replace(" 14", ",14").replace(" 22", ",22")},
    {"orders": PLANT["orders"].replace("Due date", "Due date,Order date").replace(":00", ":00,2030-02-01"), "columns": "Column,Meaning\nOrder date,label"},
    {"products": PLANT["products"].replace("Family", "Changeover group")},
    {"products": ",,Rate (pcs/h),,\nProduct,Family,Mix,Bake,Pack" + RATES},
    {"products": "Product,Roll,Loaf,Bun\nFamily,Wheat,Rye,Sweet\nMix (pcs/h),120,30,40\nBake (min),2,1,3\nPack (min),0.25,0.5,0.5"},
    {"changeovers": "From,to Wheat,to Rye,to Sweet\nWheat,x,10,20\nRye,30,x,40\nSweet,50,60,x"},
    {"changeovers": "from → / to ↓,Wheat,Rye,Sweet\nWheat,-,30,50\nRye,10,-,60\nSweet,20,40,-"},
    {"changeovers": "\n".join(",,".join(row.replace("From/To", s) for s in ("Mix", "Bake", "Pack")) for row in PLANT["changeovers"].split("\n"))},
    {"shifts": "Shift,Days,Start time,End time,Hours,Applies to\nA,Mon-Fri,06:00,22:00,16,all"},
    {"shifts": "Day,From,To,Working\nMon-Fri,06:00,22:00,yes\nSaturday,06:00,14:00,no"},
    {"holidays": "Holiday,Date\nTown fair,2030-03-06\nMay day,2030-05-01"},
    {"holidays": "Date,Working day\n2030-03-05,yes\n2030-03-06,no"},
    {"shifts": "To,From,Days\n22:00,06:00,Mon-Fri"},
    {"downtime": "To,From,Machine\n47546.395833333,47546.333333333,Pack"},
    {"stages": "Busy until,Wait,Buffer,Machines,Stage\n,15,2,1,Mix\n07:00,30,,2,Bake\n,,,1,Pack"},
    {"plan": "job,machine,start,end\nO1,Mix,0,50"},
    {"products": "Product,Family,Mix (pcs/h),Bake (pcs/h),Pack (pcs/h)" + RATES},
    {"products": "Item,Family,Mix_units_per_hour,Bake rate (units/hour),Pack [Stk/h]" + RATES},
    {"products": "Rates in pieces per hour\n\nProduct,Family,Mix,Bake,Pack" + RATES},
    {"products": "Product,Family,Mix,Bake,Pack\n,,pcs/h,pcs/h,pcs/h" + RATES},
    {"products": "Minutes per piece\nProduct,Family,Mix,Bake,Pack" + MINUTES},
    {"products": "Product,Family,Mix time (min),Bake time (min),Pack time (min)" + MINUTES},
    {"products": "Product,Family,Mix min/pc,Bake min per piece,Pack_min" + MINUTES},
    {"products": "Product,Family,Mix (min/100 pcs),Bake (min),Pack (pcs/min)"
        + ROWS.format(50, 2, 4, 200, 1, 2, 150, 3, 2)},
    {"products": PLANT["products"] + "\nTart,Fruit,9,9,9"},
    {"products": by_operation(
        "Product,Family,Stage,Minutes per piece", [[0.5, 2, 0.25], [2, 1, 0.5], [1.5, 3, 0.5]])},
    {"products": by_operation(
        "Product,Family,Machine,Units per hour", [[120, 30, 240], [30, 60, 120], [40, 20, 120]])},
    {"products": "Stage (min/pc),Roll,Loaf,Bun\nMix,0.5,2,1.5\nBake,2,1,3\nPack,0.25,0.5,0.5",
     "families": FAMILY_SHEET},
    {"products": "Code,Product,Family,Ref,Mix (min),Bake (min),Pack (min)\n7,Roll,Wheat,1,0.5,2,0.25"
        "\n8,Loaf,Rye,3,2,1,0.5\n9,Bun,Sweet,2,1.5,3,0.5"},
    {"stages": "Step,Work centre,No. of machines,Buffer size,Transport time (h),Available from\n"
        "2,Bake,2,unlimited,0.5,07:00\n1,Mix,1,2,0.25,\n3,Pack,1,-,-,"},
    {"stages": "Stage,Mix,Bake,Pack\nMachines,1,2,1\nBuffer,2,unlimited,\nWait,15,30,\nReady time,0,60,0"},
    {"stages": "Stage,Machine,Buffer before,Wait before,Busy until\nMix,Kneader,,,\n"
        "Bake,Oven 1,2,15,60\nBake,Oven 2,2,15,60\nPack,Table,,30,"},
    {"stages": "Machine,Stage,Buffer,Cooling time,Busy until\nKneader,Mix,2,15,\n"
        "Oven 1,Bake,,30,60\nOven 2,Bake,,30,60\nTable,Pack,,,"},
    {"stages": "Name,Count,Buffer,Ready\nMix,1,2,\nBake,2,,1 h\nPack,1,,",
     "transport": "From,To,Minutes\nMix,Bake,15\nBake,Pack,30"},
    {"changeovers": "To \\ From,Wheat,Rye,Sweet\nWheat,-,30,50\nRye,10,-,60\nSweet,20,40,-"},
    {"changeovers": "Changeovers (min)\nRows = to; columns = from\n\n"
        ",Wheat,Rye,Sweet\nWheat,,30,50\nRye,10,,60\nSweet,20,40,"},
    {"changeovers": ",To,,\nFrom,Sweet,Wheat,Rye\nWheat,20,0,10\nRye,40,30,0\nSweet,0,50,60"},
    {"changeovers": listed("From,To,Minutes", "{},{},{}")},
    {"changeovers": listed("Next family,Previous family,Setup (h)", "{1},{0},{h}")},
    {"changeovers": listed("Machine,from_family,to_family,time", "all,{},{},{}")},
    {"changeovers": listed("Mistä,Mihin,Kesto", "{},{},{}")},
    {"changeovers": listed("From,To,Mix,Bake,Pack", "{0},{1},{2},{2},{2}")},
    {"changeovers": "Stage,From,To,Time\n" + per_stage(listed("", "@,{},{},{}")).replace("\n\n", "\n")},
    {"changeovers": per_stage("Changeovers on @\n" + PLANT["changeovers"] + "\n")},
    {"changeovers": per_stage(PLANT["changeovers"].replace("From/To", "@") + "\n")},
    {"changeovers": None} | {f"Setup_{s}": PLANT["changeovers"] for s in ("Mix", "Bake", "Pack")},
    {"shifts": "Shift,Start,End,Days\nEarly,6:00,14:00,Mon-Fri\nLate,2 pm,10 pm,weekdays"},
    {"shifts": "Shift,Start,End,Mon,Tue,Wed,Thu,Fri,Sat,Sun\nA,6,22,x,x,x,x,x,,"},
    {"shifts": "Machine,Mon,Tue,Wed,Thu,Fri,Sat\nAll" + ",06:00-22:00" * 5 + ",closed"},
    {"shifts": "Day,Shift 1,Shift 2\n" + "".join(f"{d},06:00-14:00,14:00-22:00\n" for d in WEEK)},
    {"shifts": "Weekday,Open,Close\n" + "".join(f"{d},06:00,22:00\n" for d in WEEK) + "Sunday,,"},
    {"shifts": "First day,Last day,Start time,End time\nMon,Fri,06:00,22:00"},
    {"shifts": "Working hours\nMon-Fri 06:00-14:00\nMon-Fri 14:00-22:00"},
    {"shifts": "Mon-Fri,06:00,22:00"},
    {"shifts": None, "settings": f"Setting,Value\nPlan start,{START}\nShifts,Mon-Fri 6-22"},
    {"holidays": "Holidays\n2030-03-06\n2030-03-09"},
    {"holidays": None, "Sheet4": "Date,Name\n2030-03-06,Town fair"},
    {"holidays": "From,To,Reason\n06.03.2030,06.03.2030,Fair"},
    {"downtime": "Stage,Date,Start,End,Reason\nPack,2030-03-04,08:00,09:30,Belt"},
    {"downtime": "Resource,Start,Duration (h)\nPack,2030-03-04 08:00,1.5"},
    {"downtime": "Machine,From (min),To (min)\nPack,120,210"},
    {"shifts": None, "holidays": None, "downtime": None,
     "calendar": "Type,Machine,Day,From,To\nShift,,Mon-Fri,06:00,22:00\nHoliday,,2030-03-06,,\n"
        "Maintenance,Pack,2030-03-04,08:00,09:30"},
    dict.fromkeys(PLANT) | {"all": "\n\n".join(PLANT.values())},
]  # fmt: skip


@pytest.mark.parametrize("sheets", LAYOUTS, ids=lambda sheets: "+".join(sheets))
def test_each_layout_gives_the_same_plant(tmp_path, sheets):
    check(read(tmp_path, **sheets))


HEADERS = {
    "de": (
        "Auftrag,Kunde,Artikel,Menge,Liefertermin",
        "Artikel,Familie,Mix (min/Stk),Bake (min/Stk),Pack (min/Stk)",
        "Stufe,Anzahl Maschinen,Pufferplätze,Liegezeit (min),Belegt bis",
        "von \\ nach,Wheat,Rye,Sweet",
        "Tage,Beginn,Ende",
        "Datum,Feiertag",
        "Maschine,Von,Bis",
        "Mo-Fr",
    ),
    "fr": (
        "Commande,Client,Produit,Quantité,Échéance",
        "Produit,Famille,Mix (min/pièce),Bake (min/pièce),Pack (min/pièce)",
        "Poste,Nombre de machines,Tampon,Attente (min),Occupé jusqu'à",
        "De / À,Wheat,Rye,Sweet",
        "Jours,Début,Fin",
        "Date,Jour férié",
        "Machine,Du,Au",
        "lundi à vendredi",
    ),
    "es": (
        "Pedido,Cliente,Producto,Cantidad,Fecha de entrega",
        "Producto,Familia,Mix (min/ud),Bake (min/ud),Pack (min/ud)",
        "Etapa,Máquinas,Buffer,Espera mínima (min),Ocupada hasta",
        "Desde / Hasta,Wheat,Rye,Sweet",
        "Días,Inicio,Fin",
        "Fecha,Festivo",
        "Máquina,Desde,Hasta",
        "L-V",
    ),
    "zh": (
        "订单,客户,产品,数量,交期",
        "产品,系列,Mix (分钟),Bake (分钟),Pack (分钟)",
        "工序,台数,缓冲,等待 (分钟),占用",
        ",Wheat,Rye,Sweet",
        "星期,开始,结束",
        "日期,假日",
        "设备,开始,结束",
        "周一至周五",
    ),
}


@pytest.mark.parametrize("language", HEADERS)
def test_sheets_are_known_by_their_content_in_any_order(tmp_path, language):
    *headers, days = HEADERS[language]
    bodies = (text.partition("\n")[2].replace("Mon-Fri", days) for text in PLANT.values())
    tables = [f"{header}\n{body}".encode() for header, body in zip(headers, bodies, strict=True)]
    check(mga.read(*tables[::-1], start=START))


def typed(text):
    for parse in (float, date.fromisoformat, datetime.fromisoformat, time.fromisoformat):
        try:
            return parse(text)
        except ValueError:
            continue
    return text


def workbook(sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        codes = {date: "dd.mm.yy", datetime: "dd.mm.yy hh:mm", time: "hh:mm"}
        formats = {kind: book.add_format({"num_format": code}) for kind, code in codes.items()}
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for row, line in enumerate(text.split("\n"), 2):
                for column, value in enumerate(map(typed, line.split(",")), 1):
                    sheet.write(row, column, value, formats.get(type(value)))
    return file.getvalue()


def test_a_workbook_with_real_dates_and_its_own_start():
    check(mga.read(workbook({"About": f"Start,{START}\nPlanner,night shift"} | PLANT)))


def test_a_refusal_names_the_sheet_and_the_cell():
    orders = PLANT["orders"].replace("O3,Inn,Roll", "O3,Inn,Rol")
    with pytest.raises(mga.ReadError, match=r"sheet 'orders', cell D6 .* 'Rol', which is no prod"):
        mga.read(workbook(PLANT | {"orders": orders}), start=START)


def test_frames_are_sheets_too():
    check(mga.read([pd.read_csv(io.StringIO(text)) for text in PLANT.values()], start=START))


def test_json_holds_the_sheets_as_lists_of_records():
    frames = {name: pd.read_csv(io.StringIO(text)) for name, text in PLANT.items()}
    node = {name: json.loads(frame.to_json(orient="records")) for name, frame in frames.items()}
    check(mga.read(json.dumps(node | {"start": START}).encode()))


def test_json_by_name_with_text_for_the_calendar():
    times = {"Roll": [0.5, 2, 0.25], "Loaf": [2, 1, 0.5], "Bun": [1.5, 3, 0.5]}
    node = {
        "start": "2030-03-04T06:00:00",
        "time_unit": "min",
        "stages": ["Mix", "Bake", "Pack"],
        "products": {
            name: {"family": family, "times": own}
            for (name, own), family in zip(times.items(), ("Wheat", "Rye", "Sweet"), strict=True)
        },
        "orders": pd.read_csv(io.StringIO(PLANT["orders"])).to_dict("records"),
        "machines_per_stage": {"Bake": 2},
        "buffers": {"Mix": 2},
        "min_waits": {"Mix": 15, "Bake": "0.5 h"},
        "ready_times": {"Bake": "2030-03-04 07:00"},
        "setup_times": {
            family: {after: t for (before, after), t in MATRIX.items() if before == family}
            for family in FAMILIES
        },
        "shifts": "Mon-Fri 06:00-22:00",
        "holidays": ["2030-03-06"],
        "downtime": "Pack: 2030-03-04 08:00..09:30",
    }
    shop = mga.read(json.dumps(node).encode())
    check(shop.replace(setup_times=[shop.setup_times] * 3))


@pytest.mark.parametrize(
    ("sheet", "old", "new", "cause"),
    [
        ("orders", "Loaf", "Loof", r"'orders.csv', cell C3 .* 'Loof', which is no product"),
        ("orders", "Loaf,60", "Loaf,", r"'orders.csv'.*cell D3\) is blank"),
        ("orders", "Loaf,60", "Loaf,-6", r"'orders.csv'.*cell D3\) is '-6', which is negative"),
        ("orders", "Loaf,60", ",60", r"cell C3 .* is blank"),
        ("products", "2,1,", "2,soon,", r"'products.csv'.*cell D3\) is 'soon'"),
        ("products", "Rye", "Rey", r"'changeovers.csv', cell C1 .* 'Rye', which is an unknown fam"),
        (
            "changeovers",
            PLANT["changeovers"],
            ",Wheat,Rye\nWheat,0,1\nRye,2,0",
            r"'products.csv', cell B4 .* 'Sweet'",
        ),
        ("changeovers", "From/To", "Machine: Kiln\nFrom/To", "Kiln', which is none of the stages"),
        ("changeovers", "30", "never", "cell B3 .* not a length of time"),
        ("stages", "Bake,2", "Bakk,2", r"'stages.csv', cell A3 .* 'Bakk', which has no times"),
        ("stages", "Bake,2", "Bake,1.5", r"cell B3 .* not a whole number from 1"),
        ("stages", "Pack,1", "Mix,1", r"cell A4 .* listed twice"),
        ("changeovers", "\nRye", "\nOat", r"'changeovers.csv', cell A3 .* 'Oat', which is an unkn"),
        ("changeovers", ",Rye,", ",Oat,", r"cell C1 .* 'Oat', which is an unknown family"),
        ("changeovers", "30", "-30", r"cell B3 .* negative"),
        (
            "changeovers",
            PLANT["changeovers"],
            f"From,To,Time\n{PAIRS}\nOat,Rye,5",
            r"cell A8 .*'Oat'",
        ),
        (
            "changeovers",
            PLANT["changeovers"],
            f"From,To,Time\n{PAIRS}\nRye,Wheat,5",
            "C8 .* differs",
        ),
        ("shifts", "Mon-Fri,14", "Mon-Fry,14", r"'shifts.csv', cell A3 .* 'Mon-Fry'"),
        ("shifts", "22:00", "26:00", r"cell C3 .* not a time of day"),
        ("holidays", "03-06", "02-30", r"'holidays.csv', cell A2 .* is no date"),
        ("downtime", "Pack", "Wrap", r"'downtime.csv', cell A2 .* 'Wrap', which is no stage"),
        ("downtime", "09:30", "07:30", r"cell C2 .* is before"),
    ],
)
def test_faults_are_refused_with_their_place(tmp_path, sheet, old, new, cause):
    with pytest.raises(mga.ReadError, match=cause):
        read(tmp_path, **{sheet: PLANT[sheet].replace(old, new)})


def test_a_calendar_needs_a_start(tmp_path):
    with pytest.raises(mga.ReadError, match="needs the plan's start; give start="):
        read(tmp_path, {"start": None})


@pytest.mark.parametrize(
    ("sheets", "told"),
    [
        ({"stock": "Silo,Tonnes,Days\nNorth,4,5\nSouth,7,2"}, "'stock.csv' can be left out"),
        ({"stages": PLANT["stages"].replace("Buffer after", "Zorp")}, "'Zorp' of file 'stages"),
        ({"changeovers": f"From,To,Time\n{PAIRS.partition(chr(10))[2]}"}, "from 'Wheat' to 'Rye'"),
        ({"orders": PLANT["orders"].replace("Quantity", "Zorp")}, "'Zorp' holds the quantities"),
        ({"orders": PLANT["orders"].replace("Due date", "Delivery")}, "'Delivery' holds due dates"),
        ({"stages": "Stage,Busy until\nBake,47546.5"}, "is the date 2030-03-04 12:00"),
        ({"products": PLANT["products"].replace(",3,", ",,")}, "skips a stage .* cell D4"),
        ({"products": "Product,Family,Mix,Bake,Pack" + MINUTES}, "the times are in minutes"),
        ({"settings": "Setting,Value\nTime unit,min\nOvertime cap,3"}, "no known setting"),
        ({"shifts": "Shift,Date,From,To\nA,2030-03-04,06:00,22:00"}, "last week of shifts repeats"),
    ],
)
def test_what_is_assumed_or_left_out_is_told(tmp_path, sheets, told):
    with pytest.warns(mga.ReadWarning, match=told):
        read(tmp_path, **sheets)


def test_changeovers_of_one_stage_leave_the_others_free(tmp_path):
    shop = read(tmp_path, changeovers=None, Bake_changeovers=PLANT["changeovers"])
    assert [changeovers(shop, stage) for stage in range(3)] == [{}, MATRIX, {}]


def test_changeovers_by_two_columns_add_up(tmp_path):
    by_customer = "Machine,From,To,Time\nPack,Deli,Inn,1\nPack,Inn,Deli,2"
    shop = read(tmp_path, labels=by_customer)
    setups = mga.Schedule(shop, [0, 2, 3, 1]).setup
    assert setups[[2, 3, 1]][:, [0, 2]].tolist() == [[0, 1], [20, 22], [60, 61]]


def test_batches_are_rounded_up(tmp_path):
    products = """Product,Family,Batch size,Mix (min per batch),Bake (min/pc),Pack (min per order)
Roll,Wheat,30,7,2,5\nLoaf,Rye,60,8,1,5\nBun,Sweet,20,9,3,5"""
    assert read(tmp_path, products=products).times[:, [0, 2]].tolist() == [
        [28, 5],
        [8, 5],
        [14, 5],
        [18, 5],
    ]


def test_a_products_setup_is_not_repeated_for_its_next_order(tmp_path):
    setups = "Product,Mix,Pack\nRoll,4,1\nLoaf,5,2\nBun,6,3"
    shop = read(tmp_path, changeovers=None, Setup_times=setups)
    assert mga.Schedule(shop, [0, 2, 1, 3]).setup[:, 0].tolist() == [4, 5, 0, 6]


def test_a_blank_due_date_is_not_missed_over_a_weekend(tmp_path):
    orders = PLANT["orders"].replace("2030-03-05 22:00", "")
    shop = read(tmp_path, {"start": "2030-03-08 21:00"}, orders=orders)
    assert shop.due_dates[3] > mga.evaluate(shop, [2, 1, 0, 3], "makespan") > shop.times.sum()


def test_dates_and_rules_beside_a_table_of_jobs():
    times = b"Job,Colour,Cut (min),Paint (min)\nA,Red,3,2\nB,Blue,1,4\nC,Red,2,2"
    due, colours = b"Job,Due\nC,7\nA,5\nB,9", b"Paint,Red,Blue\nRed,0,8\nBlue,6,0"
    shop = mga.read(times, due, colours, time_unit="min")
    assert (shop.due_dates.tolist(), shop.families.tolist()) == ([5, 9, 7], ["Red", "Blue", "Red"])
    assert [changeovers(shop, 0), changeovers(shop, 1)] == [
        {},
        {("Red", "Blue"): 8, ("Blue", "Red"): 6},
    ]


def test_the_example_is_the_template(tmp_path):
    example = Path(__file__).parents[2] / "examples" / "plant.xlsx"
    if not example.exists():
        pytest.skip("needs the sources")
    write_template(tmp_path / "plant.xlsx")
    shop = mga.read(tmp_path / "plant.xlsx")
    assert shop == mga.read(example)
    assert shop.times[0].tolist() == [360, 0, 200, 120]
    assert shop.machines[0] == ("Mixer A", "Mixer B")
    assert set(shop._rule_names) >= {"setup_times", "buffers", "breaks", "skip_zeros", "min_waits"}
    assert shop.downtime[0] == ((), ((1440, 1680),))
    assert (shop.breaks[0][0], shop.breaks[3][0]) == ((960, 1440), (0, 60))
