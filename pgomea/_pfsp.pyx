"""Flowshop completion times, with one candidate order per vector lane.

The recurrence is serial within an order, so every kernel here runs it across orders.
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t

import numpy as np

from pgomea.engine._base cimport (
    BATCH, encode_double, first_lanes, job_t, round_up, score_t,
)
from pgomea.engine._budget cimport Budget
from pgomea.simd.lanes cimport (
    FLOATING, LANE_MAX, STRIP, WIDTH, accumulate, add, carried, choose, high_half, keep, lane_t,
    lanes_in, load, load_job_rows, load_rows, low_half, mask, no_sums, splat, splat_spread, spread,
    spread_t, store, store_sums, sums, total_t, vec, vmax, vmin,
)
from pgomea.engine._objective cimport Objective
from pgomea.engine._solution cimport Solution
from pgomea.flowshop.layout import in_paired_strips, in_strips
from pgomea.flowshop.recurrence cimport finish, finish_one

include "flowshop/kernel/plain_evaluation.pxi"
include "flowshop/kernel/plain_moves.pxi"
include "flowshop/kernel/plain_solutions.pxi"


cdef inline score_t _score(total_t total) noexcept nogil:
    return encode_double(total) if FLOATING else <score_t>total


cdef inline void _set_scores(score_t* scores, const total_t* totals, int count) noexcept nogil:
    for lane in range(min(count, <int>WIDTH)):
        scores[lane] = _score(totals[lane])
