"""The rule of dispatching.py for parallel machines and skips, with one priority list per lane."""

cimport cython
from libc.stdint cimport uint32_t

import numpy as np

from pgomea.engine._base cimport first_lanes
from pgomea.engine._criteria cimport Timed
from pgomea.flowshop.recurrence cimport finish
from pgomea.simd.lanes cimport LANE_MAX, add, bits_of, choose, equal, order_pair, vmin

include "kernel/shop.pxi"
include "kernel/costs.pxi"

# Most moves leave the makespan as it is. Annealing is guided by the mean end of the last stage's
# machines, which must outweigh the makespan to do so.
cdef double MEAN_END_WEIGHT = 3

cdef struct Stage:
    int units, window
    lane_t available, wait
    const lane_t* setups           # [after][before], or NULL
    const unsigned char* visits    # by job, or NULL if all do

# A job in a stage's queue, for each lane.
cdef struct Waiting:
    vec arrival, time, position


@cython.final
cdef class HybridEvaluator(Timed):
    """`lay_out(strip)` gives the shop's `Layout`, and `rule` is its `Rule`."""

    cdef Shop shop
    cdef Terms terms
    cdef Stage* stages
    cdef total_t finishes[BATCH]  # by lane, the sum of the last stage's machines' ends
    cdef vec* strip      # [machine of the strip at hand][position]
    cdef vec* columns
    cdef vec* arrivals   # by position in the list
    cdef lane_t* families  # [position][lane]
    cdef Waiting* queue  # once a job is dispatched, its `arrival` is its end
    cdef vec* free       # by machine of the stage
    cdef vec* lasts      # the family that each had last
    cdef vec* setups     # that each would need

    def __init__(self, lay_out, rule):
        layout = lay_out(STRIP)
        tables, dtype = layout.tables, layout.columns.dtype
        super().__init__(len(tables.times), FLOATING)
        self.takes_partial, self.group = True, WIDTH
        set_up_shop(&self.shop, layout, self.scratch)
        set_up_terms(&self.terms, layout, self.scratch)
        self.stages = <Stage*>self.scratch.zeros(self.shop.m * sizeof(Stage))
        cdef const lane_t* waits = <lane_t*>self.scratch.hold(rule.waits.astype(dtype))
        cdef Stage* stage
        for k in range(self.shop.m):
            stage = self.stages + <int>k
            stage.units, stage.window = rule.units[k], rule.windows[k]
            stage.available, stage.wait = self.shop.available[k], waits[k]
            if layout.setups is not None:
                table = layout.setups[:, :, k * self.shop.setup_step].T
                if table.any():
                    stage.setups = <lane_t*>self.scratch.hold(np.ascontiguousarray(table))
            if tables.skips is not None and tables.skips[:, k].any():
                stage.visits = <unsigned char*>self.scratch.hold(~tables.skips[:, k])
        self.strip = <vec*>self.scratch.zeros(self.n * STRIP * sizeof(vec))
        self.columns = new_vectors(&self.shop, self.scratch)
        self.arrivals = <vec*>self.scratch.zeros(self.n * sizeof(vec))
        self.queue = <Waiting*>self.scratch.zeros((self.n + 1) * sizeof(Waiting))
        self.free = <vec*>self.scratch.zeros(self.n * sizeof(vec))
        self.lasts = <vec*>self.scratch.zeros(self.n * sizeof(vec))
        self.setups = <vec*>self.scratch.zeros(self.n * sizeof(vec))
        self.families = <lane_t*>self.scratch.zeros(self.n * sizeof(vec))

    cdef double energy(self, int lane, score_t score) noexcept nogil:
        cdef int units = self.stages[self.shop.m - 1].units
        cdef double per_finish = MEAN_END_WEIGHT * self.terms.per_makespan / self.divisor / units
        return self.magnitude(score) + per_finish * <double>self.finishes[lane]

    cdef int compute_partial(self, const job_t* batch, int length, uint32_t lanes,
                             score_t* scores) except -1 nogil:
        cdef int first = 0, lane
        cdef total_t values[BATCH]
        cdef uint32_t wanted
        while first < BATCH:
            wanted = (lanes >> first) & first_lanes(WIDTH)
            if wanted:
                self._evaluate(batch + first, length, wanted, values)
                self._sum_finishes(self.finishes + first)
                for lane in range(WIDTH):
                    if (wanted >> lane) & 1:
                        scores[first + lane] = score_of(values[lane])
            first += WIDTH
        return 0

    cdef int score_ends(self, Timed other, const job_t* batch, int first,
                        score_t* scores) except -1 nogil:
        store_scores_of_ends(scores + first, &self.terms, &self.shop, self.columns, batch + first,
                             (<HybridEvaluator>other).arrivals)
        return 0

    cdef void _evaluate(self, const job_t* batch, int length, uint32_t lanes,
                        total_t* values) noexcept nogil:
        cdef int m = self.shop.m, k, i, j, count
        cdef vec block[8]
        cdef const Stage* stage
        cdef Costs costs = no_costs()
        for i in range(length):
            load_facts(&self.shop, self.columns, batch + i * BATCH, m + RELEASE, m + RELEASE)
            self.arrivals[i] = self.columns[m + RELEASE]
            for j in range(WIDTH if self.shop.setups != NULL else 0):
                self.families[i * WIDTH + j] = self.shop.families[batch[i * BATCH + j]]
        for k in range(m):
            stage = self.stages + k
            if k % STRIP == 0:
                for i in range(length):
                    load_rows(block, self.shop.strips + k * (self.shop.n + 1), batch + i * BATCH)
                    for j in range(STRIP):
                        self.strip[j * length + i] = block[j]
            count = self._line_up(stage, k % STRIP, batch, length, lanes)
            if stage.setups != NULL:
                self._dispatch_with_setups(stage, count, &costs.total)
            else:
                self._dispatch(stage, count)
            self._pass_on(stage, count)
        add_costs_of_ends(&costs, &self.terms, &self.shop, self.columns, batch, self.arrivals,
                          length)
        store_values(values, costs, &self.terms)

    cdef void _sum_finishes(self, total_t* totals) noexcept nogil:
        cdef sums finishes = no_sums()
        cdef int unit
        for unit in range(self.stages[self.shop.m - 1].units if self.terms.per_makespan else 0):
            accumulate(&finishes, self.free[unit])
        store_sums(totals, finishes)

    cdef int _line_up(self, const Stage* stage, int k, const job_t* batch, int length,
                      uint32_t lanes) noexcept nogil:
        """Queue the jobs that visit a stage, in the order of the list, and count them."""
        cdef const unsigned char* visits = stage.visits
        cdef const lane_t* arrivals = <lane_t*>self.arrivals
        cdef const lane_t* times = <lane_t*>(self.strip + k * length)
        cdef Waiting* queue = self.queue
        cdef lane_t* cell
        cdef Py_ssize_t i, lane, count = 0
        if visits == NULL:
            for i in range(length):
                queue[i].arrival, queue[i].time = self.arrivals[i], self.strip[k * length + i]
                queue[i].position = splat(i)
            return length
        for lane in range(WIDTH):
            cell = <lane_t*>queue + lane
            for i in range(length):
                cell[0], cell[WIDTH] = arrivals[i * WIDTH + lane], times[i * WIDTH + lane]
                cell[2 * WIDTH] = i
                cell += 3 * WIDTH * visits[batch[i * BATCH + lane]]
            if (lanes >> lane) & 1:  # the others may hold other jobs, and their queue is not used
                count = (cell - <lane_t*>queue) // (3 * WIDTH)
        return count

    cdef void _dispatch(self, const Stage* stage, int count) noexcept nogil:
        """The machines are alike, so `free` is kept sorted."""
        cdef Waiting* queue = self.queue
        cdef vec* free = self.free
        cdef Py_ssize_t i, unit, units = stage.units, window = stage.window
        cdef vec end, later
        for unit in range(units):
            free[unit] = splat(stage.available)
        for i in range(count):
            _bring_forward(queue + i, min(window, count - i), free[0], splat(0))
            end = queue[i].arrival = finish(queue[i].arrival, free[0], queue[i].time)
            for unit in range(1, units):
                later = free[unit]
                order_pair(&later, &end)
                free[unit - 1] = later
            free[units - 1] = end

    cdef void _dispatch_with_setups(self, const Stage* stage, int count,
                                    sums* total) noexcept nogil:
        cdef Waiting* queue = self.queue
        cdef vec* free = self.free
        cdef vec* lasts = self.lasts
        cdef const lane_t* families = self.families
        cdef Py_ssize_t i, unit, lane, units = stage.units, size = self.shop.n_families
        cdef const lane_t* rows[BATCH]
        cdef lane_t next_families[BATCH]
        cdef vec* setups = self.setups
        cdef const lane_t* table = stage.setups
        cdef vec soonest = splat(stage.available), ready, best, chosen, end
        cdef mask lanes
        cdef lane_t per_setup = self.terms.per_setup
        cdef Py_ssize_t family
        for unit in range(units):
            free[unit], lasts[unit] = soonest, splat(size - 1)
        for i in range(count):
            _bring_forward(queue + i, min(stage.window, count - i), soonest, splat(stage.wait))
            for lane in range(WIDTH):
                family = <Py_ssize_t>families[_lane(&queue[i].position, lane) * WIDTH + lane]
                next_families[lane], rows[lane] = family, table + family * size
            # All setups are looked up first: a vector cannot be read while its lanes are written.
            for unit in range(units):
                for lane in range(WIDTH):
                    (<lane_t*>(setups + unit))[lane] = rows[lane][_lane(lasts + unit, lane)]
            best, chosen = splat(LANE_MAX), splat(0)
            for unit in range(units):
                ready = add(free[unit], setups[unit])
                best, chosen = vmin(best, ready), choose(less(ready, best), splat(unit), chosen)
            end = queue[i].arrival = finish(queue[i].arrival, best, queue[i].time)
            if per_setup:
                accumulate_product(total, _of_unit(setups, units, chosen), splat(per_setup))
            soonest = end
            for unit in range(units):
                lanes = equal(chosen, splat(unit))
                free[unit] = choose(lanes, end, free[unit])
                lasts[unit] = choose(lanes, load(next_families), lasts[unit])
                soonest = vmin(soonest, free[unit])

    cdef void _pass_on(self, const Stage* stage, int count) noexcept nogil:
        """Each job's end is its arrival at the next stage."""
        cdef lane_t* arrivals = <lane_t*>self.arrivals
        cdef const Waiting* queue = self.queue
        cdef Py_ssize_t i, lane
        for i in range(count):
            if stage.window == 1 and stage.visits == NULL:
                self.arrivals[i] = queue[i].arrival
                continue
            for lane in range(WIDTH):
                arrivals[_lane(&queue[i].position, lane) * WIDTH + lane] = (
                    (<const lane_t*>&queue[i].arrival)[lane])


cdef inline Py_ssize_t _lane(const vec* numbers, Py_ssize_t lane) noexcept nogil:
    return <Py_ssize_t>(<const lane_t*>numbers)[lane]


cdef inline vec _of_unit(const vec* by_unit, Py_ssize_t units, vec chosen) noexcept nogil:
    cdef vec found = by_unit[0]
    cdef Py_ssize_t unit
    for unit in range(1, units):
        found = choose(equal(chosen, splat(unit)), by_unit[unit], found)
    return found


cdef inline void _bring_forward(Waiting* queue, Py_ssize_t window, vec free,
                                vec wait) noexcept nogil:
    """Of the next jobs, the first that arrives by this moment goes ahead of the others.

        moment = max(free, the first of their arrivals) + wait
    """
    cdef Waiting first = queue[0], other
    cdef vec moment = first.arrival
    cdef mask late
    cdef Py_ssize_t i
    for i in range(1, window):
        moment = vmin(moment, queue[i].arrival)
    moment = add(vmax(moment, free), wait)
    for i in range(1, window):
        late, other = less(moment, first.arrival), queue[i]
        if not bits_of(late):
            break
        queue[i].arrival = choose(late, first.arrival, other.arrival)
        queue[i].time = choose(late, first.time, other.time)
        queue[i].position = choose(late, first.position, other.position)
        first.arrival = choose(late, other.arrival, first.arrival)
        first.time = choose(late, other.time, first.time)
        first.position = choose(late, other.position, first.position)
    queue[0] = first
