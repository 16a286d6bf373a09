"""Several criteria at once: orders in, points out, and the best of them into an archive."""

cimport cython

import numpy as np

from pgomea.engine._base cimport BATCH, count_bits, first_lanes, lowest_bit

from pgomea.engine._budget import Stopped


cdef class Timed(Objective):
    cdef int score_ends(self, Timed other, const job_t* batch, int first,
                        score_t* scores) except -1 nogil:
        with gil:
            raise NotImplementedError


cdef class Criteria:
    """It has scratch space, so each thread needs its own."""

    def __init__(self, Solution solution, int k, Budget budget):
        self.n, self.k, self.solution, self.budget = solution.n, k, solution, budget
        self.archive, self.scratch = Archive(self.n, k), Scratch()
        self.batch = <job_t*>self.scratch.zeros(self.n * BATCH * sizeof(job_t))

    def evaluate(self, const int64_t[:, :] orders):
        """`spend` for rows that are permutations."""
        cdef Py_ssize_t first, lane, position, count
        found = np.empty((orders.shape[0], self.k))
        cdef double[:, ::1] values = found
        for first in range(0, orders.shape[0], BATCH):
            count = min(orders.shape[0] - first, <Py_ssize_t>BATCH)
            with nogil:
                for lane in range(count):
                    for position in range(self.n):
                        self.batch[position * BATCH + lane] = orders[first + lane, position]
                self.spend(self.batch, first_lanes(count), &values[first, 0])
        return found

    cpdef int report(self) except -1:
        """Tell the budget if the archive has gained. It needs a falling score, but no order."""
        if self.archive.gains > self.reported:
            self.reported = self.archive.gains
            self.budget.gain((), -self.reported, self.budget.evaluations)
            self.budget.history.clear()
            if self.budget.reason is not None:
                raise Stopped
        return 0

    cdef int compute(self, const job_t* batch, uint32_t lanes, double* values) except -1 nogil:
        with gil:
            raise NotImplementedError

    cdef int spend(self, const job_t* batch, uint32_t lanes, double* values) except -1 nogil:
        cdef uint32_t allowed
        cdef int lane
        while lanes:
            allowed = self.budget.allow(lanes)
            self.compute(batch, allowed, values)
            self.budget.evaluations += count_bits(allowed)
            lanes ^= allowed
            while allowed:
                lane, allowed = lowest_bit(allowed), allowed & (allowed - 1)
                if not self.archive.covers(values + lane * self.k):
                    self.archive.add(values + lane * self.k, batch + lane, BATCH)
            if self.archive.gains > self.reported:
                with gil:
                    self.report()
        return 0

    cdef int compute_insertions(self, int first, int count, double* values) except -1 nogil:
        cdef const job_t* jobs = self.solution.jobs
        cdef job_t* row = self.batch
        cdef job_t here, ahead, moved = jobs[self.n - 1]
        cdef int position, lane, place
        for position in range(self.n):
            here, ahead, place = jobs[position], jobs[max(position - 1, 0)], position - first
            for lane in range(BATCH):
                row[lane] = here if lane > place else ahead
            if 0 <= place < BATCH:
                row[place] = moved
            row += BATCH
        return self.compute(self.batch, first_lanes(count), values)

    cdef int compute_swaps(self, int position, int first, int count,
                           double* values) except -1 nogil:
        cdef const job_t* jobs = self.solution.jobs
        cdef job_t job
        cdef int place, lane
        for place in range(self.n):
            job = jobs[place]
            for lane in range(BATCH):
                self.batch[place * BATCH + lane] = job
        for lane in range(count):
            self.batch[position * BATCH + lane] = jobs[first + lane]
            self.batch[(first + lane) * BATCH + lane] = jobs[position]
        return self.compute(self.batch, first_lanes(count), values)


@cython.final
cdef class Objectives(Criteria):
    """Each criterion by an objective of its own. If `timer` is the number of one, all are `Timed`,
    and that one times the orders for all.
    """

    cdef tuple objectives
    cdef void** each  # the same, for use without the GIL
    cdef int timer, group

    def __init__(self, objectives, Budget budget, timer=None):
        self.objectives = tuple(objectives)
        super().__init__(Solution(self.objectives[0], budget, 0), len(objectives), budget)
        self.each = <void**>self.scratch.zeros(self.k * sizeof(void*))
        for criterion in range(self.k):
            self.each[criterion] = <void*><Objective?>self.objectives[criterion]
        self.timer = -1 if timer is None else timer
        self.group = BATCH if timer is None else (<Timed?>self.objectives[timer]).group

    cdef int compute(self, const job_t* batch, uint32_t lanes, double* values) except -1 nogil:
        cdef int first = 0
        while first < BATCH:
            if lanes >> first & first_lanes(self.group):
                self._compute_group(batch, first, lanes & first_lanes(self.group) << first, values)
            first += self.group
        return 0

    cdef int _compute_group(self, const job_t* batch, int first, uint32_t lanes,
                            double* values) except -1 nogil:
        cdef score_t scores[BATCH]
        cdef int step, criterion, lane
        for step in range(self.k):
            criterion = (max(self.timer, 0) + step) % self.k
            if step and self.timer >= 0:
                (<Timed>self.each[criterion]).score_ends(<Timed>self.each[self.timer], batch, first,
                                                         scores)
            else:
                (<Objective>self.each[criterion]).compute(batch, lanes, scores)
            for lane in range(first, first + self.group):
                if lanes >> lane & 1:
                    values[lane * self.k + criterion] = (
                        <Objective>self.each[criterion]).magnitude(scores[lane])
        return 0


@cython.final
cdef class Delegated(Criteria):
    """`function` gives the points of rows of orders. It books and offers them itself."""

    cdef object function

    def __init__(self, function, int n, int k, Budget budget):
        super().__init__(Solution(Objective(n, True), budget, 0), k, budget)
        self.function = function

    cdef int spend(self, const job_t* batch, uint32_t lanes, double* values) except -1 nogil:
        cdef int lane, criterion
        with gil:
            used = [lane for lane in range(BATCH) if lanes >> lane & 1]
            orders = np.asarray(<job_t[:self.n, :BATCH]><job_t*>batch).T[used].astype(np.int64)
            for lane, point in zip(used, self.function(orders).tolist()):
                for criterion in range(self.k):
                    values[lane * self.k + criterion] = point[criterion]
        return 0
