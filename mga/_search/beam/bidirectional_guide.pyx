"""The bidirectional beam search's guide. See bidirectional_guide.pxd."""

from libc.math cimport INFINITY, exp, sqrt

from mga._base.types cimport tick_t
from mga._core cimport Model


cdef class BidirectionalGuide:
    def __cinit__(self, Model model not None, constants):
        cdef Py_ssize_t n_jobs = model.shop.n_jobs, m = model.shop.n_machines, job, machine
        cdef const tick_t* times
        cdef double total, squares
        self.model, self.shop, self.constants, self.arena = model, &model.shop, constants, Arena()
        self.mean_time = max(model.shop.mean_time, 1e-9)
        self.spread = max(model.statistics()[1], 0.01 * self.mean_time)
        self.slack_gap = self.constants.slack_gap * self.mean_time
        self.total = <float*>self.arena.take(2 * n_jobs + m, sizeof(float))
        self.unevenness, self.onset = self.total + n_jobs, self.total + 2 * n_jobs
        for job in range(n_jobs):
            times, total, squares = model.shop.times + job * m, 0, 0
            for machine in range(m):
                total += times[machine]
                squares += <double>times[machine] * times[machine]
            self.total[job] = total
            self.unevenness[job] = sqrt(max(squares / m - (total / m) ** 2, 0.0))

    cdef void weigh(self, const Outlook* outlook) noexcept nogil:
        cdef const double* work_left = outlook.work_left
        cdef const Constants* c = &self.constants
        cdef Py_ssize_t m = self.shop.n_machines, machine
        cdef double n_left = outlook.n_left, highest = -INFINITY, mean_left = 0
        cdef double early = m / (outlook.n_placed + 1 + m), late = m / (n_left + m), offset, bound
        cdef double scale = self.spread * sqrt(m) * ((n_left + 1) / m) ** c.softness_power
        for machine in range(m):
            mean_left += work_left[machine] / m
        for machine in range(m):
            offset = machine / (m - 1.0) - 0.5 if m > 1 else 0
            self.onset[machine] = c.load * (work_left[machine] - mean_left)
            self.onset[machine] += c.quadratic * scale * offset ** 2
            bound = outlook.front[machine] + work_left[machine] + outlook.tail[machine]
            highest = max(highest, bound - self.onset[machine])
        self.softness = scale * exp(c.softness + c.softness_early * early)
        for machine in range(m):
            self.onset[machine] += highest - self.softness
        self.work_bonus = (c.work + c.work_early * early + c.work_late * late) / m
        self.unevenness_bonus = c.unevenness + c.unevenness_late * late
        self.slack_price = (
            c.slack * exp(c.slack_early * early + c.slack_late * late) / (m * self.mean_time)
        )
        self.bound_price = max(c.bound + c.bound_late * late, 0.0)
