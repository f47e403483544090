# What it is worth to have a job placed, learned by walking an endless line.
#
# A beam that only avoids delays uses the easy jobs up first. So each job has a *price*, which is
# taken off its delay, and a *follow-on* cost, which is what placing any job after it tends to cost.
# The walk draws each next job with a probability that falls with its net cost, and may repeat jobs.
# After each sweep, prices move so that every open job becomes as likely as the others.

# The walk's temperature starts this many times as high, and its steps shrink by this factor.
cdef double FIRST_HEAT = 3, STEP_DECAY = 6
cdef double PRICE_STEP = 1, FOLLOW_STEP = 0.35, LARGEST_STEP = 3
# A job that none of the best nodes has open still takes part, with this weight.
cdef double LEAST_SHARE = 0.05


@cython.final
cdef class Prices:
    cdef Columns columns
    cdef Arena arena
    cdef Rng rng
    cdef double* price  # [job]
    cdef double* follow_on  # [job]
    cdef double mean_delay  # of a step
    cdef bint has_learned
    # The walk's own.
    cdef float* front
    cdef float* share  # [column]
    cdef float* odds  # [column]
    cdef float* chance  # [column], summed over a sweep
    cdef double* own  # [column]
    cdef char* scratch

    cdef int open(self, Columns columns, uint64_t seed) except -1:
        cdef Py_ssize_t size = columns.n_jobs + BLOCK
        self.columns, self.arena = columns, Arena()
        seed_rng(&self.rng, seed)
        self.price = <double*>self.arena.take(3 * size, sizeof(double))
        self.follow_on, self.own = self.price + size, self.price + 2 * size
        self.share = <float*>self.arena.take(3 * size, sizeof(float))
        self.odds, self.chance = self.share + size, self.share + 2 * size
        self.front = <float*>self.arena.take(columns.front_bytes, 1)
        self.scratch = <char*>self.arena.take(columns.scratch_bytes(), 1)
        return 0

    cdef void learn(
        self, const Weights* weights, const double* openness, const double* front,
        const float* best_front, double temperature, Py_ssize_t n_sweeps,
    ) noexcept nogil:
        """Walk on from `front`. `openness` is the share of the best nodes with each job open."""
        cdef Py_ssize_t column, job, machine, sweep, last = self.columns.job_of[0]
        cdef double total = 0, progress, heat
        self.columns.set_weights(weights, 1, 0)
        for column in range(self.columns.count):
            job = self.columns.job_of[column]
            self.share[column] = max(openness[job], LEAST_SHARE)
            self.own[column] = (
                self.columns.own_time(weights, job) - self.columns.weighted_time(weights.front, job)
            )
            total += self.share[column]
        for sweep in range(n_sweeps):
            progress = (sweep + 1.0) / n_sweeps
            if self.has_learned:  # The prices are nearly right already.
                progress = 0.5 + 0.5 * progress
            heat = temperature * (1 + FIRST_HEAT * max(1 - 2 * progress, 0.0) ** 2)
            if sweep % 4 == 0:
                for machine in range(self.columns.shop.n_machines):
                    self.front[machine] = front[machine] - front[0]
                if self.columns.is_tied:  # A mean of states is no state.
                    memcpy(self.front, best_front, self.columns.front_bytes)
            last = self.sweep(weights, last, <Py_ssize_t>total + 1, heat, STEP_DECAY ** -progress)
        self.has_learned |= n_sweeps > 0

    cdef Py_ssize_t sweep(
        self, const Weights* weights, Py_ssize_t last, Py_ssize_t n_steps, double heat, double pace
    ) noexcept nogil:
        cdef Py_ssize_t count = self.columns.count, column, job, _step
        cdef double total = 0, mean_price = 0, mean_follow_on = 0, before, least
        for column in range(count):
            job, self.chance[column] = self.columns.job_of[column], 0
            (<float*>self.columns.scoring.constant)[column] = (
                self.own[column] + self.follow_on[job] - self.price[job]
            )
            total += self.share[column]
        for _step in range(n_steps):
            before = self.estimate(weights)
            self.columns.score(self.front, last, -before, 0, self.scratch)
            column = self.draw(last, heat, &least)
            # The price moves with the follow-on cost, or the two would chase each other.
            least = pace * FOLLOW_STEP * (least - self.follow_on[last])
            self.follow_on[last] += least
            self.price[last] += least
            self.columns.place(self.front, self.front, 1, last, self.columns.job_of[column])
            last = self.columns.job_of[column]
            self.mean_delay += 0.01 * (
                self.estimate(weights) - before - self.columns.weighted_time(weights.front, last)
                - self.mean_delay
            )
        for column in range(count):
            job = self.columns.job_of[column]
            self.price[job] += pace * PRICE_STEP * heat * max(
                1 - self.chance[column] * total / n_steps, -LARGEST_STEP
            )
            mean_follow_on += self.share[column] * self.follow_on[job] / total
            mean_price += self.share[column] * self.price[job] / total
        for column in range(count):
            # With the mean delay as their mean price, jobs' follow-on costs stay about 0.
            job = self.columns.job_of[column]
            self.price[job] += self.mean_delay - mean_price
            self.follow_on[job] -= mean_follow_on
        return last

    cdef double estimate(self, const Weights* weights) noexcept nogil:
        """The weighted front and its slack, which the follow-on costs add to."""
        cdef Py_ssize_t m = self.columns.shop.n_machines, machine
        cdef bint is_blocking = self.columns.scoring.is_blocking
        cdef double total = weights.front[0] * self.front[0], miss
        for machine in range(1, m):
            total += weights.front[machine] * self.front[machine]
            miss = weights.slack_gap[machine] - (self.front[machine] - self.front[machine - 1])
            if not is_blocking and miss < 0:
                miss *= weights.surplus
            if machine < m - 1 or not is_blocking:
                total += weights.slack[machine] * miss * miss
        return total

    cdef Py_ssize_t draw(self, Py_ssize_t last, double heat, double* soft_least) noexcept nogil:
        """Draw a column by the guides in the scratch, and give their soft minimum."""
        cdef float* guides = self.columns.guides_in(self.scratch)
        cdef const float* share = self.share
        cdef const int32_t* job_of = self.columns.job_of
        cdef float* odds = self.odds
        cdef float* chance = self.chance
        cdef Py_ssize_t count = self.columns.count, column
        cdef float least = INFINITY, total = 0, slope = 1 / (16 * heat), x
        for column in range(count):
            if job_of[column] == last:
                guides[column] = INFINITY
            least = min(least, guides[column])
        for column in range(count):  # (1 - x / 16) ** 16 is about exp(-x), and is vectorised.
            x = max(1 - (guides[column] - least) * slope, <float>0.02)
            x *= x
            x *= x
            x *= x
            odds[column] = x * x
        for column in range(count):
            total += share[column] * odds[column]
        slope = 1 / total
        for column in range(count):
            chance[column] += odds[column] * slope
        soft_least[0] = least - heat * log(total)
        total *= random_unit(&self.rng)
        for column in range(count - 1):
            total -= share[column] * odds[column]
            if total < 0:
                return column
        return count - 1
