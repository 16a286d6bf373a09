"""The plain flowshop: completion times, and Taillard's insertion acceleration.

The package has four hot paths, of which the first two are parts of this module:

    completion times          flowshop/kernel/completion_times.pxi: PlainEvaluator
    Taillard's acceleration   flowshop/kernel/taillard_acceleration.pxi: MakespanSolution
    UPGMA                     gomea/_linkage.pyx, which builds the linkage tree
    mixing with rescaling     _core.pyx: Mixer

Each completion time depends on the one before, so the lanes of a vector cannot share an order.
Every kernel here gives each lane a candidate instead: an order, a position or a job to move.
setup.py compiles the module for each instruction set and each type of lane.
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

import numpy as np

from pgomea.engine._base cimport (
    BATCH, encode_double, first_lanes, job_t, round_up, score_t,
)
from pgomea.engine._budget cimport Budget
from pgomea.engine._criteria cimport Criteria
from pgomea.simd.lanes cimport (
    FLOATING, LANE_MAX, STRIP, WIDTH, accumulate, add, carried, choose, high_half, keep, lane_t,
    lanes_in, load, load_job_rows, load_rows, low_half, mask, no_sums, splat, splat_spread, spread,
    spread_t, store, store_sums, sums, total_t, vec, vmax, vmin,
)
from pgomea.engine._objective cimport Objective
from pgomea.engine._solution cimport Solution
from pgomea.flowshop.recurrence cimport finish, finish_one

include "flowshop/kernel/completion_times.pxi"
include "flowshop/kernel/plain_moves.pxi"
include "flowshop/kernel/plain_solutions.pxi"
include "flowshop/kernel/taillard_acceleration.pxi"
include "flowshop/kernel/both_criteria.pxi"


cdef inline score_t _score(total_t total) noexcept nogil:
    return encode_double(total) if FLOATING else <score_t>total


cdef inline void _set_scores(score_t* scores, const total_t* totals, int count) noexcept nogil:
    for lane in range(min(count, <int>WIDTH)):
        scores[lane] = _score(totals[lane])
