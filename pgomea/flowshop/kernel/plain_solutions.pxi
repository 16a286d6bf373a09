# Local search on the kernels of plain_moves.pxi. Part of _pfsp.pyx.

cdef class PlainSolution(Solution):
    """Keeps the order's heads and tails, and recomputes only those that a move has changed."""

    cdef int m, n_strips
    cdef bint summed
    cdef const lane_t* strips
    cdef Side ahead, behind
    cdef total_t* flows   # the flowtime of the first i jobs
    cdef int flows_known
    cdef vec* front
    cdef vec* lane_times  # by machine, the times of each lane's own job

    def __init__(self, PlainEvaluator evaluator, Budget budget, seed):
        super().__init__(evaluator, budget, seed)
        self.m, self.n_strips = evaluator.m, evaluator.n_strips
        self.summed, self.strips = evaluator.summed, evaluator.strips
        self._set_up(&self.ahead, evaluator.by_job, 1)
        self._set_up(&self.behind, evaluator.by_job + self.m - 1, -1)
        self.behind.fronts += self.n
        self.flows = <total_t*>self.scratch.zeros((self.n + BATCH) * sizeof(total_t))
        self.front = <vec*>self.scratch.zeros(self.m * sizeof(vec))
        self.lane_times = <vec*>self.scratch.zeros(self.n_strips * STRIP * sizeof(vec))
        self.changed(0, 0)

    cdef int _set_up(self, Side* side, const lane_t* times, int step) except -1:
        cdef Py_ssize_t job, k, m = self.m
        cdef spread_t* table = <spread_t*>self.scratch.zeros(self.n * m * sizeof(spread_t))
        for job in range(self.n):
            for k in range(m):
                table[job * m + k] = spread(times[job * m + k * step])
        side.times, side.jobs, side.step, side.m = table, self.jobs, step, self.m
        # An odd number of batches keeps the machines' rows apart in the cache.
        side.stride = (self.n // BATCH + 2 | 1) * BATCH
        side.fronts = <lane_t*>self.scratch.zeros(self.m * side.stride * sizeof(lane_t))
        return 0

    cdef void changed(self, int head, int tail) noexcept nogil:
        self.ahead.known = min(self.ahead.known, head)
        self.flows_known = min(self.flows_known, head)
        self.behind.known = min(self.behind.known, tail)
        self.behind.jobs = self.jobs + self.length - 1

    cdef int score_swaps(self, int position, int low, int high) except -1 nogil:
        cdef total_t totals[BATCH]
        cdef int first = low, count
        self._extend_flows(min(position, high))
        while first < high:
            self.charge_by_batch(first, low, high)
            count = min(high - first, <int>WIDTH)
            self._load_lane_times(first)
            _swaps(&self.ahead, self.flows, self.n, position, first, count, self.lane_times,
                   self.summed, self.front, totals)
            _set_scores(self.scores + first, totals, count)
            first += WIDTH
        return 0

    cdef void _extend_flows(self, int count) noexcept nogil:
        cdef const lane_t* ends = self.ahead.fronts + (self.m - 1) * self.ahead.stride
        cdef int i
        _extend(&self.ahead, count)
        for i in range(self.flows_known, count if self.summed else 0):
            self.flows[i + 1] = self.flows[i] + ends[i + 1]
        self.flows_known = max(self.flows_known, count)

    cdef void _load_lane_times(self, int first) noexcept nogil:
        cdef size_t strip
        for strip in range(<size_t>self.n_strips):
            load_rows(self.lane_times + strip * STRIP, self.strips + strip * self.n * STRIP,
                      <const int32_t*>self.jobs + first)


@cython.final
cdef class FlowtimeSolution(PlainSolution):
    cdef int score_insertions(self, int low, int high) except -1 nogil:
        cdef total_t totals[BATCH]
        cdef int first = low
        self._extend_flows(high - 1)
        while first < high:
            self.charge_by_batch(first, low, high)
            _flowtime_insertions(&self.ahead, self.flows, self.length, first, self.front, totals)
            _set_scores(self.scores + first, totals, high - first)
            first += WIDTH
        return 0
