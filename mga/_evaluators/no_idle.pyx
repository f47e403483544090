"""The evaluator of a line on which no machine stands idle.

Each machine then does its jobs in one block, and only the offsets between neighbouring blocks
depend on the order. Each offset is a two-machine problem of its own, so vector lanes hold the gaps
between the machines. With a job's times p before a gap and q after it, a gap's

    head  = max(head - p, 0) + q    is how much later the second block ends than the first, and its
    tail  = max(tail - q, 0) + p    taken from the last job back, how much later it begins.

Cut the order anywhere. The makespan is the sum over the gaps of max(head, tail) at the cut, and the
last machine's work after it. So a change costs only the jobs that it touches. A minimum wait adds
to both p and q, and release dates are such waits in a gap before the first machine.
"""

from libc.stdint cimport uint8_t
from libc.string cimport memset

from mga._base.types cimport cost_t, job_t, tick_t
from mga._evaluators.interface cimport BLOCK, Evaluator, Move, SequenceCache, Shop, carve
from mga._evaluators.simd.lanes cimport *

VECTOR_BYTES = VEC_BYTES

# The first VEC_BYTES of Shop.tables. Each job's row of p and its row of q follow.
cdef struct Header:
    uint8_t size  # of a lane
    uint8_t is_linear  # Every job is sure to be late, as it is for a flowtime.

cdef struct Gaps:
    const char* rows
    Py_ssize_t row_bytes
    int size
    bint is_linear

# For each position. Times count from the last machine's start.
cdef struct Position:
    tick_t start
    cost_t weight_before
    cost_t lateness_before  # weighted
    # Of the job here.
    tick_t lateness
    cost_t weight


cdef inline Gaps gaps_of(const Shop* shop) noexcept nogil:
    cdef const Header* header = <Header*>shop.tables
    cdef Py_ssize_t row_bytes = (shop.n_machines * header.size + VEC_BYTES - 1) // VEC_BYTES
    return Gaps(<char*>header + VEC_BYTES, row_bytes * VEC_BYTES, header.size, header.is_linear)


cdef inline vec stepped(vec front, const char* less, const char* more, int size) noexcept nogil:
    return v_add(v_excess(front, v_load(less), size), v_load(more), size)


cdef inline void pass_jobs(
    Gaps gaps, const job_t* jobs, Py_ssize_t count, Py_ssize_t way, char* fronts, Py_ssize_t stride,
    int size,
) noexcept nogil:
    """Make heads if `way` is 1, and tails if it is -1. Each is `stride` from the one before."""
    cdef Py_ssize_t offset, index, p_to_q = way * gaps.row_bytes
    cdef const char* rows
    cdef const char* row
    cdef vec front
    offset = 0
    while offset < gaps.row_bytes:
        front, rows = v_load(fronts + offset), gaps.rows + offset + (way < 0) * gaps.row_bytes
        for index in range(count):
            row = rows + 2 * gaps.row_bytes * jobs[way * index]
            front = stepped(front, row, row + p_to_q, size)
            v_store(fronts + (index + 1) * stride + offset, front)
        offset += VEC_BYTES


cdef void extend(
    Gaps gaps, const job_t* jobs, Py_ssize_t count, Py_ssize_t way, char* fronts, Py_ssize_t stride
) noexcept nogil:
    if gaps.size == 2:
        pass_jobs(gaps, jobs, count, way, fronts, stride, 2)
    else:
        pass_jobs(gaps, jobs, count, way, fronts, stride, 8)


cdef inline tick_t join_in_lanes(
    Gaps gaps, const char* head, const job_t* jobs, Py_ssize_t count, const char* tail, int size
) noexcept nogil:
    cdef vec total = v_zero(), front
    cdef const char* row
    cdef Py_ssize_t offset = 0, index
    while offset < gaps.row_bytes:
        front = v_load(head + offset)
        for index in range(count):
            row = gaps.rows + 2 * gaps.row_bytes * jobs[index] + offset
            front = stepped(front, row, row + gaps.row_bytes, size)
        total = v_add(total, v_max(front, v_load(tail + offset), size), size)
        offset += VEC_BYTES
    return v_total(total, size)


cdef inline tick_t joined(
    Gaps gaps, const char* head, const job_t* jobs, Py_ssize_t count, const char* tail
) noexcept nogil:
    """When the last machine ends these jobs, if they stand between a head and a tail."""
    if gaps.size == 2:
        return join_in_lanes(gaps, head, jobs, count, tail, 2)
    return join_in_lanes(gaps, head, jobs, count, tail, 8)


cdef inline tick_t last_time(const Shop* shop, job_t job) noexcept nogil:
    return shop.times[(job + 1) * shop.n_machines - 1]


cdef inline cost_t cost_backwards(
    const Shop* shop, const job_t* jobs, Py_ssize_t count, tick_t end
) noexcept nogil:
    """The sum for jobs that end one after another, the last at `end`."""
    cdef cost_t cost = 0
    while count:
        count -= 1
        cost += shop.weight[jobs[count]] * max(end - shop.due[jobs[count]], 0)
        end -= last_time(shop, jobs[count])
    return cost


cdef inline double step_work(const Shop* shop) noexcept nogil:
    return 0.7 + gaps_of(shop).row_bytes / 20.0


cdef Py_ssize_t scratch_bytes(const Shop* shop) noexcept nogil:
    return gaps_of(shop).row_bytes


cdef cost_t order_cost(const Shop* shop, const job_t* order, void* scratch) noexcept nogil:
    memset(scratch, 0, scratch_bytes(shop))
    cdef tick_t end = joined(gaps_of(shop), <char*>scratch, order, shop.n_jobs, <char*>scratch)
    return cost_backwards(shop, order, shop.n_jobs, end) if shop.is_sum else end


cdef void evaluate(
    const Shop* shop, const job_t* orders, Py_ssize_t count, cost_t* costs, void* scratch
) noexcept nogil:
    cdef Py_ssize_t row
    for row in range(count):
        costs[row] = order_cost(shop, orders + row * shop.n_jobs, scratch)


cdef double job_work(const Shop* shop) noexcept nogil:
    return step_work(shop) + shop.is_sum


cdef Py_ssize_t lay_out(SequenceCache* cache, char* memory) noexcept nogil:
    cdef Py_ssize_t used = 0, n_cuts = cache.shop.n_jobs + 1
    cache.stride = gaps_of(cache.shop).row_bytes
    cache.heads = carve(memory, &used, n_cuts * cache.stride)
    cache.tails = carve(memory, &used, n_cuts * cache.stride)
    cache.table = carve(memory, &used, n_cuts * sizeof(Position))
    cache.scratch = carve(memory, &used, n_cuts * sizeof(job_t))
    return used


cdef inline char* front_at(const SequenceCache* cache, void* fronts, Py_ssize_t cut) noexcept nogil:
    return <char*>fronts + cut * cache.stride


cdef void load(SequenceCache* cache, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cache.heads_until, cache.tails_from = min(cache.heads_until, start), max(cache.tails_from, stop)
    if cache.tails_from >= cache.length:
        cache.tails_from = cache.length
        memset(front_at(cache, cache.tails, cache.length), 0, cache.stride)


cdef void update_heads(SequenceCache* cache) noexcept nogil:
    cdef const Shop* shop = cache.shop
    cdef Py_ssize_t first = cache.heads_until, position
    cdef Position* here = <Position*>cache.table + first
    cdef job_t job
    extend(
        gaps_of(shop), cache.order + first, cache.length - first, 1,
        front_at(cache, cache.heads, first), cache.stride,
    )
    for position in range(first, cache.length):
        job = cache.order[position]
        here[1].start = here.start + last_time(shop, job)
        if shop.is_sum:
            here.lateness, here.weight = here[1].start - shop.due[job], shop.weight[job]
            here[1].weight_before = here.weight_before + here.weight
            here[1].lateness_before = here.lateness_before + here.weight * here.lateness
        here += 1
    cache.heads_until = cache.length
    cache.work += (cache.length - first) * (job_work(shop) + 1)


cdef inline void update(SequenceCache* cache, Py_ssize_t tails_from) noexcept nogil:
    cdef Py_ssize_t count = cache.tails_from - tails_from
    if cache.heads_until < cache.length:
        update_heads(cache)
    if count > 0:
        extend(
            gaps_of(cache.shop), cache.order + cache.tails_from - 1, count, -1,
            front_at(cache, cache.tails, cache.tails_from), -cache.stride,
        )
        cache.tails_from = tails_from
        cache.work += count * step_work(cache.shop)


cdef inline cost_t tardiness(
    const Position* first, const Position* stop, tick_t shift, bint is_linear
) noexcept nogil:
    cdef cost_t cost = 0
    if is_linear:
        cost = stop.lateness_before - first.lateness_before
        return cost + shift * (stop.weight_before - first.weight_before)
    while first < stop:
        cost += first.weight * max(first.lateness + shift, 0)
        first += 1
    return cost


cdef inline cost_t cost_with(
    const SequenceCache* cache, Gaps gaps, Py_ssize_t start, Py_ssize_t stop, const job_t* jobs,
    Py_ssize_t count, tick_t their_work,
) noexcept nogil:
    """With these jobs in place of the order's from `start` up to `stop`."""
    cdef const Position* at = <Position*>cache.table
    cdef tick_t end = joined(
        gaps, front_at(cache, cache.heads, start), jobs, count, front_at(cache, cache.tails, stop)
    )
    if not cache.shop.is_sum:
        return end + at[cache.length].start - at[stop].start
    return (
        tardiness(at, at + start, end - their_work - at[start].start, gaps.is_linear)
        + cost_backwards(cache.shop, jobs, count, end)
        + tardiness(at + stop, at + cache.length, end - at[stop].start, gaps.is_linear)
    )


cdef inline double trial_work(const Shop* shop, Py_ssize_t count) noexcept nogil:
    cdef double for_sum = 4 + 0.8 * shop.n_jobs * (not gaps_of(shop).is_linear)
    return 3 + (count + 0.5) * job_work(shop) + shop.is_sum * for_sum


cdef cost_t cached_cost(SequenceCache* cache) noexcept nogil:
    update(cache, cache.length)
    cache.work += trial_work(cache.shop, 0)
    return cost_with(cache, gaps_of(cache.shop), cache.length, cache.length, NULL, 0, 0)


cdef void insertion_costs(
    SequenceCache* shared, job_t job, Py_ssize_t start, cost_t* costs
) noexcept nogil:
    update(shared, start)
    cdef SequenceCache cache = shared[0]  # A copy, so that stores cannot force a reload.
    cdef Gaps gaps = gaps_of(cache.shop)
    cdef Py_ssize_t stop = min(start + BLOCK, cache.length + 1), at
    cdef tick_t time = last_time(cache.shop, job)
    for at in range(start, stop):
        costs[at - start] = cost_with(&cache, gaps, at, at, &job, 1, time)
    shared.work += 20 + (stop - start) * trial_work(cache.shop, 1)


cdef inline cost_t move_cost(SequenceCache* cache, Move move, Py_ssize_t at) noexcept nogil:
    cdef const Position* first = <Position*>cache.table + at
    cdef job_t* jobs = <job_t*>cache.scratch
    cdef Py_ssize_t step
    update(cache, at + move.span)
    for step in range(move.span):
        jobs[step] = cache.order[at + move.offsets[step]]
    cache.work += trial_work(cache.shop, move.span)
    return cost_with(
        cache, gaps_of(cache.shop), at, at + move.span, jobs, move.span,
        first[move.span].start - first.start,
    )


cdef void move_costs(
    SequenceCache* cache, Move move, Py_ssize_t start, cost_t* costs
) noexcept nogil:
    cdef Py_ssize_t at
    for at in range(start, min(start + BLOCK, cache.length - move.span + 1)):
        costs[at - start] = move_cost(cache, move, at)


cdef Py_ssize_t first_accepted(
    SequenceCache* cache, Move move, Py_ssize_t start, cost_t threshold, unsigned skip
) noexcept nogil:
    cdef cost_t cost = cached_cost(cache)
    cdef Py_ssize_t at
    cache.work += 100
    for at in range(start, min(start + BLOCK, cache.length - move.span + 1)):
        if not skip >> at - start & 1 and move_cost(cache, move, at) - threshold <= cost:
            return at
    return -1


cdef double scan_work(const Shop* shop) noexcept nogil:
    return shop.n_jobs * (trial_work(shop, 1) + 2 * job_work(shop))


include "export.pxi"
