"""Beam search in the plain flowshop, with one node per vector lane and the job broadcast."""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from pgomea.flowshop.recurrence cimport finish, next_idle
from pgomea.simd.lanes cimport (
    add, add_reals, bits_of, choose, div_reals, excess, keep, keep_reals, lanes_in, less, mask,
    max_reals, mul, splat, splat_spread, spread, spread_t, store_reals, sub, sub_reals, to_reals,
    vmax, vmin, weigh,
)

cdef enum:
    FULL = 0xffff  # no job's times may sum to more

include "nodes.pxi"
include "sweep.pxi"
include "plain.pxi"
include "flowtime.pxi"
include "makespan.pxi"
