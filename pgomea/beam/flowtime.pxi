# The children of a flowtime beam. Part of _beam.pyx.

@cython.final
cdef class FlowtimeBeam(PlainBeam):
    """Appends jobs. Lane = node.

        guide = flowtime so far + sum over k of (a[k] * idle[k] + b[k] * work[k])

    A level's row of weights is a and b. Idle times are small, so they are magnified to fill
    16 bits and weighed in fixed point.
    """

    cdef int longest, magnify
    cdef const lane_t* times  # [job][machine]
    cdef spread_t* magnified
    cdef spread_t* fractions  # the idle weights, to be multiplied by idle_scale
    cdef float idle_scale
    cdef float* job_terms     # what a job's times add to the guide
    cdef double origin
    cdef vec* gaps            # [vector][machine]
    cdef float potentials[BATCH]

    def __init__(self, times, starts, int max_width, Budget budget):
        super().__init__(times, starts, max_width, budget)
        cdef int cell
        self.built.costs[0] = -starts[0][self.m - 1]  # the root's end is no part of a flowtime
        self.longest = max(times.sum(axis=1).max(), 1)
        self.magnify = FULL // self.longest
        self.times = <lane_t*>self.scratch.hold(np.ascontiguousarray(times))
        self.magnified = <spread_t*>self.scratch.zeros((times.size + self.m) * sizeof(spread_t))
        self.fractions = self.magnified + self.n * self.m
        for cell in range(self.n * self.m):
            self.magnified[cell] = spread(self.times[cell] * self.magnify)
        self.job_terms = <float*>self.scratch.zeros(self.n * sizeof(float))
        self.gaps = <vec*>self.scratch.zeros(self.m * BATCH * sizeof(lane_t))

    @staticmethod
    def pack(weights):
        return np.hstack([weights.idle, weights.work])

    cdef void build(self, int batch) noexcept nogil:
        cdef int lane
        Nodes.build(self, batch)
        for lane in range(BATCH):
            self.built.costs[batch * BATCH + lane] += self.state[(self.m - 1) * BATCH + lane]

    cdef void begin_level(self) noexcept nogil:
        cdef int k, job
        cdef float total = 1e-20
        Nodes.begin_level(self)
        if self.frontier.level == self.n:
            return
        # Guides are floats, which resolve differences only if the common part is taken off.
        self.origin = self.previous.costs[0]
        for k in range(self.m):
            total += self.weights[k]
        for k in range(self.m):
            self.fractions[k] = spread(<int>(self.weights[k] / total * _whole()))
        self.idle_scale = _unweighed(total / self.magnify)
        for job in range(self.n):
            self.job_terms[job] = INFINITY  # not yet computed

    cdef void offer_children(self, int batch) noexcept nogil:
        cdef lane_t means[2][BATCH]
        cdef lane_t lasts[2][BATCH]
        cdef float guides[BATCH]
        cdef float shrink = <float>1 / self.magnify
        cdef int i, pair, lane, part
        cdef reals term, idle
        self._rate_nodes(batch)
        self._measure_gaps()
        for i in range(self.n_open):
            pair = i % 2
            if pair == 0:
                self._try_pair(self.open_jobs + i, &means[0][0], &lasts[0][0])
            term = splat_real(self._job_term(self.open_jobs[i]))
            for part in range(BATCH // REAL_WIDTH):
                lane = part * REAL_WIDTH
                idle = add_reals(_scaled(to_reals(&means[pair][lane]), self.idle_scale),
                                 _scaled(to_reals(&lasts[pair][lane]), shrink))
                store_reals(guides + lane,
                            add_reals(add_reals(load_reals(self.potentials + lane), term), idle))
            self.offer(batch, self.open_jobs[i], self.open_lanes[i], 0, guides)

    cdef inline void _try_pair(self, const int32_t* jobs, lane_t* means,
                               lane_t* lasts) noexcept nogil:
        """For two jobs, the weighted mean of the idle times that they add, and the last."""
        cdef int m = self.m, part, j, k
        cdef const vec* gaps = self.gaps
        cdef const spread_t* times[2]
        cdef vec idle[2]
        cdef vec mean[2]
        for part in range(BATCH // WIDTH):
            for j in range(2):
                times[j], idle[j], mean[j] = self.magnified + jobs[j] * m, splat(0), splat(0)
            for k in range(1, m):
                for j in range(2):
                    idle[j] = next_idle(idle[j], splat_spread(times[j][k - 1]), gaps[k])
                    mean[j] = add(mean[j], weigh(idle[j], splat_spread(self.fractions[k])))
            for j in range(2):
                store(means + j * BATCH + part * WIDTH, mean[j])
                store(lasts + j * BATCH + part * WIDTH, idle[j])
            gaps += m

    cdef inline float _job_term(self, int job) noexcept nogil:
        cdef const lane_t* times = self.times + job * self.m
        cdef float term = times[self.m - 1]
        cdef int k
        if self.job_terms[job] == INFINITY:
            for k in range(self.m):
                term += self.weights[self.m + k] * <float>times[k]
            self.job_terms[job] = term
        return self.job_terms[job]

    cdef void _rate_nodes(self, int batch) noexcept nogil:
        """The part of the guide that all children of a node share."""
        cdef int m = self.m, lane, part, k
        cdef reals total, idle, work
        for lane in range(BATCH):
            self.potentials[lane] = (self.built.costs[batch * BATCH + lane] - self.origin
                                     + self.state[(m - 1) * BATCH + lane])
        for part in range(BATCH // REAL_WIDTH):
            lane = part * REAL_WIDTH
            total = load_reals(self.potentials + lane)
            for k in range(m):
                idle = to_reals(self.state + (m + k) * BATCH + lane)
                work = sub_reals(to_reals(self.state + k * BATCH + lane), idle)
                total = add_reals(total, add_reals(_scaled(idle, self.weights[k]),
                                                   _scaled(work, self.weights[m + k])))
            store_reals(self.potentials + lane, total)

    cdef void _measure_gaps(self) noexcept nogil:
        cdef int part, k
        cdef vec gap
        for part in range(BATCH // WIDTH):
            for k in range(1, self.m):
                # No job adds more idle time than its own length, so longer gaps are all alike.
                gap = vmin(self.gap(0, k, part * WIDTH), splat(self.longest))
                self.gaps[part * self.m + k] = mul(gap, splat(self.magnify))
