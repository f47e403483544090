# Lines on which a job feels more than the front: with waits, buffers or attached changeovers.
#
# Behind its front, each node then has the general evaluator's state, which places its jobs. The
# kernel for ties foresees what that will do to each child.

@cython.final
cdef class Ties:
    cdef const Shop* shop
    cdef Arena arena
    cdef Py_ssize_t state_at  # in floats, from the front
    cdef double outset  # A front counts from this time.
    cdef double* mean_lag  # [machine]: after it
    # The part of it that all jobs have, which the kernel leaves out to keep its times precise.
    cdef double* shared_lag
    cdef double longest_lag  # beyond that

    cdef int open(self, const Shop* shop, const job_t* jobs, Py_ssize_t count) except -1:
        cdef Py_ssize_t m = shop.n_machines, index, machine
        cdef double lag, least, most
        self.shop, self.state_at, self.arena = shop, (m + 1) // 2 * 2, Arena()
        self.mean_lag = <double*>self.arena.take(2 * m, sizeof(double))
        self.shared_lag = self.mean_lag + m
        for machine in range(m):
            least, most = INFINITY, 0
            for index in range(count):
                lag = min_wait(shop.rules, jobs[index], machine)
                self.mean_lag[machine] += lag / count
                least, most = min(least, lag), max(most, lag)
            if shop.rules.stages[machine].buffer == UNLIMITED:  # Or a lag holds the machine.
                self.shared_lag[machine] = least
            self.longest_lag = max(self.longest_lag, most - self.shared_lag[machine])
        return 0

    cdef inline tick_t* state_of(self, const float* front) noexcept nogil:
        return <tick_t*>(front + self.state_at)

    cdef inline void set_state(self, float* front, const tick_t* state) noexcept nogil:
        memmove(self.state_of(front), state, self.shop.rules.state_words * sizeof(tick_t))

    cdef void place(self, const float* before, float* after, job_t job) noexcept nogil:
        cdef Operation route[MOST_TIED]
        cdef tick_t* state = self.state_of(after)
        cdef Py_ssize_t machine
        self.set_state(after, self.state_of(before))
        state[0] = 0  # A walk repeats jobs, so its cost could overflow.
        append_to_line(self.shop, state, job, route)
        for machine in range(self.shop.n_machines):
            after[machine] = state[FREE_AT + machine] - self.outset

    cdef inline double hold(self, const float* front, Py_ssize_t machine) noexcept nogil:
        """How long after a machine is free there is a place in the buffer behind it."""
        cdef const Stage* stage = self.shop.rules.stages + machine
        cdef const tick_t* state = self.state_of(front)
        if stage.buffer <= 0:
            return 0 if stage.buffer == UNLIMITED else INFINITY
        return max(state[stage.buffer_at] - state[FREE_AT + machine], 0)
