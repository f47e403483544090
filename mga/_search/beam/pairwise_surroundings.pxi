# What a window's pass needs to know of the jobs before and after it, which stay as they are.

@cython.final
cdef class Surroundings:
    cdef const Shop* shop
    cdef Arena arena
    cdef const job_t* order
    cdef Py_ssize_t first  # of the window
    cdef Py_ssize_t stop
    cdef tick_t* state  # before the window, as in packed_rules.pxd
    cdef Operation* route
    # For a sum, of the jobs after the window.
    cdef double* work_after  # [machine]
    cdef double weight_after

    cdef int open(
        self, const Shop* shop, const job_t* order, Py_ssize_t first, Py_ssize_t stop,
        const double* mean_setups,
    ) except -1:
        cdef Py_ssize_t m = shop.n_machines, position, machine
        self.shop, self.order, self.first, self.stop, self.arena = shop, order, first, stop, Arena()
        self.state = <tick_t*>self.arena.take(shop.rules.state_words, sizeof(tick_t))
        self.route = <Operation*>self.arena.take(m, sizeof(Operation))
        self.work_after = <double*>self.arena.take(m, sizeof(double))
        clear_state(shop.rules, self.state)
        for position in range(first):
            append_to_line(shop, self.state, order[position], self.route)
        for position in range(stop, shop.n_jobs if shop.is_sum else 0):
            self.weight_after += shop.weight[order[position]]
            for machine in range(m):
                self.work_after[machine] += (
                    shop.times[order[position] * m + machine] + mean_setups[machine]
                )
        return 0

    cdef const double* ends(self) except NULL:
        """Of the jobs from the window's first on, as they stand."""
        cdef const Shop* shop = self.shop
        cdef double* ends = <double*>self.arena.take(shop.n_jobs - self.first, sizeof(double))
        cdef tick_t* state = <tick_t*>self.arena.take(shop.rules.state_words, sizeof(tick_t))
        cdef Py_ssize_t position
        memcpy(state, self.state, shop.rules.state_words * sizeof(tick_t))
        for position in range(self.first, shop.n_jobs):
            append_to_line(shop, state, self.order[position], self.route)
            ends[position - self.first] = self.route[shop.n_machines - 1].end
        return ends

    cdef void measure_tail(self, double* tail) noexcept:
        """Run the jobs after the window backwards. Of a line's ties, this knows only the lags."""
        cdef const Shop* shop = self.shop
        cdef const job_t* family = shop.rules.family
        cdef Py_ssize_t m = shop.n_machines, position, machine
        cdef double begin, end
        cdef job_t job
        for position in range(shop.n_jobs - 1, self.stop - 1, -1):
            job, end = self.order[position], 0
            for machine in range(m - 1, -1, -1):
                begin = tail[machine]
                if position + 1 < shop.n_jobs:
                    begin += setup_between(
                        shop, machine, machine, family[job], family[self.order[position + 1]]
                    )
                begin = max(begin, end + min_wait(shop.rules, job, machine))
                end = tail[machine] = begin + shop.times[job * m + machine]
                if machine < m - 1 and shop.rules.is_blocking:
                    tail[machine + 1] = begin
