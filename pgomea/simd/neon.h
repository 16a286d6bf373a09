/* The primitives of lanes.h for 64-bit Arm. */
#include <arm_neon.h>

#define NEON(name) PASTE(name, BY_LANE(_u16, _u32, _s64, _f64))
#define MASKS(name) PASTE(name, BY_LANE(_u16, _u32, _u64, _u64))

enum { WIDTH = 16 / sizeof(lane_t), STRIP = WIDTH, REAL_WIDTH = 4 };
typedef BY_LANE(uint16x8_t, uint32x4_t, int64x2_t, float64x2_t) vec;
typedef BY_LANE(uint16x8_t, uint32x4_t, uint64x2_t, uint64x2_t) mask;
typedef BY_LANE(uint16_t, uint32_t, uint64_t, uint64_t) mask_lane_t;
typedef float32x4_t reals;
#define TO_MASK BY_LANE(, , vreinterpretq_u64_s64, vreinterpretq_u64_f64)
#define FROM_MASK BY_LANE(, , vreinterpretq_s64_u64, vreinterpretq_f64_u64)

PRIMITIVE vec load(const lane_t *p) { return NEON(vld1q)(p); }
PRIMITIVE void store(lane_t *p, vec v) { NEON(vst1q)(p, v); }
PRIMITIVE vec splat(lane_t x) { return NEON(vdupq_n)(x); }
PRIMITIVE vec splat_spread(spread_t x) { return splat((lane_t)x); }
PRIMITIVE vec add(vec a, vec b) { return NEON(vaddq)(a, b); }
PRIMITIVE vec sub(vec a, vec b) { return NEON(vsubq)(a, b); }
PRIMITIVE vec common_bits(vec a, vec b) { return FROM_MASK(MASKS(vandq)(TO_MASK(a), TO_MASK(b))); }
PRIMITIVE vec high_half(vec v) { return BY_LANE(vshrq_n_u16(v, 8), vshrq_n_u32(v, 16), vshrq_n_s64(v, 32), v); }
PRIMITIVE vec zip_low(vec a, vec b) { return NEON(vzip1q)(a, b); }
PRIMITIVE vec zip_high(vec a, vec b) { return NEON(vzip2q)(a, b); }
PRIMITIVE vec load_blocks(const lane_t *table, const int32_t *rows) { return load(table + (size_t)*rows * STRIP); }
PRIMITIVE vec load_job_blocks(const lane_t *table, const int32_t *jobs, size_t i) { return load_blocks(table, jobs + i); }
PRIMITIVE vec carried(vec v) { return v; }

PRIMITIVE mask lane_powers(void) {
    static const mask_lane_t powers[8] = {1, 2, 4, 8, 16, 32, 64, 128};
    return MASKS(vld1q)(powers);
}
PRIMITIVE mask lanes_in(uint32_t bits) { return MASKS(vtstq)(MASKS(vdupq_n)((mask_lane_t)bits), lane_powers()); }
PRIMITIVE uint32_t bits_of(mask m) { return (uint32_t)MASKS(vaddvq)(MASKS(vandq)(m, lane_powers())); }
PRIMITIVE vec choose(mask m, vec a, vec b) { return NEON(vbslq)(m, a, b); }
PRIMITIVE vec keep(mask m, vec a) { return common_bits(FROM_MASK(m), a); }
PRIMITIVE mask less(vec a, vec b) { return NEON(vcltq)(a, b); }
PRIMITIVE mask equal(vec a, vec b) { return NEON(vceqq)(a, b); }

#ifdef LANE_I64
PRIMITIVE vec vmax(vec a, vec b) { return choose(less(a, b), b, a); }
PRIMITIVE vec vmin(vec a, vec b) { return choose(less(a, b), a, b); }
#else
PRIMITIVE vec vmax(vec a, vec b) { return NEON(vmaxq)(a, b); }
PRIMITIVE vec vmin(vec a, vec b) { return NEON(vminq)(a, b); }
PRIMITIVE vec mul(vec a, vec b) { return NEON(vmulq)(a, b); }
#endif
PRIMITIVE vec excess(vec a, vec b) {
    return BY_LANE(vqsubq_u16(a, b), vqsubq_u32(a, b), sub(vmax(a, b), b), sub(vmax(a, b), b));
}
PRIMITIVE void order_pair(vec *a, vec *b) {
    vec low = vmin(*a, *b);
    *b = vmax(*a, *b);
    *a = low;
}

#if defined(LANE_U16) || defined(LANE_U32)
#define WIDE(name) PASTE(name, BY_LANE(_u32, _u64, , ))
typedef struct { BY_LANE(uint32x4_t, uint64x2_t, , ) low, high; } sums;
PRIMITIVE vec weigh(vec a, vec b) {
    return BY_LANE(vuzp2q_u16(vreinterpretq_u16_u32(vmull_u16(vget_low_u16(a), vget_low_u16(b))),
                              vreinterpretq_u16_u32(vmull_high_u16(a, b))),
                   mul(a, b), , );
}
PRIMITIVE sums no_sums(void) { sums s = {WIDE(vdupq_n)(0), WIDE(vdupq_n)(0)}; return s; }
PRIMITIVE void accumulate(sums *s, vec v) {
    s->low = NEON(vaddw)(s->low, NEON(vget_low)(v));
    s->high = NEON(vaddw_high)(s->high, v);
}
PRIMITIVE void accumulate_product(sums *s, vec a, vec b) {
    s->low = NEON(vmlal)(s->low, NEON(vget_low)(a), NEON(vget_low)(b));
    s->high = NEON(vmlal_high)(s->high, a, b);
}
PRIMITIVE void store_sums(total_t *out, sums s) {
    BY_LANE(uint32_t, uint64_t, , ) wide[WIDTH];
    WIDE(vst1q)(wide, s.low);
    WIDE(vst1q)(wide + WIDTH / 2, s.high);
    for (int i = 0; i < WIDTH; i++) out[i] = (total_t)wide[i];
}
#else
typedef vec sums;
PRIMITIVE sums no_sums(void) { return splat(0); }
PRIMITIVE void accumulate(sums *s, vec v) { *s = add(*s, v); }
PRIMITIVE void accumulate_product(sums *s, vec a, vec b) {
#if FLOATING
    accumulate(s, mul(a, b));
#else
    lane_t x[2], y[2];
    store(x, a), store(y, b);
    for (int i = 0; i < 2; i++) x[i] = (lane_t)((uint64_t)x[i] * y[i]);
    accumulate(s, load(x));
#endif
}
PRIMITIVE void store_sums(total_t *out, sums s) { store(out, s); }
#endif

PRIMITIVE vec add_capped(vec a, vec b) { return BY_LANE(vqaddq_u16, add, add, add)(a, b); }

#if defined(LANE_U16) || defined(LANE_U32)
#define HAS_SHUFFLES
enum { TABLE = 2 * WIDTH };
/* A key numbers the bytes of its entry. */
PRIMITIVE lane_t table_key(int i) { return (lane_t)BY_LANE(0x0100 + 0x0202 * i, 0x03020100 + 0x04040404 * i, , ); }
PRIMITIVE vec look_up(const lane_t *table, int size, vec keys) {
    uint8x16x2_t bytes = {{vld1q_u8((const uint8_t *)table), vld1q_u8((const uint8_t *)table + 16)}};
    (void)size;
    return BY_LANE(vreinterpretq_u16_u8, vreinterpretq_u32_u8, , )(vqtbl2q_u8(bytes, NEON(vreinterpretq_u8)(keys)));
}
#endif

PRIMITIVE uint32_t four_bits(uint32x4_t m) {
    static const uint32_t powers[4] = {1, 2, 4, 8};
    return vaddvq_u32(vandq_u32(m, vld1q_u32(powers)));
}
PRIMITIVE uint32_t words_with_bit(const uint32_t *words, int bit) {
    uint32_t found = 0;
    for (int i = 0; i < 32; i += 4) found |= four_bits(vtstq_u32(vld1q_u32(words + i), vdupq_n_u32(1u << bit))) << i;
    return found;
}

PRIMITIVE reals load_reals(const float *p) { return vld1q_f32(p); }
PRIMITIVE void store_reals(float *p, reals v) { vst1q_f32(p, v); }
PRIMITIVE reals splat_real(float x) { return vdupq_n_f32(x); }
PRIMITIVE reals add_reals(reals a, reals b) { return vaddq_f32(a, b); }
PRIMITIVE reals sub_reals(reals a, reals b) { return vsubq_f32(a, b); }
PRIMITIVE reals max_reals(reals a, reals b) { return vmaxq_f32(a, b); }
PRIMITIVE reals mul_reals(reals a, reals b) { return vmulq_f32(a, b); }
PRIMITIVE reals div_reals(reals a, reals b) { return vdivq_f32(a, b); }
PRIMITIVE uint32_t reals_below(reals a, reals b) { return four_bits(vcltq_f32(a, b)); }
PRIMITIVE reals keep_reals(uint32_t bits, reals v) {
    static const uint32_t powers[4] = {1, 2, 4, 8};
    return vbslq_f32(vtstq_u32(vdupq_n_u32(bits), vld1q_u32(powers)), v, vdupq_n_f32(0));
}
PRIMITIVE reals to_reals(const lane_t *p) {
#if defined(LANE_U16)
    return vcvtq_f32_u32(vmovl_u16(vld1_u16(p)));
#elif defined(LANE_U32)
    return vcvtq_f32_u32(load(p));
#else
    float narrow[4] = {(float)p[0], (float)p[1], (float)p[2], (float)p[3]};
    return load_reals(narrow);
#endif
}
