"""The public benchmark sets: which instances each has, and what they are measured against."""

import csv
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import mga
from mga._problem.taillard import taillard_classes
from mga.bench._cases import instance_files
from mga.bench._published import listing

#: Those that are generated, with their objective and the addition to their names.
TAILLARD_SETS = {
    "taillard-flowtime": ("flowtime", ""),
    "taillard-makespan": ("makespan", ""),
    "blocking": ("makespan", "+blocking"),
    "no-wait": ("makespan", "+no-wait"),
}
#: Those in a subfolder of that name, with their objective.
FILE_SETS = {
    "setups": "makespan",
    "tardiness": "tardiness",
    "vrf": "makespan",
    "hybrid": "makespan",
}
SETS = (*TAILLARD_SETS, "lines-flowtime", "no-idle", *FILE_SETS)

#: The instances of each size, which is a number of jobs and one of machines.
Classes = dict[tuple[int, int], list[str | Path]]


@dataclass(frozen=True)
class Part:
    """What makes one campaign and one table."""

    title: str
    objective: str
    classes: Classes
    folder: str = ""
    #: Values that were never published, so that to beat one is no record.
    unpublished: dict[str, float] = field(default_factory=dict)


def parts_of(name: str, data: Path) -> list[Part]:
    if name in TAILLARD_SETS:
        objective, addition = TAILLARD_SETS[name]
        return [Part(name, objective, _taillard(addition))]
    if name in FILE_SETS:
        return [Part(name, FILE_SETS[name], _by_size(_files(data / name)), name)]
    return [_no_idle(data)] if name == "no-idle" else _lines_flowtime(data)


def _taillard(addition: str, only: set[str] | None = None) -> Classes:
    classes: Classes = {}
    for size, names in taillard_classes().items():
        n_jobs, n_machines = map(int, size.split("x"))
        if chosen := [name + addition for name in names if only is None or name in only]:
            classes[n_jobs, n_machines] = chosen
    return classes


def _files(folder: Path) -> list[Path]:
    if not folder.is_dir():
        raise ValueError(f"there is no folder {str(folder)!r}")
    return instance_files(folder)


def _by_size(files: list[Path]) -> Classes:
    classes: Classes = defaultdict(list)
    for path in files:
        if row := listing(path.stem):  # Which saves reading a file that will not be run.
            cells = row.cells
            classes[int(cells["jobs"]), int(cells.get("stages") or cells["machines"])].append(path)
        else:
            classes[mga.read(path).times.shape].append(path)
    return dict(sorted(classes.items()))


def _no_idle(data: Path) -> Part:
    with (data / "no-idle.csv").open(newline="") as file:
        values = {row["name"]: float(row["makespan"]) for row in csv.DictReader(file)}
    named = {f"{name}+no-idle": value for name, value in values.items()}
    return Part("no-idle", "makespan", _taillard("+no-idle", set(values)), "", named)


def _lines_flowtime(data: Path) -> list[Part]:
    with (data / "taillard-lines-flowtime.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    parts = []
    for rule in ("blocking", "no-wait"):
        values = {f"{row['name']}+{rule}": float(row[rule.replace("-", "_")]) for row in rows}
        classes = _taillard(f"+{rule}", {row["name"] for row in rows})
        parts.append(Part(f"lines-flowtime, {rule}", "flowtime", classes, "", values))
    values = {f"SDST50_{row['name']}": float(row["setups_50"]) for row in rows}
    classes = _by_size([path for path in _files(data / "setups") if path.stem in values])
    solved = {size: names for size, names in _taillard("+no-wait").items() if size[0] == 20}
    return [
        *parts,
        Part("lines-flowtime, setups", "flowtime", classes, "setups", values),
        Part("lines-flowtime, no-wait optima", "flowtime", solved),
    ]
