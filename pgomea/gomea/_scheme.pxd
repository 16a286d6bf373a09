from libc.stdint cimport int32_t, int64_t, uint64_t

from pgomea.engine._base cimport Scratch, job_t, score_t
from pgomea.engine._budget cimport Budget
from pgomea.gomea._keys cimport Decoder
from pgomea.gomea._linkage cimport Linkage, Span
from pgomea.gomea._transfer cimport Transfer

cdef enum:
    MAX_POPULATIONS = 16  # the last gets its first turn after 4**15 generations of the first


# Every field of a stored struct has 64 bits, so that it is a row of a NumPy array anywhere.
cdef struct Population:
    int64_t first, size  # its rows of `keys`, `parents` and `scores`
    int64_t generation   # 0 while its members are first evaluated
    int64_t started      # the members that have begun this generation
    int64_t finished
    int64_t evaluations  # in this generation
    int64_t stall        # generations since its best score fell
    int64_t stall_limit  # beyond which it counts as stuck
    int64_t converged
    score_t best


cdef class Scheme:
    cdef readonly dict state  # all that changes, as arrays; the pointers below lead into it
    cdef Population* populations
    cdef int32_t* keys        # a row per member
    cdef int32_t* parents     # the keys as they were when the generation began
    cdef score_t* scores
    cdef job_t* model_jobs    # a model per population
    cdef Span* model_spans
    cdef int64_t model_sizes[MAX_POPULATIONS]  # the subsets in use, of room for n_subsets
    cdef uint64_t* random

    cdef int n, n_populations, max_populations, n_subsets, n_model_jobs
    cdef readonly int first_size
    cdef bint interleaved, fixed_model, supplied_model, random_model, ordering, proximity
    cdef bint reencoding, forced_improvement
    cdef const float* prior
    cdef const float* certainty[MAX_POPULATIONS]
    cdef double population_weight, prior_weight, cooling
    cdef object family_jobs, family_spans, prior_matrix
    cdef public object seeds     # orders, best first, that every new population starts with
    cdef public object observer  # gets (generation, keys, scores) after each generation
    # As a generation begins, these get the population's orders and scores.
    cdef public object supplier  # (orders, scores) gives its subsets, as their jobs and their sizes
    cdef public object watcher   # gets (generation, orders, scores, dependencies, subsets)
    cdef dict regions            # by level, the start and length of its part of model_jobs
    cdef Decoder decoder
    cdef Linkage linkage
    cdef Transfer transfer       # None if donors pass on their keys
    cdef Scratch scratch

    cdef int next_population(self, Budget budget) except -2 nogil
    cdef int start_member(self, int level, Budget budget) except -1 nogil
    cdef int finish_member(self, int level, Budget budget) except -1 nogil
    cdef int _add_population(self, Budget budget) except -1
    cdef int _measure(self, int level, Budget budget) except -1 nogil
    cdef double _prior_weight(self, int level) noexcept nogil
    cdef int _build_tree(self, int level, Budget budget) except -1 nogil
    cdef int _build_model_with_hooks(self, int level, Budget budget) except -1
    cdef object _dependencies(self, int level)
    cdef int _store_model(self, int level, jobs, sizes) except -1
    cdef bint _has_converged(self, const Population* population) noexcept nogil
    cdef int _bind(self) except -1
