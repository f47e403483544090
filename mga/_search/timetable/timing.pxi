# When operations end, and what the guide makes of that.

# A risk fades over a slack that is so many times the span over which a price does.
cdef double RISK_REACH = 3


cdef inline Op* last_op(const State* state, Py_ssize_t job) noexcept nogil:
    return state.first_op[job + 1] - 2


cdef inline Py_ssize_t break_near(const PlantClock* clock, tick_t time) noexcept nogil:
    """A move that is void, as its machine cannot run the job, may have a time below zero."""
    return clock.buckets[min(max(time, 0) >> clock.bucket_bits, clock.last_bucket)]


cdef inline tick_t closed_before(const PlantClock* clock, tick_t time) noexcept nogil:
    cdef Py_ssize_t index = break_near(clock, time)
    while clock.begin[index] + clock.drift < time:
        index += 1
    return clock.closed[index]


cdef tick_t after_waiting(const PlantClock* clock, tick_t time, tick_t wait) noexcept nogil:
    """A wait runs on while the plant is closed."""
    cdef Py_ssize_t index = break_near(clock, time)
    cdef tick_t on_wall = time + closed_before(clock, time) + wait
    while clock.begin[index] + clock.closed[index + 1] <= on_wall:
        index += 1
    return min(on_wall - clock.closed[index], clock.begin[index])


cdef inline tick_t arrival_of(const State* state, const Op* op) noexcept nogil:
    if state.is_simple or not (op.wait and state.clock.has_breaks):
        return (op - 1).end + op.wait
    return after_waiting(&state.clock, (op - 1).end, op.wait)


cdef inline tick_t setup_after(const State* state, const Op* before, const Op* op) noexcept nogil:
    """On the machine of `op`."""
    cdef const Machine* machine = state.machines + op.machine
    cdef tick_t setup
    if op.joins or op.family == NONE:
        return 0
    if before.family != NONE:
        return setup_between(state.shop, op.stage, op.machine, before.family, op.family)
    setup = setup_between(state.shop, op.stage, op.machine, machine.family_before, op.family)
    return max(setup - machine.changed_over, 0) if op.job == machine.changing_to else setup


cdef inline tick_t after_working(const Machine* machine, tick_t start, tick_t work) noexcept nogil:
    cdef tick_t next_break = 0
    if machine.calendar == NULL:
        return start + work
    return work_until(machine.calendar, &next_break, start, work)


cdef inline tick_t start_on(
    const State* state, const Machine* machine, tick_t free, tick_t setup, tick_t arrival,
    tick_t hold, tick_t work,
) noexcept nogil:
    if not state.shop.rules.anticipatory:
        free = max(free, arrival)
    cdef tick_t start = max(after_working(machine, free, setup), max(arrival, hold))
    if machine.calendar != NULL and state.shop.rules.starts_when_open:
        return first_fit(machine.calendar, start, work)
    return start


cdef inline tick_t end_on(
    const State* state, const Machine* machine, tick_t free, tick_t setup, tick_t arrival,
    tick_t time,
) noexcept nogil:
    if state.is_simple:
        return max(free + setup, arrival) + time
    return after_working(machine, start_on(state, machine, free, setup, arrival, 0, time), time)


cdef inline Ties* ties_of(const State* state, const Op* op) noexcept nogil:
    return state.ties + (op - state.ops)


cdef inline tick_t soonest_start(const State* state, const Op* op) noexcept nogil:
    """As far as its job goes."""
    if state.ties == NULL:
        return arrival_of(state, op)
    return max(arrival_of(state, op), ties_of(state, op).pin)


cdef inline double term_of(const State* state, job_t job, tick_t end) noexcept nogil:
    cdef const double* row = state.guide.terms + job * state.guide.row_length
    cdef double time = end, term, excess
    cdef Py_ssize_t field = HINGES
    if state.clock.has_breaks:
        time += row[<int>CLOSED_SHARE] * closed_before(&state.clock, end)
    term = row[<int>SLOPE] * time
    while field < state.guide.row_length:
        excess = time - row[field]
        term += row[field + 1] * 0.5 * (excess + fabs(excess))
        field += 2
    return term


cdef inline double slope_of(const State* state, job_t job, tick_t end) noexcept nogil:
    """Of the job's term around an end, as if the plant's closed time were spread evenly."""
    cdef const double* row = state.guide.terms + job * state.guide.row_length
    cdef double time = end, slope = row[<int>SLOPE], share
    cdef Py_ssize_t field = HINGES
    if state.clock.has_breaks and field < state.guide.row_length:
        time += row[<int>CLOSED_SHARE] * closed_before(&state.clock, end)
    while field < state.guide.row_length:
        share = 0.5 + 0.5 * (time - row[field]) / state.guide.softness
        slope += row[field + 1] * min(max(share, 0.0), 1.0)
        field += 2
    return slope * (1 + row[<int>CLOSED_SHARE] * state.guide.closed_per_tick)


cdef inline void mark_dirty(Machine* machine, int32_t position) noexcept nogil:
    machine.dirty_from = min(machine.dirty_from, position)
    machine.dirty_to = max(machine.dirty_to, position)


cdef inline void retime_machine(State* state, Machine* machine, bint is_simple) noexcept nogil:
    """From its first dirty position, until an end stays after its last one."""
    cdef Op** sequence = machine.sequence
    cdef Machine* machines = state.machines
    cdef SavedEnd* saved = state.saved_ends + state.n_saved_ends
    cdef Op** ended = state.ended + state.n_ended
    cdef Py_ssize_t position = machine.dirty_from, dirty_to = machine.dirty_to, last = machine.last
    cdef tick_t end = sequence[position - 1].end
    cdef Op* op
    while position <= last:
        op = sequence[position]
        if is_simple:
            end = max(end + op.setup, (op - 1).end + op.wait) + op.time
        else:
            end = end_on(state, machine, end, op.setup, arrival_of(state, op), op.time)
        position += 1
        if end != op.end:
            saved.op, saved.end, op.end, ended[0] = op, op.end, end, op
            saved, ended = saved + 1, ended + op.is_last
            mark_dirty(machines + op[1].machine, op[1].position)
        elif position > dirty_to:
            break
    state.work += MACHINE_WORK + (position - machine.dirty_from) * (
        RETIME_WORK if is_simple else SLOW_RETIME_WORK
    )
    state.n_saved_ends, state.n_ended = saved - state.saved_ends, ended - state.ended


cdef void retime_stages(State* state) noexcept nogil:
    cdef Machine* machine = state.machines
    while machine < state.machines + state.n_machines:
        if machine.dirty_from <= machine.dirty_to:
            if state.is_simple:
                retime_machine(state, machine, True)
            else:
                retime_machine(state, machine, False)
            machine.dirty_from, machine.dirty_to = INT32_MAX, 0
        machine += 1


cdef double cost_of_new_ends(State* state) noexcept nogil:
    """What the guide has risen by in this move."""
    cdef double rise = state.guide.setup_price * state.added_setup
    rise += state.guide.excess_price * state.added_excess
    rise += state.guide.move_price * state.added_displaced
    cdef Py_ssize_t index
    cdef const Op* op
    for index in range(state.n_ended):
        op = state.ended[index]
        state.new_terms[index] = term_of(state, op.job, op.end)
        rise += state.new_terms[index] - state.terms[op.job]
    state.work += TERM_WORK * state.n_ended
    return rise


cdef void update_prices(State* state) noexcept nogil:
    """From the end backwards, each operation passes its price on to what holds it up.

    The machine and the job share it if neither is ready much later than the other. Its risk goes to
    both, and fades with their slack.
    """
    cdef Machine* machine = state.machines + state.n_machines
    cdef double per_tick = 0.5 / state.guide.softness, from_next, share, lead, risk
    cdef double fading = per_tick / RISK_REACH
    cdef Py_ssize_t position
    cdef const Op* before
    cdef Op* op
    while machine > state.machines:
        machine -= 1
        from_next = risk = 0
        for position in range(machine.last, 0, -1):
            op = machine.sequence[position]
            if op.is_last:
                op.price = state.slopes[op.job] = slope_of(state, op.job, op.end)
                op.risk = 0
            op.price += from_next
            if state.ties != NULL and ties_of(state, op).pin >= 0:
                op.price += state.guide.excess_price * (ties_of(state, op).excess > 0)
                op.risk = max(op.risk, <float>state.guide.excess_price)
            op.risk = max(op.price, max(op.risk, <float>risk))
            before = machine.sequence[position - 1]
            lead = free_after(state, before) + op.setup - op.joins * before.time
            lead -= soonest_start(state, op)
            share = 0.5 + per_tick * lead
            risk = op.risk * min(max(1 + fading * lead, 0.0), 1.0)
            (op - 1).risk = op.risk * min(max(1 - fading * lead, 0.0), 1.0)
            from_next = op.price * min(max(share, 0.0), 1.0)
            (op - 1).price = op.price - from_next
    state.work += PRICE_WORK * state.n_ops


cdef inline tick_t free_after(const State* state, const Op* op) noexcept nogil:
    return op.end if state.blocking == NULL else state.blocking.leave[op - state.ops]


cdef double guide_cost(const State* state) noexcept nogil:
    cdef double cost = state.guide.setup_price * state.total_setup
    cost += state.guide.excess_price * state.total_excess
    cost += state.guide.move_price * state.n_displaced
    cdef Py_ssize_t job
    for job in range(state.n_jobs + state.n_machines):
        cost += state.terms[job]
    return cost


cdef void add_costs(const State* state, tick_t* costs) noexcept nogil:
    """To all by which rules are broken, the first objective's cost, and the second's."""
    cdef job_t job
    cdef tick_t end
    costs[0] += state.total_excess
    for job in range(state.n_jobs):
        end = last_op(state, job).end
        if state.clock.has_breaks:
            end += closed_before(&state.clock, end)
        costs[0] += overdue(state.shop.rules, job, end)
        add_job_cost(state.shop, costs + 1, job, end, state.total_setup if job == 0 else 0)
    costs[1] += state.move_cost * state.n_displaced
