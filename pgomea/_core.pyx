"""Gene-pool optimal mixing, with BATCH receivers in lockstep.

The four hot paths of the solver are here:

    mixing with rescaling      Mixer, below; it copies and rescales keys by gomea/subsets.pxi
    UPGMA                      gomea/upgma.pxi, part of gomea/_linkage.pyx
    completion times           flowshop/kernel/completion_times.pxi, part of _pfsp.pyx
    Taillard's acceleration    flowshop/kernel/taillard_acceleration.pxi, part of _pfsp.pyx

Each lane holds one receiver and proposes one donation per batch. A lane whose receiver has had
every subset takes the next receiver, so batches stay full. That turns the loops of the thesis's
Algorithm 1 inside out, and each of its steps is found here:

    make a random population             Scheme._add_population; valued in phase FIRST
    until the run ends:                  run, or ask and tell: each is propose, then accept
        learn the family of subsets      Scheme.start_member, at a generation's first receiver
        for each receiver:               _start
            for each subset:             _advance, in phase MIXING
                copy a donor's keys      _donate and _deliver, and now and then _rescale
                keep them if no worse    _keep, or _restore_keys
            if stuck, mix with the best  _advance, in phase FORCED
            local search (chapter 7)     _finish
        re-encode the keys               Scheme.finish_member, at its last receiver
"""

cimport cython
from libc.string cimport memcpy

import numpy as np

from pgomea.engine._base cimport (
    BATCH, WORST, count_bits, draw_next, lowest_bit, random_below, random_bits, random_fraction,
)
from pgomea.gomea._keys cimport KEY_BITS
from pgomea.gomea._linkage cimport Span
from pgomea.engine._objective cimport Objective
from pgomea.gomea._scheme cimport Population

include "gomea/subsets.pxi"

cdef extern from *:
    const uint64_t GENERATOR_STEP "0x9e3779b97f4a7c15ULL"  # that of random_bits

cdef enum:
    # A lane opens per this many evaluations per job. With all open from the start, a short run
    # would spread its evaluations over populations that it has no time to develop.
    RAMP = 8


@cython.final
cdef class Mixer:
    """Proposes batches of orders and is told their scores."""

    def __init__(self, Scheme scheme, double rescaling):
        self.scheme = scheme
        self.decoder = scheme.decoder
        self.n = scheme.n
        self.rescaling = <uint32_t>(rescaling * 2.0**31)
        self.restore({
            "lanes": np.zeros((BATCH, sizeof(Lane) // 8), np.int64),
            "totals": np.array([0, WORST], np.int64),
            "trials": np.zeros((self.n, BATCH), np.int32),
            "visits": np.tile(np.arange(scheme.n_subsets, dtype=np.int32), (BATCH, 1)),
            "elitist": np.zeros(self.n, np.int32),
        })

    def restore(self, dict state):
        cdef Scratch scratch = Scratch()
        self.scratch = scratch
        self.state = {name: scratch.aligned(array) for name, array in state.items()}
        self.lanes = <Lane*>scratch.hold(self.state["lanes"])
        self.totals = <Totals*>scratch.hold(self.state["totals"])
        self.trials = <int32_t*>scratch.hold(self.state["trials"])
        self.visits = <job_t*>scratch.hold(self.state["visits"])
        self.visits_per_lane = self.state["visits"].shape[1]
        self.elitist = <int32_t*>scratch.hold(self.state["elitist"])
        self.batch = <job_t*>scratch.zeros(self.n * BATCH * sizeof(job_t))

    def adopt(self, order, score_t score):
        """Make an order from elsewhere the elitist, if it is better."""
        if score < self.totals.elitist:
            self.decoder.encode(order, self.elitist, self.scheme.random)
            self.totals.elitist = score

    def run(self, Objective objective, Budget budget, int64_t evaluations):
        """Mix until about `evaluations` are spent. Returns False if it has converged instead."""
        cdef score_t scores[BATCH]
        cdef int64_t until = budget.evaluations + evaluations
        cdef uint32_t lanes = 1
        with nogil:
            while budget.evaluations < until:
                lanes = self.propose(budget)
                if lanes == 0:
                    break
                objective.spend(self.batch, lanes, scores, budget)
                self.accept(lanes, scores, budget)
        return lanes != 0

    def ask(self, Budget budget):
        """The orders that await their scores; none if it has converged."""
        cdef uint32_t lanes = self.propose(budget)
        orders = np.empty((count_bits(lanes), self.n), np.int64)
        cdef int64_t[:, ::1] rows = orders
        cdef int row, position
        for row in range(rows.shape[0]):
            for position in range(self.n):
                rows[row, position] = self.batch[position * BATCH + lowest_bit(lanes)]
            lanes &= lanes - 1
        return orders

    def tell(self, const score_t[::1] told, Budget budget):
        """Take a score for each order of `ask`. The caller has booked them."""
        cdef score_t scores[BATCH]
        cdef uint32_t lanes = 0
        cdef int index
        for index in range(BATCH):
            if self.lanes[index].phase != IDLE:
                scores[index] = told[count_bits(lanes)]
                lanes |= 1u << index
        self.accept(lanes, scores, budget)

    cdef int64_t propose(self, Budget budget) except -1 nogil:
        """Fill idle lanes, decode all trials into `batch`, and return the lanes that have one."""
        cdef int index, n_open = BATCH
        cdef uint32_t lanes = 0
        cdef bint waiting = True
        if self.width:
            n_open = self.width
        elif self.scheme.interleaved and self.totals.evaluations < RAMP * BATCH * self.n:
            n_open = min(2 + self.totals.evaluations // (RAMP * self.n), <int>BATCH)
        for index in range(n_open):
            while waiting and self.lanes[index].phase == IDLE:
                waiting = self._start(index, budget)
            if self.lanes[index].phase != IDLE:
                lanes |= 1u << index
        self.decoder.decode(self.trials, lanes, self.batch)
        return lanes

    cdef int accept(self, uint32_t lanes, const score_t* scores, Budget budget) except -1 nogil:
        """Keep or undo each lane's trial, and set up its next."""
        cdef const Lane* lane
        cdef Population* population
        cdef size_t index
        self.totals.evaluations += count_bits(lanes)
        while lanes:
            index, lanes = <uint32_t>lowest_bit(lanes), lanes & (lanes - 1)
            lane = self.lanes + index
            population = self.scheme.populations + lane.level
            population.evaluations += 1
            # Mixing keeps equal scores, so that it can drift across plateaus. Adding the flag
            # turns < into <= without a branch.
            if (scores[index] < self.scheme.scores[lane.row] + (lane.phase == MIXING)
                    or lane.phase == FIRST):
                self._keep(index, scores[index])
                if lane.phase != MIXING:
                    self._finish(index, True, budget)
                    continue
            else:
                _restore_keys(self.trials + index, self.scheme.keys + lane.row * self.n,
                              self.scheme.model_jobs + lane.start, lane.size)
            if not (lane.step < self.scheme.model_sizes[lane.level] and self._donate(index)):
                self._advance(index, budget)
        self._deliver()
        return 0

    cdef void _keep(self, int index, score_t score) noexcept nogil:
        cdef Lane* lane = self.lanes + index
        cdef int32_t* keys = self.scheme.keys + lane.row * self.n
        cdef const int32_t* trial = self.trials + index
        cdef int job
        if self.scheme.transfer is None:
            _copy_keys(keys, 1, trial, BATCH, self.scheme.model_jobs + lane.start, lane.size)
        else:
            for job in range(self.n):
                keys[job] = trial[job * BATCH]
        self.scheme.scores[lane.row], lane.accepted = score, True
        self._promote(lane.row)

    cdef int _start(self, int index, Budget budget) except -1 nogil:
        """Give an idle lane the next receiver. Returns False if none is waiting."""
        cdef Lane* lane = self.lanes + index
        cdef int job, level = self.scheme.next_population(budget)
        if level < 0:
            return False
        lane.level, lane.row = level, self.scheme.start_member(level, budget)
        lane.step = lane.size = lane.accepted = 0
        cdef const int32_t* keys = self.scheme.keys + lane.row * self.n
        for job in range(self.n):
            self.trials[job * BATCH + index] = keys[job]
        if self.scheme.populations[level].generation == 0:
            lane.phase = FIRST
        else:
            lane.phase = MIXING
            if self.scheme.supplied_model:
                with gil:
                    self._list_visits(index, self.scheme.model_sizes[level])
            self._advance(index, budget)
            self._deliver()
        return True

    cdef int _list_visits(self, int index, int count) except -1:
        """A supplied model may have another number of subsets than the lane's last one had."""
        cdef int subset
        if count > self.visits_per_lane:
            self.state["visits"] = np.pad(self.state["visits"], [(0, 0), (0, count)])
            self.visits = <job_t*>self.scratch.hold(self.state["visits"])
            self.visits_per_lane += count
        for subset in range(count):
            self.visits[index * self.visits_per_lane + subset] = subset
        return 0

    cdef int _advance(self, int index, Budget budget) except -1 nogil:
        """Set up the lane's next trial, or let its receiver go."""
        cdef Lane* lane = self.lanes + index
        cdef const Population* population = self.scheme.populations + lane.level
        while True:
            while lane.step < self.scheme.model_sizes[lane.level]:
                if self._donate(index):
                    return 0
            if lane.phase == FORCED:
                memcpy(self.scheme.keys + lane.row * self.n, self.elitist, self.n * 4)
                self.scheme.scores[lane.row] = self.totals.elitist
                return self._finish(index, False, budget)
            if not self.scheme.forced_improvement or (
                    lane.accepted and population.stall <= population.stall_limit):
                return self._finish(index, True, budget)
            lane.phase, lane.step = FORCED, 0

    cdef inline bint _donate(self, int index) noexcept nogil:
        """Choose the next subset and its donor. Returns False if they would change no key."""
        cdef Lane* lane = self.lanes + index
        cdef const Population* population = self.scheme.populations + lane.level
        cdef int64_t n_subsets = self.scheme.n_subsets, n = self.n, level = lane.level
        cdef uint64_t random = self.scheme.random[0]
        cdef int subset = draw_next(&random, self.visits + index * self.visits_per_lane, lane.step,
                                    self.scheme.model_sizes[level])
        cdef Span span = self.scheme.model_spans[level * n_subsets + subset]
        cdef int64_t start = level * self.scheme.n_model_jobs + span.start, i
        lane.step, lane.start, lane.size = lane.step + 1, start, span.size

        cdef uint64_t bits = random_bits(&random)
        cdef bint forced = lane.phase == FORCED
        cdef bint rescaled = (not forced) & ((<uint32_t>bits >> 1) < self.rescaling)
        cdef int64_t parent = population.first + <int64_t>((bits >> 32) * population.size >> 32)
        cdef const int32_t* donor = self.elitist if forced else self.scheme.parents + parent * n
        cdef const int32_t* keys = self.scheme.keys + lane.row * n
        cdef const job_t* jobs = self.scheme.model_jobs + start
        if self.scheme.transfer is not None:
            self.scheme.random[0] = random
            return self.scheme.transfer.donate(keys, donor, jobs, span.size, rescaled,
                                               self.scheme.random, self.trials + index)
        self.donations[index] = Donation(donor, random)
        # The flags below depend on chance, so arithmetic on them avoids mispredicted branches.
        self.scheme.random[0] = random + rescaled * GENERATOR_STEP  # past the interval's draw
        self.rescaled |= <uint32_t>rescaled << index
        cdef size_t first = <uint32_t>jobs[0], last = <uint32_t>jobs[<size_t>span.size - 1]
        cdef int32_t* trial = self.trials + index
        trial[first * BATCH], trial[last * BATCH] = donor[first], donor[last]
        for i in range(span.size):
            if (donor[jobs[i]] != keys[jobs[i]]) | rescaled:
                self.undelivered |= <uint32_t>(span.size > 2) << index
                return True
        return False

    cdef void _deliver(self) noexcept nogil:
        """Copy the keys that `_donate` has chosen. This comes before a donor may change or move.

        Choosing is a chain of cache misses, and copying is full of branches that wait for it.
        Kept apart, the chains of all lanes overlap.
        """
        cdef const job_t* jobs = self.scheme.model_jobs
        cdef uint32_t lanes = self.undelivered
        cdef int index
        while lanes:
            index, lanes = lowest_bit(lanes), lanes & (lanes - 1)
            _copy_keys(self.trials + index, BATCH, self.donations[index].donor, 1,
                       jobs + self.lanes[index].start, self.lanes[index].size)
        lanes = self.rescaled
        while lanes:
            index, lanes = lowest_bit(lanes), lanes & (lanes - 1)
            _rescale(self.trials + index, jobs + self.lanes[index].start, self.lanes[index].size,
                     random_below(&self.donations[index].random, self.n), self.n,
                     self.decoder.job_bits)
        self.undelivered = self.rescaled = 0

    cdef int _finish(self, int index, bint improvable, Budget budget) except -1 nogil:
        cdef Lane* lane = self.lanes + index
        if lane.phase == FIRST:
            improvable = self.improve_new is not None
        elif improvable:
            improvable = (self.improve_mixed is not None
                          and random_fraction(self.scheme.random) < self.improve_probability)
        self._deliver()
        if improvable:
            with gil:
                self._improve(lane)
        lane.phase = IDLE
        return self.scheme.finish_member(lane.level, budget)

    cdef int _improve(self, const Lane* lane) except -1:
        cdef const Population* population = self.scheme.populations + lane.level
        cdef int32_t* keys = self.scheme.keys + lane.row * self.n
        order, score = self.decoder.order_of(keys), self.scheme.scores[lane.row]
        if lane.phase == FIRST:
            better = self.improve_new(lane.level, lane.row - population.first, order, score)
        else:
            before = self.decoder.order_of(self.scheme.parents + lane.row * self.n)
            changed = not np.array_equal(order, before)
            better = self.improve_mixed(lane.level, population.generation, order, score, changed)
        if better is not None:
            order, score = better
            self.decoder.encode(order, keys, self.scheme.random)
            self.scheme.scores[lane.row] = score
            self._promote(lane.row)
        return 0

    cdef inline void _promote(self, int64_t row) noexcept nogil:
        if self.scheme.scores[row] < self.totals.elitist:
            self._deliver()
            self.totals.elitist = self.scheme.scores[row]
            memcpy(self.elitist, self.scheme.keys + row * self.n, self.n * 4)
