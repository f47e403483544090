"""The best values that we found published for the public benchmark sets. No solver imports this.

docs/campaigns.md credits the source of each table. The instances themselves are not here.
"""

from __future__ import annotations

import zlib
from functools import cache
from pathlib import Path

import numpy as np

from mga._problem.instance import Instance
from mga._problem.taillard import best_known, taillard, taillard_classes
from mga.bench._digest import digest_of
from mga.bench._named import RULES
from mga.bench._table import Table, TableRow

_HERE = Path(__file__).parent
#: The rules with which Taillard's instances have a table.
_TAILLARD_RULES = ("blocking", "no-wait")
#: The sets that come as files, each with the rules of its shops.
_FILE_SETS = {
    "vrf": (),
    "tardiness": (),
    "setups": ("setup_times",),
    "hybrid": ("machines_per_stage",),
}


@cache
def taillard_values(size: str) -> dict[str, dict[str, float]]:
    """By digest and objective, for Taillard's instances of one size with each of their rules."""
    values: dict[str, dict[str, float]] = {}
    for name in taillard_classes().get(size, []):
        shop, known = taillard(name), best_known(name)
        values[digest_of(shop)] = {"flowtime": known.flowtime, "makespan": known.makespan}
        for rule in _TAILLARD_RULES:
            values[digest_of(shop.replace(**RULES[rule]))] = _table(rule).rows[name].values
    return values


def file_values(shop: Instance) -> dict[str, float]:
    """By objective, if the shop is the instance of a set whose name it has."""
    row = listing(shop.name or "")
    if row is None or is_variant(shop) or not row.has_size(shop.n_jobs, shop.n_machines):
        return {}
    return row.values if row.cells["checksum"] in ("", checksum(shop)) else {}


def listing(name: str) -> TableRow | None:
    return next(filter(None, (_table(its_set).row(name) for its_set in _FILE_SETS)), None)


def is_variant(shop: Instance) -> bool:
    """Whether it has the name of a set's instance, but not that instance's rules."""
    for its_set, rules in _FILE_SETS.items():
        if row := _table(its_set).row(shop.name or ""):
            has_releases = shop.release_dates is not None and bool(shop.release_dates.any())
            has_counts = all(row.allows("machines_per_stage", len(m)) for m in shop.machines)
            return shop._rule_names != rules or has_releases or not has_counts
    return False


def checksum(shop: Instance) -> str:
    """Of the numbers that every copy of a file shares, whatever its layout."""
    parts = [shop.times, shop.due_dates]
    if (setups := shop.setup_times) is not None:  # No job follows itself.
        parts.append(setups[..., ~np.eye(setups.shape[-1], dtype=bool)])
    numbers = np.concatenate([part.ravel() for part in parts if part is not None])
    return f"{zlib.crc32(numbers.astype('<f8').tobytes()):08x}"


@cache
def _table(name: str) -> Table:
    return Table(_HERE / f"{name}.csv")
