"""Sequence the jobs of a permutation flowshop.

Examples
--------
>>> import mga
>>> result = mga.solve([[3, 2], [1, 4], [2, 2]])
>>> result.job_names, result.mean_flowtime
(('J2', 'J3', 'J1'), 7.0)
"""

from importlib import import_module
from typing import TYPE_CHECKING

from mga import _built  # noqa: F401  # First, to explain a checkout that has not been compiled.

# isort: split
from mga import _compat, operators
from mga._api.check_timetable import check_timetable
from mga._api.evaluate import evaluate
from mga._api.explain import explain, summarize
from mga._api.genetic_search import GeneticSearch
from mga._api.info import info
from mga._api.minimize import Minimum, Problem, evolve, minimize
from mga._api.promise import Promise, promise
from mga._api.replan import replan
from mga._api.shifts import with_shifts
from mga._api.solve import solve
from mga._methods.settings import (
    AnnealSettings,
    AutoSettings,
    BeamSettings,
    GeneticSettings,
    GreedySettings,
)
from mga._problem.generate import generate
from mga._problem.instance import Instance
from mga._problem.taillard import BestKnown, best_known, taillard
from mga._solution.changes import Changes
from mga._solution.comparison import Comparison
from mga._solution.floor.actuals import Actual
from mga._solution.reasons import Delay, Explanation, Reason
from mga._solution.result import Improvement, Interrupted, Result
from mga._solution.schedule import Schedule
from mga._solution.violations import Violation
from mga._version import __version__

__all__ = [
    "Actual",
    "AnnealSettings",
    "AutoSettings",
    "BeamSettings",
    "BestKnown",
    "Changes",
    "Comparison",
    "Delay",
    "Explanation",
    "GeneticSearch",
    "GeneticSettings",
    "GreedySettings",
    "Improvement",
    "Instance",
    "Interrupted",
    "Minimum",
    "Problem",
    "Promise",
    "ReadError",
    "ReadWarning",
    "Reading",
    "Reason",
    "Result",
    "Schedule",
    "Violation",
    "__version__",
    "best_known",
    "check",
    "check_timetable",
    "compare",
    "evaluate",
    "evolve",
    "explain",
    "generate",
    "info",
    "minimize",
    "operators",
    "plot",
    "promise",
    "read",
    "read_actuals",
    "read_all",
    "read_result",
    "replan",
    "solve",
    "summarize",
    "taillard",
    "with_shifts",
    "write_comparison",
    "write_gantt",
    "write_timetable",
]

_compat.alias_released_modules()

# The layers above the API load on first use, to keep `import mga` light.
if TYPE_CHECKING:
    from mga import bench as bench
    from mga import native as native
    from mga import plot
    from mga import pymoo as pymoo
    from mga._readers import (
        ReadError,
        Reading,
        ReadWarning,
        check,
        read,
        read_actuals,
        read_all,
        read_result,
    )
    from mga._readers.saved.compare import compare
    from mga._writers import write_comparison, write_gantt, write_timetable
else:

    def __getattr__(name):
        if name in ("bench", "native", "plot", "pymoo"):
            return import_module(f"mga.{name}")
        if name in (
            "ReadError",
            "ReadWarning",
            "Reading",
            "check",
            "read",
            "read_actuals",
            "read_all",
            "read_result",
        ):
            return getattr(import_module("mga._readers"), name)
        if name == "compare":
            return import_module("mga._readers.saved.compare").compare
        if name in ("write_comparison", "write_gantt", "write_timetable"):
            return getattr(import_module("mga._writers"), name)
        raise AttributeError(f"module 'mga' has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), *__all__})
