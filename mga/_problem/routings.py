"""Routings: on parallel machines, which machine does each operation, and in what turn."""

from __future__ import annotations

import numpy as np

from mga._core import Model
from mga._evaluators.general import scalar
from mga._evaluators.rules import Array, Rules
from mga._problem.orders import Order

#: [2][stage][job]: the order in which each stage takes the jobs, and each job's machine there.
#: The jobs get the places of a finite buffer in that order too.
Routing = Order


def routing_by_turn(turn: Array, machine: Array) -> Routing:
    """From tables by job and stage. `turn` rises from each operation of a machine to its next."""
    return np.array([np.argsort(turn.T, kind="stable"), machine.T], np.int32, order="C")


def routing_by_time(
    rules: Rules, turn: Array, start: Array, leave: Array, machine: Array
) -> Routing:
    """The routing of a timetable. `turn` decides among operations of no length."""
    keys = (turn.T, leave.T, start.T, *[leave.T] * rules.uses("buffers"))
    return np.array([np.lexsort(keys), machine.T], np.int32, order="C")


def turns_in(routing: Routing) -> Array:
    """By job and stage."""
    return np.argsort(routing[0], axis=1).T


def with_places_given(model: Model, routing: Routing) -> Routing:
    """The same machines' sequences, where the jobs get a buffer's places as they end.

    `model` has the general evaluator. If the machines would block each other, it is a ValueError.
    """
    rules = model.data.all_rules()
    if not rules.uses("buffers"):
        return routing
    _, _, start, _, leave, _ = scalar.timetable(model.capsule, routing[0, 0], routing, True)
    return routing_by_time(rules, turns_in(routing), start, leave, routing[1].T)


def cost_and_entries(model: Model, routing: Routing) -> tuple[int, Array]:
    """The cost of a routing's earliest timetable, and when each job enters the line in it."""
    _, setup, start, end, _, _ = scalar.timetable(model.capsule, routing[0, 0], routing)
    ends = np.maximum(end.max(axis=1), model.release)
    entries = start[np.arange(len(start)), (start >= 0).argmax(axis=1)]
    return scalar.cost_of_totals(model.capsule, ends, setup.clip(0).sum(axis=1)), entries
