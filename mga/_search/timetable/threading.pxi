# Finding a job's places at its other stages, once it has a new place at one: its *pivot*.

cdef enum:
    PLACES_PER_MACHINE = 3
    PLACES_PER_OVEN = 10  # Those within a batch are passed over.

# Beside its price, a place's score has this share of the risk of shifting its machine, and chance
# adds up to this many temperatures. The job's own delay counts for this many times its slope.
cdef double WARINESS = 0.2, NOISE = 0.12, HASTE = 1.2

cdef struct Place:
    double score
    Py_ssize_t machine
    Py_ssize_t position

# What a place must suit. Ending after `needed_by` costs `own_price` for each tick.
cdef struct Wish:
    tick_t needed_by
    float own_price


cdef inline Py_ssize_t first_ending_after(const Machine* machine, tick_t time) noexcept nogil:
    """The first position that an operation can be dropped at, or the last."""
    cdef Op** base = machine.sequence + machine.first_free
    cdef Py_ssize_t length = machine.last - machine.first_free + 1, half
    while length > 1:
        half = length // 2
        base += half * (base[half - 1].end <= time)
        length -= half
    return base - machine.sequence


cdef inline void try_places(
    Walk* walk, Op* op, Wish wish, Py_ssize_t index, Py_ssize_t first, Py_ssize_t stop,
    Place* best, bint is_simple,
) noexcept nogil:
    """Score some of a machine's positions: by the operation's end, and its successor's delay."""
    cdef const State* state = walk.state
    cdef const Machine* machine = state.machines + index
    cdef const Rules* rules = state.shop.rules
    cdef Py_ssize_t per_column = rules.n_setup_columns, per_row = per_column * rules.n_families
    cdef const tick_t* table = rules.setups + rules.setup_column[index]
    cdef const tick_t* into = table + op.family * per_column
    cdef const tick_t* out_of = table + op.family * per_row
    cdef tick_t arrival = soonest_start(state, op), setup, onward, end
    cdef tick_t time = time_at(state.shop, op.job, op.stage, index)
    cdef float setup_price = state.guide.setup_price, score, least = best.score
    cdef float noise = NOISE / 255 * walk.temperature
    cdef float wariness = WARINESS * walk.caution, shift = machine.shift, delay
    cdef uint64_t chance = random_bits(&walk.rng)
    cdef Py_ssize_t position, chosen = 0
    cdef const Op* before
    cdef const Op* after = machine.sequence[first - 1]
    op.machine, op.joins = index, False
    for position in range(first, stop):
        before, after = after, machine.sequence[position]
        if (before.family | after.family) >= 0:
            setup, onward = into[before.family * per_row], out_of[after.family * per_column]
        else:
            setup, onward = setup_after(state, before, op), setup_after(state, op, after)
        if is_simple:
            end = max(before.end + setup, arrival) + time
        elif after.joins:
            continue
        elif suits_batch(state, machine, position, op):
            setup, end = 0, max(before.end, arrival + time)
        else:
            end = end_on(state, machine, before.end, setup, arrival, time)
        delay = max(end + onward + after.time - after.end, 0)
        score = (
            after.price * delay + wariness * after.risk * (fabsf(shift + delay) - fabsf(shift))
            + wish.own_price * <float>max(end - wish.needed_by, 0)
            + setup_price * <float>(setup + onward - after.setup) + noise * <uint8_t>chance
        )
        chosen = position if score < least else chosen
        least, chance = min(score, least), chance >> 7
    if chosen:
        best[0] = Place(least, index, chosen)
    walk.state.work += (PLACE_WORK if is_simple else SLOW_PLACE_WORK) * (stop - first)


cdef inline void drop_at_best(
    Walk* walk, Op* op, Wish wish, bint is_upstream, bint is_simple
) noexcept nogil:
    """Try the old place, and on each machine a few: the last in time, or the first in reach."""
    cdef State* state = walk.state
    cdef const Stage* stage = state.shop.rules.stages + op.stage
    cdef const Machine* machine = state.machines + op.machine
    cdef Py_ssize_t index, first = min(op.position, machine.last), stop
    cdef Py_ssize_t reach = PLACES_PER_MACHINE if stage.batch_capacity < 0 else PLACES_PER_OVEN
    cdef Place best = Place(INFINITY, op.machine, first)
    cdef tick_t moment = wish.needed_by - op.time if is_upstream else soonest_start(state, op)
    if not is_simple and state.ties != NULL and ties_of(state, op).pin >= 0:
        moment, is_upstream = ties_of(state, op).pin, False
    try_places(walk, op, wish, op.machine, first, first + 1, &best, is_simple)
    for index in range(stage.first_machine, stage.first_machine + stage.n_machines):
        if time_at(state.shop, op.job, op.stage, index) >= 0:
            machine = state.machines + index
            first = first_ending_after(machine, moment) + is_upstream * (2 - reach)
            first, stop = max(first, machine.first_free), min(first + reach, machine.last + 1)
            try_places(walk, op, wish, index, first, stop, &best, is_simple)
            state.work += SEARCH_WORK
    cdef bint joins = suits_batch(state, state.machines + best.machine, best.position, op)
    drop(state, op, best.machine, best.position, joins, False)


cdef void place(Walk* walk, Op* op, Wish wish, bint is_upstream) noexcept nogil:
    if walk.state.is_simple:
        drop_at_best(walk, op, wish, is_upstream, True)
    else:
        drop_at_best(walk, op, wish, is_upstream, False)


cdef void lift_others(State* state, const Op* pivot) noexcept nogil:
    cdef Op* op = state.first_op[pivot.job]
    while op < state.first_op[pivot.job + 1] - 1:
        if op != pivot and not op.is_fixed:
            lift(state, op)
        op += 1


cdef inline tick_t soonest_end(const State* state, const Op* op) noexcept nogil:
    """If its job never had to queue."""
    cdef tick_t span = 0
    while op.machine < state.n_machines and not op.is_fixed:
        span += op.wait + op.time
        op -= 1
    return op.end + span


cdef void hurry_upstream(State* state, const Op* pivot) noexcept nogil:
    """Give the job's earlier operations the ends that they would have alone."""
    cdef Op* op = state.first_op[pivot.job]
    while op < pivot:
        if not op.is_fixed:
            op.end = arrival_of(state, op) + op.time
        op += 1


cdef void thread_others(Walk* walk, Op* pivot) noexcept nogil:
    cdef State* state = walk.state
    cdef Op* last = last_op(state, pivot.job)
    cdef Op* op = pivot - 1
    cdef tick_t completion = pivot.end, late
    cdef Py_ssize_t step
    cdef Wish wish
    for step in range(1, last - pivot + 1):
        completion += pivot[step].wait + pivot[step].time
    cdef double slope = slope_of(state, pivot.job, completion)
    while op >= state.first_op[pivot.job] and not op.is_fixed:
        wish.needed_by = op[1].end - op[1].time - op[1].wait
        wish.own_price = op[1].risk + slope
        place(walk, op, wish, True)
        late = max(op.end - wish.needed_by, 0)
        state.estimate += op[1].risk * late
        pivot.end += late
        op -= 1
    wish.needed_by, wish.own_price = 0, HASTE * slope
    op = pivot + 1
    while op <= last:
        place(walk, op, wish, False)
        op += 1
