from libc.stdint cimport int64_t, uint32_t

from pgomea.engine._archive cimport Archive
from pgomea.engine._base cimport Scratch, job_t, score_t
from pgomea.engine._budget cimport Budget
from pgomea.engine._objective cimport Objective
from pgomea.engine._solution cimport Solution


# An objective that first finds when the jobs end, and can score the ends that another has found.
cdef class Timed(Objective):
    cdef int group  # the lanes that it times at once, and whose ends it then still has

    # The score of each lane of the group from `first`, which `other` has just computed. That is of
    # the same class, and has the same times.
    cdef int score_ends(self, Timed other, const job_t* batch, int first,
                        score_t* scores) except -1 nogil


# What an Objective is for one criterion. Each method sets values[index * k + criterion].
cdef class Criteria:
    cdef readonly int n, k
    cdef readonly Archive archive
    cdef readonly Budget budget
    cdef Solution solution  # the order whose neighbours are valued
    cdef Scratch scratch
    cdef job_t* batch
    cdef int64_t reported   # the archive's gains that the budget knows of

    # By lane.
    cdef int compute(self, const job_t* batch, uint32_t lanes, double* values) except -1 nogil
    # The same, booked and offered to the archive.
    cdef int spend(self, const job_t* batch, uint32_t lanes, double* values) except -1 nogil
    # For `count` positions from `first`, at most BATCH: the job that is taken out goes there.
    cdef int compute_insertions(self, int first, int count, double* values) except -1 nogil
    # The same for swaps with `position`, which is none of them.
    cdef int compute_swaps(self, int position, int first, int count,
                           double* values) except -1 nogil
    cpdef int report(self) except -1
