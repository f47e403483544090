"""What the beam searches share. See beam.pxd."""

from libc.math cimport INFINITY, sqrt
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from mga._core cimport Model
from mga._kernels.platform cimport now, prefetch
from mga._search.budget cimport new_share, used
from mga._types cimport BLOCK

cdef enum:
    SAMPLE = 512  # Quantiles of more guides than this are estimated.
    BLOCKS_PER_SHARD = 32
    MAX_SURPLUS = 3
    # A shard may keep this many times its even share of the children.
    SHARD_SLACK = 2
    POOL_PER_NODE = 2 * SHARD_SLACK * MAX_SURPLUS
    PREFETCH_AHEAD = 8
    MAX_OVERRUN = 4  # times the share

# Room is made for this much more width than the share is expected to pay for.
cdef double HEADROOM = 2.5


cdef class Beam:
    def __init__(self, Model model not None, Budget budget not None, share, width, crew):
        self.model, self.shop, self.budget = model, &model.shop, budget
        self.share = new_share(share[0], share[1])
        self.max_width = width or 1 << 24
        self.crew = crew
        self.n_workers = 1 if crew is None else min(crew.size, MAX_SHARDS)
        self.rate = 1e9 * self.n_workers

    @property
    def work(self):
        return self.share.spent

    cdef double node_work(self, Py_ssize_t level) noexcept nogil:
        """The work of building and expanding one node of this level."""
        return 0

    cdef void prepare_level(self) noexcept nogil:
        pass

    cdef Py_ssize_t expand_block(
        self, Py_ssize_t first, Py_ssize_t count, Py_ssize_t apart, char* block, float cutoff,
        Candidate* children, char* scratch,
    ) noexcept nogil:
        """Build picks first, first + apart, ... into `block`, and write their children."""
        return 0

    cdef int allocate(self, Py_ssize_t n_levels, double memory) except -1:
        """Make room for a search of `n_levels`, as wide as the share and `memory` allow."""
        cdef double per_node = (
            n_levels * sizeof(Step) + 2.0 * self.block_bytes / BLOCK + sizeof(Candidate)
            + POOL_PER_NODE * (sizeof(Candidate) + 4 * sizeof(uint32_t))
        )
        cdef double width = min(HEADROOM * self.affordable_width(), 1.25 * self.max_width)
        cdef double spill = self.max_children * (sizeof(Candidate) + 4 * sizeof(uint32_t))
        per_node += spill / (BLOCK * BLOCKS_PER_SHARD)
        self.capacity = <Py_ssize_t>max(min(width, (memory - spill) / per_node), 0.0) + BLOCK
        cdef Py_ssize_t n_blocks = self.capacity // BLOCK + 1
        cdef Py_ssize_t n_shards = min(n_blocks // BLOCKS_PER_SHARD + 1, <Py_ssize_t>MAX_SHARDS)
        cdef Py_ssize_t pool = POOL_PER_NODE * self.capacity + n_shards * (self.max_children + 2)
        self.arena = Arena()
        self.parents = <char*>self.arena.take(n_blocks, self.block_bytes)
        self.nodes = <char*>self.arena.take(n_blocks, self.block_bytes)
        self.scratch = <char*>self.arena.take(self.n_workers, self.scratch_bytes)
        self.picks = <Candidate*>self.arena.take(self.capacity, sizeof(Candidate))
        self.pool = <Candidate*>self.arena.take(pool, sizeof(Candidate))
        self.table = <uint32_t*>self.arena.take(4 * pool + 256 * self.n_workers, sizeof(uint32_t))
        self.steps = <Step*>self.arena.take(n_levels * self.capacity, sizeof(Step))
        self.level_start = <Py_ssize_t*>self.arena.take(n_levels + 1, sizeof(Py_ssize_t))
        return 0

    cdef double affordable_width(self) noexcept nogil:
        cdef double seconds_left = self.share.seconds - (now() - self.share.started)
        return min(self.share.work - self.share.spent, seconds_left * self.rate) / self.work_ahead

    cdef int search(self, Py_ssize_t n_levels) except -1 nogil:
        """Run from the one pick in place, until done, out of budget or out of children."""
        cdef double work, started, recent_work = 0, recent_seconds = 0, width
        cdef float cutoff
        self.n_picks, self.depth, self.surplus = 1, 0, 1
        while self.depth < n_levels and self.n_picks:
            started = now()
            work = self.node_work(self.depth)
            self.work_ahead = max(self.work_ahead - work, work)
            work *= self.n_picks + BLOCK
            self.share.spent += work
            # A pass that is running late narrows.
            width = min(self.affordable_width(), 0.8 * self.capacity, <double>self.max_width)
            width = max(width, <double>min(self.max_width, self.min_width))
            self.prepare_level()
            cutoff = self.pilot(<Py_ssize_t>(width * self.surplus))
            self.expand_level(<Py_ssize_t>width, cutoff)
            if cutoff < INFINITY and self.n_children < width / 8:  # The sample misled.
                self.expand_level(<Py_ssize_t>width, INFINITY)
                self.share.spent += work
            if self.must_stop():
                self.is_exhaustive = False
                break
            self.choose_picks(<Py_ssize_t>width)
            recent_work = 0.8 * recent_work + work
            recent_seconds = 0.8 * recent_seconds + now() - started
            if self.n_picks > width / 2 and self.depth > 2:
                self.rate = recent_work / max(recent_seconds, 1e-9)
        return 0

    cdef bint must_stop(self) noexcept nogil:
        """Even the narrowest pass can be too much for a large shop's share."""
        if self.budget.work + self.share.spent >= self.budget.work_limit:
            return True
        return self.budget.is_over() or used(&self.share) > MAX_OVERRUN

    cdef void add_block(
        self, Shard* shard, Py_ssize_t first, Py_ssize_t count, Py_ssize_t apart, char* block,
        int worker,
    ) noexcept nogil:
        shard.count += self.expand_block(
            first, count, apart, block, shard.cutoff, shard.children + shard.count,
            self.scratch + worker * self.scratch_bytes,
        )
        while shard.count >= 2 * shard.keep:
            keep_best(shard)

    cdef float pilot(self, Py_ssize_t wanted) noexcept nogil:
        """A cutoff that about `wanted` children will pass, judged from a sample of the picks."""
        cdef Py_ssize_t n_blocks = min(self.n_picks // (BLOCK * BLOCK) + 1, 32), index
        cdef Py_ssize_t apart = self.n_picks // (n_blocks * BLOCK)
        cdef Shard sample
        if apart < 3:
            return INFINITY
        sample.children, sample.count, sample.cutoff = self.pool, 0, INFINITY
        sample.keep = <Py_ssize_t>(wanted * (1.05 + 0.8 / sqrt(n_blocks)) / apart) + 1
        for index in range(n_blocks):
            self.add_block(&sample, index * BLOCK * apart, BLOCK, apart, self.nodes, 0)
        keep_best(&sample)
        return sample.cutoff

    cdef int expand_level(self, Py_ssize_t width, float cutoff) except -1 nogil:
        cdef Py_ssize_t wanted = <Py_ssize_t>(width * self.surplus), index, keep
        cdef bint in_parallel
        self.n_shards = 1
        while 2 * self.n_shards <= min(self.n_picks // (BLOCK * BLOCKS_PER_SHARD), MAX_SHARDS):
            self.n_shards *= 2
        keep = wanted if self.n_shards == 1 else SHARD_SLACK * wanted // self.n_shards + 1
        for index in range(self.n_shards):
            self.shards[index].children = self.pool + index * (2 * keep + self.max_children)
            self.shards[index].count = 0
            self.shards[index].keep = keep
            self.shards[index].cutoff = cutoff
        in_parallel = self.n_workers > 1 and self.n_shards > 1
        if in_parallel:
            with gil:
                self.crew.run(self._expand, self.n_workers)
        else:
            self.expand_shards(0, 1)
        self.n_children = 0
        for index in range(self.n_shards):
            self.n_children += self.shards[index].count
        if self.is_exhaustive and self.n_children <= width:
            return 0  # Merging is not exact, so it would spoil a proof.
        self.is_exhaustive = False
        if in_parallel and self.n_children > 4096:
            with gil:
                self.crew.run(self._merge, self.n_workers)
        else:
            self.merge_shards(0, 1)
        return 0

    def _expand(self, int worker):
        with nogil:
            self.expand_shards(worker, self.n_workers)

    def _merge(self, int worker):
        with nogil:
            self.merge_shards(worker, self.n_workers)

    cdef void expand_shards(self, int worker, int n_workers) noexcept nogil:
        cdef Py_ssize_t n_blocks = (self.n_picks + BLOCK - 1) // BLOCK, shard = worker, block
        while shard < self.n_shards:
            for block in range(
                shard * n_blocks // self.n_shards, (shard + 1) * n_blocks // self.n_shards
            ):
                if block % 16 == 15 and self.budget.is_over():
                    return
                self.add_block(
                    self.shards + shard, block * BLOCK, min(self.n_picks - block * BLOCK, BLOCK), 1,
                    self.nodes + block * self.block_bytes, worker,
                )
            shard += n_workers

    cdef void merge_shards(self, int worker, int n_workers) noexcept nogil:
        """Of children with one key, keep the first best. Each worker has its own range of keys."""
        cdef uint64_t mask = 127, slot
        cdef Py_ssize_t index, position, count
        cdef Candidate* child
        cdef Candidate* rival
        while <Py_ssize_t>mask < 2 * self.n_children // n_workers:
            mask = 2 * mask + 1
        cdef uint32_t* table = self.table + worker * (mask + 1)
        memset(table, 0, (mask + 1) * sizeof(uint32_t))
        for index in range(self.n_shards):
            if index % 4 == 3 and self.budget.is_over():
                return
            count = self.shards[index].count
            for position in range(count):
                child = self.shards[index].children + position
                if position + PREFETCH_AHEAD < count:
                    prefetch(table + (child[PREFETCH_AHEAD].key & mask))
                if (child.key >> 48) * n_workers >> 16 != <uint64_t>worker:
                    continue
                slot = child.key & mask
                while table[slot] and self.pool[table[slot] - 1].key != child.key:
                    slot = slot + 1 & mask
                if table[slot]:
                    rival = self.pool + table[slot] - 1
                    if rival.guide <= child.guide:
                        child.guide = INFINITY
                        continue
                    rival.guide = INFINITY
                table[slot] = child - self.pool + 1

    cdef void choose_picks(self, Py_ssize_t width) noexcept nogil:
        cdef Shard level
        cdef Py_ssize_t index, position, count = 0
        cdef const Candidate* children
        cdef Step* steps = self.steps + self.level_start[self.depth]
        for index in range(self.n_shards):
            self.is_exhaustive &= self.shards[index].cutoff == INFINITY
            children = self.shards[index].children
            for position in range(self.shards[index].count):
                self.pool[count] = children[position]
                count += self.pool[count].guide < INFINITY
        self.surplus = min(<double>self.n_children / max(count, 1), <double>MAX_SURPLUS)
        self.surplus = max(self.surplus, 1.0)
        level.children, level.count, level.keep = self.pool, count, width
        keep_best(&level)
        while level.count > self.capacity:
            keep_best(&level)
        self.n_picks = level.count
        memcpy(self.picks, self.pool, level.count * sizeof(Candidate))
        for index in range(level.count):
            steps[index].parent, steps[index].job = self.pool[index].parent, self.pool[index].job
        self.depth += 1
        self.level_start[self.depth] = self.level_start[self.depth - 1] + level.count
        self.parents, self.nodes = self.nodes, self.parents

    cdef Py_ssize_t best_picks(self, Py_ssize_t* best, Py_ssize_t count) noexcept nogil:
        """Write the indices of up to `count` best picks, best first, and return how many."""
        cdef const Candidate* picks = self.picks
        cdef Py_ssize_t index, rank, found = 0
        cdef float worst = INFINITY
        for index in range(self.n_picks):
            if picks[index].guide >= worst:
                continue
            found = min(found + 1, count)
            rank = found - 1
            while rank and picks[best[rank - 1]].guide > picks[index].guide:
                best[rank] = best[rank - 1]
                rank -= 1
            best[rank] = index
            if found == count:
                worst = picks[best[count - 1]].guide
        return found

    cdef void trace(self, Py_ssize_t pick, uint32_t* jobs) noexcept nogil:
        """Write the `depth` jobs that lead to a pick."""
        cdef Py_ssize_t level
        for level in range(self.depth - 1, -1, -1):
            jobs[level] = self.steps[self.level_start[level] + pick].job
            pick = self.steps[self.level_start[level] + pick].parent


cdef void keep_best(Shard* shard) noexcept nogil:
    """Keep about the `keep` best children, in their order, and lower the cutoff to match."""
    if shard.count <= shard.keep:
        return
    cdef float sample[SAMPLE]
    cdef Candidate* children = shard.children
    cdef Py_ssize_t count = shard.count, size = min(count, <Py_ssize_t>SAMPLE), index, kept = 0
    cdef Py_ssize_t rank = (shard.keep * size - 1) // count, ties = shard.keep
    cdef uint64_t step = (<uint64_t>count << 16) // size
    for index in range(size):
        sample[index] = children[index * step >> 16].guide
    cdef float cutoff = nth_smallest(sample, size, rank), guide
    for index in range(size):
        ties -= (sample[index] < cutoff) * step >> 16
    ties = max(ties if size == count else ties // 2, 1)
    for index in range(count):
        guide = children[index].guide
        children[kept] = children[index]
        kept += guide < cutoff
        if guide == cutoff and ties:
            kept += 1
            ties -= 1
    shard.count, shard.cutoff = kept, cutoff


cdef float nth_smallest(float* values, Py_ssize_t count, Py_ssize_t rank) noexcept nogil:
    """Quickselect, with partitions that need no branch. It reorders `values`."""
    cdef Py_ssize_t low = 0, high = count, below, equal, index
    cdef float pivot, value
    while True:
        pivot, below = values[(low + high) // 2], low
        for index in range(low, high):
            value = values[index]
            values[index] = values[below]
            values[below] = value
            below += value < pivot
        if rank < below:
            high = below
            continue
        equal = below
        for index in range(below, high):
            value = values[index]
            values[index] = values[equal]
            values[equal] = value
            equal += value <= pivot
        if rank < equal:
            return pivot
        low = equal
