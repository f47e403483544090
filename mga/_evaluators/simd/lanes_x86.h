/* SSE2 and AVX2, which differ mostly by a prefix. */
#if defined(__AVX2__)
#include <immintrin.h>
#define LANES_NAME "avx2"
#define OP(name) _mm256_##name
#define BITS(name) _mm256_##name##_si256
typedef __m256i vec;
typedef __m256 fvec;
#else
#include <emmintrin.h>
#define LANES_NAME "sse2"
#define OP(name) _mm_##name
#define BITS(name) _mm_##name##_si128
typedef __m128i vec;
typedef __m128 fvec;
#endif

#define BY_SIZE(name, a, b) \
    (size == 2 ? OP(name##_epi16)(a, b) : size == 4 ? OP(name##_epi32)(a, b) : OP(name##_epi64)(a, b))

LANES vec v_zero(void) { return BITS(setzero)(); }
LANES vec v_load(const void *from) { return BITS(loadu)((const vec *)from); }
LANES void v_store(void *to, vec a) { BITS(storeu)((vec *)to, a); }
LANES vec v_and(vec a, vec b) { return BITS(and)(a, b); }
LANES vec v_select(vec mask, vec a, vec b) {
#if defined(__AVX2__)
    return _mm256_blendv_epi8(b, a, mask);
#else
    return _mm_or_si128(_mm_and_si128(mask, a), _mm_andnot_si128(mask, b));
#endif
}
LANES vec v_add(vec a, vec b, int size) { return BY_SIZE(add, a, b); }
LANES vec v_subtract(vec a, vec b, int size) { return BY_SIZE(sub, a, b); }
LANES vec v_zip_low(vec a, vec b, int size) { return BY_SIZE(unpacklo, a, b); }
LANES vec v_zip_high(vec a, vec b, int size) { return BY_SIZE(unpackhi, a, b); }
LANES vec v_multiply_wide(vec a, vec b) { return OP(mul_epu32)(a, b); }

LANES vec v_excess(vec a, vec b, int size) {
    vec difference, negative;
    if (size == 2) return OP(subs_epu16)(a, b);
    difference = v_subtract(a, b, size);
    negative = OP(srai_epi32)(difference, 31);
    if (size == 8) negative = OP(shuffle_epi32)(negative, 0xF5);
    return BITS(andnot)(negative, difference);
}

LANES vec v_max(vec a, vec b, int size) {
#if defined(__AVX2__)
    if (size == 2) return _mm256_max_epu16(a, b);
    if (size == 4) return _mm256_max_epi32(a, b);
#endif
    return v_add(v_excess(a, b, size), b, size);
}

LANES vec u16_splat_pair(uint32_t pair) { return OP(set1_epi32)((int)pair); }
LANES vec u16_add_saturated(vec a, vec b) { return OP(adds_epu16)(a, b); }
LANES vec u16_multiply_high(vec a, vec b) { return OP(mulhi_epu16)(a, b); }
LANES vec u16_equal(vec a, vec b) { return OP(cmpeq_epi16)(a, b); }

LANES fvec f_load(const float *from) { return OP(loadu_ps)(from); }
LANES void f_store(float *to, fvec a) { OP(storeu_ps)(to, a); }
LANES fvec f_splat(float a) { return OP(set1_ps)(a); }
LANES fvec f_add(fvec a, fvec b) { return OP(add_ps)(a, b); }
LANES fvec f_subtract(fvec a, fvec b) { return OP(sub_ps)(a, b); }
LANES fvec f_multiply(fvec a, fvec b) { return OP(mul_ps)(a, b); }
LANES fvec f_sqrt(fvec a) { return OP(sqrt_ps)(a); }
LANES fvec f_max(fvec a, fvec b) { return OP(max_ps)(a, b); }
LANES fvec f_min(fvec a, fvec b) { return OP(min_ps)(a, b); }

#if defined(__AVX2__)
LANES __m128i half_of(vec a, int half) {
    return half ? _mm256_extracti128_si256(a, 1) : _mm256_castsi256_si128(a);
}
LANES vec v_load_rows(const void *const *rows, int apart, int offset) {
    __m128i low = _mm_loadu_si128((const __m128i *)((const char *)rows[0] + offset));
    __m128i high = _mm_loadu_si128((const __m128i *)((const char *)rows[apart] + offset));
    return _mm256_inserti128_si256(_mm256_castsi128_si256(low), high, 1);
}
LANES vec v_widen(vec a, int part, int size) {
    __m128i half;
    if (size == 8) return a;
    if (size == 4) return _mm256_cvtepu32_epi64(half_of(a, part));
    half = half_of(a, part / 2);
    return _mm256_cvtepu16_epi64(part % 2 ? _mm_srli_si128(half, 8) : half);
}
LANES unsigned u16_mask_bits(vec mask) {
    return (unsigned)_mm_movemask_epi8(_mm_packs_epi16(half_of(mask, 0), half_of(mask, 1)));
}
LANES fvec f_from_u16(vec a, int half) {
    return _mm256_cvtepi32_ps(_mm256_cvtepu16_epi32(half_of(a, half)));
}
LANES vec u16_from_floats(fvec low, fvec high) {
    vec packed = _mm256_packus_epi32(_mm256_cvttps_epi32(low), _mm256_cvttps_epi32(high));
    return _mm256_permute4x64_epi64(packed, 0xD8);
}
LANES unsigned f_below(fvec a, fvec b) {
    return (unsigned)_mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_LT_OQ));
}
#else
LANES vec v_load_rows(const void *const *rows, int apart, int offset) {
    (void)apart;
    return v_load((const char *)rows[0] + offset);
}
LANES vec pad_half(vec a, int half, int size) {
    return half ? v_zip_high(a, v_zero(), size) : v_zip_low(a, v_zero(), size);
}
LANES vec v_widen(vec a, int part, int size) {
    if (size == 8) return a;
    return size == 4 ? pad_half(a, part, 4) : pad_half(pad_half(a, part / 2, 2), part % 2, 4);
}
LANES unsigned u16_mask_bits(vec mask) {
    return (unsigned)_mm_movemask_epi8(_mm_packs_epi16(mask, v_zero()));
}
LANES fvec f_from_u16(vec a, int half) { return _mm_cvtepi32_ps(pad_half(a, half, 2)); }
/* SSE2 packs signed values only, so the low 16 bits are sign-extended first. */
LANES vec low_words(fvec a) { return _mm_srai_epi32(_mm_slli_epi32(_mm_cvttps_epi32(a), 16), 16); }
LANES vec u16_from_floats(fvec low, fvec high) {
    return _mm_packs_epi32(low_words(low), low_words(high));
}
LANES unsigned f_below(fvec a, fvec b) { return (unsigned)_mm_movemask_ps(_mm_cmplt_ps(a, b)); }
#endif
