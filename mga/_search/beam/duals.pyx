"""What the beam search needs to know about weights and dates. See duals.pxd."""

from libc.math cimport INFINITY, exp
from libc.string cimport memcpy

from mga._base.memory cimport data_of
from mga._base.types cimport tick_t
from mga._evaluators.plain.recurrence cimport place
from mga._search.beam.urgency cimport smoothed, stake_of
from mga._search.runtime.budget cimport new_allowance, used

from mga._problem.models import is_dated

cdef enum:
    BAND = 150  # A job may be assigned this far from its position in the order.
    MOST_SOFT = 600  # jobs, as their table has a cell for each two

# In mean times: how far from its due date a job is still partly at stake, the wait for a release
# that absorbs most of a delay, a job's time in the shop per machine, and the last bid's increment.
cdef double BLUR = 1.5, ABSORBING_WAIT = 4, LAG = 0.8, PRECISION = 0.05
# For soft duals: the scale of the fits in spreads of times, and the least stake in jobs.
cdef double FIT = 0.065, LEAST_STAKE = 2


cdef class AssignmentDuals:
    def __cinit__(self, Incumbent incumbent not None, bint can_soften=True):
        cdef Py_ssize_t n_jobs = incumbent.model.shop.n_jobs
        self.incumbent, self.shop, self.arena = incumbent, &incumbent.model.shop, Arena()
        self.size = <double*>self.arena.take(6 * n_jobs, sizeof(double))
        self.job_dual, self.delay_weight = self.size + n_jobs, self.size + 2 * n_jobs
        self.expected_end, self.position_dual = self.size + 3 * n_jobs, self.size + 4 * n_jobs
        self.end = self.size + 5 * n_jobs
        self.turn = <job_t*>self.arena.take(3 * n_jobs, sizeof(job_t))
        self.holder, self.place = self.turn + n_jobs, self.turn + 2 * n_jobs
        model = incumbent.model
        self.is_soft = (
            can_soften and is_dated(model) and not self.shop.has_release and n_jobs <= MOST_SOFT
        )
        if self.is_soft:
            self.urgency = Urgency()
            self.fit = FIT * max(model.statistics()[1], 0.01 * model.mean_time)
            self.urgency.open(self.shop, n_jobs, incumbent.budget)

    def learn(self, order, sizes, allowance):
        """Returns whether the share was enough, and the work done."""
        cdef Py_ssize_t n_jobs = self.shop.n_jobs
        cdef bint finished
        self.order = <job_t*>data_of(order, n_jobs, sizeof(job_t))
        memcpy(self.size, data_of(sizes, n_jobs, sizeof(double)), n_jobs * sizeof(double))
        self.allowance = new_allowance(allowance[0], allowance[1])
        with nogil:
            self.follow_order()
            finished = self.learn_urgency() if self.is_soft else self.auction()
        return finished, self.allowance.spent

    cdef int learn_urgency(self) except -1 nogil:
        """Returns whether the allowance was enough."""
        cdef Py_ssize_t n_jobs = self.shop.n_jobs, position
        cdef double* sizes = <double*>self.arena.take(n_jobs, sizeof(double))
        cdef double least_stake = LEAST_STAKE * (self.shop.total_weight + 1) / n_jobs
        for position in range(n_jobs):
            self.place[self.order[position]] = position
            sizes[position] = self.size[self.order[position]]
        self.urgency.follow(self.order, self.end, n_jobs, BLUR * self.shop.mean_time)
        return self.urgency.learn(sizes, self.fit, least_stake, &self.allowance)

    cdef int follow_order(self) except -1 nogil:
        cdef const Shop* shop = self.shop
        cdef Py_ssize_t n_jobs = shop.n_jobs, position
        cdef tick_t* front = <tick_t*>self.arena.take(shop.n_machines, sizeof(tick_t))
        cdef double* wait = <double*>self.arena.take(n_jobs, sizeof(double))
        cdef double delay_weight = 0
        cdef job_t job
        for position in range(n_jobs):
            job = self.order[position]
            wait[position] = max(shop.release[job] - front[0], 0)
            self.end[position] = place(shop, front, front, job)
        for position in range(n_jobs - 1, -1, -1):
            job = self.order[position]
            self.delay_weight[position] = delay_weight
            delay_weight += stake_of(shop, job, self.end[position], BLUR * shop.mean_time)
            # Waiting for a release absorbs delay.
            delay_weight *= exp(
                -min(wait[position] / (ABSORBING_WAIT * shop.mean_time + 1e-9), 30.0)
            )
            self.expected_end[position] = smoothed(self.end, position, n_jobs)
        return 0

    cdef Py_ssize_t bid(self, Py_ssize_t bidder, double increment) noexcept nogil:
        """Give a job its cheapest position, and return the bidder that it displaces, or -1."""
        cdef job_t job = self.order[bidder]
        cdef Py_ssize_t start = max(bidder - BAND, 0), stop = min(bidder + BAND, self.shop.n_jobs)
        cdef Py_ssize_t position, best = bidder
        cdef double least = INFINITY, second = INFINITY, cost
        for position in range(start, stop):
            cost = self.cost_at(job, position) + self.position_dual[position]
            if cost < second:
                second = max(cost, least)
                if cost < least:
                    least, best = cost, position
        self.allowance.spent += 6 * (stop - start)
        self.position_dual[best] += second - least + increment
        self.job_dual[job], self.turn[job] = second + increment, best
        bidder, self.holder[best] = self.holder[best], bidder
        return bidder

    cdef bint auction(self) noexcept nogil:
        """Bertsekas's auction, with an increment that shrinks from round to round."""
        cdef Py_ssize_t n_jobs = self.shop.n_jobs, position, bidder
        cdef double unit = (self.shop.mean_time + 1) * (self.shop.total_weight + 1) / n_jobs
        cdef double increment = unit * min(n_jobs, <Py_ssize_t>BAND) / 8
        self.lag = LAG * self.shop.mean_time * self.shop.n_machines
        for position in range(1, n_jobs):
            # At these duals, no job gains by moving one place on from its own.
            self.position_dual[position] = self.position_dual[position - 1] + (
                self.cost_at(self.order[position], position - 1)
                - self.cost_at(self.order[position], position)
            )
        while increment > PRECISION * unit:
            for position in range(n_jobs):
                self.holder[position] = -1
            for position in range(n_jobs):
                bidder = position
                while bidder >= 0:
                    bidder = self.bid(bidder, increment)
                    if used(&self.allowance) >= 1 or self.incumbent.budget.is_over():
                        return False
            increment /= 4
        return True
