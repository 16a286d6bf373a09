# The nodes of a beam in the plain flowshop. Part of _beam.pyx.

cdef class PlainBeam(Beam):
    """A node has a front at each side that grows, and the time that each machine has idled there.

    Its rows are [side][front or idle][machine], and the back is the front of the mirrored shop.
    Children are rated by `next_idle` alone, and only those that survive are built.
    """

    cdef const lane_t* strips  # as in PlainEvaluator, with a last job of no time
    cdef vec* job_times

    def __init__(self, times, starts, int max_width, Budget budget):
        """`starts` has a row for each side that grows: when each machine is free."""
        n, m = times.shape
        super().__init__(n, m, len(starts), 2 * len(starts) * m, max_width, budget)
        padded = np.zeros((n + 1, round_up(m, STRIP)), times.dtype)
        padded[:n, :m] = times
        strips = padded.reshape(n + 1, -1, STRIP).transpose(1, 0, 2)
        self.strips = <lane_t*>self.scratch.hold(self.scratch.aligned(strips))
        self.job_times = <vec*>self.scratch.zeros(round_up(m, STRIP) * sizeof(vec))
        for row, start in enumerate(np.repeat(starts, 2, axis=0).ravel().tolist()):
            self.cell(0, row)[0] = <lane_t><int64_t>start

    cdef void place(self, int offset, const int32_t* jobs, uint32_t at_back) noexcept nogil:
        cdef int m = self.m, strip, side, k
        cdef lane_t* front
        cdef vec end, idle
        cdef mask here
        for strip in range(round_up(m, STRIP) // STRIP):
            load_rows(self.job_times + strip * STRIP, self.strips + strip * (self.n + 1) * STRIP,
                      jobs)
        for side in range(self.sides):
            end, here = splat(0), lanes_in(at_back if side else ~at_back)
            front = self.state + offset + 2 * side * m * BATCH
            for k in range(m):
                idle = excess(end, load(front))
                end = finish(end, load(front), keep(here, self.job_times[m - 1 - k if side else k]))
                store(front, end)
                store(front + m * BATCH, add(load(front + m * BATCH), idle))
                front += BATCH

    @cython.final
    cdef inline vec gap(self, int side, int k, int offset) noexcept nogil:
        """How long a job may take on machine k - 1 before machine k idles."""
        cdef const lane_t* front = self.state + (2 * side * self.m + k) * BATCH + offset
        return sub(load(front), load(front - BATCH))


cdef inline int _whole() noexcept nogil:
    """What the fractions for `weigh` add up to."""
    return FULL if sizeof(lane_t) == 2 else FULL // 2


cdef inline float _unweighed(float factor) noexcept nogil:
    """The factor for a sum that `weigh` gave, since only 16-bit lanes divide by the whole."""
    return factor if sizeof(lane_t) == 2 else factor / _whole()
