# An order's timetable, stage after stage. It serves the lines on which a later job can move an
# earlier one: by overtaking it among parallel machines, or as a machine must not stand idle.

cdef enum:
    # Arrivals are nearly sorted, so they are sorted by insertion until it has taken this many
    # steps per job.
    INSERTION_STEPS = 8

cdef struct Arrival:
    tick_t time
    job_t position  # in the order, which breaks ties
    job_t job

# One pass's arrays, all in one block of scratch.
cdef struct Pass:
    tick_t* state
    Arrival* queue  # every job, in the order in which the stage takes them
    Operation* operations  # at this stage, by place in the queue
    tick_t* end  # [job]: its latest end so far
    tick_t* setup  # [job]: its changeovers so far


cdef Py_ssize_t lay_out_pass(const Shop* shop, Pass* run, char* memory) noexcept nogil:
    cdef Py_ssize_t used = 0, n_jobs = shop.n_jobs
    run.state = <tick_t*>carve(memory, &used, shop.rules.state_words * sizeof(tick_t))
    run.queue = <Arrival*>carve(memory, &used, n_jobs * sizeof(Arrival))
    run.operations = <Operation*>carve(memory, &used, n_jobs * sizeof(Operation))
    run.end = <tick_t*>carve(memory, &used, n_jobs * sizeof(tick_t))
    run.setup = <tick_t*>carve(memory, &used, n_jobs * sizeof(tick_t))
    return used


cdef inline bint is_ahead(const Arrival* a, const Arrival* b) noexcept nogil:
    return a.time < b.time or (a.time == b.time and a.position < b.position)


cdef int compare_arrivals(const void* a, const void* b) noexcept nogil:
    return is_ahead(<Arrival*>b, <Arrival*>a) - is_ahead(<Arrival*>a, <Arrival*>b)


cdef void sort_arrivals(Arrival* queue, Py_ssize_t length) noexcept nogil:
    cdef Py_ssize_t index, place, steps_left = INSERTION_STEPS * length
    cdef Arrival arrival
    for index in range(1, length):
        arrival, place = queue[index], index
        while place and is_ahead(&arrival, queue + place - 1):
            queue[place] = queue[place - 1]
            place -= 1
        queue[place] = arrival
        steps_left -= index - place
        if steps_left < 0:
            qsort(queue, length, sizeof(Arrival), compare_arrivals)
            return


cdef void begin_pass(
    const Shop* shop, Pass* run, const job_t* order, Py_ssize_t length
) noexcept nogil:
    cdef Py_ssize_t position
    cdef job_t job
    clear_state(shop.rules, run.state)
    for position in range(length):
        job = run.queue[position].job = order[position]
        run.queue[position].position = position
        run.queue[position].time = run.end[job] = shop.release[job]
        run.setup[job] = 0


cdef void serve_stage(
    const Shop* shop, Pass* run, Py_ssize_t stage, Py_ssize_t length
) noexcept nogil:
    """Time the stage's operations in the order of the queue."""
    cdef Py_ssize_t index
    cdef Operation* op
    cdef job_t job
    for index in range(length):
        job, op = run.queue[index].job, run.operations + index
        if not visits(shop, job, stage):
            continue
        dispatch(shop, run.state, job, stage, run.queue[index].time, 0, op)
        op.leave = op.end
        occupy(shop, run.state, job, op)
    if shop.rules.stages[stage].no_idle:
        close_gaps(shop, run, stage, length)
    for index in range(length):
        job, op = run.queue[index].job, run.operations + index
        if visits(shop, job, stage):
            run.queue[index].time = op.end + min_wait(shop.rules, job, stage)
            run.end[job] = op.end
            run.setup[job] += op.setup


cdef inline bint is_bare_line(const Shop* shop) noexcept nogil:
    """Whether an operation takes its time, and nothing else, as soon as it can."""
    cdef const Rules* rules = shop.rules
    return is_simple_line(shop) and not (rules.has_setups or rules.has_breaks or rules.skip_zeros)


cdef void serve_bare_stage(
    const Shop* shop, Pass* run, Py_ssize_t stage, Py_ssize_t length
) noexcept nogil:
    """As `serve_stage`, several times as fast."""
    cdef const tick_t* times = shop.times + stage
    cdef Py_ssize_t m = shop.n_machines, index
    cdef tick_t free = run.state[FREE_AT + stage], work = 0
    cdef Arrival* queue = run.queue
    if shop.rules.stages[stage].no_idle:  # It starts so late that no job is waited for.
        for index in range(length):
            free = max(free, queue[index].time - work)
            work += times[queue[index].job * m]
    for index in range(length):
        free = max(free, queue[index].time) + times[queue[index].job * m]
        run.end[queue[index].job] = free
        queue[index].time = free + min_wait(shop.rules, queue[index].job, stage)


cdef void close_gaps(
    const Shop* shop, Pass* run, Py_ssize_t stage, Py_ssize_t length
) noexcept nogil:
    """Put off each operation until it ends as the next one's changeover begins."""
    cdef Operation* following = NULL
    cdef Operation* op
    cdef Py_ssize_t index
    for index in range(length - 1, -1, -1):
        if not visits(shop, run.queue[index].job, stage):
            continue
        op = run.operations + index
        if following != NULL and not has_started(shop, run.queue[index].job, stage):
            following.setup_start = following.start - following.setup
            op.start += following.setup_start - op.end
            op.end = op.leave = following.setup_start
        following = op


cdef void line_up(const Shop* shop, Pass* run, Py_ssize_t stage, Py_ssize_t length) noexcept nogil:
    """Put the queue in the order in which a stage takes it."""
    if shop.rules.is_parallel and stage:
        sort_arrivals(run.queue, length)
    if shop.rules.is_parallel and shop.rules.status != NULL:
        put_started_first(shop, run, stage, length)


cdef void put_started_first(
    const Shop* shop, Pass* run, Py_ssize_t stage, Py_ssize_t length
) noexcept nogil:
    """Move the started operations to the front of the queue, in the order of their starts.

    One of no length goes before another that starts with it. The rest keep their order.
    """
    cdef Py_ssize_t index, cell, n_started = 0
    cdef Arrival arrival
    for index in range(length):
        arrival = run.queue[index]
        if has_started(shop, arrival.job, stage):
            memmove(
                run.queue + n_started + 1, run.queue + n_started,
                (index - n_started) * sizeof(Arrival),
            )
            cell = arrival.job * shop.n_machines + stage
            run.operations[arrival.job].start = arrival.time  # Kept here during the sort.
            arrival.time = 2 * shop.rules.begun[cell] + (shop.times[cell] > 0)
            run.queue[n_started] = arrival
            n_started += 1
    sort_arrivals(run.queue, n_started)
    for index in range(n_started):
        run.queue[index].time = run.operations[run.queue[index].job].start


cdef cost_t cost_by_stage(
    const Shop* shop, const job_t* order, Py_ssize_t length, void* scratch
) noexcept nogil:
    cdef Pass run
    cdef Py_ssize_t stage, position
    cdef bint is_bare = is_bare_line(shop)
    cdef job_t job
    lay_out_pass(shop, &run, <char*>scratch)
    begin_pass(shop, &run, order, length)
    for stage in range(shop.n_machines):
        if is_bare:
            serve_bare_stage(shop, &run, stage, length)
        else:
            line_up(shop, &run, stage, length)
            serve_stage(shop, &run, stage, length)
    for position in range(length):
        job = order[position]
        add_job_cost(shop, run.state, job, run.end[job], run.setup[job])
        if shop.rules.can_be_broken:
            run.state[shop.rules.violation_at] += overdue(shop.rules, job, run.end[job])
    return cost_of(shop.rules, run.state)
