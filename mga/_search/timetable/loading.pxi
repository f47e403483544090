# Filling the machines anew, from their first operations on.

cdef void clear_machines(State* state) noexcept nogil:
    cdef Py_ssize_t index
    for index in range(state.n_machines):
        state.machines[index].last = state.machines[index].first_free = 1
    state.total_setup = 0


cdef void append(State* state, Op* op, Py_ssize_t index) noexcept nogil:
    cdef Machine* machine = state.machines + index
    cdef const Op* before = machine.sequence[machine.last - 1]
    op.machine, op.position, op.setup = index, machine.last, setup_after(state, before, op)
    op.end = end_behind(state, machine, before.end, op.setup, op)
    machine.sequence[machine.last] = op
    machine.last += 1
    if op.is_fixed and op.job < state.n_jobs:
        machine.first_free += 1
    state.total_setup += op.setup


cdef bint close_machines(State* state) noexcept nogil:
    cdef Py_ssize_t index
    cdef Machine* machine
    for index in range(state.n_machines):
        machine = state.machines + index
        append(state, state.first_op[state.n_jobs + index], index)
        machine.last = machine.kept_last = machine.dirty_to = machine.last - 1
        machine.dirty_from = 1
        settle(machine)
        memcpy(machine.kept, machine.sequence, (machine.last + 1) * sizeof(Op*))
    begin_move(state)
    return retime(state)


cdef Py_ssize_t soonest_machine(const State* state, const Op* op, double weight) noexcept nogil:
    cdef const Stage* stage = state.shop.rules.stages + op.stage
    cdef Place best = Place(INFINITY, stage.first_machine, 0)
    cdef const Op* before
    cdef Py_ssize_t index
    cdef tick_t setup
    cdef double score
    for index in range(stage.first_machine, stage.first_machine + stage.n_machines):
        before = state.machines[index].sequence[state.machines[index].last - 1]
        setup = setup_after(state, before, op)
        score = end_behind(state, state.machines + index, before.end, setup, op) + weight * setup
        if score < best.score:
            best = Place(score, index, 0)
    return best.machine


cdef void note_places(const State* state, int32_t* places) noexcept nogil:
    """Each operation's machine and position."""
    cdef Py_ssize_t index
    for index in range(state.n_ops):
        places[2 * index] = state.ops[index].machine
        places[2 * index + 1] = state.ops[index].position
