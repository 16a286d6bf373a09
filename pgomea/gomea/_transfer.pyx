"""Optimal mixing of positions and of neighbours, each with its own measure of dependency."""

from libc.stdlib cimport abs
from libc.string cimport memcpy, memset

import numpy as np

from pgomea.engine._base cimport BATCH, order_array, random_below
from pgomea.gomea._keys cimport position_shift

cdef enum:
    PARTNERS = 8  # the other members with which each is compared; all would cost members**2


cdef class Transfer:
    def __init__(self, int n):
        self.scratch, self.n, self.shift = Scratch(), n, position_shift(n)
        self.order = <job_t*>self.scratch.zeros(5 * n * sizeof(job_t))
        self.place, self.spare = self.order + n, self.order + 2 * n
        self.donor_order, self.donor_place = self.order + 3 * n, self.order + 4 * n

    def dependencies(self, orders):
        """`measure` for orders, as a symmetric matrix."""
        cdef const int32_t[:, ::1] keys = self._keys_of(orders)
        matrix = np.zeros((self.n, self.n), np.float32)
        self.measure(&keys[0, 0], keys.shape[0], <float*>self.scratch.hold(matrix))
        return np.tril(matrix, -1) + np.tril(matrix, -1).T

    def mixed(self, receiver, donor, subset, uint64_t seed):
        """`donate` for orders."""
        cdef const int32_t[:, ::1] keys = self._keys_of([receiver, donor])
        cdef const job_t[::1] jobs = np.array(subset, np.int32)
        cdef int32_t* trial = <int32_t*>self.scratch.zeros(self.n * BATCH * sizeof(int32_t))
        self.donate(&keys[0, 0], &keys[1, 0], &jobs[0], jobs.shape[0], False, &seed, trial)
        return order_array(self.order, self.n, 1)

    def _keys_of(self, orders):
        return (np.argsort(orders) << self.shift).astype(np.int32)

    cdef void measure(self, const int32_t* keys, int members, float* dependencies) noexcept nogil:
        pass

    cdef bint donate(self, const int32_t* receiver, const int32_t* donor, const job_t* jobs,
                     int size, bint displaced, uint64_t* random, int32_t* trial) noexcept nogil:
        cdef int32_t difference = 0
        cdef int job
        self._read(receiver, self.order, self.place)
        self._read(donor, self.donor_order, self.donor_place)
        self._copy_part(jobs, size, random)
        if displaced:
            self._displace(jobs[random_below(random, size)], random)
        for job in range(self.n):
            trial[job * BATCH] = self.place[job] << self.shift
            difference |= trial[job * BATCH] ^ receiver[job]
        return difference != 0

    cdef void _copy_part(self, const job_t* jobs, int size, uint64_t* random) noexcept nogil:
        pass

    cdef void _displace(self, job_t job, uint64_t* random) noexcept nogil:
        pass

    cdef void _read(self, const int32_t* keys, job_t* order, job_t* place) noexcept nogil:
        cdef int job, shift = self.shift
        for job in range(self.n):
            place[job] = keys[job] >> shift
            order[place[job]] = job

    cdef void _swap(self, int one, int other) noexcept nogil:
        self.order[one], self.order[other] = self.order[other], self.order[one]
        self.place[self.order[one]], self.place[self.order[other]] = one, other


cdef class Positions(Transfer):
    """Each job is swapped into the position that it has in the donor.

    Jobs that compete for positions must move together, so
        dependency[i, j] = the share of pairs of members in which one has i where the other has j
    """

    cdef void measure(self, const int32_t* keys, int members, float* dependencies) noexcept nogil:
        cdef size_t n = self.n, member, partner, job, partners = min(members // 2, <int>PARTNERS)
        cdef float share = <float>0.5 / (members * partners)
        cdef const int32_t* other
        memset(dependencies, 0, n * n * sizeof(float))
        for member in range(<size_t>members):
            self._read(keys + member * n, self.order, self.place)
            for partner in range(member + 1, member + 1 + partners):
                other = keys + partner % members * n
                for job in range(n):
                    _add(dependencies, n, job, self.order[other[job] >> self.shift], share)

    cdef void _copy_part(self, const job_t* jobs, int size, uint64_t* random) noexcept nogil:
        cdef int i
        for i in range(size):
            self._swap(self.place[jobs[i]], self.donor_place[jobs[i]])

    cdef void _displace(self, job_t job, uint64_t* random) noexcept nogil:
        self._swap(self.place[job], random_below(random, self.n))


cdef class Edges(Transfer):
    """A reversal puts each job next to its successor in the donor. An order is a ring.

        dependency[i, j] = the share of members in which i and j are neighbours
    """

    cdef void measure(self, const int32_t* keys, int members, float* dependencies) noexcept nogil:
        cdef size_t n = self.n, member, position
        memset(dependencies, 0, n * n * sizeof(float))
        for member in range(<size_t>members):
            self._read(keys + member * n, self.order, self.place)
            for position in range(n):
                _add(dependencies, n, self.order[position], self._at(position + 1),
                     <float>1 / members)

    cdef void _copy_part(self, const job_t* jobs, int size, uint64_t* random) noexcept nogil:
        cdef int i
        for i in range(size):
            self._join(jobs[i], self.donor_order[(self.donor_place[jobs[i]] + 1) % self.n], random)

    cdef void _displace(self, job_t job, uint64_t* random) noexcept nogil:
        self._join(job, random_below(random, self.n), random)

    cdef void _join(self, job_t job, job_t successor, uint64_t* random) noexcept nogil:
        cdef int low = min(self.place[job], self.place[successor])
        cdef int high = max(self.place[job], self.place[successor])
        if high - low <= 1 or high - low == self.n - 1:
            return
        # Two reversals would do. Take the one that breaks fewer of the donor's edges. Adding the
        # flags counts those without a branch.
        cdef int after = self._shared(low) + self._shared(high)
        cdef int before = self._shared(low - 1) + self._shared(high - 1)
        if after < before + random_below(random, 2):
            low += 1
        else:
            high -= 1
        while low < high:
            self._swap(low, high)
            low, high = low + 1, high - 1

    cdef bint _shared(self, int position) noexcept nogil:
        """Whether the donor too has the edge from this position to the next."""
        cdef int apart = abs(self.donor_place[self._at(position)]
                             - self.donor_place[self._at(position + 1)])
        return apart == 1 or apart == self.n - 1

    cdef job_t _at(self, int position) noexcept nogil:
        return self.order[self.n - 1 if position < 0 else 0 if position == self.n else position]


cdef class Arcs(Edges):
    """Edges with a direction: the successor moves behind the job, and nothing is reversed.

    It takes along the jobs that follow it in both the receiver and the donor.
    """

    cdef void _join(self, job_t job, job_t successor, uint64_t* random) noexcept nogil:
        cdef int anchor = self.place[job], start = self.place[successor], end = start + 1
        if start == anchor or start == anchor + 1:
            return
        while end < self.n and end != anchor and (
                self.donor_place[self.order[end]] == self.donor_place[self.order[end - 1]] + 1):
            end += 1
        if anchor < start:
            self._rotate(anchor + 1, start, end)
        else:
            self._rotate(start, end, anchor + 1)

    cdef void _rotate(self, int low, int middle, int end) noexcept nogil:
        cdef int position
        memcpy(self.spare, self.order + middle, (end - middle) * sizeof(job_t))
        memcpy(self.spare + end - middle, self.order + low, (middle - low) * sizeof(job_t))
        for position in range(low, end):
            self.order[position] = self.spare[position - low]
            self.place[self.order[position]] = position


cdef inline void _add(float* matrix, size_t n, size_t i, size_t j, float share) noexcept nogil:
    matrix[max(i, j) * n + min(i, j)] += share
