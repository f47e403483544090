/* Lane primitives for the instruction set being compiled; lanes.pxd says what each one does. */
#ifndef MGA_LANES_H
#define MGA_LANES_H

#include <stdint.h>
#include <string.h>

/* Always inlined, so that a constant `size` leaves one instruction and no branch. */
#if defined(_MSC_VER)
#define LANES static __forceinline
#else
#define LANES static inline __attribute__((always_inline))
#endif

#if defined(MGA_PORTABLE_LANES)
#include "lanes_portable.h"
#elif defined(__x86_64__) || defined(_M_X64)
#include "lanes_x86.h"
#elif defined(__aarch64__) || defined(_M_ARM64)
#include "lanes_neon.h"
#else
#include "lanes_portable.h"
#endif

#define VEC_BYTES ((int)sizeof(vec))
#define VEC_FLOATS (VEC_BYTES / 4)

LANES vec i32_min(vec a, vec b) {
#if defined(__AVX2__) && !defined(MGA_PORTABLE_LANES)
    return _mm256_min_epi32(a, b);
#else
    return v_subtract(a, v_excess(a, b, 4), 4);
#endif
}

LANES vec u16_min(vec a, vec b) {
#if defined(__AVX2__) && !defined(MGA_PORTABLE_LANES)
    return _mm256_min_epu16(a, b);
#else
    return v_subtract(a, v_excess(a, b, 2), 2);
#endif
}

/* Gather instructions are slower than these loads on many processors. */
#define LOOK_UP_EACH(value)                          \
    uint16_t at[VEC_BYTES / 2], found[VEC_BYTES / 2]; \
    int i;                                           \
    v_store(at, indices);                            \
    for (i = 0; i < VEC_BYTES / 2; i++) found[i] = (uint16_t)(value); \
    return v_load(found)

LANES vec u16_look_up(const uint16_t *table, vec indices) { LOOK_UP_EACH(table[at[i]]); }

LANES vec u16_look_up_bytes(const uint8_t *table, int count, vec indices) {
#if defined(__AVX2__) && !defined(MGA_PORTABLE_LANES)
    /* A shuffle reads 16 bytes, and gives 0 for an index whose top bit is set. */
#define SIXTEEN(from) _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)(table + from)))
    if (count <= 16) return _mm256_slli_epi16(_mm256_shuffle_epi8(SIXTEEN(0), indices), 8);
    if (count <= 128) {
        vec sum = v_zero();
        int from;
        for (from = 0; from < count; from += 16) {
            vec within = _mm256_adds_epu8(indices, _mm256_set1_epi8(0x70));
            sum = _mm256_or_si256(sum, _mm256_shuffle_epi8(SIXTEEN(from), within));
            indices = _mm256_sub_epi8(indices, _mm256_set1_epi8(16));
        }
        return _mm256_slli_epi16(sum, 8);
    }
#endif
    (void)count;
    { LOOK_UP_EACH(table[at[i]] << 8); }
}

LANES void v_transpose(void *columns, const void *const *rows, int offset, int size) {
    vec a[8], b[8];
    const int count = 16 / size, half = count / 2;
    int i, round;
    for (i = 0; i < count; i++) a[i] = v_load_rows(rows + i, count, offset);
    /* log2(count) perfect shuffles transpose a square. */
    for (round = 1; round < count; round *= 2) {
        for (i = 0; i < half; i++) {
            b[2 * i] = v_zip_low(a[i], a[i + half], size);
            b[2 * i + 1] = v_zip_high(a[i], a[i + half], size);
        }
        for (i = 0; i < count; i++) a[i] = b[i];
    }
    for (i = 0; i < count; i++) v_store((char *)columns + i * VEC_BYTES, a[i]);
}

LANES int64_t v_total(vec a, int size) {
    uint16_t words[VEC_BYTES / 2];
    int64_t longs[VEC_BYTES / 8], total = 0;
    int i, small = 0;
    v_store(size == 2 ? (void *)words : (void *)longs, a);
    for (i = 0; i < VEC_BYTES / size; i++) {
        if (size == 2) small += words[i];
        else total += longs[i];
    }
    return total + small;
}

LANES void v_accumulate(int64_t *sums, vec a, int size) {
    int part;
    for (part = 0; part < 8 / size; part++, sums += VEC_BYTES / 8)
        v_store(sums, v_add(v_load(sums), v_widen(a, part, size), 8));
}

LANES void v_accumulate_products(int64_t *sums, vec a, vec b, int size) {
    int64_t x[VEC_BYTES / 8], y[VEC_BYTES / 8];
    int i;
    if (size == 8) {
        v_store(x, a);
        v_store(y, b);
        for (i = 0; i < VEC_BYTES / 8; i++) sums[i] += x[i] * y[i];
        return;
    }
    for (i = 0; i < 8 / size; i++, sums += VEC_BYTES / 8) {
        vec products = v_multiply_wide(v_widen(a, i, size), v_widen(b, i, size));
        v_store(sums, v_add(v_load(sums), products, 8));
    }
}

#endif
