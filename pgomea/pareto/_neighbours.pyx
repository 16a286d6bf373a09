"""Local search for several criteria. Each neighbour that it values is offered to the archive."""

cimport cython
from libc.math cimport INFINITY, log
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

import numpy as np

from pgomea.engine._archive cimport Archive
from pgomea.engine._base cimport BATCH, job_t, random_below, random_fraction
from pgomea.engine._criteria cimport Criteria
from pgomea.engine._solution cimport Solution

cdef double LOSS_MEMORY = 0.01  # the weight of the latest loss in their running mean


@cython.final
cdef class Neighbours:
    """A row of neighbours fills one batch: a job's insertions near it, or its swaps with the next.

    Far moves seldom pay in a flowshop, so BATCH positions are enough.
    """

    cdef Criteria criteria
    cdef Archive archive
    cdef Solution solution
    cdef int n, k, first, count  # the last row has `count` positions from `first`
    cdef uint64_t random
    cdef double[:, ::1] row
    cdef double[::1] point, weights
    cdef double value, mean_loss  # of the walk, by its weights

    def __init__(self, Criteria criteria, uint64_t seed):
        self.criteria, self.archive, self.solution = criteria, criteria.archive, criteria.solution
        self.n, self.k, self.random = criteria.n, criteria.k, seed
        self.row, self.point = np.zeros((BATCH, self.k)), np.zeros(self.k)

    def values_of_row(self, order, int position, bint swaps):
        """The row's first position and its points."""
        self._assign(order)
        self._value_row(position, swaps)
        return self.first, np.array(self.row[:self.count])

    def explore(self, int64_t evaluations):
        """Pareto local search. Returns False once every member's neighbours have been tried."""
        cdef int64_t until = self.criteria.budget.evaluations + evaluations
        cdef int member = 0, start, step, position
        with nogil:
            while self.criteria.budget.evaluations < until:
                member = self.archive.take_fresh(&self.random)
                if member < 0:
                    break
                self.solution.assign(self.archive.jobs + self.archive.slots[member] * self.n, 0)
                memcpy(&self.point[0], self.archive.points + member * self.k,
                       self.k * sizeof(double))
                start = random_below(&self.random, self.n)
                for step in range(self.n):
                    position = (start + step) % self.n
                    self._value_row(position, True)
                    self._value_row(position, False)
                    self.solution.put(position)
                    if self.archive.dominates(&self.point[0]):
                        break
        return member >= 0

    def start_walk(self, order, point, weights):
        self._assign(order)
        self.weights = np.array(weights, float)
        self.point = np.array(point, float)
        self.value, self.mean_loss = self._weighted(&self.point[0]), 0

    def walk(self, int64_t rows, double heat):
        """Anneal the weighted sum by the best move of random rows.

        The temperature is `heat` times the mean loss of those moves that lose.
        """
        cdef int position, place, best
        cdef bint swaps
        cdef double value, least, loss
        with nogil:
            for _ in range(rows):
                position = random_below(&self.random, self.n)
                swaps = random_below(&self.random, 3) == 0
                self._value_row(position, swaps)
                best, least = position, INFINITY
                for place in range(self.first, self.first + self.count):
                    value = self._weighted(&self.row[place - self.first, 0])
                    if value < least and place != position:
                        best, least = place, value
                loss = least - self.value
                if 0 < loss < INFINITY:
                    self.mean_loss += LOSS_MEMORY * (loss - self.mean_loss)
                if loss <= -heat * self.mean_loss * log(1 - random_fraction(&self.random)):
                    self.value = least
                else:
                    best = position
                if not swaps:
                    self.solution.put(best)
                elif best != position:
                    self.solution.exchange(position, best)

    cdef int _assign(self, order) except -1:
        cdef const job_t[::1] jobs = np.ascontiguousarray(order, np.int32)
        self.solution.assign(&jobs[0], 0)
        return 0

    cdef int _value_row(self, int position, bint swaps) except -1 nogil:
        """For insertions, the job stays taken out."""
        cdef int index
        if swaps:
            self.first, self.count = position + 1, min(self.n - position - 1, <int>BATCH)
        else:
            self.count = min(self.n, <int>BATCH)
            self.first = position - random_below(&self.random, self.count)
            self.first = max(0, min(self.first, self.n - self.count))
        self.criteria.budget.charge(self.count)
        if not swaps:
            self.solution.take(position)
            self.criteria.compute_insertions(self.first, self.count, &self.row[0, 0])
        elif self.count:
            self.criteria.compute_swaps(position, self.first, self.count, &self.row[0, 0])
        for index in range(self.count):
            if not self.archive.covers(&self.row[index, 0]):
                self._add(position, self.first + index, swaps)
        if self.archive.gains > self.criteria.reported:
            with gil:
                self.criteria.report()
        return 0

    cdef int _add(self, int position, int place, bint swaps) except -1 nogil:
        if swaps:
            self.solution.exchange(position, place)
        else:
            self.solution.put(place)
        self.archive.add(&self.row[place - self.first, 0], self.solution.jobs, 1)
        if swaps:
            self.solution.exchange(position, place)
        else:
            self.solution.take(place)
        return 0

    cdef inline double _weighted(self, const double* point) noexcept nogil:
        cdef double total = 0
        cdef int criterion
        for criterion in range(self.k):
            total += self.weights[criterion] * point[criterion]
        return total
