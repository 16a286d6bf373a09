from libc.stdint cimport int32_t, uint64_t

from pgomea.engine._base cimport Scratch, job_t
from pgomea.engine._budget cimport Budget


# A subset is a run of a model's jobs. A tree lists its leaves so that every node is one run.
cdef struct Span:
    int32_t start, size


cdef class Linkage:
    cdef Scratch scratch
    cdef int n
    cdef readonly object matrix  # n x n; building the tree uses it up
    cdef float* delta
    cdef float* distance
    cdef int32_t* before
    cdef int32_t* active
    cdef int32_t* chain
    cdef int32_t* size
    cdef int32_t* last_leaf
    cdef int32_t* next_leaf

    cdef int measure(self, const int32_t* keys, int members, const float* certainty,
                     bint proximity, Budget budget) except -1 nogil
    cdef int blend(self, float weight, const float* prior, float prior_weight,
                   Budget budget) except -1 nogil
    cdef int randomize(self, uint64_t* random, Budget budget) except -1 nogil
    cdef int build_tree(self, job_t* jobs, Span* spans, uint64_t* random,
                        Budget budget) except -1 nogil
    cdef int _mirror(self, Budget budget) except -1 nogil
    cdef void _merge(self, int kept, int gone, int n_active) noexcept nogil
