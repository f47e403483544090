"""Beam search for the objectives that are sums: orders grow from the front.

A pass works on a window of an order. It keeps what comes before the window, and places some or
all of the window's jobs. Large shops are solved by moving the window along.
"""

from libc.math cimport fabs
from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from mga._base.memory cimport Arena, data_of
from mga._base.random cimport scramble
from mga._base.sorting cimport Ranked, sort_ranked
from mga._base.types cimport job_t, tick_t
from mga._evaluators.interface cimport BLOCK, Candidate
from mga._evaluators.plain.nodes cimport (
    BeamKernels, BeamLayer, block_bytes, fronts_of, open_of, work_of
)
from mga._evaluators.plain.recurrence cimport operate, place
from mga._search.beam.base cimport ELITE, Beam
from mga._search.beam.duals cimport AssignmentDuals
from mga._search.beam.forward_guide cimport ForwardGuide, Weights
from mga._search.critic.critic cimport Outlook, Sketch

cdef enum:
    MAX_WINDOW = 4096
    MIN_WINDOW = 4
    LEVELS_PER_LISTING = 8
    SOON = 4  # positions
    HALF_SLACK = 10  # A critic is told of slack on a scale that is half used up at so many spreads.


cpdef double node_work(double n_children, double n_machines) noexcept nogil:
    return n_children * (1.8 + 0.24 * n_machines) + 130 + 9 * n_machines


cdef class ForwardBeam(Beam):
    cdef const BeamKernels* kernels
    cdef ForwardGuide guide
    cdef AssignmentDuals duals  # or None
    cdef Arena tables
    cdef BeamLayer level
    cdef Weights weights
    cdef job_t* order
    cdef Py_ssize_t window  # the most jobs in a window
    cdef Py_ssize_t first  # the window's first position
    cdef Py_ssize_t count  # its length
    cdef Py_ssize_t stop  # The positions from here on stay as they are.
    cdef tick_t* front  # before the window
    cdef double* work_left  # [machine], before the window
    cdef Outlook outlook
    cdef Ranked* ranks  # The window's jobs, by their number in the pass; `tie` is their class.
    cdef float* columns  # [machine][job]
    cdef float* job_size
    cdef uint32_t* path
    cdef uint8_t* is_placed  # [job of the shop]
    # For a critic: the jobs that some node has open, by their numbers in the pass and in the shop.
    cdef Py_ssize_t n_listed
    cdef job_t* listed
    cdef job_t* listed_in_shop
    cdef float* new_advice  # [listed job]
    cdef float* advice  # [job]: what its being open has added to the guide so far

    def __init__(self, ForwardGuide guide not None, budget, allowance, width=0, threads=None):
        super().__init__(guide.model, budget, allowance, width, threads)
        self.guide, self.duals = guide, guide.duals
        self.kernels = <const BeamKernels*>self.shop.evaluator.beam_kernels
        self.min_width = BLOCK

    def run(self, order, double memory, Py_ssize_t window=0, span=None):
        """Rebuild `order` in place, or a span of it. Jobs enter the window as given."""
        self.order = <job_t*>data_of(order, self.shop.n_jobs, sizeof(job_t))
        start, self.stop = span or (0, len(order))
        self.window = self.affordable_window(self.stop - start, window or MAX_WINDOW)
        self.make_tables(self.window)
        self.allocate(self.window, memory)
        self.move_past(start)
        self.run_on_threads()
        if self.first == self.stop < self.shop.n_jobs:  # The guide only guesses at the rest.
            self.keep_best_finalist(self.order, self.stop - self.depth)

    cdef void lead(self) noexcept nogil:
        cdef Py_ssize_t n_levels
        while self.first < self.stop:
            self.count = min(self.window, self.stop - self.first)
            n_levels = self.count if self.first + self.window >= self.stop else self.window // 2
            self.load_window()
            self.search(n_levels)
            if self.n_survivors:  # There are none only if every guide overflowed.
                self.commit()
            if self.depth < n_levels or not self.n_survivors:
                return

    cdef Py_ssize_t affordable_window(self, Py_ssize_t n_jobs, Py_ssize_t window) noexcept:
        """The longest window at which the share pays for a block's width. Sets `work_ahead`."""
        window = min(window, n_jobs)
        while True:
            self.count = window
            self.work_ahead = (
                window * self.node_work(window // 2)
                + (n_jobs - window) * self.node_work(window // 4)
            )
            if window <= MIN_WINDOW or self.affordable_width() >= 1.25 * BLOCK:
                return window
            window = max(window * 3 // 4, MIN_WINDOW)

    cdef double node_work(self, Py_ssize_t level) noexcept nogil:
        return node_work(self.count - level, self.shop.n_machines)

    cdef int make_tables(self, Py_ssize_t window) except -1:
        # One more job, all zeros, leads from the root's stand-in parent to the root.
        cdef Py_ssize_t m = self.shop.n_machines, size = window + 1, machine
        cdef Arena tables = Arena()
        cdef BeamLayer* level = &self.level
        self.tables = tables
        level.n_machines, level.n_words = m, window // 16 + 1
        level.block_bytes = self.block_bytes = block_bytes(m, level.n_words)
        self.max_children = BLOCK * window
        self.scratch_bytes = (m + 2) // 2 * 2 * BLOCK * sizeof(uint16_t)
        level.has_release, level.has_due = self.shop.has_release, self.guide.has_duals
        level.scale = (32000.0 if level.has_release else 64000.0) / max(self.guide.longest_job, 1.0)
        level.times = <float*>tables.take(size * m, sizeof(float))
        level.coarse_times = <uint32_t*>tables.take(size * m, sizeof(uint32_t))
        level.release = <float*>tables.take(7 * size, sizeof(float))
        level.due, level.weight = level.release + size, level.release + 2 * size
        level.size, level.price = level.release + 3 * size, level.release + 4 * size
        level.placement_cost = level.release + 5 * size
        level.deferral_cost = level.release + 6 * size
        level.is_duplicate = <uint8_t*>tables.take(size, 1)
        level.set_key = <uint64_t*>tables.take(2 * size, sizeof(uint64_t))
        level.last_key = level.set_key + size
        level.front_weight = <float*>tables.take(3 * m, sizeof(float))
        level.work_weight, level.work_discount = level.front_weight + m, level.front_weight + 2 * m
        level.idle_gain = <uint16_t*>tables.take(2 * m * BLOCK, sizeof(uint16_t))
        level.slack_gap = level.idle_gain + m * BLOCK
        self.weights.idle = <double*>tables.take(6 * m, sizeof(double))
        self.weights.work, self.weights.slack_gap = self.weights.idle + m, self.weights.idle + 2 * m
        self.work_left, self.outlook.front = self.weights.idle + 3 * m, self.weights.idle + 4 * m
        self.outlook.work_left = self.weights.idle + 5 * m
        self.listed = <job_t*>tables.take(2 * size, sizeof(job_t))
        self.advice = <float*>tables.take(2 * size, sizeof(float))
        self.listed_in_shop, self.new_advice = self.listed + size, self.advice + size
        self.front = <tick_t*>tables.take(m, sizeof(tick_t))
        self.ranks = <Ranked*>tables.take(2 * size, sizeof(Ranked))
        self.columns = <float*>tables.take(size * m, sizeof(float))
        self.job_size = <float*>tables.take(size, sizeof(float))
        self.path = <uint32_t*>tables.take(size, sizeof(uint32_t))
        self.is_placed = <uint8_t*>tables.take(self.shop.n_jobs, 1)
        for machine in range(m):
            self.work_left[machine] = self.guide.load[machine]
            if not self.guide.has_duals:
                (<float*>level.work_discount)[machine] = (
                    self.guide.constants.size_discount * self.guide.size_weight[machine]
                )
        return 0

    cdef void load_window(self) noexcept nogil:
        """Number the window's jobs, fill their tables, and make the root the only survivor."""
        cdef Py_ssize_t m = self.shop.n_machines, index, machine
        cdef job_t job
        for index in range(self.count):
            job = self.order[self.first + index]
            self.ranks[index].key = self.guide.rank(job)
            self.ranks[index].tie, self.ranks[index].job = self.shop.job_class[job], job
        sort_ranked(self.ranks, self.count)
        for index in range(self.count):
            self.load_job(index)
        memset(<float*>self.level.times + self.count * m, 0, m * sizeof(float))
        (<float*>self.level.release)[self.count] = 0
        memset(self.parents, 0, self.block_bytes)
        for machine in range(m):
            fronts_of(self.parents)[machine * BLOCK] = self.front[machine] - self.front[0]
        for index in range(self.count):
            open_of(self.parents, m)[index // 16 * BLOCK] |= 1 << index % 16
        memset(self.survivors, 0, sizeof(Candidate))
        self.survivors[0].job = self.count

    cdef void load_job(self, Py_ssize_t index) noexcept nogil:
        # Dates count from the window's start, so that floats stay precise in a long order.
        cdef Py_ssize_t m = self.shop.n_machines, machine
        cdef const BeamLayer* level = &self.level
        cdef job_t job = self.ranks[index].job, job_class = self.shop.job_class[job]
        cdef float time
        for machine in range(m):
            time = self.shop.times[job * m + machine]
            (<float*>level.times)[index * m + machine] = time
            self.columns[machine * self.count + index] = time
            (<uint32_t*>level.coarse_times)[index * m + machine] = (
                <uint32_t>(time * level.scale + 0.5) * 0x10001u
            )
        self.job_size[index], self.advice[index] = self.guide.size(job), 0
        (<float*>level.placement_cost)[index] = (
            -self.guide.constants.size_discount * self.job_size[index]
        )
        (<float*>level.release)[index] = self.shop.release[job] - self.front[0]
        (<float*>level.due)[index] = max(self.shop.due[job] - self.front[0], 0)
        (<float*>level.weight)[index] = self.shop.weight[job]
        (<float*>level.size)[index] = self.guide.constants.pairs * self.ranks[index].key
        (<uint8_t*>level.is_duplicate)[index] = index and self.ranks[index - 1].tie == job_class
        (<uint64_t*>level.set_key)[index] = scramble(2 * <uint64_t>job)
        (<uint64_t*>level.last_key)[index] = scramble(2 * <uint64_t>job + 1)

    cdef void prepare_level(self) noexcept nogil:
        cdef double last_end = self.survey_elite()
        self.level.parents = self.parents
        self.guide.weigh(self.first + self.depth, self.outlook.work_left, &self.weights)
        if self.guide.has_duals:
            self.cost_by_duals(last_end)
            if self.has_critic:
                self.consult_critic()
        self.price_jobs()
        self.price_machines()

    cdef double survey_elite(self) noexcept nogil:
        """Fill in the outlook, and return where the best survivors' parents end."""
        cdef Py_ssize_t m = self.shop.n_machines, rank, machine
        cdef Py_ssize_t elite[ELITE]
        cdef Py_ssize_t n_elite = self.best_survivors(elite, ELITE)
        cdef const Candidate* survivor
        cdef const float* front
        cdef const float* times
        cdef double part = 1.0 / n_elite, last_end = 0, end
        memcpy(self.outlook.work_left, self.work_left, m * sizeof(double))
        memset(self.outlook.front, 0, m * sizeof(double))
        for rank in range(n_elite):
            survivor, end = self.survivors + elite[rank], 0
            front, times = self.parent_front(survivor), self.level.times + survivor.job * m
            last_end += part * front[(m - 1) * BLOCK]
            for machine in range(m):
                end = operate[double](front[machine * BLOCK], end, times[machine])
                self.outlook.front[machine] += part * end
                self.outlook.work_left[machine] -= part * (
                    self.parent_work(survivor)[machine * BLOCK] + times[machine]
                )
        self.outlook.n_placed = self.first + self.depth
        self.outlook.n_left = self.shop.n_jobs - self.outlook.n_placed - 1
        self.level.origin = self.survivors[elite[0]].inherited
        return last_end

    cdef inline const float* parent_front(self, const Candidate* child) noexcept nogil:
        """Its machines lie BLOCK apart."""
        cdef const char* block = self.parents + child.parent // BLOCK * self.block_bytes
        return fronts_of(block) + child.parent % BLOCK

    cdef inline const float* parent_work(self, const Candidate* child) noexcept nogil:
        cdef const char* block = self.parents + child.parent // BLOCK * self.block_bytes
        return work_of(block, self.shop.n_machines) + child.parent % BLOCK

    cdef job_t job_of(self, uint32_t job) noexcept nogil:
        return self.ranks[job].job

    cdef void describe(
        self, const Candidate* child, const Sketch* sketch, Py_ssize_t lane
    ) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, machine
        cdef const float* times = self.level.times + child.job * m
        cdef const float* front = self.parent_front(child)
        cdef const float* work = self.parent_work(child)
        cdef float end = self.level.release[child.job]
        for machine in range(m):
            end = operate(front[machine * BLOCK], end, times[machine])
            sketch.front[machine * BLOCK + lane] = end
            sketch.work_left[machine * BLOCK + lane] = (
                <float>self.work_left[machine] - work[machine * BLOCK] - times[machine]
            )

    cdef void list_open_jobs(self) noexcept nogil:
        """Those of the last level's nodes, which include this level's."""
        cdef Py_ssize_t m = self.shop.n_machines, n_blocks = 1, word, block, lane, job
        cdef unsigned jobs
        if self.depth:
            n_blocks = self.level_start[self.depth - 1] - self.level_start[self.depth - 2]
            n_blocks = (n_blocks + BLOCK - 1) // BLOCK
        self.n_listed = 0
        for word in range(self.level.n_words):
            jobs = 0
            for block in range(n_blocks):
                for lane in range(BLOCK):
                    jobs |= open_of(self.parents + block * self.block_bytes, m)[word * BLOCK + lane]
            for job in range(16 * word, min(16 * word + 16, self.count)):
                self.listed[self.n_listed] = job
                self.listed_in_shop[self.n_listed] = self.ranks[job].job
                self.n_listed += jobs >> job % 16 & 1

    cdef void consult_critic(self) noexcept nogil:
        """Charge the open jobs for the change in their worth, and refund it all when placed."""
        cdef double delay_cost
        cdef float* placement_cost = <float*>self.level.placement_cost
        cdef float* deferral_cost = <float*>self.level.deferral_cost
        cdef Py_ssize_t index, job
        cdef float advice
        if self.depth % LEVELS_PER_LISTING == 0:
            self.list_open_jobs()
        delay_cost = self.tell_of_duals()
        self.critic.survey(&self.outlook, delay_cost)
        self.critic.value_jobs(self.listed_in_shop, self.n_listed, self.new_advice)
        self.charge_overhead(self.critic.level_work(self.n_listed))
        for index in range(self.n_listed):
            job, advice = self.listed[index], delay_cost * self.new_advice[index]
            deferral_cost[job] += advice - self.advice[job]
            placement_cost[job] -= advice
            self.advice[job] = advice

    cdef double tell_of_duals(self) noexcept nogil:
        """Tell the critic what is at stake, and how early each job is. Returns a delay's cost."""
        cdef Py_ssize_t position = self.first + self.depth, n_jobs = self.shop.n_jobs, index
        cdef Py_ssize_t soon = min(position + SOON, n_jobs - 1)
        cdef const double* at_stake = self.duals.delay_weight
        cdef double mean_weight = <double>self.shop.total_weight / n_jobs + 1e-9
        cdef double delay_cost = at_stake[position] + mean_weight, early
        cdef job_t job
        self.outlook.at_stake = at_stake[position] / (mean_weight * (self.outlook.n_left + 1))
        self.outlook.at_stake_soon = (at_stake[position] - at_stake[soon]) / (mean_weight * SOON)
        for index in range(self.n_listed):
            job = self.listed_in_shop[index]
            self.critic.price[job] = self.duals.earliness(job, position) / delay_cost
            early = (self.shop.due[job] - self.duals.expected_end[position]) / self.guide.spread
            self.critic.follow_on[job] = self.guide.spread * early / (fabs(early) + HALF_SLACK)
        return delay_cost

    cdef void cost_by_duals(self, double last_end) noexcept nogil:
        """Charge for placing a job before its turn, and for leaving it open after its turn.

        What any job is charged for ending here is refunded. `last_end` is where the elite'
        parents end, two positions back.
        """
        cdef Py_ssize_t position = self.first + self.depth, index
        cdef double expected = self.duals.expected_end[position], end = expected - self.front[0]
        cdef double future = self.guide.constants.pairs
        cdef double delay_weight = self.duals.delay_weight[position]
        cdef double weight, before, after
        cdef job_t job
        if self.depth >= 2:
            end = last_end + expected - self.duals.expected_end[position - 2]
        for index in range(self.count):
            job, weight = self.ranks[index].job, self.level.weight[index]
            before = self.duals.outlook(job, position)
            after = self.duals.outlook(job, position + 1)
            (<float*>self.level.deferral_cost)[index] = future * (after - before)
            (<float*>self.level.placement_cost)[index] = future * (
                self.duals.offer(job, position) - after - delay_weight * self.job_size[index]
            ) - weight * max(end - self.level.due[index], 0.0)

    cdef void price_jobs(self) noexcept nogil:
        """The terms of the guide that depend on the job alone."""
        cdef Py_ssize_t m = self.shop.n_machines, count = self.count, index, machine
        cdef float* price = <float*>self.level.price
        cdef const float* placement_cost = self.level.placement_cost
        cdef const float* column
        cdef float weight
        memcpy(price, placement_cost, count * sizeof(float))
        for machine in range(m):
            weight = self.weights.work[machine] + (machine == m - 1 and not self.level.has_due)
            column = self.columns + machine * count
            for index in range(count):
                price[index] += weight * column[index]

    cdef void price_machines(self) noexcept nogil:
        """Turn the guide's weights into the kernel's, for floats and for 16 bits."""
        cdef Py_ssize_t m = self.shop.n_machines, machine, lane
        cdef BeamLayer* level = &self.level
        cdef double* idle = self.weights.idle
        cdef double total = 1e-9, largest = 0, full_scale
        cdef uint16_t gain, gap
        for machine in range(m):
            (<float*>level.work_weight)[machine] = self.weights.work[machine] - idle[machine]
        idle[m - 1] += not level.has_due
        for machine in range(m):
            (<float*>level.front_weight)[machine] = idle[machine]
            total += idle[machine]
            largest = max(largest, idle[machine])
        # The weight that 65536 stands for. The lower it is, the finer the scores; but in an empty
        # line every machine idles for long, and they would saturate.
        full_scale = max(largest, total / (1 + 0.5 * (self.first + self.depth)))
        full_scale = max(full_scale, self.weights.slack * 65536 / level.scale)
        level.score_unit = full_scale / level.scale
        level.slack_gain = 0x10001u * <uint32_t>(
            65535 * max(self.weights.slack, 0.0) * 65536 / (level.scale * full_scale)
        )
        for machine in range(m):
            gain = <uint16_t>(65535 * idle[machine] / full_scale)
            gap = <uint16_t>min(self.weights.slack_gap[machine] * level.scale, 65535.0)
            for lane in range(BLOCK):
                (<uint16_t*>level.idle_gain)[machine * BLOCK + lane] = gain
                (<uint16_t*>level.slack_gap)[machine * BLOCK + lane] = gap

    cdef Py_ssize_t expand_block(
        self, Py_ssize_t first, Py_ssize_t count, Py_ssize_t apart, char* block, float cutoff,
        Candidate* children, char* scratch,
    ) noexcept nogil:
        self.kernels.build_nodes(&self.level, self.survivors + first, count, apart, block)
        return self.kernels.expand_nodes(&self.level, block, first, cutoff, children, scratch)

    cdef void commit(self) noexcept nogil:
        """Write the best survivor's jobs to the order, and move the window past them."""
        cdef Py_ssize_t best = 0, kept = self.count, index
        cdef job_t* window = self.order + self.first
        self.best_survivors(&best, 1)
        self.trace(best, self.path)
        for index in range(self.depth):
            self.is_placed[self.ranks[self.path[index]].job] = True
        for index in range(self.count - 1, -1, -1):
            if not self.is_placed[window[index]]:
                kept -= 1
                window[kept] = window[index]
        for index in range(self.depth):
            window[index] = self.ranks[self.path[index]].job
        self.move_past(self.depth)

    cdef void move_past(self, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, position, machine
        cdef job_t job
        for position in range(self.first, self.first + count):
            job = self.order[position]
            place(self.shop, self.front, self.front, job)
            for machine in range(m):
                self.work_left[machine] -= self.shop.times[job * m + machine]
        self.first += count
