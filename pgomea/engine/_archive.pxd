from libc.stdint cimport int64_t, uint64_t

cimport cython

from pgomea.engine._base cimport Scratch, job_t


@cython.final
cdef class Archive:
    cdef readonly int n, k, size, capacity  # items, criteria, members, and the most members
    cdef readonly int64_t gains
    cdef Scratch scratch
    cdef double* points        # [member][criterion], by rising first criterion
    cdef int* slots            # by member, its row of `jobs`; the free rows follow
    cdef job_t* jobs
    cdef unsigned char* fresh  # by slot: whether its neighbours have yet to be tried
    cdef double* resolution    # by criterion; zeros until the archive has been thinned
    cdef int last_cover        # the member that covered the last point is the likeliest to again

    cdef bint covers(self, const double* point) noexcept nogil
    cdef bint dominates(self, const double* point) noexcept nogil
    cdef int add(self, const double* point, const job_t* order, int stride) except -1 nogil
    cdef int take_fresh(self, uint64_t* random) noexcept nogil
    cdef int _count_up_to(self, double first) noexcept nogil
    cdef bint _is_redundant(self, const double* point) noexcept nogil
    cdef void _remove(self, int member) noexcept nogil
    cdef int _thin(self) except -1


cdef inline bint no_worse(const double* a, const double* b, int k) noexcept nogil:
    cdef bint holds = True
    for criterion in range(k):
        holds &= a[criterion] <= b[criterion]
    return holds
