# The textbook shop's beam kernels, and the nodes that they work on.

from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t

from mga._evaluators.interface cimport BLOCK, Candidate


# One level of the forward beam search. Jobs are numbered within the pass, by rising size.
# A block of BLOCK nodes is, with the node as the last index of each array:
#   uint64 key[]; float paid[]; float front[machine][]; float work[machine][]; uint16 open[word][]
# where bit j % 16 of word j // 16 says that job j is still to be placed.
cdef struct BeamLayer:
    Py_ssize_t n_machines
    Py_ssize_t n_words
    Py_ssize_t block_bytes
    const char* parents  # the previous level's blocks
    bint has_release
    bint has_due  # Otherwise every job is charged its end, through `idle_gain` and `price`.
    float origin  # taken off `paid`, which keeps it small enough for a float
    # By job.
    const float* times  # [job][machine]
    const uint32_t* coarse_times  # [job][machine]: times * scale in 16 bits, held twice
    const float* release
    const float* due
    const float* weight
    const float* size
    const float* price  # added to this level's guide
    const float* placement_cost  # added to `paid`
    const float* deferral_cost  # with `has_due`: added to `paid` while the job is open
    const uint8_t* is_duplicate  # identical to the job before it
    const uint64_t* set_key
    const uint64_t* last_key
    # By machine.
    const float* front_weight
    const float* work_weight
    const float* work_discount  # taken off `paid` at each level, per tick of work placed
    const uint16_t* idle_gain  # [machine][BLOCK]: the price of new idle time, over 65536
    const uint16_t* slack_gap  # [machine][BLOCK]: the gap below which a front is short of slack
    uint32_t slack_gain  # held twice
    float scale  # coarse units per tick
    float score_unit  # guide per coarse unit of score

# A node of the bidirectional beam search, seen from one end of the line. Machines are numbered
# from that end, and jobs by their column in the level's table.
cdef struct BranchEnd:
    Py_ssize_t n_machines
    Py_ssize_t n_columns  # a multiple of BLOCK
    Py_ssize_t step  # from one machine's row to the next, which is negative for the far end
    const float* times  # the first machine's row
    const float* release  # [column]: when the job may start at this end
    const float* bonus  # [column]
    const float* front  # [machine]
    const float* beyond  # [machine]: the work left, plus the other end's front
    const float* bound_excess  # [machine]: `beyond`, less the bound from which it counts
    float unit  # Excesses are multiplied by this, so that their fourth powers fit a float.
    float slack_gap
    float slack_price
    float bound_price
    float ceiling

# What Evaluator.beam_kernels points to, for the textbook shop.
cdef struct BeamKernels:
    # Make a block from up to BLOCK survivors, `apart` apart.
    void (*build_nodes)(
        const BeamLayer* level, const Candidate* survivors, Py_ssize_t count, Py_ssize_t apart,
        char* block,
    ) noexcept nogil
    # Write the block's children whose guide is below `cutoff`, and return how many there are.
    Py_ssize_t (*expand_nodes)(
        const BeamLayer* level, const char* block, uint32_t first_node, float cutoff,
        Candidate* children, void* scratch,
    ) noexcept nogil
    # For each column: the makespan bound with that job placed next at this end.
    void (*end_bounds)(const BranchEnd* branch, float* bounds) noexcept nogil
    # Bring both ends' bounds between `floors` and the ceiling. Says whether the second end is the
    # one with fewer under the ceiling, or else with the larger sum.
    bint (*prefers_second)(
        const BranchEnd* branch, const float* floors, float* first, float* second
    ) noexcept nogil
    # For each column: a soft maximum of the machines' bounds, the prices of missing slack and of
    # the bound, and `shared` less the job's bonus. For each block, `passed` has a bit for each
    # column under both the cutoff and the ceiling. Other guides may be left out.
    void (*end_guides)(
        const BranchEnd* branch, const float* bounds, float shared, float cutoff, float* guides,
        uint16_t* passed,
    ) noexcept nogil


cdef inline Py_ssize_t block_bytes(Py_ssize_t n_machines, Py_ssize_t n_words) noexcept nogil:
    return BLOCK * (12 + 8 * n_machines + 2 * n_words)


cdef inline uint64_t* keys_of(const char* block) noexcept nogil:
    return <uint64_t*>block


cdef inline float* inherited_of(const char* block) noexcept nogil:
    return <float*>(block + 8 * BLOCK)


cdef inline float* fronts_of(const char* block) noexcept nogil:
    return inherited_of(block) + BLOCK


cdef inline float* work_of(const char* block, Py_ssize_t n_machines) noexcept nogil:
    return fronts_of(block) + BLOCK * n_machines


cdef inline uint16_t* open_of(const char* block, Py_ssize_t n_machines) noexcept nogil:
    return <uint16_t*>(fronts_of(block) + 2 * BLOCK * n_machines)
