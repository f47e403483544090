"""From what each machine is to do in turn, as a user gives it, to an order and a routing."""

from __future__ import annotations

import graphlib
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from mga._base import checks
from mga._evaluators.rules import Array
from mga._problem.clock import line_model
from mga._problem.instance import Instance
from mga._problem.labels import Axis
from mga._problem.orders import Order
from mga._problem.routings import Routing, cost_and_entries, routing_by_turn, with_places_given


def order_and_routing(shop: Instance, sequences: Any) -> tuple[Order, Routing | None]:
    turn, machine = _tables(shop, _by_stage(shop, sequences))
    if "machines_per_stage" not in shop._rule_names:
        return _common_order(shop, turn), None
    model = line_model(shop)
    routing = with_places_given(model, routing_by_turn(turn, machine))
    return np.argsort(cost_and_entries(model, routing)[1], kind="stable").astype(np.int32), routing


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


def _tables(shop: Instance, by_stage: list[Any]) -> tuple[Array, Array]:
    turn, machine = np.full(shop.times.shape, -1), np.zeros(shop.times.shape, int)
    visits = (shop.times != 0) | (not shop.skip_zeros)
    number_of = {name: job for job, name in enumerate(shop.job_names)}
    for stage, lists in enumerate(by_stage):
        for index, jobs in enumerate(lists):
            where = f"the sequence of {checks.show(shop.machines[stage][index])}"
            if not checks.is_list(jobs):
                raise TypeError(f"{where} must be a list of jobs, not {checks.show(jobs)}")
            for place, item in enumerate(jobs):
                job = _job(item, number_of, where)
                if turn[job, stage] >= 0 or not visits[job, stage]:
                    fault = "is listed at that stage already" if visits[job, stage] else "skips it"
                    raise ValueError(f"{where} has {shop._jobs.of(job)}, which {fault}")
                turn[job, stage], machine[job, stage] = place, index
    for job, stage in np.argwhere(visits & (turn < 0)):
        stage_name = checks.show(shop.machine_names[stage])
        raise ValueError(f"no machine of {stage_name} has {shop._jobs.of(job)} in its sequence")
    return turn, machine


def _job(item: Any, number_of: dict[str, int], where: str) -> int:
    if not isinstance(item, str):
        return checks.whole(f"a job in {where}", item, 0, len(number_of) - 1)
    if item not in number_of:
        raise ValueError(f"{where} has {checks.show(item)}, which is no job")
    return number_of[item]


def _common_order(shop: Instance, turn: Array) -> Order:
    graph = graphlib.TopologicalSorter[int](dict.fromkeys(range(shop.n_jobs), ()))
    for column in turn.T:
        for before, job in pairwise(np.argsort(column)[(column < 0).sum() :].tolist()):
            graph.add(job, before)
    try:
        return np.array([*graph.static_order()], np.int32)
    except graphlib.CycleError as error:
        jobs = " and ".join(shop._jobs.of(job) for job in error.args[1][:2])
        raise ValueError(
            f"the machines take {jobs} in different orders, and with one machine at every stage "
            "no job overtakes another"
        ) from None
