# The nodes of a beam: their storage, and how each is built from its parent. Part of _beam.pyx.

cdef struct Level:
    lane_t* states      # per vector of nodes, their rows in the form that load_rows reads
    uint32_t* unplaced  # [batch][word][lane]: a bit per job
    double* flowtimes


cdef class Nodes:
    """Two levels of nodes, and the batch at hand, which is built from the frontier's links."""

    cdef readonly Frontier frontier
    cdef Scratch scratch
    cdef int n, m, sides, rows, words
    cdef const lane_t* strips  # as in _pfsp.pyx, with a last job of no time
    cdef const lane_t* loads
    cdef Level built, previous
    cdef vec* own_times
    cdef lane_t* state         # [side][front or idle][machine][lane]
    cdef lane_t* bounds        # by lane: no completion has a lower makespan

    def __init__(self, times, starts, int max_width):
        """`starts` has a row for each side that grows: when each machine is free."""
        self.n, self.m = times.shape
        self.sides = len(starts)
        self.rows = round_up(2 * self.sides * self.m, STRIP)
        self.words = round_up(self.n, 32) // 32
        self.frontier = Frontier(self.n, max_width)
        self.scratch = Scratch()
        padded = np.zeros((self.n + 1, round_up(self.m, STRIP)), times.dtype)
        padded[:self.n, :self.m] = times
        strips = padded.reshape(self.n + 1, -1, STRIP).transpose(1, 0, 2)
        self.strips = <lane_t*>self.scratch.hold(self.scratch.aligned(strips))
        self.loads = <lane_t*>self.scratch.hold(times.sum(axis=0, dtype=times.dtype))
        self.own_times = <vec*>self.scratch.zeros(round_up(self.m, STRIP) * sizeof(vec))
        self.state = <lane_t*>self.scratch.zeros((self.rows + 1) * BATCH * sizeof(lane_t))
        self.bounds = self.state + self.rows * BATCH
        self._set_up(&self.built, max_width)
        self._set_up(&self.previous, max_width)

        # The root is its own child, by the job of no time.
        cdef int row, word
        self.frontier.moves[0] = self.n
        self.built.flowtimes[0] = -starts[0][self.m - 1]  # that job's end is no part of a flowtime
        for row, start in enumerate(np.repeat(starts, 2, axis=0).ravel().tolist()):
            self.cell(0, row)[0] = <lane_t><int64_t>start
        for word in range(self.words):
            self.built.unplaced[word * BATCH] = first_lanes(self.n - 32 * word)

    cdef int _set_up(self, Level* level, int max_width) except -1:
        cdef size_t nodes = round_up(max_width, BATCH)
        level.states = <lane_t*>self.scratch.zeros(nodes * self.rows * sizeof(lane_t))
        level.unplaced = <uint32_t*>self.scratch.zeros(nodes * self.words * sizeof(uint32_t))
        level.flowtimes = <double*>self.scratch.zeros(nodes * sizeof(double))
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
                    # A conditional expression would squeeze the flowtime through a lane_t.
                    if self.sides == 2:
                        cells[batch * BATCH + lane] = self.bounds[lane]
                    else:
                        cells[batch * BATCH + lane] = self.built.flowtimes[batch * BATCH + lane]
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
        cdef int first = batch * BATCH, last = self.frontier.size - 1, m = self.m
        cdef int lane, node, parent, job, word, offset = 0
        cdef int32_t parents[BATCH]
        cdef int32_t rows[BATCH]
        cdef int32_t jobs[BATCH]
        cdef uint32_t at_back = 0
        cdef uint32_t* unplaced = self.built.unplaced + <size_t>first * self.words
        cdef const uint32_t* inherited
        for lane in range(BATCH):
            node = min(first + lane, last)  # spare lanes repeat the last node
            parent = parents[lane] = self.frontier.parents[node]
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
        if self.sides == 1:
            for lane in range(BATCH):
                self.built.flowtimes[first + lane] = (
                    self.previous.flowtimes[parents[lane]] + self.state[(m - 1) * BATCH + lane])

    @cython.final
    cdef inline void _build_vector(self, int first, int offset, const int32_t* rows,
                                   const int32_t* jobs, uint32_t at_back) noexcept nogil:
        cdef int m = self.m, strip, side, k
        cdef lane_t* state = self.state + offset
        cdef lane_t* stored = self.built.states + <size_t>(first + offset) * self.rows
        cdef lane_t* front
        cdef vec block[8]
        cdef vec end, idle, bound = splat(0)
        cdef mask here
        for strip in range(self.rows // STRIP):
            load_rows(block, self.previous.states + strip * STRIP * WIDTH, rows)
            for k in range(STRIP):
                store(state + (strip * STRIP + k) * BATCH, block[k])
        for strip in range(round_up(m, STRIP) // STRIP):
            load_rows(self.own_times + strip * STRIP, self.strips + strip * (self.n + 1) * STRIP,
                      jobs)
        for side in range(self.sides):
            end, here = splat(0), lanes_in(at_back if side else ~at_back)
            front = state + 2 * side * m * BATCH
            for k in range(m):
                idle = excess(end, load(front))
                end = add(add(load(front), idle),
                          keep(here, self.own_times[m - 1 - k if side else k]))
                store(front, end)
                store(front + m * BATCH, add(load(front + m * BATCH), idle))
                front += BATCH
        for strip in range(self.rows // STRIP):
            for k in range(STRIP):
                block[k] = load(state + (strip * STRIP + k) * BATCH)
            transpose(block)
            for k in range(STRIP):
                store(stored + (strip * STRIP + k) * WIDTH, block[k])
        if self.sides == 2:
            for k in range(m):
                bound = vmax(bound, self.machine_bound(k, offset))
            store(self.bounds + offset, bound)

    @cython.final
    cdef inline vec gap(self, int side, int k, int offset) noexcept nogil:
        """How long a job may take on machine k - 1 before machine k idles."""
        cdef const lane_t* front = self.state + (2 * side * self.m + k) * BATCH + offset
        return sub(load(front), load(front - BATCH))

    @cython.final
    cdef inline vec machine_bound(self, int k, int offset) noexcept nogil:
        """A machine's whole load, and the time that it idles at both sides."""
        cdef const lane_t* idle = self.state + self.m * BATCH + offset
        return add(add(load(idle + k * BATCH), load(idle + (3 * self.m - 1 - k) * BATCH)),
                   splat(self.loads[k]))
