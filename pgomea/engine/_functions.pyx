"""Objectives that a user brings: a function of one order, of a batch, or a compiled one."""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from cpython.pycapsule cimport PyCapsule_GetContext, PyCapsule_GetName, PyCapsule_GetPointer
from cpython.long cimport PyLong_AsLongLongAndOverflow
from libc.math cimport INFINITY, fabs, isnan
from libc.stdint cimport int64_t, uint32_t

import reprlib

import numpy as np

from pgomea.engine._base cimport (
    BATCH, count_bits, decode_double, encode_double, job_t, lowest_bit, order_array, score_t,
)
from pgomea.engine._budget cimport Budget
from pgomea.engine._objective cimport Objective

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
cdef tuple INTEGERS = (np.int64, int, np.int32)  # the usual ones, which need fewer checks


cdef class UserObjective(Objective):
    """Checks the values that come from outside. As it is, it serves ask and tell."""

    cdef public bint whole  # whether every value so far was an integer

    def __init__(self, int n):
        super().__init__(n, floating=True)
        self.whole = True

    def value(self, score_t score):
        value = decode_double(score)
        if self.whole and value.is_integer():  # Cython 3.1.0 fails on this as one expression
            return int(value)
        return value

    def told(self, values, orders):
        """The scores of the values that a user gives for a batch."""
        cdef score_t[::1] scores = np.empty(len(orders), np.int64)
        cdef int lane, position
        cdef const int64_t[:, ::1] rows = orders
        for lane in range(len(orders)):
            for position in range(self.n):
                self.batch[position * BATCH + lane] = rows[lane, position]
        self._take_batch(values, self.batch, (<int64_t>1 << rows.shape[0]) - 1, &scores[0])
        return np.asarray(scores)

    cdef int compute(self, const job_t* batch, uint32_t lanes, score_t* scores) except -1 nogil:
        with gil:
            raise TypeError("an Optimizer evaluates nothing itself; values come through tell()")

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

    cdef int _take_batch(self, values, const job_t* batch, uint32_t lanes,
                         score_t* scores) except -1:
        cdef int count = count_bits(lanes), lane, i
        cdef const double[::1] numbers
        try:
            array = np.asanyarray(values)
        except ValueError:
            array = np.array(values, object)
        if array.shape != (count,):
            got = f"shape {array.shape}" if array.ndim else reprlib.repr(values)
            first = order_array(batch + lowest_bit(lanes), self.n, BATCH).tolist()
            raise ValueError(f"{count} orders need {count} values, one each, but got {got}; "
                             f"the first order is {first}")
        cdef bint plain = type(array) is np.ndarray and array.dtype.kind in "iuf"
        if plain:
            numbers = np.ascontiguousarray(array, np.float64)
        for i in range(count):
            lane = lowest_bit(lanes)
            lanes &= lanes - 1
            if plain and (fabs(numbers[i]) < EXACT_INTEGERS or numbers[i] == INFINITY):
                scores[lane] = encode_double(numbers[i])
            else:  # NumPy may have rounded it, so look at the original
                given = values[i] if isinstance(values, (list, tuple)) else array[i]
                self._take(given, batch + lane, scores + lane)
        self.whole &= array.dtype.kind != "f"
        return 0

    cdef str _about(self, const job_t* order, str fault):
        return f"the value of order {order_array(order, self.n, BATCH).tolist()} {fault}"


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

    cdef int spend(self, const job_t* batch, uint32_t lanes, score_t* scores,
                   Budget budget) except -1 nogil:
        with gil:  # once for the batch
            return Objective.spend(self, batch, lanes, scores, budget)

    cdef int compute(self, const job_t* batch, uint32_t lanes, score_t* scores) except -1 nogil:
        cdef int lane
        with gil:
            while lanes:
                lane = lowest_bit(lanes)
                lanes &= lanes - 1
                _copy_lane(&self.order[0], batch + lane, self.n)
                self._take(self.function(self.copy_order()), batch + lane, scores + lane)
        return 0


cdef class BatchFunction(UserObjective):
    cdef object function

    def __init__(self, function, int n):
        super().__init__(n)
        self.function = function

    cdef int compute(self, const job_t* batch, uint32_t lanes, score_t* scores) except -1 nogil:
        cdef Py_buffer view
        cdef int64_t* row
        cdef uint32_t left = lanes
        with gil:
            orders = np.empty((count_bits(lanes), self.n), np.int64)
            PyObject_GetBuffer(orders, &view, PyBUF_C_CONTIGUOUS)
            row = <int64_t*>view.buf
            while left:
                _copy_lane(row, batch + lowest_bit(left), self.n)
                left &= left - 1
                row += self.n
            PyBuffer_Release(&view)
            return self._take_batch(self.function(orders), batch, lanes, scores)


cdef class CompiledFunction(UserObjective):
    cdef object owner
    cdef compiled_t function
    cdef void* user_data
    cdef void* order
    cdef bint wide

    def __init__(self, low_level, int n, bint wide):
        """`wide` says whether the function takes its jobs as int64, and not int32."""
        super().__init__(n)
        capsule = tuple.__getitem__(low_level, 0)
        self.function = <compiled_t>PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule))
        self.user_data = PyCapsule_GetContext(capsule)
        self.owner, self.wide, self.whole, self.lanes_per_call = low_level, wide, False, 1
        self.order = self.scratch.zeros(n * sizeof(int64_t))

    cdef int compute(self, const job_t* batch, uint32_t lanes, score_t* scores) except -1 nogil:
        cdef int lane
        cdef double value
        while lanes:
            lane = lowest_bit(lanes)
            lanes &= lanes - 1
            if self.wide:
                _copy_lane(<int64_t*>self.order, batch + lane, self.n)
            else:
                _copy_lane(<job_t*>self.order, batch + lane, self.n)
            value = self.function(self.order, self.n, self.user_data)
            propagate_exception()  # the signature does not tell a Cython function's error value
            scores[lane] = encode_double(value)
            if isnan(value):
                with gil:
                    self._take(value, batch + lane, scores + lane)
        return 0


ctypedef fused index_t:
    job_t
    int64_t


cdef inline void _copy_lane(index_t* order, const job_t* lane, int n) noexcept nogil:
    cdef int position
    for position in range(n):
        order[position] = lane[position * BATCH]
