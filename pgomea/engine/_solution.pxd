from libc.stdint cimport int64_t, uint32_t, uint64_t

from pgomea.engine._base cimport Scratch, job_t, score_t
from pgomea.engine._budget cimport Budget
from pgomea.engine._objective cimport Objective


cdef class Solution:
    cdef Objective objective
    cdef Budget budget
    cdef Scratch scratch
    cdef int n
    cdef readonly int length       # below n while jobs are taken out
    cdef readonly score_t score    # of the order as it last was when complete
    cdef public int64_t gains_left  # DepthReached is raised when it reaches zero
    cdef uint64_t random
    cdef job_t* jobs               # the order, then the jobs that are taken out
    cdef job_t* queue              # the jobs that a pass has yet to move
    cdef score_t* scores           # of the neighbours, by position

    # A subclass that knows its problem makes these faster. Each books its work.
    # scores[p], low <= p < high: the order with jobs[length] inserted at p.
    cdef int score_insertions(self, int low, int high) except -1 nogil
    # The same with the `count` jobs from jobs[length] on, side by side.
    cdef int score_run_insertions(self, int count, int low, int high) except -1 nogil
    # The objective's batch. If it takes partial orders, only the first `length` jobs count.
    cdef int score_batch(self, int length, uint32_t lanes, score_t* scores) except -1 nogil
    # scores[p], low <= p < high: the order with p and `position`, outside that range, swapped.
    cdef int score_swaps(self, int position, int low, int high) except -1 nogil
    cdef int descend_by_insertion(self, int reach) except -1 nogil
    # For descend_by_blocks. scores[i], i < count: the best insertion of the job at first + i.
    cdef int score_block(self, int first, int count) except -1 nogil
    # scores[p]: the order with the job of one lane of that block moved to p.
    cdef void score_block_moves(self, int lane) noexcept nogil
    # Called when jobs have changed, but for the first `head` and the last `tail` of the order.
    cdef void changed(self, int head, int tail) noexcept nogil
    # The order's score without the rounding of a shortcut that gave `estimate`.
    cdef score_t exact(self, score_t estimate) noexcept nogil

    cdef void assign(self, const job_t* jobs, score_t score) noexcept nogil
    cdef int position_of(self, job_t job) noexcept nogil
    cdef void take(self, int position) noexcept nogil
    cdef void put(self, int position) noexcept nogil
    cdef void take_run(self, int position, int count) noexcept nogil
    cdef void put_run(self, int position, int count) noexcept nogil
    cdef int descend_by_blocks(self) except -1 nogil
    cdef int charge_by_batch(self, int first, int low, int high) except -1 nogil
    cdef int put_best(self, int count, bint random_ties) except -1 nogil
    cdef int record(self, score_t score) except -1 nogil
    cdef int move_best(self, int position, int reach, bint sideways) except -1 nogil
    cdef int put_if_no_worse(self, int origin, int position) except -1 nogil
    cdef int swap_best(self, int position, int low, int high) except -1 nogil
    cdef int sweep_insertions(self, bint shuffle, int reach, bint sideways) except -1 nogil
    cdef int sweep_swaps(self, int reach, bint backward) except -1 nogil
    cdef int lowest(self, int low, int high, bint random_ties) noexcept nogil
    cdef int _score_run(self, int count, int high) except -1 nogil
    cdef int _move_best_of_block(self, int first) except -1 nogil
    cdef void exchange(self, int a, int b) noexcept nogil
