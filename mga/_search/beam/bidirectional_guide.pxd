# The bidirectional beam search's guide: how promising two ends of an order are.
# docs/algorithms.md explains the terms, and constants.py holds the constants.

from mga._base.memory cimport Arena
from mga._evaluators.interface cimport Shop
from mga._search.critic.critic cimport Outlook


cdef struct Constants:
    double softness
    double softness_power
    double softness_early
    double load
    double quadratic
    double work
    double work_early
    double work_late
    double unevenness
    double unevenness_late
    double slack
    double slack_early
    double slack_late
    double slack_gap
    double bound
    double bound_late


cdef class BidirectionalGuide:
    cdef object model
    cdef const Shop* shop
    cdef Constants constants
    cdef Arena arena
    cdef double mean_time
    cdef double spread  # of times about their own machine's mean
    cdef float* total  # [job]: the sum of its times
    cdef float* unevenness  # [job]: their standard deviation
    cdef float slack_gap
    # Set by `weigh`.
    cdef float* onset  # [machine]: the bound at which it starts to count
    cdef float softness
    cdef float work_bonus
    cdef float unevenness_bonus
    cdef float slack_price
    cdef float bound_price

    # Set the weights for a level.
    cdef void weigh(self, const Outlook* outlook) noexcept nogil

    cdef inline float bonus(self, float total, float unevenness) noexcept nogil:
        """For having placed jobs with these sums."""
        return self.unevenness_bonus * unevenness + self.work_bonus * total
