"""Reading a large workbook, beside calamine alone on the same file.

The target is about twice calamine's time. Ours includes starting the process that guards against
damaged files, the search for errors and merged cells, the layout, the account and the `Instance`.
"""

import argparse
import os
import tempfile
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

import numpy as np
from python_calamine import CalamineWorkbook
from tables import print_table
from xlsxwriter import Workbook

import mga

START, N_STAGES, N_PRODUCTS = datetime(2030, 3, 4, 6), 12, 200
STAGES = [f"Stage {stage + 1} (min)" for stage in range(N_STAGES)]


def one_table(rng: np.random.Generator, n_rows: int) -> dict[str, list[list[object]]]:
    times = rng.integers(1, 100, (n_rows, N_STAGES)).tolist()
    rows = [[f"SO-{job}", *own, int(rng.integers(10**6))] for job, own in enumerate(times)]
    return {"Jobs": [["Job", *STAGES, "Due (min)"], *rows]}


def operations(rng: np.random.Generator, n_rows: int) -> dict[str, list[list[object]]]:
    rows = [
        [f"SO-{job}", stage + 1, f"Cell {stage + 1}", int(rng.integers(1, 100)), f"C{job % 50}"]
        for job in range(n_rows // N_STAGES)
        for stage in range(N_STAGES)
    ]
    return {"Operations": [["Job", "Step", "Machine", "Time (min)", "Customer"], *rows]}


def plant(rng: np.random.Generator, n_rows: int) -> dict[str, list[list[object]]]:
    drawn = rng.integers(1, [50, N_PRODUCTS, 500, 5000], (n_rows, 4)).tolist()
    orders = [
        [f"SO-{job}", f"C{customer}", f"P{product}", quantity, START + timedelta(hours=hours)]
        for job, (customer, product, quantity, hours) in enumerate(drawn)
    ]
    times = rng.integers(1, 20, (N_PRODUCTS, N_STAGES)).tolist()
    return {
        "Orders": [["Order", "Customer", "Product", "Quantity", "Due date"], *orders],
        "Products": [["Product", *STAGES], *([f"P{at}", *own] for at, own in enumerate(times))],
    }


#: With the rows that make each about 3.4 MB.
LAYOUTS = {
    "A row per job": (one_table, 48_000),
    "A row per operation": (operations, 145_000),
    "Orders and products": (plant, 103_000),
}


def write(path: Path, sheets: dict[str, list[list[object]]]) -> None:
    with Workbook(path, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)


def calamine(path: Path) -> None:
    book = CalamineWorkbook.from_path(str(path))
    for name in book.sheet_names:
        book.get_sheet_by_name(name).to_python()


def cpu_seconds(call: Callable[[], object]) -> float:
    """Of this process and its children, so that other work on the machine counts for little."""
    before = sum(os.times()[:4])
    call()
    return sum(os.times()[:4]) - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    rounds, rows = parser.parse_args().rounds, []
    with tempfile.TemporaryDirectory() as folder:
        for title, (sheets, n_rows) in LAYOUTS.items():
            write(path := Path(folder, "shop.xlsx"), sheets(np.random.default_rng(0), n_rows))
            calls = partial(calamine, path), partial(mga.check, path, start=START)
            timed = [[cpu_seconds(call) for call in calls] for _ in range(rounds)]
            alone, ours = np.min(timed, axis=0).tolist()
            rows.append([title, path.stat().st_size / 1e6, alone, ours, f"{ours / alone:.1f}×"])
    print_table(["Layout", "MB", "Calamine, s", "`mga.check`, s", "Ratio"], rows, digits=2)


if __name__ == "__main__":
    main()
