# Completion times of a batch of orders in the plain flowshop. Part of _pfsp.pyx.
#
#     end[i][k] = max(end[i - 1][k], end[i][k - 1]) + time[job i][k]

@cython.final
cdef class PlainEvaluator(Objective):
    """Lane = order. The value is the sum of the jobs' ends if `summed`, and else the last end.

    `times` must have the lane's dtype, and no front may overflow.
    """

    cdef int m, n_strips
    cdef bint summed
    cdef const lane_t* by_job  # [job][machine]
    cdef const lane_t* strips  # [strip][job][STRIP machines], padded with machines of no time
    # If times are short, most machines are read from strips that have two of them in each lane.
    # That halves the loads and the transposing, which take longer than the recurrence.
    cdef const lane_t* pairs
    cdef int n_paired          # those machines
    cdef const vec* zeros
    cdef vec* ends             # by position, when the jobs leave the previous strip

    def __init__(self, times, bint summed):
        n, self.m = times.shape
        super().__init__(n, FLOATING)
        self.summed = summed
        self.n_strips = round_up(self.m, STRIP) // STRIP
        self.takes_partial = True
        self.by_job = <lane_t*>self.scratch.hold(np.ascontiguousarray(times))
        self._lay_out_strips()
        if not FLOATING:
            self._lay_out_pairs()
        self.zeros = <vec*>self.scratch.zeros(n * sizeof(vec))
        self.ends = <vec*>self.scratch.zeros(n * sizeof(vec))

    cdef int _lay_out_strips(self) except -1:
        cdef size_t n = self.n, m = self.m, job, k
        cdef size_t cells = self.n_strips * n * STRIP
        cdef lane_t* strips = <lane_t*>self.scratch.zeros(cells * sizeof(lane_t))
        for job in range(n):
            for k in range(m):
                strips[(k // STRIP * n + job) * STRIP + k % STRIP] = self.by_job[job * m + k]
        self.strips = strips
        return 0

    cdef int _lay_out_pairs(self) except -1:
        """Each two strips as one: pair = time[2 k] + time[2 k + 1] * half"""
        cdef size_t n = self.n, m = self.m, count = self.n_strips // 2, job, k, cell
        cdef uint64_t half = <uint64_t>1 << 4 * sizeof(lane_t), time
        for cell in range(n * m if count else 0):
            if <uint64_t>self.by_job[cell] > <uint64_t>LANE_MAX // half:
                return 0
        cdef lane_t* pairs = <lane_t*>self.scratch.zeros(count * n * STRIP * sizeof(lane_t))
        self.pairs, self.n_paired = pairs, count * 2 * STRIP
        for job in range(n):
            for k in range(min(m, <size_t>self.n_paired)):
                time = <uint64_t>self.by_job[job * m + k]
                cell = (k // 2 // STRIP * n + job) * STRIP + k // 2 % STRIP
                pairs[cell] += <lane_t>(time * half if k % 2 else time)
        return 0

    def solution(self, Budget budget, seed):
        return (FlowtimeSolution if self.summed else MakespanSolution)(self, budget, seed)

    cdef int compute_partial(self, const job_t* batch, int length, uint32_t lanes,
                             score_t* scores) except -1 nogil:
        cdef size_t n = length, position
        cdef int first = 0, lane
        cdef total_t totals[BATCH]
        cdef sums running
        while first < BATCH:
            if (lanes >> first) & first_lanes(WIDTH):
                self._find_ends(batch + first, n)
                running = no_sums()
                for position in range(0 if self.summed else n - 1, n):
                    accumulate(&running, self.ends[position])
                store_sums(totals, running)
                for lane in range(WIDTH):
                    if (lanes >> (first + lane)) & 1:
                        scores[first + lane] = _score(totals[lane])
            first += WIDTH
        return 0

    cdef void _find_ends(self, const job_t* batch, size_t n) noexcept nogil:
        """Each width of strip has a loop of its own, so that little padding is computed."""
        cdef size_t m = self.m, done = 0
        cdef const vec* arrivals = self.zeros
        cdef const lane_t* times
        while not FLOATING and done < <size_t>self.n_paired:
            times = self.pairs + done // 2 * self.n
            if m - done <= STRIP * 5 // 4:
                _run_strip(arrivals, self.ends, times, batch, n, STRIP * 5 // 4, True)
            elif m - done <= STRIP * 3 // 2:
                _run_strip(arrivals, self.ends, times, batch, n, STRIP * 3 // 2, True)
            else:
                _run_strip(arrivals, self.ends, times, batch, n, STRIP * 2, True)
            arrivals, done = self.ends, done + STRIP * 2
        while done < m:
            times = self.strips + done * self.n
            if m - done <= STRIP // 2:
                _run_strip(arrivals, self.ends, times, batch, n, STRIP // 2, False)
            elif m - done <= STRIP * 3 // 4:
                _run_strip(arrivals, self.ends, times, batch, n, STRIP * 3 // 4, False)
            else:
                _run_strip(arrivals, self.ends, times, batch, n, STRIP, False)
            arrivals, done = self.ends, done + STRIP


cdef inline void _run_strip(const vec* arrivals, vec* ends, const lane_t* times, const job_t* batch,
                            size_t n, int machines, bint paired) noexcept nogil:
    """Take every job through a few machines, whose fronts stay in registers."""
    cdef vec front[16]
    cdef vec row[8]
    cdef vec end
    cdef size_t position
    cdef int k
    for k in range(machines):
        front[k] = splat(0)
    for position in range(n):
        load_job_rows(row, times, batch + position * BATCH)
        end = arrivals[position]
        for k in range(machines):
            end = front[k] = carried(finish(end, front[k], _time_on(row, k, paired)))
        ends[position] = end


cdef inline vec _time_on(const vec* row, int k, bint paired) noexcept nogil:
    if not paired:
        return row[k]
    return high_half(row[k // 2]) if k % 2 else low_half(row[k // 2])
