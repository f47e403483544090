"""What the beam searches share. See base.pxd."""

import numpy as np

from libc.math cimport INFINITY, sqrt
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from mga._base.memory cimport data_of
from mga._base.platform cimport now, prefetch
from mga._base.random cimport scramble
from mga._base.types cimport cost_t
from mga._core cimport Model
from mga._evaluators.interface cimport BLOCK
from mga._search.runtime.budget cimport new_allowance, used
from mga._search.runtime.spin_pool cimport dismiss, run_round, serve

include "candidates.pxi"
include "merging.pxi"

cdef enum:
    BLOCKS_PER_SHARD = 16
    BLOCKS_PER_LOOK = 16  # at the clock
    MAX_SAMPLED_BLOCKS = 32
    MAX_SURPLUS = 3
    # A shard may keep this many times its even share of the children.
    SHARD_SLACK = 3
    MERGE_BATCH = 32
    MAX_FINALISTS = 256
    MAX_OVERRUN = 4  # times the share

# Room is made for this much more width than the share is expected to pay for.
cdef double HEADROOM = 2.5
# A pass plans for this share more work than it has, and a level. With nothing in hand, the last
# levels would have to make up for every delay, and might be left with a single node.
cdef double RESERVE = 0.02
# In the measured rate, each level counts for this much of the next.
cdef double RATE_MEMORY = 0.8
# Evaluating the last survivors may add this share to a pass's work.
cdef double FINALISTS_SHARE = 0.02


cdef class Beam:
    def __init__(self, Model model not None, Budget budget not None, allowance, width, threads):
        self.model, self.shop, self.budget = model, &model.shop, budget
        self.allowance = new_allowance(allowance[0], allowance[1])
        self.max_width = width or 1 << 24
        self.threads = threads
        self.n_workers = 1 if threads is None else min(threads.size, MAX_SHARDS)
        self.merges, self.shortlist = True, 1
        self.rate = 1e9 * self.n_workers

    @property
    def work(self):
        return self.allowance.spent

    def consult(self, Critic critic):
        """Before the pass: have this critic correct the guide, unless it is None."""
        if critic is not None:
            critic.open(self.n_workers)
            self.critic, self.has_critic, self.shortlist = critic, True, critic.shortlist
            self.judging_work = self.shortlist * critic.child_work()

    cdef double node_work(self, Py_ssize_t level) noexcept nogil:
        """The work of building and expanding one node of this level."""
        return 0

    cdef void prepare_level(self) noexcept nogil:
        pass

    cdef Py_ssize_t expand_block(
        self, Py_ssize_t first, Py_ssize_t count, Py_ssize_t apart, char* block, float cutoff,
        Candidate* children, char* scratch,
    ) noexcept nogil:
        """Build survivors first, first + apart, ... into `block`, and write their children."""
        return 0

    cdef void describe(
        self, const Candidate* child, const Sketch* sketch, Py_ssize_t lane
    ) noexcept nogil:
        pass

    cdef job_t job_of(self, uint32_t job) noexcept nogil:
        """The number in the shop of a child's job."""
        return job

    cdef Py_ssize_t jobs_to_value(self, Py_ssize_t n_levels) noexcept nogil:
        """How many the critic is asked about at a level, on average."""
        return n_levels // 2 + BLOCK

    def survivor_table(self):
        """For training: the survivors' guides, parents and jobs, as three rows."""
        cdef Py_ssize_t count = self.n_survivors, index
        table = np.empty((3, count))
        cdef double* cells = <double*>data_of(table, 3 * count, sizeof(double))
        for index in range(count):
            cells[index] = self.survivors[index].guide
            cells[count + index] = self.survivors[index].parent
            cells[2 * count + index] = self.job_of(self.survivors[index].job)
        return table

    def survivor_inputs(self, Py_ssize_t first):
        """For training: what the critic is told of BLOCK survivors, from `first` on."""
        cdef Py_ssize_t lane
        if not self.has_critic or not 0 <= first < self.n_survivors:
            raise ValueError(f"no critic is told of a survivor {first}")
        for lane in range(BLOCK):
            self.describe(
                self.survivors + min(first + lane, self.n_survivors - 1), self.critic.sketches, lane
            )
        self.critic.describe_nodes(self.critic.sketches)
        return self.critic.nodes.inputs_in(self.critic.sketches.rows)

    cdef int allocate(self, Py_ssize_t n_levels, double memory) except -1:
        """Make room for a search of `n_levels`, as wide as the share and `memory` allow."""
        cdef Py_ssize_t pool_per_node = 2 * SHARD_SLACK * max(MAX_SURPLUS, self.shortlist)
        self.work_ahead += n_levels * self.judging_work
        if self.has_critic:
            self.overhead += n_levels * self.critic.level_work(self.jobs_to_value(n_levels))
        self.work_ahead *= 1 + RESERVE + 1.0 / n_levels
        cdef double per_node = (
            n_levels * sizeof(Step) + 2.0 * self.block_bytes / BLOCK + sizeof(Candidate)
            + pool_per_node * (sizeof(Candidate) + 4 * sizeof(uint32_t))
        )
        cdef double width = min(HEADROOM * self.affordable_width(), 1.25 * self.max_width)
        cdef double spill = self.max_children * (sizeof(Candidate) + 4 * sizeof(uint32_t))
        per_node += spill / (BLOCK * BLOCKS_PER_SHARD)
        self.capacity = <Py_ssize_t>max(min(width, (memory - 4 * spill) / per_node), 0.0) + BLOCK
        cdef Py_ssize_t n_blocks = self.capacity // BLOCK + 1
        cdef Py_ssize_t n_shards = min(n_blocks // BLOCKS_PER_SHARD + 4, <Py_ssize_t>MAX_SHARDS)
        cdef Py_ssize_t pool = pool_per_node * self.capacity + n_shards * (self.max_children + 2)
        self.arena = Arena()
        self.parents = <char*>self.arena.take(n_blocks, self.block_bytes)
        self.nodes = <char*>self.arena.take(n_blocks, self.block_bytes)
        # A helper with no shard to take would only spin.
        self.n_workers = min(self.n_workers, shards_for(self.capacity))
        self.scratch = <char*>self.arena.take(self.n_workers, self.scratch_bytes)
        self.survivors = <Candidate*>self.arena.take(self.capacity, sizeof(Candidate))
        self.pool = <Candidate*>self.arena.take(pool, sizeof(Candidate))
        self.table = <uint32_t*>self.arena.take(4 * pool + 256 * self.n_workers, sizeof(uint32_t))
        self.steps = <Step*>self.arena.take(n_levels * self.capacity, sizeof(Step))
        self.level_start = <Py_ssize_t*>self.arena.take(n_levels + 1, sizeof(Py_ssize_t))
        return 0

    cdef void lead(self) noexcept nogil:
        """The whole pass, through calls of `search`."""

    cdef int run_on_threads(self) except -1:
        if self.n_workers == 1:
            self._take_part(0)
        else:
            self.threads.run(self._take_part, self.n_workers, on_error=self._dismiss)
        return 0

    def _take_part(self, int worker):
        with nogil:
            if worker:
                serve(&self.spin_pool, worker)
            else:
                self.lead()
                dismiss(&self.spin_pool)

    def _dismiss(self):
        dismiss(&self.spin_pool)

    cdef double affordable_width(self) noexcept nogil:
        cdef double seconds_left = self.allowance.seconds - (now() - self.allowance.started)
        cdef double work_left = self.allowance.work - self.allowance.spent
        return (min(work_left, seconds_left * self.rate) - self.overhead) / self.work_ahead

    cdef void charge_overhead(self, double work) noexcept nogil:
        self.allowance.spent += work
        self.overhead = max(self.overhead - work, 0.0)

    cdef void search(self, Py_ssize_t n_levels) noexcept nogil:
        """Run from the one survivor in place, until done, out of budget or out of children."""
        cdef double work, started, recent_work = 0, recent_seconds = 0, width
        cdef bint is_full
        self.n_survivors, self.depth, self.surplus = 1, 0, 1
        while self.depth < n_levels and self.n_survivors:
            self.prepare_level()
            started, work = now(), self.node_work(self.depth) + self.judging_work
            self.work_ahead = max(self.work_ahead - work, work)
            work *= self.n_survivors + BLOCK
            self.allowance.spent += work
            # A pass that is running late narrows.
            width = min(self.affordable_width(), 0.8 * self.capacity, <double>self.max_width)
            width = max(width, <double>min(self.max_width, self.min_width))
            is_full = self.n_survivors > width / 2
            self.find_children(width, work)
            if self.must_stop():
                self.is_exhaustive = False
                break
            self.choose_survivors(<Py_ssize_t>width)
            if self.watcher is not None:
                with gil:
                    self.watcher()
            if is_full:
                recent_work = RATE_MEMORY * recent_work + work
                recent_seconds = RATE_MEMORY * recent_seconds + now() - started
                self.rate = recent_work / max(recent_seconds, 1e-9)

    cdef void find_children(self, double width, double work) noexcept nogil:
        cdef Py_ssize_t wanted = <Py_ssize_t>(width * max(self.surplus, <double>self.shortlist))
        cdef float cutoff = self.pilot(wanted)
        self.expand_level(wanted, cutoff)
        if cutoff < INFINITY and self.n_children < width / 8:  # The sample misled.
            self.expand_level(wanted, INFINITY)
            self.allowance.spent += work

    cdef bint must_stop(self) noexcept nogil:
        """Even the narrowest pass can be too much for a large shop's share."""
        if self.budget.work + self.allowance.spent >= self.budget.work_limit:
            return True
        return self.budget.is_over() or used(&self.allowance) > MAX_OVERRUN

    cdef void add_block(
        self, Shard* shard, Py_ssize_t first, Py_ssize_t count, Py_ssize_t apart, char* block,
        int worker,
    ) noexcept nogil:
        shard.count += self.expand_block(
            first, count, apart, block, shard.cutoff, shard.children + shard.count,
            self.scratch + worker * self.scratch_bytes,
        )
        keep_best(shard)

    cdef void open_shards(self, Py_ssize_t n_shards, Py_ssize_t keep, float cutoff) noexcept nogil:
        cdef Py_ssize_t index
        self.n_shards = n_shards
        for index in range(n_shards):
            self.shards[index].children = self.pool + index * (2 * keep + self.max_children)
            self.shards[index].count = 0
            self.shards[index].keep = keep
            self.shards[index].cutoff = cutoff

    cdef Py_ssize_t count_children(self) noexcept nogil:
        cdef Py_ssize_t index, count = 0
        for index in range(self.n_shards):
            self.shards[index].offset = count
            count += self.shards[index].count
        return count

    cdef float pilot(self, Py_ssize_t wanted) noexcept nogil:
        """A cutoff that about `wanted` children will pass, judged from a sample of survivors."""
        cdef Py_ssize_t n_shards = 1 + self.n_survivors // (BLOCK * BLOCKS_PER_SHARD), keep
        n_shards = min(max(n_shards - n_shards % 2, 1), <Py_ssize_t>MAX_SAMPLED_BLOCKS)
        if self.n_survivors < 3 * BLOCK:
            return INFINITY
        cdef double margin = 1.05 + 0.8 / sqrt(n_shards)
        keep = <Py_ssize_t>(margin * wanted * n_shards * BLOCK / self.n_survivors)
        keep = min(keep + 1, SHARD_SLACK * wanted // n_shards + 1)
        self.open_shards(n_shards, keep, INFINITY)
        run_round(&self.spin_pool, sample_task, <void*>self, n_shards)
        if self.count_children() <= keep:
            return self.shards[0].cutoff
        share_cutoff(self.shards, n_shards, keep, 0)
        return self.shards[0].cutoff

    cdef void sample_shard(self, Py_ssize_t index, int worker) noexcept nogil:
        self.add_block(
            self.shards + index, index * self.n_survivors // (self.n_shards * BLOCK), BLOCK,
            self.n_survivors // BLOCK, self.nodes + index * self.block_bytes, worker,
        )

    cdef void expand_level(self, Py_ssize_t wanted, float cutoff) noexcept nogil:
        cdef Py_ssize_t n_shards = shards_for(self.n_survivors)
        self.open_shards(n_shards, min(SHARD_SLACK * wanted // n_shards + 1, wanted), cutoff)
        run_round(&self.spin_pool, expand_task, <void*>self, n_shards)
        self.n_children = self.count_children()

    cdef void expand_shard(self, Py_ssize_t index, int worker) noexcept nogil:
        cdef Py_ssize_t n_blocks = (self.n_survivors + BLOCK - 1) // BLOCK, block
        cdef Py_ssize_t first = index * n_blocks // self.n_shards
        for block in range(first, (index + 1) * n_blocks // self.n_shards):
            if block % BLOCKS_PER_LOOK == BLOCKS_PER_LOOK - 1 and self.budget.is_over():
                return
            self.add_block(
                self.shards + index, block * BLOCK, min(self.n_survivors - block * BLOCK, BLOCK), 1,
                self.nodes + block * self.block_bytes, worker,
            )

    cdef void judge_shard(self, Py_ssize_t index, int worker) noexcept nogil:
        """Correct the guides, and see that only children with nearly the same front will merge."""
        cdef const Sketch* sketch = self.critic.sketches + worker
        cdef Candidate* children = self.shards[index].children
        cdef Py_ssize_t left = self.shards[index].count, lane
        cdef float corrections[BLOCK]
        cdef uint64_t fronts[BLOCK]
        while left > 0 and not (left // BLOCK % BLOCKS_PER_LOOK == 1 and self.budget.is_over()):
            for lane in range(min(left, <Py_ssize_t>BLOCK)):
                self.describe(children + lane, sketch, lane)
            self.critic.judge(sketch, corrections)
            self.critic.hash_fronts(sketch, fronts)
            for lane in range(min(left, <Py_ssize_t>BLOCK)):
                children[lane].guide += corrections[lane]
                children[lane].key = children[lane].key & ~FRONT_BITS | fronts[lane] & FRONT_BITS
            children, left = children + BLOCK, left - BLOCK

    cdef void merge_part(self, Py_ssize_t part) noexcept nogil:
        """Of children with one key, keep the first best. Each part is a range of keys."""
        cdef uint64_t mask = 127, n_parts = self.n_parts
        cdef uint32_t batch[MERGE_BATCH]
        cdef Py_ssize_t index, child, stop, size
        while <Py_ssize_t>mask < 2 * self.n_children // self.n_parts:
            mask = 2 * mask + 1
        cdef uint32_t* table = self.table + part * (mask + 1)
        memset(table, 0, (mask + 1) * sizeof(uint32_t))
        for index in range(self.n_shards):
            if index % 4 == 3 and self.budget.is_over():
                return
            child = self.shards[index].children - self.pool
            stop = child + self.shards[index].count
            while child < stop:
                size = 0
                while child < stop and size < MERGE_BATCH:
                    batch[size] = child
                    size += part_of(self.pool[child].key, n_parts) == part
                    prefetch(table + (slot_of(self.pool[child].key) & mask))
                    child += 1
                merge_batch(self.pool, batch, size, table, mask)

    cdef void merge_children(self) noexcept nogil:
        cdef Py_ssize_t index, before = self.count_children()
        for index in range(self.n_shards):
            self.shards[index].cutoff = INFINITY
        if self.merges and not self.is_exhaustive:  # Merging would spoil a proof.
            self.n_children, self.n_parts = before, min(self.n_workers, before // 512 + 1)
            run_round(&self.spin_pool, merge_task, <void*>self, self.n_parts)
            run_round(&self.spin_pool, trim_task, <void*>self, self.n_shards)
        self.surplus = min(max(before / (self.count_children() + 1e-9), 1.0), <double>MAX_SURPLUS)

    cdef void trim_to(self, Py_ssize_t wanted, Py_ssize_t most) noexcept nogil:
        """Keep about so many of the best children."""
        cdef Py_ssize_t count = self.count_children(), before = 0, stalls = 0
        while count > wanted:
            stalls += count == before
            before = count
            share_cutoff(self.shards, self.n_shards, wanted, stalls)
            run_round(&self.spin_pool, trim_task, <void*>self, self.n_shards)
            count = self.count_children()
            if count <= most:
                break

    cdef void choose_survivors(self, Py_ssize_t width) noexcept nogil:
        cdef Py_ssize_t index
        self.parents, self.nodes = self.nodes, self.parents
        self.is_exhaustive &= self.n_children <= width
        for index in range(self.n_shards):
            self.is_exhaustive &= self.shards[index].cutoff == INFINITY
        if self.has_critic:
            self.trim_to(width * self.shortlist, self.n_children)
            run_round(&self.spin_pool, judge_task, <void*>self, self.n_shards)
        self.merge_children()
        self.trim_to(width, self.capacity)
        self.n_survivors = self.count_children()
        run_round(&self.spin_pool, collect_task, <void*>self, self.n_shards)
        self.depth += 1
        self.level_start[self.depth] = self.level_start[self.depth - 1] + self.n_survivors

    cdef void collect_shard(self, Py_ssize_t index) noexcept nogil:
        cdef const Shard* shard = self.shards + index
        cdef Step* steps = self.steps + self.level_start[self.depth] + shard.offset
        memcpy(self.survivors + shard.offset, shard.children, shard.count * sizeof(Candidate))
        for index in range(shard.count):
            steps[index].parent = shard.children[index].parent
            steps[index].job = shard.children[index].job

    cdef Py_ssize_t best_survivors(self, Py_ssize_t* best, Py_ssize_t count) noexcept nogil:
        """Write the indices of up to `count` best survivors, best first, and return how many."""
        cdef const Candidate* survivors = self.survivors
        cdef Py_ssize_t index, rank, found = 0
        cdef float worst = INFINITY
        for index in range(self.n_survivors):
            if survivors[index].guide >= worst:
                continue
            found = min(found + 1, count)
            rank = found - 1
            while rank and survivors[best[rank - 1]].guide > survivors[index].guide:
                best[rank] = best[rank - 1]
                rank -= 1
            best[rank] = index
            if found == count:
                worst = survivors[best[count - 1]].guide
        return found

    cdef void trace(self, Py_ssize_t survivor, uint32_t* jobs) noexcept nogil:
        """Write the `depth` jobs that lead to a survivor."""
        cdef Py_ssize_t level
        for level in range(self.depth - 1, -1, -1):
            jobs[level] = self.steps[self.level_start[level] + survivor].job
            survivor = self.steps[self.level_start[level] + survivor].parent

    cdef int keep_best_finalist(self, job_t* order, Py_ssize_t first) except -1:
        """Try the best survivors' jobs in `order` from `first` on, and leave the cheapest there."""
        cdef const Shop* shop = self.shop
        cdef Py_ssize_t n_jobs = shop.n_jobs, start = 0, size, row, level
        cdef Py_ssize_t finalists[MAX_FINALISTS]
        cdef double each = n_jobs * shop.evaluator.job_work(shop) + 10 * self.depth
        cdef double affordable = BLOCK + FINALISTS_SHARE * self.allowance.spent / each
        cdef Py_ssize_t n_finalists = self.best_survivors(
            finalists, <Py_ssize_t>min(affordable, <double>MAX_FINALISTS)
        )
        cdef job_t* orders = <job_t*>self.arena.take(BLOCK * n_jobs, sizeof(job_t))
        cdef uint32_t* path = <uint32_t*>self.arena.take(self.depth, sizeof(uint32_t))
        cdef void* scratch = self.arena.take(shop.evaluator.scratch_bytes(shop), 1)
        cdef cost_t costs[BLOCK]
        cdef cost_t least = -1
        self.allowance.spent += each * n_finalists
        with nogil:
            while start < n_finalists:
                size = min(n_finalists - start, <Py_ssize_t>BLOCK)
                for row in range(size):
                    memcpy(orders + row * n_jobs, order, n_jobs * sizeof(job_t))
                    self.trace(finalists[start + row], path)
                    for level in range(self.depth):
                        orders[row * n_jobs + first + level] = self.job_of(path[level])
                shop.evaluator.evaluate(shop, orders, size, costs, scratch)
                for row in range(size):
                    if least < 0 or costs[row] < least:
                        least = costs[row]
                        memcpy(order, orders + row * n_jobs, n_jobs * sizeof(job_t))
                start += size
        return 0


cdef Py_ssize_t shards_for(Py_ssize_t n_nodes) noexcept nogil:
    """A power of two. The first few may be small, as they are allowed most of the children each."""
    cdef Py_ssize_t n_shards = 1
    while n_shards < MAX_SHARDS and n_nodes >= 2 * n_shards * BLOCK * (
        BLOCKS_PER_SHARD if n_shards > SHARD_SLACK else 3
    ):
        n_shards *= 2
    return n_shards


cdef void sample_task(void* beam, Py_ssize_t index, int worker) noexcept nogil:
    (<Beam>beam).sample_shard(index, worker)


cdef void expand_task(void* beam, Py_ssize_t index, int worker) noexcept nogil:
    (<Beam>beam).expand_shard(index, worker)


cdef void judge_task(void* beam, Py_ssize_t index, int worker) noexcept nogil:
    (<Beam>beam).judge_shard(index, worker)


cdef void merge_task(void* beam, Py_ssize_t index, int worker) noexcept nogil:
    (<Beam>beam).merge_part(index)


cdef void trim_task(void* beam, Py_ssize_t index, int worker) noexcept nogil:
    cdef Shard* shard = (<Beam>beam).shards + index
    keep_below(shard, shard.cutoff, shard.keep if shard.cutoff < INFINITY else 0)


cdef void collect_task(void* beam, Py_ssize_t index, int worker) noexcept nogil:
    (<Beam>beam).collect_shard(index)
