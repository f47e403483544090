from mga._base.memory cimport Arena
from mga._base.types cimport cost_t, job_t
from mga._core cimport Model
from mga._search.runtime.budget cimport Budget


# The best plan of a run: an order, and on parallel machines perhaps a routing that says what each
# machine does. Every method offers its plans here, from the run's own thread.
cdef class Incumbent:
    cdef readonly Model model
    cdef readonly Budget budget
    cdef readonly cost_t cost
    cdef public cost_t bound  # No order costs less.
    cdef cost_t target
    cdef job_t* best
    cdef object best_routing
    cdef bint is_routed  # Otherwise the timetable is the one that dispatching the order gives.
    cdef void* scratch
    cdef Arena arena

    cdef int take(self, const job_t* order, cost_t cost) except -1 nogil
    cdef int keep(self, const job_t* order, cost_t cost, bint is_routed) except -1 nogil
    cdef void tighten(self, cost_t bound) noexcept nogil
    # A cost at or below this ends the run.
    cdef cost_t goal(self) noexcept nogil
