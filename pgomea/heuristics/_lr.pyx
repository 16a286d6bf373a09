"""The index of Liu and Reeves (2001), with one candidate job per vector lane."""

import numpy as np

from pgomea.engine._base cimport Scratch, job_t
from pgomea.engine._budget cimport Budget
from pgomea.flowshop.recurrence cimport finish, finish_one
from pgomea.simd.lanes cimport WIDTH, add, excess, lane_t, load, mul, splat, store, sub, vec


cdef class Builder:
    """Builds an order from the front. The unplaced jobs follow the placed ones in `order`."""

    cdef readonly object order, index, idle
    cdef object times, columns, front_array, load_array
    cdef Scratch scratch
    cdef int n, m, stride, placed
    cdef job_t* jobs
    cdef lane_t* by_machine  # [machine][position], in step with `order`
    cdef lane_t* front
    cdef lane_t* work_left   # by machine
    cdef lane_t* weights
    cdef lane_t* indices     # by position, from the last call of _rate
    cdef lane_t* idles

    def __init__(self, times):
        self.n, self.m = times.shape
        self.stride = self.n + WIDTH
        self.times = times.T.astype(np.float64)
        self.order = np.empty(self.n, np.int32)
        self.columns = np.zeros((self.m, self.stride))
        self.front_array, self.load_array = np.zeros((2, self.m))
        self.index, self.idle = np.zeros((2, self.stride))
        self.scratch = Scratch()
        self.jobs = <job_t*>self.scratch.hold(self.order)
        self.by_machine = <lane_t*>self.scratch.hold(self.columns)
        self.front = <lane_t*>self.scratch.hold(self.front_array)
        self.work_left = <lane_t*>self.scratch.hold(self.load_array)
        self.indices = <lane_t*>self.scratch.hold(self.index)
        self.idles = <lane_t*>self.scratch.hold(self.idle)
        self.weights = <lane_t*>self.scratch.zeros(self.m * sizeof(lane_t))
        self._reset()

    def _reset(self):
        self.placed = 0
        self.order[:] = np.arange(self.n)
        self.columns[:, :self.n] = self.times
        self.front_array[:], self.load_array[:] = 0, self.times.sum(axis=1)

    def first_jobs(self):
        """All jobs, by their index as the first job."""
        self._reset()
        self._rate()
        return np.lexsort((self.idle[:self.n], self.index[:self.n]))

    def build(self, int first_job, Budget budget):
        """Fill `order`, at one evaluation per placed job."""
        self._reset()
        with nogil:
            self._place(first_job)
            while self.placed < self.n - 1:
                budget.charge(1)
                self._rate()
                self._place(self._best_position())
        return self.order.astype(np.int64)

    cdef void _rate(self) noexcept nogil:
        """Lane = candidate job. The mean job has the mean times of the other unplaced ones.

            index = (unplaced - 2) * weighted idle time + its end + the mean job's end behind it
        """
        cdef int n = self.n, m = self.m, k, first = self.placed
        cdef vec per_other = splat(1.0 / max(n - self.placed - 1, 1))
        cdef vec time, front, end, mean_end, idle
        for k in range(m):
            self.weights[k] = m / (k + 1 + self.placed * (m - k - 1.0) / max(n - 2, 1))
        while first < n:
            end = mean_end = idle = splat(0)
            for k in range(m):
                time, front = load(self.by_machine + k * self.stride + first), splat(self.front[k])
                idle = add(idle, mul(splat(self.weights[k]), excess(end, front)))
                end = finish(end, front, time)
                mean_end = finish(mean_end, end,
                                  mul(sub(splat(self.work_left[k]), time), per_other))
            store(self.idles + first, idle)
            store(self.indices + first,
                  add(add(mul(splat(n - self.placed - 2), idle), end), mean_end))
            first += WIDTH

    cdef int _best_position(self) noexcept nogil:
        """The least index wins, then the least idle time, then the lowest job."""
        cdef int position, best = self.placed
        for position in range(best + 1, self.n):
            if self.indices[position] > self.indices[best]:
                continue
            if self.indices[position] < self.indices[best] or (
                    self.idles[position] < self.idles[best]
                    or self.idles[position] == self.idles[best]
                    and self.jobs[position] < self.jobs[best]):
                best = position
        return best

    cdef void _place(self, int position) noexcept nogil:
        cdef lane_t* times
        cdef lane_t end = 0
        cdef int k
        for k in range(self.m):
            times = self.by_machine + k * self.stride
            end = self.front[k] = finish_one(end, self.front[k], times[position])
            self.work_left[k] -= times[position]
            times[position] = times[self.placed]
        self.jobs[position], self.jobs[self.placed] = self.jobs[self.placed], self.jobs[position]
        self.placed += 1
