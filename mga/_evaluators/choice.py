"""Which evaluator a shop gets, on which backend, and what the searches may assume of it."""

from __future__ import annotations

import os
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from types import ModuleType

import numpy as np

from mga._base.checks import MAX_TOTAL
from mga._evaluators import cpu, delegate, no_idle
from mga._evaluators.data import ShopData
from mga._evaluators.general import scalar
from mga._evaluators.rules import CHANGEOVERS, LAGS, OF_OPERATIONS, Array, Rules

#: The pairwise evaluator has a row for every two families, and serves up to this many cells.
_MAX_SETUP_CELLS = 2**25
#: A beam serves a line with ties up to so many machines (see pairwise/scoring.pxd), and places in
#: its buffers, which each node keeps. It learns on walks of up to so many times the jobs.
_MOST_TIED, _MOST_PLACES, _LONGEST_WALK = 64, 128, 8

# A trait holds only under the rules that are listed for it, so a new rule begins with none.
_DELAYS = (*CHANGEOVERS, *LAGS, *OF_OPERATIONS, "buffers", "ready_times", "breaks")
_KEEP_PLAIN_BOUNDS = (*_DELAYS, "max_waits", "no_idle", "deadlines", "pins")
_KEEP_PREFIXES = (*_DELAYS, "max_waits", "skip_zeros", "replanning")
_KEEP_ONE_SEQUENCE = (*_KEEP_PREFIXES, "no_idle")
_KEEP_LINE_BOUNDS = (*_KEEP_ONE_SEQUENCE, "machines_per_stage", "deadlines", "pins")
_KNOWN_TIES = (*CHANGEOVERS, *LAGS, "ready_times", "buffers", "max_waits")
_SERVED_BY_TIMETABLES = (
    *_KEEP_PREFIXES,
    *("machines_per_stage", "batch_capacities", "deadlines", "pins"),
)


@dataclass(frozen=True)
class Traits:
    #: Whether all that later jobs feel of earlier ones is their front under the textbook
    #: recurrence, and the cost is a classic one. The textbook's own searches rest on that.
    has_plain_fronts: bool
    #: Whether no order costs less than it would in the textbook shop, whose bounds then hold.
    plain_bounds_hold: bool
    #: Whether `LineBound` knows all the rules, or may leave them out.
    line_bounds_hold: bool
    #: Whether no job can move one that comes before it.
    prefix_costs_are_final: bool
    #: Whether a later state never ends a job sooner, so that a move can be judged before its end.
    has_early_verdicts: bool
    #: Whether some order gives the best timetable, so that trying them all is a proof.
    orders_cover_all_timetables: bool
    #: Whether the search over whole timetables is needed, and serves.
    has_timetable_search: bool
    #: Whether it costs BLOCK candidates in about the time of one.
    has_lanes: bool
    #: Whether a job feels only the front and the family of the one before it, and there are
    #: kernels for a beam over those.
    has_pairwise_fronts: bool
    #: Whether a job's insertions, however far, are quicker to cost than other moves.
    has_quick_insertions: bool = False
    #: Whether a job feels more than the front, but only as the beam's kernel for ties knows.
    has_tied_fronts: bool = False


@dataclass(frozen=True, eq=False)
class Evaluator:
    name: str
    #: A capsule of the functions in interface.pxd.
    table: object
    traits: Traits
    #: For Shop.tables.
    tables: Array | None = None
    backend: str | None = None


def choose(data: ShopData) -> Evaluator:
    """The fastest evaluator that serves the shop."""
    if data.kind.is_classic and data.tie_break is None:
        if data.rules is None:
            return _in_lanes("plain", data)
        if is_pairwise(data.rules):
            return pairwise(data)
        if data.rules.no_idle.all() and data.rules.uses_only("no_idle", *LAGS):
            traits = replace(_traits(data, has_lanes=True), has_quick_insertions=True)
            return Evaluator("no-idle", no_idle.table, traits, _gap_rows(data, data.rules))
    return general(data)


def pairwise(data: ShopData) -> Evaluator:
    return _in_lanes("pairwise", data, _setup_rows(data, data.all_rules()))


def general(data: ShopData) -> Evaluator:
    traits = replace(_traits(data, has_lanes=False), has_tied_fronts=_has_tied_fronts(data))
    return Evaluator("general", scalar.table, traits)


def _has_tied_fronts(data: ShopData) -> bool:
    rules, (n_jobs, n_stages) = data.all_rules(), data.times.shape
    return (
        data.kind.is_classic
        and data.tie_break is None
        and rules.uses_only(*_KNOWN_TIES)
        and 1 < n_stages <= _MOST_TIED
        and rules.buffers.clip(0).sum() <= _MOST_PLACES
        and _LONGEST_WALK * n_jobs * data.horizon * int(data.weight.max()) < MAX_TOTAL
    )


def delegating(data: ShopData, inner: Evaluator) -> Evaluator:
    """The evaluator of a shop that leaves its work to an equivalent one."""
    return Evaluator("delegate", delegate.table, _traits(data, inner.traits.has_lanes))


def pairwise_table() -> object:
    """A capsule of the pairwise evaluator, which has the kernel of a beam for lines with ties."""
    return _kernels("pairwise", backend()).table


def dispatching_kernel() -> object:
    """A capsule of the function in parallel/dispatching.pxd."""
    return _kernels("parallel", backend()).kernel


def list_kernel() -> object:
    """A capsule of the functions in parallel/listing.pxd."""
    return _kernels("parallel", backend()).list_kernel


def is_pairwise(rules: Rules) -> bool:
    return (
        rules.uses_only("setup_times", "initial_setups", "ready_times", "buffers")
        and (rules.is_blocking or not rules.uses("buffers"))
        and len(rules.setups) ** 2 * max(len(rules.machines), 8) <= _MAX_SETUP_CELLS
    )


def _in_lanes(name: str, data: ShopData, tables: Array | None = None) -> Evaluator:
    module = _kernels(name, backend())
    traits = _traits(data, has_lanes=True, has_own_kernels=True)
    return Evaluator(name, module.table, traits, tables, backend())


def _traits(data: ShopData, has_lanes: bool, has_own_kernels: bool = False) -> Traits:
    def uses_only(rules: tuple[str, ...]) -> bool:
        return data.rules is None or data.rules.uses_only(*rules)

    is_classic = data.kind.is_classic and data.tie_break is None
    can_be_broken = data.rules is not None and data.rules.can_be_broken
    needs_timetables = can_be_broken or (data.rules is not None and data.rules.has_routings)
    keeps_prefixes = uses_only(_KEEP_PREFIXES) and not can_be_broken
    return Traits(
        has_plain_fronts=has_own_kernels and data.rules is None,
        plain_bounds_hold=is_classic and uses_only(_KEEP_PLAIN_BOUNDS),
        line_bounds_hold=uses_only(_KEEP_LINE_BOUNDS),
        prefix_costs_are_final=keeps_prefixes,
        has_early_verdicts=keeps_prefixes and data.tie_break is None,
        orders_cover_all_timetables=uses_only(_KEEP_ONE_SEQUENCE) and not can_be_broken,
        has_timetable_search=needs_timetables and uses_only(_SERVED_BY_TIMETABLES),
        has_lanes=has_lanes,
        has_pairwise_fronts=has_own_kernels and data.rules is not None,
    )


def _setup_rows(data: ShopData, rules: Rules) -> Array:
    """See pairwise/recurrence.pxd."""
    n_families, n_stages = rules.initial_setups.shape
    rows = data.empty_rows(n_families + 2, n_families + 2)
    # A changeover that no sequence has may lie beyond the horizon.
    rows[:n_families, :n_families, :n_stages] = np.minimum(rules.setups, data.horizon)
    rows[n_families, :n_families, :n_stages] = np.minimum(rules.initial_setups, data.horizon)
    return rows


def _gap_rows(data: ShopData, rules: Rules) -> Array:
    """See no_idle.pyx."""
    n_jobs, n_gaps = data.times.shape
    before = np.column_stack([data.release, (data.times + rules.lags)[:, :-1]])
    after = data.times + np.column_stack([data.release, rules.lags[:, :-1]])
    # No head or tail is longer than this, and a lane adds up every eighth of them.
    longest = max(
        ((one - other).clip(0).sum(axis=0) + one.max(axis=0)).max()
        for one, other in ((before, after), (after, before))
    )
    dtype = np.dtype(np.uint16 if int(longest) * -(-n_gaps // 8) < 2**16 else np.int64)
    per_vector = no_idle.VECTOR_BYTES // dtype.itemsize
    rows = np.zeros((n_jobs, 2, -(-n_gaps // per_vector) * per_vector), dtype)
    rows[:, 0, :n_gaps], rows[:, 1, :n_gaps] = before, after
    header = np.zeros(no_idle.VECTOR_BYTES, np.uint8)
    header[:2] = dtype.itemsize, (data.due <= data.release).all()
    return np.append(header, rows.view(np.uint8))


@cache
def backend() -> str:
    """The fastest backend, unless the environment variable MGA_BACKEND names another.

    It is chosen on first use, so that a bad name is a plain error.
    """
    available = cpu.backends()
    name = os.environ.get("MGA_BACKEND", "").strip().lower() or available[0]
    if name in available:
        return name
    if name == instruction_set("baseline"):
        return "baseline"
    raise ValueError(f"MGA_BACKEND is {name!r}, but this CPU runs only: {', '.join(available)}")


def instruction_set(backend: str) -> str:
    return str(_kernels("plain", backend).instruction_set)


def _kernels(name: str, backend: str) -> ModuleType:
    return import_module(f"mga._evaluators.{name}.{backend}")


# Loading them on first use would take milliseconds from the first run's time limit.
for _name in ("plain", "pairwise", "parallel"):
    _kernels(_name, cpu.backends()[0])
