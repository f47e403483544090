from libc.stdlib cimport qsort

from mga._types cimport job_t


cdef struct Ranked:
    double key
    job_t tie  # breaks ties, before `job` does
    job_t job


cdef inline int compare_ranked(const void* one, const void* other) noexcept nogil:
    cdef const Ranked* a = <const Ranked*>one
    cdef const Ranked* b = <const Ranked*>other
    if a.key != b.key:
        return -1 if a.key < b.key else 1
    return a.tie - b.tie if a.tie != b.tie else a.job - b.job


cdef inline void sort_ranked(Ranked* items, Py_ssize_t count) noexcept nogil:
    qsort(items, count, sizeof(Ranked), compare_ranked)
