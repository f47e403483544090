# The moves. Each returns False if it has found nothing to change.

cdef enum MoveKind:
    # The first eight kinds move one stretch or swap two, and are sums of these.
    IS_LONG = 1  # Otherwise a stretch is one operation.
    WITH_JOBS = 2  # Its jobs find new places at their other stages.
    SWAPS = 4
    SWAP_JOBS_IN_PLACE = 8
    SWAP_BETWEEN_MACHINES = 9
    REGROUP = 10
    N_MOVE_KINDS = 11

cdef enum:
    LONGEST_STRETCH = 64
    # A partner is the nearest of up to so many relatives, or up to so many places away.
    RELATIVES_SEEN = 3
    NEAR = 9
    # A stretch goes on for up to so many operations, and two machines swap up to so many.
    FURTHER_OPERATIONS = 3
    SWAPPED_OPERATIONS = 8

# The chances that a move begins with the dearer of two operations, and that it may go anywhere.
cdef double DEARER = 0.8, FAR = 0.65
# That a long stretch is a whole run, that it is either end of one, and that it goes on beyond that.
cdef double WHOLE_RUN = 0.5, END_OF_RUN = 0.25, BEYOND_RUN = 0.15
# That a stretch goes between two runs, and that two machines swap all that they have left to do.
cdef double BETWEEN_RUNS = 0.78, TO_THE_END = 0.5
# That the partner is of the same family: in a move, in a swap, each also of runs, and of two jobs.
cdef double JOIN = 0.35, JOIN_RUN = 0.55, AKIN = 0.5, AKIN_RUN = 0.1, AKIN_JOB = 0.55
# That an operation which comes to a machine with batches joins the one before, and the one after.
cdef double JOINS_BATCH = 0.7, LEADS_BATCH = 0.5
# This share of the doubt counts when a move is judged by its pivots alone.
cdef double EARLY_DOUBT = 0.7

# Operations that follow each other on a machine.
cdef struct Stretch:
    Py_ssize_t machine
    Py_ssize_t position
    Py_ssize_t length
    Op* ops[LONGEST_STRETCH]


cdef inline bint by_chance(Walk* walk, double share) noexcept nogil:
    return random_unit(&walk.rng) < share


cdef Op* random_op(Walk* walk) noexcept nogil:
    """Often the dearer of two of a job, so that the bottleneck leads."""
    cdef Op* op = walk.free_ops[random_below(&walk.rng, walk.n_free_ops)]
    cdef Op* first = walk.state.first_op[op.job]
    cdef Op* other = first + random_below(&walk.rng, walk.state.first_op[op.job + 1] - 1 - first)
    if other.price > op.price and not other.is_fixed and by_chance(walk, DEARER):
        return other
    return op


cdef Op* random_relative(Walk* walk, const Op* op) noexcept nogil:
    """An operation of the same family and stage, and of a few the nearest in time."""
    cdef const int64_t* group = walk.relatives_of + 2 * (op - walk.state.ops)
    cdef Op* nearest = NULL
    cdef tick_t distance = INT64_MAX
    cdef Op* other
    for _ in range(1 + random_below(&walk.rng, RELATIVES_SEEN)):
        other = walk.free_ops[group[0] + random_below(&walk.rng, group[1])]
        if other != op and llabs(other.end - op.end) < distance:
            nearest, distance = other, llabs(other.end - op.end)
    return nearest


cdef Op* random_neighbour(Walk* walk, const Op* op) noexcept nogil:
    """An operation of the same stage, mostly near in time. It may be a machine's closing one."""
    cdef const Machine* own = walk.state.machines + op.machine
    cdef const Stage* stage = walk.state.shop.rules.stages + op.stage
    cdef Py_ssize_t index = stage.first_machine + random_below(&walk.rng, stage.n_machines)
    cdef const Machine* machine = walk.state.machines + index
    cdef Py_ssize_t reach = own.last if by_chance(walk, FAR) else NEAR
    reach = 1 + random_below(&walk.rng, reach)
    cdef Py_ssize_t position = op.position + random_below(&walk.rng, 2 * reach + 1) - reach
    position = min(max(position, own.first_free), own.last)
    if machine != own:
        position = first_ending_after(
            machine, own.sequence[position - 1].end + random_below(&walk.rng, 2) * op.time
        )
    return machine.sequence[position]


cdef inline Op* random_partner(Walk* walk, const Op* op, double share_of_relatives) noexcept nogil:
    cdef Op* other = random_relative(walk, op) if by_chance(walk, share_of_relatives) else NULL
    return random_neighbour(walk, op) if other == NULL else other


cdef inline Py_ssize_t run_begin(const Machine* machine, Py_ssize_t position) noexcept nogil:
    while position > machine.first_free and (
        machine.sequence[position - 1].family == machine.sequence[position].family
    ):
        position -= 1
    return position


cdef inline Py_ssize_t run_stop(const Machine* machine, Py_ssize_t position) noexcept nogil:
    cdef job_t family = machine.sequence[position].family
    while position < machine.last and machine.sequence[position].family == family:
        position += 1
    return position


cdef void choose_stretch(Walk* walk, const Op* op, bint is_long, Stretch* stretch) noexcept nogil:
    """The operation alone, or its family's run or a part of it, or anything from it on."""
    cdef const Machine* machine = walk.state.machines + op.machine
    cdef Py_ssize_t first = op.position, stop = min(first + 1, machine.last)
    cdef double draw
    if is_long:
        draw = random_unit(&walk.rng)
        if draw < WHOLE_RUN + END_OF_RUN:
            first = run_begin(machine, first)
        if draw < WHOLE_RUN or draw > 1 - END_OF_RUN:
            stop = run_stop(machine, op.position)
        if not walk.has_runs or by_chance(walk, BEYOND_RUN):
            stop = min(stop + 1 + random_below(&walk.rng, FURTHER_OPERATIONS), machine.last)
            stop = run_stop(machine, stop - 1) if walk.has_runs and stop > first else stop
    fill_stretch(machine, op.machine, first, stop, stretch)


cdef inline void fill_stretch(
    const Machine* machine, Py_ssize_t index, Py_ssize_t first, Py_ssize_t stop, Stretch* stretch
) noexcept nogil:
    stretch.machine, stretch.position = index, first
    stretch.length = min(stop - first, <Py_ssize_t>LONGEST_STRETCH)
    for index in range(stretch.length):
        stretch.ops[index] = machine.sequence[first + index]


cdef void choose_gap(Walk* walk, const Op* op, bint is_long, Stretch* gap) noexcept nogil:
    """An empty stretch beside an operation, or beside its run so as not to split that."""
    cdef const Op* beside = random_partner(walk, op, JOIN_RUN if is_long else JOIN)
    cdef const Machine* machine = walk.state.machines + beside.machine
    cdef Py_ssize_t position = beside.position
    cdef bint is_after = random_bits(&walk.rng) >> 63
    if walk.has_runs and (is_long or beside.family != op.family) and by_chance(walk, BETWEEN_RUNS):
        position = run_stop(machine, position) if is_after else run_begin(machine, position)
    else:
        position = min(position + is_after, machine.last)
    gap.machine, gap.position, gap.length = beside.machine, position, 0


cdef bint exchange(Walk* walk, Stretch* one, Stretch* other, bint with_jobs) noexcept nogil:
    """Two stretches change places. `with_jobs`, their jobs find new places at all other stages."""
    cdef State* state = walk.state
    cdef Py_ssize_t shift = 0
    if one.machine == other.machine:
        if one.position > other.position or (one.position == other.position and one.length):
            one, other = other, one
        shift = other.position - one.position - one.length
        if shift < 0 or (shift == 0 and not (one.length and other.length)):
            return False
        shift = other.length - one.length
    lift_stretch(state, other)
    lift_stretch(state, one)
    if with_jobs:
        return drop_with_jobs(walk, one, other, shift)
    drop_stretch(walk, other, one.machine, one.position)
    drop_stretch(walk, one, other.machine, other.position + shift)
    return True


cdef bint drop_with_jobs(Walk* walk, Stretch* one, Stretch* other, Py_ssize_t shift) noexcept nogil:
    """The pivots go first, as if their jobs came at once. Most moves are then plainly hopeless."""
    cdef State* state = walk.state
    cdef Op* pivots[2 * LONGEST_STRETCH]
    cdef tick_t old_ends[2 * LONGEST_STRETCH]
    cdef tick_t arrivals[2 * LONGEST_STRETCH]
    cdef Py_ssize_t count = one.length + other.length, index
    cdef double rise
    cdef Op* op
    for index in range(count):
        op = other.ops[index] if index < other.length else one.ops[index - other.length]
        pivots[index], old_ends[index] = op, op.end
        arrivals[index], (op - 1).end = (op - 1).end, min((op - 1).end, soonest_end(state, op - 1))
    drop_stretch(walk, other, one.machine, one.position)
    drop_stretch(walk, one, other.machine, other.position + shift)
    rise = state.estimate + state.guide.setup_price * state.added_setup
    for index in range(count):
        op = pivots[index]
        rise += state.slopes[op.job] * (op.end - old_ends[index])
        (op - 1).end = arrivals[index]
    rise -= state.guide.excess_price * state.total_excess
    if state.is_void or rise > walk.hopeless + EARLY_DOUBT * state.doubt:
        return False
    for index in range(count - 1, -1, -1):
        lift_others(state, pivots[index])
    for index in range(count):
        hurry_upstream(state, pivots[index])
        thread_others(walk, pivots[index])
    return True


cdef void lift_stretch(State* state, const Stretch* stretch) noexcept nogil:
    cdef Py_ssize_t index
    cdef tick_t span = 0
    cdef double slopes = 0
    for index in range(stretch.length - 1, -1, -1):
        span += stretch.ops[index].time
        slopes += state.slopes[stretch.ops[index].job]
        lift(state, stretch.ops[index])
    # The neighbours' ends and prices still count on the stretch in its old place.
    state.doubt += span * slopes


cdef inline void drop_stretch(
    Walk* walk, const Stretch* stretch, Py_ssize_t machine, Py_ssize_t position
) noexcept nogil:
    cdef Py_ssize_t index
    for index in range(stretch.length):
        drop_by_chance(walk, stretch.ops[index], machine, position + index, index > 0)


cdef inline void drop_by_chance(
    Walk* walk, Op* op, Py_ssize_t index, Py_ssize_t position, bint keeps_batch
) noexcept nogil:
    """Chance says which batches it goes with, unless it `keeps_batch` with the operation before."""
    cdef bint joins = False, leads = False
    if walk.state.machines[index].batch_capacity >= 0:
        joins = op.joins if keeps_batch else by_chance(walk, JOINS_BATCH)
        leads = by_chance(walk, LEADS_BATCH)
    drop(walk.state, op, index, position, joins, leads)


cdef bint regroup(Walk* walk) noexcept nogil:
    """An operation stays in its place, and joins the batch before it or leaves that."""
    cdef Op* op = walk.oven_ops[random_below(&walk.rng, walk.n_oven_ops)]
    cdef bint joins = not op.joins
    drop(walk.state, op, op.machine, lift(walk.state, op), joins, by_chance(walk, LEADS_BATCH))
    return True


cdef bint move_stretch(Walk* walk, bint is_long, bint with_jobs) noexcept nogil:
    cdef Op* op = random_op(walk)
    cdef Stretch stretch, gap
    choose_stretch(walk, op, is_long, &stretch)
    choose_gap(walk, op, is_long, &gap)
    return exchange(walk, &stretch, &gap, with_jobs)


cdef bint swap_stretches(Walk* walk, bint is_long, bint with_jobs) noexcept nogil:
    cdef Op* op = random_op(walk)
    cdef Stretch one, other
    choose_stretch(walk, op, is_long, &one)
    choose_stretch(walk, random_partner(walk, op, AKIN_RUN if is_long else AKIN), is_long, &other)
    return exchange(walk, &one, &other, with_jobs)


cdef bint swap_between_machines(Walk* walk) noexcept nogil:
    """Two machines exchange what they do from one moment to a later one, or to their end."""
    cdef Op* op = random_op(walk)
    cdef const Stage* stage = walk.state.shop.rules.stages + op.stage
    if stage.n_machines == 1:
        return False
    cdef Py_ssize_t index = stage.first_machine + random_below(&walk.rng, stage.n_machines - 1)
    index += index >= op.machine
    cdef const Machine* own = walk.state.machines + op.machine
    cdef const Machine* machine = walk.state.machines + index
    cdef Py_ssize_t begin = op.position, stop = own.last, other_stop = machine.last
    cdef Py_ssize_t other_begin = first_ending_after(
        machine, own.sequence[begin - 1].end + random_below(&walk.rng, 2) * op.time
    )
    cdef bint is_too_long = max(stop - begin, other_stop - other_begin) > LONGEST_STRETCH
    if is_too_long or not by_chance(walk, TO_THE_END):
        stop = min(begin + 1 + random_below(&walk.rng, SWAPPED_OPERATIONS), own.last)
        other_stop = max(first_ending_after(machine, own.sequence[stop - 1].end), other_begin)
    cdef Stretch one, other
    fill_stretch(own, op.machine, begin, stop, &one)
    fill_stretch(machine, index, other_begin, other_stop, &other)
    return exchange(walk, &one, &other, False)


cdef bint swap_jobs(Walk* walk) noexcept nogil:
    """Two jobs change places at every stage that both visit."""
    cdef State* state = walk.state
    cdef Op* one = random_op(walk)
    cdef Op* other = random_partner(walk, one, AKIN_JOB)
    if other == one or other.job >= state.n_jobs:
        return False
    cdef Op* one_stop = state.first_op[one.job + 1] - 1
    cdef Op* other_stop = state.first_op[other.job + 1] - 1
    cdef Stretch a, b
    cdef double doubt = 0
    one, other = state.first_op[one.job], state.first_op[other.job]
    while one < one_stop and other < other_stop:
        if one.stage == other.stage and not (one.is_fixed or other.is_fixed):
            a.machine, a.position, a.length, a.ops[0] = one.machine, one.position, 1, one
            b.machine, b.position, b.length, b.ops[0] = other.machine, other.position, 1, other
            exchange(walk, &a, &b, False)
            doubt, state.doubt = max(doubt, state.doubt), 0
        one, other = one + (one.stage <= other.stage), other + (other.stage <= one.stage)
    state.doubt = doubt
    return True


cdef bint make_move(Walk* walk, MoveKind kind) noexcept nogil:
    if kind == REGROUP:
        return walk.n_oven_ops and regroup(walk)
    if walk.state.order != NULL:
        return reorder(walk, kind & IS_LONG, kind >= SWAPS)
    if kind == SWAP_JOBS_IN_PLACE:
        return swap_jobs(walk)
    if kind == SWAP_BETWEEN_MACHINES:
        return swap_between_machines(walk)
    if kind & SWAPS:
        return swap_stretches(walk, kind & IS_LONG, kind & WITH_JOBS)
    return move_stretch(walk, kind & IS_LONG, kind & WITH_JOBS)
