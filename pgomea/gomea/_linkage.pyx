"""Dependencies between jobs, and the linkage tree that clusters them."""

from libc.math cimport INFINITY

import numpy as np

from pgomea.engine._base cimport random_below, random_fraction
from pgomea.gomea._keys cimport KEY_BITS

cdef enum:
    TILE = 16  # rows between looks at the clock, and floats in a cache line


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
    cdef int32_t own[4]
    cdef int32_t step, count
    cdef float total
    cdef size_t member, other
    for member in range(members):
        own[member] = keys[member * n + job]
    for other in range(job):
        count, total = before[other], distance[other]
        for member in range(members):
            step = own[member] - keys[member * n + other]
            count += step < 0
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
        self.before = <int32_t*>self.scratch.zeros(6 * n * sizeof(int32_t))
        self.active = self.before + n
        self.chain = self.before + 2 * n
        self.size = self.before + 3 * n
        self.last_leaf = self.before + 4 * n
        self.next_leaf = self.before + 5 * n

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
        cdef float scale = proximity / (<double>members * (1LL << 2 * KEY_BITS))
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
        """UPGMA by nearest-neighbour chain. Returns the number of subsets; the root is none.

        A cluster goes by its first leaf, and links its leaves in a list.
        """
        cdef int n = self.n, n_active = n, depth = 0, count = n, tip, previous, nearest, i
        cdef const float* row
        cdef float strongest
        self._mirror(budget)
        for i in range(n):
            self.active[i] = self.last_leaf[i] = spans[i].start = i
            self.size[i] = spans[i].size = 1
            self.delta[<size_t>i * n + i] = -INFINITY
        while n_active > 1:
            if depth == 0:
                self.chain[0] = self.active[random_below(random, n_active)]
                depth = 1
            tip = self.chain[depth - 1]
            row = self.delta + <size_t>tip * n
            # A tie goes to the previous link, or the chain could run in a circle.
            nearest = previous = self.chain[depth - 2] if depth > 1 else tip
            strongest = row[previous]
            for i in range(n_active):
                if row[self.active[i]] > strongest:
                    nearest = self.active[i]
                    strongest = row[nearest]
            if nearest != previous:
                self.chain[depth] = nearest
                depth += 1
                continue
            depth -= 2
            self._merge(tip, previous, n_active)
            n_active -= 1
            if n_active > 1:
                spans[count].start, spans[count].size = tip, self.size[tip]
                count += 1
            if n_active % TILE == 0:
                budget.check_clock()

        cdef int32_t* place = self.chain
        tip = self.active[0]
        for i in range(n):
            jobs[i], place[tip] = tip, i
            tip = self.next_leaf[tip]
        for i in range(count):
            spans[i].start = place[spans[i].start]
        return count

    cdef int _mirror(self, Budget budget) except -1 nogil:
        cdef size_t n = self.n, first = 0, i, j
        while first < n:
            budget.check_clock()
            for j in range(min(first + TILE, n)):
                for i in range(max(first, j + 1), min(first + TILE, n)):
                    self.delta[j * n + i] = self.delta[i * n + j]
            first += TILE
        return 0

    cdef void _merge(self, int kept, int gone, int n_active) noexcept nogil:
        cdef size_t n = self.n, other
        cdef float share = <float>self.size[gone] / <float>(self.size[kept] + self.size[gone])
        cdef float* own = self.delta + kept * n
        cdef const float* theirs = self.delta + gone * n
        cdef int i, slot = 0
        for i in range(n_active):
            other = self.active[i]
            if other == <size_t>gone:
                slot = i
            elif other != <size_t>kept:
                # In this form the mean never rounds to outside its terms, as the chain needs.
                own[other] += share * (theirs[other] - own[other])
                self.delta[other * n + kept] = own[other]
        self.active[slot] = self.active[n_active - 1]
        self.size[kept] += self.size[gone]
        self.next_leaf[self.last_leaf[kept]] = gone
        self.last_leaf[kept] = self.last_leaf[gone]
