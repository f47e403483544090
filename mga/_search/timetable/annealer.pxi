# Simulated annealing over a timetable.

# The clock is read after so much work.
cdef double WORK_PER_LOOK = 3e4
# A move is retimed if its estimate, less its doubt, misses by no more than this many temperatures.
cdef double LENIENCE = 1
# Prices are set anew when so many ends have moved for each operation. A move counts for some more.
cdef double STALE_ENDS = 3, ENDS_PER_MOVE = 10


@cython.final
cdef class TimetableAnnealer:
    """Walks on from a timetable, and remembers the best that it passes."""

    cdef readonly Timetable timetable
    cdef readonly double mean_cost  # by the guide, mostly of the end of the last run
    cdef Budget budget
    cdef Walk walk
    cdef bint is_watchful
    cdef double shares[N_MOVE_KINDS]  # added up
    cdef double moved_ends  # since the prices were set
    cdef tick_t sunk[3]
    cdef tick_t least[3]
    cdef object best
    cdef int32_t* best_places

    def __cinit__(self, Timetable timetable not None, Budget budget not None, uint64_t seed, sunk):
        self.timetable, self.budget, self.walk.state = timetable, budget, &timetable.state
        self.sunk = list(sunk)
        self.least = [INT64_MAX] * 3
        self.best = np.zeros((timetable.state.n_ops, PLACE_FIELDS), np.int32)
        self.best_places = <int32_t*>data_of(self.best, self.best.size, sizeof(int32_t))
        seed_rng(&self.walk.rng, seed)
        self.list_free_operations(timetable.plant)

    cdef int list_free_operations(self, plant) except -1:
        cdef Timetable timetable = self.timetable
        jobs, stages = np.nonzero(plant.visits & (plant.fixing == 0))
        groups = stages * len(plant.rules.setups) + plant.rules.family[jobs]
        order = np.argsort(groups, kind="stable")
        numbers, groups = timetable.numbers[jobs, stages][order], groups[order]
        first, stop = np.searchsorted(groups, groups), np.searchsorted(groups, groups, "right")
        relatives = np.zeros((timetable.state.n_ops, 2), np.int64)
        relatives[numbers] = np.column_stack([first, stop - first])
        self.walk.relatives_of, self.walk.n_free_ops = timetable.kept(relatives), len(numbers)
        n_families = np.count_nonzero(np.bincount(plant.rules.family))
        self.walk.has_runs = 1 < n_families < len(plant.visits)
        self.walk.free_ops = timetable.operations(numbers)
        in_ovens = numbers[plant.rules.has_batches[stages[order]]]
        self.walk.oven_ops, self.walk.n_oven_ops = timetable.operations(in_ovens), len(in_ovens)
        return 0

    def run(self, guide, allowance, bint is_watchful):
        """Anneal, and return the work done.

        Unless it `is_watchful`, only the last timetable can become the best.
        """
        cdef Allowance limit = new_allowance(allowance[0], allowance[1])
        cdef State* state = self.walk.state
        cdef double n_looks = 1
        state.work, self.is_watchful = 0, is_watchful
        self.timetable.steer(guide)
        self.walk.temperature, self.walk.caution = guide.temperature, guide.caution
        self.shares = list(np.cumsum(guide.shares) / sum(guide.shares))
        with nogil:
            self.mean_cost = guide_cost(state)
            while self.walk.n_free_ops and used(&limit) < 1 and not self.budget.is_over():
                while state.work < min(limit.spent + WORK_PER_LOOK, limit.work):
                    self.step()
                limit.spent, n_looks = state.work, n_looks + 1
                self.mean_cost += 2 * (guide_cost(state) - self.mean_cost) / (n_looks + 1)
            self.note_if_best()
        return state.work

    @property
    def least_costs(self):
        return tuple(self.least)

    def best_sequences(self):
        return self.timetable.sequences_of(self.best)

    cdef inline void step(self) noexcept nogil:
        cdef Walk* walk = &self.walk
        cdef State* state = walk.state
        cdef double draw = random_unit(&walk.rng)
        cdef int kind = 0
        while kind < N_MOVE_KINDS - 1 and draw > self.shares[kind]:
            kind += 1
        cdef double threshold = walk.temperature * random_exponential(&walk.rng)
        walk.hopeless = threshold + LENIENCE * walk.temperature if walk.caution else INFINITY
        state.work += MOVE_WORK
        begin_move(state)
        if (
            not make_move(walk, <MoveKind>kind) or state.is_void
            or estimated_rise(state, walk.caution) - state.doubt > walk.hopeless
        ):
            undo_move(state, False)
        elif true_rise(state) > threshold:
            undo_move(state, True)
        else:
            self.accept()

    cdef void accept(self) noexcept nogil:
        cdef State* state = self.walk.state
        keep_move(state)
        self.moved_ends += state.n_saved_ends if state.ties == NULL else state.n_saved_ops
        self.moved_ends += ENDS_PER_MOVE
        if self.moved_ends > STALE_ENDS * state.n_ops:
            update_prices(state)
            self.moved_ends = 0
        if self.is_watchful and (state.n_ended or state.added_setup or state.ties != NULL):
            self.note_if_best()

    cdef void note_if_best(self) noexcept nogil:
        cdef State* state = self.walk.state
        cdef tick_t costs[3]
        cdef int index = 0
        memcpy(costs, self.sunk, sizeof(costs))
        add_costs(state, costs)
        state.work += TERM_WORK * state.n_jobs
        while index < 2 and costs[index] == self.least[index]:
            index += 1
        if costs[index] < self.least[index]:
            memcpy(self.least, costs, sizeof(costs))
            note_places(state, self.best_places)
            state.work += state.n_ops
