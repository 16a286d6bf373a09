/* Vector primitives. This header and the three that it chooses from hold every intrinsic.
 *
 * A kernel is compiled once per instruction set and lane type. The build defines LANE_U16,
 * LANE_U32, LANE_I64 or LANE_F64, and ISA_AVX512, ISA_AVX2 or neither (the baseline: SSE4.2,
 * NEON, or plain C). lanes.pxd says what each primitive means. All are exact, or round as
 * IEEE 754 prescribes, so that no result depends on the instruction set.
 */
#ifndef PGOMEA_LANES_H
#define PGOMEA_LANES_H

#include <float.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef _MSC_VER
#define PRIMITIVE static __forceinline
#define UNROLLED
#else
#define PRIMITIVE static inline __attribute__((always_inline, unused))
#define UNROLLED _Pragma("GCC unroll 8") /* with 512 bits, GCC finds some bodies too long */
#endif
#define PASTE_(a, b) a##b
#define PASTE(a, b) PASTE_(a, b)

#if defined(LANE_U16)
typedef uint16_t lane_t;
typedef uint32_t spread_t; /* x86 broadcasts 32 bits in the load unit, but not 16 */
#define BY_LANE(u16, u32, i64, f64) u16
#elif defined(LANE_U32)
typedef uint32_t lane_t;
typedef uint32_t spread_t;
#define BY_LANE(u16, u32, i64, f64) u32
#elif defined(LANE_I64)
typedef int64_t lane_t;
typedef int64_t spread_t;
#define BY_LANE(u16, u32, i64, f64) i64
#else
typedef double lane_t;
typedef double spread_t;
#define BY_LANE(u16, u32, i64, f64) f64
#endif
typedef BY_LANE(int64_t, int64_t, int64_t, double) total_t;
#define LANE_MAX BY_LANE(UINT16_MAX, UINT32_MAX, INT64_MAX, DBL_MAX)
#define FLOATING BY_LANE(0, 0, 0, 1)

PRIMITIVE spread_t spread(lane_t x) { return BY_LANE(x * 0x10001u, x, x, x); }

#if !defined(ISA_PLAIN) && (defined(__x86_64__) || defined(_M_X64))
#include "x86.h"
#elif !defined(ISA_PLAIN) && (defined(__aarch64__) || defined(_M_ARM64))
#include "neon.h"
#else
#include "plain.h"
#endif

PRIMITIVE vec low_half(vec v) { return common_bits(v, splat(BY_LANE(0xff, 0xffff, 0xffffffff, 0))); }

PRIMITIVE vec gather(const lane_t *table, vec places) {
    lane_t found[WIDTH];
    store(found, places);
    for (int i = 0; i < WIDTH; i++) found[i] = table[(ptrdiff_t)found[i]];
    return load(found);
}

#ifndef HAS_SHUFFLES
enum { TABLE = 1 };
PRIMITIVE lane_t table_key(int i) { return (lane_t)i; }
PRIMITIVE vec look_up(const lane_t *table, int size, vec keys) { (void)size; return gather(table, keys); }
#endif

/* Interleaving the two halves log2(STRIP) times transposes each 128-bit block. */
PRIMITIVE void transpose(vec *v) {
    for (int round = 1; round < STRIP; round *= 2) {
        vec mixed[STRIP + 1];
        for (int i = 0; i < STRIP / 2; i++) {
            mixed[2 * i] = zip_low(v[i], v[i + STRIP / 2]);
            mixed[2 * i + 1] = zip_high(v[i], v[i + STRIP / 2]);
        }
        for (int i = 0; i < STRIP; i++) v[i] = mixed[i];
    }
}

PRIMITIVE void load_rows(vec *out, const lane_t *table, const int32_t *rows) {
    vec block[STRIP]; /* apart from `out`, so that it stays in registers */
    UNROLLED for (int i = 0; i < STRIP; i++) block[i] = load_blocks(table, rows + i);
    transpose(block);
    for (int i = 0; i < STRIP; i++) out[i] = block[i];
}

PRIMITIVE void load_job_rows(vec *out, const lane_t *table, const int32_t *jobs) {
    UNROLLED for (size_t i = 0; i < STRIP; i++) out[i] = load_job_blocks(table, jobs, i);
    transpose(out);
}

PRIMITIVE uint64_t narrow_jobs(uint32_t *out, const int64_t *jobs, size_t n, int64_t first) {
#ifdef HAS_NARROW_EIGHTS
    if (n >= 8) return narrow_eights(out, jobs, n, first);
#endif
    uint64_t bits = 0;
    for (size_t i = 0; i < n; i++) {
        uint64_t place = (uint64_t)jobs[i] - (uint64_t)first;
        out[i] = (uint32_t)jobs[i];
        bits |= (uint64_t)(place < 64) << (place & 63);
    }
    return bits;
}

#endif
