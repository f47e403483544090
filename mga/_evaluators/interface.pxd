# The seam between what an order costs and the searches for a good one.
#
# A Model chooses one Evaluator, and the searches ask it. An evaluator also counts its own work, in
# the units of budget.pxd, from sizes alone.

from libc.stdint cimport uint32_t, uint64_t

from mga._base.types cimport cost_t, job_t, tick_t
from mga._evaluators.costs cimport CostKind
from mga._evaluators.packed_rules cimport Rules
from mga._evaluators.simd.layer cimport LayerKernel

cdef enum:
    # How many candidates an evaluator takes in one call. It is the same on every backend, so that
    # a search takes the same steps on all of them.
    BLOCK = 16

# A job's row holds its n_machines times, and then these.
cdef enum Field:
    RELEASE
    DUE
    WEIGHT
    N_FIELDS

cdef struct Shop:
    Py_ssize_t n_jobs
    Py_ssize_t n_machines
    CostKind cost_kind
    bint is_sum  # of a term for each job. Otherwise the cost is the largest term.
    bint has_release
    cost_t base  # the part of the objective that no order changes
    cost_t total_weight
    tick_t horizon  # no completion time is later
    double mean_time
    const tick_t* times  # [job][machine]
    const tick_t* release  # [job]
    const tick_t* due  # [job], in 0..horizon
    const tick_t* weight  # [job]
    bint has_duplicates
    const job_t* job_class  # [job]: the first job that is interchangeable with it
    # The jobs' numbers once more, in the narrowest lanes that hold the horizon and every weight.
    int lane_bytes
    Py_ssize_t row_length  # padded to whole 16 bytes
    const void* rows  # [job][row_length]
    const Evaluator* evaluator
    const Rules* rules  # NULL for the textbook shop under the plain evaluator
    const void* tables  # the evaluator's own, or NULL
    # An equivalent shop that the evaluator leaves the work to, or NULL. Its jobs after the first
    # n_jobs are frozen: they come first in every order.
    const Shop* inner

# An order, possibly partial, with what its evaluator remembers in order to cost changes to it.
#
# The vector evaluators lay it out so that consecutive positions fill a vector's lanes. Lane l can
# then make the same change l positions further on, from plain loads. Positions from `length` on
# hold zeros: jobs that take no time and cost nothing.
cdef struct SequenceCache:
    const Shop* shop
    Py_ssize_t length
    job_t* order
    double work  # since the owner last took it
    # The rest is the evaluator's own.
    Py_ssize_t stride  # at least n_jobs + 3 * BLOCK
    void* table  # lanes [n_machines + N_FIELDS][stride]: the row of the job at each position
    # What precedes each position. Valid up to `heads_until`, and extended only on demand.
    Py_ssize_t heads_until
    void* heads  # lanes [machine][stride]: when the machine is free
    cost_t* prefix_cost  # [stride]
    cost_t* weight_placed  # [stride]
    # For a makespan: the longest path from each cell to the end, and in row n_machines the longest
    # path from any release date there or later. Valid from `tails_from` on.
    Py_ssize_t tails_from
    void* tails  # lanes [n_machines + 1][stride]
    void* scratch
    void* setups  # lanes [machine][stride]: the changeover from the position before
    job_t* families  # [-1..stride]
    cost_t known_cost  # or -1
    SequenceCache* inner

# A rearrangement of `span` consecutive positions: the k-th gets the job that was offsets[k]-th.
cdef struct Move:
    Py_ssize_t span
    job_t* offsets

# A child in a beam search.
cdef struct Candidate:
    uint64_t key  # equal for children that may merge
    float guide
    float inherited  # the part of the guide that descendants inherit
    uint32_t parent
    uint32_t job

cdef struct Evaluator:
    # Whole orders. `scratch` is aligned to 32 bytes.
    Py_ssize_t (*scratch_bytes)(const Shop* shop) noexcept nogil
    cost_t (*order_cost)(const Shop* shop, const job_t* order, void* scratch) noexcept nogil
    # The cost of up to BLOCK whole orders, stored back to back, and the work of each job in them.
    void (*evaluate)(
        const Shop* shop, const job_t* orders, Py_ssize_t count, cost_t* costs, void* scratch
    ) noexcept nogil
    double (*job_work)(const Shop* shop) noexcept nogil

    # Changes to one order. Lay a cache out in zeroed memory, and return how many bytes it takes.
    # With NULL as the memory, only the size counts.
    Py_ssize_t (*lay_out)(SequenceCache* cache, char* memory) noexcept nogil
    # Hear that cache.order[start:stop] has changed.
    void (*load)(SequenceCache* cache, Py_ssize_t start, Py_ssize_t stop) noexcept nogil
    cost_t (*cached_cost)(SequenceCache* cache) noexcept nogil
    # The next three try BLOCK positions from `start`. Those that overrun the order mean nothing.
    void (*insertion_costs)(
        SequenceCache* cache, job_t job, Py_ssize_t start, cost_t* costs
    ) noexcept nogil
    void (*move_costs)(
        SequenceCache* cache, Move move, Py_ssize_t start, cost_t* costs
    ) noexcept nogil
    # The first position at which `move` raises the cost by at most `threshold`, or -1.
    # Bit l of `skip` rules position start + l out.
    Py_ssize_t (*first_accepted)(
        SequenceCache* cache, Move move, Py_ssize_t start, cost_t threshold, unsigned skip
    ) noexcept nogil
    # About the work of costing one job at every position of a whole order.
    double (*scan_work)(const Shop* shop) noexcept nogil

    # For the beam searches that this evaluator's traits allow, or NULL.
    const void* beam_kernels
    LayerKernel run_layer


cdef inline void* carve(char* memory, Py_ssize_t* used, Py_ssize_t size) noexcept nogil:
    """For `lay_out`: the next `size` bytes, in whole cache lines."""
    cdef Py_ssize_t start = used[0]
    used[0] += (size + 63) // 64 * 64
    return memory + start if memory != NULL else NULL
