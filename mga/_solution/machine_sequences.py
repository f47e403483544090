"""From what each machine is to do in turn, as a user gives it, to an order and a routing."""

from __future__ import annotations

import graphlib
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from mga._base import checks
from mga._evaluators.rules import Array
from mga._problem.instance import Instance
from mga._problem.labels import Axis
from mga._problem.orders import Order
from mga._problem.routings import Routing, routing_by_turn, timetable_of, with_places_given
from mga._problem.timing import line_model


def order_and_routing(shop: Instance, sequences: Any) -> tuple[Order, Routing | None]:
    turn, machine, batch = _tables(shop, _by_stage(shop, sequences))
    if shop._rules is None or not shop._rules.has_routings:
        return _common_order(shop, batch), None
    order = None if shop._rules.uses("machines_per_stage") else _common_order(shop, batch)
    model, joins = line_model(shop), turn > batch
    routing = with_places_given(model, routing_by_turn(turn, machine, joins))
    times, _ = timetable_of(model, routing)
    if (times.joins > 0).sum() < joins.sum():
        raise ValueError("a batch has jobs of several families, or more than there is room for")
    by_entry = np.argsort(times.entries, kind="stable").astype(np.int32)
    return by_entry if order is None else order, routing


def _by_stage(shop: Instance, sequences: Any) -> list[Any]:
    """A list of jobs for each stage and machine."""
    names = [name for own in shop.machines for name in own]
    if isinstance(sequences, Mapping) and set(map(str, sequences)) <= set(names):
        if len(set(names)) < len(names):
            raise ValueError("some machines share a name, so sequences must go by stage")
        given = {str(name): jobs for name, jobs in sequences.items()}
        return [[given.get(name, ()) for name in own] for own in shop.machines]
    by_stage = shop._machines.arrange("sequences", sequences)
    return [
        Axis("machine", len(own), own).arrange(f"sequences[{stage}]", lists, ())
        for stage, (own, lists) in enumerate(zip(shop.machines, by_stage, strict=True))
    ]


def _tables(shop: Instance, by_stage: list[Any]) -> tuple[Array, Array, Array]:
    """By job and stage: its turn, its machine, and the turn of its batch's first job."""
    turn, machine, batch = np.full((3, *shop.times.shape), -1)
    visits = shop._visits
    for stage, lists in enumerate(by_stage):
        for index, items in enumerate(lists):
            where = f"the sequence of {checks.show(shop.machines[stage][index])}"
            for place, (job, first) in enumerate(_jobs_in(shop, items, where, stage)):
                if turn[job, stage] >= 0 or not visits[job, stage]:
                    fault = "is listed at that stage already" if visits[job, stage] else "skips it"
                    raise ValueError(f"{where} has {shop._jobs.of(job)}, which {fault}")
                turn[job, stage], machine[job, stage], batch[job, stage] = place, index, first
    for job, stage in np.argwhere(visits & (turn < 0)):
        stage_name = checks.show(shop.machine_names[stage])
        raise ValueError(f"no machine of {stage_name} has {shop._jobs.of(job)} in its sequence")
    return turn, machine.clip(0), batch


def _jobs_in(shop: Instance, items: Any, where: str, stage: int) -> list[tuple[int, int]]:
    """Each job, with the place of its batch's first."""
    if not checks.is_list(items):
        raise TypeError(f"{where} must be a list of jobs, not {checks.show(items)}")
    found: list[tuple[int, int]] = []
    for item in items:
        jobs = item if checks.is_list(item) else [item]
        if len(jobs) > 1 and not (shop._rules and shop._rules.has_batches[stage]):
            raise ValueError(f"{where} has the batch {checks.show(item)}, but no room for it")
        found += [(shop._jobs.index_of(where, job), len(found)) for job in jobs]
    return found


def _common_order(shop: Instance, batch: Array) -> Order:
    graph = graphlib.TopologicalSorter[int](dict.fromkeys(range(shop.n_jobs), ()))
    for column in batch.T:
        jobs = np.argsort(column)[(column < 0).sum() :]
        for earlier, later in pairwise(np.split(jobs, np.flatnonzero(np.diff(column[jobs])) + 1)):
            for job in later.tolist():
                graph.add(job, *earlier.tolist())
    try:
        return np.array([*graph.static_order()], np.int32)
    except graphlib.CycleError as error:
        names = " and ".join(shop._jobs.of(job) for job in error.args[1][:2])
        raise ValueError(
            f"the machines take {names} in different orders, and with one machine at every stage "
            "no job overtakes another"
        ) from None
