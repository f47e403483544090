# What the beam searches share: choosing each level's survivors, pacing, threads and the way back.
#
# A level takes `survivors`, the children chosen by the level before. It builds them into nodes, a
# block at a time, and expands each block while it is still in the cache. The blocks are split into
# shards by their number alone, and shards share nothing, so threads cannot change the outcome.

from libc.stdint cimport uint32_t, uint64_t

from mga._base.memory cimport Arena
from mga._base.types cimport job_t
from mga._evaluators.interface cimport Candidate, Shop
from mga._search.critic.critic cimport Critic, Sketch
from mga._search.runtime.budget cimport Budget, Allowance
from mga._search.runtime.spin_pool cimport SpinPool

cdef enum:
    MAX_SHARDS = 64
    # A level's weights come from an average of this many best survivors.
    ELITE = 16

# The children of some of a level's nodes.
cdef struct Shard:
    Candidate* children
    Py_ssize_t count
    Py_ssize_t keep
    Py_ssize_t offset  # of its survivors among the level's
    float cutoff  # Every child below this is here. It is infinite until one is dropped.
    char padding[28]  # A cache line each, as threads work on them side by side.

cdef struct Step:
    uint32_t parent
    uint32_t job


cdef class Beam:
    cdef object model
    cdef const Shop* shop
    cdef Budget budget
    cdef object threads
    cdef SpinPool spin_pool
    cdef int n_workers
    cdef Allowance allowance
    cdef double rate  # work per second, as measured
    cdef double work_ahead  # per node of width, over all the levels still to come
    cdef double overhead  # the work still to come that no width changes
    cdef Py_ssize_t max_width
    cdef bint is_exhaustive  # No child has been dropped or merged, if it starts true.
    cdef public bint merges  # children with one key
    cdef readonly Critic critic  # or None
    cdef public object watcher  # For training: None, or called after each level.
    cdef bint has_critic
    cdef Py_ssize_t shortlist  # children for each survivor
    cdef double judging_work  # for each survivor
    # Set by the subclass.
    cdef Py_ssize_t min_width  # Any narrower would be no faster.
    cdef Py_ssize_t block_bytes
    cdef Py_ssize_t max_children  # of one block
    cdef Py_ssize_t scratch_bytes  # of one worker
    # Sized by `allocate`.
    cdef Arena arena
    cdef Py_ssize_t capacity
    cdef char* parents
    cdef char* nodes
    cdef char* scratch
    cdef Candidate* survivors
    cdef Py_ssize_t n_survivors
    cdef Candidate* pool
    cdef Py_ssize_t n_children
    cdef uint32_t* table
    cdef Step* steps  # every level's survivors, back to back
    cdef Py_ssize_t* level_start
    cdef Py_ssize_t depth  # levels completed
    cdef double surplus  # children per distinct child, at the last level
    cdef Shard shards[MAX_SHARDS]
    cdef Py_ssize_t n_shards
    cdef Py_ssize_t n_parts  # of the merge

    # For the subclass to supply.
    cdef double node_work(self, Py_ssize_t level) noexcept nogil
    cdef void lead(self) noexcept nogil
    cdef void prepare_level(self) noexcept nogil
    cdef Py_ssize_t expand_block(
        self, Py_ssize_t first, Py_ssize_t count, Py_ssize_t apart, char* block, float cutoff,
        Candidate* children, char* scratch,
    ) noexcept nogil

    cdef job_t job_of(self, uint32_t job) noexcept nogil
    # For a critic. The child's parent is in `parents`.
    cdef Py_ssize_t jobs_to_value(self, Py_ssize_t n_levels) noexcept nogil
    cdef void describe(
        self, const Candidate* child, const Sketch* sketch, Py_ssize_t lane
    ) noexcept nogil

    # For the subclass to call.
    cdef int allocate(self, Py_ssize_t n_levels, double memory) except -1
    cdef void charge_overhead(self, double work) noexcept nogil
    cdef int run_on_threads(self) except -1
    cdef void search(self, Py_ssize_t n_levels) noexcept nogil
    cdef Py_ssize_t best_survivors(self, Py_ssize_t* best, Py_ssize_t count) noexcept nogil
    cdef void trace(self, Py_ssize_t survivor, uint32_t* jobs) noexcept nogil
    cdef int keep_best_finalist(self, job_t* order, Py_ssize_t first) except -1

    cdef double affordable_width(self) noexcept nogil
    cdef void find_children(self, double width, double work) noexcept nogil
    cdef bint must_stop(self) noexcept nogil
    cdef float pilot(self, Py_ssize_t wanted) noexcept nogil
    cdef void add_block(
        self, Shard* shard, Py_ssize_t first, Py_ssize_t count, Py_ssize_t apart, char* block,
        int worker,
    ) noexcept nogil
    cdef void open_shards(self, Py_ssize_t n_shards, Py_ssize_t keep, float cutoff) noexcept nogil
    cdef Py_ssize_t count_children(self) noexcept nogil
    cdef void sample_shard(self, Py_ssize_t index, int worker) noexcept nogil
    cdef void expand_level(self, Py_ssize_t wanted, float cutoff) noexcept nogil
    cdef void expand_shard(self, Py_ssize_t index, int worker) noexcept nogil
    cdef void judge_shard(self, Py_ssize_t index, int worker) noexcept nogil
    cdef void merge_part(self, Py_ssize_t part) noexcept nogil
    cdef void merge_children(self) noexcept nogil
    cdef void trim_to(self, Py_ssize_t wanted, Py_ssize_t most) noexcept nogil
    cdef void choose_survivors(self, Py_ssize_t width) noexcept nogil
    cdef void collect_shard(self, Py_ssize_t index) noexcept nogil


cdef inline bint has(const uint64_t* jobs, Py_ssize_t job) noexcept nogil:
    return jobs[job >> 6] >> (job & 63) & 1
