"""Write docs/support.md by trying every rule with every objective and method."""

from functools import cache
from pathlib import Path
from typing import Any

import mga
from mga._evaluators.objectives import OBJECTIVES
from mga._methods import METHODS
from mga._problem.fields import FIELDS, Field


def _arguments(field: Field, value: Any) -> dict[str, Any]:
    """A rule about changeovers needs some to act on."""
    name, value = field.stands_for or (field.name, value)
    return {name: value} | ({"setup_times": 1} if name == "anticipatory" else {})


PAGE = Path(__file__).parents[1] / "support.md"
TIMES = [[3, 2, 1], [1, 0, 4], [2, 2, 2]]
#: What every objective needs, with no rule in force.
DATA: dict[str, Any] = {"weights": [1, 2, 1], "due_dates": [6, 5, 9], "setup_times": 0}
#: A row's keys are arguments of Instance, except for these.
SEARCH_KEYS = ("frozen", "second", "now")
ROWS: dict[str, dict[str, Any]] = {
    "No rule": {},
    **{title: _arguments(f, value) for f in FIELDS.values() for title, value in f.examples.items()},
    "Changeovers and release dates": {"setup_times": 1, "release_dates": [0, 2, 1]},
    "Frozen jobs": {"frozen": [0]},
    "A second objective": {"second": True},
    "Replanning": {"now": 1},
}
HEAD = """\
# What works with what

<!-- Written by docs/tools/support.py. -->

Each cell lists the objectives that a method serves on a shop with that rule. `solve` refuses the
rest, and names the methods that would do. A shop with several rules needs a method that serves each
of them, and [a few mixes of rules](lines.md#mixes-that-are-refused) are refused for every method.

"""


def is_served(shop: mga.Instance, row: dict[str, Any], objective: str, method: str) -> bool:
    frozen, second, now = map(row.get, SEARCH_KEYS)
    other = "makespan" if objective == "flowtime" else "flowtime"
    goal = (objective, other) if second else objective
    options: dict[str, Any] = {"method": method, "work_limit": 1, "frozen": frozen}
    try:
        if now is None:
            mga.solve(shop, goal, **options)
        else:
            mga.replan(shop, mga.Schedule(shop, range(shop.n_jobs)), now, goal, **options)
    except ValueError as error:
        if not str(error).startswith(f"the method {method!r}"):
            raise
        return False
    return True


@cache
def shop_for(title: str) -> mga.Instance:
    rules = {key: value for key, value in ROWS[title].items() if key not in SEARCH_KEYS}
    return mga.Instance(TIMES, **DATA | rules)


def cell(title: str, method: str) -> str:
    served = [name for name in OBJECTIVES if is_served(shop_for(title), ROWS[title], name, method)]
    return "All" if len(served) == len(OBJECTIVES) else ", ".join(served) or "None"


def page() -> str:
    """Methods that serve the same share a column."""
    columns: dict[tuple[str, ...], list[str]] = {}
    for method in METHODS:
        cells = tuple(cell(title, method) for title in ROWS)
        columns.setdefault(cells, []).append(f"`{method}`")
    titles = ["Shop", *(", ".join(methods) for methods in columns.values())]
    rows = [titles, ["---"] * len(titles), *zip(ROWS, *columns, strict=True)]
    return HEAD + "".join(f"| {' | '.join(row)} |\n" for row in rows)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
