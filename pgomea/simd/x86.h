/* The primitives of lanes.h for SSE4.2, AVX2 and AVX-512 (F, BW, DQ, VL). */
#include <immintrin.h>

#if defined(ISA_AVX512)
#define BITS 512
#define MM(name) PASTE(_mm512_, name)
#elif defined(ISA_AVX2)
#define BITS 256
#define MM(name) PASTE(_mm256_, name)
#else
#define BITS 128
#define MM(name) PASTE(_mm_, name)
#endif
#define WHOLE(name) MM(PASTE(PASTE(name, _si), BITS))
#define SIGNED(name) MM(PASTE(name, BY_LANE(_epi16, _epi32, _epi64, _pd)))
#define ORDERED(name) MM(PASTE(name, BY_LANE(_epu16, _epu32, _epi64, _pd)))
#define AS_DOUBLES MM(PASTE(PASTE(castsi, BITS), _pd))
#define AS_FLOATS MM(PASTE(PASTE(castsi, BITS), _ps))

enum { WIDTH = BITS / 8 / sizeof(lane_t), STRIP = 16 / sizeof(lane_t), REAL_WIDTH = BITS / 32 };
typedef PASTE(PASTE(__m, BITS), i) ints;
typedef PASTE(__m, BITS) reals;
#if FLOATING
typedef PASTE(PASTE(__m, BITS), d) vec;
#define FROM_INTS AS_DOUBLES
#define TO_INTS WHOLE(castpd)
#else
typedef ints vec;
#define FROM_INTS
#define TO_INTS
#endif
#if BITS == 512
#define SPLAT64 _mm512_set1_epi64
#else
#define SPLAT64 MM(set1_epi64x)
#endif

PRIMITIVE vec load(const lane_t *p) { return FROM_INTS(WHOLE(loadu)((const ints *)p)); }
PRIMITIVE void store(lane_t *p, vec v) { WHOLE(storeu)((ints *)p, TO_INTS(v)); }
PRIMITIVE vec splat(lane_t x) { return BY_LANE(MM(set1_epi16), MM(set1_epi32), SPLAT64, MM(set1_pd))(x); }
PRIMITIVE vec splat_spread(spread_t x) { return BY_LANE(MM(set1_epi32), splat, splat, splat)(x); }
PRIMITIVE vec add(vec a, vec b) { return SIGNED(add)(a, b); }
PRIMITIVE vec sub(vec a, vec b) { return SIGNED(sub)(a, b); }
PRIMITIVE vec common_bits(vec a, vec b) { return FROM_INTS(WHOLE(and)(TO_INTS(a), TO_INTS(b))); }
PRIMITIVE vec high_half(vec v) {
    return BY_LANE(MM(srli_epi16)(v, 8), MM(srli_epi32)(v, 16), MM(srli_epi64)(v, 32), v);
}
PRIMITIVE vec zip_low(vec a, vec b) { return SIGNED(unpacklo)(a, b); }
PRIMITIVE vec zip_high(vec a, vec b) { return SIGNED(unpackhi)(a, b); }
#ifndef LANE_I64
PRIMITIVE vec mul(vec a, vec b) { return BY_LANE(MM(mullo_epi16), MM(mullo_epi32), , MM(mul_pd))(a, b); }
PRIMITIVE vec weigh(vec a, vec b) { return BY_LANE(MM(mulhi_epu16), mul, , mul)(a, b); }
#endif

#if defined(LANE_I64) && BITS < 512
PRIMITIVE vec vmax(vec a, vec b) { return MM(blendv_epi8)(b, a, MM(cmpgt_epi64)(a, b)); }
PRIMITIVE vec vmin(vec a, vec b) { return MM(blendv_epi8)(a, b, MM(cmpgt_epi64)(a, b)); }
#else
PRIMITIVE vec vmax(vec a, vec b) { return ORDERED(max)(a, b); }
PRIMITIVE vec vmin(vec a, vec b) { return ORDERED(min)(a, b); }
#endif
PRIMITIVE vec excess(vec a, vec b) {
    return BY_LANE(MM(subs_epu16)(a, b), sub(vmax(a, b), b), sub(vmax(a, b), b), sub(vmax(a, b), b));
}

PRIMITIVE void order_pair(vec *a, vec *b) {
    vec low = vmin(*a, *b);
#if BITS == 512 && !FLOATING
    /* a ^ b ^ low: Intel has one port for 512-bit minima and maxima, and two for logic. */
    *b = _mm512_ternarylogic_epi32(*b, *a, low, 0x96);
#else
    *b = vmax(*a, *b);
#endif
    *a = low;
}

#if BITS == 512
typedef BY_LANE(__mmask32, __mmask16, __mmask8, __mmask8) mask;
PRIMITIVE mask lanes_in(uint32_t bits) { return (mask)bits; }
PRIMITIVE vec choose(mask m, vec a, vec b) { return SIGNED(mask_blend)(m, b, a); }
PRIMITIVE vec keep(mask m, vec a) { return SIGNED(maskz_mov)(m, a); }
PRIMITIVE mask less(vec a, vec b) { return PASTE(ORDERED(cmplt), _mask)(a, b); }
PRIMITIVE mask equal(vec a, vec b) { return PASTE(ORDERED(cmpeq), _mask)(a, b); }
PRIMITIVE uint32_t bits_of(mask m) { return m; }
PRIMITIVE uint32_t reals_below(reals a, reals b) { return _mm512_cmplt_ps_mask(a, b); }
#else
typedef ints mask;
PRIMITIVE mask lanes_in(uint32_t bits) {
    static const BY_LANE(uint16_t, uint32_t, uint64_t, uint64_t) powers[16] = {
        1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
    ints lane_bits = WHOLE(loadu)((const ints *)powers);
    ints all = BY_LANE(MM(set1_epi16)((short)bits), MM(set1_epi32)(bits), SPLAT64(bits), SPLAT64(bits));
    ints chosen = WHOLE(and)(all, lane_bits);
    return MM(BY_LANE(cmpeq_epi16, cmpeq_epi32, cmpeq_epi64, cmpeq_epi64))(chosen, lane_bits);
}
PRIMITIVE vec choose(mask m, vec a, vec b) { return FROM_INTS(MM(blendv_epi8)(TO_INTS(b), TO_INTS(a), m)); }
PRIMITIVE vec keep(mask m, vec a) { return common_bits(FROM_INTS(m), a); }
PRIMITIVE mask less(vec a, vec b) {
#if FLOATING && BITS == 256
    return TO_INTS(_mm256_cmp_pd(a, b, _CMP_LT_OQ));
#elif FLOATING
    return TO_INTS(_mm_cmplt_pd(a, b));
#else /* the comparison is signed */
    vec sign = splat(BY_LANE(0x8000u, 0x80000000u, 0, 0));
    return SIGNED(cmpgt)(WHOLE(xor)(b, sign), WHOLE(xor)(a, sign));
#endif
}
PRIMITIVE mask equal(vec a, vec b) {
#if FLOATING && BITS == 256
    return TO_INTS(_mm256_cmp_pd(a, b, _CMP_EQ_OQ));
#else
    return TO_INTS(SIGNED(cmpeq)(a, b));
#endif
}
PRIMITIVE uint32_t bits_of(mask m) {
#ifdef LANE_U16
    uint32_t bytes = MM(movemask_epi8)(MM(packs_epi16)(m, WHOLE(setzero)()));
    return (bytes | bytes >> 8) & 0xffff;
#else
    return sizeof(lane_t) == 4 ? MM(movemask_ps)(AS_FLOATS(m)) : MM(movemask_pd)(AS_DOUBLES(m));
#endif
}
PRIMITIVE uint32_t reals_below(reals a, reals b) {
#if BITS == 256
    return _mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_LT_OQ));
#else
    return _mm_movemask_ps(_mm_cmplt_ps(a, b));
#endif
}
#endif

#ifdef LANE_U16
#define add_capped MM(adds_epu16)
#else
#define add_capped add
#endif

#if (defined(LANE_U16) || defined(LANE_U32)) && BITS == 512
#define HAS_SHUFFLES
enum { TABLE = WIDTH };
PRIMITIVE lane_t table_key(int i) { return (lane_t)i; }
PRIMITIVE vec look_up(const lane_t *table, int size, vec keys) {
    (void)size;
    return SIGNED(permutexvar)(keys, load(table));
}
#elif defined(LANE_U32) && BITS == 256
#define HAS_SHUFFLES
enum { TABLE = 2 * WIDTH };
PRIMITIVE lane_t table_key(int i) { return (lane_t)i; }
PRIMITIVE vec look_up(const lane_t *table, int size, vec keys) {
    vec low = _mm256_permutevar8x32_epi32(load(table), keys);
    if (size <= WIDTH) return low;
    vec high = _mm256_permutevar8x32_epi32(load(table + WIDTH), keys);
    return choose(_mm256_cmpgt_epi32(keys, splat(WIDTH - 1)), high, low);
}
#elif defined(LANE_U16) || defined(LANE_U32)
#define HAS_SHUFFLES
enum { TABLE = 2 * STRIP };
/* A key numbers the bytes of its entry. A shuffle gives 0 for a number whose top bit is set. */
PRIMITIVE lane_t table_key(int i) { return (lane_t)BY_LANE(0x0100 + 0x0202 * i, 0x03020100 + 0x04040404 * i, , ); }
PRIMITIVE vec shuffle_block(const lane_t *block, vec keys) {
    __m128i bytes = _mm_loadu_si128((const __m128i *)block);
#if BITS == 256
    return _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(bytes), keys);
#else
    return _mm_shuffle_epi8(bytes, keys);
#endif
}
PRIMITIVE vec look_up(const lane_t *table, int size, vec keys) {
    if (size <= STRIP) return shuffle_block(table, keys);
    return WHOLE(or)(shuffle_block(table, MM(add_epi8)(keys, MM(set1_epi8)(0x70))),
                     shuffle_block(table + STRIP, MM(sub_epi8)(keys, MM(set1_epi8)(16))));
}
#endif

PRIMITIVE uint32_t words_with_bit(const uint32_t *words, int bit) {
    uint32_t found = 0;
    for (int i = 0; i < 32; i += REAL_WIDTH) {
        ints chunk = WHOLE(loadu)((const ints *)(words + i));
#if BITS == 512
        found |= (uint32_t)_mm512_test_epi32_mask(chunk, _mm512_set1_epi32(1u << bit)) << i;
#else
        found |= (uint32_t)MM(movemask_ps)(AS_FLOATS(MM(sll_epi32)(chunk, _mm_cvtsi32_si128(31 - bit)))) << i;
#endif
    }
    return found;
}

#if BITS >= 256
#define HAS_NARROW_EIGHTS
/* For n >= 8. The last eight may overlap those before. A shift by 64 or more gives 0. */
PRIMITIVE uint64_t narrow_eights(uint32_t *out, const int64_t *jobs, size_t n, int64_t first) {
    __m256i one = _mm256_set1_epi64x(1), least = _mm256_set1_epi64x(first);
    __m256i bits = _mm256_setzero_si256();
    for (size_t next = 0; next < n; next += 8) {
        size_t i = next + 8 <= n ? next : n - 8;
        __m256i low = _mm256_loadu_si256((const __m256i *)(jobs + i));
        __m256i high = _mm256_loadu_si256((const __m256i *)(jobs + i + 4));
        __m256 evens = _mm256_shuffle_ps(_mm256_castsi256_ps(low), _mm256_castsi256_ps(high), 0x88);
        _mm256_storeu_si256((__m256i *)(out + i), _mm256_permute4x64_epi64(_mm256_castps_si256(evens), 0xd8));
        bits = _mm256_or_si256(bits, _mm256_or_si256(_mm256_sllv_epi64(one, _mm256_sub_epi64(low, least)),
                                                     _mm256_sllv_epi64(one, _mm256_sub_epi64(high, least))));
    }
    __m128i half = _mm_or_si128(_mm256_castsi256_si128(bits), _mm256_extracti128_si256(bits, 1));
    return (uint64_t)_mm_cvtsi128_si64(_mm_or_si128(half, _mm_unpackhi_epi64(half, half)));
}
#endif

#if BITS == 512
#define INSERT _mm512_inserti32x4
#define JOIN(part) FROM_INTS(INSERT(INSERT(INSERT(_mm512_castsi128_si512(part(0)), part(1), 1), part(2), 2), part(3), 3))
#elif BITS == 256
#define JOIN(part) FROM_INTS(_mm256_inserti128_si256(_mm256_castsi128_si256(part(0)), part(1), 1))
#else
#define JOIN(part) FROM_INTS(part(0))
#endif
PRIMITIVE vec load_blocks(const lane_t *table, const int32_t *rows) {
#define BLOCK(b) _mm_loadu_si128((const __m128i *)table + (uint32_t)rows[b * STRIP])
    return JOIN(BLOCK);
}

/* An address cannot scale its index by 16, so two jobs share one load and one shift. */
PRIMITIVE __m128i job_block(const lane_t *table, const int32_t *jobs, size_t i) {
    uint64_t two;
    memcpy(&two, jobs + i / 2 * 2, 8);
    return _mm_loadu_si128((const __m128i *)((const char *)table + (uint32_t)(two * 16 >> i % 2 * 32)));
}
PRIMITIVE vec load_job_blocks(const lane_t *table, const int32_t *jobs, size_t i) {
#define JOB_BLOCK(b) job_block(table, jobs, i + b * STRIP)
    return JOIN(JOB_BLOCK);
}

/* GCC sees a vector and its cast to the lanes' type as two values, and a loop would copy one. */
PRIMITIVE vec carried(vec v) {
#ifdef __GNUC__
    __asm__("" : "+v"(v));
#endif
    return v;
}

#if defined(LANE_U16) || defined(LANE_U32)
/* Each pair of lanes is summed as one wide number; taking off the odd lane leaves the even. */
typedef struct { ints pairs, odd; } sums;
PRIMITIVE sums no_sums(void) { sums s = {WHOLE(setzero)(), WHOLE(setzero)()}; return s; }
PRIMITIVE void accumulate(sums *s, vec v) {
    s->pairs = MM(BY_LANE(add_epi32, add_epi64, , ))(s->pairs, v);
    s->odd = BY_LANE(MM(add_epi32)(s->odd, MM(srli_epi32)(v, 16)), MM(add_epi64)(s->odd, MM(srli_epi64)(v, 32)), , );
}
PRIMITIVE void accumulate_product(sums *s, vec a, vec b) {
#ifdef LANE_U16
    ints high = weigh(a, b);
    accumulate(s, mul(a, b));
    s->pairs = MM(add_epi32)(s->pairs, MM(slli_epi32)(high, 16));
    s->odd = MM(add_epi32)(s->odd, common_bits(high, MM(set1_epi32)(~0xffff)));
#else
    ints odd = MM(mul_epu32)(MM(srli_epi64)(a, 32), MM(srli_epi64)(b, 32));
    s->pairs = MM(add_epi64)(s->pairs, MM(add_epi64)(MM(mul_epu32)(a, b), MM(slli_epi64)(odd, 32)));
    s->odd = MM(add_epi64)(s->odd, odd);
#endif
}
PRIMITIVE void store_sums(total_t *out, sums s) {
    BY_LANE(uint32_t, uint64_t, , ) pairs[WIDTH / 2], odd[WIDTH / 2];
    WHOLE(storeu)((ints *)pairs, s.pairs);
    WHOLE(storeu)((ints *)odd, s.odd);
    for (int i = 0; i < WIDTH / 2; i++) {
        out[2 * i] = pairs[i] - (odd[i] << 8 * sizeof(lane_t));
        out[2 * i + 1] = odd[i];
    }
}
#else
typedef vec sums;
PRIMITIVE sums no_sums(void) { return splat(0); }
PRIMITIVE void accumulate(sums *s, vec v) { *s = add(*s, v); }
PRIMITIVE void accumulate_product(sums *s, vec a, vec b) {
#if FLOATING
    accumulate(s, mul(a, b));
#else /* from 32-bit halves */
    vec crossed = add(MM(mul_epu32)(MM(srli_epi64)(a, 32), b), MM(mul_epu32)(a, MM(srli_epi64)(b, 32)));
    accumulate(s, add(MM(mul_epu32)(a, b), MM(slli_epi64)(crossed, 32)));
#endif
}
PRIMITIVE void store_sums(total_t *out, sums s) { store(out, s); }
#endif

PRIMITIVE reals load_reals(const float *p) { return MM(loadu_ps)(p); }
PRIMITIVE void store_reals(float *p, reals v) { MM(storeu_ps)(p, v); }
PRIMITIVE reals splat_real(float x) { return MM(set1_ps)(x); }
PRIMITIVE reals add_reals(reals a, reals b) { return MM(add_ps)(a, b); }
PRIMITIVE reals sub_reals(reals a, reals b) { return MM(sub_ps)(a, b); }
PRIMITIVE reals max_reals(reals a, reals b) { return MM(max_ps)(a, b); }
PRIMITIVE reals mul_reals(reals a, reals b) { return MM(mul_ps)(a, b); }
PRIMITIVE reals div_reals(reals a, reals b) { return MM(div_ps)(a, b); }
PRIMITIVE reals keep_reals(uint32_t bits, reals v) {
#if BITS == 512
    return _mm512_maskz_mov_ps((__mmask16)bits, v);
#else
    static const uint32_t powers[8] = {1, 2, 4, 8, 16, 32, 64, 128};
    ints lane_bits = WHOLE(loadu)((const ints *)powers);
    ints chosen = WHOLE(and)(MM(set1_epi32)(bits), lane_bits);
    return MM(and_ps)(v, AS_FLOATS(MM(cmpeq_epi32)(chosen, lane_bits)));
#endif
}
PRIMITIVE reals to_reals(const lane_t *p) {
#if defined(LANE_U16) && BITS == 512
    return _mm512_cvtepi32_ps(_mm512_cvtepu16_epi32(_mm256_loadu_si256((const __m256i *)p)));
#elif defined(LANE_U16) && BITS == 256
    return _mm256_cvtepi32_ps(_mm256_cvtepu16_epi32(_mm_loadu_si128((const __m128i *)p)));
#elif defined(LANE_U16)
    return _mm_cvtepi32_ps(_mm_cvtepu16_epi32(_mm_loadl_epi64((const __m128i *)p)));
#elif defined(LANE_U32)
    return MM(cvtepi32_ps)(load(p));
#else
    float narrow[REAL_WIDTH];
    for (int i = 0; i < REAL_WIDTH; i++) narrow[i] = (float)p[i];
    return load_reals(narrow);
#endif
}
