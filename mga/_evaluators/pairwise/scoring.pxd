# The pairwise beam's kernel, which scores all children of one node, a job in each lane.
#
# It works in 16 bits, on the gaps between the node's machines. A child's *delay* on a machine is
# how long after the machine was free the job starts there: idle, blocked and changeover time
# together. Sums saturate, which only blurs children that are bad anyway.

from libc.stdint cimport uint16_t, uint32_t

cdef enum:
    MOST_TIED = 64  # machines of a line with ties

cdef struct Scoring:
    Py_ssize_t n_machines
    Py_ssize_t n_blocks  # of BLOCK columns, each a job
    bint is_blocking
    const uint16_t* times  # [block][machine][BLOCK]
    # [machine][3][BLOCK]: the weight of a delay over 65536, the gap that the next front should have
    # before the machine, and the weight of the square by which it misses that.
    const uint16_t* machines
    const float* constant  # [column]: the part of a child's guide that depends on its job alone
    float delay_unit
    float slack_unit
    # For a line with ties, and else NULL. Laid out as `times`: how long after a job's start on a
    # machine it can start on the next, and how long after it must.
    const uint16_t* until_ready
    const uint16_t* until_overdue
    bint is_anticipatory
    uint32_t surplus  # Twice over 65536: how much of a gap's excess over the wanted one is a miss.

# What Evaluator.beam_kernels points to.
cdef struct PairwiseKernels:
    # `gaps` holds each value twice, and `setups` is NULL or laid out as `times`. Writes each
    # column's guide, and for each block a bit for each guide that is below `cutoff`. With ties,
    # the gaps are followed by how long after each machine is free its buffer has a place.
    void (*score)(
        const Scoring* scoring, const uint32_t* gaps, const uint16_t* setups, float base,
        float cutoff, float* guides, uint16_t* below,
    ) noexcept nogil
