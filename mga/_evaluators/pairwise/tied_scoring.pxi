# The kernel for lines with ties. See scoring.pxd.


cdef inline void delay_starts(
    const Scoring* scoring, const uint32_t* gaps, const uint16_t* until_ready,
    const uint16_t* setups, vec* delays,
) noexcept nogil:
    """Down the line: when each child could start."""
    cdef Py_ssize_t machine
    cdef vec delay = v_zero()
    for machine in range(scoring.n_machines):
        if machine:
            delay = u16_add_saturated(delay, v_load(until_ready + (machine - 1) * BLOCK))
            delay = v_excess(delay, u16_splat_pair(gaps[machine]), 2)
        if setups != NULL and scoring.is_anticipatory:
            delay = v_max(delay, v_load(setups + machine * BLOCK), 2)
        elif setups != NULL:
            delay = u16_add_saturated(delay, v_load(setups + machine * BLOCK))
        delays[machine] = delay


cdef inline void score_tied_vector(
    const Scoring* scoring, const uint32_t* gaps, Py_ssize_t cell, const uint16_t* setups, vec* sums
) noexcept nogil:
    """Back up the line, where a job is put off or held by its next start."""
    cdef Py_ssize_t m = scoring.n_machines, machine, at = cell + (m - 1) * BLOCK
    cdef const uint32_t* holds = gaps + m
    cdef const uint16_t* weights = scoring.machines + 3 * BLOCK * (m - 1)
    cdef vec starts[MOST_TIED]
    delay_starts(scoring, gaps, scoring.until_ready + cell, setups, starts)
    cdef vec start = starts[m - 1], delay = start, misses = v_zero(), gap, time, held, miss
    cdef vec delays = u16_multiply_high(delay, v_load(weights))
    cdef vec leave = u16_add_saturated(delay, v_load(scoring.times + at))
    for machine in range(m - 2, -1, -1):
        at -= BLOCK
        gap, time = u16_splat_pair(gaps[machine + 1]), v_load(scoring.times + at)
        start = u16_add_saturated(start, gap)
        held = v_excess(u16_min(start, u16_splat_pair(holds[machine])), time, 2)
        start = v_max(starts[machine], v_excess(start, v_load(scoring.until_overdue + at), 2), 2)
        delay = v_max(start, held, 2)
        gap = u16_add_saturated(leave, gap)
        leave = u16_add_saturated(delay, time)
        gap = v_excess(gap, leave, 2)
        miss = v_add(
            v_excess(v_load(weights + BLOCK), gap, 2),
            u16_multiply_high(
                v_excess(gap, v_load(weights + BLOCK), 2), u16_splat_pair(scoring.surplus)
            ),
            2,
        )
        miss = u16_multiply_high(miss, u16_multiply_high(miss, v_load(weights + 2 * BLOCK)))
        misses = u16_add_saturated(misses, miss)
        weights -= 3 * BLOCK
        delays = u16_add_saturated(delays, u16_multiply_high(delay, v_load(weights)))
    sums[0], sums[1] = delays, misses
