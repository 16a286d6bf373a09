"""One order under local search, and the sweeps from which all improvers are made."""

from libc.string cimport memcmp, memcpy, memmove

import numpy as np

from pgomea.engine._base cimport (
    BATCH, WORST, count_bits, draw_next, first_lanes, order_array, random_below, round_up,
)


class DepthReached(BaseException):
    """Ends an improver that has made as many gains as it was allowed."""


cdef class Solution:
    """It evaluates whole neighbours, and so suits any objective. The flowshop has faster ones."""

    def __init__(self, Objective objective, Budget budget, uint64_t seed):
        self.objective, self.budget, self.random = objective, budget, seed
        self.n = self.length = objective.n
        self.score = self.gains_left = WORST
        self.scratch = Scratch()
        # Kernels read and write whole batches, past the last job.
        self.jobs = <job_t*>self.scratch.zeros((self.n + BATCH) * sizeof(job_t))
        self.queue = <job_t*>self.scratch.zeros(self.n * sizeof(job_t))
        self.scores = <score_t*>self.scratch.zeros((self.n + BATCH) * sizeof(score_t))

    @property
    def order(self):
        """A copy of the order, with any jobs that are taken out at its end."""
        return order_array(self.jobs, self.n, 1)

    def start(self, order, score=None):
        """Go to a permutation, and evaluate it unless its score is given or known."""
        cdef const job_t[::1] jobs = np.ascontiguousarray(order, np.int32)
        if score is None:
            if (self.length == self.n and self.score != WORST
                    and memcmp(self.jobs, &jobs[0], self.n * sizeof(job_t)) == 0):
                return
            score = self.objective.scores(np.array(jobs, np.int64, ndmin=2), self.budget)[0]
        self.assign(&jobs[0], score)

    def accept(self, order, score_t score, bint sideways=False):
        """Go to an evaluated order if it is better, or with `sideways` no worse."""
        cdef score_t before = self.score
        if score > before or (score == before and not sideways):
            return False
        self.start(order, before)
        return bool(self.record(score))

    def rebuild(self, int kept):
        """Take out all but the first `kept` jobs, and put each back in turn at its best place."""
        self.length, self.score = kept, WORST
        self.changed(kept, 0)
        with nogil:
            while self.length < self.n:
                self.put_best(1, False)

    def insertion_scores(self, int position, int count=1):
        """The scores of moving `count` jobs from `position` to each position."""
        self.take_run(position, count)
        try:
            with nogil:
                self._score_run(count, self.length + 1)
        finally:
            self.put_run(position, count)
        return np.array(<score_t[:self.n - count + 1]>self.scores)

    def best_moves(self):
        """For the job at each position, the least score that any other position gives."""
        cdef int first, count
        found = np.empty(self.n, np.int64)
        cdef score_t[::1] least = found
        for first in range(0, self.n, BATCH):
            count = min(self.n - first, <int>BATCH)
            self.score_block(first, count)
            memcpy(&least[first], self.scores, count * sizeof(score_t))
        return found

    def swap_scores(self, int position, int low, int high):
        """The scores of swapping `position` with each position from `low` to before `high`."""
        with nogil:
            self.score_swaps(position, low, min(position, high))
            self.score_swaps(position, max(position + 1, low), high)
        self.scores[position] = self.score
        return np.array(<score_t[:high - low]>(self.scores + low))

    def insert(self, int position, int reach):
        """Move one job to its best place within `reach`, if that is a gain."""
        with nogil:
            gained = self.move_best(position, reach, False)
        return bool(gained)

    def try_swaps(self, const int64_t[:, :] pairs):
        """Swap each pair of positions in turn if that is a gain, and count the gains."""
        cdef Py_ssize_t i
        cdef int gains = 0
        with nogil:
            for i in range(pairs.shape[0]):
                if pairs[i, 0] != pairs[i, 1]:
                    gains += self.swap_best(pairs[i, 0], pairs[i, 1], pairs[i, 1] + 1)
        return gains

    def insertion_pass(self, int reach, bint shuffle=False, bint sideways=False):
        """`insert` each job once, front to back or in random order, and count the gains."""
        with nogil:
            gains = self.sweep_insertions(shuffle, reach, sideways)
        return gains

    def swap_pass(self, int reach, bint backward=False):
        """Give each position its best swap with the next `reach`, and count the gains."""
        with nogil:
            gains = self.sweep_swaps(reach, backward)
        return gains

    def descend(self, int reach):
        """Insert jobs, by the problem's fastest way, until a whole round gains nothing."""
        with nogil:
            self.descend_by_insertion(reach)

    cdef int _score_run(self, int count, int high) except -1 nogil:
        if count == 1:
            return self.score_insertions(0, high)
        return self.score_run_insertions(count, 0, high)

    cdef int score_insertions(self, int low, int high) except -1 nogil:
        return self.score_run_insertions(1, low, high)

    cdef int score_run_insertions(self, int count, int low, int high) except -1 nogil:
        cdef job_t* batch = self.objective.batch
        cdef int lane, lanes, place, position, length = self.length
        while low < high:
            lanes = min(high - low, <int>BATCH)
            for position in range(length + count):
                for lane in range(lanes):
                    place = low + lane
                    batch[position * BATCH + lane] = self.jobs[
                        position if position < place
                        else position - count if position >= place + count
                        else length + position - place]
            self.score_batch(length + count, first_lanes(lanes), self.scores + low)
            low += lanes
        return 0

    cdef int score_batch(self, int length, uint32_t lanes, score_t* scores) except -1 nogil:
        if length == self.n or not self.objective.takes_partial:
            return self.objective.spend(self.objective.batch, lanes, scores, self.budget)
        self.budget.charge(count_bits(lanes))
        return self.objective.compute_partial(self.objective.batch, length, lanes, scores)

    cdef int score_swaps(self, int position, int low, int high) except -1 nogil:
        cdef job_t* batch = self.objective.batch
        cdef int lane, count, i
        while low < high:
            count = min(high - low, <int>BATCH)
            for lane in range(count):
                for i in range(self.n):
                    batch[i * BATCH + lane] = self.jobs[i]
                batch[position * BATCH + lane] = self.jobs[low + lane]
                batch[(low + lane) * BATCH + lane] = self.jobs[position]
            self.objective.spend(batch, first_lanes(count), self.scores + low, self.budget)
            low += count
        return 0

    cdef int descend_by_insertion(self, int reach) except -1 nogil:
        while self.sweep_insertions(True, reach, True):
            pass
        return 0

    cdef int score_block(self, int first, int count) except -1 nogil:
        with gil:
            raise NotImplementedError

    cdef void score_block_moves(self, int lane) noexcept nogil:
        pass

    cdef int descend_by_blocks(self) except -1 nogil:
        """Make the best move of each block of jobs in turn, equal ones too."""
        cdef int n_blocks = round_up(self.n, BATCH) // BATCH, idle = 0
        cdef int block = random_below(&self.random, n_blocks)
        while idle < n_blocks and self.n > 1:
            idle = 0 if self._move_best_of_block(block * BATCH) else idle + 1
            block = (block + 1) % n_blocks
        return 0

    cdef int _move_best_of_block(self, int first) except -1 nogil:
        cdef int count = min(self.n - first, <int>BATCH)
        self.budget.charge(count)
        self.score_block(first, count)
        cdef int lane = self.lowest(0, count, True)
        if self.scores[lane] > self.score:
            return False
        self.score_block_moves(lane)
        self.take(first + lane)
        return self.put_if_no_worse(first + lane, self.lowest(0, self.n, True))

    cdef int charge_by_batch(self, int first, int low, int high) except -1 nogil:
        """Charge at the same points whatever the width, and often enough to stop on time."""
        if (first - low) % BATCH == 0:
            self.budget.charge(min(high - first, <int>BATCH))
        return 0

    cdef void changed(self, int head, int tail) noexcept nogil:
        pass

    cdef score_t exact(self, score_t estimate) noexcept nogil:
        return estimate

    cdef void assign(self, const job_t* jobs, score_t score) noexcept nogil:
        cdef int head = 0, tail = 0
        if self.length == self.n:
            while head < self.n and jobs[head] == self.jobs[head]:
                head += 1
            while tail < self.n and jobs[self.n - 1 - tail] == self.jobs[self.n - 1 - tail]:
                tail += 1
        memcpy(self.jobs, jobs, self.n * sizeof(job_t))
        self.length, self.score = self.n, score
        self.changed(head, tail)

    cdef int position_of(self, job_t job) noexcept nogil:
        cdef int position = 0
        while self.jobs[position] != job:
            position += 1
        return position

    cdef void take(self, int position) noexcept nogil:
        """Take a job out. It is the next to be put back."""
        cdef job_t job = self.jobs[position]
        self.length -= 1
        memmove(self.jobs + position, self.jobs + position + 1,
                (self.length - position) * sizeof(job_t))
        self.jobs[self.length] = job
        self.changed(position, self.length - position)

    cdef void put(self, int position) noexcept nogil:
        cdef job_t job = self.jobs[self.length]
        cdef int behind = self.length - position
        memmove(self.jobs + position + 1, self.jobs + position, behind * sizeof(job_t))
        self.jobs[position] = job
        self.length += 1
        self.changed(position, behind)

    cdef void take_run(self, int position, int count) noexcept nogil:
        """Take out jobs that are side by side. They are the next to be put back, in their order."""
        while count:
            count -= 1
            self.take(position + count)

    cdef void put_run(self, int position, int count) noexcept nogil:
        cdef int i
        for i in range(count):
            self.put(position + i)

    cdef int put_best(self, int count, bint random_ties) except -1 nogil:
        """Put the next `count` jobs back at their best place, gain or not."""
        self._score_run(count, self.length + 1)
        cdef int best = self.lowest(0, self.length + 1, random_ties)
        self.put_run(best, count)
        if self.length == self.n:
            self.score = self.exact(self.scores[best])
            self.budget.offer(self.jobs, self.n, self.score)
        return 0

    cdef int record(self, score_t score) except -1 nogil:
        """Note the score after a move, and return whether that was a gain."""
        cdef bint gained = score < self.score
        self.score = score
        if gained:
            self.budget.offer(self.jobs, self.n, score)
            self.gains_left -= 1
            if self.gains_left == 0:
                with gil:
                    raise DepthReached
        return gained

    cdef int move_best(self, int position, int reach, bint sideways) except -1 nogil:
        cdef int low = max(position - reach, 0), high = min(position + reach + 1, self.n)
        self.take(position)
        self.score_insertions(low, high)
        cdef int best = self.lowest(low, high, sideways)
        cdef bint is_level = self.scores[best] == self.score
        if best == position or self.scores[best] > self.score or (is_level and not sideways):
            self.put(position)
            return False
        return self.put_if_no_worse(position, best)

    cdef int put_if_no_worse(self, int origin, int position) except -1 nogil:
        """Put the job from `origin` where `scores` shows no loss, and return if it gained."""
        self.put(position)
        cdef score_t score = self.exact(self.scores[position])
        if score > self.score:  # rounding misled us; going on could cycle for ever
            self.take(position)
            self.put(origin)
            return False
        return self.record(score)

    cdef int swap_best(self, int position, int low, int high) except -1 nogil:
        if low >= high:
            return False
        self.score_swaps(position, low, high)
        cdef int best = self.lowest(low, high, False)
        if self.scores[best] >= self.score:
            return False
        self.exchange(position, best)
        return self.record(self.scores[best])

    cdef int sweep_insertions(self, bint shuffle, int reach, bint sideways) except -1 nogil:
        cdef int i, gains = 0
        memcpy(self.queue, self.jobs, self.n * sizeof(job_t))
        for i in range(self.n):
            if shuffle:
                draw_next(&self.random, self.queue, i, self.n)
            gains += self.move_best(self.position_of(self.queue[i]), reach, sideways)
        return gains

    cdef int sweep_swaps(self, int reach, bint backward) except -1 nogil:
        cdef int i, position, gains = 0
        for i in range(self.n):
            if backward:
                position = self.n - 1 - i
                gains += self.swap_best(position, max(position - reach, 0), position)
            else:
                gains += self.swap_best(i, i + 1, min(i + 1 + reach, self.n))
        return gains

    cdef int lowest(self, int low, int high, bint random_ties) noexcept nogil:
        """The position of the lowest score: the first, or any."""
        cdef const score_t* scores = self.scores
        cdef score_t least = WORST
        cdef int position = low, ties = 0
        for position in range(low, high):
            least = min(least, scores[position])
        if random_ties:
            for position in range(low, high):
                ties += scores[position] == least
            ties = random_below(&self.random, ties)
        for position in range(low, high):
            ties -= scores[position] == least
            if ties < 0:
                break
        return position

    cdef void exchange(self, int a, int b) noexcept nogil:
        self.jobs[a], self.jobs[b] = self.jobs[b], self.jobs[a]
        self.changed(min(a, b), self.n - 1 - max(a, b))
