# The tables that the pairwise kernel reads. Its columns are the jobs that some node still has open.

cdef enum:
    # In 16 bits, a delay may be this many of the longest operations with their changeovers. Only
    # in an empty line is it longer.
    LONGEST_DELAY = 4


@cython.final
cdef class Columns:
    cdef const Shop* shop
    cdef const PairwiseKernels* kernels
    cdef Arena arena
    cdef Scoring scoring
    cdef bint is_tied
    cdef Ties ties
    cdef Py_ssize_t front_bytes  # in whole words, with the state behind it if the line is tied
    cdef Py_ssize_t n_jobs  # in the window, where they are numbered from 0
    cdef const job_t* jobs  # [job]: its number in the shop
    cdef float* times  # [job][machine]
    cdef Py_ssize_t* row  # [job]: its family's row of `setups`. The job before the window is last.
    cdef Py_ssize_t* family  # [row], which is -1 before the shop's first job
    cdef Py_ssize_t n_rows
    cdef uint16_t* setups  # [row][block][machine][BLOCK], or NULL
    cdef Py_ssize_t count
    cdef int32_t* job_of  # [column]
    cdef double scale  # coarse units per tick
    cdef double* front_weight  # [machine]: of the parent's front, in a child's guide

    cdef int open(
        self, const Shop* shop, const job_t* jobs, Py_ssize_t n_jobs, Py_ssize_t before,
        bint is_tied,
    ) except -1:
        """`before` is the family that precedes the window."""
        cdef Py_ssize_t m = shop.n_machines, padded = (n_jobs // BLOCK + 1) * BLOCK, job, machine
        self.shop, self.jobs, self.n_jobs, self.arena = shop, jobs, n_jobs, Arena()
        self.kernels = <const PairwiseKernels*>shop.evaluator.beam_kernels
        self.front_bytes = (m + 1) // 2 * 8
        self.scoring.is_blocking = shop.rules.is_blocking
        self.ties = Ties()
        self.ties.open(shop, jobs, n_jobs)
        if is_tied:
            self.tie(padded)
        self.times = <float*>self.arena.take(n_jobs * m, sizeof(float))
        self.row = <Py_ssize_t*>self.arena.take(2 * (n_jobs + 1), sizeof(Py_ssize_t))
        self.family = self.row + n_jobs + 1
        cdef int32_t* row_of = <int32_t*>self.arena.take(shop.rules.n_families, sizeof(int32_t))
        for job in range(n_jobs):
            for machine in range(m):
                self.times[job * m + machine] = shop.times[jobs[job] * m + machine]
            if not row_of[shop.rules.family[jobs[job]]]:
                self.family[self.n_rows] = shop.rules.family[jobs[job]]
                row_of[self.family[self.n_rows]] = self.n_rows + 1
                self.n_rows += 1
            self.row[job] = row_of[shop.rules.family[jobs[job]]] - 1
        self.row[n_jobs], self.family[self.n_rows] = self.n_rows, before
        self.n_rows += 1
        if shop.rules.has_setups:
            self.setups = <uint16_t*>self.arena.take(self.n_rows * padded * m, sizeof(uint16_t))
        self.job_of = <int32_t*>self.arena.take(padded, sizeof(int32_t))
        self.front_weight = <double*>self.arena.take(m, sizeof(double))
        self.scoring.n_machines = m
        self.scoring.times = <uint16_t*>self.arena.take(padded * m, sizeof(uint16_t))
        self.scoring.machines = <uint16_t*>self.arena.take(3 * m * BLOCK, sizeof(uint16_t))
        self.scoring.constant = <float*>self.arena.take(padded, sizeof(float))
        return 0

    cdef int tie(self, Py_ssize_t n_columns) except -1:
        """The general evaluator has no kernel of its own for a beam."""
        cdef Py_ssize_t n_cells = n_columns * self.shop.n_machines
        cdef Evaluator* lanes = <Evaluator*>PyCapsule_GetPointer(pairwise_table(), "evaluator")
        if self.shop.n_machines > MOST_TIED:
            raise ValueError(f"a line with ties has up to {MOST_TIED} machines")
        self.kernels, self.is_tied = <const PairwiseKernels*>lanes.beam_kernels, True
        self.front_bytes += self.shop.rules.state_words * sizeof(tick_t)
        self.scoring.is_blocking, self.scoring.is_anticipatory = False, self.shop.rules.anticipatory
        self.scoring.until_ready = <uint16_t*>self.arena.take(2 * n_cells, sizeof(uint16_t))
        self.scoring.until_overdue = self.scoring.until_ready + n_cells
        return 0

    cdef inline const tick_t* setups_after(
        self, Py_ssize_t last, Py_ssize_t job, Py_ssize_t* step
    ) noexcept nogil:
        """The changeovers between two of the window's jobs, `step` apart by machine."""
        cdef const Rules* rules = self.shop.rules
        cdef Py_ssize_t before = self.family[self.row[last]], after = self.family[self.row[job]]
        if before < 0:
            step[0] = 1
            return rules.initial_setups + after * self.shop.n_machines
        step[0] = rules.n_setup_columns > 1
        return rules.setups + (before * rules.n_families + after) * rules.n_setup_columns

    cdef inline uint16_t coarse(self, double ticks) noexcept nogil:
        return <uint16_t>min(max(ticks, 0.0) * self.scale + 0.5, 65535.0)

    cdef double pack(self, const uint64_t* is_open, double longest) noexcept nogil:
        """Give these jobs a column each, scaled for delays up to `longest`. Returns the work."""
        cdef Py_ssize_t m = self.shop.n_machines, job, column, machine, last, step, n_packed = 0
        cdef uint16_t* cell
        cdef const tick_t* setups
        self.count, self.scale = 0, 65535 / max(longest, 1e-9)
        for job in range(self.n_jobs):
            self.job_of[self.count] = job
            self.count += has(is_open, job)
        self.scoring.n_blocks = (self.count + BLOCK - 1) // BLOCK
        for column in range(self.count, self.scoring.n_blocks * BLOCK):
            (<float*>self.scoring.constant)[column] = INFINITY
        for column in range(self.count):
            cell = <uint16_t*>self.scoring.times + self.cell_of(column)
            for machine in range(m):
                cell[machine * BLOCK] = self.coarse(self.times[self.job_of[column] * m + machine])
        for column in range(self.count if self.is_tied else 0):
            self.pack_waits(column)
        for last in range(self.n_jobs + 1 if self.setups != NULL else 0):
            if self.row[last] < n_packed:  # Rows are numbered as the jobs first use them.
                continue
            n_packed += 1
            if self.n_rows > self.n_jobs > last and not has(is_open, last):
                continue
            for column in range(self.count):
                setups = self.setups_after(last, self.job_of[column], &step)
                cell = <uint16_t*>self.row_after(last) + self.cell_of(column)
                for machine in range(m):
                    cell[machine * BLOCK] = self.coarse(setups[machine * step])
        return (3 * m + 8) * self.count * (1 + min(n_packed, self.count))

    cdef void pack_waits(self, Py_ssize_t column) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, cell = self.cell_of(column), machine
        cdef job_t job = self.jobs[self.job_of[column]]
        cdef double time
        for machine in range(m):
            time = self.shop.times[job * m + machine] - self.ties.shared_lag[machine]
            (<uint16_t*>self.scoring.until_ready)[cell + machine * BLOCK] = self.coarse(
                time + min_wait(self.shop.rules, job, machine)
            )
            (<uint16_t*>self.scoring.until_overdue)[cell + machine * BLOCK] = self.coarse(
                time + self.shop.rules.max_waits[job * self.shop.rules.max_wait_step + machine]
            )

    cdef inline Py_ssize_t cell_of(self, Py_ssize_t column) noexcept nogil:
        return column // BLOCK * BLOCK * self.shop.n_machines + column % BLOCK

    cdef inline const uint16_t* row_after(self, Py_ssize_t last) noexcept nogil:
        if self.setups == NULL:
            return NULL
        return self.setups + self.row[last] * self.scoring.n_blocks * BLOCK * self.shop.n_machines

    cdef void set_weights(self, const Weights* weights, double future, double now) noexcept nogil:
        """Score children by `future` × (their weighted front and slack) + `now` × their end."""
        cdef Py_ssize_t m = self.shop.n_machines, shift = self.scoring.is_blocking, machine, lane
        cdef double most_slack = 1e-30
        cdef uint16_t* cells
        cdef uint16_t values[3]
        for machine in range(m):
            # On a blocking line, a job's start on a machine frees the one before.
            self.front_weight[machine] = (
                future * weights.front[machine - shift] if machine >= shift else 0
            )
            most_slack = max(most_slack, weights.slack[machine])
        self.front_weight[m - 1] += now + shift * future * weights.front[m - 1]
        self.scoring.delay_unit = (future + now) / self.scale
        self.scoring.surplus = 0x10001u * <uint32_t>(65535 * weights.surplus)
        self.scoring.slack_unit = future * most_slack * 65536 / (self.scale * self.scale)
        for machine in range(m):
            values[0] = <uint16_t>(65535 * min(self.front_weight[machine] / (future + now), 1.0))
            values[1] = values[2] = 0
            if machine > shift:
                values[1] = self.coarse(
                    weights.slack_gap[machine - shift] - self.ties.shared_lag[machine - 1]
                )
                values[2] = <uint16_t>(65535 * weights.slack[machine - shift] / most_slack)
            cells = <uint16_t*>self.scoring.machines + 3 * BLOCK * machine
            for lane in range(3 * BLOCK):
                cells[lane] = values[lane // BLOCK]

    cdef double own_time(self, const Weights* weights, Py_ssize_t job) noexcept nogil:
        """What a job's times add to the weighted front, beside its delays."""
        cdef Py_ssize_t m = self.shop.n_machines
        if self.scoring.is_blocking:
            return weights.front[m - 1] * self.times[job * m + m - 1]
        return self.weighted_time(weights.front, job)

    cdef inline double weighted_time(self, const double* weights, Py_ssize_t job) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, machine
        cdef double total = 0
        for machine in range(m):
            total += weights[machine] * self.times[job * m + machine]
        return total

    cdef inline void place(
        self, const float* before, float* after, Py_ssize_t apart, Py_ssize_t last, Py_ssize_t job
    ) noexcept nogil:
        """The machines lie `apart` in `after`, which with ties must be 1."""
        if self.is_tied:
            self.ties.place(before, after, self.jobs[job])
            return
        cdef Py_ssize_t m = self.shop.n_machines, shift = self.scoring.is_blocking
        cdef Py_ssize_t machine, step = 0
        cdef const float* times = self.times + job * m
        cdef const tick_t* setups = self.setups_after(last, job, &step)
        cdef float start, end = before[0]
        for machine in range(m):
            start = max(end, before[machine] + <float>setups[machine * step])
            end = after[machine * apart] = start + times[machine]
            if shift and machine:
                after[(machine - 1) * apart] = start

    cdef inline double score(
        self, const float* front, Py_ssize_t last, double base, float cutoff, char* scratch
    ) noexcept nogil:
        """Fill `guides_in` and `below_in` the scratch. Returns `base` + the weighted front."""
        cdef Py_ssize_t m = self.shop.n_machines, machine
        cdef uint32_t* gaps = <uint32_t*>scratch
        cdef float scale = self.scale, gap
        for machine in range(1, 0 if self.is_tied else m):
            gap = min((front[machine] - front[machine - 1]) * scale + <float>0.5, <float>65535)
            gaps[machine] = <uint32_t><int32_t>max(gap, <float>0) * 0x10001u
        for machine in range(m - 1 if self.is_tied else 0):
            gap = front[machine + 1] - front[machine] - <float>self.ties.shared_lag[machine]
            gaps[machine + 1] = self.coarse(gap) * 0x10001u
            gaps[m + machine] = self.coarse(self.ties.hold(front, machine)) * 0x10001u
        for machine in range(m):
            base += self.front_weight[machine] * front[machine]
        self.kernels.score(
            &self.scoring, gaps, self.row_after(last), base, cutoff, self.guides_in(scratch),
            self.below_in(scratch),
        )
        return base

    cdef inline float* guides_in(self, char* scratch) noexcept nogil:
        return <float*>scratch + 2 * self.shop.n_machines

    cdef inline uint16_t* below_in(self, char* scratch) noexcept nogil:
        return <uint16_t*>(self.guides_in(scratch) + (self.n_jobs + BLOCK) // 2 * 2 + 2)

    cdef Py_ssize_t scratch_bytes(self) noexcept nogil:
        return (8 * self.shop.n_machines + 5 * self.n_jobs + 256) // 64 * 64
