"""Beam search for a line with changeovers, buffers or waits: it rebuilds a window of an order.

A node is its front, its last job, the jobs that it has open, and for a sum its cost so far. The
guide is linear in the open jobs, with each job's worth set anew at every level. So a node keeps
no running total, and differs from the level's best node by a few jobs' worth.
"""

cimport cython
from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.math cimport INFINITY, exp, log, sqrt
from libc.stdint cimport int32_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy, memmove, memset

from mga._base.memory cimport Arena, data_of
from mga._base.platform cimport lowest_bit
from mga._base.random cimport Rng, random_unit, scramble, seed_rng
from mga._base.sorting cimport Ranked, sort_ranked
from mga._base.types cimport job_t, tick_t
from mga._evaluators.general.by_job cimport append_to_line
from mga._evaluators.general.operation cimport Operation, clear_state, min_wait, setup_between
from mga._evaluators.interface cimport BLOCK, Candidate, Evaluator, Shop
from mga._evaluators.packed_rules cimport FREE_AT, UNLIMITED, Rules, Stage
from mga._evaluators.pairwise.scoring cimport MOST_TIED, PairwiseKernels, Scoring
from mga._search.beam.base cimport ELITE, Beam, has
from mga._search.beam.softmax cimport softmax
from mga._search.beam.urgency cimport Urgency, urgency_work
from mga._search.critic.critic cimport Outlook, Sketch
from mga._search.runtime.budget cimport Allowance, new_allowance

from mga._evaluators.choice import pairwise_table
from mga._problem.models import is_dated

include "pairwise_guide.pxi"
include "pairwise_ties.pxi"
include "pairwise_columns.pxi"
include "pairwise_prices.pxi"
include "pairwise_surroundings.pxi"

cdef enum:
    MAX_WINDOW = 1024
    MAX_WORDS = MAX_WINDOW // 64 + 1
    LEVELS_PER_PACKING = 8
    # With fewer open jobs than this, prices are not learned again.
    LEAST_PRICED = 6

# Prices are learned again when the open jobs have fallen to this share, in this part of the sweeps.
cdef double RELEARN_AT = 0.75, RELEARN_SWEEPS = 0.4
# So all of a pass's learning takes this many times as long as its first.
cdef double ALL_SWEEPS = 1.7
# Ranking a last survivor takes this share of the work of a node with no children.
cdef double RANKING_SHARE = 0.22

# With due dates, about this share of the jobs that are placed now feel a delay.
cdef double LATE_SHARE = 0.3

# With ties, a node takes so many times the work.
cdef double TIED_WORK = 1.5

LONGEST_WINDOW = MAX_WINDOW

cdef struct Node:
    double cost
    uint64_t key  # of the jobs placed
    Py_ssize_t last
    # The words of the open jobs follow, then the front, and for a critic the work left.


cpdef double node_work(double n_children, double n_machines) noexcept nogil:
    return (n_children + 2 * BLOCK) * (0.5 + 0.2 * n_machines) + 140 + 8 * n_machines


cpdef double sweep_work(double n_jobs, double n_machines) noexcept nogil:
    """Of one sweep over this many jobs, with the shorter ones that follow it in a pass."""
    return ALL_SWEEPS * n_jobs * (n_jobs * (6 + 0.2 * n_machines) + 140 + 28 * n_machines)


@cython.final
cdef class PairwiseBeam(Beam):
    cdef Constants constants
    cdef Columns columns
    cdef Prices prices
    cdef Surroundings around
    cdef Urgency urgency
    cdef bint is_dated
    cdef bint is_tied
    cdef public double size_noise  # with due dates, in spreads. It changes which jobs are given up.
    cdef Arena tables
    cdef job_t* order
    cdef Py_ssize_t first  # the window's first position
    cdef Py_ssize_t count  # its length
    cdef Py_ssize_t n_words
    cdef Py_ssize_t node_bytes
    cdef Py_ssize_t n_parents
    cdef Py_ssize_t n_sweeps
    cdef double learn_below  # open jobs
    cdef double spread  # of times and changeovers about their machine's mean
    cdef double longest_step  # an operation with its changeover
    cdef double longest_job
    cdef Outlook outlook
    cdef Weights weights
    cdef double* size_weight  # [machine]
    cdef double* mean_setup  # [machine]
    cdef double outset  # A node's times count from this one.
    cdef char* root
    cdef char* elite_node
    # By job of the window.
    cdef job_t* jobs
    cdef job_t* duplicate_before
    cdef double* openness
    cdef double* unevenness
    cdef double* worth  # of its being open. On the way there, it holds the job's size.
    cdef float* advice  # [column]: the critic's part of that
    cdef job_t* advised  # [column]: the job's number in the shop
    cdef Ranked* ranks
    cdef const float* novelty  # [last][job], or NULL
    cdef double future  # what a tick's delay of the front costs
    # The level's best node: its open jobs, and what makes its guide about 0.
    cdef uint64_t reference[MAX_WORDS]
    cdef double origin

    def __init__(self, model, budget, constants, allowance, width=0, threads=None):
        super().__init__(model, budget, allowance, width, threads)
        self.constants, self.min_width = constants, 1
        self.is_dated = is_dated(model)
        self.is_tied = model.traits.has_tied_fronts
        if not (model.traits.has_pairwise_fronts or self.is_tied):
            raise ValueError("the pairwise beam does not know this line's rules")

    def run(self, order, span, line, novelty, Py_ssize_t n_sweeps, uint64_t seed, double memory):
        """Rebuild the positions in `span` of `order`, in place. Returns whether it got to the end.

        `line` is the shop's `LineStatistics`. `novelty` is None, or for each two of the window's
        jobs a delay that counts against one following the other, with a last row for the first job.
        """
        self.order = <job_t*>data_of(order, self.shop.n_jobs, sizeof(job_t))
        self.first, self.count, self.n_sweeps = span[0], span[1] - span[0], n_sweeps
        if not 0 < self.count <= MAX_WINDOW:
            raise ValueError(f"a window has 1 to {MAX_WINDOW} jobs, not {self.count}")
        self.spread, self.longest_step, self.longest_job = line[:3]
        self.make_tables(seed)
        for machine, setup in enumerate(line.mean_setups):
            self.mean_setup[machine] = setup
        self.longest_step += self.columns.ties.longest_lag
        self.longest_job += self.shop.n_machines * self.columns.ties.longest_lag
        self.load_jobs()
        if novelty is not None:
            self.novelty = <float*>data_of(novelty, (self.count + 1) * self.count, sizeof(float))
        self.load_surroundings()
        self.overhead = n_sweeps * sweep_work(self.count, self.shop.n_machines)
        self.overhead += self.is_dated * urgency_work(self.count)
        self.overhead += self.count * self.level_work(self.count // 2)
        self.work_ahead = self.count * self.node_work(self.count // 2)
        # Of two nodes with the same jobs, the guide is poor at telling which front is the better.
        # But jobs that are on time cost nothing, and their orders would flood the beam.
        self.merges = self.has_critic or self.shop.n_machines == 1 or self.is_dated
        self.is_exhaustive = self.is_dated  # Then nodes merge only once some must be dropped.
        self.allocate(self.count, memory)
        self.run_on_threads()
        if self.depth < self.count or not self.n_survivors:
            return False
        self.rank_finalists()
        self.keep_best_finalist(self.order, self.first)
        return True

    cdef void rank_finalists(self) noexcept:
        """With no job left, a cost says more than the guide. A sum's is known only at its end."""
        cdef double each = node_work(0, self.shop.n_machines)
        cdef Py_ssize_t index
        if self.shop.is_sum and self.outlook.n_after:
            return
        for index in range(self.n_survivors):
            self.build(self.survivors + index, self.elite_node)
            self.survivors[index].guide = (
                (<Node*>self.elite_node).cost - self.origin if self.shop.is_sum
                else self.makespan_after(self.elite_node)
            )
        self.allowance.spent += self.n_survivors * each * RANKING_SHARE

    cdef double makespan_after(self, const char* node) noexcept:
        cdef const Shop* shop = self.shop
        cdef const float* front = self.front_of(node)
        cdef Py_ssize_t before = shop.rules.family[self.jobs[(<Node*>node).last]], after, machine
        cdef double longest = front[shop.n_machines - 1]
        if self.outlook.n_after:
            after = shop.rules.family[self.order[self.first + self.count]]
            for machine in range(shop.n_machines):
                longest = max(
                    longest,
                    front[machine] + self.outlook.tail[machine]
                    + setup_between(shop, machine, machine, before, after),
                )
        return longest

    cdef void lead(self) noexcept nogil:
        self.search(self.count)

    cdef double node_work(self, Py_ssize_t level) noexcept nogil:
        cdef double factor = TIED_WORK if self.is_tied else 1
        return factor * node_work(self.count - level, self.shop.n_machines)

    cdef double level_work(self, Py_ssize_t n_columns) noexcept nogil:
        """Of preparing a level."""
        cdef Py_ssize_t m = self.shop.n_machines
        return 3000 + 200 * m + 30 * self.count + n_columns * (40 + 6 * m)

    cdef int make_tables(self, uint64_t seed) except -1:
        cdef Py_ssize_t m = self.shop.n_machines, count = self.count
        cdef Arena tables = Arena()
        self.tables, self.n_words = tables, count // 64 + 1
        cdef double* row = <double*>tables.take(9 * m, sizeof(double))
        self.outlook.front, self.outlook.work_left, self.outlook.tail = row, row + m, row + 2 * m
        self.weights.front, self.weights.work = row + 3 * m, row + 4 * m
        self.weights.slack_gap, self.weights.slack = row + 5 * m, row + 6 * m
        self.size_weight, self.mean_setup = row + 7 * m, row + 8 * m
        row = <double*>tables.take(3 * count, sizeof(double))
        self.openness, self.unevenness = row, row + count
        self.worth = row + 2 * count
        self.ranks = <Ranked*>tables.take(2 * count, sizeof(Ranked))
        self.advice = <float*>tables.take(count, sizeof(float))
        self.jobs = <job_t*>tables.take(3 * count, sizeof(job_t))
        self.duplicate_before, self.advised = self.jobs + count, self.jobs + 2 * count
        memcpy(self.jobs, self.order + self.first, count * sizeof(job_t))
        self.columns, self.prices = Columns(), Prices()
        before = self.shop.rules.family[self.order[self.first - 1]] if self.first else -1
        self.columns.open(self.shop, self.jobs, count, before, self.is_tied)
        self.prices.open(self.columns, seed)
        self.node_bytes = sizeof(Node) + 8 * self.n_words
        self.node_bytes += 8 * m if self.has_critic else self.columns.front_bytes
        self.block_bytes, self.max_children = BLOCK * self.node_bytes, BLOCK * count
        self.root = <char*>tables.take(2, self.node_bytes)
        self.elite_node = self.root + self.node_bytes
        self.scratch_bytes, self.learn_below = self.columns.scratch_bytes(), count + 1
        return 0

    cdef void load_jobs(self) noexcept:
        cdef Py_ssize_t m = self.shop.n_machines, job, other, machine
        cdef double total, squares, time
        for job in range(self.count):
            total = squares = 0
            for machine in range(m):
                time = self.columns.times[job * m + machine]
                total, squares = total + time / m, squares + time * time / m
            self.unevenness[job] = sqrt(max(squares - total * total, 0.0))
            self.duplicate_before[job] = -1
            for other in range(job if self.shop.has_duplicates else 0):
                if self.shop.job_class[self.jobs[other]] == self.shop.job_class[self.jobs[job]]:
                    self.duplicate_before[job] = other
            self.open_of(self.root)[job >> 6] |= 1ULL << (job & 63)
        (<Node*>self.root).last = self.count

    cdef int load_surroundings(self) except -1:
        cdef const Shop* shop = self.shop
        cdef Py_ssize_t stop = self.first + self.count
        self.around = Surroundings()
        self.around.open(shop, self.order, self.first, stop, self.mean_setup)
        self.load_root(self.around.state)
        self.outlook.n_after = shop.n_jobs - stop
        self.outlook.has_tail = self.outlook.n_after and not shop.is_sum
        if self.outlook.has_tail:
            self.around.measure_tail(self.outlook.tail)
        else:
            self.guess_tail()
        if self.is_dated:
            self.urgency = Urgency()
            self.urgency.open(shop, self.count, self.budget)
            self.urgency.follow(
                self.order + self.first, self.around.ends(), shop.n_jobs - self.first,
                exp(self.constants.blur) * shop.mean_time,
            )
        self.allowance.spent += (3.0 + 3 * self.is_dated) * shop.n_jobs * shop.n_machines + 20000
        return 0

    cdef void load_root(self, const tick_t* state) noexcept:
        cdef float* front = self.front_of(self.root)
        cdef Py_ssize_t machine
        cdef double free = state[FREE_AT]
        self.outset = free
        for machine in range(self.shop.n_machines):
            free = max(free, <double>state[FREE_AT + machine])
            front[machine] = free - self.outset
            free += self.columns.ties.shared_lag[machine]  # No job comes sooner.
        if self.is_tied:
            self.columns.ties.outset = self.outset
            self.columns.ties.set_state(front, state)

    cdef void guess_tail(self) noexcept:
        cdef Py_ssize_t m = self.shop.n_machines, machine
        cdef double lags = 0
        for machine in range(m - 1, -1, -1):
            lags += self.columns.ties.mean_lag[machine]
            self.outlook.tail[machine] = (
                self.constants.tail_slope * self.shop.mean_time * (m - 1 - machine) + lags
            )

    cdef inline uint64_t* open_of(self, const char* node) noexcept nogil:
        return <uint64_t*>(node + sizeof(Node))

    cdef inline float* front_of(self, const char* node) noexcept nogil:
        return <float*>(self.open_of(node) + self.n_words)

    cdef inline float* work_of(self, const char* node) noexcept nogil:
        return self.front_of(node) + self.shop.n_machines

    cdef job_t job_of(self, uint32_t job) noexcept nogil:
        return self.jobs[job]

    cdef void describe(
        self, const Candidate* child, const Sketch* sketch, Py_ssize_t lane
    ) noexcept nogil:
        cdef const char* parent = self.parents + child.parent * self.node_bytes
        cdef Py_ssize_t m = self.shop.n_machines, machine
        cdef const float* times = self.columns.times + child.job * m
        cdef const float* work = self.work_of(parent)
        cdef float* work_left = sketch.work_left + lane
        self.columns.place(
            self.front_of(parent), sketch.front + lane, BLOCK, (<Node*>parent).last, child.job
        )
        for machine in range(m):
            work_left[machine * BLOCK] = work[machine] - times[machine]
        sketch.follow_on[lane] = self.prices.follow_on[child.job]

    cdef inline void build(self, const Candidate* survivor, char* node) noexcept nogil:
        cdef const char* parent = self.parents + survivor.parent * self.node_bytes
        cdef Py_ssize_t job = survivor.job, m = self.shop.n_machines, word, machine
        cdef float* front = self.front_of(node)
        if self.depth == 0:
            memcpy(node, self.root, self.node_bytes)
            return
        self.columns.place(self.front_of(parent), front, 1, (<Node*>parent).last, job)
        for machine in range(m if self.has_critic else 0):
            self.work_of(node)[machine] = (
                self.work_of(parent)[machine] - self.columns.times[job * m + machine]
                - <float>self.mean_setup[machine]
            )
        for word in range(self.n_words):
            self.open_of(node)[word] = self.open_of(parent)[word]
        self.open_of(node)[job >> 6] ^= 1ULL << (job & 63)
        (<Node*>node).last, (<Node*>node).key = job, survivor.key ^ last_key(job)
        (<Node*>node).cost = (<Node*>parent).cost + (
            self.shop.is_sum * self.shop.weight[self.jobs[job]]
            * self.lateness(self.jobs[job], front[self.shop.n_machines - 1])
        )
        (<Node*>node).cost += self.novelty_cost(parent, job)

    cdef inline double lateness(self, job_t job, double end) noexcept nogil:
        return max(end + self.outset - self.shop.due[job], 0.0) if self.is_dated else end

    cdef inline float novelty_cost(self, const char* node, Py_ssize_t job) noexcept nogil:
        if self.novelty == NULL:
            return 0
        return self.future * self.novelty[(<Node*>node).last * self.count + job]

    cdef void prepare_level(self) noexcept nogil:
        cdef Py_ssize_t n_open = self.count - self.depth
        self.pack_columns()
        self.survey_elite()
        if LEAST_PRICED <= n_open < self.learn_below:
            self.learn_prices(n_open)
        self.weigh_machines(False)
        if self.is_dated and self.depth == 0:
            self.learn_urgency()
        self.value_jobs()
        self.n_parents = self.n_survivors

    cdef void weigh_machines(self, bint is_steady) noexcept nogil:
        cdef Py_ssize_t machine
        weigh(&self.constants, self.shop, self.spread, &self.outlook, is_steady, &self.weights)
        for machine in range(1, self.shop.n_machines):
            self.weights.slack_gap[machine] += self.columns.ties.mean_lag[machine - 1]

    cdef void learn_prices(self, Py_ssize_t n_open) noexcept nogil:
        cdef Py_ssize_t sweeps = <Py_ssize_t>(self.n_sweeps * (RELEARN_SWEEPS if self.depth else 1))
        self.weigh_machines(True)
        self.prices.learn(
            &self.weights, self.openness, self.outlook.front, self.front_of(self.elite_node),
            max(self.constants.temperature, 0.01) * self.spread, sweeps,
        )
        self.learn_below = RELEARN_AT * n_open
        self.charge_overhead(sweeps * sweep_work(n_open, self.shop.n_machines) / ALL_SWEEPS)

    cdef void learn_urgency(self) noexcept nogil:
        cdef const Constants* c = &self.constants
        cdef double mean_weight = (self.shop.total_weight + 1.0) / self.shop.n_jobs
        cdef Allowance unlimited = new_allowance(INFINITY, INFINITY)
        cdef Py_ssize_t job
        self.size_jobs()
        for job in range(self.count):
            self.worth[job] += self.size_noise * self.spread * (
                random_unit(&self.prices.rng) - random_unit(&self.prices.rng)
            )
        self.urgency.learn(  # Only the end of the whole budget stops it, and then the pass too.
            self.worth, exp(c.fit) * self.spread, exp(c.least_stake) * mean_weight, &unlimited
        )
        self.charge_overhead(unlimited.spent)

    cdef void pack_columns(self) noexcept nogil:
        """Drop the jobs that every node has placed, if that saves a block and a tenth of them."""
        cdef uint64_t is_open[MAX_WORDS]
        cdef Py_ssize_t parent, word, job, count = 0
        cdef double longest = min(LONGEST_DELAY * self.longest_step, self.longest_job)
        if self.depth == 0:
            longest = self.longest_job if self.first == 0 else longest
            self.allowance.spent += self.columns.pack(self.open_of(self.root), longest)
            return
        if self.depth % LEVELS_PER_PACKING and not (self.depth == 1 and self.first == 0):
            return
        memset(is_open, 0, sizeof(is_open))
        for parent in range(self.n_parents):
            for word in range(self.n_words):
                is_open[word] |= self.open_of(self.parents + parent * self.node_bytes)[word]
        for job in range(self.count):
            count += has(is_open, job)
        if self.depth == 1 or (
            (count + BLOCK - 1) // BLOCK < self.columns.scoring.n_blocks
            and count < 0.9 * self.columns.count
        ):
            self.allowance.spent += self.columns.pack(is_open, longest)

    cdef void survey_elite(self) noexcept nogil:
        """Fill in the outlook and the openness, as means over the best survivors."""
        cdef Py_ssize_t m = self.shop.n_machines, rank, machine, column, job
        cdef Py_ssize_t elite[ELITE]
        cdef Py_ssize_t n_elite = self.best_survivors(elite, ELITE)
        memset(self.outlook.front, 0, m * sizeof(double))
        memset(self.openness, 0, self.count * sizeof(double))
        for rank in range(n_elite - 1, -1, -1):
            self.build(self.survivors + elite[rank], self.elite_node)
            for machine in range(m):
                self.outlook.front[machine] += self.front_of(self.elite_node)[machine] / n_elite
            for job in range(self.count):
                self.openness[job] += has(self.open_of(self.elite_node), job) / <double>n_elite
        memcpy(self.reference, self.open_of(self.elite_node), 8 * self.n_words)
        memcpy(self.outlook.work_left, self.around.work_after, m * sizeof(double))
        for column in range(self.columns.count):
            job = self.columns.job_of[column]
            for machine in range(m):
                self.outlook.work_left[machine] += self.openness[job] * (
                    self.columns.times[job * m + machine] + self.mean_setup[machine]
                )
        self.outlook.n_placed = self.first + self.depth
        self.outlook.n_left = self.count - self.depth - 1

    cdef void value_jobs(self) noexcept nogil:
        """Set each job's worth, and the kernel's weights."""
        cdef const Constants* c = &self.constants
        cdef Py_ssize_t m = self.shop.n_machines, column, job, machine
        cdef double late = self.weights.late, end = self.outlook.front[m - 1], weight, size, term
        cdef double price = c.price + c.price_late * late, follow = c.follow + c.follow_late * late
        cdef double urgency = exp(c.urgency + c.urgency_late * late), future = self.weigh_delays()
        if self.has_critic:
            self.consult_critic()
        for column in range(self.columns.count):
            job = self.columns.job_of[column]
            weight = self.shop.is_sum * self.shop.weight[self.jobs[job]]
            size = future * (
                self.columns.weighted_time(self.weights.work, job) + price * self.prices.price[job]
                + c.unevenness * self.unevenness[job] + self.advice[column]
            )
            term = weight * self.columns.times[job * m + m - 1]
            if self.is_dated:
                term = weight * self.lateness(self.jobs[job], end + self.urgency.step)
                size += term + urgency * self.urgency.waiting(job, self.depth)
                self.worth[job] = size
            else:
                size -= c.pairs * self.worth[job] if self.shop.is_sum else 0
                self.worth[job] = size + weight * end
            (<float*>self.columns.scoring.constant)[column] = (
                future * (
                    self.columns.own_time(&self.weights, job) + follow * self.prices.follow_on[job]
                )
                + term - size
            )
        self.origin = (<Node*>self.elite_node).cost
        for machine in range(m):
            self.origin += (
                self.columns.front_weight[machine] * self.front_of(self.elite_node)[machine]
            )
        self.charge_overhead(self.level_work(self.columns.count))

    cdef double weigh_delays(self) noexcept nogil:
        """Set what a tick's delay costs the job that is placed now, and return that of the rest."""
        cdef double now = 0, at_stake
        self.future = 1
        if self.shop.is_sum:
            now = self.open_weight() / (self.outlook.n_left + 1) + 1e-9
            at_stake = now * self.outlook.n_left + self.around.weight_after
            if self.is_dated:
                at_stake = self.urgency.at_stake[self.depth] + exp(self.constants.least_stake) * now
                now *= LATE_SHARE
            else:
                self.rank_jobs()
            self.future = at_stake * exp(
                self.constants.future + self.constants.future_late * self.weights.late
            )
        self.columns.set_weights(&self.weights, self.future, now)
        return self.future

    cdef void consult_critic(self) noexcept nogil:
        cdef Py_ssize_t count = self.columns.count, column, job, machine
        for machine in range(self.shop.n_machines if self.depth == 0 else 0):
            # A node's work leaves out its next changeover, so a child's differs by its times alone.
            self.work_of(self.root)[machine] = (
                self.outlook.work_left[machine] - self.mean_setup[machine]
            )
        for column in range(count):
            job = self.columns.job_of[column]
            self.advised[column] = self.jobs[job]
            self.critic.price[self.jobs[job]] = self.prices.price[job] - self.prices.mean_delay
            self.critic.follow_on[self.jobs[job]] = self.prices.follow_on[job]
        self.critic.survey(&self.outlook, self.future)
        self.critic.value_jobs(self.advised, count, self.advice)
        self.charge_overhead(self.critic.level_work(count))

    cdef double open_weight(self) noexcept nogil:
        cdef double total = 0
        cdef Py_ssize_t job
        for job in range(self.count):
            total += self.openness[job] * self.shop.weight[self.jobs[job]]
        return total

    cdef void size_jobs(self) noexcept nogil:
        """Put in `worth` how much of the line's time each job takes."""
        cdef const Constants* c = &self.constants
        cdef Py_ssize_t m = self.shop.n_machines, index, job
        cdef double unit = self.spread * sqrt(self.outlook.n_left + self.outlook.n_after + 1)
        for index in range(m):
            self.size_weight[index] = (
                c.size_load * self.outlook.work_left[index] / unit + c.size_linear * index / m
            )
        softmax(self.size_weight, m, 1)
        for index in range(self.columns.count):
            job = self.columns.job_of[index]
            self.worth[job] = (
                self.columns.weighted_time(self.size_weight, job)
                + c.size_price * self.prices.price[job] + c.size_spread * self.unevenness[job]
            )

    cdef void rank_jobs(self) noexcept nogil:
        """Put in `worth` what placing a job now loses against Smith's rule on the jobs' sizes."""
        cdef Py_ssize_t m = self.shop.n_machines, count = self.columns.count, index, job
        cdef double size, weight, sizes = 0, weights = 0
        self.size_jobs()
        for index in range(count):
            job = self.ranks[index].job = self.columns.job_of[index]
            self.ranks[index].key = self.worth[job] / (self.shop.weight[self.jobs[job]] + 1e-9)
        sort_ranked(self.ranks, count)
        for index in range(count):
            job = self.ranks[index].job
            size, weight = self.worth[job], self.shop.weight[self.jobs[job]]
            self.worth[job] = size * weights - weight * sizes
            sizes += self.openness[job] * size
            weights += self.openness[job] * weight
        self.allowance.spent += count * (60 + m)

    cdef inline double worth_beyond_reference(self, const uint64_t* is_open) noexcept nogil:
        cdef Py_ssize_t word, job
        cdef uint64_t bits
        cdef double total = 0
        for word in range(self.n_words):
            bits = is_open[word] ^ self.reference[word]
            while bits:
                job = 64 * word + lowest_bit(bits)
                total += (2 * has(is_open, job) - 1) * self.worth[job]
                bits &= bits - 1
        return total

    cdef Py_ssize_t expand_block(
        self, Py_ssize_t first, Py_ssize_t count, Py_ssize_t apart, char* block, float cutoff,
        Candidate* children, char* scratch,
    ) noexcept nogil:
        cdef Py_ssize_t index, found = 0
        for index in range(count):
            self.build(self.survivors + first + index * apart, block + index * self.node_bytes)
        for index in range(count):
            found += self.expand_node(
                block + index * self.node_bytes, first + index, cutoff, children + found, scratch
            )
        return found

    cdef inline Py_ssize_t expand_node(
        self, const char* node, uint32_t number, float cutoff, Candidate* children, char* scratch
    ) noexcept nogil:
        cdef const uint64_t* is_open = self.open_of(node)
        cdef const float* guides = self.columns.guides_in(scratch)
        cdef const uint64_t* below = <uint64_t*>self.columns.below_in(scratch)
        cdef double base = (<Node*>node).cost + self.worth_beyond_reference(is_open) - self.origin
        cdef Py_ssize_t word, column, job, duplicate, found = 0
        cdef uint64_t bits
        cdef float guide
        self.columns.score(self.front_of(node), (<Node*>node).last, base, cutoff, scratch)
        for word in range((self.columns.count + 63) // 64):
            bits = below[word]
            if self.columns.count < 64 * (word + 1):
                bits &= (1ULL << self.columns.count % 64) - 1
            while bits:
                column = 64 * word + lowest_bit(bits)
                bits &= bits - 1
                job = self.columns.job_of[column]
                guide = guides[column] + self.novelty_cost(node, job)
                if not (guide < cutoff) & has(is_open, job):
                    continue
                duplicate = self.duplicate_before[job]
                children[found].key = (<Node*>node).key ^ scramble(2 * job) ^ last_key(job)
                children[found].guide, children[found].job = guide, job
                children[found].parent = number
                # Identical jobs enter in index order only.
                found += duplicate < 0 or not has(is_open, duplicate)
        return found


cdef inline uint64_t last_key(Py_ssize_t job) noexcept nogil:
    return scramble(2 * job + 1)
