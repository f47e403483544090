"""A plan's measures in words, alone or beside those of another plan."""

from __future__ import annotations

from collections.abc import Mapping

from mga._base.text import number, percent
from mga._evaluators.objectives import OBJECTIVES
from mga._solution.dates import Timebase
from mga._solution.snapshot import COUNTS

Measures = Mapping[str, float]

#: Each measure's key in JSON, and its title.
TITLES = {
    "total_flowtime": OBJECTIVES["flowtime"].title,
    "mean_flowtime": "Mean flowtime",
    **{objective.key: objective.title for objective in OBJECTIVES.values()},
}
#: A table begins with what a planner acts on.
_LEADING = (
    "n_late_jobs",
    "total_tardiness",
    "max_tardiness",
    "total_weighted_tardiness",
    "makespan",
)


def measure_text(key: str, value: float, timebase: Timebase) -> str:
    if key in COUNTS or timebase.unit is None:
        return number(value, 2 if key == "mean_flowtime" else 4)
    return timebase.duration(value)


def headline(measures: Measures, timebase: Timebase, objective: str) -> str:
    """The few figures that go above a chart."""
    texts = []
    for key in dict.fromkeys(["n_late_jobs", "makespan", OBJECTIVES[objective].key]):
        if key == "makespan" and timebase.start is not None:
            texts.append(f"Ends {timebase.when(measures[key])}")
        elif key in measures:
            texts.append(f"{TITLES[key]} {measure_text(key, measures[key], timebase)}")
    return "  ·  ".join(texts)


def keys_of(*plans: Measures) -> list[str]:
    """The measures that any of them has, in the order of a table."""
    return [key for key in dict.fromkeys([*_LEADING, *TITLES]) if any(key in p for p in plans)]


def measure_row(key: str, timebase: Timebase, *plans: Measures) -> list[str]:
    texts = (measure_text(key, plan[key], timebase) if key in plan else "" for plan in plans)
    return [TITLES[key], *texts]


def change(key: str, old: Measures, new: Measures) -> str:
    if key not in old or key not in new or old[key] == new[key]:
        return ""
    if key in COUNTS:
        return f"{new[key] - old[key]:+,}"
    return "+-"[new[key] < old[key]] + percent(new[key] / old[key] - 1) if old[key] else "up from 0"
