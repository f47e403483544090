# Changes to one order, tried one after another.
#
# Where the timetable goes job by job, cache.heads holds the line's state before each position, and
# a trial starts from there. cache.table holds the order on trial, from the change on.

cdef enum:
    # Comparing two states costs about as much as placing a job, so it waits for this many.
    STEPS_PER_VERDICT = 3

cdef enum Verdict:
    UNDECIDED
    ACCEPTED
    REJECTED


cdef Py_ssize_t lay_out(SequenceCache* cache, char* memory) noexcept nogil:
    cdef const Shop* shop = cache.shop
    cdef Py_ssize_t used = 0, n_states = 1 if shop.rules.by_stage else shop.n_jobs + 1
    cache.stride, cache.known_cost = shop.rules.state_words, -1
    cache.heads = carve(memory, &used, n_states * cache.stride * sizeof(tick_t))
    cache.weight_placed = <cost_t*>carve(memory, &used, n_states * sizeof(cost_t))
    cache.table = carve(memory, &used, (shop.n_jobs + 1) * sizeof(job_t))
    cache.scratch = carve(memory, &used, scratch_bytes(shop))
    if memory != NULL:
        clear_state(shop.rules, <tick_t*>cache.heads)
    return used


cdef void load(SequenceCache* cache, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cache.heads_until, cache.known_cost = min(cache.heads_until, start), -1


cdef const tick_t* state_before(SequenceCache* cache, Py_ssize_t position) noexcept nogil:
    cdef const Shop* shop = cache.shop
    cdef tick_t* state
    cdef job_t job
    while cache.heads_until < position:
        job = cache.order[cache.heads_until]
        cache.heads_until += 1
        state = <tick_t*>cache.heads + cache.heads_until * cache.stride
        memcpy(state, state - cache.stride, cache.stride * sizeof(tick_t))
        append_job(shop, state, job, route_in(shop, cache.scratch))
        cache.weight_placed[cache.heads_until] = (
            cache.weight_placed[cache.heads_until - 1] + shop.weight[job]
        )
        cache.work += job_work(shop)
    return <tick_t*>cache.heads + position * cache.stride


cdef cost_t cached_cost(SequenceCache* cache) noexcept nogil:
    if not cache.shop.rules.by_stage:
        return cost_of(cache.shop.rules, state_before(cache, cache.length))
    if cache.known_cost < 0:
        cache.known_cost = cost_by_stage(cache.shop, cache.order, cache.length, cache.scratch)
        cache.work += cache.length * job_work(cache.shop)
    return cache.known_cost


cdef tick_t* place_trial(SequenceCache* cache, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """The state after the cached order's jobs up to `start`, and the trial's up to `stop`."""
    cdef tick_t* state = <tick_t*>cache.scratch
    memcpy(state, state_before(cache, start), cache.stride * sizeof(tick_t))
    append_jobs(cache.shop, <job_t*>cache.table + start, stop - start, cache.scratch)
    cache.work += (stop - start + 1) * job_work(cache.shop)
    return state


cdef cost_t trial_cost(SequenceCache* cache, Py_ssize_t start, Py_ssize_t length) noexcept nogil:
    if not cache.shop.rules.by_stage:
        return cost_of(cache.shop.rules, place_trial(cache, start, length))
    memcpy(cache.table, cache.order, start * sizeof(job_t))
    cache.work += length * job_work(cache.shop)
    return cost_by_stage(cache.shop, <job_t*>cache.table, length, cache.scratch)


cdef void insertion_costs(
    SequenceCache* cache, job_t job, Py_ssize_t start, cost_t* costs
) noexcept nogil:
    cdef job_t* trial = <job_t*>cache.table
    cdef Py_ssize_t at
    for at in range(start, min(start + BLOCK, cache.length + 1)):
        trial[at] = job
        memcpy(trial + at + 1, cache.order + at, (cache.length - at) * sizeof(job_t))
        costs[at - start] = trial_cost(cache, at, cache.length + 1)


cdef void rearrange(SequenceCache* cache, Move move, Py_ssize_t at) noexcept nogil:
    cdef Py_ssize_t step
    for step in range(move.span):
        (<job_t*>cache.table)[at + step] = cache.order[at + move.offsets[step]]


cdef cost_t move_cost(SequenceCache* cache, Move move, Py_ssize_t at) noexcept nogil:
    cdef Py_ssize_t stop = at + move.span
    rearrange(cache, move, at)
    memcpy(<job_t*>cache.table + stop, cache.order + stop, (cache.length - stop) * sizeof(job_t))
    return trial_cost(cache, at, cache.length)


cdef void move_costs(
    SequenceCache* cache, Move move, Py_ssize_t start, cost_t* costs
) noexcept nogil:
    cdef Py_ssize_t at
    for at in range(start, min(start + BLOCK, cache.length - move.span + 1)):
        costs[at - start] = move_cost(cache, move, at)


cdef Verdict judge_states(
    SequenceCache* cache, const tick_t* new, Py_ssize_t position, cost_t threshold
) noexcept nogil:
    """Decide a move before the jobs from `position` on are placed, if their shift is bounded.

    With one machine a stage, a later state never ends a job sooner. Without breaks, a job also
    moves by no more than the state has, and without fixed dates by no less.
    """
    cdef const Shop* shop = cache.shop
    cdef const Rules* rules = shop.rules
    cdef const tick_t* old = state_before(cache, position)
    cdef tick_t least = new[FREE_AT] - old[FREE_AT], most = least
    cdef cost_t excess = -threshold, weight = 1
    cdef Py_ssize_t word
    for word in range(rules.last_family_at, rules.next_break_at):
        if new[word] != old[word]:
            return UNDECIDED
    for word in range(FREE_AT + 1, rules.last_family_at):
        least, most = min(least, new[word] - old[word]), max(most, new[word] - old[word])
    if shop.is_sum:
        excess += new[0] - old[0]
        weight = shop.total_weight - cache.weight_placed[position]
    if not shop.is_sum and rules.skip_zeros or shop.cost_kind == MAX_TARDINESS:
        return UNDECIDED  # The worst job may be among those placed.
    if shop.cost_kind == SETUP_TIME:
        least = most = 0
    if rules.has_breaks or shop.cost_kind == LATE_JOBS:
        if least >= 0 and excess > 0:
            return REJECTED
        return ACCEPTED if most <= 0 and excess <= 0 else UNDECIDED
    if shop.has_release or rules.status != NULL or rules.skip_zeros or shop.cost_kind == TARDINESS:
        least, most = min(least, 0), max(most, 0)
    if excess + least * weight > 0:
        return REJECTED
    return ACCEPTED if excess + most * weight <= 0 else UNDECIDED


cdef bint is_accepted(
    SequenceCache* cache, Move move, Py_ssize_t at, cost_t threshold
) noexcept nogil:
    cdef const Shop* shop = cache.shop
    cdef Py_ssize_t position = at + move.span, steps = 1
    cdef Verdict verdict
    if not shop.rules.has_early_verdicts:
        return move_cost(cache, move, at) - threshold <= cached_cost(cache)
    rearrange(cache, move, at)
    cdef tick_t* state = place_trial(cache, at, position)
    while True:
        steps = min(steps, cache.length - position)
        append_jobs(shop, cache.order + position, steps, state)
        cache.work += (steps + 0.5) * job_work(shop)
        position += steps
        if position == cache.length:
            return state[0] - threshold <= cached_cost(cache)
        verdict = judge_states(cache, state, position, threshold)
        if verdict != UNDECIDED:
            return verdict == ACCEPTED
        steps = STEPS_PER_VERDICT


cdef Py_ssize_t first_accepted(
    SequenceCache* cache, Move move, Py_ssize_t start, cost_t threshold, unsigned skip
) noexcept nogil:
    cdef Py_ssize_t at
    cache.work += 100
    for at in range(start, min(start + BLOCK, cache.length - move.span + 1)):
        if not skip >> at - start & 1 and is_accepted(cache, move, at, threshold):
            return at
    return -1


cdef double scan_work(const Shop* shop) noexcept nogil:
    return shop.n_jobs * (shop.n_jobs * job_work(shop)) / (1 if shop.rules.by_stage else 2)
