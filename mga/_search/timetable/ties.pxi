# Timing operations that are tied to each other: by a batch, or by a maximum wait.
#
# A job's *chain* is a run of its operations with maximum waits between them. It is timed as one,
# from what the machines have done before. Whatever a change affects is queued and timed in turn.

cdef enum:
    # An operation that is timed so often in one move is in a circle that puts it off for ever.
    MOST_TIMINGS = 30


cdef inline Py_ssize_t batch_begin(const Machine* machine, Py_ssize_t position) noexcept nogil:
    while machine.sequence[position].joins:
        position -= 1
    return position


cdef inline Py_ssize_t batch_stop(const Machine* machine, Py_ssize_t position) noexcept nogil:
    position += 1
    while position < machine.last and machine.sequence[position].joins:
        position += 1
    return position


cdef inline bint has_room(
    const State* state, const Machine* machine, Py_ssize_t position, const Op* op
) noexcept nogil:
    """Whether the batch at a position could take an operation too."""
    if machine.batch_capacity < 0 or machine.sequence[position].family != op.family:
        return False
    cdef const int64_t* sizes = state.shop.rules.job_sizes
    cdef int64_t load = sizes[op.job]
    for position in range(batch_begin(machine, position), batch_stop(machine, position)):
        load += sizes[machine.sequence[position].job]
    return load <= machine.batch_capacity


cdef void time_batch(State* state, Op* op, Py_ssize_t first, tick_t free) noexcept nogil:
    """Set an operation's start and work, by its batch from position `first` on."""
    cdef const Machine* machine = state.machines + op.machine
    cdef Ties* ties = ties_of(state, op)
    cdef tick_t arrival = 0, hold = 0, work = 0
    cdef Py_ssize_t position
    cdef const Op* member
    for position in range(first, batch_stop(machine, first)):
        member = machine.sequence[position]
        arrival, work = max(arrival, arrival_of(state, member)), max(work, member.time)
        hold = max(hold, ties_of(state, member).hold)
    ties.work = work
    ties.start = start_on(state, machine, free, machine.sequence[first].setup, arrival, hold, work)


cdef inline bint is_chained(const State* state, const Op* op) noexcept nogil:
    """To the job's operation before it."""
    return ties_of(state, op).max_wait != NONE and op != state.first_op[op.job]


cdef bint hold_back(State* state, Op* first, Op* last) noexcept nogil:
    """Raise the holds of a job's operations after which it waits too long. Says whether it did."""
    cdef bint is_raised = False
    cdef Op* op = last - 1
    cdef Ties* ties
    cdef tick_t next_start = ties_of(state, last).start, delay
    while op >= first:
        ties = ties_of(state, op)
        delay = next_start - op.end - ties[1].max_wait - state.clock.drift
        next_start = ties.start
        if ties[1].max_wait != NONE and delay > 0 and ties.pin < 0:
            next_start = start_to_end_at(
                state.shop.rules.calendars + op.machine, op.end + delay, ties.work
            )
            ties.hold, is_raised = max(next_start, ties.start + 1), True
        op -= 1
    return is_raised


cdef inline void note_excess(State* state, const Op* op) noexcept nogil:
    cdef Ties* ties = ties_of(state, op)
    cdef tick_t start = ties.start - state.clock.drift, excess = 0
    if ties.pin >= 0:
        excess += max(start - ties.pin, 0)
    if ties.max_wait != NONE:
        excess += max(start - (op - 1).end - ties.max_wait, 0)
    state.added_excess += excess - ties.excess
    ties.excess = excess


cdef void queue_chain(State* state, Op* op) noexcept nogil:
    while is_chained(state, op):
        op -= 1
    cdef Ties* ties = ties_of(state, op)
    if not ties.is_queued:
        save(state, op)
        ties.is_queued = True
        push_event(&state.events, ties.key, op - state.ops)


cdef void time_along(State* state, Op* op, const Op* last) noexcept nogil:
    cdef const Machine* machine
    cdef Py_ssize_t first
    while op <= last:
        machine = state.machines + op.machine
        first = batch_begin(machine, op.position)
        time_batch(state, op, first, machine.sequence[first - 1].end)
        op.end = after_working(machine, ties_of(state, op).start, ties_of(state, op).work)
        state.work += TIED_WORK
        op += 1


cdef inline void release_holds(State* state, const Op* op, const Op* last) noexcept nogil:
    while op <= last:
        ties_of(state, op).hold = ties_of(state, op).pin
        op += 1


cdef void time_chain(State* state, Op* first) noexcept nogil:
    """A chain that fits nowhere between the breaks stays as early as it can, with an excess."""
    cdef tick_t limit = min(state.shop.rules.known_until, state.shop.horizon)
    cdef Op* last = first
    cdef Py_ssize_t index, n_delays = 0
    while not last.is_last and is_chained(state, last + 1):
        last += 1
    for index in range(last - first + 1):
        save(state, first + index)
        state.chain_ends[index] = first[index].end
    release_holds(state, first, last)
    time_along(state, first, last)
    while hold_back(state, first, last):
        time_along(state, first, last)
        n_delays += 1
        if n_delays == MOST_DELAYS or last.end > limit:
            release_holds(state, first, last)
            time_along(state, first, last)
            break
    for index in range(last - first + 1):
        note_excess(state, first + index)
        pass_on(state, first + index, state.chain_ends[index])
    if last.end != state.chain_ends[last - first] and not last.is_last:
        queue_chain(state, last + 1)


cdef inline void pass_on(State* state, const Op* op, tick_t old_end) noexcept nogil:
    """Queue the others of its batch that end otherwise, and the next batch if this has moved."""
    cdef const Machine* machine = state.machines + op.machine
    cdef Py_ssize_t stop = batch_stop(machine, op.position), position
    for position in range(batch_begin(machine, op.position), stop):
        if machine.sequence[position].end != op.end:
            queue_chain(state, machine.sequence[position])
    if op.end != old_end and stop <= machine.last:
        queue_chain(state, machine.sequence[stop])


cdef bint time_queued(State* state) noexcept nogil:
    """Returns False if some operations put each other off for ever."""
    cdef bint has_circle = False
    cdef Op* op
    cdef Ties* ties
    while state.events.size:
        op = state.ops + pop_event(&state.events).what
        ties = ties_of(state, op)
        ties.is_queued, ties.n_timings = False, ties.n_timings + 1
        has_circle = has_circle or ties.n_timings > MOST_TIMINGS
        if not has_circle:
            time_chain(state, op)
    return not has_circle


cdef void count_displaced(State* state) noexcept nogil:
    """Look again at the jobs of the saved operations: is any of theirs not as planned?"""
    cdef Py_ssize_t index
    cdef const Ties* ties
    cdef const Op* op
    cdef bint is_displaced
    cdef job_t job
    for index in range(state.n_saved_ops if state.is_displaced != NULL else 0):
        job, is_displaced = state.saved_ops[index].op.job, False
        op = state.first_op[job]
        while op <= last_op(state, job) and not is_displaced:
            ties = ties_of(state, op)
            is_displaced = ties.planned_end != NONE and (
                llabs(op.end - ties.planned_end) > state.clock.drift
                or op.machine != ties.planned_machine
            )
            op += 1
        state.added_displaced += <int>is_displaced - state.is_displaced[job]
        state.is_displaced[job] = is_displaced
