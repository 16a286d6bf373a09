"""Dependencies between jobs, and the linkage tree that clusters them by UPGMA (upgma.pxi)."""

from libc.math cimport INFINITY

import numpy as np

from pgomea.engine._base cimport random_below, random_fraction
from pgomea.gomea._keys cimport KEY_BITS

cdef enum:
    TILE = 16  # rows between looks at the clock, and floats in a cache line

include "upgma.pxi"


def certainty_table(int members, bint ordering=True):
    """1 - entropy (equation 2.5), by the number of members in which one job precedes another."""
    table = np.ones(members + 1, np.float32)
    if ordering:
        share = np.arange(1, members) / members
        table[1:members] = 1 + share * np.log2(share) + (1 - share) * np.log2(1 - share)
    return table


cdef inline void _compare(int32_t* before, float* distance, const int32_t* keys, size_t n,
                          size_t job, size_t members) noexcept nogil:
    """Add a few members to the sums of a job and each earlier one, which are then stored once."""
    cdef int32_t job_keys[4]
    cdef int32_t step, count
    cdef float total
    cdef size_t member, other
    for member in range(members):
        job_keys[member] = keys[member * n + job]
    for other in range(job):
        count, total = before[other], distance[other]
        for member in range(members):
            step = job_keys[member] - keys[member * n + other]
            count += step < 0  # without a branch, so that the loop is vectorised
            total += <float>step * <float>step
        before[other], distance[other] = count, total


cdef class Linkage:
    """Fills the lower triangle of `matrix`, then builds a tree from it."""

    def __init__(self, int n):
        self.scratch = Scratch()
        self.n = n
        self.matrix = np.zeros((n, n), np.float32)
        self.delta = <float*>self.scratch.hold(self.matrix)
        self.distance = <float*>self.scratch.zeros(n * sizeof(float))
        self.before = <int32_t*>self.scratch.zeros(n * sizeof(int32_t))
        cdef int32_t* rows = <int32_t*>self.scratch.zeros(5 * n * sizeof(int32_t))
        self.clusters = Clusters(
            n=n, dependencies=self.delta, active=rows, chain=rows + n, size=rows + 2 * n,
            last_leaf=rows + 3 * n, next_leaf=rows + 4 * n,
        )

    def dependencies(self, const int32_t[:, ::1] keys, bint ordering, bint proximity,
                     Budget budget):
        """The symmetric matrix of equation 2.7, or of one of its factors."""
        cdef float[::1] certainty = certainty_table(keys.shape[0], ordering)
        self.measure(&keys[0, 0], keys.shape[0], &certainty[0], proximity, budget)
        self._mirror(budget)
        np.fill_diagonal(self.matrix, 1)
        return self.matrix.copy()

    def tree(self, matrix, uint64_t seed, Budget budget):
        """The subsets of a matrix's tree: single jobs, then each merge but the last."""
        cdef job_t[::1] jobs = np.empty(self.n, np.int32)
        cdef int32_t[:, ::1] spans = np.empty((2 * self.n, 2), np.int32)
        self.matrix[:] = matrix
        count = self.build_tree(&jobs[0], <Span*>&spans[0, 0], &seed, budget)
        leaves = np.array(jobs, np.int64)
        return [leaves[start:start + size] for start, size in np.asarray(spans)[:count]]

    cdef int measure(self, const int32_t* keys, int members, const float* certainty,
                     bint proximity, Budget budget) except -1 nogil:
        """Equations 2.5 to 2.7."""
        cdef size_t n = self.n, i, j, member
        cdef float scale = 1 / (<double>members * (1LL << 2 * KEY_BITS)) if proximity else 0
        cdef float* distance = self.distance
        cdef int32_t* before = self.before
        for i in range(1, n):
            if i % TILE == 0 or members > 1024:
                budget.check_clock()
            for j in range(i):
                before[j], distance[j] = 0, 0
            for member in range(<size_t>members // 4):
                _compare(before, distance, keys + 4 * member * n, n, i, 4)
            for member in range(<size_t>members // 4 * 4, <size_t>members):
                _compare(before, distance, keys + member * n, n, i, 1)
            for j in range(i):
                self.delta[i * n + j] = certainty[before[j]] * (<float>1 - scale * distance[j])
        return 0

    cdef int blend(self, float weight, const float* prior, float prior_weight,
                   Budget budget) except -1 nogil:
        """Equation 8.2."""
        cdef size_t n = self.n, i, cell
        for i in range(1, n):
            if i % TILE == 0:
                budget.check_clock()
            for cell in range(i * n, i * n + i):
                self.delta[cell] = weight * self.delta[cell] + prior_weight * prior[cell]
        return 0

    cdef int randomize(self, uint64_t* random, Budget budget) except -1 nogil:
        cdef size_t n = self.n, i, j
        for i in range(1, n):
            if i % TILE == 0:
                budget.check_clock()
            for j in range(i):
                self.delta[i * n + j] = <float>random_fraction(random)
        return 0

    cdef int build_tree(self, job_t* jobs, Span* spans, uint64_t* random,
                        Budget budget) except -1 nogil:
        """Returns the number of subsets."""
        self._mirror(budget)
        return upgma(&self.clusters, jobs, spans, random, budget)

    cdef int _mirror(self, Budget budget) except -1 nogil:
        cdef size_t n = self.n, first = 0, i, j
        while first < n:
            budget.check_clock()
            for j in range(min(first + TILE, n)):
                for i in range(max(first, j + 1), min(first + TILE, n)):
                    self.delta[j * n + i] = self.delta[i * n + j]
            first += TILE
        return 0
