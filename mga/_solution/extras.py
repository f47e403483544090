"""What can fix a timetable beside its sequence: a routing, and the progress before a replanning."""

from __future__ import annotations

from typing import Any

import numpy as np

from mga._base import checks
from mga._evaluators.progress import STARTED, Array, Past, Progress, Reported
from mga._problem.instance import Instance
from mga._problem.orders import Order, as_orders
from mga._problem.routings import Routing, routing_by_time
from mga._problem.timing import builder_of

#: A routing's parts, of which the last is saved only if there are batches.
_PLANES = ("orders", "machines", "joins")


def routing_of(
    shop: Instance, order: Order, times: tuple[Array, Array, Array], machine: Array, leads: Array
) -> Routing | None:
    """The routing of a timetable's start, end and leave, or None if the sequence says it all."""
    if shop._rules is None or not shop._rules.has_routings:
        return None
    # An operation of no length goes before one that starts at the same time.
    # In a batch, the job that has the changeover leads.
    turn = np.argsort(order)[:, None] + len(order) * (2 * (shop.times > 0) + ~leads)
    if (progress := shop._rules.progress) and progress.past and shop._rules.has_batches.any():
        # The evaluator joins a started operation to the one that was before it.
        turn = np.where(progress.status == STARTED, progress.past.turn, turn + len(order))
    start, end, leave = times
    times = np.where(shop._visits, start, -1), end, leave
    routing = routing_by_time(shop._rules, turn, times, machine)
    return _checked_routing(shop, dict(zip(_PLANES, routing, strict=True)))


def fault_of(shop: Instance, routing: Routing) -> str | None:
    """Why a routing has no timetable."""
    try:
        if shop._rules is not None and shop._rules.uses("buffers", "machine_times"):
            builder_of(shop).totals(routing[0, 0], routing)
    except ValueError as error:
        return str(error)
    return None


def extras_of(timed: Instance, routing: Routing | None) -> dict[str, Any]:
    extras: dict[str, Any] = {}
    if routing is not None:
        extras["routing"] = dict(
            zip(_PLANES, routing[: 2 + routing[2].any()].tolist(), strict=False)
        )
    if timed._rules is not None and (progress := timed._rules.progress) is not None:
        tables = {name: getattr(progress, name) for name in ("status", "begun", "machine")}
        tables |= progress.past._asdict() if progress.past else {}
        tables |= progress.reported._asdict() if progress.reported else {}
        lists = {name: table.tolist() for name, table in tables.items()}
        extras["progress"] = {"now": progress.now.item(), **lists}
    return extras


def read_extras(shop: Instance, extras: dict[str, Any]) -> tuple[Instance, Routing | None]:
    """The shop with its progress, and the routing. All is checked, as compiled code trusts it."""
    routing = _checked_routing(shop, extras["routing"]) if "routing" in extras else None
    if "progress" in extras:
        shop = shop._after(_checked_progress(shop, extras["progress"]))
    if routing is not None and (fault := fault_of(shop, routing)):
        raise ValueError(f"in its routing, {fault}")
    return shop, routing


def _checked_progress(shop: Instance, saved: dict[str, Any]) -> Progress:
    def optional(kind: Any) -> Any:
        is_there = not saved.keys().isdisjoint(kind._fields)
        return (
            kind(*(_table(name, saved[name], shop) for name in kind._fields)) if is_there else None
        )

    progress = Progress(
        checks.number_array([saved["now"]], 1, lambda _: "now"),
        _indices("status", saved["status"], shop, STARTED + 1),
        _table("begun", saved["begun"], shop),
        _indices("machine", saved["machine"], shop, _counts(shop)),
        optional(Past),
        optional(Reported),
    )
    moments = [progress.begun, *(progress.past or ())[:2], *(progress.reported or ())[1:2]]
    if any((times > progress.now).any() for times in moments):
        raise ValueError("an operation has begun after the time of the replanning")
    return progress


def _counts(shop: Instance) -> Any:
    return 1 if shop.machines_per_stage is None else shop.machines_per_stage


def _checked_routing(shop: Instance, saved: dict[str, Any]) -> Routing:
    orders = as_orders(saved["orders"], shop.n_jobs, "the routing's orders")
    if not (shop._rules and shop._rules.has_routings) or orders.shape != shop.times.T.shape:
        raise ValueError("the routing does not fit the shop")
    machines = _indices("machine", np.transpose(saved["machines"]), shop, _counts(shop))
    joins = _indices("joins", np.transpose(saved.get("joins", 0 * orders)), shop, 2)
    return np.array([orders, machines.T, joins.T], dtype=np.int32, order="C")


def _table(name: str, values: Any, shop: Instance) -> Array:
    if checks.matrix_shape(values) != shop.times.shape:
        raise ValueError(f"{name} must have a value for each job and stage")
    return checks.number_array(values, 2, lambda job, stage: f"{name}[{job}][{stage}]")


def _indices(name: str, values: Any, shop: Instance, counts: Any) -> Array:
    table = _table(name, values, shop)
    if (is_bad := (table >= counts) | (table != np.floor(table))).any():
        job, stage = np.argwhere(is_bad)[0]
        raise ValueError(f"{name}[{job}][{stage}] is {table[job, stage]}, which is out of range")
    return table
