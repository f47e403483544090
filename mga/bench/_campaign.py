"""`run`: plan a campaign, and make the runs that its record lacks."""

from __future__ import annotations

import itertools
import math
import numbers
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from dataclasses import replace
from typing import Any

from mga._api.solve import as_objectives, check_callback
from mga._base import checks
from mga._methods import check_applies, check_serves
from mga._problem.compiled import compiled
from mga.bench._budget import BudgetSpec, as_budget
from mga.bench._cases import Case, Sources, as_cases
from mga.bench._dispatch import Dispatcher, check_executor
from mga.bench._method import Entry, Method, Solver, as_entry
from mga.bench._record import FilePath, Record
from mga.bench._run import Run, with_best_values
from mga.bench._task import Task
from mga.bench._worker import check_not_loading

_MAX_RUNS = 1_000_000
_MAX_PER_CLASS = 10_000
_MAX_WORKERS = 1024


def run(
    methods: Method | Solver | Iterable[Method | Solver],
    instances: Sources | Mapping[str, Sources],
    *,
    record: FilePath | None = None,
    objective: str | tuple[str, str] = "flowtime",
    budgets: str | Iterable[str] = "1x",
    seeds: int | Iterable[int] = 1,
    per_class: int | None = None,
    workers: int | None = None,
    executor: Any = None,
    retry_failed: bool = False,
    progress: Callable[[Run, int, int], object] | None = None,
    timeout: float | None = None,
) -> list[Run]:
    """Run every method on every instance, with every budget and seed.

    Parameters
    ----------
    methods : str, function or Method, or a list of them
    instances : str, path or Instance, or a list of them, or a dict of class names to either
        A Taillard instance ("ta081") or class ("100x20", "all"); a generated class of ten
        ("bottleneck-50x10") or one of its instances ("bottleneck-50x10-3"), to which "+release",
        "+weights", "+loose" or "+tight" (due dates) may be added; a file, a folder or a glob
        pattern. Generated instances get the weights and tight due dates that the objective needs.
        Both they and Taillard's take "+blocking", "+no-wait", "+no-idle" and "+parallel3" (or
        "+parallel2-1-3", by stage).
    record : path, optional
        Each run is appended to this file as it ends. Runs that are there already are not repeated.
    objective : str, or a pair of them
        As in `mga.solve`.
    budgets : str or list of str
        "1x" is the standard budget of 2·n·m ms, and "0.1x" a tenth of it; "5s" and "200ms" are
        fixed; "1e9w" is a work limit, which makes runs repeatable; "default" sets no limit.
    seeds : int or list of int
        A number n stands for ``range(n)``.
    per_class : int, optional
        Take the first so many instances of each class, and generate so many.
    workers : int, optional
        Local processes. By default as many as the cores have room for. With 0 the runs are made
        in this process, which suits lambdas, notebooks and debuggers.
    executor : concurrent.futures.Executor, Dask client or scheduler address, optional
        Make the runs there instead. An executor or a client is left open.
    retry_failed : bool
        Repeat the runs that the record has as failed.
    progress : callable, optional
        Called on the calling thread as ``progress(run, n_done, n_runs)`` after each new run. The
        counts include the runs that were in the record.
    timeout : float, optional
        The seconds after which a run is stopped and recorded as failed; ``math.inf`` for never. By
        default ten times its time limit plus 30 s, and at least 600 s if it has none. Only local
        workers can be stopped, so a timeout is refused with ``workers=0`` or an executor.

    Returns
    -------
    list of Run
        This campaign's runs, old and new, by instance, budget, method and seed. A run that failed
        has an ``error``.

    Examples
    --------
    >>> import mga
    >>> def shortest_first(shop, objective, time_limit, seed):
    ...     return shop.times.sum(axis=1).argsort(kind="stable")
    >>> runs = mga.bench.run(["lr", shortest_first], "ta001", workers=0)
    >>> [(run.method, run.value) for run in runs]
    [('lr', 14281), ('shortest_first', 15616)]
    """
    check_not_loading()
    _check_workers(workers, executor)
    check_callback(progress)
    checks.flag("retry_failed", retry_failed)
    timeout = _checked_timeout(timeout, can_stop=executor is None and workers != 0)
    tasks = _plan(methods, instances, as_objectives(objective), budgets, seeds, per_class, timeout)
    with closing(Record(record)) as book:
        done = {key for key, old in book.runs.items() if old.error is None or not retry_failed}
        # Seed by seed, so that a campaign cut short has covered its methods and classes evenly.
        pending = sorted((task for task in tasks if task.key not in done), key=lambda t: t.seed)
        n_done = itertools.count(len(tasks) - len(pending) + 1)

        def announce(new: Run) -> None:
            if progress is not None:
                progress(new, next(n_done), len(tasks))

        if pending:
            Dispatcher(book.add, announce).run(pending, executor, workers)
    runs = {made.key: made for made in with_best_values(book.runs.values())}
    return [_as_planned(runs[task.key], task.case) for task in tasks]


def _as_planned(made: Run, case: Case) -> Run:
    """An old run takes the class and the reference that its instance has today."""
    fields = ("instance_class", "reference", "reference_source")
    return replace(made, **{field: getattr(case, field) for field in fields})


def _checked_timeout(timeout: float | None, can_stop: bool) -> float | None:
    if timeout is None or (checks.is_number(timeout) and timeout == math.inf):
        return timeout
    seconds = checks.positive("timeout", timeout)
    if not can_stop:
        raise ValueError(
            "a timeout needs local workers: a run in this process, on an executor or on Dask "
            "cannot be stopped"
        )
    return seconds


def _check_workers(workers: int | None, executor: object) -> None:
    check_executor(executor)
    if workers is not None:
        checks.whole("workers", workers, 0, _MAX_WORKERS)
        if executor is not None:
            raise ValueError("give workers or an executor, not both: it has its own workers")


def _plan(
    methods: Any,
    instances: Any,
    objectives: tuple[str, ...],
    budgets: Any,
    seeds: Any,
    per_class: int | None,
    timeout: float | None,
) -> list[Task]:
    if per_class is not None:
        checks.whole("per_class", per_class, 1, _MAX_PER_CLASS)
    limits = list(dict.fromkeys(map(as_budget, _several("budgets", budgets))))
    entries = _entries(methods, objectives, limits)
    if isinstance(seeds, numbers.Integral):
        seeds = range(checks.whole("seeds", seeds, 1, _MAX_RUNS))
    seeds = dict.fromkeys(checks.whole("a seed", seed, 0) for seed in _several("seeds", seeds))
    cases = _several("instances", as_cases(instances, objectives, per_class))
    if (count := len(cases) * len(limits) * len(entries) * len(seeds)) > _MAX_RUNS:
        raise ValueError(f"the campaign has {count:,} runs; the limit is {_MAX_RUNS:,}")
    for case, entry in itertools.product(cases, entries):
        _check_rules(case, entry, objectives[0])
    return [
        Task(case, ",".join(objectives), entry, budget, seed, timeout or budget.timeout(case.shop))
        for case, budget, entry, seed in itertools.product(cases, limits, entries, seeds)
    ]


def _check_rules(case: Case, entry: Entry, objective: str) -> None:
    if isinstance(entry.solver, str):
        try:
            check_serves(entry.solver, case.shop._rule_names, compiled(case.shop, objective).model)
        except ValueError as error:
            raise ValueError(f"{checks.show(case.name)}: {error}") from None


def _entries(methods: Any, objectives: tuple[str, ...], budgets: list[BudgetSpec]) -> list[Entry]:
    entries: dict[str, Entry] = {}
    for entry in map(as_entry, _several("methods", methods)):
        if entries.setdefault(entry.label, entry) is not entry:
            raise ValueError(f"two methods have the label {entry.label!r}")
        if isinstance(entry.solver, str):
            for objective in objectives:
                check_applies(entry.solver, objective)
            for second in objectives[1:]:
                check_serves(entry.solver, [f"the second objective {second!r}"])
        elif any(budget.work_limit for budget in budgets):
            raise ValueError(f"{entry.label} cannot count work; give it a budget of time")
    return list(entries.values())


def _several(name: str, given: Any) -> list[Any]:
    items = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not items:
        raise ValueError(f"the campaign has no {name}")
    return items
