# The arcs' lengths, the assignment bound, and each node's most promising arcs.

cdef enum:
    N_NEAREST = 12


@cython.final
cdef class Delays:
    cdef Model model
    cdef list arrays
    cdef Py_ssize_t n_nodes
    cdef Py_ssize_t n_nearest
    cdef const tick_t* lengths  # [from][to]
    # [node][n_nearest], by their length less the assignment's duals.
    cdef const job_t* successors
    cdef const job_t* predecessors
    cdef readonly cost_t bound  # on the makespan
    cdef readonly double spread  # how much longer a near arc is than the nearest, on average
    cdef readonly double work

    def __cinit__(self, Model model not None, Budget budget not None, allowance):
        rules, n_jobs = model.data.all_rules(), model.n_jobs
        lengths = np.zeros((n_jobs + 1, n_jobs + 1), np.int64)
        lengths[:n_jobs, :n_jobs] = rules.setups[:, :, 0][np.ix_(rules.family, rules.family)]
        lengths[n_jobs, :n_jobs] = rules.ready[0] + rules.initial_setups[rules.family, 0]
        lengths[:, :n_jobs] += model.times[:, 0]
        np.fill_diagonal(lengths, lengths.max() + 1)
        self.model, self.arrays, self.n_nodes = model, [lengths], n_jobs + 1
        self.lengths = <tick_t*>data_of(lengths, lengths.size, sizeof(tick_t))
        column_duals = self.assign(budget, new_allowance(allowance[0], allowance[1]))
        reduced = lengths - column_duals
        row_duals = reduced.min(axis=1)
        reduced -= row_duals[:, None]
        self.bound = max(sum(row_duals.tolist()) + sum(column_duals.tolist()), 0)
        np.fill_diagonal(reduced, 2**62)
        self.n_nearest = min(n_jobs, N_NEAREST)
        self.successors, self.predecessors = self.nearest(reduced), self.nearest(reduced.T)
        self.spread = np.take_along_axis(reduced, self.arrays[1], axis=1).mean() + 1e-9
        self.work += 60.0 * lengths.size

    def ends(self, order):
        """When each of an order's jobs ends, by position."""
        return self.arrays[0][np.append(self.n_nodes - 1, order)[:len(order)], order].cumsum()

    cdef const job_t* nearest(self, reduced) except NULL:
        # Ties go round the nodes, or every node would list the same few of a family.
        nodes = np.arange(self.n_nodes)
        turned = (nodes[:, None] + nodes) % self.n_nodes
        ranks = np.argsort(np.take_along_axis(reduced, turned, axis=1), axis=1, kind="stable")
        array = np.take_along_axis(turned, ranks[:, :self.n_nearest], axis=1).astype(np.int32)
        self.arrays.append(array)
        return <job_t*>data_of(array, array.size, sizeof(job_t))

    cdef inline tick_t length(self, Py_ssize_t tail, Py_ssize_t head) noexcept nogil:
        return self.lengths[tail * self.n_nodes + head]

    cdef object assign(self, Budget budget, Allowance allowance):
        """The columns' duals in the assignment problem, by shortest augmenting paths.

        Any duals give a bound, so this may stop early.
        """
        cdef Py_ssize_t n = self.n_nodes, row
        duals = self.arrays[0].min(axis=0)
        cdef Arena arena = Arena()
        cdef Augmenting search
        search.column_dual = <tick_t*>data_of(duals, n, sizeof(tick_t))
        search.distance = <tick_t*>arena.take(n, sizeof(tick_t))
        search.row_of = <job_t*>arena.take(2 * n, sizeof(job_t))
        search.came_from, search.is_done = search.row_of + n, <uint8_t*>arena.take(n, 1)
        memset(search.row_of, -1, n * sizeof(job_t))
        with nogil:
            for row in range(n):
                if used(&allowance) >= 1 or budget.is_over():
                    break
                allowance.spent += 2.0 * n * self.augment(&search, row)
        self.work += allowance.spent
        return duals

    cdef Py_ssize_t augment(self, Augmenting* search, Py_ssize_t first_row) noexcept nogil:
        """Give a row a column, by Dijkstra's search over columns. Returns how many rows it saw."""
        cdef Py_ssize_t n = self.n_nodes, row = first_row, previous = -1, nearest = 0, column
        cdef Py_ssize_t n_seen = 0
        cdef tick_t offset = 0, least = 0, distance
        memset(search.is_done, 0, n)
        while row >= 0:
            least, n_seen = INT64_MAX, n_seen + 1
            for column in range(n):
                if search.is_done[column]:
                    continue
                distance = offset + self.length(row, column) - search.column_dual[column]
                if previous < 0 or distance < search.distance[column]:
                    search.distance[column], search.came_from[column] = distance, previous
                if search.distance[column] < least:
                    least, nearest = search.distance[column], column
            search.is_done[nearest], previous, row = True, nearest, search.row_of[nearest]
            if row >= 0:
                offset = least - (self.length(row, nearest) - search.column_dual[nearest])
        for column in range(n):
            if search.is_done[column]:
                search.column_dual[column] -= least - search.distance[column]
        while nearest >= 0:
            previous = search.came_from[nearest]
            search.row_of[nearest] = first_row if previous < 0 else search.row_of[previous]
            nearest = previous
        return n_seen


cdef struct Augmenting:
    # By column.
    tick_t* column_dual
    tick_t* distance
    job_t* row_of  # or -1
    job_t* came_from  # the column before it on the path, or -1
    uint8_t* is_done
