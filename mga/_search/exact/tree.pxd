# What the exact searches share: a depth-first walk that runs in slices, and takes up where it
# left off.

from libc.stdint cimport uint64_t

from mga._base.memory cimport Arena
from mga._base.types cimport job_t
from mga._search.runtime.budget cimport Allowance
from mga._search.runtime.incumbent cimport Incumbent

cdef enum:
    MAX_JOBS = 64  # A set of jobs is one word.
    # In the memory of partial orders. A node is compared with so many, most recently useful first.
    N_BUCKETS = 1 << 17
    MAX_COMPARED = 48


cdef class TreeSearch:
    cdef Incumbent incumbent
    cdef Arena arena
    cdef Allowance allowance
    cdef int depth  # or -1, once the tree is exhausted
    cdef job_t order[MAX_JOBS]
    cdef uint64_t placed
    cdef uint64_t duplicates_before[MAX_JOBS]

    cdef int open(self, Incumbent incumbent) except -1
    # Enter the next child of the deepest node, or go back up.
    cdef int step(self) except -1 nogil
