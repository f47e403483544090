# What the beam search needs to know about weights and dates, learned from a good order.
#
# In that order, position k ends at about expected_end[k], and a tick's delay there costs
# delay_weight[k]. So job j at position k would cost its own term at that end, plus delay_weight[k]
# times its size. That is an assignment problem, and a job's dual is what it is worth to place it.
# With due dates, the softer duals of urgency.pxd serve better.

from mga._base.memory cimport Arena
from mga._base.types cimport job_t
from mga._evaluators.interface cimport Shop
from mga._search.beam.urgency cimport Urgency
from mga._search.runtime.budget cimport Allowance
from mga._search.runtime.incumbent cimport Incumbent


cdef class AssignmentDuals:
    cdef Incumbent incumbent
    cdef const Shop* shop
    cdef Arena arena
    cdef Allowance allowance
    cdef double lag  # from a job's start to its end, as expected
    cdef const job_t* order
    cdef double* size  # [job]
    cdef double* job_dual  # [job]: its least cost plus position_dual
    cdef job_t* turn  # [job]: the position at which that is
    cdef double* end  # [position]
    cdef double* delay_weight  # [position]
    cdef double* expected_end  # [position]
    cdef double* position_dual  # [position]: the auction's price for it
    cdef job_t* holder  # [position]: where the job that holds it is in `order`
    # In place of the auction's results.
    cdef bint is_soft
    cdef Urgency urgency
    cdef job_t* place  # [job]: where it is in `order`
    cdef double fit

    cdef int follow_order(self) except -1 nogil
    cdef Py_ssize_t bid(self, Py_ssize_t bidder, double increment) noexcept nogil
    cdef bint auction(self) noexcept nogil
    cdef int learn_urgency(self) except -1 nogil

    cdef inline double cost_at(self, job_t job, Py_ssize_t position) noexcept nogil:
        cdef double end = self.expected_end[position], too_soon = 0
        if self.shop.release[job]:
            too_soon = max(self.shop.release[job] - max(end - self.lag, 0.0), 0.0)
        return (
            self.shop.weight[job] * max(end + too_soon - self.shop.due[job], 0.0)
            + self.delay_weight[position] * (self.size[job] + too_soon)
        )

    cdef inline double offer(self, job_t job, Py_ssize_t position) noexcept nogil:
        """What a job costs at a position, with the position's dual."""
        if self.is_soft:
            return self.urgency.offer(self.place[job], position)
        return self.cost_at(job, position) + self.position_dual[position]

    cdef inline double outlook(self, job_t job, Py_ssize_t position) noexcept nogil:
        """The least cost plus position dual that a job can hope for from this position on."""
        if self.is_soft:
            return self.urgency.outlook(self.place[job], position)
        position = min(position, self.shop.n_jobs - 1)
        if position <= self.turn[job]:
            return self.job_dual[job]
        return max(self.offer(job, position), self.job_dual[job])

    cdef inline double earliness(self, job_t job, Py_ssize_t position) noexcept nogil:
        """What a job loses by coming this soon, or less than 0 if it is overdue."""
        if self.is_soft:
            return -self.urgency.waiting(self.place[job], position)
        cdef double loss = self.offer(job, position) - self.job_dual[job]
        return -loss if self.turn[job] < position else loss
