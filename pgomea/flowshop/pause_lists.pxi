# Time on a machine that pauses. Part of _simulator.pyx; pauses.py makes the lists.

cdef struct Period:
    number_t begin, end

# Pause i is periods[i], and beyond `count` the last `repeated` of them come again each week.
cdef struct PauseList:
    const Period* periods
    int64_t count, repeated
    number_t week


cdef inline Period pause_at(const PauseList* pauses, int64_t i) noexcept nogil:
    """After the last, one that never begins."""
    if i < pauses.count:
        return pauses.periods[i]
    if pauses.repeated == 0:
        return Period(LANE_MAX, LANE_MAX)
    cdef int64_t weeks = (i - pauses.count) // pauses.repeated + 1
    cdef Period period = pauses.periods[i - weeks * pauses.repeated]
    return Period(period.begin + weeks * pauses.week, period.end + weeks * pauses.week)


cdef int64_t first_pause_from(const PauseList* pauses, number_t moment) noexcept nogil:
    """The first that does not begin before this moment."""
    cdef int64_t low = 0, high = pauses.count, middle
    if pauses.repeated and moment > pauses.periods[high - 1].begin:
        middle = <int64_t>((moment - pauses.periods[high - 1].begin) / pauses.week)
        low, high = high - 1, high + (middle + 2) * pauses.repeated
    while low < high:
        middle = (low + high) // 2
        if pause_at(pauses, middle).begin < moment:
            low = middle + 1
        else:
            high = middle
    return low


cdef Period work_from(const PauseList* pauses, number_t moment, number_t time,
                      bint unbroken) noexcept nogil:
    """When work of this length starts and ends, if it may start at that moment.

    A pause that it meets makes it end that much later; or, if it is unbroken, start after it.
    """
    cdef int64_t i = max(first_pause_from(pauses, moment) - 1, 0)
    cdef Period work = Period(moment, moment + time), pause = pause_at(pauses, i)
    while pause.begin <= work.begin or pause.begin < _less_rounding(work.end):
        if pause.begin <= work.begin or unbroken:
            work.begin = max(work.begin, pause.end)
            work.end = work.begin + time
        else:
            work.end += pause.end - pause.begin
        i += 1
        pause = pause_at(pauses, i)
    return work


cdef number_t after_lag(const PauseList* breaks, number_t end, number_t lag,
                        bint is_instant) noexcept nogil:
    """A lag runs on the clock, so each break that it meets takes its own length off the rest.

    Work that ends at a break has ended before it, unless it took no time and so began after it.
    """
    cdef int64_t i = first_pause_from(breaks, end)
    cdef Period pause = pause_at(breaks, i)
    cdef number_t over = end + lag
    while pause.begin < over:
        if pause.begin > end or not is_instant:
            over = max(over - (pause.end - pause.begin), pause.begin)
        i += 1
        pause = pause_at(breaks, i)
    return over


cdef inline number_t _less_rounding(number_t moment) noexcept nogil:
    """Work that fills a shift must fit in it, even if its end rounds up."""
    if FLOATING:
        return <number_t>(moment * (1 - 1e-13))
    return moment
