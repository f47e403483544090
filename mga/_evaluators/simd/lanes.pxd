# Lane primitives. A `vec` is one register of integers, `size` bytes each (2, 4 or 8). A 2-byte lane
# is unsigned; wider lanes stay below their sign bit. An `fvec` is one register of floats.
# No load or store needs alignment.

from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t


cdef extern from "lanes.h" nogil:
    const char* LANES_NAME
    enum:
        VEC_BYTES
        VEC_FLOATS

    ctypedef struct vec:
        pass

    ctypedef struct fvec:
        pass

    vec v_zero()
    vec v_load(const void* source)
    void v_store(void* target, vec a)
    vec v_and(vec a, vec b)
    vec v_select(vec mask, vec a, vec b)  # a where the mask has ones, and b elsewhere
    vec v_add(vec a, vec b, int size)
    vec v_subtract(vec a, vec b, int size)
    vec v_max(vec a, vec b, int size)
    vec i32_min(vec a, vec b)
    vec v_excess(vec a, vec b, int size)  # max(a - b, 0)
    # Read 16 bytes at `offset` from one row per lane, and write 16 / size vectors, one per column.
    void v_transpose(void* columns, const void** rows, int offset, int size)
    int64_t v_total(vec a, int size)  # the sum of its lanes, of 2 or 8 bytes
    void v_accumulate(int64_t* sums, vec a, int size)  # sums[lane] += a[lane]
    void v_accumulate_products(int64_t* sums, vec a, vec b, int size)

    vec u16_splat_pair(uint32_t pair)  # `pair` holds the value twice, which makes this a plain load
    vec u16_add_saturated(vec a, vec b)
    vec u16_min(vec a, vec b)
    vec u16_multiply_high(vec a, vec b)  # a * b >> 16
    vec u16_equal(vec a, vec b)  # all ones where equal
    unsigned u16_mask_bits(vec mask)  # one bit per lane
    vec u16_look_up(const uint16_t* table, vec indices)
    # The same from `count` bytes, padded to a multiple of 16. Each becomes its lane's high byte.
    vec u16_look_up_bytes(const uint8_t* table, int count, vec indices)
    vec u16_from_floats(fvec low, fvec high)  # truncates; the floats must lie in 0..65535

    fvec f_load(const float* source)
    void f_store(float* target, fvec a)
    fvec f_splat(float a)
    fvec f_add(fvec a, fvec b)
    fvec f_subtract(fvec a, fvec b)
    fvec f_multiply(fvec a, fvec b)
    fvec f_sqrt(fvec a)
    fvec f_max(fvec a, fvec b)
    fvec f_min(fvec a, fvec b)
    fvec f_from_u16(vec a, int half)
    unsigned f_below(fvec a, fvec b)  # one bit per lane


cdef inline fvec f_add_product(fvec total, fvec values, float factor) noexcept nogil:
    return f_add(total, f_multiply(values, f_splat(factor)))
