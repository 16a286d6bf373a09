"""Simulated annealing that rates a batch of moves at once, and draws one by Boltzmann's weights."""

cimport cython
from libc.math cimport INFINITY, exp
from libc.stdint cimport int32_t, int64_t, uint64_t

import numpy as np

from pgomea.engine._base cimport (
    BATCH, Scratch, first_lanes, job_t, random_below, random_fraction, score_t,
)
from pgomea.engine._solution cimport Solution

# A run of `count` jobs goes from `origin` to `target`. With a count of 0, those two jobs swap.
cdef struct Move:
    int origin, target, count

# The shares of moves that are swaps, that take a run, that stay near, and that end at a job of the
# same family. They were tuned on generated shops.
cdef double SWAPS = 0.35, RUNS = 0.25, NEAR = 0.6, JOINING = 0.9
cdef double NEGLIGIBLE = 12  # a loss of more temperatures than this has no chance
cdef double AGILITY = 0.02   # of the temperature, in one step

cdef enum:
    REACH = 12
    LONGEST_RUN = 4


@cython.final
cdef class Annealer:
    """It is told what share of the losing moves to accept, and finds the temperature for that."""

    cdef Solution solution
    cdef Scratch scratch
    cdef uint64_t* random
    cdef const int32_t* families  # by job; NULL if no two jobs share one
    cdef double temperature
    cdef Move moves[BATCH]
    cdef double energies[BATCH + 1]  # of the moves, and last of staying
    cdef int kept                    # the moves that are tried again
    cdef job_t* chosen

    def __init__(self, Solution solution, families, double temperature):
        self.solution, self.random, self.scratch = solution, &solution.random, Scratch()
        self.temperature, self.energies[BATCH] = max(temperature, 1e-300), INFINITY
        if families is not None and len(np.unique(families)) < solution.n:
            self.families = <int32_t*>self.scratch.hold(np.ascontiguousarray(families, np.int32))
        self.chosen = <job_t*>self.scratch.zeros(solution.n * sizeof(job_t))

    def restart(self, order, score_t score):
        self.solution.start(order, score)
        self.energies[BATCH], self.kept = INFINITY, 0

    def run(self, int64_t evaluations, double acceptance):
        cdef int64_t until = self.solution.budget.evaluations + evaluations
        with nogil:
            while self.solution.budget.evaluations < until:
                self._step(acceptance)

    cdef int _step(self, double acceptance) except -1 nogil:
        cdef job_t* batch = self.solution.objective.batch
        cdef const job_t* jobs = self.solution.jobs
        cdef score_t scores[BATCH]
        cdef int n = self.solution.n, lane, i
        cdef job_t job
        if self.energies[BATCH] == INFINITY:  # its energy is not known yet
            self.moves[0], self.kept = Move(0, 0, 0), 1
        for i in range(n):
            job = jobs[i]
            for lane in range(BATCH):
                batch[i * BATCH + lane] = job
        for lane in range(BATCH):
            if lane >= self.kept:
                self.moves[lane] = self._with_target(self._random_jobs())
            _make(self.moves[lane], jobs, batch + lane)
        self.solution.score_batch(n, first_lanes(BATCH), scores)
        for lane in range(BATCH):
            self.energies[lane] = self.solution.objective.energy(lane, scores[lane])
        if self.energies[BATCH] == INFINITY:
            self.energies[BATCH] = self.energies[0]
        self._adapt(acceptance)
        self.kept = 0
        cdef int drawn = self._draw()
        if drawn == BATCH:
            return 0
        cdef Move made = self.moves[drawn]
        for lane in range(BATCH):
            if self.energies[lane] < self.energies[BATCH] and _apart(self.moves[lane], made):
                self.moves[self.kept] = self.moves[lane]
                self.kept += 1
        for i in range(n):
            self.chosen[i] = batch[i * BATCH + drawn]
        self.energies[BATCH] = self.energies[drawn]
        self.solution.assign(self.chosen, scores[drawn])
        return 0

    cdef void _adapt(self, double acceptance) noexcept nogil:
        cdef double loss, shortfall = 0
        cdef int lane
        for lane in range(BATCH):
            loss = (self.energies[lane] - self.energies[BATCH]) / self.temperature
            if loss > 0:
                shortfall += 1 - (exp(-loss) / acceptance if loss < NEGLIGIBLE else 0)
        self.temperature *= 1 + AGILITY * max(shortfall / BATCH, -10)

    cdef int _draw(self) noexcept nogil:
        """A lane, or BATCH to stay, with a chance in proportion to exp(-energy / temperature)."""
        cdef double odds[BATCH + 1]
        cdef double total = 0, loss, lowest = INFINITY
        cdef int lane
        for lane in range(BATCH + 1):
            lowest = min(lowest, self.energies[lane])
        for lane in range(BATCH + 1):
            loss = (self.energies[lane] - lowest) / self.temperature
            total += 1 if loss == 0 else exp(-loss) if loss < NEGLIGIBLE else 0
            odds[lane] = total
        total *= random_fraction(self.random)
        lane = 0
        while lane < BATCH and odds[lane] <= total:
            lane += 1
        return lane

    cdef Move _random_jobs(self) noexcept nogil:
        """A move without its target. A run may be all the neighbours of one family."""
        cdef double chance = random_fraction(self.random)
        cdef int n = self.solution.n, first = random_below(self.random, n), end = first + 1
        if chance >= RUNS:
            return Move(first, first, 1 if chance >= RUNS + SWAPS else 0)
        if self.families != NULL and random_below(self.random, 2):
            while first and self._related(first - 1, first):
                first -= 1
            while end < n and self._related(end, first):
                end += 1
        if end == first + 1:
            end = min(end + 1 + random_below(self.random, LONGEST_RUN - 1), n)
        return Move(first, first, end - first)

    cdef Move _with_target(self, Move move) noexcept nogil:
        cdef int n = self.solution.n, places = n + 1 - max(move.count, 1)
        cdef int reach = REACH if random_fraction(self.random) < NEAR else n
        cdef int low = max(move.origin - reach, 0), high = min(move.origin + reach + 1, places)
        move.target = low + random_below(self.random, high - low - 1)
        move.target = min(move.target + (move.target >= move.origin), places - 1)
        if self.families == NULL or not move.count or random_fraction(self.random) >= JOINING:
            return move
        cdef int onward = move.target > move.origin, last = move.count - 1 if onward else 0
        cdef int passed = move.target + last
        while 0 <= passed < n and not self._related(passed, move.origin):
            passed += 1 if onward else -1
        if 0 <= passed < n:
            move.target = passed - last
        return move

    cdef inline bint _related(self, int one, int other) noexcept nogil:
        return self.families[self.solution.jobs[one]] == self.families[self.solution.jobs[other]]


cdef inline void _make(Move move, const job_t* jobs, job_t* lane) noexcept nogil:
    cdef int i
    if move.count == 0:
        lane[move.origin * BATCH], lane[move.target * BATCH] = jobs[move.target], jobs[move.origin]
        return
    for i in range(move.target, move.origin):
        lane[(i + move.count) * BATCH] = jobs[i]
    for i in range(move.origin, move.target):
        lane[i * BATCH] = jobs[i + move.count]
    for i in range(move.count):
        lane[(move.target + i) * BATCH] = jobs[move.origin + i]


cdef inline bint _apart(Move one, Move other) noexcept nogil:
    return (max(one.origin, one.target) + max(one.count, 1) <= min(other.origin, other.target)
            or max(other.origin, other.target) + max(other.count, 1) <= min(one.origin, one.target))
