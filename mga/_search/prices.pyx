"""What the beam search needs to know about weights and dates, learned from a good order.

In that order, position k ends at about expected_end[k], and a tick's delay there costs stake[k].
So job j at position k would cost its own charge at that end, plus stake[k] times its size. The
dual of this assignment problem gives each job a price: what it is worth to have it placed.
"""

import numpy as np

from libc.math cimport INFINITY, exp

from mga._memory cimport Arena, data_of
from mga._recurrence cimport place
from mga._search.budget cimport Share, new_share, used
from mga._search.incumbent cimport Incumbent
from mga._types cimport Shop, job_t, tick_t

cdef enum:
    BAND = 150  # A job may be assigned this far from its position in the order.
    SMOOTHING = 3  # Expected ends are means over this many positions each way.


cdef class Prices:
    cdef Incumbent incumbent
    cdef const Shop* shop
    cdef Arena arena
    cdef Share share
    cdef const job_t* order
    cdef const double* size  # [job]
    cdef double* stake  # [position]
    cdef double* expected_end  # [position]
    cdef double* job_price  # [job]
    cdef double* rent  # [position]: the auction's price for it
    cdef job_t* holder  # [position]: the position in `order` of the job assigned to it
    cdef readonly object table  # the stakes, the expected ends and the jobs' prices

    def __cinit__(self, Incumbent incumbent not None):
        cdef Py_ssize_t n_jobs = incumbent.model.shop.n_jobs
        self.incumbent, self.shop, self.arena = incumbent, &incumbent.model.shop, Arena()
        self.table = np.zeros((3, n_jobs))
        self.stake = <double*>data_of(self.table, 3 * n_jobs, sizeof(double))
        self.expected_end, self.job_price = self.stake + n_jobs, self.stake + 2 * n_jobs
        self.rent = <double*>self.arena.take(n_jobs, sizeof(double))
        self.holder = <job_t*>self.arena.take(n_jobs, sizeof(job_t))

    def learn(self, order, sizes, share):
        """Fill `table`. Returns whether the share was enough, and the work done."""
        cdef Py_ssize_t n_jobs = self.shop.n_jobs
        cdef bint finished
        self.order = <job_t*>data_of(order, n_jobs, sizeof(job_t))
        self.size = <double*>data_of(sizes, n_jobs, sizeof(double))
        self.share = new_share(share[0], share[1])
        with nogil:
            self.follow_order()
            finished = self.auction()
        return finished, self.share.spent

    cdef int follow_order(self) except -1 nogil:
        cdef const Shop* shop = self.shop
        cdef Py_ssize_t n_jobs = shop.n_jobs, position, reach, other
        cdef tick_t* front = <tick_t*>self.arena.take(shop.n_machines, sizeof(tick_t))
        cdef double* end = <double*>self.arena.take(2 * n_jobs, sizeof(double))
        cdef double* wait = end + n_jobs
        cdef double blur = P[0] * shop.mean_time + 1e-9, stake = 0
        cdef job_t job
        for position in range(n_jobs):
            job = self.order[position]
            wait[position] = max(shop.release[job] - front[0], 0)
            end[position] = place(shop, front, front, job)
        for position in range(n_jobs - 1, -1, -1):
            job = self.order[position]
            self.stake[position] = stake
            # A job that is only just on time is half at stake. Waiting for a release absorbs delay.
            stake += shop.weight[job] / (1 + exp(min((shop.due[job] - end[position]) / blur, 30.0)))
            stake *= exp(-min(wait[position] / (P[1] * shop.mean_time + 1e-9), 30.0))
            reach = min(position, n_jobs - 1 - position, <Py_ssize_t>SMOOTHING)
            for other in range(position - reach, position + reach + 1):
                self.expected_end[position] += end[other] / (2 * reach + 1)
        return 0

    cdef inline double cost_at(self, job_t job, Py_ssize_t position) noexcept nogil:
        cdef double end = self.expected_end[position]
        cdef double too_soon = max(self.shop.release[job] - (end - self.lag), 0.0)
        return (
            self.shop.weight[job] * max(end + too_soon - self.shop.due[job], 0.0)
            + self.stake[position] * (self.size[job] + too_soon)
        )

    cdef double lag

    cdef Py_ssize_t bid(self, Py_ssize_t bidder, double increment) noexcept nogil:
        """Give a job its cheapest position, and return the bidder that it displaces, or -1."""
        cdef job_t job = self.order[bidder]
        cdef Py_ssize_t start = max(bidder - BAND, 0), stop = min(bidder + BAND, self.shop.n_jobs)
        cdef Py_ssize_t position, best = bidder
        cdef double least = INFINITY, second = INFINITY, cost
        for position in range(start, stop):
            cost = self.cost_at(job, position) + self.rent[position]
            if cost < second:
                second = max(cost, least)
                if cost < least:
                    least, best = cost, position
        self.share.spent += 3 * (stop - start)
        self.rent[best] += second - least + increment
        self.job_price[job] = second + increment
        bidder, self.holder[best] = self.holder[best], bidder
        return bidder

    cdef bint auction(self) noexcept nogil:
        """Bertsekas's auction, with an increment that shrinks from round to round."""
        cdef Py_ssize_t n_jobs = self.shop.n_jobs, position, bidder
        cdef double unit = (self.shop.mean_time + 1) * (self.shop.total_weight + 1) / n_jobs
        cdef double increment = unit * min(n_jobs, <Py_ssize_t>BAND) / 8
        self.lag = P[2] * self.shop.mean_time * self.shop.n_machines
        for position in range(1, n_jobs):
            # At these rents, no job gains by moving one place on from its own.
            self.rent[position] = self.rent[position - 1] + (
                self.cost_at(self.order[position], position - 1)
                - self.cost_at(self.order[position], position)
            )
        while increment > P[3] * unit:
            for position in range(n_jobs):
                self.holder[position] = -1
            for position in range(n_jobs):
                bidder = position
                while bidder >= 0:
                    bidder = self.bid(bidder, increment)
                    if used(&self.share) >= 1 or self.incumbent.budget.is_over():
                        return False
            increment /= 4
        return True


cdef double P[8]
P[0], P[1], P[2], P[3] = 1.5, 4, 1.5, 0.05
def tune(i, v):
    P[i] = v
