"""Which permutations of a `Space` are feasible, and which of them are the same solution."""

from libc.string cimport memcpy

import numpy as np

from pgomea.engine._base cimport random_bits

cdef enum:
    # While sorting, an item's mark has these flags, and counts the items that it still waits for.
    CHOSEN = 1
    PASSED = 2
    PER_WAIT = 4


cdef class Constraints:
    """It has scratch space, so each thread needs one."""

    def __init__(self, space):
        self.n, self.length, self.ordered = space.n, space.length, space.ordered
        self.scratch = Scratch()
        self.factors = <uint64_t*>self.scratch.zeros(self.n * sizeof(uint64_t))
        self.codes = <uint64_t*>self.scratch.hold(space.labels.astype(np.uint64))
        cdef uint64_t random = 0, state
        cdef int i
        for i in range(self.length):
            self.factors[i] = random_bits(&random) if self.ordered else 1
        if not self.ordered:
            for i in range(self.n):
                state = self.codes[i]
                self.codes[i] = random_bits(&state)
        firsts, seconds = space.pairs[np.argsort(space.pairs[:, 0], kind="stable")].T
        starts = np.searchsorted(firsts, np.arange(self.n + 1))
        self.has_pairs = len(firsts) > 0
        self.starts = <int32_t*>self.scratch.hold(starts.astype(np.int32))
        self.followers = <int32_t*>self.scratch.hold(np.append(seconds, 0).astype(np.int32))
        self.marks = <int32_t*>self.scratch.zeros(self.n * sizeof(int32_t))
        self.spare = <job_t*>self.scratch.zeros(self.n * sizeof(job_t))

    def repaired(self, orders):
        """A feasible copy of each row."""
        found = np.array(orders, np.int32, order="C", ndmin=2)
        cdef job_t[:, ::1] rows = found
        for row in range(rows.shape[0]):
            self.repair(&rows[row, 0])
        return found.astype(np.int64)

    cdef uint64_t hash_of(self, const job_t* order) noexcept nogil:
        """hash = 1 + sum(factor[position] * code[item]), which equivalent orders share."""
        cdef uint64_t hash = 1
        cdef int position
        for position in range(self.length):
            hash += self.factors[position] * self.codes[order[position]]
        return hash

    cdef bint allows(self, const job_t* order, int low, int high) noexcept nogil:
        """Whether an order is feasible that was so before it changed from `low` to `high`."""
        if high >= self.length:  # a new item has come in
            low, high = 0, self.length - 1
        cdef int position = low, edge, passed
        cdef int32_t clash = 0
        while position <= high and not clash:
            for edge in range(self.starts[order[position]], self.starts[order[position] + 1]):
                clash |= self.marks[self.followers[edge]]
            self.marks[order[position]] = PASSED
            position += 1
        for passed in range(low, position):
            self.marks[order[passed]] = 0
        return not clash

    cdef void repair(self, job_t* order) noexcept nogil:
        """It leaves alone an order that it has made."""
        if self.has_pairs and not self.allows(order, 0, self.length - 1):
            self._sort_topologically(order)
        if not self.ordered:
            self._sort_chosen(order)

    cdef void _sort_topologically(self, job_t* order) noexcept nogil:
        """An item that comes too early goes right behind the last of those that it must follow."""
        cdef int position, edge, placed = 0, released = 0
        cdef job_t item, follower
        for position in range(self.length):
            self.marks[order[position]] = CHOSEN
        for position in range(self.length):
            for edge in range(self.starts[order[position]], self.starts[order[position] + 1]):
                if self.marks[self.followers[edge]]:
                    self.marks[self.followers[edge]] += PER_WAIT
        for position in range(self.length):
            item = order[position]
            self.marks[item] |= PASSED
            if self.marks[item] < PER_WAIT:
                self.spare[placed] = item
                placed += 1
            while released < placed:
                item = self.spare[released]
                released += 1
                for edge in range(self.starts[item], self.starts[item + 1]):
                    follower = self.followers[edge]
                    if self.marks[follower] >= PER_WAIT:
                        self.marks[follower] -= PER_WAIT
                        if self.marks[follower] == CHOSEN | PASSED:
                            self.spare[placed] = follower
                            placed += 1
        memcpy(order, self.spare, self.length * sizeof(job_t))
        for position in range(self.length):
            self.marks[order[position]] = 0

    cdef void _sort_chosen(self, job_t* order) noexcept nogil:
        cdef int position, item
        for position in range(self.length):
            self.marks[order[position]] = CHOSEN
        position = 0
        for item in range(self.n):
            if self.marks[item]:
                order[position], self.marks[item] = item, 0
                position += 1
