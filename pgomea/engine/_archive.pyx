"""The elitist archive of a search for several criteria: the orders that no other dominates."""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy, memmove

import numpy as np

from pgomea.engine._base cimport random_below

MAX_MEMBERS = 1000


def spans_of(points):
    """By criterion, the unit in which distances between points are measured."""
    spans = np.ptp(points, axis=0)
    return np.where(spans > 1e-300, spans, np.maximum(abs(points[0]), 1) / 100)


def spread_out(points, count):
    """Choose rows: the best in each criterion, and then each time the farthest from all chosen.

    Also returns how far any other row is at most from a chosen one, in `spans_of`.
    """
    scaled, ends = points / spans_of(points), dict.fromkeys(points.argmin(axis=0).tolist())
    chosen, distances = [], np.full(len(points), np.inf)
    while len(chosen) < count and distances.max() > 0:
        chosen.append(list(ends)[len(chosen)] if len(chosen) < len(ends) else distances.argmax())
        distances = np.minimum(distances, abs(scaled - scaled[chosen[len(chosen) - 1]]).max(axis=1))
    return np.array(chosen), distances.max()


@cython.final
cdef class Archive:
    """A full archive keeps three quarters, and from then on refuses points that add only detail."""

    def __init__(self, int n, int k, int capacity=MAX_MEMBERS):
        self.n, self.k, self.capacity, self.scratch = n, k, capacity, Scratch()
        cdef size_t rows = capacity + 1
        self.points = <double*>self.scratch.zeros(rows * k * sizeof(double))
        self.slots = <int*>self.scratch.hold(np.arange(rows, dtype=np.intc))
        self.jobs = <job_t*>self.scratch.zeros(rows * n * sizeof(job_t))
        self.fresh = <unsigned char*>self.scratch.zeros(rows)
        self.resolution = <double*>self.scratch.zeros(k * sizeof(double))

    @property
    def values(self):
        return np.array(<double[:self.capacity + 1, :self.k]>self.points)[:self.size]

    def orders(self, members=slice(None)):
        slots = np.asarray(<int[:self.capacity + 1]>self.slots)[:self.size][members]
        return np.asarray(<job_t[:self.capacity + 1, :self.n]>self.jobs)[slots].astype(np.int64)

    def offer(self, orders, values):
        """A row with a value of inf is infeasible, and stays out."""
        cdef const job_t[:, ::1] rows = np.ascontiguousarray(orders, np.int32)
        cdef const double[:, ::1] points = np.ascontiguousarray(values, float)
        cdef Py_ssize_t row, criterion
        for row in range(rows.shape[0]):
            for criterion in range(self.k):
                if points[row, criterion] == INFINITY:
                    break
            else:
                if not self.covers(&points[row, 0]):
                    self.add(&points[row, 0], &rows[row, 0], 1)

    cdef bint covers(self, const double* point) noexcept nogil:
        """Whether a member is no worse in any criterion. Of two, the first one asked decides."""
        cdef int member = self.last_cover, k = self.k
        if member < self.size and no_worse(self.points + member * k, point, k):
            return True
        for member in range(self._count_up_to(point[0]) - 1, -1, -1):
            if no_worse(self.points + member * k, point, k):
                self.last_cover = member
                return True
        return False

    cdef bint dominates(self, const double* point) noexcept nogil:
        return self.covers(point) and not no_worse(point, self.points + self.last_cover * self.k,
                                                   self.k)

    cdef int add(self, const double* point, const job_t* order, int stride) except -1 nogil:
        """Take in a point that is not covered. Returns whether it has entered."""
        cdef int member, slot, position, k = self.k, before = self.size
        for member in range(self.size - 1, -1, -1):
            if no_worse(point, self.points + member * k, k):
                self._remove(member)
        if self.size == before and self._is_redundant(point):
            return False
        member, slot = self._count_up_to(point[0]), self.slots[self.size]
        cdef size_t behind = self.size - member
        memmove(self.points + (member + 1) * k, self.points + member * k,
                behind * k * sizeof(double))
        memmove(self.slots + member + 1, self.slots + member, behind * sizeof(int))
        memcpy(self.points + member * k, point, k * sizeof(double))
        self.slots[member], self.fresh[slot] = slot, True
        for position in range(self.n):
            self.jobs[<size_t>slot * self.n + position] = order[position * stride]
        self.size, self.gains = self.size + 1, self.gains + 1
        if self.size > self.capacity:
            with gil:
                self._thin()
        return True

    cdef int take_fresh(self, uint64_t* random) noexcept nogil:
        """A random member that has not been taken before, or -1."""
        cdef int member, chosen = -1, count = 0
        for member in range(self.size):
            if self.fresh[self.slots[member]]:
                count += 1
                if random_below(random, count) == 0:
                    chosen = member
        if count:
            self.fresh[self.slots[chosen]] = False
        return chosen

    cdef int _count_up_to(self, double first) noexcept nogil:
        cdef int low = 0, high = self.size, middle
        while low < high:
            middle = (low + high) // 2
            if self.points[middle * self.k] <= first:
                low = middle + 1
            else:
                high = middle
        return low

    cdef bint _is_redundant(self, const double* point) noexcept nogil:
        """Whether it lies within the resolution of a member, and is the best in no criterion."""
        cdef int member, criterion, k = self.k
        cdef bint is_near = False, is_close
        if self.resolution[0] == 0:
            return False
        for criterion in range(k):
            for member in range(self.size):
                if self.points[member * k + criterion] <= point[criterion]:
                    break
            else:
                return False
        for member in range(self.size):
            is_close = True
            for criterion in range(k):
                is_close &= (fabs(self.points[member * k + criterion] - point[criterion])
                             <= self.resolution[criterion])
            is_near |= is_close
        return is_near

    cdef void _remove(self, int member) noexcept nogil:
        cdef int slot = self.slots[member], k = self.k
        self.size -= 1
        cdef size_t behind = self.size - member
        memmove(self.points + member * k, self.points + (member + 1) * k,
                behind * k * sizeof(double))
        memmove(self.slots + member, self.slots + member + 1, behind * sizeof(int))
        self.slots[self.size] = slot

    cdef int _thin(self) except -1:
        points = self.values
        kept, radius = spread_out(points, self.capacity * 3 // 4)
        for criterion, span in enumerate(spans_of(points)):
            self.resolution[criterion] = radius * span
        for member in np.setdiff1d(np.arange(self.size), kept)[::-1]:
            self._remove(member)
        return 0
