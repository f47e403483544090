# Annealing by the exchange of two neighbouring stretches of a tour, which reverses no arc.
#
# The exchange cuts three arcs. Two of the new ones are drawn from the nodes' nearest, or one is and
# a stretch is short. Each stretch's jobs then shift by one amount, so any sum of weight × end
# changes by three products. A tardiness changes by at least that much for its late jobs' weights,
# so only the few moves that pass that test are followed job by job.

cdef enum:
    MOVES_PER_LOOK = 1000
    MOVE_WORK = 26
    DATE_WORK = 2  # of looking at one job's due date
    SHORT_STRETCH = 4
    DATED_STRETCH = 12  # With due dates, the shorter stretch has at most so many jobs.
    HOPELESS = 12  # A loss of so many temperatures is refused without a draw.


@cython.final
cdef class TourAnnealer:
    cdef Delays delays
    cdef Budget budget
    cdef Arena arena
    cdef Rng rng
    cdef Py_ssize_t n_jobs
    cdef bint is_sum
    cdef bint is_dated
    cdef job_t* node_at  # [position]: the depot is at 0, and again at n_jobs + 1
    cdef job_t* position_of  # [node]
    cdef job_t* spare
    # For a sum, by position: when the job ends, and the weight of the late jobs from there on.
    cdef tick_t* end
    cdef cost_t* weight_from
    cdef tick_t* slack  # with due dates
    cdef tick_t shifts[3]  # by the last move tried: of its two stretches, and of the rest
    cdef double work

    def __cinit__(self, Delays delays not None, Budget budget not None):
        cdef Py_ssize_t size = delays.n_nodes + 2
        self.delays, self.budget, self.arena = delays, budget, Arena()
        self.n_jobs, self.is_sum = delays.n_nodes - 1, delays.model.shop.is_sum
        self.node_at = <job_t*>self.arena.take(3 * size, sizeof(job_t))
        self.position_of, self.spare = self.node_at + size, self.node_at + 2 * size
        self.end = <tick_t*>self.arena.take(3 * size, sizeof(tick_t))
        self.weight_from, self.slack = self.end + size, self.end + 2 * size
        self.is_dated = is_dated(delays.model)

    def run(self, order, uint64_t seed, allowance, double hot, double cold):
        """Anneal `order` in place, leaving the best order seen. Returns the work done."""
        cdef job_t* jobs = <job_t*>data_of(order, self.n_jobs, sizeof(job_t))
        cdef Allowance limit = new_allowance(allowance[0], allowance[1])
        seed_rng(&self.rng, seed)
        with nogil:
            self.anneal(jobs, &limit, hot, cold)
        return limit.spent

    cdef void anneal(
        self, job_t* best, Allowance* allowance, double hot, double cold
    ) noexcept nogil:
        cdef cost_t above_best = 0, change
        cdef double temperature, most, progress = 0
        cdef Py_ssize_t cuts[3]
        cdef int _turn
        self.node_at[0] = self.node_at[self.n_jobs + 1] = self.n_jobs
        memcpy(self.node_at + 1, best, self.n_jobs * sizeof(job_t))
        self.work = allowance.spent
        self.renumber(1, self.n_jobs + 1)
        while progress < 1 and self.n_jobs > 1 and not self.budget.is_over():
            temperature = hot * pow(cold / hot, progress)
            for _turn in range(MOVES_PER_LOOK):
                if not self.draw_cuts(cuts):
                    continue
                change = self.change_by(cuts[0], cuts[1], cuts[2])
                if change > HOPELESS * temperature:
                    continue
                most = 0
                if change > 0 or self.is_dated:
                    most = temperature * random_exponential(&self.rng)
                if self.is_dated:
                    change = self.with_crossings(cuts, change, most)
                if change > most:
                    continue
                if above_best == 0 and change > 0:  # The best is saved only as it is left.
                    memcpy(best, self.node_at + 1, self.n_jobs * sizeof(job_t))
                self.exchange(cuts[0], cuts[1], cuts[2])
                above_best = max(above_best + change, 0)
            allowance.spent = self.work = self.work + MOVES_PER_LOOK * MOVE_WORK
            progress = used(allowance)
        if above_best == 0:
            memcpy(best, self.node_at + 1, self.n_jobs * sizeof(job_t))

    cdef inline job_t near(self, const job_t* lists, job_t node, uint64_t bits) noexcept nogil:
        """One of a node's nearest, by 16 random bits. The nearer, the likelier."""
        cdef uint64_t skewed = (bits & 255) * (bits >> 8 & 255) * self.delays.n_nearest >> 16
        return lists[node * self.delays.n_nearest + skewed]

    cdef inline bint draw_cuts(self, Py_ssize_t* cuts) noexcept nogil:
        """Three rising positions, after each of which an arc is cut. Not every draw gives some."""
        cdef uint64_t bits = random_bits(&self.rng)
        cdef Py_ssize_t n_nodes = self.n_jobs + 1, first, second, third, kind = bits >> 32 & 7
        first = (bits >> 40) * n_nodes >> 24
        second = self.position_of[self.near(self.delays.successors, self.node_at[first], bits)]
        second = (second if second else n_nodes) - 1
        bits >>= 16
        if kind < 3:
            third = (
                self.position_of[self.near(self.delays.predecessors, self.node_at[first + 1], bits)]
            )
        elif kind < 6:
            third = self.position_of[self.near(self.delays.successors, self.node_at[second], bits)]
            third = (third if third else n_nodes) - 1
        elif kind == 6:
            third = min(second + 1 + <Py_ssize_t>(bits % SHORT_STRETCH), self.n_jobs)
        else:
            third = max(first - 1 - <Py_ssize_t>(bits % SHORT_STRETCH), 0)
        # Only in this cyclic order do the drawn arcs make one tour.
        if (first < second) + (second < third) + (third < first) != 2:
            return False
        cuts[0], cuts[2] = min(first, second, third), max(first, second, third)
        cuts[1] = first + second + third - cuts[0] - cuts[2]
        return not self.is_dated or min(cuts[1] - cuts[0], cuts[2] - cuts[1]) <= DATED_STRETCH

    cdef inline cost_t change_by(self, Py_ssize_t i, Py_ssize_t j, Py_ssize_t k) noexcept nogil:
        cdef const job_t* node = self.node_at
        cdef const tick_t* end = self.end
        cdef const cost_t* weight = self.weight_from
        cdef tick_t second = self.delays.length(node[i], node[j + 1])
        cdef tick_t first = self.delays.length(node[k], node[i + 1])
        cdef tick_t rest = self.delays.length(node[j], node[k + 1])
        if not self.is_sum:
            return first + second + rest - (
                self.delays.length(node[i], node[i + 1]) + self.delays.length(node[j], node[j + 1])
                + self.delays.length(node[k], node[k + 1])
            )
        second += end[i] - end[j + 1]
        first += end[k] + second - end[i + 1]
        rest += end[j] + first - end[k + 1]
        self.shifts[0], self.shifts[1], self.shifts[2] = first, second, rest
        return (
            first * (weight[i + 1] - weight[j + 1]) + second * (weight[j + 1] - weight[k + 1])
            + rest * weight[k + 1]
        )

    cdef inline cost_t with_crossings(
        self, const Py_ssize_t* cuts, cost_t change, double most
    ) noexcept nogil:
        """Add what the jobs cost that cross their due dates, until the change is beyond `most`."""
        cdef const tick_t* weight = self.delays.model.shop.weight
        cdef Py_ssize_t part, position, stop
        cdef tick_t slack
        for part in range(3):
            position, stop = cuts[part] + 1, cuts[part + 1] if part < 2 else self.n_jobs
            while position <= stop and change <= most:
                slack = self.slack[position]
                slack = slack - self.shifts[part] if slack < 0 else self.shifts[part] - slack
                change += weight[self.node_at[position]] * max(slack, 0)
                position += 1
            self.work += DATE_WORK * (position - cuts[part])
        return change

    cdef void exchange(self, Py_ssize_t i, Py_ssize_t j, Py_ssize_t k) noexcept nogil:
        memcpy(self.spare, self.node_at + i + 1, (j - i) * sizeof(job_t))
        memmove(self.node_at + i + 1, self.node_at + j + 1, (k - j) * sizeof(job_t))
        memcpy(self.node_at + i + 1 + k - j, self.spare, (j - i) * sizeof(job_t))
        self.renumber(i + 1, k + 1)

    cdef void renumber(self, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
        cdef const job_t* node = self.node_at
        cdef Py_ssize_t position
        for position in range(start, stop):
            self.position_of[node[position]] = position
        self.work += 60 + (stop - start) * (1 + 3 * self.is_sum)
        if not self.is_sum:
            return
        cdef tick_t shift = -self.end[stop]
        for position in range(start, stop + 1):
            self.end[position] = self.end[position - 1] + self.delays.length(
                node[position - 1], node[position]
            )
        shift += self.end[stop]
        for position in range(stop + 1, self.n_jobs + 2):
            self.end[position] += shift
        if self.is_dated:
            self.weigh_late_jobs()
            return
        for position in range(stop - 1, start - 1, -1):
            self.weight_from[position] = (
                self.weight_from[position + 1] + self.delays.model.shop.weight[node[position]]
            )

    cdef void weigh_late_jobs(self) noexcept nogil:
        cdef const Shop* shop = &self.delays.model.shop
        cdef Py_ssize_t position
        cdef cost_t weight = 0
        cdef job_t job
        for position in range(self.n_jobs, 0, -1):
            job = self.node_at[position]
            self.slack[position] = shop.due[job] - self.end[position]
            weight += shop.weight[job] * (self.slack[position] < 0)
            self.weight_from[position] = weight
        self.work += DATE_WORK * self.n_jobs
