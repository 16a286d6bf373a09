# Block moves that the surrogate's arcs help to draw. Part of _annealing.pyx.
#
# A block move makes three new arcs, and blind draws seldom find three cheap ones at once.

cdef enum:
    ENDS_TRIED = 6


cdef inline int draw_steered(Move* move, const Neighbourhood* among, const Surrogate* model,
                             const job_t* order, uint64_t* random) noexcept nogil:
    """Draw a move, and return the work. A weight that is only read costs half a term."""
    draw_move(move, among, model.length, random)
    if among.features != ARCS or among.shortest == 1:
        return 0
    _choose_high(move, among, model, order, random_bits(random))
    _choose_middle(move, model, order)
    return (2 * ENDS_TRIED + 3 * (move.high - move.low)) // 2


cdef inline void _choose_high(Move* move, const Neighbourhood* among, const Surrogate* model,
                              const job_t* order, uint64_t bits) noexcept nogil:
    """Of a few ends, the one with the least arc(last, first) - arc(last, after)."""
    cdef int64_t nearest = move.low + among.shortest, high = move.high
    cdef int64_t ends = min(move.low + among.longest + 1, model.length) - nearest
    cdef float change, least = INFINITY
    for _ in range(ENDS_TRIED):
        change = (arc(model, order[high], order[move.low])
                  - arc(model, order[high], item_at(model, order, high + 1)))
        move.high, least = high if change < least else move.high, min(change, least)
        bits = bits * 6364136223846793005ULL + 1  # Knuth's generator, whose high bits will do
        high = nearest + _scaled(bits >> 42, ends)


cdef inline void _choose_middle(Move* move, const Surrogate* model,
                                const job_t* order) noexcept nogil:
    """The cut between a and b with the least arc(before, b) + arc(a, after) - arc(a, b)."""
    cdef job_t before = item_at(model, order, move.low - 1), a, b
    cdef job_t after = item_at(model, order, move.high + 1)
    cdef float change, least = INFINITY
    cdef int64_t middle, best = move.high
    for middle in range(move.low + 1, move.high + 1):
        a, b = order[middle - 1], order[middle]
        change = arc(model, before, b) + arc(model, a, after) - arc(model, a, b)
        best, least = middle if change < least else best, min(change, least)
    move.middle = best


cdef inline job_t item_at(const Surrogate* model, const job_t* order,
                          int64_t position) noexcept nogil:
    return order[position] if 0 <= position < model.length else model.n


cdef inline float arc(const Surrogate* model, job_t a, job_t b) noexcept nogil:
    return model.weights[weight_index(model, ARC_TABLE, a, b)].mean
