# One operation under all the rules. packed_rules.pxd describes the line's state.

from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from mga._base.types cimport cost_t, job_t, tick_t
from mga._evaluators.costs cimport add_any_cost
from mga._evaluators.interface cimport Shop
from mga._evaluators.packed_rules cimport (
    ASSIGNED, CHANGING_OVER, FREE_AT, STARTED, UNLIMITED, Calendar, Rules, Stage, TieBreak
)


cdef struct Operation:
    Py_ssize_t stage
    Py_ssize_t machine  # over all stages
    tick_t setup_start
    tick_t setup  # its working time
    tick_t start
    tick_t end
    tick_t leave
    tick_t next_break


cdef inline void clear_state(const Rules* rules, tick_t* state) noexcept nogil:
    memset(state, 0, rules.state_words * sizeof(tick_t))
    memcpy(state + FREE_AT, rules.ready, rules.n_machines * sizeof(tick_t))
    memset(state + rules.last_family_at, -1, rules.n_machines * sizeof(tick_t))


cdef inline bint visits(const Shop* shop, job_t job, Py_ssize_t stage) noexcept nogil:
    return not shop.rules.skip_zeros or shop.times[job * shop.n_machines + stage] != 0


cdef inline tick_t min_wait(const Rules* rules, job_t job, Py_ssize_t stage) noexcept nogil:
    return rules.min_waits[job * rules.min_wait_step + stage]


cdef inline bint has_started(const Shop* shop, job_t job, Py_ssize_t stage) noexcept nogil:
    return shop.rules.status != NULL and shop.rules.status[job * shop.n_machines + stage] == STARTED


cdef inline bint knows_past(const Rules* rules) noexcept nogil:
    return rules.past.is_followed != NULL


cdef inline tick_t setup_between(
    const Shop* shop, Py_ssize_t stage, Py_ssize_t before, Py_ssize_t after
) noexcept nogil:
    """The changeover between two families. `before` is -1 on a machine that has had no job."""
    cdef const Rules* rules = shop.rules
    if before < 0:
        return rules.initial_setups[after * shop.n_machines + stage]
    if rules.setup_stages == 1:
        return rules.setups[before * rules.n_families + after]
    return rules.setups[(before * rules.n_families + after) * rules.setup_stages + stage]


cdef inline Py_ssize_t first_at_least(
    const tick_t* rising, Py_ssize_t low, Py_ssize_t last, tick_t value
) noexcept nogil:
    """Search on from `low` in doubling steps, so that a long calendar is no slower."""
    cdef Py_ssize_t step = 1, high = low, middle
    while high < last and rising[high] < value:
        low, high, step = high + 1, min(high + step, last), 2 * step
    while low < high:
        middle = (low + high) // 2
        if rising[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline tick_t work_until(
    const Calendar* calendar, tick_t* next_break, tick_t start, tick_t work
) noexcept nogil:
    """When some work ends that begins at `start`, and stops for every break."""
    cdef Py_ssize_t index = next_break[0]
    cdef tick_t worked
    if start + work <= calendar.begin[index] or work == 0:
        return start + work
    index = first_at_least(calendar.end, index, calendar.n_breaks, start + 1)
    worked = calendar.worked[index] - max(calendar.begin[index] - start, 0) + work
    index = next_break[0] = first_at_least(
        calendar.worked, index, calendar.n_breaks, worked - calendar.drift
    )
    return max(calendar.begin[index] - max(calendar.worked[index] - worked, 0), start)


cdef inline void time_on(
    const Shop* shop, const tick_t* state, job_t job, tick_t arrival, Operation* op
) noexcept nogil:
    """Fill in the earliest times of the job's operation on op.machine, of op.stage."""
    cdef const Rules* rules = shop.rules
    cdef Py_ssize_t cell = job * shop.n_machines + op.stage, machine = op.machine
    cdef const Calendar* calendar = rules.calendars + machine
    cdef tick_t free = state[FREE_AT + machine], setup = 0
    if rules.has_setups:
        setup = setup_between(
            shop, op.stage, state[rules.last_family_at + machine], rules.family[job]
        )
        free = free if rules.anticipatory else max(free, arrival)
    if rules.status != NULL and rules.status[cell] != STARTED:
        arrival = max(arrival, rules.now)
        if rules.status[cell] < CHANGING_OVER or machine != begun_on(shop, cell, op.stage):
            free = max(free, rules.now)
        else:
            free = max(free, rules.begun[cell])
    op.setup_start, op.setup = free, setup
    if rules.has_breaks:
        op.next_break = state[rules.next_break_at + machine]
        op.start = max(work_until(calendar, &op.next_break, free, setup), arrival)
    else:
        op.start = max(free + setup, arrival)
    if rules.status != NULL and rules.status[cell] == STARTED:
        op.start, op.next_break = rules.begun[cell], 0
        op.setup_start = min(op.setup_start, op.start)
        if knows_past(rules):
            op.setup = setup_between(
                shop, op.stage, rules.past.family_before[cell], rules.family[job]
            )
    if rules.has_breaks:
        op.end = work_until(calendar, &op.next_break, op.start, shop.times[cell])
    else:
        op.end = op.start + shop.times[cell]


cdef inline Py_ssize_t begun_on(const Shop* shop, Py_ssize_t cell, Py_ssize_t stage) noexcept nogil:
    return shop.rules.stages[stage].first_machine + shop.rules.begun_on[cell]


cdef inline void dispatch(
    const Shop* shop, const tick_t* state, job_t job, Py_ssize_t stage, tick_t arrival,
    Operation* op,
) noexcept nogil:
    """Time the operation on the machine where it ends first, or else that was free first."""
    cdef const Stage* here = shop.rules.stages + stage
    cdef const tick_t* free = state + FREE_AT
    cdef Operation other
    cdef Py_ssize_t cell = job * shop.n_machines + stage, n_choices = here.n_machines, machine
    op.stage, op.machine = stage, here.first_machine
    if shop.rules.status != NULL and shop.rules.status[cell] >= ASSIGNED:
        op.machine, n_choices = begun_on(shop, cell, stage), 1
    time_on(shop, state, job, arrival, op)
    other.stage = stage
    for machine in range(here.first_machine + 1, here.first_machine + n_choices):
        other.machine = machine
        time_on(shop, state, job, arrival, &other)
        if other.end < op.end or (other.end == op.end and free[other.machine] < free[op.machine]):
            op[0] = other


cdef inline tick_t earliest_leave(
    const Shop* shop, job_t job, const Operation* op, bint goes_on
) noexcept nogil:
    """Its end, unless the job has blocked the machine for longer before a replanning."""
    cdef const Rules* rules = shop.rules
    if not knows_past(rules) or not goes_on or rules.stages[op.stage].buffer == UNLIMITED:
        return op.end
    return max(op.end, rules.past.blocked_until[job * shop.n_machines + op.stage])


cdef inline void occupy(
    const Shop* shop, tick_t* state, job_t job, const Operation* op
) noexcept nogil:
    cdef const Rules* rules = shop.rules
    # The past may be placed in any order, and only its last operation on a machine is felt.
    if knows_past(rules) and rules.past.is_followed[job * shop.n_machines + op.stage]:
        return
    state[FREE_AT + op.machine] = op.leave
    state[rules.last_family_at + op.machine] = rules.family[job]
    if rules.has_breaks:
        state[rules.next_break_at + op.machine] = op.next_break


cdef inline void add_job_cost(
    const Shop* shop, tick_t* state, job_t job, tick_t end, tick_t setup
) noexcept nogil:
    cdef const TieBreak* second = &shop.rules.tie_break
    state[0] = add_any_cost[int64_t](
        shop.cost_kind, state[0], end, setup, shop.due[job], shop.weight[job]
    )
    if second.due != NULL:
        state[1] = add_any_cost[int64_t](
            second.kind, state[1], end, setup, second.due[job], second.weight[job]
        )


cdef inline cost_t cost_of(const Rules* rules, const tick_t* state) noexcept nogil:
    cdef const TieBreak* second = &rules.tie_break
    if second.due == NULL:
        return state[0]
    cdef cost_t excess = min(max(state[0] - second.reference, -second.reach), second.reach)
    return (excess + second.reach) * second.factor + (state[1] >> second.shift)
