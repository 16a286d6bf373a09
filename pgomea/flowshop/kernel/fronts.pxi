# A job through all machines of any shop, by the recurrence of its flow.
#
# `blocking` and `setups` are constants at each call, so each kind of shop gets a loop of its own.

from pgomea.flowshop.recurrence cimport finish, leave_blocked, start_without_waiting
from pgomea.simd.lanes cimport add, choose, lanes_in, mask, vmax


cdef inline vec ready(const vec* front, const AnyJob* job, Py_ssize_t k, Py_ssize_t step,
                      bint setups) noexcept nogil:
    """ready[k] = front[k] + setup[k]"""
    return add(front[k], setup(job, k * step)) if setups else front[k]


cdef inline vec enter(const Shop* shop, const vec* front, const AnyJob* job) noexcept nogil:
    """When the job comes to the first machine. A no-wait job comes so late that it never waits."""
    cdef Py_ssize_t k = shop.m - 1 if shop.flow == NO_WAIT else 0, step = shop.setup_step
    cdef bint setups = shop.setups != NULL
    if shop.flow == BUFFERED:
        return column(job, shop.m + RELEASE)
    cdef vec start = ready(front, job, k, step, setups)
    while k:
        k -= 1
        start = start_without_waiting(start, column(job, k), ready(front, job, k, step, setups))
    return vmax(start, column(job, shop.m + RELEASE))


cdef inline vec leave(vec arrival, const vec* front, const AnyJob* job, Py_ssize_t k,
                      Py_ssize_t step, bint blocking, bint setups) noexcept nogil:
    """When the job leaves machine k. front[m] must be zero."""
    if blocking:
        return leave_blocked(arrival, column(job, k), ready(front, job, k + 1, step, setups))
    return finish(arrival, ready(front, job, k, step, setups), column(job, k))


cdef inline vec _append_as(const Shop* shop, vec* front, const AnyJob* job, bint masked,
                           mask lanes, bint blocking, bint setups) noexcept nogil:
    cdef Py_ssize_t k, m = shop.m, step = shop.setup_step
    cdef AnyJob copy = job[0]  # no store to the front can change it
    cdef vec end = enter(shop, front, &copy)
    for k in range(m):
        end = leave(end, front, &copy, k, step, blocking, setups)
        front[k] = choose(lanes, end, front[k]) if masked else end
    return end


cdef inline vec _append_any(const Shop* shop, vec* front, const AnyJob* job, bint masked,
                            mask lanes) noexcept nogil:
    if shop.flow == BLOCKING:
        if shop.setups != NULL:
            return _append_as(shop, front, job, masked, lanes, True, True)
        return _append_as(shop, front, job, masked, lanes, True, False)
    if shop.setups != NULL:
        return _append_as(shop, front, job, masked, lanes, False, True)
    return _append_as(shop, front, job, masked, lanes, False, False)


cdef vec append(const Shop* shop, vec* front, const AnyJob* job) noexcept nogil:
    """Move the front past a job, and return the job's end."""
    return _append_any(shop, front, job, False, lanes_in(0))


cdef vec append_in(const Shop* shop, vec* front, const AnyJob* job, mask lanes) noexcept nogil:
    """`append` in some lanes only."""
    return _append_any(shop, front, job, True, lanes)
