# The moves on a list. Each takes two groups of jobs out, either of which may be empty, and puts
# each where the other was. A group is one job, or jobs of one family that are near each other.

cdef enum:
    LARGEST_GROUP = 24
    # A move begins at one of so many positions, and a near one ends up to so many further on.
    BEGINNINGS = 3
    NEAR = 14
    # A group may leave out up to so many jobs in a row. Without runs, it is up to so many more.
    LONGEST_GAP = 3
    FURTHER_JOBS = 3
    # One random number makes the twelve choices that a move may need.
    DIE_BITS = 5

# The chances that a move is a swap, and otherwise that it brings a later job forward.
cdef double SWAP = 0.33, PULL = 0.47
# That it may go anywhere, and that its other end has the same family, in a shift and in a swap.
cdef double FAR = 0.72, JOIN = 0.32, AKIN = 0.4
# That a shift is of a group, and that a swap is.
cdef double GROUP = 0.37, GROUPS = 0.18
# That a group begins with a run, that it has gaps, and that jobs go between two runs.
cdef double WHOLE_RUN = 0.68, GAPS = 0.47, BETWEEN_RUNS = 0.72

# A step that comes before the list's own at some position.
cdef struct Insertion:
    Step step
    int32_t following  # at the same position, or 0

cdef struct Lists:
    Py_ssize_t n_jobs
    job_t* order
    const int32_t* family  # [job]
    bint has_runs
    Rng rng
    uint64_t dice
    # By position: the lanes that leave its job out, and its first insertion or 0.
    int32_t* left_out
    int32_t* first_insertion
    Insertion* insertions  # from 1 on
    int32_t n_insertions
    Step* steps
    Py_ssize_t n_steps


cdef int lay_out_lists(Lists* lists, Arena arena, ListPlant plant, uint64_t seed) except -1:
    cdef Py_ssize_t n_jobs = plant.n_jobs, most = 2 * LARGEST_GROUP * BLOCK
    lists.n_jobs, lists.family, lists.has_runs = n_jobs, plant.family, plant.has_runs
    lists.order = <job_t*>arena.take(n_jobs + 1, sizeof(job_t))
    lists.left_out = <int32_t*>arena.take(n_jobs + 1, sizeof(int32_t))
    lists.first_insertion = <int32_t*>arena.take(n_jobs + 1, sizeof(int32_t))
    lists.insertions = <Insertion*>arena.take(most + 1, sizeof(Insertion))
    lists.steps = <Step*>arena.take(n_jobs + most + 1, sizeof(Step))
    seed_rng(&lists.rng, seed)
    return 0


cdef inline bint by_chance(Lists* lists, double share) noexcept nogil:
    cdef int die = lists.dice & (1 << DIE_BITS) - 1
    lists.dice >>= DIE_BITS
    return die < <int>(share * (1 << DIE_BITS) + 0.5)


cdef inline int64_t family_at(const Lists* lists, Py_ssize_t position) noexcept nogil:
    return lists.family[lists.order[position]]


cdef inline Py_ssize_t run_begin(
    const Lists* lists, Py_ssize_t position, Py_ssize_t low
) noexcept nogil:
    while position > low and family_at(lists, position - 1) == family_at(lists, position):
        position -= 1
    return position


cdef inline Py_ssize_t next_run(const Lists* lists, Py_ssize_t position) noexcept nogil:
    """The first position from this one on that does not split a run."""
    while 0 < position < lists.n_jobs and (
        family_at(lists, position - 1) == family_at(lists, position)
    ):
        position += 1
    return position


cdef inline Py_ssize_t random_partner(Lists* lists, Py_ssize_t position, double kin) noexcept nogil:
    """A later position, often with the same family."""
    cdef Py_ssize_t room = lists.n_jobs - 1 - position
    cdef Py_ssize_t reach = room if by_chance(lists, FAR) else min(room, <Py_ssize_t>NEAR)
    cdef double draw = random_unit(&lists.rng)
    cdef Py_ssize_t partner = position + 1 + <Py_ssize_t>(reach * draw * (1 + draw) / 2), relative
    if lists.has_runs and by_chance(lists, kin):
        for relative in range(partner, lists.n_jobs):
            if family_at(lists, relative) == family_at(lists, position):
                return relative
    return partner


cdef inline void move_job(
    Lists* lists, Py_ssize_t source, Py_ssize_t target, int32_t lane
) noexcept nogil:
    """Before the job at `target`, and before any that has been moved there."""
    lists.left_out[source] |= lane
    lists.n_insertions += 1
    lists.insertions[lists.n_insertions] = Insertion(
        Step(lists.order[source], pair_of(lane)), lists.first_insertion[target]
    )
    lists.first_insertion[target] = lists.n_insertions


cdef void move_group(
    Lists* lists, Py_ssize_t first, Py_ssize_t stop, Py_ssize_t target, int32_t lane
) noexcept nogil:
    """The group that begins at `first`, and ends before `stop` at the latest."""
    cdef Py_ssize_t members[LARGEST_GROUP]
    cdef Py_ssize_t count = 1, position = first + 1, gap = 1, most = LARGEST_GROUP
    members[0] = first
    if not lists.has_runs:
        most = 2 + random_below(&lists.rng, FURTHER_JOBS)
    elif by_chance(lists, GAPS):
        gap += 1 + random_below(&lists.rng, LONGEST_GAP)
    while position < stop and position - members[count - 1] <= gap and count < most:
        members[count] = position
        count += not lists.has_runs or family_at(lists, position) == family_at(lists, first)
        position += 1
    for position in range(count - 1, -1, -1):
        move_job(lists, members[position], target, lane)


cdef inline void move_from(
    Lists* lists, Py_ssize_t first, Py_ssize_t stop, Py_ssize_t target, bint is_group, int32_t lane
) noexcept nogil:
    if is_group:
        move_group(lists, first, stop, target, lane)
    else:
        move_job(lists, first, target, lane)


cdef void propose(Lists* lists, Py_ssize_t start, int32_t lane) noexcept nogil:
    """Note a move for one lane, which leaves the list before `start` as it is."""
    cdef Py_ssize_t last = lists.n_jobs - 1, choices = min(<Py_ssize_t>BEGINNINGS, last - start)
    cdef Py_ssize_t one = start + random_below(&lists.rng, choices)
    lists.dice = random_bits(&lists.rng)
    cdef bint swaps = by_chance(lists, SWAP), pulls = by_chance(lists, PULL)
    cdef bint is_group = by_chance(lists, GROUPS if swaps else GROUP)
    if is_group and lists.has_runs and by_chance(lists, WHOLE_RUN):
        one = min(next_run(lists, one), last - 1)
    cdef Py_ssize_t other = random_partner(lists, one, AKIN if swaps else JOIN)
    cdef bint is_kin = family_at(lists, one) == family_at(lists, other)
    if is_group and (swaps or pulls) and lists.has_runs and by_chance(lists, WHOLE_RUN):
        other = run_begin(lists, other, one + 1)
    # The later jobs may come `here`, and the earlier ones go `there`.
    cdef Py_ssize_t here = one, there = other
    if not swaps:
        here += is_kin and other > one + 1 and by_chance(lists, 0.5)
        there += other == one + 1 or by_chance(lists, 0.5)
        if lists.has_runs and (is_group or not is_kin) and by_chance(lists, BETWEEN_RUNS):
            here, there = min(next_run(lists, here), other), next_run(lists, there)
    if swaps or pulls:
        move_from(lists, other, lists.n_jobs, here, is_group, lane)
    if swaps or not pulls:
        move_from(lists, one, other, there, is_group, lane)


cdef void write_steps(Lists* lists, Py_ssize_t start) noexcept nogil:
    """Turn the noted moves into steps, and forget them."""
    cdef Step* step = lists.steps
    cdef Py_ssize_t position
    cdef int32_t index
    for position in range(start, lists.n_jobs + 1):
        index = lists.first_insertion[position]
        while index:
            step[0], index = lists.insertions[index].step, lists.insertions[index].following
            step += 1
        step[0] = Step(lists.order[position], pair_of(ALL_LANES ^ lists.left_out[position]))
        lists.left_out[position] = lists.first_insertion[position] = 0
        step += 1
    lists.n_steps, lists.n_insertions = step - lists.steps - 1, 0


cdef void adopt(Lists* lists, Py_ssize_t start, int32_t lane) noexcept nogil:
    cdef job_t* order = lists.order + start
    cdef Py_ssize_t index
    for index in range(lists.n_steps):
        order[0] = lists.steps[index].job
        order += lists.steps[index].lanes & lane != 0
