# An order's timetable, job after job: each goes down the whole line, and no later one moves it.

from mga._base.types cimport job_t, tick_t
from mga._evaluators.general.operation cimport (
    Operation, add_job_cost, dispatch, earliest_leave, has_started, knows_past, min_wait, occupy,
    visits,
)
from mga._evaluators.interface cimport Shop
from mga._evaluators.packed_rules cimport UNLIMITED, Rules, Stage


cdef inline Py_ssize_t append_job(
    const Shop* shop, tick_t* state, job_t job, Operation* route
) noexcept nogil:
    """Place a job, and write its operations to `route`. Returns how many it has."""
    cdef const Rules* rules = shop.rules
    cdef Py_ssize_t stage, count = 0, index
    cdef tick_t arrival = shop.release[job], end = arrival, setup = 0
    for stage in range(shop.n_machines):
        if visits(shop, job, stage):
            dispatch(shop, state, job, stage, arrival, route + count)
            end = route[count].end
            arrival = end + min_wait(rules, job, stage)
            count += 1
    if rules.has_max_waits:
        keep_max_waits(shop, job, route, count)
    for index in range(count):
        route[index].leave = route[index].end
        if rules.has_buffers and index + 1 < count:
            leave_for_buffer(shop, state, job, route + index)
        occupy(shop, state, job, route + index)
        setup += route[index].setup
    add_job_cost(shop, state, job, end, setup)
    return count


cdef inline void keep_max_waits(
    const Shop* shop, job_t job, Operation* route, Py_ssize_t count
) noexcept nogil:
    """Put off each operation after which the job would wait too long, from the last one back."""
    cdef const tick_t* max_waits = shop.rules.max_waits + job * shop.rules.max_wait_step
    cdef Py_ssize_t index
    cdef tick_t delay
    for index in range(count - 2, -1, -1):
        delay = route[index + 1].start - route[index].end - max_waits[route[index].stage]
        if delay > 0 and not has_started(shop, job, route[index].stage):
            route[index].start += delay
            route[index].end += delay


cdef inline void leave_for_buffer(
    const Shop* shop, tick_t* state, job_t job, Operation* op
) noexcept nogil:
    """`op` is followed by the job's next operation."""
    if not (knows_past(shop.rules) and has_started(shop, job, op[1].stage)):
        enter_buffer(shop.rules.stages + op.stage, state, op, op[1].start)
    op.leave = max(op.leave, earliest_leave(shop, job, op, True))


cdef inline void enter_buffer(
    const Stage* stage, tick_t* state, Operation* op, tick_t next_start
) noexcept nogil:
    """Keep the job on its machine until a place in the buffer is free, or its next stage is."""
    cdef tick_t* places = state + stage.buffer_at
    cdef Py_ssize_t place = 0
    if stage.buffer == UNLIMITED:
        return
    if stage.buffer == 0 or places[0] >= next_start:
        op.leave = max(op.end, next_start)
        return
    op.leave = max(op.end, places[0])
    while place + 1 < stage.buffer and places[place + 1] < next_start:
        places[place] = places[place + 1]
        place += 1
    places[place] = next_start
