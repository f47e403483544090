"""An edit to any cell of a saved plan is honoured or named, and nothing else is."""

import csv
import itertools
import json
import re
from datetime import datetime, timedelta
from pathlib import Path

import pytest
from shops import MIXES, PARALLEL_MIXES, random_line

import mga
from mga._readers.saved.other_sheets import ACTUALS
from mga._readers.workbook import workbook
from mga._writers import formats

openpyxl = pytest.importorskip("openpyxl")

QUICK = ("--method", "anneal", "--work-limit", "1e4", "--threads", 1, "--objective", "flowtime")
USES = {
    "replan": ("solve", "shop.json", *QUICK, "--now", 5, "--replan"),
    "order": ("evaluate", "shop.json", "--order"),
}
TEXTBOOK = {"job_names": ["A", "B", "C"], "machine_names": ["Mix", "Bake"], "due_dates": [8, 9, 8]}
PLANT = TEXTBOOK | {
    **{"machines_per_stage": [1, 2], "families": ["rye", "oat", "rye"], "setup_times": [2, 0]},
    **{"buffers": 0, "breaks": [(8, 24)], "start": "2030-03-04 06:00", "time_unit": "h"},
    **{"weights": [1, 2, 3], "job_columns": {"Customer": ["=Café", "007", None]}},
}


def save(command, name, **arguments):
    """A plan that has been replanned once if it has rules, so that it has every column."""
    shop = mga.Instance(**{"times": [[1, 2], [1, 6], [1, 4]]} | arguments)
    formats.SHOP.prepare("shop.json", shop)(shop)
    command("solve", "shop.json", *QUICK, "-o", name, "-o", "first.json")
    if "buffers" in arguments:
        command("solve", "shop.json", *QUICK, "--replan", "first.json", "--now", 1, "-o", name)


def notes(outcome, name):
    return [line for line in outcome.err.splitlines() if f"{name}: " in line]


def edited(cell):
    if isinstance(cell, bool):
        return not cell
    if isinstance(cell, datetime):
        return cell + timedelta(hours=1)
    if not isinstance(cell, str):
        return (cell or 0) + 1
    if re.fullmatch(r"\d{4}-.*", cell):
        return edited(datetime.fromisoformat(cell)).isoformat()
    if re.fullmatch(r"[\d.]+", cell):
        return str(float(cell) + 1)
    return {"yes": "no", "no": "yes", "h": "min", "A": "B"}.get(cell, cell + "0")


def csv_rows(name="plan.csv"):
    with open(name, newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def write_csv(rows, **dialect):
    with open("plan.csv", "w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, rows[0], **dialect)
        writer.writeheader()
        writer.writerows(rows)


def each_edit(name):
    """Saves the file with one cell edited after another, and yields a word for each place."""
    if name.endswith("xlsx"):
        book = openpyxl.load_workbook(name)
        last_rows = [cell for sheet in book for cell in sheet[sheet.max_row]]
        for cell in [c for c in last_rows if c.parent.cell(3, c.column).value not in ACTUALS]:
            old, kind, cell.value = cell.value, cell.data_type, edited(cell.value)
            book.save(name)
            cell.value, cell.data_type = old, kind
            yield "" if cell.parent.title == "Timetable" else cell.parent.title
        return
    document = json.loads(Path(name).read_text()) if name.endswith("json") else None
    rows = document["timetable"] if document else csv_rows()
    for row, key in itertools.product(rows, rows[0]):
        old, row[key] = row[key], edited(row[key])
        Path(name).write_text(json.dumps(document)) if document else write_csv(rows)
        row[key] = old
        yield "" if key in ("job", "machine", "stage", "start", "machine_closed") else key


@pytest.fixture(scope="module")
def edited_files():
    """Both uses get the same files, as saving a workbook takes longer than using it."""
    return {}


@pytest.mark.slow
@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("name", ["plan.csv", "plan.json", "plan.xlsx"])
@pytest.mark.parametrize("shop", [TEXTBOOK, PLANT], ids=["textbook", "plant"])
def test_no_edit_of_a_cell_passes_in_silence(command, edited_files, shop, name, use):
    save(command, name, **shop)
    plain = command(*USES[use], name, "-o", "plain.csv")
    assert (plain.status, notes(plain, name)) == (0, [])
    if (key := (id(shop), name)) not in edited_files:
        edited_files[key] = [(word, Path(name).read_bytes()) for word in each_edit(name)]
    for index, (word, content) in enumerate(edited_files[key]):
        Path(name).write_bytes(content)
        outcome = command(*USES[use], name, "-o", "new.csv")
        is_named = any(word in note for note in notes(outcome, name))
        is_refused = outcome.status == 2
        assert is_named or is_refused or csv_rows("new.csv") != csv_rows("plain.csv"), (index, word)


@pytest.mark.slow
@pytest.mark.parametrize("mix", MIXES + PARALLEL_MIXES)
def test_a_plan_that_is_left_alone_has_no_edits(command, mix):
    shop = mga.Instance(**random_line(len(mix), 7, 3, mix), start="2030-03-04", time_unit="min")
    formats.SHOP.prepare("shop.json", shop)(shop)
    for kind in ("csv", "xlsx", "json"):
        makespan = command.json("solve", "shop.json", *QUICK, "-o", f"0.{kind}")["makespan"]
        for step in range(2):
            if kind == "xlsx":  # As it was written, its other sheets would not be looked at.
                openpyxl.load_workbook(f"{step}.xlsx").save(f"{step}.xlsx")
            old, now = f"{step}.{kind}", makespan * (step + 1) // 3
            again = ("--replan", old, "--now", now, "-o", f"{step + 1}.{kind}")
            for words in (("solve", *QUICK, *again), ("evaluate", "--order", old)):
                outcome = command(words[0], "shop.json", *words[1:])
                assert (outcome.status, notes(outcome, old)) == (0, [])


def test_sorting_and_saving_again_are_no_edits(command):
    thirds = PLANT | {"times": [[1 / 3, 2 / 3], [1 / 3, 7], [4 / 3, 4]]}
    save(command, "plan.xlsx", **thirds)
    book = openpyxl.load_workbook("plan.xlsx")
    for sheet in (book["Timetable"], book["Jobs"]):
        sheet.move_range("A2:Z2", rows=sheet.max_row - 1)
        sheet.delete_rows(2)
    book.save("plan.xlsx")
    save(command, "plan.csv", **thirds)

    def short(cell):
        return f"{float(cell):.10g}".replace(".", ",") if re.fullmatch(r"[\d.]+", cell) else cell

    write_csv([{k: short(v) for k, v in row.items()} for row in csv_rows()[::-1]], delimiter=";")
    for name in ("plan.xlsx", "plan.csv"):
        outcome = command(*USES["replan"], name)
        assert (outcome.status, notes(outcome, name)) == (0, [])


def test_an_edited_date_is_named_and_does_not_move_the_clock(command):
    save(command, "plan.csv", **TEXTBOOK, start="2030-03-04 06:00", time_unit="h")
    first, *rest = csv_rows()
    write_csv([first | {"start_at": "2030-03-04T05:00"}, *rest])
    outcome = command("solve", "shop.json", "--replan", "plan.csv", "--now", 1, "--json")
    assert notes(outcome, "plan.csv") == [
        "Note: plan.csv: the start_at of 'A' on 'Mix' is '2030-03-04T05:00', but its start gives "
        "'2030-03-04 06:00:00'; that cell does not count"
    ]
    assert json.loads(outcome.out)["changes"]["kept"] == ["A", "C", "B"]


def test_a_start_that_is_past_is_honoured(command):
    save(command, "plan.csv", **TEXTBOOK)
    write_csv([*csv_rows()[:-1], csv_rows()[-1] | {"start": 9, "end": 15, "tardiness": 6}])
    assert command.json("solve", "shop.json", "--replan", "plan.csv", "--now", 10)["makespan"] == 15


@pytest.mark.parametrize("has_fingerprints", [True, False])
def test_positions_that_are_swapped_in_the_jobs_sheet_are_named(command, has_fingerprints):
    save(command, "plan.xlsx", **TEXTBOOK)
    book = openpyxl.load_workbook("plan.xlsx")
    book["Jobs"]["A2"], book["Jobs"]["A3"] = 2, 1
    if not has_fingerprints:
        book.custom_doc_props.props.clear()
    book.save("plan.xlsx")
    assert notes(command(*USES["order"], "plan.xlsx"), "plan.xlsx") == [
        "Note: plan.xlsx: in sheet 'Jobs', the position of 'A' is 2, but the timetable has 1; "
        "that cell does not count, nor does 1 other"
    ]


@pytest.mark.workbook_process
def test_filling_in_a_work_list_is_no_edit(command, monkeypatch):
    save(command, "plan.xlsx", **PLANT)
    book = openpyxl.load_workbook("plan.xlsx")
    titles, sheet = [cell.value for cell in book["Mix"][3]], book["Mix"]
    reports = {"Actual start": datetime(2030, 3, 4, 6, 5), "Actual end": "7:10", "Quantity done": 9}
    for title, report in reports.items():
        sheet.cell(5, titles.index(title) + 1, report)
    book.save("plan.xlsx")
    ask, parses = workbook._ask, []
    monkeypatch.setattr(workbook, "_ask", lambda *given: parses.append(given) or ask(*given))
    outcome = command(*USES["replan"], "plan.xlsx")
    assert (outcome.status, len(parses)) == (0, 1)
    assert notes(outcome, "plan.xlsx") == ["Read plan.xlsx: actuals of 1 operation"]
    sheet.cell(5, titles.index("Run time") + 1, "2 h")
    book.save("plan.xlsx")
    assert "('Run time') of sheet 'Mix'" in command(*USES["replan"], "plan.xlsx").err


def test_rows_and_columns_that_come_or_go_are_named(command):
    save(command, "plan.csv", **PLANT)
    write_csv([row | {"Pinned": "yes"} for row in csv_rows()[:-1]])
    said = "\n".join(notes(command(*USES["replan"], "plan.csv"), "plan.csv"))
    assert "the shop has no column 'Pinned'" in said
    assert "has no row for 'B' at 'Bake'" in said


def test_read_result_warns_of_an_edited_timetable(command):
    save(command, "plan.json", **TEXTBOOK)
    document = json.loads(Path("plan.json").read_text())
    document["timetable"][1]["end"] = 4
    Path("plan.json").write_text(json.dumps(document))
    with pytest.warns(mga.ReadWarning, match="the end of 'A' on 'Bake' is 4, but .* give 3"):
        assert mga.read_result("plan.json").schedule.end[0, 1] == 3
