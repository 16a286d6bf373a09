"""Optimal mixing that accepts by dominance, as in Luong, La Poutré and Bosman's MO-GOMEA."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint32_t
from libc.string cimport memcpy

import numpy as np

from pgomea._core cimport FIRST, Mixer
from pgomea.engine._archive cimport no_worse
from pgomea.engine._base cimport BATCH, score_t
from pgomea.engine._criteria cimport Criteria


@cython.final
cdef class Cluster:
    """One generation of a `Mixer` whose seeds have the points `values`.

    The mixer knows only scores, so all receivers get the score 0, and a trial 0 or 1 as a verdict.
    A cluster at an end of the front judges by that end's criterion alone; others have `end` -1.
    """

    cdef Mixer mixer
    cdef Criteria criteria
    cdef int end
    cdef readonly object values
    cdef double[:, ::1] receivers, trials

    def __init__(self, Mixer mixer, Criteria criteria, values, int end):
        self.mixer, self.criteria, self.end = mixer, criteria, end
        self.receivers = self.values = np.array(values, float, order="C")
        self.trials = np.zeros((BATCH, criteria.k))

    @property
    def orders(self):
        return self.mixer.decoder.orders_of(self.mixer.scheme.state["keys"])

    def mix(self, int64_t trials):
        """Make about so many trials. Returns False once the generation has ended."""
        cdef score_t verdicts[BATCH]
        cdef uint32_t lanes = 1, mixed
        cdef int lane
        cdef int64_t until = self.mixer.totals.evaluations + trials
        with nogil:
            while lanes and self.mixer.totals.evaluations < until:
                lanes, mixed = self.mixer.propose(self.criteria.budget), 0
                if self.mixer.scheme.populations.generation > 1:
                    lanes = 0
                for lane in range(BATCH):
                    if lanes >> lane & 1 and self.mixer.lanes[lane].phase != FIRST:
                        mixed |= 1u << lane
                if mixed:
                    self.criteria.spend(self.mixer.batch, mixed, &self.trials[0, 0])
                for lane in range(BATCH):
                    verdicts[lane] = mixed >> lane & 1 and not self._keeps(lane)
                self.mixer.accept(lanes, verdicts, self.criteria.budget)
        return lanes != 0

    cdef bint _keeps(self, int lane) noexcept nogil:
        """A trial stays if it is no worse than its receiver, or if nothing known dominates it."""
        cdef const double* trial = &self.trials[lane, 0]
        cdef double* receiver = &self.receivers[self.mixer.lanes[lane].row, 0]
        cdef int criterion, k = self.criteria.k
        cdef bint kept
        for criterion in range(k):
            if trial[criterion] == INFINITY:
                return False
        if self.end >= 0:
            kept = trial[self.end] <= receiver[self.end]
        else:
            kept = no_worse(trial, receiver, k) or not self.criteria.archive.dominates(trial)
        if kept:
            memcpy(receiver, trial, k * sizeof(double))
        return kept
