# Batches of orders in the plain flowshop. Part of _pfsp.pyx.

@cython.final
cdef class PlainEvaluator(Objective):
    """Lane = order. The value is the sum of the jobs' ends if `summed`, and else the last end.

    `times` must have the lane's dtype, and no front may overflow.
    """

    cdef int m, n_strips
    cdef bint summed
    cdef object times
    cdef const lane_t* strips  # [strip][job][STRIP machines], padded with machines of no time
    cdef vec* ends             # by position, when the jobs leave the previous strip

    def __init__(self, times, bint summed):
        n, self.m = times.shape
        super().__init__(n, FLOATING)
        self.times, self.summed = times, summed
        self.n_strips = round_up(self.m, STRIP) // STRIP
        padded = np.zeros((n, self.n_strips * STRIP), times.dtype)
        padded[:, :self.m] = times
        strips = padded.reshape(n, self.n_strips, STRIP).transpose(1, 0, 2)
        self.strips = <lane_t*>self.scratch.hold(self.scratch.aligned(strips))
        self.ends = <vec*>self.scratch.zeros(n * sizeof(vec))

    def solution(self, Budget budget, seed):
        return (FlowtimeSolution if self.summed else MakespanSolution)(self, budget, seed)

    cdef int compute(self, const job_t* batch, uint32_t lanes, score_t* scores) except -1 nogil:
        cdef int first = 0, n = self.n, strip, position, lane
        cdef const lane_t* times
        cdef total_t totals[BATCH]
        cdef sums running
        while first < BATCH:
            if (lanes >> first) & first_lanes(WIDTH):
                for position in range(n):
                    self.ends[position] = splat(0)
                for strip in range(self.n_strips):
                    times = self.strips + <size_t>strip * n * STRIP
                    if 2 * (self.m - strip * STRIP) <= STRIP:
                        _run_strip(self.ends, times, batch + first, n, STRIP // 2)
                    else:
                        _run_strip(self.ends, times, batch + first, n, STRIP)
                running = no_sums()
                for position in range(0 if self.summed else n - 1, n):
                    accumulate(&running, self.ends[position])
                store_sums(totals, running)
                for lane in range(WIDTH):
                    if (lanes >> (first + lane)) & 1:
                        scores[first + lane] = _score(totals[lane])
            first += WIDTH
        return 0


cdef inline void _run_strip(vec* ends, const lane_t* times, const job_t* batch, int n,
                            int machines) noexcept nogil:
    """Take every job through a few machines, whose fronts stay in registers."""
    cdef vec front[8]
    cdef vec row[8]
    cdef vec end
    cdef int position, k
    for k in range(machines):
        front[k] = splat(0)
    for position in range(n):
        load_rows(row, times, batch + position * BATCH)
        end = ends[position]
        for k in range(machines):
            end = front[k] = finish(end, front[k], row[k])
        ends[position] = end
