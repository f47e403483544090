"""Beam search for makespan: orders grow from both ends, and the incumbent prunes them.

After Libralesso, Focke, Secardin and Jost (2022). A node is the floats
    front[machine], idle[machine]      from the first job and the first machine on,
    front[machine], idle[machine]      from the last job and the last machine back,
the unevenness and the total time of the jobs placed, and then the words: a bit for each job that
is still open, and three hashes. A step's `job` is 2 * job + the end that it went to.
"""

import numpy as np

cimport cython
from libc.math cimport fabsf
from libc.stdint cimport uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from mga._base.memory cimport Arena, data_of
from mga._base.platform cimport lowest_bit
from mga._base.random cimport scramble
from mga._base.types cimport cost_t, job_t
from mga._evaluators.interface cimport BLOCK, Candidate
from mga._evaluators.plain.nodes cimport BeamKernels, BranchEnd
from mga._evaluators.plain.recurrence cimport operate
from mga._search.beam.base cimport ELITE, Beam, has
from mga._search.beam.bidirectional_guide cimport BidirectionalGuide
from mga._search.critic.critic cimport Outlook, Sketch

cdef enum:
    FRONT = 0
    BACK = 1
    PLACED = 2
    MAX_COLUMNS = 1024
    N_TABLE_ROWS = 9  # beside the times
    # Floats hold every whole number up to here, so that pruning is exact.
    EXACT_IN_FLOAT = 1 << 24

# What one worker needs to expand a block. Columns are the jobs open in any of its nodes.
cdef struct Table:
    Py_ssize_t n_jobs
    Py_ssize_t n_columns  # n_jobs, padded
    job_t* jobs
    float* times  # [machine][column]
    float* release[2]  # [end][column]
    float* bounds[2]
    float* floors  # [column]: the least that its bound may be
    float* bonus  # [column]: what placing the job takes off the guide
    float* guides
    uint16_t* passed  # [block]
    float advice  # on all the columns
    # The columns that may not be children of every node.
    Py_ssize_t n_doubtful
    uint16_t doubtful[MAX_COLUMNS + 1]
    float* beyond[2]  # [end][machine]
    float* bound_excess[2]


@cython.final
cdef class BidirectionalBeam(Beam):
    cdef readonly cost_t proved  # No order is shorter. Known only if no child was dropped.
    cdef const BeamKernels* kernels
    cdef Arena tables
    cdef Py_ssize_t node_bytes
    cdef Py_ssize_t n_words
    cdef Py_ssize_t max_columns
    cdef float* times  # [job][machine]
    cdef float* load  # [machine]
    cdef job_t* duplicate_before  # [job]: the identical job before it, or -1
    cdef float ceiling  # Children whose bound reaches this are pruned.
    cdef BidirectionalGuide guide
    cdef object ends
    cdef Py_ssize_t n_kept  # in those
    cdef char* root
    cdef char* elite_node  # scratch for one node
    cdef Outlook outlook
    cdef job_t* all_jobs
    cdef float* advice  # [job]: the critic's worth of its being open

    def __init__(self, model, budget, constants, allowance, width=0, threads=None):
        super().__init__(model, budget, allowance, width, threads)
        self.guide = BidirectionalGuide(model, constants)
        self.kernels = <const BeamKernels*>self.shop.evaluator.beam_kernels
        self.min_width = 1

    def run(self, double memory, ceiling, ends=((), ())):
        """The best order found with a makespan below `ceiling`, or None.

        `ends` are the jobs that it must begin with, and those that it must end with.
        """
        self.ceiling = self.outlook.ceiling = ceiling
        self.ends, self.n_kept = ends, len(ends[FRONT]) + len(ends[BACK])
        self.choose_columns()
        self.make_tables()
        self.make_root()
        self.allocate(self.shop.n_jobs - self.n_kept, memory)
        self.run_on_threads()
        if self.is_exhaustive and not self.n_kept:
            self.proved = ceiling
            if self.n_survivors:
                self.proved = <cost_t>self.survivors[self.shortest()].inherited
        return self.best_order() if self.n_survivors else None

    cdef void lead(self) noexcept nogil:
        # Not before, as Ctrl-C can end a pass that has not begun, and that would prove nothing.
        self.is_exhaustive = (
            self.max_columns >= self.shop.n_jobs and self.shop.horizon < EXACT_IN_FLOAT
        )
        self.search(self.shop.n_jobs - self.n_kept)

    cdef int make_root(self) except -1:
        cdef Py_ssize_t job
        self.root = <char*>self.tables.take(self.node_bytes, 1)
        for job in range(self.shop.n_jobs):
            self.open_of(self.root)[job // 64] |= 1ULL << job % 64
        for job in self.ends[FRONT]:
            self.extend(self.root, job, FRONT)
        for job in reversed(self.ends[BACK]):
            self.extend(self.root, job, BACK)
        return 0

    cdef void choose_columns(self) noexcept:
        """In a large shop, only the first open jobs are candidates. Sets `work_ahead`."""
        cdef Py_ssize_t n_jobs = self.shop.n_jobs - self.n_kept, level
        self.max_columns = MAX_COLUMNS
        while True:
            self.work_ahead = 0
            for level in range(n_jobs):
                self.work_ahead += self.node_work(level)
            if self.max_columns == BLOCK or self.affordable_width() >= BLOCK:
                return
            self.max_columns //= 2

    cdef double node_work(self, Py_ssize_t level) noexcept nogil:
        cdef double columns = min(self.shop.n_jobs - self.n_kept - level + BLOCK, self.max_columns)
        return 250 + (columns + 8) * (0.6 * self.shop.n_machines + 2) + self.shop.n_jobs / 64.0

    cdef int make_tables(self) except -1:
        cdef Py_ssize_t n_jobs = self.shop.n_jobs, m = self.shop.n_machines, job, job_class, machine
        cdef Py_ssize_t columns = min(self.max_columns, (n_jobs // BLOCK + 1) * BLOCK)
        self.max_columns = columns
        self.n_words = n_jobs // 64 + 1
        self.node_bytes = (4 * m + 2) * sizeof(float) + (self.n_words + 3) * sizeof(uint64_t)
        self.block_bytes = BLOCK * self.node_bytes
        self.max_children = BLOCK * columns
        self.scratch_bytes = ((m + N_TABLE_ROWS) * columns + (m // 4 + 1) * 16) * sizeof(float)
        self.tables = Arena()
        self.times = <float*>self.tables.take(n_jobs * m, sizeof(float))
        self.load = <float*>self.tables.take(m, sizeof(float))
        self.elite_node = <char*>self.tables.take(self.node_bytes, 1)
        self.outlook.front = <double*>self.tables.take(3 * m, sizeof(double))
        self.outlook.work_left = self.outlook.front + m
        self.outlook.tail, self.outlook.has_tail = self.outlook.front + 2 * m, True
        self.all_jobs = <job_t*>self.tables.take(n_jobs, sizeof(job_t))
        self.advice = <float*>self.tables.take(n_jobs, sizeof(float))
        self.duplicate_before = <job_t*>self.tables.take(2 * n_jobs, sizeof(job_t))
        cdef job_t* latest = self.duplicate_before + n_jobs
        for machine, load in enumerate(self.model.statistics()[0]):
            self.load[machine] = load
        for job in range(n_jobs):
            job_class = self.shop.job_class[job]
            self.duplicate_before[job] = -1 if job_class == job else latest[job_class]
            latest[job_class] = self.all_jobs[job] = job
            for machine in range(m):
                self.times[job * m + machine] = self.shop.times[job * m + machine]
        return 0

    cdef void prepare_level(self) noexcept nogil:
        self.survey_elite()
        self.guide.weigh(&self.outlook)
        if self.has_critic:
            self.critic.survey(&self.outlook, 1)
            self.critic.value_jobs(self.all_jobs, self.shop.n_jobs, self.advice)
            self.charge_overhead(self.critic.level_work(self.shop.n_jobs))

    cdef void survey_elite(self) noexcept nogil:
        """Fill in the outlook, as a mean over the best survivors."""
        cdef Py_ssize_t m = self.shop.n_machines, rank, machine
        cdef Py_ssize_t elite[ELITE]
        cdef Py_ssize_t n_elite = self.best_survivors(elite, ELITE)
        cdef const float* node = <const float*>self.elite_node
        cdef double part = 1.0 / n_elite
        memset(self.outlook.front, 0, 3 * m * sizeof(double))
        for rank in range(n_elite):
            self.build(self.survivors + elite[rank], self.elite_node)
            for machine in range(m):
                self.outlook.front[machine] += part * node[machine]
                self.outlook.tail[machine] += part * node[3 * m - 1 - machine]
                self.outlook.work_left[machine] += part * self.work_left(node, machine)
        self.outlook.n_placed = self.n_kept + self.depth
        self.outlook.n_left = self.shop.n_jobs - self.n_kept - self.depth - 1

    cdef inline float work_left(self, const float* node, Py_ssize_t machine) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines
        cdef const float* back = node + 3 * m - 1 - machine
        return self.load[machine] - (node[machine] - node[m + machine]) - (back[0] - back[m])

    cdef job_t job_of(self, uint32_t job) noexcept nogil:
        return job // 2

    cdef Py_ssize_t jobs_to_value(self, Py_ssize_t n_levels) noexcept nogil:
        return self.shop.n_jobs

    cdef void describe(
        self, const Candidate* child, const Sketch* sketch, Py_ssize_t lane
    ) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, job = child.job // 2, machine, cell
        cdef const float* parent = <const float*>(self.parents + child.parent * self.node_bytes)
        cdef const float* times = self.times + job * m
        cdef float time = 0
        for machine in range(m):
            cell = machine * BLOCK + lane
            sketch.front[cell], sketch.tail[cell] = parent[machine], parent[3 * m - 1 - machine]
            sketch.work_left[cell] = self.work_left(parent, machine) - times[machine]
        if child.job % 2 == FRONT:
            for machine in range(m):
                cell = machine * BLOCK + lane
                time = sketch.front[cell] = operate(sketch.front[cell], time, times[machine])
        else:
            for machine in range(m - 1, -1, -1):
                cell = machine * BLOCK + lane
                time = sketch.tail[cell] = operate(sketch.tail[cell], time, times[machine])

    cdef inline uint64_t* open_of(self, const char* node) noexcept nogil:
        return <uint64_t*>(node + (4 * self.shop.n_machines + 2) * sizeof(float))

    cdef inline uint64_t* keys_of(self, const char* node) noexcept nogil:
        """Hashes of the latest job at each end, and of the set of jobs placed."""
        return self.open_of(node) + self.n_words

    cdef float place_at(self, const float* before, float* after, job_t job, int end) noexcept nogil:
        """Place a job at one end, and return that end's last front. `after` may be NULL."""
        cdef Py_ssize_t m = self.shop.n_machines, step = -1 if end == BACK else 1, machine
        cdef const float* times = self.times + job * m + end * (m - 1)
        cdef float time = 0 if end == BACK else self.shop.release[job]
        for machine in range(m):
            time = max(time, before[machine])
            if after != NULL:
                after[m + machine] = before[m + machine] + (time - before[machine])
                after[machine] = time + times[machine * step]
            time += times[machine * step]
        return time

    cdef void build(self, const Candidate* survivor, char* node) noexcept nogil:
        if self.depth == 0:
            memcpy(node, self.root, self.node_bytes)
            return
        memcpy(node, self.parents + survivor.parent * self.node_bytes, self.node_bytes)
        self.extend(node, survivor.job // 2, survivor.job % 2)

    cdef inline void extend(self, char* node, Py_ssize_t job, Py_ssize_t end) noexcept nogil:
        cdef float* branch = <float*>node + 2 * self.shop.n_machines * end
        self.place_at(branch, branch, job, end)
        self.keys_of(node)[end] = scramble(3 * job + end)
        self.keys_of(node)[PLACED] ^= scramble(3 * job + PLACED)
        (<float*>node)[4 * self.shop.n_machines] += self.guide.unevenness[job]
        (<float*>node)[4 * self.shop.n_machines + 1] += self.guide.total[job]
        self.open_of(node)[job // 64] &= ~(1ULL << job % 64)

    cdef void lay_out(self, Table* table, char* scratch) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, room = self.max_columns, end
        cdef float* row = <float*>scratch
        table.jobs, table.guides, table.floors = <job_t*>row, row + room, row + 2 * room
        table.bonus, table.passed = row + 3 * room, <uint16_t*>(row + 4 * room)
        table.times = row + N_TABLE_ROWS * room
        for end in range(2):
            table.release[end], table.bounds[end] = row + (5 + end) * room, row + (7 + end) * room
            table.beyond[end] = table.times + m * room + end * m
            table.bound_excess[end] = table.beyond[end] + 2 * m

    cdef void fill_table(self, Table* table, const char* block, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t word, node
        cdef uint64_t anywhere, everywhere
        table.n_jobs = table.n_doubtful = 0
        table.advice = 0
        for word in range(self.n_words):
            anywhere, everywhere = 0, ~0ULL
            for node in range(count):
                anywhere |= self.open_of(block + node * self.node_bytes)[word]
                everywhere &= self.open_of(block + node * self.node_bytes)[word]
            while anywhere and table.n_jobs < self.max_columns:
                self.add_column(table, 64 * word + lowest_bit(anywhere), everywhere)
                anywhere &= anywhere - 1
            if table.n_jobs == self.max_columns:
                break
        table.n_columns = (table.n_jobs + BLOCK - 1) // BLOCK * BLOCK

    cdef inline void add_column(self, Table* table, job_t job, uint64_t everywhere) noexcept nogil:
        """`everywhere` is the job's word of those that all the block's nodes have open."""
        cdef Py_ssize_t m = self.shop.n_machines, column = table.n_jobs, machine
        table.jobs[column], table.release[FRONT][column] = job, self.shop.release[job]
        table.bonus[column] = self.advice[job] + self.guide.bonus(
            self.guide.total[job], self.guide.unevenness[job]
        )
        for machine in range(m):
            table.times[machine * self.max_columns + column] = self.times[job * m + machine]
        table.doubtful[table.n_doubtful] = column
        table.n_doubtful += self.duplicate_before[job] >= 0 or not everywhere >> (job & 63) & 1
        table.advice += self.advice[job]
        table.n_jobs += 1

    cdef void view_ends(self, Table* table, const char* node, BranchEnd* branches) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, machine, mirror, end
        cdef const float* front = <const float*>node
        cdef const float* back = front + 2 * m
        for machine in range(m):
            mirror = m - 1 - machine
            # Everything on a machine but one end's front: the rest of its load, and the far idle.
            table.beyond[FRONT][machine] = (
                self.load[machine] - (front[machine] - front[m + machine]) + back[m + mirror]
            )
            table.beyond[BACK][mirror] = (
                self.load[machine] - (back[mirror] - back[m + mirror]) + front[m + machine]
            )
            table.bound_excess[FRONT][machine] = (
                table.beyond[FRONT][machine] - self.guide.onset[machine]
            )
            table.bound_excess[BACK][mirror] = (
                table.beyond[BACK][mirror] - self.guide.onset[machine]
            )
        for end in range(2):
            branches[end].n_machines, branches[end].n_columns = m, table.n_columns
            branches[end].step = -self.max_columns if end == BACK else self.max_columns
            branches[end].times = table.times + end * (m - 1) * self.max_columns
            branches[end].release, branches[end].beyond = table.release[end], table.beyond[end]
            branches[end].front = front + 2 * m * end
            branches[end].bound_excess = table.bound_excess[end]
            branches[end].unit = 1 / self.guide.softness
            branches[end].slack_gap = self.guide.slack_gap
            branches[end].slack_price = self.guide.slack_price
            branches[end].bound_price = self.guide.bound_price
            branches[end].bonus, branches[end].ceiling = table.bonus, self.ceiling

    cdef float set_floors(self, Table* table, const char* node, float floor) noexcept nogil:
        """Give the columns that are no children the ceiling. Returns the open jobs' advice."""
        cdef const uint64_t* is_open = self.open_of(node)
        cdef Py_ssize_t index, column
        cdef float advice = table.advice
        cdef float floors[2]
        cdef job_t job, duplicate
        cdef bint is_closed
        floors[False], floors[True] = floor, self.ceiling
        for column in range(table.n_jobs):
            table.floors[column] = floor
        for column in range(table.n_jobs, table.n_columns):
            table.floors[column] = self.ceiling
        for index in range(table.n_doubtful):
            column = table.doubtful[index]
            job, duplicate = table.jobs[column], self.duplicate_before[table.jobs[column]]
            is_closed = not has(is_open, job)
            advice -= is_closed * self.advice[job]
            # Identical jobs enter in index order only.
            table.floors[column] = floors[is_closed | (duplicate >= 0 and has(is_open, duplicate))]
        return advice

    cdef Py_ssize_t expand_node(
        self, Table* table, const char* node, uint32_t number, float floor, float cutoff,
        Candidate* children,
    ) noexcept nogil:
        cdef BranchEnd branches[2]
        cdef Py_ssize_t machine
        cdef const float* placed = <const float*>node + 4 * self.shop.n_machines
        cdef float shared = self.set_floors(table, node, floor), short_by, slack = 0
        self.view_ends(table, node, branches)
        self.kernels.end_bounds(branches + FRONT, table.bounds[FRONT])
        self.kernels.end_bounds(branches + BACK, table.bounds[BACK])
        cdef int end = self.kernels.prefers_second(
            branches, table.floors, table.bounds[FRONT], table.bounds[BACK]
        )
        cdef const float* far = branches[1 - end].front
        for machine in range(1, self.shop.n_machines):
            short_by = branches[end].slack_gap - (far[machine] - far[machine - 1])
            short_by += fabsf(short_by)  # Twice its positive part, without a branch.
            slack += short_by * short_by
        shared += self.guide.slack_price * slack / 4 - self.guide.bonus(placed[1], placed[0])
        self.kernels.end_guides(
            branches + end, table.bounds[end], shared, cutoff, table.guides, table.passed
        )
        return self.write_children(table, node, number, end, cutoff, children)

    cdef inline Py_ssize_t write_children(
        self, const Table* table, const char* node, uint32_t number, int end, float cutoff,
        Candidate* children,
    ) noexcept nogil:
        cdef uint64_t key = self.keys_of(node)[PLACED] ^ self.keys_of(node)[1 - end]
        cdef const float* back = <const float*>node + 2 * self.shop.n_machines
        cdef Py_ssize_t block, column, count = 0
        cdef float bound, guide, later
        cdef unsigned bits
        cdef job_t job
        for block in range(table.n_columns // BLOCK):
            bits = table.passed[block]
            while bits:
                column = block * BLOCK + lowest_bit(bits)
                bits &= bits - 1
                job, guide = table.jobs[column], table.guides[column]
                bound = table.bounds[end][column]
                if end == BACK and self.shop.release[job]:
                    later = self.shop.release[job] + self.place_at(back, NULL, job, BACK)
                    later = max(bound, later)
                    guide, bound = guide + self.guide.bound_price * (later - bound), later
                children[count].key = key ^ scramble(3 * job + end) ^ scramble(3 * job + PLACED)
                children[count].guide, children[count].inherited = guide, bound
                children[count].parent, children[count].job = number, 2 * job + end
                count += guide < cutoff and bound < self.ceiling
        return count

    cdef Py_ssize_t expand_block(
        self, Py_ssize_t first, Py_ssize_t count, Py_ssize_t apart, char* block, float cutoff,
        Candidate* children, char* scratch,
    ) noexcept nogil:
        cdef Table table
        cdef Py_ssize_t node, found = 0
        for node in range(count):
            self.build(self.survivors + first + node * apart, block + node * self.node_bytes)
        self.lay_out(&table, scratch)
        self.fill_table(&table, block, count)
        for node in range(count):
            found += self.expand_node(
                &table, block + node * self.node_bytes, first + node,
                self.survivors[first + node * apart].inherited, cutoff, children + found,
            )
        return found

    cdef Py_ssize_t shortest(self) noexcept:
        """The survivor with the lowest bound. A whole order's bound is its makespan."""
        cdef Py_ssize_t best = 0, index
        for index in range(self.n_survivors):
            if self.survivors[index].inherited < self.survivors[best].inherited:
                best = index
        return best

    cdef object best_order(self):
        """The best survivor's order. Jobs that it has not placed go in the middle."""
        path = np.empty(self.depth + 1, dtype=np.uint32)
        self.trace(self.shortest(), <uint32_t*>data_of(path, self.depth + 1, sizeof(uint32_t)))
        jobs, ends = np.divmod(path[:self.depth], 2)
        first = np.append(self.ends[FRONT], jobs[ends == FRONT])
        last = np.append(jobs[ends == BACK][::-1], self.ends[BACK])
        middle = np.setdiff1d(np.arange(self.shop.n_jobs), np.append(first, last))
        return np.concatenate([first, middle, last]).astype(np.int32)
