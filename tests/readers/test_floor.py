"""Unequal machines, unbroken operations, batches, deadlines and pins, as planners write them."""

import json

import pytest

import mga
from mga._cli import main
from mga._writers.template import write_template
from mga._writers.template_plant import OBJECTIVE

pytestmark = pytest.mark.filterwarnings("error::mga.ReadWarning")

START = "2030-03-04 06:00"
ORDERS = "Order,Product,Quantity\nA,Milk,600\nB,Soy,300\nC,Oat,120"
PRODUCTS = "Product,Family,Mix (min/pc),Fill (min/pc)\nMilk,M,1,2\nSoy,S,1,1\nOat,S,2,1"
STAGES = "Stage,Machine\nMix,Tank\nFill,Line 1\nFill,Line 2"
FILL = [[60, 120], [None, 30], [24, None]]


@pytest.fixture
def check(tmp_path):
    def reading(columns=None, options=None, **sheets):
        usual = {"orders": ORDERS, "products": PRODUCTS, "stages": STAGES}
        for name, text in (usual | sheets).items():
            if text is not None:
                (tmp_path / f"{name.replace('_', ' ')}.csv").write_text(text, encoding="utf-8")
        return mga.check(tmp_path, columns=columns, **{"start": START} | (options or {}))

    return reading


@pytest.fixture
def read(check):
    def shop(*args, **sheets):
        reading = check(*args, **sheets)
        assert reading.doubts == ()
        return reading.instance

    return shop


def beside(table, header, *cells):
    return "\n".join(map(",".join, zip(table.split("\n"), (header, *cells), strict=True)))


def rates(one, other):
    header = f"Product,Mix (min/pc),{one} (pcs/h),{other} (pcs/h)"
    return f"{header}\nMilk,1,600,300\nSoy,1,,600\nOat,2,300,"


BY_ROW = [
    ("Milk", "Mix", "Tank", 60),
    ("Milk", "Fill", "Line 1", 600),
    ("Milk", "Fill", "Line 2", 300),
    ("Soy", "Mix", "Tank", 60),
    ("Soy", "Fill", "Line 2", 600),
    ("Oat", "Mix", "Tank", 30),
    ("Oat", "Fill", "Line 1", 300),
]


def by_row(header, pattern):
    return "\n".join([header, *(pattern.format(*row) for row in BY_ROW)])


@pytest.mark.parametrize(
    "sheets",
    [
        {"products": rates("Line 1", "Line 2")},
        {"products": rates("Line 1", "Line 2").replace(",,", ",n/a,")},
        {"products": rates("Fill - Line 1", "Fill - Line 2")},
        {
            "products": rates("Line 1", "Line 2"),
            "stages": "Machine,Stage\nTank,Mix\nLine 1,Fill\nLine 2,Fill",
        },
        {
            "products": rates("Line 1", "Line 2"),
            "stages": "Area,Line\nMix,Tank\nFill,Line 1\nFill,Line 2",
        },
        {
            "products": rates("Line 1", "Line 2"),
            "stages": 'Stage,Machine names\nMix,\nFill,"Line 1, Line 2"',
        },
        {
            "products": rates("Line 1", "Line 2"),
            "stages": None,
            "columns": ["Line 1=rate Fill", "Line 2=rate Fill"],
        },
        {"products": by_row("Product,Stage,Machine,Rate (pcs/h)", "{},{},{},{}"), "stages": None},
        {"products": by_row("Product,Stage,Machine,Rate (pcs/h)", "{},{},{},{}")},
        {"products": by_row("Product,Machine,Rate (pcs/h)", "{0},{2},{3}")},
        {
            "products": by_row("Artikel,Maschine,Durchsatz (Stk/h)", "{0},{2},{3}"),
            "stages": STAGES.replace("Stage,Machine", "Arbeitsgang,Maschine"),
        },
        {
            "orders": "Job,Mix (min),Line 1 (min),Line 2 (min)\nA,600,60,120\nB,300,,30\nC,240,24,",
            "products": None,
        },
    ],
)
def test_times_for_each_machine(read, sheets):
    shop = read(**sheets)
    assert shop.times.tolist() == [[600, 60], [300, 30], [240, 24]]
    assert shop.machines[1] == ("Line 1", "Line 2")
    assert (shop.machine_times[0], shop.machine_times[1].tolist()) == (None, FILL)
    assert not shop.skip_zeros


@pytest.mark.parametrize("machines", [("Filler 1", "Filler 2"), ("Oven North", "Oven South")])
def test_namesakes_with_blanks_stand_side_by_side_with_a_doubt(check, machines):
    reading = check(products=rates(*machines), stages=None)
    assert reading.instance.machine_times[1].tolist() == FILL
    assert "side by side" in reading.doubts[0]


def test_a_flag_may_add_or_take_away_an_unequal_machine(check, tmp_path):
    check(products=rates("Line 1", "Line 2"))
    plan = tmp_path.parent / f"{tmp_path.name}.json"
    assert main(["evaluate", str(tmp_path), "--machines-per-stage", "Fill=3", "-o", str(plan)]) == 0
    table = mga.read(plan).machine_times[1].tolist()
    assert table == [[60, 120, 60], [None, 30, 30], [24, None, 24]]
    assert main(["evaluate", str(tmp_path), "--machines-per-stage", "Fill=1"]) == 2


@pytest.mark.parametrize("due", [0, None])
def test_the_templates_objective_puts_a_rush_order_first(tmp_path, due):
    write_template(tmp_path / "plant.xlsx")
    shop = mga.read(tmp_path / "plant.xlsx")
    rush = shop.job_names.index("SO-1054")
    weights, dates = shop.weights.tolist(), shop.due_dates.tolist()
    weights[rush], dates[rush] = 100, due
    shop = shop.replace(weights=weights, due_dates=dates)
    plan = mga.solve(shop, tuple(OBJECTIVE.split(",")), work_limit=3e7, threads=1).schedule
    earlier = (plan.end[:, -1] < plan.end[rush, -1]).sum()
    assert earlier <= (2 if due == 0 else shop.n_jobs // 2)


def test_namesakes_without_blanks_are_questioned():
    reading = mga.check(b"Job,Cut,Oven North,Oven South\nA,1,2,3\nB,2,3,5\n")
    assert reading.instance.n_machines == 3
    assert any("one after the other" in doubt for doubt in reading.doubts)


@pytest.mark.parametrize(
    "column",
    [
        ("Speed", "", "1.2", "0.8"),
        ("Efficiency", "100%", "120%", "80%"),
        ("Leistungsgrad (%)", "100", "120", "80"),
    ],
)
def test_speeds(read, column):
    assert read(stages=beside(STAGES, *column)).machine_speeds == ((1,), (1.2, 0.8))


@pytest.mark.parametrize("header", ["Speed", "Speed (m/min)"])
def test_an_absolute_speed_is_no_factor(check, header):
    reading = check(stages=beside(STAGES, header, "40", "120", "80"))
    assert reading.instance.machine_speeds is None
    assert header in reading.doubts[0]


@pytest.mark.parametrize(
    "sheets",
    [
        {"products": beside(PRODUCTS, "Allowed machines", '"Line 1, Line 2"', "Line 2", "Line 1")},
        {"orders": beside(ORDERS, "Machines autorisées", "Line 1/2", "line 2", "Line 1")},
        {"products": beside(PRODUCTS, "Line 1,Line 2", "x,x", ",x", "x,")},
        {"eligibility": "Product,Line 1,Line 2\nMilk,1,1\nSoy,0,1\nOat,1,0"},
        {"eligibility": "Product,Machine\nMilk,Line 1\nSoy,Line 2\nMilk,Line 2\nOat,Line 1"},
        {"stages": beside(STAGES, "Allowed products", "", "Milk; Oat", "Milk; Soy")},
    ],
)
def test_allowed_machines(read, sheets):
    assert read(**sheets).allowed_machines == (("Line 1", "Line 2"), ("Line 2",), ("Line 1",))


def test_a_sheet_of_machines_alone(read):
    shop = read(speeds="Machine,Speed\nLine 2,0.5\nTank,2")
    assert shop.machine_speeds == ((2,), (1, 0.5))


def test_a_line_may_go_by_its_number(read):
    assert read(orders=beside(ORDERS, "Line", "1", "", "2")).pins == (
        (0, 1, 0, None),
        (2, 1, 1, None),
    )


def test_a_products_setup_on_each_machine(check):
    shop = check(setups="Product,Line 1 (min),Line 2 (min)\nMilk,5,9\nSoy,3,3\nOat,2,4").instance
    assert [own[1].tolist() for own in shop.machine_setup_times[1]] == [[5, 0, 2], [9, 0, 4]]


def test_a_misspelled_machine_is_refused(read):
    with pytest.raises(mga.ReadError, match=r"D3.*'Line 7'.*names no machine"):
        read(orders=beside(ORDERS, "Machine", "Line 1", "Line 7", "Line 2"))


@pytest.mark.parametrize("header", ["Machine,Fixed start", "Feste Maschine,Fester Start"])
def test_pins(read, header):
    shop = read(orders=beside(ORDERS, header, "Line 2,", ",2030-03-04 08:00", ","))
    assert set(shop.pins) == {(0, 1, 1, None), (1, 0, None, 120)}
    assert shop.due_dates is None


def test_a_fixed_start_may_name_its_stage(read):
    shop = read(orders=beside(ORDERS, "Fixed start Fill", "", "2030-03-04 18:00", ""))
    assert shop.pins == ((1, 1, None, 720),)


@pytest.mark.parametrize(
    "column",
    [
        ("Due (h),Deadline (h)", "9,", "5,5", "7,"),
        ("Deadline (h),Due (h)", ",9", "5,5", ",7"),
        ("Due (h),Hard deadline?", "9,", "5,Y", "7,no"),
        ("Liefertermin (h),Fixtermin", "9,nein", "5,ja", "7,"),
        ("Due (h),Deadline type", "9,soft", "5,hard", "7,"),
    ],
)
def test_deadlines(read, column):
    shop = read(orders=beside(ORDERS, *column))
    assert (shop.due_dates.tolist(), shop.deadlines.tolist()) == (
        [540, 300, 420],
        [None, 300, None],
    )


def test_deadlines_on_their_own_sheet_leave_the_due_dates(read):
    orders = beside(ORDERS, "Due (h)", "9", "5", "7")
    shop = read(orders=orders, limits="Order,Hard deadline (h)\nA,20\nB,10")
    assert (shop.due_dates.tolist(), shop.deadlines.tolist()) == (
        [540, 300, 420],
        [1200, 600, None],
    )


def test_a_lone_deadline_is_a_due_date_until_it_is_called_hard():
    table = b"Job,Cut,Sew,Deadline\nA,3,2,9\nB,1,4,6\n"
    reading = mga.check(table)
    assert (reading.instance.due_dates.tolist(), reading.instance.deadlines) == ([9, 6], None)
    assert "hard deadline" in reading.effects[0]
    told = mga.read(table, columns=["Deadline=hard deadline"])
    assert told.deadlines.tolist() == told.due_dates.tolist() == [9, 6]
    assert (
        mga.read(b'{"times": [[1, 2], [3, 4], [1, 1]], "n": 3, "deadlines": [4, 9, 9]}').deadlines
        is None
    )
    hard = mga.read(b'{"times": [[1, 2], [3, 4], [1, 1]], "n": 3, "hard_deadlines": [4, null, 9]}')
    assert hard.deadlines.tolist() == [4, None, 9]


@pytest.mark.parametrize(
    ("column", "pause"),
    [
        (("Max pause (h)", "", "1"), 60),
        (("Must finish within the shift", "no", "yes"), 30),
        (("Can run overnight?", "yes", "no"), 30),
        (("Must not run overnight", "no", "yes"), 30),
        (("Can be interrupted", "", "no"), 0),
        (("Nicht unterbrechbar", "", "x"), 0),
    ],
)
def test_pauses(read, column, pause):
    shifts = {"shifts": "Mon-Fri 06:00-23:00, break 12:00-12:30"}
    orders = ORDERS.replace("600", "60")
    shop = read(None, shifts, orders=orders, stages=beside("Stage\nMix\nFill", *column))
    assert shop.max_pauses.tolist() == [None, pause]


@pytest.mark.parametrize(
    ("capacity", "size"),
    [
        ("Batch capacity", "Job size"),
        ("Capacity (trays)", "Trays"),
        ("Oven capacity (racks)", "Racks"),
        ("Batch capacity (kg)", "Load (kg)"),
    ],
)
def test_batches(read, capacity, size):
    shop = read(
        orders=beside(ORDERS, size, "4", "2", "3"), stages=f"Stage,{capacity}\nMix,\nFill,6"
    )
    assert (shop.batch_capacities.tolist(), shop.job_sizes.tolist()) == ([None, 6], [4, 2, 3])
    assert shop.families.tolist() == ["M", "S", "S"]


@pytest.mark.parametrize(
    "sheets",
    [
        {"changeovers": "Machine,From,To,Minutes\nFill,Any,Any,10\nLine 2,M,S,40"},
        {"changeovers": "Stage,Machine,From,To,Minutes\nFill,,Any,Any,10\nFill,Line 2,M,S,40"},
        {
            "changeovers_Fill": "From/To,M,S\nM,0,10\nS,10,0",
            "changeovers_Line_2": "From/To,M,S\nM,0,40\nS,10,0",
        },
    ],
)
def test_changeovers_of_one_machine(read, sheets):
    shop = read(**sheets)
    assert shop.setup_times.tolist() == [[[0, 0], [0, 0]], [[0, 10], [10, 0]]]
    usual, own = shop.machine_setup_times[1]
    assert (usual, own.tolist()) == (None, [[0, 40], [10, 0]])


def test_a_setup_for_each_machine(read):
    shop = read(stages=beside(STAGES, "Setup (min)", "5", "10", "25"))
    assert (shop.setup_times.tolist(), shop.machine_setup_times[1]) == ([5, 10], (None, 25))


def test_closed_orders_are_left_out(check):
    orders = beside(ORDERS, "Order status", "Done", "open", "") + "\nD,Gone,,cancelled"
    reading = check(orders=orders)
    assert reading.instance.job_names == ("B", "C")
    assert "2 rows (2, 5)" in reading.doubts[0]
    table = b"Job,Cut,Sew,Status\nA,3,2,erledigt\nB,1,4,offen\nC,1,1,\n"
    assert mga.check(table).instance.job_names == ("B", "C")
    assert mga.read(table, columns=["Status=label"]).n_jobs == 3


RULES = {
    "machine_times": [None, [[2, None], [4, 5], [None, 1]]],
    "machine_speeds": {"M2 #1": 2},
    "allowed_machines": {"J2": ["M2 #2"]},
    "machine_setup_times": {"M2 #1": [[0, 1, 2], [3, 0, 1], [1, 1, 0]]},
    "max_pauses": [None, 0],
    "batch_capacities": [2, None],
    "job_sizes": [1, 2, 1],
    "deadlines": [None, 30, None],
    "pins": [["J1", "M2", 0, None], [2, 0, None, 4]],
}


@pytest.mark.parametrize("name", RULES)
def test_json_and_saved_plans_read_back_equal(tmp_path, name):
    given = {"times": [[1, 2], [3, 4], [1, 1]], "machines_per_stage": [1, 2], name: RULES[name]}
    shop = mga.Instance(**given)
    assert mga.read(json.dumps(given | {"due_dates": None, "n": 3}).encode()) == shop
    mga.write_timetable(mga.Schedule(shop, [0, 1, 2]), tmp_path / "plan.json")
    assert mga.read(tmp_path / "plan.json") == shop
    saved = json.loads((tmp_path / "plan.json").read_text())["instance"]
    assert mga.read(json.dumps(saved).encode()) == shop


def test_pins_in_json_may_be_objects_with_dates():
    pins = [{"job": "J2", "stage": "M1", "start": "2030-03-04 07:00"}]
    shop = {
        "times": [[1, 2], [3, 4], [1, 1]],
        "start": START,
        "time_unit": "min",
        "pins": pins,
        "n": 3,
    }
    assert mga.read(json.dumps(shop).encode()).pins == ((1, 0, None, 60),)


@pytest.mark.parametrize("header", ["Paid break", "Night crew", "Lämmitys"])
def test_answers_beside_the_hours_of_stages_close_no_stage(check, header):
    hours = "Stage,Hours\nMix,Mon-Fri 06:00-23:00\nFill,Mon-Fri 07:00-23:00"
    plain = check(stages=hours).instance
    reading = check(stages=beside(hours, header, "no", "yes"))
    assert reading.instance.breaks == plain.breaks
    (doubt,) = reading.doubts
    assert doubt.startswith(f"column {header!r} of file 'stages.csv' can be left out")


def test_answers_beside_days_under_an_unknown_header_are_doubted(read, check):
    shifts = "Day,From,To\nMon-Fri,06:00,22:00\nSat,06:00,14:00"
    known = read(shifts=beside(shifts, "Open?", "yes", "no"))
    reading = check(shifts=beside(shifts, "Käytössä", "yes", "no"))
    assert reading.instance == known != read(shifts=shifts)
    (doubt,) = reading.doubts
    assert doubt.startswith("column 'Käytössä' says which rows are worked")


def test_a_question_about_nights_among_the_orders_gets_its_own_hint(check):
    (doubt,) = check(orders=beside(ORDERS, "Can run overnight?", "yes", "no", "no")).doubts
    assert "it is like 'Can run overnight'" in doubt


@pytest.mark.parametrize(
    ("stages", "is_doubted"),
    [("Filler Krones,Filler Tetra", True), ("Rough Turning,Rough Milling", False)],
)
def test_machines_that_differ_by_their_make_are_questioned(stages, is_doubted):
    reading = mga.check(f"Job,Mix,{stages}\nA,3,2,4\nB,1,5,6".encode())
    assert reading.instance.n_machines == 3
    assert ["one after the other" in doubt for doubt in reading.doubts] == [True] * is_doubted


@pytest.mark.parametrize(
    "due", ["14/03/2030 4:00 p. m.", "2030年3月14日 16:00", "2030년 3월 14일 16:00"]
)
def test_dates_as_other_countries_write_them(due):
    shop = mga.read(f"Job,Cut (h),Due\nA,3,{due}\nB,1,".encode(), start="2030-03-14 06:00")
    assert shop.due_dates[0] == 10


def test_a_date_in_no_known_form_is_not_asked_for_as_a_number():
    (doubt,) = mga.check(b"Job;Cut (h);Due\nA;3;Mar 14, 2030\nB;1;", start=START).doubts
    assert "write due dates like 2030-01-31 08:00" in doubt
