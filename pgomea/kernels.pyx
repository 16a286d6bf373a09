"""Fast flowshop evaluation for your own metaheuristics. Cython code can cimport this module."""

from cpython.object cimport PyObject, PyTypeObject
from libc.string cimport memcpy, memset

from threading import Lock

import numpy as np

from pgomea.engine._base cimport BATCH, WORST, first_lanes, score_t
from pgomea.engine._budget cimport Budget
from pgomea.engine._objective cimport Objective
from pgomea.engine._solution cimport Solution

from pgomea.engine import checks
from pgomea.engine.run import partial_values_of, values_of
from pgomea.files.sources import as_instance
from pgomea.flowshop.criteria import as_criterion
from pgomea.flowshop.problem import ShopProblem
from pgomea.flowshop.run import clock_pace

__all__ = ["Kernels"]


cdef extern from "Python.h" nogil:
    bint PyObject_TypeCheck(PyObject* thing, PyTypeObject* kind)


cdef class Kernels:
    """Kernels(instance, criterion="tft")

    Fast evaluation and local search for one instance and one criterion.

    The instance is prepared once, so that each call is quick. Threads that share one object take
    turns, so give each thread its own. The arguments are those of `pgomea.solve`.
    """

    cdef readonly object instance
    """The instance whose orders are evaluated."""
    cdef readonly object criterion
    """The name of the criterion."""
    cdef Objective objective
    cdef Solution solution
    cdef unsigned char* seen
    cdef object lock

    def __cinit__(self, instance, criterion="tft"):
        problem = ShopProblem(as_instance(instance), as_criterion(criterion))
        self.instance, self.criterion = problem.instance, problem.criterion.name
        self.objective = problem.evaluator()
        self.solution = self.objective.solution(Budget(pace=clock_pace(problem)), 0)
        self.seen = <unsigned char*>self.objective.scratch.zeros(self.objective.n)
        self.lock = Lock()

    def __reduce__(self):
        return Kernels, (self.instance, self.criterion)

    def evaluate(self, orders, *, partial=False):
        """Compute the value of one order, or an array with the value of each row of `orders`.

        With `partial`, an order may lack jobs. Only those that it has are then timed.
        """
        with self.lock:
            if partial is not False and checks.flag("partial", partial):
                return partial_values_of(self.objective, orders)
            return values_of(self.objective, orders)

    def best_insertion(self, jobs, job):
        """Find the best position for `job` in the partial order `jobs`.

        Return that position and the value with the job inserted. The first position wins a tie.
        """
        cdef const int32_t[::1] given = self._as_jobs(jobs, job)
        cdef int length = given.shape[0] - 1, position
        with self.lock:
            with nogil:
                position = self._best_insertion(&given[0], length, given[length])
            return position, self.objective.value(self.solution.scores[position])

    def local_search(self, order, *, partial=False):
        """Move single jobs until no move improves the order. Return that order and its value.

        With `partial`, the order may lack jobs, as in `evaluate`.
        """
        check = checks.some_jobs if checks.flag("partial", partial) else checks.permutation
        jobs = check("order", order, self.objective.n)
        if not len(jobs):
            return jobs, self.evaluate(jobs, partial=True)
        cdef const int32_t[::1] given = jobs.astype(np.int32)
        cdef int length = given.shape[0]
        cdef score_t score
        with self.lock:
            with nogil:
                if length == self.objective.n:
                    self._local_search(&given[0])
                    score = self.solution.score
                else:
                    score = self._partial_search(&given[0], length)
            return self.solution.order[:length], self.objective.value(score)

    def _as_jobs(self, jobs, job):
        last, given = self.objective.n - 1, np.asarray(jobs)
        if given.ndim != 1 or (given.size and given.dtype.kind not in "iu"):
            raise TypeError(f"jobs must be a sequence of job numbers, not {checks.shown(jobs)}")
        if given.size and not 0 <= given.min() <= given.max() <= last:
            raise ValueError(f"jobs are numbered from 0 to {last}, unlike {checks.shown(jobs)}")
        return np.append(given, checks.whole("job", job, 0, last)).astype(np.int32)

    cdef int _check(self, const int32_t* jobs, int length, bint first) except -1 nogil:
        """Refuse a job that is unknown or, since the `first` call, seen before."""
        cdef int position, job, n = self.objective.n
        if first:
            memset(self.seen, 0, n)
        for position in range(length):
            job = jobs[position]
            if not 0 <= job < n or self.seen[job]:
                with gil:
                    fault = "appears twice" if 0 <= job < n else f"is not from 0 to {n - 1}"
                    raise ValueError(f"job {job} {fault}")
            self.seen[job] = True
        return 0

    cdef int _score(self, const int32_t* orders, int count, score_t* scores) except -1 nogil:
        cdef int lane, position, n = self.objective.n
        for lane in range(count):
            self._check(orders + lane * n, n, True)
            for position in range(n):
                self.objective.batch[position * BATCH + lane] = orders[lane * n + position]
        return self.objective.compute(self.objective.batch, first_lanes(count), scores)

    cdef int _best_insertion(self, const int32_t* jobs, int length, int32_t job) except -1 nogil:
        if length < 0:
            with gil:
                raise ValueError(f"length must be at least 0, not {length}")
        self._check(jobs, length, True)
        self._check(&job, 1, False)
        memcpy(self.solution.jobs, jobs, length * sizeof(int32_t))
        self.solution.jobs[length], self.solution.length = job, length
        self.solution.changed(0, 0)
        self.solution.score_insertions(0, length + 1)
        return self.solution.lowest(0, length + 1, False)

    cdef int _local_search(self, const int32_t* order) except -1 nogil:
        cdef score_t score
        self._score(order, 1, &score)
        self.solution.assign(order, score)
        self.solution.random = 0  # so that the result depends on the order alone
        self.solution.descend_by_insertion(self.solution.n)
        while self.solution.sweep_insertions(False, self.solution.n, False):
            pass
        return 0

    cdef score_t _partial_search(self, const int32_t* jobs, int length) except? -1 nogil:
        """Passes of insertions, until one gains nothing."""
        cdef score_t score = WORST, after
        cdef int i, position, best
        cdef bint is_gain
        memcpy(self.solution.jobs, jobs, length * sizeof(int32_t))
        self.solution.length, self.solution.score = length, WORST
        self.solution.changed(0, 0)
        while True:
            for i in range(length):
                self.objective.batch[i * BATCH] = self.solution.jobs[i]
            self.objective.compute_partial(self.objective.batch, length, 1, &after)
            if after >= score:
                return after
            score = after
            for i in range(length):
                position = self.solution.position_of(jobs[i])
                self.solution.take(position)
                self.solution.score_insertions(0, length)
                best = self.solution.lowest(0, length, False)
                is_gain = self.solution.scores[best] < self.solution.scores[position]
                self.solution.put(best if is_gain else position)


cdef PyTypeObject* KERNELS = <PyTypeObject*>Kernels


cdef inline int _expect_kernels(object shop) except -1 nogil:
    if not PyObject_TypeCheck(<PyObject*>shop, KERNELS):
        with gil:
            raise TypeError(f"shop must be a pgomea.kernels.Kernels, not {checks.shown(shop)}")
    return 0


cdef int evaluate(object shop, const int32_t* orders, Py_ssize_t count,
                  double* values) except -1 nogil:
    cdef score_t scores[BATCH]
    cdef int lane, size
    _expect_kernels(shop)
    while count > 0:
        size = min(count, <Py_ssize_t>BATCH)
        (<Kernels>shop)._score(orders, size, scores)
        for lane in range(size):
            values[lane] = (<Kernels>shop).objective.magnitude(scores[lane])
        orders += size * (<Kernels>shop).objective.n
        values += size
        count -= size
    return 0


cdef int best_insertion(object shop, const int32_t* jobs, int length, int32_t job,
                        double* value) except -1 nogil:
    _expect_kernels(shop)
    cdef int position = (<Kernels>shop)._best_insertion(jobs, length, job)
    value[0] = (<Kernels>shop).objective.magnitude((<Kernels>shop).solution.scores[position])
    return position


cdef int local_search(object shop, int32_t* order, double* value) except -1 nogil:
    _expect_kernels(shop)
    (<Kernels>shop)._local_search(order)
    memcpy(order, (<Kernels>shop).solution.jobs, (<Kernels>shop).solution.n * sizeof(int32_t))
    value[0] = (<Kernels>shop).objective.magnitude((<Kernels>shop).solution.score)
    return 0
