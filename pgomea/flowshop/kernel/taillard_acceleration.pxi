# Taillard's (1990) acceleration: the makespans of all insertions of a job, in O(nm) together.
# Part of _pfsp.pyx.
#
# head[p][k] is when machine k has done the first p jobs, and tail[p][k] is the time from the start
# of job p on machine k to the end of the schedule. Both are the fronts of a `Side`. A job that is
# inserted at p needs only one pass over the machines between them.

cdef void _makespan_insertions(const Side* ahead, const Side* behind, int length, int first,
                               total_t* totals) noexcept nogil:
    """Lane = position: the makespans with job `length` inserted, after Taillard (1990).

        makespan[p] = max over k of (the job's end[k] behind head[p]) + tail[p][k]
    """
    cdef const spread_t* times = _times_at(ahead, length)
    cdef const lane_t* heads = ahead.fronts + first
    cdef const lane_t* tails = behind.fronts + (ahead.m - 1) * ahead.stride - length + first
    cdef vec end = splat(0), span = splat(0)
    cdef sums spans = no_sums()
    cdef int k
    for k in range(ahead.m):
        end = finish(end, load(heads + k * ahead.stride), splat_spread(times[k]))
        span = vmax(span, add(end, load(tails - k * ahead.stride)))
    accumulate(&spans, span)
    store_sums(totals, spans)


cdef void _makespan_moves(const Side* side, const Side* other, int n, int first, int count,
                          const vec* moved_times, vec* front, vec* spans) noexcept nogil:
    """Lane = removed job: the makespans of moving `count` jobs away from this side's end.

    Lane l holds job `first + l`, or `first + count - 1 - l` from the back, so that it is the same
    job from both sides. spans[i * side.step] gets the makespans with the job moved to place i:

        max over k of (the job's end[k] behind the other jobs up to i) + tail[i + 1][k]
    """
    cdef Py_ssize_t step = side.step, i = first, k
    cdef uint32_t passed[3]
    cdef vec found[2]
    cdef int j, jobs
    for k in range(side.m):
        front[k] = splat(side.fronts[k * side.stride + first * step])
    while i < n:
        for j in range(3):  # the lanes whose own jobs lie before job i + j
            passed[j] = (first_lanes(i + j - first) if step > 0
                         else ~first_lanes(count - (i + j - first)))
        jobs = 2 - (n - i) % 2
        if jobs == 1:
            _pass_jobs(side, other, n, i, 1, True, passed, moved_times, front, found)
        elif i < first + count:
            _pass_jobs(side, other, n, i, 2, True, passed, moved_times, front, found)
        else:
            _pass_jobs(side, other, n, i, 2, False, passed, moved_times, front, found)
        for j in range(jobs):
            spans[i * step] = choose(lanes_in(passed[j]), found[j], spans[i * step])
            i += 1


cdef inline void _pass_jobs(const Side* side, const Side* other, int n, Py_ssize_t i, int jobs,
                            bint masked, const uint32_t* passed, const vec* moved_times,
                            vec* front, vec* found) noexcept nogil:
    """Append one or two jobs, and find the makespan with each lane's own job behind each."""
    cdef Py_ssize_t step = side.step, stride = side.stride, m = side.m, k
    cdef const lane_t* tails = other.fronts + (m - 1) * stride - (n - 1 - i) * step
    cdef const spread_t* times[2]
    cdef mask others[2]
    cdef vec ends[2]
    cdef vec moved[2]
    cdef vec end, time
    cdef int j
    moved_times += 0 if step > 0 else m - 1
    for j in range(jobs):
        times[j], others[j] = _times_at(side, i + j), lanes_in(~(passed[j] ^ passed[j + 1]))
        ends[j] = moved[j] = found[j] = splat(0)
    for k in range(m):
        end = front[k]
        for j in range(jobs):
            time = splat_spread(times[j][k])
            end = ends[j] = finish(ends[j], end, keep(others[j], time) if masked else time)
            moved[j] = finish(moved[j], end, moved_times[0])
            found[j] = vmax(found[j], add(moved[j], splat(tails[j * step])))
        front[k] = end
        moved_times, tails = moved_times + step, tails - stride


@cython.final
cdef class MakespanSolution(PlainSolution):
    cdef vec* spans  # [vector of a batch][position], from _makespan_moves

    def __init__(self, PlainEvaluator evaluator, Budget budget, seed):
        super().__init__(evaluator, budget, seed)
        self.spans = <vec*>self.scratch.zeros(self.n * BATCH * sizeof(lane_t))

    cdef score_t exact(self, score_t estimate) noexcept nogil:
        if not FLOATING:
            return estimate
        _extend(&self.ahead, self.n)
        return _score(self.ahead.fronts[(self.m - 1) * self.ahead.stride + self.n])

    cdef int score_insertions(self, int low, int high) except -1 nogil:
        cdef total_t totals[BATCH]
        self.budget.charge(1)
        _extend(&self.ahead, high - 1)
        _extend(&self.behind, self.length - low)
        while low < high:
            _makespan_insertions(&self.ahead, &self.behind, self.length, low, totals)
            _set_scores(self.scores + low, totals, high - low)
            low += WIDTH
        return 0

    cdef int descend_by_insertion(self, int reach) except -1 nogil:
        return self.descend_by_blocks()

    cdef void score_block_moves(self, int lane) noexcept nogil:
        cdef const lane_t* spans = <lane_t*>(self.spans + lane // WIDTH * self.n) + lane % WIDTH
        cdef int position
        for position in range(self.n):
            self.scores[position] = _score(spans[position * WIDTH])

    cdef int score_block(self, int first, int total) except -1 nogil:
        cdef int n = self.n, done = 0, count, position, lane
        cdef lane_t least[BATCH]
        cdef vec* spans = self.spans
        cdef vec lowest
        _extend(&self.ahead, n)
        _extend(&self.behind, n)
        while done < total:
            count = min(total - done, <int>WIDTH)
            lowest = splat(LANE_MAX)
            for position in range(first, first + count):
                spans[position] = lowest
            self._load_lane_times(first)
            _makespan_moves(&self.ahead, &self.behind, n, first, count, self.lane_times,
                            self.front, spans)
            _makespan_moves(&self.behind, &self.ahead, n, n - first - count, count,
                            self.lane_times, self.front, spans + n - 1)
            for position in range(n):
                lowest = vmin(lowest, spans[position])
            store(least, lowest)
            for lane in range(count):
                self.scores[done + lane] = _score(least[lane])
            first, done, spans = first + count, done + count, spans + n
        return 0
