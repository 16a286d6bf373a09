#include <stdint.h>
#ifdef _MSC_VER
#include <intrin.h>
#endif

/* How many of baseline, AVX2 and AVX-512 both the CPU and the operating system support. */
#if defined(__x86_64__) || defined(_M_X64)
#ifdef _MSC_VER
#define read_cpuid(leaf, r) __cpuidex((int *)r, leaf, 0)
#define saved_registers() _xgetbv(0)
#else
#include <cpuid.h>
#define read_cpuid(leaf, r) __cpuid_count(leaf, 0, r[0], r[1], r[2], r[3])
static inline uint32_t saved_registers(void) {
    uint32_t low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
}
#endif
#define HAS_ALL(word, bits) (((word) & (bits)) == (bits))
#ifdef __APPLE__
#include <stdio.h>
#include <sys/sysctl.h>
/* macOS turns AVX-512 on for a thread at its first use, so XCR0 does not show it beforehand.
   Before Darwin 21.3 (macOS 12.2), a signal could clobber the mask registers. */
static inline int system_saves_avx512(void) {
    char release[64] = "";
    int offered = 0, major = 0, minor = 0;
    size_t size = sizeof offered, length = sizeof release - 1;
    if (sysctlbyname("hw.optional.avx512f", &offered, &size, NULL, 0)) return 0;
    if (sysctlbyname("kern.osrelease", release, &length, NULL, 0)) return 0;
    sscanf(release, "%d.%d", &major, &minor);
    return offered && (major > 21 || (major == 21 && minor >= 3));
}
#else
#define system_saves_avx512() HAS_ALL(saved_registers(), 0xe6)
#endif
static inline int supported_levels(void) {
    const uint32_t sse42_popcnt = 1u << 20 | 1u << 23, xsave_avx = 1u << 27 | 1u << 28;
    const uint32_t bmi_avx2 = 1u << 3 | 1u << 5 | 1u << 8;
    const uint32_t avx512_f_dq_bw_vl = 1u << 16 | 1u << 17 | 1u << 30 | 1u << 31;
    uint32_t top[4], basic[4], extended[4];
    read_cpuid(0, top);
    read_cpuid(1, basic);
    if (!HAS_ALL(basic[2], sse42_popcnt)) return 0;
    if (top[0] < 7 || !HAS_ALL(basic[2], xsave_avx) || !HAS_ALL(saved_registers(), 0x06)) return 1;
    read_cpuid(7, extended);
    if (!HAS_ALL(extended[1], bmi_avx2)) return 1;
    return HAS_ALL(extended[1], avx512_f_dq_bw_vl) && system_saves_avx512() ? 3 : 2;
}
#else
static inline int supported_levels(void) { return 1; }
#endif
