"""Routings: which machine does each operation, in what turn, and in which batch."""

from __future__ import annotations

import numpy as np

from mga._core import Model
from mga._evaluators.general import scalar
from mga._evaluators.rules import Array, Rules
from mga._evaluators.tables import Tables
from mga._problem.orders import Order

#: [3][stage][job]: the order in which each stage takes the jobs; each job's machine there; and
#: whether it joins the batch of the job before it on that machine, if the rules allow.
#: The jobs get the places of a finite buffer in the stage's order too.
Routing = Order


def routing_by_turn(turn: Array, machine: Array, joins: Array) -> Routing:
    """From tables by job and stage. `turn` rises from each operation of a machine to its next."""
    return np.array([np.argsort(turn.T, kind="stable"), machine.T, joins.T], np.int32, order="C")


def routing_by_time(
    rules: Rules, turn: Array, times: tuple[Array, Array, Array], machine: Array
) -> Routing:
    """The routing of a timetable's start, end and leave. `turn` decides among equal moments."""
    start, end, leave = times
    keys = (turn.T, leave.T, start.T, *[leave.T] * rules.uses("buffers"))
    turn = np.argsort(np.lexsort(keys), axis=1).T
    return routing_by_turn(turn, machine, joins_by_time(rules, turn, start, end, machine))


def joins_by_time(rules: Rules, turn: Array, start: Array, end: Array, machine: Array) -> Array:
    """Neighbours on a machine are one batch if they start and end together."""
    joins = np.zeros(start.shape, bool)
    for stage in np.flatnonzero(rules.has_batches):
        jobs = np.lexsort((turn[:, stage], machine[:, stage], start[:, stage] < 0))
        steps = np.diff([table[jobs, stage] for table in (start, end, machine)])
        joins[jobs[1:], stage] = ~steps.any(axis=0)
    return joins


def turns_in(routing: Routing) -> Array:
    """By job and stage."""
    return np.argsort(routing[0], axis=1).T


def timetable_of(model: Model, routing: Routing) -> tuple[Tables, int]:
    """The earliest timetable and its cost. `model` has the general evaluator."""
    return scalar.timetable(model.capsule, routing[0, 0], routing)


def with_places_given(model: Model, routing: Routing) -> Routing:
    """The same machines' sequences, where the jobs get a buffer's places as they end.

    If the machines would block each other, it is a ValueError.
    """
    rules = model.data.all_rules()
    if not rules.uses("buffers"):
        return routing
    found, _ = scalar.timetable(model.capsule, routing[0, 0], routing, True)
    times = found.start, found.end, found.leave
    return routing_by_time(rules, turns_in(routing), times, routing[1].T)
