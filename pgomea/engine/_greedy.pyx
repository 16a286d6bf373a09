"""The loop of iterated greedy. On small shops a round takes microseconds, so it is compiled."""

from libc.math cimport exp
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from pgomea.engine._base cimport Scratch, job_t, random_below, random_fraction, score_t
from pgomea.engine._solution cimport Solution


cdef class Greedy:
    """Takes out jobs, puts them back greedily, descends, and accepts as annealing does."""

    cdef Solution solution
    cdef Scratch scratch
    cdef job_t* fallback
    cdef score_t fallback_score
    cdef int removed, reach
    cdef double temperature
    cdef bint from_best, swaps

    def __init__(self, Solution solution, int removed, double temperature, bint from_best,
                 int reach, bint swaps=False):
        """Starts from the solution's order. A rejected order gives way to the last, or the best."""
        self.solution, self.removed, self.reach = solution, min(removed, solution.n), reach
        self.temperature, self.from_best, self.swaps = temperature, from_best, swaps
        self.scratch = Scratch()
        self.fallback = <job_t*>self.scratch.zeros(solution.n * sizeof(job_t))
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
        for _ in range(self.removed):
            self.solution.take(random_below(&self.solution.random, self.solution.length))
        for _ in range(self.removed):
            self.solution.put_best(True)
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
