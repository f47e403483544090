# One move: lifting and dropping operations, trying the result, and keeping or undoing it.

# A machine whose later work a move shifts falls out of step with the others. So a delay costs more
# than its price says, and an advance gains less: by these shares of its risk.
cdef double DELAY_DISTRUST = 0.45, ADVANCE_DISTRUST = 0.25


cdef inline void begin_move(State* state) noexcept nogil:
    state.move += 1
    state.estimate, state.doubt, state.added_setup = 0, 0, 0
    state.added_excess, state.added_displaced, state.is_void = 0, 0, False
    state.n_saved_ops = state.n_edited_machines = state.n_saved_ends = state.n_ended = 0


cdef inline void save(State* state, Op* op) noexcept nogil:
    cdef SavedOp* saved = state.saved_ops + state.n_saved_ops
    cdef Ties* ties
    if op.saved_in == state.move:
        return
    saved.op, saved.copy = op, op[0]
    op.saved_in = state.move
    state.n_saved_ops += 1
    if state.ties != NULL:
        ties = ties_of(state, op)
        saved.hold, saved.excess, ties.key, ties.n_timings = ties.hold, ties.excess, op.end, 0


cdef inline Py_ssize_t position_of(const State* state, const Op* op) noexcept nogil:
    cdef const Machine* machine = state.machines + op.machine
    cdef Py_ssize_t up = min(op.position, machine.last), down = up
    while True:
        if machine.sequence[up] == op:
            return up
        if machine.sequence[down] == op:
            return down
        up, down = min(up + 1, machine.last), max(down - 1, 0)


cdef inline void note_edit(State* state, Py_ssize_t index, int32_t position) noexcept nogil:
    cdef Machine* machine = state.machines + index
    state.edited_machines[state.n_edited_machines] = index
    state.n_edited_machines += machine.edited_from == INT32_MAX
    machine.edited_from = min(machine.edited_from, position)
    state.work += EDIT_WORK + EDIT_WORK_PER_PLACE * (machine.last - position)


cdef inline tick_t end_behind(
    const State* state, const Machine* machine, tick_t free, tick_t setup, const Op* op
) noexcept nogil:
    """An estimate if the operation is tied to others."""
    if state.is_simple:
        return max(free + setup, (op - 1).end + op.wait) + op.time
    if op.joins:
        return max(free, soonest_start(state, op) + op.time)
    return end_on(state, machine, free, setup, soonest_start(state, op), op.time)


cdef inline void follow(
    State* state, Machine* machine, Op* op, const Op* old, const Op* new, bint joins
) noexcept nogil:
    """Give an operation another predecessor on its machine."""
    cdef tick_t delay = -end_behind(state, machine, old.end, op.setup, op)
    save(state, op)
    state.added_setup -= op.setup
    op.joins = joins
    op.setup = setup_after(state, new, op)
    delay += end_behind(state, machine, new.end, op.setup, op)
    state.added_setup += op.setup
    state.estimate += op.price * delay
    machine.shift, machine.shift_risk = machine.shift + delay, min(machine.shift_risk, op.risk)
    op.end = max(op.end + delay, 0)


cdef Py_ssize_t lift(State* state, Op* op) noexcept nogil:
    """Take an operation off its machine, and return the position that it had."""
    cdef Machine* machine = state.machines + op.machine
    cdef Py_ssize_t position = position_of(state, op)
    cdef Op** place = machine.sequence + position
    save(state, op)
    if op.is_fixed:
        state.is_void = True
    if op.joins:  # Its batch may now end sooner.
        save(state, machine.sequence[position - 1])
    follow(state, machine, place[1], op, machine.sequence[position - 1], place[1].joins & op.joins)
    state.added_setup -= op.setup
    note_edit(state, op.machine, position)
    memmove(place, place + 1, (machine.last - position) * sizeof(Op*))
    machine.last -= 1
    op.is_moved, op.position = True, position
    return position


cdef void drop(
    State* state, Op* op, Py_ssize_t index, Py_ssize_t position, bint joins, bint leads
) noexcept nogil:
    """Put a lifted operation on a machine, before the one at `position`.

    Where there is room, it `joins` the batch before it, and `leads` or stays in the one after it.
    """
    cdef Machine* machine = state.machines + index
    cdef Op** place = machine.sequence + position
    cdef const Op* before = machine.sequence[position - 1]
    if state.shop.rules.machine_times != NULL:
        op.time = time_at(state.shop, op.job, op.stage, index)
        state.is_void |= op.time < 0
    op.machine, op.position = index, position
    op.joins = joins and has_room(state, machine, position - 1, op)
    op.setup = setup_after(state, before, op)
    op.end = end_behind(state, machine, before.end, op.setup, op)
    op.price, op.risk = place[0].price, place[0].risk
    state.added_setup += op.setup
    if place[0].joins and not op.joins:  # It splits a batch, whose first part may end sooner.
        save(state, machine.sequence[position - 1])
    leads = op.joins and place[0].joins or leads and can_lead(state, machine, position, op)
    follow(state, machine, place[0], before, op, leads)
    note_edit(state, index, position)
    machine.last += 1
    memmove(place + 1, place, (machine.last - position) * sizeof(Op*))
    place[0] = op


cdef bint can_lead(
    const State* state, const Machine* machine, Py_ssize_t position, const Op* op
) noexcept nogil:
    """Whether an operation that comes to `position` has room in its batch for those after it."""
    if machine.batch_capacity < 0 or machine.sequence[position].family != op.family:
        return False
    cdef const int64_t* sizes = state.shop.rules.job_sizes
    cdef Py_ssize_t first = batch_begin(machine, position - 1) if op.joins else position
    cdef int64_t load = sizes[op.job]
    for position in range(first, batch_stop(machine, position)):
        load += sizes[machine.sequence[position].job]
    return load <= machine.batch_capacity


cdef inline bint suits_batch(
    const State* state, const Machine* machine, Py_ssize_t position, const Op* op
) noexcept nogil:
    """Whether an operation at `position` had better join the batch before than follow it."""
    return (
        machine.batch_capacity >= 0
        and soonest_start(state, op) < machine.sequence[position - 1].end
        and has_room(state, machine, position - 1, op)
    )


cdef double estimated_rise(const State* state, double caution) noexcept nogil:
    """What the move costs the neighbours, the machines' balance and the moved jobs themselves."""
    cdef double rise = state.estimate + state.guide.setup_price * state.added_setup
    rise += caution * imbalance(state) - state.guide.excess_price * state.total_excess
    cdef const SavedOp* saved = state.saved_ops
    cdef const Op* op
    cdef tick_t ready, delay
    while saved < state.saved_ops + state.n_saved_ops:
        op = saved.op
        if op.is_moved and op.is_last:
            rise += term_of(state, op.job, op.end) - state.terms[op.job]
        elif op.is_moved and not op[1].is_moved:
            ready = op[1].setup - op[1].wait + (
                state.machines[op[1].machine].sequence[position_of(state, op + 1) - 1].end
            )
            delay = max(op.end, ready) - max(saved.copy.end, ready)
            rise += op[1].price * delay + op[1].risk * max(delay, 0)
        saved += 1
    return rise


cdef inline double imbalance(const State* state) noexcept nogil:
    cdef const Machine* machine
    cdef double total = 0
    cdef Py_ssize_t index
    for index in range(state.n_edited_machines):
        machine = state.machines + state.edited_machines[index]
        total += machine.shift_risk * machine.shift * (
            DELAY_DISTRUST if machine.shift > 0 else -ADVANCE_DISTRUST
        )
    return total


cdef inline void renumber(Machine* machine) noexcept nogil:
    cdef int32_t position
    for position in range(machine.edited_from, machine.last + 1):
        machine.sequence[position].position = position


cdef double true_rise(State* state) noexcept nogil:
    """Retime the plant. Infinite if its machines would block each other for ever."""
    cdef Py_ssize_t index
    cdef Op* op
    for index in range(state.n_edited_machines):
        renumber(state.machines + state.edited_machines[index])
    if state.ties != NULL:
        return cost_of_new_ends(state) if retime_tied(state) else INFINITY
    for index in range(state.n_saved_ops):
        op = state.saved_ops[index].op
        op.end = state.saved_ops[index].copy.end
        mark_dirty(state.machines + op.machine, op.position)
    retime_stages(state)
    return cost_of_new_ends(state)


cdef bint retime_tied(State* state) noexcept nogil:
    """From the operations that have been saved so far."""
    cdef Py_ssize_t index, n_edited = state.n_saved_ops
    cdef SavedOp* saved
    for index in range(n_edited):
        saved = state.saved_ops + index
        ties_of(state, saved.op).key, saved.op.end = saved.op.end, saved.copy.end
    for index in range(n_edited if state.blocking == NULL else 0):
        queue_chain(state, state.saved_ops[index].op)
    if not (time_queued(state) if state.blocking == NULL else time_with_buffers(state)):
        return False
    for index in range(state.n_saved_ops):
        saved = state.saved_ops + index
        state.ended[state.n_ended] = saved.op
        if saved.op.is_last and saved.op.end != saved.copy.end:
            state.n_ended += 1
    count_displaced(state)
    return True


cdef void keep_move(State* state) noexcept nogil:
    cdef Py_ssize_t index
    cdef Machine* machine
    for index in range(state.n_saved_ops):
        state.saved_ops[index].op.is_moved = False
    for index in range(state.n_ended):
        state.terms[state.ended[index].job] = state.new_terms[index]
    for index in range(state.n_edited_machines):
        machine = state.machines + state.edited_machines[index]
        copy_edited(machine.kept, machine.sequence, machine, machine.last)
        machine.kept_last = machine.last
        settle(machine)
    state.total_setup += state.added_setup
    state.total_excess += state.added_excess
    state.n_displaced += state.added_displaced
    if state.order != NULL:
        memcpy(state.kept_order, state.order, state.n_jobs * sizeof(job_t))


cdef void undo_move(State* state, bint was_retimed) noexcept nogil:
    cdef Py_ssize_t index
    cdef Machine* machine
    cdef Ties* ties
    for index in range(state.n_saved_ends):
        state.saved_ends[index].op.end = state.saved_ends[index].end
    for index in range(state.n_saved_ops):
        state.saved_ops[index].op[0] = state.saved_ops[index].copy
    for index in range(state.n_saved_ops if state.ties != NULL and was_retimed else 0):
        ties = ties_of(state, state.saved_ops[index].op)
        ties.hold, ties.excess = state.saved_ops[index].hold, state.saved_ops[index].excess
    if was_retimed:
        count_displaced(state)
    if state.order != NULL:
        memcpy(state.order, state.kept_order, state.n_jobs * sizeof(job_t))
    for index in range(state.n_edited_machines):
        machine = state.machines + state.edited_machines[index]
        machine.last = machine.kept_last
        copy_edited(machine.sequence, machine.kept, machine, machine.last)
        if was_retimed:
            renumber(machine)
        settle(machine)


cdef inline void settle(Machine* machine) noexcept nogil:
    machine.edited_from, machine.shift, machine.shift_risk = INT32_MAX, 0, INFINITY


cdef inline void copy_edited(
    Op** target, Op** source, const Machine* machine, Py_ssize_t last
) noexcept nogil:
    cdef Py_ssize_t first = machine.edited_from
    memcpy(target + first, source + first, (last + 1 - first) * sizeof(Op*))
