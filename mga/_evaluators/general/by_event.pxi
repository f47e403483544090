# A routing's timetable, moment by moment, as a later stage can hold up an earlier one at a buffer.
#
# The jobs get a buffer's places in the order of a *waiting list*. That is the routing's order of
# the stage, or else the order in which the jobs end there. Without batches, every operation is a
# batch of its own.

cdef enum:
    NOBODY = -1
    # Maximum waits are kept by timing all again, at most so often for each job, and MOST_DELAYS.
    PASSES_PER_JOB = 3
    # And not for more operations than this in all.
    MOST_TIMED = 20_000_000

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
    const job_t* routing
    bint lists_are_given
    Operation* cells  # [job][stage]
    tick_t* holds  # [job][stage]: the operation does not start before
    job_t* follower  # [job][stage]: the job after it on its machine
    char* joins  # [job][stage]
    char* has_place  # [job][stage]
    job_t* first_on  # [machine], or NOBODY
    job_t* next_on  # [machine]: the first job of its next batch
    Py_ssize_t* n_inside  # [machine]: the jobs of the batch that has been called, until they leave
    tick_t* state
    Heap events  # the starts by their cell, and after those the ends
    Gap* gaps  # [stage]
    Traveller* jobs


cdef int lay_out_floor(Floor* floor, Arena arena, const job_t* routing) except -1:
    cdef const Shop* shop = floor.shop
    cdef Py_ssize_t n = shop.n_jobs, m = shop.n_machines, n_units = shop.rules.n_machines, stage
    floor.routing, floor.holds = routing, <tick_t*>arena.take(n * m, sizeof(tick_t))
    floor.follower = <job_t*>arena.take(n * m, sizeof(job_t))
    floor.joins, floor.has_place = <char*>arena.take(n * m, 1), <char*>arena.take(n * m, 1)
    floor.first_on = <job_t*>arena.take(n_units, sizeof(job_t))
    floor.next_on = <job_t*>arena.take(n_units, sizeof(job_t))
    floor.n_inside = <Py_ssize_t*>arena.take(n_units, sizeof(Py_ssize_t))
    floor.state = <tick_t*>arena.take(shop.rules.state_words, sizeof(tick_t))
    floor.events = Heap(<Event*>arena.take(n * (m + 1), sizeof(Event)), 0)
    floor.gaps = <Gap*>arena.take(m, sizeof(Gap))
    floor.jobs = <Traveller*>arena.take(n, sizeof(Traveller))
    memset(floor.first_on, NOBODY, n_units * sizeof(job_t))
    for stage in range(m):
        floor.gaps[stage].waiting_list = <job_t*>arena.take(n, sizeof(job_t))
        link_stage(floor, stage)
    return 0


cdef int link_stage(Floor* floor, Py_ssize_t stage) except -1:
    cdef const Shop* shop = floor.shop
    cdef const Stage* here = shop.rules.stages + stage
    cdef Py_ssize_t n = shop.n_jobs, m = shop.n_machines, turn, machine
    cdef job_t job
    for turn in range(n - 1, -1, -1):
        job = floor.routing[stage * n + turn]
        if visits(shop, job, stage):
            machine = here.first_machine + floor.routing[(m + stage) * n + job]
            if time_at(shop, job, stage, machine) < 0 and not has_started(shop, job, stage):
                raise ValueError(f"job {job} cannot run on its machine of stage {stage}")
            floor.cells[job * m + stage].machine = machine
            floor.follower[job * m + stage], floor.first_on[machine] = floor.first_on[machine], job
    for machine in range(here.first_machine, here.first_machine + here.n_machines):
        if here.batch_capacity >= 0:
            form_batches(floor, stage, floor.first_on[machine])
    return 0


cdef void form_batches(Floor* floor, Py_ssize_t stage, job_t job) noexcept nogil:
    """A job joins the batch before it if the routing says so, and the rules and the past allow."""
    cdef const Shop* shop = floor.shop
    cdef const Rules* rules = shop.rules
    cdef const job_t* wishes = floor.routing + (2 * shop.n_machines + stage) * shop.n_jobs
    cdef int64_t room = -1
    cdef job_t family = NOBODY
    cdef bint joins
    cdef Py_ssize_t cell
    while job != NOBODY:
        cell = job * shop.n_machines + stage
        if has_started(shop, job, stage):
            joins = knows_past(rules) and rules.past.family_before[cell] == JOINED
            room = -1
        else:
            joins = wishes[job] and rules.job_sizes[job] <= room and rules.family[job] == family
            room = (room if joins else rules.stages[stage].batch_capacity) - rules.job_sizes[job]
        floor.joins[cell] = joins and family != NOBODY
        job, family = floor.follower[cell], rules.family[job]


cdef inline job_t next_in_batch(const Floor* floor, job_t job, Py_ssize_t stage) noexcept nogil:
    job = floor.follower[job * floor.shop.n_machines + stage]
    return job if job != NOBODY and floor.joins[job * floor.shop.n_machines + stage] else NOBODY


cdef inline Py_ssize_t next_visit(const Shop* shop, job_t job, Py_ssize_t stage) noexcept nogil:
    stage += 1
    while stage < shop.n_machines and not visits(shop, job, stage):
        stage += 1
    return stage


cdef inline bint needs_place(const Shop* shop, job_t job, Py_ssize_t stage) noexcept nogil:
    """Whether the job goes on from the stage through a finite buffer, and has not yet."""
    if shop.rules.stages[stage].buffer == UNLIMITED or not visits(shop, job, stage):
        return False
    stage = next_visit(shop, job, stage)
    return stage < shop.n_machines and not has_started(shop, job, stage)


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
            floor.has_place[job * floor.shop.n_machines + stage] = True
            if floor.jobs[job].held_at == stage:
                leave_machine(floor, job, stage, time)


cdef void leave_machine(Floor* floor, job_t job, Py_ssize_t stage, tick_t time) noexcept nogil:
    cdef Operation* op = floor.cells + job * floor.shop.n_machines + stage
    op.leave = max(op.leave, time)
    occupy(floor.shop, floor.state, job, op)
    floor.jobs[job].held_at = NOBODY
    floor.n_inside[op.machine] -= 1
    call_next(floor, stage, op.machine)


cdef void call_next(Floor* floor, Py_ssize_t stage, Py_ssize_t machine) noexcept nogil:
    """Time the machine's next batch, if the machine is free and its jobs' arrivals are known."""
    cdef const Shop* shop = floor.shop
    cdef job_t first = floor.next_on[machine], job = first
    cdef Py_ssize_t m = shop.n_machines
    cdef tick_t arrival = 0
    cdef Operation batch
    if first == NOBODY or floor.n_inside[machine]:
        return
    batch.stage, batch.machine, batch.time, batch.not_before = stage, machine, 0, 0
    while job != NOBODY:
        if floor.jobs[job].stage != stage:
            return
        arrival = max(arrival, floor.jobs[job].arrival)
        batch.time = max(batch.time, time_at(shop, job, stage, machine))
        batch.not_before = max(batch.not_before, floor.holds[job * m + stage])
        job = next_in_batch(floor, job, stage)
    time_on(shop, floor.state, first, arrival, &batch)
    job = first
    while job != NOBODY:
        if batch.joins and has_started(shop, job, stage):  # It may have a report of its own.
            time_on(shop, floor.state, job, arrival, &batch)
        floor.cells[job * m + stage] = batch
        floor.n_inside[machine] += 1
        floor.next_on[machine] = floor.follower[job * m + stage]
        push_event(&floor.events, batch.start, stage * shop.n_jobs + job)
        batch.joins, batch.setup, batch.setup_start = True, 0, batch.start
        job = next_in_batch(floor, job, stage)


cdef void start_job(Floor* floor, job_t job, Py_ssize_t stage, tick_t time) noexcept nogil:
    cdef const Shop* shop = floor.shop
    cdef Traveller* traveller = floor.jobs + job
    cdef Py_ssize_t m = shop.n_machines, before = stage - 1
    cdef Operation* op = floor.cells + job * m + stage
    while before >= 0 and not visits(shop, job, before):
        before -= 1
    if traveller.held_at != NOBODY:
        leave_machine(floor, job, before, time)
    elif before >= 0 and floor.has_place[job * m + before]:
        floor.gaps[before].free_places += 1
        give_places(floor, before, time)
    traveller.stage = next_visit(shop, job, stage)
    traveller.arrival = op.end + min_wait(shop.rules, job, stage)
    op.leave = earliest_leave(shop, job, op, traveller.stage < m)
    if floor.has_place[job * m + stage] or not needs_place(shop, job, stage):
        leave_machine(floor, job, stage, time)
    else:
        traveller.held_at = stage
        if not floor.lists_are_given:
            push_event(&floor.events, op.leave, (m + stage) * shop.n_jobs + job)
    if traveller.stage < m:
        call_next(floor, traveller.stage, floor.cells[job * m + traveller.stage].machine)


cdef void open_floor(Floor* floor) noexcept nogil:
    cdef const Shop* shop = floor.shop
    cdef const Rules* rules = shop.rules
    cdef Py_ssize_t n = shop.n_jobs, stage, turn, machine
    cdef job_t job
    clear_state(rules, floor.state)
    memset(floor.has_place, 0, n * shop.n_machines)
    memcpy(floor.next_on, floor.first_on, rules.n_machines * sizeof(job_t))
    for job in range(n):
        floor.jobs[job] = Traveller(next_visit(shop, job, -1), NOBODY, shop.release[job])
    for stage in range(shop.n_machines):
        floor.gaps[stage] = Gap(floor.gaps[stage].waiting_list, 0, 0, rules.stages[stage].buffer)
        for turn in range(n if floor.lists_are_given else 0):
            if needs_place(shop, floor.routing[stage * n + turn], stage):
                join_list(floor, floor.routing[stage * n + turn], stage, 0)
        for machine in range(rules.stages[stage].n_machines):
            call_next(floor, stage, rules.stages[stage].first_machine + machine)


cdef bint play_through(Floor* floor) noexcept nogil:
    """Returns False if some jobs would wait for each other for ever."""
    cdef const Shop* shop = floor.shop
    cdef Py_ssize_t stage
    cdef Event event
    cdef job_t job
    open_floor(floor)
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


cdef Py_ssize_t route_of(
    const Shop* shop, const Operation* cells, job_t job, Operation* route
) noexcept nogil:
    """Copy a job's operations, and return how many there are."""
    cdef Py_ssize_t stage, count = 0
    for stage in range(shop.n_machines):
        if visits(shop, job, stage):
            route[count] = cells[job * shop.n_machines + stage]
            count += 1
    return count


cdef bint follow_routing(Floor* floor, Operation* route) noexcept nogil:
    """Put operations off until every maximum wait is kept. If that fails, none is put off."""
    cdef const Shop* shop = floor.shop
    cdef Py_ssize_t size = shop.n_jobs * shop.n_machines
    cdef Py_ssize_t passes_left = min(PASSES_PER_JOB * shop.n_jobs, MOST_TIMED // size)
    passes_left += MOST_DELAYS
    release_holds(floor)
    if not play_through(floor):
        return False
    while shop.rules.has_max_waits and raise_holds(floor, route):
        passes_left -= 1
        if not play_through(floor):
            return False
        if passes_left == 0:
            release_holds(floor)
            return play_through(floor)
    return True


cdef void release_holds(Floor* floor) noexcept nogil:
    cdef Py_ssize_t m = floor.shop.n_machines, cell
    for cell in range(floor.shop.n_jobs * m):
        floor.holds[cell] = pinned_start(floor.shop, cell // m, cell % m)


cdef bint raise_holds(Floor* floor, Operation* route) noexcept nogil:
    cdef const Shop* shop = floor.shop
    cdef bint is_raised = False
    cdef Py_ssize_t count, index
    cdef tick_t* hold
    cdef job_t job
    for job in range(shop.n_jobs):
        count = route_of(shop, floor.cells, job, route)
        for index in range(count):
            route[index].not_before = floor.holds[job * shop.n_machines + route[index].stage]
        if hold_back(shop, job, route, count):
            is_raised = True
            for index in range(count):
                hold = floor.holds + job * shop.n_machines + route[index].stage
                hold[0] = min(route[index].not_before, shop.horizon)
    return is_raised
