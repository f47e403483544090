# mga's interface for native callers.
#
#     from mga cimport capi
#
# `shop` is the `address` of a mga.native.Handle, which must outlive the call. Jobs are 0-based,
# and values are in the shop's own units. Every function checks its orders, needs no GIL and returns
# a status; on any status but OK, the results are not to be used. Threads may share a handle, but
# best_insertion and cultivate then take turns.
#
# Later versions add to this file, and change nothing in it.

from libc.stdint cimport int32_t, int64_t

cdef enum:
    API_VERSION = 1

cdef enum:
    OK = 0
    BAD_ARGUMENT = 1  # a null pointer, or a count, job or kind that is out of range
    BAD_ORDER = 2  # a job is missing, repeated or out of range
    NO_MEMORY = 3

cdef enum:
    INSERTION = 0
    SWAP = 1

# The API_VERSION of the installed package.
cdef int api_version() noexcept nogil

cdef int evaluate(void* shop, const int32_t* order, double* value) noexcept nogil

# `orders` holds `count` orders back to back.
cdef int evaluate_batch(
    void* shop, const int32_t* orders, int64_t count, double* values
) noexcept nogil

# The first cheapest position for `job` among `length` other jobs, and the value of those jobs then.
cdef int best_insertion(
    void* shop, const int32_t* order, int64_t length, int32_t job, int64_t* position, double* value
) noexcept nogil

# One step of local search, INSERTION or SWAP, on `order` in place.
cdef int cultivate(void* shop, int32_t* order, int32_t kind, double* value) noexcept nogil
