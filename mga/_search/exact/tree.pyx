"""See tree.pxd."""

from mga._evaluators.interface cimport Shop
from mga._search.runtime.budget cimport new_allowance, used

cdef enum:
    WORK_PER_LOOK = 20000  # at the clock


cdef class TreeSearch:
    cdef int open(self, Incumbent incumbent) except -1:
        cdef const Shop* shop = &incumbent.model.shop
        cdef Py_ssize_t job, other
        if shop.n_jobs > MAX_JOBS:
            raise ValueError(f"the exact search takes at most {MAX_JOBS} jobs, not {shop.n_jobs}")
        self.incumbent, self.arena = incumbent, Arena()
        for job in range(shop.n_jobs):
            for other in range(job):
                if shop.job_class[other] == shop.job_class[job]:
                    self.duplicates_before[job] |= 1ULL << other
        return 0

    cdef int step(self) except -1 nogil:
        with gil:
            raise NotImplementedError

    def run(self, allowance):
        """Search on. If it finishes, the incumbent is optimal and is told so. Returns the work."""
        cdef double next_look = 0
        self.allowance = new_allowance(allowance[0], allowance[1])
        with nogil:
            while self.depth >= 0:
                if self.allowance.spent >= next_look:
                    if used(&self.allowance) >= 1 or self.incumbent.budget.is_over():
                        break
                    next_look = self.allowance.spent + WORK_PER_LOOK
                self.step()
            if self.depth < 0:
                self.incumbent.tighten(self.incumbent.cost)
        return self.allowance.spent
