"""An objective of all items, as one of those that follow a fixed prefix."""

cimport cython
from libc.stdint cimport uint32_t

import numpy as np

from pgomea.engine._base cimport BATCH, job_t, score_t
from pgomea.engine._objective cimport Objective


@cython.final
cdef class Prefixed(Objective):
    """Its item i is `free[i]` of `whole`, which must take partial orders and serve no other."""

    cdef Objective whole
    cdef const job_t* free
    cdef int n_fixed

    def __init__(self, Objective whole, prefix, free):
        super().__init__(len(free), whole.floating)
        self.whole, self.n_fixed = whole, len(prefix)
        self.divisor, self.takes_partial = whole.divisor, True
        self.free = <job_t*>self.scratch.hold(np.array(free, np.int32))
        cdef int position, lane
        for position in range(self.n_fixed):
            for lane in range(BATCH):
                whole.batch[position * BATCH + lane] = prefix[position]

    cdef int compute_partial(self, const job_t* batch, int length, uint32_t lanes,
                             score_t* scores) except -1 nogil:
        cdef job_t* behind = self.whole.batch + self.n_fixed * BATCH
        cdef int cell
        for cell in range(length * BATCH):
            behind[cell] = self.free[batch[cell]]
        return self.whole.compute_partial(self.whole.batch, self.n_fixed + length, lanes, scores)

    cdef double energy(self, int lane, score_t score) noexcept nogil:
        return self.whole.energy(lane, score)
