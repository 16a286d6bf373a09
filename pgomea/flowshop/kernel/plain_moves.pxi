# Heads and tails of the plain flowshop, its swaps, and its insertions for the flowtime.
# Part of _pfsp.pyx.
#
# A job of no time leaves a front as it is, since fronts never fall from machine to machine.
# So a lane skips a job by zeroing its times, and the recurrence needs no branch.

# A sequence as it is read from one end. From the back, jobs and machines are both mirrored, and
# the same recurrence gives tails: the time from an operation's start to the end of the schedule.
cdef struct Side:
    const spread_t* times  # [job][machine]
    const job_t* jobs      # job i is jobs[i * step]
    lane_t* fronts         # machine k after i jobs: fronts[k * stride + i * step]
    Py_ssize_t step, stride
    int m
    int known              # fronts are up to date for this many jobs


cdef inline const spread_t* _times_at(const Side* side, Py_ssize_t i) noexcept nogil:
    return side.times + <size_t>side.jobs[i * side.step] * side.m


cdef void _extend(Side* side, int count) noexcept nogil:
    """Bring the fronts of the first `count` jobs up to date, two jobs to a pass."""
    cdef Py_ssize_t step = side.step, stride = side.stride, i = side.known, k, m = side.m
    cdef const spread_t* times
    cdef const spread_t* next_times
    cdef lane_t* front
    cdef lane_t end, next_end
    while i < count:
        front, times, end, next_end = side.fronts + i * step, _times_at(side, i), 0, 0
        if i + 1 < count:
            next_times = _times_at(side, i + 1)
            for k in range(m):
                end = front[step] = finish_one(end, front[0], <lane_t>times[k])
                next_end = front[2 * step] = finish_one(next_end, end, <lane_t>next_times[k])
                front += stride
        else:
            for k in range(m):
                end = front[step] = finish_one(end, front[0], <lane_t>times[k])
                front += stride
        i += 2
    side.known = max(side.known, count)


cdef inline vec _append(vec* front, const spread_t* times, int m, mask lanes) noexcept nogil:
    """Append one job in the given lanes, and return the last machine's front."""
    cdef vec end = splat(0)
    cdef int k
    for k in range(m):
        end = front[k] = finish(end, front[k], keep(lanes, splat_spread(times[k])))
    return end


cdef inline vec _append_rest(vec* front, const Side* side, int i, int length,
                             sums* flowtime) noexcept nogil:
    """Append jobs i onward in all lanes, four to a pass so that their chains overlap."""
    cdef const spread_t* times[4]
    cdef vec ends[4]
    cdef vec end
    cdef int j, k, m = side.m
    while (length - i) % 4:
        accumulate(flowtime, _append(front, _times_at(side, i), m, lanes_in(0xffffffffu)))
        i += 1
    while i < length:
        for j in range(4):
            times[j], ends[j] = _times_at(side, i + j), splat(0)
        for k in range(m):
            end = front[k]
            for j in range(4):
                end = ends[j] = finish(ends[j], end, splat_spread(times[j][k]))
            front[k] = end
        for j in range(4):
            accumulate(flowtime, ends[j])
        i += 4
    return front[m - 1]


cdef inline void _append_staggered(vec* front, const Side* side, int first, int end_at,
                                   sums* flowtime) noexcept nogil:
    """Append jobs `first` to `end_at`, which lane l joins at job `first + l`."""
    cdef const spread_t* times[2]
    cdef mask lanes[2]
    cdef vec ends[2]
    cdef vec end
    cdef int i = first, j, k, m = side.m
    if (end_at - i) % 2:
        lanes[0] = lanes_in(1)
        accumulate(flowtime, keep(lanes[0], _append(front, _times_at(side, i), m, lanes[0])))
        i += 1
    while i < end_at:
        for j in range(2):
            times[j], ends[j] = _times_at(side, i + j), splat(0)
            lanes[j] = lanes_in(first_lanes(i + j - first + 1))
        for k in range(m):
            end = front[k]
            for j in range(2):
                end = ends[j] = finish(ends[j], end, keep(lanes[j], splat_spread(times[j][k])))
            front[k] = end
        for j in range(2):
            accumulate(flowtime, keep(lanes[j], ends[j]))
        i += 2


cdef void _flowtime_insertions(const Side* side, const total_t* flows, int length, int first,
                               vec* front, total_t* totals) noexcept nogil:
    """Lane = position: the flowtimes with job `length` inserted at `first` and onward.

        flowtime[p] = flows[p] + the ends of that job and of jobs p onward, from head[p]
    """
    cdef const spread_t* times = _times_at(side, length)
    cdef int k, last = min(first + WIDTH - 1, length)
    cdef vec end = splat(0)
    cdef sums flowtime = no_sums()
    if FLOATING:  # summed in the evaluator's order, doubles round as they do there
        accumulate(&flowtime, load(<const lane_t*>flows + first))
    for k in range(side.m):
        end = finish(end, load(side.fronts + k * side.stride + first), splat_spread(times[k]))
        front[k] = end
    accumulate(&flowtime, end)
    _append_staggered(front, side, first, last, &flowtime)
    _append_rest(front, side, last, length, &flowtime)
    store_sums(totals, flowtime)
    if not FLOATING:
        for k in range(WIDTH):
            totals[k] += flows[first + k]


cdef void _swaps(const Side* side, const total_t* flows, int n, int position, int first, int count,
                 const vec* partner_times, bint flowtime, vec* front,
                 total_t* totals) noexcept nogil:
    """Lane = partner: the values with `position` swapped with `first` and onward.

    The jobs before the first that moves come from the heads, and all others are appended anew.
    """
    cdef int start = min(position, first), end_at = max(position + 1, first + count)
    cdef int i, k, m = side.m
    cdef const spread_t* moved = _times_at(side, position)
    cdef const spread_t* times
    cdef mask partner
    cdef vec end, time
    cdef sums total = no_sums()
    if FLOATING:
        accumulate(&total, splat(flows[start]))
    for k in range(m):
        front[k] = splat(side.fronts[k * side.stride + start])
    i = start
    while i < end_at:
        end = splat(0)
        if i == position:
            for k in range(m):
                end = front[k] = finish(end, front[k], partner_times[k])
        elif first <= i < first + count:
            times, partner = _times_at(side, i), lanes_in(1u << (i - first))
            for k in range(m):
                time = choose(partner, splat_spread(moved[k]), splat_spread(times[k]))
                end = front[k] = finish(end, front[k], time)
        else:
            _append_rest(front, side, i, max(position, first), &total)
            i = max(position, first)
            continue
        accumulate(&total, end)
        i += 1
    end = _append_rest(front, side, end_at, n, &total)
    if not flowtime:
        total = no_sums()
        accumulate(&total, end)
    store_sums(totals, total)
    if flowtime and not FLOATING:
        for k in range(WIDTH):
            totals[k] += flows[start]
