"""Which nodes a beam search keeps, and how each came about."""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy, memmove, memset

import numpy as np

from pgomea.engine._base cimport BATCH

cdef enum:
    BUCKET_BITS = 8
    SURPLUS = 512  # children kept beyond the expected share, against chance


@cython.final
cdef class Frontier:
    def __init__(self, int n, int max_width):
        cdef size_t links = <size_t>max_width * n
        self.scratch = Scratch()
        self.size = 1
        self.parents = <int32_t*>self.scratch.zeros((links + 1) * sizeof(int32_t))
        self.moves = <uint16_t*>self.scratch.zeros((links + 1) * sizeof(uint16_t))
        self.level_starts = <int64_t*>self.scratch.zeros((n + 1) * sizeof(int64_t))
        self.make_room(max_width)

    def make_room(self, int max_width):
        """For the children of a level, or of one thread's share of it."""
        cdef size_t capacity = 2 * (<size_t>max_width + BATCH)
        self.max_width = max_width
        self.children = <Child*>self.scratch.zeros(capacity * sizeof(Child))
        self.keys = <uint32_t*>self.scratch.zeros((3 * capacity + 1) * sizeof(uint32_t))
        self.counts = <int32_t*>self.keys

    def join(self, shares):
        """Make the next level of what `link_children` left in each share's section of the links."""
        cdef Frontier share
        cdef int size = self.size, section = self.size
        for share in shares:
            memmove(self.parents + size, self.parents + section, share.n_children * sizeof(int32_t))
            memmove(self.moves + size, self.moves + section, share.n_children * sizeof(uint16_t))
            size, section = size + share.n_children, section + share.width
            self.dropped |= share.dropped
        self._go_on(size - self.size)

    def placed(self, int node):
        """The jobs that a node of this level has at the front, and those at the back."""
        cdef int level
        cdef int64_t link
        front, back = [], []
        for level in range(self.level, 0, -1):
            link = self.level_starts[level] - self.level_starts[self.level] + node
            (back if self.moves[link] & AT_BACK else front).append(self.moves[link] % AT_BACK)
            node = self.parents[link]
        return np.array(front[::-1], np.int64), np.array(back, np.int64)

    cdef void open(self, int width) noexcept nogil:
        self.width = min(width, self.max_width)
        self.n_children, self.threshold = 0, INFINITY

    cdef void tighten(self, double share_seen) noexcept nogil:
        """Lower the threshold. The nodes seen so far must be a fair sample of the level.

        A sample should supply little more than its share of the width, so the threshold comes
        near its final value early, and few children are stored only to be dropped.
        """
        # A fifth more than its share, since a threshold that is too low cannot be raised again.
        cdef int wanted = min(self.width, <int>(1.2 * share_seen * self.width) + SURPLUS)
        if self.n_children >= 2 * wanted:
            self._keep_best(wanted)

    cdef void close(self) noexcept nogil:
        """Make the best children the next level."""
        self.link_children(0, 1)
        self._go_on(self.n_children)

    cdef void follow(self, Frontier lead) noexcept:
        self.level, self.size = lead.level, lead.size
        self.parents, self.moves = lead.parents, lead.moves

    cdef void link_children(self, int share, int n_shares) noexcept nogil:
        """Sort the best children by parent. A share has every `n_shares`-th batch of parents."""
        cdef int32_t* counts = self.counts
        cdef const Child* child
        cdef float best = INFINITY
        cdef int i, node, total = 0, first = self.size + share * self.width
        cdef uint32_t stride = BATCH * n_shares
        cdef int n_parents = (self.size // stride + 1) * BATCH
        if self.n_children > self.width:
            self._keep_best(self.width)
        memset(counts, 0, n_parents * sizeof(int32_t))
        for i in range(self.n_children):
            counts[_within_share(self.children[i].parent, stride)] += 1
        for i in range(n_parents):
            counts[i], total = total, total + counts[i]
        self.next_leader = 0
        for i in range(self.n_children):
            child = self.children + i
            node = counts[_within_share(child.parent, stride)]
            counts[_within_share(child.parent, stride)] = node + 1
            self.parents[first + node], self.moves[first + node] = child.parent, child.move
            if child.guide < best:
                best, self.next_leader = child.guide, node

    cdef void _go_on(self, int size) noexcept nogil:
        self.parents += self.size
        self.moves += self.size
        self.level += 1
        self.level_starts[self.level] = self.level_starts[self.level - 1] + self.size
        self.size, self.leader = size, self.next_leader

    cdef void _keep_best(self, int count) noexcept nogil:
        """Drop all but `count` children. Of equal ones, the first stay."""
        cdef Child* children = self.children
        cdef uint32_t key, cut
        cdef int i, kept = 0, ties = count
        for i in range(self.n_children):
            self.keys[i] = _ordered(children[i].guide)
        cut = _select(self.keys, self.n_children, &ties)
        for i in range(self.n_children):
            key = _ordered(children[i].guide)
            children[kept] = children[i]
            if key == cut:
                self.threshold = children[kept].guide
                kept += ties > 0
                ties -= 1
            else:
                kept += key < cut
        self.n_children, self.dropped = kept, True


cdef inline uint32_t _within_share(uint32_t node, uint32_t stride) noexcept nogil:
    return node if stride == BATCH else node // stride * BATCH + node % BATCH


cdef inline uint32_t _ordered(float guide) noexcept nogil:
    """An integer that sorts as the float does."""
    cdef int32_t bits
    memcpy(&bits, &guide, 4)
    return <uint32_t>bits ^ (<uint32_t>(bits >> 31) | 0x80000000u)


cdef uint32_t _select(uint32_t* keys, int count, int* rank) noexcept nogil:
    """The key of a rank, counted from 1, which becomes its rank among equal keys. Uses up `keys`.

    Each round counts the keys into buckets and goes on with one, without a branch per key.
    """
    cdef int histogram[1 << BUCKET_BITS]
    cdef uint32_t low, high, bucket
    cdef int i, shift, kept
    while True:
        low = high = keys[0]
        for i in range(count):
            low, high = min(low, keys[i]), max(high, keys[i])
        if low == high:
            return low
        shift = bucket = kept = 0
        while (high - low) >> shift >> BUCKET_BITS:
            shift += 1
        memset(histogram, 0, sizeof(histogram))
        for i in range(count):
            histogram[(keys[i] - low) >> shift] += 1
        while histogram[bucket] < rank[0]:
            rank[0] -= histogram[bucket]
            bucket += 1
        for i in range(count):
            keys[kept] = keys[i]
            kept += (keys[i] - low) >> shift == bucket
        count = kept
