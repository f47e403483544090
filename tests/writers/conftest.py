import pytest

import mga


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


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
