# The bidirectional beam search's inner loops, with one child in each lane. See nodes.pxd.

cdef enum:
    # A block's vectors are independent chains, which hides each one's latency.
    CHAINS = BLOCK // VEC_FLOATS


cdef void end_bounds(const BranchEnd* branch, float* bounds) noexcept nogil:
    cdef Py_ssize_t block, machine, chain
    cdef const float* times
    cdef fvec end[CHAINS]
    cdef fvec bound[CHAINS]
    cdef fvec start
    for block in range(branch.n_columns // BLOCK):
        times = branch.times + block * BLOCK
        for chain in range(CHAINS):
            end[chain] = f_load(branch.release + block * BLOCK + chain * VEC_FLOATS)
            bound[chain] = f_splat(0)
        for machine in range(branch.n_machines):
            for chain in range(CHAINS):
                start = f_max(end[chain], f_splat(branch.front[machine]))
                bound[chain] = f_max(bound[chain], f_add(start, f_splat(branch.beyond[machine])))
                end[chain] = f_add(
                    start, f_load(times + machine * branch.step + chain * VEC_FLOATS)
                )
        for chain in range(CHAINS):
            f_store(bounds + block * BLOCK + chain * VEC_FLOATS, bound[chain])


cdef bint prefers_second(
    const BranchEnd* branch, const float* floors, float* first, float* second
) noexcept nogil:
    cdef Py_ssize_t chain, block, column, lane
    cdef fvec ceiling = f_splat(branch.ceiling), one = f_splat(1), balance, total, a, b
    cdef float balances[BLOCK]
    cdef float totals[BLOCK]
    cdef float more = 0, larger = 0
    for chain in range(CHAINS):
        balance = total = f_splat(0)
        for block in range(branch.n_columns // BLOCK):
            column = block * BLOCK + chain * VEC_FLOATS
            a = f_min(f_max(f_load(first + column), f_load(floors + column)), ceiling)
            b = f_min(f_max(f_load(second + column), f_load(floors + column)), ceiling)
            f_store(first + column, a)
            f_store(second + column, b)
            total = f_add(total, f_subtract(a, b))
            # Bounds are whole, so this counts those under the ceiling.
            a, b = f_min(f_subtract(ceiling, a), one), f_min(f_subtract(ceiling, b), one)
            balance = f_add(balance, f_subtract(a, b))
        f_store(balances + chain * VEC_FLOATS, balance)
        f_store(totals + chain * VEC_FLOATS, total)
    for lane in range(BLOCK):  # In the same order on every backend.
        more, larger = more + balances[lane], larger + totals[lane]
    return more > 0 or (more == 0 and larger < 0)


cdef inline void block_guides(
    const BranchEnd* branch, Py_ssize_t first, fvec* guides
) noexcept nogil:
    """The soft maximum and the slack, for the columns from `first`."""
    cdef Py_ssize_t machine, chain
    cdef const float* times = branch.times + first
    cdef fvec end[CHAINS]
    cdef fvec bound_excess[CHAINS]
    cdef fvec slack[CHAINS]
    cdef fvec start, after, term
    for chain in range(CHAINS):
        end[chain] = f_load(branch.release + first + chain * VEC_FLOATS)
        bound_excess[chain] = slack[chain] = f_splat(0)
    for machine in range(branch.n_machines):
        for chain in range(CHAINS):
            start = f_max(end[chain], f_splat(branch.front[machine]))
            after = f_add(start, f_load(times + machine * branch.step + chain * VEC_FLOATS))
            term = f_max(f_add(start, f_splat(branch.bound_excess[machine])), f_splat(0))
            term = f_multiply(term, f_splat(branch.unit))
            term = f_multiply(term, term)
            bound_excess[chain] = f_add(bound_excess[chain], f_multiply(term, term))
            if machine:
                term = f_excess(f_add(end[chain], f_splat(branch.slack_gap)), after)
                slack[chain] = f_add(slack[chain], f_multiply(term, term))
            end[chain] = after
    for chain in range(CHAINS):
        term = f_multiply(f_sqrt(f_sqrt(bound_excess[chain])), f_splat(1 / branch.unit))
        guides[chain] = f_add_product(term, slack[chain], branch.slack_price)


cdef void end_guides(
    const BranchEnd* branch, const float* bounds, float shared, float cutoff, float* guides,
    uint16_t* passed,
) noexcept nogil:
    cdef Py_ssize_t block, chain, column
    cdef unsigned feasible, below
    cdef fvec block_guide[CHAINS]
    cdef fvec guide
    for block in range(branch.n_columns // BLOCK):
        feasible = below = 0
        for chain in range(CHAINS):
            column = block * BLOCK + chain * VEC_FLOATS
            feasible |= f_below(f_load(bounds + column), f_splat(branch.ceiling)) << column % BLOCK
        if feasible:
            block_guides(branch, block * BLOCK, block_guide)
            for chain in range(CHAINS):
                column = block * BLOCK + chain * VEC_FLOATS
                guide = f_subtract(f_splat(shared), f_load(branch.bonus + column))
                guide = f_add_product(guide, f_load(bounds + column), branch.bound_price)
                guide = f_add(guide, block_guide[chain])
                f_store(guides + column, guide)
                below |= f_below(guide, f_splat(cutoff)) << column % BLOCK
        passed[block] = <uint16_t>(feasible & below)
