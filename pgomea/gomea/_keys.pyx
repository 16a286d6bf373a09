"""Random keys: drawing them, and moving between keys and orders."""

import numpy as np

from pgomea.engine._base cimport BATCH, first_lanes, order_array, random_below


cdef class Decoder:
    """A row of keys has one key per job, and stands for the jobs in order of their keys."""

    def __init__(self, int n, int job_bits):
        self.scratch = Scratch()
        self.n = n
        self.job_bits = job_bits
        self.columns = <int32_t*>self.scratch.zeros(3 * n * BATCH * 4)
        self.orders = self.columns + n * BATCH
        self.ranks = self.orders + n * BATCH

    def orders_of(self, const int32_t[:, ::1] rows):
        return np.array([self.order_of(&rows[i, 0]) for i in range(rows.shape[0])])

    cdef void decode(self, const int32_t* keys, uint32_t lanes, job_t* batch) noexcept nogil:
        pass

    cdef void decode_rows(self, const int32_t* rows, int count) noexcept nogil:
        """Decode up to BATCH rows into `self.orders`."""
        cdef int lane, job
        for lane in range(count):
            for job in range(self.n):
                self.columns[job * BATCH + lane] = rows[lane * self.n + job]
        self.decode(self.columns, first_lanes(count), self.orders)

    cdef void refresh_rows(self, int32_t* rows, int count, uint64_t* random) noexcept nogil:
        """Re-encode up to BATCH rows: new random keys for the same orders."""
        cdef int n = self.n, shift = position_shift(n), lane, position
        cdef int32_t* columns = self.columns
        cdef int32_t key
        self.decode_rows(rows, count)
        if self.positional:
            for lane in range(count):
                for position in range(n):
                    rows[lane * n + self.orders[position * BATCH + lane]] = position << shift
            return
        for position in range(n):
            for lane in range(count):
                columns[position * BATCH + lane] = self.random_key(random)
        self.decode(columns, first_lanes(count), self.ranks)
        for lane in range(count):
            for position in range(n):
                key = columns[self.ranks[position * BATCH + lane] * BATCH + lane]
                # Adding the position parts equal draws, which would change the order.
                key += position << self.job_bits
                rows[lane * n + self.orders[position * BATCH + lane]] = key

    cdef int32_t random_key(self, uint64_t* random) noexcept nogil:
        return random_below(random, (1u << (KEY_BITS - self.job_bits)) - self.n) << self.job_bits

    cdef object order_of(self, const int32_t* keys):
        self.decode_rows(keys, 1)
        return order_array(self.orders, self.n, BATCH)

    cdef int encode(self, order, int32_t* keys, uint64_t* random) except -1:
        cdef const job_t[::1] jobs = np.ascontiguousarray(order, np.int32)
        cdef int position
        for position in range(self.n):
            keys[jobs[position]] = position << self.job_bits
        self.refresh_rows(keys, 1, random)
        return 0
