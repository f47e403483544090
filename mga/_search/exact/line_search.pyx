"""Branch and bound for a small line with one machine a stage, under any rules and objective.

It goes depth first over the line's states. Where a later job can put earlier ones off, a state is
only a relaxation: it still gives a bound, but no dominance, and whole orders are evaluated anew.
"""

from libc.math cimport INFINITY
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from mga._base.random cimport scramble
from mga._base.types cimport cost_t, job_t, tick_t
from mga._core cimport Model, order_cost
from mga._evaluators.general.by_job cimport append_job
from mga._evaluators.general.operation cimport Operation, clear_state, cost_of, min_wait
from mga._evaluators.interface cimport Shop
from mga._evaluators.packed_rules cimport FREE_AT
from mga._search.exact.line_bound cimport LineBound
from mga._search.exact.tree cimport MAX_COMPARED, MAX_JOBS, N_BUCKETS, TreeSearch
from mga._search.runtime.incumbent cimport Incumbent

# A partial order that has been explored. Its state follows it in memory.
cdef struct MemoEntry:
    uint64_t placed
    uint64_t next  # in its bucket, as an index from 1

cdef struct Frame:
    int n_children
    int next_child
    job_t jobs[MAX_JOBS]  # most promising first
    tick_t* state


cdef class LineBranchAndBound(TreeSearch):
    cdef LineBound bound
    cdef const Shop* shop  # with its frozen jobs
    cdef Py_ssize_t n_jobs  # that are free
    cdef bint states_are_exact
    cdef bint shifts_are_bounded
    cdef double job_work
    cdef Frame* frames
    cdef uint8_t* is_open
    cdef Operation* route
    cdef void* scratch
    cdef uint32_t* buckets
    cdef char* memo
    cdef Py_ssize_t entry_bytes
    cdef Py_ssize_t n_entries
    cdef Py_ssize_t max_entries

    def __cinit__(self, Incumbent incumbent not None, LineBound bound not None, double memory):
        cdef const Shop* free = &incumbent.model.shop
        cdef Model whole = bound.model
        cdef Py_ssize_t n_jobs = free.n_jobs, words = whole.shop.rules.state_words, job
        self.open(incumbent)
        self.bound = bound
        self.shop, self.n_jobs, self.job_work = bound.shop, n_jobs, whole.job_work
        self.states_are_exact = whole.traits.prefix_costs_are_final
        self.shifts_are_bounded = (
            whole.traits.plain_bounds_hold and self.shop.is_sum and not self.shop.rules.has_breaks
        )
        self.frames = <Frame*>self.arena.take(n_jobs + 1, sizeof(Frame))
        for job in range(n_jobs + 1):
            self.frames[job].state = <tick_t*>self.arena.take(words, sizeof(tick_t))
        self.is_open = <uint8_t*>self.arena.take(self.shop.n_jobs, 1)
        for job in range(n_jobs):
            self.is_open[job] = True
        self.route = <Operation*>self.arena.take(self.shop.n_machines, sizeof(Operation))
        self.scratch = self.arena.take(free.evaluator.scratch_bytes(free), 1)
        self.entry_bytes = sizeof(MemoEntry) + self.shop.rules.next_break_at * sizeof(tick_t)
        self.max_entries = <Py_ssize_t>min(memory / self.entry_bytes, 4.0 ** n_jobs)
        self.memo = <char*>self.arena.take(self.max_entries + 1, self.entry_bytes)
        self.buckets = <uint32_t*>self.arena.take(N_BUCKETS, sizeof(uint32_t))
        clear_state(self.shop.rules, self.frames.state)
        for job in range(n_jobs, self.shop.n_jobs):
            append_job(self.shop, self.frames.state, job, self.route)
        self.depth = 0 if self.branch(self.frames) else -1

    cdef inline void toggle(self, job_t job) noexcept nogil:
        self.placed ^= 1ULL << job
        self.is_open[job] ^= 1

    cdef Py_ssize_t place(self, Frame* frame, job_t job) noexcept nogil:
        """Put the state after `job` in the next frame. Returns how many operations it has."""
        memcpy(frame[1].state, frame.state, self.shop.rules.state_words * sizeof(tick_t))
        self.allowance.spent += self.job_work + 10
        return append_job(self.shop, frame[1].state, job, self.route)

    cdef int step(self) except -1 nogil:
        cdef Frame* frame = self.frames + self.depth
        cdef const Shop* free = &self.incumbent.model.shop
        cdef job_t job
        if frame.next_child == frame.n_children:
            self.depth -= 1
            if self.depth >= 0:
                self.toggle(self.order[self.depth])
            return 0
        job = self.order[self.depth] = frame.jobs[frame.next_child]
        frame.next_child += 1
        if self.depth == self.n_jobs - 1:
            self.allowance.spent += self.shop.n_jobs * self.job_work
            return self.incumbent.take(self.order, order_cost(free, self.order, self.scratch))
        self.place(frame, job)
        self.toggle(job)
        cdef bint is_dominated = self.states_are_exact and self.is_dominated(frame[1].state)
        if not is_dominated and self.branch(frame + 1):
            self.depth += 1
        else:
            self.toggle(job)
        return 0

    cdef bint branch(self, Frame* frame) noexcept nogil:
        """List a node's children, unless it cannot lead to a better order."""
        cdef double promise[MAX_JOBS]
        cdef Py_ssize_t stage, rank, count
        cdef job_t job
        frame.n_children = frame.next_child = 0
        for stage in range(self.shop.n_machines):
            self.bound.earliest[stage] = INFINITY
        for job in range(self.n_jobs):
            if not self.is_open[job]:
                continue
            count = self.place(frame, job)
            self.note_earliest(frame.state, job, count)
            if self.duplicates_before[job] & ~self.placed:
                continue
            promise[job] = cost_of(self.shop.rules, frame[1].state)
            rank = frame.n_children
            while rank and promise[frame.jobs[rank - 1]] > promise[job]:
                frame.jobs[rank] = frame.jobs[rank - 1]
                rank -= 1
            frame.jobs[rank] = job
            frame.n_children += 1
        self.allowance.spent += 3 * self.shop.n_jobs * self.shop.n_machines
        return self.bound.least_cost(frame.state, self.is_open) < self.incumbent.cost

    cdef void note_earliest(self, const tick_t* state, job_t job, Py_ssize_t count) noexcept nogil:
        """Tell the bound what holds for an open job, wherever it comes.

        Its operations as the next job are in `route`. Coming later, it may have a shorter
        changeover, so only the next job's starts are taken from there. If jobs skip stages, a
        stage's next job may be any of them.
        """
        cdef const Shop* shop = self.shop
        cdef Py_ssize_t index, stage
        cdef double arrival = shop.release[job], start, least_setup
        self.bound.alone[job] = arrival
        for index in range(count):
            stage = self.route[index].stage
            least_setup = self.bound.least_setup[stage * shop.n_jobs + job]
            start = max(arrival, <double>state[FREE_AT + stage])
            self.bound.alone[job] = start + shop.times[job * shop.n_machines + stage]
            arrival = self.bound.alone[job] + min_wait(shop.rules, job, stage)
            if not shop.rules.skip_zeros:
                start = self.route[index].start
            start = max(start - least_setup, <double>state[FREE_AT + stage])
            self.bound.earliest[stage] = min(self.bound.earliest[stage], start)

    cdef inline MemoEntry* entry(self, uint64_t index) noexcept nogil:
        return <MemoEntry*>(self.memo + index * self.entry_bytes)

    cdef bint dominates(self, const MemoEntry* stored, const tick_t* state) noexcept nogil:
        """Whether the stored state is no dearer, even if its delay carries on to every open job."""
        cdef const tick_t* other = <const tick_t*>(stored + 1)
        cdef Py_ssize_t word, job
        cdef tick_t delay = 0
        cdef cost_t weight_left = 0
        if stored.placed != self.placed or other[0] > state[0] or other[1] > state[1]:
            return False
        for word in range(self.shop.rules.last_family_at, self.shop.rules.next_break_at):
            if other[word] != state[word]:
                return False
        for word in range(FREE_AT, self.shop.rules.last_family_at):
            delay = max(delay, other[word] - state[word])
        if delay == 0 or not self.shifts_are_bounded:
            return delay == 0
        for job in range(self.n_jobs):
            weight_left += self.is_open[job] * self.shop.weight[job]
        return delay * weight_left <= state[0] - other[0]

    cdef bint is_dominated(self, const tick_t* state) noexcept nogil:
        """Compare the node with explored ones of the same jobs, and remember it if it stands."""
        cdef uint64_t key = self.placed * 31 + state[self.shop.rules.last_family_at]
        cdef uint32_t* bucket = self.buckets + scramble(key) % N_BUCKETS
        cdef uint64_t index = bucket[0]
        cdef MemoEntry* stored
        cdef int _turn
        for _turn in range(MAX_COMPARED):
            if not index:
                break
            self.allowance.spent += 30
            if self.dominates(self.entry(index), state):
                return True
            index = self.entry(index).next
        if self.n_entries < self.max_entries:
            self.n_entries += 1
            stored = self.entry(self.n_entries)
            stored.placed, stored.next, bucket[0] = self.placed, bucket[0], self.n_entries
            memcpy(stored + 1, state, self.entry_bytes - sizeof(MemoEntry))
        return False
