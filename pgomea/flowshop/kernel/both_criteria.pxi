# The makespan and the flowtime of the plain flowshop from one pass. Part of _pfsp.pyx.
#
# Each kernel of the flowtime sums the jobs' ends, and the last of those is the makespan.

@cython.final
cdef class PlainCriteria(Criteria):
    """`evaluator` is one of the flowtime, which is criterion number `flowtime_at` of the two."""

    cdef PlainEvaluator evaluator
    cdef FlowtimeSolution moves
    cdef int flowtime_at

    def __init__(self, PlainEvaluator evaluator, int flowtime_at, Budget budget):
        self.evaluator, self.flowtime_at = evaluator, flowtime_at
        self.moves = FlowtimeSolution(evaluator, budget, 0)
        super().__init__(self.moves, 2, budget)

    cdef int compute(self, const job_t* batch, uint32_t lanes, double* values) except -1 nogil:
        cdef int first = 0, position
        cdef total_t totals[BATCH]
        cdef sums running
        while first < BATCH:
            if (lanes >> first) & first_lanes(WIDTH):
                self.evaluator._find_ends(batch + first, self.n)
                running = no_sums()
                for position in range(self.n):
                    accumulate(&running, self.evaluator.ends[position])
                store_sums(totals, running)
                self._set_values(values + 2 * first, lanes >> first, totals,
                                 self.evaluator.ends + self.n - 1)
            first += WIDTH
        return 0

    cdef int compute_insertions(self, int first, int count, double* values) except -1 nogil:
        cdef int done = 0
        cdef total_t totals[BATCH]
        self.moves._extend_flows(first + count - 1)
        while done < count:
            _flowtime_insertions(&self.moves.ahead, self.moves.flows, self.n - 1, first + done,
                                 self.moves.front, totals)
            self._set_values(values + 2 * done, first_lanes(count - done), totals,
                             self.moves.front + self.moves.m - 1)
            done += WIDTH
        return 0

    cdef int compute_swaps(self, int position, int first, int count,
                           double* values) except -1 nogil:
        cdef int done = 0
        cdef total_t totals[BATCH]
        self.moves._extend_flows(min(position, first + count))
        while done < count:
            self.moves._load_lane_times(first + done)
            _swaps(&self.moves.ahead, self.moves.flows, self.n, position, first + done,
                   min(count - done, <int>WIDTH), self.moves.lane_times, True, self.moves.front,
                   totals)
            self._set_values(values + 2 * done, first_lanes(count - done), totals,
                             self.moves.front + self.moves.m - 1)
            done += WIDTH
        return 0

    cdef inline void _set_values(self, double* values, uint32_t lanes, const total_t* flowtimes,
                                 const vec* last_ends) noexcept nogil:
        cdef lane_t makespans[BATCH]
        cdef int lane, at = self.flowtime_at
        cdef double divisor = self.evaluator.divisor
        store(makespans, last_ends[0])
        for lane in range(WIDTH):
            if lanes >> lane & 1:
                values[2 * lane + at] = <double>flowtimes[lane] / divisor
                values[2 * lane + 1 - at] = <double>makespans[lane] / divisor
