# See listing.pxd. A backend with narrow vectors takes all steps once for each part of the lanes.

# Left to itself, a compiler shares one `time_on` among the loops, which makes them half as fast.
cdef extern from *:
    """
    #if defined(__GNUC__) && defined(__OPTIMIZE__)
    #undef CYTHON_INLINE
    #define CYTHON_INLINE inline __attribute__((always_inline))
    #endif
    """

cdef enum:
    WORDS = VEC_BYTES // 2
    # So many jobs' ends are looked up before any is read as a vector, which would stall.
    WARPED_AT_ONCE = 8

cdef uint16_t[BLOCK] LANE_BITS = [1 << lane for lane in range(BLOCK)]

cdef struct Machine:
    vec free
    vec family

# Of an operation on one machine, or on the best so far.
cdef struct Timing:
    vec start
    vec end
    vec setup
    vec score
    vec machine

# What is constant in a specialised loop.
cdef struct Shape:
    Py_ssize_t n_machines
    Py_ssize_t row_length  # 0 without changeovers
    bint is_simple  # Its changeovers are anticipatory, and it has no own clocks.


cdef inline vec lanes_in(const Lanes* lanes, Py_ssize_t first) noexcept nogil:
    return v_load(lanes.of + first)


cdef inline void set_lanes(Lanes* lanes, Py_ssize_t first, vec mask, vec value) noexcept nogil:
    v_store(lanes.of + first, v_select(mask, value, lanes_in(lanes, first)))


cdef inline vec plus(vec time, pair_t span) noexcept nogil:
    return u16_add_saturated(time, u16_splat_pair(span))


cdef inline vec lanes_of(pair_t lanes, vec bits) noexcept nogil:
    return u16_equal(v_and(u16_splat_pair(lanes), bits), bits)


cdef inline Machine machine_in(const Lanes* state, Py_ssize_t first, Py_ssize_t at) noexcept nogil:
    cdef Machine machine
    machine.free = lanes_in(state + 2 * at, first)
    machine.family = lanes_in(state + 2 * at + 1, first)
    return machine


cdef inline vec arrival_at(const Visit* visit, vec end) noexcept nogil:
    return v_excess(plus(end, visit.wait), u16_splat_pair(visit.overlap), 2)


cdef inline void time_on_own_clock(
    const ListShop* shop, const OwnClock* clock, pair_t time, vec free, Timing* timing
) noexcept nogil:
    """`timing` comes with the job's arrival as its start. Only a buffer needs the true one."""
    cdef vec stop, is_clear
    cdef vec start = u16_add_saturated(u16_look_up(clock.worked, free), timing.setup)
    if shop.has_buffers:
        timing.start = v_max(v_max(free, u16_look_up(clock.reached, start), 2), timing.start, 2)
    start = v_max(start, u16_look_up(clock.worked, timing.start), 2)
    if clock.next_stop != NULL:
        stop = u16_look_up(clock.next_stop, start)
        is_clear = u16_equal(v_excess(plus(start, time), stop, 2), v_zero())
        start = v_select(is_clear, start, stop)
    timing.end = u16_look_up(clock.reached, plus(start, time))


cdef inline Timing time_on(
    const ListShop* shop, const ListStage* stage, Shape shape, Py_ssize_t index, Machine machine,
    job_t job, vec arrival,
) noexcept nogil:
    cdef pair_t time = stage.times[job * shape.n_machines + index]
    cdef Timing timing
    cdef vec setup = v_zero(), free = machine.free
    timing.setup, timing.start, timing.machine = setup, arrival, u16_splat_pair(index * 0x10001)
    if shape.row_length:
        setup = u16_look_up_bytes(
            stage.setups + index * shop.table_size + stage.visits[job].first_setup,
            shape.row_length, machine.family,
        )
        timing.setup = u16_multiply_high(setup, u16_splat_pair(shop.setup_unit))
    if not (shape.is_simple or shop.anticipatory):
        free = v_max(free, arrival, 2)
    if shape.is_simple or stage.clocks == NULL or stage.clocks[index].worked == NULL:
        free = u16_add_saturated(free, timing.setup) if shape.row_length else free
        timing.start = v_max(free, arrival, 2)
        timing.end = plus(timing.start, time)
    else:
        time_on_own_clock(shop, stage.clocks + index, time, free, &timing)
    timing.score = timing.end
    if shape.row_length:
        setup = u16_multiply_high(setup, u16_splat_pair(shop.penalty_unit))
        timing.score = u16_add_saturated(timing.end, setup)
    return timing


cdef inline void keep_better(Timing* best, Timing other, Shape shape) noexcept nogil:
    cdef vec score = u16_min(best.score, other.score)
    cdef vec stays = u16_equal(score, best.score)
    best.score, best.machine = score, v_select(stays, best.machine, other.machine)
    best.start = v_select(stays, best.start, other.start)
    best.end = v_select(stays, best.end, other.end) if shape.row_length else score
    best.setup = v_select(stays, best.setup, other.setup) if shape.row_length else other.setup


cdef inline vec is_machine(vec chosen, Py_ssize_t index, vec active) noexcept nogil:
    return v_and(active, u16_equal(chosen, u16_splat_pair(index * 0x10001)))


cdef inline void serve_in_registers(
    const ListShop* shop, const ListRun* run, Py_ssize_t first, Py_ssize_t number,
    const Step* step, const Step* stop, Shape shape,
) noexcept nogil:
    """All steps at one stage. `shape` has a constant number of machines."""
    cdef ListStage stage = shop.stages[number]
    cdef Lanes* state = run.state + 2 * stage.first_machine
    cdef Machine machines[FEW_MACHINES]
    cdef vec bits = v_load(LANE_BITS + first), setups = v_zero(), active, arrival, is_taken
    cdef const Visit* visit
    cdef Timing best, other
    cdef Py_ssize_t index
    for index in range(shape.n_machines):
        machines[index] = machine_in(state, first, index)
    while step < stop:
        visit = stage.visits + step.job
        active = lanes_of(step.lanes & visit.lanes, bits)
        arrival = arrival_at(visit, lanes_in(run.ends + step.job, first))
        best = time_on(shop, &stage, shape, 0, machines[0], step.job, arrival)
        for index in range(1, shape.n_machines):
            other = time_on(shop, &stage, shape, index, machines[index], step.job, arrival)
            keep_better(&best, other, shape)
        for index in range(shape.n_machines):
            is_taken = is_machine(best.machine, index, active) if shape.n_machines > 1 else active
            machines[index].free = v_select(is_taken, best.end, machines[index].free)
            if shape.row_length:
                machines[index].family = v_select(
                    is_taken, u16_splat_pair(visit.family), machines[index].family
                )
        set_lanes(run.ends + step.job, first, active, best.end)
        if shape.row_length:
            setups = u16_add_saturated(setups, v_and(active, best.setup))
        step += 1
    for index in range(shape.n_machines):
        v_store(state[2 * index].of + first, machines[index].free)
        v_store(state[2 * index + 1].of + first, machines[index].family)
    v_store(run.setups[number].of + first, setups)


cdef inline void serve_few_machines(
    const ListShop* shop, const ListRun* run, Py_ssize_t first, Py_ssize_t number,
    const Step* step, const Step* stop, Py_ssize_t row_length,
) noexcept nogil:
    cdef Py_ssize_t count = shop.stages[number].n_machines
    if count == 1:
        serve_in_registers(shop, run, first, number, step, stop, Shape(1, row_length, True))
    elif count == 2:
        serve_in_registers(shop, run, first, number, step, stop, Shape(2, row_length, True))
    elif count == 3:
        serve_in_registers(shop, run, first, number, step, stop, Shape(3, row_length, True))
    else:
        serve_in_registers(
            shop, run, first, number, step, stop, Shape(FEW_MACHINES, row_length, True)
        )


cdef inline Timing best_machine(
    const ListShop* shop, const ListRun* run, Py_ssize_t first, Py_ssize_t number, job_t job,
    vec active,
) noexcept nogil:
    """Time a job at any stage, and move its end on."""
    cdef const ListStage* stage = shop.stages + number
    cdef const Lanes* state = run.state + 2 * stage.first_machine
    cdef Shape shape = Shape(stage.n_machines, shop.row_length * (stage.setups != NULL), False)
    cdef vec arrival = arrival_at(stage.visits + job, lanes_in(run.ends + job, first))
    cdef Py_ssize_t index
    cdef Timing other, best
    best = time_on(shop, stage, shape, 0, machine_in(state, first, 0), job, arrival)
    for index in range(1, stage.n_machines):
        other = time_on(shop, stage, shape, index, machine_in(state, first, index), job, arrival)
        keep_better(&best, other, shape)
    set_lanes(run.ends + job, first, active, best.end)
    set_lanes(
        run.setups + number, first, active,
        u16_add_saturated(lanes_in(run.setups + number, first), best.setup),
    )
    return best


cdef inline void occupy(
    Lanes* state, Py_ssize_t first, const ListStage* stage, job_t job, vec active, vec chosen,
    vec leave,
) noexcept nogil:
    cdef vec is_taken, family = u16_splat_pair(stage.visits[job].family)
    cdef Py_ssize_t index
    state += 2 * stage.first_machine
    for index in range(stage.n_machines):
        is_taken = is_machine(chosen, index, active)
        set_lanes(state + 2 * index, first, is_taken, leave)
        set_lanes(state + 2 * index + 1, first, is_taken, family)


cdef void serve_stage(
    const ListShop* shared_shop, const ListRun* shared_run, Py_ssize_t first, Py_ssize_t number,
    const Step* step, const Step* stop,
) noexcept nogil:
    # Copies, so that stores cannot force their fields to be reloaded.
    cdef ListShop shop = shared_shop[0]
    cdef ListRun run = shared_run[0]
    cdef const ListStage* stage = shop.stages + number
    cdef bint is_few = stage.n_machines <= FEW_MACHINES and stage.clocks == NULL
    cdef vec active, family = machine_in(run.state, first, stage.first_machine).family
    cdef const Step* steps = step
    cdef Timing best
    if is_few and stage.setups == NULL:
        serve_few_machines(&shop, &run, first, number, step, stop, 0)
    elif is_few and shop.anticipatory and shop.row_length == SHORT_ROW:
        serve_few_machines(&shop, &run, first, number, step, stop, SHORT_ROW)
    elif is_few and stage.n_machines == 1 and shop.anticipatory:
        serve_in_registers(&shop, &run, first, number, step, stop, Shape(1, shop.row_length, True))
    elif is_few and stage.n_machines == 1:
        serve_in_registers(&shop, &run, first, number, step, stop, Shape(1, shop.row_length, False))
    else:
        while step < stop:
            if stage.visits[step.job].lanes:
                active = lanes_of(step.lanes, v_load(LANE_BITS + first))
                best = best_machine(&shop, &run, first, number, step.job, active)
                occupy(run.state, first, stage, step.job, active, best.machine, best.end)
            step += 1
    if stage.is_never_idle:
        close_gaps(shared_shop, shared_run, first, number, family, steps, stop)


cdef void close_gaps(
    const ListShop* shared_shop, const ListRun* run, Py_ssize_t first, Py_ssize_t number,
    vec family, const Step* step, const Step* stop,
) noexcept nogil:
    """Time a stage's one machine again, so that it ends as before and never stands idle."""
    cdef ListShop shop = shared_shop[0]
    cdef ListStage stage = shop.stages[number]
    cdef Lanes* ends = run.ends
    cdef Shape shape = Shape(1, shop.row_length * (stage.setups != NULL), True)
    cdef vec active, end, busy = plus(lanes_in(run.setups + number, first), stage.load)
    cdef Machine machine
    machine.free = v_excess(lanes_in(run.state + 2 * stage.first_machine, first), busy, 2)
    machine.family = family
    while step < stop:
        active = lanes_of(step.lanes & stage.visits[step.job].lanes, v_load(LANE_BITS + first))
        end = time_on(&shop, &stage, shape, 0, machine, step.job, v_zero()).end
        set_lanes(ends + step.job, first, active, end)
        machine.free = v_select(active, end, machine.free)
        family = u16_splat_pair(stage.visits[step.job].family)
        machine.family = v_select(active, family, machine.family)
        step += 1


cdef inline vec enter_buffer(
    Lanes* state, Py_ssize_t first, const ListStage* stage, vec active, vec next_start
) noexcept nogil:
    """When the job can leave its machine. The places stay in the order in which they are free."""
    cdef Lanes* places = state + stage.first_place
    cdef vec soonest = lanes_in(places, first), following
    cdef vec carried = v_max(soonest, next_start, 2)
    cdef Py_ssize_t place
    for place in range(1, stage.n_places):
        following = lanes_in(places + place, first)
        set_lanes(places + place - 1, first, active, u16_min(carried, following))
        carried = v_max(carried, following, 2)
    set_lanes(places + stage.n_places - 1, first, active, carried)
    return u16_min(soonest, next_start)


cdef inline void place_job(
    const ListShop* shop, const ListRun* run, Py_ssize_t first, job_t job, vec active
) noexcept nogil:
    """Time the whole route, and then go back along it: a later start may hold an earlier one."""
    cdef const ListStage* stage
    cdef Placed* placed
    cdef vec next_start = v_zero(), end, delay
    cdef Timing best
    cdef Py_ssize_t number
    for number in range(shop.n_stages):
        if shop.stages[number].visits[job].lanes:
            best, placed = best_machine(shop, run, first, number, job, active), run.placed + number
            v_store(placed.start.of + first, best.start)
            v_store(placed.end.of + first, best.end)
            v_store(placed.machine.of + first, best.machine)
    for number in range(shop.n_stages - 1, -1, -1):
        stage, placed = shop.stages + number, run.placed + number
        if not stage.visits[job].lanes:
            continue
        end = lanes_in(&placed.end, first)
        delay = v_excess(next_start, plus(end, stage.visits[job].max_wait), 2)
        if stage.n_places > 0:
            next_start = enter_buffer(run.state, first, stage, active, next_start)
        end = v_add(end, delay, 2)
        end = v_max(end, next_start, 2) if stage.n_places >= 0 else end
        occupy(run.state, first, stage, job, active, lanes_in(&placed.machine, first), end)
        next_start = v_add(lanes_in(&placed.start, first), delay, 2)


cdef void serve_jobs(
    const ListShop* shared_shop, const ListRun* shared_run, Py_ssize_t first, const Step* step,
    const Step* stop,
) noexcept nogil:
    cdef ListShop shop = shared_shop[0]
    cdef ListRun run = shared_run[0]
    while step < stop:
        place_job(&shop, &run, first, step.job, lanes_of(step.lanes, v_load(LANE_BITS + first)))
        step += 1


cdef void take_steps(
    const ListShop* shop, const ListRun* run, const Step* steps, Py_ssize_t count
) noexcept nogil:
    cdef Py_ssize_t part, first, index, job
    for part in range(BLOCK // WORDS):
        first = part * WORDS
        for index in range(count):
            job = steps[index].job
            v_store(run.ends[job].of + first, u16_splat_pair(shop.release[job]))
        for index in range(shop.n_stages):
            v_store(run.setups[index].of + first, v_zero())
            if not shop.goes_by_job:
                serve_stage(shop, run, first, index, steps, steps + count)
        if shop.goes_by_job:
            serve_jobs(shop, run, first, steps, steps + count)


cdef inline fvec floats_in(const Lanes* lanes, Py_ssize_t chain) noexcept nogil:
    return f_from_u16(lanes_in(lanes, chain // 2 * WORDS), chain % 2)


cdef inline void add_term(
    const ListGuide* guide, job_t job, const Lanes* ends, const float* warped, fvec* sums
) noexcept nogil:
    cdef const float* row = guide.terms + job * guide.row_length
    cdef Py_ssize_t chain, field = 1
    cdef fvec times[CHAINS]
    cdef fvec terms[CHAINS]
    cdef fvec excess
    for chain in range(CHAINS):
        if warped == NULL:
            times[chain] = floats_in(ends, chain)
        else:
            times[chain] = f_load(warped + chain * VEC_FLOATS)
        terms[chain] = f_multiply(times[chain], f_splat(row[0]))
    while field < guide.row_length:
        for chain in range(CHAINS):
            excess = f_max(f_subtract(times[chain], f_splat(row[field])), f_splat(0))
            terms[chain] = f_add_product(terms[chain], excess, row[field + 1])
        field += 2
    for chain in range(CHAINS):
        sums[chain] = f_add(sums[chain], terms[chain])


cdef void add_terms(
    const ListGuide* shared, const Lanes* ends, const job_t* jobs, Py_ssize_t count,
    float* totals,
) noexcept nogil:
    cdef ListGuide guide = shared[0]
    cdef float warped[WARPED_AT_ONCE][BLOCK]
    cdef fvec sums[CHAINS]
    cdef Py_ssize_t chain, index, lane, size
    for chain in range(CHAINS):
        sums[chain] = f_splat(0)
    for index in range(count if guide.warped == NULL else 0):
        add_term(&guide, jobs[index], ends + jobs[index], NULL, sums)
    while guide.warped != NULL and count > 0:
        size = min(count, <Py_ssize_t>WARPED_AT_ONCE)
        for index in range(size):
            for lane in range(BLOCK):
                warped[index][lane] = guide.warped[ends[jobs[index]].of[lane]]
        for index in range(size):
            add_term(&guide, jobs[index], ends + jobs[index], warped[index], sums)
        jobs, count = jobs + size, count - size
    for chain in range(CHAINS):
        f_store(totals + chain * VEC_FLOATS, sums[chain])


cdef ListKernel LIST_KERNEL = ListKernel(take_steps, add_terms)
