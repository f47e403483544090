"""Simulated annealing, with each move tried at BLOCK consecutive positions at once.

The positions sweep from the front of the order to the back, so after an accepted move only the
fronts just ahead need computing again.
"""

from libc.math cimport INFINITY, log, pow
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from mga._base.memory cimport data_of
from mga._base.random cimport (
    Rng, random_below, random_bits, random_exponential, random_unit, seed_rng
)
from mga._base.types cimport cost_t, job_t
from mga._evaluators.interface cimport BLOCK, SequenceCache, Move
from mga._search.local.neighbourhood cimport Neighbourhood
from mga._search.runtime.budget cimport Allowance, new_allowance, used
from mga._search.runtime.incumbent cimport Incumbent

cdef enum:
    # A move's exact cost needs the fronts up to the end. Within this many positions that is cheap.
    NEAR_THE_END = 48
    # Between two looks at the clock.
    WORK_PER_LOOK = 20000
    MAX_SHIFTED = 5

# Of the moves, these fractions are swaps, and swaps or shifts of one job. The rest shift several.
cdef double SWAPS = 0.45, SINGLE_JOBS = 0.7

cdef struct Cooling:
    double hot
    double cold
    Py_ssize_t reach  # the longest distance that a job moves
    Py_ssize_t start  # Only the positions start..stop change.
    Py_ssize_t stop


cdef class Annealer:
    cdef Incumbent incumbent
    cdef Neighbourhood current
    cdef Rng rng
    cdef Cooling cooling
    cdef Allowance allowance
    cdef double temperature
    cdef double next_look
    cdef bint reports  # whether this is the run's own thread, which may tell the incumbent
    cdef job_t* best
    cdef cost_t best_cost

    def __cinit__(self, Incumbent incumbent not None):
        self.incumbent = incumbent
        self.current = Neighbourhood(incumbent.model, incumbent.budget)

    def run(self, order, uint64_t seed, allowance, cooling, span, bint reports):
        """Anneal `order` in place, leaving the best order seen. Returns the work done."""
        cdef Py_ssize_t n_jobs = self.current.cache.shop.n_jobs
        self.best = <job_t*>data_of(order, n_jobs, sizeof(job_t))
        self.reports = reports
        self.cooling.hot, self.cooling.cold, reach = cooling
        self.cooling.start, self.cooling.stop = span or (0, n_jobs)
        self.cooling.reach = min(reach, self.cooling.stop - self.cooling.start - 1)
        self.allowance = new_allowance(allowance[0], allowance[1])
        self.temperature, self.next_look = self.cooling.hot, 0
        seed_rng(&self.rng, seed)
        with nogil:
            self.current.reset(self.best, n_jobs)
            self.best_cost = self.current.cost()
            self.current.cache.work = 1e4 + 8.0 * n_jobs * self.current.cache.shop.n_machines
            while self.cooling.reach > 0 and self.sweep():
                pass
        return self.current.cache.work

    cdef int keep_best(self) except -1 nogil:
        cdef cost_t cost = self.current.cost()
        if cost <= self.best_cost:
            self.best_cost = cost
            memcpy(self.best, self.current.cache.order, self.current.cache.length * sizeof(job_t))
            if self.reports:
                self.incumbent.take(self.best, cost)
        return 0

    cdef bint cool(self) noexcept nogil:
        """Set the temperature for the time being, and say whether to go on."""
        cdef double progress
        if self.current.cache.work < self.next_look:
            return True
        self.allowance.spent = self.current.cache.work
        self.next_look = self.allowance.spent + WORK_PER_LOOK
        progress = used(&self.allowance)
        self.temperature = self.cooling.hot * pow(self.cooling.cold / self.cooling.hot, progress)
        return progress < 1 and not self.incumbent.budget.is_over()

    cdef int sweep(self) except -1 nogil:
        """Pass once over the order, and say whether to go on."""
        cdef Py_ssize_t cursor = self.cooling.start - BLOCK // 2, accepted
        cdef const SequenceCache* cache = &self.current.cache
        cdef bint going = True
        while going and cursor < self.cooling.stop - BLOCK // 2:
            accepted = self.try_move(cursor)
            if accepted >= 0 and cache.length - accepted <= NEAR_THE_END:
                self.keep_best()
            cursor += random_below(&self.rng, 4)
            going = self.cool() and self.best_cost > self.incumbent.goal()
        self.keep_best()
        self.current.cache.work += (cache.length - self.cooling.start) * self.current.load_work
        return going

    cdef Move random_move(self) noexcept nogil:
        """A swap, a shift or the shift of a few neighbours; short ones more often."""
        cdef double draw = random_unit(&self.rng)
        cdef Py_ssize_t span = 2 + <Py_ssize_t>(self.cooling.reach * draw * draw), count = 1
        draw = random_unit(&self.rng)
        if draw < SWAPS:
            return self.current.swap_move(span)
        if draw > SINGLE_JOBS:
            count += random_below(&self.rng, min(span - 1, <Py_ssize_t>MAX_SHIFTED))
        return self.current.rotate_move(span, count if random_below(&self.rng, 2) else span - count)

    cdef Py_ssize_t try_move(self, Py_ssize_t cursor) noexcept nogil:
        """Try a random move around `cursor`. Returns where it was made, or -1."""
        cdef SequenceCache* cache = &self.current.cache
        cdef Move move = self.random_move()
        cdef Py_ssize_t last = self.cooling.stop - move.span
        cdef Py_ssize_t start = min(cursor - move.span // 2, last + 1 - BLOCK)
        start = max(start, self.cooling.start)
        cdef unsigned skip = null_moves(cache, move, start) if cache.shop.has_duplicates else 0
        if last - start < BLOCK:
            skip |= ~0u << last - start + 1
        return self.try_at(move, start, skip)

    cdef Py_ssize_t try_at(self, Move move, Py_ssize_t start, unsigned skip) noexcept nogil:
        cdef SequenceCache* cache = &self.current.cache
        cdef double threshold = min(self.temperature * random_exponential(&self.rng), 2.0 ** 60)
        cdef Py_ssize_t position = cache.shop.evaluator.first_accepted(
            cache, move, start, <cost_t>threshold, skip
        )
        if position >= 0:
            self.current.apply(move, position)
        return position


include "runs.pxi"
include "insertions.pxi"


cdef unsigned null_moves(const SequenceCache* cache, Move move, Py_ssize_t start) noexcept nogil:
    """The positions at which the move only exchanges identical jobs.

    These are always accepted, and would crowd out the real moves behind them.
    """
    cdef const job_t* job_class = cache.shop.job_class
    cdef const job_t* jobs
    cdef Py_ssize_t lane, step
    cdef unsigned lanes = 0
    for lane in range(min(<Py_ssize_t>BLOCK, cache.length - start - move.span + 1)):
        jobs, step = cache.order + start + lane, 0
        while step < move.span and job_class[jobs[step]] == job_class[jobs[move.offsets[step]]]:
            step += 1
        lanes |= <unsigned>(step == move.span) << lane
    return lanes
