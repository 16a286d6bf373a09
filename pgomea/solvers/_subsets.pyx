"""An exact search over the sets of jobs that come first. Lane = order of one set.

Of two orders of the same set, with the same setups to come, A dominates B if

    cost[A] + rate * max over k of (front[A, k] - front[B, k], or 0) <= cost[B]

where `rate` is the most that the other jobs' cost can grow with each unit of delay. An order is
also dropped if its bound is no better than the best value so far.
"""

cimport cython
from libc.stdint cimport INT32_MAX, int64_t, uint32_t, uint64_t

import numpy as np

from pgomea.engine._base cimport first_lanes, lowest_bit, round_up
from pgomea.engine._budget cimport Budget
from pgomea.simd.lanes cimport bits_of, excess, less, mul, vmin

include "../flowshop/kernel/shop.pxi"
include "../flowshop/kernel/fronts.pxi"

# A node's rows after its front.
cdef enum:
    MAX_LATE, COST, LINK, EXTRA_ROWS

# Nodes lie in blocks of BLOCK, as [block][row][lane], whatever the width of a vector.
cdef enum:
    BLOCK = 16
    MOST_JOBS = 24

cdef struct State:
    int first, count  # its nodes

# What the bound needs to know of the jobs that are left.
cdef struct Rest:
    int count
    int jobs[MOST_JOBS]
    lane_t dues[MOST_JOBS]  # sorted
    lane_t rate, least_flow, least_late, constant
    bint tardy


@cython.final
cdef class Subsets:
    """A state is a set, and its last family if there are setups. All values must fit 31 bits."""

    cdef Scratch scratch
    cdef Budget budget
    cdef Shop shop
    cdef const lane_t* per_flow  # by job, as are the next two
    cdef const lane_t* per_late
    cdef const lane_t* per_tardy
    cdef lane_t per_makespan, per_max_late, origin, tolerated
    cdef int n, m, rows, n_lasts, used, capacity, n_candidates, most_candidates
    cdef readonly uint32_t jobs  # the set at hand
    cdef readonly bint full      # whether the memory ran out
    cdef State* states
    cdef lane_t* nodes
    cdef lane_t* candidates
    cdef uint64_t* ranking
    cdef vec* front
    cdef Rest rest
    cdef const int* by_time      # [machine]: the jobs, shortest first
    cdef const int* by_due
    cdef const lane_t* tails     # [job][machine]: its times after that machine
    cdef lane_t* least_times     # by machine, of the jobs that are left
    cdef lane_t* works           # [rank][machine]: that many shortest times, and the least tail
    cdef lane_t* sums            # by machine: the sum of those jobs' ends if it were free at 0

    def __init__(self, lay_out, int n_lasts, int64_t memory, Budget budget):
        layout = lay_out(STRIP)
        tables, self.scratch, self.budget = layout.tables, Scratch(), budget
        set_up_shop(&self.shop, layout, self.scratch)
        self.n, self.m, self.n_lasts = self.shop.n, self.shop.m, n_lasts
        self.rows = self.m + EXTRA_ROWS
        self.per_makespan, self.per_max_late = tables.per_makespan, tables.per_max_late
        self.origin, self.tolerated = tables.origin, tables.tolerated
        self.per_flow = <lane_t*>self._held(tables.per_flow)
        self.per_late = <lane_t*>self._held(tables.per_late)
        self.per_tardy = <lane_t*>self._held(tables.per_tardy)
        tails = tables.times[:, ::-1].cumsum(axis=1)[:, ::-1] - tables.times
        self.tails = <lane_t*>self._held(tails)
        self.by_time = <int*>self._held(tables.times.T.argsort(kind="stable"))
        self.by_due = <int*>self._held(tables.due.argsort(kind="stable"))
        self.states = <State*>self.scratch.zeros((<size_t>n_lasts << self.n) * sizeof(State))
        self.capacity = min(memory // <int>(self.rows * sizeof(lane_t)), 2**26)
        self.most_candidates = min(self.capacity // 8, 2**18)
        self.capacity -= 2 * self.most_candidates
        self.nodes = self._blocks(self.capacity)
        self.candidates = self._blocks(self.most_candidates)
        self.ranking = <uint64_t*>self.scratch.zeros((self.most_candidates + 1) * sizeof(uint64_t))
        self.front = new_vectors(&self.shop, self.scratch)
        self.least_times = <lane_t*>self.scratch.zeros((self.n + 2) * self.m * sizeof(lane_t))
        self.sums, self.works = self.least_times + self.m, self.least_times + 2 * self.m
        for k in range(self.m):
            self._node(self.nodes, 0)[<int>k * BLOCK] = self.shop.available[k]
        self.states[0].count, self.used = 1, BLOCK

    cdef void* _held(self, array) except NULL:
        return self.scratch.hold(np.ascontiguousarray(array, np.int32))

    cdef lane_t* _blocks(self, size_t count) except NULL:
        return <lane_t*>self.scratch.zeros((count + 2 * BLOCK) * self.rows * sizeof(lane_t))

    cdef inline lane_t* _node(self, lane_t* blocks, size_t node) noexcept nogil:
        return blocks + node // BLOCK * BLOCK * self.rows + node % BLOCK

    @property
    def finished(self):
        return self.jobs + 1 == 1u << self.n and not self.full

    def best_order(self):
        """When finished: the best order, or None if none is below the best value so far."""
        cdef State state
        cdef const lane_t* node
        found, order = [], []
        for last in range(self.n_lasts):
            state = self.states[<size_t>self.jobs * self.n_lasts + <int>last]
            for i in range(state.first, state.first + state.count):
                node = self._node(self.nodes, i)
                value = (node[(self.m + COST) * BLOCK]
                         + self.per_makespan * node[(self.m - 1) * BLOCK]
                         + self.per_max_late * node[(self.m + MAX_LATE) * BLOCK])
                found.append((value, i))
        while found and len(order) < self.n:
            link = int(self._node(self.nodes, min(found)[1])[(self.m + LINK) * BLOCK])
            order.append(link % 32)
            found = [(0, link // 32)]
        return np.array(order[::-1], np.int64) if order else None

    def run(self, int64_t evaluations):
        """Sets come in the order of their bits, so each comes after its subsets."""
        cdef int64_t until = self.budget.evaluations + evaluations
        cdef int last
        with nogil:
            while self.budget.evaluations < until and self.jobs + 1 < 1u << self.n:
                self.jobs += 1
                self.rest.count = -1
                for last in range(self.n_lasts):
                    self._gather(last)
                    if self.full:
                        until = 0
                        break
                    self.budget.charge(self.n_candidates // 4 + (self.jobs % 16 == 0))
                    self._keep_undominated(self.states + <size_t>self.jobs * self.n_lasts + last)

    cdef void _gather(self, int last) noexcept nogil:
        """The orders of this state that extend a kept one, and that the bound lets pass."""
        cdef uint32_t jobs = self.jobs
        cdef int job, before, first
        cdef State parent
        cdef Job added
        self.n_candidates = 0
        while jobs:
            job, jobs = lowest_bit(jobs), jobs & (jobs - 1)
            if self.n_lasts > 1 and self.shop.families[job] != last:
                continue
            for before in range(self.n_lasts):
                parent = self.states[<size_t>(self.jobs ^ (1u << job)) * self.n_lasts + before]
                if not parent.count:
                    continue
                self.full |= self.n_candidates + parent.count > self.most_candidates
                self.full |= self.used + self.n_candidates + parent.count > self.capacity
                if self.full:
                    return
                if self.rest.count < 0:
                    self._sum_up_rest()
                added = job_of(&self.shop, self.n, job)
                if self.shop.setups != NULL and parent.first:
                    added.setups -= ((self.shop.n_families - 1 - before) * self.shop.n_families
                                     * self.shop.setup_width)
                first = 0
                while first < parent.count:
                    self._extend(parent.first + first, parent.count - first, job, &added)
                    first += WIDTH

    cdef void _extend(self, int first, int count, int job, const Job* added) noexcept nogil:
        cdef const lane_t* parents = self._node(self.nodes, first)
        cdef vec* front = self.front
        cdef int m = self.m, k, lane
        for k in range(m):
            front[k] = load(parents + k * BLOCK)
        front[m] = splat(0)
        cdef vec end = append(&self.shop, front, added)
        cdef vec late = excess(end, column(added, m + DUE))
        cdef vec cost = add(load(parents + (m + COST) * BLOCK), _times(late, self.per_late[job]))
        cost = add(cost, _times(excess(end, column(added, m + FLOW_FROM)), self.per_flow[job]))
        front[m + COST] = add(cost, _times(vmin(late, splat(1)), self.per_tardy[job]))
        front[m + MAX_LATE] = vmax(load(parents + (m + MAX_LATE) * BLOCK),
                                   _times(self._beyond_tolerated(late), self.per_max_late > 0))
        cdef lane_t best = <lane_t>min(self.budget.score, INT32_MAX)
        cdef uint32_t lanes = bits_of(less(self._bound(), splat(best))) & first_lanes(count)
        cdef lane_t* target
        cdef uint64_t total, cost_so_far
        while lanes:
            lane, lanes = lowest_bit(lanes), lanes & (lanes - 1)
            target, total = self._node(self.candidates, self.n_candidates), 0
            for k in range(m + LINK):
                target[k * BLOCK] = (<const lane_t*>(front + k))[lane]
                total += <uint64_t>target[k * BLOCK]
            target[(m + LINK) * BLOCK] = 32 * <uint32_t>(first + lane) + job
            # No order is dominated by one that has a higher key.
            cost_so_far = <uint64_t>target[(m + COST) * BLOCK]
            total = cost_so_far + <uint64_t>self.rest.rate * (total - cost_so_far) // (m + 1)
            self.ranking[self.n_candidates] = total << 32 | self.n_candidates
            self.n_candidates += 1

    cdef inline vec _beyond_tolerated(self, vec late) noexcept nogil:
        return excess(late, splat(self.tolerated))

    cdef void _sum_up_rest(self) noexcept nogil:
        cdef Rest* rest = &self.rest
        cdef int n = self.n, m = self.m, i, k, job, rank
        cdef const spread_t* facts
        cdef lane_t work, tail, time
        rest.count = rest.constant = rest.tardy = 0
        rest.rate = self.per_makespan + self.per_max_late
        rest.least_flow = rest.least_late = INT32_MAX
        for i in range(n):
            job = self.by_due[i]
            if not self.jobs >> job & 1:
                facts = self.shop.columns + job * self.shop.width + m
                rest.jobs[rest.count], rest.dues[rest.count] = job, facts[DUE]
                rest.count += 1
                rest.rate += self.per_flow[job] + self.per_late[job]
                rest.least_flow = min(rest.least_flow, self.per_flow[job])
                rest.least_late = min(rest.least_late, self.per_late[job])
                rest.constant += facts[FLOW_FROM]
                rest.tardy |= self.per_tardy[job] > 0
        for k in range(m if rest.count else 0):
            tail, work, rank, self.sums[k] = INT32_MAX, 0, 0, 0
            for i in range(rest.count):
                tail = min(tail, self.tails[rest.jobs[i] * m + k])
            for i in range(n):
                job = self.by_time[k * n + i]
                if not self.jobs >> job & 1:
                    time = self.shop.columns[job * self.shop.width + k]
                    work += time
                    self.works[rank * m + k] = work + tail
                    self.sums[k] += work + self.tails[job * m + k]
                    rank += 1
            self.least_times[k] = self.works[k] - tail

    cdef vec _bound(self) noexcept nogil:
        """The least factor counts for the jobs' ends by rank, and the rest for each job alone.

            end[i] >= max over k of start[k] + the i shortest times on k + the least tail

        It also moves the front up to those starts, which no job that is left can tell apart.
        """
        cdef const Rest* rest = &self.rest
        cdef vec* front = self.front
        cdef int m = self.m, i, k
        cdef vec end = front[m - 1], late, flow = splat(0), lates = splat(0)
        cdef vec max_late = front[m + MAX_LATE], bound = front[m + COST], total = splat(0)
        cdef vec ends[MOST_JOBS]
        cdef vec start = front[0]
        for i in range(rest.count):
            ends[i] = splat(0)
        for k in range(m if rest.count else 0):
            start = vmax(start, front[k])
            if self.shop.setups == NULL and self.shop.flow == BUFFERED:
                front[k] = start
            flow = vmax(flow, add(_times(start, rest.count), splat(self.sums[k])))
            for i in range(rest.count):
                ends[i] = vmax(ends[i], add(start, splat(self.works[i * m + k])))
            start = add(start, splat(self.least_times[k]))
        for i in range(rest.count):
            end, late = ends[i], excess(ends[i], splat(rest.dues[i]))
            total, lates = add(total, end), add(lates, late)
            max_late = vmax(max_late, self._beyond_tolerated(late))
        if rest.count:
            flow = excess(vmax(flow, total), splat(rest.constant))
            bound = add(bound, _times(flow, rest.least_flow))
            bound = add(add(bound, _times(lates, rest.least_late)), self._beyond_least())
        bound = add(bound, _times(excess(end, splat(self.origin)), self.per_makespan))
        return add(bound, _times(max_late, self.per_max_late))

    cdef vec _beyond_least(self) noexcept nogil:
        cdef const Rest* rest = &self.rest
        cdef int job
        cdef vec bound = splat(0), end, late
        cdef int m = self.m, i, k
        cdef Job added
        for i in range(rest.count):
            job = rest.jobs[i]
            added = job_of(&self.shop, 0, job)
            if (self.per_flow[job] == rest.least_flow and self.per_late[job] == rest.least_late
                    and not self.per_tardy[job]):
                continue
            end = column(&added, m + RELEASE)
            for k in range(m):
                end = finish(end, self.front[k], column(&added, k))
            late = excess(end, column(&added, m + DUE))
            end = excess(end, column(&added, m + FLOW_FROM))
            end = _times(end, self.per_flow[job] - rest.least_flow)
            bound = add(add(bound, end), _times(late, self.per_late[job] - rest.least_late))
            bound = add(bound, _times(vmin(late, splat(1)), self.per_tardy[job]))
        return bound

    cdef void _keep_undominated(self, State* state) noexcept nogil:
        cdef const lane_t* candidate
        cdef lane_t* target
        cdef int i, k
        state.first = self.used
        _sort(self.ranking, self.n_candidates)
        for i in range(self.n_candidates):
            candidate = self._node(self.candidates, <uint32_t>self.ranking[i])
            if not self._dominated(candidate, state[0]):
                target = self._node(self.nodes, state.first + state.count)
                for k in range(self.rows):
                    target[k * BLOCK] = candidate[k * BLOCK]
                state.count += 1
        self.used += round_up(state.count, BLOCK)

    cdef inline bint _dominated(self, const lane_t* candidate, State state) noexcept nogil:
        cdef const lane_t* kept
        cdef int m = self.m, first = 0, k
        cdef vec delay, cost = splat(candidate[(m + COST) * BLOCK])
        cdef uint32_t worse
        while first < state.count:
            kept, delay = self._node(self.nodes, state.first + first), splat(0)
            for k in range(m + 1):
                delay = vmax(delay, excess(load(kept + k * BLOCK), splat(candidate[k * BLOCK])))
            worse = bits_of(less(cost, add(load(kept + (m + COST) * BLOCK),
                                           _times(delay, self.rest.rate))))
            if self.rest.tardy:  # any delay can make a job late
                worse |= bits_of(less(splat(0), delay))
            if ~worse & first_lanes(min(state.count - first, <int>WIDTH)):
                return True
            first += WIDTH
        return False


cdef inline vec _times(vec amounts, lane_t factor) noexcept nogil:
    return splat(0) if factor == 0 else amounts if factor == 1 else mul(amounts, splat(factor))


cdef void _sort(uint64_t* keys, int count) noexcept nogil:
    """Shell's sort, which is quick for the few dozen keys of most states."""
    cdef int gap = 1, i, j
    cdef uint64_t key
    while gap < count // 4:
        gap = 3 * gap + 1
    while gap:
        for i in range(gap, count):
            key, j = keys[i], i
            while j >= gap and keys[j - gap] > key:
                keys[j], j = keys[j - gap], j - gap
            keys[j] = key
        gap //= 3
