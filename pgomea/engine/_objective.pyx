"""The base of all evaluators: orders in, scores out."""

from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

import math

import numpy as np

from pgomea.engine._base cimport BATCH, WORST, decode_double, encode_double, first_lanes

from pgomea.simd import dispatch

cdef enum:
    LEAST_TO_TRANSPOSE = 4 * BATCH  # for fewer orders, making a Transposer does not pay
    SPARE_POSITIONS = 3  # it fills four at a time


class NotAPermutation(ValueError):
    """Its argument is the row; the Python layer words the message."""


cdef class Objective:
    """Evaluates permutations of `n` items. It has scratch space, so each thread needs its own."""

    def __init__(self, int n, bint floating):
        self.n = n
        self.floating, self.divisor = floating, 1
        self.lanes_per_call = BATCH
        self.scratch = Scratch()
        self.batch = <job_t*>self.scratch.zeros((n + SPARE_POSITIONS) * BATCH * sizeof(job_t))
        self.seen = <unsigned char*>self.scratch.zeros(n)

    cdef int compute(self, const job_t* batch, uint32_t lanes, score_t* scores) except -1 nogil:
        return self.compute_partial(batch, self.n, lanes, scores)

    cdef int compute_partial(self, const job_t* batch, int length, uint32_t lanes,
                             score_t* scores) except -1 nogil:
        with gil:
            raise NotImplementedError

    cdef int spend(self, const job_t* batch, uint32_t lanes, score_t* scores,
                   Budget budget) except -1 nogil:
        cdef uint32_t allowed
        while lanes:
            allowed = budget.allow(lanes if self.lanes_per_call == BATCH else lanes & (~lanes + 1))
            self.compute(batch, allowed, scores)
            budget.record(batch, self.n, allowed, scores)
            lanes ^= allowed
        return 0

    cdef double magnitude(self, score_t score) noexcept nogil:
        return (decode_double(score) if self.floating else <double>score) / self.divisor

    cdef double energy(self, int lane, score_t score) noexcept nogil:
        return self.magnitude(score)

    def value(self, score_t score):
        """The number that a score stands for."""
        return self.magnitude(score) if self.floating or self.divisor != 1 else score

    def values(self, scores):
        """`value` for an array."""
        if not self.floating:
            return scores if self.divisor == 1 else scores / self.divisor
        return np.where(scores < 0, scores ^ WORST, scores).view(np.float64) / self.divisor

    def score_at_most(self, value):
        """The highest score that stands for `value` or less."""
        if self.floating:
            return encode_double(value * self.divisor)
        if self.divisor != 1 and abs(value * self.divisor) < 2**53:
            nearest = round(value * self.divisor)
            return nearest - (nearest / self.divisor > value)
        scaled = value if self.divisor == 1 else value * self.divisor
        return math.floor(max(-WORST, min(scaled, WORST - 1)))

    def scores(self, const int64_t[:, ::1] orders, Budget budget=None):
        """The score of each row, booked if there is a budget."""
        cdef Py_ssize_t first = 0, rows = orders.shape[0]
        cdef int count, valid
        cdef bint booked = budget is not None, is_long = rows >= LEAST_TO_TRANSPOSE
        if orders.shape[1] != self.n:
            raise NotAPermutation(0)
        found = np.empty(rows, np.int64)
        cdef score_t[::1] all_scores = found
        cdef score_t scores[BATCH]
        cdef Transposer transposer = None
        if is_long:
            transposer = dispatch.kernel("batches", "u32").VectorTransposer(self.n)
        with nogil:
            while first < rows:
                count = min(rows - first, <Py_ssize_t>BATCH)
                if not (is_long and count == BATCH
                        and transposer.fill(self.batch, &orders[first, 0])):
                    valid = _fill(self.batch, &orders[first, 0], count, self.n, self.seen)
                    if valid < count:
                        with gil:
                            raise NotAPermutation(first + valid)
                if booked:
                    self.spend(self.batch, first_lanes(count), scores, budget)
                else:
                    self.compute(self.batch, first_lanes(count), scores)
                memcpy(&all_scores[first], scores, count * sizeof(score_t))
                first += count
        return found

    def partial_scores(self, const int64_t[:, ::1] orders):
        """The same for checked rows that may lack jobs, if the objective takes those."""
        cdef Py_ssize_t first, rows = orders.shape[0]
        cdef int length = orders.shape[1], count, lane, position
        cdef score_t scores[BATCH]
        found = np.empty(rows, np.int64)
        cdef score_t[::1] all_scores = found
        for first in range(0, rows, BATCH):
            count = min(rows - first, <Py_ssize_t>BATCH)
            with nogil:
                for lane in range(count):
                    for position in range(length):
                        self.batch[position * BATCH + lane] = orders[first + lane, position]
                self.compute_partial(self.batch, length, first_lanes(count), scores)
                memcpy(&all_scores[first], scores, count * sizeof(score_t))
        return found

    def solution(self, budget, seed):
        """An order under local search, with the fastest neighbourhoods for this objective."""
        from pgomea.engine._solution import Solution

        return Solution(self, budget, seed)

    def repeat_batch(self, int repeats):
        """Evaluate the last batch of `scores` again and again, to time the kernel alone."""
        cdef score_t scores[BATCH]
        for _ in range(repeats):
            self.compute(self.batch, first_lanes(BATCH), scores)


cdef class Transposer:
    cdef bint fill(self, job_t* batch, const int64_t* orders) noexcept nogil:
        return False


cdef int _fill(job_t* batch, const int64_t* orders, int count, size_t n,
               unsigned char* seen) noexcept nogil:
    """Copy orders into the lanes of a batch, and count how many in a row are permutations.

    Each order stamps its jobs in `seen`, and a permutation leaves no older stamp.
    """
    cdef size_t position, job
    cdef unsigned char stamp, stale
    cdef int lane
    memset(seen, 0, n)
    for lane in range(count):
        stamp = lane + 1
        for position in range(n):
            job = <size_t>orders[position]
            if job >= n:
                return lane
            seen[job] = stamp
            batch[position * BATCH + lane] = <job_t>job
        stale = 0
        for job in range(n):
            stale |= seen[job] ^ stamp
        if stale:
            return lane
        orders += n
    return count
