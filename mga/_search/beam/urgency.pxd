# With due dates: what a job can still hope for, from each position of a window on.
#
# A job cannot simply be placed when it is due. It must wait for a place where it fits the front, so
# it is urgent well before then. Each position is therefore taken as an offer with a random fit,
# which a job accepts or lets pass. Its outlook is the soft minimum of the two, and each position's
# dual is set so that one job accepts on average.
#
# Jobs are numbered by their places in the window.

cimport cython
from libc.math cimport exp, fabsf

from mga._base.memory cimport Arena
from mga._base.types cimport job_t
from mga._evaluators.interface cimport Shop
from mga._search.runtime.budget cimport Allowance, Budget

cdef enum:
    SMOOTHING = 3  # Expected ends are means over this many positions each way.


cpdef double urgency_work(double n_jobs) noexcept nogil


@cython.final
cdef class Urgency:
    cdef const Shop* shop
    cdef Budget budget
    cdef Arena arena
    cdef Py_ssize_t count
    cdef float* outlooks  # [position][job], with the last position's once more
    cdef double step  # from one job's end to the next one's
    # By position.
    cdef double* end
    cdef double* at_stake  # what a tick's delay of all later jobs costs
    cdef double* heat
    cdef double* dual
    # By job.
    cdef float* due
    cdef float* weight
    cdef float* size  # less the mean
    cdef float* openness
    cdef float* odds

    cdef int open(self, const Shop* shop, Py_ssize_t count, Budget budget) except -1
    # Take the times from these jobs and their ends, which may run on beyond the window.
    cdef void follow(
        self, const job_t* jobs, const double* ends, Py_ssize_t length, double blur
    ) noexcept nogil
    # `fit` is the scale of the fits, as a delay. That costs at least `least_stake` for each tick.
    # Returns whether the allowance was enough.
    cdef bint learn(
        self, const double* sizes, double fit, double least_stake, Allowance* allowance
    ) noexcept nogil
    cdef void look_back(self) noexcept nogil
    cdef void fill_positions(self) noexcept nogil
    cdef float balancing_factor(self) noexcept nogil

    cdef inline float offer(self, Py_ssize_t job, Py_ssize_t position) noexcept nogil:
        """What a job costs at a position, with the position's dual."""
        cdef float lateness = positive_part(<float>self.end[position] - self.due[job])
        return (
            self.weight[job] * lateness + <float>self.at_stake[position] * self.size[job]
            + <float>self.dual[position]
        )

    cdef inline float outlook(self, Py_ssize_t job, Py_ssize_t position) noexcept nogil:
        return self.outlooks[position * self.count + job]

    cdef inline float waiting(self, Py_ssize_t job, Py_ssize_t position) noexcept nogil:
        """How much more a job costs if it lets this position pass."""
        return self.outlook(job, position + 1) - self.offer(job, position)


cdef inline double stake_of(const Shop* shop, job_t job, double end, double blur) noexcept nogil:
    """What a tick's delay of a job costs. One that is only just on time is half at stake."""
    return shop.weight[job] / (1 + exp(min((shop.due[job] - end) / (blur + 1e-9), 30.0)))


cdef inline double smoothed(
    const double* ends, Py_ssize_t position, Py_ssize_t length
) noexcept nogil:
    cdef Py_ssize_t reach = min(position, length - 1 - position, <Py_ssize_t>SMOOTHING), other
    cdef double mean = 0
    for other in range(position - reach, position + reach + 1):
        mean += ends[other] / (2 * reach + 1)
    return mean


cdef inline float positive_part(float x) noexcept nogil:
    """A comparison would keep a loop from being vectorised."""
    return (x + fabsf(x)) / 2
