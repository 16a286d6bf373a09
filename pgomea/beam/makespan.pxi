# The children of a makespan beam. Part of _beam.pyx.

cdef struct Factors:  # they head a level's row of weights
    float soft, sharpness, lookahead, other_lookahead, lookahead_sharpness, slope, price

cdef enum:  # the weights by machine that follow them: a, c, u and w
    IDLE, BOUND, TYPICAL_RISK, LONG_RISK

cdef struct Growing:  # a machine at the side that each lane grows
    vec gap
    vec typical, long_time  # the artificial jobs' times on the machine before

cdef struct Machine:  # as the nodes in one vector have it at one side
    vec gap       # how long a job may take on the machine before, until this one idles
    vec slack     # how long it may idle until the bound rises
    vec fraction  # of the weight of all idle time


@cython.final
cdef class MakespanBeam(PlainBeam):
    """Grows both ends. Lane = node.

        bound[k] = load[k] + idle[k] at both sides
        guide    = max(bound) + soft * (the maximum of bound, softened, with the factors c)
                   + sum over both sides of (a . idle + slope * tilt . work + risk + lookahead)
                   - price * the sum of the placed jobs' prices

    A side's risk is the idle time that its front invites: u . (what a typical job would add), plus
    w . (by how much each gap is too short for a long job). A child's cost is what its idle time
    adds to the guide, to first order, and a side's lookahead is the soft minimum of its children's
    costs. A node grows at the side with the greater one, and hands both on to its children.

    Times are magnified to fill 16 bits, and weighed in fixed point.
    """

    cdef const lane_t* loads
    cdef const float* prices
    cdef const float* tilts      # [machine], from 1 down to -1
    cdef const float* skews      # [job]: tilt . times
    cdef spread_t* magnified     # [side][job][machine], and after the jobs the typical and long one
    cdef int span, magnify       # gaps and slacks beyond the span are all alike

    cdef const Factors* factors
    cdef spread_t* risk_fractions  # [machine][u or w]
    cdef float idle_total, idle_scale, risk_scale

    # Of the batch at hand.
    cdef lane_t bounds[BATCH]
    cdef lane_t max_rises[BATCH]  # from which a child is pruned
    cdef Machine* machines        # [vector][side][machine]
    cdef float* shares            # [machine][lane]: of the soft maximum
    cdef float* costs             # [open job][side][lane]
    cdef uint32_t* survivors      # [open job][side]: the lanes in which it is not pruned
    cdef Growing* growing         # [vector][machine]
    cdef float bases[BATCH]       # the part of the guide that a node's children share

    def __init__(self, times, starts, prices, artificial, int max_width, Budget budget):
        super().__init__(times, starts, max_width, budget)
        jobs = np.vstack([times, artificial.typical, artificial.long])
        tilts = np.linspace(1, -1, self.m)
        needed = times.sum(axis=1).max() + max(artificial.typical.sum(), artificial.long.max())
        self.span = max(min(needed, FULL), 1)
        self.magnify = max(FULL // (self.span + int(times.max())), 1)
        cdef const lane_t* both = <lane_t*>self.scratch.hold(
            np.ascontiguousarray([jobs, jobs[:, ::-1]], times.dtype))
        cdef int cell, cells = 2 * jobs.size
        self.magnified = <spread_t*>self.scratch.zeros(cells * sizeof(spread_t))
        for cell in range(cells):
            self.magnified[cell] = spread(both[cell] * self.magnify)
        self.loads = <lane_t*>self.scratch.hold(times.sum(axis=0, dtype=times.dtype))
        self.prices = <float*>self.scratch.hold(np.append(prices, 0).astype(np.float32))
        self.tilts = <float*>self.scratch.hold(tilts.astype(np.float32))
        self.skews = <float*>self.scratch.hold((times * tilts).sum(axis=1).astype(np.float32))
        self.risk_fractions = <spread_t*>self.scratch.zeros(2 * self.m * sizeof(spread_t))
        self.machines = <Machine*>self.scratch.zeros(BATCH // WIDTH * 2 * self.m * sizeof(Machine))
        self.shares = <float*>self.scratch.zeros(self.m * BATCH * sizeof(float))
        self.costs = <float*>self.scratch.zeros(2 * (self.n + 1) * BATCH * sizeof(float))
        self.survivors = <uint32_t*>self.scratch.zeros(2 * (self.n + 1) * sizeof(uint32_t))
        self.growing = <Growing*>self.scratch.zeros(BATCH // WIDTH * self.m * sizeof(Growing))

    @staticmethod
    def pack(weights):
        return np.hstack([
            weights.soft, weights.sharpness, weights.lookahead, weights.other_lookahead,
            weights.lookahead_sharpness, weights.slope, weights.price,
            weights.idle, weights.bound, weights.typical_risk, weights.long_risk,
        ])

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

    cdef inline const spread_t* _times(self, int side, int job) noexcept nogil:
        return self.magnified + (side * (self.n + 2) + job) * self.m

    cdef inline const float* _row(self, int row) noexcept nogil:
        return <const float*>(self.factors + 1) + row * self.m

    cdef void begin_level(self) noexcept nogil:
        cdef float risk_total = 1e-20
        cdef int k
        Nodes.begin_level(self)
        if self.frontier.level == self.n:
            return
        self.factors = <const Factors*>self.weights
        self.idle_total = self.factors.soft + <float>1e-20
        for k in range(self.m):
            self.idle_total += self._row(IDLE)[k]
            risk_total += self._row(TYPICAL_RISK)[k] + self._row(LONG_RISK)[k]
        for k in range(self.m):
            self.risk_fractions[2 * k] = spread(
                <int>(self._row(TYPICAL_RISK)[k] / risk_total * _whole()))
            self.risk_fractions[2 * k + 1] = spread(
                <int>(self._row(LONG_RISK)[k] / risk_total * _whole()))
        self.idle_scale = _unweighed(self.idle_total / self.magnify)
        self.risk_scale = _unweighed(risk_total / self.magnify)

    cdef void offer_children(self, int batch) noexcept nogil:
        cdef float guides[BATCH]
        cdef float slopes[BATCH]
        cdef int i, job, lane, part
        cdef uint32_t lanes
        cdef const float* costs
        cdef reals added
        self._rate_nodes(batch)
        self._measure_machines()
        self._measure_costs()
        cdef uint32_t at_back = self._choose_sides()
        self._turn_to(at_back)
        for lane in range(BATCH):
            slopes[lane] = -self.factors.slope if (at_back >> lane) & 1 else self.factors.slope
        for i in range(self.n_open):
            job, costs = self.open_jobs[i], self.costs + 2 * i * BATCH
            lanes = self.survivors[2 * i] & ~at_back | self.survivors[2 * i + 1] & at_back
            if not lanes:
                continue
            for part in range(BATCH // REAL_WIDTH):
                lane = part * REAL_WIDTH
                added = add_reals(keep_reals(~at_back >> lane, load_reals(costs + lane)),
                                  keep_reals(at_back >> lane, load_reals(costs + BATCH + lane)))
                added = add_reals(added, _scaled(load_reals(slopes + lane), self.skews[job]))
                added = sub_reals(added, splat_real(self.factors.price * self.prices[job]))
                store_reals(guides + lane, add_reals(load_reals(self.bases + lane), added))
            lanes &= self.passing(guides)  # risks only add, so most children are spared them
            if lanes:
                self._add_child_risks(job, lanes, at_back, guides)
                self.offer(batch, job, lanes, at_back, guides)

    cdef void _rate_nodes(self, int batch) noexcept nogil:
        """The guide without risks and lookaheads, and the machines' shares of the soft maximum."""
        cdef int m = self.m, lane, part, side, k
        cdef const Factors* factors = self.factors
        cdef float totals[BATCH]
        cdef reals idles[2]
        cdef reals bound, base, share, total, work
        for part in range(BATCH // REAL_WIDTH):
            lane = part * REAL_WIDTH
            bound, total = to_reals(self.bounds + lane), splat_real(1e-30)
            base = _scaled(sub_reals(bound, splat_real(self.loads[0])), 1 + factors.soft)
            for k in range(m):
                for side in range(2):
                    idles[side] = to_reals(self.state + ((2 * side + 1) * m + k) * BATCH + lane)
                    work = sub_reals(to_reals(self.state + (2 * side * m + k) * BATCH + lane),
                                     idles[side])
                    base = add_reals(base, add_reals(_scaled(idles[side], self._row(IDLE)[k]),
                                                     _scaled(work, factors.slope * self.tilts[k])))
                share = add_reals(add_reals(idles[0], splat_real(self.loads[k])),
                                  to_reals(self.state + (4 * m - 1 - k) * BATCH + lane))
                share = _scaled(_decay(max_reals(sub_reals(bound, share), splat_real(0)),
                                       factors.sharpness), self._row(BOUND)[k])
                store_reals(self.shares + k * BATCH + lane, share)
                total = add_reals(total, share)
            store_reals(self.bases + lane, base)
            store_reals(totals + lane, total)
            total = div_reals(splat_real(factors.soft), total)
            for k in range(m):
                share = mul_reals(load_reals(self.shares + k * BATCH + lane), total)
                store_reals(self.shares + k * BATCH + lane, share)
        for lane in range(BATCH):
            self.bases[lane] += (factors.soft / factors.sharpness * _log(totals[lane])
                                 - factors.price * <float>self.built.costs[batch * BATCH + lane])

    cdef void _measure_machines(self) noexcept nogil:
        cdef int m = self.m, lane, part, side, k, in_route
        cdef float weight, scale = _whole() / self.idle_total
        cdef lane_t fractions[BATCH]
        cdef Machine* machine
        cdef int64_t room
        for lane in range(BATCH):
            room = max(self.prune_at - <int64_t>self.bounds[lane], 0)
            self.max_rises[lane] = min(room * self.magnify, <int64_t>FULL)
        for side in range(2):
            for k in range(1, m):
                in_route, weight = m - 1 - k if side else k, self._row(IDLE)[k]
                for lane in range(BATCH):
                    fractions[lane] = <int>((weight + self.shares[in_route * BATCH + lane]) * scale)
                for part in range(BATCH // WIDTH):
                    lane, machine = part * WIDTH, self.machines + (2 * part + side) * m + k
                    machine.gap = self._magnified(self.gap(side, k, lane))
                    machine.slack = self._magnified(
                        sub(load(self.bounds + lane), self._machine_bound(in_route, lane)))
                    machine.fraction = load(fractions + lane)

    cdef inline vec _magnified(self, vec time) noexcept nogil:
        return mul(vmin(time, splat(self.span)), splat(self.magnify))

    cdef void _measure_costs(self) noexcept nogil:
        """A machine's added idle time raises the bound by what it exceeds that machine's slack."""
        cdef int m = self.m, part, lane, side, i, j, k, child
        cdef const Machine* machines
        cdef const spread_t* times[2]
        cdef lane_t rises[2][BATCH]
        cdef lane_t means[2][BATCH]
        cdef uint32_t survivors[2]
        cdef vec idle[2]
        cdef vec rise[2]
        cdef vec mean[2]
        cdef float shrink = <float>1 / self.magnify
        for side in range(2):
            for i in range(0, self.n_open, 2):
                for j in range(2):
                    times[j], survivors[j] = self._times(side, self.open_jobs[i + j]), 0
                for part in range(BATCH // WIDTH):
                    lane, machines = part * WIDTH, self.machines + (2 * part + side) * m
                    for j in range(2):
                        idle[j] = rise[j] = mean[j] = splat(0)
                    for k in range(1, m):
                        for j in range(2):
                            idle[j] = next_idle(idle[j], splat_spread(times[j][k - 1]),
                                                machines[k].gap)
                            rise[j] = vmax(rise[j], excess(idle[j], machines[k].slack))
                            mean[j] = add(mean[j], weigh(idle[j], machines[k].fraction))
                    for j in range(2):
                        survivors[j] |= bits_of(less(rise[j], load(self.max_rises + lane))) << lane
                        store(&rises[j][lane], rise[j])
                        store(&means[j][lane], mean[j])
                for j in range(min(2, self.n_open - i)):
                    child = 2 * (i + j) + side
                    self.survivors[child] = survivors[j] & self.open_lanes[i + j]
                    for part in range(BATCH // REAL_WIDTH):
                        lane = part * REAL_WIDTH
                        store_reals(self.costs + child * BATCH + lane, add_reals(
                            _scaled(to_reals(&rises[j][lane]), shrink),
                            _scaled(to_reals(&means[j][lane]), self.idle_scale)))

    cdef uint32_t _choose_sides(self) noexcept nogil:
        """Returns the lanes that grow at the back, and adds the lookaheads to the bases."""
        cdef float choices[2][BATCH]  # the children, of which the costly count for less
        cdef float sharpness = self.factors.lookahead_sharpness
        cdef int i, side, part, lane, child
        cdef uint32_t at_back = 0
        cdef reals total, cost
        for part in range(BATCH // REAL_WIDTH):
            lane = part * REAL_WIDTH
            for side in range(2):
                total = splat_real(1e-12)
                for i in range(self.n_open):
                    child = 2 * i + side
                    cost = load_reals(self.costs + child * BATCH + lane)
                    total = add_reals(total, keep_reals(self.survivors[child] >> lane,
                                                        _decay(cost, sharpness)))
                store_reals(&choices[side][lane], total)
            at_back |= reals_below(load_reals(&choices[1][lane]),
                                   load_reals(&choices[0][lane])) << lane
        for lane in range(BATCH):
            self.bases[lane] -= (
                self.factors.lookahead * _log(min(choices[0][lane], choices[1][lane]))
                + self.factors.other_lookahead * _log(max(choices[0][lane], choices[1][lane]))
            ) / sharpness
        return at_back

    cdef void _turn_to(self, uint32_t at_back) noexcept nogil:
        """Lay out the side that each lane grows, and add the other's risk to the bases."""
        cdef int m = self.m, part, k
        cdef lane_t risks[BATCH]
        cdef const Machine* front
        cdef Growing* growing = self.growing
        cdef vec idle, risk
        cdef mask back, other
        for part in range(BATCH // WIDTH):
            back, other = lanes_in(at_back >> part * WIDTH), lanes_in(~at_back >> part * WIDTH)
            front, idle, risk = self.machines + 2 * part * m, splat(0), splat(0)
            for k in range(1, m):
                growing[k].gap = choose(back, front[m + k].gap, front[k].gap)
                growing[k].typical = self._time_at(back, self.n, k - 1)
                growing[k].long_time = self._time_at(back, self.n + 1, k - 1)
                risk = add(risk, self._risk(
                    k, choose(other, front[m + k].gap, front[k].gap), &idle,
                    self._time_at(other, self.n, k - 1), self._time_at(other, self.n + 1, k - 1)))
            store(risks + part * WIDTH, risk)
            growing += m
        self._add_risks(risks, self.bases)

    cdef inline void _add_child_risks(self, int job, uint32_t lanes, uint32_t at_back,
                                      float* guides) noexcept nogil:
        cdef int m = self.m, part, k
        cdef lane_t risks[BATCH]
        cdef const Growing* growing
        cdef vec time, lead, gap, idle, typical_idle, risk
        cdef mask back
        for part in range(BATCH // WIDTH):
            idle = typical_idle = risk = splat(0)
            if (lanes >> part * WIDTH) & first_lanes(WIDTH):
                back, growing = lanes_in(at_back >> part * WIDTH), self.growing + part * m
                time = self._time_at(back, job, 0)
                for k in range(1, m):
                    lead, time = add(idle, time), self._time_at(back, job, k)
                    idle = excess(lead, growing[k].gap)
                    gap = add(excess(growing[k].gap, lead), time)
                    risk = add(risk, self._risk(k, gap, &typical_idle, growing[k].typical,
                                                growing[k].long_time))
            store(risks + part * WIDTH, risk)
        self._add_risks(risks, guides)

    cdef inline vec _time_at(self, mask back, int job, int k) noexcept nogil:
        return choose(back, splat_spread(self._times(1, job)[k]),
                      splat_spread(self._times(0, job)[k]))

    cdef inline vec _risk(self, int k, vec gap, vec* idle, vec typical, vec long) noexcept nogil:
        """Machine k's part of a side's risk. `idle` carries the typical job's from the last."""
        idle[0] = next_idle(idle[0], typical, gap)
        return add(weigh(idle[0], splat_spread(self.risk_fractions[2 * k])),
                   weigh(excess(long, gap), splat_spread(self.risk_fractions[2 * k + 1])))

    cdef inline void _add_risks(self, const lane_t* risks, float* guides) noexcept nogil:
        cdef int part, lane
        for part in range(BATCH // REAL_WIDTH):
            lane = part * REAL_WIDTH
            store_reals(guides + lane, add_reals(load_reals(guides + lane),
                                                 _scaled(to_reals(risks + lane), self.risk_scale)))


cdef inline reals _decay(reals x, float rate) noexcept nogil:
    """1 / (1 + rate * x / 4)^4, which is near exp(-rate * x) and the same on every processor."""
    x = add_reals(splat_real(1), _scaled(x, rate / 4))
    x = div_reals(splat_real(1), mul_reals(x, x))
    return mul_reals(x, x)


cdef inline float _log(float x) noexcept nogil:
    """The natural logarithm to within 0.0002, and the same with every C library.

        log(2^e * (1 + f)) = e * log(2) + 2 * (s + s^3 / 3 + s^5 / 5 + ...), s = f / (2 + f)
    """
    cdef int32_t bits
    memcpy(&bits, &x, 4)
    cdef float s = <float>(bits & 0x7fffff) / <float>((bits & 0x7fffff) + (1 << 24))
    return (<float>0.693147 * <float>((bits >> 23) - 127)
            + s * (<float>2 + s * s * (<float>0.666667 + <float>0.4 * s * s)))
