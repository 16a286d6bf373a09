from libc.stdint cimport int32_t, uint32_t, uint64_t

from pgomea.engine._base cimport Scratch, job_t

# Random keys are integers below 2**KEY_BITS, so that their differences fit in 32 bits.
cdef enum:
    KEY_BITS = 31


cdef inline int position_shift(int n) noexcept nogil:
    """The most by which positions can be shifted left and still be keys."""
    cdef int shift = KEY_BITS - 1
    while (n - 1) >> (KEY_BITS - shift):
        shift -= 1
    return shift


cdef class Decoder:
    cdef Scratch scratch
    cdef int n
    cdef readonly int job_bits  # the low bits that every key leaves zero
    cdef public bint positional  # whether keys are positions, shifted by position_shift(n)
    cdef int32_t* columns       # keys as a batch: columns[job * BATCH + lane]
    cdef job_t* orders
    cdef job_t* ranks

    # Sorts each lane's jobs by key, then by number. Chosen per instruction set in _decode.pyx.
    cdef void decode(self, const int32_t* keys, uint32_t lanes, job_t* batch) noexcept nogil
    cdef void decode_rows(self, const int32_t* rows, int count) noexcept nogil
    cdef void refresh_rows(self, int32_t* rows, int count, uint64_t* random) noexcept nogil
    cdef int32_t random_key(self, uint64_t* random) noexcept nogil
    cdef object order_of(self, const int32_t* keys)
    cdef int encode(self, order, int32_t* keys, uint64_t* random) except -1
