# The flowshop kernels for other Cython modules. `shop` is a pgomea.kernels.Kernels, used by one
# thread at a time. A bad job or order raises ValueError. Whole values are exact up to 2**53.

from libc.stdint cimport int32_t


# Sets values[i] for each of `count` orders, which lie one after another. 32 at once are fastest.
cdef int evaluate(object shop, const int32_t* orders, Py_ssize_t count,
                  double* values) except -1 nogil

# Returns the first best position for `job` among `length` other jobs, and sets the value there.
cdef int best_insertion(object shop, const int32_t* jobs, int length, int32_t job,
                        double* value) except -1 nogil

# Improves a whole order in place until no insertion gains, and sets its value.
cdef int local_search(object shop, int32_t* order, double* value) except -1 nogil
