"""Turns a batch of random keys into orders with a sorting network, one order per lane.

A key and its job share a word, so the network only takes minima and maxima. Words of 32 bits are
sorted in the batch itself: the first steps add the jobs, and the last take the keys off.
"""

from libc.stdint cimport int32_t, int64_t, uint32_t
from libc.string cimport memcpy

from pgomea.engine._base cimport BATCH, first_lanes, job_t, round_up
from pgomea.gomea._keys cimport KEY_BITS, Decoder
from pgomea.simd.lanes cimport (
    FLOATING, LANE_MAX, WIDTH, add, common_bits, lane_t, load, order_pair, splat, store, vec,
)

cdef enum:
    WIDE_JOB_BITS = 16

cdef enum:  # the kinds of step, as in decoding.py
    SORT_8, SORT_16, MERGE, CLEAN, CLEAN_FOURS, CLEAN_8, CLEAN_16
    LAST = 8


cdef class SortingNetwork(Decoder):
    """Doubles have room for a whole key and a job; 32-bit words give the job the key's low bits."""

    cdef const int32_t* steps
    cdef int n_steps
    cdef lane_t* words  # doubles: one vector for each row
    cdef lane_t* tail   # else: the keys of the last block, padded with higher ones

    def __init__(self, int n, steps):
        super().__init__(n, 0 if FLOATING else (<object>(n - 1)).bit_length())
        self.steps = <int32_t*>self.scratch.hold(steps)
        self.n_steps = len(steps)
        if FLOATING:
            self.words = <lane_t*>self.scratch.zeros((n + 8) * sizeof(vec))
            for cell in range((n + 8) * WIDTH):
                self.words[cell] = LANE_MAX
        else:
            self.tail = <lane_t*>self.scratch.zeros(16 * BATCH * sizeof(lane_t))
            for cell in range(16 * BATCH):
                self.tail[cell] = 1u << KEY_BITS

    cdef void decode(self, const int32_t* keys, uint32_t lanes, job_t* batch) noexcept nogil:
        cdef int n = self.n, used = 0
        if FLOATING:
            while used < BATCH:
                if (lanes >> used) & first_lanes(WIDTH):
                    _pack(self.words, keys + used, n)
                    self._sort(self.words, self.words, WIDTH)
                    _unpack(self.words, batch + used, n)
                used += WIDTH
            return
        while used < BATCH and lanes >> used:
            store(<lane_t*>batch + round_up(n, 8) * BATCH + used, splat(LANE_MAX))
            used += WIDTH
        memcpy(self.tail, keys + n // 16 * 16 * BATCH, n % 16 * BATCH * sizeof(int32_t))
        self._sort(<const lane_t*>keys, <lane_t*>batch, used)

    cdef void _sort(self, const lane_t* keys, lane_t* words, int lanes) noexcept nogil:
        cdef const int32_t* step = self.steps
        cdef lane_t job_mask = (1 << self.job_bits) - 1
        cdef const lane_t* source
        cdef lane_t* rows
        cdef int kind
        for _ in range(self.n_steps):
            kind, rows = step[0], words + step[1] * _pitch()
            if kind == MERGE:
                _apart(words, step + 1, lanes, MERGE)
            elif kind == CLEAN:
                _apart(words, step + 1, lanes, CLEAN)
            elif kind <= SORT_16:
                source = keys + step[1] * _pitch()
                if not FLOATING and step[1] + 16 > self.n:
                    source = self.tail
                if kind == SORT_8:
                    _first(rows, source, step[1], lanes, 8)
                else:
                    _first(rows, source, step[1], lanes, 16)
            elif kind & LAST and not FLOATING:
                _any_together(rows, lanes, kind - LAST, True, job_mask)
            else:
                _any_together(rows, lanes, kind & (LAST - 1), False, 0)
            step += 9


cdef inline size_t _pitch() noexcept nogil:
    """From one row of words to the next."""
    return <size_t>WIDTH if FLOATING else <size_t>BATCH


cdef inline void _pack(lane_t* words, const int32_t* keys, int n) noexcept nogil:
    cdef int job, lane
    for job in range(n):
        for lane in range(WIDTH):
            words[job * WIDTH + lane] = <lane_t>keys[lane] * (1 << WIDE_JOB_BITS) + job
        keys += BATCH


cdef inline void _unpack(const lane_t* words, job_t* batch, int n) noexcept nogil:
    cdef int position, lane
    for position in range(n):
        for lane in range(WIDTH):
            batch[lane] = <int64_t>words[position * WIDTH + lane] & ((1 << WIDE_JOB_BITS) - 1)
        batch += BATCH


cdef inline void _first(lane_t* rows, const lane_t* keys, int first_job, int lanes,
                        int count) noexcept nogil:
    """Sort 8 or 16 consecutive rows of keys into words."""
    cdef vec v[16]
    cdef vec job
    cdef int lane = 0, i
    while lane < lanes:
        job = splat(first_job)
        job = _sort_eight(v, keys + lane, job)
        if count == 16:
            _sort_eight(v + 8, keys + 8 * _pitch() + lane, job)
            _merge_eights(v)
        for i in range(count):
            store(rows + i * _pitch() + lane, v[i])
        lane += WIDTH


cdef inline vec _sort_eight(vec* v, const lane_t* keys, vec job) noexcept nogil:
    """Returns the job after the eight."""
    cdef int i
    for i in range(8):
        v[i] = load(keys + i * _pitch())
        if not FLOATING:
            v[i], job = add(v[i], job), add(job, splat(1))
    _sort_four(v)
    _sort_four(v + 4)
    _merge_fours(v, 1)
    return job


cdef inline void _apart(lane_t* words, const int32_t* rows, int lanes, int kind) noexcept nogil:
    """Order eight rows from anywhere."""
    cdef vec v[8]
    cdef size_t offsets[8]
    cdef lane_t* end = words + lanes
    cdef int i
    for i in range(8):
        offsets[i] = <uint32_t>rows[i] * _pitch()
    while words < end:
        for i in range(8):
            v[i] = load(words + offsets[i])
        if kind == MERGE:
            _merge_fours(v, 1)
        else:
            _clean_eight(v)
        for i in range(8):
            store(words + offsets[i], v[i])
        words += WIDTH


cdef inline void _any_together(lane_t* rows, int lanes, int kind, bint last,
                               lane_t job_mask) noexcept nogil:
    """A loop of its own for each kind."""
    if kind == CLEAN_FOURS:
        _together(rows, lanes, CLEAN_FOURS, last, job_mask)
    elif kind == CLEAN_8:
        _together(rows, lanes, CLEAN_8, last, job_mask)
    else:
        _together(rows, lanes, CLEAN_16, last, job_mask)


cdef inline void _together(lane_t* rows, int lanes, int kind, bint last,
                           lane_t job_mask) noexcept nogil:
    """Sort consecutive rows that rise and then fall."""
    cdef vec v[16]
    cdef lane_t* end = rows + lanes
    cdef int i
    while rows < end:
        for i in range(8):
            v[i] = load(rows + i * _pitch())
            if kind == CLEAN_16:
                v[i + 8] = load(rows + (i + 8) * _pitch())
                order_pair(v + i, v + i + 8)
        if kind == CLEAN_FOURS:
            _clean_fours(v)
        else:
            _clean_eight(v)
        _store_eight(rows, v, last, job_mask)
        if kind == CLEAN_16:
            _clean_eight(v + 8)
            _store_eight(rows + 8 * _pitch(), v + 8, last, job_mask)
        rows += WIDTH


cdef inline void _store_eight(lane_t* rows, const vec* v, bint last,
                              lane_t job_mask) noexcept nogil:
    cdef int i
    for i in range(8):
        store(rows + i * _pitch(), common_bits(v[i], splat(job_mask)) if last else v[i])


cdef inline void _sort_four(vec* v) noexcept nogil:
    order_pair(v, v + 1)
    order_pair(v + 2, v + 3)
    order_pair(v, v + 2)
    order_pair(v + 1, v + 3)
    order_pair(v + 1, v + 2)


cdef inline void _merge_fours(vec* v, int step) noexcept nogil:
    """Batcher's odd-even merge of v[0], v[step], ..."""
    cdef int i
    for i in range(4):
        order_pair(v + i * step, v + (i + 4) * step)
    order_pair(v + 2 * step, v + 4 * step)
    order_pair(v + 3 * step, v + 5 * step)
    for i in range(1, 7, 2):
        order_pair(v + i * step, v + (i + 1) * step)


cdef inline void _merge_eights(vec* v) noexcept nogil:
    cdef int i
    _merge_fours(v, 2)
    _merge_fours(v + 1, 2)
    for i in range(1, 15, 2):
        order_pair(v + i, v + i + 1)


cdef inline void _clean_eight(vec* v) noexcept nogil:
    cdef int i
    for i in range(4):
        order_pair(v + i, v + i + 4)
    _clean_fours(v)


cdef inline void _clean_fours(vec* v) noexcept nogil:
    cdef int i
    for i in range(2):
        order_pair(v + i, v + i + 2)
        order_pair(v + i + 4, v + i + 6)
    for i in range(0, 8, 2):
        order_pair(v + i, v + i + 1)
