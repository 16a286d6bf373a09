# The children of a makespan beam. Part of _beam.pyx.

@cython.final
cdef class MakespanBeam(PlainBeam):
    """Grows both ends. Lane = node.

        bound = max over k of (load[k] + idle[k] at both sides)
        guide = bound - sum over both sides and k of a[k] * work[k] / (front[k] + b[k])
                - c * the sum of the placed jobs' prices

    A level's row of weights is a, b and c. The first sum takes floats and a division,
    so the bound comes first, in integers, and spares most children the rest.
    """

    cdef const lane_t* loads
    cdef const float* prices
    cdef lane_t bounds[BATCH]
    cdef spread_t* spreads    # [side][job][machine]
    cdef float* real_times    # [job][machine]: the time at the front, and the back's excess over it
    cdef float* longest       # by job: its longest operation
    cdef vec* gaps            # [vector][side][machine], each beside its machine's slack
    cdef lane_t* rises        # [open job][side][lane]: by how much the bound rises
    cdef float* grown         # [front or work][machine][lane], at the side that the lane grows
    cdef float at_backs[BATCH]
    cdef float bases[BATCH]   # the guide without the growing side's terms
    cdef float floors[BATCH]  # the guide with them
    cdef float slopes[BATCH]  # the most that it can fall per unit of a job's longest operation

    def __init__(self, times, starts, prices, int max_width, Budget budget):
        super().__init__(times, starts, max_width, budget)
        cdef int cell, cells = 2 * times.size
        cdef const lane_t* both = <lane_t*>self.scratch.hold(
            np.ascontiguousarray([times, times[:, ::-1]]))
        self.spreads = <spread_t*>self.scratch.zeros(cells * sizeof(spread_t))
        for cell in range(cells):
            self.spreads[cell] = spread(both[cell])
        self.loads = <lane_t*>self.scratch.hold(times.sum(axis=0, dtype=times.dtype))
        self.prices = <float*>self.scratch.hold(np.append(prices, 0).astype(np.float32))
        real = times.astype(np.float32)
        self.real_times = <float*>self.scratch.hold(
            np.ascontiguousarray(np.stack([real, real[:, ::-1] - real], axis=2)))
        self.longest = <float*>self.scratch.hold(real.max(axis=1))
        self.gaps = <vec*>self.scratch.zeros(4 * self.m * BATCH * sizeof(lane_t))
        self.rises = <lane_t*>self.scratch.zeros(2 * (self.n + 1) * BATCH * sizeof(lane_t))
        self.grown = <float*>self.scratch.zeros(2 * self.m * BATCH * sizeof(float))

    cdef void build(self, int batch) noexcept nogil:
        cdef int node
        Nodes.build(self, batch)
        for node in range(batch * BATCH, min((batch + 1) * BATCH, self.frontier.size)):
            self.built.costs[node] += self.prices[self.frontier.moves[node] % AT_BACK]

    cdef void place(self, int offset, const int32_t* jobs, uint32_t at_back) noexcept nogil:
        cdef vec bound = splat(0)
        cdef int k
        PlainBeam.place(self, offset, jobs, at_back)
        for k in range(self.m):
            bound = vmax(bound, self._machine_bound(k, offset))
        store(self.bounds + offset, bound)

    cdef double value(self, int node) noexcept nogil:
        return self.bounds[node % BATCH]

    cdef inline vec _machine_bound(self, int k, int offset) noexcept nogil:
        cdef const lane_t* idle = self.state + self.m * BATCH + offset
        return add(add(load(idle + k * BATCH), load(idle + (3 * self.m - 1 - k) * BATCH)),
                   splat(self.loads[k]))

    cdef void offer_children(self, int batch) noexcept nogil:
        cdef lane_t max_rises[BATCH]
        cdef float guides[BATCH]
        cdef int i, job, lane, part
        cdef uint32_t lanes
        cdef lane_t* rises
        cdef vec rise
        cdef reals price
        for lane in range(BATCH):
            max_rises[lane] = min(max(self.prune_at - <int>self.bounds[lane], 0), <int>FULL)
        self._measure_rises()
        cdef uint32_t at_back = self._choose_sides(max_rises)
        self._rate_nodes(at_back)
        cdef float paid, price_weight = self.weights[2 * self.m]
        for lane in range(BATCH):
            paid = price_weight * self.built.costs[batch * BATCH + lane]
            self.bases[lane] -= paid
            self.floors[lane] -= paid
        for i in range(self.n_open):
            job, rises, lanes = self.open_jobs[i], self.rises + 2 * i * BATCH, 0
            price = splat_real(price_weight * self.prices[job])
            for part in range(BATCH // WIDTH):
                lane = part * WIDTH
                rise = choose(lanes_in(at_back >> lane), load(rises + BATCH + lane),
                              load(rises + lane))
                store(rises + lane, rise)
                lanes |= bits_of(less(rise, load(max_rises + lane))) << lane
            for part in range(BATCH // REAL_WIDTH):
                lane = part * REAL_WIDTH
                store_reals(guides + lane, sub_reals(
                    add_reals(load_reals(self.floors + lane), to_reals(rises + lane)),
                    add_reals(_scaled(load_reals(self.slopes + lane), self.longest[job]), price)))
            lanes &= self.open_lanes[i] & self.passing(guides)
            if lanes:
                self._rate_children(job, lanes, rises, price, guides)
                self.offer(batch, job, lanes, at_back, guides)

    cdef void _measure_rises(self) noexcept nogil:
        """A machine's added idle time raises the bound by what it exceeds that machine's slack."""
        cdef int m = self.m, part, side, i, j, k
        cdef vec* gaps = self.gaps
        cdef const spread_t* times[2]
        cdef vec idle[2]
        cdef vec rise[2]
        cdef vec own
        for part in range(BATCH // WIDTH):
            for side in range(2):
                for k in range(1, m):
                    gaps[2 * k] = self.gap(side, k, part * WIDTH)
                    own = self._machine_bound(m - 1 - k if side else k, part * WIDTH)
                    gaps[2 * k + 1] = sub(load(self.bounds + part * WIDTH), own)
                for i in range(0, self.n_open, 2):
                    for j in range(2):
                        times[j] = self.spreads + (side * self.n + self.open_jobs[i + j]) * m
                        idle[j] = rise[j] = splat(0)
                    for k in range(1, m):
                        for j in range(2):
                            idle[j] = next_idle(idle[j], splat_spread(times[j][k - 1]), gaps[2 * k])
                            rise[j] = vmax(rise[j], excess(idle[j], gaps[2 * k + 1]))
                    for j in range(2):
                        store(self.rises + (2 * (i + j) + side) * BATCH + part * WIDTH, rise[j])

    cdef uint32_t _choose_sides(self, const lane_t* max_rises) noexcept nogil:
        """The lanes that grow at the back: fewer children survive there, or they rise more."""
        cdef int i, side, part, lane
        cdef uint32_t at_back = 0, no_more
        cdef vec survivors[2]
        cdef vec means[2]
        cdef vec rise, survives, share = splat(FULL // self.n_open)
        cdef mask here
        for part in range(BATCH // WIDTH):
            lane = part * WIDTH
            for side in range(2):
                survivors[side] = means[side] = splat(0)
                for i in range(self.n_open):
                    here = lanes_in(self.open_lanes[i] >> lane)
                    rise = load(self.rises + (2 * i + side) * BATCH + lane)
                    survives = keep(less(rise, load(max_rises + lane)), splat(1))
                    survivors[side] = add(survivors[side], keep(here, survives))
                    rise = mul(vmin(rise, splat(FULL // 32)), splat(32))
                    means[side] = add(means[side], keep(here, weigh(rise, share)))
            no_more = ~bits_of(less(survivors[0], survivors[1]))
            at_back |= (bits_of(less(survivors[1], survivors[0]))
                        | no_more & bits_of(less(means[0], means[1]))) << lane
        return at_back

    cdef void _rate_nodes(self, uint32_t at_back) noexcept nogil:
        cdef int m = self.m, lane, part, side, k
        cdef reals fronts[2]
        cdef reals works[2]
        cdef reals back, front, idle, work, offset, base, floor, slope, inverse
        for lane in range(BATCH):
            self.at_backs[lane] = (at_back >> lane) & 1
        for part in range(BATCH // REAL_WIDTH):
            lane = part * REAL_WIDTH
            back, floor, slope = load_reals(self.at_backs + lane), splat_real(0), splat_real(0)
            base = sub_reals(to_reals(self.bounds + lane), splat_real(self.loads[0]))
            for k in range(m):
                for side in range(2):
                    fronts[side] = to_reals(self.state + (2 * side * m + k) * BATCH + lane)
                    idle = to_reals(self.state + ((2 * side + 1) * m + k) * BATCH + lane)
                    works[side] = sub_reals(fronts[side], idle)
                offset = splat_real(self.weights[m + k])
                front, work = _either(back, fronts[0], fronts[1]), _either(back, works[0], works[1])
                store_reals(self.grown + k * BATCH + lane, front)
                store_reals(self.grown + (m + k) * BATCH + lane, work)
                inverse = div_reals(splat_real(self.weights[k]), add_reals(front, offset))
                floor, slope = add_reals(floor, mul_reals(work, inverse)), add_reals(slope, inverse)
                front, work = _either(back, fronts[1], fronts[0]), _either(back, works[1], works[0])
                base = sub_reals(base, div_reals(_scaled(work, self.weights[k]),
                                                 add_reals(front, offset)))
            store_reals(self.bases + lane, base)
            store_reals(self.floors + lane, sub_reals(base, floor))
            store_reals(self.slopes + lane, slope)

    cdef inline void _rate_children(self, int job, uint32_t lanes, const lane_t* rises, reals price,
                                    float* guides) noexcept nogil:
        """Two vectors share each pass, so that their divisions overlap."""
        cdef int m = self.m, part, lane, j, k
        cdef const float* times = self.real_times + 2 * job * m
        cdef const float* grown
        cdef reals ends[2]
        cdef reals totals[2]
        cdef reals time, work, span
        for part in range(BATCH // REAL_WIDTH // 2):
            lane = 2 * part * REAL_WIDTH
            if not (lanes >> lane) & first_lanes(2 * REAL_WIDTH):
                continue
            for j in range(2):
                ends[j], totals[j] = splat_real(0), price
            for k in range(m):
                for j in range(2):
                    grown = self.grown + k * BATCH + lane + j * REAL_WIDTH
                    time = load_reals(self.at_backs + lane + j * REAL_WIDTH)
                    time = add_reals(_scaled(time, times[2 * k + 1]), splat_real(times[2 * k]))
                    ends[j] = add_reals(max_reals(ends[j], load_reals(grown)), time)
                    work = _scaled(add_reals(load_reals(grown + m * BATCH), time), self.weights[k])
                    span = add_reals(ends[j], splat_real(self.weights[m + k]))
                    totals[j] = add_reals(totals[j], div_reals(work, span))
            for j in range(2):
                store_reals(guides + lane, sub_reals(
                    add_reals(load_reals(self.bases + lane), to_reals(rises + lane)), totals[j]))
                lane += REAL_WIDTH


cdef inline reals _either(reals which, reals zero, reals one) noexcept nogil:
    return add_reals(zero, mul_reals(which, sub_reals(one, zero)))
