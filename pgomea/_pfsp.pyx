"""Flowshop completion times, with one candidate order per vector lane.

The recurrence is serial within an order, so every kernel here runs it across orders. A "front"
is the time at which each machine is free.
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t

import numpy as np

from pgomea._base cimport (
    BATCH, encode_double, first_lanes, job_t, random_below, round_up, score_t,
)
from pgomea._budget cimport Budget
from pgomea._lanes cimport (
    FLOATING, LANE_MAX, STRIP, WIDTH, accumulate, add, choose, keep, lane_t, lanes_in, load,
    load_rows, mask, no_sums, splat, splat_spread, spread, spread_t, store, store_sums, sums,
    total_t, vec, vmax, vmin,
)
from pgomea._objective cimport Objective
from pgomea._walk cimport Walk

include "_pfsp_moves.pxi"
include "_pfsp_walk.pxi"


@cython.final
cdef class Evaluator(Objective):
    """Total flowtime or makespan. `times` must have the lane's dtype, and no front may overflow."""

    cdef int m, n_strips
    cdef bint flowtime
    cdef object times
    cdef const lane_t* strips  # [strip][job][STRIP machines], padded with machines of no time
    cdef vec* ends             # by position, when the jobs leave the previous strip

    def __init__(self, times, bint flowtime):
        n, self.m = times.shape
        super().__init__(n, FLOATING)
        self.times, self.flowtime = times, flowtime
        self.n_strips = round_up(self.m, STRIP) // STRIP
        padded = np.zeros((n, self.n_strips * STRIP), times.dtype)
        padded[:, :self.m] = times
        strips = padded.reshape(n, self.n_strips, STRIP).transpose(1, 0, 2)
        self.strips = <lane_t*>self.scratch.hold(self.scratch.aligned(strips))
        self.ends = <vec*>self.scratch.zeros(n * sizeof(vec))

    def walk(self, Budget budget, seed):
        return ShopWalk(self, budget, seed)

    cdef int compute(self, const job_t* batch, uint32_t lanes, score_t* scores) except -1 nogil:
        cdef int first = 0, n = self.n, strip, position, lane
        cdef const lane_t* times
        cdef total_t totals[BATCH]
        cdef sums running
        while first < BATCH:
            if (lanes >> first) & first_lanes(WIDTH):
                for position in range(n):
                    self.ends[position] = splat(0)
                for strip in range(self.n_strips):
                    times = self.strips + <size_t>strip * n * STRIP
                    if 2 * (self.m - strip * STRIP) <= STRIP:
                        _run_strip(self.ends, times, batch + first, n, STRIP // 2)
                    else:
                        _run_strip(self.ends, times, batch + first, n, STRIP)
                running = no_sums()
                for position in range(0 if self.flowtime else n - 1, n):
                    accumulate(&running, self.ends[position])
                store_sums(totals, running)
                for lane in range(WIDTH):
                    if (lanes >> (first + lane)) & 1:
                        scores[first + lane] = _score(totals[lane])
            first += WIDTH
        return 0


cdef inline void _run_strip(vec* ends, const lane_t* times, const job_t* batch, int n,
                            int machines) noexcept nogil:
    """Take every job through a few machines, whose fronts stay in registers."""
    cdef vec front[8]
    cdef vec row[8]
    cdef vec end
    cdef int position, k
    for k in range(machines):
        front[k] = splat(0)
    for position in range(n):
        load_rows(row, times, batch + position * BATCH)
        end = ends[position]
        for k in range(machines):
            end = front[k] = add(vmax(end, front[k]), row[k])
        ends[position] = end


cdef inline score_t _score(total_t total) noexcept nogil:
    return encode_double(total) if FLOATING else <score_t>total
