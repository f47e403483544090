"""The general evaluator: any mix of rules, under any objective."""

import numpy as np

from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport int64_t
from libc.stdlib cimport qsort
from libc.string cimport memcpy, memmove, memset

from mga._base.heap cimport Event, Heap, pop_event, push_event
from mga._base.memory cimport Arena, data_of
from mga._base.types cimport cost_t, job_t, tick_t
from mga._evaluators.costs cimport LATE_JOBS, MAX_TARDINESS, SETUP_TIME, TARDINESS
from mga._evaluators.general.by_job cimport (
    MOST_DELAYS, append_job, hold_back, is_simple_line, violation_of
)
from mga._evaluators.general.operation cimport *
from mga._evaluators.interface cimport *
from mga._evaluators.packed_rules cimport FREE_AT, JOINED, UNLIMITED, Rules, Stage

from mga._evaluators.tables import Tables

include "by_stage.pxi"
include "moves.pxi"
include "by_event.pxi"
include "timetable.pxi"


cdef Py_ssize_t scratch_bytes(const Shop* shop) noexcept nogil:
    """Room for a pass by stage, or for a state and then one job's operations."""
    cdef Pass run
    if shop.rules.by_stage:
        return lay_out_pass(shop, &run, NULL)
    return shop.rules.state_words * sizeof(tick_t) + shop.n_machines * sizeof(Operation)


cdef inline Operation* route_in(const Shop* shop, void* scratch) noexcept nogil:
    return <Operation*>(<tick_t*>scratch + shop.rules.state_words)


cdef void append_jobs(
    const Shop* shared, const job_t* jobs, Py_ssize_t count, void* scratch
) noexcept nogil:
    # Copies, so that stores cannot force their fields to be reloaded.
    cdef Rules rules = shared.rules[0]
    cdef Shop shop = shared[0]
    cdef Py_ssize_t index
    shop.rules = &rules
    for index in range(count):
        append_job(&shop, <tick_t*>scratch, jobs[index], route_in(&shop, scratch))


cdef cost_t order_cost(const Shop* shop, const job_t* order, void* scratch) noexcept nogil:
    if shop.rules.by_stage:
        return cost_by_stage(shop, order, shop.n_jobs, scratch)
    clear_state(shop.rules, <tick_t*>scratch)
    append_jobs(shop, order, shop.n_jobs, scratch)
    return cost_of(shop.rules, <tick_t*>scratch)


cdef void evaluate(
    const Shop* shop, const job_t* orders, Py_ssize_t count, cost_t* costs, void* scratch
) noexcept nogil:
    cdef Py_ssize_t row
    for row in range(count):
        costs[row] = order_cost(shop, orders + row * shop.n_jobs, scratch)


cdef double job_work(const Shop* shop) noexcept nogil:
    cdef const Rules* rules = shop.rules
    if rules.by_stage and is_bare_line(shop):
        return 5 + 2 * shop.n_machines
    return (
        10 + (3 + 3 * rules.has_breaks) * rules.n_machines + 0.25 * rules.state_words
        + (2 + 8 * rules.is_parallel) * shop.n_machines
    )


include "../export.pxi"
