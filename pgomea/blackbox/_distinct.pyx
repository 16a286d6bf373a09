"""What stands between a search and the user's objective, so that no call is wasted."""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from itertools import islice

import numpy as np

from pgomea.blackbox._constraints cimport Constraints
from pgomea.engine._base cimport BATCH, Scratch, job_t, score_t
from pgomea.engine._budget cimport Budget
from pgomea.engine._functions cimport UserObjective

from pgomea.engine._objective import NotAPermutation

cdef enum:
    FIRST_BITS = 8
    # After so many batches in a row with no new order, unseen ones are taken in turn.
    MAX_IDLE_BATCHES = 20

cdef struct Entry:
    uint64_t hash  # 0 if the entry is empty
    score_t score

cdef struct Table:
    Entry* entries
    int bits


@cython.final
cdef class Distinct(UserObjective):
    """Repairs each order, and passes on to `inner` only those whose value it does not know.

    It remembers at least the last `capacity` orders, or none if that is 0. Without `inner`, it
    serves ask and tell.
    """

    cdef UserObjective inner
    cdef Constraints constraints
    cdef object space, unseen
    cdef int64_t capacity, size  # of the space, or 0 if it is unknown
    cdef int64_t n_recent, n_seen, n_listed, idle_batches
    cdef Table recent, older
    cdef list arrays      # of those two
    cdef Scratch room     # for the four below
    cdef int width
    cdef job_t* fresh     # the rows that are new
    cdef score_t* fresh_scores
    cdef uint64_t* hashes  # of those
    cdef int* sources      # by row of the batch: its place among those, or -1 if it is known
    cdef int n_fresh, n_rows
    cdef object finder

    def __init__(self, space, UserObjective inner, int64_t capacity):
        super().__init__(space.n)
        self.space, self.constraints, self.inner = space, Constraints(space), inner
        self.capacity, size = capacity, space.size
        self.size = size if size is not None and size <= capacity else 0
        empty = np.zeros((1 << FIRST_BITS, 2), np.int64)
        self.restore({"recent": empty, "older": empty, "counts": (0, 0, 0, 0)})
        self._make_room(BATCH)

    @property
    def state(self):
        recent, older = self.arrays
        counts = self.n_recent, self.n_seen, self.n_listed, self.idle_batches
        return {"recent": recent, "older": older, "counts": counts}

    def restore(self, dict state):
        self._bind(state["recent"].copy(), state["older"].copy())
        self.n_recent, self.n_seen, self.n_listed, self.idle_batches = state["counts"]
        self.unseen = None

    def value(self, score_t score):
        return UserObjective.value(self, score) if self.inner is None else self.inner.value(score)

    def scores(self, orders, Budget budget=None):
        """As `Objective.scores`, but with all rows at once, which an executor can share out."""
        orders = np.asarray(orders)
        wrong = (np.sort(orders, axis=1) != np.arange(self.n)).any(axis=1)
        if wrong.any():
            raise NotAPermutation(int(wrong.argmax()))
        found = np.empty(len(orders), np.int64)
        cdef const job_t[:, ::1] rows = np.ascontiguousarray(orders, np.int32)
        cdef score_t[::1] scores = found
        if len(orders):
            with nogil:
                self.spend_rows(&rows[0, 0], rows.shape[0], &scores[0], budget, None)
        return found

    def sift(self, orders):
        """The new ones of these orders, repaired. For each order, its place among those or -1, and
        its score if it is known.
        """
        cdef const job_t[:, ::1] rows = np.ascontiguousarray(orders, np.int32)
        known = np.zeros(len(orders), np.int64)
        cdef score_t[::1] scores = known
        self._sift(&rows[0, 0], rows.shape[0], &scores[0])
        return self._fresh_orders(), np.array(<int[:rows.shape[0]]>self.sources, np.int64), known

    def remember(self, orders, const score_t[::1] scores):
        cdef const job_t[:, ::1] rows = np.ascontiguousarray(orders, np.int32)
        for row in range(rows.shape[0]):
            self._remember(self.constraints.hash_of(&rows[row, 0]), scores[row])

    @property
    def is_idle(self):
        return self.idle_batches > MAX_IDLE_BATCHES

    def next_unseen(self, int count):
        """Up to `count` solutions that have no value yet. None are left if it gives none."""
        if self.unseen is None:
            self.unseen = islice(self.space.every_solution(), self.n_listed, None)
        while listed := list(islice(self.unseen, count)):
            self.n_listed += len(listed)
            idle_batches = self.idle_batches
            fresh, _, _ = self.sift(listed)
            self.idle_batches = idle_batches
            if len(fresh):
                return fresh
        return np.zeros((0, self.n), np.int64)

    cdef int compute_rows(self, const job_t* rows, int count, score_t* scores) except -1 nogil:
        return self.spend_rows(rows, count, scores, None, None)

    cdef int spend_rows(self, const job_t* rows, int count, score_t* scores, Budget budget,
                        finder) except -1 nogil:
        cdef int row
        self._sift(rows, count, scores)
        self._evaluate_fresh(budget, finder)
        for row in range(count):
            if self.sources[row] >= 0:
                scores[row] = self.fresh_scores[self.sources[row]]
        if self.idle_batches > MAX_IDLE_BATCHES and budget is not None:
            with gil:
                self._enumerate(max(count, <int>BATCH), budget)
        return 0

    cdef int _enumerate(self, int count, Budget budget) except -1:
        if not len(self.next_unseen(count)):
            budget.stop("optimal")
        component, budget.component = budget.component, "enumeration"
        self._evaluate_fresh(budget, None)
        budget.component = component
        return 0

    cdef int _evaluate_fresh(self, Budget budget, finder) except -1 nogil:
        cdef int row
        if self.n_fresh == 0:
            return 0
        if budget is None:
            return self.inner.compute_rows(self.fresh, self.n_fresh, self.fresh_scores)
        if finder is None or self.n_fresh == self.n_rows:
            self.inner.spend_rows(self.fresh, self.n_fresh, self.fresh_scores, budget, finder)
        else:
            with gil:
                self.finder, find = finder, self._finder_of_fresh
                with nogil:
                    self.inner.spend_rows(self.fresh, self.n_fresh, self.fresh_scores, budget, find)
        for row in range(self.n_fresh):
            self._remember(self.hashes[row], self.fresh_scores[row])
        if self.size and self.n_seen == self.size:
            with gil:
                budget.stop("optimal")
        return 0

    def _finder_of_fresh(self, int place):
        cdef int row = 0
        while self.sources[row] != place:
            row += 1
        return self.finder(row)

    cdef int _sift(self, const job_t* rows, int count, score_t* scores) except -1 nogil:
        cdef size_t n = self.n
        cdef int row, other
        cdef job_t* order
        cdef uint64_t hash
        if count > self.width:
            with gil:
                self._make_room(count)
        self.n_fresh, self.n_rows = 0, count
        for row in range(count):
            order = self.fresh + self.n_fresh * n
            memcpy(order, rows + row * n, n * sizeof(job_t))
            self.constraints.repair(order)
            hash = self.hashes[self.n_fresh] = self.constraints.hash_of(order)
            self.sources[row] = -1
            if not self._recall(hash, scores + row):
                other = 0 if self.capacity else self.n_fresh
                while self.hashes[other] != hash:
                    other += 1
                self.sources[row] = other
                self.n_fresh = max(self.n_fresh, other + 1)
        self.idle_batches = 0 if self.n_fresh else self.idle_batches + 1
        return 0

    cdef inline bint _recall(self, uint64_t hash, score_t* score) noexcept nogil:
        cdef const Entry* entry = _entry_for(self.recent, hash)
        if entry.hash == 0:
            entry = _entry_for(self.older, hash)
        score[0] = entry.score
        return entry.hash != 0

    cdef int _remember(self, uint64_t hash, score_t score) except -1 nogil:
        cdef Entry* entry = _entry_for(self.recent, hash)
        if self.capacity == 0 or entry.hash != 0:
            return 0
        entry[0] = Entry(hash, score)
        self.n_recent, self.n_seen = self.n_recent + 1, self.n_seen + 1
        if 2 * self.n_recent >= <int64_t>1 << self.recent.bits:  # fuller tables are slow to search
            with gil:
                self._renew_table()
        return 0

    cdef int _renew_table(self) except -1:
        """Double the recent one; or if it has its capacity, let it be the older one."""
        recent, older = self.arrays
        cdef Table full = self.recent
        cdef size_t i
        if self.n_recent >= self.capacity:
            self.n_recent = 0
            return self._bind(np.zeros_like(recent), recent)
        self._bind(np.zeros((2 * len(recent), 2), np.int64), older)
        for i in range(<size_t>1 << full.bits):
            if full.entries[i].hash:
                _entry_for(self.recent, full.entries[i].hash)[0] = full.entries[i]
        return 0

    cdef int _bind(self, recent, older) except -1:
        self.arrays, self.recent, self.older = [recent, older], _table(recent), _table(older)
        return 0

    cdef int _make_room(self, size_t width) except -1:
        self.room, self.width = Scratch(), 0
        self.fresh = <job_t*>self.room.zeros(width * self.n * sizeof(job_t))
        self.fresh_scores = <score_t*>self.room.zeros(width * sizeof(score_t))
        self.hashes = <uint64_t*>self.room.zeros(width * sizeof(uint64_t))
        self.sources = <int*>self.room.zeros(width * sizeof(int))
        self.width = width
        return 0

    cdef object _fresh_orders(self):
        if self.n_fresh == 0:
            return np.zeros((0, self.n), np.int64)
        return np.array(<job_t[:self.n_fresh, :self.n]>self.fresh, np.int64)


cdef Table _table(int64_t[:, ::1] array) except *:
    return Table(<Entry*>&array[0, 0], int(array.shape[0]).bit_length() - 1)


cdef inline Entry* _entry_for(Table table, uint64_t hash) noexcept nogil:
    """The one that has this hash, or else the empty one where it belongs."""
    cdef size_t last = (<size_t>1 << table.bits) - 1, i = hash >> (64 - table.bits)
    while table.entries[i].hash != hash and table.entries[i].hash != 0:
        i = (i + 1) & last
    return table.entries + i
