cimport cython
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t

from pgomea.engine._base cimport Scratch

# A move is a job, with this bit set if it goes to the back of the order.
cdef enum:
    AT_BACK = 0x8000

cdef struct Child:
    float guide
    int32_t parent
    uint32_t move


@cython.final
cdef class Frontier:
    cdef Scratch scratch
    cdef readonly int level     # the jobs that each node has placed
    cdef readonly int size      # the nodes of this level
    cdef readonly int leader    # the one of them with the best guide
    cdef readonly bint dropped  # whether any child was ever dropped for lack of width
    cdef readonly int max_width
    cdef int next_leader

    # This level's nodes, as links to the last. They are sorted by parent, so that neighbours
    # have nearly the same jobs left.
    cdef int32_t* parents
    cdef uint16_t* moves
    cdef int64_t* level_starts  # where each earlier level's links lie, relative to the first

    # Candidates for the next level. A kernel appends those whose guide is below `threshold`.
    cdef Child* children
    cdef int n_children, width
    cdef float threshold
    cdef uint32_t* keys  # room for three numbers per child
    cdef int32_t* counts

    cdef void open(self, int width) noexcept nogil
    cdef void tighten(self, double share_seen) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef void follow(self, Frontier lead) noexcept
    cdef void link_children(self, int share, int n_shares) noexcept nogil
    cdef void _go_on(self, int size) noexcept nogil
    cdef void _keep_best(self, int count) noexcept nogil
