# Filling the machines anew, from their first operations on.

cdef enum PlaceField:
    PLACE_MACHINE
    PLACE_TURN
    PLACE_JOINS
    PLACE_FIELDS


cdef void clear_machines(State* state) noexcept nogil:
    cdef Py_ssize_t index
    for index in range(state.n_machines):
        state.machines[index].last = state.machines[index].first_free = 1
    state.total_setup = 0


cdef void append(State* state, Op* op, Py_ssize_t index, bint joins) noexcept nogil:
    cdef Machine* machine = state.machines + index
    cdef const Op* before = machine.sequence[machine.last - 1]
    op.machine, op.position, op.joins = index, machine.last, False
    if op.job < state.n_jobs:
        op.time = time_at(state.shop, op.job, op.stage, index)
        op.joins = joins and has_room(state, machine, machine.last - 1, op)
        machine.first_free += op.is_fixed == IN_FRONT
    op.setup = setup_after(state, before, op)
    op.end = end_behind(state, machine, before.end, op.setup, op)
    machine.sequence[machine.last] = op
    machine.last += 1
    state.total_setup += op.setup


cdef bint close_machines(State* state) noexcept nogil:
    """Time all. Returns False if some operations would wait for each other for ever."""
    cdef Py_ssize_t index, position
    cdef Machine* machine
    begin_move(state)
    for index in range(state.n_machines):
        machine = state.machines + index
        append(state, state.first_op[state.n_jobs + index], index, False)
        machine.last = machine.kept_last = machine.dirty_to = machine.last - 1
        machine.dirty_from = 1
        settle(machine)
        memcpy(machine.kept, machine.sequence, (machine.last + 1) * sizeof(Op*))
        for position in range(1, machine.last + 1 if state.ties != NULL else 0):
            save(state, machine.sequence[position])
            release_holds(state, machine.sequence[position], machine.sequence[position])
    if state.order != NULL:
        memcpy(state.kept_order, state.order, state.n_jobs * sizeof(job_t))
    if state.ties == NULL:
        retime_stages(state)
        return True
    cdef bint is_timed = retime_tied(state)
    state.total_excess += state.added_excess
    state.n_displaced += state.added_displaced
    return is_timed


cdef void append_soonest(State* state, Op* op, double setup_weight) noexcept nogil:
    """On the machine where it ends first. A changeover counts `setup_weight` times more."""
    cdef const Stage* stage = state.shop.rules.stages + op.stage
    cdef Py_ssize_t index, chosen = 0
    cdef const Machine* machine
    cdef const Op* before
    cdef bint joins = False
    cdef double score, least = INFINITY
    for index in range(stage.first_machine, stage.first_machine + stage.n_machines):
        machine, op.time = state.machines + index, time_at(state.shop, op.job, op.stage, index)
        if op.time < 0:
            continue
        before, op.machine = machine.sequence[machine.last - 1], index
        op.joins = suits_batch(state, machine, machine.last, op) and not has_waits(state, op)
        op.setup = setup_after(state, before, op)
        score = end_behind(state, machine, before.end, op.setup, op) + setup_weight * op.setup
        if score < least:
            least, chosen, joins = score, index, op.joins
    append(state, op, chosen, joins)


cdef inline bint has_waits(const State* state, const Op* op) noexcept nogil:
    """Whether it has a maximum wait on either side, which a batch could make impossible."""
    return is_chained(state, op) or (not op.is_last and is_chained(state, op + 1))


cdef void note_places(const State* state, int32_t* places) noexcept nogil:
    """A row of PlaceField for each operation. Where all follow one order, the turn is by that."""
    cdef Py_ssize_t index
    cdef const Op* op
    cdef int32_t* row
    for index in range(state.n_ops):
        op, row = state.ops + index, places + PLACE_FIELDS * index
        row[<int>PLACE_MACHINE], row[<int>PLACE_TURN] = op.machine, op.position
        row[<int>PLACE_JOINS] = op.joins
    for index in range(state.n_jobs if state.order != NULL else 0):
        op = state.first_op[state.order[index]]
        while op <= last_op(state, state.order[index]):
            places[PLACE_FIELDS * (op - state.ops) + <int>PLACE_TURN] = index
            op += 1
