"""Memory and the clock, for the other compiled modules."""

cimport cython
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from cpython.mem cimport PyMem_Calloc, PyMem_Free

import numpy as np

cdef extern from "engine/platform.h":
    const bint HAS_FENCES
    void fence(void* start, size_t size)
    void unfence(void* start, size_t size)

cdef enum:
    CACHE_LINE = 64
    SMALL = 1 << 16  # bytes, up to which making a NumPy array takes longer than clearing it

BATCH_SIZE = BATCH


@cython.no_gc
cdef class Scratch:
    """Hands out memory that lives as long as it does, so nothing leaks."""

    def __cinit__(self):
        self.arrays, self.fenced = [], []

    def __dealloc__(self):
        for start, size in self.fenced or ():
            unfence(<void*><size_t>start, size)  # NumPy reuses small blocks without freeing them
        cdef void* block
        while self.blocks != NULL:
            block, self.blocks = self.blocks, (<void**>self.blocks)[0]
            PyMem_Free(block)

    cdef void* zeros(self, size_t size) except NULL:
        """`size` zero bytes that start on a cache line."""
        if size > SMALL or HAS_FENCES:
            return self.hold(self._padded(size))
        cdef void** block = <void**>PyMem_Calloc(1, sizeof(void*) + CACHE_LINE + size)
        if block == NULL:
            raise MemoryError
        block[0], self.blocks = self.blocks, block
        cdef char* data = <char*>(block + 1)
        return data + (CACHE_LINE - <size_t>data % CACHE_LINE) % CACHE_LINE

    cdef object aligned(self, array):
        """A copy of `array` that starts on a cache line."""
        copy = self._padded(array.nbytes).view(array.dtype).reshape(array.shape)
        copy[...] = array
        return copy

    cdef object _padded(self, size_t size):
        raw = np.zeros(size + CACHE_LINE, np.uint8)
        cdef char* data = <char*>self.hold(raw)
        cdef size_t start = (CACHE_LINE - <size_t>data % CACHE_LINE) % CACHE_LINE
        if HAS_FENCES:
            self.fenced.append((<size_t>data, raw.size))
            fence(data, start)
            fence(data + start + size, CACHE_LINE - start)
        return raw[start:start + size]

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
