from libc.stdint cimport int32_t, uint64_t

from pgomea.engine._base cimport Scratch, job_t
from pgomea.engine._budget cimport Budget


# A subset is a run of a model's jobs. A tree lists its leaves so that every node is one run.
cdef struct Span:
    int32_t start, size

# What UPGMA works on. A cluster goes by its first leaf, and links its leaves in a list.
cdef struct Clusters:
    int n
    float* dependencies  # n x n and symmetric: the mean over the pairs of two clusters' leaves
    int32_t* active      # the clusters that have not been merged into another
    int32_t* chain       # each is the nearest neighbour of the one before
    int32_t* size
    int32_t* last_leaf
    int32_t* next_leaf


cdef class Linkage:
    cdef Scratch scratch
    cdef int n
    cdef readonly object matrix  # n x n; building the tree uses it up
    cdef float* delta
    cdef float* distance
    cdef int32_t* before
    cdef Clusters clusters

    cdef int measure(self, const int32_t* keys, int members, const float* certainty,
                     bint proximity, Budget budget) except -1 nogil
    cdef int blend(self, float weight, const float* prior, float prior_weight,
                   Budget budget) except -1 nogil
    cdef int randomize(self, uint64_t* random, Budget budget) except -1 nogil
    cdef int build_tree(self, job_t* jobs, Span* spans, uint64_t* random,
                        Budget budget) except -1 nogil
    cdef int _mirror(self, Budget budget) except -1 nogil
