from libc.stdint cimport uint64_t


cdef extern from "platform.h" nogil:
    bint has_avx2 "mga_has_avx2"()
    double now "mga_now"()  # seconds on a monotonic clock
    int lowest_bit "mga_lowest_bit"(uint64_t bits)
    void prefetch "mga_prefetch"(const void* address)
