# A whole timetable, as arrays. It is first worked out as an Operation for each job and stage.

cdef void operations_by_job(
    const Shop* shop, const job_t* order, Operation* cells, void* scratch
) noexcept nogil:
    cdef Operation* route = route_in(shop, scratch)
    cdef Py_ssize_t position, index
    clear_state(shop.rules, <tick_t*>scratch)
    for position in range(shop.n_jobs):
        for index in range(append_job(shop, <tick_t*>scratch, order[position], route)):
            cells[order[position] * shop.n_machines + route[index].stage] = route[index]


cdef void operations_by_stage(
    const Shop* shop, const job_t* order, Operation* cells, void* scratch
) noexcept nogil:
    cdef Py_ssize_t n_jobs = shop.n_jobs, stage, index
    cdef Pass run
    lay_out_pass(shop, &run, <char*>scratch)
    begin_pass(shop, &run, order, n_jobs)
    for stage in range(shop.n_machines):
        line_up(shop, &run, stage, n_jobs)
        serve_stage(shop, &run, stage, n_jobs)
        for index in range(n_jobs):
            cells[run.queue[index].job * shop.n_machines + stage] = run.operations[index]


cdef cost_t cost_of_operations(
    const Shop* shop, const Operation* cells, Operation* route
) noexcept nogil:
    cdef tick_t costs[2]
    cdef tick_t violation = 0, setup
    cdef Py_ssize_t count, index
    cdef job_t job
    costs[0] = costs[1] = 0
    for job in range(shop.n_jobs):
        count, setup = route_of(shop, cells, job, route), 0
        for index in range(count):
            setup += route[index].setup
        add_job_cost(shop, costs, job, route[count - 1].end if count else shop.release[job], setup)
        violation += violation_of(shop, job, route, count)
    return penalised(shop.rules, objective_cost(shop.rules, costs), violation)


cdef void fill_tables(const Shop* shop, const Operation* cells, tick_t* tables) noexcept nogil:
    cdef Py_ssize_t size = shop.n_jobs * shop.n_machines, cell, stage
    cdef const Operation* op
    cdef tick_t* at
    for cell in range(size):
        op, at, stage = cells + cell, tables + cell, cell % shop.n_machines
        if visits(shop, cell // shop.n_machines, stage):
            at[0], at[size], at[2 * size], at[3 * size] = op.setup_start, op.setup, op.start, op.end
            at[4 * size], at[6 * size], at[7 * size] = op.leave, op.time, op.joins
            at[5 * size] = op.machine - shop.rules.stages[stage].first_machine


def timetable(shop_capsule, order, routing, bint places_as_they_end=False):
    """The Tables and the cost of an order, or of a routing if that is not None.

    The jobs get a buffer's places in the routing's order, or else as they end. A routing that leads
    to a deadlock, or that has a job on a machine that cannot run it, is a ValueError.
    """
    cdef const Shop* shop = <const Shop*>PyCapsule_GetPointer(shop_capsule, "shop")
    cdef Py_ssize_t size = shop.n_jobs * shop.n_machines
    cdef const job_t* jobs = <job_t*>data_of(order, shop.n_jobs, sizeof(job_t))
    cdef Arena arena = Arena()
    cdef void* scratch = arena.take(scratch_bytes(shop), 1)
    cdef Operation* cells = <Operation*>arena.take(size, sizeof(Operation))
    cdef Operation* route = <Operation*>arena.take(shop.n_machines, sizeof(Operation))
    arrays = np.full((len(Tables._fields), shop.n_jobs, shop.n_machines), -1, dtype=np.int64)
    cdef tick_t* tables = <tick_t*>data_of(arrays, arrays.size, sizeof(tick_t))
    cdef bint is_routed = routing is not None, has_ended = True
    cdef Floor floor
    cdef cost_t cost
    if is_routed:
        floor.shop, floor.cells, floor.lists_are_given = shop, cells, not places_as_they_end
        lay_out_floor(&floor, arena, <job_t*>data_of(routing, 3 * size, sizeof(job_t)))
    with nogil:
        if is_routed:
            has_ended = follow_routing(&floor, route)
        elif shop.rules.by_stage:
            operations_by_stage(shop, jobs, cells, scratch)
        else:
            operations_by_job(shop, jobs, cells, scratch)
        fill_tables(shop, cells, tables)
        cost = cost_of_operations(shop, cells, route) if has_ended else 0
    if not has_ended:
        raise ValueError("the machines' sequences block each other: no job can go on")
    return Tables(*arrays), cost
