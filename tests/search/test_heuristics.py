import pytest
import reference
from shops import WIDTHS

import mga


@pytest.mark.parametrize(
    ("method", "objective", "plain"),
    [
        ("rajendran", "flowtime", reference.rajendran),
        ("neh", "makespan", reference.neh),
        ("cds", "makespan", reference.cds),
        ("ho-chang", "flowtime", reference.ho_chang),
        ("lr", "flowtime", reference.liu_reeves),
    ],
)
def test_each_heuristic_takes_the_steps_of_its_plain_version(backend, method, objective, plain):
    for seed, size in enumerate([(1, 3), (2, 2), (3, 5), (9, 2), (12, 3), (21, 6), (35, 10)]):
        times = mga.generate(*size, seed=seed).times
        expected = plain(times.tolist())
        assert mga.solve(times, objective, method).sequence.tolist() == expected
        if method in ("rajendran", "neh"):
            wide = times * WIDTHS[64]
            assert mga.operators.construct(wide, method, objective).tolist() == expected


def test_neh_gives_the_well_known_makespans():
    values = [mga.solve(mga.taillard(n), "makespan", "neh").value for n in (1, 2, 4, 5, 6)]
    assert values == [1286, 1365, 1325, 1305, 1228]


def test_cds_is_johnsons_rule_on_two_machines():
    shop = mga.generate(7, 2, seed=2)
    result = mga.solve(shop, "makespan", "cds")
    assert (result.value, result.optimal) == (reference.brute_force(shop, "makespan"), True)
