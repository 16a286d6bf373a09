"""Edge assembly crossover for the asymmetric travelling salesman (Nagata and Soler, 2012).

A tour is each city's successor. Following one parent's edge and going back along the other's leads
round a cycle. A child takes the second parent's edges on one such cycle, which leaves subtours,
and these are joined where it costs least.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy, memset

import numpy as np

from pgomea.engine._base cimport Scratch, draw_next, random_below
from pgomea.engine._budget cimport Budget

cdef enum:
    CHILDREN = 20  # of a pair, at most
    PATIENCE = 15  # generations without a shorter tour


@cython.final
cdef class Tours:
    """A population. `nearest` has a row for each city, with its most promising successors."""

    cdef Scratch scratch
    cdef Budget budget
    cdef uint64_t random
    cdef int n, size, made, turn, n_nearest, idle
    cdef const double* costs
    cdef const int32_t* nearest
    cdef const double* entropy  # of an edge, by the number of tours that have it
    cdef int32_t* uses          # [city][successor]
    cdef int32_t* tours
    cdef int32_t* pairing
    cdef double* lengths
    cdef int32_t* child
    cdef int32_t* before        # the child's predecessors
    cdef int32_t* labels        # each city's subtour, which is named by one of its cities
    cdef int32_t* sizes
    cdef int32_t* subtours
    cdef int32_t* partners      # the next city on each city's cycle
    cdef int32_t* cycles
    cdef int32_t* favourite
    cdef int leader

    def __init__(self, costs, nearest, int size, Budget budget, uint64_t seed):
        self.scratch, self.budget, self.random = Scratch(), budget, seed
        self.size, (self.n, self.n_nearest) = size, nearest.shape
        self.costs = <double*>self.scratch.hold(costs)
        self.nearest = <int32_t*>self.scratch.hold(np.ascontiguousarray(nearest, np.int32))
        shares = np.arange(size + 2) / size
        entropy = np.round(-shares * np.log(np.maximum(shares, 1.0 / size)), 9)
        self.entropy = <double*>self.scratch.hold(entropy)
        self.pairing = <int32_t*>self.scratch.hold(np.arange(size, dtype=np.int32))
        self.lengths = <double*>self.scratch.zeros(size * sizeof(double))
        self.uses, self.tours = self._rows(self.n), self._rows(size)
        self.child, self.before, self.labels = self._rows(1), self._rows(1), self._rows(1)
        self.sizes, self.subtours, self.partners = self._rows(1), self._rows(1), self._rows(1)
        self.cycles, self.favourite = self._rows(1), self._rows(1)

    cdef int32_t* _rows(self, size_t count) except NULL:
        return <int32_t*>self.scratch.zeros(count * self.n * sizeof(int32_t))

    @property
    def converged(self):
        return self.idle > PATIENCE

    @property
    def shortest(self):
        """The shortest tour's other cities, as they follow the last."""
        cdef int city = self.n - 1
        cities = []
        for _ in range(self.n - 1):
            city = self.tours[<size_t>self.leader * self.n + city]
            cities.append(city)
        return np.array(cities, np.int64)

    def run(self, int64_t evaluations):
        """Each new tour is one evaluation."""
        cdef int64_t until = self.budget.evaluations + evaluations
        cdef int i
        with nogil:
            while self.budget.evaluations < until and self.idle <= PATIENCE:
                self.budget.charge(1)
                if self.made < self.size:
                    self._add_member()
                    continue
                if self.turn == 0:
                    self.idle += 1
                    for i in range(self.size):
                        draw_next(&self.random, self.pairing, i, self.size)
                self._cross(self.pairing[self.turn], self.pairing[(self.turn + 1) % self.size])
                self.turn = (self.turn + 1) % self.size

    cdef inline double _cost(self, size_t city, int successor) noexcept nogil:
        return self.costs[city * self.n + successor]

    cdef void _add_member(self) noexcept nogil:
        """Go to one of the nearest cities that are left, or else to any."""
        cdef int32_t* tour = self.tours + <size_t>self.made * self.n
        cdef int32_t* left = self.cycles
        cdef int i, city, first, following, spare = 0
        memset(self.labels, 0, self.n * sizeof(int32_t))
        for i in range(self.n):
            left[i] = i
        city = first = random_below(&self.random, self.n)
        for _ in range(self.n - 1):
            self.labels[city], following, i = True, city, 0
            while self.labels[following] and i < self.n_nearest:
                if random_below(&self.random, 4):
                    following = self.nearest[city * self.n_nearest + i]
                i += 1
            while self.labels[following]:
                following = draw_next(&self.random, left, spare, self.n)
                spare += 1
            tour[city], city = following, following
        tour[city] = first
        self._enter(self.made)
        self.made += 1

    cdef void _enter(self, int member) noexcept nogil:
        cdef const int32_t* tour = self.tours + <size_t>member * self.n
        cdef double length = 0
        cdef int city
        for city in range(self.n):
            self.uses[<size_t>city * self.n + tour[city]] += 1
            length += self._cost(city, tour[city])
        if length < self.lengths[self.leader]:
            self.leader, self.idle = member, 0
        self.lengths[member] = length

    cdef int _cross(self, int member, int donor) except -1 nogil:
        """The child that gains most for the diversity that it costs replaces its first parent."""
        cdef int32_t* parent = self.tours + <size_t>member * self.n
        cdef const int32_t* other = self.tours + <size_t>donor * self.n
        cdef int count = self._find_cycles(parent, other), i, city
        cdef double merit, best = 0
        for i in range(min(count, <int>CHILDREN)):
            self.budget.charge(1)
            memcpy(self.child, parent, self.n * sizeof(int32_t))
            city = draw_next(&self.random, self.cycles, i, count)
            while self.child[city] != other[city]:
                self.child[city], city = other[city], self.partners[city]
            self._join_subtours()
            merit = self._merit(parent)
            if merit > best:
                best = merit
                memcpy(self.favourite, self.child, self.n * sizeof(int32_t))
        if best > 0:
            for city in range(self.n):
                self.uses[<size_t>city * self.n + parent[city]] -= 1
                parent[city] = self.favourite[city]
            self._enter(member)
        return 0

    cdef int _find_cycles(self, const int32_t* parent, const int32_t* other) noexcept nogil:
        cdef int city, first, count = 0
        for city in range(self.n):
            self.before[other[city]] = city
        for city in range(self.n):
            self.partners[city] = self.before[parent[city]]
            self.labels[city] = parent[city] == other[city]
        for first in range(self.n):
            if not self.labels[first]:
                self.cycles[count], city = first, first
                count += 1
                while not self.labels[city]:
                    self.labels[city], city = True, self.partners[city]
        return count

    cdef void _join_subtours(self) noexcept nogil:
        cdef int32_t* labels = self.labels
        cdef int city, first, size, smallest, i, count = 0
        memset(labels, 0xff, self.n * sizeof(int32_t))
        for first in range(self.n):
            self.before[self.child[first]] = first
            if labels[first] < 0:
                city, size = first, 0
                while labels[city] < 0:
                    labels[city], city, size = first, self.child[city], size + 1
                self.subtours[count], self.sizes[first] = first, size
                count += 1
        while count > 1:
            smallest = 0
            for i in range(count):
                if self.sizes[self.subtours[i]] < self.sizes[self.subtours[smallest]]:
                    smallest = i
            self._join(self.subtours[smallest])
            count -= 1
            self.subtours[smallest] = self.subtours[count]

    cdef void _join(self, int subtour) noexcept nogil:
        """Let a city of the subtour and one outside it exchange their successors."""
        cdef int32_t* child = self.child
        cdef int city = subtour, inside = subtour, outside = 0, i, target, other
        cdef double change, least = INFINITY
        for _ in range(self.sizes[subtour]):
            for i in range(self.n_nearest):
                target = self.nearest[city * self.n_nearest + i]
                if self.labels[target] != subtour:
                    other = self.before[target]
                    change = (self._cost(city, target) + self._cost(other, child[city])
                              - self._cost(city, child[city]) - self._cost(other, target))
                    if change < least:
                        least, inside, outside = change, city, other
            city = child[city]
        while self.labels[outside] == subtour:  # no promising successor was outside
            outside = random_below(&self.random, self.n)
        for _ in range(self.sizes[subtour]):
            self.labels[city], city = self.labels[outside], child[city]
        self.sizes[self.labels[outside]] += self.sizes[subtour]
        child[inside], child[outside] = child[outside], child[inside]
        self.before[child[inside]], self.before[child[outside]] = inside, outside

    cdef double _merit(self, const int32_t* parent) noexcept nogil:
        cdef double gain = 0, loss = 0
        cdef int city, old, new
        for city in range(self.n):
            if self.child[city] != parent[city]:
                gain += self._cost(city, parent[city]) - self._cost(city, self.child[city])
                old = self.uses[<size_t>city * self.n + parent[city]]
                new = self.uses[<size_t>city * self.n + self.child[city]]
                loss += (self.entropy[old] - self.entropy[old - 1]
                         + self.entropy[new] - self.entropy[new + 1])
        return gain / max(loss, 1e-6)
