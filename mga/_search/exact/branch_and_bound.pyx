"""Branch and bound for small shops: depth first, with a memory of the partial orders seen."""

import numpy as np

from libc.stdint cimport INT64_MAX, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from mga._base.memory cimport data_of
from mga._base.random cimport scramble
from mga._base.sorting cimport Ranked
from mga._base.types cimport cost_t, job_t, tick_t
from mga._evaluators.interface cimport Shop
from mga._evaluators.plain.recurrence cimport with_job, place
from mga._search.exact.relaxation cimport (
    LaggedJob, MachinePair, Relaxation, least_cost, new_relaxation, order_pair, pair_bound, relax
)
from mga._search.exact.tree cimport MAX_COMPARED, MAX_JOBS, N_BUCKETS, TreeSearch
from mga._search.runtime.incumbent cimport Incumbent

cdef enum:
    MAX_SINGLE_MACHINES = 12
    MAX_PAIRS = 24

# A partial order that has been explored. Its front follows it in memory.
cdef struct MemoEntry:
    uint64_t placed
    cost_t prefix_cost
    uint64_t next  # in its bucket, as an index from 1

# One depth of the search.
cdef struct Frame:
    int n_children
    int next_child
    job_t jobs[MAX_JOBS]  # most promising first
    cost_t prefix_cost[MAX_JOBS]  # by job
    tick_t* front  # [machine], before any child
    tick_t* child_front


cdef class BranchAndBound(TreeSearch):
    cdef const Shop* shop
    cdef Relaxation relaxations[MAX_SINGLE_MACHINES + 1]  # the mean machine, then single ones
    cdef Py_ssize_t machine_of[MAX_SINGLE_MACHINES + 1]
    cdef int n_relaxations
    cdef int last_to_prune
    cdef MachinePair pairs[MAX_PAIRS]  # for makespan, most recently useful first
    cdef int n_pairs
    cdef Frame* frames
    cdef uint8_t is_open[MAX_JOBS]
    cdef cost_t weight_left
    cdef tick_t* earliest  # [machine]: the soonest that any open job can start there
    cdef uint32_t* buckets
    cdef char* memo
    cdef Py_ssize_t entry_bytes
    cdef Py_ssize_t n_entries
    cdef Py_ssize_t max_entries

    def __cinit__(self, Incumbent incumbent not None, bounds, double memory):
        cdef const Shop* shop = &incumbent.model.shop
        cdef Py_ssize_t n_jobs = shop.n_jobs, m = shop.n_machines, job
        self.open(incumbent)
        self.shop = shop
        self.make_relaxations(bounds.machine_weights)
        self.make_pairs(sorted(bounds.pairs, reverse=True)[:MAX_PAIRS])
        self.frames = <Frame*>self.arena.take(n_jobs, sizeof(Frame))
        cdef tick_t* fronts = <tick_t*>self.arena.take((n_jobs + 1) * m, sizeof(tick_t))
        for job in range(n_jobs):
            self.frames[job].front = fronts + job * m
            self.frames[job].child_front = fronts + (job + 1) * m
            self.is_open[job] = True
        self.earliest = <tick_t*>self.arena.take(m, sizeof(tick_t))
        self.weight_left = shop.total_weight
        self.entry_bytes = sizeof(MemoEntry) + m * sizeof(tick_t)
        self.max_entries = <Py_ssize_t>min(memory / self.entry_bytes, 3.0 ** n_jobs)
        self.memo = <char*>self.arena.take(self.max_entries + 1, self.entry_bytes)
        self.buckets = <uint32_t*>self.arena.take(N_BUCKETS, sizeof(uint32_t))
        self.depth = 0 if self.branch(self.frames, 0) else -1

    cdef int make_relaxations(self, machine_weights) except -1:
        cdef Py_ssize_t m = self.shop.n_machines, index
        cdef Ranked ranks[2 * MAX_JOBS]
        machines = np.unique(np.linspace(m - 1, 0, MAX_SINGLE_MACHINES).round())
        self.n_relaxations = len(machines) + 1
        for index in range(self.n_relaxations):
            new_relaxation(self.relaxations + index, self.shop, self.arena)
            if index:
                self.machine_of[index] = int(machines[index - 1])
                self.relaxations[index].machine_weights[self.machine_of[index]] = 1
            else:
                memcpy(
                    self.relaxations[0].machine_weights,
                    data_of(machine_weights, m, sizeof(double)), m * sizeof(double),
                )
            relax(self.relaxations + index, self.shop, ranks)
        return 0

    cdef int make_pairs(self, list pairs) except -1:
        cdef Ranked ranks[2 * MAX_JOBS]
        cdef MachinePair* pair
        for _, first, second in pairs:
            pair = self.pairs + self.n_pairs
            pair.first, pair.second = first, second
            pair.jobs = <LaggedJob*>self.arena.take(self.shop.n_jobs, sizeof(LaggedJob))
            order_pair(pair, self.shop, ranks)
            self.n_pairs += 1
        return 0

    cdef inline void toggle(self, job_t job) noexcept nogil:
        self.placed ^= 1ULL << job
        self.is_open[job] ^= 1
        self.weight_left += self.shop.weight[job] if self.is_open[job] else -self.shop.weight[job]

    cdef int step(self) except -1 nogil:
        cdef Frame* frame = self.frames + self.depth
        cdef job_t job
        if frame.next_child == frame.n_children:
            self.depth -= 1
            if self.depth >= 0:
                self.toggle(self.order[self.depth])
            return 0
        job = self.order[self.depth] = frame.jobs[frame.next_child]
        frame.next_child += 1
        if self.depth == self.shop.n_jobs - 1:
            return self.incumbent.take(self.order, frame.prefix_cost[job])
        self.toggle(job)
        place(self.shop, frame.front, frame.child_front, job)
        if self.branch(frame + 1, frame.prefix_cost[job]):
            self.depth += 1
        else:
            self.toggle(job)
        return 0

    cdef bint branch(self, Frame* frame, cost_t prefix_cost) noexcept nogil:
        """List a node's children, unless it cannot lead to a better order."""
        if not self.shop.is_sum:
            prefix_cost = 0  # Only the last job counts.
        if self.is_bounded_out(frame.front, prefix_cost, 1):
            return False
        if self.make_children(frame, prefix_cost) >= self.incumbent.cost:
            return False
        return not (
            self.is_dominated(prefix_cost)
            or self.is_paired_out()
            or self.is_bounded_out(self.earliest, prefix_cost, self.n_relaxations)
        )

    cdef bint is_paired_out(self) noexcept nogil:
        cdef MachinePair* pairs = self.pairs
        cdef int index
        cdef tick_t bound
        for index in range(self.n_pairs):
            self.allowance.spent += 10 + 4 * self.shop.n_jobs
            bound = pair_bound(pairs + index, self.shop, self.is_open, self.earliest)
            if bound >= self.incumbent.cost:
                pairs[index], pairs[index // 2] = pairs[index // 2], pairs[index]
                return True
        return False

    cdef bint is_bounded_out(
        self, const tick_t* front, cost_t prefix_cost, int count
    ) noexcept nogil:
        """Try `count` relaxations, from the one that pruned last."""
        cdef int _turn, index = self.last_to_prune
        cdef Py_ssize_t machine
        cdef double start
        for _turn in range(count):
            start = front[self.machine_of[index]] if index else 0
            if index == 0:
                for machine in range(self.shop.n_machines):
                    start += self.relaxations[0].machine_weights[machine] * front[machine]
            self.allowance.spent += (
                20 + (12 if self.relaxations[0].by_due else 5) * self.shop.n_jobs
            )
            if least_cost(
                self.relaxations + index, self.shop, self.is_open, start
            ) >= self.incumbent.cost - prefix_cost:
                self.last_to_prune = index
                return True
            index = index + 1 if index + 1 < self.n_relaxations else 0
        return False

    cdef cost_t make_children(
        self, Frame* frame, cost_t prefix_cost
    ) noexcept nogil:
        """Fill the frame and `earliest`. Returns the cost if every open job could come next."""
        cdef const Shop* shop = self.shop
        cdef Py_ssize_t m = shop.n_machines, machine, rank
        cdef double promise[MAX_JOBS]
        cdef tick_t* earliest = self.earliest
        cdef const tick_t* times
        cdef tick_t* after
        cdef tick_t end, start
        cdef cost_t bound = prefix_cost
        cdef job_t job
        cdef double busy
        frame.n_children = frame.next_child = 0
        for machine in range(m):
            earliest[machine] = INT64_MAX
        for job in range(shop.n_jobs):
            if not self.is_open[job]:
                continue
            after, times, busy = frame.child_front, shop.times + job * m, 0
            end = place(shop, frame.front, after, job)
            bound = max(bound, with_job(shop, bound, job, end))
            if self.duplicates_before[job] & ~self.placed:
                continue
            for machine in range(m):
                start = after[machine] - times[machine]
                earliest[machine] = min(earliest[machine], start)
                busy += after[machine]
            frame.prefix_cost[job] = with_job(shop, prefix_cost, job, end)
            promise[job] = (
                frame.prefix_cost[job] + (self.weight_left - shop.weight[job]) * (busy / m)
            )
            rank = frame.n_children
            while rank and promise[frame.jobs[rank - 1]] > promise[job]:
                frame.jobs[rank] = frame.jobs[rank - 1]
                rank -= 1
            frame.jobs[rank] = job
            frame.n_children += 1
        self.allowance.spent += frame.n_children * (6 * m + 40)
        return bound

    cdef inline MemoEntry* entry(self, uint64_t index) noexcept nogil:
        return <MemoEntry*>(self.memo + index * self.entry_bytes)

    cdef inline bint dominates(self, const MemoEntry* stored, cost_t prefix_cost) noexcept nogil:
        """Whether the stored one is cheaper even if its latest machine delays every open job."""
        cdef const tick_t* front = <const tick_t*>(stored + 1)
        cdef cost_t lead = prefix_cost - stored.prefix_cost
        cdef Py_ssize_t machine
        if stored.placed != self.placed or lead < 0:
            return False
        for machine in range(self.shop.n_machines):
            if (front[machine] - self.earliest[machine]) * self.weight_left > lead:
                return False
        return True

    cdef bint is_dominated(self, cost_t prefix_cost) noexcept nogil:
        """Compare the node with explored ones of the same jobs, and remember it if it stands."""
        cdef uint32_t* bucket = self.buckets + scramble(self.placed) % N_BUCKETS
        cdef uint64_t index = bucket[0], previous = 0
        cdef MemoEntry* stored
        cdef int _turn
        for _turn in range(MAX_COMPARED):
            if not index:
                break
            stored = self.entry(index)
            self.allowance.spent += 30
            if self.dominates(stored, prefix_cost):
                if previous:
                    self.entry(previous).next = stored.next
                    stored.next = bucket[0]
                    bucket[0] = index
                return True
            previous, index = index, stored.next
        if self.n_entries < self.max_entries:
            self.n_entries += 1
            stored = self.entry(self.n_entries)
            stored.placed, stored.prefix_cost, stored.next = self.placed, prefix_cost, bucket[0]
            memcpy(stored + 1, self.earliest, self.shop.n_machines * sizeof(tick_t))
            bucket[0] = self.n_entries
        return False
