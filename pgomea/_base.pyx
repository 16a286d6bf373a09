"""Memory, the clock and the CPU, for the other compiled modules."""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer

import numpy as np

cdef enum:
    CACHE_LINE = 64


cdef class Scratch:
    """Hands out pointers into NumPy arrays that live as long as it does, so nothing leaks."""

    def __cinit__(self):
        self.arrays = []

    cdef void* zeros(self, size_t size) except NULL:
        """`size` zero bytes that start on a cache line."""
        cdef size_t start = <size_t>self.hold(np.zeros(size + CACHE_LINE - 1, np.uint8))
        return <void*>((start + CACHE_LINE - 1) // CACHE_LINE * CACHE_LINE)

    cdef object aligned(self, array):
        """A copy of `array` that starts on a cache line."""
        raw = np.empty(array.nbytes + CACHE_LINE - 1, np.uint8)
        start = (CACHE_LINE - <size_t>self.hold(raw) % CACHE_LINE) % CACHE_LINE
        copy = raw[start:start + array.nbytes].view(array.dtype).reshape(array.shape)
        copy[...] = array
        return copy

    cdef void* hold(self, array) except NULL:
        """The data of a C-contiguous array."""
        cdef Py_buffer view
        PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
        cdef void* data = view.buf
        PyBuffer_Release(&view)
        self.arrays.append(array)
        return data


cdef object order_array(const job_t* order, int length, int stride):
    """A fresh NumPy copy of `order[0], order[stride], ...`."""
    cdef Py_buffer view
    cdef int position
    array = np.empty(length, np.int64)
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
    for position in range(length):
        (<int64_t*>view.buf)[position] = order[position * stride]
    PyBuffer_Release(&view)
    return array


def now():
    """Seconds on the clock that budgets use."""
    return clock_seconds()


def simd_levels():
    """How many of baseline, AVX2 and AVX-512 this machine can run."""
    return supported_levels()
