"""The assignment problem, for its dual values, which SciPy's solver does not give."""

from libc.math cimport INFINITY

import numpy as np

from pgomea.engine._budget cimport Budget


def column_duals(const double[:, ::1] costs, start, Budget budget):
    """Values v such that the rows can each take another column at their least costs[row] - v.

    It finds shortest augmenting paths (Jonker and Volgenant, 1987), and a near `start` saves most.
    """
    cdef int n = len(costs), row, column
    duals = np.array(start, np.float64)
    cdef double[::1] v = duals, distances = np.empty(n)
    cdef int[:, ::1] work = np.full((4, n), -1, np.intc)
    cdef int* owners = &work[0, 0]
    cdef int* choices = &work[1, 0]
    for row, column in enumerate(np.subtract(costs, duals).argmin(axis=1).tolist()):
        if owners[column] < 0:
            owners[column], choices[row] = row, column
    with nogil:
        for row in range(n):
            if choices[row] < 0:
                budget.check_clock()
                _augment(&costs[0, 0], n, row, &v[0], &distances[0], owners, choices, &work[2, 0],
                         &work[3, 0])
    return duals


cdef void _augment(const double* costs, size_t n, int source, double* v, double* distances,
                   int* owners, int* choices, int* columns, int* came_from) noexcept nogil:
    """Dijkstra's method from a free row to a free column. `columns[left:]` have been reached."""
    cdef int left = n, row = source, nearest, i, column
    cdef double least = 0, offset = 0, distance
    for i in range(left):
        columns[i], distances[i] = i, INFINITY
    while True:
        least, nearest = INFINITY, 0
        for i in range(left):
            column = columns[i]
            distance = offset + costs[row * n + column] - v[column]
            if distance < distances[column]:
                distances[column], came_from[column] = distance, row
            distance = distances[column]
            if distance <= least and (distance < least or owners[column] < 0):
                least, nearest = distance, i
        left -= 1
        column = columns[nearest]
        columns[nearest], columns[left] = columns[left], column
        row = owners[column]
        if row < 0:
            break
        offset = least - (costs[row * n + column] - v[column])
    for i in range(left, <int>n):
        v[columns[i]] += distances[columns[i]] - least
    while row != source:
        row = owners[column] = came_from[column]
        choices[row], column = column, choices[row]
