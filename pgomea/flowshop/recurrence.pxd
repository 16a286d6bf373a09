# How a job moves a front, which is the time at which each machine is free. Every kernel that
# evaluates, moves or builds orders is a loop over these.

from pgomea.simd.lanes cimport add, excess, lane_t, vec, vmax


cdef inline vec finish(vec arrival, vec ready, vec time) noexcept nogil:
    """end[k] = max(end[k - 1], front[k]) + time[k]"""
    return add(vmax(arrival, ready), time)


cdef inline lane_t finish_one(lane_t arrival, lane_t ready, lane_t time) noexcept nogil:
    """`finish` for a single order."""
    return max(arrival, ready) + time


cdef inline vec next_idle(vec idle, vec time, vec gap) noexcept nogil:
    """`finish` relative to the front, with gap[k] = front[k] - front[k - 1].

        idle[k] = max(idle[k - 1] + time[k - 1] - gap[k], 0)
    """
    return excess(add(idle, time), gap)


cdef inline vec leave_blocked(vec start, vec time, vec next_ready) noexcept nogil:
    """Without buffers, a job starts as it leaves the machine before.

        leaves[k] = max(leaves[k - 1] + time[k], ready[k + 1])
    """
    return vmax(add(start, time), next_ready)


cdef inline vec start_without_waiting(vec next_start, vec time, vec ready) noexcept nogil:
    """From the last machine back, the earliest start after which a job need not wait.

        start[k] = max(start[k + 1] - time[k], ready[k])
    """
    return vmax(excess(next_start, time), ready)
