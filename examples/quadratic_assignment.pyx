"""The cost of a quadratic assignment, for quadratic_assignment_compiled.py."""


cdef api double cost(const int* places, int n, void* user_data) noexcept nogil:
    """`user_data` holds two n x n matrices: flows between facilities, distances between places."""
    cdef const double* flows = <const double*>user_data
    cdef const double* distances = flows + n * n
    cdef double total = 0
    cdef int a, b
    for a in range(n):
        for b in range(n):
            total += flows[a * n + b] * distances[places[a] * n + places[b]]
    return total
