# The moves, and how they are drawn. Part of _annealing.pyx.

cdef enum:
    INSERTION, SWAP, REVERSAL, BLOCK_MOVE  # as in neighbourhoods.py

cdef enum:
    SHORT_BLOCK = 3     # items, as in Or-opt
    QUANTILE_BITS = 10  # a table of 4 KB stays in the fastest cache

# Quantiles of the exponential distribution. As floats they are the same in every C library.
cdef float EXPONENTIAL[1 << QUANTILE_BITS]
EXPONENTIAL = (-np.log((np.arange(1 << QUANTILE_BITS) + 0.5) / (1 << QUANTILE_BITS))).tolist()

# A move changes the positions from `low` to `high`. An insertion or a block move exchanges the
# items before `middle` with the rest. As in _scheme.pxd, every stored field has 64 bits.
cdef struct Move:
    int64_t neighbourhood, kind, features
    int64_t low, middle, high
    double threshold  # it is accepted if it raises the value by no more
    uint64_t hash     # of the order that it makes

# The moves of one kind and range of lengths, and what the run has learned of them.
cdef struct Neighbourhood:
    int64_t family, kind, features, shortest, longest
    double size
    double reward, evaluations    # these sums fade with time
    double uphill, draws
    double squared_error, errors
    double share                  # of the evaluations
    double climbs                 # as `uphill`, but each counts as one


cdef inline void draw_move(Move* move, const Neighbourhood* among, int n,
                           uint64_t* random) noexcept nogil:
    """Every pair of ends is about as likely as any other.

    Random bits are multiplied in, so that no branch depends on chance.
    """
    cdef uint64_t bits = random_bits(random), more = random_bits(random)
    if among.features & CHOICE:  # n items are chosen, and one swaps with one of `longest` others
        move.low, move.high = _scaled(bits, n), n + _scaled(bits >> 22, among.longest)
        move.middle, move.threshold = move.high, exponential(more)
        return
    cdef int64_t lengths = among.longest - among.shortest + 1, length = _scaled(bits, lengths)
    if among.longest == n - 1:  # the longer, the fewer
        length = min(length, _scaled(more, lengths))
    length += among.shortest
    move.low = _scaled(bits >> 22, n - length)
    move.high = move.low + length
    cdef int64_t block = 0, longest_block = min(length, <int64_t>SHORT_BLOCK)
    if move.kind == BLOCK_MOVE:
        # A long block passes too many pairs for precedences to be worth predicting.
        if not move.features & PRECEDENCES:
            longest_block += (length - longest_block) * <int64_t>(bits >> 62 & 1)
        block = _scaled(more >> 22, longest_block)
    move.middle = move.low + 1 + block + (length - 1 - 2 * block) * <int64_t>(bits >> 63)
    move.threshold = exponential(more)


cdef inline double exponential(uint64_t bits) noexcept nogil:
    return EXPONENTIAL[bits >> (64 - QUANTILE_BITS)]


cdef inline int64_t _scaled(uint64_t bits, int64_t bound) noexcept nogil:
    return (bits & 0x3fffff) * bound >> 22


cdef inline void make_move(job_t* target, const job_t* order, int n,
                           const Move* move) noexcept nogil:
    cdef int64_t low = move.low, middle = move.middle, high = move.high, position
    memcpy(target, order, n * sizeof(job_t))
    if move.kind == SWAP:
        target[low], target[high] = order[high], order[low]
    elif move.kind == REVERSAL:
        for position in range(low, high + 1):
            target[position] = order[low + high - position]
    else:
        memcpy(target + low, order + middle, (high + 1 - middle) * sizeof(job_t))
        memcpy(target + low + high + 1 - middle, order + low, (middle - low) * sizeof(job_t))


cdef inline bint follow_items(Move* move, const job_t* old, const job_t* place) noexcept nogil:
    """Restate a move on `old` for the order that has each item at `place`, if that can be done."""
    move.low, move.middle, move.high = (
        place[old[move.low]], place[old[move.middle]], place[old[move.high]])
    if move.kind == SWAP or move.kind == REVERSAL:
        move.low, move.high = min(move.low, move.high), max(move.low, move.high)
        move.middle = move.high
        return True
    return move.low < move.middle <= move.high


cdef inline bint keeps_its_sides(const Move* move, int length) noexcept nogil:
    """After `follow_items`: whether it is still among the chosen, or between those and the rest."""
    return move.low < length <= move.high if move.features & CHOICE else move.high < length
