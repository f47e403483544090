"""An order that is being improved, and the costs of its neighbours."""

import numpy as np

from libc.string cimport memcpy, memmove

from mga._base.memory cimport data_of
from mga._evaluators.interface cimport BLOCK, Shop

cdef enum:
    # A scan looks at the clock only after a block of more work than this.
    LONG_BLOCK = 20000


cdef class Neighbourhood:
    def __cinit__(self, Model model not None, Budget budget not None):
        cdef const Shop* shop = &model.shop
        cdef Arena arena = Arena()
        self.model, self.budget, self.arena = model, budget, arena
        self.cache.shop = shop
        self.load_work = 0.3 if model.traits.has_quick_insertions else 2.0 * shop.n_machines
        self.cache.order = <job_t*>arena.take(shop.n_jobs + 3 * BLOCK, sizeof(job_t))
        shop.evaluator.lay_out(&self.cache, <char*>arena.take(model.cache_bytes, 1))
        self.offsets = <job_t*>arena.take(shop.n_jobs, sizeof(job_t))
        self.moved = <job_t*>arena.take(shop.n_jobs, sizeof(job_t))
        self.costs = <cost_t*>arena.take(shop.n_jobs + 3 * BLOCK, sizeof(cost_t))

    cdef void reset(self, const job_t* order, Py_ssize_t length) noexcept nogil:
        cdef Py_ssize_t stop = max(length, self.cache.length)
        memmove(self.cache.order, order, length * sizeof(job_t))
        self.cache.length = length
        self.cache.shop.evaluator.load(&self.cache, 0, stop)
        self.cache.work += stop * self.load_work

    cdef cost_t cost(self) noexcept nogil:
        return self.cache.shop.evaluator.cached_cost(&self.cache)

    cdef void insert(self, job_t job, Py_ssize_t position) noexcept nogil:
        cdef job_t* slot = self.cache.order + position
        memmove(slot + 1, slot, (self.cache.length - position) * sizeof(job_t))
        slot[0] = job
        self.cache.length += 1
        self.cache.shop.evaluator.load(&self.cache, position, self.cache.length)
        self.cache.work += (self.cache.length - position) * self.load_work

    cdef job_t remove(self, Py_ssize_t position) noexcept nogil:
        cdef job_t* slot = self.cache.order + position
        cdef job_t job = slot[0]
        self.cache.length -= 1
        memmove(slot, slot + 1, (self.cache.length - position) * sizeof(job_t))
        self.cache.shop.evaluator.load(&self.cache, position, self.cache.length + 1)
        self.cache.work += (self.cache.length - position) * self.load_work
        return job

    cdef void apply(self, Move move, Py_ssize_t start) noexcept nogil:
        cdef Py_ssize_t step
        for step in range(move.span):
            self.moved[step] = self.cache.order[start + move.offsets[step]]
        memcpy(self.cache.order + start, self.moved, move.span * sizeof(job_t))
        self.cache.shop.evaluator.load(&self.cache, start, start + move.span)

    cdef Move swap_move(self, Py_ssize_t span) noexcept nogil:
        cdef Move move = self.rotate_move(span, 0)
        move.offsets[0], move.offsets[span - 1] = span - 1, 0
        return move

    cdef Move rotate_move(self, Py_ssize_t span, Py_ssize_t count) noexcept nogil:
        cdef Move move
        cdef Py_ssize_t step
        move.span, move.offsets = span, self.offsets
        for step in range(span):
            move.offsets[step] = step + count - (span if step + count >= span else 0)
        return move

    cdef Move exchange_move(
        self, Py_ssize_t span, Py_ssize_t n_first, Py_ssize_t n_last
    ) noexcept nogil:
        cdef Move move = self.rotate_move(span, span - n_last)
        cdef Py_ssize_t step
        for step in range(n_last, span):
            move.offsets[step] = step - (span if step >= span - n_first else n_last) + n_first
        return move

    cdef bint is_cut_short(self, double work_before) noexcept nogil:
        """Whether to give a scan up, after a block that began at `work_before`."""
        return self.cache.work - work_before > LONG_BLOCK and self.budget.is_over()

    cdef Py_ssize_t scan_insertions(self, job_t job, Py_ssize_t first) noexcept nogil:
        cdef Py_ssize_t start = first
        cdef double work_before
        while start <= self.cache.length:
            work_before = self.cache.work
            self.cache.shop.evaluator.insertion_costs(&self.cache, job, start, self.costs + start)
            if self.is_cut_short(work_before):
                return -1
            start += BLOCK
        return cheapest(self.costs, first, self.cache.length + 1)

    cdef Py_ssize_t scan_moves(self, Move move) noexcept nogil:
        cdef Py_ssize_t start = 0, stop = self.cache.length - move.span + 1
        cdef double work_before
        while start < stop:
            work_before = self.cache.work
            self.cache.shop.evaluator.move_costs(&self.cache, move, start, self.costs + start)
            if self.is_cut_short(work_before):
                return -1
            start += BLOCK
        return cheapest(self.costs, 0, stop)

    def insertion_costs(self, others, job_t job):
        """The cost of `job` at each position among `others`."""
        cdef Py_ssize_t length = len(others)
        cdef const job_t* order = <job_t*>data_of(others, length, sizeof(job_t))
        costs = np.empty(length + 1, dtype=np.int64)
        cdef void* out = data_of(costs, length + 1, sizeof(cost_t))
        with nogil:
            self.reset(order, length)
            self.scan_insertions(job, 0)
            memcpy(out, self.costs, (length + 1) * sizeof(cost_t))
        return costs

    def first_accepted_rotation(
        self, order, Py_ssize_t span, Py_ssize_t count, Py_ssize_t start, cost_t threshold
    ):
        """One step of annealing's, by which the conformance tests reach it."""
        self.reset(<job_t*>data_of(order, len(order), sizeof(job_t)), len(order))
        cdef Move move = self.rotate_move(span, count)
        return self.cache.shop.evaluator.first_accepted(&self.cache, move, start, threshold, 0)

    def swap_costs(self, order):
        """The cost after each exchange of two positions, as a symmetric matrix."""
        cdef Py_ssize_t n = len(order), distance, first
        cdef const job_t* jobs = <job_t*>data_of(order, n, sizeof(job_t))
        costs = np.empty((n, n), dtype=np.int64)
        cdef cost_t* out = <cost_t*>data_of(costs, n * n, sizeof(cost_t))
        with nogil:
            self.reset(jobs, n)
            for distance in range(n):
                if self.budget.is_over() or self.scan_moves(self.swap_move(distance + 1)) < 0:
                    break
                for first in range(n - distance):
                    out[first * n + first + distance] = self.costs[first]
                    out[(first + distance) * n + first] = self.costs[first]
        return costs


cdef inline Py_ssize_t cheapest(
    const cost_t* costs, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    cdef Py_ssize_t best = start, position
    cdef cost_t least = costs[start]
    for position in range(start + 1, stop):
        if costs[position] < least:
            best, least = position, costs[position]
    return best
