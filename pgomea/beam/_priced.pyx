"""Beam search in any shop where no job overtakes. Lane = node."""

from libc.math cimport INFINITY
from libc.string cimport memset

from pgomea.simd.lanes cimport (
    add_reals, excess, keep_reals, store_reals, to_reals, vmin, weigh,
)

include "nodes.pxi"
include "sweep.pxi"
include "../flowshop/kernel/shop.pxi"
include "../flowshop/kernel/fronts.pxi"

cdef struct Cost:
    float flow, late, tardy, exit

cdef struct Factors:  # they follow a and b in a level's row of weights
    float place, exit


@cython.final
cdef class PricedBeam(Beam):
    """Appends jobs, and puts a price on each job that is left.

        guide = cost so far + sum over k of a[k] * front[k]
                + sum over unplaced j of (price[j, level] + sum over k of b[k] * time[j, k])
                + c * the last job's exit price

    A node's rows are its front and its last job. A level's row of weights is a, b, the place in
    `prices` at which to interpolate, and c.
    """

    cdef Shop shop
    cdef const Cost* costs
    cdef bint summed           # whether any job has a cost
    cdef double per_makespan
    cdef const float* prices   # [place][job]
    cdef float* job_prices     # this level's, with the term of b; computed on demand
    cdef spread_t* fractions   # a, in fixed point
    cdef float front_scale
    cdef int fraction_total
    cdef double origin         # the part of the guides that is taken off, to suit floats
    cdef vec* fronts           # [vector][machine]
    cdef Jobs placing
    cdef vec* setups           # of two vectors
    cdef int32_t rows_of_last[BATCH]
    cdef float potentials[BATCH]

    def __init__(self, layout, exits, prices, int max_width, Budget budget):
        tables = layout.tables
        n, m = tables.times.shape
        factors = np.column_stack([tables.per_flow, tables.per_late, tables.per_tardy])
        costs = np.column_stack([factors, exits])
        super().__init__(n, m, 1, m + 1, max_width, budget)
        set_up_shop(&self.shop, layout, self.scratch)
        self.costs = <Cost*>self.scratch.hold(np.ascontiguousarray(costs, np.float32))
        self.prices = <float*>self.scratch.hold(np.ascontiguousarray(prices, np.float32))
        self.summed = factors.any()
        self.per_makespan = tables.per_makespan
        self.fraction_total = 2**16 - 1
        if sizeof(lane_t) > 2:
            self.fraction_total = (2**31 - 1) // max(tables.horizon, 1)
        self.job_prices = <float*>self.scratch.zeros(n * sizeof(float))
        self.fractions = <spread_t*>self.scratch.zeros(m * sizeof(spread_t))
        self.fronts = <vec*>self.scratch.zeros((m + 1) * BATCH * sizeof(lane_t))
        self.placing.columns = new_vectors(&self.shop, self.scratch)
        self.placing.setups = new_vectors(&self.shop, self.scratch)
        self.setups = new_vectors(&self.shop, self.scratch)
        for row, start in enumerate([*layout.available.tolist(), n]):
            self.cell(0, row)[0] = <lane_t><int64_t>start

    @staticmethod
    def strip():
        return STRIP

    @staticmethod
    def pack(weights):
        return np.column_stack([weights.front, weights.work, weights.place, weights.exit])

    cdef inline const Factors* _factors(self) noexcept nogil:
        return <const Factors*>(self.weights + 2 * self.m)

    cdef void place(self, int offset, const int32_t* jobs, uint32_t at_back) noexcept nogil:
        cdef int m = self.m, k, lane
        cdef lane_t* state = self.state + offset
        cdef vec* front = self.fronts + offset // WIDTH * (m + 1)
        cdef job_t before[BATCH]
        for k in range(m):
            front[k] = load(state + k * BATCH)
        if self.frontier.level == 0:
            return
        for lane in range(WIDTH):
            before[lane], state[m * BATCH + lane] = <job_t>state[m * BATCH + lane], jobs[lane]
        load_jobs(&self.shop, &self.placing, before, jobs)
        append(&self.shop, front, &self.placing)
        for k in range(m):
            store(state + k * BATCH, front[k])

    cdef void build(self, int batch) noexcept nogil:
        cdef int m = self.m, lane, node, job
        cdef double end, late
        Nodes.build(self, batch)
        for lane in range(min(self.frontier.size - batch * BATCH, <int>BATCH)):
            node = batch * BATCH + lane
            job, end = self.frontier.moves[node], self.state[(m - 1) * BATCH + lane]
            self.built.sets[node] = self.previous.sets[self.frontier.parents[node]] + _hash(job)
            if self.summed and job < self.n:
                late = max(end - <double>self._due(job), 0)
                self.built.costs[node] += (self.costs[job].flow * end + self.costs[job].late * late
                                           + (self.costs[job].tardy if late > 0 else 0))

    cdef inline lane_t _due(self, size_t job) noexcept nogil:
        return <lane_t>self.shop.columns[job * self.shop.width + self.m + DUE]

    cdef double value(self, int node) noexcept nogil:
        return (self.built.costs[node]
                + self.per_makespan * <double>self.state[(self.m - 1) * BATCH + node % BATCH])

    cdef void begin_level(self) noexcept nogil:
        cdef double total = 1e-20
        cdef int k
        Nodes.begin_level(self)
        self.origin = INFINITY
        if self.frontier.level == self.n:
            return
        for k in range(self.m):
            total += self.weights[k]
        for k in range(self.m):
            self.fractions[k] = spread(<int>(self.weights[k] / total * self.fraction_total))
        self.front_scale = total / (self.fraction_total if sizeof(lane_t) > 2 else 1)
        for k in range(self.n):
            self.job_prices[k] = INFINITY

    cdef inline float _price(self, int job) noexcept nogil:
        cdef const spread_t* times = self.shop.columns + <size_t>job * self.shop.width
        cdef int place = <int>self._factors().place, k
        cdef const float* prices = self.prices + <size_t>place * self.n + job
        cdef float price, beyond = self._factors().place - place
        if self.job_prices[job] == INFINITY:
            price = prices[0] + (beyond * (prices[self.n] - prices[0]) if beyond else 0)
            for k in range(self.m):
                price += self.weights[self.m + k] * <float><int32_t><lane_t>times[k]
            self.job_prices[job] = price
        return self.job_prices[job]

    cdef void offer_children(self, int batch) noexcept nogil:
        cdef lane_t ends[BATCH]
        cdef lane_t sums[BATCH]
        cdef float guides[BATCH]
        cdef int i, job
        self._rate_nodes(batch)
        for i in range(self.n_open):
            job = self.open_jobs[i]
            if self.shop.flow == BLOCKING:
                if self.shop.setups != NULL:
                    self._try_job(job, ends, sums, True, True)
                else:
                    self._try_job(job, ends, sums, True, False)
            elif self.shop.setups != NULL:
                self._try_job(job, ends, sums, False, True)
            else:
                self._try_job(job, ends, sums, False, False)
            self._rate_children(job, ends, sums, guides)
            self.offer(batch, job, self.open_lanes[i], 0, guides)

    cdef void _rate_nodes(self, int batch) noexcept nogil:
        """The part of the guide that all children of a node share."""
        cdef uint32_t nodes = first_lanes(self.frontier.size - batch * BATCH), lanes
        cdef double common = 0, total
        cdef int m = self.m, i, part, lane
        cdef reals price
        cdef float* potentials
        memset(self.potentials, 0, sizeof(self.potentials))
        for i in range(self.n_open):
            lanes = self.open_lanes[i]
            if lanes == nodes:
                common += self._price(self.open_jobs[i])
                continue
            price = splat_real(self._price(self.open_jobs[i]))
            for part in range(BATCH // REAL_WIDTH):
                potentials = self.potentials + part * REAL_WIDTH
                store_reals(potentials, add_reals(load_reals(potentials),
                                                  keep_reals(lanes >> part * REAL_WIDTH, price)))
        for lane in range(BATCH):
            total = self.built.costs[batch * BATCH + lane] + common + <double>self.potentials[lane]
            if self.origin == INFINITY:
                self.origin = total
            self.potentials[lane] = total - self.origin
            self.rows_of_last[lane] = (
                self.shop.families[<int>self.state[m * BATCH + lane]] * self.shop.n_families)

    cdef inline void _try_job(self, int job, lane_t* ends, lane_t* sums, bint blocking,
                              bint setups) noexcept nogil:
        """The job's end after each node, and the weighted sum of the front after it."""
        cdef Py_ssize_t k, m = self.m, step = self.shop.setup_step
        cdef const spread_t* fractions = self.fractions
        cdef const vec* fronts[2]
        cdef Follower followers[2]
        cdef vec end[2]
        cdef vec total[2]
        cdef int32_t pairs[BATCH]
        cdef int lane, j, first = 0
        if setups:
            for lane in range(BATCH):
                pairs[lane] = self.rows_of_last[lane] + self.shop.families[job]
        followers[0].setups, followers[1].setups = self.placing.setups, self.setups
        while first < BATCH:
            for j in range(min(2, BATCH // WIDTH)):
                followers[j].columns = self.shop.columns + <size_t>job * self.shop.width
                if setups:
                    load_pairs(&self.shop, followers[j].setups, pairs + first + j * WIDTH)
                fronts[j] = self.fronts + (first // WIDTH + j) * (m + 1)
                end[j], total[j] = enter(&self.shop, fronts[j], &followers[j]), splat(0)
            for k in range(m):
                for j in range(min(2, BATCH // WIDTH)):
                    end[j] = leave(end[j], fronts[j], &followers[j], k, step, blocking, setups)
                    total[j] = add(total[j], weigh(end[j], splat_spread(fractions[k])))
            for j in range(min(2, BATCH // WIDTH)):
                store(ends + first, end[j])
                store(sums + first, total[j])
                first += WIDTH

    cdef inline void _rate_children(self, int job, const lane_t* ends, const lane_t* sums,
                                    float* guides) noexcept nogil:
        cdef Cost cost = self.costs[job]
        cdef reals price = splat_real(
            cost.exit * self._factors().exit - self.job_prices[job])
        cdef lane_t late[BATCH]
        cdef int part, lane
        for part in range(BATCH // REAL_WIDTH):
            lane = part * REAL_WIDTH
            store_reals(guides + lane, add_reals(load_reals(self.potentials + lane), price))
        _add_scaled(guides, sums, self.front_scale)
        if not self.summed:
            return
        for part in range(BATCH // WIDTH):
            store(late + part * WIDTH, excess(load(ends + part * WIDTH), splat(self._due(job))))
        _add_scaled(guides, ends, cost.flow)
        _add_scaled(guides, late, cost.late)
        if not cost.tardy:
            return
        for part in range(BATCH // WIDTH):
            store(late + part * WIDTH, vmin(load(late + part * WIDTH), splat(1)))
        _add_scaled(guides, late, cost.tardy)

    cdef void end_level(self) noexcept nogil:
        """Of children with the same jobs and the same last two, keep the best."""
        cdef Child* children = self.frontier.children
        cdef uint32_t* keys = self.frontier.keys
        cdef uint32_t size = 2 * self.frontier.n_children, key, slot
        cdef int32_t* slots = <int32_t*>keys + self.frontier.n_children  # a hash table
        cdef int i, kept = 0, parent, job
        memset(slots, 0xff, size * sizeof(int32_t))
        for i in range(self.frontier.n_children):
            parent, job = children[i].parent, children[i].move
            # The offsets keep a family and the job before apart from the jobs of the set.
            key = (self.built.sets[parent] + _hash(job) + _hash(self.shop.families[job] + 2**15)
                   + _hash(self.frontier.moves[parent] + 2**16))
            slot = <uint32_t>((<int64_t>key * size) >> 32)
            while slots[slot] >= 0 and keys[slots[slot]] != key:
                slot = slot + 1 if slot + 1 < size else 0
            if slots[slot] < 0:
                slots[slot], keys[kept], children[kept] = kept, key, children[i]
                kept += 1
            elif children[i].guide < children[slots[slot]].guide:
                children[slots[slot]] = children[i]
        self.frontier.dropped |= kept < self.frontier.n_children
        self.frontier.n_children = kept


cdef inline void _add_scaled(float* guides, const lane_t* amounts, float factor) noexcept nogil:
    cdef int part, lane
    if not factor:
        return
    for part in range(BATCH // REAL_WIDTH):
        lane = part * REAL_WIDTH
        store_reals(guides + lane,
                    add_reals(load_reals(guides + lane), _scaled(to_reals(amounts + lane), factor)))


cdef inline uint32_t _hash(uint32_t number) noexcept nogil:
    """Multiplies by 2^32 over the golden ratio, and then by MurmurHash3's two final factors."""
    number = (number + 1) * 0x9e3779b1u
    number = (number ^ (number >> 15)) * 0x85ebca6bu
    number = (number ^ (number >> 13)) * 0xc2b2ae35u
    return number ^ (number >> 16)
