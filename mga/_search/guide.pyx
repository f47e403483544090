"""The forward beam search's guide. See guide.pxd."""

import numpy as np

from libc.math cimport INFINITY, exp, sqrt

from mga._core cimport Model
from mga._memory cimport data_of
from mga._types cimport tick_t


cdef class Guide:
    def __cinit__(self, Model model not None, constants, prices=None):
        cdef Py_ssize_t n_jobs = model.shop.n_jobs, m = model.shop.n_machines, machine
        self.model, self.shop, self.constants = model, &model.shop, constants
        self.arena = Arena()
        self.load = <double*>self.arena.take(3 * m, sizeof(double))
        self.place, self.size_weight = self.load + m, self.load + 2 * m
        self.mean_time = max(model.shop.mean_time, 1e-9)
        loads, self.spread, self.longest_job = model.statistics()
        self.spread = max(self.spread, 0.01 * self.mean_time)
        for machine in range(m):
            self.load[machine] = loads[machine]
            self.place[machine] = machine / (m - 1.0) - 0.5 if m > 1 else 0
            self.size_weight[machine] = (
                self.constants.size_load * self.load[machine] / (self.spread * sqrt(n_jobs))
                + self.constants.size_tilt * self.place[machine]
                + self.constants.size_bow * self.place[machine] ** 2
            )
        softmax(self.size_weight, m, 1)
        if prices is not None:
            self.is_priced, self.prices = True, prices
            self.stake = <double*>data_of(prices, 3 * n_jobs, sizeof(double))
            self.expected_end, self.job_price = self.stake + n_jobs, self.stake + 2 * n_jobs

    def sizes(self):
        """Each job's size, as the bottlenecks see it."""
        cdef Py_ssize_t job
        sizes = np.empty(self.shop.n_jobs)
        cdef double* out = <double*>data_of(sizes, self.shop.n_jobs, sizeof(double))
        with nogil:
            for job in range(self.shop.n_jobs):
                out[job] = self.size(job)
        return sizes

    cdef double size(self, job_t job) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, machine
        cdef double size = 0
        for machine in range(m):
            size += self.size_weight[machine] * self.shop.times[job * m + machine]
        return size

    cdef Shape shape(self, job_t job) noexcept nogil:
        """Uneven jobs cause idle time, so they are best placed while there is a choice of slots.

        The spread is of the job's times about the machines' means. The drift is of their running
        sum, which is how far the job bends a front.
        """
        cdef const Constants* c = &self.constants
        cdef Py_ssize_t m = self.shop.n_machines, machine
        cdef const tick_t* times = self.shop.times + job * m
        cdef double per_job = 1.0 / self.shop.n_jobs, mean = 0, weighted_mean = 0
        cdef double variance = 0, walk = 0, walk_squares = 0, deviation
        cdef Shape shape
        for machine in range(m):
            deviation = times[machine] - self.load[machine] * per_job
            mean += deviation / m
            weighted_mean += self.size_weight[machine] * deviation
        for machine in range(m):
            deviation = times[machine] - self.load[machine] * per_job
            variance += self.size_weight[machine] * (deviation - weighted_mean) ** 2
            walk += deviation - mean
            walk_squares += walk * walk
        cdef double spread = sqrt(variance), drift = 2.5 * sqrt(walk_squares) / m
        shape.size = self.size(job)
        shape.rank = shape.size + c.size_spread * spread + c.size_drift * drift
        shape.bonus = c.size_bonus * shape.size + c.spread_bonus * spread + c.drift_bonus * drift
        return shape

    cdef void weigh(
        self, Py_ssize_t position, const double* work_left, Weights* weights
    ) noexcept nogil:
        cdef const Constants* c = &self.constants
        cdef Py_ssize_t m = self.shop.n_machines, machine
        cdef double n_left = self.shop.n_jobs - position - 1, mean_left = 0, load, place
        cdef double stake = self.stake[position] if self.is_priced else n_left
        cdef double early = m / (position + 1.0 + m), late = m / (n_left + m)
        cdef double tilt = c.idle_tilt + c.idle_tilt_late * late + c.idle_tilt_early * early
        cdef double work_tilt = c.work_tilt + c.work_tilt_late * late + c.work_tilt_early * early
        for machine in range(m):
            mean_left += work_left[machine] / m
        for machine in range(m):
            load = (work_left[machine] - mean_left) / (self.spread * sqrt(n_left + 1))
            place = self.place[machine]
            weights.idle[machine] = (
                (c.idle_load + c.idle_load_late * late) * load + tilt * place
                + c.idle_bow * place * place
            )
            # Beyond two deviations a machine is simply the bottleneck, or simply not.
            load = min(max(load, -2.0), 2.0)
            weights.work[machine] = stake / m * (c.work + c.work_load * load + work_tilt * place)
            if self.is_priced:
                weights.work[machine] += c.pairs * stake * self.size_weight[machine]
            weights.slack_gap[machine] = self.mean_time * max(
                c.slack_gap + c.slack_gap_load * load + c.slack_gap_tilt * place, 0.0
            )
        weights.stake = stake
        softmax(weights.idle, m, c.idle * stake * exp(c.idle_late * late + c.idle_early * early))
        weights.idle[m - 1] += max(c.last_machine, 0.0) * stake * late
        weights.slack = c.slack * stake / (m * self.mean_time)
        weights.slack *= exp(c.slack_late * late + c.slack_early * early)


cdef void softmax(double* values, Py_ssize_t count, double total) noexcept nogil:
    """Replace each value by its exponential, scaled to add up to `total`."""
    cdef double largest = -INFINITY, unscaled = 0
    cdef Py_ssize_t index
    for index in range(count):
        largest = max(largest, values[index])
    for index in range(count):
        # The floor keeps weights clear of subnormal floats, which are slow.
        values[index] = exp(max(values[index] - largest, -20.0))
        unscaled += values[index]
    for index in range(count):
        values[index] *= total / unscaled
