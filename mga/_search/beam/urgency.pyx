"""What a job with a due date can still hope for. See urgency.pxd."""

cimport cython
from libc.math cimport exp, log

from mga._search.runtime.budget cimport used

cdef enum:
    ROUNDS = 10
    NEWTON_STEPS = 3

# A job with less than this chance of taking a position is left out of its balance.
cdef float NEGLIGIBLE = 1e-6
# This keeps the chance that a job is open from the tiny floats, which are slow.
cdef float FLOOR = 1e-12
# A position's dual is right once about one job takes it, give or take this.
cdef float TOLERANCE = 0.15
# A step of Newton's is at most this many times the plain one, and the odds change by at most this.
cdef float BOLDEST = 3, LARGEST_FACTOR = 1e8


cpdef double urgency_work(double n_jobs) noexcept nogil:
    return ROUNDS * n_jobs * (8 * n_jobs + 150)


@cython.final
cdef class Urgency:
    cdef int open(self, const Shop* shop, Py_ssize_t count, Budget budget) except -1:
        self.shop, self.count, self.budget, self.arena = shop, count, budget, Arena()
        self.outlooks = <float*>self.arena.take((count + 1) * count, sizeof(float))
        self.end = <double*>self.arena.take(4 * count, sizeof(double))
        self.at_stake, self.heat = self.end + count, self.end + 2 * count
        self.dual = self.end + 3 * count
        self.due = <float*>self.arena.take(5 * count, sizeof(float))
        self.weight, self.size = self.due + count, self.due + 2 * count
        self.openness, self.odds = self.due + 3 * count, self.due + 4 * count
        return 0

    cdef void follow(
        self, const job_t* jobs, const double* ends, Py_ssize_t length, double blur
    ) noexcept nogil:
        cdef Py_ssize_t position
        cdef double at_stake = 0
        self.step = (ends[length - 1] - ends[0]) / max(length - 1, 1)
        for position in range(length - 1, -1, -1):
            if position < self.count:
                self.at_stake[position] = at_stake
                self.weight[position] = self.shop.weight[jobs[position]]
                # A job that is late from the outset loses alike by every delay, and floats are
                # spared its constant part.
                self.due[position] = max(self.shop.due[jobs[position]] - ends[0], 0.0)
                self.end[position] = smoothed(ends, position, length) - ends[0]
            at_stake += stake_of(self.shop, jobs[position], ends[position], blur)

    cdef bint learn(
        self, const double* sizes, double fit, double least_stake, Allowance* allowance
    ) noexcept nogil:
        cdef Py_ssize_t position, job, _round
        cdef double mean = 0
        for job in range(self.count):
            mean += sizes[job] / self.count
        for job in range(self.count):
            self.size[job] = sizes[job] - mean
        for position in range(self.count):
            self.heat[position] = max(fit * (self.at_stake[position] + least_stake), 1e-9)
        for position in range(1, self.count):
            # At these duals, no job gains by moving one place on from its own.
            self.dual[position] = (
                self.offer(position, position - 1) - self.offer(position, position)
            )
        self.look_back()
        allowance.spent += urgency_work(self.count) / (ROUNDS + 1)
        for _round in range(ROUNDS):
            if used(allowance) >= 1 or self.budget.is_over():
                return False
            self.fill_positions()
            self.look_back()
            allowance.spent += urgency_work(self.count) / (ROUNDS + 1)
        return True

    cdef void look_back(self) noexcept nogil:
        """Fill in the outlooks, from the last position, which no job can let pass."""
        cdef Py_ssize_t count = self.count, position, job
        cdef float* outlooks = self.outlooks + (count - 1) * count
        cdef float* waiting = self.odds
        cdef float heat, slope, tail
        for job in range(count):
            outlooks[job] = outlooks[count + job] = self.offer(job, count - 1)
        for position in range(count - 2, -1, -1):
            outlooks, heat = self.outlooks + position * count, self.heat[position]
            slope = 1 / heat
            for job in range(count):
                waiting[job] = self.waiting(job, position)
            for job in range(count):
                tail = 1 / growth(fabsf(waiting[job]) * slope)
                outlooks[job] = (
                    outlooks[count + job] - positive_part(waiting[job]) - heat * log_above_1(tail)
                )

    cdef void fill_positions(self) noexcept nogil:
        """Move each position's dual in turn, so that one of the jobs still open takes it."""
        cdef Py_ssize_t count = self.count, position, job
        cdef float* openness = self.openness
        cdef float* odds = self.odds
        cdef float slope, factor
        for job in range(count):
            openness[job] = 1
        for position in range(count - 1):
            slope = 1 / self.heat[position]
            for job in range(count):
                odds[job] = slope * self.waiting(job, position)
            for job in range(count):
                odds[job] = growth(positive_part(odds[job])) / growth(positive_part(-odds[job]))
            factor = self.balancing_factor()
            self.dual[position] -= self.heat[position] * log(factor)
            for job in range(count):
                openness[job] = openness[job] / (1 + factor * odds[job]) + FLOOR

    cdef float balancing_factor(self) noexcept nogil:
        """The factor on the odds with which one job is expected to accept, by Newton's method."""
        cdef Py_ssize_t job, _step
        cdef float factor = 1, accepted, slope, chance
        for _step in range(NEWTON_STEPS):
            accepted = slope = FLOOR
            for job in range(self.count):
                if self.openness[job] > NEGLIGIBLE and self.odds[job] > NEGLIGIBLE:
                    chance = 1 - 1 / (1 + factor * self.odds[job])
                    accepted += self.openness[job] * chance
                    slope += self.openness[job] * chance * (1 - chance)
            factor *= exp(-log(accepted) * min(accepted / slope, BOLDEST))
            factor = min(max(factor, 1 / LARGEST_FACTOR), LARGEST_FACTOR)
            if fabsf(accepted - 1) < TOLERANCE:
                break
        return factor


cdef inline float growth(float x) noexcept nogil:
    """About exp(x), for x from 0 on. Unlike that, it is vectorised."""
    x = 1 + x / 64
    x *= x
    x *= x
    x *= x
    x *= x
    x *= x
    return x * x


cdef inline float log_above_1(float x) noexcept nogil:
    """About log(1 + x), for x from 0 to 1."""
    return x * (1 - <float>0.307 * x)
