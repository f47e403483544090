# The bidirectional beam search's inner loops, with one child in each lane. See Side in _types.pxd.

cdef enum:
    # A block's vectors are independent chains, which hides each one's latency.
    CHAINS = BLOCK // VEC_FLOATS


cdef void side_bounds(const Side* side, float* bounds) noexcept nogil:
    cdef Py_ssize_t block, machine, chain
    cdef const float* times
    cdef fvec end[CHAINS]
    cdef fvec bound[CHAINS]
    cdef fvec start
    for block in range(side.n_columns // BLOCK):
        times = side.times + block * BLOCK
        for chain in range(CHAINS):
            end[chain] = f_load(side.release + block * BLOCK + chain * VEC_FLOATS)
            bound[chain] = f_splat(0)
        for machine in range(side.n_machines):
            for chain in range(CHAINS):
                start = f_max(end[chain], f_splat(side.front[machine]))
                bound[chain] = f_max(bound[chain], f_add(start, f_splat(side.beyond[machine])))
                end[chain] = f_add(start, f_load(times + machine * side.step + chain * VEC_FLOATS))
        for chain in range(CHAINS):
            f_store(bounds + block * BLOCK + chain * VEC_FLOATS, bound[chain])


cdef void side_waste(const Side* side, float* waste) noexcept nogil:
    cdef Py_ssize_t block, machine, chain
    cdef const float* times
    cdef fvec end[CHAINS]
    cdef fvec total[CHAINS]
    cdef fvec start, idle
    for block in range(side.n_columns // BLOCK):
        times = side.times + block * BLOCK
        for chain in range(CHAINS):
            end[chain] = f_load(side.release + block * BLOCK + chain * VEC_FLOATS)
            total[chain] = f_splat(0)
        for machine in range(side.n_machines):
            for chain in range(CHAINS):
                start = f_max(end[chain], f_splat(side.front[machine]))
                idle = f_add(start, f_splat(side.idle[machine] - side.front[machine]))
                end[chain] = f_add(start, f_load(times + machine * side.step + chain * VEC_FLOATS))
                total[chain] = f_add(total[chain], f_divide(idle, f_max(end[chain], f_splat(1))))
        for chain in range(CHAINS):
            f_store(waste + block * BLOCK + chain * VEC_FLOATS, total[chain])
