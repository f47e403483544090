# The moves on a line with one machine at every stage, where no job may overtake another.

cdef bint reorder(Walk* walk, bint is_long, bint swaps) noexcept nogil:
    """Move a job or a run of its family to another place in the order, or swap two jobs."""
    cdef const State* state = walk.state
    cdef const job_t* family = state.shop.rules.family
    cdef Py_ssize_t low = state.n_fixed_jobs, count = state.n_jobs - low
    cdef job_t job = walk.free_ops[random_below(&walk.rng, walk.n_free_ops)].job
    cdef Py_ssize_t first = low
    while state.order[first] != job:
        first += 1
    cdef Py_ssize_t stop = first + 1
    cdef Py_ssize_t reach = 1 + random_below(&walk.rng, count if by_chance(walk, FAR) else NEAR)
    cdef Py_ssize_t target = first + random_below(&walk.rng, 2 * reach + 1) - reach
    target = min(max(target, low), state.n_jobs - swaps)
    if swaps:
        first, target = min(first, target), max(first, target)
        if first == target:
            return False
        shift_jobs(walk, target, target + 1, first)
        return target == first + 1 or shift_jobs(walk, first + 1, first + 2, target + 1)
    while is_long and stop < min(state.n_jobs, first + LONGEST_STRETCH) and (
        family[state.order[stop]] == family[state.order[first]] if walk.has_runs
        else stop - first <= FURTHER_OPERATIONS
    ):
        stop += 1
    return not first <= target <= stop and shift_jobs(walk, first, stop, target)


cdef bint shift_jobs(
    Walk* walk, Py_ssize_t first, Py_ssize_t stop, Py_ssize_t target
) noexcept nogil:
    """Put the jobs from `first` up to `stop` of the order before the one at `target`."""
    cdef State* state = walk.state
    cdef job_t* order = state.order
    cdef job_t jobs[LONGEST_STRETCH]
    cdef Py_ssize_t count = stop - first, stage, index
    cdef Stretch stretch
    memcpy(jobs, state.order + first, count * sizeof(job_t))
    if target < first:
        memmove(order + target + count, order + target, (first - target) * sizeof(job_t))
    else:
        memmove(order + first, order + stop, (target - stop) * sizeof(job_t))
        target -= count
    memcpy(state.order + target, jobs, count * sizeof(job_t))
    for stage in range(state.shop.n_machines):
        stretch.length = 0
        for index in range(count):
            stretch.ops[stretch.length] = op_at(state, jobs[index], stage)
            stretch.length += stretch.ops[stretch.length] != state.ops
        lift_stretch(state, &stretch)
        drop_stretch(walk, &stretch, stage, position_from(state, target + count, stage))
    return True


cdef inline Op* op_at(const State* state, job_t job, Py_ssize_t stage) noexcept nogil:
    """It is state.ops if the job skips the stage."""
    return state.ops + state.op_numbers[job * state.shop.n_machines + stage]


cdef Py_ssize_t position_from(const State* state, Py_ssize_t rank, Py_ssize_t stage) noexcept nogil:
    """Of the stage's first operation whose job is at `rank` of the order or later."""
    while rank < state.n_jobs and op_at(state, state.order[rank], stage) == state.ops:
        rank += 1
    if rank == state.n_jobs:
        return state.machines[stage].last
    return position_of(state, op_at(state, state.order[rank], stage))
