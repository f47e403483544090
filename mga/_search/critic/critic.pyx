"""What the critic's networks are told. See critic.pxd.

Times are in units of their spread, and clipped, so that an unusual shop gets no wild advice.
"""

import numpy as np

cimport cython
from libc.math cimport log, sqrt
from libc.string cimport memcpy

from mga._base.memory cimport data_of
from mga._base.random cimport scramble
from mga._core cimport Model
from mga._evaluators.interface cimport BLOCK
from mga._evaluators.simd.lanes cimport *
from mga._search.critic.network cimport N_CONTEXT

cdef enum:
    CLIP = 4

# A node's channels: the gap in its front before each machine, the front's distance from a straight
# line, the work left, the longest path through the machine, and the gap in the tail after it.
cdef enum:
    GAP, SHAPE, LOAD, PATH, TAIL_GAP
# Its shared inputs.
cdef enum:
    LAST_FOLLOW_ON, MEAN_SIZE, LONGEST_PATH
NODE_INPUTS = (
    (GAP, -1), (GAP, 0), (GAP, 1), (GAP, 2), (SHAPE, 0), (LOAD, -1), (LOAD, 0), (PATH, 0),
    (TAIL_GAP, -1), (TAIL_GAP, 0),
)

# A job's channels: its time, the square of that, and its times before and after the machine.
cdef enum:
    TIME, SQUARE, BEFORE, AFTER
cdef enum:
    SIZE, SLOPE, UNEVENNESS, PRICE, FOLLOW_ON
JOB_INPUTS = (
    (TIME, -2), (TIME, -1), (TIME, 0), (TIME, 1), (TIME, 2), (SQUARE, 0), (BEFORE, 0), (AFTER, 0)
)

# These factors make all inputs vary about as much.
cdef float PRICE_GAIN = 3, GAP_GAIN = 0.7, SLOPE_GAIN = 1.75
# The root of the room between a path and the ceiling is about this.
cdef float USUAL_ROOM = 2.5
# Fronts count as the same within this many spreads. A float that ROUNDING is added to is whole.
cdef float GRAIN = 0.14, ROUNDING = 1 << 23

cdef enum:
    # In the context, a machine's place on the line, from -1 to 1. What precedes is alike in all.
    PLACE = 12


@cython.final
cdef class Critic:
    def __init__(self, Model model not None, line, parameters, shortlist, trust=1):
        cdef Py_ssize_t m = model.shop.n_machines, machine
        self.model, self.shop, self.arena, self.shortlist = model, &model.shop, Arena(), shortlist
        self.spread, self.setup_share, self.trust = line.spread, line.setup_share, trust
        self.nodes, self.jobs = Network(), Network()
        self.nodes.open(parameters[0], self.shop.evaluator.run_layer, m, NODE_INPUTS)
        self.jobs.open(parameters[1], self.shop.evaluator.run_layer, m, JOB_INPUTS)
        self.mean_time = <float*>self.arena.take((2 + N_CONTEXT) * m, sizeof(float))
        self.per_root, self.context = self.mean_time + m, self.mean_time + 2 * m
        self.job_rows = <float*>self.arena.take(self.jobs.n_rows * BLOCK, sizeof(float))
        self.price = <float*>self.arena.take(2 * self.shop.n_jobs, sizeof(float))
        self.follow_on = self.price + self.shop.n_jobs
        for machine in range(m):
            self.mean_time[machine] = line.mean_times[machine]
            self.per_root[machine] = 1 / sqrt(max(machine, 1))
        self.mean_step = self.shop.mean_time + sum(line.mean_setups) / m

    cdef int open(self, Py_ssize_t n_workers) except -1:
        cdef Py_ssize_t size = self.shop.n_machines * BLOCK, worker
        cdef Sketch* sketch
        self.n_workers = n_workers
        self.sketches = <Sketch*>self.arena.take(n_workers, sizeof(Sketch))
        for worker in range(n_workers):
            sketch = self.sketches + worker
            sketch.front = <float*>self.arena.take(3 * size + 2 * BLOCK, sizeof(float))
            sketch.work_left, sketch.tail = sketch.front + size, sketch.front + 2 * size
            sketch.follow_on = sketch.front + 3 * size
            sketch.mean_front = sketch.follow_on + BLOCK
            sketch.rows = <float*>self.arena.take(self.nodes.n_rows * BLOCK, sizeof(float))
        return 0

    cdef void survey(self, const Outlook* outlook, double delay_cost) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, worker, machine, lane
        cdef float tail
        self.n_left = outlook.n_left + (outlook.n_after if self.shop.is_sum else 0)
        self.ceiling = outlook.ceiling
        for machine in range(m):
            tail = outlook.tail[machine] if outlook.has_tail else -self.shop.mean_time * machine
            for worker in range(self.n_workers):
                for lane in range(BLOCK):
                    self.sketches[worker].tail[machine * BLOCK + lane] = tail
        self.describe_line(outlook)
        self.describe_machines(outlook)
        self.gain = self.spread * delay_cost
        self.nodes.set_context(self.context, self.gain)
        self.jobs.set_context(self.context, self.trust * self.spread)

    cdef void describe_line(self, const Outlook* outlook) noexcept nogil:
        """How far the order has come, by several measures, and what kind of line this is."""
        cdef Py_ssize_t m = self.shop.n_machines, machine
        cdef double to_end = outlook.n_left + outlook.n_after, size = 0
        cdef float* context = self.context
        for machine in range(m):
            size += outlook.work_left[machine] / (self.n_left + 1) - self.mean_step
        context[0], context[1] = m / (outlook.n_placed + 1 + m), 1 / (outlook.n_placed + 1)
        context[2], context[3] = m / (to_end + m), 1 / (to_end + 1)
        context[4], context[5] = m / (outlook.n_left + m), 1 / sqrt(outlook.n_left + 1)
        context[6], context[7] = log(m / 10.0), self.setup_share
        context[8], context[9] = clipped(size / (self.spread * sqrt(m))), outlook.has_tail
        context[10], context[11] = clipped(outlook.at_stake), clipped(outlook.at_stake_soon)
        for machine in range(1, m):
            memcpy(context + machine * N_CONTEXT, context, PLACE * sizeof(float))

    cdef void describe_machines(self, const Outlook* outlook) noexcept nogil:
        """Their places, and what the node network would be told of the mean node."""
        cdef Py_ssize_t m = self.shop.n_machines, machine, cell
        cdef const Sketch* sketch = self.sketches
        cdef const float* loads = self.node_row(sketch, LOAD)
        cdef float* context
        for machine in range(m):
            sketch.front[machine * BLOCK] = outlook.front[machine]
            sketch.work_left[machine * BLOCK] = outlook.work_left[machine]
        self.describe_paths(sketch, 0)
        for machine in range(m):
            context, cell = self.context + machine * N_CONTEXT + PLACE, machine * BLOCK
            context[0], context[1] = 2 * machine / (m - 1.0) - 1, machine == 0
            context[2], context[3] = machine == m - 2, machine == m - 1
            context[4], context[5] = loads[cell - BLOCK], loads[cell]
            context[6], context[7] = loads[cell + BLOCK], self.node_row(sketch, SHAPE)[cell]
            context[8] = self.node_row(sketch, PATH)[cell]
            context[9] = sketch.rows[LONGEST_PATH * BLOCK]
            context[10] = clipped((self.mean_time[machine] - self.shop.mean_time) / self.spread)
            context[11] = clipped(self.shop.mean_time / self.spread) - CLIP / 2

    cdef void describe_nodes(self, const Sketch* sketch) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, part
        cdef float unit = GAP_GAIN / self.spread, usual = self.shop.mean_time
        describe_gaps(sketch.front, m, unit, -usual * unit, self.node_row(sketch, GAP) + BLOCK)
        describe_gaps(sketch.tail, m, -unit, -usual * unit, self.node_row(sketch, TAIL_GAP))
        for part in range(BLOCK // VEC_FLOATS):
            self.describe_paths(sketch, part * VEC_FLOATS)

    cdef void describe_paths(self, const Sketch* sketch, Py_ssize_t lane) noexcept nogil:
        """For one vector of lanes. Each is measured from its own mean over the machines."""
        cdef Py_ssize_t m = self.shop.n_machines, machine, cell
        cdef float* shapes = self.node_row(sketch, SHAPE)
        cdef float* loads = self.node_row(sketch, LOAD)
        cdef float* paths = self.node_row(sketch, PATH)
        cdef float unit = 1 / self.spread, step = self.shop.mean_time, per_shape = unit / sqrt(m)
        cdef float per_load = unit / sqrt(self.n_left + 1), per_path = unit / sqrt(self.n_left + m)
        cdef fvec front = mean_of(sketch.front + lane, m), tail = mean_of(sketch.tail + lane, m)
        cdef fvec work = mean_of(sketch.work_left + lane, m), longest = f_splat(-CLIP)
        cdef fvec room = f_subtract(f_splat(self.ceiling), f_add(f_add(front, work), tail))
        cdef fvec ahead, more, path
        f_store(sketch.mean_front + lane, front)
        for machine in range(m):
            cell = machine * BLOCK + lane
            ahead = f_subtract(f_load(sketch.front + cell), front)
            more = f_subtract(f_load(sketch.work_left + cell), work)
            path = f_add(f_add(ahead, more), f_subtract(f_load(sketch.tail + cell), tail))
            if self.ceiling:  # The last few ticks under it matter most.
                path = f_sqrt(f_multiply(f_max(f_subtract(room, path), f_splat(0)), f_splat(unit)))
                path = put(paths + cell, f_subtract(f_splat(USUAL_ROOM), path), 1)
            else:
                path = put(paths + cell, path, per_path)
            longest = f_max(longest, path)
            put(loads + cell, more, per_load)
            put(shapes + cell, f_add(ahead, f_splat(step * (0.5 * (m - 1) - machine))), per_shape)
        work = f_subtract(work, f_splat(self.n_left * self.mean_step))
        put(sketch.rows + MEAN_SIZE * BLOCK + lane, work, per_load)
        put(sketch.rows + LONGEST_PATH * BLOCK + lane, f_subtract(longest, f_splat(1)), 1)
        put(
            sketch.rows + LAST_FOLLOW_ON * BLOCK + lane, f_load(sketch.follow_on + lane),
            PRICE_GAIN * unit,
        )

    cdef void judge(self, const Sketch* sketch, float* corrections) noexcept nogil:
        self.describe_nodes(sketch)
        self.nodes.kernel(&self.nodes.layer, sketch.rows, corrections)

    cdef void hash_fronts(self, const Sketch* sketch, uint64_t* hashes) noexcept nogil:
        cdef const float* last = sketch.front + (self.shop.n_machines - 1) * BLOCK
        cdef float unit = 1 / (GRAIN * self.spread)
        cdef float cells[2]
        cdef uint64_t bits
        cdef Py_ssize_t lane
        for lane in range(BLOCK):
            cells[0] = sketch.mean_front[lane] * unit + ROUNDING
            cells[1] = last[lane] * unit + ROUNDING
            memcpy(&bits, cells, sizeof(bits))
            hashes[lane] = scramble(bits)

    cdef void describe_jobs(self, const job_t* jobs, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, machine, lane, part
        cdef float* times = self.job_row(TIME)
        cdef float unit = 1 / self.spread
        for lane in range(count):
            for machine in range(m):
                times[machine * BLOCK + lane] = (
                    <float>self.shop.times[jobs[lane] * m + machine] - self.mean_time[machine]
                )
            self.job_rows[PRICE * BLOCK + lane] = clipped(
                PRICE_GAIN * unit * self.price[jobs[lane]]
            )
            self.job_rows[FOLLOW_ON * BLOCK + lane] = clipped(
                PRICE_GAIN * unit * self.follow_on[jobs[lane]]
            )
        for part in range(BLOCK // VEC_FLOATS):
            self.describe_times(part * VEC_FLOATS)

    cdef void describe_times(self, Py_ssize_t lane) noexcept nogil:
        """For one vector of jobs, whose times are in their channel but not yet scaled."""
        cdef Py_ssize_t m = self.shop.n_machines, machine, cell
        cdef float* times = self.job_row(TIME)
        cdef float* shared = self.job_rows + lane
        cdef fvec total = f_splat(0), squares = total, slope = total, before = total, time, square
        cdef float per_sum = 1 / sqrt(m), unit = 1 / self.spread
        for machine in range(m):
            cell = machine * BLOCK + lane
            time = put(times + cell, f_load(times + cell), unit)
            square = f_multiply(time, time)
            total, squares = f_add(total, time), f_add(squares, square)
            slope = f_add_product(slope, time, self.context[machine * N_CONTEXT + PLACE])
            f_store(
                self.job_row(SQUARE) + cell, f_subtract(f_min(square, f_splat(CLIP)), f_splat(1))
            )
        for machine in range(m):
            cell = machine * BLOCK + lane
            put(self.job_row(BEFORE) + cell, before, self.per_root[machine])
            before = f_add(before, f_load(times + cell))
            time = f_subtract(total, before)
            put(self.job_row(AFTER) + cell, time, self.per_root[m - 1 - machine])
        squares = f_add_product(squares, f_multiply(total, total), -1.0 / m)
        put(shared + SIZE * BLOCK, total, per_sum)
        put(shared + SLOPE * BLOCK, slope, SLOPE_GAIN * per_sum)
        put(shared + UNEVENNESS * BLOCK, f_subtract(squares, f_splat(m - 1)), per_sum)

    cdef void value_jobs(self, const job_t* jobs, Py_ssize_t count, float* worth) noexcept nogil:
        cdef float sums[BLOCK]
        cdef Py_ssize_t first = 0, size
        while first < count:
            size = min(count - first, <Py_ssize_t>BLOCK)
            self.describe_jobs(jobs + first, size)
            self.jobs.kernel(&self.jobs.layer, self.job_rows, sums)
            memcpy(worth + first, sums, size * sizeof(float))
            first += BLOCK

    def level_context(self):
        """For training: [machine][input]."""
        context = np.empty((self.shop.n_machines, N_CONTEXT), np.float32)
        memcpy(data_of(context, context.size, sizeof(float)), self.context, context.nbytes)
        return context

    def job_inputs(self, jobs):
        """For training: [job][machine][input], for BLOCK jobs at this level."""
        self.describe_jobs(<job_t*>data_of(jobs, BLOCK, sizeof(job_t)), BLOCK)
        return self.jobs.inputs_in(self.job_rows)


cdef inline float clipped(float value) noexcept nogil:
    return min(max(value, <float>-CLIP), <float>CLIP)


cdef inline fvec put(float* cell, fvec values, float unit) noexcept nogil:
    """Scale and clip, and both store and return that."""
    values = f_min(f_max(f_multiply(values, f_splat(unit)), f_splat(-CLIP)), f_splat(CLIP))
    f_store(cell, values)
    return values


cdef inline fvec mean_of(const float* rows, Py_ssize_t n_machines) noexcept nogil:
    cdef fvec total = f_splat(0)
    cdef Py_ssize_t machine
    for machine in range(n_machines):
        total = f_add(total, f_load(rows + machine * BLOCK))
    return f_multiply(total, f_splat(1.0 / n_machines))


cdef inline void describe_gaps(
    const float* times, Py_ssize_t n_machines, float unit, float shift, float* rows
) noexcept nogil:
    cdef Py_ssize_t part, cell
    cdef fvec gap
    for part in range((n_machines - 1) * (BLOCK // VEC_FLOATS)):
        cell = part * VEC_FLOATS
        gap = f_subtract(f_load(times + cell + BLOCK), f_load(times + cell))
        put(rows + cell, f_add_product(f_splat(shift), gap, unit), 1)
