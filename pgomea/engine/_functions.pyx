"""Objectives that a user brings: a function of one order, of a batch, or a compiled one."""

from cpython.buffer cimport (
    PyBUF_C_CONTIGUOUS, PyBUF_STRIDES, PyBuffer_Release, PyObject_GetBuffer,
)
from cpython.pycapsule cimport PyCapsule_GetContext, PyCapsule_GetName, PyCapsule_GetPointer
from cpython.long cimport PyLong_AsLongLongAndOverflow
from libc.math cimport INFINITY, fabs, isnan
from libc.stdint cimport int64_t, uint32_t

import reprlib

import numpy as np

from pgomea.engine._base cimport (
    BATCH, WORST, count_bits, decode_double, encode_double, first_lanes, lowest_bit, order_array,
)
from pgomea.engine._budget import Stopped

cdef extern from "Python.h":
    """
    /* PyErr_Occurred needs the GIL, for which the workers would queue after every call. */
    static inline int exception_is_set(void) {
    #if PY_VERSION_HEX >= 0x030C0000
        return PyGILState_GetThisThreadState()->current_exception != NULL;
    #else
        return PyGILState_GetThisThreadState()->curexc_type != NULL;
    #endif
    }
    """
    int propagate_exception "exception_is_set"() except 1 nogil

ctypedef double (*compiled_t)(void* order, int64_t n, void* user_data) noexcept nogil

cdef double EXACT_INTEGERS = 2.0 ** 53
cdef object empty_array = np.empty, INT64 = np.dtype(np.int64), FLOAT64 = np.dtype(np.float64)
cdef object ndarray = np.ndarray
cdef tuple INTEGERS = (np.int64, int, np.int32)  # the usual ones, which need fewer checks


cdef class UserObjective(Objective):
    """Checks the values that come from outside. As it is, it serves ask and tell."""

    def __init__(self, int n):
        super().__init__(n, floating=True)
        self.whole, self.keep_below = True, WORST
        self.rows = <job_t*>self.scratch.zeros(n * BATCH * sizeof(job_t))

    def value(self, score_t score):
        value = decode_double(score)
        if self.whole and value.is_integer():  # Cython 3.1.0 fails on this as one expression
            return int(value)
        return value

    def told(self, values, orders):
        """The scores of the values that a user gives for a batch."""
        cdef const job_t[:, ::1] rows = orders.astype(np.int32)
        found = np.empty(len(orders), np.int64)
        cdef score_t[::1] scores = found
        self._take_batch(values, &rows[0, 0], rows.shape[0], &scores[0])
        return found

    def score_of(self, value, order):
        """The score of the value that a user gives for one order."""
        cdef const job_t[::1] row = order.astype(np.int32)
        cdef score_t score
        self._take(value, &row[0], &score)
        return score

    def record(self, orders, const score_t[::1] scores, Budget budget, finder=None):
        """Count evaluated orders, and keep their gains."""
        cdef const job_t[:, ::1] rows = orders.astype(np.int32)
        if rows.shape[0]:
            self._record(&rows[0, 0], 0, rows.shape[0], &scores[0], budget, finder)

    cdef int compute(self, const job_t* batch, uint32_t lanes, score_t* scores) except -1 nogil:
        cdef score_t found[BATCH]
        self.compute_rows(self.rows, _gather(self.rows, batch, lanes, self.n), found)
        _scatter(scores, found, lanes)
        return 0

    cdef int spend(self, const job_t* batch, uint32_t lanes, score_t* scores,
                   Budget budget) except -1 nogil:
        cdef score_t found[BATCH]
        self.spend_rows(self.rows, _gather(self.rows, batch, lanes, self.n), found, budget, None)
        _scatter(scores, found, lanes)
        return 0

    cdef int compute_rows(self, const job_t* rows, int count, score_t* scores) except -1 nogil:
        with gil:
            raise TypeError("an Optimizer evaluates nothing itself; values come through tell()")

    cdef int spend_rows(self, const job_t* rows, int count, score_t* scores, Budget budget,
                        finder) except -1 nogil:
        cdef int first = 0, size
        while first < count:
            size = count_bits(budget.allow(first_lanes(min(count - first, self.lanes_per_call))))
            self.compute_rows(rows + first * self.n, size, scores + first)
            self._record(rows, first, first + size, scores, budget, finder)
            first += size
        return 0

    cdef int _record(self, const job_t* rows, int first, int end, const score_t* scores,
                     Budget budget, finder) except -1 nogil:
        cdef bint gained = False
        cdef int row
        for row in range(first, end):
            budget.evaluations += 1
            if self.keeper is not None and scores[row] < self.keep_below:
                with gil:
                    order = order_array(rows + row * self.n, self.n, 1)
                    self.keep_below = self.keeper(order, scores[row])
            if scores[row] < budget.score:
                gained = True
                with gil:
                    if finder is not None:
                        budget.component = finder(row)
                    budget.gain(order_array(rows + row * self.n, self.n, 1), scores[row],
                                budget.evaluations)
        if gained and budget.reason is not None:
            with gil:
                raise Stopped
        return 0

    cdef object _as_array(self, const job_t* rows, int count):
        cdef Py_buffer view
        orders = empty_array((count, self.n), INT64)
        PyObject_GetBuffer(orders, &view, PyBUF_C_CONTIGUOUS)
        _copy(<int64_t*>view.buf, rows, count * self.n)
        PyBuffer_Release(&view)
        return orders

    cdef int _take(self, value, const job_t* order, score_t* score) except -1:
        cdef double number
        cdef int overflow = 0
        if isinstance(value, float):
            number, self.whole = value, False
        elif isinstance(value, INTEGERS):
            number = PyLong_AsLongLongAndOverflow(value, &overflow)
            if overflow or fabs(number) >= EXACT_INTEGERS:
                number = self._convert(value, order)
        else:
            number = self._convert(value, order)
        if isnan(number):
            raise ValueError(self._about(order, "is NaN; use inf for an infeasible order"))
        score[0] = encode_double(number)
        return 0

    cdef double _convert(self, value, const job_t* order) except? -1:
        if isinstance(value, (np.ndarray, np.generic)):
            if value.ndim:
                raise ValueError(self._about(order, f"has shape {value.shape}, not one number"))
            value = value.item() if not np.ma.is_masked(value) else None
        if not hasattr(value, "__float__"):
            raise TypeError(self._about(order, f"is {reprlib.repr(value)}, not a number"))
        if not isinstance(value, int):
            self.whole = False
        elif abs(value) > 2 ** 53 and (value.bit_length() > 1023 or float(value) != value):
            raise ValueError(self._about(
                order, f"is {reprlib.repr(value)}, which is too large to compare exactly; "
                "subtract an offset or return a float"))
        return float(value)

    cdef int _take_batch(self, values, const job_t* rows, int count, score_t* scores) except -1:
        cdef int row
        if type(values) is ndarray and _take_plain(values, count, scores):
            self.whole &= values.dtype is INT64
            return 0
        try:
            array = np.asanyarray(values)
        except ValueError:
            array = np.array(values, object)
        if array.shape != (count,):
            got = f"shape {array.shape}" if array.ndim else reprlib.repr(values)
            raise ValueError(f"{count} orders need {count} values, one each, but got {got}; "
                             f"the first order is {order_array(rows, self.n, 1).tolist()}")
        if not (type(array) is ndarray and array.dtype.kind in "iuf"
                and _take_plain(array.astype(FLOAT64), count, scores)):
            # NumPy may have rounded them, so look at the originals.
            given = values if isinstance(values, (list, tuple)) else array
            for row in range(count):
                self._take(given[row], rows + row * self.n, scores + row)
        self.whole &= array.dtype.kind != "f"
        return 0

    cdef str _about(self, const job_t* order, str fault):
        items = order_array(order, self.n, 1)
        if self.shown is not None:
            items = self.shown(items)
        return f"the value of order {items.tolist()} {fault}"


cdef class PythonFunction(UserObjective):
    """Each call gets an array of its own, and the limits are checked between calls."""

    cdef object function, copy_order
    cdef int64_t[::1] order

    def __init__(self, function, int n):
        super().__init__(n)
        self.function, self.lanes_per_call = function, 1
        # Copying an array is far quicker than getting at the memory of a new one.
        order = np.zeros(n, np.int64)
        self.order, self.copy_order = order, order.copy

    cdef int spend_rows(self, const job_t* rows, int count, score_t* scores, Budget budget,
                        finder) except -1 nogil:
        with gil:  # once for the batch
            return UserObjective.spend_rows(self, rows, count, scores, budget, finder)

    cdef int compute_rows(self, const job_t* rows, int count, score_t* scores) except -1 nogil:
        cdef int row
        with gil:
            for row in range(count):
                _copy(&self.order[0], rows + row * self.n, self.n)
                self._take(self.function(self.copy_order()), rows + row * self.n, scores + row)
        return 0


cdef class BatchFunction(UserObjective):
    cdef object function

    def __init__(self, function, int n):
        super().__init__(n)
        self.function = function

    cdef int compute_rows(self, const job_t* rows, int count, score_t* scores) except -1 nogil:
        with gil:
            return self._take_batch(self.function(self._as_array(rows, count)), rows, count, scores)


cdef class DelegatedObjective(UserObjective):
    """Leaves the evaluating and its booking to a subclass in Python."""

    def delegate(self, orders, budget, finder):
        """The score of each order. The budget is None for work that is not booked."""
        raise NotImplementedError

    cdef int compute_rows(self, const job_t* rows, int count, score_t* scores) except -1 nogil:
        return self.spend_rows(rows, count, scores, None, None)

    cdef int spend_rows(self, const job_t* rows, int count, score_t* scores, Budget budget,
                        finder) except -1 nogil:
        cdef int row
        with gil:
            found = self.delegate(self._as_array(rows, count), budget, finder)
            for row in range(count):
                scores[row] = found[row]
        return 0


cdef class CompiledFunction(UserObjective):
    cdef object owner
    cdef compiled_t function
    cdef void* user_data
    cdef void* order
    cdef bint wide
    cdef int length
    cdef const job_t* items  # or NULL
    cdef job_t* shown

    def __init__(self, low_level, int n, bint wide, length=None, items=None):
        """`wide` says whether the function takes its jobs as int64, and not int32.

        It sees the first `length` numbers of an order, or the `items` that they stand for.
        """
        super().__init__(n)
        self.length = length or n
        if items is not None:
            self.items = <job_t*>self.scratch.hold(items.astype(np.int32))
            self.shown = <job_t*>self.scratch.zeros(n * sizeof(job_t))
        capsule = tuple.__getitem__(low_level, 0)
        self.function = <compiled_t>PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule))
        self.user_data = PyCapsule_GetContext(capsule)
        self.owner, self.wide, self.whole, self.lanes_per_call = low_level, wide, False, 1
        self.order = self.scratch.zeros(n * sizeof(int64_t))

    cdef int compute_rows(self, const job_t* rows, int count, score_t* scores) except -1 nogil:
        cdef int row, position
        cdef double value
        cdef const job_t* order
        for row in range(count):
            order = rows + row * self.n
            if self.items != NULL:
                for position in range(self.length):
                    self.shown[position] = self.items[order[position]]
                order = self.shown
            if self.wide:
                _copy(<int64_t*>self.order, order, self.length)
            else:
                _copy(<job_t*>self.order, order, self.length)
            value = self.function(self.order, self.length, self.user_data)
            propagate_exception()  # the signature does not tell a Cython function's error value
            scores[row] = encode_double(value)
            if isnan(value):
                with gil:
                    self._take(value, rows + row * self.n, scores + row)
        return 0


cdef bint _take_plain(array, int count, score_t* scores) except -1:
    """Take a row of int64 or doubles, unless one needs a closer look."""
    cdef Py_buffer view
    cdef const char* cell
    cdef double number
    cdef int row
    dtype = array.dtype
    if dtype is not INT64 and dtype is not FLOAT64:
        return False
    PyObject_GetBuffer(array, &view, PyBUF_STRIDES)
    cdef bint plain = view.ndim == 1 and view.shape[0] == count and (
        (<size_t>view.buf | view.strides[0]) % 8 == 0)
    for row in range(count if plain else 0):
        cell = <const char*>view.buf + row * view.strides[0]
        number = (<const int64_t*>cell)[0] if dtype is INT64 else (<const double*>cell)[0]
        plain &= fabs(number) < EXACT_INTEGERS or number == INFINITY
        scores[row] = encode_double(number)
    PyBuffer_Release(&view)
    return plain


ctypedef fused index_t:
    job_t
    int64_t


cdef inline void _copy(index_t* target, const job_t* jobs, int count) noexcept nogil:
    cdef int i
    for i in range(count):
        target[i] = jobs[i]


cdef int _gather(job_t* rows, const job_t* batch, uint32_t lanes, int n) noexcept nogil:
    """Copy the lanes of a batch to rows, and count them."""
    cdef int count = count_bits(lanes), position
    cdef const job_t* lane
    for _ in range(count):
        lane, lanes = batch + lowest_bit(lanes), lanes & (lanes - 1)
        for position in range(n):
            rows[position] = lane[position * BATCH]
        rows += n
    return count


cdef void _scatter(score_t* scores, const score_t* found, uint32_t lanes) noexcept nogil:
    cdef int row
    for row in range(count_bits(lanes)):
        scores[lowest_bit(lanes)] = found[row]
        lanes &= lanes - 1
