# An order's timetable, job after job: each goes down the whole line, and no later one moves it.

from mga._base.types cimport job_t, tick_t
from mga._evaluators.calendar cimport start_to_end_at, work_until
from mga._evaluators.general.operation cimport (
    Operation, add_job_cost, dispatch, earliest_leave, excess_wait, has_started, knows_past,
    min_wait, occupy, overdue, pinned_start, setup_between, visits,
)
from mga._evaluators.interface cimport Shop
from mga._evaluators.packed_rules cimport FREE_AT, UNLIMITED, Rules, Stage

cdef enum:
    # A job whose waits do not fit between the breaks is put off so often before it is given up.
    MOST_DELAYS = 100


cdef inline Py_ssize_t append_job(
    const Shop* shop, tick_t* state, job_t job, Operation* route
) noexcept nogil:
    """Place a job, and write its operations to `route`. Returns how many it has."""
    if is_simple_line(shop):
        return append_to_line(shop, state, job, route)
    return append_to_plant(shop, state, job, route)


cdef inline bint is_simple_line(const Shop* shop) noexcept nogil:
    """Whether there is no choice of machines or batches, no past, and nothing to hold jobs back."""
    cdef const Rules* rules = shop.rules
    return (
        rules.n_machines == shop.n_machines and rules.status == NULL and rules.machine_times == NULL
        and not rules.has_batches and not rules.starts_when_open and not rules.can_be_broken
    )


cdef inline Py_ssize_t append_to_line(
    const Shop* shop, tick_t* state, job_t job, Operation* route
) noexcept nogil:
    """As `append_to_plant`, in about half of its time. A line's searches live in this loop."""
    cdef const Rules* rules = shop.rules
    cdef const tick_t* times = shop.times + job * shop.n_machines
    cdef tick_t* last_family = state + rules.last_family_at
    cdef tick_t* next_breaks = state + rules.next_break_at
    cdef tick_t arrival = shop.release[job], end = arrival, family = rules.family[job]
    cdef tick_t free, start, setup = 0, all_setups = 0, next_break
    cdef Operation* op = route
    cdef Py_ssize_t stage, index
    for stage in range(shop.n_machines):
        if not visits(shop, job, stage):
            continue
        free = state[FREE_AT + stage]
        if rules.has_setups:
            setup = setup_between(shop, stage, stage, last_family[stage], family)
            free = free if rules.anticipatory else max(free, arrival)
        if rules.has_breaks:
            next_break = next_breaks[stage]
            start = max(work_until(rules.calendars + stage, &next_break, free, setup), arrival)
            end = work_until(rules.calendars + stage, &next_break, start, times[stage])
            next_breaks[stage] = next_break
        else:
            start = max(free + setup, arrival)
            end = start + times[stage]
        op.stage, op.machine, op.time, op.joins = stage, stage, times[stage], False
        op.setup_start, op.setup, op.start, op.end, op.leave = free, setup, start, end, end
        state[FREE_AT + stage], last_family[stage] = end, family
        arrival, all_setups = end + min_wait(rules, job, stage), all_setups + setup
        op += 1
    cdef Py_ssize_t count = op - route
    if rules.has_max_waits:
        keep_max_waits(shop, job, route, count)
    for index in range(count - 1 if rules.has_max_waits or rules.has_buffers else 0):
        op = route + index
        op.leave = op.end
        enter_buffer(rules.stages + op.stage, state, op, op[1].start)
        state[FREE_AT + op.machine] = op.leave
    add_job_cost(shop, state, job, end, all_setups)
    return count


cdef inline Py_ssize_t append_to_plant(
    const Shop* shop, tick_t* state, job_t job, Operation* route
) noexcept nogil:
    cdef const Rules* rules = shop.rules
    cdef Py_ssize_t count = dispatch_job(shop, state, job, route, False), index
    cdef tick_t end, setup = 0
    if rules.has_max_waits and rules.can_be_broken:
        fit_max_waits(shop, state, job, route, count)
    elif rules.has_max_waits:
        keep_max_waits(shop, job, route, count)
    end = route[count - 1].end if count else shop.release[job]
    if rules.can_be_broken:
        state[rules.violation_at] += violation_of(shop, job, route, count)
    for index in range(count):
        route[index].leave = route[index].end
        if rules.has_buffers and index + 1 < count:
            leave_for_buffer(shop, state, job, route + index)
        occupy(shop, state, job, route + index)
        setup += route[index].setup
    add_job_cost(shop, state, job, end, setup)
    return count


cdef inline Py_ssize_t dispatch_job(
    const Shop* shop, const tick_t* state, job_t job, Operation* route, bint is_held
) noexcept nogil:
    """If the job `is_held`, each operation keeps its `not_before`."""
    cdef Py_ssize_t stage, count = 0
    cdef tick_t arrival = shop.release[job], not_before
    for stage in range(shop.n_machines):
        if visits(shop, job, stage):
            not_before = route[count].not_before if is_held else pinned_start(shop, job, stage)
            dispatch(shop, state, job, stage, arrival, not_before, route + count)
            arrival = route[count].end + min_wait(shop.rules, job, stage)
            count += 1
    return count


cdef inline void keep_max_waits(
    const Shop* shop, job_t job, Operation* route, Py_ssize_t count
) noexcept nogil:
    """Put off each operation after which the job would wait too long, from the last one back."""
    cdef Operation* op
    cdef Py_ssize_t index
    cdef tick_t delay
    for index in range(count - 2, -1, -1):
        op = route + index
        delay = excess_wait(shop.rules, job, op.stage, op.end, op[1].start)
        if delay > 0 and not has_started(shop, job, op.stage):
            op.start += delay
            op.end += delay


cdef inline void fit_max_waits(
    const Shop* shop, const tick_t* state, job_t job, Operation* route, Py_ssize_t count
) noexcept nogil:
    """The same where an operation that is put off may meet a break, or leave its batch."""
    cdef int _attempt
    for _attempt in range(MOST_DELAYS):
        if not hold_back(shop, job, route, count):
            return
        dispatch_job(shop, state, job, route, True)
        if route[count - 1].end > min(shop.rules.known_until, shop.horizon):
            break
    dispatch_job(shop, state, job, route, False)


cdef inline bint hold_back(
    const Shop* shop, job_t job, Operation* route, Py_ssize_t count
) noexcept nogil:
    """Raise `not_before` where the job would wait too long afterwards. Says whether it did."""
    cdef const Rules* rules = shop.rules
    cdef bint is_raised = False, is_settled
    cdef Operation* op
    cdef Py_ssize_t index
    cdef tick_t delay, next_start = route[count - 1].start if count else 0
    for index in range(count - 2, -1, -1):
        op = route + index
        delay = excess_wait(rules, job, op.stage, op.end, next_start) - rules.calendars.drift
        next_start = op.start
        is_settled = pinned_start(shop, job, op.stage) >= 0 or has_started(shop, job, op.stage)
        if delay > 0 and not is_settled:
            next_start = start_to_end_at(rules.calendars + op.machine, op.end + delay, op.time)
            op.not_before, is_raised = max(next_start, op.start + 1), True
    return is_raised


cdef inline tick_t violation_of(
    const Shop* shop, job_t job, const Operation* route, Py_ssize_t count
) noexcept nogil:
    """The sum of all by which a job misses its deadline, its pins and its maximum waits."""
    cdef const Rules* rules = shop.rules
    cdef tick_t total = overdue(rules, job, route[count - 1].end if count else shop.release[job])
    cdef tick_t drift = rules.calendars.drift, pin
    cdef const Operation* op = route
    while op < route + count:
        pin = pinned_start(shop, job, op.stage)
        if pin >= 0:
            total += max(max(op.start - pin, pin - op.start) - drift, 0)
        if op + 1 < route + count:
            total += max(excess_wait(rules, job, op.stage, op.end, op[1].start) - drift, 0)
        op += 1
    return total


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
