"""Bounds on the plain flowshop. Each takes one pass, which a small call can afford."""

from libc.stdint cimport int64_t

import numpy as np

from pgomea.engine._base cimport Scratch

ctypedef fused number_t:
    int64_t
    double


def makespan_bound(times):
    """The larger of Taillard's (1993) bound and the proportionate one (Watson et al., 2002)."""
    cdef Scratch scratch = Scratch()
    cdef void* cells = scratch.hold(np.ascontiguousarray(times))
    cdef Py_ssize_t n = times.shape[0], m = times.shape[1]
    if times.dtype.kind == "f":
        return _makespan_bound(<double*>cells, n, m, scratch)
    return _makespan_bound(<int64_t*>cells, n, m, scratch)


def flowtime_bound(times):
    """Each machine on its own, where shortest first is best; or no job ever waits."""
    cdef Scratch scratch = Scratch()
    shortest_first = times.copy()
    shortest_first.sort(axis=0)
    cdef void* cells = scratch.hold(np.ascontiguousarray(times))
    cdef void* ranked = scratch.hold(shortest_first)
    cdef Py_ssize_t n = times.shape[0], m = times.shape[1]
    if times.dtype.kind == "f":
        return _flowtime_bound(<double*>cells, <double*>ranked, n, m, scratch)
    return _flowtime_bound(<int64_t*>cells, <int64_t*>ranked, n, m, scratch)


cdef object _makespan_bound(number_t* times, Py_ssize_t n, Py_ssize_t m, Scratch scratch):
    """One machine: the least head + its load + the least tail.

    One job: its length, and each other job goes before it on the first machine or after it on the
    last.
    """
    cdef Py_ssize_t job, k
    cdef number_t* heads = <number_t*>scratch.zeros(n * sizeof(number_t))
    cdef number_t* lengths = <number_t*>scratch.zeros(n * sizeof(number_t))
    _add_up(times, n, m, lengths)
    cdef number_t bound = 0, in_the_way = 0, load, head, tail
    for job in range(n):
        in_the_way += _shorter_end(times + job * m, m)
    for job in range(n):
        bound = max(bound, lengths[job] + (in_the_way - _shorter_end(times + job * m, m)))
    for k in range(m):
        load, head, tail = 0, heads[0], lengths[0]
        for job in range(n):
            load, head = load + times[job * m + k], min(head, heads[job])
            heads[job] += times[job * m + k]
            tail = min(tail, lengths[job] - heads[job])
        bound = max(bound, head + load + tail)
    return bound


cdef object _flowtime_bound(number_t* times, number_t* shortest_first, Py_ssize_t n, Py_ssize_t m,
                            Scratch scratch):
    """One machine: n times the least head + its ends, shortest first + all tails."""
    cdef Py_ssize_t job, k
    cdef number_t* heads = <number_t*>scratch.zeros(n * sizeof(number_t))
    cdef number_t* lengths = <number_t*>scratch.zeros(n * sizeof(number_t))
    _add_up(times, n, m, lengths)
    cdef number_t bound = 0, end, ends, head, tails
    for job in range(n):
        bound += lengths[job]
    for k in range(m):
        end, ends, head, tails = 0, 0, heads[0], 0
        for job in range(n):
            end += shortest_first[job * m + k]
            ends, head = ends + end, min(head, heads[job])
            heads[job] += times[job * m + k]
            tails += lengths[job] - heads[job]
        bound = max(bound, n * head + ends + tails)
    return bound


cdef void _add_up(number_t* times, Py_ssize_t n, Py_ssize_t m, number_t* lengths) noexcept:
    cdef Py_ssize_t job, k
    for job in range(n):
        for k in range(m):
            lengths[job] += times[job * m + k]


cdef inline number_t _shorter_end(number_t* job_times, Py_ssize_t m) noexcept:
    return min(job_times[0], job_times[m - 1])
