"""The best plan of a run, and its lower bound."""

from libc.stdint cimport INT64_MAX
from libc.string cimport memcpy

from mga._base.memory cimport data_of, job_array
from mga._core cimport order_cost
from mga._search.runtime.budget cimport OPTIMAL, TARGET


cdef class Incumbent:
    def __cinit__(self, Model model not None, Budget budget not None, cost_t target=-1):
        self.model = model
        self.budget = budget
        self.cost = INT64_MAX
        self.target = target
        self.arena = Arena()
        self.best = <job_t*>self.arena.take(model.shop.n_jobs, sizeof(job_t))
        self.scratch = self.arena.take(model.shop.evaluator.scratch_bytes(&model.shop), 1)

    cdef int take(self, const job_t* order, cost_t cost) except -1 nogil:
        return self.keep(order, cost, False) if cost < self.cost else 0

    cdef int keep(self, const job_t* order, cost_t cost, bint is_routed) except -1 nogil:
        memcpy(self.best, order, self.model.shop.n_jobs * sizeof(job_t))
        self.cost, self.is_routed = cost, is_routed
        if cost <= self.target:
            self.budget.halt(TARGET)
        self.tighten(self.bound)
        return self.budget.record(<double>(cost + self.model.shop.base))

    cdef void tighten(self, cost_t bound) noexcept nogil:
        self.bound = max(self.bound, bound)
        if self.cost <= self.bound:
            self.budget.halt(OPTIMAL)

    cdef cost_t goal(self) noexcept nogil:
        return max(self.bound, self.target)

    def offer(self, order):
        """Evaluate an order, keep it if it is the best so far, and return its cost."""
        cdef const job_t* jobs = <job_t*>data_of(order, self.model.shop.n_jobs, sizeof(job_t))
        cdef cost_t cost
        with nogil:
            cost = order_cost(&self.model.shop, jobs, self.scratch)
            self.take(jobs, cost)
        return cost

    def offer_routed(self, order, routing, cost_t cost):
        """Keep a timetable on parallel machines that dispatching its order would not give."""
        if cost < self.cost:
            self.best_routing = routing
            self.keep(<job_t*>data_of(order, self.model.shop.n_jobs, sizeof(job_t)), cost, True)

    @property
    def goal_cost(self):
        return self.goal()

    @property
    def routing(self):
        return self.best_routing if self.is_routed else None

    def prove(self, cost_t bound):
        self.tighten(bound)

    @property
    def order(self):
        """A copy of the best order, or None before the first offer."""
        return None if self.cost == INT64_MAX else job_array(self.best, self.model.shop.n_jobs)
