# See scoring.pxd.

cdef enum:
    SHORTS = VEC_BYTES // 2  # 16-bit lanes in a vector


cdef inline void score_vector(
    const Scoring* scoring, const uint32_t* gaps, const uint16_t* times, const uint16_t* setups,
    bint has_setups, bint is_blocking, vec* sums,
) noexcept nogil:
    """The weighted delays of one vector of children, and their squared misses of slack."""
    cdef const uint16_t* weights = scoring.machines
    cdef Py_ssize_t machine
    cdef vec delay = v_load(setups) if has_setups else v_zero(), time = v_load(times)
    cdef vec delays = u16_multiply_high(delay, v_load(weights)), misses = v_zero()
    cdef vec arrival, gap, wait, miss, wanted
    for machine in range(1, scoring.n_machines):
        weights += 3 * BLOCK
        arrival, gap = u16_add_saturated(delay, time), u16_splat_pair(gaps[machine])
        delay = v_excess(arrival, gap, 2)
        wait = v_excess(gap, arrival, 2)
        if has_setups:
            delay = v_max(delay, v_load(setups + machine * BLOCK), 2)
            wait = v_excess(u16_add_saturated(gap, delay), arrival, 2)
        delays = u16_add_saturated(delays, u16_multiply_high(delay, v_load(weights)))
        wanted = v_load(weights + BLOCK)
        if is_blocking:  # The job waits on the machine before, and too much slack blocks the next.
            gap = u16_add_saturated(wait, time)
            miss = v_add(v_excess(wanted, gap, 2), v_excess(gap, wanted, 2), 2)
        time = v_load(times + machine * BLOCK)
        if not is_blocking:
            miss = v_excess(v_excess(wanted, time, 2), wait, 2)
        miss = u16_multiply_high(miss, u16_multiply_high(miss, v_load(weights + 2 * BLOCK)))
        misses = u16_add_saturated(misses, miss)
    sums[0], sums[1] = delays, misses


cdef inline void score_blocks(
    const Scoring* scoring, const uint32_t* gaps, const uint16_t* setups, float base, float cutoff,
    float* guides, uint16_t* below, bint has_setups, bint is_blocking, bint is_tied,
) noexcept nogil:
    cdef Py_ssize_t block, part, half, cell, column
    cdef const uint16_t* own_setups
    cdef unsigned lanes
    cdef vec sums[2]
    cdef fvec guide
    for block in range(scoring.n_blocks):
        lanes = 0
        for part in range(BLOCK // SHORTS):
            cell = block * scoring.n_machines * BLOCK + part * SHORTS
            own_setups = setups + cell if has_setups else NULL
            if is_tied:
                score_tied_vector(scoring, gaps, cell, own_setups, sums)
            else:
                score_vector(
                    scoring, gaps, scoring.times + cell, own_setups, has_setups, is_blocking, sums
                )
            for half in range(2):
                column = block * BLOCK + part * SHORTS + half * VEC_FLOATS
                guide = f_add(f_load(scoring.constant + column), f_splat(base))
                guide = f_add_product(guide, f_from_u16(sums[0], half), scoring.delay_unit)
                guide = f_add_product(guide, f_from_u16(sums[1], half), scoring.slack_unit)
                f_store(guides + column, guide)
                lanes |= f_below(guide, f_splat(cutoff)) << column % BLOCK
        below[block] = <uint16_t>lanes


cdef void score(
    const Scoring* shared, const uint32_t* gaps, const uint16_t* setups, float base, float cutoff,
    float* guides, uint16_t* below,
) noexcept nogil:
    cdef Scoring scoring = shared[0]  # A copy, so that stores cannot force a reload of its fields.
    if scoring.until_ready != NULL:
        score_blocks(
            &scoring, gaps, setups, base, cutoff, guides, below, setups != NULL, False, True
        )
    elif setups == NULL and scoring.is_blocking:
        score_blocks(&scoring, gaps, setups, base, cutoff, guides, below, False, True, False)
    elif setups == NULL:
        score_blocks(&scoring, gaps, setups, base, cutoff, guides, below, False, False, False)
    elif scoring.is_blocking:
        score_blocks(&scoring, gaps, setups, base, cutoff, guides, below, True, True, False)
    else:
        score_blocks(&scoring, gaps, setups, base, cutoff, guides, below, True, False, False)
