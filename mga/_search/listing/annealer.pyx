"""Simulated annealing of a list of jobs. See _evaluators/parallel/listing.pxd.

It sweeps through the list. At each position it tries a move in every lane but the first, which has
the list as it is. All moves begin near that position, so the jobs before it are placed only once.
"""

import numpy as np

cimport cython
from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.math cimport log, pow
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint64_t
from libc.string cimport memcpy

from mga._base.memory cimport Arena, data_of, job_array
from mga._base.random cimport Rng, random_below, random_bits, random_unit, seed_rng
from mga._base.types cimport job_t
from mga._evaluators.interface cimport BLOCK
from mga._evaluators.parallel.listing cimport *
from mga._search.runtime.budget cimport Allowance, Budget, new_allowance, used

from mga._search.listing.tables import LATEST, in_pairs
from mga._search.timetable.plant import Sequences

cdef enum:
    # Thresholds are drawn from so many quantiles, as a logarithm would take as long as the move.
    QUANTILE_BITS = 10

# The clock is read after so much work.
cdef double WORK_PER_LOOK = 3e4
cdef double ROUND_WORK = 1000, STEP_WORK = 3, TERM_WORK = 4, HINGE_WORK = 1.5, WARP_WORK = 8
cdef double STAGE_WORK = 2, MACHINE_WORK = 1.2, SETUP_WORK = 1.8, SLOW_WORK = 2.5, CLOCK_WORK = 25

cdef float[1 << QUANTILE_BITS] EXPONENTIALS
for _rank in range(1 << QUANTILE_BITS):
    EXPONENTIALS[_rank] = round(-log((_rank + 0.5) / (1 << QUANTILE_BITS)), 4)

include "shop.pxi"
include "moves.pxi"


@cython.final
cdef class ListAnnealer:
    cdef readonly double mean_cost  # by the guide, mostly of the end of the last run
    cdef readonly double setup_weight
    cdef ListPlant plant
    cdef Budget budget
    cdef Arena arena
    cdef ListShop shop
    cdef ListGuide guide
    cdef ListRun trial
    cdef Lanes* before  # the state after the first `n_placed` jobs
    cdef Py_ssize_t start
    cdef Lists lists
    cdef double temperature
    cdef float setup_price
    cdef readonly double cost  # of the list as it is, by the guide
    cdef double least
    cdef job_t* best  # of the last run
    cdef double work

    def __cinit__(
        self, ListPlant plant not None, order, double setup_weight, Budget budget not None,
        uint64_t seed,
    ):
        """A changeover counts for `setup_weight` times its length more when a machine is chosen."""
        cdef Py_ssize_t n_jobs = plant.n_jobs
        self.plant, self.budget, self.arena, self.shop = plant, budget, Arena(), plant.shop
        self.before = <Lanes*>self.arena.take(plant.n_words, sizeof(Lanes))
        self.trial.state = <Lanes*>self.arena.take(plant.n_words, sizeof(Lanes))
        self.trial.ends = <Lanes*>self.arena.take(n_jobs, sizeof(Lanes))
        self.trial.setups = <Lanes*>self.arena.take(self.shop.n_stages, sizeof(Lanes))
        self.trial.placed = <Placed*>self.arena.take(self.shop.n_stages, sizeof(Placed))
        self.best = <job_t*>self.arena.take(n_jobs, sizeof(job_t))
        lay_out_lists(&self.lists, self.arena, plant, seed)
        self.take_on(order, setup_weight)

    def take_on(self, order, double setup_weight):
        memcpy(self.lists.order, data_of(order, self.plant.n_jobs, sizeof(job_t)), order.nbytes)
        memcpy(self.best, self.lists.order, order.nbytes)
        self.setup_weight, self.start = setup_weight, 0
        self.shop.penalty_unit = pair_of(min(int(setup_weight * self.plant.setup_unit), LATEST))

    @property
    def order(self):
        return job_array(self.lists.order, self.plant.n_jobs)

    @property
    def best_order(self):
        return job_array(self.best, self.plant.n_jobs)

    def run(self, terms, warped, double setup_price, cooling, allowance):
        """Anneal from one temperature to another, and return the work done.

        All is in the plant's units: see ListGuide.
        """
        cdef Allowance limit = new_allowance(allowance[0], allowance[1])
        cdef double n_looks = 1, hot = cooling[0], cold = cooling[1]
        self.guide.row_length, self.setup_price = terms.shape[1], setup_price
        self.guide.terms = <float*>data_of(terms, self.plant.n_jobs * self.guide.row_length, 4)
        self.guide.warped = NULL if warped is None else <float*>data_of(warped, 1 << 16, 4)
        self.work = 0
        with nogil:
            self.begin()
            while self.plant.n_jobs > 1 and used(&limit) < 1 and not self.budget.is_over():
                self.temperature = hot * pow(cold / hot, used(&limit))
                while self.work < min(limit.spent + WORK_PER_LOOK, limit.work):
                    self.try_moves()
                    self.advance()
                limit.spent, n_looks = self.work, n_looks + 1
                self.mean_cost += 2 * (self.cost - self.mean_cost) / (n_looks + 1)
        return self.work

    cdef void begin(self) noexcept nogil:
        cdef Py_ssize_t start = self.start
        cdef float costs[BLOCK]
        self.start = 0
        memcpy(self.before, self.plant.outset, self.plant.n_words * sizeof(Lanes))
        self.evaluate(costs)
        self.mean_cost = self.cost = self.least = costs[0]
        memcpy(self.best, self.lists.order, self.plant.n_jobs * sizeof(job_t))
        while self.start < start:
            self.advance()

    cdef void advance(self) noexcept nogil:
        cdef Step step = Step(self.lists.order[self.start], pair_of(ALL_LANES))
        cdef ListRun run = self.trial
        run.state = self.before
        self.start += 1
        if self.start >= self.plant.n_jobs - 1:
            self.start = 0
            memcpy(self.before, self.plant.outset, self.plant.n_words * sizeof(Lanes))
        elif self.plant.keeps_prefixes:
            self.plant.kernel.take_steps(&self.shop, &run, &step, 1)
        self.work += self.plant.step_work

    cdef inline Py_ssize_t n_placed(self) noexcept nogil:
        """The jobs that are in `before`."""
        return self.start if self.plant.keeps_prefixes else 0

    cdef void evaluate(self, float* costs) noexcept nogil:
        """Of the other jobs, in each lane."""
        cdef Py_ssize_t count = self.plant.n_jobs - self.n_placed(), stage, lane
        write_steps(&self.lists, self.n_placed())
        memcpy(self.trial.state, self.before, self.plant.n_words * sizeof(Lanes))
        self.plant.kernel.take_steps(&self.shop, &self.trial, self.lists.steps, self.lists.n_steps)
        self.plant.kernel.add_terms(
            &self.guide, self.trial.ends, self.lists.order + self.n_placed(), count, costs
        )
        for stage in range(self.shop.n_stages):
            for lane in range(BLOCK):
                costs[lane] += self.setup_price * self.trial.setups[stage].of[lane]
        self.work += ROUND_WORK + self.plant.step_work * self.lists.n_steps + count * (
            TERM_WORK + HINGE_WORK * self.guide.row_length + WARP_WORK * (self.guide.warped != NULL)
        )

    cdef void try_moves(self) noexcept nogil:
        """Of the moves that pass their thresholds, make the one that does so by the most."""
        cdef float costs[BLOCK]
        cdef int lane, chosen = 0
        for lane in range(1, BLOCK):
            propose(&self.lists, self.start, 1 << lane)
        self.evaluate(costs)
        cdef double score, least = costs[0]
        for lane in range(1, BLOCK):
            score = costs[lane] - self.temperature * EXPONENTIALS[
                random_bits(&self.lists.rng) >> 64 - QUANTILE_BITS
            ]
            chosen, least = lane if score < least else chosen, min(score, least)
        if chosen:
            adopt(&self.lists, self.n_placed(), 1 << chosen)
            self.cost += costs[chosen] - costs[0]
        if self.cost < self.least:
            self.least = self.cost
            memcpy(self.best, self.lists.order, self.plant.n_jobs * sizeof(job_t))

    def sequences(self, order):
        """The timetable that list scheduling makes of an order."""
        cdef ListShop shop = self.shop
        cdef Py_ssize_t n_jobs = self.plant.n_jobs, position, stage
        cdef const job_t* jobs = <job_t*>data_of(order, n_jobs, sizeof(job_t))
        machines = np.zeros((n_jobs, shop.n_stages), np.int64)
        cdef int64_t* machine = <int64_t*>data_of(machines, machines.size, sizeof(int64_t))
        cdef Step step
        shop.goes_by_job = True  # Only then does it note its choices.
        memcpy(self.trial.state, self.plant.outset, self.plant.n_words * sizeof(Lanes))
        for position in range(n_jobs):
            step = Step(jobs[position], pair_of(ALL_LANES))
            self.plant.kernel.take_steps(&shop, &self.trial, &step, 1)
            for stage in range(shop.n_stages):
                machine[step.job * shop.n_stages + stage] = self.trial.placed[stage].machine.of[0]
        turn = np.argsort(order)[:, None].repeat(shop.n_stages, axis=1)
        return Sequences(machines * self.plant.tables.plant.visits, turn, turn < 0)
