from pgomea.engine._base cimport job_t, score_t
from pgomea.engine._budget cimport Budget
from pgomea.engine._objective cimport Objective


# Users take orders as rows, rows[row * n + position], so searches may bring them in that form.
cdef class UserObjective(Objective):
    cdef public bint whole  # whether every value so far was an integer
    cdef job_t* rows        # room for a batch
    # It gets each booked order and score below `keep_below`, and returns that limit anew.
    cdef public object keeper
    cdef public object shown  # gives an order as the user knows it, for messages
    cdef score_t keep_below

    cdef int compute_rows(self, const job_t* rows, int count, score_t* scores) except -1 nogil
    # compute_rows(), booked and recorded. `finder(row)` names the component of a gain; with None,
    # the budget's has it.
    cdef int spend_rows(self, const job_t* rows, int count, score_t* scores, Budget budget,
                        finder) except -1 nogil
    cdef int _record(self, const job_t* rows, int first, int end, const score_t* scores,
                     Budget budget, finder) except -1 nogil
    cdef object _as_array(self, const job_t* rows, int count)
    cdef int _take(self, value, const job_t* order, score_t* score) except -1
    cdef double _convert(self, value, const job_t* order) except? -1
    cdef int _take_batch(self, values, const job_t* rows, int count, score_t* scores) except -1
    cdef str _about(self, const job_t* order, str fault)
