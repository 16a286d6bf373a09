"""Turns a batch of random keys into orders with a sorting network, one order per lane.

A key and its job share a word, so the network only takes minima and maxima. Words of 32 bits are
sorted in the batch itself: the first steps add the jobs, and the last takes the keys off.
decoding.py explains the steps.
"""

from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t

from pgomea.engine._base cimport BATCH, first_lanes, job_t
from pgomea.gomea._keys cimport KEY_BITS, Decoder
from pgomea.simd.lanes cimport (
    FLOATING, LANE_MAX, WIDTH, add, carried, common_bits, lane_t, load, order_pair, splat, store,
    vec,
)

cdef enum:
    WIDE_JOB_BITS = 16

cdef enum:  # the kinds of step, as in decoding.py
    SORT, MERGE_2, MERGE_4, SWEEP_2, SWEEP_4

cdef struct Step:
    int32_t kind, first, stride, count

# A step's rows in one vector of lanes. Those from `count` on are taken to hold the highest word.
cdef struct Rows:
    lane_t* words
    size_t stride, count


cdef class SortingNetwork(Decoder):
    """Doubles have room for a whole key and a job; 32-bit words give the job the key's low bits."""

    cdef const Step* steps
    cdef int n_steps
    cdef lane_t* words  # doubles: one vector for each row

    def __init__(self, int n, steps):
        super().__init__(n, 0 if FLOATING else (<object>(n - 1)).bit_length())
        self.steps = <Step*>self.scratch.hold(steps)
        self.n_steps = len(steps)
        if FLOATING:
            self.words = <lane_t*>self.scratch.zeros(n * sizeof(vec))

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
            used += WIDTH
        self._sort(<const lane_t*>keys, <lane_t*>batch, used)

    cdef void _sort(self, const lane_t* keys, lane_t* words, size_t lanes) noexcept nogil:
        """Each kind and size of step has a loop of its own, in which its rows are registers."""
        cdef const Step* step = self.steps
        cdef const Step* last = step + self.n_steps - 1
        cdef uint16_t job_mask = (1 << self.job_bits) - 1
        cdef Rows rows
        while step <= last:
            rows = Rows(words + step.first * _pitch(), step.stride * _pitch(), step.count)
            if step.kind == SORT:
                if step.count <= 4:
                    _sort_keys(rows, lanes, keys, step.first, 4)
                elif step.count <= 8:
                    _sort_keys(rows, lanes, keys, step.first, 8)
                elif step.count <= 12:
                    _sort_keys(rows, lanes, keys, step.first, 12)
                else:
                    _sort_keys(rows, lanes, keys, step.first, 16)
            elif step.kind == MERGE_2:
                if step.count <= 12:
                    _merge(rows, lanes, 2, 12)
                else:
                    _merge(rows, lanes, 2, 16)
            elif step.kind == MERGE_4:
                if step.count <= 8:
                    _merge(rows, lanes, 4, 8)
                elif step.count <= 12:
                    _merge(rows, lanes, 4, 12)
                else:
                    _merge(rows, lanes, 4, 16)
            elif step.kind == SWEEP_2:
                if step == last and not FLOATING:
                    _sweep_2(rows, lanes, job_mask)
                else:
                    _sweep_2(rows, lanes, LANE_MAX)
            elif step == last and not FLOATING:
                _sweep_4(rows, lanes, job_mask)
            else:
                _sweep_4(rows, lanes, LANE_MAX)
            step += 1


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


cdef inline vec _get(Rows rows, size_t i, bint certain) noexcept nogil:
    """The row need not exist, unless that is `certain`."""
    if certain or i < rows.count:
        return carried(load(rows.words + i * rows.stride))
    return splat(LANE_MAX if FLOATING else <lane_t>(1u << KEY_BITS))


cdef inline void _put(Rows rows, size_t i, bint certain, vec v, lane_t kept_bits) noexcept nogil:
    if not FLOATING and kept_bits != LANE_MAX:
        v = common_bits(v, splat(kept_bits))
    if certain or i < rows.count:
        store(rows.words + i * rows.stride, v)


cdef inline void _sort_keys(Rows rows, size_t lanes, const lane_t* keys, size_t first_job,
                            int size) noexcept nogil:
    """`size` is the count of rows, rounded up to a multiple of four."""
    cdef Rows source = Rows(<lane_t*>keys + first_job * _pitch(), _pitch(), rows.count)
    cdef lane_t* end = rows.words + lanes
    cdef vec v[16]
    cdef vec job
    cdef int i
    rows.stride = _pitch()
    while rows.words < end:
        job = splat(first_job)
        for i in range(4):
            job = _sort_four_keys(v, source, 4 * i, job, size)
        _merge_fours(rows, v, size)
        rows.words += WIDTH
        source.words += WIDTH


cdef inline vec _sort_four_keys(vec* v, Rows keys, int first, vec job, int size) noexcept nogil:
    """Returns the job after the four."""
    cdef int i
    for i in range(first, min(first + 4, size)):
        v[i] = _get(keys, i, i < size - 3)
        if not FLOATING:
            v[i], job = add(v[i], job), add(job, splat(1))
    _sort_four(v + first, 1, size - first)
    return job


cdef inline void _merge(Rows rows, size_t lanes, int runs, int size) noexcept nogil:
    cdef lane_t* end = rows.words + lanes
    cdef vec v[16]
    cdef int i
    while rows.words < end:
        for i in range(size):
            v[i] = _get(rows, i, i < size - 4)
        if runs == 2:
            _merge_eights(rows, v, size)
        else:
            _merge_fours(rows, v, size)
        rows.words += WIDTH


cdef inline void _sweep_2(Rows rows, size_t lanes, lane_t kept_bits) noexcept nogil:
    """The last three layers of `_merge_eights`, for any number of rows. v[i] is row `at + i`."""
    cdef lane_t* end = rows.words + lanes
    cdef vec v[12]
    cdef size_t at, i
    while rows.words < end:
        _put(rows, 0, True, _get(rows, 0, True), kept_bits)
        for i in range(1, 4):
            v[i] = _get(rows, i, False)
        at = 0
        while at + 11 < rows.count:
            _slide_by_eight(rows, at, True, v, kept_bits)
            at += 8
        while at + 1 < rows.count:
            _slide_by_eight(rows, at, False, v, kept_bits)
            at += 8
        rows.words += WIDTH


cdef inline void _slide_by_eight(Rows rows, size_t at, bint certain, vec* v,
                                 lane_t kept_bits) noexcept nogil:
    """Finish rows 1 to 8, two at a time, with one comparison from each layer."""
    cdef size_t i, middle, low
    for i in range(4, 8):
        middle, low = i - 2 if i < 6 else i, 2 * i - 7
        v[i], v[i + 4] = _get(rows, at + i, certain), _get(rows, at + i + 4, certain)
        order_pair(v + i, v + i + 4)
        order_pair(v + middle, v + middle + 2)
        order_pair(v + low, v + low + 1)
        _put(rows, at + low, certain, v[low], kept_bits)
        _put(rows, at + low + 1, certain, v[low + 1], kept_bits)
    v[1], v[2], v[3] = carried(v[9]), carried(v[10]), carried(v[11])


cdef inline void _sweep_4(Rows rows, size_t lanes, lane_t kept_bits) noexcept nogil:
    """The last four layers of `_merge_fours`, for any number of rows. v[i] is row `at + i`."""
    cdef lane_t* end = rows.words + lanes
    cdef vec v[14]
    cdef size_t at, i
    while rows.words < end:
        for i in range(10):
            v[i] = _get(rows, i, True)
        order_pair(v + 2, v + 8)
        order_pair(v + 3, v + 9)
        order_pair(v + 1, v + 4)
        order_pair(v + 5, v + 8)
        order_pair(v + 2, v + 4)
        order_pair(v + 1, v + 2)
        for i in range(3):
            _put(rows, i, True, v[i], kept_bits)
        at = 0
        while at + 13 < rows.count:
            _slide_by_four(rows, at, True, v, kept_bits)
            at += 4
        while at + 3 < rows.count:
            _slide_by_four(rows, at, False, v, kept_bits)
            at += 4
        rows.words += WIDTH


cdef inline void _slide_by_four(Rows rows, size_t at, bint certain, vec* v,
                                lane_t kept_bits) noexcept nogil:
    """Finish rows 3 to 6, and then start on those that take over their registers."""
    cdef size_t i
    v[6], v[12] = _get(rows, at + 6, certain), _get(rows, at + 12, certain)
    order_pair(v + 6, v + 12)
    order_pair(v + 3, v + 6)
    order_pair(v + 3, v + 5)
    order_pair(v + 3, v + 4)
    order_pair(v + 6, v + 8)
    order_pair(v + 5, v + 6)
    for i in range(3, 7):
        _put(rows, at + i, certain, v[i], kept_bits)
    order_pair(v + 9, v + 12)
    v[7], v[13] = _get(rows, at + 7, certain), _get(rows, at + 13, certain)
    order_pair(v + 7, v + 13)
    v[3], v[4], v[5] = carried(v[7]), carried(v[8]), carried(v[9])
    v[8], v[9] = carried(v[12]), carried(v[13])


cdef inline void _order(vec* v, int low, int high, int size) noexcept nogil:
    """Rows from `size` on would hold the highest word, so they need no comparing."""
    if high < size:
        order_pair(v + low, v + high)


cdef inline void _sort_four(vec* v, int step, int size) noexcept nogil:
    _order(v, 0, step, size)
    _order(v, 2 * step, 3 * step, size)
    _order(v, 0, 2 * step, size)
    _order(v, step, 3 * step, size)
    _order(v, step, 2 * step, size)


cdef inline void _merge_fours(Rows rows, vec* v, int size) noexcept nogil:
    """Van Voorhis's merge of four runs of four. The first row goes early, to free a register."""
    cdef int i
    for i in range(4):
        _sort_four(v + i, 4, size - i)
        if i == 0:
            _put(rows, 0, True, v[0], LANE_MAX)
    _layer(v, 2, 6, size)
    _layer(v, 1, 3, size)
    _layer(v, 2, 2, size)
    _layer(v + 2, 1, 1, min(size, 14) - 2)
    for i in range(1, size):
        _put(rows, i, i < size - 4, v[i], LANE_MAX)


cdef inline void _merge_eights(Rows rows, vec* v, int size) noexcept nogil:
    """Batcher's odd-even merge of two runs of eight."""
    cdef int i
    for i in range(8):
        _order(v, i, i + 8, size)
        if i == 0:
            _put(rows, 0, True, v[0], LANE_MAX)
    _layer(v, 4, 4, size)
    _layer(v, 2, 2, size)
    _layer(v, 1, 1, size)
    for i in range(1, size):
        _put(rows, i, i < size - 4, v[i], LANE_MAX)


cdef inline void _layer(vec* v, int bit, int distance, int size) noexcept nogil:
    """Order each row whose number has the bit with the row at that distance."""
    cdef int i
    for i in range(15):
        if i & bit:
            _order(v, i, i + distance, size)
