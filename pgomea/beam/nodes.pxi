# The nodes of a beam: their storage, and how each is built from its parent.

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t

import numpy as np

from pgomea.beam._frontier cimport AT_BACK, Child, Frontier
from pgomea.engine._base cimport BATCH, Scratch, count_bits, first_lanes, lowest_bit, round_up
from pgomea.simd.lanes cimport STRIP, WIDTH, lane_t, load, load_rows, store, transpose, vec

cdef struct Level:
    lane_t* states      # per vector of nodes, their rows in the form that load_rows reads
    uint32_t* unplaced  # [batch][word][lane]: a bit per job
    double* costs       # of the placed jobs, if the criterion is a sum
    uint32_t* sets      # a hash of those jobs, for a subclass that wants one


cdef class Nodes:
    """Two levels of nodes, and the batch at hand, which is built from the frontier's links."""

    cdef readonly Frontier frontier
    cdef Scratch scratch
    cdef int n, m, rows, words
    cdef Level built, previous
    cdef lane_t* state  # [row][lane]; a subclass says what its rows are

    def __init__(self, int n, int m, int rows, int max_width):
        self.n, self.m, self.rows = n, m, round_up(rows, STRIP)
        self.words = round_up(n, 32) // 32  # of 32 bits, one for each job
        self.frontier = Frontier(n, max_width)
        self.scratch = Scratch()
        self.state = <lane_t*>self.scratch.zeros(self.rows * BATCH * sizeof(lane_t))
        self._set_up(&self.built, max_width)
        self._set_up(&self.previous, max_width)
        self.frontier.moves[0] = n  # the root is its own child, by a job of no time
        for word in range(self.words):
            self.built.unplaced[word * BATCH] = first_lanes(n - 32 * word)

    cdef void place(self, int offset, const int32_t* jobs, uint32_t at_back) noexcept nogil:
        """Turn the parents in one vector of `state` into their children."""

    cdef double value(self, int node) noexcept nogil:
        """Of a node of the batch at hand."""
        return self.built.costs[node]

    cdef int _set_up(self, Level* level, int max_width) except -1:
        cdef size_t nodes = round_up(max_width, BATCH)
        level.states = <lane_t*>self.scratch.zeros(nodes * self.rows * sizeof(lane_t))
        level.unplaced = <uint32_t*>self.scratch.zeros(nodes * self.words * sizeof(uint32_t))
        level.costs = <double*>self.scratch.zeros(nodes * sizeof(double))
        level.sets = <uint32_t*>self.scratch.zeros(nodes * sizeof(uint32_t))
        return 0

    def finish(self):
        """The value of each node of the last level."""
        cdef int batch, lane, size = self.frontier.size
        values = np.empty(round_up(size, BATCH))
        cdef double* cells = <double*>self.scratch.hold(values)
        with nogil:
            self.begin_level()
            for batch in range(round_up(size, BATCH) // BATCH):
                self.build(batch)
                for lane in range(BATCH):
                    cells[batch * BATCH + lane] = self.value(batch * BATCH + lane)
        return values[:size]

    @cython.final
    cdef inline int _row_of(self, int node) noexcept nogil:
        """Where a node's first strip lies in Level.states, counted in strips."""
        cdef uint32_t lane = <uint32_t>node % WIDTH, blocks = WIDTH // STRIP
        return (<uint32_t>node // WIDTH * self.rows + lane % STRIP) * blocks + lane // STRIP

    @cython.final
    cdef inline lane_t* cell(self, int node, uint32_t row) noexcept nogil:
        return (self.built.states + <size_t>self._row_of(node) * STRIP
                + row // STRIP * STRIP * WIDTH + row % STRIP)

    cdef void begin_level(self) noexcept nogil:
        self.built, self.previous = self.previous, self.built

    @cython.final
    cdef inline uint32_t* _jobs_of(self, const Level* level, size_t node) noexcept nogil:
        return level.unplaced + node // BATCH * BATCH * self.words + node % BATCH

    cdef void build(self, int batch) noexcept nogil:
        """Make a batch of nodes from their links, in `state` and in the level."""
        cdef int first = batch * BATCH, last = self.frontier.size - 1
        cdef int lane, node, parent, job, word, offset = 0
        cdef int32_t rows[BATCH]
        cdef int32_t jobs[BATCH]
        cdef uint32_t at_back = 0
        cdef uint32_t* unplaced = self.built.unplaced + <size_t>first * self.words
        cdef const uint32_t* inherited
        for lane in range(BATCH):
            node = min(first + lane, last)  # spare lanes repeat the last node
            parent = self.frontier.parents[node]
            self.built.costs[first + lane] = self.previous.costs[parent]
            job = jobs[lane] = self.frontier.moves[node] % AT_BACK
            at_back |= <uint32_t>(self.frontier.moves[node] // AT_BACK) << lane
            rows[lane] = self._row_of(parent)
            inherited = self._jobs_of(&self.previous, parent)
            for word in range(self.words):
                unplaced[word * BATCH + lane] = inherited[word * BATCH]
            if job < self.n:
                unplaced[(job >> 5) * BATCH + lane] ^= 1u << (job & 31)
        while offset < BATCH:
            self._build_vector(first, offset, rows + offset, jobs + offset, at_back >> offset)
            offset += WIDTH

    @cython.final
    cdef inline void _build_vector(self, int first, int offset, const int32_t* rows,
                                   const int32_t* jobs, uint32_t at_back) noexcept nogil:
        cdef int strip, k
        cdef lane_t* state = self.state + offset
        cdef lane_t* stored = self.built.states + <size_t>(first + offset) * self.rows
        cdef vec block[8]
        for strip in range(self.rows // STRIP):
            load_rows(block, self.previous.states + strip * STRIP * WIDTH, rows)
            for k in range(STRIP):
                store(state + (strip * STRIP + k) * BATCH, block[k])
        self.place(offset, jobs, at_back)
        for strip in range(self.rows // STRIP):
            for k in range(STRIP):
                block[k] = load(state + (strip * STRIP + k) * BATCH)
            transpose(block)
            for k in range(STRIP):
                store(stored + (strip * STRIP + k) * WIDTH, block[k])
