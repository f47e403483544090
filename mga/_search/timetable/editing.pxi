# One move: lifting and dropping operations, trying the result, and keeping or undoing it.

# A machine whose later work a move shifts falls out of step with the others. So a delay costs more
# than its price says, and an advance gains less: by these shares of its risk.
cdef double DELAY_DISTRUST = 0.45, ADVANCE_DISTRUST = 0.25


cdef inline void begin_move(State* state) noexcept nogil:
    state.move += 1
    state.estimate, state.doubt, state.added_setup = 0, 0, 0
    state.n_saved_ops = state.n_edited_machines = state.n_saved_ends = state.n_ended = 0


cdef inline void save(State* state, Op* op) noexcept nogil:
    if op.saved_in != state.move:
        state.saved_ops[state.n_saved_ops].op, state.saved_ops[state.n_saved_ops].copy = op, op[0]
        state.n_saved_ops += 1
        op.saved_in = state.move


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
    return end_on(state, machine, free, setup, arrival_of(state, op), op.time)


cdef inline void follow(
    State* state, Machine* machine, Op* op, const Op* old, const Op* new
) noexcept nogil:
    """Give an operation another predecessor on its machine."""
    cdef tick_t setup = setup_after(state, new, op)
    cdef tick_t delay = (
        end_behind(state, machine, new.end, setup, op)
        - end_behind(state, machine, old.end, op.setup, op)
    )
    save(state, op)
    state.estimate += op.price * delay
    machine.shift, machine.shift_risk = machine.shift + delay, min(machine.shift_risk, op.risk)
    state.added_setup += setup - op.setup
    op.setup, op.end = setup, max(op.end + delay, 0)


cdef Py_ssize_t lift(State* state, Op* op) noexcept nogil:
    """Take an operation off its machine, and return the position that it had."""
    cdef Machine* machine = state.machines + op.machine
    cdef Py_ssize_t position = position_of(state, op)
    cdef Op** place = machine.sequence + position
    save(state, op)
    follow(state, machine, place[1], op, machine.sequence[position - 1])
    state.added_setup -= op.setup
    note_edit(state, op.machine, position)
    memmove(place, place + 1, (machine.last - position) * sizeof(Op*))
    machine.last -= 1
    op.is_moved, op.position = True, position
    return position


cdef void drop(State* state, Op* op, Py_ssize_t index, Py_ssize_t position) noexcept nogil:
    """Put a lifted operation on a machine, before the one at `position`."""
    cdef Machine* machine = state.machines + index
    cdef Op** place = machine.sequence + position
    cdef const Op* before = machine.sequence[position - 1]
    op.machine, op.position, op.setup = index, position, setup_after(state, before, op)
    op.end, op.price = end_behind(state, machine, before.end, op.setup, op), place[0].price
    op.risk = place[0].risk
    state.added_setup += op.setup
    follow(state, machine, place[0], before, op)
    note_edit(state, index, position)
    machine.last += 1
    memmove(place + 1, place, (machine.last - position) * sizeof(Op*))
    place[0] = op


cdef double estimated_rise(const State* state, double caution) noexcept nogil:
    """What the move costs the neighbours, the machines' balance and the moved jobs themselves."""
    cdef double rise = state.estimate + state.guide.setup_price * state.added_setup
    rise += caution * imbalance(state)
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
    for index in range(state.n_saved_ops):
        op = state.saved_ops[index].op
        op.end = state.saved_ops[index].copy.end
        mark_dirty(state.machines + op.machine, op.position)
    return cost_of_new_ends(state) if retime(state) else INFINITY


cdef inline bint retime(State* state) noexcept nogil:
    if state.blocking != NULL:
        return play_through(state)
    retime_stages(state)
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


cdef void undo_move(State* state, bint was_retimed) noexcept nogil:
    cdef Py_ssize_t index
    cdef Machine* machine
    for index in range(state.n_saved_ends):
        state.saved_ends[index].op.end = state.saved_ends[index].end
    for index in range(state.n_saved_ops):
        state.saved_ops[index].op[0] = state.saved_ops[index].copy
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
