"""Beam search a level at a time, with one node per vector lane and the job broadcast."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint32_t

import numpy as np

from pgomea.engine._base cimport BATCH, Scratch, count_bits, first_lanes, lowest_bit, round_up
from pgomea.engine._budget cimport Budget
from pgomea.beam._frontier cimport AT_BACK, Child, Frontier
from pgomea.flowshop.recurrence cimport finish, next_idle
from pgomea.simd.lanes cimport (
    REAL_WIDTH, STRIP, WIDTH, add, add_reals, bits_of, choose, div_reals, excess, keep, lane_t,
    lanes_in, less, load, load_reals, load_rows, mask, max_reals, mul, mul_reals, reals,
    reals_below, splat, splat_real, splat_spread, spread, spread_t, store, store_reals, sub,
    sub_reals, to_reals, transpose, vec, vmax, vmin, weigh, words_with_bit,
)

cdef enum:
    FULL = 0xffff  # no job's times may sum to more

include "nodes.pxi"


cdef class Beam(Nodes):
    """The sweep over a level. A subclass rates the children."""

    cdef Budget budget
    cdef int sides      # the ends at which an order grows
    cdef int uncounted  # children; n of them are one evaluation
    cdef const float* weights  # this level's: two rows, by machine
    cdef int prune_at

    # The jobs that any node of the batch at hand has left, each with the lanes that do.
    cdef int32_t* open_jobs
    cdef uint32_t* open_lanes
    cdef int n_open

    def __init__(self, int n, int m, int sides, int rows, int max_width, Budget budget):
        super().__init__(n, m, rows, max_width)
        self.sides, self.budget = sides, budget
        self.open_jobs = <int32_t*>self.scratch.zeros((self.n + 1) * sizeof(int32_t))
        self.open_lanes = <uint32_t*>self.scratch.zeros(self.n * sizeof(uint32_t))

    def advance(self, weights, int width, int prune_at):
        """Place one job for each entry of `weights`, keeping the best `width` nodes each time.

        Makespans from `prune_at` up are pruned.
        """
        cdef Scratch held = Scratch()
        cdef const float* table = <float*>held.hold(np.ascontiguousarray(weights, np.float32))
        cdef int level, levels = len(weights)
        self.prune_at = prune_at
        with nogil:
            for level in range(levels):
                if self.frontier.size == 0:
                    break
                self.weights = table + 2 * level * self.m
                self._sweep(width)

    cdef int _sweep(self, int width) except -1 nogil:
        cdef int n_batches = round_up(self.frontier.size, BATCH) // BATCH, seen = 0, start, batch
        cdef int run = n_batches // 512 + 1, first
        self.begin_level()
        self.frontier.open(width)
        # Every seventeenth run of batches at a time makes a fair sample for the threshold.
        for start in range(17):
            first = start * 7 % 17 * run
            while first < n_batches:
                for batch in range(first, min(first + run, n_batches)):
                    self.build(batch)
                    self.uncounted += self.sides * self._find_open_jobs(batch)
                    self.budget.charge(self.uncounted // self.n)
                    self.uncounted %= self.n
                    self.offer_children(batch)
                    seen += 1
                    self.frontier.tighten(<double>seen / n_batches)
                first += 17 * run
        self.frontier.close()
        return 0

    cdef void offer_children(self, int batch) noexcept nogil:
        pass

    cdef int _find_open_jobs(self, int batch) noexcept nogil:
        """Returns the number of children at one side."""
        cdef const uint32_t* unplaced = self.built.unplaced + <size_t>batch * BATCH * self.words
        cdef uint32_t jobs, nodes = first_lanes(self.frontier.size - batch * BATCH)
        cdef int word, lane, count = 0, children = 0
        for word in range(self.words):
            jobs = 0
            for lane in range(BATCH):
                jobs |= unplaced[lane]
            while jobs:
                self.open_jobs[count] = 32 * word + lowest_bit(jobs)
                self.open_lanes[count] = words_with_bit(unplaced, lowest_bit(jobs)) & nodes
                children += count_bits(self.open_lanes[count])
                jobs &= jobs - 1
                count += 1
            unplaced += BATCH
        self.n_open = count
        self.open_jobs[count] = 0  # jobs are tried in pairs
        return children

    @cython.final
    cdef inline uint32_t passing(self, const float* guides) noexcept nogil:
        """The lanes whose guides are below the frontier's threshold."""
        cdef reals threshold = splat_real(self.frontier.threshold)
        cdef uint32_t lanes = 0
        cdef int i
        for i in range(BATCH // REAL_WIDTH):
            lanes |= reals_below(load_reals(guides + i * REAL_WIDTH), threshold) << i * REAL_WIDTH
        return lanes

    @cython.final
    cdef inline void offer(self, int batch, int job, uint32_t lanes, uint32_t at_back,
                           const float* guides) noexcept nogil:
        cdef Child* child = self.frontier.children + self.frontier.n_children
        cdef int lane
        lanes &= self.passing(guides)
        self.frontier.n_children = self.frontier.n_children + count_bits(lanes)
        while lanes:
            lane = lowest_bit(lanes)
            lanes &= lanes - 1
            child.guide, child.parent = guides[lane], batch * BATCH + lane
            child.move = job + ((at_back >> lane) & 1) * AT_BACK
            child += 1


cdef inline reals _scaled(reals values, float factor) noexcept nogil:
    return mul_reals(values, splat_real(factor))


include "plain.pxi"
include "flowtime.pxi"
include "makespan.pxi"
