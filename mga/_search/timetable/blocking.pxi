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
    """Time the machine's next batch, if the machine is free and its jobs' arrivals are known."""
    cdef Blocking* blocking = state.blocking
    cdef Machine* machine = state.machines + index
    cdef Py_ssize_t first = blocking.turn[index], position
    cdef Op* op
    if blocking.n_inside[index] or first > machine.last:
        return
    cdef Py_ssize_t stop = batch_stop(machine, first)
    for position in range(first, stop):
        if blocking.whereabouts[machine.sequence[position] - 1 - state.ops] == COMING:
            return
    blocking.turn[index], blocking.n_inside[index] = stop, stop - first
    for position in range(first, stop):
        op = machine.sequence[position]
        time_batch(state, op, first, blocking.free[index])
        push_event(&state.events, ties_of(state, op).start, op - state.ops)


cdef void leave_machine(State* state, const Op* op, tick_t time) noexcept nogil:
    """`op` may also be the release of a job that holds a machine from the outset."""
    cdef Blocking* blocking = state.blocking
    cdef Py_ssize_t index = op.machine
    if index < state.n_machines:
        time = blocking.leave[op - state.ops] = max(time, op.end)
    else:
        index = blocking.origin_machine[op.job]
    blocking.free[index] = max(time, blocking.free[index])
    blocking.n_inside[index] -= 1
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
    cdef tick_t end = after_working(state.machines + op.machine, time, ties_of(state, op).work)
    if end != op.end:
        save(state, op)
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
        push_event(&state.events, end, state.n_ops + (op - state.ops))


cdef void open_plant(State* state) noexcept nogil:
    cdef Blocking* blocking = state.blocking
    cdef Py_ssize_t index, job
    cdef Op* release
    memset(blocking.whereabouts, COMING, state.n_ops)
    for index in range(state.shop.n_machines):
        blocking.buffers[index].n_served = blocking.buffers[index].n_waiting = 0
        blocking.buffers[index].free_places = state.shop.rules.stages[index].buffer
    for index in range(state.n_machines):
        blocking.turn[index], blocking.n_inside[index] = 1, 0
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
            blocking.n_inside[blocking.origin_machine[job]] += 1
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
    while state.events.size:
        event = pop_event(&state.events)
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


cdef bint time_with_buffers(State* state) noexcept nogil:
    """Play the plant through, and again for as long as a job has to be put off for its waits."""
    cdef const Rules* rules = state.shop.rules
    cdef bint is_raised = True, can_be_broken = rules.has_max_waits or rules.pinned_starts != NULL
    cdef Py_ssize_t index, job, n_passes = 0
    for index in range(state.n_ops if can_be_broken else 0):
        save(state, state.ops + index)
        state.ties[index].hold = state.ties[index].pin
    while is_raised:
        n_passes, is_raised = n_passes + 1, False
        if n_passes > MOST_TIMINGS or not play_through(state):
            return False
        for job in range(state.n_jobs if rules.has_max_waits else 0):
            is_raised |= hold_back(state, state.first_op[job], last_op(state, job))
    for index in range(state.n_ops if can_be_broken else 0):
        note_excess(state, state.ops + index)
    return True
