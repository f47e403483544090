# One operation under all the rules. packed_rules.pxd describes the line's state.

from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from mga._base.types cimport cost_t, job_t, tick_t
from mga._evaluators.calendar cimport first_fit, work_until, worked_by
from mga._evaluators.costs cimport add_any_cost
from mga._evaluators.interface cimport Shop
from mga._evaluators.packed_rules cimport (
    ASSIGNED, BATCH_END, BATCH_ROOM, BATCH_START, BATCH_TIME, BATCH_WORDS, CHANGING_OVER, FREE_AT,
    JOINED, STARTED, UNLIMITED, Calendar, Rules, Stage, TieBreak,
)


cdef struct Operation:
    Py_ssize_t stage
    Py_ssize_t machine  # over all stages
    tick_t time  # its working time, or its batch's
    tick_t not_before
    bint joins  # the batch of the operation before it on its machine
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
    const Shop* shop, Py_ssize_t stage, Py_ssize_t machine, Py_ssize_t before, Py_ssize_t after
) noexcept nogil:
    """The changeover between two families. `before` is -1 on a machine that has had no job."""
    cdef const Rules* rules = shop.rules
    if before < 0:
        return rules.initial_setups[after * shop.n_machines + stage]
    cdef Py_ssize_t pair = before * rules.n_families + after
    return rules.setups[pair * rules.n_setup_columns + rules.setup_column[machine]]


cdef inline tick_t time_at(
    const Shop* shop, job_t job, Py_ssize_t stage, Py_ssize_t machine
) noexcept nogil:
    """Negative if the job cannot run on that machine."""
    if shop.rules.machine_times == NULL:
        return shop.times[job * shop.n_machines + stage]
    return shop.rules.machine_times[job * shop.rules.n_machines + machine]


cdef inline tick_t pinned_start(const Shop* shop, job_t job, Py_ssize_t stage) noexcept nogil:
    """Negative if it is free."""
    if shop.rules.pinned_starts == NULL:
        return -1
    return shop.rules.pinned_starts[job * shop.n_machines + stage]


cdef inline void time_on(
    const Shop* shop, const tick_t* state, job_t job, tick_t arrival, Operation* op
) noexcept nogil:
    """Fill in an operation's earliest times, from its stage, machine, time and not_before."""
    cdef const Rules* rules = shop.rules
    cdef Py_ssize_t cell = job * shop.n_machines + op.stage, machine = op.machine
    cdef const Calendar* calendar = rules.calendars + machine
    cdef tick_t free = state[FREE_AT + machine], setup = 0
    if rules.has_setups:
        setup = setup_between(
            shop, op.stage, machine, state[rules.last_family_at + machine], rules.family[job]
        )
        free = free if rules.anticipatory else max(free, arrival)
    arrival = max(arrival, op.not_before)
    if rules.status != NULL and rules.status[cell] != STARTED:
        arrival = max(arrival, rules.now)
        if rules.status[cell] < CHANGING_OVER or machine != begun_on(shop, cell, op.stage):
            free = max(free, rules.now)
        else:
            free = max(free, rules.begun[cell])
    op.setup_start, op.setup, op.joins = free, setup, False
    if rules.has_breaks:
        op.next_break = state[rules.next_break_at + machine]
        op.start = max(work_until(calendar, &op.next_break, free, setup), arrival)
        if rules.starts_when_open:
            op.start = first_fit(calendar, op.start, op.time)
    else:
        op.start = max(free + setup, arrival)
    if rules.status != NULL and rules.status[cell] == STARTED:
        as_it_began(shop, job, op)
        if rules.past.as_of != NULL and rules.past.as_of[cell] >= 0:
            op.end = work_until(
                calendar, &op.next_break, rules.past.as_of[cell], rules.past.work_left[cell]
            )
            op.time = worked_by(calendar, op.end) - worked_by(calendar, op.start)
            return
    if rules.has_breaks:
        op.end = work_until(calendar, &op.next_break, op.start, op.time)
    else:
        op.end = op.start + op.time


cdef inline void as_it_began(const Shop* shop, job_t job, Operation* op) noexcept nogil:
    cdef const Rules* rules = shop.rules
    cdef Py_ssize_t cell = job * shop.n_machines + op.stage, before
    op.start, op.next_break = rules.begun[cell], 0
    op.setup_start = min(op.setup_start, op.start)
    if knows_past(rules):
        before, op.time = rules.past.family_before[cell], rules.past.work[cell]
        op.joins, op.setup = before == JOINED, 0
        if not op.joins:
            op.setup = setup_between(shop, op.stage, op.machine, before, rules.family[job])


cdef inline void join_last_batch(
    const Shop* shop, const tick_t* state, job_t job, tick_t arrival, Operation* op
) noexcept nogil:
    """Put a timed operation in its machine's last batch, if that changes nothing for the others."""
    cdef const Rules* rules = shop.rules
    cdef const tick_t* batch = state + rules.batches_at + BATCH_WORDS * op.machine
    if (
        state[rules.last_family_at + op.machine] == rules.family[job]
        and rules.job_sizes[job] <= batch[<int>BATCH_ROOM] and op.time <= batch[<int>BATCH_TIME]
        and max(arrival, op.not_before) <= batch[<int>BATCH_START]
        and not has_started(shop, job, op.stage)
    ):
        op.joins, op.setup, op.time = True, 0, batch[<int>BATCH_TIME]
        op.setup_start = op.start = batch[<int>BATCH_START]
        op.end, op.next_break = batch[<int>BATCH_END], 0


cdef inline Py_ssize_t begun_on(const Shop* shop, Py_ssize_t cell, Py_ssize_t stage) noexcept nogil:
    return shop.rules.stages[stage].first_machine + shop.rules.begun_on[cell]


cdef inline void dispatch(
    const Shop* shop, const tick_t* state, job_t job, Py_ssize_t stage, tick_t arrival,
    tick_t not_before, Operation* op,
) noexcept nogil:
    """Time the operation on the machine where it ends first, or else that was free first."""
    cdef const Stage* here = shop.rules.stages + stage
    cdef const tick_t* free = state + FREE_AT
    cdef Py_ssize_t cell = job * shop.n_machines + stage, machine = here.first_machine
    cdef Py_ssize_t stop = machine + here.n_machines
    cdef Operation other
    if shop.rules.status != NULL and shop.rules.status[cell] >= ASSIGNED:
        machine = begun_on(shop, cell, stage)
        stop = machine + 1
    while machine + 1 < stop and time_at(shop, job, stage, machine) < 0:
        machine += 1
    op.stage, op.not_before = stage, not_before
    try_machine(shop, state, job, machine, arrival, op)
    other.stage, other.not_before = stage, not_before
    for machine in range(machine + 1, stop):
        if time_at(shop, job, stage, machine) >= 0:
            try_machine(shop, state, job, machine, arrival, &other)
            if other.end < op.end or (other.end == op.end and free[machine] < free[op.machine]):
                op[0] = other


cdef inline void try_machine(
    const Shop* shop, const tick_t* state, job_t job, Py_ssize_t machine, tick_t arrival,
    Operation* op,
) noexcept nogil:
    op.machine, op.time = machine, max(time_at(shop, job, op.stage, machine), 0)
    time_on(shop, state, job, arrival, op)
    if shop.rules.stages[op.stage].batch_capacity >= 0:
        join_last_batch(shop, state, job, arrival, op)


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
    if rules.stages[op.stage].batch_capacity >= 0:
        fill_batch(shop, state, job, op)
    else:
        state[FREE_AT + op.machine] = op.leave
    state[rules.last_family_at + op.machine] = rules.family[job]
    if rules.has_breaks:
        state[rules.next_break_at + op.machine] = op.next_break


cdef inline void fill_batch(
    const Shop* shop, tick_t* state, job_t job, const Operation* op
) noexcept nogil:
    cdef const Rules* rules = shop.rules
    cdef tick_t* batch = state + rules.batches_at + BATCH_WORDS * op.machine
    state[FREE_AT + op.machine] = max(state[FREE_AT + op.machine], op.leave)
    batch[<int>BATCH_START], batch[<int>BATCH_END] = op.start, op.end
    batch[<int>BATCH_TIME] = op.time
    if not op.joins:
        batch[<int>BATCH_ROOM] = rules.stages[op.stage].batch_capacity
    batch[<int>BATCH_ROOM] -= rules.job_sizes[job]
    if has_started(shop, job, op.stage):
        batch[<int>BATCH_ROOM] = -1


cdef inline tick_t overdue(const Rules* rules, job_t job, tick_t end) noexcept nogil:
    """By how much a job misses its deadline, or the time up to which breaks are known."""
    cdef tick_t limit = rules.known_until
    if rules.deadlines != NULL and rules.deadlines[job] >= 0:
        limit = min(limit, rules.deadlines[job] + rules.calendars.drift)
    return max(end - limit, 0)


cdef inline tick_t excess_wait(
    const Rules* rules, job_t job, Py_ssize_t stage, tick_t end, tick_t next_start
) noexcept nogil:
    """Beyond the job's maximum after this stage. It may be negative."""
    return next_start - end - rules.max_waits[job * rules.max_wait_step + stage]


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
    cdef cost_t cost = objective_cost(rules, state)
    return penalised(rules, cost, state[rules.violation_at]) if rules.penalty else cost


cdef inline cost_t penalised(const Rules* rules, cost_t cost, tick_t violation) noexcept nogil:
    """See ShopData.penalty. Each part is cut off before the sum could overflow."""
    cdef cost_t infeasible = 1LL << 62, most = infeasible // 4
    if violation == 0 or rules.penalty == 0:
        return cost
    return infeasible + min(violation, most // rules.penalty) * rules.penalty + min(cost, most)


cdef inline cost_t objective_cost(const Rules* rules, const tick_t* state) noexcept nogil:
    cdef const TieBreak* second = &rules.tie_break
    if second.due == NULL:
        return state[0]
    cdef cost_t excess = min(max(state[0] - second.reference, -second.reach), second.reach)
    return (excess + second.reach) * second.factor + (state[1] >> second.shift)
