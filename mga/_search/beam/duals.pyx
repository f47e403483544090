"""What the beam search needs to know about weights and dates. See duals.pxd."""

from libc.math cimport INFINITY, exp
from libc.string cimport memcpy

from mga._base.memory cimport data_of
from mga._evaluators.plain.recurrence cimport place
from mga._search.runtime.budget cimport new_allowance, used

cdef enum:
    BAND = 150  # A job may be assigned this far from its position in the order.
    SMOOTHING = 3  # Expected ends are means over this many positions each way.

# In mean times: how far from its due date a job is still partly at stake, the wait for a release
# that absorbs most of a delay, a job's time in the shop per machine, and the last bid's increment.
cdef double BLUR = 1.5, ABSORBING_WAIT = 4, LAG = 0.8, PRECISION = 0.05


cdef class AssignmentDuals:
    def __cinit__(self, Incumbent incumbent not None):
        cdef Py_ssize_t n_jobs = incumbent.model.shop.n_jobs
        self.incumbent, self.shop, self.arena = incumbent, &incumbent.model.shop, Arena()
        self.size = <double*>self.arena.take(5 * n_jobs, sizeof(double))
        self.job_dual, self.delay_weight = self.size + n_jobs, self.size + 2 * n_jobs
        self.expected_end, self.position_dual = self.size + 3 * n_jobs, self.size + 4 * n_jobs
        self.turn = <job_t*>self.arena.take(2 * n_jobs, sizeof(job_t))
        self.holder = self.turn + n_jobs

    def learn(self, order, sizes, allowance, ends=None):
        """Returns whether the share was enough, and the work done.

        A line with rules gives the `ends` of the order's jobs, by job.
        """
        cdef Py_ssize_t n_jobs = self.shop.n_jobs
        cdef bint finished
        self.order = <job_t*>data_of(order, n_jobs, sizeof(job_t))
        memcpy(self.size, data_of(sizes, n_jobs, sizeof(double)), n_jobs * sizeof(double))
        cdef const tick_t* known = NULL if ends is None else <tick_t*>data_of(ends, n_jobs, 8)
        self.allowance = new_allowance(allowance[0], allowance[1])
        with nogil:
            self.follow_order(known)
            finished = self.auction()
        return finished, self.allowance.spent

    cdef int follow_order(self, const tick_t* known_ends) except -1 nogil:
        cdef const Shop* shop = self.shop
        cdef Py_ssize_t n_jobs = shop.n_jobs, position, reach, other
        cdef tick_t* front = <tick_t*>self.arena.take(shop.n_machines, sizeof(tick_t))
        cdef double* end = <double*>self.arena.take(2 * n_jobs, sizeof(double))
        cdef double* wait = end + n_jobs
        cdef double blur = BLUR * shop.mean_time + 1e-9, delay_weight = 0
        cdef job_t job
        for position in range(n_jobs):
            job = self.order[position]
            wait[position] = max(shop.release[job] - front[0], 0)
            end[position] = known_ends[job] if known_ends else place(shop, front, front, job)
        for position in range(n_jobs - 1, -1, -1):
            job = self.order[position]
            self.delay_weight[position] = delay_weight
            # A job that is only just on time is half at stake. Waiting for a release absorbs delay.
            delay_weight += (
                shop.weight[job] / (1 + exp(min((shop.due[job] - end[position]) / blur, 30.0)))
            )
            delay_weight *= exp(
                -min(wait[position] / (ABSORBING_WAIT * shop.mean_time + 1e-9), 30.0)
            )
            reach = min(position, n_jobs - 1 - position, <Py_ssize_t>SMOOTHING)
            for other in range(position - reach, position + reach + 1):
                self.expected_end[position] += end[other] / (2 * reach + 1)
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
