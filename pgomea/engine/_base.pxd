# Types and small tools that every compiled module shares.

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memcpy

ctypedef int32_t job_t

# A value as the searches see it: an integer as it is, a double by a code of the same order.
ctypedef int64_t score_t

# Orders are evaluated BATCH at a time, position by position: batch[position * BATCH + lane].
# The size belongs to the algorithms and not to the vectors, so that every CPU takes one path.
cdef enum:
    BATCH = 32

cdef extern from "engine/platform.h" nogil:
    const int64_t WORST "INT64_MAX"
    double clock_seconds()
    int lowest_bit(uint32_t bits)
    int count_bits(uint32_t bits)


cdef class Scratch:
    cdef list arrays, fenced
    cdef void* blocks  # the small ones, each of which starts with a pointer to the one before

    cdef void* zeros(self, size_t size) except NULL
    cdef object aligned(self, array)
    cdef object _padded(self, size_t size)
    cdef void* hold(self, array) except NULL


cdef object order_array(const job_t* order, int length, int stride)


cdef inline score_t encode_double(double value) noexcept nogil:
    cdef int64_t bits
    value += 0.0  # minus zero equals zero
    memcpy(&bits, &value, 8)
    return bits if bits >= 0 else bits ^ WORST


cdef inline double decode_double(score_t score) noexcept nogil:
    cdef int64_t bits = score if score >= 0 else score ^ WORST
    cdef double value
    memcpy(&value, &bits, 8)
    return value


cdef inline uint32_t first_lanes(int count) noexcept nogil:
    """The bits of the first `count` lanes, for any count."""
    return <uint32_t>((<uint64_t>1 << max(0, min(count, <int>BATCH))) - 1)


cdef inline int round_up(int count, int step) noexcept nogil:
    return (count + step - 1) // step * step


cdef inline uint64_t random_bits(uint64_t* state) noexcept nogil:
    """SplitMix64 (Steele, Lea and Flood, 2014)."""
    state[0] += 0x9e3779b97f4a7c15ULL
    cdef uint64_t bits = state[0]
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9ULL
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebULL
    return bits ^ (bits >> 31)


cdef inline int random_below(uint64_t* state, uint32_t bound) noexcept nogil:
    return <int>(((random_bits(state) >> 32) * bound) >> 32)


cdef inline double random_fraction(uint64_t* state) noexcept nogil:
    return <int64_t>(random_bits(state) >> 11) * (1.0 / 9007199254740992.0)


cdef inline job_t draw_next(uint64_t* state, job_t* items, int drawn, int count) noexcept nogil:
    """One step of a Fisher-Yates shuffle: move a random undrawn item to `items[drawn]`."""
    cdef int pick = drawn + random_below(state, count - drawn)
    items[drawn], items[pick] = items[pick], items[drawn]
    return items[drawn]
