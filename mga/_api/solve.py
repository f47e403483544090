"""`solve`: check the arguments, run a method, and report in the user's units."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from mga._api.run import MIN_MEMORY, Request, SteadyStart, run
from mga._base import checks
from mga._evaluators.objectives import OBJECTIVES
from mga._methods import METHODS
from mga._methods.context import DEFAULT_MEMORY
from mga._methods.settings import Settings
from mga._problem.instance import Instance, as_instance
from mga._problem.orders import Seed, as_order, as_partial_order, as_seed
from mga._search.runtime.budget import Budget
from mga._solution.record import Record
from mga._solution.result import Interrupted, Result, summary_of
from mga._solution.schedule import Schedule

MAX_THREADS = 1024
_WORK_PER_OPERATION = 2e6
_DEFAULT_WORK = (1e9, 5e9)


def solve(
    shop: Instance | ArrayLike,
    objective: str | tuple[str, str] = "flowtime",
    method: str = "auto",
    *,
    time_limit: float | None = None,
    work_limit: float | None = None,
    seed: Seed = 0,
    threads: int = 1,
    initial: ArrayLike | Result | Schedule | None = None,
    target: float | None = None,
    callback: Callable[[Result], object] | None = None,
    settings: Settings | None = None,
    memory_limit: float = DEFAULT_MEMORY,
    frozen: ArrayLike | None = None,
) -> Result:
    """Find a good sequence of the jobs, and its timetable.

    Parameters
    ----------
    shop : Instance or matrix of times
    objective : str, or a pair of them
        "flowtime", "weighted-flowtime", "makespan", "tardiness", "weighted-tardiness", "late-jobs",
        "max-tardiness" or "setup-time". Of a pair, the second decides among plans that are equal
        in the first, and `value` is the first's.
    method : str
        "auto" chooses among the searches by the shop; "beam" and "anneal" are its main parts alone.
        "mga" and "ga" are Tang and Liu's, and "ig" is iterated greedy. "rajendran", "ho-chang",
        "cds", "neh", "lr", "gupta" and "miyazaki" are constructive heuristics. A method that does
        not serve the objective or the shop's rules is refused.
    time_limit : float, optional
        In seconds, set-up included.
    work_limit : float, optional
        In units that are counted, not timed; 1e9 is roughly a second. A run with no time limit
        gives the same result for the same seed, on every backend and with any number of threads.
        With neither limit, "auto" does 1e9 to 5e9 by the size of the shop.
    seed : int, Generator or None
        Of the random choices. None draws a new one.
    threads : int
        The most threads to search with.
    initial : sequence of int, Result or Schedule, optional
        A sequence or a whole plan to start from. The result is never worse. A plan of another shop
        is matched by name: each machine keeps its queue, and new jobs come last.
    target : number, optional
        Stop at this value or below.
    callback : callable, optional
        Called on the calling thread with the `Result` so far, at each improvement. A true return
        value stops the run.
    settings : settings object, optional
        The method's own `AutoSettings`, `GeneticSettings`, `BeamSettings`, `AnnealSettings` or
        `GreedySettings`.
    memory_limit : float
        Bytes for the search, beside the instance itself.
    frozen : sequence of int, optional
        Jobs that come first, in this sequence.

    Returns
    -------
    Result

    Raises
    ------
    Interrupted
        On Ctrl-C. It is a KeyboardInterrupt, and its `result` has the best plan so far.

    Examples
    --------
    >>> import mga
    >>> mga.solve(mga.taillard("ta001"), target=14033).value
    14033
    """
    budget = new_budget(time_limit, work_limit)
    shop = as_instance(shop)
    request = Request(
        shop=shop,
        objectives=as_objectives(objective),
        method=checks.choice("method", method, METHODS),
        settings=settings_for(method, settings),
        seed=as_seed(seed),
        threads=checks.whole("threads", threads, 1, MAX_THREADS),
        memory_limit=checks.real("memory_limit", memory_limit, MIN_MEMORY),
        frozen=as_partial_order(() if frozen is None else frozen, shop.n_jobs, "frozen"),
        initial=None if initial is None else as_plan(initial, shop),
        target=None if target is None else checks.real("target", target),
        callback=callback,
        steady=initial if isinstance(initial, SteadyStart) else None,
    )
    check_callback(callback)
    if METHODS[method].is_anytime and time_limit is None and work_limit is None:
        budget.work_limit = default_work(shop)
    if time_limit is not None:
        budget.time_limit -= _wind_down_seconds(shop, budget.time_limit)
    result = run(request, budget)
    if result.stop_reason == "interrupted":
        raise Interrupted(result)
    return result


def as_plan(initial: ArrayLike | Result | Schedule | SteadyStart, shop: Instance) -> Schedule:
    if isinstance(initial, SteadyStart):
        return initial.plan
    if not isinstance(initial, Result | Schedule):
        return Schedule(shop, as_order(initial, shop.n_jobs, "initial"))
    plan = summary_of(initial).schedule
    return plan if plan._timed is shop else Record.of(plan).for_shop(shop).carried_on(shop)


def as_objectives(objective: object) -> tuple[str, ...]:
    """One objective, or two: as a pair, or with a comma between them."""
    names = objective.split(",") if isinstance(objective, str) else objective
    if not isinstance(names, tuple | list):
        names = [names]
    if not 1 <= len(names) <= 2:
        raise ValueError(f"objective must be one name or two, not {checks.show(objective)}")
    stripped = [name.strip() if isinstance(name, str) else name for name in names]
    return tuple(dict.fromkeys(checks.choice("objective", name, OBJECTIVES) for name in stripped))


def new_budget(time_limit: float | None, work_limit: float | None = None) -> Budget:
    return Budget(
        math.inf if time_limit is None else checks.positive("time_limit", time_limit),
        math.inf if work_limit is None else checks.positive("work_limit", work_limit),
    )


def default_work(shop: Instance) -> float:
    least, most = _DEFAULT_WORK
    return min(max(_WORK_PER_OPERATION * shop.times.size, least), most)


def _wind_down_seconds(shop: Instance, time_limit: float) -> float:
    """How much earlier a huge shop must stop: some steps pass over it all, and cannot be cut."""
    longest_step = 1e-9 * (25 * shop.times.size + 300 * shop.n_jobs)
    return min(max(longest_step - 0.02 * time_limit - 0.005, 0), time_limit / 2)


def check_callback(callback: object) -> None:
    if callback is not None and not callable(callback):
        raise TypeError(f"callback must be a function, not {checks.show(callback)}")


def settings_for(method: str, settings: Settings | None) -> Any:
    expected = METHODS[method].settings
    if settings is None:
        return None if expected is None else expected()
    if expected is None or not isinstance(settings, expected):
        takes = "no settings" if expected is None else f"a mga.{expected.__name__}"
        raise TypeError(f"the method {method!r} takes {takes}, not a {type(settings).__name__}")
    return settings
