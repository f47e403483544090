# Timing with finite buffers. A later stage can then hold up an earlier one, so the plant is played
# through from its beginning. Jobs get a buffer's places in the order in which they end.

cdef enum Whereabouts:  # of a job, seen from one of its operations
    COMING
    ON_MACHINE
    IN_BUFFER
    GONE_ON


cdef inline Py_ssize_t stage_left(const State* state, const Op* op) noexcept nogil:
    return op.stage if op.machine < state.n_machines else state.blocking.origin_stage[op.job]


cdef inline bint can_block(const State* state, const Op* op) noexcept nogil:
    return not op.is_last and state.shop.rules.stages[op.stage].buffer != UNLIMITED


cdef void call_next(State* state, Py_ssize_t index) noexcept nogil:
    """Time the machine's next operation, if the machine is free and the job's arrival known."""
    cdef Blocking* blocking = state.blocking
    cdef Machine* machine = state.machines + index
    if blocking.is_taken[index] or blocking.turn[index] > machine.last:
        return
    cdef Op* op = machine.sequence[blocking.turn[index]]
    cdef Py_ssize_t number = op - state.ops
    if blocking.whereabouts[number - 1] == COMING:
        return
    blocking.is_taken[index] = True
    cdef tick_t free = blocking.free[index], arrival = arrival_of(state, op)
    push_event(&blocking.events, start_on(state, machine, free, op.setup, arrival), number)


cdef void leave_machine(State* state, const Op* op, tick_t time) noexcept nogil:
    """`op` may also be the release of a job that holds a machine from the outset."""
    cdef Blocking* blocking = state.blocking
    cdef Py_ssize_t index = op.machine
    if index < state.n_machines:
        blocking.turn[index] += 1
        time = blocking.leave[op - state.ops] = max(time, op.end)
    else:
        index = blocking.origin_machine[op.job]
    blocking.free[index], blocking.is_taken[index] = max(time, blocking.free[index]), False
    call_next(state, index)


cdef void give_places(State* state, Buffer* buffer, tick_t time) noexcept nogil:
    cdef Op* op
    while buffer.free_places > 0 and buffer.n_served < buffer.n_waiting:
        op = buffer.waiting[buffer.n_served]
        buffer.n_served += 1
        if state.blocking.whereabouts[op - state.ops] == ON_MACHINE:
            state.blocking.whereabouts[op - state.ops] = IN_BUFFER
            buffer.free_places -= 1
            leave_machine(state, op, time)


cdef void start_job(State* state, Op* op, tick_t time) noexcept nogil:
    cdef Blocking* blocking = state.blocking
    cdef Py_ssize_t number = op - state.ops
    cdef uint8_t was = blocking.whereabouts[number - 1]
    cdef Buffer* buffer
    blocking.whereabouts[number - 1] = GONE_ON
    if was == ON_MACHINE:
        leave_machine(state, op - 1, time)
    elif was == IN_BUFFER:
        buffer = blocking.buffers + stage_left(state, op - 1)
        buffer.free_places += 1
        give_places(state, buffer, time)
    cdef tick_t end = after_working(state.machines + op.machine, time, op.time)
    if end != op.end:
        state.saved_ends[state.n_saved_ends], state.ended[state.n_ended] = SavedEnd(op, op.end), op
        state.n_saved_ends += 1
        state.n_ended += op.is_last
        op.end = end
    if can_block(state, op):
        blocking.whereabouts[number] = ON_MACHINE
        await_place(state, op, end)
    else:
        blocking.whereabouts[number] = GONE_ON
        leave_machine(state, op, end)
    if not op.is_last:
        call_next(state, op[1].machine)


cdef inline void await_place(State* state, const Op* op, tick_t end) noexcept nogil:
    if state.shop.rules.stages[stage_left(state, op)].buffer > 0:
        push_event(&state.blocking.events, end, state.n_ops + (op - state.ops))


cdef void open_plant(State* state) noexcept nogil:
    cdef Blocking* blocking = state.blocking
    cdef Py_ssize_t index, job
    cdef Op* release
    memset(blocking.whereabouts, COMING, state.n_ops)
    for index in range(state.shop.n_machines):
        blocking.buffers[index].n_served = blocking.buffers[index].n_waiting = 0
        blocking.buffers[index].free_places = state.shop.rules.stages[index].buffer
    for index in range(state.n_machines):
        blocking.turn[index], blocking.is_taken[index] = 1, False
        blocking.free[index] = state.machines[index].sequence[0].end
    for job in range(state.n_jobs + state.n_machines):
        release = state.first_op[job] - 1
        if job >= state.n_jobs or blocking.origin_stage[job] == NONE:
            blocking.whereabouts[release - state.ops] = GONE_ON
        elif blocking.origin_machine[job] == NONE:
            blocking.whereabouts[release - state.ops] = IN_BUFFER
            blocking.buffers[blocking.origin_stage[job]].free_places -= 1
        else:
            blocking.whereabouts[release - state.ops] = ON_MACHINE
            blocking.is_taken[blocking.origin_machine[job]] = True
            await_place(state, release, blocking.origin_end[job])


cdef bint play_through(State* state) noexcept nogil:
    """Returns False if some jobs would wait for each other for ever."""
    cdef Blocking* blocking = state.blocking
    cdef Py_ssize_t index
    cdef Buffer* buffer
    cdef Event event
    cdef Op* op
    open_plant(state)
    for index in range(state.n_machines):
        call_next(state, index)
    while blocking.events.size:
        event = pop_event(&blocking.events)
        state.work += EVENT_WORK
        if event.what < state.n_ops:
            start_job(state, state.ops + event.what, event.time)
            continue
        op = state.ops + event.what - state.n_ops
        buffer = blocking.buffers + stage_left(state, op)
        buffer.waiting[buffer.n_waiting] = op
        buffer.n_waiting += 1
        give_places(state, buffer, event.time)
    for index in range(state.n_machines):
        if blocking.turn[index] <= state.machines[index].last:
            return False
    return True
