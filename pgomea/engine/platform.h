/* What differs between compilers and systems: the clock, bit counts and sanitizers. */
#ifndef PGOMEA_PLATFORM_H
#define PGOMEA_PLATFORM_H

#include <stdint.h>

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
static inline double clock_seconds(void) {
    LARGE_INTEGER ticks, rate;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&rate);
    return (double)ticks.QuadPart / (double)rate.QuadPart;
}
#else
#include <time.h>
static inline double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
#endif

#ifdef _MSC_VER
#include <intrin.h>
static inline int lowest_bit(uint32_t bits) {
    unsigned long index;
    _BitScanForward(&index, bits);
    return (int)index;
}
static inline int count_bits(uint32_t bits) {
    bits -= bits >> 1 & 0x55555555;
    bits = (bits & 0x33333333) + (bits >> 2 & 0x33333333);
    return ((bits + (bits >> 4)) & 0x0f0f0f0f) * 0x01010101 >> 24;
}
#else
#define lowest_bit __builtin_ctz
#define count_bits __builtin_popcount
#endif

/* Under AddressSanitizer, the padding that aligns a buffer is out of bounds too. */
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#define fence __asan_poison_memory_region
#define unfence __asan_unpoison_memory_region
#define HAS_FENCES 1
#else
#define fence(start, size) ((void)0)
#define unfence(start, size) ((void)0)
#define HAS_FENCES 0
#endif

#endif
