# Where the annealer is, where it has been, and the scale of its steps. Part of _annealing.pyx.

cdef enum:
    MEMORY_BITS = 14  # the table of visits takes 256 KB, and so stays in the cache

cdef double ROUNDING = 1e-14   # a change of less, relative to the value, is none
cdef double MAX_REWARD = 30    # usual steps, so that one lucky move cannot claim all evaluations
cdef double STEP_WEIGHT = 0.05  # the usual step is that of the last 20 or so
cdef double MAX_CHANGE = 1e25  # so that the surrogate's floats cannot overflow

cdef struct Position:
    uint64_t hash, fallback_hash
    double value, fallback_value, best_value
    int64_t unvalued   # whether the order awaits its value
    double allowance   # by how much it may then be worse than the fallback
    int64_t last_kind
    double unit        # the first change that was seen; all others are measured by it
    double usual_step  # tracks the mean of the accepted changes

cdef struct Settings:
    int64_t width, count  # the rows that a batch should have, and that the present one has
    double temperature, quench, optimism
    double largest_step   # the highest usual_step since the surrogate began to learn

cdef struct Visit:
    uint64_t hash
    double value


@cython.final
cdef class Walk:
    cdef int n
    cdef Position* at
    cdef job_t* order
    cdef job_t* fallback
    cdef job_t* best
    cdef Visit* visits  # recent orders, by the first bits of their hashes
    cdef Constraints constraints
    cdef bint noisy     # if so, no value is trusted a second time

    def __init__(self, Constraints constraints, bint noisy):
        self.n, self.constraints, self.noisy = constraints.n, constraints, noisy

    cdef dict new_state(self):
        return {
            "position": np.zeros(sizeof(Position) // 8, np.int64),
            "orders": np.zeros((3, self.n), np.int32),
            "visits": np.zeros((1 << MEMORY_BITS, 2), np.int64),
        }

    cdef int bind(self, dict state, Scratch scratch) except -1:
        self.at = <Position*>scratch.hold(state["position"])
        self.order = <job_t*>scratch.hold(state["orders"])
        self.fallback, self.best = self.order + self.n, self.order + 2 * self.n
        self.visits = <Visit*>scratch.hold(state["visits"])
        return 0

    cdef void start(self, const job_t* order, bint valued, double value) noexcept nogil:
        self.go(order, self.constraints.hash_of(order), value if valued else INFINITY)
        memcpy(self.best, order, self.n * sizeof(job_t))
        self.at.best_value = self.at.value
        self.at.unvalued, self.at.fallback_value, self.at.last_kind = not valued, INFINITY, -1

    cdef inline void go(self, const job_t* order, uint64_t hash, double value) noexcept nogil:
        memcpy(self.order, order, self.n * sizeof(job_t))
        self.at.hash, self.at.value, self.at.unvalued = hash, value, False
        self._keep_if_best(order, value)

    cdef void go_unvalued(self, const job_t* order, uint64_t hash) noexcept nogil:
        """Go on to an order without a value. The last that had one is the fallback."""
        if not self.at.unvalued:
            memcpy(self.fallback, self.order, self.n * sizeof(job_t))
            self.at.fallback_hash, self.at.fallback_value = self.at.hash, self.at.value
        memcpy(self.order, order, self.n * sizeof(job_t))
        self.at.hash, self.at.unvalued = hash, True

    cdef bint fall_back_from(self, double reached) noexcept nogil:
        if self.change(self.at.fallback_value, reached) <= self.at.allowance:
            return False
        self.go(self.fallback, self.at.fallback_hash, self.at.fallback_value)
        return True

    cdef void settle_if_known(self) noexcept nogil:
        if self.at.unvalued and self.recall(self.at.hash, &self.at.value):
            self.at.unvalued = False
            self.fall_back_from(self.at.value)

    cdef inline uint64_t hash_after(self, const job_t* trial, const Move* move) noexcept nogil:
        cdef const uint64_t* factors = self.constraints.factors
        cdef const uint64_t* codes = self.constraints.codes
        cdef uint64_t hash = self.at.hash
        cdef int64_t position = move.low, step = move.high - move.low if move.kind == SWAP else 1
        while position <= move.high:
            hash += factors[position] * (codes[trial[position]] - codes[self.order[position]])
            position += step
        return hash

    cdef inline bint recall(self, uint64_t hash, double* value) noexcept nogil:
        cdef const Visit* visit = self.visits + (hash >> (64 - MEMORY_BITS))
        if visit.hash != hash or self.noisy:
            return False
        value[0] = visit.value
        return True

    cdef inline void remember(self, const job_t* order, uint64_t hash, double value) noexcept nogil:
        self.visits[hash >> (64 - MEMORY_BITS)] = Visit(hash, value)
        self._keep_if_best(order, value)

    cdef inline void _keep_if_best(self, const job_t* order, double value) noexcept nogil:
        if value < self.at.best_value:
            self.at.best_value = value
            memcpy(self.best, order, self.n * sizeof(job_t))

    cdef inline double change_to(self, double value) noexcept nogil:
        return self.change(self.at.value, value)

    cdef inline double change(self, double old, double new) noexcept nogil:
        if isinf(old) or isinf(new):
            return 0 if old == new else new - old
        if fabs(new - old) <= ROUNDING * fabs(old):
            return 0
        if self.at.unit == 0:
            self.at.unit, self.at.usual_step = min(fabs(new - old), DBL_MAX), 1
        return max(-MAX_CHANGE, min((new - old) / self.at.unit, MAX_CHANGE))

    cdef inline double relative_step(self, double step) noexcept nogil:
        """An accepted step against the usual one, so that old rewards and new compare."""
        cdef double usual = self.at.usual_step
        if isinf(step):
            return MAX_REWARD
        cdef double relative = min(step / usual, MAX_REWARD)
        self.at.usual_step = usual * (1 + STEP_WEIGHT * (relative - 1))
        return relative
