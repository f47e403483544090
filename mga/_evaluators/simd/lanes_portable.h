/* Plain C for every other processor, and the reference that the other headers are tested against. */
#include <math.h>

#define LANES_NAME "portable"
typedef union { uint16_t u16[8]; uint32_t u32[4]; uint64_t u64[2]; } vec;
typedef struct { float f[4]; } fvec;

LANES uint64_t lane_of(vec a, int i, int size) {
    return size == 2 ? a.u16[i] : size == 4 ? a.u32[i] : a.u64[i];
}

/* The vector whose lane i is `value`, in which A and B stand for lane i of a and of b. */
#define EACH(size, value)                                   \
    vec out;                                                \
    int i;                                                  \
    for (i = 0; i < 16 / (size); i++) {                     \
        uint64_t A = lane_of(a, i, size), B = lane_of(b, i, size), lane = (value); \
        (void)A, (void)B;                                   \
        if ((size) == 2) out.u16[i] = (uint16_t)lane;       \
        else if ((size) == 4) out.u32[i] = (uint32_t)lane;  \
        else out.u64[i] = lane;                             \
    }                                                       \
    return out
#define EACH_FLOAT(value) \
    fvec out;             \
    int i;                \
    for (i = 0; i < 4; i++) out.f[i] = (value); \
    return out

LANES vec v_zero(void) { vec out = {{0}}; return out; }
LANES vec v_load(const void *from) { vec out; memcpy(&out, from, 16); return out; }
LANES void v_store(void *to, vec a) { memcpy(to, &a, 16); }
LANES vec v_and(vec a, vec b) { EACH(8, A & B); }
LANES vec v_select(vec mask, vec a, vec b) { EACH(8, (A & mask.u64[i]) | (B & ~mask.u64[i])); }
LANES vec v_add(vec a, vec b, int size) { EACH(size, A + B); }
LANES vec v_subtract(vec a, vec b, int size) { EACH(size, A - B); }
LANES vec v_excess(vec a, vec b, int size) { EACH(size, A > B ? A - B : 0); }
LANES vec v_max(vec a, vec b, int size) { EACH(size, A > B ? A : B); }
LANES vec v_zip_low(vec a, vec b, int size) { EACH(size, lane_of(i % 2 ? b : a, i / 2, size)); }
LANES vec v_zip_high(vec a, vec b, int size) {
    EACH(size, lane_of(i % 2 ? b : a, 8 / size + i / 2, size));
}
LANES vec v_multiply_wide(vec a, vec b) { EACH(8, A * B); }
LANES vec v_widen(vec a, int part, int size) { vec b = a; EACH(8, lane_of(a, 2 * part + i, size)); }
LANES vec v_load_rows(const void *const *rows, int apart, int offset) {
    (void)apart;
    return v_load((const char *)rows[0] + offset);
}

LANES vec u16_splat_pair(uint32_t pair) { vec a = v_zero(), b = a; EACH(4, pair); }
LANES vec u16_add_saturated(vec a, vec b) { EACH(2, A + B > 0xFFFF ? 0xFFFF : A + B); }
LANES vec u16_multiply_high(vec a, vec b) { EACH(2, A * B >> 16); }
LANES vec u16_equal(vec a, vec b) { EACH(2, A == B ? 0xFFFF : 0); }
LANES vec u16_from_floats(fvec low, fvec high) {
    vec a = v_zero(), b = a;
    EACH(2, (uint16_t)(i < 4 ? low : high).f[i % 4]);
}
LANES unsigned u16_mask_bits(vec mask) {
    unsigned bits = 0, i;
    for (i = 0; i < 8; i++) bits |= (mask.u16[i] & 1u) << i;
    return bits;
}

LANES fvec f_load(const float *from) { EACH_FLOAT(from[i]); }
LANES void f_store(float *to, fvec a) { memcpy(to, &a, 16); }
LANES fvec f_splat(float a) { EACH_FLOAT(a); }
LANES fvec f_add(fvec a, fvec b) { EACH_FLOAT(a.f[i] + b.f[i]); }
LANES fvec f_subtract(fvec a, fvec b) { EACH_FLOAT(a.f[i] - b.f[i]); }
LANES fvec f_multiply(fvec a, fvec b) { EACH_FLOAT(a.f[i] * b.f[i]); }
LANES fvec f_sqrt(fvec a) { EACH_FLOAT(sqrtf(a.f[i])); }
LANES fvec f_max(fvec a, fvec b) { EACH_FLOAT(a.f[i] > b.f[i] ? a.f[i] : b.f[i]); }
LANES fvec f_min(fvec a, fvec b) { EACH_FLOAT(a.f[i] < b.f[i] ? a.f[i] : b.f[i]); }
LANES fvec f_from_u16(vec a, int half) { EACH_FLOAT((float)a.u16[4 * half + i]); }
LANES unsigned f_below(fvec a, fvec b) {
    unsigned bits = 0, i;
    for (i = 0; i < 4; i++) bits |= (unsigned)(a.f[i] < b.f[i]) << i;
    return bits;
}
