# A linear model of what a move does to the value, learned as the run goes. Part of _annealing.pyx.

# The kinds of feature, as in neighbourhoods.py.
cdef enum:
    EDGES = 1        # a is next to b, in a ring
    ARCS = 2         # a comes just before b
    POSITIONS = 4    # a is at position b
    PRECEDENCES = 8  # a comes anywhere before b
    CHOICE = 16      # a is chosen; it is in every move that swaps a chosen item for another
    COMPANY = 32     # a and b are both chosen
    EXCHANGE = 64    # the move swaps a for b, which costs more the less alike they are

# Arcs and precedences explain a change together as well as apart, with other weights.
cdef enum:
    EDGE_TABLE, POSITION_TABLE, ARC_TABLE, PRECEDENCE_TABLE, JOINT_ARC_TABLE, JOINT_PRECEDENCE_TABLE
    N_TABLES

cdef enum:
    MAX_WEIGHTS = 1 << 22  # beyond this, features share weights
    MAX_TERMS = 3          # per item: those of a short block that passes all others

cdef float NOISE = 0.1          # the variance of a change whose weights are all known
cdef float MIN_VARIANCE = 0.05  # weights drift with the order, so they are never certain

cdef float SIGNS[2]  # indexed by a flag, which avoids a branch
SIGNS = [-1, 1]

cdef struct Weight:
    float mean, certainty

cdef struct Term:
    uint32_t weight
    float sign  # 1 if the move adds the feature, and -1 if it removes it

cdef struct Surrogate:
    Weight* weights
    Term* terms  # of the last prediction
    uint32_t n
    int length   # the items that are chosen, and come first

cdef struct Prediction:
    float change, variance
    int n_terms


cdef inline Prediction predict(const Surrogate* model, const job_t* order,
                               const Move* move) noexcept nogil:
    """A Kalman filter that keeps no covariances. Over the features that a move adds or removes,

        change = sum(sign * mean)
        variance = NOISE + sum(1 - certainty)
    """
    cdef Prediction total = Prediction(0, 0, 0)
    cdef int64_t low = move.low, high = move.high
    if move.features & CHOICE:
        _choose(&total, model, order, move)
    elif move.features == POSITIONS:
        _replace(&total, model, POSITION_TABLE, order[low], low, high)
        _replace(&total, model, POSITION_TABLE, order[high], high, low)
    elif move.features == EDGES:
        # A move over all items gives the same ring, and so does a reversal of all but one.
        if high - low < model.length - (2 if move.kind == REVERSAL else 1):
            _relink(&total, model, EDGE_TABLE, order, move)
    elif move.features == ARCS:
        _relink(&total, model, ARC_TABLE, order, move)
    elif move.features == PRECEDENCES:
        _overtake(&total, model, PRECEDENCE_TABLE, order, move)
    else:
        _relink(&total, model, JOINT_ARC_TABLE, order, move)
        _overtake(&total, model, JOINT_PRECEDENCE_TABLE, order, move)
    total.variance += NOISE + total.n_terms
    return total


cdef void correct(const Surrogate* model, const Prediction* last, float error) noexcept nogil:
    """Each weight takes a part of the error in proportion to its variance."""
    cdef Weight* weight
    cdef float gain, precision = 1 / last.variance
    cdef int i
    for i in range(last.n_terms):
        weight = model.weights + model.terms[i].weight
        gain = (1 - weight.certainty) * precision
        weight.mean += gain * model.terms[i].sign * error
        weight.certainty = min(weight.certainty + gain * (1 - weight.certainty), 1 - MIN_VARIANCE)


cdef inline void _relink(Prediction* total, const Surrogate* model, int table, const job_t* order,
                         const Move* move) noexcept nogil:
    """The neighbours that a move parts and joins. Item n is the start and the end of a line."""
    cdef int64_t n = model.length, low = move.low, middle = move.middle, high = move.high
    cdef job_t first = order[low], last = order[high]
    cdef job_t before = order[low - 1 if low else n - 1]
    cdef job_t after = order[high + 1 if high < n - 1 else 0]
    if table != EDGE_TABLE:
        before, after = before if low else model.n, after if high < n - 1 else model.n
    if move.kind == REVERSAL:
        _replace(total, model, table, before, first, last)
        _replace(total, model, table, after, last, first)
    elif move.kind == SWAP and high > low + 1:
        _replace(total, model, table, before, first, last)
        _replace(total, model, table, order[high - 1], last, first)
        _replace(total, model, table, first, order[low + 1], after)
        _replace(total, model, table, last, after, order[low + 1])
    else:
        _replace(total, model, table, before, first, order[middle])
        _replace(total, model, table, order[middle - 1], order[middle], after)
        _replace(total, model, table, last, after, first)


cdef void _choose(Prediction* total, const Surrogate* model, const job_t* order,
                  const Move* move) noexcept nogil:
    """What changes when an item takes the place of a chosen one."""
    cdef int64_t place = move.low, position
    cdef job_t old = order[place], new = order[move.high], before = model.n, after = model.n
    _replace(total, model, POSITION_TABLE, model.n, old, new)
    if move.features & POSITIONS:
        _add(total, model, POSITION_TABLE, old, place, -1)
        _add(total, model, POSITION_TABLE, new, place, 1)
    elif move.features & ARCS:
        before = order[place - 1] if place else before
        after = order[place + 1] if place + 1 < model.length else after
        _replace(total, model, ARC_TABLE, before, old, new)
        _add(total, model, ARC_TABLE, old, after, -1)
        _add(total, model, ARC_TABLE, new, after, 1)
    # Without an order, the tables of precedences and of edges are free for these.
    if move.features & EXCHANGE:
        _add(total, model, PRECEDENCE_TABLE, min(old, new), max(old, new), 1)
    if move.features & COMPANY:
        for position in range(model.length):
            if position != place:
                _replace(total, model, EDGE_TABLE, order[position], old, new)


cdef inline void _overtake(Prediction* total, const Surrogate* model, int table,
                           const job_t* order, const Move* move) noexcept nogil:
    """The pairs whose precedence a move turns around."""
    cdef int64_t low = move.low, middle = move.middle, end = move.high + 1, i
    if move.kind == SWAP:
        _pass(total, model, table, order[low], order + low + 1, order + end, 1)
        _pass(total, model, table, order[end - 1], order + low + 1, order + end - 1, -1)
        return
    cdef bint forward = middle - low <= end - middle  # the shorter block passes the longer
    for i in range(low if forward else middle, middle if forward else end):
        _pass(total, model, table, order[i], order + (middle if forward else low),
              order + (end if forward else middle), 1 if forward else -1)


cdef inline void _pass(Prediction* total, const Surrogate* model, int table, job_t item,
                       const job_t* other, const job_t* end, int direction) noexcept nogil:
    while other < end:
        _add(total, model, table, min(item, other[0]), max(item, other[0]),
             SIGNS[(item < other[0]) == (direction > 0)])
        other += 1


cdef inline void _replace(Prediction* total, const Surrogate* model, int table, job_t item,
                          job_t old, job_t new) noexcept nogil:
    """Feature (item, old) gives way to (item, new)."""
    if table == EDGE_TABLE:
        _add(total, model, table, min(item, old), max(item, old), -1)
        _add(total, model, table, min(item, new), max(item, new), 1)
    else:
        _add(total, model, table, item, old, -1)
        _add(total, model, table, item, new, 1)


cdef inline void _add(Prediction* total, const Surrogate* model, uint32_t table, uint32_t a,
                      uint32_t b, float sign) noexcept nogil:
    cdef uint32_t index = weight_index(model, table, a, b)
    total.change += sign * model.weights[index].mean
    total.variance -= model.weights[index].certainty
    model.terms[total.n_terms].weight = index
    model.terms[total.n_terms].sign = sign
    total.n_terms += 1


cdef inline uint32_t weight_index(const Surrogate* model, uint32_t table, uint32_t a,
                                  uint32_t b) noexcept nogil:
    return ((table * (model.n + 1) + a) * (model.n + 1) + b) & (MAX_WEIGHTS - 1)


cdef int n_weights(int n) noexcept:
    return min(N_TABLES * (n + 1) * (n + 1), <int>MAX_WEIGHTS)


cdef inline bint too_many_terms(const Move* move, int n) noexcept nogil:
    """Whether both blocks of a move have grown long, which they can by `follow_items`."""
    return move.features & PRECEDENCES and move.kind != SWAP and (
        (move.middle - move.low) * (move.high + 1 - move.middle) > MAX_TERMS * n)
