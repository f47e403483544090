import os
import shutil

import pytest

import mga


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def browser():
    """Chromium. With MGA_NEEDS_BROWSER set, as in .ci/run, having none is a failure."""
    give_up = pytest.fail if os.environ.get("MGA_NEEDS_BROWSER") else pytest.skip
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        give_up("Playwright is not installed")
    with sync_playwright() as driver:
        names = ("chromium", "chromium-browser", "google-chrome", driver.chromium.executable_path)
        path = next(filter(None, map(shutil.which, names)), None)
        if path is None:
            give_up("no Chromium was found")
        with driver.chromium.launch(executable_path=path) as chromium:
            yield chromium


@pytest.fixture
def tab(browser):
    # Far from UTC, as a plan's dates must not depend on where it is opened.
    size = {"width": 1200, "height": 800}
    with browser.new_page(viewport=size, timezone_id="Asia/Tokyo") as page:
        yield page


@pytest.fixture
def plant():
    """Two days of a line with two ovens, changeovers and no buffer, on shifts from 6 to 14.

    Mix: A 0-1, B 3-4 after a changeover, C 4-5 and then blocked until 7.
    Left: A 1-7, C 7-25 across the night. Right: B 4-8.
    """
    shop = mga.Instance(
        [[1, 2], [1, 6], [1, 4]],
        job_names=["C", "A", "B"],
        machine_names=["Mix", "Bake"],
        machines_per_stage=[1, 2],
        unit_names=[None, ["Left", "Right"]],
        families=["rye", "wheat", "rye"],
        setup_times=[2, 0],
        buffers=0,
        breaks=[(8, 24), (32, 48)],
        due_dates=[8, 8, 8],
        start="2030-03-04 06:00",
        time_unit="h",
        job_columns={"Customer": ["=Café", "<b>Inn", None], "end": [1, 2, 3]},
    )
    return mga.Schedule(shop, [1, 2, 0])


@pytest.fixture
def plan():
    """B and then A, which is late by 1.5."""
    shop = mga.Instance(
        [[3, 2.5], [1, 4]], job_names=["A", "B"], machine_names=["Cut", "Sew"], due_dates=[6, 5]
    )
    return mga.Schedule(shop, [1, 0])


@pytest.fixture
def awkward():
    """A plan whose names would be run, or drawn as something else, unless kept as text."""
    jobs = ["=1+1", "</script><script>alert(1)</script>", r"$\bad$ $x", "<r>&</r>", "@a", "订单"]
    shop = mga.Instance(
        [[5, 5]] * len(jobs), job_names=jobs, machine_names=["-M", "<b>$^$"], name="<i>$_$"
    )
    return mga.Schedule(shop, range(len(jobs)))
