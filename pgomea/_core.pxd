cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from pgomea.engine._base cimport BATCH, Scratch, job_t, score_t
from pgomea.engine._budget cimport Budget
from pgomea.gomea._keys cimport Decoder
from pgomea.gomea._scheme cimport Scheme

cdef enum Phase:
    IDLE
    FIRST   # a new member awaits its first value
    MIXING  # optimal mixing with random parents
    FORCED  # forced improvement with the elitist

# One receiver on its way through a generation. As in _scheme.pxd, every field has 64 bits.
cdef struct Lane:
    int64_t phase
    int64_t level, row   # the receiver's population, and its place in the scheme's arrays
    int64_t step         # the subsets it has visited in this phase
    int64_t start, size  # the subset on trial, in the scheme's model_jobs
    int64_t accepted

# What a lane's trial is about to get.
cdef struct Donation:
    const int32_t* donor
    uint64_t random  # draws the interval that its keys go to, if they are rescaled

cdef struct Totals:
    int64_t evaluations
    score_t elitist


@cython.final
cdef class Mixer:
    cdef readonly dict state  # with the scheme's, all that changes; the pointers lead into it
    cdef Lane* lanes
    cdef Totals* totals
    cdef int32_t* trials      # the keys on trial: trials[job * BATCH + lane]
    cdef job_t* visits        # per lane, the subsets in the order of their visits
    cdef int64_t visits_per_lane
    cdef int32_t* elitist
    cdef job_t* batch         # the trials, decoded
    cdef Donation donations[BATCH]
    cdef uint32_t undelivered, rescaled  # lanes; none outside propose and accept

    cdef readonly Scheme scheme
    cdef Decoder decoder
    cdef Scratch scratch
    cdef int n
    cdef public int width     # the lanes in use; if 0, more and more of them
    cdef uint32_t rescaling   # the probability, of 2**31
    # Local search: a new member's (level, member, order, score), or a mixed one's (level,
    # generation, order, score, changed), goes in. A better (order, score) or None comes back.
    cdef public object improve_new, improve_mixed
    cdef public double improve_probability

    cdef int64_t propose(self, Budget budget) except -1 nogil
    cdef int accept(self, uint32_t lanes, const score_t* scores, Budget budget) except -1 nogil
    cdef void _keep(self, int index, score_t score) noexcept nogil
    cdef int _start(self, int index, Budget budget) except -1 nogil
    cdef int _list_visits(self, int index, int count) except -1
    cdef int _advance(self, int index, Budget budget) except -1 nogil
    cdef inline bint _donate(self, int index) noexcept nogil
    cdef void _deliver(self) noexcept nogil
    cdef int _finish(self, int index, bint improvable, Budget budget) except -1 nogil
    cdef int _improve(self, const Lane* lane) except -1
    cdef inline void _promote(self, int64_t row) noexcept nogil
