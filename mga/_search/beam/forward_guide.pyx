"""The forward beam search's guide. See forward_guide.pxd."""

import numpy as np

from libc.math cimport exp, sqrt

from mga._base.memory cimport data_of
from mga._core cimport Model
from mga._search.beam.softmax cimport softmax

cdef double FADING_FROM = 120  # jobs


cdef class ForwardGuide:
    def __cinit__(self, Model model not None, constants, AssignmentDuals duals=None, bias=None):
        cdef Py_ssize_t n_jobs = model.shop.n_jobs, m = model.shop.n_machines, machine
        self.model, self.shop, self.constants = model, &model.shop, constants
        self.arena = Arena()
        self.load = <double*>self.arena.take(3 * m, sizeof(double))
        self.offset, self.size_weight = self.load + m, self.load + 2 * m
        self.mean_time = max(model.shop.mean_time, 1e-9)
        loads, self.spread, self.longest_job = model.statistics()
        self.spread = max(self.spread, 0.01 * self.mean_time)
        # In a long order, favouring a machine starves the others. So the part of its load that
        # chance explains, and its place on the line, count for less and less.
        cdef double fading = min(sqrt(FADING_FROM / n_jobs), 1.0), mean_load = sum(loads) / m
        cdef double excess, by_chance
        for machine in range(m):
            self.load[machine] = loads[machine]
            self.offset[machine] = machine / (m - 1.0) - 0.5 if m > 1 else 0
            excess = (self.load[machine] - mean_load) / (self.spread * sqrt(n_jobs))
            by_chance = min(max(excess, -3.0), 3.0)
            self.size_weight[machine] = self.constants.size_load * (excess - by_chance) + fading * (
                self.constants.size_load * by_chance
                + self.constants.size_linear * self.offset[machine]
                + self.constants.size_quadratic * self.offset[machine] ** 2
            )
        self.constants.size_spread *= sqrt(fading)
        softmax(self.size_weight, m, 1)
        if bias is not None:
            self.bias_array = bias
            self.bias = <double*>data_of(bias, n_jobs, sizeof(double))
        self.has_duals, self.duals = duals is not None, duals

    def sizes(self, bint ranked=False):
        """Each job's size, as the bottlenecks see it, or its rank."""
        cdef Py_ssize_t job
        sizes = np.empty(self.shop.n_jobs)
        cdef double* out = <double*>data_of(sizes, self.shop.n_jobs, sizeof(double))
        with nogil:
            for job in range(self.shop.n_jobs):
                out[job] = self.rank(job) if ranked else self.size(job)
        return sizes

    cdef double size(self, job_t job) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, machine
        cdef double size = 0
        for machine in range(m):
            size += self.size_weight[machine] * self.shop.times[job * m + machine]
        return size

    cdef double rank(self, job_t job) noexcept nogil:
        """The job's size, corrected for the spread of its times about the machines' means.

        Uneven jobs cause idle time, so they are best placed while there is a choice of slots.
        """
        cdef Py_ssize_t m = self.shop.n_machines, machine
        cdef double per_job = 1.0 / self.shop.n_jobs, mean = 0, squares = 0, deviation
        if self.has_duals:  # The duals say when a job should be placed.
            return 0
        for machine in range(m):
            deviation = self.shop.times[job * m + machine] - self.load[machine] * per_job
            mean += self.size_weight[machine] * deviation
            squares += self.size_weight[machine] * deviation * deviation
        cdef double spread = sqrt(max(squares - mean * mean, 0.0))
        return self.size(job) + self.constants.size_spread * spread + (
            self.bias[job] if self.bias else 0
        )

    cdef void weigh(
        self, Py_ssize_t position, const double* work_left, Weights* weights
    ) noexcept nogil:
        cdef const Constants* c = &self.constants
        cdef Py_ssize_t m = self.shop.n_machines, machine
        cdef double n_left = self.shop.n_jobs - position - 1, mean_left = 0, load, offset
        cdef double delay_weight = self.duals.delay_weight[position] if self.has_duals else n_left
        cdef double early = m / (position + 1.0 + m), late = m / (n_left + m)
        cdef double linear = c.idle_linear + c.idle_linear_late * late + c.idle_linear_early * early
        cdef double work_linear = (
            c.work_linear + c.work_linear_late * late + c.work_linear_early * early
        )
        for machine in range(m):
            mean_left += work_left[machine] / m
        for machine in range(m):
            load = (work_left[machine] - mean_left) / (self.spread * sqrt(n_left + 1))
            offset = self.offset[machine]
            weights.idle[machine] = (
                (c.idle_load + c.idle_load_late * late) * load + linear * offset
                + c.idle_quadratic * offset * offset
            )
            # Beyond two deviations a machine is simply the bottleneck, or simply not.
            load = min(max(load, -2.0), 2.0)
            weights.work[machine] = (
                delay_weight / m * (c.work + c.work_load * load + work_linear * offset)
            )
            if self.has_duals:
                weights.work[machine] += c.pairs * delay_weight * self.size_weight[machine]
            weights.slack_gap[machine] = self.mean_time * max(
                c.slack_gap + c.slack_gap_load * load + c.slack_gap_linear * offset, 0.0
            )
        softmax(
            weights.idle, m, c.idle * delay_weight * exp(c.idle_late * late + c.idle_early * early)
        )
        weights.idle[m - 1] += max(c.last_machine, 0.0) * delay_weight * late
        weights.slack = c.slack * delay_weight / (m * self.mean_time)
        weights.slack *= exp(c.slack_late * late + c.slack_early * early)
