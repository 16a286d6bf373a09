from libc.stdint cimport int32_t, uint64_t

from pgomea.engine._base cimport Scratch, job_t


cdef class Constraints:
    cdef Scratch scratch
    cdef int n, length        # the objective sees the first `length` of the n items
    cdef bint ordered, has_pairs
    cdef uint64_t* factors    # by position
    cdef uint64_t* codes      # by item
    cdef const int32_t* starts     # by item, where those that must follow it begin in `followers`
    cdef const int32_t* followers
    cdef int32_t* marks       # by item; all are 0 between calls
    cdef job_t* spare

    cdef uint64_t hash_of(self, const job_t* order) noexcept nogil
    cdef bint allows(self, const job_t* order, int low, int high) noexcept nogil
    cdef void repair(self, job_t* order) noexcept nogil
    cdef void _sort_topologically(self, job_t* order) noexcept nogil
    cdef void _sort_chosen(self, job_t* order) noexcept nogil
