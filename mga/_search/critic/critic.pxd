# A learned correction to a beam's guide. docs/algorithms.md says how it is trained.
#
# One network says what each job is worth while it is open, which the guide then includes. Another
# is too slow for every child. It judges a shortlist, by the fronts and the work left.

cimport cython
from libc.stdint cimport uint64_t

from mga._base.memory cimport Arena
from mga._base.types cimport job_t
from mga._evaluators.interface cimport BLOCK, Shop
from mga._search.critic.network cimport Network


# What is known of the best nodes of a level, on average. Arrays are by machine.
cdef struct Outlook:
    double n_placed  # in the whole order
    double n_left  # in the window, after the next job
    double n_after  # the window
    double* front
    double* work_left  # changeovers included
    double* tail  # the longest path from the machine at the window's end
    bint has_tail  # Otherwise that is a guess.
    double ceiling  # that no path may reach, or 0
    # With due dates: the shares of the jobs left, and of the next few, that a delay makes later.
    double at_stake
    double at_stake_soon

# BLOCK children, as the beam describes them. Arrays are [machine][lane].
cdef struct Sketch:
    float* front
    float* work_left
    float* tail  # filled in by `survey`, for a beam whose nodes all have the same
    float* follow_on  # [lane]: what the last job tends to cost the next
    # The critic's own.
    float* mean_front  # [lane]
    float* rows


@cython.final
cdef class Critic:
    cdef const Shop* shop
    cdef object model
    cdef Arena arena
    cdef Network nodes
    cdef Network jobs
    cdef readonly Py_ssize_t shortlist  # children for each survivor
    cdef readonly double gain  # the cost that an output of 1 stands for
    cdef double trust  # the share of its advice on jobs that it gives
    cdef double spread
    cdef double setup_share
    cdef double mean_step  # an operation with its changeover
    cdef double n_left
    cdef float ceiling
    cdef float* mean_time  # [machine]
    cdef float* per_root  # [count]: 1 over its square root
    cdef float* context  # [machine][N_CONTEXT]
    cdef float* job_rows
    cdef float* price  # [job], which the beam may set
    cdef float* follow_on  # [job], likewise
    cdef Sketch* sketches  # [worker]
    cdef Py_ssize_t n_workers

    cdef int open(self, Py_ssize_t n_workers) except -1
    # `delay_cost` is what a tick's delay of the front costs.
    cdef void survey(self, const Outlook* outlook, double delay_cost) noexcept nogil
    # Write what having each of these jobs open adds to the guide, in ticks.
    cdef void value_jobs(self, const job_t* jobs, Py_ssize_t count, float* worth) noexcept nogil
    # Write what each lane of a sketch adds to the guide.
    cdef void judge(self, const Sketch* sketch, float* corrections) noexcept nogil
    # After that: a hash for each lane, which is mostly the same for fronts that nearly are.
    cdef void hash_fronts(self, const Sketch* sketch, uint64_t* hashes) noexcept nogil

    cdef void describe_line(self, const Outlook* outlook) noexcept nogil
    cdef void describe_machines(self, const Outlook* outlook) noexcept nogil
    cdef void describe_jobs(self, const job_t* jobs, Py_ssize_t count) noexcept nogil
    cdef void describe_times(self, Py_ssize_t lane) noexcept nogil
    cdef void describe_nodes(self, const Sketch* sketch) noexcept nogil
    cdef void describe_paths(self, const Sketch* sketch, Py_ssize_t lane) noexcept nogil

    cdef inline float* node_row(self, const Sketch* sketch, Py_ssize_t channel) noexcept nogil:
        return sketch.rows + self.nodes.channel(channel) * BLOCK

    cdef inline float* job_row(self, Py_ssize_t channel) noexcept nogil:
        return self.job_rows + self.jobs.channel(channel) * BLOCK

    cdef inline double level_work(self, Py_ssize_t n_jobs) noexcept nogil:
        """Of a survey, and of valuing so many jobs."""
        return 500 * self.shop.n_machines + (n_jobs + BLOCK // 2) * self.child_work()

    cdef inline double child_work(self) noexcept nogil:
        """Of describing and judging one child."""
        return 25 + 7 * self.shop.n_machines
