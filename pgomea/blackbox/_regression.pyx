"""The inner loops of regression.py. They sum in a fixed order, which BLAS would not."""

from libc.stdint cimport int64_t
from libc.string cimport memmove

cdef enum:
    PARTIAL_SUMS = 16  # independent ones, which the compiler may put in vectors


def remove_known(const float[:, ::1] directions, float[::1] vector):
    """Subtract from the vector its part along each row."""
    cdef Py_ssize_t size = vector.shape[0], row, i
    cdef float* rest = &vector[0]
    cdef const float* direction
    cdef float part
    for row in range(directions.shape[0]):
        direction = &directions[row, 0]
        part = _dot(direction, rest, size)
        for i in range(size):
            rest[i] -= part * direction[i]


def dot(const float[::1] a, const float[::1] b):
    return _dot(&a[0], &b[0], a.shape[0])


cdef inline float _dot(const float* a, const float* b, Py_ssize_t size) noexcept nogil:
    cdef float sums[PARTIAL_SUMS]
    cdef float total = 0
    cdef Py_ssize_t first = 0, i
    for i in range(PARTIAL_SUMS):
        sums[i] = 0
    while first + PARTIAL_SUMS <= size:
        for i in range(PARTIAL_SUMS):
            sums[i] += a[first + i] * b[first + i]
        first += PARTIAL_SUMS
    for i in range(first, size):
        total += a[i] * b[i]
    for i in range(PARTIAL_SUMS):
        total += sums[i]
    return total


def reinsert(int64_t[::1] order, const float[:, ::1] costs, const int64_t[::1] items):
    """Move each item in turn to its best place, where `costs[a, b]` is that of a before b."""
    cdef Py_ssize_t last = order.shape[0] - 1, turn, place, best_place
    cdef int64_t* first = &order[0]
    cdef int64_t item
    cdef float cost, least
    for turn in range(items.shape[0]):
        item, place = items[turn], 0
        while first[place] != item:
            place += 1
        memmove(first + place, first + place + 1, (last - place) * sizeof(int64_t))
        cost, least, best_place = 0, 0, 0
        for place in range(last):
            cost += costs[first[place], item] - costs[item, first[place]]
            if cost < least:
                least, best_place = cost, place + 1
        memmove(first + best_place + 1, first + best_place, (last - best_place) * sizeof(int64_t))
        first[best_place] = item
