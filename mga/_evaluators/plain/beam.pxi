# The forward beam search's inner loops, with one node in each lane.
#
# Nodes are kept in floats. Children are scored in 16 bits, from the gaps between the parent's
# machines: no machine moves on by more than the job's total time, so that fits at any size.

cdef enum:
    SHORTS = VEC_BYTES // 2  # 16-bit lanes in a vector

# What expanding a block carries from job to job, by lane.
cdef struct Parents:
    float guide[BLOCK]  # the part of a child's guide that does not depend on its job
    float inherited[BLOCK]
    float regret[BLOCK]  # the sum, over smaller open jobs, of how much smaller they are
    uint16_t n_smaller[BLOCK]


cdef inline fvec f_excess(fvec a, fvec b) noexcept nogil:
    return f_max(f_subtract(a, b), f_splat(0))


cdef inline void inherit(
    const BeamLayer* level, const Candidate* survivor, char* block, Py_ssize_t lane
) noexcept nogil:
    """Copy the parent's front to a lane, and count the survivor's job as placed."""
    cdef Py_ssize_t n_machines = level.n_machines, parent_lane = survivor.parent % BLOCK, index
    cdef const char* parent = level.parents + survivor.parent // BLOCK * level.block_bytes
    cdef const float* times = level.times + survivor.job * n_machines
    cdef const float* old_front = fronts_of(parent) + parent_lane
    cdef const float* old_work = work_of(parent, n_machines) + parent_lane
    cdef const uint16_t* old_open = open_of(parent, n_machines) + parent_lane
    cdef float* front = fronts_of(block) + lane
    cdef float* work = work_of(block, n_machines) + lane
    cdef uint16_t* open_jobs = open_of(block, n_machines) + lane
    cdef float end = level.release[survivor.job], time
    for index in range(n_machines):
        time = times[index]
        end = front[index * BLOCK] = operate[float](old_front[index * BLOCK], end, time)
        work[index * BLOCK] = old_work[index * BLOCK] + time
    for index in range(level.n_words):
        open_jobs[index * BLOCK] = old_open[index * BLOCK]
    open_jobs[survivor.job // 16 * BLOCK] &= ~(1 << survivor.job % 16)
    keys_of(block)[lane] = survivor.key ^ level.last_key[survivor.job]
    end -= level.due[survivor.job]
    inherited_of(block)[lane] = (
        survivor.inherited - level.origin + level.weight[survivor.job] * max(end, <float>0)
    )


cdef void build_nodes(
    const BeamLayer* level, const Candidate* survivors, Py_ssize_t count, Py_ssize_t apart,
    char* block,
) noexcept nogil:
    cdef Py_ssize_t lane
    if count < BLOCK:
        memset(block, 0, level.block_bytes)  # A lane with no open job has no children.
    for lane in range(count):
        inherit(level, survivors + lane * apart, block, lane)


cdef inline fvec coarse(const BeamLayer* level, fvec ticks, float limit) noexcept nogil:
    return f_min(f_add_product(f_splat(0.5), ticks, level.scale), f_splat(limit))


cdef inline vec open_lanes(const uint16_t* word, unsigned bit) noexcept nogil:
    cdef vec flag = u16_splat_pair(bit * 0x10001u)
    return u16_equal(v_and(v_load(word), flag), flag)


cdef inline unsigned open_anywhere(const uint16_t* word) noexcept nogil:
    cdef unsigned jobs = 0
    cdef Py_ssize_t lane
    for lane in range(BLOCK):
        jobs |= word[lane]
    return jobs


cdef inline void add_deferral_costs(
    const BeamLayer* level, const char* block, float* inherited
) noexcept nogil:
    cdef const uint16_t* word = open_of(block, level.n_machines)
    cdef Py_ssize_t index, part, half
    cdef unsigned jobs, bit
    cdef float charge
    cdef float* cell
    cdef vec is_open
    for index in range(level.n_words):
        jobs = open_anywhere(word)
        while jobs:
            bit = lowest_bit(jobs)
            charge = level.deferral_cost[16 * index + bit]
            jobs &= jobs - 1
            for part in range(BLOCK // SHORTS if charge else 0):
                is_open = v_subtract(v_zero(), open_lanes(word + part * SHORTS, 1u << bit), 2)
                for half in range(2):
                    cell = inherited + part * SHORTS + half * VEC_FLOATS
                    f_store(cell, f_add_product(f_load(cell), f_from_u16(is_open, half), charge))
        word += BLOCK


cdef inline void prepare_parents(
    const BeamLayer* level, const char* block, Parents* parents, uint16_t* gaps
) noexcept nogil:
    cdef Py_ssize_t n_machines = level.n_machines, machine, part, lane
    cdef const float* front = fronts_of(block)
    cdef const float* work = work_of(block, n_machines)
    cdef const float* cell
    cdef fvec inherited, guide, load, low, high
    memcpy(parents.inherited, inherited_of(block), sizeof(parents.inherited))
    if level.has_due:
        add_deferral_costs(level, block, parents.inherited)
    for part in range(BLOCK // VEC_FLOATS):
        lane = part * VEC_FLOATS
        inherited, guide = f_load(parents.inherited + lane), f_splat(0)
        for machine in range(n_machines):
            load = f_load(work + machine * BLOCK + lane)
            inherited = f_add_product(inherited, load, -level.work_discount[machine])
            guide = f_add_product(guide, load, level.work_weight[machine])
            guide = f_add_product(
                guide, f_load(front + machine * BLOCK + lane), level.front_weight[machine]
            )
        f_store(parents.inherited + lane, inherited)
        f_store(parents.guide + lane, f_add(inherited, guide))
    memset(parents.regret, 0, sizeof(parents.regret))
    memset(parents.n_smaller, 0, sizeof(parents.n_smaller))
    for part in range(BLOCK // SHORTS, n_machines * (BLOCK // SHORTS)):
        cell = front + part * SHORTS
        low = f_subtract(f_load(cell), f_load(cell - BLOCK))
        high = f_subtract(f_load(cell + VEC_FLOATS), f_load(cell + VEC_FLOATS - BLOCK))
        v_store(
            gaps + part * SHORTS,
            u16_from_floats(coarse(level, low, 65535), coarse(level, high, 65535)),
        )


cdef inline vec score_children(
    const BeamLayer* level, const uint16_t* gaps, Py_ssize_t job, vec* advance
) noexcept nogil:
    """The price of the idle time that `job` causes, and of the slack that it leaves wanting.

    `advance` is how far a machine's front moves: on entry the wait for the job's release, and on
    return the last machine's move.
    """
    cdef const uint32_t* times = level.coarse_times + job * level.n_machines
    cdef const uint16_t* idle_gain = level.idle_gain
    cdef const uint16_t* slack_gap = level.slack_gap
    cdef vec score = u16_multiply_high(advance[0], v_load(idle_gain))
    cdef vec moved = v_add(advance[0], u16_splat_pair(times[0]), 2)
    cdef vec slack = v_zero(), gap, time, idle, short_by
    cdef Py_ssize_t machine
    for machine in range(1, level.n_machines):
        gap, time = v_load(gaps + machine * BLOCK), u16_splat_pair(times[machine])
        idle = v_excess(moved, gap, 2)
        short_by = v_excess(v_load(slack_gap + machine * BLOCK), time, 2)
        short_by = v_excess(short_by, v_excess(gap, moved, 2), 2)
        moved = v_add(idle, time, 2)
        score = u16_add_saturated(
            score, u16_multiply_high(idle, v_load(idle_gain + machine * BLOCK))
        )
        slack = v_add(slack, u16_multiply_high(short_by, short_by), 2)
    advance[0] = moved
    return u16_add_saturated(score, u16_multiply_high(slack, u16_splat_pair(level.slack_gain)))


cdef inline unsigned guide_children(
    const BeamLayer* level, const char* block, const Parents* parents, const uint16_t* gaps,
    Py_ssize_t job, Py_ssize_t first, float cutoff, float* guides,
) noexcept nogil:
    """Write the guides of one vector of children, and return the lanes that are below `cutoff`."""
    cdef const float* front = fronts_of(block)
    cdef fvec wait[2]
    cdef fvec guide, end
    cdef vec advance = v_zero(), score
    cdef unsigned below = 0
    cdef Py_ssize_t half, lane
    for half in range(2):
        wait[half] = f_splat(0)
        if level.has_release:
            lane = first + half * VEC_FLOATS
            wait[half] = f_excess(f_splat(level.release[job]), f_load(front + lane))
    if level.has_release:
        advance = u16_from_floats(coarse(level, wait[0], 32767), coarse(level, wait[1], 32767))
    score = score_children(level, gaps + first, job, &advance)
    for half in range(2):
        lane = first + half * VEC_FLOATS
        guide = f_add(f_load(parents.guide + lane), f_load(parents.regret + lane))
        guide = f_add(guide, f_splat(level.price[job]))
        guide = f_add_product(guide, f_from_u16(score, half), level.score_unit)
        if level.has_release:  # The part of the wait that did not fit 16 bits.
            end = f_excess(wait[half], f_splat(32767 / level.scale))
            guide = f_add_product(guide, end, level.score_unit * level.scale)
        if level.has_due:
            end = f_load(front + (level.n_machines - 1) * BLOCK + lane)
            end = f_add_product(end, f_from_u16(advance, half), 1 / level.scale)
            guide = f_add_product(guide, f_excess(end, f_splat(level.due[job])), level.weight[job])
        f_store(guides + lane, guide)
        below |= f_below(guide, f_splat(cutoff)) << lane
    return below


cdef inline unsigned pass_job(
    Parents* parents, const uint16_t* word, unsigned bit, float growth
) noexcept nogil:
    """Move the running sums on to a job `growth` larger, and return the lanes where it is open."""
    cdef vec is_open, count
    cdef unsigned lanes = 0
    cdef Py_ssize_t part, half
    cdef float* regret = parents.regret
    for part in range(BLOCK // SHORTS):
        count = v_load(parents.n_smaller + part * SHORTS)
        for half in range(2):
            f_store(regret, f_add_product(f_load(regret), f_from_u16(count, half), growth))
            regret += VEC_FLOATS
        is_open = open_lanes(word + part * SHORTS, bit)
        v_store(parents.n_smaller + part * SHORTS, v_subtract(count, is_open, 2))
        lanes |= u16_mask_bits(is_open) << part * SHORTS
    return lanes


cdef Py_ssize_t expand_nodes(
    const BeamLayer* shared, const char* block, uint32_t first_node, float cutoff,
    Candidate* children, void* scratch,
) noexcept nogil:
    cdef BeamLayer level = shared[0]  # A copy, so that stores cannot force a reload of its fields.
    cdef const uint16_t* word = open_of(block, level.n_machines)
    cdef uint16_t* gaps = <uint16_t*>scratch
    cdef const uint64_t* keys = keys_of(block)
    cdef Parents parents
    cdef float guides[BLOCK]
    cdef Py_ssize_t index, lane, part, job, previous = -1, count = 0
    cdef unsigned jobs, lanes = 0, eligible, below
    cdef float size = 0
    prepare_parents(&level, block, &parents, gaps)
    for index in range(level.n_words):
        jobs = open_anywhere(word)
        while jobs:
            job = 16 * index + lowest_bit(jobs)
            # Identical jobs enter in index order only.
            eligible = ~lanes if level.is_duplicate[job] and previous == job - 1 else ~0u
            lanes = pass_job(&parents, word, 1u << job % 16, level.size[job] - size)
            eligible &= lanes
            size, previous = level.size[job], job
            jobs &= jobs - 1
            if not eligible:
                continue
            below = 0
            for part in range(BLOCK // SHORTS):
                below |= guide_children(
                    &level, block, &parents, gaps, job, part * SHORTS, cutoff, guides
                )
            below &= eligible
            while below:
                lane = lowest_bit(below)
                below &= below - 1
                children[count].key = keys[lane] ^ level.set_key[job] ^ level.last_key[job]
                children[count].guide = guides[lane]
                children[count].inherited = (
                    parents.inherited[lane] + parents.regret[lane] + level.placement_cost[job]
                )
                children[count].parent = first_node + lane
                children[count].job = job
                count += 1
        word += BLOCK
    return count
