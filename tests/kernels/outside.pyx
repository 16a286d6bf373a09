"""Somebody else's module, which test_kernels.py compiles against the installed package."""

from libc.stdint cimport int32_t

from pgomea cimport kernels


def values(shop, const int32_t[:, ::1] orders, double[::1] out):
    with nogil:
        kernels.evaluate(shop, &orders[0, 0], orders.shape[0], &out[0])


def insert_then_descend(shop, int32_t[::1] order):
    """Insert the jobs in turn, then search locally. Returns the value after each stage."""
    cdef double built = 0, improved
    cdef int length, position, i
    cdef int32_t job
    with nogil:
        for length in range(order.shape[0]):
            job = order[length]
            position = kernels.best_insertion(shop, &order[0], length, job, &built)
            for i in range(length, position, -1):
                order[i] = order[i - 1]
            order[position] = job
        kernels.local_search(shop, &order[0], &improved)
    return built, improved


cdef api double raises(const int32_t* order, size_t n) except? -1 nogil:
    if order[0] == 3:
        raise KeyError("mine")
    return -1


cdef api double raises_without_error_value(const int32_t* order, size_t n) except * nogil:
    return raises(order, n)
