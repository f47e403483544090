"""`Method`: an entry in a campaign, and what identifies it in a record."""

from __future__ import annotations

import inspect
import json
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, asdict, dataclass, fields
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from mga._api.solve import MAX_THREADS, settings_for
from mga._base import checks
from mga._methods import METHODS
from mga._methods.settings import LATER, Settings

Solver: TypeAlias = str | Callable[..., Any]


@dataclass(frozen=True)
class Method:
    """A solver with a label and settings. A bare name or function works wherever one does.

    Parameters
    ----------
    solver : str or callable
        A method of `mga.solve`, or your own function. That is called as
        ``solver(shop, objective, time_limit, seed, **settings)`` and returns an order of 0-based
        job indices, or a `Result` or `Schedule`, which is checked and evaluated. `time_limit` is in
        seconds, and None under the budget "default".
    label : str, optional
        The name in reports. By default the solver's name, with the settings that differ from its
        defaults. A callable that is not a plain named function needs one. Give a new label when
        you change your function's code, which the record cannot see.
    settings : dict or settings object, optional
        For a method of `mga.solve`, its settings object or a dict of that object's fields. For a
        function, keyword arguments that JSON can hold.
    threads : int
        Passed to `mga.solve`. For a function it only declares how many cores a run takes.

    Examples
    --------
    >>> import mga
    >>> ablation = mga.bench.Method("auto", settings={"beam": False})
    >>> mga.bench.run(ablation, "ta001", budgets="1e5w", workers=0)[0].method
    'auto(beam=False)'
    """

    solver: Solver
    _: KW_ONLY
    label: str | None = None
    settings: Settings | Mapping[str, Any] | None = None
    threads: int = 1

    def __post_init__(self) -> None:
        as_entry(self)  # So that a mistake is reported on the line that makes it.


@dataclass(frozen=True)
class Entry:
    """A checked method."""

    solver: Solver
    #: What the solver is given: a settings object or None, or a function's keyword arguments.
    arguments: Any
    label: str
    solver_name: str
    #: Every setting, defaults included, as a record gives it back.
    settings: dict[str, Any]
    threads: int


def as_entry(method: Method | Solver) -> Entry:
    if not isinstance(method, Method):
        method = Method(method)
    if method.label is not None and not (isinstance(method.label, str) and method.label):
        raise TypeError(f"label must be some text, not {checks.show(method.label)}")
    threads = checks.whole("threads", method.threads, 1, MAX_THREADS)
    if callable(method.solver):
        return _own(method.solver, method, threads)
    return _built_in(checks.choice("method", method.solver, METHODS), method, threads)


def _built_in(name: str, method: Method, threads: int) -> Entry:
    given = method.settings
    chosen = settings_for(name, _from_dict(name, given) if isinstance(given, Mapping) else given)
    settings = {} if chosen is None else _as_recorded(asdict(chosen))
    defaults = {} if chosen is None else asdict(type(chosen)())
    changed = {key: value for key, value in settings.items() if value != defaults[key]}
    for field in () if chosen is None else fields(chosen):
        if field.metadata.get(LATER) and field.name not in changed:
            del settings[field.name]
    label = method.label or _label(name, changed, threads)
    return Entry(name, chosen, label, name, settings, threads)


def _from_dict(name: str, given: Mapping[str, Any]) -> Any:
    kind = METHODS[name].settings
    if kind is None:
        if given:
            raise TypeError(f"the method {name!r} takes no settings")
        return None
    for key in given:
        checks.choice(f"{name} setting", key, [field.name for field in fields(kind)])
    return kind(**given)


def _own(solver: Callable[..., Any], method: Method, threads: int) -> Entry:
    if not isinstance(method.settings, Mapping | None):
        raise TypeError(f"a function's settings are a dict, not {checks.show(method.settings)}")
    arguments = dict(method.settings or {})
    if isinstance(solver, partial) and not solver.args:  # Its keywords are settings too.
        arguments, solver = solver.keywords | arguments, solver.func
    is_plain = inspect.isfunction(solver) and solver.__name__.isidentifier()
    if method.label is None and (not is_plain or solver.__closure__):
        raise ValueError(
            f"{checks.show(solver)} has no name that tells it from others like it; "
            "enter it as mga.bench.Method(solver, label=...)"
        )
    named = solver if hasattr(solver, "__qualname__") else type(solver)
    settings = _as_recorded(arguments)
    label = method.label or _label(named.__name__, settings, threads)
    _check_signature(solver, arguments, label)
    name = f"{named.__module__}.{named.__qualname__}"
    return Entry(solver, arguments, label, name, settings, threads)


def _check_signature(solver: Callable[..., Any], arguments: dict[str, Any], label: str) -> None:
    try:
        inspect.signature(solver).bind("shop", "objective", "time_limit", "seed", **arguments)
    except ValueError:  # Compiled functions may have no signature.
        return
    except TypeError as error:
        raise TypeError(
            f"{label} must take (shop, objective, time_limit, seed) and its settings: {error}"
        ) from None


def _label(name: str, settings: dict[str, Any], threads: int) -> str:
    shown = [f"{key}={value}" for key, value in settings.items()]
    shown += [f"threads={threads}"] * (threads > 1)
    return f"{name}({', '.join(shown)})" if shown else name


def _as_recorded(settings: dict[str, Any]) -> dict[str, Any]:
    def plain(value: object) -> object:
        if isinstance(value, np.generic | np.ndarray):
            return value.tolist()
        raise TypeError(f"the setting {checks.show(value)} cannot be recorded as JSON")

    recorded: dict[str, Any] = json.loads(json.dumps(settings, default=plain, allow_nan=False))
    return recorded
