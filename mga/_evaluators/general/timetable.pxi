# An order's whole timetable, as arrays.

cdef struct Table:
    # Each is [job][stage].
    tick_t* setup_start
    tick_t* setup
    tick_t* start
    tick_t* end
    tick_t* leave
    tick_t* machine


cdef void record(const Shop* shop, Table* table, job_t job, const Operation* op) noexcept nogil:
    cdef Py_ssize_t cell = job * shop.n_machines + op.stage
    table.setup_start[cell], table.setup[cell] = op.setup_start, op.setup
    table.start[cell], table.end[cell], table.leave[cell] = op.start, op.end, op.leave
    table.machine[cell] = op.machine - shop.rules.stages[op.stage].first_machine


cdef void table_by_job(
    const Shop* shop, const job_t* order, Table* table, void* scratch
) noexcept nogil:
    cdef Operation* route = route_in(shop, scratch)
    cdef Py_ssize_t position, index
    clear_state(shop.rules, <tick_t*>scratch)
    for position in range(shop.n_jobs):
        for index in range(append_job(shop, <tick_t*>scratch, order[position], route)):
            record(shop, table, order[position], route + index)


cdef void follow_order(Pass* run, const job_t* order, Py_ssize_t n_jobs) noexcept nogil:
    """Put the queue in a given order. The operations' room serves as scratch."""
    cdef Arrival* by_job = <Arrival*>run.operations
    cdef Py_ssize_t index
    for index in range(n_jobs):
        by_job[run.queue[index].job] = run.queue[index]
    for index in range(n_jobs):
        run.queue[index] = by_job[order[index]]


cdef void table_by_stage(
    const Shop* shop, const job_t* order, const job_t* routing, Table* table, void* scratch
) noexcept nogil:
    cdef Py_ssize_t n_jobs = shop.n_jobs, stage, index
    cdef const job_t* machines = NULL
    cdef Pass run
    lay_out_pass(shop, &run, <char*>scratch)
    begin_pass(shop, &run, order, n_jobs)
    for stage in range(shop.n_machines):
        if routing == NULL:
            line_up(shop, &run, stage, n_jobs)
        else:
            follow_order(&run, routing + stage * n_jobs, n_jobs)
            machines = routing + (shop.n_machines + stage) * n_jobs
        serve_stage(shop, &run, stage, n_jobs, machines)
        for index in range(n_jobs):
            if visits(shop, run.queue[index].job, stage):
                record(shop, table, run.queue[index].job, run.operations + index)


def timetable(shop_capsule, order, routing, bint places_as_they_end=False):
    """Arrays [job][stage] of setup_start, setup, start, end, leave and machine; -1 for no visit.

    `routing` is None, or for parallel machines an int32 array [2][stage][job]: the order in which
    each stage takes the jobs, and then each job's machine there. The jobs get a buffer's places
    in that order too, or else as they end. A routing that leads to a deadlock is a ValueError.
    """
    cdef const Shop* shop = <const Shop*>PyCapsule_GetPointer(shop_capsule, "shop")
    cdef Py_ssize_t size = shop.n_jobs * shop.n_machines
    cdef const job_t* jobs = <job_t*>data_of(order, shop.n_jobs, sizeof(job_t))
    cdef const job_t* routes = NULL
    cdef Arena arena = Arena()
    cdef void* scratch = arena.take(scratch_bytes(shop), 1)
    arrays = np.full((6, shop.n_jobs, shop.n_machines), -1, dtype=np.int64)
    cdef Table table
    table.setup_start = <tick_t*>data_of(arrays, 6 * size, sizeof(tick_t))
    table.setup, table.start = table.setup_start + size, table.setup_start + 2 * size
    table.end, table.leave = table.start + size, table.start + 2 * size
    table.machine = table.leave + size
    if routing is not None:
        routes = <job_t*>data_of(routing, 2 * size, sizeof(job_t))
    cdef Floor floor
    if routes != NULL and shop.rules.has_buffers:
        floor.shop, floor.table, floor.lists_are_given = shop, &table, not places_as_they_end
        open_floor(&floor, arena, routes)
        if not table_by_event(&floor):
            raise ValueError("the machines' sequences block each other: no job can go on")
        return arrays
    with nogil:
        if goes_by_stage(shop.rules):
            table_by_stage(shop, jobs, routes, &table, scratch)
        else:
            table_by_job(shop, jobs, &table, scratch)
    return arrays


def cost_of_totals(shop_capsule, ends, setups):
    """The cost of a timetable, from each job's completion and changeover time as int64."""
    cdef const Shop* shop = <const Shop*>PyCapsule_GetPointer(shop_capsule, "shop")
    cdef const tick_t* end = <tick_t*>data_of(ends, shop.n_jobs, sizeof(tick_t))
    cdef const tick_t* setup = <tick_t*>data_of(setups, shop.n_jobs, sizeof(tick_t))
    cdef tick_t costs[2]
    cdef job_t job
    costs[0] = costs[1] = 0
    for job in range(shop.n_jobs):
        add_job_cost(shop, costs, job, end[job], setup[job])
    return cost_of(shop.rules, costs)
