"""The loop of iterated greedy. On small shops a round takes microseconds, so it is compiled."""

from libc.math cimport exp
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from pgomea.engine._base cimport Scratch, job_t, random_below, random_fraction, score_t
from pgomea.engine._solution cimport Solution


cdef class Greedy:
    """Takes out jobs, puts them back greedily, descends, and accepts as annealing does."""

    cdef Solution solution
    cdef Scratch scratch
    cdef job_t* fallback
    cdef score_t fallback_score
    cdef int removed, reach, longest_run
    cdef public double temperature
    cdef int* counts  # of the jobs in each run that is out
    cdef bint from_best, swaps

    def __init__(self, Solution solution, int removed, double temperature, bint from_best,
                 int reach, bint swaps=False, int longest_run=1):
        """Starts from the solution's order. A rejected order gives way to the last, or the best.

        Each of the `removed` is a run of up to `longest_run` jobs, which stay side by side.
        """
        self.solution, self.removed, self.reach = solution, min(removed, solution.n), reach
        self.temperature, self.from_best, self.swaps = temperature, from_best, swaps
        self.scratch = Scratch()
        self.fallback = <job_t*>self.scratch.zeros(solution.n * sizeof(job_t))
        self.counts = <int*>self.scratch.zeros(solution.n * sizeof(int))
        self.longest_run = max(min(longest_run, solution.n // self.removed), 1)
        self._remember()

    def restart(self, order, score_t score):
        self.solution.start(order, score)
        self._remember()

    def run(self, int64_t evaluations):
        """Do whole rounds until `evaluations` are spent."""
        cdef int64_t until = self.solution.budget.evaluations + evaluations
        with nogil:
            while self.solution.budget.evaluations < until:
                self._perturb()
                self.solution.descend_by_insertion(self.reach)
                while self.swaps and self.solution.sweep_swaps(self.reach, False):
                    pass
                self._accept()

    cdef int _perturb(self) except -1 nogil:
        cdef uint64_t* random = &self.solution.random
        cdef int i, count = 1
        for i in range(self.removed):
            if self.longest_run > 1:
                count = 1 + random_below(random, self.longest_run)
            self.solution.take_run(random_below(random, self.solution.length + 1 - count), count)
            self.counts[i] = count
        for i in range(self.removed - 1, -1, -1):
            self.solution.put_best(self.counts[i], True)
        return 0

    cdef void _accept(self) noexcept nogil:
        cdef double loss = (self.solution.objective.magnitude(self.solution.score)
                            - self.solution.objective.magnitude(self.fallback_score))
        if loss > 0 and random_fraction(&self.solution.random) >= exp(-loss / self.temperature):
            self.solution.assign(self.fallback, self.fallback_score)
        elif loss < 0 or not self.from_best:
            self._remember()

    cdef void _remember(self) noexcept nogil:
        memcpy(self.fallback, self.solution.jobs, self.solution.n * sizeof(job_t))
        self.fallback_score = self.solution.score
