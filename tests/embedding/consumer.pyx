"""A user's Cython module, compiled by test_native.py against the installed package."""

from libc.stdint cimport int32_t, int64_t

from mga cimport capi


def constants():
    return (
        capi.api_version(), capi.API_VERSION, capi.OK, capi.BAD_ARGUMENT, capi.BAD_ORDER,
        capi.NO_MEMORY, capi.INSERTION, capi.SWAP,
    )


def use_everything(size_t address, jobs):
    cdef void* shop = <void*>address
    cdef int32_t order[20]
    cdef double values[4]
    cdef int64_t position
    cdef int status
    order = jobs
    with nogil:
        status = capi.evaluate(shop, order, values)
        status |= capi.evaluate_batch(shop, order, 1, values + 1)
        status |= capi.best_insertion(shop, order, 19, order[19], &position, values + 2)
        status |= capi.cultivate(shop, order, capi.INSERTION, values + 3)
    return status, values, position, order
