# A routing's timetable, moment by moment. It serves parallel machines with finite buffers, where a
# later stage holds up an earlier one, and the jobs may overtake each other.
#
# The jobs get a buffer's places in the order of a *waiting list*. That is the routing's order of
# the stage, or else the order in which the jobs end there.

cdef enum:
    NOBODY = -1

cdef enum Happening:
    STARTS
    ENDS

cdef struct Gap:
    job_t* waiting_list
    Py_ssize_t n_served
    Py_ssize_t n_listed
    Py_ssize_t free_places

cdef struct Traveller:
    Py_ssize_t stage  # of its next operation to start, or past the last one
    Py_ssize_t held_at  # the stage whose machine it blocks or is about to, or NOBODY
    tick_t arrival

cdef struct Floor:
    const Shop* shop
    Table* table
    const job_t* machine_of  # [stage][job]
    bint lists_are_given
    tick_t* state
    Heap events
    Gap* gaps  # [stage]
    Traveller* jobs
    job_t* next_on  # [machine]: its next job, or NOBODY
    job_t* follower  # [stage][job]: the job after it on its machine
    char* is_taken  # [machine]
    char* has_place  # [stage][job]
    Operation* current  # [machine]


cdef int open_floor(Floor* floor, Arena arena, const job_t* routing) except -1:
    cdef const Shop* shop = floor.shop
    cdef Py_ssize_t n = shop.n_jobs, m = shop.n_machines, n_units = shop.rules.n_machines
    cdef Py_ssize_t stage, turn, machine
    cdef job_t job
    floor.machine_of = routing + m * n
    floor.state = <tick_t*>arena.take(shop.rules.state_words, sizeof(tick_t))
    floor.events = Heap(<Event*>arena.take(n_units + n, sizeof(Event)), 0)
    floor.gaps = <Gap*>arena.take(m, sizeof(Gap))
    floor.jobs = <Traveller*>arena.take(n, sizeof(Traveller))
    floor.next_on = <job_t*>arena.take(n_units, sizeof(job_t))
    floor.follower = <job_t*>arena.take(m * n, sizeof(job_t))
    floor.is_taken, floor.has_place = <char*>arena.take(n_units, 1), <char*>arena.take(m * n, 1)
    floor.current = <Operation*>arena.take(n_units, sizeof(Operation))
    clear_state(shop.rules, floor.state)
    memset(floor.next_on, NOBODY, n_units * sizeof(job_t))
    for job in range(n):
        floor.jobs[job] = Traveller(next_visit(shop, job, -1), NOBODY, shop.release[job])
    for stage in range(m):
        floor.gaps[stage] = Gap(
            <job_t*>arena.take(n, sizeof(job_t)), 0, 0, shop.rules.stages[stage].buffer
        )
        for turn in range(n - 1, -1, -1):
            job = routing[stage * n + turn]
            if visits(shop, job, stage):
                machine = unit_of(floor, job, stage)
                floor.follower[stage * n + job] = floor.next_on[machine]
                floor.next_on[machine] = job
        for turn in range(n if floor.lists_are_given else 0):
            if needs_place(shop, routing[stage * n + turn], stage):
                join_list(floor, routing[stage * n + turn], stage, 0)
    return 0


cdef inline Py_ssize_t unit_of(const Floor* floor, job_t job, Py_ssize_t stage) noexcept nogil:
    cdef Py_ssize_t first = floor.shop.rules.stages[stage].first_machine
    return first + floor.machine_of[stage * floor.shop.n_jobs + job]


cdef inline Py_ssize_t next_visit(const Shop* shop, job_t job, Py_ssize_t stage) noexcept nogil:
    stage += 1
    while stage < shop.n_machines and not visits(shop, job, stage):
        stage += 1
    return stage


cdef bint needs_place(const Shop* shop, job_t job, Py_ssize_t stage) noexcept nogil:
    """Whether the job goes on from the stage through a finite buffer, and has not yet."""
    cdef Py_ssize_t following = next_visit(shop, job, stage)
    return (
        visits(shop, job, stage) and shop.rules.stages[stage].buffer != UNLIMITED
        and following < shop.n_machines and not has_started(shop, job, following)
    )


cdef void join_list(Floor* floor, job_t job, Py_ssize_t stage, tick_t time) noexcept nogil:
    cdef Gap* gap = floor.gaps + stage
    gap.waiting_list[gap.n_listed] = job
    gap.n_listed += 1
    give_places(floor, stage, time)


cdef void give_places(Floor* floor, Py_ssize_t stage, tick_t time) noexcept nogil:
    cdef Gap* gap = floor.gaps + stage
    cdef job_t job
    while gap.free_places > 0 and gap.n_served < gap.n_listed:
        job = gap.waiting_list[gap.n_served]
        gap.n_served += 1
        if floor.jobs[job].held_at == stage or floor.jobs[job].stage <= stage:
            gap.free_places -= 1
            floor.has_place[stage * floor.shop.n_jobs + job] = True
            if floor.jobs[job].held_at == stage:
                leave_machine(floor, job, stage, time)


cdef void leave_machine(Floor* floor, job_t job, Py_ssize_t stage, tick_t time) noexcept nogil:
    cdef Py_ssize_t machine = unit_of(floor, job, stage)
    cdef Operation* op = floor.current + machine
    op.leave = max(op.leave, time)
    occupy(floor.shop, floor.state, job, op)
    record(floor.shop, floor.table, job, op)
    floor.jobs[job].held_at, floor.is_taken[machine] = NOBODY, False
    floor.next_on[machine] = floor.follower[stage * floor.shop.n_jobs + job]
    call_next(floor, stage, machine)


cdef void call_next(Floor* floor, Py_ssize_t stage, Py_ssize_t machine) noexcept nogil:
    """Time the machine's next operation, if the machine is free and the job's arrival known."""
    cdef job_t job = floor.next_on[machine]
    cdef Operation* op = floor.current + machine
    if job != NOBODY and not floor.is_taken[machine] and floor.jobs[job].stage == stage:
        op.stage, op.machine, floor.is_taken[machine] = stage, machine, True
        time_on(floor.shop, floor.state, job, floor.jobs[job].arrival, op)
        push_event(&floor.events, op.start, happening(floor, STARTS, job, stage))


cdef inline int64_t happening(
    const Floor* floor, Happening kind, job_t job, Py_ssize_t stage
) noexcept nogil:
    return (<int64_t>kind * floor.shop.n_machines + stage) * floor.shop.n_jobs + job


cdef void start_job(Floor* floor, job_t job, Py_ssize_t stage, tick_t time) noexcept nogil:
    cdef const Shop* shop = floor.shop
    cdef Traveller* traveller = floor.jobs + job
    cdef Operation* op = floor.current + unit_of(floor, job, stage)
    cdef Py_ssize_t before = stage - 1
    while before >= 0 and not visits(shop, job, before):
        before -= 1
    if traveller.held_at != NOBODY:
        leave_machine(floor, job, before, time)
    elif before >= 0 and floor.has_place[before * shop.n_jobs + job]:
        floor.gaps[before].free_places += 1
        give_places(floor, before, time)
    traveller.stage = next_visit(shop, job, stage)
    traveller.arrival = op.end + min_wait(shop.rules, job, stage)
    op.leave = earliest_leave(shop, job, op, traveller.stage < shop.n_machines)
    if floor.has_place[stage * shop.n_jobs + job] or not needs_place(shop, job, stage):
        leave_machine(floor, job, stage, time)
    else:
        traveller.held_at = stage
        if not floor.lists_are_given:
            push_event(&floor.events, op.leave, happening(floor, ENDS, job, stage))
    if traveller.stage < shop.n_machines:
        call_next(floor, traveller.stage, unit_of(floor, job, traveller.stage))


cdef bint table_by_event(Floor* floor) noexcept nogil:
    """Returns False if some jobs would wait for each other for ever."""
    cdef const Shop* shop = floor.shop
    cdef Py_ssize_t stage, machine, first
    cdef Event event
    cdef job_t job
    for stage in range(shop.n_machines):
        first = shop.rules.stages[stage].first_machine
        for machine in range(first, first + shop.rules.stages[stage].n_machines):
            call_next(floor, stage, machine)
    while floor.events.size:
        event = pop_event(&floor.events)
        job, stage = event.what % shop.n_jobs, event.what // shop.n_jobs
        if stage < shop.n_machines:
            start_job(floor, job, stage, event.time)
        elif floor.jobs[job].held_at == stage - shop.n_machines:
            join_list(floor, job, stage - shop.n_machines, event.time)
    for job in range(shop.n_jobs):
        if floor.jobs[job].stage < shop.n_machines:
            return False
    return True
