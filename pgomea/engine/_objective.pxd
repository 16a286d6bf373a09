from libc.stdint cimport int64_t, uint32_t

from pgomea.engine._base cimport Scratch, job_t, score_t
from pgomea.engine._budget cimport Budget


# The seam between the searches and a problem: a new kind of objective is a subclass.
cdef class Objective:
    cdef readonly int n
    cdef readonly bint floating  # whether scores encode doubles
    cdef public double divisor   # a value is its score's number over this
    cdef int lanes_per_call      # fewer than BATCH if a call may be slow
    cdef bint takes_partial      # whether it has compute_partial
    cdef Scratch scratch
    cdef job_t* batch            # for orders that come from Python
    cdef unsigned char* seen     # by job, for checking those

    # Sets scores[lane] for the given lanes. The other lanes hold valid jobs, in any order.
    cdef int compute(self, const job_t* batch, uint32_t lanes, score_t* scores) except -1 nogil
    # The same for orders that have only `length` of the jobs.
    cdef int compute_partial(self, const job_t* batch, int length, uint32_t lanes,
                             score_t* scores) except -1 nogil
    # compute(), booked and recorded.
    cdef int spend(self, const job_t* batch, uint32_t lanes, score_t* scores,
                   Budget budget) except -1 nogil
    cdef double magnitude(self, score_t score) noexcept nogil
    # For annealing: the value of a lane of the last batch, plus whatever breaks its ties.
    cdef double energy(self, int lane, score_t score) noexcept nogil


# Fills a whole batch from rows of jobs. It has a subclass for each instruction set.
cdef class Transposer:
    # Returns False, and may leave the batch unfinished, if any row is no permutation.
    cdef bint fill(self, job_t* batch, const int64_t* orders) noexcept nogil
