"""Turns a batch of random keys into orders with a sorting network, one order per lane.

A key and its job share a word, so the network only takes minima and maxima.
"""

from libc.stdint cimport int32_t, int64_t, uint32_t

from pgomea.engine._base cimport BATCH, first_lanes, job_t
from pgomea.gomea._keys cimport Decoder
from pgomea.simd.lanes cimport (
    FLOATING, LANE_MAX, WIDTH, add, common_bits, lane_t, load, order_pair, splat, store, vec,
)

cdef enum:
    WIDE_JOB_BITS = 16

cdef enum:
    SORT, MERGE, CLEAN  # the kinds of step, as in decoding.py


cdef class SortingNetwork(Decoder):
    """Doubles have room for a whole key and a job; 32-bit words give the job the key's low bits."""

    cdef const int32_t* steps
    cdef int n_steps
    cdef lane_t* words

    def __init__(self, int n, steps):
        super().__init__(n, 0 if FLOATING else (<object>(n - 1)).bit_length())
        self.steps = <int32_t*>self.scratch.hold(steps)
        self.n_steps = len(steps)
        self.words = <lane_t*>self.scratch.zeros((n + 1) * sizeof(vec))
        # Steps that reach past the last job meet this row, which stays on top.
        store(self.words + n * WIDTH, splat(LANE_MAX))

    cdef void decode(self, const int32_t* keys, uint32_t lanes, job_t* batch) noexcept nogil:
        cdef int first = 0
        while first < BATCH:
            if (lanes >> first) & first_lanes(WIDTH):
                _pack(self.words, keys + first, self.n)
                _sort(self.words, self.steps, self.n_steps)
                _unpack(self.words, batch + first, self.n, self.job_bits)
            first += WIDTH


cdef inline void _pack(lane_t* words, const int32_t* keys, int n) noexcept nogil:
    cdef int job, lane
    for job in range(n):
        if FLOATING:
            for lane in range(WIDTH):
                words[lane] = <lane_t>keys[lane] * (1 << WIDE_JOB_BITS) + job
        else:
            store(words, add(load(<const lane_t*>keys), splat(job)))
        words += WIDTH
        keys += BATCH


cdef inline void _unpack(const lane_t* words, job_t* batch, int n, int job_bits) noexcept nogil:
    cdef int lane
    for _ in range(n):
        if FLOATING:
            for lane in range(WIDTH):
                batch[lane] = <int64_t>words[lane] & ((1 << WIDE_JOB_BITS) - 1)
        else:
            store(<lane_t*>batch, common_bits(load(words), splat((1 << job_bits) - 1)))
        words += WIDTH
        batch += BATCH


cdef inline void _sort(lane_t* words, const int32_t* steps, int n_steps) noexcept nogil:
    """Each step is a kind and eight rows, which it orders in registers."""
    cdef vec v[8]
    cdef lane_t* rows[8]
    cdef int i
    for _ in range(n_steps):
        for i in range(8):
            rows[i] = words + <size_t><uint32_t>steps[1 + i] * WIDTH
            v[i] = load(rows[i])
        if steps[0] == CLEAN:
            _clean(v)
        else:
            if steps[0] == SORT:
                _sort_four(v)
                _sort_four(v + 4)
            _merge_fours(v)
        for i in range(8):
            store(rows[i], v[i])
        steps += 9


cdef inline void _sort_four(vec* v) noexcept nogil:
    order_pair(v, v + 1)
    order_pair(v + 2, v + 3)
    order_pair(v, v + 2)
    order_pair(v + 1, v + 3)
    order_pair(v + 1, v + 2)


cdef inline void _merge_fours(vec* v) noexcept nogil:
    """Batcher's odd-even merge."""
    cdef int i
    for i in range(4):
        order_pair(v + i, v + i + 4)
    order_pair(v + 2, v + 4)
    order_pair(v + 3, v + 5)
    for i in range(1, 7, 2):
        order_pair(v + i, v + i + 1)


cdef inline void _clean(vec* v) noexcept nogil:
    """Sort eight words that rise and then fall."""
    cdef int i
    for i in range(4):
        order_pair(v + i, v + i + 4)
    for i in range(2):
        order_pair(v + i, v + i + 2)
        order_pair(v + i + 4, v + i + 6)
    for i in range(0, 8, 2):
        order_pair(v + i, v + i + 1)
