# The sweep over a level of nodes, which all beams share.

from pgomea.engine._budget cimport Budget
from pgomea.simd.lanes cimport (
    REAL_WIDTH, load_reals, mul_reals, reals, reals_below, splat_real, words_with_bit,
)


cdef class Beam(Nodes):
    """The sweep over a level. A subclass rates the children."""

    cdef Budget budget
    cdef Beam lead      # whose memory it works in, if it has a share of a level
    cdef int sides      # the ends at which an order grows
    cdef int uncounted  # children; n of them are one evaluation
    cdef const float* weights  # this level's row, as the subclass's `pack` lays it out
    cdef int prune_at

    # The jobs that any node of the batch at hand has left, each with the lanes that do.
    cdef int32_t* open_jobs
    cdef uint32_t* open_lanes
    cdef int n_open
    # Jobs join the window one by one, and only those in it are tried.
    cdef const int32_t* joining
    cdef int joined
    cdef public int window
    cdef uint32_t* in_window

    def __init__(self, int n, int m, int sides, int rows, int max_width, Budget budget):
        super().__init__(n, m, rows, max_width)
        self.sides, self.budget = sides, budget
        self.open_jobs = <int32_t*>self.scratch.zeros((self.n + 1) * sizeof(int32_t))
        self.open_lanes = <uint32_t*>self.scratch.zeros(self.n * sizeof(uint32_t))
        self.in_window = <uint32_t*>self.scratch.zeros(self.words * sizeof(uint32_t))
        self.limit_choice(np.arange(n), n)

    def limit_choice(self, order, int window):
        """Let no job come `window` or more places earlier than it does in `order`."""
        self.joining = <int32_t*>self.scratch.hold(np.ascontiguousarray(order, np.int32))
        self.window = window

    def advance(self, weights, int width, int prune_at):
        """Place one job for each row of `weights`, keeping the best `width` nodes each time.

        Makespans from `prune_at` up are pruned.
        """
        cdef Scratch held = Scratch()
        cdef const float* table = <float*>held.hold(np.ascontiguousarray(weights, np.float32))
        cdef int level, levels = len(weights), row = weights[0].size
        self.prune_at = prune_at
        with nogil:
            for level in range(levels):
                if self.frontier.size == 0:
                    break
                self.weights = table + level * row
                self._sweep(width, 0, 1)
                self.frontier.close()

    def follow(self, Beam lead):
        """Get ready to take a share of another beam's level."""
        self.lead, self.built, self.previous = lead, lead.built, lead.previous
        self.frontier.follow(lead.frontier)

    def advance_share(self, weights, int width, int prune_at, int share, int n_shares):
        """One thread's part of a level, which keeps `width` nodes. `Frontier.join` ends it."""
        cdef Scratch held = Scratch()
        self.weights = <float*>held.hold(np.ascontiguousarray(weights, np.float32))
        self.prune_at = prune_at
        with nogil:
            self._sweep(width, share, n_shares)
            self.frontier.link_children(share, n_shares)

    cdef int _sweep(self, int width, int share, int n_shares) except -1 nogil:
        cdef int in_all = round_up(self.frontier.size, BATCH) // BATCH
        cdef int n_batches = (in_all - share + n_shares - 1) // n_shares
        cdef int run = n_batches // 512 + 1, seen = 0, first, start, index, batch
        self._widen_window()
        self.begin_level()
        self.frontier.open(width)
        # The threshold needs a fair sample, but neighbouring batches are alike. So the level is cut
        # into at most 512 runs, and each round takes every 17th. Rounds start 7 runs apart, which
        # spreads them out, and reaches every run because 17 is prime.
        for start in range(17):
            first = start * 7 % 17 * run
            while first < n_batches:
                for index in range(first, min(first + run, n_batches)):
                    batch = index * n_shares + share
                    self.build(batch)
                    self.uncounted += self.sides * self._find_open_jobs(batch)
                    self.budget.charge(self.uncounted // self.n)
                    self.uncounted %= self.n
                    self.offer_children(batch)
                    seen += 1
                    self.frontier.tighten(<double>seen / n_batches)
                first += 17 * run
        self.end_level()
        return 0

    cdef void _widen_window(self) noexcept nogil:
        cdef int job
        while self.joined < min(self.frontier.level + self.window, self.n):
            job = self.joining[self.joined]
            self.in_window[job >> 5] |= 1u << (job & 31)
            self.joined += 1

    cdef void end_level(self) noexcept nogil:
        pass

    cdef void offer_children(self, int batch) noexcept nogil:
        pass

    cdef int _find_open_jobs(self, int batch) noexcept nogil:
        """Returns the number of children at one side."""
        cdef const uint32_t* unplaced = self.built.unplaced + <size_t>batch * BATCH * self.words
        cdef uint32_t jobs, nodes = first_lanes(self.frontier.size - batch * BATCH)
        cdef int word, lane, count = 0, children = 0
        for word in range(self.words):
            jobs = 0
            for lane in range(BATCH):
                jobs |= unplaced[lane]
            jobs &= self.in_window[word]
            while jobs:
                self.open_jobs[count] = 32 * word + lowest_bit(jobs)
                self.open_lanes[count] = words_with_bit(unplaced, lowest_bit(jobs)) & nodes
                children += count_bits(self.open_lanes[count])
                jobs &= jobs - 1
                count += 1
            unplaced += BATCH
        self.n_open = count
        self.open_jobs[count] = 0  # jobs are tried in pairs
        return children

    @cython.final
    cdef inline uint32_t passing(self, const float* guides) noexcept nogil:
        """The lanes whose guides are below the frontier's threshold."""
        cdef reals threshold = splat_real(self.frontier.threshold)
        cdef uint32_t lanes = 0
        cdef int i
        for i in range(BATCH // REAL_WIDTH):
            lanes |= reals_below(load_reals(guides + i * REAL_WIDTH), threshold) << i * REAL_WIDTH
        return lanes

    @cython.final
    cdef inline void offer(self, int batch, int job, uint32_t lanes, uint32_t at_back,
                           const float* guides) noexcept nogil:
        cdef Child* child = self.frontier.children + self.frontier.n_children
        cdef int lane
        lanes &= self.passing(guides)
        self.frontier.n_children = self.frontier.n_children + count_bits(lanes)
        while lanes:
            lane = lowest_bit(lanes)
            lanes &= lanes - 1
            child.guide, child.parent = guides[lane], batch * BATCH + lane
            child.move = job + ((at_back >> lane) & 1) * AT_BACK
            child += 1
        if self.frontier.n_children >= 2 * self.frontier.width + BATCH:
            self.frontier.tighten(1)


cdef inline reals _scaled(reals values, float factor) noexcept nogil:
    return mul_reals(values, splat_real(factor))
