"""From rows of jobs to a batch, in vectors. For a small shop this takes as long as evaluating."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memset

from pgomea.engine._base cimport BATCH, Scratch, job_t, round_up
from pgomea.engine._objective cimport Transposer
from pgomea.simd.lanes cimport STRIP, WIDTH, lane_t, load_rows, narrow_jobs, store, vec

cdef enum:
    WORD = 64  # bits
    FEW_JOBS = 3 * WORD  # each word takes a pass, so beyond this a byte for each job is quicker


@cython.final
cdef class VectorTransposer(Transposer):
    cdef Scratch scratch
    cdef size_t n, stride
    cdef uint32_t* rows        # [lane][position], padded to whole strips
    cdef unsigned char* seen   # [lane][job]

    def __init__(self, int n):
        self.n, self.stride, self.scratch = n, round_up(n, STRIP), Scratch()
        self.rows = <uint32_t*>self.scratch.zeros(BATCH * self.stride * sizeof(uint32_t))
        self.seen = <unsigned char*>self.scratch.zeros(BATCH * n)

    cdef bint fill(self, job_t* batch, const int64_t* orders) noexcept nogil:
        if not (self._narrow_few(orders) if self.n <= FEW_JOBS
                else self._narrow_many(<const uint64_t*>orders)):
            return False
        cdef size_t first = 0, position, k, n = self.n
        cdef const lane_t* rows = <lane_t*>self.rows
        cdef int32_t starts[BATCH]  # of each row, in strips
        cdef vec block[8]
        while first < BATCH:
            for k in range(WIDTH):
                starts[k] = (first + k) * self.stride // STRIP
            position = 0
            while position < n:
                load_rows(block, rows + position, starts)
                for k in range(STRIP):
                    store(<lane_t*>batch + (position + k) * BATCH + first, block[k])
                position += STRIP
            first += WIDTH
        return True

    cdef bint _narrow_few(self, const int64_t* jobs) noexcept nogil:
        """Copy to `rows`. The n jobs of a row are a permutation if each of 0 to n - 1 is there."""
        cdef size_t n = self.n, stride = self.stride, first = 0, lane
        cdef uint64_t everyone, missing = 0
        while first < n:
            everyone = <uint64_t>-1 >> (WORD - min(n - first, <size_t>WORD))
            for lane in range(BATCH):
                missing |= everyone & ~narrow_jobs(self.rows + lane * stride, jobs + lane * n, n,
                                                   first)
            first += WORD
        return not missing

    cdef bint _narrow_many(self, const uint64_t* jobs) noexcept nogil:
        """The same with a byte for each job."""
        cdef size_t n = self.n, position
        cdef uint64_t beyond
        cdef unsigned char is_complete = 1
        cdef unsigned char* seen = self.seen
        cdef uint32_t* row = self.rows
        memset(seen, 0, BATCH * n)
        for _ in range(BATCH):
            beyond = 0
            for position in range(n):
                row[position] = <uint32_t>jobs[position]
                beyond |= jobs[position] | (n - 1 - jobs[position])  # its top bit, without a branch
            if beyond >> (WORD - 1):
                return False
            for position in range(n):
                seen[row[position]] = 1
            jobs, row, seen = jobs + n, row + self.stride, seen + n
        seen = self.seen
        for position in range(BATCH * n):
            is_complete &= seen[position]
        return is_complete
