"""Orders and moves in a flowshop with any features and criterion, one candidate per lane."""

cimport cython
from libc.stdint cimport uint32_t

import numpy as np

from pgomea.engine._base cimport WORST, first_lanes, round_up
from pgomea.engine._budget cimport Budget
from pgomea.engine._criteria cimport Timed
from pgomea.engine._solution cimport Solution
from pgomea.simd.lanes cimport LANE_MAX, store, vmin

include "kernel/shop.pxi"
include "kernel/fronts.pxi"
include "kernel/costs.pxi"
include "kernel/heads.pxi"
include "kernel/sum_moves.pxi"
include "kernel/path_moves.pxi"


@cython.final
cdef class GeneralEvaluator(Timed):
    """Lane = order. `lay_out(strip, mirrored)` gives the shop's `Layout`."""

    cdef Shop shop
    cdef Terms terms
    cdef Jobs jobs
    cdef vec* front
    cdef vec* ends  # by position
    cdef object lay_out, layout
    cdef bint summed

    def __init__(self, lay_out, bint summed):
        self.lay_out, self.layout, self.summed = lay_out, lay_out(STRIP), summed
        super().__init__(len(self.layout.tables.times), FLOATING)
        self.takes_partial, self.group = True, WIDTH
        self.ends = <vec*>self.scratch.zeros(self.n * sizeof(vec))
        set_up_shop(&self.shop, self.layout, self.scratch)
        set_up_terms(&self.terms, self.layout, self.scratch)
        count_setups_by_job(&self.terms, &self.shop)
        self.front = new_vectors(&self.shop, self.scratch)
        self.jobs.columns = new_vectors(&self.shop, self.scratch)
        self.jobs.setups = new_vectors(&self.shop, self.scratch)

    def solution(self, Budget budget, seed):
        return (SumSolution if self.summed else PathSolution)(self, budget, seed)

    def fronts(self, order):
        """When each machine is free, before the first job and after each: [position][machine]."""
        cdef Scratch scratch = Scratch()
        cdef Heads heads
        set_up_heads(&heads, &self.shop, scratch)
        heads.jobs = <job_t*>scratch.hold(np.ascontiguousarray(order, np.int32))
        fronts = np.empty((self.n + 1, heads.width), self.layout.columns.dtype)
        fronts[0, :self.shop.m] = self.layout.available
        heads.fronts = <lane_t*>scratch.hold(fronts)
        fronts[0, self.shop.m:] = 0
        extend(&heads, self.n)
        return fronts[:, :self.shop.m]

    def delays(self, fronts, before, weights):
        """Lane = job. For each front and its last job, how far each job would move that front.

            delay = sum over k of weights[k] * (new front[k] - front[k])
        """
        cdef Scratch scratch = Scratch()
        cdef int rows = len(fronts), m = self.shop.m, row, first, lane, k
        cdef const lane_t* front = <lane_t*>scratch.hold(np.ascontiguousarray(fronts))
        cdef const job_t* last = <job_t*>scratch.hold(np.array(before, np.int32))
        cdef const double* weight = <double*>scratch.hold(np.array(weights, float, order="C"))
        found = np.zeros((rows, round_up(self.n, BATCH)))
        cdef double* delay = <double*>scratch.hold(found)
        cdef job_t lasts[BATCH]
        cdef job_t jobs[BATCH]
        cdef lane_t moved[BATCH]
        for row in range(rows):
            fill_lanes(lasts, last[row])
            first = 0
            while first < round_up(self.n, BATCH):
                for lane in range(WIDTH):
                    jobs[lane] = min(first + lane, self.n)
                splat_front(self.front, front, m)
                load_jobs(&self.shop, &self.jobs, lasts, jobs)
                append(&self.shop, self.front, &self.jobs)
                for k in range(m):
                    store(moved, excess(self.front[k], splat(front[k])))
                    for lane in range(WIDTH):
                        delay[lane] += weight[k] * moved[lane]
                first, delay = first + WIDTH, delay + WIDTH
            front, weight = front + m, weight + m
        return found[:, :self.n]

    cdef int compute_partial(self, const job_t* batch, int length, uint32_t lanes,
                             score_t* scores) except -1 nogil:
        cdef int first = 0, lane
        cdef total_t values[BATCH]
        while first < BATCH:
            if (lanes >> first) & first_lanes(WIDTH):
                self._evaluate(batch + first, length, values)
                for lane in range(WIDTH):
                    if (lanes >> (first + lane)) & 1:
                        scores[first + lane] = score_of(values[lane])
            first += WIDTH
        return 0

    cdef int score_ends(self, Timed other, const job_t* batch, int first,
                        score_t* scores) except -1 nogil:
        store_scores_of_ends(scores + first, &self.terms, &self.shop, self.jobs.columns,
                             batch + first, (<GeneralEvaluator>other).ends)
        return 0

    cdef void _evaluate(self, const job_t* batch, int length, total_t* values) noexcept nogil:
        cdef Shop shop = self.shop
        cdef Terms terms = self.terms
        cdef Jobs jobs = self.jobs
        cdef Costs costs = no_costs()
        cdef vec* front = self.front
        cdef vec* ends = self.ends
        cdef vec end
        cdef job_t nobody[BATCH]
        cdef const job_t* before = nobody
        fill_lanes(nobody, shop.n)
        splat_front(front, shop.available, shop.m)
        for _ in range(length):
            if shop.setups != NULL:
                load_setups(&self.shop, jobs.setups, before, batch)
            if shop.flow == NO_WAIT:
                load_columns(&shop, jobs.columns, batch)
                end = append(&self.shop, front, &self.jobs)
            elif shop.setups != NULL:
                if shop.flow == BLOCKING:
                    end = _append_by_strips(&shop, front, &jobs, batch, True, True)
                else:
                    end = _append_by_strips(&shop, front, &jobs, batch, False, True)
            elif shop.flow == BLOCKING:
                end = _append_by_strips(&shop, front, &jobs, batch, True, False)
            else:
                end = _append_by_strips(&shop, front, &jobs, batch, False, False)
            add_costs(&costs, &terms, &jobs, shop.m, end, False, lanes_in(0))
            ends[0] = end
            before, batch, ends = batch, batch + BATCH, ends + 1
        store_values(values, costs, &terms)


cdef inline vec _append_by_strips(const Shop* shop, vec* front, const Jobs* jobs,
                                  const job_t* lanes, bint blocking, bint setups) noexcept nogil:
    """`append`, with each whole strip of times going from its transposition into registers."""
    cdef Py_ssize_t strip, k, whole = shop.m // STRIP, step = shop.setup_step
    cdef size_t stride = (shop.n + 1) * STRIP
    cdef vec block[8]
    cdef Jobs in_strip
    for strip in range(whole, shop.n_strips):
        load_rows(jobs.columns + strip * STRIP, shop.strips + strip * stride, lanes)
    cdef vec end = enter(shop, front, jobs)
    in_strip.columns, in_strip.setups = block, jobs.setups
    for strip in range(whole):
        load_rows(block, shop.strips + strip * stride, lanes)
        for k in range(STRIP):
            end = front[k] = leave(end, front, &in_strip, k, step, blocking, setups)
        front, in_strip.setups = front + STRIP, in_strip.setups + STRIP * step
    in_strip.columns = jobs.columns + whole * STRIP
    for k in range(shop.m % STRIP):
        end = front[k] = leave(end, front, &in_strip, k, step, blocking, setups)
    return end
