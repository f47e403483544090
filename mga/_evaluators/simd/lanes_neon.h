/* NEON on 64-bit Arm. No lane is ever negative, so all of them count as unsigned. */
#include <arm_neon.h>

#define LANES_NAME "neon"
typedef uint16x8_t vec;
typedef float32x4_t fvec;

#define AS32 vreinterpretq_u32_u16
#define AS64 vreinterpretq_u64_u16
#define BY_SIZE(name, a, b)                                          \
    (size == 2   ? name##_u16(a, b)                                  \
     : size == 4 ? vreinterpretq_u16_u32(name##_u32(AS32(a), AS32(b))) \
                 : vreinterpretq_u16_u64(name##_u64(AS64(a), AS64(b))))

LANES vec v_zero(void) { return vdupq_n_u16(0); }
LANES vec v_load(const void *from) { return vreinterpretq_u16_u8(vld1q_u8((const uint8_t *)from)); }
LANES void v_store(void *to, vec a) { vst1q_u8((uint8_t *)to, vreinterpretq_u8_u16(a)); }
LANES vec v_and(vec a, vec b) { return vandq_u16(a, b); }
LANES vec v_select(vec mask, vec a, vec b) { return vbslq_u16(mask, a, b); }
LANES vec v_add(vec a, vec b, int size) { return BY_SIZE(vaddq, a, b); }
LANES vec v_subtract(vec a, vec b, int size) { return BY_SIZE(vsubq, a, b); }
LANES vec v_excess(vec a, vec b, int size) { return BY_SIZE(vqsubq, a, b); }
LANES vec v_zip_low(vec a, vec b, int size) { return BY_SIZE(vzip1q, a, b); }
LANES vec v_zip_high(vec a, vec b, int size) { return BY_SIZE(vzip2q, a, b); }

LANES vec v_max(vec a, vec b, int size) {
    if (size == 2) return vmaxq_u16(a, b);
    if (size == 4) return vreinterpretq_u16_u32(vmaxq_u32(AS32(a), AS32(b)));
    return v_add(v_excess(a, b, 8), b, 8);
}
LANES vec v_multiply_wide(vec a, vec b) {
    return vreinterpretq_u16_u64(vmull_u32(vmovn_u64(AS64(a)), vmovn_u64(AS64(b))));
}
LANES vec v_load_rows(const void *const *rows, int apart, int offset) {
    (void)apart;
    return v_load((const char *)rows[0] + offset);
}
LANES uint32x4_t widen_words(vec a, int half) {
    return vmovl_u16(half ? vget_high_u16(a) : vget_low_u16(a));
}
LANES vec v_widen(vec a, int part, int size) {
    uint32x4_t wide;
    if (size == 8) return a;
    wide = size == 4 ? AS32(a) : widen_words(a, part / 2);
    return vreinterpretq_u16_u64(vmovl_u32(part % 2 ? vget_high_u32(wide) : vget_low_u32(wide)));
}

LANES vec u16_splat_pair(uint32_t pair) { return vreinterpretq_u16_u32(vdupq_n_u32(pair)); }
LANES vec u16_add_saturated(vec a, vec b) { return vqaddq_u16(a, b); }
LANES vec u16_equal(vec a, vec b) { return vceqq_u16(a, b); }
LANES vec u16_multiply_high(vec a, vec b) {
    return vuzp2q_u16(vreinterpretq_u16_u32(vmull_u16(vget_low_u16(a), vget_low_u16(b))),
                      vreinterpretq_u16_u32(vmull_high_u16(a, b)));
}
LANES unsigned u16_mask_bits(vec mask) {
    static const uint16_t bits[8] = {1, 2, 4, 8, 16, 32, 64, 128};
    return vaddvq_u16(vandq_u16(mask, vld1q_u16(bits)));
}
LANES vec u16_from_floats(fvec low, fvec high) {
    return vcombine_u16(vmovn_u32(vcvtq_u32_f32(low)), vmovn_u32(vcvtq_u32_f32(high)));
}

LANES fvec f_load(const float *from) { return vld1q_f32(from); }
LANES void f_store(float *to, fvec a) { vst1q_f32(to, a); }
LANES fvec f_splat(float a) { return vdupq_n_f32(a); }
LANES fvec f_add(fvec a, fvec b) { return vaddq_f32(a, b); }
LANES fvec f_subtract(fvec a, fvec b) { return vsubq_f32(a, b); }
LANES fvec f_multiply(fvec a, fvec b) { return vmulq_f32(a, b); }
LANES fvec f_sqrt(fvec a) { return vsqrtq_f32(a); }
LANES fvec f_max(fvec a, fvec b) { return vmaxq_f32(a, b); }
LANES fvec f_min(fvec a, fvec b) { return vminq_f32(a, b); }
LANES fvec f_from_u16(vec a, int half) { return vcvtq_f32_u32(widen_words(a, half)); }
LANES unsigned f_below(fvec a, fvec b) {
    static const uint32_t bits[4] = {1, 2, 4, 8};
    return vaddvq_u32(vandq_u32(vcltq_f32(a, b), vld1q_u32(bits)));
}
